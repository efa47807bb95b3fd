"""Reports that a vehicle, or a request's people, arrived at a facility."""

from dataclasses import replace
from typing import NamedTuple

from msgspec import structs

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.incident.itinerary import Visit, trip_around, trip_spans
from abrp_geo.incident.pick_ups import fit_into_vehicle, people_left, position_of, unreported_stop
from abrp_geo.incident.sightings import DOUBT, Draw, Sighting, agrees, cited, empty_trip, misfit_s
from abrp_geo.incident.state import State
from abrp_geo.model.events import Report
from abrp_geo.model.plan import Stop, Trip


class _End(NamedTuple):
    """The end of a trip, as one that a report may be about."""

    # The lower, the likelier.
    misfit: tuple[bool, int]
    vehicle: str
    number: int


def add_arrival(state: State, report: Report, now_s: int, draw: Draw) -> None:
    """Take in a report of an arrival, unless it only repeats an earlier one."""
    end = min(_ends(state, report, now_s, draw), default=None)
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
        end = min(_ends(state, structs.replace(report, request=""), now_s, draw), default=None)
    index = _end_at_facility(state, report, sighting, end)
    visit = sighting.visits[index]
    assert isinstance(visit.place, Trip)
    said = [r for r in visit.reports if r.request == report.request]
    counts = [r.people for r in said if r.people is not None]
    if said and (report.people is None or counts[-1:] == [report.people]):
        return
    planned_s = visit.arrive_s if end else None
    if visit.reports:
        planned_s = visit.reports[0].planned_s
    else:
        sighting.move(index)
    if report.request:
        index = _with_request_aboard(state, report, sighting, index)
    filled = structs.replace(report, facility=visit.place.facility, planned_s=planned_s)
    fit_into_vehicle(state, sighting.attach(index, filled), index)


def _ends(state: State, report: Report, now_s: int, draw: Draw) -> list[_End]:
    """Return the ends of trips at which the report can be true."""
    ends = []
    for vehicle in [report.vehicle] if report.vehicle else state.vehicles:
        sighting = Sighting(state, vehicle, report.at_s, now_s, draw)
        visits = sighting.visits
        for span in trip_spans(visits):
            end, stops = visits[span[-1]], [visits[number] for number in span[:-1]]
            assert isinstance(end.place, Trip)
            own = [visit for visit in stops if _is_for(visit, report.request)]
            is_elsewhere = report.facility not in ("", end.place.facility)
            if (report.request and not own) or (end.is_halt and span[-1] < len(visits) - 1):
                continue
            if is_elsewhere and (end.reports or not (report.vehicle or report.request)):
                continue
            # A facility may take people's names long after their vehicle has left.
            is_named_late = bool(own) and report.at_s > end.arrive_s
            is_known = bool(end.reports) and agrees(end, report.at_s)
            if is_named_late or is_known or sighting.is_in_turn(span[-1]):
                is_awaited = not end.reports and any(visit.reports for visit in stops)
                misfit = misfit_s(end, report.at_s) * (1 if is_awaited else DOUBT)
                ends.append(_End((bool(own) and is_elsewhere, misfit), vehicle, span[-1]))
    return ends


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
    if visits[end.number].is_halt:
        for number in trip_around(visits, end.number)[:-1]:
            state.replace_visit(sighting.vehicle, number, _getting_off(visits[number]))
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
        if not stop.people:
            state.replace_visit(sighting.vehicle, number, _getting_off(visits[number]))
    if own:
        return index
    for pick_up in state.pick_ups(report.request):
        boarding = pick_up.visit.report_of("boarded")
        if boarding and boarding.at_s > report.at_s and pick_up.vehicle == sighting.vehicle:
            raise InputError(
                messages.reported_arrival_too_soon(report.request, cited(state, boarding))
            )
    stop = unreported_stop(state, report)
    left = people_left(state, report, stop.transfer_from)
    people = min(left, report.people or stop.people + stop.onward or left)
    end = visits[index]
    number = sighting.insert(replace(stop, onward=0), position_of(stop), index)
    state.replace_visit(sighting.vehicle, number, sighting.visits[number].with_boarders(people))
    # When they boarded is not known, so the stop goes last, and the arrival keeps its time.
    sighting.move_to(
        number, max(sighting.window(number)[0], min(sighting.visits[number].arrive_s, end.arrive_s))
    )
    sighting.move_to(index + 1, end.arrive_s)
    return index + 1


def _getting_off(visit: Visit) -> Visit:
    """Return the stop with all its people leaving the vehicle at the end of this trip."""
    assert isinstance(visit.place, Stop)
    return visit._replace(place=replace(visit.place, onward=0)).with_boarders(visit.boarders)
