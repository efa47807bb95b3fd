"""Share whole trips out among the vehicles, leaving each with its own wherever that is sensible."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.schedule import time_route

# The vehicle of a route that has none yet.
NOBODY = -1
_RIVALS_TRIED = 3


def assign(
    problem: Problem, routes: Sequence[Route], patience: float, least_gain_s: float
) -> tuple[list[Route], list[Route]]:
    """Return the routes with their vehicles, and those that no vehicle can drive.

    In their order, each stays with its own vehicle unless another is sooner: by `least_gain_s` if
    that one has nothing else to do, and otherwise by `patience` times the length of a trip.
    """
    free = [(vehicle.start, vehicle.ready_s) for vehicle in problem.vehicles]
    to_come = Counter(route.vehicle for route in routes)
    assigned, impossible, trip_s = [], [], 0
    for route in sorted(routes, key=lambda route: not problem.unloads_riders(route)):
        own = route.vehicle
        to_come[own] -= 1
        vehicles = [own]
        if not problem.unloads_riders(route):
            others = sorted(range(len(free)), key=lambda vehicle: free[vehicle][1])
            able = (c for c in others if c != own and problem.can_drive(c, route))
            if own == NOBODY or not problem.can_drive(own, route):
                vehicles = []
            vehicles += islice(able, _RIVALS_TRIED)
        if not vehicles:
            impossible.append(route)
            continue
        timed = {c: time_route(problem, replace(route, vehicle=c), *free[c]) for c in vehicles}
        if (in_shift := [c for c in vehicles if not timed[c].overtime_s]) and own not in in_shift:
            vehicles = in_shift
        elif own in timed:
            trip_s = max(trip_s, timed[own].arrive_s - timed[own].depart_s)
            vehicles = [
                vehicle
                for vehicle in vehicles
                if timed[vehicle].overtime_s <= timed[own].overtime_s
                and timed[own].arrive_s - timed[vehicle].arrive_s
                > max(least_gain_s, patience * trip_s if to_come[vehicle] else 0)
            ]
        chosen = min(vehicles, key=lambda vehicle: timed[vehicle].arrive_s, default=own)
        free[chosen] = (problem.facilities[route.facility].location, timed[chosen].free_s)
        assigned.append(
            replace(route, vehicle=chosen, tour_proven=route.tour_proven and chosen == own)
        )
    return assigned, impossible
