"""Estimates of which trip people would join best. `timing` works out the exact cost afterwards."""

from abrp_geo.solve.annealing.compiling import inlined
from abrp_geo.solve.annealing.fitting import groups_with_beds, groups_with_places, may_house
from abrp_geo.solve.annealing.intake import expected_wait_s
from abrp_geo.solve.annealing.records import Ints
from abrp_geo.solve.annealing.satisfaction import added_loss
from abrp_geo.solve.annealing.scarcity import added_misuse_s
from abrp_geo.solve.annealing.state import Instance, SearchState, stop_of, uniform
from abrp_geo.solve.annealing.timing import finish_cost, lateness
from abrp_geo.solve.core.problem import NEVER

# Overlooking a trip now and then keeps the search from repeating itself.
_SKIP_CHANCE = 0.02
# The cost of an insertion that is not possible.
NO_FIT = 1e300


@inlined
def best_insertion(
    data: Instance,
    state: SearchState,
    pickup_id: int,
    fewest: int,
    most: int,
    penalty: float,
    seed: Ints,
) -> tuple[float, int, int, int]:
    """Find the existing trip on which `fewest` to `most` of a pickup's groups cost least each.

    Return (cost per group, trip, stop, groups). The trip is −1 if they fit on none.
    """
    pickup = data.pickups[pickup_id]
    best, best_trip, best_stop, best_count = NO_FIT, -1, 0, 0
    for vehicle in range(len(state.trip_counts)):
        if not data.allowed[vehicle, pickup_id]:
            continue
        capacity, has_layouts = data.vehicles[vehicle].capacity, data.vehicles[vehicle].has_layouts
        for turn in range(state.trip_counts[vehicle]):
            trip_id = int(state.series[vehicle, turn])
            trip = state.trips[trip_id]
            if fewest * pickup.demand > capacity - trip.demand:
                continue
            if data.has_late_calls and not trip.waited_until_s <= pickup.ready_s <= trip.arrive_s:
                # The vehicle would wait for one call while someone who has called waits for it.
                continue
            if pickup.weight * trip.arrive_s > best:
                continue
            if not may_house(data, state, trip.facility, pickup_id, fewest):
                continue
            if has_layouts and groups_with_places(data, vehicle, pickup, trip) < fewest:
                continue
            if uniform(seed) < _SKIP_CHANCE:
                continue
            count = most
            if fewest < most:
                count = min(most, groups_with_places(data, vehicle, pickup, trip))
                count = min(count, groups_with_beds(data, state, trip.facility, pickup))
            cost, stop = _cost_on_trip(data, state, pickup_id, count, trip_id, turn, penalty)
            if cost < best * count:
                best = cost / count
                best_trip, best_stop, best_count = trip_id, stop, count
    return best, best_trip, best_stop, best_count


@inlined
def _cost_on_trip(
    data: Instance,
    state: SearchState,
    pickup_id: int,
    count: int,
    trip_id: int,
    turn: int,
    penalty: float,
) -> tuple[float, int]:
    """Estimate the cost of adding so many groups to a trip. Return it, and their stop."""
    trip, pickup = state.trips[trip_id], data.pickups[pickup_id]
    stop = stop_of(state, trip_id, pickup_id) if pickup.groups > 1 else -1
    cost = data.stop_price if stop < 0 else 0
    delay, broken, late = count * pickup.load_s, 0, 0.0
    if data.has_late_calls or data.minds_deadlines:
        delay, broken, late, stop = _best_timely_stop(
            data, state, pickup_id, count, trip_id, turn, stop, penalty
        )
    elif stop < 0:
        detour, stop = _least_detour(data, state, pickup_id, trip_id)
        delay += detour
    broken += _red_excess_s(data, state, pickup_id, count, trip_id, delay)
    unloading, overtime = count * pickup.size * data.unload_s, 0.0
    if data.has_hours:
        if trip.wait_s:
            delay = max(0, delay - trip.wait_s)
        free_s, urgency = trip.arrive_s + trip.people * data.unload_s, count * pickup.urgency
        overtime = overtime_cost(data, state, trip.vehicle, urgency, free_s, delay + unloading)
    arrive = trip.arrive_s + delay
    in_s = arrive
    if data.has_intake:
        in_s += expected_wait_s(state.busy, data, state, trip.facility, arrive, count * pickup.size)
    cost += delay * trip.weight_onward + in_s * count * pickup.weight
    cost += unloading * (trip.weight_onward - trip.weight)
    if data.work_price:
        finish = state.totals[trip.vehicle].finish_s
        cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
    broken += max(0, delay - trip.slack_s) + max(0, arrive - pickup.due_s)
    if len(state.claims):
        broken += added_misuse_s(data, state, trip.vehicle, pickup, trip, trip.leave_s)
    price = penalty * broken + data.late_price * late + overtime
    if data.loss_price:
        price += data.loss_price * added_loss(
            data.losses, data, state, pickup_id, count, in_s, trip.vehicle, turn, delay
        )
    return cost + price, stop


@inlined
def overtime_cost(
    data: Instance, state: SearchState, vehicle: int, urgency: int, free_s: int, delay: int
) -> float:
    """Estimate the price of the overtime, if people join a trip that ended at `free_s`."""
    until_s, totals = data.vehicles[vehicle].until_s, state.totals[vehicle]
    overtime = urgency if free_s + delay > until_s else 0
    if free_s <= until_s and delay > totals.shift_spare_s:
        overtime += totals.shift_urgency
    return data.overtime_price * overtime


@inlined
def _red_excess_s(
    data: Instance, state: SearchState, pickup_id: int, count: int, trip_id: int, delay: int
) -> int:
    """Estimate how much further the insertion takes the trip beyond the limit on red detours."""
    trip, pickup = state.trips[trip_id], data.pickups[pickup_id]
    if trip.first_red >= 0 and not pickup.is_red:
        return int(max(0, delay + min(0, trip.red_detour_s - data.red_detour_s)))
    if trip.first_red < 0 and pickup.is_red:
        times = data.times[data.vehicles[trip.vehicle].profile]
        direct = times[trip.origin, pickup_id] + times[pickup_id, trip.facility]
        direct += count * pickup.load_s
        whole = trip.arrive_s - trip.wait_s + delay - max(trip.depart_s, trip.waited_until_s)
        return int(max(0, whole - direct - data.red_detour_s))
    return 0


@inlined
def _least_detour(
    data: Instance, state: SearchState, pickup_id: int, trip_id: int
) -> tuple[int, int]:
    """Return the least extra driving that adds the pickup to the trip, and the stop it gets."""
    trip = state.trips[trip_id]
    times = data.times[data.vehicles[trip.vehicle].profile]
    here, least, best = trip.origin, 1 << 60, 0
    for stop in range(trip.stop_count + 1):
        ahead = state.stops[trip_id, stop] if stop < trip.stop_count else trip.facility
        detour = times[here, pickup_id] + times[pickup_id, ahead] - times[here, ahead]
        if detour < least:
            least, best = detour, stop
        here = ahead
    return least, best


@inlined
def _best_timely_stop(
    data: Instance,
    state: SearchState,
    pickup_id: int,
    count: int,
    trip_id: int,
    turn: int,
    existing_stop: int,
    penalty: float,
) -> tuple[int, int, float, int]:
    """Choose the pickup's stop on a trip, where call times or deadlines matter.

    Return (the trip's delay, the wait that holds others up, the urgency made late, the stop).
    `existing_stop` is the stop that the pickup has on this trip already, or −1.
    """
    trip, pickup = state.trips[trip_id], data.pickups[pickup_id]
    vehicle = trip.vehicle
    times = data.times[data.vehicles[vehicle].profile]
    spare, urgency = NEVER, 0
    if data.minds_deadlines and turn + 1 < state.trip_counts[vehicle]:
        following = state.trips[state.series[vehicle, turn + 1]]
        spare, urgency = following.spare_s, following.spare_urgency
    per_second = trip.weight_onward + count * pickup.weight + data.work_price
    least, best = NO_FIT, (0, 0, 0.0, 0)
    # Backwards, so that `spare` covers all the stops that would be delayed.
    ahead, clock = trip.facility, trip.arrive_s - trip.wait_s
    for stop in range(trip.stop_count, -1, -1):
        if stop:
            here = state.stops[trip_id, stop - 1]
            leave = clock - times[here, ahead]
            boarded = leave - state.loads[trip_id, stop - 1] * data.pickups[here].load_s
        else:
            here, leave, boarded = trip.origin, trip.depart_s, 0
        if existing_stop < 0 or here == pickup_id:
            there = boarded if here == pickup_id else leave + times[here, pickup_id]
            held = max(0, pickup.ready_s - max(there, trip.call_onward_s))
            there, delay = max(there, pickup.ready_s), count * pickup.load_s
            if here != pickup_id:
                delay += there + times[pickup_id, ahead] - clock
            late = made_late(data, delay, spare, urgency)
            late += lateness(data.persons, pickup, count, there)[0]
            cost = delay * per_second + penalty * held + data.late_price * late
            if cost < least:
                chosen = stop if existing_stop < 0 else existing_stop
                least, best = cost, (delay, held, late, chosen)
        if stop and data.minds_deadlines and data.pickups[here].deadline_s - leave < spare:
            groups = state.loads[trip_id, stop - 1]
            _, own_spare, own_urgency = lateness(data.persons, data.pickups[here], groups, boarded)
            if own_spare < spare:
                spare, urgency = own_spare, own_urgency
        ahead, clock = here, boarded
    return best


@inlined
def made_late(data: Instance, delay: int, spare: int, urgency: int) -> float:
    """Estimate the urgency that a delay makes late.

    It counts the tightest stop, and more such stops the further the delay goes beyond `spare`.
    """
    return urgency * (1 + (delay - spare) / (8 * data.hop_s)) if delay > spare else 0.0
