"""Taking a revision back. Sheets may be out, so it is a new revision and not a step back."""

from dataclasses import replace

from abrp_geo.clock import moment_text
from abrp_geo.messages.message import some_of
from abrp_geo.model.plan import PlanData, VehicleState
from abrp_geo.planning.replan.changes import moves_between
from abrp_geo.planning.replan.instructions import TIMES_HOLD_S

_DISREGARD = "Disregard the last change."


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
    lists = {
        "Calls that are taken off the plan": [
            request.id for request in mistaken.requests if request.id not in requests
        ],
        "Vehicles that are taken off the plan, and must be told": [
            vehicle.id for vehicle in mistaken.vehicles if vehicle.id not in vehicles
        ],
    }
    changes = (
        f"Revision {number}, at {moment_text(restored.settings.start, at_s)}.",
        f"Undone: the change of {moment_text(restored.settings.start, wrong.at_s)}.",
        *(f"{label}: {some_of(ids)}." for label, ids in lists.items() if ids),
        *(f"{state.id}: {state.instruction} {state.sheet_note}" for state in states),
    )
    moves = tuple(m for m in moves_between(mistaken.trips, restored.trips) if m.id in requests)
    return replace(
        restored,
        revision=replace(right, number=number, changes=changes, moves=moves, vehicles=states),
        warnings=(*_doubts(mistaken, restored, at_s), *restored.warnings),
    )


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
        return replace(state, sheet_note="No reprint.", sheet_revision=told.sheet_revision)
    return replace(
        state,
        instruction=f"{_DISREGARD} {state.instruction.replace('Carry on to', 'Go to', 1)}",
        sheet_note="Reprint the sheet." if now else "The sheet is void.",
        sheet_revision=number,
    )


def _sheet(plan: PlanData, vehicle: str, at_s: int) -> tuple[list[object], list[int]]:
    """What it says of the trips that are left, and apart from that, their times."""
    requests = {request.id: request for request in plan.requests}
    trips = [trip for trip in plan.trips if trip.vehicle == vehicle and trip.arrive_s > at_s]
    printed: list[object] = [
        (
            trip.facility,
            [leg.path for leg in trip.legs],
            [(stop.people, requests[stop.id]) for stop in trip.stops],
        )
        for trip in trips
    ]
    return printed, [trip.arrive_s for trip in trips]


def _doubts(mistaken: PlanData, restored: PlanData, at_s: int) -> list[str]:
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
    if not (ids := sorted({request_id for request_id, _ in by_mistaken ^ by_restored})):
        return []
    return [
        f"This takes it that no driver acted on the change. Ask whether these have been picked up: "
        f"{', '.join(ids)}. If a driver did act on it, keep the change and enter its opposite."
    ]
