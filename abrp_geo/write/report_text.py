"""Comparisons and forecasts as plain text."""

import math

from abrp_geo import messages
from abrp_geo.clock import Clock, duration_text
from abrp_geo.model.comparison import ComparisonData, Outcome
from abrp_geo.model.study import ForecastData
from abrp_geo.write.admission_text import ADMISSION_HEADERS, admission_cells
from abrp_geo.write.brief import Brief, timing_assumptions
from abrp_geo.write.plan_text import calibration_text
from abrp_geo.write.terminal_text import table
from abrp_geo.write.wording import (
    METHOD_NAMES,
    aim_notes,
    counted,
    fleet_totals,
    people_text,
)

_CHART_WIDTH = 60
_SHADES = " ░▒▓█"
_WAYS = {
    "fill": "Filling every bus",
    "gr": "Sending large trips first and smaller ones later (gr)",
    "ordered": "Choosing the best sizes for trips in the order of the calls (ordered)",
    "regroup": "Fetching neighbours together (regroup)",
}
_OPERATION = (
    "This assumes that a vehicle fetches each person from their own door, in the order of the "
    "calls, and takes them to one facility.\nWith pick-up points and several shelters, far fewer "
    "vehicles may do: see `standing-plan`."
)


def comparison_rows(comparison: ComparisonData) -> list[list[str]]:
    """Return the table of methods, with its header first."""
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
                METHOD_NAMES[outcome.method]
                if outcome.method in ("fill", "given")
                else outcome.method,
                *map(duration_text, times),
                f"{s.satisfaction:,.2f}",
                duration_text(s.drive_s),
                str(outcome.worse_off),
                duration_text(outcome.worst_delay_s) if outcome.worse_off else "-",
            ]
        )
    admitted = [admission_cells(outcome.summary) for outcome in comparison.outcomes]
    if all(admitted):
        rows = [
            [*row, *more] for row, more in zip(rows, [ADMISSION_HEADERS, *admitted], strict=True)
        ]
    late = [outcome.summary.late_people for outcome in comparison.outcomes]
    if any(late):
        rows = [[*row, str(count)] for row, count in zip(rows, ["Late", *late], strict=True)]
    unserved = [outcome.summary.unserved_people for outcome in comparison.outcomes]
    if len(set(unserved)) > 1:
        rows = [
            [*row, str(count)] for row, count in zip(rows, ["Unserved", *unserved], strict=True)
        ]
    if comparison.start:
        clock = Clock.saved_as(comparison.start, comparison.timezone)
        done = (messages.moment(clock, o.summary.last_arrival_s).text for o in comparison.outcomes)
        rows = [[*row, time] for row, time in zip(rows, ["Done at", *done], strict=True)]
    return rows


def comparison_notes(comparison: ComparisonData) -> list[str]:
    """Return the notes that apply to the table of methods."""
    notes = aim_notes(comparison.objective)
    if any(outcome.summary.late_people for outcome in comparison.outcomes):
        notes.append("Late: people picked up after their deadline. Only regroup looks at those.")
    return notes


def comparison_brief(comparison: ComparisonData) -> Brief:
    """Say which method does best, what it gains, and who loses by it."""
    is_for_last = comparison.objective == "last"

    def seconds(outcome: Outcome) -> float:
        own = outcome.summary
        if is_for_last:
            return own.last_admitted_s or own.last_arrival_s
        return own.mean_admitted_s or own.mean_arrival_s

    def merit(outcome: Outcome) -> tuple[float, ...]:
        own = outcome.summary
        return (
            own.unserved_people,
            own.late_people,
            -own.satisfaction if comparison.objective == "satisfaction" else 0,
            seconds(outcome) if is_for_last else own.objective,
        )

    # The user's own trips may break rules, so they cannot win.
    methods = [outcome for outcome in comparison.outcomes if outcome.method != "given"]
    baseline, best = methods[0], min(methods, key=merit)
    who = "The last of" if is_for_last else "On average,"
    verbs = (
        ("is admitted", "are admitted") if best.summary.last_admitted_s else ("arrives", "arrive")
    )
    arrives = f"{who} {people_text(best.summary.people)} {verbs[0] if is_for_last else verbs[1]}"
    answers = [
        f"{_WAYS[best.method]} does best. {arrives} after {duration_text(seconds(best))}, against "
        f"{duration_text(seconds(baseline))} if every bus is filled in the order of the calls."
    ]
    if merit(best) == merit(baseline):
        answers = [
            f"No method beats filling every bus. {arrives} after {duration_text(seconds(best))}."
        ]
    elif comparison.objective == "satisfaction":
        answers.append(
            f"It is judged by satisfaction, which is {best.summary.satisfaction:,.2f} against "
            f"{baseline.summary.satisfaction:,.2f}."
        )
    if best.method == "regroup" and best.worse_off:
        answers.append(
            f"It has a price: {people_text(best.worse_off)} would arrive later than in the best "
            f"plan that keeps the order of the calls, by up to {duration_text(best.worst_delay_s)}."
        )
    for given in comparison.outcomes[len(methods) :]:
        answers.append(
            f"With your own trips, that time is {duration_text(seconds(given))}, for "
            f"{people_text(given.summary.people)}."
        )
    if best.summary.unserved_people:
        answers.append(f"Every method leaves {people_text(best.summary.unserved_people)} unserved.")
    assumptions = ["Each method has made one plan, for the same people and the same vehicles."]
    if comparison.vehicles:
        assumptions.append(f"The fleet is {fleet_totals(comparison.vehicles)}.")
    if walk_m := comparison.settings.walk:
        assumptions.append(f"Those who can may walk {walk_m:g} m to a pick-up point.")
    assumptions += timing_assumptions(comparison.settings, on_roads=bool(comparison.place))
    place = comparison.place or "Travel times from a matrix"
    return Brief(answers, place, comparison.made_on, assumptions)


def comparison_text(comparison: ComparisonData) -> str:
    """Return the table of methods, its notes, and a chart of people delivered over time."""
    rows, most = comparison_rows(comparison), max(o.summary.people for o in comparison.outcomes)
    end_s = max(outcome.summary.last_arrival_s for outcome in comparison.outcomes)
    chart = [f"People delivered over time, from none to all ({_SHADES[1:]})"]
    for row, outcome in zip(rows[1:], comparison.outcomes, strict=True):
        moments = (end_s * (step + 1) / _CHART_WIDTH for step in range(_CHART_WIDTH))
        counts = (max((n for at, n in outcome.delivered if at <= t), default=0) for t in moments)
        chart.append(f"{row[0]:<15}|{''.join(_shade(count, most) for count in counts)}|")
    chart.append(f"{'':<15}0{duration_text(end_s):>{_CHART_WIDTH + 1}}")
    note = "Worse off: people who arrive later than under ordered, the best plan in request order."
    note += "".join(f"\n{line}" for line in comparison_notes(comparison))
    if unserved := min(outcome.summary.unserved_people for outcome in comparison.outcomes):
        note += f"\nUNSERVED by every method: {people_text(unserved)}; see `plan`."
    return "\n".join([table(rows), note, "", *chart])


def _shade(delivered: int, people: int) -> str:
    """Return a blank for nobody, a full block for everyone, and else a shade for each third."""
    if not delivered:
        return _SHADES[0]
    if delivered == people:
        return _SHADES[-1]
    return _SHADES[math.ceil(3 * delivered / people)]


def _tour_constant(forecast: ForecastData) -> str:
    """Describe the calibration, or else the β that the user gave in its place."""
    fit = forecast.fits[0].calibration
    if forecast.given_beta is None:
        return calibration_text(fit)
    return (
        f"β = {forecast.given_beta:g} was given, and not fitted to these roads. At their speeds, "
        f"on {fit.area_km2:,.1f} km², it makes κ = {fit.kappa_s:,.0f} s."
    )


def forecast_text(forecast: ForecastData) -> str:
    """Return the table of fleets, and then the details of the first fleet that was asked about."""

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
    if deadline_s is not None:
        header.append("In time")
    rows: list[list[object]] = [[*header]]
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
        if e.deadline_chance is not None:
            rows[-1].append(f"{e.deadline_chance:.0%}")
    lines = [
        _OPERATION,
        "",
        table(rows, left=0),
        "Paper: κ·√n alone. The other columns allow for the drive out and for loading.",
        "",
        _tour_constant(forecast),
        "",
        f"{people_text(forecast.people)}, {counted(asked.vehicles, 'vehicle')} of "
        f"{asked.capacity} seats, "
        f"method gr: {counted(asked.trips, 'trip')}.",
        f"  Mean arrival {duration_text(asked.mean_arrival_s)} (90% interval "
        f"{span(asked.mean_arrival_interval_s)}).",
        f"  90% are in within {duration_text(asked.p90_arrival_s)}.",
        f"  Last arrival {duration_text(asked.last_arrival_s)} (90% interval "
        f"{span(asked.last_arrival_interval_s)}).",
    ]
    if forecast.unserved_share:
        lines.append(
            f"  About {forecast.unserved_share:.1%} cannot be reached by road, and are left out."
        )
    if deadline_s is not None:
        runs = counted(min(one.simulations for one in forecast.estimates), "simulated incident")
        within = duration_text(deadline_s)
        lines.append(f"To bring them in within {within}, 9 times in 10 of at least {runs}:")
        for fit in sorted(forecast.fits, key=lambda fit: fit.capacity):
            fleet = counted(fit.smallest_fleet, "vehicle") if fit.smallest_fleet else "no fleet can"
            lines.append(f"  with {fit.capacity} seats: {fleet}")
    if forecast.beds is not None and forecast.beds < forecast.people:
        short = people_text(forecast.people - forecast.beds)
        lines.append(f"But no fleet is enough, since {short} would have no bed.")
    return "\n".join(lines)
