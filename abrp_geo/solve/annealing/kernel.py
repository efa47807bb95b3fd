"""The compiled annealing loop."""

import math

from abrp_geo.solve.annealing.rearrange import rearrange, sort_trips
from abrp_geo.solve.annealing.recreate import recreate
from abrp_geo.solve.annealing.ruin import ruin
from abrp_geo.solve.annealing.state import (
    BEHIND,
    SIZE,
    VEHICLE,
    Instance,
    Ints,
    State,
    compiled,
    copy_series,
    copy_trip,
    entry_point,
    inlined,
    retime,
    sum_up,
    uniform,
)

_TRIP_MOVES = 0.15


@entry_point
def anneal(
    data: Instance,
    work: State,
    kept: State,
    best: State,
    removed: Ints,
    seed: Ints,
    steps: int,
    temperature: float,
    penalty: float,
    tilt: float,
) -> int:
    """Try `steps` changes to `work`, falling back on `kept`; return how many broke no limit.

    `best` receives each improvement that breaks no limit, and its cost in `best.cost[0]`.
    """
    for trip in range(len(work.trips)):
        if work.trips[trip, SIZE]:
            sum_up(data, work, trip)
            work.moved[work.trips[trip, VEHICLE]] = True
    cost, broken = _settle(data, work, work, kept)
    sound = 0
    for _ in range(steps):
        if uniform(seed) < _TRIP_MOVES:
            valid = rearrange(data, work, seed)
        else:
            valid = recreate(data, work, removed, ruin(data, work, removed, seed), penalty, seed)
            for index in range(1, work.touched[0] + 1 if valid else 0):
                sort_trips(data, work, work.trips[work.touched[index], VEHICLE], penalty)
        new_cost, new_broken = _totals(work)
        rise = new_cost - cost + penalty * (new_broken - broken)
        # A second costs more on an early trip than on a late one, so `tilt` runs those hotter.
        heat = temperature * max(1.0, work.trips[work.touched[1], BEHIND]) ** tilt
        if valid and rise < -heat * math.log(uniform(seed)):
            cost, broken = _settle(data, work, work, kept)
            if not broken and cost < best.cost[0]:
                best.cost[0] = cost
                for vehicle in range(len(work.counts)):
                    copy_series(work, best, vehicle)
                    for turn in range(work.counts[vehicle]):
                        copy_trip(work, best, int(work.series[vehicle, turn]))
        else:
            _settle(data, work, kept, work)
        sound += not broken
    return sound


@compiled
def _settle(data: Instance, work: State, source: State, target: State) -> tuple[int, int]:
    """Copy what has changed, to keep it or to undo it, and return the totals of `work`."""
    for index in range(1, work.touched[0] + 1):
        copy_trip(source, target, work.touched[index])
    work.touched[0] = 0
    for end in range(len(data.pickups), len(work.beds)):
        target.beds[end] = source.beds[end]
    for vehicle in range(len(work.counts)):
        if work.moved[vehicle]:
            copy_series(source, target, vehicle)
            retime(data, work, vehicle)
            work.moved[vehicle] = False
    return _totals(work)


@inlined
def _totals(state: State) -> tuple[int, int]:
    cost = broken = 0
    for vehicle in range(len(state.counts)):
        cost += state.cost[vehicle]
        broken += state.broken[vehicle]
    return cost, broken
