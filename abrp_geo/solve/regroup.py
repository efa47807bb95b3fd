"""The `regroup` method: give up request order, so that neighbours can share a trip.

It starts from the plan of `ordered`. A very small problem is first solved exactly, by
`exact/subsets.py`. Simulated annealing then improves each term of the score that counts, in turn:
overtime, missed deadlines, the last arrival or satisfaction, and the weighted sum of arrivals.
Last, each trip gets its fastest tour. A step's result is kept only if it is no worse.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.limits import with_max_delay, with_reds_first, without_reds_first
from abrp_geo.solve.core.problem import NEVER, Aim, Problem, Result, Route
from abrp_geo.solve.core.remainder import after
from abrp_geo.solve.core.schedule import time_route
from abrp_geo.solve.core.score import Score, score_of
from abrp_geo.solve.core.split_problem import SplitProblem, smallest_loads
from abrp_geo.solve.core.traffic import evaluate
from abrp_geo.solve.exact.subsets import solve_subsets, subsets_can_solve
from abrp_geo.solve.tsp.stop_order import fastest_route


def solve_regroup(
    problem: Problem, ordered: Result, budget: Budget, *, seed: int, max_delay_s: int | None
) -> Result:
    """Return a plan no worse than `ordered`, with nobody over `max_delay_s` later than in it."""
    start, variants = ordered.routes, [problem]
    if problem.minds_deadlines and problem.red_detour_s < NEVER:
        variants.append(without_reds_first(problem))
    if max_delay_s is None:
        return _improved(variants, start, budget, seed)
    # Each part of a split pickup needs a due time of its own.
    splits = [SplitProblem.along(variant, start) for variant in variants]
    delayed = [with_max_delay(parts.problem, routes, max_delay_s) for parts, routes in splits]
    found = _improved(delayed, splits[0][1], budget, seed)
    best = min(splits[0][0].restored(found.routes), start, key=partial(score_of, variants[-1]))
    return replace(found, routes=best)


def _improved(variants: list[Problem], start: Sequence[Route], budget: Budget, seed: int) -> Result:
    """Improve each term of the score in turn.

    `variants` is the problem, and perhaps a copy without the limits for reds. The copy is adopted
    only if it lets fewer people be late.
    """
    problem = limited = variants[0]
    best, bound = start, None
    if problem.losses and score_of(problem, start) > score_of(variants[-1], start):
        # The search for the mean has lifted the limits already.
        problem, variants = variants[-1], []
    if subsets_can_solve(problem):
        people = SplitProblem(problem, smallest_loads(problem))
        exact = solve_subsets(people.problem)
        best = min(people.restored(exact.routes), best, key=partial(score_of, problem))
        bound = exact.lower_bound
    if score_of(problem, best).overtime:
        fewer = _searched(problem, best, "overtime", seed, budget.share(0.25))
        best = min(best, fewer, key=partial(score_of, problem))
    for variant in variants:
        if late := score_of(variant, best).late:
            fewer = _searched(variant, best, "late", seed, budget.share(0.6 / (1 + len(variants))))
            if score_of(variant, fewer).late < late:
                problem, best = variant, fewer
    if problem.aim != "mean" and problem is not limited:
        # The limits for reds were lifted to meet deadlines. Set new ones, so that the reds are not
        # delayed further for the sake of the aim.
        if best is not start or problem.minds_last:
            for_mean = replace(problem, minds_last=False, losses=None)
            best = _searched(for_mean, best, "mean", seed, budget.share(0.3))
        problem = replace(with_reds_first(problem, best), red_detour_s=NEVER)
    score = partial(score_of, problem)
    if problem.aim != "mean":
        best = min(_searched(problem, best, problem.aim, seed, budget.share(0.6)), best, key=score)
    if score(best).objective != bound or any(score(best).faults):
        searched = _searched(problem, best, "mean", seed, budget.share(0.93))
        best = min(_with_fastest_tours(problem, searched, budget), best, key=score)
    best = min(_quickest_first(problem, best), best, key=score)
    # The bound ignores deadlines and shifts, so with them it means something only if it is met.
    is_met = score(best).objective == bound and not any(score(best).faults)
    if (problem.minds_deadlines or problem.has_shifts) and not is_met:
        bound = None
    return Result(routes=tuple(best), lower_bound=bound)


def _searched(
    problem: Problem, start: Sequence[Route], aim: Aim, seed: int, budget: Budget
) -> Sequence[Route]:
    """Return the routes after annealing for one aim, or `start` if the time is up."""
    if budget.spent:
        return start
    with budget.paused():
        from abrp_geo.solve.annealing.search import search

    # If those aboard get off at several facilities, only the last of those routes may change.
    lasts = {route.vehicle: route for route in start if problem.unloads_riders(route)}
    fixed: list[Route] = []
    free: list[Route] = []
    for route in start:
        is_fixed = problem.unloads_riders(route) and route is not lasts[route.vehicle]
        if is_fixed:
            fixed.append(route)
        else:
            free.append(route)
    if not fixed:
        return search(problem, start, aim, seed, budget)
    parts, rest = SplitProblem.along(after(problem, fixed), free)
    return [*fixed, *parts.restored(search(parts.problem, rest, aim, seed, budget))]


def _with_fastest_tours(problem: Problem, routes: Sequence[Route], budget: Budget) -> list[Route]:
    """Give each route its fastest tour, wherever that makes the score no worse."""
    polished: list[Route] = []
    for number, vehicle in enumerate(problem.vehicles):
        current = [route for route in routes if route.vehicle == number]
        faster, origin, free_s = [], vehicle.start, vehicle.ready_s
        for route in current:
            facilities = [route.facility]
            rival = fastest_route(problem, number, route.loads, facilities, origin, free_s, budget)
            timed = min(
                (time_route(problem, option, origin, free_s) for option in (rival, route)),
                key=lambda timed: timed.arrive_s,
            )
            origin, free_s = problem.facilities[route.facility].location, timed.free_s
            faster.append(timed.route)
        # Only claims and queues make one vehicle's times matter to another's score.
        others = [*polished, *(route for route in routes if route.vehicle > number)]
        is_coupled = problem.claims.count or problem.has_queues
        score = partial(_score_beside, problem, others if is_coupled else [])
        if faster != current and score(faster) > score(current):
            # A faster tour may reach a stop before its call or after its deadline. Try each alone.
            for index, route in enumerate(faster):
                trial = [*current[:index], route, *current[index + 1 :]]
                current = min(trial, current, key=score)
            faster = current
        polished += faster
    return polished


def _score_beside(problem: Problem, others: Sequence[Route], routes: Sequence[Route]) -> Score:
    return score_of(problem, [*others, *routes])


def _quickest_first(problem: Problem, routes: Sequence[Route]) -> Sequence[Route]:
    """Sort the trips by duration per weight, if all are round trips from one location.

    That order is optimal (Smith's rule) provided that nobody begins aboard or calls later.
    """
    schedule = evaluate(problem, routes)
    locations = {t.origin for t in schedule} | {f.location for f in problem.facilities}
    if len(locations) > 1 or problem.loaded or any(pickup.ready_s for pickup in problem.pickups):
        return routes
    return [t.route for t in sorted(schedule, key=lambda t: (t.free_s - t.depart_s) / t.weight)]
