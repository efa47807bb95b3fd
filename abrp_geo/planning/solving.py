"""From an incident to its solutions: by the methods, or from the user's own trips.

On real roads they get pick-up points, and keep clear of the closures that begin later.
"""

from collections.abc import Sequence
from functools import partial

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.settings import AnyMethod
from abrp_geo.planning.given.routes import solve_given
from abrp_geo.planning.given.rules import warn_of_broken_rules
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.later_closures.urgency import ahead_of_closures, cut_short_by_closures
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.problem.to_problem import LocationIndex, to_problem
from abrp_geo.planning.walking.pick_up_points import anyone_may_walk
from abrp_geo.planning.walking.walking_plans import solve_with_walks
from abrp_geo.solve.core.problem import Problem
from abrp_geo.solve.methods import Solution, solve_each


def solve_on_roads(
    on_roads: OnRoads, methods: Sequence[AnyMethod], effort: float = 1.0
) -> list[Solution]:
    """Solve the incident with each of the methods. `effort` is as for `solve.methods.solve`."""
    problem = to_problem(on_roads.incident, on_roads.locations)

    def solve_again(method: AnyMethod, urgent: Problem) -> Solution:
        return solve_with_walks(urgent, on_roads, [method], effort)[0]

    own: list[AnyMethod] = [method for method in methods if method != "given"]
    found = {
        method: ahead_of_closures(first, problem, on_roads, partial(solve_again, method))[0]
        for method, first in zip(own, solve_with_walks(problem, on_roads, own, effort), strict=True)
    }
    return [found.get(method) or _given(problem, on_roads.incident, on_roads) for method in methods]


def solve_on_matrix(
    incident: Incident, locations: LocationIndex, methods: Sequence[AnyMethod]
) -> list[Solution]:
    """Solve the incident with each of the methods, on travel times that have no geography."""
    problem = to_problem(incident, locations)
    own: list[AnyMethod] = [method for method in methods if method != "given"]
    found = dict(zip(own, solve_each(problem, incident.settings, own) if own else (), strict=True))
    return [found.get(method) or _given(problem, incident, None) for method in methods]


def _given(problem: Problem, incident: Incident, on_roads: OnRoads | None) -> Solution:
    """Time the user's own trips, and warn of the rules that they break."""
    solution = solve_given(problem, incident)
    if on_roads:
        if anyone_may_walk(on_roads):
            warn(messages.given_trips_have_no_walks())
        solution = cut_short_by_closures(solution, on_roads)
    warn_of_broken_rules(problem, solution, incident)
    return solution
