"""The solvers' input and output, all in integers.

A location is a row of the travel-time matrix. Pickups, vehicles and facilities are referred to by
their indices in the problem's tuples.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Capacity and demand are counted in hundredths of a seat, and weights in hundredths of a person.
SEAT = 100
UNIT_WEIGHT = 100
# The time between locations that no road joins. Sums of it stay well inside 64 bits.
UNREACHABLE = 100_000_000
# The deadline of someone who has none.
NEVER = 1 << 40
# Triage classes are numbered from the most urgent.
RED, GREEN = 0, 2


class TravelTimes(Protocol):
    """The driving seconds between locations.

    On roads each pair takes time to compute, so ask only for those that are needed.
    """

    def between(self, sources: ArrayLike, targets: ArrayLike) -> NDArray[np.int64]:
        """Return a new array with a row for each source and a column for each target."""

    def leg(self, source: int, target: int) -> int:
        """Return the seconds from one location to another."""


@dataclass(frozen=True)
class Matrix:
    """Travel times that are all known already."""

    seconds: NDArray[np.integer]

    def between(self, sources: ArrayLike, targets: ArrayLike) -> NDArray[np.int64]:
        """Return a new array with a row for each source and a column for each target."""
        cells = np.ix_(np.asarray(sources, np.intp), np.asarray(targets, np.intp))
        return np.asarray(self.seconds[cells], np.int64)

    def leg(self, source: int, target: int) -> int:
        """Return the seconds from one location to another."""
        return int(self.seconds[source, target])


class Bond(IntEnum):
    """The reason that a group stays on one trip. If beds force a split, the weakest breaks."""

    NONE = 0
    HOUSEHOLD = 1
    ASKED = 2


@dataclass(frozen=True, kw_only=True)
class Pickup:
    """A request, or part of one. Its `demand`, `load_s` and `weight` are per person."""

    # The caller's own number for the request.
    request: int
    location: int
    people: int = 1
    demand: int = SEAT
    load_s: int = 0
    weight: int = UNIT_WEIGHT
    # Their triage class.
    rank: int = GREEN
    bond: Bond = Bond.NONE
    # The time of their call: loading cannot begin earlier.
    ready_s: int = 0
    # They are late if loading begins after this.
    deadline_s: int = NEVER
    # A search may not bring them in later than this.
    due_s: int = NEVER
    # Facilities that do not take them, and those that do only when no other has a bed.
    refused_at: frozenset[int] = frozenset()
    unsuited: frozenset[int] = frozenset()
    # The vehicle that they begin aboard. They then have no stop, and `location` is its start.
    aboard: int | None = None

    @property
    def least(self) -> int:
        """The fewest of them that a trip can take."""
        return self.people if self.bond else 1


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A vehicle, which is at the location `start` and free to leave at `ready_s`.

    All the pickups and facilities that it is not barred from can be reached from one another.
    """

    start: int
    capacity: int
    # Vehicles of one profile share one object.
    times: TravelTimes
    ready_s: int = 0
    # The locations of the pickups and facilities that it cannot drive to.
    barred: frozenset[int] = frozenset()


@dataclass(frozen=True, kw_only=True)
class Facility:
    """A hospital or shelter at which trips end. If `beds` is None, it has no limit."""

    location: int
    beds: int | None = None


@dataclass(frozen=True, kw_only=True)
class Problem:
    """All that a method is given. The pickups are in queue order: by class, then by call time."""

    pickups: tuple[Pickup, ...]
    vehicles: tuple[Vehicle, ...]
    facilities: tuple[Facility, ...]
    unload_s: int = 0
    # The most that a search may add to a red's trip for the sake of other classes.
    red_detour_s: int = NEVER
    # Whether missed deadlines, and then the last arrival, count before the sum of arrivals does.
    minds_deadlines: bool = False
    minds_last: bool = False

    @property
    def profiles(self) -> dict[int, TravelTimes]:
        """The vehicles' distinct travel times, keyed by identity."""
        return {id(vehicle.times): vehicle.times for vehicle in self.vehicles}

    @property
    def waiting(self) -> int:
        """The number of people who are not yet aboard."""
        return sum(pickup.people for pickup in self.pickups if pickup.aboard is None)

    @cached_property
    def loaded(self) -> frozenset[int]:
        """The vehicles that begin with people aboard."""
        return frozenset(p.aboard for p in self.pickups if p.aboard is not None)

    @cached_property
    def kinds(self) -> list[int]:
        """The kind of each vehicle, which is the index of the first vehicle like it.

        Vehicles are alike if they have the same travel times, capacity and barred locations. One
        that begins with people aboard is a kind of its own.
        """
        firsts: dict[object, int] = {}
        return [
            firsts.setdefault(i if i in self.loaded else (id(v.times), v.capacity, v.barred), i)
            for i, v in enumerate(self.vehicles)
        ]

    @cached_property
    def reach(self) -> dict[int, frozenset[int]]:
        """The facilities that each kind of vehicle can drive to."""
        facilities = list(enumerate(self.facilities))
        return {
            kind: frozenset(
                i for i, f in facilities if f.location not in self.vehicles[kind].barred
            )
            for kind in sorted(set(self.kinds))
        }

    def can_carry(self, vehicle: int, pickup: Pickup) -> bool:
        """Tell whether the vehicle has these people aboard, or can fetch their smallest load."""
        if pickup.aboard is not None:
            return pickup.aboard == vehicle
        capacity, barred = self.vehicles[vehicle].capacity, self.vehicles[vehicle].barred
        return pickup.least * pickup.demand <= capacity and pickup.location not in barred

    def unloads_riders(self, route: "Route") -> bool:
        """Tell whether the route brings in any riders: people who begin aboard."""
        return self.pickups[route.loads[0].pickup].aboard is not None

    def kinds_for(self, pickup: Pickup) -> frozenset[int]:
        """Return the kinds of vehicle that can bring the pickup to a facility that takes it."""
        return frozenset(
            kind
            for kind, facilities in self.reach.items()
            if self.can_carry(kind, pickup) and not facilities <= pickup.refused_at
        )


class Load(NamedTuple):
    """All or some of a pickup's people, on one trip."""

    pickup: int
    people: int


@dataclass(frozen=True, kw_only=True)
class Route:
    """One trip, before it is timed. In a list of routes, each vehicle drives its own in order.

    People who began aboard come first in `loads`. If any of them stay aboard after this route, it
    makes no stop.
    """

    vehicle: int
    loads: tuple[Load, ...]
    facility: int
    # True if no other order of these stops is faster.
    tour_proven: bool = False


@dataclass(frozen=True, kw_only=True)
class Result:
    """The routes that a method found, and a lower bound if it has one."""

    routes: tuple[Route, ...]
    # No plan that obeys the method's rules has a lower `Cost.objective`.
    lower_bound: int | None = None


def head_count(loads: Iterable[Load]) -> int:
    """Return the number of people in the loads."""
    return sum(load.people for load in loads)
