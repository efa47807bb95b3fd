"""Companions for whom no vehicle that suits their person has a seat.

Leaving the person behind for that would be foolish. So the surplus companions follow in another
vehicle. They still get their beds together with their person, at the same facility.
"""

from bisect import bisect_left
from dataclasses import replace

from abrp_geo.solve.core.beds import FacilityChoices
from abrp_geo.solve.core.cargo import GREEN
from abrp_geo.solve.core.problem import Bond, Pickup, Problem


def parted(problem: Problem, pickup: Pickup) -> list[Pickup]:
    """Return the pickup, or else its people with the companions who fit, and then the surplus."""
    if not pickup.each.companions or problem.kinds_for(pickup):
        return [pickup]

    def fits_without(companions: int) -> bool:
        # Companions board first.
        return bool(problem.kinds_for(replace(pickup, group=pickup.group[companions:])))

    counts = range(min(pickup.each.companions, pickup.least - 1) + 1)
    if (surplus := bisect_left(counts, True, key=fits_without)) not in counts:
        return [pickup]
    people = surplus * pickup.people // pickup.least
    # The caller numbers its parties from 0.
    pickup = replace(pickup, party=-1 - pickup.request if pickup.party is None else pickup.party)
    kept = replace(pickup, people=pickup.people - people, group=pickup.group[surplus:])
    following = replace(pickup, people=people, group=pickup.group[:1], equipment=frozenset())
    return [kept, replace(following, rank=max(pickup.rank, GREEN), bond=Bond.HOUSEHOLD)]


class ChoicesIfParted(FacilityChoices):
    """The facilities to which a pickup can be brought, with its surplus companions following."""

    def of(self, pickup: Pickup) -> frozenset[int]:
        """Return the facilities that all its parts can go to."""
        if not pickup.each.companions:
            return super().of(pickup)
        return frozenset.intersection(*map(super().of, parted(self._problem, pickup)))


def without_those_who_cannot_follow(problem: Problem) -> tuple[Problem, list[Pickup]]:
    """Take off the surplus companions whom no vehicle can bring to their person. Return them."""
    choices, pickups, left = ChoicesIfParted(problem), [], []
    for pickup in problem.pickups:
        kept, *surplus = parted(problem, pickup)
        if surplus and not choices.of(pickup):
            pickups.append(kept)
            left += surplus
        else:
            pickups.append(pickup)
    return replace(problem, pickups=tuple(pickups)) if left else problem, left
