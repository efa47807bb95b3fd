"""What is left of a problem once some routes are settled."""

from collections.abc import Sequence
from dataclasses import replace

from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.schedule import evaluate


def after(problem: Problem, routes: Sequence[Route]) -> Problem:
    """With the fleet and the beds as these routes leave them. The pickups stay as they are."""
    carriers, ends = list(problem.carriers), list(problem.destinations)
    for timed in evaluate(problem, routes):
        carrier, end = timed.route.carrier, ends[timed.route.destination]
        carriers[carrier] = replace(carriers[carrier], start=end.place, ready_s=timed.free_s)
        if end.beds is not None:
            ends[timed.route.destination] = replace(end, beds=end.beds - timed.people)
    pickups = (
        p if p.aboard is None else replace(p, place=carriers[p.aboard].start)
        for p in problem.pickups
    )
    return replace(
        problem, pickups=tuple(pickups), carriers=tuple(carriers), destinations=tuple(ends)
    )
