"""CSV files that open safely in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence

from abrp_geo.model.plan import PlanData
from abrp_geo.model.study import StudyData
from abrp_geo.write.wording import Lookup, needs_rescue, trip_numbers


def as_csv(rows: Iterable[Sequence[object]], *, mark: bool = True) -> bytes:
    """The byte-order `mark` makes Excel read UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_guarded(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig" if mark else "utf-8")


def _guarded(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def manifest_csv(plan: PlanData) -> bytes:
    """For each facility, who arrives when."""
    requests = Lookup(plan).requests
    header = [
        "facility",
        "arrive_s",
        "arrive_time",
        "vehicle",
        "trip",
        "id",
        "people",
        "priority",
        "mobility",
        "name",
        "notes",
    ]
    rows: list[Sequence[object]] = [header]
    numbered = zip(plan.trips, trip_numbers(plan), strict=True)
    for trip, number in sorted(numbered, key=lambda pair: (pair[0].facility, pair[0].arrive_s)):
        moment = trip.arrive_time
        arrival = [
            trip.facility,
            trip.arrive_s,
            moment and f"{moment:%Y-%m-%d %H:%M:%S}",
            trip.vehicle,
            number,
        ]
        for stop in trip.stops:
            r = requests[stop.id]
            rows += [[*arrival, r.id, stop.people, r.priority, r.mobility, r.name, r.notes]] * bool(
                stop.people
            )
    return as_csv(rows)


def unserved_csv(plan: PlanData) -> bytes:
    requests = Lookup(plan).requests
    header = [
        "id",
        "people",
        "lat",
        "lon",
        "boat_or_air",
        "reason",
        "priority",
        "mobility",
        "name",
        "notes",
    ]
    rows: list[Sequence[object]] = [header]
    for entry in plan.unserved:
        r, rescue = requests[entry.id], "yes" if needs_rescue(entry) else "no"
        rows.append(
            [
                r.id,
                entry.people,
                entry.lat,
                entry.lon,
                rescue,
                entry.reason,
                r.priority,
                r.mobility,
                r.name,
                r.notes,
            ]
        )
    return as_csv(rows)


def study_records(study: StudyData) -> list[dict[str, object]]:
    """One tidy row for each run."""
    return [
        vars(run.option)
        | {name: value for name, value in vars(run).items() if name not in ("option", "arrivals_s")}
        | {"meets_deadline": None if study.deadline_s is None else run.meets(study.deadline_s)}
        | {"p90_arrival_s": run.p90_arrival_s, "objective": study.objective}
        for run in study.runs
    ]


def study_csv(study: StudyData) -> bytes:
    records = study_records(study)
    return as_csv([list(records[0]), *(list(record.values()) for record in records)], mark=False)
