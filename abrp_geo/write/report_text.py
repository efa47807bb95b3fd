"""Comparisons, forecasts and studies as plain text."""

import math
from collections import defaultdict
from statistics import median

from abrp_geo import messages
from abrp_geo.clock import Clock, duration_text
from abrp_geo.model.comparison import ComparisonData
from abrp_geo.model.study import ForecastData, Option, StudyData
from abrp_geo.write.plan_text import calibration_text
from abrp_geo.write.terminal_text import printable, table
from abrp_geo.write.wording import (
    FOR_LAST_NOTE,
    METHOD_NAMES,
    counted,
    people_text,
)

_CHART_WIDTH = 60
_SHADES = " ░▒▓█"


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
                METHOD_NAMES["fill"] if outcome.method == "fill" else outcome.method,
                *map(duration_text, times),
                f"{s.satisfaction:,.2f}",
                duration_text(s.drive_s),
                str(outcome.worse_off),
                duration_text(outcome.worst_delay_s) if outcome.worse_off else "-",
            ]
        )
    late = [outcome.summary.late_people for outcome in comparison.outcomes]
    if any(late):
        rows = [[*row, str(count)] for row, count in zip(rows, ["Late", *late], strict=True)]
    if comparison.start:
        clock = Clock.saved_as(comparison.start, comparison.timezone)
        done = (messages.moment(clock, o.summary.last_arrival_s).text for o in comparison.outcomes)
        rows = [[*row, time] for row, time in zip(rows, ["Done at", *done], strict=True)]
    return rows


def comparison_notes(comparison: ComparisonData) -> list[str]:
    """Return the notes that apply to the table of methods."""
    notes = [FOR_LAST_NOTE] if comparison.objective == "last" else []
    if any(outcome.summary.late_people for outcome in comparison.outcomes):
        notes.append("Late: people picked up after their deadline. Only regroup looks at those.")
    return notes


def comparison_text(comparison: ComparisonData) -> str:
    """Return the table of methods, its notes, and a chart of people delivered over time."""
    rows, first = comparison_rows(comparison), comparison.outcomes[0].summary
    end_s = max(outcome.summary.last_arrival_s for outcome in comparison.outcomes)
    chart = [f"People delivered over time, from none to all ({_SHADES[1:]})"]
    for row, outcome in zip(rows[1:], comparison.outcomes, strict=True):
        moments = (end_s * (step + 1) / _CHART_WIDTH for step in range(_CHART_WIDTH))
        counts = (max((n for at, n in outcome.delivered if at <= t), default=0) for t in moments)
        chart.append(f"{row[0]:<15}|{''.join(_shade(count, first.people) for count in counts)}|")
    chart.append(f"{'':<15}0{duration_text(end_s):>{_CHART_WIDTH + 1}}")
    note = "Worse off: people who arrive later than under ordered, the best plan in request order."
    note += "".join(f"\n{line}" for line in comparison_notes(comparison))
    if first.unserved_people:
        note += f"\nUNSERVED by every method: {people_text(first.unserved_people)}; see `plan`."
    return "\n".join([table(rows), note, "", *chart])


def _shade(delivered: int, people: int) -> str:
    """Return a blank for nobody, a full block for everyone, and else a shade for each third."""
    if not delivered:
        return _SHADES[0]
    if delivered == people:
        return _SHADES[-1]
    return _SHADES[math.ceil(3 * delivered / people)]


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
        f"  90% are in within {duration_text(asked.p90_arrival_s)}.",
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
    """Return the table of the share unserved and the vehicles needed, for each option."""
    header = ["Facility", "Closures", "Method", "Seats", "Unserved"]
    if study.deadline_s is not None:
        header += ["Vehicles needed", "By forecast"]
    rows = [header]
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


def study_time_rows(study: StudyData) -> list[list[str]]:
    """Return the table of median arrival times, for each option and fleet size."""
    times: dict[tuple[Option, int], list[tuple[float, int, int]]] = defaultdict(list)
    for run in study.runs:
        if run.people:
            arrivals = run.mean_arrival_s, run.p90_arrival_s, run.last_arrival_s
            times[run.option, run.vehicles].append(arrivals)
    rows = [["Facility", "Closures", "Method", "Seats", "Vehicles", "Mean", "90% in", "100% in"]]
    for (option, vehicles), runs in times.items():
        rows.append([*map(str, (*vars(option).values(), vehicles))])
        rows[-1] += [duration_text(median(column)) for column in zip(*runs, strict=True)]
    return rows


def study_text(study: StudyData) -> str:
    """Return a study's two tables, with its remarks."""
    lines = [
        f"{counted(len(study.incidents), 'incident')} of {people_text(study.people)}; "
        f"{counted(len(study.runs), 'run')}."
    ]
    if study.deadline_s is not None:
        lines.append(
            "Vehicles needed: to bring in all who can be reached within "
            f"{duration_text(study.deadline_s)}, 9 times in 10."
        )
    if study.objective == "last":
        lines.append(FOR_LAST_NOTE)
    remarks = dict.fromkeys(finding.remark for finding in study.findings if finding.remark)
    lines += ["", table(study_rows(study), left=3), *remarks]
    lines += ["", "In the median incident:", table(study_time_rows(study), left=3)]
    return printable("\n".join(lines))
