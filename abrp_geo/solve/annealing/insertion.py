"""Where people would cost least. These are estimates: `timing` has the last word."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import Ints
from abrp_geo.solve.annealing.state import Instance, State, stop_of, uniform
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
        floor = data.vehicles[vehicle].capacity
        for turn in range(state.counts[vehicle]):
            trip = int(state.series[vehicle, turn])
            row = state.trips[trip]
            if data.has_late_calls and not row.waited_until_s <= new.ready_s <= row.arrive_s:
                # The vehicle would wait for one caller while another does.
                continue
            if row.demand + fewest * new.demand > floor or state.beds[row.facility] < fewest:
                continue
            if new.weight * row.arrive_s > best or new.needs & data.refuses[row.facility]:
                continue
            if uniform(seed) < _BLINK:
                continue
            count = most
            if fewest < most:
                count = min(most, (floor - row.demand) // new.demand, state.beds[row.facility])
            position = stop_of(state, trip, pickup) if new.least < new.people else -1
            cost = data.stop_price if position < 0 else 0
            delay, broken, late = count * new.load_s, 0, 0.0
            if data.has_late_calls or data.minds_deadlines:
                delay, broken, late, position = _timely_place(
                    data, state, pickup, count, trip, turn, position, penalty
                )
            elif position < 0:
                detour, position = _least_detour(data, state, pickup, trip)
                delay += detour
            arrive, finish = row.arrive_s + delay, state.totals[vehicle].finish_s
            cost += delay * row.weight_onward + arrive * count * new.weight
            cost += count * data.unload_s * (row.weight_onward - row.weight)
            if data.work_price:
                cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
            broken += max(0, delay - row.slack_s) + max(0, arrive - new.due_s)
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
    if row.first_red >= 0 and not new.is_red:
        return int(max(0, delay + min(0, row.red_detour_s - data.red_detour_s)))
    if row.first_red < 0 and new.is_red:
        times = data.times[data.vehicles[row.vehicle].profile]
        direct = times[row.origin, pickup] + count * new.load_s + times[pickup, row.facility]
        whole = row.arrive_s + delay - max(row.depart_s, row.waited_until_s)
        return int(max(0, whole - direct - data.red_detour_s))
    return 0


@inlined
def _least_detour(data: Instance, state: State, pickup: int, trip: int) -> tuple[int, int]:
    """The further driving, and the position."""
    row = state.trips[trip]
    times = data.times[data.vehicles[row.vehicle].profile]
    here, least, best = row.origin, 1 << 60, 0
    for position in range(row.stop_count + 1):
        ahead = state.stops[trip, position] if position < row.stop_count else row.facility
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
    row, new, vehicle = state.trips[trip], data.pickups[pickup], state.trips[trip].vehicle
    times = data.times[data.vehicles[vehicle].profile]
    spare, weight = NEVER, 0
    if data.minds_deadlines and turn + 1 < state.counts[vehicle]:
        following = state.trips[state.series[vehicle, turn + 1]]
        spare, weight = following.spare_s, following.spare_urgency
    per_second = row.weight_onward + count * new.weight + data.work_price
    least, best = NOWHERE, (0, 0, 0.0, 0)
    # Backwards, so that `spare` covers all the stops that would be delayed.
    ahead, clock = row.facility, row.arrive_s
    for position in range(row.stop_count, -1, -1):
        here = state.stops[trip, position - 1] if position else row.origin
        leave = clock - times[here, ahead] if position else row.depart_s
        boarded = (
            leave - state.loads[trip, position - 1] * data.pickups[here].load_s if position else 0
        )
        if own_stop < 0 or here == pickup:
            there = boarded if here == pickup else leave + times[here, pickup]
            held = max(0, new.ready_s - max(there, row.call_onward_s))
            there, delay = max(there, new.ready_s), count * new.load_s
            if here != pickup:
                delay += there + times[pickup, ahead] - clock
            late = _made_late(data, delay, spare, weight)
            late += count * new.urgency * (there > new.deadline_s)
            cost = delay * per_second + penalty * held + data.late_price * late
            if cost < least:
                least, best = cost, (delay, held, late, position if own_stop < 0 else own_stop)
        if position and 0 <= data.pickups[here].deadline_s - boarded < spare:
            spare = data.pickups[here].deadline_s - boarded
            weight = state.loads[trip, position - 1] * data.pickups[here].urgency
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
        floor = data.vehicles[vehicle].capacity
        if not data.allowed[vehicle, pickup] or fewest * new.demand > floor:
            continue
        times, end = data.times[data.vehicles[vehicle].profile], -1
        for node in range(len(data.pickups), len(state.beds)):
            usable = data.allowed[vehicle, node] and not new.needs & data.refuses[node]
            is_nearer = end < 0 or times[pickup, node] < times[pickup, end]
            if usable and is_nearer and state.beds[node] >= fewest:
                end = node
        if end < 0:
            continue
        count = min(most, floor // new.demand, state.beds[end]) if fewest < most else most
        trips = state.counts[vehicle]
        for turn in range(0 if anywhere else trips, trips + 1):
            here, clock = data.vehicles[vehicle].start, data.vehicles[vehicle].ready_s
            if turn:
                before = state.trips[state.series[vehicle, turn - 1]]
                here, clock = before.facility, before.arrive_s + before.people * data.unload_s
                if before.waited_until_s > new.ready_s or clock * new.weight > best:
                    break
            if turn < trips and state.trips[state.series[vehicle, turn]].arrive_s < new.ready_s:
                continue
            there = clock + times[here, pickup]
            arrive = max(there, new.ready_s) + count * new.load_s + times[pickup, end]
            cost = arrive * count * new.weight + data.stop_price
            broken, finish = max(0, arrive - new.due_s), state.totals[vehicle].finish_s
            late = float(count * new.urgency * (max(there, new.ready_s) > new.deadline_s))
            delay = arrive - finish
            if turn < trips:
                trip = state.series[vehicle, turn]
                row, first = state.trips[trip], state.stops[trip, 0]
                reached = arrive + count * data.unload_s + times[end, first]
                call = data.pickups[first].ready_s
                delay = max(reached, call) - max(clock + times[here, first], call)
                cost += delay * row.weight_onward
                broken += max(0, delay - row.slack_s)
                broken += max(0, new.ready_s - max(there, row.call_onward_s))
                if data.minds_deadlines:
                    late += _made_late(data, delay, row.spare_s, row.spare_urgency)
            if data.work_price:
                cost += finish_cost(data, finish + delay) - finish_cost(data, finish)
            if cost + penalty * broken + data.late_price * late < best * count:
                best = (cost + penalty * broken + data.late_price * late) / count
                best_vehicle, best_turn, best_end, best_count = vehicle, turn, end, count
    return best, best_vehicle, best_turn, best_end, best_count
