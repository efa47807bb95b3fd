"""The first half of a step: taking strings of neighbouring stops out of their trips."""

from abrp_geo.solve.annealing.compiling import inlined
from abrp_geo.solve.annealing.fitting import beds_for
from abrp_geo.solve.annealing.records import Ints, RecordArray, RemovalRecord
from abrp_geo.solve.annealing.state import (
    Instance,
    SearchState,
    random_below,
    remove_from_series,
    some_trip_of,
    stop_of,
    uniform,
)
from abrp_geo.solve.annealing.timing import retime, sum_up

_MOST_TRIPS_RUINED = 4
_LONGEST_STRING = 24
MOST_REMOVED = _MOST_TRIPS_RUINED * _LONGEST_STRING
# The chance that a random part of a load is taken out, and not all of it.
_ONLY_SOME_OF_A_LOAD = 0.3


@inlined
def ruin(
    data: Instance, state: SearchState, removed: RecordArray[RemovalRecord], seed: Ints
) -> int:
    """Take people off the trips around a random pickup, and list them in `removed`.

    Return how many records of `removed` were filled.
    """
    count, trips_left = 0, 1 + random_below(seed, _MOST_TRIPS_RUINED)
    longest = _LONGEST_STRING if uniform(seed) < 0.1 else 6
    for pickup_id in data.neighbours[data.draws[random_below(seed, len(data.draws))]]:
        may_be_split = data.pickups[pickup_id].groups > 1
        tries = 1 + random_below(seed, trips_left) if may_be_split else 1
        for _ in range(tries):
            if not may_be_split and state.trips[state.trip_of[pickup_id]].touched:
                break
            trip_id = some_trip_of(data, state, pickup_id, seed)
            if trip_id < 0 or state.trips[trip_id].touched:
                continue
            stop_count = state.trips[trip_id].stop_count
            length = 1 + random_below(seed, min(stop_count, longest))
            first = stop_of(state, trip_id, pickup_id) - random_below(seed, length)
            first = min(max(0, first), stop_count - length)
            count = _take_out(data, state, trip_id, first, first + length, removed, count, seed)
            trips_left -= 1
        if not trips_left:
            break
    return count


@inlined
def _take_out(
    data: Instance,
    state: SearchState,
    trip_id: int,
    first: int,
    beyond: int,
    removed: RecordArray[RemovalRecord],
    count: int,
    seed: Ints,
) -> int:
    """Move the people at stops `first` to `beyond` − 1 into `removed`, and return its new count.

    Some groups of a pickup that has several sometimes stay on the trip.
    """
    trip, stops, loads = state.trips[trip_id], state.stops[trip_id], state.loads[trip_id]
    stop_count = first
    for stop in range(first, trip.stop_count):
        pickup_id, staying = stops[stop], loads[stop]
        if stop < beyond:
            taken, entry = staying, count
            pickup = data.pickups[pickup_id]
            if pickup.groups > 1:
                if uniform(seed) < _ONLY_SOME_OF_A_LOAD:
                    taken = 1 + int(uniform(seed) ** 2 * staying)
                entry = 0
                while entry < count and removed[entry].pickup != pickup_id:
                    entry += 1
            if entry == count:
                removed[entry].pickup, removed[entry].groups = pickup_id, 0
                count += 1
            removed[entry].groups += taken
            state.free_beds[trip.facility] += taken * beds_for(
                data, trip.facility, pickup.size, pickup.companions
            )
            staying -= taken
        if staying:
            stops[stop_count], loads[stop_count] = pickup_id, staying
            stop_count += 1
    trip.stop_count = stop_count
    sum_up(data, state, trip_id)
    if not stop_count:
        remove_from_series(state, trip_id)
    retime(data, state, trip.vehicle)
    return count
