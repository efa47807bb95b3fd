"""Estimates of where people would cost least. `timing` works out the exact cost afterwards."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.fitting import beds_for, groups_with_beds, groups_with_places
from abrp_geo.solve.annealing.records import Ints, PickupRecord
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
            if data.has_late_calls and not trip.waited_until_s <= pickup.ready_s <= trip.arrive_s:
                # The vehicle would wait for one call while someone who has called waits for it.
                continue
            if (
                fewest * pickup.demand > capacity - trip.demand
                or pickup.weight * trip.arrive_s > best
            ):
                continue
            beds = fewest * beds_for(data, trip.facility, pickup.size, pickup.companions)
            is_accepted = data.accepted[pickup_id, trip.facility - len(data.pickups)]
            if beds > state.free_beds[trip.facility] or not is_accepted:
                continue
            if has_layouts and groups_with_places(data, vehicle, pickup, trip) < fewest:
                continue
            if uniform(seed) < _SKIP_CHANCE:
                continue
            count = most
            if fewest < most:
                count = min(most, groups_with_places(data, vehicle, pickup, trip))
                count = min(count, groups_with_beds(data, state, trip.facility, pickup))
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
            if trip.wait_s:
                delay = max(0, delay - trip.wait_s)
            arrive, finish = trip.arrive_s + delay, state.totals[vehicle].finish_s
            unloading = count * pickup.size * data.unload_s
            cost += delay * trip.weight_onward + arrive * count * pickup.weight
            cost += unloading * (trip.weight_onward - trip.weight)
            if data.work_price:
                cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
            broken += max(0, delay - trip.slack_s) + max(0, arrive - pickup.due_s)
            if len(state.claims):
                broken += added_misuse_s(data, state, vehicle, pickup, trip, trip.leave_s)
            priced = cost + penalty * broken + data.late_price * late
            if data.has_hours:
                free_s = trip.arrive_s + trip.people * data.unload_s
                urgency = count * pickup.urgency
                priced += _overtime_cost(data, state, vehicle, urgency, free_s, delay + unloading)
            if priced < best * count:
                best = priced / count
                best_trip, best_stop, best_count = trip_id, stop, count
    return best, best_trip, best_stop, best_count


@inlined
def _overtime_cost(
    data: Instance, state: SearchState, vehicle: int, urgency: int, free_s: int, delay: int
) -> float:
    """Estimate the price of the overtime, if people join a trip that ended at `free_s`."""
    until_s, totals = data.vehicles[vehicle].until_s, state.totals[vehicle]
    overtime = urgency if free_s + delay > until_s else 0
    if free_s <= until_s and delay > totals.shift_spare_s:
        overtime += totals.shift_urgency
    return data.overtime_price * overtime


@inlined
def _late(data: Instance, pickup: PickupRecord, count: int, begin_s: int) -> int:
    """Return the urgency of the late, if `count` of a pickup's groups begin to board then."""
    if begin_s + count * pickup.load_s <= pickup.deadline_s:
        return 0
    return lateness(data.persons, pickup, count, begin_s)[0]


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
            late = _made_late(data, delay, spare, urgency)
            late += _late(data, pickup, count, there)
            cost = delay * per_second + penalty * held + data.late_price * late
            if cost < least:
                chosen = stop if existing_stop < 0 else existing_stop
                least, best = cost, (delay, held, late, chosen)
        if stop and 0 <= data.pickups[here].deadline_s - boarded < spare + leave - boarded:
            groups = state.loads[trip_id, stop - 1]
            _, own_spare, own_urgency = lateness(data.persons, data.pickups[here], groups, boarded)
            if own_spare < spare:
                spare, urgency = own_spare, own_urgency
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
        if count < fewest:
            continue
        times = data.times[data.vehicles[vehicle].profile]
        facility = _nearest_facility(data, state, vehicle, pickup_id, fewest)
        if facility < 0:
            continue
        if fewest < most:
            count = min(count, groups_with_beds(data, state, facility, pickup))
        unloading = count * pickup.size * data.unload_s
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
            arrive = max(arrive, data.opens_s[facility])
            cost = arrive * count * pickup.weight + data.stop_price
            broken, finish = max(0, arrive - pickup.due_s), state.totals[vehicle].finish_s
            late = float(_late(data, pickup, count, boarding))
            delay = arrive - finish
            if turn < trip_count:
                trip_id = state.series[vehicle, turn]
                trip, first = state.trips[trip_id], state.stops[trip_id, 0]
                reached = arrive + unloading + times[facility, first]
                call = data.pickups[first].ready_s
                delay = max(reached, call) - max(clock + times[here, first], call)
                cost += delay * trip.weight_onward
                broken += max(0, delay - trip.slack_s)
                broken += max(0, pickup.ready_s - max(there, trip.call_onward_s))
                if data.minds_deadlines:
                    late += _made_late(data, delay, trip.spare_s, trip.spare_urgency)
            if data.work_price:
                cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
            if len(state.claims):
                broken += added_misuse_s(
                    data, state, vehicle, pickup, empty, clock + boarding - there
                )
            priced = cost + penalty * broken + data.late_price * late
            if data.has_hours:
                if arrive + unloading > data.vehicles[vehicle].until_s:
                    priced += data.overtime_price * count * pickup.urgency
                if turn < trip_count:
                    free_s = following.arrive_s + following.people * data.unload_s
                    priced += _overtime_cost(data, state, vehicle, 0, free_s, delay)
            if priced < best * count:
                best = priced / count
                best_vehicle, best_turn, best_facility, best_count = vehicle, turn, facility, count
    return best, best_vehicle, best_turn, best_facility, best_count


@inlined
def _nearest_facility(
    data: Instance, state: SearchState, vehicle: int, pickup_id: int, groups: int
) -> int:
    """Return the nearest facility to which the vehicle can bring `groups` of a pickup, or −1.

    One that opens after the vehicle's last arrival counts as that much further.
    """
    times, pickup = data.times[data.vehicles[vehicle].profile], data.pickups[pickup_id]
    nearest, least = -1, NEVER
    for facility in range(len(data.pickups), len(state.free_beds)):
        seconds = times[pickup_id, facility]
        if data.has_hours:
            seconds = max(seconds, data.opens_s[facility] - state.totals[vehicle].finish_s)
        if seconds < least and data.allowed[vehicle, facility]:
            beds = groups * beds_for(data, facility, pickup.size, pickup.companions)
            is_accepted = data.accepted[pickup_id, facility - len(data.pickups)]
            if is_accepted and beds <= state.free_beds[facility]:
                nearest, least = facility, seconds
    return nearest
