"""Take strings of neighbouring stops out, and put them back where they cost least."""

from abrp_geo.solve.annealing.state import (
    ARRIVE,
    BEHIND,
    DEPART,
    DUE,
    END,
    FLOOR,
    FREE,
    LOAD,
    ORIGIN,
    PEOPLE,
    PROFILE,
    READY,
    SIZE,
    SLACK,
    SPACE,
    START,
    TOUCHED,
    VEHICLE,
    WEIGHT,
    Instance,
    Ints,
    State,
    below,
    compiled,
    enlist,
    retime,
    sum_up,
    uniform,
    unlist,
)

MOST_REMOVED = 96
_MOST_TRIPS_RUINED = 4
_LONGEST_STRING = 24
# Overlooking the best place now and then keeps the search from repeating itself.
_BLINK = 0.02
_FORCED_NEW_TRIP = 0.03


@compiled
def ruin(data: Instance, state: State, removed: Ints, seed: Ints) -> int:
    """Fill `removed` with pickups from around a random one, and return how many."""
    count, trips_left = 0, 1 + below(seed, _MOST_TRIPS_RUINED)
    longest = _LONGEST_STRING if uniform(seed) < 0.1 else 6
    for pickup in data.neighbours[below(seed, len(data.pickups))]:
        trip = state.trip_of[pickup]
        if state.trips[trip, TOUCHED]:
            continue
        size, found = state.trips[trip, SIZE], 0
        while state.stops[trip, found] != pickup:
            found += 1
        length = 1 + below(seed, min(size, longest))
        first = min(max(0, found - below(seed, length)), size - length)
        for position in range(first, size):
            if position < first + length:
                removed[count] = state.stops[trip, position]
                count += 1
            else:
                state.stops[trip, position - length] = state.stops[trip, position]
        state.trips[trip, SIZE] -= length
        state.beds[state.trips[trip, END]] += state.trips[trip, PEOPLE]
        sum_up(data, state, trip)
        state.beds[state.trips[trip, END]] -= state.trips[trip, PEOPLE]
        if length == size:
            unlist(state, trip)
        retime(data, state, state.trips[trip, VEHICLE])
        trips_left -= 1
        if not trips_left:
            break
    return count


@compiled
def recreate(
    data: Instance, state: State, removed: Ints, count: int, penalty: float, seed: Ints
) -> bool:
    """Put every removed pickup back. False if one has no seat or no bed left."""
    _sort_for_insertion(data, removed, count, seed)
    for index in range(count):
        pickup = removed[index]
        cost, trip, position = _best_place(data, state, pickup, penalty, seed)
        if index == 0 and uniform(seed) < _FORCED_NEW_TRIP:
            cost, trip = 1e300, -1
        anywhere = trip < 0 or uniform(seed) < 0.1
        alone, vehicle, turn, end = _best_new_trip(data, state, pickup, penalty, anywhere)
        if alone < cost:
            trip = position = 0
            while state.trips[trip, SIZE]:
                trip += 1
            state.trips[trip, END] = end
            enlist(state, trip, vehicle, turn)
        elif trip < 0:
            return False
        for later in range(state.trips[trip, SIZE], position, -1):
            state.stops[trip, later] = state.stops[trip, later - 1]
        state.stops[trip, position] = pickup
        state.trips[trip, SIZE] += 1
        state.beds[state.trips[trip, END]] -= data.pickups[pickup, PEOPLE]
        sum_up(data, state, trip)
        retime(data, state, state.trips[trip, VEHICLE])
    return True


@compiled
def _sort_for_insertion(data: Instance, removed: Ints, count: int, seed: Ints) -> None:
    """At random, or with the heaviest, most urgent, furthest or nearest first."""
    rule, base = below(seed, 8), len(data.pickups)
    for index in range(count):
        other = index + below(seed, count - index)
        pickup = removed[other]
        removed[other] = removed[index]
        key = 0
        if rule == 0:
            key = -data.pickups[pickup, WEIGHT] * data.pickups[pickup, SPACE]
        elif rule == 1:
            key = data.pickups[pickup, DUE]
        elif rule <= 4:
            key = data.times[0, pickup, base] * (1 if rule == 2 else -1)
        position = index
        while position and removed[MOST_REMOVED + position - 1] > key:
            removed[position] = removed[position - 1]
            removed[MOST_REMOVED + position] = removed[MOST_REMOVED + position - 1]
            position -= 1
        removed[position], removed[MOST_REMOVED + position] = pickup, key


@compiled
def _best_place(
    data: Instance, state: State, pickup: int, penalty: float, seed: Ints
) -> tuple[float, int, int]:
    """The cheapest (cost, trip, position) on the trips that exist; trip −1 if none has room."""
    new = data.pickups[pickup]
    best, best_trip, best_position = 1e300, -1, 0
    for vehicle in range(len(state.counts)):
        if not data.allowed[vehicle, pickup]:
            continue
        room = data.vehicles[vehicle, FLOOR] - new[SPACE]
        for turn in range(state.counts[vehicle]):
            trip = int(state.series[vehicle, turn])
            row = state.trips[trip]
            if row[SPACE] > room or state.beds[row[END]] < new[PEOPLE]:
                continue
            if new[WEIGHT] * row[ARRIVE] > best or uniform(seed) < _BLINK:
                continue
            delay, position = _least_delay(data, state, pickup, trip)
            arrive = row[ARRIVE] + delay
            cost = delay * row[BEHIND] + arrive * new[WEIGHT]
            cost += new[PEOPLE] * data.unload_s * (row[BEHIND] - row[WEIGHT])
            late = max(0, delay - row[SLACK]) + max(0, arrive - new[DUE])
            if cost + penalty * late < best:
                best, best_trip, best_position = cost + penalty * late, trip, position
    return best, best_trip, best_position


@compiled
def _least_delay(data: Instance, state: State, pickup: int, trip: int) -> tuple[int, int]:
    row, new = state.trips[trip], data.pickups[pickup]
    times = data.times[data.vehicles[row[VEHICLE], PROFILE]]
    here, clock = row[ORIGIN], row[DEPART]
    least, best = 1 << 60, 0
    for position in range(row[SIZE] + 1):
        ahead = state.stops[trip, position] if position < row[SIZE] else row[END]
        delay = times[here, pickup] + times[pickup, ahead] - times[here, ahead]
        if data.has_late_calls:
            delay += max(0, new[READY] - clock - times[here, pickup])
            clock += times[here, ahead]
            if position < row[SIZE]:
                wait = max(0, data.pickups[ahead, READY] - clock)
                delay = max(0, delay - wait) if wait else delay
                clock += wait + data.pickups[ahead, LOAD]
        if delay < least:
            least, best = delay, position
        here = ahead
    return least + new[LOAD], best


@compiled
def _best_new_trip(
    data: Instance, state: State, pickup: int, penalty: float, anywhere: bool
) -> tuple[float, int, int, int]:
    """The cheapest (cost, vehicle, turn, end) for a trip of its own: last, unless `anywhere`."""
    new = data.pickups[pickup]
    best, best_vehicle, best_turn, best_end = 1e300, 0, 0, 0
    for vehicle in range(len(state.counts)):
        if not data.allowed[vehicle, pickup] or new[SPACE] > data.vehicles[vehicle, FLOOR]:
            continue
        times, end = data.times[data.vehicles[vehicle, PROFILE]], -1
        for node in range(len(data.pickups), len(state.beds)):
            usable = data.allowed[vehicle, node] and state.beds[node] >= new[PEOPLE]
            if usable and (end < 0 or times[pickup, node] < times[pickup, end]):
                end = node
        if end < 0:
            continue
        trips = state.counts[vehicle]
        for turn in range(0 if anywhere else trips, trips + 1):
            here, clock = data.vehicles[vehicle, START], data.vehicles[vehicle, FREE]
            if turn:
                before = state.trips[state.series[vehicle, turn - 1]]
                here, clock = before[END], before[ARRIVE] + before[PEOPLE] * data.unload_s
            arrive = max(clock + times[here, pickup], new[READY]) + new[LOAD] + times[pickup, end]
            cost = arrive * new[WEIGHT] + penalty * max(0, arrive - new[DUE])
            if turn < trips:
                trip = state.series[vehicle, turn]
                first = state.stops[trip, 0]
                delay = arrive + new[PEOPLE] * data.unload_s - clock
                delay += times[end, first] - times[here, first]
                cost += delay * state.trips[trip, BEHIND]
                cost += penalty * max(0, delay - state.trips[trip, SLACK])
            if cost < best:
                best, best_vehicle, best_turn, best_end = cost, vehicle, turn, end
    return best, best_vehicle, best_turn, best_end
