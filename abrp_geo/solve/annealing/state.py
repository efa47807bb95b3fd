"""The problem and the plan as arrays, and the small operations that keep them consistent.

A vehicle's series is its trips in driving order, and a turn is an index into a series. A stop is
an index into a trip's pickups. `records` says how locations are numbered.

In a problem with no queues or curves, the arrays that only those need are `ABSENT`. A function that
uses them takes one as its first argument, and returns at once if that is None. Numba then leaves
the rest of it out.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import (
    BusyRecord,
    ClaimRecord,
    DriverRecord,
    FacilityRecord,
    Ints,
    LineRecord,
    PersonRecord,
    PickupRecord,
    RecordArray,
    TotalsRecord,
    TripRecord,
    VehicleRecord,
)

ABSENT: Any = None


class Instance(NamedTuple):
    """The problem and its prices, which the kernel only reads."""

    # Driving seconds, by profile, from location and to location.
    times: NDArray[np.int32]
    pickups: RecordArray[PickupRecord]
    vehicles: RecordArray[VehicleRecord]
    persons: RecordArray[PersonRecord]
    # By vehicle and layout, an `Amount`. The rows that a vehicle does not use hold −1.
    layouts: Ints
    # By vehicle and location: whether it can fetch that pickup, or drive to that facility.
    allowed: NDArray[np.bool_]
    # By pickup and facility, which is counted from 0 here: whether they may go there.
    accepted: NDArray[np.bool_]
    # By pickup and triage class, the people in one group.
    classes: Ints
    # `Losses.table`. It has no columns unless the problem has losses.
    losses: Ints
    # By location.
    facilities: RecordArray[FacilityRecord]
    # By location and triage class, those who wait for admission when the plan begins.
    waiting: Ints
    class_weights: Ints
    # The second from which each bay is free.
    bays: Ints
    # For each pickup, itself and then the nearest others.
    neighbours: Ints
    # Each pickup about as often as it has stops, to draw from.
    draws: Ints
    unload_s: int
    red_detour_s: int
    # Added to the cost for each stop, so that a pickup is split only for a real gain.
    stop_price: int
    # Added for each second that a vehicle works, and for each beyond `horizon_s`.
    work_price: int
    horizon_price: int
    horizon_s: int
    # For each unit of `urgency` that is in overtime, or late. These two are not part of `cost`.
    overtime_price: float
    late_price: float
    # Nor is this, which is for each unit of loss.
    loss_price: float
    # A hop: the typical drive between near neighbours, which scales temperatures and prices.
    hop_s: float
    # Whether anyone calls after the plan begins.
    has_late_calls: bool
    # Whether any vehicle has layouts or tags, and whether any vehicle or facility has hours.
    # Bays count as hours, since they too make a vehicle wait.
    has_equipment: bool
    has_hours: bool
    has_intake: bool
    exclusive_claims: int
    minds_deadlines: bool
    minds_last: bool
    # Whether an earlier search has lowered the loss, which is now only to be kept.
    loss_is_a_limit: bool


class SearchState(NamedTuple):
    """A plan, which the kernel changes in place."""

    # The last record stays empty.
    trips: RecordArray[TripRecord]
    # By trip and stop: the pickup, and how many of its groups board.
    stops: NDArray[np.int32]
    loads: NDArray[np.int32]
    # By trip, the sums of its people's rows of `Instance.classes`.
    classes: Ints
    # For each pickup, one of its trips.
    trip_of: Ints
    # Row v lists the `trip_counts[v]` trips of vehicle v in order.
    series: NDArray[np.int32]
    trip_counts: Ints
    # By location.
    free_beds: Ints
    # By vehicle.
    totals: RecordArray[TotalsRecord]
    claims: RecordArray[ClaimRecord]
    # Scratch space for the queues for bays.
    drivers: RecordArray[DriverRecord]
    bays: Ints
    # And for those for admission: the trips in order, their keys, a line for each class, and by
    # location when it is busy.
    arrivals: Ints
    sort_keys: Ints
    lines: RecordArray[LineRecord]
    busy: RecordArray[BusyRecord]
    # The trips changed since the last accepted state; entry 0 counts them.
    touched: Ints
    # By vehicle: whether its series may have changed since then.
    moved: NDArray[np.bool_]


@compiled
def uniform(seed: Ints) -> float:
    """Return a number in (0, 1) from Knuth's 64-bit generator, the same on every platform."""
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    return float((seed[0] >> 24 & 0xFFFFFFFFFF) + 0.5) / 0x10000000000


@compiled
def random_below(seed: Ints, limit: int) -> int:
    """Return a random integer from 0 to `limit` − 1."""
    return int(uniform(seed) * limit)


@inlined
def touch(state: SearchState, trip_id: int) -> None:
    """Note that a trip has changed, so that the change can be kept or undone."""
    if not state.trips[trip_id].touched:
        state.trips[trip_id].touched = True
        state.touched[0] += 1
        state.touched[state.touched[0]] = trip_id


@inlined
def stop_of(state: SearchState, trip_id: int, pickup_id: int) -> int:
    """Return the pickup's stop on the trip, or −1."""
    for stop in range(state.trips[trip_id].stop_count):
        if state.stops[trip_id, stop] == pickup_id:
            return stop
    return -1


@inlined
def some_trip_of(data: Instance, state: SearchState, pickup_id: int, seed: Ints) -> int:
    """Return one of the pickup's trips at random, or −1 if it is on none."""
    trip_id = int(state.trip_of[pickup_id])
    stop = stop_of(state, trip_id, pickup_id)
    if stop >= 0 and state.loads[trip_id, stop] == data.pickups[pickup_id].groups:
        return trip_id
    if data.pickups[pickup_id].groups == 1:
        return -1
    first_vehicle = random_below(seed, len(state.trip_counts))
    for step in range(len(state.trip_counts)):
        vehicle = (first_vehicle + step) % len(state.trip_counts)
        first_turn = random_below(seed, state.trip_counts[vehicle])
        for turn in range(first_turn, first_turn + state.trip_counts[vehicle]):
            trip_id = int(state.series[vehicle, turn % state.trip_counts[vehicle]])
            if stop_of(state, trip_id, pickup_id) >= 0:
                return trip_id
    return -1


@compiled
def turn_of(state: SearchState, trip_id: int) -> int:
    """Return the trip's index in its vehicle's series."""
    turn = 0
    while state.series[state.trips[trip_id].vehicle, turn] != trip_id:
        turn += 1
    return turn


@compiled
def remove_from_series(state: SearchState, trip_id: int) -> None:
    """Take a trip out of its vehicle's series."""
    vehicle = state.trips[trip_id].vehicle
    state.trip_counts[vehicle] -= 1
    state.moved[vehicle] = True
    for turn in range(turn_of(state, trip_id), state.trip_counts[vehicle]):
        state.series[vehicle, turn] = state.series[vehicle, turn + 1]


@compiled
def add_to_series(state: SearchState, trip_id: int, vehicle: int, turn: int) -> None:
    """Insert a trip into a vehicle's series, at `turn`."""
    for later in range(state.trip_counts[vehicle], turn, -1):
        state.series[vehicle, later] = state.series[vehicle, later - 1]
    state.series[vehicle, turn] = trip_id
    state.trip_counts[vehicle] += 1
    state.trips[trip_id].vehicle, state.moved[vehicle] = vehicle, True


@inlined
def copy_trip(source: SearchState, target: SearchState, trip_id: int) -> None:
    """Copy a trip and its stops to another state, and mark it as untouched in both."""
    source.trips[trip_id].touched = False
    target.trips[trip_id] = source.trips[trip_id]
    for stop in range(source.trips[trip_id].stop_count):
        target.stops[trip_id, stop] = source.stops[trip_id, stop]
        target.loads[trip_id, stop] = source.loads[trip_id, stop]
        target.trip_of[source.stops[trip_id, stop]] = trip_id
    _copy_row(source.classes, target.classes, trip_id)


@inlined
def _copy_row(source: Ints | None, target: Ints, row: int) -> None:
    if source is None:
        return
    for column in range(source.shape[1]):
        target[row, column] = source[row, column]


@inlined
def copy_series(source: SearchState, target: SearchState, vehicle: int) -> None:
    """Copy the order of a vehicle's trips to another state."""
    target.trip_counts[vehicle] = source.trip_counts[vehicle]
    for turn in range(source.trip_counts[vehicle]):
        target.series[vehicle, turn] = source.series[vehicle, turn]
