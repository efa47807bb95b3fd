"""The totals and times of trips and vehicles: the search's own copy of the evaluator."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.state import (
    ARRIVE,
    AT_RISK,
    BEHIND,
    BROKEN,
    CALL,
    COST,
    DEADLINE,
    DEPART,
    DETOUR,
    DUE,
    END,
    FINISH,
    FIRST_CALL,
    FIRST_RED,
    FREE,
    HOMEWARD,
    INNER,
    IS_RED,
    LATE,
    LOAD,
    LOST,
    NEEDS,
    ORIGIN,
    OUTWARD,
    PEOPLE,
    PROFILE,
    READY,
    RED_INNER,
    SAFE,
    SAFE_WEIGHT,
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
    State,
    touch,
)
from abrp_geo.solve.core.problem import NEVER


@inlined
def sum_up(data: Instance, state: State, trip: int) -> None:
    """Recompute a trip's totals from its stops."""
    touch(state, trip)
    row = state.trips[trip]
    times = data.times[data.vehicles[row[VEHICLE], PROFILE]]
    people = space = weight = inner = ready = needs = red_inner = 0
    due = call = NEVER
    last = first_red = last_red = -1
    for position in range(row[SIZE]):
        stop, count = state.stops[trip, position], state.loads[trip, position]
        own = data.pickups[stop]
        drive, loading = times[last, stop] if position else 0, count * own[LOAD]
        inner += drive + loading
        ready = max(ready + drive, own[READY]) + loading
        people += count
        space += count * own[SPACE]
        weight += count * own[WEIGHT]
        due, call, needs = min(due, own[DUE]), min(call, own[READY]), needs | own[NEEDS]
        if own[IS_RED]:
            red_inner += loading + (times[last_red, stop] if last_red >= 0 else 0)
            first_red, last_red = stop if first_red < 0 else first_red, stop
        state.trip_of[stop], last = trip, stop
    row[PEOPLE], row[SPACE], row[WEIGHT], row[NEEDS] = people, space, weight, needs
    row[INNER], row[READY], row[DUE], row[CALL] = inner, ready, due, call
    row[HOMEWARD] = times[max(0, last), row[END]]
    row[FIRST_RED], row[RED_INNER] = first_red, red_inner + times[max(0, last_red), row[END]]
    if data.minds_deadlines:
        _sum_up_deadlines(data, state, trip)
    # No origin: `retime` then looks the outward drive up again.
    row[ORIGIN] = -1


@compiled
def _sum_up_deadlines(data: Instance, state: State, trip: int) -> None:
    row = state.trips[trip]
    times = data.times[data.vehicles[row[VEHICLE], PROFILE]]
    row[SAFE], row[SAFE_WEIGHT], row[LOST], row[AT_RISK] = NEVER, 0, -NEVER, 0
    offset = 0
    for position in range(row[SIZE]):
        stop, count = state.stops[trip, position], state.loads[trip, position]
        own = data.pickups[stop]
        offset += times[state.stops[trip, position - 1], stop] if position else 0
        if own[DEADLINE] < NEVER:
            row[AT_RISK] += count * own[URGENCY]
            row[LOST] = max(row[LOST], own[DEADLINE] - offset)
            if own[DEADLINE] - offset < row[SAFE]:
                row[SAFE], row[SAFE_WEIGHT] = own[DEADLINE] - offset, count * own[URGENCY]
        offset += count * own[LOAD]


@compiled
def _late_urgency(data: Instance, state: State, vehicle: int) -> int:
    """Also sets each trip's SPARE. It is exact unless a vehicle waits with people aboard."""
    times = data.times[data.vehicles[vehicle, PROFILE]]
    late, spare, weight = 0, NEVER, 0
    for turn in range(state.counts[vehicle] - 1, -1, -1):
        trip = state.series[vehicle, turn]
        row = state.trips[trip]
        clock = row[ARRIVE] - row[HOMEWARD] - row[INNER]
        if clock <= row[SAFE]:
            if row[SAFE] - clock < spare:
                spare, weight = row[SAFE] - clock, row[SAFE_WEIGHT]
        elif clock > row[LOST]:
            late += row[AT_RISK]
        else:
            for position in range(row[SIZE]):
                stop, count = state.stops[trip, position], state.loads[trip, position]
                own = data.pickups[stop]
                clock += times[state.stops[trip, position - 1], stop] if position else 0
                if clock > own[DEADLINE]:
                    late += count * own[URGENCY]
                elif own[DEADLINE] - clock < spare:
                    spare, weight = own[DEADLINE] - clock, count * own[URGENCY]
                clock += count * own[LOAD]
        row[SPARE], row[SPARE_WEIGHT] = spare, weight
    return late


@inlined
def finish_cost(data: Instance, finish_s: int) -> int:
    return data.work_price * finish_s + data.overtime_price * max(0, finish_s - data.horizon_s)


@inlined
def priced(data: Instance, state: State, vehicle: int, penalty: float) -> float:
    totals = state.totals[vehicle]
    return float(totals[COST] + penalty * totals[BROKEN] + data.late_price * totals[LATE])


@inlined
def retime(data: Instance, state: State, vehicle: int) -> None:
    """Recompute the times of a vehicle's trips, and its cost."""
    times = data.times[data.vehicles[vehicle, PROFILE]]
    here, clock = data.vehicles[vehicle, START], data.vehicles[vehicle, FREE]
    cost = broken = waited = 0
    finish = clock
    for position in range(state.counts[vehicle]):
        trip = state.series[vehicle, position]
        row = state.trips[trip]
        if row[ORIGIN] != here:
            row[ORIGIN], row[OUTWARD], row[DETOUR] = here, times[here, state.stops[trip, 0]], 0
            if row[FIRST_RED] >= 0:
                reds_only = times[here, row[FIRST_RED]] + row[RED_INNER]
                row[DETOUR] = row[OUTWARD] + row[INNER] + row[HOMEWARD] - reds_only
        row[DEPART] = clock
        clock += row[OUTWARD] + row[INNER]
        if row[READY] > clock:
            clock, waited = row[READY], row[READY] - row[INNER]
        clock += row[HOMEWARD]
        row[ARRIVE], row[WAITED], here, finish = clock, waited, row[END], clock
        cost += clock * row[WEIGHT] + data.stop_price * row[SIZE]
        broken += max(0, clock - row[DUE]) + max(0, row[DETOUR] - data.red_detour_s)
        clock += row[PEOPLE] * data.unload_s
    behind, slack, call = 0, NEVER, NEVER
    for position in range(state.counts[vehicle] - 1, -1, -1):
        row = state.trips[state.series[vehicle, position]]
        behind += row[WEIGHT]
        slack = min(slack, max(0, row[DUE] - row[ARRIVE]))
        row[BEHIND], row[SLACK] = behind, slack
        if data.has_late_calls:
            row[FIRST_CALL] = call = min(call, row[CALL])
            broken += max(0, row[READY] - row[INNER] - max(row[DEPART] + row[OUTWARD], call))
    totals, state.moved[vehicle] = state.totals[vehicle], True
    totals[COST], totals[BROKEN], totals[FINISH] = cost + finish_cost(data, finish), broken, finish
    if data.minds_deadlines:
        totals[LATE] = _late_urgency(data, state, vehicle)
