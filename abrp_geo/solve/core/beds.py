"""Counts of beds, and checks that everyone can have one at a facility that takes them."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from abrp_geo.solve.core.cargo import Cargo
from abrp_geo.solve.core.cp_sat import repeatable_solver
from abrp_geo.solve.core.problem import Load, Pickup, Problem, Route

NO_LIMIT = 10**9


class BedNeed(NamedTuple):
    """The need of one group: `size` beds together, at any one of `facilities`."""

    size: int
    facilities: frozenset[int]
    # The facilities, if any, at which it takes fewer, each with the number.
    fewer: tuple[tuple[int, int], ...] = ()

    def at(self, facility: int) -> int:
        """Return how many beds it takes at the facility."""
        return dict(self.fewer).get(facility, self.size) if self.fewer else self.size


def bed_need(problem: Problem, group: Cargo, facilities: frozenset[int]) -> BedNeed:
    """Return the need of a group that may go to any of the facilities."""
    if not group.companions:
        return BedNeed(group.people, facilities)
    sizes = ((f, problem.facilities[f].beds_for(group)) for f in sorted(facilities))
    return BedNeed(group.people, facilities, tuple((f, n) for f, n in sizes if n < group.people))


def bed_counts(problem: Problem) -> tuple[int, ...]:
    """Return each facility's beds, with `NO_LIMIT` for one that has no limit."""
    return tuple(NO_LIMIT if f.beds is None else f.beds for f in problem.facilities)


class FacilityChoices:
    """A cache of the facilities that each pickup can go to."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._known: dict[tuple[frozenset[int], frozenset[int]], frozenset[int]] = {}

    def of(self, pickup: Pickup) -> frozenset[int]:
        """Return the facilities that take the pickup, and that some vehicle can bring it to."""
        kinds = self._problem.kinds_for(pickup)
        if (key := (kinds, pickup.refused_at)) not in self._known:
            reached = frozenset(f for kind in kinds for f in self._problem.reach[kind])
            self._known[key] = reached - pickup.refused_at
        return self._known[key]


def beds_left(problem: Problem, routes: Iterable[Route]) -> list[int]:
    """Return each facility's free beds after these routes. An overfull one has fewer than 0."""
    beds = list(bed_counts(problem))
    for route in routes:
        if (facility := problem.facilities[route.facility]).beds is not None:
            beds[route.facility] -= facility.beds_for(problem.cargo(route.loads))
    return beds


def with_beds(
    problem: Problem, cargo: Cargo, facilities: Iterable[int], beds: Sequence[int]
) -> list[int]:
    """Return, in order, those of the facilities whose free `beds` are enough for these people."""
    return sorted(f for f in facilities if problem.facilities[f].beds_for(cargo) <= beds[f])


def needs_of(problem: Problem, loads: Iterable[Load]) -> Counter[BedNeed]:
    """Count the bed needs of the loads, one for each group."""
    choices, needs = FacilityChoices(problem), Counter[BedNeed]()
    for index, people in loads:
        pickup = problem.pickups[index]
        needs[bed_need(problem, pickup.each, choices.of(pickup))] += people // pickup.least
    return needs


class BedFlow:
    """A maximum flow from people to beds, built up as people are added.

    Those who were housed earlier may be moved to another facility, but never lose their bed.
    """

    def __init__(self, beds: Sequence[int]) -> None:
        self._free_beds = list(beds)
        # At each facility, how many there are with each choice of facilities.
        self._housed: list[Counter[frozenset[int]]] = [Counter() for _ in beds]
        # The choices of facilities at which no more beds can be freed.
        self._full: set[frozenset[int]] = set()

    def house(self, people: int, facilities: frozenset[int]) -> int:
        """House as many of the people as possible at these facilities, and return how many."""
        waiting = people
        while waiting and facilities not in self._full:
            if not (chain := self._chain_to_free_bed(facilities)):
                self._full.add(facilities)
                break
            movable = (
                self._housed[source][choice] for source, choice, _ in chain if source is not None
            )
            moved = min(waiting, self._free_beds[chain[0][2]], *movable)
            for source, choice, target in chain:
                self._housed[target][choice] += moved
                if source is not None:
                    self._housed[source][choice] -= moved
            self._free_beds[chain[0][2]] -= moved
            waiting -= moved
        return people - waiting

    def _chain_to_free_bed(
        self, facilities: frozenset[int]
    ) -> list[tuple[int | None, frozenset[int], int]]:
        """Find a chain of moves that frees a bed at one of the facilities. It may be empty.

        A move is (from, the movers' choice of facilities, to). The first is into the free bed, and
        the last is the newcomer's, from None.
        """
        entered: dict[int, tuple[int | None, frozenset[int], int]] = {}
        movers: deque[tuple[int | None, frozenset[int]]] = deque([(None, facilities)])
        seen = {facilities}
        while movers:
            source, choice = movers.popleft()
            for facility in sorted(choice.difference(entered)):
                entered[facility] = (source, choice, facility)
                if self._free_beds[facility] > 0:
                    chain = [entered[facility]]
                    while (before := chain[-1][0]) is not None:
                        chain.append(entered[before])
                    return chain
                others = [
                    o for o, count in self._housed[facility].items() if count and o not in seen
                ]
                seen.update(others)
                movers.extend((facility, other) for other in others)
        return []


def can_house(needs: Mapping[BedNeed, int], beds: Sequence[int]) -> bool:
    """Tell whether all the needs can be met. `needs` says how many there are of each.

    A greedy fit can prove that they can, and a flow that they cannot. CP-SAT decides the rest.
    """
    if _first_fit(needs, beds):
        return True
    flow = BedFlow(beds)
    for need, count in needs.items():
        least = count * min([need.size, *(size for _, size in need.fewer)])
        if flow.house(least, need.facilities) < least:
            return False
    return all(need.size == 1 for need in needs) or _fits_by_cp_sat(needs, beds)


def _first_fit(needs: Mapping[BedNeed, int], beds: Sequence[int]) -> bool:
    """Tell whether a greedy fit houses everyone.

    Those with the fewest facilities go first, and of those the largest. Each tries first the
    facilities that the fewest others can use.
    """
    free_beds = list(beds)
    choices = {need.facilities for need in needs}
    wanted = Counter(facility for choice in choices for facility in choice)
    ranked = {choice: sorted(choice, key=lambda f: (wanted[f], f)) for choice in choices}
    for need in sorted(needs, key=lambda need: (len(need.facilities), -need.size)):
        waiting = needs[need]
        for facility in ranked[need.facilities]:
            size = need.at(facility)
            housed = min(waiting, free_beds[facility] // size) if size else waiting
            free_beds[facility] -= housed * size
            if not (waiting := waiting - housed):
                break
        if waiting:
            return False
    return True


def _fits_by_cp_sat(needs: Mapping[BedNeed, int], beds: Sequence[int]) -> bool:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    sent = {
        need: {facility: model.new_int_var(0, count, "") for facility in sorted(need.facilities)}
        for need, count in needs.items()
    }
    for need, count in needs.items():
        model.add(sum(sent[need].values()) == count)
    for facility, limit in enumerate(beds):
        used = sum(need.at(facility) * to[facility] for need, to in sent.items() if facility in to)
        model.add(used <= limit)
    return repeatable_solver(2.0).solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
