"""CSV files that open safely in a spreadsheet."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from datetime import datetime

from abrp_geo.model.events import Report
from abrp_geo.model.plan import Booking, Move, PlanData, Revision
from abrp_geo.model.stored_messages import instruction_of, sheet_note_of
from abrp_geo.model.study import StudyData
from abrp_geo.write.language import Language
from abrp_geo.write.riders import RIDER_COLUMNS, Riders
from abrp_geo.write.wording import (
    Lookup,
    address_check,
    address_text,
    is_follow_up,
    needs_rescue,
    trip_numbers,
)


def as_csv(rows: Iterable[Sequence[object]], *, mark: bool = True) -> bytes:
    """Encode rows as CSV. `mark` adds the byte-order mark, which makes Excel read UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_guarded(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig" if mark else "utf-8")


def _guarded(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def yes_or_no(answer: bool) -> str:
    """Return an answer as a cell."""
    return "yes" if answer else "no"


def people_csv(plan: PlanData) -> bytes:
    """Return `people.csv`, in which everyone is in exactly one state."""
    lookup = Lookup(plan)

    def time(second: int | None) -> list[object]:
        return [second, None if second is None else clock_text(lookup.clock.time_at(second))]

    def reported(report: Report | None) -> list[object]:
        return time(report.at_s if report and report.is_timed else None)

    def times(planned_s: int | None, report: Report | None) -> list[object]:
        """Return the cells of a planned and a reported time. A report keeps the plan's old time."""
        return [*time(report.planned_s if report else planned_s), *reported(report)]

    time_columns = [
        f"{source}_{what}_{form}"
        for what in ("pickup", "arrive")
        for source in ("planned", "reported")
        for form in ("s", "time")
    ]
    header = ["id", "people", "state", "confirmed", "vehicle", "facility", *time_columns]
    rows: list[Sequence[object]] = [
        [*header, "last_report_s", "last_report_time", "events", "beside", "name", "phone"]
    ]
    for part in lookup.progress.projection.parts:
        request = lookup.requests[part.id]
        boarding = part.report if part.state in ("aboard", "arrived") else None
        events = " ".join(report.id for report in (part.report, part.arrival) if report)
        rows.append(
            [
                *(part.id, part.people.total, part.state, yes_or_no(part.is_confirmed)),
                *(part.vehicle, part.facility),
                *times(lookup.due_s(part), boarding),
                *times(part.arrive_s, part.arrival),
                *reported(part.arrival or part.report),
                *(events, part.beside, request.name, request.phone),
            ]
        )
    return as_csv(rows)


def manifest_csv(plan: PlanData) -> bytes:
    """Return `manifest.csv`: for each facility, who arrives when."""
    lookup = Lookup(plan)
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
        "address",
        "address_check",
        *RIDER_COLUMNS,
        *("late_people", "layout", "wait_s", "overtime_s", "state", "confirmed"),
        *("facility_name", "arrival", "phone", "revision", "revision_s", "revision_time"),
    ]
    rows: list[Sequence[object]] = [header]
    revision = plan.revision or Revision(number=0, at_s=0, changes=())
    made = [revision.number, revision.at_s, clock_text(lookup.clock.time_at(revision.at_s))]
    numbered = zip(plan.trips, trip_numbers(plan), strict=True)
    for trip, number in sorted(numbered, key=lambda pair: (pair[0].facility, pair[0].arrive_s)):
        arrival = [
            trip.facility,
            trip.arrive_s,
            clock_text(trip.arrive_time),
            trip.vehicle,
            number,
        ]
        of_trip = [lookup.layout(trip), trip.wait_s, trip.overtime_s]
        for stop in trip.stops:
            if stop.people:
                r = lookup.requests[stop.id]
                riders = Riders.of(stop, r)
                who = [r.id, stop.people, riders.priority, riders.mobility, r.name, r.notes]
                where = [address_text(r), address_check(r)]
                state, is_confirmed = lookup.progress.at_stop(trip, stop)
                row = [*arrival, *who, *where, *riders.cells, stop.late_people, *of_trip]
                row += [state, yes_or_no(is_confirmed), lookup.facility_names[trip.facility]]
                has_come = "arrived" if is_confirmed else "arrived (assumed)"
                rows.append([*row, has_come if state == "arrived" else "expected", r.phone, *made])
    return as_csv(rows)


def unserved_csv(plan: PlanData) -> bytes:
    """Return `unserved.csv`: who is on no trip, where they are, and why."""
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
        "address",
        *RIDER_COLUMNS,
        *("follow_up", "phone"),
    ]
    rows: list[Sequence[object]] = [header]
    for entry in plan.unserved:
        r, rescue = requests[entry.id], yes_or_no(needs_rescue(entry))
        riders = Riders.of(entry, r)
        rows.append(
            [
                r.id,
                entry.people,
                entry.lat,
                entry.lon,
                rescue,
                entry.reason,
                riders.priority,
                riders.mobility,
                r.name,
                r.notes,
                address_text(r),
                *riders.cells,
                yes_or_no(is_follow_up(entry)),
                r.phone,
            ]
        )
    return as_csv(rows)


def changes_csv(plan: PlanData, revision: Revision) -> bytes:
    """Return `changes.csv`: the changed bookings, first those of the callers to ring again."""
    requests, clock = Lookup(plan).requests, plan.settings.clock
    parts = ("people", "vehicle", "facility", "pickup_s", "pickup_time", "arrive_s", "arrive_time")
    unserved = {e.id: e.cause if is_follow_up(e) else "unserved" for e in plan.unserved}

    def cells(booking: Booking | None) -> list[object]:
        if booking is None:
            return [None] * len(parts)
        row: list[object] = [booking.people, booking.vehicle, booking.facility]
        for second in (booking.due_s, booking.arrive_s):
            row += [second, clock_text(clock.time_at(second))]
        return row

    def change(move: Move) -> tuple[float, str]:
        """Return how large a change is, for sorting, and its name."""
        old, new = move.old, move.new
        if new is None:
            if move.id in revision.cancelled:
                return math.inf, "cancelled"
            return math.inf, unserved.get(move.id, "removed")
        if old is None:
            return math.inf, "added"
        if changed := [p for p in (*parts[:3], "point") if getattr(old, p) != getattr(new, p)]:
            return math.inf, " ".join(changed)
        if old.walk_m != new.walk_m:
            return math.inf, "walk"
        return abs(new.due_s - old.due_s), "time"

    old_and_new = [f"{when}_{part}" for when in ("old", "new") for part in parts]
    header = ["id", "name", "change", *old_and_new, "old_point", "new_point"]
    rows: list[Sequence[object]] = [[*header, "ring", "phone", "told_pickup_s", "told_pickup_time"]]
    to_ring = {call.id for call in revision.call_backs}
    told_s = {(c.id, c.new): c.old.due_s for c in revision.call_backs if c.old}
    for move in sorted(revision.moves, key=lambda m: (m.id not in to_ring, -change(m)[0])):
        request, second = requests[move.id], told_s.get((move.id, move.new))
        who = [move.id, request.name, change(move)[1]]
        points = (booking and booking.point for booking in (move.old, move.new))
        call = [yes_or_no(move.id in to_ring), request.phone, second]
        call.append(None if second is None else clock_text(clock.time_at(second)))
        rows.append([*who, *cells(move.old), *cells(move.new), *points, *call])
    return as_csv(rows)


def radio_csv(revision: Revision, language: Language) -> bytes:
    """Return `radio.csv`: what to tell each driver after a re-plan, and whose sheet changed."""
    rows = (
        (
            v.id,
            language.render(instruction_of(v)),
            language.render(sheet_note_of(v)),
            "yes" if v.sheet_revision == revision.number else "no",
            v.sheet_revision,
        )
        for v in revision.vehicles
    )
    return as_csv([("vehicle", "instruction", "sheet", "sheet_changed", "sheet_revision"), *rows])


def clock_text(moment: datetime | None) -> str | None:
    """Return a date and time as a spreadsheet reads it, or None for a blank cell."""
    return f"{moment:%Y-%m-%d %H:%M:%S}" if moment else None


def study_records(study: StudyData) -> list[dict[str, object]]:
    """Return a record for each run of a study."""
    # They come last, so that the released columns keep their places.
    later = ("people_without_a_bed", "late_people")
    return [
        vars(run.option)
        | {
            name: value
            for name, value in vars(run).items()
            if name not in ("option", "arrivals_s", *later)
        }
        | {"meets_deadline": None if study.deadline_s is None else run.meets(study.deadline_s)}
        | {"p90_arrival_s": run.p90_arrival_s, "objective": study.objective}
        | {name: getattr(run, name) for name in later}
        for run in study.runs
    ]


def study_csv(study: StudyData) -> bytes:
    """Return `study.csv`."""
    records = study_records(study)
    return as_csv([list(records[0]), *(list(record.values()) for record in records)], mark=False)
