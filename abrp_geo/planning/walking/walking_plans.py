"""The methods with pick-up points.

Most plans are made from door to door, and their stops then moved. A large `regroup` gains more
if it knows where people will board, so it and the choice of points take turns.
"""

from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import collect_warnings
from abrp_geo.model.settings import AnyMethod, Settings
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.network.walk_options import allowance_m, walking_s
from abrp_geo.planning.walking.first_points import first_points
from abrp_geo.planning.walking.pick_up_points import anyone_may_walk, with_pick_up_points
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.solve.core.problem import NEVER, Problem
from abrp_geo.solve.methods import Solution, regroup_further, solve, solve_each

_FEW_PICKUPS = 40


def solve_with_walks(
    problem: Problem, on_roads: OnRoads, methods: Sequence[AnyMethod], effort: float = 1.0
) -> list[Solution]:
    """Solve with each of the methods, using pick-up points if anyone may walk."""
    settings = on_roads.incident.settings
    facility = (
        _common_facility(on_roads) if "regroup" in methods and anyone_may_walk(on_roads) else None
    )
    is_large_without_deadlines = len(problem.pickups) > _FEW_PICKUPS and all(
        p.deadline_s == NEVER for p in problem.pickups
    )
    in_turns = facility is not None and (
        is_large_without_deadlines or settings.max_delay is not None
    )
    plain = [method for method in methods if method != "regroup" or not in_turns]
    solutions = solve_each(problem, settings, plain, effort=effort) if plain else ()
    solved = zip(plain, solutions, strict=True)
    found = {method: with_pick_up_points(solution, on_roads, method) for method, solution in solved}
    if facility and in_turns:
        found["regroup"] = _regroup_in_turns(problem, settings, on_roads, facility)
    return [found[method] for method in methods]


def at_points_in_use(problem: Problem, on_roads: OnRoads, settled: Container[int]) -> Problem:
    """Move each unsettled pickup of a re-plan to the nearest promised point that it can walk to.

    This is only where the solver first tries it. The settled are ready once they can be there.
    """
    snapped, incident, pickups = on_roads.main, on_roads.incident, list(problem.pickups)
    for index, pickup in enumerate(pickups):
        spot = snapped.spots[pickup.location] if pickup.aboard is None else None
        if spot and spot.point and spot.point.from_s > max(on_roads.now_s, pickup.ready_s):
            pickups[index] = replace(pickup, ready_s=spot.point.from_s)
    spots = (
        snapped.spots[p.location] for p in pickups if p.request in settled and p.aboard is None
    )
    in_use = list({spot.positions: spot for spot in spots if spot and spot.point}.values())
    if not in_use or not _common_facility(on_roads):
        return replace(problem, pickups=tuple(pickups))
    segments, along = map(
        np.array, zip(*map(snapped.walking.segment_and_offset, in_use), strict=True)
    )
    for index, pickup in enumerate(pickups):
        request = incident.requests[pickup.request]
        limit_m = 0 if pickup.request in settled else allowance_m(request, incident)
        if options := snapped.walking.options(request, limit_m):
            metres = options.walker.metres_to(segments, along)
            notified_s = max(pickup.ready_s, on_roads.now_s)
            if np.isfinite(metres.min()):
                spot = snapped.walking.as_point(in_use[metres.argmin()], options.walker, notified_s)
                (location,), ready_s = (
                    snapped.times.add([spot]),
                    notified_s + walking_s(spot.walk_m),
                )
                pickups[index] = replace(pickup, location=location, ready_s=ready_s)
    return replace(problem, pickups=tuple(pickups))


def _common_facility(on_roads: OnRoads) -> Spot | None:
    """Return the spot of a facility that every vehicle can reach, or None.

    The fleet must have one profile and start in one component, so that any vehicle could serve any
    point that leads to that facility.
    """
    starts = (on_roads.main.spots[location] for location in on_roads.locations.starts)
    components = {spot.component for spot in starts if spot}
    if len(on_roads.by_profile) > 1 or len(components) != 1:
        return None
    facilities = (on_roads.main.spots[location] for location in on_roads.locations.facilities)
    return next(
        (facility for facility in facilities if facility and facility.component in components), None
    )


def _regroup_in_turns(
    problem: Problem, settings: Settings, on_roads: OnRoads, facility: Spot
) -> Solution:
    """Solve, choose points, regroup, and choose points again. Each search gets half the time."""
    halved = replace(settings, time_limit=settings.time_limit and settings.time_limit / 2)
    # --max-delay is a promise about the `ordered` plan, with its own pick-up points.
    method: AnyMethod = "regroup" if settings.max_delay is None else "ordered"
    effort = 0.5 if method == "regroup" else 1.0
    with collect_warnings() as warnings:
        start = _at_first_points(problem, on_roads, facility) if method == "regroup" else problem
        first = solve(start, replace(halved, method=method), effort=effort)
    first = with_pick_up_points(first, on_roads, method)
    if messages.search_interrupted() in warnings or not first.schedule:
        return first
    return with_pick_up_points(regroup_further(first, halved, effort=effort), on_roads, "regroup")


def _at_first_points(problem: Problem, on_roads: OnRoads, facility: Spot) -> Problem:
    """Return the problem with each walker's pickup at the point that `first_points` guesses."""
    snapped, incident, walkers = on_roads.main, on_roads.incident, {}
    for index, pickup in enumerate(problem.pickups):
        request = incident.requests[pickup.request]
        if options := snapped.walking.options(request, allowance_m(request, incident)):
            walkers[index] = options
    chosen = first_points(snapped.walking, walkers, facility) if walkers else {}
    pickups = list(problem.pickups)
    spots = [
        snapped.walking.as_point(spot, walkers[index].walker, pickups[index].ready_s)
        for index, spot in chosen.items()
    ]
    for index, location in zip(chosen, snapped.times.add(spots), strict=True):
        pickups[index] = replace(pickups[index], location=location)
    return replace(problem, pickups=tuple(pickups))
