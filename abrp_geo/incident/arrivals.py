"""Reports that a vehicle, or a request's people, arrived at a facility."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from msgspec import structs

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.incident.itinerary import Visit, trip_around, trip_spans
from abrp_geo.incident.pick_ups import people_left, position_of, unreported_stop
from abrp_geo.incident.sightings import (
    DOUBT,
    ROUNDING_S,
    Draw,
    Sighting,
    agrees,
    cited,
    empty_trip,
    misfit_s,
)
from abrp_geo.incident.state import State
from abrp_geo.incident.trip_ends import fit_into_vehicle
from abrp_geo.model.events import Report
from abrp_geo.model.plan import Stop, Trip


class _End(NamedTuple):
    """The end of a trip, as one that a report may be about."""

    # The lower, the likelier.
    misfit: tuple[bool, int, int]
    vehicle: str
    number: int


def add_arrival(state: State, report: Report, now_s: int, draw: Draw) -> None:
    """Take in a report of an arrival, unless it only repeats an earlier one."""
    end = _likeliest_end(state, report, report.request, now_s, draw)
    vehicle = end.vehicle if end else report.vehicle
    if not vehicle:
        if report.request:
            raise InputError(messages.reported_arrival_fits_no_trip(report.request))
        raise InputError(messages.reported_arrival_needs_vehicle())
    if end and not report.is_timed:
        due_s = state.itineraries[vehicle][end.number].arrive_s
        report = structs.replace(report, at_s=min(report.at_s, due_s))
    sighting = Sighting(state, vehicle, report.at_s, now_s, draw)
    if end is None and report.request:
        # They were not known to be aboard, so the report is about the vehicle's trip.
        report = structs.replace(report, facility=report.facility or _bound_for(state, report))
        end = _likeliest_end(state, report, "", now_s, draw)
    index = _end_at_facility(state, report, sighting, end)
    visit = sighting.visits[index]
    assert isinstance(visit.place, Trip)
    said = [r for r in visit.reports if r.request == report.request]
    counts = [r.people for r in said if r.people is not None]
    is_repeat = any(abs(r.at_s - report.at_s) <= ROUNDING_S for r in said) and not report.id
    if is_repeat and (report.people is None or counts[-1:] == [report.people]):
        return
    planned_s = visit.arrive_s if end else None
    if visit.reports:
        planned_s = visit.reports[0].planned_s
    else:
        sighting.move(index)
    if report.request:
        trip = trip_around(sighting.visits, index)
        if not any(_is_for(sighting.visits[number], report.request) for number in trip):
            planned_s = None
        index = _with_request_aboard(state, report, sighting, index)
    filled = structs.replace(report, facility=visit.place.facility, planned_s=planned_s)
    sighting.attach(index, filled)
    fit_into_vehicle(state, sighting, index)


def refit_arrivals(state: State, seen: Report, now_s: int, draw: Draw) -> None:
    """Fit again the arrivals that a report has shown to be on the wrong side of its visit.

    Two arrivals with nothing known in between are taken for one that was reported twice.
    """
    if seen.visit_s is None or not seen.is_timed:
        return
    visits, misplaced = state.itineraries[seen.vehicle], []
    index = next(p.number for p in state.pick_ups(seen.request) if seen in p.visit.reports)
    for side, numbers in ((-1, reversed(range(index))), (1, range(index + 1, len(visits)))):
        for number in islice((n for n in numbers if visits[n].reports), 1):
            visit = visits[number]
            wrong = [
                r
                for r in visit.reports
                if r.kind == "arrived"
                and r.request in ("", seen.request)
                and side * (seen.at_s - r.at_s) > ROUNDING_S
            ]
            right = tuple(report for report in visit.reports if report not in wrong)
            state.replace_visit(seen.vehicle, number, visit._replace(reports=right))
            misplaced += wrong
    for report in misplaced:
        add_arrival(state, report, now_s, draw)


def _bound_for(state: State, report: Report) -> str:
    """Return the facility to which the plan has the vehicle take the request, if it has."""
    visits = state.itineraries[report.vehicle]
    own = (number for number, visit in enumerate(visits) if _is_for(visit, report.request))
    trips = (visits[trip_around(visits, number)[-1]].place for number in own)
    return next((trip.facility for trip in trips if isinstance(trip, Trip)), "")


def _likeliest_end(
    state: State, report: Report, request: str, now_s: int, draw: Draw
) -> _End | None:
    """Return the best end at which the report can be true, of a trip with `request` if given."""
    for end in sorted(_ends(state, report, request)):
        sighting = Sighting(state, end.vehicle, report.at_s, now_s, draw)
        visit = sighting.visits[end.number]
        # A facility may take people's names long after their vehicle has left.
        if (request and report.at_s > visit.arrive_s) or (
            visit.reports and agrees(visit, report.at_s)
        ):
            return end
        is_another_arrival = visit.reports and report.request != request
        if not is_another_arrival and sighting.is_in_turn(end.number):
            return end
    return None


def _ends(state: State, report: Report, request: str) -> Iterator[_End]:
    """Yield the ends of trips that the report may be about, but for its time."""
    vehicles = state.vehicles_of(request) if request else state.vehicles
    for vehicle in [report.vehicle] if report.vehicle else vehicles:
        visits = state.itineraries.get(vehicle, ())
        for span in trip_spans(visits):
            end, stops = visits[span[-1]], visits[span.start : span[-1]]
            assert isinstance(end.place, Trip)
            is_elsewhere = report.facility not in ("", end.place.facility)
            if request and not any(_is_for(visit, request) for visit in stops):
                continue
            if end.is_halt and span[-1] < len(visits) - 1:
                continue
            if is_elsewhere and (end.reports or not (report.vehicle or request)):
                continue
            is_awaited = not end.reports and any(visit.reports for visit in stops)
            misfit = misfit_s(end, report.at_s) * (1 if is_awaited else DOUBT)
            off_s = abs(end.arrive_s - report.at_s)
            yield _End((bool(request) and is_elsewhere, misfit, off_s), vehicle, span[-1])


def _is_for(visit: Visit, request: str) -> bool:
    return isinstance(visit.place, Stop) and visit.place.id == request and visit.boarders > 0


def _end_at_facility(state: State, report: Report, sighting: Sighting, end: _End | None) -> int:
    """Return the index of the visit that the report is about, changing the plan's if need be."""
    visits = sighting.visits
    later = (v.place for v in visits if v.arrive_s > report.at_s and isinstance(v.place, Trip))
    trip = visits[end.number].place if end else next(later, None)
    name = report.facility or (trip.facility if isinstance(trip, Trip) else "")
    if not name:
        raise InputError(messages.reported_arrival_needs_facility(sighting.vehicle))
    facility = state.facilities[name]
    position = (
        None if facility.lon is None or facility.lat is None else (facility.lon, facility.lat)
    )
    if end is None:
        return sighting.insert(empty_trip(sighting.vehicle, name), position)
    assert isinstance(trip, Trip)
    stops = trip_around(visits, end.number)[:-1]
    are_all_in = not report.request and report.people == sum(visits[n].boarders for n in stops)
    if visits[end.number].is_halt or are_all_in:
        for number in stops:
            _get_off(state, sighting.vehicle, number)
    if visits[end.number].is_halt or name != trip.facility:
        sighting.divert(end.number, replace(trip, facility=name), position)
    return end.number


def _with_request_aboard(state: State, report: Report, sighting: Sighting, index: int) -> int:
    """See that the trip which ends at `index` brings the request in. Return the end's new index."""
    visits = sighting.visits
    own = [n for n in trip_around(visits, index) if _is_for(visits[n], report.request)]
    for number in own:
        stop = visits[number].place
        assert isinstance(stop, Stop)
        if not stop.aboard:
            people_left(state, report, stop.transfer_from, visits[number])
        if stop.onward and stop.people < (report.people or 1):
            people_left(state, report, sighting.vehicle)
            _get_off(state, sighting.vehicle, number)
    if own:
        return index
    boardings = [r for r in state.reports_of(report.request) if r.kind == "boarded"]
    later = [r for r in boardings if r.at_s > report.at_s and r.vehicle == sighting.vehicle]
    everyone = state.requests[report.request].everyone.total
    if later and sum(r.people or 0 for r in boardings) >= everyone:
        raise InputError(messages.reported_arrival_too_soon(report.request, cited(state, later[0])))
    stop = unreported_stop(state, report)
    left = people_left(state, report, stop.transfer_from)
    people = min(left, report.people or stop.people + stop.onward or left)
    for number in trip_around(visits, index):
        visit = visits[number]
        if visit.pick_up and visit.pick_up.id == report.request and not visit.reports:
            state.replace_visit(sighting.vehicle, number, visit.with_boarders(people))
            return index
    end = visits[index]
    number = sighting.insert(replace(stop, onward=0), position_of(stop), index)
    state.replace_visit(sighting.vehicle, number, sighting.visits[number].with_boarders(people))
    # When they boarded is not known, so the stop goes last, and the arrival keeps its time.
    sighting.move_to(
        number, max(sighting.window(number)[0], min(sighting.visits[number].arrive_s, end.arrive_s))
    )
    sighting.move_to(index + 1, end.arrive_s)
    return index + 1


def _get_off(state: State, vehicle: str, number: int) -> None:
    """Have all of a stop's people leave the vehicle at the end of this trip, and no sooner."""
    visit = state.itineraries[vehicle][number]
    stop = visit.place
    assert isinstance(stop, Stop)
    if not stop.onward:
        return
    brought = visit._replace(place=replace(stop, onward=0)).with_boarders(visit.boarders)
    state.replace_visit(vehicle, number, brought)
    for relief in state.pick_ups(stop.id):
        if relief.stop.transfer_from == vehicle and not relief.is_certain:
            state.replace_visit(relief.vehicle, relief.number, relief.visit.with_boarders(0))
