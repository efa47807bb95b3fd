"""The queues for admission: the search's own copy of the rule in `core/intake.py`."""

from typing import NamedTuple

from abrp_geo.solve.annealing.compiling import inlined
from abrp_geo.solve.annealing.records import BusyRecord, Ints, RecordArray
from abrp_geo.solve.annealing.state import Instance, SearchState
from abrp_geo.solve.core.cargo import GREEN, RANKS
from abrp_geo.solve.core.problem import NEVER

_LAST_OF_ALL = 1 << 62


class Waits(NamedTuple):
    """What the waits for admission add to the fleet's totals, and when the last person is in."""

    cost_ms: int
    broken_s: int
    loss: int
    last_s: int


@inlined
def wait_for_admission(waiting: Ints | None, data: Instance, state: SearchState) -> Waits:
    """Admit everyone at the facilities that have an intake, and note when each is busy."""
    cost_ms = broken = loss = last_s = beyond = 0
    if waiting is None:
        return Waits(cost_ms, broken, loss, last_s)
    _sort_arrivals(data, state)
    for facility in range(len(data.pickups), len(state.free_beds)):
        if data.facilities[facility].gap_ms:
            first = beyond
            while state.sort_keys[state.arrivals[beyond]] >> 48 == facility - len(data.pickups):
                beyond += 1
            own = _admit(data, state, facility, first, beyond)
            cost_ms, broken, loss = cost_ms + own.cost_ms, broken + own.broken_s, loss + own.loss
            last_s = max(last_s, own.last_s)
    return Waits(cost_ms, broken, loss, last_s)


@inlined
def _sort_arrivals(data: Instance, state: SearchState) -> None:
    """Sort `state.arrivals` by facility, time and vehicle. They are nearly in order already."""
    keys, order = state.sort_keys, state.arrivals
    for trip_id in range(len(order)):
        trip, keys[trip_id] = state.trips[trip_id], _LAST_OF_ALL
        if trip.stop_count and data.facilities[trip.facility].gap_ms:
            facility = trip.facility - len(data.pickups)
            keys[trip_id] = (facility << 48) + (trip.arrive_s << 10) + trip.vehicle
    for index in range(1, len(order)):
        trip_id, slot = order[index], index
        while slot and keys[order[slot - 1]] > keys[trip_id]:
            order[slot] = order[slot - 1]
            slot -= 1
        order[slot] = trip_id


@inlined
def _admit(data: Instance, state: SearchState, facility: int, first: int, beyond: int) -> Waits:
    """Admit the people of `state.arrivals[first:beyond]`, behind any who were waiting already."""
    own, busy = data.facilities[facility], state.busy[facility]
    for rank in range(RANKS):
        line = state.lines[rank]
        line.head, line.waiting, line.there_ms = first - 1, data.waiting[facility, rank], 0
    cost_ms = broken = loss = last_s = since_ms = 0
    clock_ms = own.free_ms
    busy.from_ms, busy.until_ms, busy.free_beds = 0, clock_ms, state.free_beds[facility]
    while True:
        rank, next_ms = _most_urgent(data, state, facility, beyond, clock_ms)
        if rank < 0:
            if clock_ms - since_ms > busy.until_ms - busy.from_ms:
                busy.from_ms, busy.until_ms = since_ms, clock_ms
            if next_ms == _LAST_OF_ALL:
                return Waits(cost_ms, broken, loss, last_s)
            clock_ms = since_ms = next_ms
            continue
        line = state.lines[rank]
        people = min(line.waiting, -((clock_ms - next_ms) // own.gap_ms))
        line.waiting -= people
        if line.head >= first:
            trip_id = state.arrivals[line.head]
            waited_ms = (
                people * (clock_ms - line.there_ms) + own.gap_ms * people * (people - 1) // 2
            )
            cost_ms += data.class_weights[rank] * waited_ms
            last_s = -(-(clock_ms + (people - 1) * own.gap_ms) // 1000)
            if not line.waiting and last_s > state.trips[trip_id].due_s:
                broken += _more_overdue_s(data, state, trip_id, rank, last_s)
            end = data.losses.shape[1] - 1
            for person in range(people if end >= 0 else 0):
                loss += data.losses[rank, min(end, -(-(clock_ms + person * own.gap_ms) // 1000))]
                loss -= data.losses[rank, min(end, line.there_ms // 1000)]
        clock_ms += people * own.gap_ms


@inlined
def _most_urgent(
    data: Instance, state: SearchState, facility: int, beyond: int, clock_ms: int
) -> tuple[int, int]:
    """Return the most urgent class that waits or −1, and when someone more urgent next arrives."""
    next_ms = _LAST_OF_ALL
    for rank in range(RANKS):
        line = state.lines[rank]
        while not line.waiting and line.head + 1 < beyond:
            line.head += 1
            trip_id = state.arrivals[line.head]
            line.waiting = state.classes[trip_id, rank]
            line.there_ms = 1000 * state.trips[trip_id].arrive_s
            if rank == GREEN and data.facilities[facility].is_hospital:
                line.waiting -= state.trips[trip_id].companions
        if line.waiting:
            if line.there_ms <= clock_ms:
                return rank, next_ms
            next_ms = min(next_ms, line.there_ms)
    return -1, next_ms


@inlined
def _more_overdue_s(data: Instance, state: SearchState, trip_id: int, rank: int, in_s: int) -> int:
    """Return how much the wait adds to the time by which a trip's people of one class are late."""
    due_s = NEVER
    for stop in range(state.trips[trip_id].stop_count):
        pickup = data.pickups[state.stops[trip_id, stop]]
        if pickup.rank == rank:
            due_s = min(due_s, pickup.due_s)
    return max(0, in_s - max(due_s, state.trips[trip_id].arrive_s))


@inlined
def expected_wait_s(
    spells: RecordArray[BusyRecord] | None,
    data: Instance,
    state: SearchState,
    facility: int,
    arrive_s: int,
    people: int,
) -> int:
    """Estimate what each of so many further people adds to the waiting at a facility.

    While it is busy, every newcomer makes the queue one longer until it has cleared.
    """
    if spells is None:
        return 0
    gap_ms, busy = data.facilities[facility].gap_ms, spells[facility]
    wait_ms = gap_ms * (people - 1) // 2
    if gap_ms and 1000 * arrive_s >= busy.from_ms:
        until_ms = busy.until_ms + gap_ms * (busy.free_beds - state.free_beds[facility])
        wait_ms += max(0, until_ms - 1000 * arrive_s)
    return int(wait_ms // 1000)
