"""The methods on real roads: with pick-up points, and clear of the closures that begin later."""

from collections.abc import Sequence
from functools import partial

from abrp_geo.model.settings import AnyMethod
from abrp_geo.planning.later_closures.urgency import ahead_of_closures
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.problem.to_problem import to_problem
from abrp_geo.planning.walking.walking_plans import solve_with_walks
from abrp_geo.solve.core.problem import Problem
from abrp_geo.solve.methods import Solution


def solve_on_roads(
    on_roads: OnRoads, methods: Sequence[AnyMethod], effort: float = 1.0
) -> list[Solution]:
    """Solve the incident with each of the methods. `effort` is as for `solve.methods.solve`."""
    problem = to_problem(on_roads.incident, on_roads.locations)

    def solve_again(method: AnyMethod, urgent: Problem) -> Solution:
        return solve_with_walks(urgent, on_roads, [method], effort)[0]

    firsts = solve_with_walks(problem, on_roads, methods, effort)
    return [
        ahead_of_closures(first, problem, on_roads, partial(solve_again, method))[0]
        for method, first in zip(methods, firsts, strict=True)
    ]
