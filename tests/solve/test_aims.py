"""Deadlines and the last arrival."""

from dataclasses import replace

import numpy as np
import pytest

from abrp_geo.errors import AbrpWarning
from abrp_geo.solve.core.cargo import RED
from tests.solve.cases import (
    by,
    changed,
    each,
    mixed_incident,
    plain_problem,
    random_problem,
    random_times,
    with_deadlines,
)
from tests.solve.checks import best_ranking, check_solution, ranking
from tests.support import seeds


def small(seed):
    vehicles, facilities = 1 + seed % 2, 2 if seed % 3 == 0 else 1
    limits = {"calls": seed % 5 == 0, "beds": seed % 4 == 0}
    return random_problem(seed, 7 - vehicles - facilities, vehicles, facilities, **limits)


@pytest.mark.parametrize("seed", seeds(12, quick=3))
def test_regroup_finds_the_earliest_last_arrival_and_then_the_least_mean(seed):
    problem = small(seed)
    solution = by("regroup", problem, objective="last")
    check_solution(problem, solution)
    assert ranking(solution, last=True) == best_ranking(problem, in_order=False, last=True)


@pytest.mark.parametrize("seed", seeds(16, quick=3))
def test_regroup_makes_the_least_weight_late_and_then_minds_the_objective(seed):
    problem, last = with_deadlines(small(seed), seed, 1800), seed >= 10
    solution = by("regroup", problem, objective="last" if last else "mean")
    check_solution(problem, solution)
    assert ranking(solution, last=last) == best_ranking(problem, in_order=False, last=last)


@pytest.mark.parametrize("seed", range(12))
def test_ordered_ends_as_early_as_request_order_allows(seed):
    # One vehicle: brute force does not know that a second may not stand idle.
    problem = random_problem(seed, 6, 1, 1 + seed // 6, calls=seed % 3 == 0, beds=seed % 4 == 0)
    solution = by("ordered", problem, objective="last")
    assert ranking(solution, last=True) == best_ranking(problem, in_order=True, last=True)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_each_method_ends_no_later_than_the_one_before(seed):
    problem = mixed_incident(seed, 12, aboard=seed % 2)
    solutions = [by(method, problem, objective="last") for method in ("regroup", "ordered", "gr")]
    for solution in solutions:
        check_solution(problem, solution)
    rankings = [ranking(solution, last=True) for solution in solutions]
    assert rankings == sorted(rankings)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:So that fewer people miss")
@pytest.mark.parametrize("seed", range(8))
def test_the_late_are_still_fetched_and_regroup_has_no_more_of_them(seed):
    plain = mixed_incident(seed, 12, aboard=seed % 2)
    problem = with_deadlines(plain, seed, 3000)
    regrouped, ordered = by("regroup", problem), by("ordered", problem)
    check_solution(problem, regrouped)
    assert regrouped.turned_away == ordered.turned_away == by("ordered", plain).turned_away
    assert ranking(regrouped, last=False) <= ranking(ordered, last=False)


def test_a_red_waits_for_a_deadline_only_with_a_warning():
    problem = plain_problem(np.where(random_times(0, 3) > 0, 900, 0), 1)
    red, green = problem.pickups
    pickups = replace(red, rank=RED, group=each(weight=1000)), replace(green, deadline_s=900)
    with pytest.warns(AbrpWarning, match="reds wait or ride longer"):
        solution = by("regroup", replace(problem, pickups=pickups))
    assert [timed.visits[0].arrive_s for timed in solution.schedule] == [900, 2700]
    assert ranking(solution, last=False)[0] == 0


@pytest.mark.slow
def test_what_reds_give_up_for_a_deadline_is_not_spent_on_the_last_arrival():
    # The red lies between the hospital and three greens, and the deadline the other way.
    along = np.array([0, 1000, -900, 1100, 1200, 1300])
    problem = plain_problem(abs(along[:, None] - along), 5)
    red, urgent, *greens = problem.pickups
    greens = [changed(green, load_s=900) for green in greens]
    pickups = (
        replace(red, rank=RED, group=each(weight=1000)),
        replace(urgent, deadline_s=900),
        *greens,
    )
    problem, reds_in = replace(problem, pickups=pickups), {}
    for objective in ("mean", "last"):
        with pytest.warns(AbrpWarning, match="reds wait or ride longer"):
            solution = by("regroup", problem, objective=objective)
        assert ranking(solution, last=False)[0] == 0
        trips = (t for t in solution.schedule if any(load.pickup == 0 for load in t.route.loads))
        reds_in[objective] = next(trips).arrive_s
    assert reds_in == {"mean": 3800, "last": 3800}
