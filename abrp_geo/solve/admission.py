"""The choice of who can be served. It comes first, so that every method serves the same people.

Nobody is given a vehicle or a bed here. Admission only makes sure that there is a way to give them
one.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from abrp_geo.solve.core.beds import (
    BedFlow,
    BedNeed,
    FacilityChoices,
    bed_counts,
    can_house,
    needs_of,
)
from abrp_geo.solve.core.problem import Bond, Load, Pickup, Problem


@dataclass(frozen=True)
class TurnedAway:
    """People of one request who cannot be served, and why."""

    request: int
    people: int
    cause: Literal["no_vehicle", "not_accepted", "no_beds"]


def admit(problem: Problem) -> tuple[Problem, list[TurnedAway]]:
    """Return a problem whose pickups can all be served, and the people who were left out of it.

    Beds go first to those aboard, and then in queue order.
    """
    beds = BedFlow(bed_counts(problem))
    aboard = [pickup for pickup in problem.pickups if pickup.aboard is not None]
    riding, stuck = _housed(problem, aboard, beds)
    # Those aboard who have nowhere to go keep their seats.
    stuck_demand: Counter[int | None] = Counter()
    for pickup in aboard:
        stuck_demand[pickup.aboard] += pickup.people * pickup.demand
    for pickup in riding:
        stuck_demand[pickup.aboard] -= pickup.people * pickup.demand
    vehicles = (
        replace(v, capacity=v.capacity - stuck_demand[n]) for n, v in enumerate(problem.vehicles)
    )
    problem = replace(problem, vehicles=tuple(vehicles))
    waiting, without_bed = _housed(problem, [p for p in problem.pickups if p.aboard is None], beds)
    pickups = _with_groups_unbound(problem, riding + waiting)
    return replace(problem, pickups=pickups), stuck + without_bed


def _housed(
    problem: Problem, pickups: list[Pickup], beds: BedFlow
) -> tuple[list[Pickup], list[TurnedAway]]:
    """Return the pickups, or parts of them, that get a bed, and the people who do not.

    Whoever gets a bed at a suitable facility is from then on refused at the unsuited ones.
    """
    choices, housed, turned_away = FacilityChoices(problem), [], []
    for pickup in pickups:
        person = replace(pickup, bond=Bond.NONE) if pickup.bond else pickup
        facilities = choices.of(person)
        suitable = facilities - pickup.unsuited if pickup.unsuited else facilities
        suited = beds.house(pickup.people, suitable)
        others = beds.house(pickup.people - suited, facilities)
        if suited:
            refused_at = pickup.refused_at | pickup.unsuited
            housed.append(replace(pickup, people=suited, refused_at=refused_at))
        if others:
            housed.append(replace(pickup, people=others))
        if without_bed := pickup.people - suited - others:
            cause = "no_beds" if facilities else _why_nowhere(problem, person)
            turned_away.append(TurnedAway(pickup.request, without_bed, cause))
    return housed, turned_away


def _why_nowhere(problem: Problem, person: Pickup) -> Literal["no_vehicle", "not_accepted"]:
    """Return the reason that a person can go to no facility at all."""
    can_come = problem.kinds_for(replace(person, refused_at=frozenset()))
    return "not_accepted" if can_come else "no_vehicle"


def _with_groups_unbound(problem: Problem, pickups: list[Pickup]) -> tuple[Pickup, ...]:
    """Return the pickups, with the bond taken off each group that has to be split.

    Those are the groups that no vehicle can take whole, and as few more as the beds require.
    """
    choices, beds = FacilityChoices(problem), bed_counts(problem)
    pickups = [replace(p, bond=Bond.NONE) if p.bond and not choices.of(p) else p for p in pickups]
    everyone = (Load(index, pickup.people) for index, pickup in enumerate(pickups))
    needs = needs_of(replace(problem, pickups=tuple(pickups)), everyone)

    def fits(freed: Iterable[int]) -> bool:
        changed = needs.copy()
        for group in (pickups[index] for index in freed):
            changed[BedNeed(group.people, choices.of(group))] -= 1
            changed[BedNeed(1, choices.of(replace(group, bond=Bond.NONE)))] += group.people
        return can_house(+changed, beds)

    # The weakest bonds give way first, and of those the last in the queue. Each bisection finds
    # one group that has to be split.
    groups = (index for index, pickup in enumerate(pickups) if pickup.least > 1)
    candidates = sorted(groups, key=lambda index: (pickups[index].bond, -index))
    freed: list[int] = []
    while candidates and not fits(freed):
        counts = range(1, len(candidates))
        last = bisect_left(counts, True, key=lambda count: fits([*freed, *candidates[:count]]))
        freed.append(candidates[last])
        del candidates[last:]
    for index in freed:
        pickups[index] = replace(pickups[index], bond=Bond.NONE)
    return tuple(pickups)
