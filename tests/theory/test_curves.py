"""The paper's [P2], for curves that are no straight line."""

import math
import random

import numpy as np
import pandas as pd
import pytest

from abrp_geo import InputError, allocate
from abrp_geo.theory import exact_sizes, gr_sizes
from tests.theory.test_allocation import compositions


def hill(t):
    return 1 / (1 + (t / 4) ** 4)


def worth(sizes, curve, kappa=1):
    total = elapsed = 0
    for size in sizes:
        elapsed += kappa * math.sqrt(size)
        total += size * curve(elapsed)
    return total


def test_the_golden_ratio_rule_loses_on_a_curve_that_falls_off():
    assert round(allocate(40, 20, satisfaction=hill).satisfaction, 2) == 8.62
    best = allocate(40, 20, exact=True, satisfaction=hill)
    assert best.satisfaction == pytest.approx(worth(best.sizes, hill))
    assert round(best.satisfaction, 2) == 9.26
    assert (sum(best.sizes), max(best.sizes) <= 20) == (40, True)


def test_no_other_sizes_beat_those_for_40_people():
    reached = allocate(40, 20, exact=True, satisfaction=hill).satisfaction

    def most(left, elapsed, value):
        # Nobody who is left can be in sooner than on a trip of their own.
        if not left or value + left * hill(elapsed + 1) < reached:
            return value
        trips = ((n, elapsed + math.sqrt(n)) for n in range(1, min(20, left) + 1))
        return max(most(left - n, t, value + n * hill(t)) for n, t in trips)

    assert most(40, 0, 0) == pytest.approx(reached)


@pytest.mark.parametrize("seed", range(30))
def test_exact_equals_enumeration(seed):
    chance = random.Random(seed)
    people, capacity, kappa = chance.randint(1, 12), chance.randint(1, 12), chance.uniform(0.3, 2)
    times = sorted(chance.uniform(0, 9) for _ in range(4))
    values = sorted((chance.uniform(-1, 1) for _ in times), reverse=True)
    curve = [
        lambda t: float(np.interp(t, times, values)),
        lambda t: 1 if t <= times[2] else 0,
        lambda t: math.exp(-t / times[3]),
    ][seed % 3]
    result = allocate(people, capacity, exact=True, satisfaction=curve, kappa=kappa)
    best = max(worth(sizes, curve, kappa) for sizes in compositions(people, capacity))
    assert (result.satisfaction, worth(result.sizes, curve, kappa)) == pytest.approx((best, best))


def test_a_line_as_a_function_has_the_papers_optimum():
    assert allocate(100, 20, exact=True, satisfaction=lambda t: 1 - t / 100).sizes == exact_sizes(
        100, 20
    )


def test_a_curve_may_be_a_file(cli, tmp_path):
    times = np.arange(0, 40, 0.01).round(2)
    pd.DataFrame({"seconds": times, "satisfaction": hill(times)}).to_csv(tmp_path / "s,1.csv")
    run = cli("allocate", 40, "--capacity", 20, "--exact", "--satisfaction", tmp_path / "s,1.csv")
    assert "Satisfaction: 9.25" in run[1]


@pytest.mark.parametrize(
    ("curve", "words"),
    [
        (lambda t: abs(t - 5), "rises at t = 5"),
        (lambda t: 1 / t, "no number for t = 0"),
        (lambda t: None, "no number"),
        (pd.DataFrame({"seconds": [0, 9], "red": [1, 0]}), "no curve for green"),
        ([(0, 1), (9, 0)], "must be A,B"),
    ],
)
def test_refuses_a_curve_that_cannot_be_used(curve, words):
    with pytest.raises(InputError, match=words):
        allocate(10, 5, satisfaction=curve)


def test_refuses_a_search_that_would_take_long():
    with pytest.raises(InputError, match="fewer people"):
        allocate(50_000, exact=True, satisfaction=hill)


def test_no_limit_on_seats_may_be_infinity():
    for exact in (False, True):
        assert allocate(40, math.inf, exact=exact) == allocate(40, exact=exact)
    assert gr_sizes(40, math.inf) == (35, 5)
    assert gr_sizes(40, 20.0) == (20, 18, 2)
    for capacity in (math.nan, 2.5, "9"):
        with pytest.raises(InputError):
            allocate(40, capacity)
