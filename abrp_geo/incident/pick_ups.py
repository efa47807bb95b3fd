"""Reports of what happened at a door: boarded, no answer, refused, or still waiting."""

from dataclasses import replace

from msgspec import structs

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.incident.follow_ups import follow_ups
from abrp_geo.incident.itinerary import LonLat, Visit, trip_around
from abrp_geo.incident.sightings import ROUNDING_S, Draw, Sighting, agrees, cited, misfit_s
from abrp_geo.incident.state import PickUp, State, is_certain
from abrp_geo.incident.trip_ends import fit_into_vehicle, stop_short
from abrp_geo.model.events import Call, Report, StatusChange
from abrp_geo.model.people import People
from abrp_geo.model.plan import Stop, counted_in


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
    if not nearest or not (earlier := nearest.visit.report_of(report.kind)):
        return None
    visits, visit = state.itineraries[nearest.vehicle], nearest.visit
    if agrees(visit, report.at_s) or (report.kind == "boarded" and are_all_gone):
        return earlier
    # Otherwise it is another visit, if the vehicle can have been elsewhere in between.
    first_s, last_s = sorted((visit.arrive_s, report.at_s))
    others = (*(r for v in visits for r in v.reports), *state.reports_of(report.request))
    between = [r for r in others if first_s < r.at_s < last_s and r not in visit.reports]
    way_s = visits[trip_around(visits, nearest.number)[-1]].arrive_s - visit.arrive_s
    return earlier if last_s - first_s < way_s and not between else None


def add_pick_up(state: State, report: Report, now_s: int, draw: Draw) -> Report:
    """Take in a report that people boarded, did not answer or refused. Return it as recorded."""
    nearest, template = nearest_pick_up(state, report), unreported_stop(state, report)
    vehicle = report.vehicle or (nearest.vehicle if nearest else "")
    if not vehicle and report.kind == "boarded":
        raise InputError(messages.report_needs_vehicle(report.request))
    if nearest and not report.is_timed:
        report = structs.replace(report, at_s=min(report.at_s, nearest.visit.arrive_s))
    sighting = Sighting(state, vehicle, report.at_s, now_s, draw) if vehicle else None
    planned = _planned_visit(state, report, sighting) if sighting else None
    if sighting and report.kind == "boarded":
        _reopen_named_stop(state, report, sighting, planned)
    stop = planned.stop if planned else template
    report = _with_people(state, report, stop, planned)
    if planned and sighting:
        index = planned.number
        # An earlier report, even one that is retracted, may have moved the visit or added it.
        due_s, said = planned.visit.arrive_s, state.ever_reported.get(report.request, ())
        before = (r.planned_s for r in said if (r.vehicle, r.visit_s) == (vehicle, due_s))
        report = structs.replace(report, planned_s=next(before, due_s))
    elif sighting and (report.vehicle or report.kind == "boarded"):
        index = sighting.insert(replace(stop, **People().as_fields(), onward=0), position_of(stop))
    else:
        # Nothing says that a vehicle was there: they may have rung to refuse.
        return state.record(report)
    if not sighting.visits[index].reports:
        sighting.move(index)
    report = sighting.attach(index, report)
    assert report.people is not None
    if report.kind == "boarded":
        _board(state, report, index, stop)
        fit_into_vehicle(state, sighting, index)
    elif not is_certain(sighting.visits, index):
        visit = sighting.visits[index]
        others = _at_home(state, report, stop.transfer_from, visit)
        state.replace_visit(vehicle, index, visit.with_boarders(min(visit.boarders, others)))
    return report


def add_waiting(state: State, report: Report, now_s: int, draw: Draw) -> None:
    """Take in a report that people are still there. It says nothing of where a vehicle is."""
    pick_ups = [p for p in state.pick_ups(report.request) if _is_before(p.visit, report.at_s)]
    source = _waiting_beside(state, report, pick_ups)
    own = [p for p in pick_ups if p.stop.transfer_from == source]
    _check_some_are_left(state, report, own)
    assumed = [p for p in own if not p.is_certain and p.visit.boarders]
    riders = [p for p in pick_ups if p.vehicle == source and p.visit.boarders]

    def count_there() -> int:
        everyone = state.requests[report.request].everyone.total
        if source:
            everyone = sum(p.visit.boarders for p in riders if not _has_arrived(state, p))
        return everyone - sum(p.visit.boarders for p in own)

    people = report.people or max(0, count_there())
    people = people or (_not_counted_in(state, assumed[-1]) if assumed else 0)
    report = state.record(report, people=people)
    _make_room(state, report, _certain(own, source) + people)
    there = count_there()
    for pick_up in reversed(assumed):
        back = min(pick_up.visit.boarders, max(0, people - there))
        visit, there = pick_up.visit.with_boarders(pick_up.visit.boarders - back), there + back
        state.replace_visit(pick_up.vehicle, pick_up.number, visit)
    if riders:
        stop_short(
            state, Sighting(state, source, report.at_s, now_s, draw), riders[-1].number, report
        )
    cancellation = state.cancelled.get(report.request)
    if cancellation and cancellation.at_s <= report.at_s:
        state.record(_wanted_again(report))


def _is_before(visit: Visit, at_s: int) -> bool:
    """Tell whether a boarding came first. One that is reported must be of an earlier minute."""
    boarding = visit.report_of("boarded")
    return visit.arrive_s <= at_s and not (boarding and boarding.at_s + ROUNDING_S >= at_s)


def _waiting_beside(state: State, report: Report, pick_ups: list[PickUp]) -> str:
    """Return the broken-down vehicle beside which people wait, or "" if they are at home."""
    boarded = [p.vehicle for p in pick_ups if p.visit.boarders and not _has_arrived(state, p)]
    if report.vehicle in boarded and report.vehicle in state.broken_down:
        return report.vehicle
    if _certain(pick_ups, "") < state.requests[report.request].everyone.total:
        return ""
    left = {p.stop.transfer_from for p in state.pick_ups(report.request)} | set(state.broken_down)
    return next((vehicle for vehicle in reversed(boarded) if vehicle in left), "")


def _arrivals(state: State, pick_up: PickUp) -> tuple[Report, ...]:
    """Return the reports of the end of a stop's trip."""
    visits = state.itineraries[pick_up.vehicle]
    return visits[trip_around(visits, pick_up.number)[-1]].reports


def _has_arrived(state: State, pick_up: PickUp) -> bool:
    """Tell whether those who boarded here are reported to have got off."""
    return bool(_arrivals(state, pick_up)) and not pick_up.stop.onward


def _not_counted_in(state: State, pick_up: PickUp) -> int:
    """Return how many of an assumed stop's people no facility has counted by name."""
    counts = [r.people or 0 for r in _arrivals(state, pick_up) if r.request == pick_up.stop.id]
    return max(0, pick_up.visit.boarders - sum(counts[-1:])) or pick_up.visit.boarders


def unreported_stop(state: State, report: Report) -> Stop:
    """Return a stop for those of a request who are still to be fetched, wherever they wait."""
    request, settings = state.requests[report.request], state.plan.settings
    stops = [p for p in state.pick_ups(request.id) if not p.is_certain and p.visit.boarders]
    if stops:
        own = [p for p in stops if p.vehicle == report.vehicle] or stops
        return min(own, key=lambda p: misfit_s(p.visit, report.at_s)).stop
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


def _reopen_named_stop(
    state: State, report: Report, sighting: Sighting, planned: PickUp | None
) -> None:
    """Empty the stop at which those who next arrive by name were only taken to have boarded."""
    visits, pick_ups = sighting.visits, state.pick_ups(report.request)
    others = [p for p in pick_ups if not planned or p.visit is not planned.visit]
    if planned and _certain(others, "") < state.requests[report.request].everyone.total:
        return
    ends = (n for n, v in enumerate(visits) if v.is_end and v.reports and v.arrive_s >= report.at_s)
    trip = trip_around(visits, end) if (end := next(ends, None)) else ()
    for own in others:
        is_named = own.is_certain and not own.visit.report_of("boarded")
        if is_named and own.vehicle == sighting.vehicle and own.number in trip:
            state.replace_visit(own.vehicle, own.number, own.visit.with_boarders(0))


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
    driver = (planned.vehicle if planned else report.vehicle) if report.kind == "no_answer" else ""
    _check_some_are_left(state, report, [p for p in own if driver in ("", p.vehicle)])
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
    # What was said at other visits may be about the same people.
    said = follow_ups(state.reports_of(report.request))
    gone += sum(said.get(earlier, 0) for earlier in visit.reports) if visit else 0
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
            for r in reversed(state.reports_of(report.request))
            if r.vehicle == certain[-1].vehicle and r.kind in ("boarded", "arrived")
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
    own = [p for p in state.pick_ups(report.request) if p.stop.transfer_from == stop.transfer_from]
    gone = _certain(own, stop.transfer_from)
    _make_room(state, report, gone)
    if gone < state.requests[report.request].everyone.total:
        return
    for other in (p for p in own if not p.is_certain):
        state.replace_visit(other.vehicle, other.number, other.visit.with_boarders(0))
    if report.request in state.cancelled:
        state.record(_wanted_again(report))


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
