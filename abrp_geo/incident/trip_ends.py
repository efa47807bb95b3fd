"""Where a vehicle unloaded between its reports, if they show that the plan has it wrong.

Only those move who are reported to have boarded, so nobody at home is taken to be in.
"""

from itertools import pairwise

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.incident.itinerary import Itinerary, trip_around, trip_spans
from abrp_geo.incident.sightings import ROUNDING_S, Sighting, agrees, empty_trip
from abrp_geo.incident.state import State, is_certain
from abrp_geo.model.events import Delay, Report
from abrp_geo.model.plan import Stop, Trip, counted_in

# People stand, and children sit on laps. A load from this many times the places is a mistake.
_NO_ROOM = 1.5


def fit_into_vehicle(state: State, sighting: Sighting, index: int) -> None:
    """Reopen the last assumed stops of a trip until the rest fit. Refuse far too many people."""
    vehicle, seats = state.vehicles[sighting.vehicle], state.plan.settings.seats
    places = max(map(sum, vehicle.layouts), default=vehicle.capacity)
    _allow_for_unloading(state, sighting, index)
    visits = sighting.visits
    stops = {n: s for n in trip_around(visits, index) if isinstance(s := visits[n].place, Stop)}

    def demand(stop: Stop) -> float:
        who = state.requests[stop.id].everyone.pick(counted_in(stop))
        if vehicle.layouts:
            return who.total + stop.onward
        on_foot = (who.walking + who.companions + stop.onward) * seats["walking"]
        return on_foot + who.wheelchairs * seats["wheelchair"] + who.stretchers * seats["stretcher"]

    load = sum(map(demand, stops.values()))
    for number, stop in reversed(stops.items()):
        if places is None or round(load, 2) <= places:
            return
        if not (stop.aboard or is_certain(visits, number)):
            load -= demand(stop)
            state.replace_visit(vehicle.id, number, visits[number].with_boarders(0))
    if places is None or round(load, 2) <= places:
        return
    people = sum(sighting.visits[number].boarders for number in stops)
    if people < _NO_ROOM * places:
        warn(messages.vehicle_is_overloaded(vehicle.id, people))
    elif end := _unload_on_the_way(state, sighting, list(stops)):
        fit_into_vehicle(state, sighting, end + 1)
        fit_into_vehicle(state, sighting, end)
    else:
        raise InputError(messages.reported_load_is_too_large(people, vehicle.id, places))


def _allow_for_unloading(state: State, sighting: Sighting, index: int) -> None:
    """Keep a vehicle at the end of a trip for as long as its people now take to get off."""
    trip = trip_around(sighting.visits, index)
    end, stops = sighting.visits[trip[-1]], (sighting.visits[n].place for n in trip[:-1])
    leave_s = end.arrive_s + sum(stop.people for stop in stops) * state.plan.settings.unload_time
    if leave_s > end.leave_s and not end.is_halt:
        state.replace_visit(sighting.vehicle, trip[-1], end._replace(leave_s=leave_s))


def _unload_on_the_way(state: State, sighting: Sighting, stops: list[int]) -> int | None:
    """Assume an arrival between the boardings that leave most time for one. Return its index."""
    visits = sighting.visits
    trip = visits[stops[-1] + 1].place
    assert isinstance(trip, Trip)
    facility = state.facilities[trip.facility]
    if facility.lon is None or facility.lat is None:
        return None
    position, spare_s = (facility.lon, facility.lat), {}
    boardings = [number for number in stops if visits[number].boarders]
    for one, following in pairwise(boardings):
        if visits[following].pick_up:
            # As elsewhere, a vehicle may take as little as half the planned time.
            drive_s = sum(sighting.drive_s(visits[n], position) for n in (one, following))
            spare_s[following] = visits[following].arrive_s - visits[one].arrive_s - drive_s // 2
    index = max(spare_s, key=spare_s.__getitem__, default=None)
    if index is None or spare_s[index] <= ROUNDING_S:
        return None
    sighting.insert(empty_trip(sighting.vehicle, facility.id), position, index)
    sighting.fit_in(index)
    return index


def join_trips(sighting: Sighting) -> None:
    """Drop an assumed arrival if a later count shows that its people were still aboard."""
    visits = sighting.visits
    spans = list(trip_spans(visits))
    for number, span in reversed(list(enumerate(spans))):
        end = visits[span[-1]]
        counts = [r.people for r in end.reports if r.people is not None and not r.request]
        if not counts or counts[-1] <= sum(visits[n].boarders for n in span):
            continue
        missing, passed = counts[-1] - _certain(visits, span), []
        for earlier in reversed(spans[:number]):
            if missing <= 0 or not _may_be_passed(visits, earlier[-1], span[-1]):
                break
            missing -= _certain(visits, earlier)
            passed.append(earlier[-1])
        if not missing:
            for index in passed:
                sighting.drop_end(index)
            join_trips(sighting)
            return


def stop_short(state: State, sighting: Sighting, boarding: int, report: Report) -> None:
    """Have a vehicle break down before it unloads those who boarded at that visit.

    If the plan had it get further, it is put back where it was last seen.
    """
    vehicle, breakdown = sighting.vehicle, state.broken_down.get(sighting.vehicle)
    if not breakdown or any(v.is_end and v.reports for v in sighting.visits[boarding:]):
        return
    while True:
        visits = sighting.visits
        end = trip_around(visits, boarding)[-1]
        if not any(v.reports for v in visits[end:]) or not _may_be_passed(visits, end, end):
            break
        sighting.drop_end(end)
    seen_s = max(v.leave_s for n, v in enumerate(visits) if v.reports or n == boarding)
    late_s = sum(e.seconds for e in state.news if isinstance(e, Delay) and e.vehicle == vehicle)
    if not visits[end].is_halt and seen_s < visits[end].arrive_s <= breakdown.at_s - late_s:
        seconds = breakdown.at_s - late_s - seen_s
        state.record(Delay(at_s=report.at_s, because=report.id, vehicle=vehicle, seconds=seconds))


def _may_be_passed(visits: Itinerary, index: int, instead: int) -> bool:
    """Tell whether all that is reported of a trip's end may be about a later one instead."""
    end, later = visits[index], visits[instead]
    if end.is_halt or not (visits[index + 1].pick_up or visits[index + 1].is_end):
        return False
    return all(
        report.request and agrees(later, report.at_s) and not agrees(end, report.at_s)
        for report in end.reports
    )


def _certain(visits: Itinerary, trip: range) -> int:
    stops = (n for n in trip[:-1] if not visits[n].pick_up or is_certain(visits, n))
    return sum(visits[number].boarders for number in stops)
