"""Reports of what happened at a door: boarded, no answer, refused, or still waiting."""

from dataclasses import replace

from msgspec import structs

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.incident.follow_ups import follow_ups
from abrp_geo.incident.itinerary import LonLat, Visit, trip_around
from abrp_geo.incident.sightings import Draw, Sighting, agrees, cited, misfit_s
from abrp_geo.incident.state import PickUp, State, is_certain
from abrp_geo.model.events import Call, Report, StatusChange
from abrp_geo.model.people import People
from abrp_geo.model.plan import Stop, counted_in

# People stand, and children sit on laps. A load from this many times the places is a mistake.
_NO_ROOM = 1.5


def nearest_pick_up(state: State, report: Report) -> PickUp | None:
    """Return the visit that a report is most likely about, whether or not it is reported."""

    def misfit(pick_up: PickUp) -> tuple[int, bool]:
        return misfit_s(pick_up.visit, report.at_s), bool(pick_up.visit.reports)

    own = (p for p in state.pick_ups(report.request) if report.vehicle in ("", p.vehicle))
    return min(own, key=misfit, default=None)


def repeated_report(state: State, report: Report) -> Report | None:
    """Return the report of the same kind that this one repeats or corrects, if there is one."""
    pick_ups, nearest = state.pick_ups(report.request), nearest_pick_up(state, report)
    certain = sum(p.visit.boarders for p in pick_ups if p.is_certain and not p.stop.transfer_from)
    are_all_gone = certain >= state.requests[report.request].everyone.total
    if nearest and (earlier := nearest.visit.report_of(report.kind)):
        visits = state.itineraries[nearest.vehicle]
        if agrees(nearest.visit, report.at_s):
            return earlier
        if report.kind != "boarded":
            return earlier if follow_ups(state.reports).get(earlier) else None
        if are_all_gone or report.at_s < visits[trip_around(visits, nearest.number)[-1]].arrive_s:
            return earlier
    return None


def add_pick_up(state: State, report: Report, now_s: int, draw: Draw) -> None:
    """Take in a report that a request's people boarded, did not answer or refused."""
    nearest, template = nearest_pick_up(state, report), unreported_stop(state, report)
    vehicle = report.vehicle or (nearest.vehicle if nearest else "")
    if not vehicle and report.kind == "boarded":
        raise InputError(messages.report_needs_vehicle(report.request))
    if nearest and not report.is_timed:
        report = structs.replace(report, at_s=min(report.at_s, nearest.visit.arrive_s))
    sighting = Sighting(state, vehicle, report.at_s, now_s, draw) if vehicle else None
    planned = _planned_visit(state, report, sighting) if sighting else None
    stop = planned.stop if planned else template
    report = _with_people(state, report, stop, planned)
    if planned and sighting:
        index = planned.number
        report = structs.replace(report, planned_s=planned.visit.arrive_s)
    elif sighting and (report.vehicle or report.kind == "boarded"):
        index = sighting.insert(replace(stop, **People().as_fields(), onward=0), position_of(stop))
    else:
        # Nothing says that a vehicle was there: they may have rung to refuse.
        state.record(report)
        return
    if not sighting.visits[index].reports:
        sighting.move(index)
    report = sighting.attach(index, report)
    assert report.people is not None
    if report.kind == "boarded":
        _board(state, report, index, stop)
    elif not is_certain(sighting.visits, index):
        visit = sighting.visits[index]
        others = _at_home(state, report, stop.transfer_from, visit)
        state.replace_visit(vehicle, index, visit.with_boarders(min(visit.boarders, others)))


def add_waiting(state: State, report: Report) -> None:
    """Take in a report that people are still there. It says nothing of where a vehicle is."""
    pick_ups = [p for p in state.pick_ups(report.request) if p.visit.arrive_s <= report.at_s]
    everyone = state.requests[report.request].everyone.total
    # Those who have left home for certain can only be beside a broken-down vehicle.
    is_home = _certain(pick_ups, "") < everyone and report.vehicle not in state.broken_down
    transfers = [p.stop.transfer_from for p in state.pick_ups(report.request)]
    source = "" if is_home else next(filter(None, reversed(transfers)), "")
    own = [p for p in pick_ups if p.stop.transfer_from == source]
    _check_some_are_left(state, report, own)
    assumed = [p for p in own if not p.is_certain and p.visit.boarders]
    there = max(0, everyone - sum(p.visit.boarders for p in own))
    people = report.people or there or (assumed[-1].visit.boarders if assumed else 0)
    report = state.record(report, people=people)
    _make_room(state, report, _certain(own, source) + people)
    for pick_up in reversed(assumed):
        back = min(pick_up.visit.boarders, max(0, people - there))
        visit, there = pick_up.visit.with_boarders(pick_up.visit.boarders - back), there + back
        state.replace_visit(pick_up.vehicle, pick_up.number, visit)
    if report.request in state.cancelled:
        state.record(_wanted_again(report))


def unreported_stop(state: State, report: Report) -> Stop:
    """Return a stop for those of a request who are still to be fetched, wherever they wait."""
    request, settings = state.requests[report.request], state.plan.settings
    stops = [p for p in state.pick_ups(request.id) if not p.is_certain and p.visit.boarders]
    if stops:
        return min(stops, key=lambda p: misfit_s(p.visit, report.at_s)).stop
    stop = Stop(id=request.id, people=0, arrive_s=0, depart_s=settings.load_time)
    for entry in state.plan.unserved:
        if entry.id == request.id and entry.vehicle:
            who = counted_in(entry).as_fields()
            return replace(stop, **who, lat=entry.lat, lon=entry.lon, transfer_from=entry.vehicle)
    return replace(stop, lat=request.lat, lon=request.lon)


def position_of(stop: Stop) -> LonLat | None:
    """Return where a vehicle stands for a stop or, if that is not known, where the people are."""
    lon, lat = (stop.lon, stop.lat) if stop.road_lon is None else (stop.road_lon, stop.road_lat)
    return None if lon is None or lat is None else (lon, lat)


def people_left(state: State, report: Report, source: str, but_for: Visit | None = None) -> int:
    """Return how many of a request no report has on a vehicle. Refuse if there are none."""
    own = [
        p
        for p in state.pick_ups(report.request)
        if p.stop.transfer_from == source and p.visit is not but_for
    ]
    _check_some_are_left(state, report, own)
    return state.requests[report.request].everyone.total - _certain(own, source)


def _planned_visit(state: State, report: Report, sighting: Sighting) -> PickUp | None:
    """Return the stop of the plan at which the vehicle was, unless it left the plan."""
    own = [p for p in state.pick_ups(report.request) if p.vehicle == sighting.vehicle]
    fitting = (
        p
        for p in own
        if (agrees(p.visit, report.at_s) if p.visit.reports else sighting.is_in_turn(p.number))
    )
    return min(
        fitting, key=lambda p: (misfit_s(p.visit, report.at_s), bool(p.visit.reports)), default=None
    )


def _with_people(state: State, report: Report, stop: Stop, planned: PickUp | None) -> Report:
    """Check that there are people left for a report to be about, and fill in their number."""
    source, visit = stop.transfer_from, planned.visit if planned else None
    if report.kind == "boarded":
        left = people_left(state, report, source, visit)
        people = min(left, stop.people + stop.onward) or left
        return structs.replace(report, people=people) if report.people is None else report
    own = [p for p in state.pick_ups(report.request) if p.stop.transfer_from == source]
    own = [p for p in own if p.visit.arrive_s <= report.at_s or p.visit is visit]
    # A driver finds nobody at a door to which another has been.
    is_by_others = report.kind == "no_answer" and report.vehicle
    _check_some_are_left(
        state, report, [p for p in own if not is_by_others or p.vehicle == report.vehicle]
    )
    left = state.requests[report.request].everyone.total - _certain(own, source)
    people = report.people or _at_home(state, report, source, visit) or left
    return structs.replace(report, people=max(0, min(left, people)))


def _at_home(state: State, report: Report, source: str, visit: Visit | None) -> int:
    """Return how many of a request a vehicle was to find at the time of a report."""
    gone = sum(
        p.visit.boarders
        for p in state.pick_ups(report.request)
        if p.stop.transfer_from == source
        and (p.is_certain or (p.visit.arrive_s <= report.at_s and p.visit is not visit))
    )
    gone += sum(n for r, n in follow_ups(state.reports).items() if r.request == report.request)
    return max(0, state.requests[report.request].everyone.total - gone)


def _certain(pick_ups: list[PickUp], source: str) -> int:
    """Count those who have boarded for certain, at home or beside the vehicle `source`."""
    return sum(
        p.visit.boarders for p in pick_ups if p.is_certain and p.stop.transfer_from == source
    )


def _check_some_are_left(state: State, report: Report, pick_ups: list[PickUp]) -> None:
    """Refuse a report about people who have all boarded at these visits for certain."""
    certain = [p for p in pick_ups if p.is_certain and p.visit.boarders]
    if sum(p.visit.boarders for p in certain) >= state.requests[report.request].everyone.total:
        proof = next(
            r
            for r in reversed(state.reports)
            if (r.request, r.vehicle) == (report.request, certain[-1].vehicle)
            and r.kind in ("boarded", "arrived")
        )
        raise InputError(
            messages.reported_aboard_already(report.request, proof.vehicle, cited(state, proof))
        )


def _board(state: State, report: Report, index: int, stop: Stop) -> None:
    """Put the reported number on the vehicle, and those who were only assumed off it if need be."""
    visit = state.itineraries[report.vehicle][index]
    assert isinstance(visit.place, Stop)
    visit = visit._replace(place=replace(visit.place, **counted_in(stop).as_fields()))
    state.replace_visit(report.vehicle, index, visit.with_boarders(report.people or 0))
    gone = _certain(state.pick_ups(report.request), stop.transfer_from)
    _make_room(state, report, gone)
    if report.request in state.cancelled and gone >= state.requests[report.request].everyone.total:
        state.record(_wanted_again(report))
    fit_into_vehicle(state, report, index)


def fit_into_vehicle(state: State, report: Report, index: int) -> None:
    """Reopen the last assumed stops of a trip until the rest fit. Refuse far too many people."""
    vehicle, seats = state.vehicles[report.vehicle], state.plan.settings.seats
    places = max(map(sum, vehicle.layouts), default=vehicle.capacity)
    visits = state.itineraries[vehicle.id]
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
    if places is not None and round(load, 2) > places:
        people = sum(state.itineraries[vehicle.id][number].boarders for number in stops)
        if people >= _NO_ROOM * places:
            raise InputError(messages.reported_load_is_too_large(people, vehicle.id, places))
        warn(messages.vehicle_is_overloaded(vehicle.id, people))


def _make_room(state: State, report: Report, people: int) -> None:
    """Raise a request to so many people. Those who come with a patient count as companions."""
    was = state.requests[report.request]
    if (more := people - was.everyone.total) > 0:
        if was.mobility == "walking" and was.priority in (None, "green"):
            new = replace(was, people=was.people + more)
        else:
            new = replace(was, companions=was.companions + more)
        state.record(Call(at_s=report.at_s, because=report.id, was=was, new=new))


def _wanted_again(report: Report) -> StatusChange:
    return StatusChange(
        at_s=report.at_s, because=report.id, subject="request", name=report.request, status="in"
    )
