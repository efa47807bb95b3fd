import signal
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pytest
from ortools.sat.python import cp_model

from abrp_geo import AbrpWarning
from abrp_geo.model.settings import Settings
from abrp_geo.solve.annealing import search
from abrp_geo.solve.core.problem import Bond, Facility, Pickup
from abrp_geo.solve.core.score import score_of
from abrp_geo.solve.exact import cut_graph as cuts
from abrp_geo.solve.methods import solve_each
from abrp_geo.theory import gr_sizes
from tests.solve.cases import (
    by,
    changed,
    each,
    mixed_incident,
    plain_problem,
    random_problem,
    random_times,
    with_fleet_rules,
)
from tests.solve.checks import brute_force, check_solution, departure_order, total
from tests.support import seeds


def test_one_vehicle_gets_the_papers_sizes():
    routes = by("gr", plain_problem(random_times(0, 41), 16)).schedule
    assert tuple(timed.people for timed in routes) == gr_sizes(40, 16)


def test_a_fleet_shares_the_first_round():
    routes = by("gr", plain_problem(random_times(0, 41), 40, vehicles=4)).schedule
    assert [(timed.depart_s, timed.people) for timed in routes[:4]] == [
        (0, 9),
        (0, 9),
        (0, 9),
        (0, 9),
    ]


def test_a_vehicle_that_is_not_ready_takes_no_share():
    problem = plain_problem(random_times(0, 21), 20)
    late = replace(problem.vehicles[0], ready_s=10**6)
    assert by("gr", replace(problem, vehicles=(*problem.vehicles, late))).schedule[0].people == 18


def test_the_rule_is_applied_class_by_class():
    problem = plain_problem(random_times(0, 41), 16)
    reds = [replace(pickup, rank=0, group=each(weight=1000)) for pickup in problem.pickups[:10]]
    solution = by("gr", replace(problem, pickups=(*reds, *problem.pickups[10:])))
    assert tuple(timed.people for timed in solution.schedule) == gr_sizes(10, 16) + gr_sizes(30, 16)


@pytest.mark.parametrize("seed", range(40))
def test_ordered_equals_brute_force(seed):
    problem = random_problem(
        seed, 7, 1, 2 if seed % 3 == 2 else 1, calls=seed % 5 > 2, beds=seed % 4 == 1
    )
    solution = by("ordered", problem)
    best = brute_force(problem, in_order=True)
    assert check_solution(problem, solution) == solution.lower_bound == best
    assert departure_order(solution) == list(range(7))


@pytest.mark.parametrize("seed", seeds(12, quick=3))
@pytest.mark.parametrize("method", ["gr", "ordered"])
def test_like_vehicles_leave_in_request_order(method, seed):
    problem = plain_problem(random_times(seed, 20 + 3 * seed, True), 4 + seed % 5, 2 + seed % 3)
    assert departure_order(by(method, problem)) == list(range(1, 20 + 3 * seed))


@pytest.mark.parametrize("seed", seeds(24, quick=3))
def test_regroup_equals_brute_force(seed):
    limits = {"calls": seed % 4 == 1, "beds": seed % 4 == 2}
    problem = random_problem(seed, 5, 1 + seed % 2, 2 if seed % 3 == 0 else 1, **limits)
    solution = by("regroup", problem)
    assert check_solution(problem, solution) == brute_force(problem, in_order=False)
    assert solution.lower_bound == total(solution) or any(limits.values())


@pytest.mark.parametrize("seed", [1, 3, 5, 7, 9, 11])
def test_a_proof_covers_every_way_to_split(seed):
    households = random_problem(seed, 3, 2)
    pickups = (changed(replace(p, people=2), load_s=200) for p in households.pickups)
    households = replace(households, pickups=tuple(pickups))
    free = replace(
        households, pickups=tuple(replace(p, bond=Bond.NONE) for p in households.pickups)
    )
    solution = by("regroup", free)
    assert solution.proven_optimal
    assert check_solution(free, solution) == brute_force(free, in_order=False)
    assert not by("regroup", households).proven_optimal


@pytest.mark.parametrize("seed", seeds(24, quick=3))
def test_random_incidents_are_feasible_and_each_method_is_no_worse(seed):
    problem = mixed_incident(seed, 4 + seed // 2, metric=seed % 5 > 0, aboard=seed % 3 == 2)
    max_delay = 600 if seed % 4 == 0 else None
    solutions = solve_each(problem, Settings(max_delay=max_delay), ["gr", "ordered", "regroup"])
    objectives = [check_solution(problem, solution) for solution in solutions]
    assert objectives == sorted(objectives, reverse=True)
    promised, kept = (arrivals_of_each_person(solution) for solution in solutions[1:])
    assert not max_delay or all(b <= a + max_delay for a, b in zip(promised, kept, strict=True))


def arrivals_of_each_person(solution):
    seconds = defaultdict(list)
    for timed in solution.schedule:
        for pickup, people in timed.route.loads:
            seconds[pickup] += [timed.arrive_s] * people
    return [second for pickup in sorted(seconds) for second in sorted(seconds[pickup])]


@pytest.mark.slow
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
    assert (total(solution) / 100, solution.proven_optimal) == (
        solver.objective_value,
        True,
    )


def test_twelve_requests_are_exact_and_the_search_agrees():
    problem = plain_problem(random_times(3, 13, metric=True), 5)
    exact = by("regroup", problem)
    start = [timed.route for timed in by("gr", problem).schedule]
    routes = search.search(problem, start, "mean", 0, search.Budget())
    assert exact.proven_optimal
    assert score_of(problem, routes).objective == total(exact)


@pytest.mark.parametrize("metric", [False, True])
@pytest.mark.parametrize(("grid_cells", "most_pickups"), [(10**7, 100), (300, 100), (300, 0)])
def test_bounds_for_large_vehicles_are_true(monkeypatch, metric, grid_cells, most_pickups):
    problem = plain_problem(random_times(5, 25, metric), 10)
    optimum = total(by("ordered", problem))
    monkeypatch.setattr("abrp_geo.solve.ordered.MOST_STOPS_FOR_PROOF", 3)
    monkeypatch.setattr(cuts, "_GRID_CELLS", grid_cells)
    monkeypatch.setattr(cuts, "_MOST_PICKUPS_FOR_GRID", most_pickups)
    solution = by("ordered", problem)
    assert 0 < solution.lower_bound <= optimum <= total(solution) <= total(by("gr", problem))


def test_with_no_time_ordered_is_still_no_worse_than_gr(monkeypatch):
    # These steps get a moment whatever the limit, and on a slow machine that is not enough.
    monkeypatch.setattr(cuts, "_LEAST_BOUNDING_S", 600)
    monkeypatch.setattr("abrp_geo.solve.methods._LEAST_GOLDEN_S", 600)
    problem = plain_problem(random_times(2, 61, metric=True), 15)
    hurried, optimum = (
        by("ordered", problem, time_limit=0),
        total(by("ordered", problem)),
    )
    assert not hurried.proven_optimal
    assert 0 < hurried.lower_bound <= optimum <= total(hurried) <= total(by("gr", problem))


@pytest.mark.slow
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
    assert check_solution(problem, solution) < total(by("ordered", problem))


def test_groups_stay_together_when_the_beds_fit_only_one_way():
    sizes = [3, 3, 2, 2, 2, 2]
    problem = replace(
        plain_problem(random_times(0, 9), 10),
        pickups=tuple(
            Pickup(request=i, location=i + 2, people=n, bond=Bond.HOUSEHOLD)
            for i, n in enumerate(sizes)
        ),
        facilities=(Facility(location=0, beds=7), Facility(location=1, beds=7)),
    )
    for method in ("gr", "ordered", "regroup"):
        solution = by(method, problem)
        check_solution(problem, solution)
        assert sum(len(timed.route.loads) for timed in solution.schedule) == len(sizes)


@pytest.mark.parametrize("seed", seeds(40, quick=4))
def test_under_the_fleets_rules_each_method_is_sound_and_no_worse(seed):
    problem = with_fleet_rules(mixed_incident(seed, 4 + seed // 3, aboard=seed % 3 == 2), seed)
    solutions = solve_each(problem, Settings(), ["gr", "ordered", "regroup"])
    scores = [score_of(one.problem, [timed.route for timed in one.schedule]) for one in solutions]
    assert scores == sorted(scores, reverse=True)
    assert scores[0].misplaced == 0
    for solution in solutions:
        left = sum(turned.cargo.people for turned in solution.turned_away)
        served = sum(timed.people for timed in solution.schedule)
        assert served + left == sum(pickup.people for pickup in problem.pickups)
