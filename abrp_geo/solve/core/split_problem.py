"""Problems whose pickups are split beforehand, for solvers that must tell the parts apart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from abrp_geo.solve.core.problem import Load, Problem, Route


class SplitProblem:
    """A `problem` that has one pickup for each of the given loads of the `whole` problem."""

    def __init__(self, whole: Problem, loads: Sequence[Load]) -> None:
        self._whole, self._loads = whole, loads
        pickups = tuple(replace(whole.pickups[index], people=people) for index, people in loads)
        self.problem = replace(whole, pickups=pickups)

    @classmethod
    def along(cls, whole: Problem, routes: Sequence[Route]) -> tuple["SplitProblem", list[Route]]:
        """Split the pickups as the routes do. Return that, and the routes renumbered for it."""
        numbers = count()
        renumbered = [
            replace(route, loads=tuple(Load(next(numbers), load.people) for load in route.loads))
            for route in routes
        ]
        return cls(whole, [load for route in routes for load in route.loads]), renumbered

    def restored(self, routes: Sequence[Route]) -> tuple[Route, ...]:
        """Renumber routes of the split problem for the whole one.

        Parts of a pickup that share a trip are joined into one stop, unless that is slower.
        """
        restored = []
        for route in routes:
            loads = tuple(Load(self._loads[index].pickup, people) for index, people in route.loads)
            people: Counter[int] = Counter()
            for load in loads:
                people[load.pickup] += load.people
            joined = tuple(Load(*pair) for pair in people.items())
            # A user's matrix may make it quicker to pass a stop twice.
            has_repeats = len(joined) < len(loads)
            if has_repeats and self._drive_s(route, joined) <= self._drive_s(route, loads):
                loads = joined
            restored.append(replace(route, loads=loads))
        return tuple(restored)

    def _drive_s(self, route: Route, loads: Sequence[Load]) -> int:
        """Return the driving time from the first stop on. Joining never changes that stop."""
        locations = [self._whole.pickups[load.pickup].location for load in loads]
        locations.append(self._whole.facilities[route.facility].location)
        return sum(map(self._whole.vehicles[route.vehicle].times.leg, locations, locations[1:]))


def count_smallest(problem: Problem) -> int:
    """Return how many loads `smallest_loads` would give."""
    return sum(pickup.people // pickup.least for pickup in problem.pickups)


def smallest_loads(problem: Problem) -> list[Load]:
    """Return a load for each group."""
    return [
        Load(index, pickup.least)
        for index, pickup in enumerate(problem.pickups)
        for _ in range(pickup.people // pickup.least)
    ]


def largest_loads(problem: Problem) -> list[Load]:
    """Split each pickup into full loads of the largest vehicle that can come, and a remainder."""
    loads = []
    for index, pickup in enumerate(problem.pickups):
        most = pickup.least
        if most < pickup.people:
            most = max(
                most, *(problem.vehicles[k].room(pickup.each) for k in problem.kinds_for(pickup))
            )
        loads += [Load(index, min(most, pickup.people - n)) for n in range(0, pickup.people, most)]
    return loads
