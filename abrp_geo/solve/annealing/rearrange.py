"""Moves of whole trips: their order, their vehicle, their facility and their direction."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.fitting import accepts, beds_for, holds
from abrp_geo.solve.annealing.records import Ints
from abrp_geo.solve.annealing.scarcity import yielded
from abrp_geo.solve.annealing.state import (
    Instance,
    SearchState,
    add_to_series,
    random_below,
    remove_from_series,
    some_trip_of,
    touch,
    turn_of,
    uniform,
)
from abrp_geo.solve.annealing.timing import penalised_cost, retime, sum_up
from abrp_geo.solve.core.problem import UNREACHABLE

# The chances that a move reverses stops and, failing that, that it changes a trip's facility.
_REVERSALS = 0.3
_NEW_FACILITIES = 0.4
# How many trips may have to make way, one after another, for a trip that takes their beds.
_MOST_DISPLACED = 3


@inlined
def sort_trips(data: Instance, state: SearchState, vehicle: int, penalty: float) -> None:
    """Swap a vehicle's changed trips with their neighbours, for as long as that lowers the cost.

    A swap is tried if the later trip takes less time per weight, or arrives after it is due. But
    none is tried that would bring forward a trip which must give way to more claims.
    """
    series, turn = state.series[vehicle], 1
    while turn < state.trip_counts[vehicle]:
        first, second = state.trips[series[turn - 1]], state.trips[series[turn]]
        first_s = first.arrive_s - first.depart_s + first.people * data.unload_s
        second_s = second.arrive_s - second.depart_s + second.people * data.unload_s
        promising = (
            first_s * second.weight > second_s * first.weight or second.arrive_s > second.due_s
        )
        if len(state.claims):
            first_yields = yielded(data, vehicle, first.all_yield, first.any_yield)
            if yielded(data, vehicle, second.all_yield, second.any_yield) & ~first_yields:
                promising = False
        if promising and (first.touched or second.touched):
            before = penalised_cost(data, state, vehicle, penalty)
            series[turn - 1], series[turn] = series[turn], series[turn - 1]
            retime(data, state, vehicle)
            if penalised_cost(data, state, vehicle, penalty) < before:
                turn = max(1, turn - 1)
                continue
            series[turn - 1], series[turn] = series[turn], series[turn - 1]
            retime(data, state, vehicle)
        turn += 1


@compiled
def rearrange(data: Instance, state: SearchState, seed: Ints) -> bool:
    """Make one random move of whole trips. Return False if the plan is no longer valid."""
    trip_id = some_trip_of(data, state, data.draws[random_below(seed, len(data.draws))], seed)
    other_id = some_trip_of(data, state, data.draws[random_below(seed, len(data.draws))], seed)
    stop_count = state.trips[trip_id].stop_count
    facility_count = len(state.free_beds) - len(data.pickups)
    touch(state, trip_id)
    if stop_count > 1 and uniform(seed) < _REVERSALS:
        first, beyond = 0, stop_count
        if uniform(seed) >= 0.5:
            first, beyond = random_below(seed, stop_count), 1 + random_below(seed, stop_count)
        _reverse(state, trip_id, first, beyond)
        return _update_if_valid(data, state, False)
    if facility_count > 1 and uniform(seed) < _NEW_FACILITIES:
        _change_facility(data, state, trip_id, other_id, seed)
    else:
        _reschedule(data, state, trip_id, other_id, seed)
    return _update_if_valid(data, state, facility_count > 1)


@compiled
def _change_facility(
    data: Instance, state: SearchState, trip_id: int, other_id: int, seed: Ints
) -> None:
    """Send a trip to the other trip's facility, or to a random one.

    Where beds are short, another trip makes way, and perhaps a third for that one.
    """
    facility = state.trips[other_id].facility
    if facility == state.trips[trip_id].facility or uniform(seed) < 0.3:
        facility = len(data.pickups) + random_below(seed, len(state.free_beds) - len(data.pickups))
    _redirect(data, state, trip_id, facility)
    for link in range(_MOST_DISPLACED):
        if state.free_beds[facility] >= 0:
            break
        other_id = _untouched_trip_to(state, facility, seed)
        if other_id < 0:
            break
        may_overfill = link + 1 < _MOST_DISPLACED and uniform(seed) < 0.3
        _redirect(
            data, state, other_id, _best_facility(data, state, other_id, may_overfill, facility)
        )
        if state.free_beds[facility] >= 0:
            facility = state.trips[other_id].facility


@compiled
def _untouched_trip_to(state: SearchState, facility: int, seed: Ints) -> int:
    """Return a random trip to the facility that this step has not changed, or −1."""
    chosen, seen = -1, 0
    for vehicle in range(len(state.trip_counts)):
        for turn in range(state.trip_counts[vehicle]):
            trip_id = int(state.series[vehicle, turn])
            if state.trips[trip_id].facility == facility and not state.trips[trip_id].touched:
                seen += 1
                if random_below(seed, seen) == 0:
                    chosen = trip_id
    return chosen


@compiled
def _best_facility(
    data: Instance, state: SearchState, trip_id: int, may_overfill: bool, avoided: int
) -> int:
    """Return the facility that costs least, counting the drive on to the vehicle's next trip."""
    trip = state.trips[trip_id]
    vehicle, turn = trip.vehicle, turn_of(state, trip_id)
    times = data.times[data.vehicles[vehicle].profile]
    following = state.series[vehicle, turn + 1] if turn + 1 < state.trip_counts[vehicle] else -1
    weight_later = data.work_price
    for later in range(turn + 1, state.trip_counts[vehicle]):
        weight_later += state.trips[state.series[vehicle, later]].weight
    least, best = 1 << 62, trip.facility
    for facility in range(len(data.pickups), len(state.free_beds)):
        beds = beds_for(data, facility, trip.people, trip.companions)
        has_beds = may_overfill or facility == trip.facility or state.free_beds[facility] >= beds
        if facility == avoided or not (has_beds and _may_end_at(data, state, trip_id, facility)):
            continue
        home = UNREACHABLE
        for stop in range(trip.stop_count):
            home = min(home, times[state.stops[trip_id, stop], facility])
        if data.has_hours:
            home = max(
                home,
                data.facilities[facility].opens_s - trip.arrive_s + trip.wait_s + trip.homeward_s,
            )
        cost = home * (weight_later + trip.weight)
        if following >= 0:
            onward = UNREACHABLE
            for stop in range(state.trips[following].stop_count):
                onward = min(onward, times[facility, state.stops[following, stop]])
            cost += onward * weight_later
        if cost < least:
            least, best = cost, facility
    return int(best)


@compiled
def _reschedule(
    data: Instance, state: SearchState, trip_id: int, other_id: int, seed: Ints
) -> None:
    """Move a trip, swap two, or swap all that two vehicles have left to do."""
    trip, other, move = state.trips[trip_id], state.trips[other_id], random_below(seed, 4)
    vehicle, other_vehicle = trip.vehicle, other.vehicle
    turn, other_turn = turn_of(state, trip_id), turn_of(state, other_id)
    if move == 0 or trip_id == other_id:
        other_vehicle = random_below(seed, len(state.trip_counts))
        remove_from_series(state, trip_id)
        other_turn = random_below(seed, state.trip_counts[other_vehicle] + 1)
        add_to_series(state, trip_id, other_vehicle, other_turn)
    elif move == 1 and vehicle != other_vehicle:
        other_turn = min(max(0, turn + random_below(seed, 3) - 1), state.trip_counts[other_vehicle])
        _swap_tails(state, vehicle, turn, other_vehicle, other_turn)
    else:
        touch(state, other_id)
        state.series[vehicle, turn], state.series[other_vehicle, other_turn] = other_id, trip_id
        trip.vehicle, other.vehicle = other_vehicle, vehicle
        if move == 2 and uniform(seed) < 0.5:
            # Each goes where the other went, so that the trips after them begin as before.
            facility = trip.facility
            _redirect(data, state, trip_id, other.facility)
            _redirect(data, state, other_id, facility)
    state.moved[vehicle] = state.moved[other_vehicle] = True
    if len(state.free_beds) - len(data.pickups) > 1 and uniform(seed) < 0.5:
        for changed, changed_turn in ((vehicle, turn), (other_vehicle, other_turn)):
            beyond = min(changed_turn + 1, state.trip_counts[changed])
            for near in range(max(0, changed_turn - 1), beyond):
                near_id = int(state.series[changed, near])
                _redirect(data, state, near_id, _best_facility(data, state, near_id, False, -1))


@compiled
def _swap_tails(
    state: SearchState, vehicle: int, turn: int, other_vehicle: int, other_turn: int
) -> None:
    """Exchange two vehicles' trips, from the given turns onward."""
    tail = state.trip_counts[vehicle] - turn
    other_tail = state.trip_counts[other_vehicle] - other_turn
    for step in range(max(tail, other_tail)):
        going = state.series[vehicle, turn + step]
        coming = state.series[other_vehicle, other_turn + step]
        if step < tail:
            state.series[other_vehicle, other_turn + step] = going
            state.trips[going].vehicle = other_vehicle
            touch(state, int(going))
        if step < other_tail:
            state.series[vehicle, turn + step] = coming
            state.trips[coming].vehicle = vehicle
            touch(state, int(coming))
    state.trip_counts[vehicle] = turn + other_tail
    state.trip_counts[other_vehicle] = other_turn + tail


@compiled
def _update_if_valid(data: Instance, state: SearchState, reenter: bool) -> bool:
    """Bring the totals up to date after a move, or return False if a changed trip is not valid.

    With `reenter`, a trip that has changed or has a new origin may begin at another of its stops.
    """
    for index in range(1, state.touched[0] + 1):
        trip_id = state.touched[index]
        state.moved[state.trips[trip_id].vehicle] = True
        if not _within_limits(data, state, trip_id):
            return False
    for vehicle in range(len(state.trip_counts)):
        if not state.moved[vehicle]:
            continue
        here = data.vehicles[vehicle].start
        for turn in range(state.trip_counts[vehicle]):
            trip_id = int(state.series[vehicle, turn])
            trip = state.trips[trip_id]
            if reenter and trip.stop_count > 1 and (trip.touched or trip.origin != here):
                _enter_at_best_stop(data, state, trip_id, here)
            if trip.touched:
                sum_up(data, state, trip_id)
            here = trip.facility
        retime(data, state, vehicle)
    return True


@compiled
def _reverse(state: SearchState, trip_id: int, first: int, beyond: int) -> None:
    """Reverse a trip's stops from `first` to `beyond` − 1."""
    stops, loads = state.stops[trip_id], state.loads[trip_id]
    for step in range((beyond - first) // 2):
        left, right = first + step, beyond - 1 - step
        stops[left], stops[right] = stops[right], stops[left]
        loads[left], loads[right] = loads[right], loads[left]


@compiled
def _redirect(data: Instance, state: SearchState, trip_id: int, facility: int) -> None:
    """Send a trip to a facility, and update the free beds."""
    touch(state, trip_id)
    trip = state.trips[trip_id]
    state.free_beds[trip.facility] += beds_for(data, trip.facility, trip.people, trip.companions)
    state.free_beds[facility] -= beds_for(data, facility, trip.people, trip.companions)
    trip.facility = facility


@compiled
def _within_limits(data: Instance, state: SearchState, trip_id: int) -> bool:
    """Return whether the trip keeps to its places and the beds, and goes only where it may."""
    trip = state.trips[trip_id]
    allowed = data.allowed[trip.vehicle]
    fits = holds(data, trip) and state.free_beds[trip.facility] >= 0
    for stop in range(trip.stop_count):
        fits = fits and allowed[state.stops[trip_id, stop]]
    return bool(fits and _may_end_at(data, state, trip_id, trip.facility))


@inlined
def _may_end_at(data: Instance, state: SearchState, trip_id: int, facility: int) -> bool:
    """Return whether the trip's vehicle can drive to the facility, and all its people may go."""
    for stop in range(state.trips[trip_id].stop_count):
        if not accepts(data, facility, state.stops[trip_id, stop]):
            return False
    return bool(data.allowed[state.trips[trip_id].vehicle, facility])


@compiled
def _enter_at_best_stop(data: Instance, state: SearchState, trip_id: int, origin: int) -> None:
    """Rotate a trip's tour to begin at the stop that best suits its origin and facility."""
    trip, stops = state.trips[trip_id], state.stops[trip_id]
    times = data.times[data.vehicles[trip.vehicle].profile]
    least, best = 1 << 60, 0
    for stop in range(trip.stop_count):
        first, last = stops[stop], stops[(stop + trip.stop_count - 1) % trip.stop_count]
        cost = times[origin, first] + times[last, trip.facility] - times[last, first]
        if cost < least:
            least, best = cost, stop
    if best:
        # Three reversals make a rotation.
        for first, beyond in ((0, best), (best, trip.stop_count), (0, trip.stop_count)):
            _reverse(state, trip_id, first, beyond)
        touch(state, trip_id)
