"""The second half of a step: putting people back where they cost least."""

from abrp_geo.solve.annealing.compiling import inlined
from abrp_geo.solve.annealing.fitting import beds_for
from abrp_geo.solve.annealing.insertion import NO_FIT, best_insertion
from abrp_geo.solve.annealing.new_trips import best_new_trip
from abrp_geo.solve.annealing.records import Ints, RecordArray, RemovalRecord
from abrp_geo.solve.annealing.scarcity import misuse_s
from abrp_geo.solve.annealing.state import (
    Instance,
    SearchState,
    add_to_series,
    random_below,
    uniform,
)
from abrp_geo.solve.annealing.timing import retime, sum_up

# The chance that the first people to be put back get a trip of their own.
_FORCED_NEW_TRIP = 0.03
# The chance that a random part of a pickup is put back before the rest.
_ONLY_SOME_AT_FIRST = 0.2


@inlined
def recreate(
    data: Instance,
    state: SearchState,
    removed: RecordArray[RemovalRecord],
    count: int,
    penalty: float,
    seed: Ints,
) -> bool:
    """Put the first `count` records of `removed` back on trips, splitting pickups to fit.

    Return False if someone finds no seat or no bed.
    """
    _sort_for_insertion(data, removed, count, seed)
    if len(state.claims):
        misuse_s(data, state)
    new_trip = uniform(seed) < _FORCED_NEW_TRIP
    for index in range(count):
        pickup_id, waiting = removed[index].pickup, removed[index].groups
        while waiting:
            most = fewest = waiting
            if waiting > 1:
                if uniform(seed) < _ONLY_SOME_AT_FIRST:
                    most = 1 + random_below(seed, waiting)
                # The cheapest seats are often a few here and a few there, which adds stops.
                fewest = most if uniform(seed) < 0.5 else 1
            placed = _insert(data, state, pickup_id, fewest, most, new_trip, penalty, seed)
            if not placed and fewest > 1:
                placed = _insert(data, state, pickup_id, 1, most, new_trip, penalty, seed)
            if not placed:
                return False
            waiting, new_trip = waiting - placed, False
    return True


@inlined
def _insert(
    data: Instance,
    state: SearchState,
    pickup_id: int,
    fewest: int,
    most: int,
    new_trip: bool,
    penalty: float,
    seed: Ints,
) -> int:
    """Put `fewest` to `most` groups on the trip where each costs least, and return how many.

    That may be a new trip, and must be if `new_trip` is set. Return 0 if they fit nowhere.
    """
    cost, trip_id, stop, count = NO_FIT, -1, 0, 0
    if not new_trip:
        cost, trip_id, stop, count = best_insertion(
            data, state, pickup_id, fewest, most, penalty, seed
        )
    is_timed = (
        data.has_late_calls or data.minds_deadlines or data.has_hours or len(state.claims) > 0
    )
    anywhere = trip_id < 0 or is_timed or uniform(seed) < 0.1
    new_trip_cost, vehicle, turn, facility, new_trip_count = best_new_trip(
        data, state, pickup_id, fewest, most, penalty, anywhere
    )
    if new_trip_cost < cost:
        trip_id, stop, count = 0, 0, new_trip_count
        while state.trips[trip_id].stop_count:
            trip_id += 1
        if trip_id == len(state.trips) - 1:
            return 0
        state.trips[trip_id].facility = facility
        state.trips[trip_id].queue_at_doors_s = state.trips[trip_id].queue_s = 0
        add_to_series(state, trip_id, vehicle, turn)
    elif trip_id < 0:
        return 0
    trip, stops, loads = state.trips[trip_id], state.stops[trip_id], state.loads[trip_id]
    if stop == trip.stop_count or stops[stop] != pickup_id:
        for later in range(trip.stop_count, stop, -1):
            stops[later], loads[later] = stops[later - 1], loads[later - 1]
        stops[stop], loads[stop] = pickup_id, 0
        trip.stop_count += 1
    loads[stop] += count
    pickup = data.pickups[pickup_id]
    state.free_beds[trip.facility] -= count * beds_for(
        data, trip.facility, pickup.size, pickup.companions
    )
    sum_up(data, state, trip_id)
    retime(data, state, trip.vehicle)
    return count


@inlined
def _sort_for_insertion(
    data: Instance, removed: RecordArray[RemovalRecord], count: int, seed: Ints
) -> None:
    """Shuffle `removed`, and mostly sort it: heaviest, most urgent, nearest or furthest first."""
    rule, first_facility = random_below(seed, 8), len(data.pickups)
    for index in range(count):
        other = index + random_below(seed, count - index)
        pickup_id, groups = removed[other].pickup, removed[other].groups
        removed[other] = removed[index]
        pickup, key = data.pickups[pickup_id], 0
        if rule == 0:
            key = -pickup.urgency * pickup.demand * groups // pickup.size
        elif rule == 1:
            key = min(pickup.due_s, pickup.deadline_s)
        elif rule == 2:
            key = data.times[0, pickup_id, first_facility]
        elif rule <= 4:
            key = -data.times[0, pickup_id, first_facility]
        slot = index
        while slot and removed[slot - 1].sort_key > key:
            removed[slot] = removed[slot - 1]
            slot -= 1
        removed[slot].pickup, removed[slot].groups = pickup_id, groups
        removed[slot].sort_key = key
