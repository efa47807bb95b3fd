"""Moves of whole trips: their order, their vehicle, their destination and their direction."""

from abrp_geo.solve.annealing.state import (
    ARRIVE,
    DEPART,
    DUE,
    END,
    FLOOR,
    NEEDS,
    ORIGIN,
    PEOPLE,
    PROFILE,
    SIZE,
    SPACE,
    TOUCHED,
    VEHICLE,
    WEIGHT,
    Instance,
    Ints,
    State,
    below,
    compiled,
    enlist,
    position_of,
    retime,
    some_trip_of,
    sum_up,
    unlist,
)


@compiled
def sort_trips(data: Instance, state: State, vehicle: int, penalty: float) -> None:
    """Swap a changed trip with its neighbour while less time per person first is better."""
    series, turn = state.series[vehicle], 1
    while turn < state.counts[vehicle]:
        first, second = state.trips[series[turn - 1]], state.trips[series[turn]]
        first_s = first[ARRIVE] - first[DEPART] + first[PEOPLE] * data.unload_s
        second_s = second[ARRIVE] - second[DEPART] + second[PEOPLE] * data.unload_s
        promising = (
            first_s * second[WEIGHT] > second_s * first[WEIGHT] or second[ARRIVE] > second[DUE]
        )
        if promising and (first[TOUCHED] or second[TOUCHED]):
            before = state.cost[vehicle] + penalty * state.broken[vehicle]
            series[turn - 1], series[turn] = series[turn], series[turn - 1]
            retime(data, state, vehicle)
            if state.cost[vehicle] + penalty * state.broken[vehicle] < before:
                turn = max(1, turn - 1)
                continue
            series[turn - 1], series[turn] = series[turn], series[turn - 1]
            retime(data, state, vehicle)
        turn += 1


@compiled
def rearrange(data: Instance, state: State, seed: Ints) -> bool:
    """Make one random move. False if it breaks a limit."""
    pickups = len(data.pickups)
    trip = some_trip_of(data, state, data.draws[below(seed, len(data.draws))], seed)
    other = some_trip_of(data, state, data.draws[below(seed, len(data.draws))], seed)
    row, other_row = state.trips[trip], state.trips[other]
    vehicle, other_vehicle = row[VEHICLE], other_row[VEHICLE]
    move = below(seed, 6)
    if move == 0:
        _reverse(state, trip, below(seed, row[SIZE]), 1 + below(seed, row[SIZE]))
    elif move == 1:
        _reverse(state, trip, 0, row[SIZE])
    elif move == 2:
        _redirect(state, trip, pickups + below(seed, len(state.beds) - pickups))
    elif move == 3:
        end = row[END]
        _redirect(state, trip, other_row[END])
        _redirect(state, other, end)
    elif move == 4:
        other_vehicle = below(seed, len(state.counts))
        unlist(state, trip)
        enlist(state, trip, other_vehicle, below(seed, state.counts[other_vehicle] + 1))
    else:
        turn, other_turn = position_of(state, trip), position_of(state, other)
        state.series[vehicle, turn], state.series[other_vehicle, other_turn] = other, trip
        row[VEHICLE], other_row[VEHICLE] = other_vehicle, vehicle

    state.moved[vehicle] = state.moved[other_vehicle] = True
    sum_up(data, state, trip)
    sum_up(data, state, other)
    if not (_within_limits(data, state, trip) and _within_limits(data, state, other)):
        return False
    for changed in (vehicle, other_vehicle):
        retime(data, state, changed)
        if move > 1 and len(state.beds) - pickups > 1:
            for turn in range(state.counts[changed]):
                _enter_at_best_stop(data, state, int(state.series[changed, turn]))
            retime(data, state, changed)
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
    row = state.trips[trip]
    state.beds[row[END]] += row[PEOPLE]
    state.beds[end] -= row[PEOPLE]
    row[END] = end


@compiled
def _within_limits(data: Instance, state: State, trip: int) -> bool:
    row = state.trips[trip]
    allowed = data.allowed[row[VEHICLE]]
    fine = row[SPACE] <= data.vehicles[row[VEHICLE], FLOOR] and state.beds[row[END]] >= 0
    for position in range(row[SIZE]):
        fine = fine and allowed[state.stops[trip, position]]
    return bool(fine and allowed[row[END]] and not row[NEEDS] & data.refuses[row[END]])


@compiled
def _enter_at_best_stop(data: Instance, state: State, trip: int) -> None:
    """With a new origin or end, the same round of stops may be better begun elsewhere."""
    row, stops = state.trips[trip], state.stops[trip]
    times = data.times[data.vehicles[row[VEHICLE], PROFILE]]
    least, best = 1 << 60, 0
    for position in range(row[SIZE]):
        first, last = stops[position], stops[(position + row[SIZE] - 1) % row[SIZE]]
        cost = times[row[ORIGIN], first] + times[last, row[END]] - times[last, first]
        if cost < least:
            least, best = cost, position
    if best:
        for first, end in ((0, best), (best, row[SIZE]), (0, row[SIZE])):
            _reverse(state, trip, first, end)
        sum_up(data, state, trip)
