"""What is left of a problem once some routes are settled."""

from collections.abc import Sequence
from dataclasses import replace

from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.traffic import evaluate


def after(problem: Problem, routes: Sequence[Route]) -> Problem:
    """Return the problem with the vehicles and the beds as these routes leave them.

    No pickup is removed. Those aboard move with their vehicle.
    """
    vehicles, facilities = list(problem.vehicles), list(problem.facilities)
    for timed in evaluate(problem, routes):
        vehicle, facility = timed.route.vehicle, facilities[timed.route.facility]
        vehicles[vehicle] = replace(
            vehicles[vehicle], start=facility.location, ready_s=timed.free_s
        )
        if facility.beds is not None:
            beds = facility.beds - facility.beds_for(timed.cargo)
            facilities[timed.route.facility] = replace(facility, beds=beds)
    pickups = (
        p if p.aboard is None else replace(p, location=vehicles[p.aboard].start)
        for p in problem.pickups
    )
    return replace(
        problem, pickups=tuple(pickups), vehicles=tuple(vehicles), facilities=tuple(facilities)
    )
