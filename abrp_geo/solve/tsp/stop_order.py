"""The fastest order of stops, and the best facility, for one trip."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import Load, Problem, Route
from abrp_geo.solve.core.schedule import time_route
from abrp_geo.solve.tsp.tours import shortest_tour


def fastest_route(
    problem: Problem,
    vehicle: int,
    loads: Sequence[Load],
    facilities: Sequence[int],
    origin: int,
    free_s: int,
    budget: Budget,
) -> Route:
    """Order the stops and choose among `facilities`, so that the trip arrives soonest.

    It allows for a wait for the first stop's call, but not for later ones, since no method makes
    people wait aboard.
    """
    find = partial(_shortest_route, problem, vehicle, loads, origin=origin, free_s=free_s)
    route = find(facilities, budget)
    if problem.last_opening_s <= free_s:
        return route
    # While the quickest to reach is not yet open, one of the others may be sooner.
    tried, others = [time_route(problem, route, origin, free_s)], list(facilities)
    while tried[-1].wait_s and len(others) > 1:
        others.remove(tried[-1].route.facility)
        tried.append(time_route(problem, find(others, budget), origin, free_s))
    return min(tried, key=lambda timed: timed.arrive_s).route


def _shortest_route(
    problem: Problem,
    vehicle: int,
    loads: Sequence[Load],
    facilities: Sequence[int],
    budget: Budget,
    *,
    origin: int,
    free_s: int,
) -> Route:
    """Return the route that reaches one of the facilities soonest, open or not."""
    aboard = [load for load in loads if problem.pickups[load.pickup].aboard is not None]
    stops = [load for load in loads if problem.pickups[load.pickup].aboard is None]
    locations = [problem.pickups[stop.pickup].location for stop in stops]
    facility_locations = [problem.facilities[index].location for index in facilities]
    times = problem.vehicles[vehicle].times.between(
        [origin, *locations], [*locations, *facility_locations]
    )
    to_facilities = times[:, len(stops) :]
    # Node 0 is left as the origin and entered as the nearest facility.
    costs = np.column_stack([to_facilities.min(axis=1), times[:, : len(stops)]])
    calls = [problem.pickups[stop.pickup].ready_s - free_s for stop in stops]
    costs[0, 1:] = np.maximum(costs[0, 1:], calls)
    groups = _identical_nodes(costs)
    firsts = [group[0] for group in groups]
    tour = shortest_tour(costs[np.ix_(firsts, firsts)], budget)
    cycle = [node for group in tour.cycle for node in groups[group]]
    return Route(
        vehicle=vehicle,
        loads=(*aboard, *(stops[node - 1] for node in cycle[1:])),
        facility=facilities[int(to_facilities[cycle[-1]].argmin())],
        tour_proven=tour.proven,
    )


def _identical_nodes(costs: NDArray[np.int64]) -> list[list[int]]:
    """Group the nodes that have the same times to and from every node.

    Each group is routed as one node. Otherwise a proof would try every order of its members.
    """
    groups: dict[bytes, list[int]] = {b"": [0]}
    for node in range(1, len(costs)):
        groups.setdefault(costs[node].tobytes() + costs[:, node].tobytes(), []).append(node)
    return list(groups.values())
