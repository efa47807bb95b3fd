"""People as a vehicle carries them: what they take up, and how long they take to board."""

from functools import lru_cache
from typing import NamedTuple

from abrp_geo.model.people import People

# Seats are counted in hundredths, and weights in hundredths of a person.
SEAT = 100
UNIT_WEIGHT = 100
# Triage classes are numbered from the most urgent.
RED, GREEN, RANKS = 0, 2, 4


class Amount(NamedTuple):
    """What people take up in a vehicle, or what one of its layouts holds."""

    # The seats of those on foot, and the numbers of the other places.
    seats: int = 0
    wheelchairs: int = 0
    stretchers: int = 0


class Person(NamedTuple):
    """One person. They take up `amount` in a layout, and `demand` seats of a shared floor."""

    amount: Amount = Amount(seats=SEAT)
    demand: int = SEAT
    load_s: int = 0
    weight: int = UNIT_WEIGHT
    is_companion: bool = False
    # How much later than that of their pickup their own deadline is.
    grace_s: int = 0
    # Their own triage class. That of their pickup is the most urgent in its group.
    rank: int = GREEN

    @property
    def need(self) -> tuple[int, int]:
        """A key that sorts those on foot first, then wheelchairs, and then stretchers."""
        return self.amount.stretchers, self.amount.wheelchairs


class Cargo(NamedTuple):
    """The totals over some people. The last three fields are those of their `Amount`."""

    people: int = 0
    companions: int = 0
    weight: int = 0
    load_s: int = 0
    demand: int = 0
    seats: int = 0
    wheelchairs: int = 0
    stretchers: int = 0

    def plus(self, group: "Cargo", people: int) -> "Cargo":
        """Return these totals with more `people`, who come in groups like `group`."""
        size, companions, weight, load_s, demand, seats, wheelchairs, stretchers = group
        count = people // size
        totals = (
            self.people + people,
            self.companions + count * companions,
            self.weight + count * weight,
            self.load_s + count * load_s,
            self.demand + count * demand,
            self.seats + count * seats,
            self.wheelchairs + count * wheelchairs,
            self.stretchers + count * stretchers,
        )
        # Every heuristic's inner loop is here, and this is much quicker than the constructor.
        return tuple.__new__(Cargo, totals)

    @property
    def amount(self) -> Amount:
        """What they take up in a layout."""
        return Amount(self.seats, self.wheelchairs, self.stretchers)

    @property
    def by_mobility(self) -> People:
        """The same people, counted by how they travel."""
        others = (self.wheelchairs, self.stretchers, self.companions)
        return People(self.people - sum(others), *others)


EMPTY = Cargo()


@lru_cache(1024)
def cargo_of(persons: tuple[Person, ...]) -> Cargo:
    """Return the totals over these persons."""
    each = ((1, int(p.is_companion), p.weight, p.load_s, p.demand, *p.amount) for p in persons)
    return Cargo(*map(sum, zip(*each, strict=True)))


@lru_cache(1024)
def classes_of(persons: tuple[Person, ...]) -> tuple[int, ...]:
    """Return how many of these persons are of each triage class."""
    return tuple(sum(person.rank == rank for person in persons) for rank in range(RANKS))


def room_in_layout(layout: Amount, group: Cargo, aboard: Cargo) -> int:
    """Return how many groups like this one fit into the layout, beside those aboard."""
    free = [limit - taken for limit, taken in zip(layout, aboard.amount, strict=True)]
    if min(free) < 0:
        return 0
    return min(places // each for places, each in zip(free, group.amount, strict=True) if each)
