"""The misuse of scarce vehicles: the search's own copy of the rule in `core/claims.py`."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import ClaimRecord, PickupRecord, RecordArray, TripRecord
from abrp_geo.solve.annealing.state import Instance, SearchState
from abrp_geo.solve.core.problem import NEVER


@inlined
def yielded(data: Instance, vehicle: int, by_all: int, by_any: int) -> int:
    """Return the claims to which a trip must give way, from those that its pickups yield to."""
    return by_any & (by_all | data.exclusive_claims) & data.vehicles[vehicle].serves


@compiled
def misuse_s(data: Instance, state: SearchState) -> int:
    """Return the misuse over the whole fleet, and bring `state.claims` up to date."""
    for number in range(len(state.claims)):
        state.claims[number].last_leave_s, state.claims[number].first_yield_s = 0, NEVER
    for vehicle in range(len(state.trip_counts)):
        for turn in range(state.trip_counts[vehicle]):
            trip = state.trips[state.series[vehicle, turn]]
            yields = yielded(data, vehicle, trip.all_yield, trip.any_yield)
            for number in range(len(state.claims)):
                claim = state.claims[number]
                if trip.makes >> number & 1:
                    claim.last_leave_s = max(claim.last_leave_s, trip.leave_s)
                if yields >> number & 1 and claim.first_call_s <= trip.leave_s:
                    claim.first_yield_s = min(claim.first_yield_s, trip.leave_s)
    total = 0
    for vehicle in range(len(state.trip_counts)):
        for turn in range(state.trip_counts[vehicle]):
            trip = state.trips[state.series[vehicle, turn]]
            yields = yielded(data, vehicle, trip.all_yield, trip.any_yield)
            if _too_soon_s(state.claims, yields, trip.leave_s):
                total += _last_claimant_s(data, state, vehicle, yields, trip.leave_s) - trip.leave_s
    return total


@inlined
def _last_claimant_s(
    data: Instance, state: SearchState, vehicle: int, yields: int, leave_s: int
) -> int:
    """Return when the last trip leaves to which one that leaves at `leave_s` must give way."""
    last_s = leave_s
    for other in range(len(state.trip_counts)):
        for turn in range(state.trip_counts[other] - 1, -1, -1):
            trip_id = state.series[other, turn]
            trip = state.trips[trip_id]
            if trip.leave_s <= last_s:
                break
            for stop in range(trip.stop_count if trip.makes & yields else 0):
                pickup_id = state.stops[trip_id, stop]
                pickup = data.pickups[pickup_id]
                is_waiting = pickup.makes & yields != 0 and pickup.ready_s <= leave_s
                if is_waiting and data.allowed[vehicle, pickup_id]:
                    last_s = trip.leave_s
    return last_s


@compiled
def _too_soon_s(claims: RecordArray[ClaimRecord], yields: int, leave_s: int) -> int:
    """Return at most how long before a claimant's trip one that yields to these claims leaves."""
    seconds = 0
    for number in range(len(claims) if yields else 0):
        if yields >> number & 1 and claims[number].first_call_s <= leave_s:
            seconds = max(seconds, claims[number].last_leave_s - leave_s)
    return seconds


@inlined
def added_misuse_s(
    data: Instance,
    state: SearchState,
    vehicle: int,
    pickup: PickupRecord,
    trip: TripRecord,
    leave_s: int,
) -> int:
    """Estimate the change in misuse, if a pickup joins a trip that leaves at `leave_s`."""
    before = yielded(data, vehicle, trip.all_yield, trip.any_yield)
    after = yielded(data, vehicle, trip.all_yield & pickup.yields, trip.any_yield | pickup.yields)
    seconds = 0
    if after != before:
        seconds = _too_soon_s(state.claims, after, leave_s)
        seconds -= _too_soon_s(state.claims, before, leave_s)
    for number in range(len(state.claims) if pickup.makes else 0):
        claim = state.claims[number]
        if pickup.makes >> number & 1 and pickup.ready_s <= claim.first_yield_s:
            seconds += max(0, leave_s - max(claim.first_yield_s, claim.last_leave_s))
    return seconds


@inlined
def holds_up_a_claim(state: SearchState, vehicle: int, turn: int, pickup: PickupRecord) -> bool:
    """Return whether a pickup must give way to anyone on the vehicle's trips from this turn on."""
    makes = 0
    for later in range(turn, state.trip_counts[vehicle]):
        makes |= state.trips[state.series[vehicle, later]].makes
    return makes & pickup.yields != 0
