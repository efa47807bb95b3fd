"""Estimates of where a new trip would cost least. `timing` works out the exact cost afterwards."""

from abrp_geo.solve.annealing.compiling import inlined
from abrp_geo.solve.annealing.fitting import groups_with_beds, groups_with_places, may_house
from abrp_geo.solve.annealing.insertion import NO_FIT, made_late, overtime_cost
from abrp_geo.solve.annealing.intake import expected_wait_s
from abrp_geo.solve.annealing.satisfaction import added_loss
from abrp_geo.solve.annealing.scarcity import added_misuse_s, holds_up_a_claim
from abrp_geo.solve.annealing.state import Instance, SearchState
from abrp_geo.solve.annealing.timing import finish_cost, lateness
from abrp_geo.solve.core.problem import NEVER


@inlined
def best_new_trip(
    data: Instance,
    state: SearchState,
    pickup_id: int,
    fewest: int,
    most: int,
    penalty: float,
    anywhere: bool,
) -> tuple[float, int, int, int, int]:
    """Find the new trip on which `fewest` to `most` of a pickup's groups cost least each.

    Return (cost per group, vehicle, turn, facility, groups). The cost is NO_FIT if there is none.
    The trip comes last in its vehicle's series, unless `anywhere` is set.
    """
    pickup, empty = data.pickups[pickup_id], state.trips[len(state.trips) - 1]
    best, best_vehicle, best_turn, best_facility, best_count = NO_FIT, 0, 0, 0, 0
    for vehicle in range(len(state.trip_counts)):
        # A vehicle that is allowed has the places for one group.
        if not data.allowed[vehicle, pickup_id]:
            continue
        count = min(most, groups_with_places(data, vehicle, pickup, empty)) if most > 1 else 1
        facility = (
            _nearest_facility(data, state, vehicle, pickup_id, fewest) if count >= fewest else -1
        )
        if facility < 0:
            continue
        if fewest < most:
            count = min(count, groups_with_beds(data, state, facility, pickup))
        trip_count = state.trip_counts[vehicle]
        for turn in range(0 if anywhere else trip_count, trip_count + 1):
            here, clock = data.vehicles[vehicle].start, data.vehicles[vehicle].ready_s
            if turn:
                before = state.trips[state.series[vehicle, turn - 1]]
                here, clock = before.facility, before.arrive_s + before.people * data.unload_s
                if before.waited_until_s > pickup.ready_s or clock * pickup.weight > best:
                    break
            if (
                turn < trip_count
                and state.trips[state.series[vehicle, turn]].arrive_s < pickup.ready_s
            ):
                continue
            cost = _cost_of_trip(
                data, state, pickup_id, count, facility, vehicle, turn, here, clock, penalty
            )
            if cost < best * count:
                best = cost / count
                best_vehicle, best_turn, best_facility, best_count = vehicle, turn, facility, count
    return best, best_vehicle, best_turn, best_facility, best_count


@inlined
def _cost_of_trip(
    data: Instance,
    state: SearchState,
    pickup_id: int,
    count: int,
    facility: int,
    vehicle: int,
    turn: int,
    here: int,
    clock: int,
    penalty: float,
) -> float:
    """Estimate the cost of a new trip in this turn, for which the vehicle is `here` at `clock`."""
    pickup, times = data.pickups[pickup_id], data.times[data.vehicles[vehicle].profile]
    there = clock + times[here, pickup_id]
    boarding = max(there, pickup.ready_s)
    arrive = boarding + count * pickup.load_s + times[pickup_id, facility]
    if data.has_hours:
        arrive = max(arrive, data.facilities[facility].opens_s)
    free_s = arrive + count * pickup.size * data.unload_s
    in_s = arrive
    if data.has_intake:
        in_s += expected_wait_s(state.busy, data, state, facility, arrive, count * pickup.size)
    cost = in_s * count * pickup.weight + data.stop_price
    broken, finish = max(0, arrive - pickup.due_s), state.totals[vehicle].finish_s
    late = float(lateness(data.persons, pickup, count, boarding)[0])
    delay, overtime = arrive - finish, 0.0
    if turn < state.trip_counts[vehicle]:
        trip_id = state.series[vehicle, turn]
        trip, first = state.trips[trip_id], state.stops[trip_id, 0]
        call = data.pickups[first].ready_s
        delay = max(free_s + times[facility, first], call) - max(clock + times[here, first], call)
        cost += delay * trip.weight_onward
        broken += max(0, delay - trip.slack_s)
        broken += max(0, pickup.ready_s - max(there, trip.call_onward_s))
        if data.minds_deadlines:
            late += made_late(data, delay, trip.spare_s, trip.spare_urgency)
        if data.has_hours:
            next_free_s = trip.arrive_s + trip.people * data.unload_s
            overtime = overtime_cost(data, state, vehicle, 0, next_free_s, delay)
    if data.work_price:
        cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
    if data.has_hours and free_s > data.vehicles[vehicle].until_s:
        overtime += data.overtime_price * count * pickup.urgency
    if len(state.claims):
        empty, leave_s = state.trips[len(state.trips) - 1], clock + boarding - there
        broken += added_misuse_s(data, state, vehicle, pickup, empty, leave_s)
        broken += delay if holds_up_a_claim(state, vehicle, turn, pickup) else 0
    price = penalty * broken + data.late_price * late + overtime
    if data.loss_price:
        price += data.loss_price * added_loss(
            data.losses, data, state, pickup_id, count, in_s, vehicle, turn, delay
        )
    return float(cost + price)


@inlined
def _nearest_facility(
    data: Instance, state: SearchState, vehicle: int, pickup_id: int, groups: int
) -> int:
    """Return the nearest facility to which the vehicle can bring `groups` of a pickup, or −1.

    One that opens after the vehicle's last arrival, or has a queue, counts as that much further.
    """
    times = data.times[data.vehicles[vehicle].profile]
    nearest, least = -1, NEVER
    for facility in range(len(data.pickups), len(state.free_beds)):
        seconds = times[pickup_id, facility]
        if data.has_hours:
            seconds = max(
                seconds, data.facilities[facility].opens_s - state.totals[vehicle].finish_s
            )
        if data.has_intake:
            arrive = state.totals[vehicle].finish_s + seconds
            seconds += expected_wait_s(state.busy, data, state, facility, arrive, 1)
        is_nearer = seconds < least and data.allowed[vehicle, facility]
        if is_nearer and may_house(data, state, facility, pickup_id, groups):
            nearest, least = facility, seconds
    return nearest
