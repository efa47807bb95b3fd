"""Can everyone be given a bed at a facility that is open to them?"""

from collections import Counter, deque
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from abrp_geo.solve.core.cp_sat import repeatable_solver
from abrp_geo.solve.core.problem import Load, Pickup, Problem, Route, head_count

NO_LIMIT = 10**9


class Need(NamedTuple):
    """`size` beds together, at any one of `ends`."""

    size: int
    ends: frozenset[int]


def bed_counts(problem: Problem) -> tuple[int, ...]:
    return tuple(NO_LIMIT if end.beds is None else end.beds for end in problem.facilities)


class Choices:
    """For any pickup, the facilities that take it and that some vehicle can bring it to."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._known: dict[tuple[frozenset[int], frozenset[int]], frozenset[int]] = {}

    def of(self, pickup: Pickup) -> frozenset[int]:
        kinds = self._problem.kinds_for(pickup)
        if (key := (kinds, pickup.refused_at)) not in self._known:
            reached = frozenset(end for kind in kinds for end in self._problem.reach[kind])
            self._known[key] = reached - pickup.refused_at
        return self._known[key]


def beds_left(problem: Problem, routes: Iterable[Route]) -> list[int]:
    beds = list(bed_counts(problem))
    for route in routes:
        beds[route.facility] -= head_count(route.loads)
    return beds


def needs_of(problem: Problem, loads: Iterable[Load]) -> Counter[Need]:
    choices, needs = Choices(problem), Counter[Need]()
    for index, people in loads:
        pickup = problem.pickups[index]
        needs[Need(pickup.least, choices.of(pickup))] += people // pickup.least
    return needs


class BedFlow:
    """Houses people one after another, moving earlier ones wherever that makes room."""

    def __init__(self, beds: Sequence[int]) -> None:
        self._free = list(beds)
        # At each facility, how many there are with each choice of facilities.
        self._housed: list[Counter[frozenset[int]]] = [Counter() for _ in beds]
        self._full: set[frozenset[int]] = set()

    def house(self, people: int, ends: frozenset[int]) -> int:
        """Return how many of them get a bed."""
        waiting = people
        while waiting and ends not in self._full:
            if not (chain := self._chain_to_free_bed(ends)):
                self._full.add(ends)
                break
            movable = (self._housed[source][who] for source, who, _ in chain if source is not None)
            moved = min(waiting, self._free[chain[0][2]], *movable)
            for source, who, target in chain:
                self._housed[target][who] += moved
                if source is not None:
                    self._housed[source][who] -= moved
            self._free[chain[0][2]] -= moved
            waiting -= moved
        return people - waiting

    def _chain_to_free_bed(
        self, ends: frozenset[int]
    ) -> list[tuple[int | None, frozenset[int], int]]:
        """Moves as (from, who, to), from the one into the free bed back to the newcomer's."""
        entered: dict[int, tuple[int | None, frozenset[int], int]] = {}
        movers: deque[tuple[int | None, frozenset[int]]] = deque([(None, ends)])
        seen = {ends}
        while movers:
            source, who = movers.popleft()
            for end in sorted(who.difference(entered)):
                entered[end] = (source, who, end)
                if self._free[end] > 0:
                    chain = [entered[end]]
                    while (before := chain[-1][0]) is not None:
                        chain.append(entered[before])
                    return chain
                others = [o for o, count in self._housed[end].items() if count and o not in seen]
                seen.update(others)
                movers.extend((end, other) for other in others)
        return []


def can_house(needs: Mapping[Need, int], beds: Sequence[int]) -> bool:
    """`needs` counts the groups of each kind. CP-SAT decides what two quick tests leave open."""
    if _first_fit(needs, beds):
        return True
    flow = BedFlow(beds)
    if any(flow.house(size * n, ends) < size * n for (size, ends), n in needs.items()):
        return False
    return all(need.size == 1 for need in needs) or _packs(needs, beds)


def _first_fit(needs: Mapping[Need, int], beds: Sequence[int]) -> bool:
    """Those with least choice go first, the largest among them first, where few others can."""
    left = list(beds)
    choices = {need.ends for need in needs}
    wanted = Counter(end for ends in choices for end in ends)
    ranked = {ends: sorted(ends, key=lambda end: (wanted[end], end)) for ends in choices}
    for need in sorted(needs, key=lambda need: (len(need.ends), -need.size)):
        waiting = needs[need]
        for end in ranked[need.ends]:
            housed = min(waiting, left[end] // need.size)
            left[end] -= housed * need.size
            if not (waiting := waiting - housed):
                break
        if waiting:
            return False
    return True


def _packs(needs: Mapping[Need, int], beds: Sequence[int]) -> bool:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    sent = {
        need: {end: model.new_int_var(0, count, "") for end in sorted(need.ends)}
        for need, count in needs.items()
    }
    for need, count in needs.items():
        model.add(sum(sent[need].values()) == count)
    for end, limit in enumerate(beds):
        model.add(sum(need.size * to[end] for need, to in sent.items() if end in to) <= limit)
    return repeatable_solver(2.0).solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
