"""The solvers' input and output, all in integers.

A location is a row of the travel-time matrix. Pickups, vehicles and facilities are referred to by
their indices in the problem's tuples.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from enum import IntEnum
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abrp_geo.solve.core.cargo import (
    EMPTY,
    GREEN,
    RANKS,
    Amount,
    Cargo,
    Person,
    cargo_of,
    classes_of,
    room_in_layout,
)
from abrp_geo.solve.core.claims import Claims, Standing
from abrp_geo.solve.core.intake import Intake
from abrp_geo.solve.core.losses import Losses

# The time between locations that no road joins. Sums of it stay well inside 64 bits.
UNREACHABLE = 100_000_000
# The deadline of someone who has none.
NEVER = 1 << 40
# A search's aim is one term of the score. "mean" is the objective.
Aim = Literal["overtime", "late", "last", "loss", "mean"]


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


class Bays(NamedTuple):
    """The bays of a door or a facility. Each takes one vehicle at a time, to load or to unload."""

    # A number that no other door or facility has.
    place: int
    # For each bay, the second from which it is free.
    free_s: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Pickup:
    """People who wait at one location, in groups that are all alike. No trip splits a group."""

    # The caller's own number for the request. One that mixes mobilities has several pickups.
    request: int
    location: int
    people: int = 1
    # The persons of one group, in the order in which they board, and their totals.
    group: tuple[Person, ...] = (Person(),)
    each: Cargo = field(init=False, repr=False, compare=False)
    # Their triage class.
    rank: int = GREEN
    # The time of their call: loading cannot begin earlier.
    ready_s: int = 0
    # Each of them is late whose boarding begins after this.
    deadline_s: int = NEVER
    # A search may not bring them in later than this.
    due_s: int = NEVER
    # The tags that their vehicle must offer, and the facilities that they may not go to.
    equipment: frozenset[str] = frozenset()
    refused_at: frozenset[int] = frozenset()
    # The vehicle that they begin aboard. They then have no stop, and `location` is its start.
    aboard: int | None = None
    # A number that they share with the other pickups at the same position, if there are any.
    door: int | None = None
    # Set if only so many vehicles can load there at once.
    bays: Bays | None = None

    # The rest is mainly for `admission`, which turns it into `group` and `refused_at`.
    bond: Bond = Bond.NONE
    # A number that they share with those who go to the same facility.
    party: int | None = None
    # Sets of facilities to go to if the beds allow, the most important first. A party is split for
    # the sake of `needs`, but not of `prefers`.
    needs: tuple[frozenset[int], ...] = ()
    prefers: tuple[frozenset[int], ...] = ()
    # The facilities whose beds they should leave to others.
    avoids: frozenset[int] = frozenset()
    # The pickups that were joined into this one, which is then a single group.
    parts: tuple["Pickup", ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "each", cargo_of(self.group))

    @property
    def least(self) -> int:
        """The fewest of them that a trip can take."""
        return len(self.group)

    def cargo(self, people: int) -> Cargo:
        """Return the totals over so many of them."""
        return self.each if people == self.each.people else EMPTY.plus(self.each, people)

    def parts_of(self, people: int) -> list[tuple["Pickup", int]]:
        """Return who so many of them are, by the pickups as they were before any were joined."""
        return [(part, part.people) for part in self.parts] or [(self, people)]


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A vehicle, which is at the location `start` and free to leave at `ready_s`.

    All the pickups and facilities that it is not barred from can be reached from one another.
    """

    start: int
    # Each trip must fit one of the layouts. If there are none, everyone shares `capacity`.
    capacity: int
    layouts: tuple[Amount, ...] = ()
    offers: frozenset[str] = frozenset()
    # Vehicles of one profile share one object.
    times: TravelTimes
    ready_s: int = 0
    # The end of its shift.
    until_s: int = NEVER
    # The locations of the pickups and facilities that it cannot drive to.
    barred: frozenset[int] = frozenset()

    def room(self, group: Cargo, aboard: Cargo = EMPTY) -> int:
        """Return how many people fit beside those aboard, if they come in groups like this."""
        if self.layouts:
            return group.people * max(room_in_layout(one, group, aboard) for one in self.layouts)
        return group.people * max(0, (self.capacity - aboard.demand) // group.demand)

    def holds(self, cargo: Cargo) -> bool:
        """Tell whether these people fit into it."""
        return not cargo.people or self.room(cargo) > 0

    def is_equipped_for(self, pickup: Pickup) -> bool:
        """Tell whether it has these people's equipment, and the kinds of place that they need."""
        each = pickup.each
        one_of_each = Cargo(
            people=1, wheelchairs=min(1, each.wheelchairs), stretchers=min(1, each.stretchers)
        )
        has_places = not self.layouts or not any(one_of_each.amount) or self.holds(one_of_each)
        return has_places and pickup.equipment <= self.offers


@dataclass(frozen=True, kw_only=True)
class Facility:
    """A hospital or shelter at which trips end. If `beds` is None, it has no limit."""

    location: int
    beds: int | None = None
    is_hospital: bool = False
    opens_s: int = 0
    # Set if it admits only so many people an hour, or unloads only so many vehicles at once.
    intake: Intake | None = None
    bays: Bays | None = None

    def beds_for(self, cargo: Cargo) -> int:
        """Return how many beds these people take. Companions take none at a hospital."""
        return cargo.people - cargo.companions if self.is_hospital else cargo.people

    def room(self, free_beds: int, group: Cargo, aboard: Cargo = EMPTY) -> int:
        """Return how many people the beds take after those aboard, in groups like this."""
        free_beds, each = free_beds - self.beds_for(aboard), self.beds_for(group)
        if free_beds < 0:
            return 0
        return group.people * (free_beds // each if each else NEVER)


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
    # Set if lost satisfaction counts before that sum too.
    losses: Losses | None = None
    # In a re-plan: the vehicles that stand at a bay or in its queue already, in their order.
    in_line: tuple[int, ...] = ()
    # If the roads change on the way: the seconds of a drive, from the vehicle, the two locations
    # and the second at which it leaves. Only the evaluator uses it, after the methods have run.
    timed_leg: Callable[[int, int, int, int], int] | None = None

    @property
    def aim(self) -> Aim:
        """The term that the user wants lowest, once the rules and the deadlines are kept."""
        if self.losses:
            return "loss"
        return "last" if self.minds_last else "mean"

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
    def has_shifts(self) -> bool:
        """Whether any vehicle's shift has an end."""
        return any(vehicle.until_s < NEVER for vehicle in self.vehicles)

    @cached_property
    def has_equipment(self) -> bool:
        """Whether any vehicle has layouts or offers a tag."""
        return any(vehicle.layouts or vehicle.offers for vehicle in self.vehicles)

    @cached_property
    def has_bays(self) -> bool:
        """Whether vehicles may have to queue, so that the times of one depend on the others."""
        return any(p.bays for p in self.pickups) or any(f.bays for f in self.facilities)

    @cached_property
    def has_intake(self) -> bool:
        """Whether people may have to wait for admission."""
        return any(facility.intake for facility in self.facilities)

    @property
    def has_queues(self) -> bool:
        """Whether there are queues of either kind."""
        return self.has_bays or self.has_intake

    @cached_property
    def weights(self) -> list[int]:
        """The weight of one person of each triage class."""
        weights = {person.rank: person.weight for p in self.pickups for person in p.group}
        return [weights.get(rank, 0) for rank in range(RANKS)]

    @cached_property
    def last_opening_s(self) -> int:
        """The time by which all the facilities are open."""
        return max((facility.opens_s for facility in self.facilities), default=0)

    @cached_property
    def kinds(self) -> list[int]:
        """The kind of each vehicle, which is the index of the first vehicle like it.

        Vehicles are alike if they differ only in where and when they start. One that begins with
        people aboard, or whose shift has an end, is a kind of its own.
        """
        names = [f.name for f in fields(Vehicle) if f.name not in ("start", "ready_s", "times")]
        firsts: dict[object, int] = {}
        kinds = []
        for index, vehicle in enumerate(self.vehicles):
            traits = (id(vehicle.times), *(getattr(vehicle, name) for name in names))
            is_unique = index in self.loaded or vehicle.until_s < NEVER
            kinds.append(firsts.setdefault(index if is_unique else traits, index))
        return kinds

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

    @cached_property
    def standings(self) -> list[Standing | None]:
        """For each pickup that is not aboard, what decides its claims on scarce vehicles."""
        if not self.has_equipment:
            return [None] * len(self.pickups)
        equipped: dict[object, frozenset[int]] = {}

        def standing(pickup: Pickup) -> Standing:
            if (key := (pickup.each, pickup.equipment)) not in equipped:
                kinds = (kind for kind in self.reach if self.vehicles[kind].is_equipped_for(pickup))
                equipped[key] = frozenset(kinds)
            lies = pickup.each.stretchers > 0
            return Standing(pickup.rank, equipped[key], self.kinds_for(pickup), lies)

        return [standing(pickup) if pickup.aboard is None else None for pickup in self.pickups]

    @cached_property
    def claims(self) -> Claims:
        """Who must give way to whom on a scarce vehicle."""
        return Claims(self.standings)

    def cargo(self, loads: Iterable["Load"]) -> Cargo:
        """Return the totals over the people of these loads."""
        cargo = EMPTY
        for index, people in loads:
            pickup = self.pickups[index]
            cargo = pickup.cargo(people) if cargo is EMPTY else cargo.plus(pickup.each, people)
        return cargo

    def classes(self, loads: Iterable["Load"]) -> list[int]:
        """Return how many people of these loads are of each triage class."""
        counts = [0] * RANKS
        for index, people in loads:
            group = self.pickups[index].group
            for rank, count in enumerate(classes_of(group)):
                counts[rank] += people // len(group) * count
        return counts

    def can_carry(self, vehicle: int, pickup: Pickup) -> bool:
        """Tell whether the vehicle has these people aboard, or can fetch a group of them."""
        if pickup.aboard is not None:
            return pickup.aboard == vehicle
        own = self.vehicles[vehicle]
        suits = pickup.equipment <= own.offers and pickup.location not in own.barred
        return suits and own.holds(pickup.each)

    def can_drive(self, vehicle: int, route: "Route", cargo: Cargo | None = None) -> bool:
        """Tell whether the vehicle suits and holds the route's people, and may bring them there.

        This does not check the beds. `cargo` is that of the route, if it is known already.
        """
        kind, pickups = self.kinds[vehicle], [self.pickups[load.pickup] for load in route.loads]
        return (
            route.facility in self.reach[kind]
            and all(
                kind in self.kinds_for(p) and route.facility not in p.refused_at for p in pickups
            )
            and (
                all(pickup.aboard is not None for pickup in pickups)
                or self.vehicles[vehicle].holds(cargo or self.cargo(route.loads))
            )
        )

    def unloads_riders(self, route: "Route") -> bool:
        """Tell whether the route brings in any riders: people who begin aboard."""
        return self.pickups[route.loads[0].pickup].aboard is not None

    def kinds_for(self, pickup: Pickup) -> frozenset[int]:
        """Return the kinds of vehicle that can bring the pickup to a facility that takes it."""
        location = pickup.location if pickup.location in self._barred else None
        key = (pickup.each, pickup.equipment, pickup.refused_at, pickup.aboard, location)
        if (kinds := self._known_kinds.get(key)) is None:
            kinds = self._known_kinds[key] = frozenset(
                kind
                for kind, facilities in self.reach.items()
                if self.can_carry(kind, pickup) and not facilities <= pickup.refused_at
            )
        return kinds

    @cached_property
    def _known_kinds(self) -> dict[object, frozenset[int]]:
        return {}

    @cached_property
    def _barred(self) -> frozenset[int]:
        """The locations that some vehicle cannot drive to."""
        return frozenset().union(*{vehicle.barred for vehicle in self.vehicles})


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
    # No plan that obeys the method's rules has a lower `Score.objective`.
    lower_bound: int | None = None
