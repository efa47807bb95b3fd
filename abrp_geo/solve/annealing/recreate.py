"""Put the people who were taken out back where they cost least, splitting groups to fit."""

from abrp_geo.solve.annealing.ruin import HOW_MANY, KEY, WHO
from abrp_geo.solve.annealing.state import (
    ARRIVE,
    BEHIND,
    DEPART,
    DETOUR,
    DUE,
    END,
    FIRST_CALL,
    FIRST_RED,
    FLOOR,
    FREE,
    IS_RED,
    LEAST,
    LOAD,
    NEEDS,
    ORIGIN,
    PEOPLE,
    PROFILE,
    READY,
    SIZE,
    SLACK,
    SPACE,
    START,
    VEHICLE,
    WAITED,
    WEIGHT,
    Instance,
    Ints,
    State,
    below,
    compiled,
    enlist,
    inlined,
    retime,
    stop_of,
    sum_up,
    uniform,
)

# Overlooking the best place now and then keeps the search from repeating itself.
_BLINK = 0.02
_FORCED_NEW_TRIP = 0.03
_ONLY_SOME_AT_FIRST = 0.2
_NOWHERE = 1e300


@compiled
def recreate(
    data: Instance, state: State, removed: Ints, count: int, penalty: float, seed: Ints
) -> bool:
    """False if someone has no seat or no bed left."""
    _sort_for_insertion(data, removed, count, seed)
    new_trip = uniform(seed) < _FORCED_NEW_TRIP
    for index in range(count):
        pickup, waiting = removed[index, WHO], removed[index, HOW_MANY]
        least = data.pickups[pickup, LEAST]
        while waiting:
            most = fewest = waiting
            if least < waiting:
                if uniform(seed) < _ONLY_SOME_AT_FIRST:
                    most = 1 + below(seed, waiting)
                # The cheapest seats are often a few here and a few there, which adds stops.
                fewest = most if uniform(seed) < 0.5 else least
            placed = _place(data, state, pickup, fewest, most, new_trip, penalty, seed)
            if not placed and fewest > least:
                placed = _place(data, state, pickup, least, most, new_trip, penalty, seed)
            if not placed:
                return False
            waiting, new_trip = waiting - placed, False
    return True


@inlined
def _place(
    data: Instance,
    state: State,
    pickup: int,
    fewest: int,
    most: int,
    new_trip: bool,
    penalty: float,
    seed: Ints,
) -> int:
    """Put between `fewest` and `most` on the trip where each costs least; return how many."""
    cost, trip, position, count = _NOWHERE, -1, 0, 0
    if not new_trip:
        cost, trip, position, count = _best_place(data, state, pickup, fewest, most, penalty, seed)
    anywhere = trip < 0 or data.has_late_calls or uniform(seed) < 0.1
    alone, vehicle, turn, end, seats = _best_new_trip(
        data, state, pickup, fewest, most, penalty, anywhere
    )
    if alone < cost:
        trip, position, count = 0, 0, seats
        while state.trips[trip, SIZE]:
            trip += 1
        if trip == len(state.trips) - 1:
            return 0
        state.trips[trip, END] = end
        enlist(state, trip, vehicle, turn)
    elif trip < 0:
        return 0
    row, stops, loads = state.trips[trip], state.stops[trip], state.loads[trip]
    if position == row[SIZE] or stops[position] != pickup:
        for later in range(row[SIZE], position, -1):
            stops[later], loads[later] = stops[later - 1], loads[later - 1]
        stops[position], loads[position] = pickup, 0
        row[SIZE] += 1
    loads[position] += count
    state.beds[row[END]] -= count
    sum_up(data, state, trip)
    retime(data, state, row[VEHICLE])
    return count


@compiled
def _sort_for_insertion(data: Instance, removed: Ints, count: int, seed: Ints) -> None:
    """At random, or with the heaviest, most urgent, furthest or nearest first."""
    rule, base = below(seed, 8), len(data.pickups)
    for index in range(count):
        other = index + below(seed, count - index)
        pickup, people = removed[other, WHO], removed[other, HOW_MANY]
        removed[other, WHO], removed[other, HOW_MANY] = (
            removed[index, WHO],
            removed[index, HOW_MANY],
        )
        key = 0
        if rule == 0:
            key = -data.pickups[pickup, WEIGHT] * data.pickups[pickup, SPACE] * people
        elif rule == 1:
            key = data.pickups[pickup, DUE]
        elif rule <= 4:
            key = data.times[0, pickup, base] * (1 if rule == 2 else -1)
        position = index
        while position and removed[position - 1, KEY] > key:
            for column in range(3):
                removed[position, column] = removed[position - 1, column]
            position -= 1
        removed[position, WHO], removed[position, HOW_MANY] = pickup, people
        removed[position, KEY] = key


@inlined
def _best_place(
    data: Instance, state: State, pickup: int, fewest: int, most: int, penalty: float, seed: Ints
) -> tuple[float, int, int, int]:
    """The cheapest (cost for each, trip, position, people); trip −1 if none has room."""
    new = data.pickups[pickup]
    best, best_trip, best_position, best_count = _NOWHERE, -1, 0, 0
    for vehicle in range(len(state.counts)):
        if not data.allowed[vehicle, pickup]:
            continue
        floor, times = data.vehicles[vehicle, FLOOR], data.times[data.vehicles[vehicle, PROFILE]]
        for turn in range(state.counts[vehicle]):
            trip = int(state.series[vehicle, turn])
            row = state.trips[trip]
            if data.has_late_calls and not row[WAITED] <= new[READY] <= row[ARRIVE]:
                # The vehicle would wait for one caller while another does.
                continue
            if row[SPACE] + fewest * new[SPACE] > floor or state.beds[row[END]] < fewest:
                continue
            if new[WEIGHT] * row[ARRIVE] > best or new[NEEDS] & data.refuses[row[END]]:
                continue
            if uniform(seed) < _BLINK:
                continue
            count = most
            if fewest < most:
                count = min(most, (floor - row[SPACE]) // new[SPACE], state.beds[row[END]])
            position = stop_of(state, trip, pickup) if new[LEAST] < new[PEOPLE] else -1
            delay = broken = cost = 0
            if position < 0:
                delay, broken, position = _least_delay(data, state, pickup, trip)
                cost = data.stop_price
            delay += count * new[LOAD]
            arrive = row[ARRIVE] + delay
            cost += delay * row[BEHIND] + arrive * count * new[WEIGHT]
            cost += count * data.unload_s * (row[BEHIND] - row[WEIGHT])
            broken += max(0, delay - row[SLACK]) + max(0, arrive - new[DUE])
            if row[FIRST_RED] >= 0 and not new[IS_RED]:
                broken += max(0, delay + min(0, row[DETOUR] - data.red_detour_s))
            elif row[FIRST_RED] < 0 and new[IS_RED]:
                direct = times[row[ORIGIN], pickup] + count * new[LOAD] + times[pickup, row[END]]
                broken += max(
                    0, arrive - max(row[DEPART], row[WAITED]) - direct - data.red_detour_s
                )
            if cost + penalty * broken < best * count:
                best = (cost + penalty * broken) / count
                best_trip, best_position, best_count = trip, position, count
    return best, best_trip, best_position, best_count


@inlined
def _least_delay(data: Instance, state: State, pickup: int, trip: int) -> tuple[int, int, int]:
    """The delay to the trip, the time that others are held for a call, and the position."""
    row, new = state.trips[trip], data.pickups[pickup]
    times = data.times[data.vehicles[row[VEHICLE], PROFILE]]
    here, clock = row[ORIGIN], row[DEPART]
    least, least_held, best = 1 << 60, 0, 0
    for position in range(row[SIZE] + 1):
        ahead = state.stops[trip, position] if position < row[SIZE] else row[END]
        delay, held = times[here, pickup] + times[pickup, ahead] - times[here, ahead], 0
        if data.has_late_calls:
            held = max(0, new[READY] - max(clock + times[here, pickup], row[FIRST_CALL]))
            delay += max(0, new[READY] - clock - times[here, pickup])
            clock += times[here, ahead]
            if position < row[SIZE]:
                wait = max(0, data.pickups[ahead, READY] - clock)
                delay = max(0, delay - wait) if wait else delay
                clock += wait + state.loads[trip, position] * data.pickups[ahead, LOAD]
        if delay + 4 * held < least + 4 * least_held:
            least, least_held, best = delay, held, position
        here = ahead
    return least, least_held, best


@inlined
def _best_new_trip(
    data: Instance,
    state: State,
    pickup: int,
    fewest: int,
    most: int,
    penalty: float,
    anywhere: bool,
) -> tuple[float, int, int, int, int]:
    """The cheapest (cost for each, vehicle, turn, end, people): last, unless `anywhere`."""
    new = data.pickups[pickup]
    best, best_vehicle, best_turn, best_end, best_count = _NOWHERE, 0, 0, 0, 0
    for vehicle in range(len(state.counts)):
        floor = data.vehicles[vehicle, FLOOR]
        if not data.allowed[vehicle, pickup] or fewest * new[SPACE] > floor:
            continue
        times, end = data.times[data.vehicles[vehicle, PROFILE]], -1
        for node in range(len(data.pickups), len(state.beds)):
            usable = data.allowed[vehicle, node] and not new[NEEDS] & data.refuses[node]
            is_nearer = end < 0 or times[pickup, node] < times[pickup, end]
            if usable and is_nearer and state.beds[node] >= fewest:
                end = node
        if end < 0:
            continue
        count = min(most, floor // new[SPACE], state.beds[end]) if fewest < most else most
        trips = state.counts[vehicle]
        for turn in range(0 if anywhere else trips, trips + 1):
            here, clock = data.vehicles[vehicle, START], data.vehicles[vehicle, FREE]
            if turn:
                before = state.trips[state.series[vehicle, turn - 1]]
                here, clock = before[END], before[ARRIVE] + before[PEOPLE] * data.unload_s
                if before[WAITED] > new[READY] or clock * new[WEIGHT] > best:
                    break
            if turn < trips and state.trips[state.series[vehicle, turn], ARRIVE] < new[READY]:
                continue
            there = clock + times[here, pickup]
            arrive = max(there, new[READY]) + count * new[LOAD] + times[pickup, end]
            cost = arrive * count * new[WEIGHT] + data.stop_price
            broken = max(0, arrive - new[DUE])
            if turn < trips:
                trip = state.series[vehicle, turn]
                row, first = state.trips[trip], state.stops[trip, 0]
                reached = arrive + count * data.unload_s + times[end, first]
                call = data.pickups[first, READY]
                delay = max(reached, call) - max(clock + times[here, first], call)
                cost += delay * row[BEHIND]
                broken += max(0, delay - row[SLACK])
                broken += max(0, new[READY] - max(there, row[FIRST_CALL]))
            if cost + penalty * broken < best * count:
                best = (cost + penalty * broken) / count
                best_vehicle, best_turn, best_end, best_count = vehicle, turn, end, count
    return best, best_vehicle, best_turn, best_end, best_count
