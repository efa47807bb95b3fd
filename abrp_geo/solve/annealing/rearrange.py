"""Moves of whole trips: their order, their vehicle, their facility and their direction."""

from abrp_geo.solve.annealing.compiling import compiled
from abrp_geo.solve.annealing.records import Ints
from abrp_geo.solve.annealing.state import (
    Instance,
    State,
    below,
    enlist,
    position_of,
    some_trip_of,
    touch,
    uniform,
    unlist,
)
from abrp_geo.solve.annealing.timing import priced, retime, sum_up
from abrp_geo.solve.core.problem import UNREACHABLE

_REVERSALS = 0.3
_NEW_ENDS = 0.4
_LONGEST_CHAIN = 3


@compiled
def sort_trips(data: Instance, state: State, vehicle: int, penalty: float) -> None:
    """Swap a changed trip with its neighbour while less time per person first is better."""
    series, turn = state.series[vehicle], 1
    while turn < state.counts[vehicle]:
        first, second = state.trips[series[turn - 1]], state.trips[series[turn]]
        first_s = first.arrive_s - first.depart_s + first.people * data.unload_s
        second_s = second.arrive_s - second.depart_s + second.people * data.unload_s
        promising = (
            first_s * second.weight > second_s * first.weight or second.arrive_s > second.due_s
        )
        if promising and (first.touched or second.touched):
            before = priced(data, state, vehicle, penalty)
            series[turn - 1], series[turn] = series[turn], series[turn - 1]
            retime(data, state, vehicle)
            if priced(data, state, vehicle, penalty) < before:
                turn = max(1, turn - 1)
                continue
            series[turn - 1], series[turn] = series[turn], series[turn - 1]
            retime(data, state, vehicle)
        turn += 1


@compiled
def rearrange(data: Instance, state: State, seed: Ints) -> bool:
    """Make one random move. False if it breaks a limit."""
    trip = some_trip_of(data, state, data.draws[below(seed, len(data.draws))], seed)
    other = some_trip_of(data, state, data.draws[below(seed, len(data.draws))], seed)
    size, ends = state.trips[trip].stop_count, len(state.beds) - len(data.pickups)
    touch(state, trip)
    if size > 1 and uniform(seed) < _REVERSALS:
        whole = uniform(seed) < 0.5
        _reverse(
            state, trip, 0 if whole else below(seed, size), size if whole else 1 + below(seed, size)
        )
        return _settled(data, state, False)
    if ends > 1 and uniform(seed) < _NEW_ENDS:
        _send_elsewhere(data, state, trip, other, seed)
    else:
        _reschedule(data, state, trip, other, seed)
    return _settled(data, state, ends > 1)


@compiled
def _send_elsewhere(data: Instance, state: State, trip: int, other: int, seed: Ints) -> None:
    """Where beds are short, another trip makes way, and perhaps a third for that one."""
    end = state.trips[other].facility
    if end == state.trips[trip].facility or uniform(seed) < 0.3:
        end = len(data.pickups) + below(seed, len(state.beds) - len(data.pickups))
    _redirect(state, trip, end)
    for link in range(_LONGEST_CHAIN):
        if state.beds[end] >= 0:
            break
        other = _untouched_trip_to(state, end, seed)
        if other < 0:
            break
        may_overfill = link + 1 < _LONGEST_CHAIN and uniform(seed) < 0.3
        _redirect(state, other, _best_end(data, state, other, may_overfill, end))
        end = end if state.beds[end] < 0 else state.trips[other].facility


@compiled
def _untouched_trip_to(state: State, end: int, seed: Ints) -> int:
    chosen, seen = -1, 0
    for vehicle in range(len(state.counts)):
        for turn in range(state.counts[vehicle]):
            trip = int(state.series[vehicle, turn])
            if state.trips[trip].facility == end and not state.trips[trip].touched:
                seen += 1
                chosen = trip if not below(seed, seen) else chosen
    return chosen


@compiled
def _best_end(data: Instance, state: State, trip: int, may_overfill: bool, avoided: int) -> int:
    """The facility that costs least, counting the drive on to the vehicle's next trip."""
    row = state.trips[trip]
    vehicle, turn = row.vehicle, position_of(state, trip)
    times = data.times[data.vehicles[vehicle].profile]
    following = state.series[vehicle, turn + 1] if turn + 1 < state.counts[vehicle] else -1
    behind = data.work_price
    for later in range(turn + 1, state.counts[vehicle]):
        behind += state.trips[state.series[vehicle, later]].weight
    least, best = 1 << 62, row.facility
    for end in range(len(data.pickups), len(state.beds)):
        has_room = may_overfill or end == row.facility or state.beds[end] >= row.people
        is_open = data.allowed[vehicle, end] and not row.needs & data.refuses[end]
        if end == avoided or not (has_room and is_open):
            continue
        home = onward = UNREACHABLE
        for position in range(row.stop_count):
            home = min(home, times[state.stops[trip, position], end])
        for position in range(state.trips[following].stop_count if following >= 0 else 0):
            onward = min(onward, times[end, state.stops[following, position]])
        cost = home * (behind + row.weight) + onward * behind * (following >= 0)
        if cost < least:
            least, best = cost, end
    return int(best)


@compiled
def _reschedule(data: Instance, state: State, trip: int, other: int, seed: Ints) -> None:
    """Move a trip, swap two, or swap all that two vehicles have left to do."""
    row, other_row, move = state.trips[trip], state.trips[other], below(seed, 4)
    vehicle, other_vehicle = row.vehicle, other_row.vehicle
    turn, other_turn = position_of(state, trip), position_of(state, other)
    if move == 0 or trip == other:
        other_vehicle = below(seed, len(state.counts))
        unlist(state, trip)
        other_turn = below(seed, state.counts[other_vehicle] + 1)
        enlist(state, trip, other_vehicle, other_turn)
    elif move == 1 and vehicle != other_vehicle:
        other_turn = min(max(0, turn + below(seed, 3) - 1), state.counts[other_vehicle])
        _swap_tails(state, vehicle, turn, other_vehicle, other_turn)
    else:
        touch(state, other)
        state.series[vehicle, turn], state.series[other_vehicle, other_turn] = other, trip
        row.vehicle, other_row.vehicle = other_vehicle, vehicle
        if move == 2 and uniform(seed) < 0.5:
            # Each goes where the other went, so that the trips after them begin as before.
            end = row.facility
            _redirect(state, trip, other_row.facility)
            _redirect(state, other, end)
    state.moved[vehicle] = state.moved[other_vehicle] = True
    if len(state.beds) - len(data.pickups) > 1 and uniform(seed) < 0.5:
        for changed, at in ((vehicle, turn), (other_vehicle, other_turn)):
            for near in range(max(0, at - 1), min(at + 1, state.counts[changed])):
                one = int(state.series[changed, near])
                _redirect(state, one, _best_end(data, state, one, False, -1))


@compiled
def _swap_tails(state: State, vehicle: int, turn: int, other: int, other_turn: int) -> None:
    own, others = state.counts[vehicle] - turn, state.counts[other] - other_turn
    for step in range(max(own, others)):
        going, coming = state.series[vehicle, turn + step], state.series[other, other_turn + step]
        if step < own:
            state.series[other, other_turn + step], state.trips[going].vehicle = going, other
            touch(state, int(going))
        if step < others:
            state.series[vehicle, turn + step], state.trips[coming].vehicle = coming, vehicle
            touch(state, int(coming))
    state.counts[vehicle], state.counts[other] = turn + others, other_turn + own


@compiled
def _settled(data: Instance, state: State, reenter: bool) -> bool:
    """Bring the totals up to date after a move, unless it breaks a limit."""
    for index in range(1, state.touched[0] + 1):
        trip = state.touched[index]
        state.moved[state.trips[trip].vehicle] = True
        if not _within_limits(data, state, trip):
            return False
    for vehicle in range(len(state.counts)):
        here = data.vehicles[vehicle].start
        for turn in range(state.counts[vehicle] if state.moved[vehicle] else 0):
            trip = int(state.series[vehicle, turn])
            row = state.trips[trip]
            if reenter and row.stop_count > 1 and (row.touched or row.origin != here):
                _enter_at_best_stop(data, state, trip, here)
            if row.touched:
                sum_up(data, state, trip)
            here = row.facility
        if state.moved[vehicle]:
            retime(data, state, vehicle)
    return True


@compiled
def _reverse(state: State, trip: int, first: int, end: int) -> None:
    stops, loads = state.stops[trip], state.loads[trip]
    for step in range((end - first) // 2):
        left, right = first + step, end - 1 - step
        stops[left], stops[right] = stops[right], stops[left]
        loads[left], loads[right] = loads[right], loads[left]


@compiled
def _redirect(state: State, trip: int, end: int) -> None:
    touch(state, trip)
    row = state.trips[trip]
    state.beds[row.facility] += row.people
    state.beds[end] -= row.people
    row.facility = end


@compiled
def _within_limits(data: Instance, state: State, trip: int) -> bool:
    row = state.trips[trip]
    allowed = data.allowed[row.vehicle]
    fine = row.demand <= data.vehicles[row.vehicle].capacity and state.beds[row.facility] >= 0
    for position in range(row.stop_count):
        fine = fine and allowed[state.stops[trip, position]]
    return bool(fine and allowed[row.facility] and not row.needs & data.refuses[row.facility])


@compiled
def _enter_at_best_stop(data: Instance, state: State, trip: int, origin: int) -> None:
    """With a new origin or end, the same round of stops may be better begun elsewhere."""
    row, stops = state.trips[trip], state.stops[trip]
    times = data.times[data.vehicles[row.vehicle].profile]
    least, best = 1 << 60, 0
    for position in range(row.stop_count):
        first, last = stops[position], stops[(position + row.stop_count - 1) % row.stop_count]
        cost = times[origin, first] + times[last, row.facility] - times[last, first]
        if cost < least:
            least, best = cost, position
    if best:
        for first, end in ((0, best), (best, row.stop_count), (0, row.stop_count)):
            _reverse(state, trip, first, end)
        touch(state, trip)
