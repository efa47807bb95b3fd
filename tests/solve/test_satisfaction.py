"""--objective satisfaction, against brute force."""

import math
import random

import numpy as np
import pytest

from tests.solve.small_cases import CLASSES, Case
from tests.support import seeds

EQUAL = dict.fromkeys(CLASSES, 1)


def random_curves(seed, span_s):
    """Return a curve for each class: a step, a cliff, a decay, or any that falls."""
    chance = random.Random(seed)

    def curve():
        at = chance.uniform(0.25, 1) * span_s
        times = sorted(chance.uniform(0, 1.5 * span_s) for _ in range(4))
        values = sorted((chance.random() for _ in times), reverse=True)
        return chance.choice(
            [
                lambda t: np.where(t <= at, 1.0, 0.0),
                lambda t: 1 / (1 + (t / at) ** 4),
                lambda t: np.exp(-3 * t / at),
                lambda t: np.interp(t, times, values),
            ]
        )

    return {priority: curve() for priority in CLASSES}


def best(case, curves, **options):
    tables = {c: curve(np.arange(20_000.0)).tolist().__getitem__ for c, curve in curves.items()}
    return max(case.satisfaction(plan, tables) for plan in case.every_plan(**options))


def for_satisfaction(case, method, curves, **options):
    return case.solve(method, satisfaction=curves, objective="satisfaction", **options)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_regroup_equals_brute_force(seed):
    people, vehicles, facilities = [(6, 1, 1), (5, 2, 1), (5, 1, 2), (4, 2, 2)][seed % 4]
    case = Case.random(seed, people, vehicles, facilities, CLASSES[seed % 3 : 3])
    curves = random_curves(seed, 3500 / vehicles)
    plan = for_satisfaction(case, "regroup", curves, weights=EQUAL)
    assert plan.summary.satisfaction == pytest.approx(best(case, curves), abs=1e-5)
    own = case.satisfaction(case.trips_of(plan), curves)
    assert plan.summary.satisfaction == pytest.approx(own, abs=1e-5)


@pytest.mark.parametrize("seed", seeds(20))
def test_ordered_equals_brute_force_in_request_order(seed):
    case, curves = Case.random(seed, 6 - seed % 2, 1, 1 + seed % 2), random_curves(seed, 3500)
    plan = for_satisfaction(case, "ordered", curves)
    assert plan.summary.satisfaction == pytest.approx(best(case, curves, in_order=True), abs=1e-5)
    assert not plan.proven_optimal
    assert plan.summary.lower_bound is None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["ordered", "regroup"])
def test_it_never_scores_below_the_plan_for_the_mean(method, seed):
    case, curves = Case.random(seed, 16, 2, 2, CLASSES), random_curves(seed, 4000)
    for_mean = case.solve(method, satisfaction=curves).summary.satisfaction
    assert for_satisfaction(case, method, curves).summary.satisfaction >= for_mean - 1e-6


@pytest.mark.slow
def test_a_red_who_cannot_be_satisfied_still_goes_first_unless_the_limits_are_lifted():
    # The red is 1,000 s away, and each green 300 s.
    times = [[0, 1000, 300, 300], [1000, 0, 1300, 1300], [300, 1300, 0, 600], [300, 1300, 600, 0]]
    case = Case(times, [(1, "red"), (2, "green"), (3, "green")], [(None, None)], 1, 1)

    def curve(seconds):
        return 1 if seconds <= 1500 else 0

    kept = for_satisfaction(case, "regroup", curve).summary
    assert (kept.by_priority["red"].last_arrival_s, kept.satisfaction) == (2600, 1)
    lifted = for_satisfaction(case, "regroup", curve, weights=EQUAL).summary
    assert (lifted.by_priority["red"].last_arrival_s, lifted.satisfaction) == (3200, 2)


@pytest.mark.slow
def test_those_whom_the_curve_has_given_up_on_are_still_fetched_promptly():
    case = Case.random(5, 14)
    hopeless = for_satisfaction(case, "regroup", lambda t: math.exp(-t)).summary
    assert hopeless.mean_arrival_s <= case.solve("regroup").summary.mean_arrival_s
