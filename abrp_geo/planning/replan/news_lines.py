"""The lines of "What changed" that repeat the news, so that the user can check it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from abrp_geo import messages
from abrp_geo.incident.state import differences
from abrp_geo.messages import Message
from abrp_geo.messages.message import Definition
from abrp_geo.model.events import (
    Call,
    Event,
    FacilityNews,
    Report,
    Rescue,
    Retraction,
    RoadNews,
    StatusChange,
    VehicleNews,
)
from abrp_geo.planning.replan.situation import Situation

# A kind of line, and one of the items that it lists.
_Item = tuple[Definition[...], str | Message]

_STATUS_LINES: dict[tuple[str, str], Definition[...]] = {
    ("request", "out"): messages.requests_cancelled,
    ("request", "in"): messages.requests_wanted_again,
    ("facility", "out"): messages.facilities_closed,
    ("facility", "in"): messages.facilities_open_again,
    ("vehicle", "out"): messages.vehicles_out_of_service,
    ("vehicle", "broken"): messages.vehicles_broken_down,
    ("vehicle", "in"): messages.vehicles_back_in_service,
}
_WORDS = {"lat": "position", "lon": "position", "deadline_s": "deadline", "time": "time of call"}
# No news in themselves.
_UNSAID = ("extra", "position_problem", "position_problem_message")
# A report that is off the plan by less is not worth a line.
_SLIP_S = 120


def news_lines(situation: Situation) -> Iterator[Message]:
    """Yield a line for each kind of news, with those of the requests first."""
    events = sorted(situation.events, key=lambda event: not _is_of_a_request(event))
    items = [item for event in events for item in _items(event, situation)]
    items += ((messages.facilities_or_vehicles_left_out, name) for name in situation.left_out)
    for vehicle, late_s in situation.news.late.items():
        line = messages.vehicles_behind if late_s >= 0 else messages.vehicles_ahead
        items.append((line, messages.vehicle_off_schedule(vehicle, abs(late_s))))
    lines: dict[Definition[...], dict[str | Message, None]] = defaultdict(dict)
    for line, item in items:
        lines[line][item] = None
    yield from (line(own) for line, own in lines.items())
    yield from _slips(situation)
    if reopened := situation.reopened():
        yield messages.pick_ups_reopened(reopened)
    if situation.known_reports:
        yield messages.reports_known_already(situation.known_reports)
    if situation.known_rows:
        yield messages.rows_known_already(situation.known_rows)


def _is_of_a_request(event: Event) -> bool:
    if isinstance(event, StatusChange):
        return event.subject == "request"
    return isinstance(event, Call | Rescue)


def _items(event: Event, situation: Situation) -> Iterator[_Item]:
    match event:
        case StatusChange():
            yield _STATUS_LINES[event.subject, event.status], event.name
        case Rescue():
            yield messages.requests_cancelled, event.request
        case Retraction():
            yield messages.events_retracted, event.event
        case Report():
            yield messages.reports_taken, _report(event)
        case RoadNews():
            yield _closure(event)
        case Call(was=None, new=new) if new:
            yield messages.requests_added, new.id
        case Call(was=was, new=new) if was and (fields := _updated_fields(was, new)):
            yield messages.requests_updated, messages.updated_request(was.id, fields)
        case VehicleNews(was=was, new=new) if new:
            yield messages.vehicles_updated if was else messages.vehicles_added, new.id
        case FacilityNews():
            yield from _facility(event, situation)


def _updated_fields(was: Any, new: Any) -> list[Message]:
    """Name the fields that have changed. Values are shown only where they are not a user's text."""
    names = differences(was, new).keys() - _UNSAID
    if was.address and str(was.address) == str(new.address):
        names.discard("address")
    fields = []
    for name in sorted(names):
        if name == "people":
            fields.append(messages.updated_people(was.people, new.people))
        elif name in ("priority", "mobility"):
            before = getattr(was, name) or "none"
            fields.append(messages.updated_category(name, before, getattr(new, name)))
        else:
            fields.append(messages.updated_field(_WORDS.get(name, name)))
    return list(dict.fromkeys(fields))


def _facility(event: FacilityNews, situation: Situation) -> Iterator[_Item]:
    assert event.new
    name = event.new.id
    if event.was is None:
        yield messages.facilities_added, name
        return
    changed, taken = differences(event.was, event.new), situation.beds_taken[name]
    if (beds := changed.pop("beds", None)) is not None:
        beds = max(beds, taken)
        yield messages.beds_updated, messages.beds_of_facility(name, beds, beds - taken)
    if changed.keys() - _UNSAID:
        yield messages.facilities_updated, name


def _closure(event: RoadNews) -> _Item:
    if event.was:
        line = messages.closures_updated if event.new else messages.closures_reopened
        return line, event.was.name or event.was.id
    assert event.new
    if event.new.name:
        return messages.closures_added, messages.closure_with_id(event.new.name, event.new.id)
    return messages.closures_added, messages.by_id(event.new.id)


def _report(report: Report) -> Message:
    if report.kind == "arrived":
        who = report.request or report.vehicle
        return messages.reported_arrived(report.id, who, report.facility)
    if report.kind == "boarded":
        people = report.people or 0
        return messages.reported_boarded(report.id, report.request, report.vehicle, people)
    line = {
        "no_answer": messages.reported_no_answer,
        "refused": messages.reported_refused,
        "waiting": messages.reported_waiting,
    }[report.kind]
    return line(report.id, report.request, report.people or 0)


def _slips(situation: Situation) -> Iterator[Message]:
    """Yield how far each vehicle was off the plan at its last report, if that is a new one."""
    clock, slips_s = situation.old.settings.clock, situation.state.slips_s()
    for vehicle, report in situation.projection.heard.items():
        if report in situation.events and abs(slip_s := slips_s[vehicle]) >= _SLIP_S:
            line = messages.reported_behind if slip_s > 0 else messages.reported_ahead
            yield line(vehicle, abs(slip_s), messages.moment(clock, report.at_s))
