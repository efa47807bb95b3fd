"""The search's arrays, and the compiled steps that keep them consistent.

Nodes are numbered: the pickups, then the destinations, then the vehicles' starts.
"""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.problem import NEVER

Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., object])

_SOURCES = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))

# Columns of `Instance.pickups` and, summed up, of `State.trips`.
PEOPLE, SPACE, WEIGHT, LOAD, READY, DUE = range(6)
# Further columns of `State.trips`. A trip leaves its last stop INNER seconds after reaching its
# first, and not before READY. BEHIND is its weight plus that of the vehicle's later trips, and
# SLACK the delay that all of them can take.
SIZE, END, VEHICLE, INNER, ORIGIN, DEPART, ARRIVE, BEHIND, SLACK, TOUCHED = range(6, 16)
# The drives from the origin to the first stop, and from the last stop to the end.
OUTWARD, HOMEWARD = 16, 17
TRIP_COLUMNS = 18
# Columns of `Instance.vehicles`.
PROFILE, FLOOR, START, FREE = range(4)


class Instance(NamedTuple):
    times: NDArray[np.int32]
    pickups: Ints
    vehicles: Ints
    # By vehicle and node.
    allowed: NDArray[np.bool_]
    # For each pickup, itself and then the nearest others.
    neighbours: Ints
    unload_s: int
    has_late_calls: bool


class State(NamedTuple):
    trips: Ints
    stops: NDArray[np.int32]
    trip_of: Ints
    # Row v lists the `counts[v]` trips of vehicle v in order.
    series: NDArray[np.int32]
    counts: Ints
    beds: Ints
    # By vehicle: the weighted sum of arrival times, and the seconds by which trips are late.
    cost: Ints
    late: Ints
    # The trips changed since the last accepted state; entry 0 counts them.
    touched: Ints


def compiled(function: Function) -> Function:
    """Nothing compiled allocates, and without reference counting it runs several times faster."""
    # Numba notices a change to a function's own file, but not to the files of those that it calls.
    function.__qualname__ += f"_{_SOURCES}"
    options = {"nogil": True, "_nrt": False, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        # Numba found no folder that it may write its cache to.
        return cast(Function, numba.njit(**options)(function))


@compiled
def uniform(seed: Ints) -> float:
    """A number in (0, 1) from Knuth's 64-bit generator, the same on every platform."""
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    return float((seed[0] >> 24 & 0xFFFFFFFFFF) + 0.5) / 0x10000000000


@compiled
def below(seed: Ints, limit: int) -> int:
    return int(uniform(seed) * limit)


@compiled
def touch(state: State, trip: int) -> None:
    if not state.trips[trip, TOUCHED]:
        state.trips[trip, TOUCHED] = 1
        state.touched[0] += 1
        state.touched[state.touched[0]] = trip


@compiled
def sum_up(data: Instance, state: State, trip: int) -> None:
    """Recompute a trip's totals from its stops."""
    touch(state, trip)
    profile = data.vehicles[state.trips[trip, VEHICLE], PROFILE]
    people = space = weight = inner = ready = 0
    due = NEVER
    for position in range(state.trips[trip, SIZE]):
        stop = state.stops[trip, position]
        drive = data.times[profile, state.stops[trip, position - 1], stop] if position else 0
        inner += drive + data.pickups[stop, LOAD]
        ready = max(ready + drive, data.pickups[stop, READY]) + data.pickups[stop, LOAD]
        people += data.pickups[stop, PEOPLE]
        space += data.pickups[stop, SPACE]
        weight += data.pickups[stop, WEIGHT]
        due = min(due, data.pickups[stop, DUE])
        state.trip_of[stop] = trip
    row = state.trips[trip]
    row[PEOPLE], row[SPACE], row[WEIGHT] = people, space, weight
    row[INNER], row[READY], row[DUE] = inner, ready, due
    row[HOMEWARD] = data.times[profile, state.stops[trip, max(0, row[SIZE] - 1)], row[END]]
    # No origin: `retime` then looks the outward drive up again.
    row[ORIGIN] = -1


@compiled
def retime(data: Instance, state: State, vehicle: int) -> None:
    """Recompute the times of a vehicle's trips, and its cost."""
    times = data.times[data.vehicles[vehicle, PROFILE]]
    here, clock = data.vehicles[vehicle, START], data.vehicles[vehicle, FREE]
    cost = late = 0
    for position in range(state.counts[vehicle]):
        trip = state.series[vehicle, position]
        row = state.trips[trip]
        if row[ORIGIN] != here:
            row[ORIGIN], row[OUTWARD] = here, times[here, state.stops[trip, 0]]
        row[DEPART] = clock
        clock = max(clock + row[OUTWARD] + row[INNER], row[READY]) + row[HOMEWARD]
        row[ARRIVE], here = clock, row[END]
        cost += clock * row[WEIGHT]
        late += max(0, clock - row[DUE])
        clock += row[PEOPLE] * data.unload_s
    state.cost[vehicle], state.late[vehicle] = cost, late
    behind, slack = 0, NEVER
    for position in range(state.counts[vehicle] - 1, -1, -1):
        row = state.trips[state.series[vehicle, position]]
        behind += row[WEIGHT]
        slack = min(slack, max(0, row[DUE] - row[ARRIVE]))
        row[BEHIND], row[SLACK] = behind, slack


@compiled
def position_of(state: State, trip: int) -> int:
    position = 0
    while state.series[state.trips[trip, VEHICLE], position] != trip:
        position += 1
    return position


@compiled
def unlist(state: State, trip: int) -> None:
    vehicle = state.trips[trip, VEHICLE]
    state.counts[vehicle] -= 1
    for position in range(position_of(state, trip), state.counts[vehicle]):
        state.series[vehicle, position] = state.series[vehicle, position + 1]


@compiled
def enlist(state: State, trip: int, vehicle: int, position: int) -> None:
    for later in range(state.counts[vehicle], position, -1):
        state.series[vehicle, later] = state.series[vehicle, later - 1]
    state.series[vehicle, position] = trip
    state.counts[vehicle] += 1
    state.trips[trip, VEHICLE] = vehicle


@compiled
def copy_trip(source: State, target: State, trip: int) -> None:
    source.trips[trip, TOUCHED] = 0
    for column in range(TRIP_COLUMNS):
        target.trips[trip, column] = source.trips[trip, column]
    for position in range(source.trips[trip, SIZE]):
        target.stops[trip, position] = source.stops[trip, position]
        target.trip_of[source.stops[trip, position]] = trip


@compiled
def copy_series(source: State, target: State) -> None:
    for vehicle in range(len(source.counts)):
        target.counts[vehicle] = source.counts[vehicle]
        for position in range(source.counts[vehicle]):
            target.series[vehicle, position] = source.series[vehicle, position]
    for end in range(len(source.beds)):
        target.beds[end] = source.beds[end]
