"""Results as plain text, for a terminal or `print`."""

import re
from collections.abc import Iterable, Sequence

from abrp_geo.model.clock import duration_text, moment_text
from abrp_geo.model.comparison import ComparisonData
from abrp_geo.model.plan import Calibration, PlanData
from abrp_geo.model.study import ForecastData, StudyData
from abrp_geo.write.wording import (
    METHOD_NAMES,
    WEIGHTS_NOTE,
    Lookup,
    counted,
    needs_rescue,
    people_text,
    trip_numbers,
)

_MOST_TRIPS_LISTED = 24
_MOST_UNSERVED_LISTED = 100
_CHART_WIDTH = 60
_SHADES = " ░▒▓█"


def printable(text: str) -> str:
    """Control characters in users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


def table(rows: Iterable[Sequence[object]], left: int = 1) -> str:
    """The first `left` columns are set to the left, and the rest to the right."""
    cells = [[" ".join(str(cell).split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column < left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )


def plan_text(plan: PlanData) -> str:
    parts = [_trips(plan), _totals(plan), _classes(plan), _basis(plan), _unserved(plan)]
    if plan.revision:
        parts.append("\n".join(["What changed", *(f"  {line}" for line in plan.revision.changes)]))
    return printable("\n\n".join(filter(None, parts)))


def _trips(plan: PlanData) -> str:
    lookup, clock = Lookup(plan), plan.settings.start is not None
    predicted = plan.calibration.predicted_arrivals_s if plan.calibration else ()
    header = ["Vehicle", "To", "Trip", "Stops", "People", "Leaves", "Arrives"]
    rows: list[list[object]] = [[*header, *["After"] * clock, *["Predicted"] * bool(predicted)]]
    for index, (trip, number) in enumerate(zip(plan.trips, trip_numbers(plan), strict=True)):
        rows.append([trip.vehicle, trip.facility, number, len(trip.stops), trip.people])
        rows[-1] += [lookup.when(trip.depart_s), lookup.when(trip.arrive_s)]
        rows[-1] += [duration_text(trip.arrive_s)] * clock + list(
            map(duration_text, predicted[index : index + 1])
        )
    if len(rows) > _MOST_TRIPS_LISTED + 2:
        rows[_MOST_TRIPS_LISTED - 2 : -3] = [["...", *[""] * (len(rows[0]) - 1)]]
    return table(rows, left=2) if plan.trips else ""


def _totals(plan: PlanData) -> str:
    summary = plan.summary
    if not summary.people:
        return "Nobody can be served."
    proof = "; proven optimal" if plan.proven_optimal else ""
    if not plan.proven_optimal and summary.gap is not None:
        proof = f"; the optimum is at most {summary.gap:.1%} lower"
    lines = [
        f"{people_text(summary.people)} in {counted(summary.trips, 'trip')} "
        f"({plan.method}: {METHOD_NAMES[plan.method]}{proof}).",
        f"Mean arrival {duration_text(summary.mean_arrival_s)}, last "
        f"{duration_text(summary.last_arrival_s)}. Satisfaction {summary.satisfaction:,.2f}.",
    ]
    if unproven := sum(not trip.tour_proven for trip in plan.trips):
        lines.append(f"The order of stops is unproven in {counted(unproven, 'trip')}.")
    if wait_s := sum(stop.wait_s for trip in plan.trips for stop in trip.stops):
        lines.append(
            f"Vehicles wait {duration_text(wait_s)} in all for people who call after the start."
        )
    if plan.skipped:
        lines.append(f"Skipped {counted(len(plan.skipped), 'row')} with 0 people.")
    if not plan.settings.load_time:
        lines.append("No time is allowed for boarding; --load-time adds it.")
    return "\n".join(lines)


def _classes(plan: PlanData) -> str:
    rows = [
        (
            priority,
            f"{plan.settings.weights[priority]:g}",
            of.people,
            duration_text(of.mean_arrival_s),
            duration_text(of.last_arrival_s),
        )
        for priority, of in plan.summary.by_priority.items()
    ]
    header = ("Priority", "Weight", "People", "Mean arrival", "Last arrival")
    return f"{table([header, *rows])}\n{WEIGHTS_NOTE}" if rows else ""


def _basis(plan: PlanData) -> str:
    lines = [calibration_text(plan.calibration)] if plan.calibration else []
    if plan.method == "regroup" and plan.calibration and plan.calibration.predicted_arrivals_s:
        lines.append(
            "  Predictions take each trip to cover the whole region, which regroup avoids."
        )
    if roads := plan.roads:
        lines.append(
            f"Roads: {roads.name}{f' of {roads.date}' if roads.date else ''}, driving on the "
            f"{plan.settings.drive_on}; {roads.guessed_speed_share:.0%} of speeds guessed "
            "from the road class."
        )
        if plan.closures:
            lines.append(
                f"Closures: {counted(roads.closed_roads, 'road')} closed, "
                f"{roads.slowed_roads} slowed."
            )
    return "\n".join(lines)


def calibration_text(fit: Calibration) -> str:
    text = (
        f"Calibration on {fit.area_km2:,.1f} km²: β = {fit.beta:.2f} "
        f"({fit.beta_interval[0]:.2f} to "
        f"{fit.beta_interval[1]:.2f}; textbook 0.72), κ = {fit.kappa_s:,.0f} s "
        f"({fit.kappa_interval_s[0]:,.0f} to {fit.kappa_interval_s[1]:,.0f}).\n"
        f"  95% intervals from {fit.tours} tours; {fit.holdout_error:.0%} error on tours left out."
    )
    if fit.predicted_mean_arrival_s is not None:
        text += f" Predicted mean arrival {duration_text(fit.predicted_mean_arrival_s)}."
    return text


def _unserved(plan: PlanData) -> str:
    parts = []
    for rescue, title in ((True, "UNSERVED, for boat or air rescue"), (False, "UNSERVED")):
        entries = [entry for entry in plan.unserved if needs_rescue(entry) == rescue]
        rows = [
            (f"  {e.id}", people_text(e.people), e.reason) for e in entries[:_MOST_UNSERVED_LISTED]
        ]
        if entries:
            parts.append(f"{title}: {people_text(sum(entry.people for entry in entries))}")
            parts += [f"  {line}" for line in table(rows, left=3).splitlines()]
        if len(entries) > len(rows):
            parts.append(
                f"  and {len(entries) - len(rows):,} more, all in unserved.csv and plan.json"
            )
    return "\n".join(parts)


def comparison_rows(comparison: ComparisonData) -> list[list[str]]:
    rows = [
        [
            "Method",
            "Mean",
            "Median",
            "90%",
            "Last",
            "Satisfaction",
            "Driving",
            "Worse off",
            "By at most",
        ]
    ]
    for outcome in comparison.outcomes:
        s = outcome.summary
        times = (s.mean_arrival_s, s.median_arrival_s, s.p90_arrival_s, s.last_arrival_s)
        rows.append(
            [
                METHOD_NAMES["fill"] if outcome.method == "fill" else outcome.method,
                *map(duration_text, times),
                f"{s.satisfaction:,.2f}",
                duration_text(s.drive_s),
                str(outcome.worse_off),
                duration_text(outcome.worst_delay_s) if outcome.worse_off else "-",
            ]
        )
    if comparison.start:
        clocks = (
            moment_text(comparison.start, o.summary.last_arrival_s) for o in comparison.outcomes
        )
        rows = [[*row, clock] for row, clock in zip(rows, ["Done at", *clocks], strict=True)]
    return rows


def comparison_text(comparison: ComparisonData) -> str:
    rows, first = comparison_rows(comparison), comparison.outcomes[0].summary
    end_s = max(outcome.summary.last_arrival_s for outcome in comparison.outcomes)
    chart = [f"People delivered over time, from none to all ({_SHADES[1:]})"]
    for row, outcome in zip(rows[1:], comparison.outcomes, strict=True):
        moments = (end_s * (step + 1) / _CHART_WIDTH for step in range(_CHART_WIDTH))
        counts = (max((n for at, n in outcome.delivered if at <= t), default=0) for t in moments)
        shades = (-(-3 * n // first.people) + (n == first.people) if n else 0 for n in counts)
        chart.append(f"{row[0]:<15}|{''.join(_SHADES[shade] for shade in shades)}|")
    chart.append(f"{'':<15}0{duration_text(end_s):>{_CHART_WIDTH + 1}}")
    note = "Worse off: people who arrive later than under ordered, the best plan in request order."
    if first.unserved_people:
        note += f"\nUNSERVED by every method: {people_text(first.unserved_people)}; see `plan`."
    return "\n".join([table(rows), note, "", *chart])


def forecast_text(forecast: ForecastData) -> str:
    def span(interval: tuple[int, int]) -> str:
        return " to ".join(map(duration_text, interval))

    asked, deadline_s = forecast.estimates[0], forecast.deadline_s
    header = [
        "Seats",
        "Vehicles",
        "Trips",
        "Mean arrival",
        "Last arrival",
        "90% interval of the last",
        "Paper: mean",
        "Paper: last",
    ]
    rows: list[list[object]] = [[*header, *["In time"] * (deadline_s is not None)]]
    for e in sorted(forecast.estimates, key=lambda e: (e.capacity, e.vehicles)):
        rows.append(
            [
                e.capacity,
                e.vehicles,
                e.trips,
                duration_text(e.mean_arrival_s),
                duration_text(e.last_arrival_s),
            ]
        )
        rows[-1] += [
            span(e.last_arrival_interval_s),
            duration_text(e.paper_mean_arrival_s),
            duration_text(e.paper_last_arrival_s),
        ]
        rows[-1] += [] if e.deadline_chance is None else [f"{e.deadline_chance:.0%}"]
    lines = [
        table(rows, left=0),
        "Paper: κ·√n alone. The other columns allow for the drive out and for loading.",
        "",
        calibration_text(forecast.fits[0].calibration),
        "",
        f"{people_text(forecast.people)}, {counted(asked.vehicles, 'vehicle')} of "
        f"{asked.capacity} seats, "
        f"method gr: {counted(asked.trips, 'trip')}.",
        f"  Mean arrival {duration_text(asked.mean_arrival_s)} (90% interval "
        f"{span(asked.mean_arrival_interval_s)}).",
        f"  Last arrival {duration_text(asked.last_arrival_s)} (90% interval "
        f"{span(asked.last_arrival_interval_s)}).",
    ]
    if forecast.unserved_share:
        lines.append(
            f"  About {forecast.unserved_share:.1%} cannot be reached by road, and are left out."
        )
    if deadline_s is not None:
        lines.append(f"To bring them in within {duration_text(deadline_s)}, 9 times in 10:")
        for fit in sorted(forecast.fits, key=lambda fit: fit.capacity):
            fleet = counted(fit.smallest_fleet, "vehicle") if fit.smallest_fleet else "no fleet can"
            lines.append(f"  with {fit.capacity} seats: {fleet}")
    return "\n".join(lines)


def study_rows(study: StudyData) -> list[list[str]]:
    header = ["Facility", "Closures", "Method", "Seats", "Unserved"]
    rows = [header + ["Vehicles needed", "By forecast"] * (study.deadline_s is not None)]
    for finding in study.findings:
        option = finding.option
        runs = [run for run in study.runs if run.option == option]
        share = sum(run.unserved_people for run in runs) / (len(runs) * study.people)
        rows.append(
            [option.facility, option.closures, option.method, str(option.capacity), f"{share:.1%}"]
        )
        if study.deadline_s is not None:
            too_few = f"over {max(run.vehicles for run in runs)}"
            rows[-1] += [
                str(finding.smallest_fleet or too_few),
                str(finding.forecast_fleet or "none"),
            ]
    return rows


def study_text(study: StudyData) -> str:
    lines = [
        f"{counted(len(study.incidents), 'incident')} of {people_text(study.people)}; "
        f"{counted(len(study.runs), 'run')}."
    ]
    if study.deadline_s is not None:
        lines.append(
            "Vehicles needed: to bring in all who can be reached within "
            f"{duration_text(study.deadline_s)}, 9 times in 10."
        )
    remarks = dict.fromkeys(finding.remark for finding in study.findings if finding.remark)
    return printable("\n".join([*lines, "", table(study_rows(study), left=3), *remarks]))
