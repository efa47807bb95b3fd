"""`notices.csv`: what to tell each caller."""

import math
from collections.abc import Sequence

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.halts import with_due_times
from abrp_geo.model.places import compass_point
from abrp_geo.model.plan import PickUpPoint, Step, Stop, Trip, Unserved
from abrp_geo.model.settings import PACE_M_S, WALKERS_EARLY_S, Units
from abrp_geo.model.stored_messages import name_of
from abrp_geo.write.riders import RIDER_COLUMNS, Riders, is_mixed, kinds_of
from abrp_geo.write.spreadsheets import as_csv, clock_text
from abrp_geo.write.wording import Lookup, address_text, distance, is_follow_up

_HEADER = (
    *("id", "name", "address", "people", "status", "where", "lat", "lon", "walk_m"),
    *("pickup_s", "pickup_time", "vehicle", "facility", "message"),
    *(*RIDER_COLUMNS, "phone"),
)
_NOTICE = _HEADER.index("message")
_AT_THE_DOOR = "door"
_SETTING_OFF = {"left": messages.walk_off_left, "right": messages.walk_off_right}
_TURNS_ON_FOOT = {
    "left": messages.walk_left,
    "right": messages.walk_right,
    "keep_left": messages.walk_keep_left,
    "keep_right": messages.walk_keep_right,
}


def notices_csv(lookup: Lookup, units: Units) -> bytes:
    """Return `notices.csv`: in queue order, a row for each trip that takes some of a request."""
    by_request = _rows(lookup, units)
    return as_csv([_HEADER, *(row for rows in by_request.values() for row in rows)])


def notices_by_request(lookup: Lookup, units: Units) -> dict[str, str]:
    """Return what to tell each caller, by request id. It is empty once they have been picked up."""
    return {
        request_id: " ".join(dict.fromkeys(str(row[_NOTICE]) for row in rows if row[_NOTICE]))
        for request_id, rows in _rows(lookup, units).items()
    }


def _rows(lookup: Lookup, units: Units) -> dict[str, list[list[object]]]:
    """Return the rows of `notices.csv` by request id."""
    plan = lookup.plan
    rows: dict[str, list[list[object]]] = {request.id: [] for request in plan.requests}
    for trip in plan.trips:
        for stop, due_s in with_due_times(trip):
            if stop.people:
                rows[stop.id].append(_served(lookup, trip, stop, due_s, units))
    for entry in plan.unserved:
        rows[entry.id].append(_unserved(lookup, entry))
    return rows


def _served(lookup: Lookup, trip: Trip, stop: Stop, due_s: int, units: Units) -> list[object]:
    """Return the row for people who are on a trip."""
    request, is_aboard = lookup.requests[stop.id], lookup.progress.is_made(trip, stop)
    status = "waiting"
    if is_aboard:
        status = "picked up" if lookup.progress.has_boarded(trip, stop) else "picked up (assumed)"
    if stop.transfer_from:
        where = f"the broken-down {stop.transfer_from}"
    elif stop.point and stop.walk_m:
        where = stop.point.name
    elif request.gather_s:
        where = request.name
    else:
        where = _AT_THE_DOOR
    riders, sentences = Riders.of(stop, request), [_notice(lookup, trip, stop, due_s, units)]
    if stop.people < request.everyone.total and is_mixed(request.everyone):
        sentences.append(messages.notice_takes(kinds_of(riders.people)))
    notice = "" if is_aboard else lookup.language.join(sentences)
    return [
        *(request.id, request.name, address_text(request), stop.people),
        *(status, where),
        *((stop.road_lat, stop.road_lon) if stop.walk_m else (stop.lat, stop.lon)),
        *(stop.walk_m, due_s, clock_text(lookup.clock.time_at(due_s))),
        *(trip.vehicle, lookup.facility_names[trip.facility], notice),
        *(*riders.cells, request.phone),
    ]


def _notice(lookup: Lookup, trip: Trip, stop: Stop, due_s: int, units: Units) -> Message:
    """Tell a caller where to wait, and when the vehicle comes."""
    clock = lookup.clock
    if stop.transfer_from:
        stay = messages.notice_stay_with_vehicle(stop.transfer_from)
        return messages.sentences([stay, _comes(lookup, trip, stop, due_s)])
    if lookup.requests[stop.id].gather_s:
        # The request is a pick-up point itself.
        return _comes(lookup, trip, stop, due_s)
    if not (stop.point and stop.walk_m):
        wait = messages.notice_wait_at_door()
        return messages.sentences([wait, _comes(lookup, trip, stop, due_s)])
    now_s = lookup.plan.revision.at_s if lookup.plan.revision else 0
    be_there = messages.notice_be_there if clock.start else messages.notice_be_there_after_start
    return messages.sentences(
        [
            *_walk(stop.point, stop.walk_m, units),
            be_there(
                messages.moment(clock, max(now_s, stop.point.from_s, due_s - WALKERS_EARLY_S))
            ),
            _comes(lookup, trip, stop, due_s, compass_point(stop.point.bearing)),
        ]
    )


def _walk(point: PickUpPoint, metres: int, units: Units) -> list[Message]:
    """Tell a caller where to walk to and, if no landmark is there, by which way."""
    name, minutes = name_of(point), math.ceil(metres / PACE_M_S / 60)
    # A position is for the driver, and no help when it is read out.
    if name.is_a(messages.point_at_position) and isinstance(road := name.params["road"], Message):
        name = road
    walk = messages.notice_walk_to_point(name, distance(metres, units), minutes)
    return [walk, _way(point.steps, units)] if point.steps else [walk]


def _way(steps: Sequence[Step], units: Units) -> Message:
    first, *turns = steps
    set_off = _SETTING_OFF.get(first.turn, messages.walk_off)
    clauses = [set_off(compass_point(first.bearing or 0), distance(first.distance_m, units))]
    clauses += (_TURNS_ON_FOOT[step.turn](distance(step.distance_m, units)) for step in turns)
    return messages.notice_way_from_door(clauses)


def _comes(
    lookup: Lookup, trip: Trip, stop: Stop, due_s: int, heading: Message | None = None
) -> Message:
    """Choose the sentence that says when the vehicle comes. `heading` is for a pick-up point."""
    clock, vehicle, people = lookup.clock, trip.vehicle, stop.people
    time, is_split = messages.moment(clock, due_s), people < lookup.requests[stop.id].everyone.total
    if clock.start:
        if heading and is_split:
            return messages.notice_comes_to_point_for_some(vehicle, people, time, heading)
        if heading:
            return messages.notice_comes_to_point(vehicle, time, heading)
        if is_split:
            return messages.notice_comes_for_some(vehicle, people, time)
        return messages.notice_comes(vehicle, time)
    if heading and is_split:
        return messages.notice_comes_to_point_for_some_after_start(vehicle, people, time, heading)
    if heading:
        return messages.notice_comes_to_point_after_start(vehicle, time, heading)
    if is_split:
        return messages.notice_comes_for_some_after_start(vehicle, people, time)
    return messages.notice_comes_after_start(vehicle, time)


def _unserved(lookup: Lookup, entry: Unserved) -> list[object]:
    """Return the row for people who are on no trip."""
    request = lookup.requests[entry.id]
    riders = Riders.of(entry, request)
    if is_follow_up(entry):
        is_refusal = entry.cause == "refused"
        notice = messages.notice_refused() if is_refusal else messages.notice_no_answer()
    elif entry.cause in ("no_position", "off_road"):
        notice = messages.notice_position_unknown()
    elif entry.people >= request.everyone.total:
        notice = messages.notice_no_vehicle()
    elif is_mixed(request.everyone):
        notice = messages.notice_no_vehicle_for_these(kinds_of(riders.people))
    else:
        notice = messages.notice_no_vehicle_for_some(entry.people)
    status = entry.cause if is_follow_up(entry) else "unserved"
    who = [request.id, request.name, address_text(request), entry.people, status]
    told = [lookup.language.render(notice), *riders.cells, request.phone]
    return [*who, "", entry.lat, entry.lon, *[None] * 5, *told]
