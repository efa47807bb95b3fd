from itertools import permutations

import numpy as np
import pytest

from abrp_geo.solve.tsp.bounds import tour_bounds
from abrp_geo.solve.tsp.quick_tour import cycle_length, quick_cycle
from abrp_geo.solve.tsp.tours import shortest_tour
from tests.solve.cases import random_times
from tests.support import real_data

OPTIMA = {"br17": 39, "ftv33": 1286, "ftv44": 1613, "ry48p": 14422, "ft53": 6905, "ftv70": 1950}


def published(name):
    text = real_data(f"atsp/{name}.atsp").read_text().partition("EDGE_WEIGHT_SECTION")[2]
    numbers = np.array(text.replace("EOF", "").split(), np.int64)
    return numbers.reshape(int(len(numbers) ** 0.5), -1)


@pytest.mark.parametrize("name", OPTIMA)
def test_finds_the_published_optimum(name):
    tour = shortest_tour(published(name))
    assert (tour.length, tour.proven) == (OPTIMA[name], True)


@pytest.mark.parametrize("seed", range(20))
def test_tour_and_bound_against_brute_force(seed):
    costs = random_times(seed, 2 + seed % 7, metric=seed % 2)
    best = min(cycle_length(costs, [0, *rest]) for rest in permutations(range(1, len(costs))))
    assert shortest_tour(costs).length == best
    assert 0.85 * best <= tour_bounds(costs[None], 120)[0] <= best
    assert sorted(quick_cycle(costs)) == list(range(len(costs)))


def test_a_tour_too_large_to_prove_is_close_and_says_so(monkeypatch):
    monkeypatch.setattr("abrp_geo.solve.tsp.tours.MOST_NODES_TO_PROVE", 50)
    tour = shortest_tour(published("kro124p"))
    assert not tour.proven
    assert sorted(tour.cycle) == list(range(100))
    assert 36230 <= tour.length <= 36230 * 1.05
