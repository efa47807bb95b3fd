"""Limits on how much `ordered` and `regroup` may delay some people to lower the objective."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from abrp_geo.solve.core.cargo import RED
from abrp_geo.solve.core.problem import NEVER, Problem, Route
from abrp_geo.solve.core.traffic import batches_of, evaluate, last_admissions

RED_SLACK_S = 600


def with_reds_first(
    problem: Problem, golden: Sequence[Route], slack_s: int = RED_SLACK_S
) -> Problem:
    """Return the problem with limits that protect the reds.

    Weights alone would let enough greens outweigh any red. So other classes may add only
    `RED_SLACK_S` to a red's trip. And each red is due `slack_s` after `golden` has brought in all
    the reds who had called by then. `golden` is usually the plan of `gr`, which takes reds first.
    No limits are set unless someone weighs less than a red.
    """
    pickups = list(problem.pickups)
    reds = [index for index, pickup in enumerate(pickups) if pickup.rank == RED]
    weights = {person.weight for pickup in pickups for person in pickup.group} if reds else ()
    if not reds or min(weights) >= max(person.weight for person in pickups[reds[0]].group):
        return problem
    last_s = _last_arrivals(problem, golden)
    # A red who calls later gives the earlier ones no more time.
    reds.sort(key=lambda index: (pickups[index].ready_s, -last_s[index]))
    for index, all_in_s in zip(reds, accumulate((last_s[i] for i in reds), max), strict=True):
        pickups[index] = replace(
            pickups[index], due_s=min(pickups[index].due_s, all_in_s + slack_s)
        )
    return replace(problem, pickups=tuple(pickups), red_detour_s=RED_SLACK_S)


def without_reds_first(problem: Problem) -> Problem:
    """Return the problem with no due times, and no limit on detours with reds aboard."""
    pickups = tuple(replace(pickup, due_s=NEVER) for pickup in problem.pickups)
    return replace(problem, pickups=pickups, red_detour_s=NEVER)


def with_max_delay(problem: Problem, ordered: Sequence[Route], delay_s: int) -> Problem:
    """Return the problem with everyone due at most `delay_s` later than in the `ordered` routes.

    Those routes must split no pickup.
    """
    pickups = (
        replace(pickup, due_s=min(pickup.due_s, last_s + delay_s))
        for pickup, last_s in zip(problem.pickups, _last_arrivals(problem, ordered), strict=True)
    )
    return replace(problem, pickups=tuple(pickups))


def _last_arrivals(problem: Problem, routes: Sequence[Route]) -> list[int]:
    """Return, for each pickup, when the last of its people is in."""
    last_s, schedule = [0] * len(problem.pickups), evaluate(problem, routes)
    admitted_s = last_admissions(batches_of(problem, schedule))
    for number, timed in enumerate(schedule):
        for index, _ in timed.route.loads:
            in_s = admitted_s.get((number, problem.pickups[index].rank), timed.arrive_s)
            last_s[index] = max(last_s[index], in_s)
    return last_s
