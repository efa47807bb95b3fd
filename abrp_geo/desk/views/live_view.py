"""The incident at this moment: the counts, each vehicle's next stop, and the to-do list."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from abrp_geo.desk.live import Live
from abrp_geo.desk.store.events import Reported, Task
from abrp_geo.desk.views.people import label_of, may_be_at_home, sentence
from abrp_geo.desk.wording import DeskRenderer
from abrp_geo.incident.itinerary import Visit
from abrp_geo.incident.projection import Course, beds_in_use
from abrp_geo.incident.sightings import ROUNDING_S
from abrp_geo.incident.snapshot import without_a_trip
from abrp_geo.model.events import Report
from abrp_geo.model.plan import FOLLOW_UP_CAUSES, Stop, Trip
from abrp_geo.model.stored_messages import reason_of
from abrp_geo.write.progress import head_count

# A vehicle is overdue to report once its next stop was due this long ago.
_OVERDUE_S = 600
_STOPS_AHEAD, _REPORTS_LISTED = 20, 50


def live_view(live: Live, now_s: int, renderer: DeskRenderer) -> dict[str, Any]:
    """Return all that follows from the reports and the clock."""
    projection, lookup, slips_s = live.at(now_s), live.lookup, live.state.slips_s()
    counts, beds = head_count(projection.parts), beds_in_use(live.state, projection)
    by_facility = defaultdict(list)
    for part in projection.parts:
        by_facility[part.facility].append(part)
    waiting = (part for part in projection.parts if part.state == "waiting")
    return {
        "counts": _counts(counts),
        "vehicles": [
            _vehicle(live, name, now_s) | {"behindS": slips_s[name]} for name in live.state.vehicles
        ],
        "facilities": {
            name: _counts(head_count(by_facility[name])) | {"bedsTaken": beds[name]}
            for name in live.state.facilities
        },
        "unserved": [
            {"id": entry.id, "people": entry.people, "reason": renderer.render(reason_of(entry))}
            for entry in without_a_trip(live.state, projection)
        ],
        "followUps": [
            {
                "id": part.id,
                "people": part.people.total,
                "label": label_of(live.state.requests[part.id]),
                "phone": live.state.requests[part.id].phone,
                "sentence": sentence(live, [part], renderer, now_s),
            }
            for part in projection.parts
            if part.state in FOLLOW_UP_CAUSES
        ],
        "doubts": [
            *map(lookup.miscount_text, projection.miscounts),
            *map(renderer.render, live.warnings),
        ],
        # For the map, which otherwise goes by the plan's times.
        "stillWaiting": sorted({p.id for p in waiting if not p.facility or p.vehicle in slips_s}),
    }


def _counts(counts: Counter[Any]) -> dict[str, Any]:
    """Group a head count for the page. Each state has those confirmed, and those assumed."""
    groups = {name: (name,) for name in ("waiting", "aboard", "arrived", "cancelled")}
    return {
        name: [
            sum(counts[state, is_confirmed] for state in states) for is_confirmed in (True, False)
        ]
        for name, states in (groups | {"followUp": FOLLOW_UP_CAUSES}).items()
    }


def _vehicle(live: Live, name: str, now_s: int) -> dict[str, Any]:
    projection = live.at(now_s)
    course, heard = projection.courses[name], projection.heard.get(name)
    last_reported = max((n for n, v in enumerate(course.visits) if v.reports), default=-1)
    ahead = (n for n in _unreported(course) if n > last_reported)
    view: dict[str, Any] = {"id": name, "next": None, "heard": heard and _report_text(live, heard)}
    if (number := next(ahead, None)) is not None:
        visit = course.visits[number]
        end = next(later for later in course.visits[number:] if later.is_end)
        view["next"] = _visit(live, visit, now_s)
        view["end"] = None if end.is_halt else _visit(live, end, now_s)
    return view


def _unreported(course: Course) -> Iterator[int]:
    """Yield the indexes of the pick-ups and arrivals that nobody has reported."""
    for number, visit in enumerate(course.visits):
        is_arrival = visit.is_end and not visit.is_halt
        if not visit.reports and (is_arrival or (visit.pick_up and visit.boarders)):
            yield number


def _visit(live: Live, visit: Visit, now_s: int) -> dict[str, Any]:
    place, lookup, past_s = visit.place, live.lookup, now_s - visit.arrive_s
    view: dict[str, Any] = {
        "dueS": visit.arrive_s,
        "due": lookup.when(visit.arrive_s),
        "isDue": past_s >= -ROUNDING_S,
        "overdueMin": past_s // 60 if past_s >= _OVERDUE_S else 0,
    }
    if isinstance(place, Trip):
        return view | {"request": "", "label": lookup.facility_names[place.facility]}
    assert isinstance(place, Stop)
    label = label_of(live.state.requests[place.id])
    return view | {"request": place.id, "label": label, "people": visit.boarders}


def stops_view(live: Live, vehicle: str, now_s: int) -> list[dict[str, Any]]:
    """List a vehicle's unreported visits: all that are due, and the next few."""
    course = live.at(now_s).courses[vehicle]
    numbers = (n for n in _unreported(course) if n < course.made + _STOPS_AHEAD)
    return [_visit(live, course.visits[number], now_s) for number in numbers]


def reports_view(live: Live, pending: Sequence[Reported]) -> list[dict[str, Any]]:
    """List the latest reports. One has its entry's `number`, or else its `id` in the plan."""
    saved = {event.id for event in live.plan.events}
    reports: list[dict[str, Any]] = [
        {"id": report.id, "text": f"{report.vehicle}: {_report_text(live, report)}".lstrip(": ")}
        for report in live.state.reports[-_REPORTS_LISTED:]
        if report.id in saved
    ]
    for entry in pending[-_REPORTS_LISTED:]:
        added = live.added.get(entry.number, ())
        text = "; ".join(_report_text(live, report) for report in added) or "it does not fit"
        vehicle = (added or entry.reports)[0].vehicle
        reports.append({"number": entry.number, "text": f"{vehicle}: {text}".lstrip(": ")})
    return reports[::-1][:_REPORTS_LISTED]


def _report_text(live: Live, report: Report) -> str:
    time = live.lookup.when(report.at_s) if report.is_timed else "as planned"
    return f"{live.lookup.report_text(report)}, {time}"


def todo_view(
    live: Live, tasks: Sequence[Task], ticked: frozenset[str], now_s: int
) -> list[dict[str, Any]]:
    """List the tasks that time has not overtaken."""
    projection = live.at(now_s)
    at_home = {part.id for part in projection.parts if may_be_at_home(part)}
    busy = {name for name, own in projection.courses.items() if own.made < len(own.visits)}
    current = {"call": at_home, "sheet": busy, "order": live.state.vehicles}
    return [
        {
            "id": task.id,
            "kind": task.kind,
            "subject": task.subject,
            "time": live.lookup.when(task.at_s),
            "text": task.text,
            "isUrgent": task.is_urgent,
            "isDone": task.id in ticked,
        }
        for task in tasks
        if task.subject in current[task.kind]
    ]
