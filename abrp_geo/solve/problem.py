"""What the solvers are given. A place is a row of a travel-time matrix, and all is integers."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Floor space is counted in hundredths of a seat, and weights in hundredths of a person.
SEAT = 100
UNIT_WEIGHT = 100
# The time between places that no road joins. Sums of it stay well inside 64 bits.
UNREACHABLE = 100_000_000
# The deadline of someone who has none.
NEVER = 1 << 40


class TravelTimes(Protocol):
    """Driving seconds between places. On roads each pair costs time: ask only for those needed."""

    def between(self, sources: ArrayLike, targets: ArrayLike) -> NDArray[np.int64]:
        """Return a new array with a row for each source and a column for each target."""

    def leg(self, source: int, target: int) -> int:
        """The same time for one pair."""


@dataclass(frozen=True)
class Matrix:
    """Travel times that are all known already."""

    seconds: NDArray[np.int64]

    def between(self, sources: ArrayLike, targets: ArrayLike) -> NDArray[np.int64]:
        return self.seconds[np.ix_(np.asarray(sources, np.intp), np.asarray(targets, np.intp))]

    def leg(self, source: int, target: int) -> int:
        return int(self.seconds[source, target])


@dataclass(frozen=True, kw_only=True)
class Pickup:
    """A request, or a part of one that was split. Space, load time and weight are per person."""

    # The caller's own number for the request; parts of a split group share it.
    request: int
    place: int
    people: int = 1
    space: int = SEAT
    load_s: int = 0
    weight: int = UNIT_WEIGHT
    # Loading cannot begin earlier.
    ready_s: int = 0

    @property
    def floor(self) -> int:
        return self.people * self.space


@dataclass(frozen=True, kw_only=True)
class Carrier:
    """A vehicle. Every pickup and destination that is open to it can reach every other."""

    start: int
    space: int
    # Vehicles of one profile share one object.
    times: TravelTimes
    ready_s: int = 0
    # Places of the pickups and destinations that it cannot drive to.
    barred: frozenset[int] = frozenset()

    def can_carry(self, pickup: Pickup) -> bool:
        return pickup.floor <= self.space and pickup.place not in self.barred


@dataclass(frozen=True, kw_only=True)
class Destination:
    """A facility. `beds` of None means no limit."""

    place: int
    beds: int | None = None


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Pickups come in queue order."""

    pickups: tuple[Pickup, ...]
    carriers: tuple[Carrier, ...]
    destinations: tuple[Destination, ...]
    unload_s: int = 0

    @property
    def profiles(self) -> dict[int, TravelTimes]:
        """The carriers' distinct travel times, keyed by identity."""
        return {id(carrier.times): carrier.times for carrier in self.carriers}

    def open_to(self, carrier: Carrier) -> list[int]:
        """The destinations that a carrier can drive to."""
        return [i for i, end in enumerate(self.destinations) if end.place not in carrier.barred]


@dataclass(frozen=True, kw_only=True)
class Route:
    """One trip, as positions in the problem's tuples. A carrier drives its routes in list order."""

    carrier: int
    pickups: tuple[int, ...]
    destination: int
    # True if no other order of these pickups is faster.
    tour_proven: bool = False
    # Holds a free carrier back, so that it does not leave ahead of earlier requests.
    not_before_s: int = 0


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a method found, and what it can prove under its own rules."""

    routes: tuple[Route, ...]
    proven_optimal: bool = False
    # In the units of `Schedule.objective`.
    lower_bound: int | None = None
