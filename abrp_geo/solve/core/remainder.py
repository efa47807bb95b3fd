"""What is left of a problem once some routes are settled."""

from collections.abc import Sequence
from dataclasses import replace

from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.schedule import evaluate


def after(problem: Problem, routes: Sequence[Route]) -> Problem:
    """With the fleet and the beds as these routes leave them. The pickups stay as they are."""
    vehicles, ends = list(problem.vehicles), list(problem.facilities)
    for timed in evaluate(problem, routes):
        vehicle, end = timed.route.vehicle, ends[timed.route.facility]
        vehicles[vehicle] = replace(vehicles[vehicle], start=end.location, ready_s=timed.free_s)
        if end.beds is not None:
            ends[timed.route.facility] = replace(end, beds=end.beds - timed.people)
    pickups = (
        p if p.aboard is None else replace(p, location=vehicles[p.aboard].start)
        for p in problem.pickups
    )
    return replace(
        problem, pickups=tuple(pickups), vehicles=tuple(vehicles), facilities=tuple(ends)
    )
