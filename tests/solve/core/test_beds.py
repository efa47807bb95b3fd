import random
from collections import Counter
from dataclasses import replace
from itertools import product

import networkx as nx
import pytest

from abrp_geo.solve.admission.admit import admit
from abrp_geo.solve.core.beds import BedNeed, can_house
from abrp_geo.solve.core.problem import Bond, Facility, Pickup
from tests.solve.cases import mixed_incident, plain_problem, random_times
from tests.solve.checks import can_be_brought


@pytest.mark.parametrize("seed", range(30))
def test_each_beginning_of_the_queue_gets_as_many_beds_as_a_maximum_flow(seed):
    problem = mixed_incident(seed, 12, beds=True)
    problem = replace(problem, pickups=tuple(replace(p, needs=()) for p in problem.pickups))
    admitted, graph = admit(problem)[0].pickups, nx.DiGraph()
    for number, facility in enumerate(problem.facilities):
        graph.add_edge(("facility", number), "beds", capacity=facility.beds)
    for pickup in problem.pickups:
        graph.add_edge("people", pickup.request, capacity=pickup.people)
        facilities = range(len(problem.facilities))
        graph.add_edges_from(
            (pickup.request, ("facility", f))
            for f in facilities
            if can_be_brought(problem, pickup, f)
        )
        housed = sum(p.people for p in admitted if p.request <= pickup.request)
        assert housed == nx.maximum_flow_value(graph, "people", "beds")


def test_packing_equals_brute_force():
    chance, answers = random.Random(0), Counter()
    for _ in range(300):
        groups = [
            BedNeed(chance.randint(1, 5), frozenset(chance.sample(range(3), chance.randint(1, 3))))
            for _ in range(6)
        ]
        beds = [chance.randint(4, 9) for _ in range(3)]
        fits = any(
            all(
                sum(g.size for g, f in zip(groups, facilities, strict=True) if f == facility)
                <= beds[facility]
                for facility in range(3)
            )
            for facilities in product(*(group.facilities for group in groups))
        )
        answers[fits] += 1
        assert can_house(Counter(groups), beds) == fits
    assert min(answers.values()) > 50


def test_only_one_household_is_split_for_beds_and_not_one_that_asked():
    bonds = [Bond.HOUSEHOLD, Bond.HOUSEHOLD, Bond.ASKED]
    problem = replace(
        plain_problem(random_times(0, 5), 10),
        pickups=tuple(Pickup(request=i, location=i, people=4, bond=b) for i, b in enumerate(bonds)),
        facilities=(Facility(location=3, beds=6), Facility(location=4, beds=6)),
    )
    admitted, turned_away = admit(problem)
    assert [p.least for p in admitted.pickups] == [4, 1, 4]
    assert turned_away == []
