"""The `ordered` method: the best plan that keeps request order."""

from abrp_geo.solve.beam import solve_beam
from abrp_geo.solve.budget import Budget
from abrp_geo.solve.cuts import MOST_STOPS_FOR_PROOF, CutGraph, bound_long_runs, solve_cuts
from abrp_geo.solve.golden import solve_golden
from abrp_geo.solve.problem import Problem, Result
from abrp_geo.solve.runs import RunTimes
from abrp_geo.solve.schedule import evaluate

_MOST_STOPS_ALWAYS_QUICK = 60


def solve_ordered(problem: Problem, budget: Budget) -> Result:
    """Never worse than `gr`. With one vehicle and one facility it also has a lower bound."""

    def objective(result: Result) -> int:
        return evaluate(problem, result.routes).objective

    times = {key: RunTimes(problem, profile) for key, profile in problem.profiles.items()}
    # A time limit shortens the search, not the plan that it must beat, unless that is slow too.
    is_slow = max(runs.longest for runs in times.values()) > _MOST_STOPS_ALWAYS_QUICK
    found = [solve_golden(problem, budget.share(0.5, timed=is_slow))]
    bound = None
    if len(problem.carriers) == len(problem.destinations) == 1:
        graph = CutGraph(problem, *times.values())
        if graph.times.longest <= MOST_STOPS_FOR_PROOF:
            found.insert(0, solve_cuts(graph, budget))
            bound = found[0].lower_bound
        else:
            bound = bound_long_runs(graph, budget.share(0.5))
    if min(map(objective, found)) != bound and (searched := solve_beam(problem, times, budget)):
        found.insert(0, searched)
    best = min(found, key=objective)
    if best.proven_optimal:
        bound = objective(best)
    return Result(routes=best.routes, proven_optimal=objective(best) == bound, lower_bound=bound)
