"""Taking a revision back. Sheets may be out, so it is a new revision and not a step back."""

from dataclasses import replace
from typing import Any

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.plan import PlanData, VehicleState, counted_in
from abrp_geo.model.stored_messages import (
    instruction_of,
    warnings_of,
    with_changes,
    with_orders,
    with_warnings,
)
from abrp_geo.planning.replan.changes import moves_between, radio_call
from abrp_geo.planning.replan.instructions import TIMES_HOLD_S

# A driver who has been sent elsewhere cannot "carry on". Each pair has the same parameters.
_AFTER_A_CHANGE = {
    messages.carry_on.code: messages.go_to.code,
    messages.carry_on_and_unload.code: messages.go_to_and_unload.code,
}


def as_undoing(mistaken: PlanData, restored: PlanData) -> PlanData:
    """`restored` is the plan from before the mistake, re-planned now with no news."""
    wrong, right = mistaken.revision, restored.revision
    assert wrong
    assert right
    number, at_s = wrong.number + 1, right.at_s
    told = {state.id: state for state in wrong.vehicles}
    states = tuple(
        _state(state, told.get(state.id), mistaken, restored, number) for state in right.vehicles
    )
    requests, vehicles = {r.id for r in restored.requests}, {v.id for v in restored.vehicles}
    changes = [
        messages.undoing_heading(number, messages.moment(restored.settings.clock, at_s)),
        messages.change_undone(messages.moment(restored.settings.clock, wrong.at_s)),
    ]
    if ids := [request.id for request in mistaken.requests if request.id not in requests]:
        changes.append(messages.requests_taken_off(ids))
    if ids := [vehicle.id for vehicle in mistaken.vehicles if vehicle.id not in vehicles]:
        changes.append(messages.vehicles_taken_off(ids))
    changes += map(radio_call, states)
    moves = tuple(m for m in moves_between(mistaken.trips, restored.trips) if m.id in requests)
    revision = with_changes(replace(right, number=number, moves=moves, vehicles=states), changes)
    warnings = [*_doubts(mistaken, restored, at_s), *warnings_of(restored)]
    return with_warnings(replace(restored, revision=revision), warnings)


def _state(
    state: VehicleState,
    told: VehicleState | None,
    mistaken: PlanData,
    restored: PlanData,
    number: int,
) -> VehicleState:
    assert restored.revision
    (was, old_times), (now, times) = (
        _sheet(plan, state.id, restored.revision.at_s) for plan in (mistaken, restored)
    )
    slips = (abs(old - new) for old, new in zip(old_times, times, strict=False))
    if told and was == now and max(slips, default=0) < TIMES_HOLD_S:
        state = replace(state, sheet_revision=told.sheet_revision)
        return with_orders(state, instruction_of(state), messages.no_reprint())
    sentences = messages.disregard_last_change(), _after_a_change(instruction_of(state))
    note = messages.reprint_sheet() if now else messages.sheet_is_void()
    return with_orders(replace(state, sheet_revision=number), messages.sentences(sentences), note)


def _after_a_change(part: Any) -> Any:
    """Return an instruction, or one of its parameters, with `go_to` in place of `carry_on`."""
    if isinstance(part, Message):
        params = {name: _after_a_change(value) for name, value in part.params.items()}
        return Message(_AFTER_A_CHANGE.get(part.code, part.code), params)
    return tuple(map(_after_a_change, part)) if isinstance(part, tuple) else part


def _sheet(plan: PlanData, vehicle: str, at_s: int) -> tuple[list[object], list[int]]:
    """What it says of the trips that are left, and apart from that, their times."""
    requests = {request.id: request for request in plan.requests}
    trips = [trip for trip in plan.trips if trip.vehicle == vehicle and trip.arrive_s > at_s]
    printed: list[object] = [
        (
            trip.facility,
            [leg.path for leg in trip.legs],
            [(counted_in(stop), requests[stop.id]) for stop in trip.stops],
        )
        for trip in trips
    ]
    return printed, [trip.arrive_s for trip in trips]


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
