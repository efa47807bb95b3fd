"""Can everyone still be given a bed, with each group kept together?"""

from collections import Counter
from collections.abc import Sequence

from abrp_geo.solve.problem import Pickup, Problem
from abrp_geo.solve.tours import repeatable_solver

NO_LIMIT = 10**9


def bed_counts(problem: Problem) -> tuple[int, ...]:
    return tuple(NO_LIMIT if end.beds is None else end.beds for end in problem.destinations)


def destinations_for(problem: Problem, pickups: Sequence[Pickup]) -> list[tuple[int, ...]]:
    """Where each pickup can be taken. Destinations that few others can use come first."""
    kinds = {(carrier.space, carrier.barred): carrier for carrier in problem.carriers}.values()
    reach = [(carrier, problem.open_to(carrier)) for carrier in kinds]
    options = [
        frozenset(end for carrier, ends in reach if carrier.can_carry(pickup) for end in ends)
        for pickup in pickups
    ]
    wanted = Counter(end for ends in set(options) for end in ends)
    ranked = {ends: tuple(sorted(ends, key=lambda e: (wanted[e], e))) for ends in set(options)}
    return [ranked[ends] for ends in options]


def _best_fit(
    people: Sequence[int], options: Sequence[tuple[int, ...]], beds: Sequence[int]
) -> list[int] | None:
    left, chosen = list(beds), [0] * len(people)
    for group in sorted(range(len(people)), key=lambda g: (len(options[g]), -people[g])):
        fitting = [end for end in options[group] if left[end] >= people[group]]
        if not fitting:
            return None
        chosen[group] = min(fitting, key=left.__getitem__)
        left[chosen[group]] -= people[group]
    return chosen


def pack(
    people: Sequence[int], options: Sequence[tuple[int, ...]], beds: Sequence[int]
) -> list[int] | None:
    """A destination for each group, or None. CP-SAT decides where best fit finds no way."""
    if (chosen := _best_fit(people, options, beds)) is not None:
        return chosen
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    kinds = Counter(zip(people, options, strict=True))
    sent = {
        kind: {end: model.new_int_var(0, count, "") for end in kind[1]}
        for kind, count in kinds.items()
    }
    for kind, count in kinds.items():
        model.add(sum(sent[kind].values()) == count)
    for end, limit in enumerate(beds):
        model.add(sum(size * to[end] for (size, _), to in sent.items() if end in to) <= limit)
    solver = repeatable_solver(2.0)
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    places = {
        kind: [end for end, count in to.items() for _ in range(solver.value(count))]
        for kind, to in sent.items()
    }
    return [places[kind].pop() for kind in zip(people, options, strict=True)]


class BedCheck:
    """Tells whether the rest of the queue still fits into the beds that are left."""

    def __init__(self, problem: Problem) -> None:
        self.people = [pickup.people for pickup in problem.pickups]
        self.options = destinations_for(problem, problem.pickups)
        beds = bed_counts(problem)
        self._roomy = all(
            any(beds[end] == NO_LIMIT for end in ends) for ends in set(self.options)
        ) or (max(self.people, default=1) == 1 and len(set(self.options)) == 1)

    def fits(self, cut: int, beds: Sequence[int]) -> bool:
        return self._roomy or pack(self.people[cut:], self.options[cut:], beds) is not None
