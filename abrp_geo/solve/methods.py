"""The door to the solvers: admit people, run a method, time the result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from abrp_geo.errors import InputError, warn
from abrp_geo.model.settings import AnyMethod, Settings
from abrp_geo.solve.admission import TurnedAway, admit
from abrp_geo.solve.budget import Budget
from abrp_geo.solve.golden import solve_golden
from abrp_geo.solve.ordered import solve_ordered
from abrp_geo.solve.problem import Problem, Result
from abrp_geo.solve.regroup import solve_regroup
from abrp_geo.solve.runs import longest_run
from abrp_geo.solve.schedule import Schedule, evaluate

MAX_REGROUP_REQUESTS = 5_000
MAX_STOPS_PER_TRIP = 1_000
INTERRUPTED = "The search was interrupted: this is the best plan that it had found."


@dataclass(frozen=True)
class Solution:
    """`problem` is the admitted one, which the schedule's numbers refer to."""

    problem: Problem
    schedule: Schedule
    turned_away: list[TurnedAway]
    proven_optimal: bool
    lower_bound: int | None


def check_size(requests: int, method: AnyMethod) -> None:
    if method == "regroup" and requests > MAX_REGROUP_REQUESTS:
        raise InputError(
            f"regroup takes at most {MAX_REGROUP_REQUESTS:,} pick-ups, and there are {requests:,}. "
            "Use --method ordered, or plan each district on its own."
        )


def solve(problem: Problem, settings: Settings) -> Solution:
    return solve_each(problem, settings, [settings.method])[0]


def solve_each(
    problem: Problem, settings: Settings, methods: Sequence[AnyMethod]
) -> list[Solution]:
    """Run several methods on one problem; `regroup` builds on `ordered`'s plan if it came first."""
    admitted, turned_away = admit(problem)
    # A group is split by a fixed rule, and another split might have been better.
    whole_groups = len({pickup.request for pickup in admitted.pickups}) == len(admitted.pickups)
    results: dict[AnyMethod, Result] = {}
    for method in methods:
        check_size(len(admitted.pickups), method)
        results[method] = _run(admitted, replace(settings, method=method), results.get("ordered"))
    return [
        Solution(
            admitted,
            evaluate(admitted, result.routes),
            turned_away,
            result.proven_optimal and whole_groups,
            result.lower_bound if whole_groups else None,
        )
        for result in results.values()
    ]


def _run(problem: Problem, settings: Settings, ordered: Result | None) -> Result:
    if not problem.pickups:
        return Result(routes=())
    longest = longest_run(problem)
    if longest > MAX_STOPS_PER_TRIP:
        raise InputError(
            f"One trip could have {longest:,} stops, and the limit is {MAX_STOPS_PER_TRIP:,}. "
            "Give a smaller --capacity."
        )
    budget = Budget(settings.time_limit)
    if settings.method in ("gr", "fill"):
        return solve_golden(problem, budget, fill=settings.method == "fill")
    with budget.ended_by_ctrl_c():
        if settings.method == "ordered":
            result = solve_ordered(problem, budget)
        else:
            # The deadlines of --max-delay must be those of the real `ordered` plan.
            share = 0.3 if settings.max_delay is None else 0.6
            ordered = ordered or solve_ordered(problem, budget.share(share))
            result = solve_regroup(
                problem, ordered, budget, seed=settings.seed, max_delay_s=settings.max_delay
            )
    if budget.interrupted:
        warn(INTERRUPTED)
    return result
