"""Add events to what is known."""

from collections.abc import Iterable

from msgspec import structs

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.incident.arrivals import add_arrival, refit_arrivals
from abrp_geo.incident.follow_ups import follow_ups
from abrp_geo.incident.itinerary import trip_around
from abrp_geo.incident.pick_ups import add_pick_up, add_waiting, repeated_report
from abrp_geo.incident.retiming import hurried
from abrp_geo.incident.sightings import Draw, Sighting, cited, straight_line
from abrp_geo.incident.state import State, subject_of
from abrp_geo.incident.trip_ends import join_trips
from abrp_geo.model.events import Delay, Event, Report, Retraction, StatusChange, Update


def fold(state: State, events: Iterable[Event], now_s: int, draw: Draw = straight_line) -> State:
    """Return the state after these events, which are known at second `now_s`.

    Each gets its id, and a report that only repeats another is left out. `draw` gives the roads
    of any drive that the plan did not have. An event that cannot be true raises `InputError`.
    """
    state = state.copy()
    for event in events:
        if isinstance(event, Report):
            _add_report(state, _checked(state, event, now_s), now_s, draw)
        elif isinstance(event, Retraction):
            _retract(state, event)
        else:
            state.record(event)
            if isinstance(event, Delay) and event.seconds < 0:
                _run_ahead(state, event)
            elif isinstance(event, StatusChange) and event.undoes_pick_ups:
                _undo_pick_ups(state, event.name)
    return state


def _checked(state: State, report: Report, now_s: int) -> Report:
    """Refuse a report from outside the incident, and give a facility's id for its name."""
    clock = state.plan.settings.clock
    if not 0 <= report.at_s <= now_s:
        times = (messages.moment(clock, second) for second in (report.at_s, 0, now_s))
        raise InputError(messages.reported_time_is_outside(*times))
    if not report.request and report.kind != "arrived":
        raise InputError(messages.report_needs_request(report.kind))
    named = (f.id for f in state.facilities.values() if f.name and f.name == report.facility)
    if report.facility not in state.facilities:
        report = structs.replace(report, facility=next(named, report.facility))
    for subject, name, known in (
        ("request", report.request, state.requests),
        ("vehicle", report.vehicle, state.vehicles),
        ("facility", report.facility, state.facilities),
    ):
        if name and name not in known:
            raise InputError(messages.reported_id_is_unknown(subject, name, known))
    return report


def _add_report(state: State, report: Report, now_s: int, draw: Draw) -> None:
    # A log of reports may be given again and again as it grows.
    known = [old for old in state.ever_reported.get(report.request, ()) if _is_same(report, old)]
    if known and (report.is_timed or not _may_be_anew(state, report)):
        if all(earlier.id in state.retracted for earlier in known):
            warn(messages.report_stays_retracted(cited(state, known[-1])))
        return
    if report.kind == "waiting":
        add_waiting(state, report, now_s, draw)
    elif report.kind == "arrived":
        add_arrival(state, report, now_s, draw)
    else:
        if earlier := repeated_report(state, report):
            if report.people in (None, earlier.people):
                return
            _retract(state, Retraction(at_s=now_s, event=earlier.id))
            report = structs.replace(report, vehicle=earlier.vehicle)
        refit_arrivals(state, add_pick_up(state, report, now_s, draw), now_s, draw)
    last = state.reports[-1]
    for vehicle in state.vehicles_of(report.request) if report.request else [last.vehicle]:
        join_trips(Sighting(state, vehicle, report.at_s, now_s, draw))


def _may_be_anew(state: State, report: Report) -> bool:
    """Tell whether a repeated row with no time is taken as news. It never confirms anyone."""
    if report.kind in ("boarded", "arrived"):
        return False
    if report.kind == "waiting" and any(follow_ups(state.reports_of(report.request)).values()):
        return True
    assumed = (p.visit for p in state.pick_ups(report.request) if not p.is_certain)
    return any(visit.boarders and visit.arrive_s <= report.at_s for visit in assumed)


def _is_same(new: Report, old: Report) -> bool:
    """Tell whether every cell of a new report is as an old one has it."""
    is_same = new.at_s == old.at_s if new.is_timed else not old.is_timed
    # With no time, only the desk can say which of several visits it means.
    is_same = is_same and new.visit_s in (None, old.visit_s)
    is_same = is_same and new.kind == old.kind and new.people in (None, old.people)
    is_same = is_same and (new.kind != "arrived" or new.facility in ("", old.facility))
    return is_same and new.vehicle in ("", old.vehicle)


def _retract(state: State, retraction: Retraction) -> None:
    """Take an event back. That never puts anyone on a vehicle, and moves no time."""
    event = next((event for event in state.events if event.id == retraction.event), None)
    if event is None or not is_retractable(event):
        ids = [e.id for e in reversed(state.events) if is_retractable(e)]
        if not ids:
            raise InputError(messages.no_event_to_retract())
        raise InputError(messages.event_cannot_be_retracted(retraction.event, ids))
    if event.id in state.retracted:
        return
    state.record(retraction)
    if isinstance(event, Update) and event.was is None and (subject := subject_of(event)):
        assert event.new
        state.record(
            StatusChange(at_s=retraction.at_s, subject=subject, name=event.new.id, status="out")
        )
    if isinstance(event, Report):
        for number, visit in enumerate(state.itineraries.get(event.vehicle, ())):
            if event in visit.reports:
                others = tuple(report for report in visit.reports if report != event)
                state.replace_visit(event.vehicle, number, visit._replace(reports=others))
                if event.kind in ("boarded", "arrived") and event.planned_s is None:
                    _empty_unplanned_stop(state, event, number)


def _empty_unplanned_stop(state: State, report: Report, index: int) -> None:
    """Take off their vehicle those whom only this report, of the visit at `index`, had put on."""
    trip = trip_around(state.itineraries[report.vehicle], index)
    for own in state.pick_ups(report.request):
        is_this = own.number == index if report.kind == "boarded" else own.number in trip
        if is_this and own.vehicle == report.vehicle and not own.visit.report_of("boarded"):
            state.replace_visit(own.vehicle, own.number, own.visit.with_boarders(0))


def is_retractable(event: Event) -> bool:
    """Tell whether an event is news, and not a consequence or a record of what was said."""
    return isinstance(event, Report | Update | StatusChange) and not event.because


def _undo_pick_ups(state: State, request: str) -> None:
    for pick_up in state.pick_ups(request):
        if not pick_up.is_certain:
            state.replace_visit(pick_up.vehicle, pick_up.number, pick_up.visit.with_boarders(0))


def _run_ahead(state: State, delay: Delay) -> None:
    """Date now what a vehicle has made ahead of its time, but nothing that could not yet begin."""
    visits, at_s = state.itineraries.get(delay.vehicle, ()), delay.at_s
    own_s = at_s - delay.seconds
    for visit in visits:
        if state.earliest_s(visit) > at_s:
            own_s = max(at_s, min(own_s, visit.arrive_s - 1))
    state.itineraries[delay.vehicle] = hurried(visits, at_s, own_s)
