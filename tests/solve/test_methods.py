import math
import signal
from dataclasses import replace
from itertools import pairwise

import pytest
from ortools.sat.python import cp_model

from abrp_geo import AbrpWarning
from abrp_geo.model.settings import Settings
from abrp_geo.solve import cuts
from abrp_geo.solve.annealing import search
from abrp_geo.solve.methods import solve, solve_each
from abrp_geo.solve.problem import Carrier, Destination, Matrix, Pickup, Problem
from abrp_geo.solve.schedule import evaluate
from abrp_geo.theory import gr_sizes
from tests.solve.cases import brute_force, check_solution, random_problem, random_times


def plain_problem(times, capacity, vehicles=1):
    carrier = Carrier(start=0, space=100 * capacity, times=Matrix(times))
    pickups = tuple(Pickup(request=place, place=place) for place in range(1, len(times)))
    return Problem(
        pickups=pickups, carriers=(carrier,) * vehicles, destinations=(Destination(place=0),)
    )


def by(method, problem, **settings):
    return solve(problem, Settings(method=method, **settings))


def test_one_vehicle_gets_the_papers_sizes():
    routes = by("gr", plain_problem(random_times(0, 41), 16)).schedule.routes
    assert tuple(timed.people for timed in routes) == gr_sizes(40, 16)


def test_a_fleet_shares_the_first_round():
    routes = by("gr", plain_problem(random_times(0, 41), 40, vehicles=4)).schedule.routes
    assert [(timed.depart_s, timed.people) for timed in routes[:4]] == [
        (0, 9),
        (0, 9),
        (0, 9),
        (0, 9),
    ]


def test_a_vehicle_that_is_not_ready_takes_no_share():
    problem = plain_problem(random_times(0, 21), 20)
    late = replace(problem.carriers[0], ready_s=10**6)
    assert (
        by("gr", replace(problem, carriers=(*problem.carriers, late))).schedule.routes[0].people
        == 18
    )


@pytest.mark.parametrize("seed", range(40))
def test_ordered_equals_brute_force(seed):
    vehicles, ends = 1 + (seed % 4 == 3), 1 + (seed % 3 == 2)
    problem = random_problem(seed, 7, vehicles, ends, calls=seed % 5 == 4, beds=seed % 7 == 5)
    solution = by("ordered", problem)
    assert check_solution(problem, solution, in_order=True) == brute_force(
        solution.problem, in_order=True
    )
    if len(solution.problem.pickups) == 7:
        assert solution.proven_optimal == (vehicles == 1)


@pytest.mark.parametrize("seed", range(24))
def test_regroup_equals_brute_force(seed):
    limits = {"calls": seed % 4 == 1, "beds": seed % 4 == 2}
    problem = random_problem(seed, 5, 1 + seed % 2, 1 + (seed % 3 == 0), **limits)
    solution = by("regroup", problem)
    assert check_solution(problem, solution, in_order=False) == brute_force(
        solution.problem, in_order=False
    )
    assert solution.proven_optimal or any(limits.values())


@pytest.mark.parametrize("seed", range(30))
def test_random_incidents_are_feasible_and_each_method_is_no_worse(seed):
    problem = random_problem(
        seed,
        10 + seed,
        1 + seed % 4,
        1 + seed % 3,
        calls=seed % 2,
        beds=seed % 5 < 3,
        mixed=seed % 3 > 0,
    )
    max_delay = 600 if seed % 4 == 0 else None
    gr, ordered, regroup = solve_each(
        problem, Settings(max_delay=max_delay), ["gr", "ordered", "regroup"]
    )
    objectives = [
        check_solution(problem, one, in_order=one is not regroup) for one in (regroup, ordered, gr)
    ]
    assert objectives == sorted(objectives)
    due = {p: timed.arrive_s for timed in ordered.schedule.routes for p in timed.route.pickups}
    delays = [
        timed.arrive_s - due[p] for timed in regroup.schedule.routes for p in timed.route.pickups
    ]
    assert max(delays) <= (max_delay or math.inf)


@pytest.mark.parametrize("seed", range(2))
def test_small_regroup_solves_the_papers_model(seed):
    """[P1], with a circuit for each trip in place of the MTZ constraints."""
    people, capacity, times = 6, 3, random_times(seed, 7, metric=seed)
    model, horizon = cp_model.CpModel(), int(times.sum())
    on = [[model.new_bool_var("") for _ in range(people + 1)] for _ in range(people)]
    arrivals, clock = [model.new_int_var(0, horizon, "") for _ in range(people)], 0
    for trip in on:
        arcs = [
            (i, j, ~trip[i] if i == j else model.new_bool_var(""))
            for i in range(7)
            for j in range(7)
        ]
        model.add_circuit(arcs)
        model.add(sum(trip[1:]) <= capacity * trip[0])
        clock += sum(int(times[i, j]) * used for i, j, used in arcs if i != j)
        for person, arrival in enumerate(arrivals, 1):
            model.add(arrival >= clock).only_enforce_if(trip[person])
    for person in range(1, people + 1):
        model.add_exactly_one(trip[person] for trip in on)
    for earlier, later in pairwise(on):
        model.add_implication(later[0], earlier[0])
    model.minimize(sum(arrivals))
    solver = cp_model.CpSolver()
    assert solver.solve(model) == cp_model.OPTIMAL
    solution = by("regroup", plain_problem(times, capacity))
    assert (solution.schedule.objective / 100, solution.proven_optimal) == (
        solver.objective_value,
        True,
    )


def test_twelve_requests_are_exact_and_the_search_agrees():
    problem = plain_problem(random_times(3, 13, metric=True), 5)
    exact = by("regroup", problem)
    start = [timed.route for timed in by("gr", problem).schedule.routes]
    routes = search.search(problem, start, [10**9] * 12, 0, search.Budget())
    assert exact.proven_optimal
    assert evaluate(problem, routes).objective == exact.schedule.objective


@pytest.mark.parametrize("metric", [False, True])
@pytest.mark.parametrize(("grid_cells", "most_pickups"), [(10**7, 100), (300, 100), (300, 0)])
def test_bounds_for_large_vehicles_are_true(monkeypatch, metric, grid_cells, most_pickups):
    problem = plain_problem(random_times(5, 25, metric), 10)
    optimum = by("ordered", problem).schedule.objective
    monkeypatch.setattr("abrp_geo.solve.ordered.MOST_STOPS_FOR_PROOF", 3)
    monkeypatch.setattr(cuts, "_GRID_CELLS", grid_cells)
    monkeypatch.setattr(cuts, "_MOST_PICKUPS_FOR_GRID", most_pickups)
    solution = by("ordered", problem)
    assert (
        0
        < solution.lower_bound
        <= optimum
        <= solution.schedule.objective
        <= by("gr", problem).schedule.objective
    )


def test_with_no_time_ordered_is_still_no_worse_than_gr():
    problem = plain_problem(random_times(2, 61, metric=True), 15)
    hurried, optimum = (
        by("ordered", problem, time_limit=0),
        by("ordered", problem).schedule.objective,
    )
    assert not hurried.proven_optimal
    assert (
        0
        < hurried.lower_bound
        <= optimum
        <= hurried.schedule.objective
        <= by("gr", problem).schedule.objective
    )


def test_the_same_seed_gives_the_same_plan():
    problem = random_problem(4, 30, 2, 2)
    assert by("regroup", problem, seed=3).schedule == by("regroup", problem, seed=3).schedule


def test_ctrl_c_keeps_the_best_so_far(monkeypatch):
    problem, stages = plain_problem(random_times(1, 41, metric=True), 8), []

    def interrupt_the_third_stage(*_, **__):
        stages.append(None)
        if len(stages) == 3:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(search.log, "debug", interrupt_the_third_stage)
    with pytest.warns(AbrpWarning, match="interrupted"):
        solution = by("regroup", problem)
    assert len(stages) == 3
    assert (
        check_solution(problem, solution, in_order=False)
        < by("ordered", problem).schedule.objective
    )


def test_groups_stay_together_when_the_beds_fit_only_one_way():
    sizes = [3, 3, 2, 2, 2, 2]
    problem = replace(
        plain_problem(random_times(0, 9), 10),
        pickups=tuple(Pickup(request=i, place=i + 2, people=n) for i, n in enumerate(sizes)),
        destinations=(Destination(place=0, beds=7), Destination(place=1, beds=7)),
    )
    for method in ("gr", "ordered", "regroup"):
        solution = by(method, problem)
        check_solution(problem, solution, in_order=False)
        assert [pickup.people for pickup in solution.problem.pickups] == sizes
