"""The compiled annealing loop."""

import math
from typing import NamedTuple

from abrp_geo.solve.annealing.bays import queue_for_bays
from abrp_geo.solve.annealing.compiling import compiled, entry_point, inlined
from abrp_geo.solve.annealing.intake import wait_for_admission
from abrp_geo.solve.annealing.rearrange import rearrange, sort_trips
from abrp_geo.solve.annealing.records import Ints, RecordArray, RemovalRecord
from abrp_geo.solve.annealing.recreate import recreate
from abrp_geo.solve.annealing.ruin import ruin
from abrp_geo.solve.annealing.scarcity import misuse_s
from abrp_geo.solve.annealing.state import Instance, SearchState, copy_series, copy_trip, uniform
from abrp_geo.solve.annealing.timing import finish_cost, retime, sum_up

# A wait for admission counts one second for so many milliseconds. That is a shade less than any
# other wait, so that people are fetched promptly even if they must then queue.
WAITING_MS = 1020


class _FleetTotals(NamedTuple):
    """The fields of `TotalsRecord` over all vehicles, in the order of the terms of `Score`."""

    broken_s: int
    misuse_s: int
    overtime: int
    late: int
    finish_s: int
    loss: int
    cost: int


def _anneal(
    data: Instance,
    work: SearchState,
    kept: SearchState,
    best: SearchState,
    removed: RecordArray[RemovalRecord],
    seed: Ints,
    steps: int,
    temperature: float,
    penalty: float,
    tilt: float,
    trip_moves: float,
) -> int:
    """Try `steps` changes to `work`. Copy each that is accepted to `kept`, and undo the others.

    A share `trip_moves` of the steps move whole trips. `penalty` is the price of each second by
    which a limit or a claim is broken, and `removed` is scratch space. `best` receives each
    improvement, with the whole fleet's totals in `best.totals[0]`.

    Return how many steps ended with no more faults of any kind than `best` has.
    """
    for trip_id in range(len(work.trips)):
        if work.trips[trip_id].stop_count:
            sum_up(data, work, trip_id)
    for vehicle in range(len(work.trip_counts)):
        work.moved[vehicle] = True
    _copy_changes(data, work, work, kept)
    now = _totals(data, work)
    _keep_if_best(work, best, now)
    sound_steps = 0
    for _ in range(steps):
        if uniform(seed) < trip_moves:
            valid = rearrange(data, work, seed)
        else:
            count = ruin(data, work, removed, seed)
            valid = recreate(data, work, removed, count, penalty, seed)
            if valid:
                for index in range(1, work.touched[0] + 1):
                    sort_trips(data, work, work.trips[work.touched[index]].vehicle, penalty)
        new = _totals(data, work)
        broken_s = new.broken_s - now.broken_s + new.misuse_s - now.misuse_s
        rise = new.cost - now.cost + penalty * broken_s
        rise += data.late_price * (new.late - now.late)
        rise += data.overtime_price * (new.overtime - now.overtime)
        rise += data.loss_price * (new.loss - now.loss)
        # A second costs more on an early trip than on a late one, so `tilt` runs those hotter.
        heat = temperature * max(1.0, work.trips[work.touched[1]].weight_onward) ** tilt
        if valid and rise < -heat * math.log(uniform(seed)):
            _copy_changes(data, work, work, kept)
            now = new
            _keep_if_best(work, best, now)
        else:
            _copy_changes(data, work, kept, work)
        record = best.totals[0]
        keeps_limits = now.broken_s <= record.broken_s and now.misuse_s <= record.misuse_s
        keeps_aim = now.loss <= record.loss or not data.loss_is_a_limit
        if (
            keeps_limits
            and keeps_aim
            and now.overtime <= record.overtime
            and now.late <= record.late
        ):
            sound_steps += 1
    return sound_steps


# Most problems have no queues or curves. Their kernel is compiled without that code, which would
# make it a tenth slower.
KERNELS = {False: entry_point(_anneal), True: entry_point(_anneal, "full")}


@inlined
def _keep_if_best(work: SearchState, best: SearchState, now: _FleetTotals) -> None:
    """Copy `work` to `best` if it is better."""
    record = best.totals[0]
    faults = (record.broken_s, record.misuse_s, record.overtime, record.late)
    if now[:] < (*faults, record.finish_s, record.loss, record.cost):
        record.broken_s, record.misuse_s, record.overtime, record.late = now[:4]
        record.finish_s, record.loss, record.cost = now[4:]
        for vehicle in range(len(work.trip_counts)):
            copy_series(work, best, vehicle)
            for turn in range(work.trip_counts[vehicle]):
                copy_trip(work, best, int(work.series[vehicle, turn]))


@compiled
def _copy_changes(
    data: Instance, work: SearchState, source: SearchState, target: SearchState
) -> None:
    """Copy what has changed in `work` from `source` to `target`, to keep it or to undo it."""
    for index in range(1, work.touched[0] + 1):
        copy_trip(source, target, work.touched[index])
        if len(work.claims):
            # A trip that is put back has its old times. Those only blur the estimates, but the
            # misuse is worked out from them.
            work.moved[work.trips[work.touched[index]].vehicle] = True
    work.touched[0] = 0
    for facility in range(len(data.pickups), len(work.free_beds)):
        target.free_beds[facility] = source.free_beds[facility]
    for vehicle in range(len(work.trip_counts)):
        if work.moved[vehicle]:
            copy_series(source, target, vehicle)
            retime(data, work, vehicle)
            work.moved[vehicle] = False


@inlined
def _totals(data: Instance, state: SearchState) -> _FleetTotals:
    """Sum up `SearchState.totals` for the whole fleet, with its queues."""
    queue_for_bays(data.bays, data, state)
    cost = broken = overtime = late = finish = loss = 0
    for vehicle in range(len(state.trip_counts)):
        cost += state.totals[vehicle].cost
        broken += state.totals[vehicle].broken_s
        overtime += state.totals[vehicle].overtime
        late += state.totals[vehicle].late
        loss += state.totals[vehicle].loss
        if data.minds_last and state.trip_counts[vehicle]:
            finish = max(finish, state.totals[vehicle].finish_s)
    if data.has_intake:
        waits = wait_for_admission(data.waiting, data, state)
        cost += waits.cost_ms // WAITING_MS + finish_cost(data, waits.last_s)
        broken, loss = broken + waits.broken_s, loss + waits.loss
        finish = max(finish, waits.last_s) if data.minds_last else 0
    misuse = misuse_s(data, state) if len(state.claims) else 0
    return _FleetTotals(broken, misuse, overtime, late, finish, loss, cost)
