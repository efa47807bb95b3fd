"""A second try for a plan that loses people to a later closure, with those people first."""

import logging
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.planning.later_closures.limits import BoardingLimits
from abrp_geo.planning.later_closures.safe_trips import SafeTrips
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.zoning import later_closures
from abrp_geo.solve.admission.groups import joined
from abrp_geo.solve.core.problem import UNREACHABLE, Pickup, Problem
from abrp_geo.solve.methods import Solution

log = logging.getLogger(__name__)


def ahead_of_closures(
    first: Solution,
    problem: Problem,
    on_roads: OnRoads,
    solve_again: Callable[[Problem], Solution],
    retired: Collection[int] = (),
) -> tuple[Solution, bool]:
    """Return a solution of the problem that keeps clear of the later closures.

    It is made from `first`, unless that loses people and `solve_again` saves more. The second
    result tells whether it did. The `retired` vehicles get no further trip.
    """
    if not on_roads.has_closures_to_come:
        return first, False
    best = kept = SafeTrips(first, on_roads, retired)
    loses_more = len(kept.solution.turned_away) > len(first.turned_away)
    if loses_more and later_closures(on_roads.incident):
        log.info("Planning again, with those first whom a closure will cut off")
        second = solve_again(_urgent(problem, on_roads))
        deadlines = {pickup.request: pickup.deadline_s for pickup in problem.pickups}
        pickups = tuple(_with_deadline(pickup, deadlines) for pickup in second.problem.pickups)
        second = replace(second, problem=replace(second.problem, pickups=pickups))
        best = min(kept, SafeTrips(second, on_roads, retired), key=lambda one: one.lost.weight)
    if lost := best.lost.people:
        is_regroup = on_roads.incident.settings.method == "regroup"
        warn((messages.no_time_before_closure if is_regroup else messages.no_time_in_order)(lost))
    if best.caught:
        warn(messages.vehicles_caught([on_roads.incident.vehicles[n].id for n in best.caught]))
    return best.solution, best is not kept


def cut_short_by_closures(given: Solution, on_roads: OnRoads) -> Solution:
    """Return the user's own trips with only the stops that the later closures leave time for."""
    if not on_roads.has_closures_to_come:
        return given
    vehicles = on_roads.incident.vehicles
    safe = SafeTrips(given, on_roads, range(len(vehicles)), may_break_rules=True).solution
    kept = {timed.route for timed in safe.schedule}
    if changed := [vehicles[t.route.vehicle].id for t in given.schedule if t.route not in kept]:
        warn(messages.rule_broken(messages.trips_meet_a_closure(list(dict.fromkeys(changed)))))
    return safe


def _urgent(problem: Problem, on_roads: OnRoads) -> Problem:
    """Return the problem with the last chance of each pickup as its deadline and its turn.

    Triage classes keep their order.
    """
    chances = _last_chances_s(problem, on_roads)
    pickups = [
        replace(pickup, deadline_s=int(min(pickup.deadline_s, chance_s - pickup.each.load_s)))
        for pickup, chance_s in zip(problem.pickups, chances, strict=True)
    ]
    order = sorted(range(len(pickups)), key=lambda n: (pickups[n].rank, chances[n]))
    return replace(problem, pickups=tuple(pickups[index] for index in order))


def _last_chances_s(problem: Problem, on_roads: OnRoads) -> list[float]:
    """Estimate by when a vehicle must leave with each pickup, or infinity if there is no hurry."""
    limits, chances = BoardingLimits(on_roads), [-math.inf] * len(problem.pickups)
    ends = np.array([facility.location for facility in problem.facilities])
    stops = [pickup.location for pickup in problem.pickups]
    for vehicle in {own.profile: n for n, own in enumerate(on_roads.incident.vehicles)}.values():
        snapped = on_roads.snapped_for(vehicle)
        # Locations that a re-plan has added belong to the first profile.
        own = [stop if stop < len(snapped.times.spots) else int(ends[0]) for stop in stops]
        now_s, last_s = (
            times.between(own, ends) + times.between(ends, own).T
            for times in (snapped.times, snapped.timed.times_at(math.inf))
        )
        for index in np.flatnonzero(now_s.min(axis=1) < UNREACHABLE).tolist():
            stop, end, chance_s = own[index], int(ends[now_s[index].argmin()]), math.inf
            if last_s[index].min() >= UNREACHABLE:
                way_in_s = snapped.timed.leave_by_s(end, stop) + snapped.times.leg(end, stop)
                chance_s = min(way_in_s, snapped.timed.leave_by_s(stop, end))
            at_door_s = limits.of(replace(problem.pickups[index], location=stop), vehicle)
            chances[index] = max(chances[index], min(chance_s, at_door_s))
    return [
        math.inf if pickup.aboard is not None or chance_s == -math.inf else chance_s
        for pickup, chance_s in zip(problem.pickups, chances, strict=True)
    ]


def _with_deadline(pickup: Pickup, deadlines: Mapping[int, int]) -> Pickup:
    """Return the pickup with its own deadline again. `deadlines` is by request."""
    if not pickup.parts:
        return replace(pickup, deadline_s=deadlines[pickup.request])
    whole = joined([_with_deadline(part, deadlines) for part in pickup.parts])
    return replace(pickup, deadline_s=whole.deadline_s, group=whole.group, parts=whole.parts)
