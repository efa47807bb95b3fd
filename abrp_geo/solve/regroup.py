"""The `regroup` method: give up request order and group people by place."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from abrp_geo.solve.budget import Budget
from abrp_geo.solve.cost import cost_of
from abrp_geo.solve.limits import with_max_delay
from abrp_geo.solve.parts import Parts, smallest_loads
from abrp_geo.solve.problem import Problem, Result, Route
from abrp_geo.solve.schedule import evaluate, time_route
from abrp_geo.solve.subsets import is_small, solve_subsets
from abrp_geo.solve.trips import fastest_route


def solve_regroup(
    problem: Problem, ordered: Result, budget: Budget, *, seed: int, max_delay_s: int | None
) -> Result:
    """Never worse than `ordered`, and nobody more than `max_delay_s` later than under it."""
    if max_delay_s is None:
        return _improved(problem, ordered.routes, budget, seed)
    # Each part of a split group has a time of its own to keep.
    parts, start = Parts.along(problem, ordered.routes)
    found = _improved(with_max_delay(parts.problem, start, max_delay_s), start, budget, seed)
    best = min(parts.restored(found.routes), ordered.routes, key=partial(cost_of, problem))
    return replace(found, routes=best)


def _improved(problem: Problem, start: Sequence[Route], budget: Budget, seed: int) -> Result:
    cost, best, bound = partial(cost_of, problem), start, None
    if is_small(problem):
        people = Parts(problem, smallest_loads(problem))
        exact = solve_subsets(people.problem)
        best, bound = min(people.restored(exact.routes), best, key=cost), exact.lower_bound
    if cost(best).objective != bound and not budget.spent:
        searched = _searched(problem, best, seed, budget.share(0.93))
        best = min(_with_fastest_tours(problem, searched, budget), best, key=cost)
    return Result(
        routes=tuple(min(_quickest_first(problem, best), best, key=cost)), lower_bound=bound
    )


def _searched(problem: Problem, start: Sequence[Route], seed: int, budget: Budget) -> list[Route]:
    with budget.paused():
        from abrp_geo.solve.annealing.search import search

    # Where those aboard get off at several destinations, all but the last stay as they are.
    lasts = {r.carrier: r for r in start if problem.pickups[r.loads[0].pickup].aboard is not None}
    fixed: list[Route] = []
    free: list[Route] = []
    for route in start:
        is_unloading = problem.pickups[route.loads[0].pickup].aboard is not None
        (fixed if is_unloading and route is not lasts[route.carrier] else free).append(route)
    if not fixed:
        return search(problem, start, seed, budget)
    parts, rest = Parts.along(_after(problem, fixed), free)
    return [*fixed, *parts.restored(search(parts.problem, rest, seed, budget))]


def _after(problem: Problem, routes: Sequence[Route]) -> Problem:
    """With the fleet and the beds as these routes leave them."""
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


def _with_fastest_tours(problem: Problem, routes: Sequence[Route], budget: Budget) -> list[Route]:
    polished = []
    for number, carrier in enumerate(problem.carriers):
        own = [route for route in routes if route.carrier == number]
        faster, origin, free_s = [], carrier.start, carrier.ready_s
        for route in own:
            ends = [route.destination]
            rival = fastest_route(problem, number, route.loads, ends, origin, free_s, budget)
            timed = min(
                (time_route(problem, option, origin, free_s) for option in (rival, route)),
                key=lambda timed: timed.arrive_s,
            )
            origin, free_s = problem.destinations[route.destination].place, timed.free_s
            faster.append(timed.route)
        if cost_of(problem, faster).broken:
            # A faster tour can reach a stop before its call, or be a longer way round for a red.
            for turn, route in enumerate(faster):
                trial = [*own[:turn], route, *own[turn + 1 :]]
                own = min(trial, own, key=partial(cost_of, problem))
            faster = own
        polished += faster
    return polished


def _quickest_first(problem: Problem, routes: Sequence[Route]) -> Sequence[Route]:
    """Smith's rule: round trips from one place are best run in order of time per weight."""
    schedule = evaluate(problem, routes)
    places = {t.origin for t in schedule} | {end.place for end in problem.destinations}
    if len(places) > 1 or problem.loaded or any(pickup.ready_s for pickup in problem.pickups):
        return routes
    return [t.route for t in sorted(schedule, key=lambda t: (t.free_s - t.depart_s) / t.weight)]
