"""Take strings of neighbouring stops out of their trips."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import Ints, RecordArray, RemovalRecord
from abrp_geo.solve.annealing.state import (
    Instance,
    State,
    below,
    some_trip_of,
    stop_of,
    uniform,
    unlist,
)
from abrp_geo.solve.annealing.timing import retime, sum_up

_MOST_TRIPS_RUINED = 4
_LONGEST_STRING = 24
MOST_REMOVED = _MOST_TRIPS_RUINED * _LONGEST_STRING
_ONLY_SOME_OF_A_GROUP = 0.3


@compiled
def ruin(data: Instance, state: State, removed: RecordArray[RemovalRecord], seed: Ints) -> int:
    """Fill rows of `removed` with pickups from around a random one, and return how many."""
    count, trips_left = 0, 1 + below(seed, _MOST_TRIPS_RUINED)
    longest = _LONGEST_STRING if uniform(seed) < 0.1 else 6
    for pickup in data.neighbours[data.draws[below(seed, len(data.draws))]]:
        may_be_split = data.pickups[pickup].least < data.pickups[pickup].people
        for _ in range(1 + below(seed, trips_left) if may_be_split else 1):
            if not may_be_split and state.trips[state.trip_of[pickup]].touched:
                break
            trip = some_trip_of(data, state, pickup, seed)
            if trip < 0 or state.trips[trip].touched:
                continue
            size = state.trips[trip].stop_count
            length = 1 + below(seed, min(size, longest))
            first = min(max(0, stop_of(state, trip, pickup) - below(seed, length)), size - length)
            count = _take_out(data, state, trip, first, first + length, removed, count, seed)
            trips_left -= 1
        if not trips_left:
            break
    return count


@inlined
def _take_out(
    data: Instance,
    state: State,
    trip: int,
    first: int,
    end: int,
    removed: RecordArray[RemovalRecord],
    count: int,
    seed: Ints,
) -> int:
    row, stops, loads = state.trips[trip], state.stops[trip], state.loads[trip]
    size = first
    for position in range(first, row.stop_count):
        pickup, staying = stops[position], loads[position]
        if position < end:
            taken, entry = staying, count
            if data.pickups[pickup].least < data.pickups[pickup].people:
                if uniform(seed) < _ONLY_SOME_OF_A_GROUP:
                    taken = 1 + int(uniform(seed) ** 2 * staying)
                entry = 0
                while entry < count and removed[entry].pickup != pickup:
                    entry += 1
            if entry == count:
                removed[entry].pickup, removed[entry].people = pickup, 0
                count += 1
            removed[entry].people += taken
            state.beds[row.facility] += taken
            staying -= taken
        if staying:
            stops[size], loads[size] = pickup, staying
            size += 1
    row.stop_count = size
    sum_up(data, state, trip)
    if not size:
        unlist(state, trip)
    retime(data, state, row.vehicle)
    return count
