"""A problem with its groups cut up beforehand, for solvers that need to tell the parts apart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from abrp_geo.solve.core.problem import Load, Problem, Route


class SplitProblem:
    """`problem` has one pickup for each of the `loads`."""

    def __init__(self, whole: Problem, loads: Sequence[Load]) -> None:
        self._whole, self._loads = whole, loads
        pickups = tuple(replace(whole.pickups[index], people=people) for index, people in loads)
        self.problem = replace(whole, pickups=pickups)

    @classmethod
    def along(cls, whole: Problem, routes: Sequence[Route]) -> tuple["SplitProblem", list[Route]]:
        """Cut the groups as these routes do, and return the routes for the parts too."""
        numbers = count()
        renumbered = [
            replace(route, loads=tuple(Load(next(numbers), load.people) for load in route.loads))
            for route in routes
        ]
        return cls(whole, [load for route in routes for load in route.loads]), renumbered

    def restored(self, routes: Sequence[Route]) -> tuple[Route, ...]:
        """The same routes for the whole problem. Parts that share a trip share a stop."""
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
        """From the first stop on, which joining leaves as it is."""
        locations = [self._whole.pickups[load.pickup].location for load in loads]
        locations.append(self._whole.facilities[route.facility].location)
        return sum(map(self._whole.vehicles[route.vehicle].times.leg, locations, locations[1:]))


def count_smallest(problem: Problem) -> int:
    return sum(pickup.people // pickup.least for pickup in problem.pickups)


def smallest_loads(problem: Problem) -> list[Load]:
    """Each person alone, apart from the groups that stay together."""
    return [
        Load(index, pickup.least)
        for index, pickup in enumerate(problem.pickups)
        for _ in range(pickup.people // pickup.least)
    ]


def largest_loads(problem: Problem) -> list[Load]:
    """Each group as full loads of the largest vehicle that can come, and a remainder."""
    loads = []
    for index, pickup in enumerate(problem.pickups):
        capacity = max(problem.vehicles[kind].capacity for kind in problem.kinds_for(pickup))
        most = max(1, capacity // pickup.demand)
        loads += [Load(index, min(most, pickup.people - n)) for n in range(0, pickup.people, most)]
    return loads
