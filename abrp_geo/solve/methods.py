"""The entry to the solvers: admit people, run a method, and time its routes.

There are three methods, and each starts from the plan of the one before:

- `gr` serves the queue in order, and sizes the trips by the golden-ratio rule.
- `ordered` also keeps request order, but searches for better sizes.
- `regroup` gives up request order, and searches for the best plan of any kind.

`fill`, the baseline of comparisons, keeps request order and fills every vehicle.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.model.settings import AnyMethod, Settings
from abrp_geo.solve.admission.admit import TurnedAway, admit
from abrp_geo.solve.admission.pinning import other_pinnings, pinned_as_in
from abrp_geo.solve.core.aims import with_aim
from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.full_matrix import with_known_times
from abrp_geo.solve.core.limits import with_reds_first, without_reds_first
from abrp_geo.solve.core.problem import NEVER, Problem, Result
from abrp_geo.solve.core.schedule import Schedule
from abrp_geo.solve.core.score import Score, objective, score_of
from abrp_geo.solve.core.split_problem import count_smallest, largest_loads
from abrp_geo.solve.core.traffic import evaluate
from abrp_geo.solve.dispatch.golden_ratio import solve_filling, solve_golden
from abrp_geo.solve.exact.subsets import MOST_PICKUPS
from abrp_geo.solve.exact.window_times import longest_window
from abrp_geo.solve.ordered import solve_ordered
from abrp_geo.solve.regroup import solve_regroup

MAX_REGROUP_REQUESTS = 5_000
MAX_STOPS_PER_TRIP = 1_000
# However short the limit, a small `gr` plan is finished, so that `ordered` never loses to it.
_LEAST_GOLDEN_S = 0.5
# Under a time limit, `regroup` warns if it has gained less than this share.
_LEAST_REAL_GAIN = 0.01
_LEAST_OVERRUN_TO_WARN_S = 2


@dataclass(frozen=True)
class Solution:
    """A method's timed routes. Their indices refer to `problem`, which has only those admitted."""

    problem: Problem
    schedule: Schedule
    turned_away: list[TurnedAway]
    proven_optimal: bool
    lower_bound: int | None


def check_size(requests: int, method: AnyMethod) -> None:
    """Raise an error if there are too many requests for the method."""
    if method == "regroup" and requests > MAX_REGROUP_REQUESTS:
        raise InputError(messages.too_many_pickups_for_regroup(requests, MAX_REGROUP_REQUESTS))


def prepare(requests: int, method: AnyMethod) -> None:
    """Start compiling the search if the method will need it. Call this as early as possible."""
    if method == "regroup" and requests > MOST_PICKUPS:
        from abrp_geo.solve.annealing.ahead import begin_compiling

        begin_compiling()


def solve(problem: Problem, settings: Settings, *, effort: float = 1.0) -> Solution:
    """Run the method that the settings name.

    With no time limit, `effort` is the share of its usual steps that the annealing takes.
    """
    return solve_each(problem, settings, [settings.method], effort=effort)[0]


def regroup_further(start: Solution, settings: Settings, *, effort: float) -> Solution:
    """Run `regroup` from a solution whose stops have been moved to other locations.

    The limits for reds allow no slack on `start`, and --max-delay counts from it.
    """
    budget, routes = Budget(settings.time_limit, effort), tuple(t.route for t in start.schedule)
    with budget.paused():
        problem = with_reds_first(with_known_times(start.problem), routes, slack_s=0)
        problem = replace(
            with_aim(problem, settings, routes), minds_deadlines=_has_deadlines(problem)
        )
    with budget.ended_by_ctrl_c():
        result = solve_regroup(
            problem,
            Result(routes=routes),
            budget,
            seed=settings.seed,
            max_delay_s=settings.max_delay,
        )
    if budget.interrupted:
        warn(messages.search_interrupted())
    return replace(start, schedule=evaluate(start.problem, result.routes))


def _has_deadlines(problem: Problem) -> bool:
    return any(pickup.deadline_s < NEVER for pickup in problem.pickups)


def solve_each(
    problem: Problem, settings: Settings, methods: Sequence[AnyMethod], *, effort: float = 1.0
) -> list[Solution]:
    """Run several methods on one problem. A plan that several of them start from is made once."""
    admitted, turned_away = admit(problem)
    if not admitted.pickups:
        return [Solution(admitted, (), turned_away, False, None) for _ in methods]
    if "regroup" in methods:
        check_size(len(largest_loads(admitted)), "regroup")
    if (longest := longest_window(admitted)) > MAX_STOPS_PER_TRIP:
        raise InputError(messages.too_many_stops_on_a_trip(longest, MAX_STOPS_PER_TRIP))
    # The bounds never split a group that stays together, though splitting it might be better.
    has_no_bonded_groups = all(pickup.least == 1 for pickup in admitted.pickups)
    # Nor do they try other facilities for a party.
    is_pinned = any(pickup.party is not None for pickup in admitted.pickups)
    chain, solutions = _MethodChain(admitted, settings, methods), []
    for method in methods:
        result = chain.of(method, effort)
        schedule, bound = (
            evaluate(admitted, result.routes),
            None if is_pinned else result.lower_bound,
        )
        meets_bound = objective((timed.weight, timed.arrive_s) for timed in schedule) == bound
        proven = has_no_bonded_groups and meets_bound
        pinned = pinned_as_in(admitted, result.routes)
        solutions.append(Solution(pinned, schedule, turned_away, proven, bound))
    return solutions


class _MethodChain:
    """The methods' results for one problem, kept so that each can start from another's.

    `ordered` starts from the plan of `gr`, and `regroup` from that of `ordered`. A method shares
    its time limit with the earlier ones that it has to run.
    """

    def __init__(self, problem: Problem, settings: Settings, methods: Sequence[AnyMethod]) -> None:
        self.problem, self.settings, self._asked = problem, settings, list(methods)
        self._found: dict[AnyMethod, Result] = {}
        self._cut_short: set[AnyMethod] = set()
        self._ordered_for_mean = Result(routes=())

    def of(self, method: AnyMethod, effort: float) -> Result:
        """Run the method with a fresh time limit, and warn if it was cut short."""
        budget = Budget(self.settings.time_limit, effort)
        if "regroup" in self._asked:
            with budget.paused():
                self.problem = with_known_times(self.problem)
        if method == "fill":
            return solve_filling(self.problem, budget)
        if method == "gr":
            result = self._golden(budget)
        else:
            with budget.ended_by_ctrl_c():
                result = self._ordered(budget) if method == "ordered" else self._regroup(budget)
        if budget.interrupted:
            warn(messages.search_interrupted())
        elif budget.limited and self.settings.time_limit is not None:
            self._warn_of_time_limit(method, budget, self.settings.time_limit)
        return result

    def _golden(self, budget: Budget) -> Result:
        """Run `gr` once, and add to the problem the limits and the aim of the later methods."""
        if "gr" not in self._found:
            if self._asked != ["regroup"]:
                budget = budget.at_least(_LEAST_GOLDEN_S)
            self._keep("gr", solve_golden(self.problem, budget), budget)
            limited = with_reds_first(self.problem, self._found["gr"].routes)
            self.problem = with_aim(limited, self.settings, self._found["gr"].routes)
        return self._found["gr"]

    def _ordered(self, budget: Budget) -> Result:
        if "ordered" not in self._found:
            start = self._golden(budget)
            if self.problem.losses:
                # So that it never scores below the plan for the mean.
                for_mean = replace(self.problem, losses=None)
                start = solve_ordered(for_mean, start, budget.share(0.5), wants_bound=False)
                self._ordered_for_mean = start
            result = solve_ordered(
                self.problem, start, budget, wants_bound="ordered" in self._asked
            )
            self._keep("ordered", result, budget)
        return self._found["ordered"]

    def _regroup(self, budget: Budget) -> Result:
        max_delay_s = self.settings.max_delay
        # --max-delay is a promise about the real `ordered` plan, so that gets most of the time.
        ordered = self._ordered(budget.share(0.3 if max_delay_s is None else 0.8))
        no_time_left = budget.spent
        problem = replace(self.problem, minds_deadlines=_has_deadlines(self.problem))
        before, start = score_of(problem, ordered.routes), ordered
        if problem.losses and max_delay_s is None:
            for_mean = replace(problem, losses=None)
            mean, _ = self._regrouped(for_mean, self._ordered_for_mean, budget.share(0.4))
            # The plan for the mean may have lifted the limits for reds, or moved a party.
            judged = without_reds_first(problem) if problem.minds_deadlines else problem
            start = min(
                mean, ordered, key=lambda r: score_of(pinned_as_in(judged, r.routes), r.routes)
            )
            problem = pinned_as_in(problem, start.routes)
        result, reached = self._regrouped(problem, start, budget)
        if reached.over_limit_s:
            warn(messages.reds_delayed_for_deadlines())
        gained = any(
            getattr(reached, part) < getattr(before, part) * (1 - _LEAST_REAL_GAIN)
            for part in ("overtime", "late", "last_s", "loss", "objective")
        )
        if (no_time_left or not gained) and reached.objective != result.lower_bound:
            self._cut_short.add("regroup")
        return result

    def _regrouped(self, problem: Problem, start: Result, budget: Budget) -> tuple[Result, Score]:
        """Run `regroup`, and in a small problem with other facilities for its parties too."""
        seed, max_delay_s = self.settings.seed, self.settings.max_delay
        result = solve_regroup(problem, start, budget, seed=seed, max_delay_s=max_delay_s)
        reached = score_of(problem, result.routes)
        if max_delay_s is None and count_smallest(problem) <= MOST_PICKUPS:
            for other in other_pinnings(problem):
                start = solve_golden(other, budget)
                rival = solve_regroup(other, start, budget, seed=seed, max_delay_s=None)
                if (score := score_of(other, rival.routes)) < reached:
                    result, reached = rival, score
        return result, reached

    def _keep(self, method: AnyMethod, result: Result, budget: Budget) -> None:
        """Store the method's result, and note whether its time ran out."""
        self._found[method] = result
        if budget.ran_out:
            self._cut_short.add(method)

    def _warn_of_time_limit(self, method: AnyMethod, budget: Budget, limit_s: float) -> None:
        if method == "regroup":
            if "regroup" in self._cut_short:
                warn(messages.time_limit_left_regroup_no_gain(limit_s))
            if self.settings.max_delay is not None and self._cut_short & {"gr", "ordered"}:
                warn(messages.max_delay_not_promised(self.settings.max_delay, limit_s))
        elif self._cut_short & {"gr", method}:
            warn(messages.time_limit_ended_method(limit_s, method))
        if budget.overrun_s > _LEAST_OVERRUN_TO_WARN_S:
            if budget.paused_s > budget.overrun_s / 2:
                warn(messages.time_limit_overrun_by_loading(limit_s, round(budget.overrun_s)))
            else:
                warn(messages.time_limit_overrun_by_first_plan(limit_s, round(budget.overrun_s)))
