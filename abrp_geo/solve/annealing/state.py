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

# Columns of `Instance.pickups` and, summed up, of `State.trips`. For a pickup SPACE and WEIGHT
# are per person. NEEDS has a bit for each set of destinations that someone is limited to.
PEOPLE, SPACE, WEIGHT, READY, DUE, NEEDS = range(6)
# Further columns of `Instance.pickups`: seconds to load one person, and the fewest in a load.
LOAD, LEAST, IS_RED = range(6, 9)
# Further columns of `State.trips`. A trip leaves its last stop INNER seconds after reaching its
# first, and not before READY. BEHIND is its weight plus that of the vehicle's later trips, and
# SLACK the delay that all of them can take.
SIZE, END, VEHICLE, INNER, ORIGIN, DEPART, ARRIVE, BEHIND, SLACK, TOUCHED = range(6, 16)
# The drives from the origin to the first stop, and from the last stop to the end.
OUTWARD, HOMEWARD = 16, 17
# The first red stop or −1, the trip's time from there with no other class, and what those add.
FIRST_RED, RED_INNER, DETOUR = range(18, 21)
# The earliest call on this trip, and on this or a later one; until when the vehicle last waited.
CALL, FIRST_CALL, WAITED = range(21, 24)
TRIP_COLUMNS = 24
# Columns of `Instance.vehicles`.
PROFILE, FLOOR, START, FREE = range(4)


class Instance(NamedTuple):
    times: NDArray[np.int32]
    pickups: Ints
    vehicles: Ints
    # By vehicle and node.
    allowed: NDArray[np.bool_]
    # By node: the NEEDS that a destination does not meet.
    refuses: Ints
    # For each pickup, itself and then the nearest others.
    neighbours: Ints
    # Each pickup about as often as it has stops, to draw from.
    draws: Ints
    unload_s: int
    red_detour_s: int
    # Added to the cost for each stop, so that a group is split only for a real gain.
    stop_price: int
    has_late_calls: bool


class State(NamedTuple):
    trips: Ints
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
    # By vehicle: the weighted sum of arrival times, and the seconds by which limits are broken.
    cost: Ints
    broken: Ints
    # The trips changed since the last accepted state; entry 0 counts them.
    touched: Ints
    # By vehicle: whether its series may have changed since then.
    moved: NDArray[np.bool_]


# Nothing compiled allocates, and without reference counting it runs several times faster.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry_point(function: Function) -> Function:
    """For what Python calls. It is cached on disk, with all that it calls in turn."""
    # Numba notices a change to a function's own file, but not to the files of those that it calls.
    function.__qualname__ += f"_{_SOURCES}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # Numba found no folder that it may write its cache to.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def compiled(function: Function) -> Function:
    """For compiled callers alone: Python would crash on calling it."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """The same for the inner loops, where passing two dozen arrays costs more than the work."""
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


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
    if not state.trips[trip, TOUCHED]:
        state.trips[trip, TOUCHED] = 1
        state.touched[0] += 1
        state.touched[state.touched[0]] = trip


@inlined
def sum_up(data: Instance, state: State, trip: int) -> None:
    """Recompute a trip's totals from its stops."""
    touch(state, trip)
    row = state.trips[trip]
    times = data.times[data.vehicles[row[VEHICLE], PROFILE]]
    people = space = weight = inner = ready = needs = red_inner = 0
    due = call = NEVER
    last = first_red = last_red = -1
    for position in range(row[SIZE]):
        stop, count = state.stops[trip, position], state.loads[trip, position]
        own = data.pickups[stop]
        drive, loading = times[last, stop] if position else 0, count * own[LOAD]
        inner += drive + loading
        ready = max(ready + drive, own[READY]) + loading
        people += count
        space += count * own[SPACE]
        weight += count * own[WEIGHT]
        due, call, needs = min(due, own[DUE]), min(call, own[READY]), needs | own[NEEDS]
        if own[IS_RED]:
            red_inner += loading + (times[last_red, stop] if last_red >= 0 else 0)
            first_red, last_red = stop if first_red < 0 else first_red, stop
        state.trip_of[stop], last = trip, stop
    row[PEOPLE], row[SPACE], row[WEIGHT], row[NEEDS] = people, space, weight, needs
    row[INNER], row[READY], row[DUE], row[CALL] = inner, ready, due, call
    row[HOMEWARD] = times[max(0, last), row[END]]
    row[FIRST_RED], row[RED_INNER] = first_red, red_inner + times[max(0, last_red), row[END]]
    # No origin: `retime` then looks the outward drive up again.
    row[ORIGIN] = -1


@inlined
def retime(data: Instance, state: State, vehicle: int) -> None:
    """Recompute the times of a vehicle's trips, and its cost."""
    times = data.times[data.vehicles[vehicle, PROFILE]]
    here, clock = data.vehicles[vehicle, START], data.vehicles[vehicle, FREE]
    cost = broken = waited = 0
    for position in range(state.counts[vehicle]):
        trip = state.series[vehicle, position]
        row = state.trips[trip]
        if row[ORIGIN] != here:
            row[ORIGIN], row[OUTWARD], row[DETOUR] = here, times[here, state.stops[trip, 0]], 0
            if row[FIRST_RED] >= 0:
                reds_only = times[here, row[FIRST_RED]] + row[RED_INNER]
                row[DETOUR] = row[OUTWARD] + row[INNER] + row[HOMEWARD] - reds_only
        row[DEPART] = clock
        clock += row[OUTWARD] + row[INNER]
        if row[READY] > clock:
            clock, waited = row[READY], row[READY] - row[INNER]
        clock += row[HOMEWARD]
        row[ARRIVE], row[WAITED], here = clock, waited, row[END]
        cost += clock * row[WEIGHT] + data.stop_price * row[SIZE]
        broken += max(0, clock - row[DUE]) + max(0, row[DETOUR] - data.red_detour_s)
        clock += row[PEOPLE] * data.unload_s
    behind, slack, call = 0, NEVER, NEVER
    for position in range(state.counts[vehicle] - 1, -1, -1):
        row = state.trips[state.series[vehicle, position]]
        behind += row[WEIGHT]
        slack = min(slack, max(0, row[DUE] - row[ARRIVE]))
        row[BEHIND], row[SLACK] = behind, slack
        if data.has_late_calls:
            row[FIRST_CALL] = call = min(call, row[CALL])
            broken += max(0, row[READY] - row[INNER] - max(row[DEPART] + row[OUTWARD], call))
    state.cost[vehicle], state.broken[vehicle], state.moved[vehicle] = cost, broken, True


@inlined
def stop_of(state: State, trip: int, pickup: int) -> int:
    """The pickup's position on the trip, or −1."""
    for position in range(state.trips[trip, SIZE]):
        if state.stops[trip, position] == pickup:
            return position
    return -1


@inlined
def some_trip_of(data: Instance, state: State, pickup: int, seed: Ints) -> int:
    """One of the pickup's trips at random, or −1 if it is on none."""
    trip = int(state.trip_of[pickup])
    position = stop_of(state, trip, pickup)
    if position >= 0 and state.loads[trip, position] == data.pickups[pickup, PEOPLE]:
        return trip
    if data.pickups[pickup, LEAST] == data.pickups[pickup, PEOPLE]:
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
    while state.series[state.trips[trip, VEHICLE], position] != trip:
        position += 1
    return position


@compiled
def unlist(state: State, trip: int) -> None:
    vehicle = state.trips[trip, VEHICLE]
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
    state.trips[trip, VEHICLE], state.moved[vehicle] = vehicle, True


@inlined
def copy_trip(source: State, target: State, trip: int) -> None:
    source.trips[trip, TOUCHED] = 0
    for column in range(TRIP_COLUMNS):
        target.trips[trip, column] = source.trips[trip, column]
    for position in range(source.trips[trip, SIZE]):
        target.stops[trip, position] = source.stops[trip, position]
        target.loads[trip, position] = source.loads[trip, position]
        target.trip_of[source.stops[trip, position]] = trip


@inlined
def copy_series(source: State, target: State, vehicle: int) -> None:
    target.counts[vehicle] = source.counts[vehicle]
    for position in range(source.counts[vehicle]):
        target.series[vehicle, position] = source.series[vehicle, position]
