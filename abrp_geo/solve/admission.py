"""Before any method runs: who can be served at all, so that every method serves the same people.

Nobody is given a vehicle or a bed here. It only makes sure that there is a way to.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from abrp_geo.solve.core.beds import BedFlow, Choices, Need, bed_counts, can_house, needs_of
from abrp_geo.solve.core.problem import Bond, Load, Pickup, Problem


@dataclass(frozen=True)
class TurnedAway:
    request: int
    people: int
    cause: Literal["no_vehicle", "not_accepted", "no_beds"]


def admit(problem: Problem) -> tuple[Problem, list[TurnedAway]]:
    """Return a problem whose pickups can all be served. Beds go to those aboard, then in order."""
    beds = BedFlow(bed_counts(problem))
    aboard = [pickup for pickup in problem.pickups if pickup.aboard is not None]
    riding, stuck = _housed(problem, aboard, beds)
    # Those aboard who have nowhere to go keep their seats.
    kept: Counter[int | None] = Counter()
    for pickup in aboard:
        kept[pickup.aboard] += pickup.people * pickup.demand
    for pickup in riding:
        kept[pickup.aboard] -= pickup.people * pickup.demand
    vehicles = (replace(c, capacity=c.capacity - kept[n]) for n, c in enumerate(problem.vehicles))
    problem = replace(problem, vehicles=tuple(vehicles))
    waiting, left = _housed(problem, [p for p in problem.pickups if p.aboard is None], beds)
    return replace(problem, pickups=_loosened(problem, riding + waiting)), stuck + left


def _housed(
    problem: Problem, pickups: list[Pickup], beds: BedFlow
) -> tuple[list[Pickup], list[TurnedAway]]:
    """Whoever gets a bed at a suitable facility is from then on refused at the others."""
    choices, housed, turned_away = Choices(problem), [], []
    for pickup in pickups:
        person = replace(pickup, bond=Bond.NONE) if pickup.bond else pickup
        ends = choices.of(person)
        suited = beds.house(pickup.people, ends - pickup.unsuited if pickup.unsuited else ends)
        others = beds.house(pickup.people - suited, ends)
        if suited:
            refused_at = pickup.refused_at | pickup.unsuited
            housed.append(replace(pickup, people=suited, refused_at=refused_at))
        if others:
            housed.append(replace(pickup, people=others))
        if left := pickup.people - suited - others:
            cause = "no_beds" if ends else _why_nowhere(problem, person)
            turned_away.append(TurnedAway(pickup.request, left, cause))
    return housed, turned_away


def _why_nowhere(problem: Problem, person: Pickup) -> Literal["no_vehicle", "not_accepted"]:
    can_come = problem.kinds_for(replace(person, refused_at=frozenset()))
    return "not_accepted" if can_come else "no_vehicle"


def _loosened(problem: Problem, pickups: list[Pickup]) -> tuple[Pickup, ...]:
    """Free the groups that no vehicle can take whole, and as few more as the beds require."""
    choices, beds = Choices(problem), bed_counts(problem)
    pickups = [replace(p, bond=Bond.NONE) if p.bond and not choices.of(p) else p for p in pickups]
    everyone = (Load(index, pickup.people) for index, pickup in enumerate(pickups))
    needs = needs_of(replace(problem, pickups=tuple(pickups)), everyone)

    def fits(freed: Iterable[int]) -> bool:
        changed = needs.copy()
        for group in (pickups[index] for index in freed):
            changed[Need(group.people, choices.of(group))] -= 1
            changed[Need(1, choices.of(replace(group, bond=Bond.NONE)))] += group.people
        return can_house(+changed, beds)

    # The last in the queue give way first. Each bisection finds one group that has to.
    bound = (index for index, pickup in enumerate(pickups) if pickup.least > 1)
    candidates = sorted(bound, key=lambda index: (pickups[index].bond, -index))
    freed: list[int] = []
    while candidates and not fits(freed):
        counts = range(1, len(candidates))
        last = bisect_left(counts, True, key=lambda count: fits([*freed, *candidates[:count]]))
        freed.append(candidates[last])
        del candidates[last:]
    for index in freed:
        pickups[index] = replace(pickups[index], bond=Bond.NONE)
    return tuple(pickups)
