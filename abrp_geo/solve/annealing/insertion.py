"""Estimates of where people would cost least. `timing` works out the exact cost afterwards."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import Ints
from abrp_geo.solve.annealing.state import Instance, SearchState, stop_of, uniform
from abrp_geo.solve.annealing.timing import finish_cost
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
    """Find the existing trip on which `fewest` to `most` of a pickup's people cost least each.

    Return (cost per person, trip, stop, people). The trip is −1 if they fit on none.
    """
    pickup = data.pickups[pickup_id]
    best, best_trip, best_stop, best_count = NO_FIT, -1, 0, 0
    for vehicle in range(len(state.trip_counts)):
        if not data.allowed[vehicle, pickup_id]:
            continue
        capacity = data.vehicles[vehicle].capacity
        for turn in range(state.trip_counts[vehicle]):
            trip_id = int(state.series[vehicle, turn])
            trip = state.trips[trip_id]
            if data.has_late_calls and not trip.waited_until_s <= pickup.ready_s <= trip.arrive_s:
                # The vehicle would wait for one call while someone who has called waits for it.
                continue
            free_capacity, free_beds = capacity - trip.demand, state.free_beds[trip.facility]
            if fewest * pickup.demand > free_capacity or free_beds < fewest:
                continue
            if pickup.weight * trip.arrive_s > best or pickup.needs & data.refuses[trip.facility]:
                continue
            if uniform(seed) < _SKIP_CHANCE:
                continue
            count = most
            if fewest < most:
                count = min(most, free_capacity // pickup.demand, free_beds)
            stop = stop_of(state, trip_id, pickup_id) if pickup.least < pickup.people else -1
            cost = data.stop_price if stop < 0 else 0
            delay, broken, late = count * pickup.load_s, 0, 0.0
            if data.has_late_calls or data.minds_deadlines:
                delay, broken, late, stop = _best_timely_stop(
                    data, state, pickup_id, count, trip_id, turn, stop, penalty
                )
            elif stop < 0:
                detour, stop = _least_detour(data, state, pickup_id, trip_id)
                delay += detour
            arrive, finish = trip.arrive_s + delay, state.totals[vehicle].finish_s
            cost += delay * trip.weight_onward + arrive * count * pickup.weight
            cost += count * data.unload_s * (trip.weight_onward - trip.weight)
            if data.work_price:
                cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
            broken += max(0, delay - trip.slack_s) + max(0, arrive - pickup.due_s)
            broken += _red_excess_s(data, state, pickup_id, count, trip_id, delay)
            if cost + penalty * broken + data.late_price * late < best * count:
                best = (cost + penalty * broken + data.late_price * late) / count
                best_trip, best_stop, best_count = trip_id, stop, count
    return best, best_trip, best_stop, best_count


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
        whole = trip.arrive_s + delay - max(trip.depart_s, trip.waited_until_s)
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


@compiled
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
    # Read once here: within the loop, this slows a search with deadlines by about 4%.
    urgency_if_late, deadline = count * pickup.urgency, pickup.deadline_s
    least, best = NO_FIT, (0, 0, 0.0, 0)
    # Backwards, so that `spare` covers all the stops that would be delayed.
    ahead, clock = trip.facility, trip.arrive_s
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
            late = _made_late(data, delay, spare, urgency)
            late += urgency_if_late if there > deadline else 0
            cost = delay * per_second + penalty * held + data.late_price * late
            if cost < least:
                chosen = stop if existing_stop < 0 else existing_stop
                least, best = cost, (delay, held, late, chosen)
        if stop and 0 <= data.pickups[here].deadline_s - boarded < spare:
            spare = data.pickups[here].deadline_s - boarded
            urgency = state.loads[trip_id, stop - 1] * data.pickups[here].urgency
        ahead, clock = here, boarded
    return best


@inlined
def _made_late(data: Instance, delay: int, spare: int, urgency: int) -> float:
    """Estimate the urgency that a delay makes late.

    It counts the tightest stop, and more such stops the further the delay goes beyond `spare`.
    """
    return urgency * (1 + (delay - spare) / (8 * data.hop_s)) if delay > spare else 0.0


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
    """Find the new trip on which `fewest` to `most` of a pickup's people cost least each.

    Return (cost per person, vehicle, turn, facility, people). The cost is NO_FIT if there is none.
    The trip comes last in its vehicle's series, unless `anywhere` is set.
    """
    pickup = data.pickups[pickup_id]
    best, best_vehicle, best_turn, best_facility, best_count = NO_FIT, 0, 0, 0, 0
    for vehicle in range(len(state.trip_counts)):
        capacity = data.vehicles[vehicle].capacity
        if not data.allowed[vehicle, pickup_id] or fewest * pickup.demand > capacity:
            continue
        times = data.times[data.vehicles[vehicle].profile]
        facility = _nearest_facility(data, state, vehicle, pickup_id, fewest)
        if facility < 0:
            continue
        count = most
        if fewest < most:
            count = min(most, capacity // pickup.demand, state.free_beds[facility])
        trip_count = state.trip_counts[vehicle]
        for turn in range(0 if anywhere else trip_count, trip_count + 1):
            here, clock = data.vehicles[vehicle].start, data.vehicles[vehicle].ready_s
            if turn:
                before = state.trips[state.series[vehicle, turn - 1]]
                here, clock = before.facility, before.arrive_s + before.people * data.unload_s
                if before.waited_until_s > pickup.ready_s or clock * pickup.weight > best:
                    break
            if turn < trip_count:
                following = state.trips[state.series[vehicle, turn]]
                if following.arrive_s < pickup.ready_s:
                    continue
            there = clock + times[here, pickup_id]
            boarding = max(there, pickup.ready_s)
            arrive = boarding + count * pickup.load_s + times[pickup_id, facility]
            cost = arrive * count * pickup.weight + data.stop_price
            broken, finish = max(0, arrive - pickup.due_s), state.totals[vehicle].finish_s
            late = float(count * pickup.urgency) if boarding > pickup.deadline_s else 0.0
            delay = arrive - finish
            if turn < trip_count:
                trip_id = state.series[vehicle, turn]
                trip, first = state.trips[trip_id], state.stops[trip_id, 0]
                reached = arrive + count * data.unload_s + times[facility, first]
                call = data.pickups[first].ready_s
                delay = max(reached, call) - max(clock + times[here, first], call)
                cost += delay * trip.weight_onward
                broken += max(0, delay - trip.slack_s)
                broken += max(0, pickup.ready_s - max(there, trip.call_onward_s))
                if data.minds_deadlines:
                    late += _made_late(data, delay, trip.spare_s, trip.spare_urgency)
            if data.work_price:
                cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
            if cost + penalty * broken + data.late_price * late < best * count:
                best = (cost + penalty * broken + data.late_price * late) / count
                best_vehicle, best_turn, best_facility, best_count = vehicle, turn, facility, count
    return best, best_vehicle, best_turn, best_facility, best_count


@inlined
def _nearest_facility(
    data: Instance, state: SearchState, vehicle: int, pickup_id: int, people: int
) -> int:
    """Return the nearest facility to which the vehicle can bring `people` of a pickup, or −1."""
    times, needs = data.times[data.vehicles[vehicle].profile], data.pickups[pickup_id].needs
    nearest = -1
    for facility in range(len(data.pickups), len(state.free_beds)):
        usable = data.allowed[vehicle, facility] and not needs & data.refuses[facility]
        is_nearer = nearest < 0 or times[pickup_id, facility] < times[pickup_id, nearest]
        if usable and is_nearer and state.free_beds[facility] >= people:
            nearest = facility
    return nearest
