"""The compiled annealing loop."""

import math

from abrp_geo.solve.annealing.compiling import compiled, entry_point, inlined
from abrp_geo.solve.annealing.rearrange import rearrange, sort_trips
from abrp_geo.solve.annealing.recreate import recreate
from abrp_geo.solve.annealing.ruin import ruin
from abrp_geo.solve.annealing.state import (
    BEHIND,
    BROKEN,
    COST,
    FINISH,
    LATE,
    SIZE,
    VEHICLE,
    Instance,
    Ints,
    State,
    copy_series,
    copy_trip,
    uniform,
)
from abrp_geo.solve.annealing.timing import retime, sum_up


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
    trip_moves: float,
) -> int:
    """Try `steps` changes to `work`, falling back on `kept`. A share `trip_moves` move trips.

    `best` receives each improvement that breaks no limit, with its totals in row 0. Returns how
    many steps ended with no limit broken, and with no more people late than in `best`.
    """
    for trip in range(len(work.trips)):
        if work.trips[trip, SIZE]:
            sum_up(data, work, trip)
    for vehicle in range(len(work.counts)):
        work.moved[vehicle] = True
    _settle(data, work, work, kept)
    now = _totals(data, work)
    _keep_if_best(work, best, now)
    sound = 0
    for _ in range(steps):
        if uniform(seed) < trip_moves:
            valid = rearrange(data, work, seed)
        else:
            valid = recreate(data, work, removed, ruin(data, work, removed, seed), penalty, seed)
            for index in range(1, work.touched[0] + 1 if valid else 0):
                sort_trips(data, work, work.trips[work.touched[index], VEHICLE], penalty)
        new = _totals(data, work)
        rise = new[COST] - now[COST] + penalty * (new[BROKEN] - now[BROKEN])
        rise += data.late_price * (new[LATE] - now[LATE])
        # A second costs more on an early trip than on a late one, so `tilt` runs those hotter.
        heat = temperature * max(1.0, work.trips[work.touched[1], BEHIND]) ** tilt
        if valid and rise < -heat * math.log(uniform(seed)):
            _settle(data, work, work, kept)
            now = new
            _keep_if_best(work, best, now)
        else:
            _settle(data, work, kept, work)
        sound += not now[BROKEN] and now[LATE] <= best.totals[0, LATE]
    return sound


@compiled
def _keep_if_best(work: State, best: State, now: tuple[int, int, int, int]) -> None:
    record = best.totals[0]
    is_better = (now[LATE], now[FINISH], now[COST]) < (record[LATE], record[FINISH], record[COST])
    if is_better and not now[BROKEN]:
        record[LATE], record[FINISH], record[COST] = now[LATE], now[FINISH], now[COST]
        for vehicle in range(len(work.counts)):
            copy_series(work, best, vehicle)
            for turn in range(work.counts[vehicle]):
                copy_trip(work, best, int(work.series[vehicle, turn]))


@compiled
def _settle(data: Instance, work: State, source: State, target: State) -> None:
    """Copy what has changed, to keep it or to undo it."""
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


@inlined
def _totals(data: Instance, state: State) -> tuple[int, int, int, int]:
    """The columns of `State.totals` for the whole fleet."""
    cost = broken = late = finish = 0
    for vehicle in range(len(state.counts)):
        cost += state.totals[vehicle, COST]
        broken += state.totals[vehicle, BROKEN]
        late += state.totals[vehicle, LATE]
        if data.minds_last and state.counts[vehicle]:
            finish = max(finish, state.totals[vehicle, FINISH])
    return cost, broken, late, finish
