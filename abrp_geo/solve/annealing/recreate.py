"""Put the people who were taken out back where they cost least, splitting groups to fit."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.insertion import NOWHERE, best_new_trip, best_place
from abrp_geo.solve.annealing.records import Ints, RecordArray, RemovalRecord
from abrp_geo.solve.annealing.state import Instance, State, below, enlist, uniform
from abrp_geo.solve.annealing.timing import retime, sum_up

_FORCED_NEW_TRIP = 0.03
_ONLY_SOME_AT_FIRST = 0.2


@compiled
def recreate(
    data: Instance,
    state: State,
    removed: RecordArray[RemovalRecord],
    count: int,
    penalty: float,
    seed: Ints,
) -> bool:
    """False if someone has no seat or no bed left."""
    _sort_for_insertion(data, removed, count, seed)
    new_trip = uniform(seed) < _FORCED_NEW_TRIP
    for index in range(count):
        pickup, waiting = removed[index].pickup, removed[index].people
        least = data.pickups[pickup].least
        while waiting:
            most = fewest = waiting
            if least < waiting:
                if uniform(seed) < _ONLY_SOME_AT_FIRST:
                    most = 1 + below(seed, waiting)
                # The cheapest seats are often a few here and a few there, which adds stops.
                fewest = most if uniform(seed) < 0.5 else least
            placed = _place(data, state, pickup, fewest, most, new_trip, penalty, seed)
            if not placed and fewest > least:
                placed = _place(data, state, pickup, least, most, new_trip, penalty, seed)
            if not placed:
                return False
            waiting, new_trip = waiting - placed, False
    return True


@inlined
def _place(
    data: Instance,
    state: State,
    pickup: int,
    fewest: int,
    most: int,
    new_trip: bool,
    penalty: float,
    seed: Ints,
) -> int:
    """Put between `fewest` and `most` on the trip where each costs least; return how many."""
    cost, trip, position, count = NOWHERE, -1, 0, 0
    if not new_trip:
        cost, trip, position, count = best_place(data, state, pickup, fewest, most, penalty, seed)
    anywhere = trip < 0 or data.has_late_calls or data.minds_deadlines or uniform(seed) < 0.1
    alone, vehicle, turn, end, seats = best_new_trip(
        data, state, pickup, fewest, most, penalty, anywhere
    )
    if alone < cost:
        trip, position, count = 0, 0, seats
        while state.trips[trip].stop_count:
            trip += 1
        if trip == len(state.trips) - 1:
            return 0
        state.trips[trip].facility = end
        enlist(state, trip, vehicle, turn)
    elif trip < 0:
        return 0
    row, stops, loads = state.trips[trip], state.stops[trip], state.loads[trip]
    if position == row.stop_count or stops[position] != pickup:
        for later in range(row.stop_count, position, -1):
            stops[later], loads[later] = stops[later - 1], loads[later - 1]
        stops[position], loads[position] = pickup, 0
        row.stop_count += 1
    loads[position] += count
    state.beds[row.facility] -= count
    sum_up(data, state, trip)
    retime(data, state, row.vehicle)
    return count


@compiled
def _sort_for_insertion(
    data: Instance, removed: RecordArray[RemovalRecord], count: int, seed: Ints
) -> None:
    """At random, or with the heaviest, most urgent, furthest or nearest first."""
    rule, base = below(seed, 8), len(data.pickups)
    for index in range(count):
        other = index + below(seed, count - index)
        pickup, people = removed[other].pickup, removed[other].people
        removed[other].pickup, removed[other].people = (
            removed[index].pickup,
            removed[index].people,
        )
        key = 0
        if rule == 0:
            key = -data.pickups[pickup].urgency * data.pickups[pickup].demand * people
        elif rule == 1:
            key = min(data.pickups[pickup].due_s, data.pickups[pickup].deadline_s)
        elif rule <= 4:
            key = data.times[0, pickup, base] * (1 if rule == 2 else -1)
        position = index
        while position and removed[position - 1].sort_key > key:
            removed[position] = removed[position - 1]
            position -= 1
        removed[position].pickup, removed[position].people = pickup, people
        removed[position].sort_key = key
