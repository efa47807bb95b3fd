import math
import random

import numpy as np
import pytest
from scipy.optimize import minimize

from abrp_geo import InputError, allocate
from abrp_geo.theory import exact_sizes, gr_sizes, relaxed_sizes

# The paper's last table: C, N, then z and the sizes by BARON and by GR.
TABLE = [
    (16, 20, 19.1207, [16, 3, 1], 19.1200, [16, 4]),
    (16, 40, 37.2183, [16, 16, 7, 1], 37.2183, [16, 16, 7, 1]),
    (16, 100, 85.5207, [16] * 6 + [3, 1], 85.5200, [16] * 6 + [4]),
    (18, 20, 19.1234, [17, 3], 19.1232, [18, 2]),
    (18, 40, 37.2903, [18, 18, 3, 1], 37.2896, [18, 18, 4]),
    (18, 100, 86.1135, [18] * 5 + [9, 1], 86.1135, [18] * 5 + [9, 1]),
    (20, 20, 19.1234, [17, 3], 19.1232, [18, 2]),
    (20, 40, 37.3346, [20, 17, 3], 37.3343, [20, 18, 2]),
    (20, 100, 86.6014, [20] * 4 + [17, 3], 86.6012, [20] * 4 + [18, 2]),
    (None, 20, 19.1234, [17, 3], 19.1232, [18, 2]),
    (None, 40, 37.5236, [35, 4, 1], 37.5218, [35, 5]),
    (None, 100, 90.2132, [87, 11, 2], 90.2123, [87, 12, 1]),
]


def cost(sizes):
    return float(np.sqrt(np.maximum(sizes, 0)).cumsum() @ sizes)


def compositions(people, most):
    if not people:
        yield ()
    for first in range(1, min(people, most) + 1):
        yield from ((first, *rest) for rest in compositions(people - first, most))


@pytest.mark.parametrize(("capacity", "people", "best_z", "best", "gr_z", "gr"), TABLE)
def test_reproduces_the_papers_table(capacity, people, best_z, best, gr_z, gr):
    for exact, z, sizes in ((True, best_z, best), (False, gr_z, gr)):
        result = allocate(people, capacity, exact=exact)
        assert (list(result.sizes), round(result.satisfaction, 4)) == (sizes, z)


@pytest.mark.parametrize("capacity", [1, 3, 7, 12])
def test_exact_equals_brute_force(capacity):
    assert cost(exact_sizes(12, capacity)) == pytest.approx(
        min(map(cost, compositions(12, capacity)))
    )


def test_gr_does_not_round_a_whole_share_up():
    assert gr_sizes(3000)[0] == 2601


@pytest.mark.parametrize(
    ("trips", "share"), [(2, 0.872678), (3, 0.866352), (4, 0.866039), (12, math.sqrt(3) / 2)]
)
def test_first_share_of_the_relaxation(trips, share):
    assert relaxed_sizes(1, trips)[0] == pytest.approx(share, abs=5e-6)


@pytest.mark.parametrize("seed", range(12))
def test_relaxation_matches_a_numerical_optimiser(seed):
    chance = random.Random(seed)
    trips, people = chance.randint(2, 5), chance.uniform(10, 100)
    capacity = None if seed % 3 == 0 else people / trips * chance.uniform(1.05, 2.5)
    ours = relaxed_sizes(people, trips, capacity)
    found = minimize(
        cost,
        np.full(trips, people / trips),
        bounds=[(1e-9, capacity)] * trips,
        constraints={"type": "eq", "fun": lambda sizes: sizes.sum() - people},
        options={"ftol": 1e-12, "maxiter": 500},
    )
    assert sum(ours) == pytest.approx(people)
    assert max(ours) <= (capacity or people) + 1e-9
    assert found.fun * (1 - 1e-2) <= cost(ours) <= found.fun * (1 + 1e-7)


@pytest.mark.parametrize(("people", "capacity"), [(-1, 5), (5, 0), (2.5, 5), (10**9, 5)])
def test_refuses_nonsense(people, capacity):
    with pytest.raises(InputError):
        allocate(people, capacity)


def test_an_infinite_capacity_is_no_limit():
    assert relaxed_sizes(20, 3, float("inf")) == relaxed_sizes(20, 3)
