"""Where people would cost least. These are estimates: `timing` has the last word."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.state import (
    ARRIVE,
    BEHIND,
    DEADLINE,
    DEPART,
    DETOUR,
    DUE,
    END,
    FINISH,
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
    SPARE,
    SPARE_WEIGHT,
    START,
    URGENCY,
    VEHICLE,
    WAITED,
    WEIGHT,
    Instance,
    Ints,
    State,
    stop_of,
    uniform,
)
from abrp_geo.solve.annealing.timing import finish_cost
from abrp_geo.solve.core.problem import NEVER

# Overlooking the best place now and then keeps the search from repeating itself.
_BLINK = 0.02
NOWHERE = 1e300


@inlined
def best_place(
    data: Instance, state: State, pickup: int, fewest: int, most: int, penalty: float, seed: Ints
) -> tuple[float, int, int, int]:
    """The cheapest (cost for each, trip, position, people); trip −1 if none has room."""
    new = data.pickups[pickup]
    best, best_trip, best_position, best_count = NOWHERE, -1, 0, 0
    for vehicle in range(len(state.counts)):
        if not data.allowed[vehicle, pickup]:
            continue
        floor = data.vehicles[vehicle, FLOOR]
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
            cost = data.stop_price if position < 0 else 0
            delay, broken, late = count * new[LOAD], 0, 0.0
            if data.has_late_calls or data.minds_deadlines:
                delay, broken, late, position = _timely_place(
                    data, state, pickup, count, trip, turn, position, penalty
                )
            elif position < 0:
                detour, position = _least_detour(data, state, pickup, trip)
                delay += detour
            arrive, finish = row[ARRIVE] + delay, state.totals[vehicle, FINISH]
            cost += delay * row[BEHIND] + arrive * count * new[WEIGHT]
            cost += count * data.unload_s * (row[BEHIND] - row[WEIGHT])
            if data.work_price:
                cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
            broken += max(0, delay - row[SLACK]) + max(0, arrive - new[DUE])
            broken += _red_excess_s(data, state, pickup, count, trip, delay)
            if cost + penalty * broken + data.late_price * late < best * count:
                best = (cost + penalty * broken + data.late_price * late) / count
                best_trip, best_position, best_count = trip, position, count
    return best, best_trip, best_position, best_count


@inlined
def _red_excess_s(
    data: Instance, state: State, pickup: int, count: int, trip: int, delay: int
) -> int:
    row, new = state.trips[trip], data.pickups[pickup]
    if row[FIRST_RED] >= 0 and not new[IS_RED]:
        return int(max(0, delay + min(0, row[DETOUR] - data.red_detour_s)))
    if row[FIRST_RED] < 0 and new[IS_RED]:
        times = data.times[data.vehicles[row[VEHICLE], PROFILE]]
        direct = times[row[ORIGIN], pickup] + count * new[LOAD] + times[pickup, row[END]]
        whole = row[ARRIVE] + delay - max(row[DEPART], row[WAITED])
        return int(max(0, whole - direct - data.red_detour_s))
    return 0


@inlined
def _least_detour(data: Instance, state: State, pickup: int, trip: int) -> tuple[int, int]:
    """The further driving, and the position."""
    row = state.trips[trip]
    times = data.times[data.vehicles[row[VEHICLE], PROFILE]]
    here, least, best = row[ORIGIN], 1 << 60, 0
    for position in range(row[SIZE] + 1):
        ahead = state.stops[trip, position] if position < row[SIZE] else row[END]
        detour = times[here, pickup] + times[pickup, ahead] - times[here, ahead]
        if detour < least:
            least, best = detour, position
        here = ahead
    return least, best


@compiled
def _timely_place(
    data: Instance,
    state: State,
    pickup: int,
    count: int,
    trip: int,
    turn: int,
    own_stop: int,
    penalty: float,
) -> tuple[int, int, float, int]:
    """Where the clock matters: the delay, the wait that holds others, who is late, the position."""
    row, new, vehicle = state.trips[trip], data.pickups[pickup], state.trips[trip, VEHICLE]
    times = data.times[data.vehicles[vehicle, PROFILE]]
    spare, weight = NEVER, 0
    if data.minds_deadlines and turn + 1 < state.counts[vehicle]:
        following = state.trips[state.series[vehicle, turn + 1]]
        spare, weight = following[SPARE], following[SPARE_WEIGHT]
    per_second = row[BEHIND] + count * new[WEIGHT] + data.work_price
    least, best = NOWHERE, (0, 0, 0.0, 0)
    # Backwards, so that `spare` covers all the stops that would be delayed.
    ahead, clock = row[END], row[ARRIVE]
    for position in range(row[SIZE], -1, -1):
        here = state.stops[trip, position - 1] if position else row[ORIGIN]
        leave = clock - times[here, ahead] if position else row[DEPART]
        boarded = (
            leave - state.loads[trip, position - 1] * data.pickups[here, LOAD] if position else 0
        )
        if own_stop < 0 or here == pickup:
            there = boarded if here == pickup else leave + times[here, pickup]
            held = max(0, new[READY] - max(there, row[FIRST_CALL]))
            there, delay = max(there, new[READY]), count * new[LOAD]
            if here != pickup:
                delay += there + times[pickup, ahead] - clock
            late = _made_late(data, delay, spare, weight)
            late += count * new[URGENCY] * (there > new[DEADLINE])
            cost = delay * per_second + penalty * held + data.late_price * late
            if cost < least:
                least, best = cost, (delay, held, late, position if own_stop < 0 else own_stop)
        if position and 0 <= data.pickups[here, DEADLINE] - boarded < spare:
            spare = data.pickups[here, DEADLINE] - boarded
            weight = state.loads[trip, position - 1] * data.pickups[here, URGENCY]
        ahead, clock = here, boarded
    return best


@inlined
def _made_late(data: Instance, delay: int, spare: int, weight: int) -> float:
    """An estimate: the tightest stop, and more of them the further the delay goes beyond it."""
    return weight * (1 + (delay - spare) / (8 * data.hop_s)) if delay > spare else 0.0


@inlined
def best_new_trip(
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
    best, best_vehicle, best_turn, best_end, best_count = NOWHERE, 0, 0, 0, 0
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
            broken, finish = max(0, arrive - new[DUE]), state.totals[vehicle, FINISH]
            late = float(count * new[URGENCY] * (max(there, new[READY]) > new[DEADLINE]))
            delay = arrive - finish
            if turn < trips:
                trip = state.series[vehicle, turn]
                row, first = state.trips[trip], state.stops[trip, 0]
                reached = arrive + count * data.unload_s + times[end, first]
                call = data.pickups[first, READY]
                delay = max(reached, call) - max(clock + times[here, first], call)
                cost += delay * row[BEHIND]
                broken += max(0, delay - row[SLACK])
                broken += max(0, new[READY] - max(there, row[FIRST_CALL]))
                if data.minds_deadlines:
                    late += _made_late(data, delay, row[SPARE], row[SPARE_WEIGHT])
            if data.work_price:
                cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
            if cost + penalty * broken + data.late_price * late < best * count:
                best = (cost + penalty * broken + data.late_price * late) / count
                best_vehicle, best_turn, best_end, best_count = vehicle, turn, end, count
    return best, best_vehicle, best_turn, best_end, best_count
