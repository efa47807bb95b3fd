"""Taking a revision back. Sheets may be out, so it is a new revision and not a step back."""

from collections.abc import Sequence
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.incident.projection import assume, fetched, whereabouts
from abrp_geo.incident.state import state_of
from abrp_geo.messages import Message
from abrp_geo.model.events import Event, Report, ToldCallers, ToldDriver
from abrp_geo.model.plan import PlanData
from abrp_geo.model.stored_messages import (
    warnings_of,
    with_changes,
    with_warnings,
)
from abrp_geo.planning.replan.changes import moves_between
from abrp_geo.planning.replan.telling import with_everyone_told


def with_all_that_was_told(earlier: PlanData, mistaken: PlanData) -> PlanData:
    """Return the earlier plan with the later one's record of orders and calls, and so their ids."""
    told = ToldCallers | ToldDriver
    events: list[Event] = [
        event for event in state_of(earlier).events if not isinstance(event, told)
    ]
    events += (event for event in mistaken.events if isinstance(event, told))
    return replace(earlier, events=tuple(sorted(events, key=lambda event: int(event.id[1:]))))


def passed_by(mistaken: PlanData, earlier: PlanData, at_s: int) -> tuple[str, ...]:
    """Return the requests that only the earlier plan has fetched since the mistake."""
    state = state_of(earlier)
    known = {event.id for event in state.events}
    news = (e for e in mistaken.events if e.id not in known and not e.because)
    mistakes = (e.at_s for e in news if not isinstance(e, Report | ToldCallers | ToldDriver))
    before, now = (
        fetched(assume(state, second))
        for second in (min(mistakes, default=state.revision.at_s) - 1, at_s)
    )
    missed = (now - before) & (now - fetched(assume(state_of(mistaken), at_s)))
    return tuple(name for name in missed if name not in state.cancelled)


def as_undoing(mistaken: PlanData, restored: PlanData, passed: Sequence[str]) -> PlanData:
    """Return the revision that follows `mistaken`.

    `restored` is the plan from before the mistake, re-planned now. `passed` is from `passed_by`.
    """
    wrong, right = mistaken.revision, restored.revision
    assert wrong
    assert right
    number, at_s = wrong.number + 1, right.at_s
    requests, vehicles = {r.id for r in restored.requests}, {v.id for v in restored.vehicles}
    changes = [
        messages.undoing_heading(number, messages.moment(restored.settings.clock, at_s)),
        messages.change_undone(messages.moment(restored.settings.clock, wrong.at_s)),
    ]
    if ids := [request.id for request in mistaken.requests if request.id not in requests]:
        changes.append(messages.requests_taken_off(ids))
    if ids := [vehicle.id for vehicle in mistaken.vehicles if vehicle.id not in vehicles]:
        changes.append(messages.vehicles_taken_off(ids))
    gone = fetched(whereabouts(restored)) if passed else ()
    if waiting := [name for name in passed if name not in gone]:
        changes.append(messages.waiting_after_undoing(waiting))
    moves = tuple(m for m in moves_between(mistaken.trips, restored.trips) if m.id in requests)
    revision = with_changes(replace(right, number=number, moves=moves), changes)
    warnings = [*_doubts(mistaken, restored, at_s), *warnings_of(restored)]
    undoing = with_everyone_told(mistaken, replace(restored, revision=revision), is_undoing=True)
    return with_warnings(undoing, warnings)


def _doubts(mistaken: PlanData, restored: PlanData, at_s: int) -> list[Message]:
    """The two plans disagree on the past, and only the drivers know which one they followed."""
    by_mistaken, by_restored = (
        {
            (stop.id, trip.vehicle)
            for trip in plan.trips
            for stop in trip.stops
            if stop.arrive_s < at_s
        }
        for plan in (mistaken, restored)
    )
    ids = sorted({request_id for request_id, _ in by_mistaken ^ by_restored})
    return [messages.undone_pick_ups_in_doubt(ids)] if ids else []
