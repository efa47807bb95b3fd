from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

from abrp_geo.solve.siting import cover
from abrp_geo.solve.siting.cover import fewest_covering, most_covering
from abrp_geo.solve.siting.shelters import best_shelters
from abrp_geo.solve.siting.short_walks import nearest_points, with_short_walks
from tests.support import seeds


def instance(seed, homes=40, points=14):
    """Homes and points in a square or, for odd seeds, a matrix with no geometry to help."""
    random = np.random.default_rng(seed)
    metres = np.linalg.norm(random.random((homes, 1, 2)) - random.random((points, 2)), axis=2)
    if seed % 2:
        metres = random.random((homes, points))
    return np.where(metres < 0.3, metres, 0), random.integers(1, 30, homes)


def choices(points, count):
    return map(list, combinations(range(points), count))


@pytest.mark.parametrize("searched", [300, 2])
@pytest.mark.parametrize("seed", seeds(30, quick=4))
def test_the_fewest_points_against_brute_force(seed, searched, monkeypatch):
    monkeypatch.setattr(cover, "_POINTS_SEARCHED", searched)
    covers = instance(seed)[0] > 0
    coverable = covers.any(axis=1)
    fewest = next(
        count
        for count in range(15)
        if any((covers[:, own].any(axis=1) == coverable).all() for own in choices(14, count))
    )
    found = fewest_covering(csr_array(covers))
    assert (covers[:, found.chosen].any(axis=1) == coverable).all()
    assert found.bound <= fewest <= found.value == len(found.chosen)
    assert searched == 2 or found.bound == found.value


@pytest.mark.parametrize("searched", [300, 2])
@pytest.mark.parametrize("seed", seeds(30, quick=4))
def test_the_points_that_cover_most_against_brute_force(seed, searched, monkeypatch):
    monkeypatch.setattr(cover, "_POINTS_SEARCHED", searched)
    (metres, people), count = instance(seed), 1 + seed % 5
    most = max(people[metres[:, own].any(axis=1)].sum() for own in choices(14, count))
    found = most_covering(csr_array(metres > 0), people, count)
    assert len(found.chosen) <= count
    assert people[metres[:, found.chosen].any(axis=1)].sum() == found.value <= most <= found.bound
    assert searched == 2 or found.bound == found.value


def test_with_no_point_in_reach_none_is_chosen():
    nothing = csr_array((5, 3), dtype=bool)
    assert not len(fewest_covering(nothing).chosen)
    assert most_covering(nothing, np.ones(5, int), 2).value == 0


@pytest.mark.parametrize("seed", seeds(20, quick=4))
def test_moving_points_shortens_walks_and_uncovers_nobody(seed):
    metres, people = instance(2 * seed, 80, 60)
    chosen = fewest_covering(csr_array(metres > 0)).chosen
    moved = with_short_walks(csr_array(metres), people, chosen, len(chosen) + seed % 2)
    before, after = (
        np.where(metres, metres, np.inf)[:, own].min(axis=1) for own in (chosen, moved)
    )
    covered = np.isfinite(before)
    assert len(set(moved)) == len(chosen) + seed % 2
    assert people[covered] @ after[covered] <= people[covered] @ before[covered]
    nearest, walks = nearest_points(csr_array(metres), moved)
    assert (walks[covered] == after[covered]).all()
    assert ((nearest >= 0) == covered).all()


def housed_and_seconds(seconds, people, beds, opened):
    graph = nx.DiGraph()
    for group, count in enumerate(people):
        graph.add_edge("from", group, capacity=int(count))
        for shelter in opened:
            graph.add_edge(f"s{shelter}", "to", capacity=int(min(beds[shelter], 10**6)))
            if np.isfinite(seconds[group, shelter]):
                graph.add_edge(group, f"s{shelter}", weight=int(seconds[group, shelter]))
    flow = nx.max_flow_min_cost(graph, "from", "to")
    return sum(flow["from"].values()), nx.cost_of_flow(graph, flow)


@pytest.mark.parametrize("seed", seeds(30, quick=4))
def test_the_best_shelters_against_every_choice_and_a_flow_in_networkx(seed):
    random, count = np.random.default_rng(seed), 1 + seed % 4
    seconds = np.where(random.random((9, 6)) < 0.15, np.inf, random.integers(60, 1800, (9, 6)))
    people = random.integers(1, 60, 9)
    beds = np.where(random.random(6) < 0.1, np.inf, random.integers(0, 200, 6))
    results = (housed_and_seconds(seconds, people, beds, own) for own in choices(6, count))
    housed, total_s = min(results, key=lambda pair: (-pair[0], pair[1]))
    found, taken = best_shelters(seconds, people, beds, count)
    assert len(found.chosen) == count
    assert housed_and_seconds(seconds, people, beds, found.chosen) == (housed, total_s)
    assert (found.value, found.bound, round(taken.sum())) == (total_s, total_s, housed)
