"""The totals and times of trips and vehicles: the search's own copy of the evaluator."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.state import Instance, State, touch
from abrp_geo.solve.core.problem import NEVER


@inlined
def sum_up(data: Instance, state: State, trip: int) -> None:
    """Recompute a trip's totals from its stops."""
    touch(state, trip)
    row = state.trips[trip]
    times = data.times[data.vehicles[row.vehicle].profile]
    people = space = weight = inner = ready = needs = red_inner = 0
    due = call = NEVER
    last = first_red = last_red = -1
    for position in range(row.stop_count):
        stop, count = state.stops[trip, position], state.loads[trip, position]
        own = data.pickups[stop]
        drive, loading = times[last, stop] if position else 0, count * own.load_s
        inner += drive + loading
        ready = max(ready + drive, own.ready_s) + loading
        people += count
        space += count * own.demand
        weight += count * own.weight
        due, call, needs = min(due, own.due_s), min(call, own.ready_s), needs | own.needs
        if own.is_red:
            red_inner += loading + (times[last_red, stop] if last_red >= 0 else 0)
            first_red, last_red = stop if first_red < 0 else first_red, stop
        state.trip_of[stop], last = trip, stop
    row.people, row.demand, row.weight, row.needs = people, space, weight, needs
    row.inner_s, row.ready_s, row.due_s, row.call_s = inner, ready, due, call
    row.homeward_s = times[max(0, last), row.facility]
    row.first_red, row.reds_only_s = first_red, red_inner + times[max(0, last_red), row.facility]
    if data.minds_deadlines:
        _sum_up_deadlines(data, state, trip)
    # No origin: `retime` then looks the outward drive up again.
    row.origin = -1


@compiled
def _sum_up_deadlines(data: Instance, state: State, trip: int) -> None:
    row = state.trips[trip]
    times = data.times[data.vehicles[row.vehicle].profile]
    row.safe_until_s, row.tightest_urgency, row.all_late_after_s, row.urgency_at_risk = (
        NEVER,
        0,
        -NEVER,
        0,
    )
    offset = 0
    for position in range(row.stop_count):
        stop, count = state.stops[trip, position], state.loads[trip, position]
        own = data.pickups[stop]
        offset += times[state.stops[trip, position - 1], stop] if position else 0
        if own.deadline_s < NEVER:
            row.urgency_at_risk += count * own.urgency
            row.all_late_after_s = max(row.all_late_after_s, own.deadline_s - offset)
            if own.deadline_s - offset < row.safe_until_s:
                row.safe_until_s, row.tightest_urgency = (
                    own.deadline_s - offset,
                    count * own.urgency,
                )
        offset += count * own.load_s


@compiled
def _late_urgency(data: Instance, state: State, vehicle: int) -> int:
    """Also sets each trip's `spare_s`. It is exact unless a vehicle waits with people aboard."""
    times = data.times[data.vehicles[vehicle].profile]
    late, spare, weight = 0, NEVER, 0
    for turn in range(state.counts[vehicle] - 1, -1, -1):
        trip = state.series[vehicle, turn]
        row = state.trips[trip]
        clock = row.arrive_s - row.homeward_s - row.inner_s
        if clock <= row.safe_until_s:
            if row.safe_until_s - clock < spare:
                spare, weight = row.safe_until_s - clock, row.tightest_urgency
        elif clock > row.all_late_after_s:
            late += row.urgency_at_risk
        else:
            for position in range(row.stop_count):
                stop, count = state.stops[trip, position], state.loads[trip, position]
                own = data.pickups[stop]
                clock += times[state.stops[trip, position - 1], stop] if position else 0
                if clock > own.deadline_s:
                    late += count * own.urgency
                elif own.deadline_s - clock < spare:
                    spare, weight = own.deadline_s - clock, count * own.urgency
                clock += count * own.load_s
        row.spare_s, row.spare_urgency = spare, weight
    return late


@inlined
def finish_cost(data: Instance, finish_s: int) -> int:
    return data.work_price * finish_s + data.overtime_price * max(0, finish_s - data.horizon_s)


@inlined
def priced(data: Instance, state: State, vehicle: int, penalty: float) -> float:
    totals = state.totals[vehicle]
    return float(totals.cost + penalty * totals.broken_s + data.late_price * totals.late)


@inlined
def retime(data: Instance, state: State, vehicle: int) -> None:
    """Recompute the times of a vehicle's trips, and its cost."""
    times = data.times[data.vehicles[vehicle].profile]
    here, clock = data.vehicles[vehicle].start, data.vehicles[vehicle].ready_s
    cost = broken = waited = 0
    finish = clock
    for position in range(state.counts[vehicle]):
        trip = state.series[vehicle, position]
        row = state.trips[trip]
        if row.origin != here:
            row.origin, row.outward_s, row.red_detour_s = here, times[here, state.stops[trip, 0]], 0
            if row.first_red >= 0:
                reds_only = times[here, row.first_red] + row.reds_only_s
                row.red_detour_s = row.outward_s + row.inner_s + row.homeward_s - reds_only
        row.depart_s = clock
        clock += row.outward_s + row.inner_s
        if row.ready_s > clock:
            clock, waited = row.ready_s, row.ready_s - row.inner_s
        clock += row.homeward_s
        row.arrive_s, row.waited_until_s, here, finish = clock, waited, row.facility, clock
        cost += clock * row.weight + data.stop_price * row.stop_count
        broken += max(0, clock - row.due_s) + max(0, row.red_detour_s - data.red_detour_s)
        clock += row.people * data.unload_s
    behind, slack, call = 0, NEVER, NEVER
    for position in range(state.counts[vehicle] - 1, -1, -1):
        row = state.trips[state.series[vehicle, position]]
        behind += row.weight
        slack = min(slack, max(0, row.due_s - row.arrive_s))
        row.weight_onward, row.slack_s = behind, slack
        if data.has_late_calls:
            row.call_onward_s = call = min(call, row.call_s)
            broken += max(0, row.ready_s - row.inner_s - max(row.depart_s + row.outward_s, call))
    totals, state.moved[vehicle] = state.totals[vehicle], True
    totals.cost, totals.broken_s, totals.finish_s = cost + finish_cost(data, finish), broken, finish
    if data.minds_deadlines:
        totals.late = _late_urgency(data, state, vehicle)
