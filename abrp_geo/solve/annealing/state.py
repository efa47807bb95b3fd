"""The search's arrays, and the small steps that keep them consistent.

Nodes are numbered: the pickups, then the facilities, then the vehicles' starts.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import (
    Ints,
    PickupRecord,
    RecordArray,
    TotalsRecord,
    TripRecord,
    VehicleRecord,
)


class Instance(NamedTuple):
    times: NDArray[np.int32]
    pickups: RecordArray[PickupRecord]
    vehicles: RecordArray[VehicleRecord]
    # By vehicle and node.
    allowed: NDArray[np.bool_]
    # By node: the `needs` that a facility does not meet.
    refuses: Ints
    # For each pickup, itself and then the nearest others.
    neighbours: Ints
    # Each pickup about as often as it has stops, to draw from.
    draws: Ints
    unload_s: int
    red_detour_s: int
    # Added to the cost for each stop, so that a group is split only for a real gain.
    stop_price: int
    # Added for each second that a vehicle works, and for each beyond `horizon_s`.
    work_price: int
    overtime_price: int
    horizon_s: int
    # For each unit of `urgency` that is late. Unlike the others, it is not part of `cost`.
    late_price: float
    # The drive between near neighbours.
    hop_s: float
    has_late_calls: bool
    minds_deadlines: bool
    minds_last: bool


class State(NamedTuple):
    trips: RecordArray[TripRecord]
    # By trip and position: the pickup, and how many of its people board.
    stops: NDArray[np.int32]
    loads: NDArray[np.int32]
    # For each pickup, one of its trips.
    trip_of: Ints
    # Row v lists the `counts[v]` trips of vehicle v in order.
    series: NDArray[np.int32]
    counts: Ints
    # By node.
    beds: Ints
    # By vehicle.
    totals: RecordArray[TotalsRecord]
    # The trips changed since the last accepted state; entry 0 counts them.
    touched: Ints
    # By vehicle: whether its series may have changed since then.
    moved: NDArray[np.bool_]


@compiled
def uniform(seed: Ints) -> float:
    """A number in (0, 1) from Knuth's 64-bit generator, the same on every platform."""
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    return float((seed[0] >> 24 & 0xFFFFFFFFFF) + 0.5) / 0x10000000000


@compiled
def below(seed: Ints, limit: int) -> int:
    return int(uniform(seed) * limit)


@inlined
def touch(state: State, trip: int) -> None:
    if not state.trips[trip].touched:
        state.trips[trip].touched = True
        state.touched[0] += 1
        state.touched[state.touched[0]] = trip


@inlined
def stop_of(state: State, trip: int, pickup: int) -> int:
    """The pickup's position on the trip, or −1."""
    for position in range(state.trips[trip].stop_count):
        if state.stops[trip, position] == pickup:
            return position
    return -1


@inlined
def some_trip_of(data: Instance, state: State, pickup: int, seed: Ints) -> int:
    """One of the pickup's trips at random, or −1 if it is on none."""
    trip = int(state.trip_of[pickup])
    position = stop_of(state, trip, pickup)
    if position >= 0 and state.loads[trip, position] == data.pickups[pickup].people:
        return trip
    if data.pickups[pickup].least == data.pickups[pickup].people:
        return -1
    first_vehicle = below(seed, len(state.counts))
    for step in range(len(state.counts)):
        vehicle = (first_vehicle + step) % len(state.counts)
        first_turn = below(seed, state.counts[vehicle])
        for turn in range(first_turn, first_turn + state.counts[vehicle]):
            trip = int(state.series[vehicle, turn % state.counts[vehicle]])
            if stop_of(state, trip, pickup) >= 0:
                return trip
    return -1


@compiled
def position_of(state: State, trip: int) -> int:
    position = 0
    while state.series[state.trips[trip].vehicle, position] != trip:
        position += 1
    return position


@compiled
def unlist(state: State, trip: int) -> None:
    vehicle = state.trips[trip].vehicle
    state.counts[vehicle] -= 1
    state.moved[vehicle] = True
    for position in range(position_of(state, trip), state.counts[vehicle]):
        state.series[vehicle, position] = state.series[vehicle, position + 1]


@compiled
def enlist(state: State, trip: int, vehicle: int, position: int) -> None:
    for later in range(state.counts[vehicle], position, -1):
        state.series[vehicle, later] = state.series[vehicle, later - 1]
    state.series[vehicle, position] = trip
    state.counts[vehicle] += 1
    state.trips[trip].vehicle, state.moved[vehicle] = vehicle, True


@inlined
def copy_trip(source: State, target: State, trip: int) -> None:
    source.trips[trip].touched = False
    target.trips[trip] = source.trips[trip]
    for position in range(source.trips[trip].stop_count):
        target.stops[trip, position] = source.stops[trip, position]
        target.loads[trip, position] = source.loads[trip, position]
        target.trip_of[source.stops[trip, position]] = trip


@inlined
def copy_series(source: State, target: State, vehicle: int) -> None:
    target.counts[vehicle] = source.counts[vehicle]
    for position in range(source.counts[vehicle]):
        target.series[vehicle, position] = source.series[vehicle, position]
