"""The `regroup` method: give up request order and group people by place."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from abrp_geo.solve.beds import bed_counts
from abrp_geo.solve.budget import Budget
from abrp_geo.solve.problem import NEVER, Problem, Result, Route
from abrp_geo.solve.schedule import evaluate, time_route
from abrp_geo.solve.subsets import is_small, solve_subsets
from abrp_geo.solve.trips import fastest_route


def solve_regroup(
    problem: Problem, ordered: Result, budget: Budget, *, seed: int, max_delay_s: int | None
) -> Result:
    """Never worse than `ordered`, and nobody more than `max_delay_s` later than under it."""
    due_s = [NEVER] * len(problem.pickups)
    if max_delay_s is not None:
        for timed in evaluate(problem, ordered.routes).routes:
            for pickup in timed.route.pickups:
                due_s[pickup] = timed.arrive_s + max_delay_s

    def objective(routes: Sequence[Route]) -> int:
        return evaluate(problem, routes).objective

    found: list[Sequence[Route]] = [[replace(route, not_before_s=0) for route in ordered.routes]]
    bound = None
    if is_small(problem):
        exact = solve_subsets(problem)
        bound = exact.lower_bound
        if _keeps_limits(problem, exact.routes, due_s):
            found.insert(0, exact.routes)
    if objective(found[0]) != bound and not budget.interrupted:
        from abrp_geo.solve.annealing.search import search

        searched = search(problem, min(found, key=objective), due_s, seed, budget.share(0.93))
        polished = _with_fastest_tours(problem, searched, budget)
        found = [polished, *found]
    if _keeps_limits(problem, resorted := _quickest_first(problem, found[0]), due_s):
        found.insert(0, resorted)
    best = min(found, key=objective)
    return Result(routes=tuple(best), proven_optimal=objective(best) == bound, lower_bound=bound)


def _keeps_limits(problem: Problem, routes: Sequence[Route], due_s: Sequence[int]) -> bool:
    arrivals: Counter[int] = Counter()
    for timed in evaluate(problem, routes).routes:
        arrivals[timed.route.destination] += timed.people
        if any(timed.arrive_s > due_s[pickup] for pickup in timed.route.pickups):
            return False
    return all(arrivals[end] <= beds for end, beds in enumerate(bed_counts(problem)))


def _with_fastest_tours(problem: Problem, routes: Sequence[Route], budget: Budget) -> list[Route]:
    """A faster tour makes nobody later, so the deadlines still hold."""
    free = [(carrier.start, carrier.ready_s) for carrier in problem.carriers]
    polished = []
    for route in routes:
        origin, free_s = free[route.carrier]
        ends = [route.destination]
        rival = fastest_route(problem, route.carrier, route.pickups, ends, origin, free_s, budget)
        options = (replace(rival, not_before_s=0), route)
        timed = min(
            (time_route(problem, option, origin, free_s) for option in options),
            key=lambda timed: timed.arrive_s,
        )
        free[route.carrier] = (problem.destinations[route.destination].place, timed.free_s)
        polished.append(timed.route)
    return polished


def _quickest_first(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Smith's rule: round trips from one place are best run in order of time per weight."""
    timed_routes = evaluate(problem, routes).routes
    places = {t.origin for t in timed_routes} | {end.place for end in problem.destinations}
    if len(places) > 1 or any(pickup.ready_s for pickup in problem.pickups):
        return list(routes)
    return [t.route for t in sorted(timed_routes, key=lambda t: (t.free_s - t.depart_s) / t.weight)]
