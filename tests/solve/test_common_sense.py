"""Plans that a person could better by hand are wrong, whatever rule they obey."""

import random
from dataclasses import replace

import numpy as np
import pytest

from abrp_geo.solve.core.problem import Facility, Matrix, Pickup, Problem, Vehicle
from tests.solve.cases import (
    WEIGHTS,
    by,
    changed,
    each,
    in_queue,
    mixed_incident,
    plain_problem,
    random_times,
)
from tests.solve.checks import check_solution, drive, most_gained_by_an_idle_vehicle, total
from tests.support import seeds

A_FEW_PERCENT = 1.03
METHODS = ["gr", "ordered", "regroup"]


def served(solution):
    """Who is served, and who of them by a hospital. Only like can be compared with like."""
    everywhere = set(range(len(solution.problem.facilities)))
    pickups = solution.problem.pickups
    return [(p.people, [everywhere - need <= p.refused_at for need in p.needs]) for p in pickups]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_regroup_loses_to_no_split_by_hand_and_to_no_smaller_means(seed):
    problem, chance = mixed_incident(seed, 5 + seed % 4, beds=False), random.Random(seed)
    home = replace(problem.pickups[-1], people=40, bond=0, rank=2)
    home = changed(home, weight=100, demand=100)
    problem = replace(problem, pickups=in_queue([*problem.pickups[:-1], home]))
    solution = by("regroup", problem)

    size = chance.choice([vehicle.capacity // 100 for vehicle in problem.vehicles] + [7])
    parts = (
        replace(p, people=min(size, p.people - taken)) if p.people > 8 else p
        for p in problem.pickups
        for taken in (range(0, p.people, size) if p.people > 8 else [0])
    )
    by_hand = by("regroup", replace(problem, pickups=in_queue(parts)))
    assert total(solution) <= A_FEW_PERCENT * total(by_hand)

    free_location = len(problem.vehicles[0].times.seconds) - 1
    vehicle = replace(chance.choice(problem.vehicles), start=free_location)
    for more in (
        replace(problem, vehicles=(*problem.vehicles, vehicle)),
        replace(problem, facilities=(*problem.facilities, Facility(location=free_location))),
    ):
        helped = by("regroup", more)
        assert served(helped) != served(solution) or total(helped) <= A_FEW_PERCENT * total(
            solution
        )


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_under_gr_no_vehicle_stands_while_it_could_bring_someone_in_sooner(first_seed):
    for seed in range(first_seed, first_seed + 50):
        problem = mixed_incident(seed, 3 + seed % 20, aboard=seed % 4 == 3)
        solution = by("gr", problem)
        check_solution(problem, solution)
        assert most_gained_by_an_idle_vehicle(solution) <= 60, seed


@pytest.mark.parametrize("method", METHODS)
def test_a_bus_from_far_away_is_not_given_those_whom_a_near_one_can_fetch(method):
    times = random_times(0, 14, metric=True)
    times[13] += 20_000
    problem = plain_problem(times[:13, :13], 4)
    near = Vehicle(start=0, capacity=400, times=Matrix(times))
    solution = by(method, replace(problem, vehicles=(replace(near, start=13), near)))
    assert {timed.route.vehicle for timed in solution.schedule} == {1}


def with_reds(problem, count):
    reds = (replace(p, rank=0, group=each(weight=WEIGHTS[0])) for p in problem.pickups[:count])
    return replace(problem, pickups=(*reds, *problem.pickups[count:]))


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("vehicles", [1, 3])
def test_no_number_of_greens_outweighs_the_reds(method, vehicles):
    problem = with_reds(plain_problem(2 * random_times(4, 31, metric=True), 20, vehicles), vehicles)
    crowds = (replace(p, people=10 if p.rank > 0 else 1) for p in problem.pickups)
    problem = replace(problem, pickups=tuple(crowds))
    alone_s = max(drive(problem, 0, 0, 0, [(red, 1)], 0)[0] for red in range(vehicles))
    for timed in by(method, problem).schedule:
        assert min(timed.route.loads).pickup >= vehicles or timed.arrive_s <= alone_s + 600


@pytest.mark.parametrize("seed", seeds(4, quick=1))
@pytest.mark.parametrize("method", METHODS)
def test_a_red_is_not_driven_round_the_greens(method, seed):
    problem = with_reds(plain_problem(4 * random_times(seed, 26, metric=True), 20, 2), 3)
    for timed in by(method, problem).schedule:
        if reds := [load for load in timed.route.loads if load.pickup < 3]:
            assert timed.arrive_s <= drive(problem, 0, 0, timed.depart_s, reds, 0)[0] + 600


@pytest.mark.parametrize("method", METHODS)
def test_a_call_in_one_minute_holds_nobody_back(method):
    times = np.array([[0, 100, 100], [100, 0, 0], [100, 0, 0]])
    red = Pickup(request=0, location=1, rank=0, group=each(weight=1000), ready_s=160)
    problem = Problem(
        pickups=(red, Pickup(request=1, location=2)),
        vehicles=(Vehicle(start=0, capacity=400, times=Matrix(times)),),
        facilities=(Facility(location=0),),
    )
    assert [timed.arrive_s for timed in by(method, problem).schedule] == [200, 400]


@pytest.mark.parametrize("method", METHODS)
def test_a_group_is_not_split_for_nothing(method):
    problem = plain_problem(random_times(1, 2, metric=True), 20, 6)
    problem = replace(problem, pickups=(replace(problem.pickups[0], people=18),))
    assert [timed.people for timed in by(method, problem).schedule] == [18]


@pytest.mark.parametrize("method", METHODS)
def test_those_aboard_get_off_at_two_facilities_if_neither_has_beds_for_all(method):
    problem = plain_problem(random_times(1, 5, metric=True), 6)
    problem = replace(
        problem,
        pickups=(Pickup(request=0, location=0, people=5, aboard=0), Pickup(request=1, location=1)),
        facilities=(Facility(location=3, beds=3), Facility(location=4, beds=3)),
    )
    solution = by(method, problem)
    check_solution(problem, solution)
    assert (solution.turned_away, solution.schedule[0].visits) == ([], ())
