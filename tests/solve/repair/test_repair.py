"""Solving again from an earlier solution's promises."""

import random
from dataclasses import replace

import pytest

from abrp_geo.model.settings import Settings
from abrp_geo.solve.core.cargo import RED
from abrp_geo.solve.core.problem import Pickup
from abrp_geo.solve.repair.choosing import solve_again
from abrp_geo.solve.repair.promises import Boarding, Promise, PromisedTrip, Promises
from tests.solve.cases import by, each, mixed_incident, plain_problem, random_times
from tests.solve.checks import check_solution, most_gained_by_an_idle_vehicle, total
from tests.support import seeds

METHODS = ["gr", "ordered", "regroup"]


def promised(solution, **more):
    pickups, trips = solution.problem.pickups, []
    for timed in solution.schedule:
        boards = {visit.load: visit.arrive_s for visit in timed.visits}
        route, boardings = timed.route, []
        for load in route.loads:
            told = Promise(route.vehicle, route.facility, boards.get(load, 0), timed.arrive_s)
            boardings.append(Boarding(pickups[load.pickup].request, load.people, None, told, told))
        trips.append(
            PromisedTrip(
                vehicle=timed.route.vehicle,
                boardings=tuple(boardings),
                facility=timed.route.facility,
                arrive_s=timed.arrive_s,
                is_last=timed.route.vehicle in more.get("retiring", ())
                and all(trip.vehicle != timed.route.vehicle for trip in trips),
            )
        )
    return Promises(trips=tuple(trips), **more)


def again(problem, old, method, **more):
    return solve_again(problem, promised(old, **more), Settings(method=method))


def by_request(solution, fact):
    return {
        solution.problem.pickups[load.pickup].request: fact(timed)
        for timed in solution.schedule
        for load in timed.route.loads
    }


def trips_of(solution):
    return sorted((t.route.vehicle, t.route.loads, t.arrive_s) for t in solution.schedule)


def changed_vehicle(old, new):
    before, after = (by_request(one, lambda timed: timed.route.vehicle) for one in (old, new))
    return sum(after.get(request, vehicle) != vehicle for request, vehicle in before.items())


@pytest.fixture(
    scope="module",
    params=["gr", *(pytest.param(slow, marks=pytest.mark.slow) for slow in ("ordered", "regroup"))],
)
def city(request):
    """Location 121 is free for a new call."""
    whole = plain_problem(random_times(3, 122, metric=True), 8, vehicles=4)
    problem = replace(whole, pickups=whole.pickups[:-1])
    return request.param, problem, by(request.param, problem)


def test_no_news_changes_nothing(city):
    method, problem, old = city
    new = again(problem, old, method).solution
    assert by_request(new, lambda t: t.arrive_s) == by_request(old, lambda t: t.arrive_s)


@pytest.mark.parametrize("news", ["call", "cancellation"])
def test_one_call_or_cancellation_moves_few_and_loses_little(city, news):
    method, problem, old = city
    pickups = (*problem.pickups, Pickup(request=121, location=121))
    problem = replace(problem, pickups=pickups if news == "call" else problem.pickups[1:])
    new, fresh = again(problem, old, method).solution, total(by(method, problem))
    assert changed_vehicle(old, new) <= 0.05 * 120
    # Under `gr` every cut shifts, and a fresh plan's tours are better or worse by luck.
    assert check_solution(problem, new) <= (1.04 if method == "gr" else 1.02) * fresh
    if method != "regroup" and news == "call":
        leaves = by_request(new, lambda timed: timed.depart_s)
        # An idle vehicle may leave for them while the one before would gain too little by it.
        assert leaves[121] > max(leaves.values()) - 300


@pytest.mark.parametrize("later_calls", [0, 500])
def test_a_new_red_is_in_about_as_soon_as_anyone_could_bring_them(city, later_calls):
    method, problem, old = city
    red = Pickup(request=121, location=121, rank=RED, group=each(weight=1000))
    with_red = replace(problem, pickups=(red, *problem.pickups))
    new = again(with_red, old, method, later_calls=later_calls).solution
    direct_s = 2 * problem.vehicles[0].times.leg(0, 121)
    assert by_request(new, lambda timed: timed.arrive_s)[121] <= direct_s + 600
    assert changed_vehicle(old, new) <= 8


def test_a_retiring_vehicle_makes_its_trip_and_no_other(city):
    method, problem, old = city
    new = again(problem, old, method, retiring=frozenset({0})).solution
    (last,) = (timed for timed in new.schedule if timed.route.vehicle == 0)
    assert last.arrive_s == next(t.arrive_s for t in old.schedule if t.route.vehicle == 0)
    check_solution(problem, new)


@pytest.mark.slow
def test_new_vehicles_are_put_to_work(city):
    method, problem, old = city
    problem = replace(problem, vehicles=problem.vehicles * 2)
    new = again(problem, old, method, has_new_conditions=True, has_new_means=True).solution
    assert check_solution(problem, new) <= 1.05 * total(by(method, problem)) < 0.7 * total(old)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(132))
def test_any_change_to_any_incident_leaves_a_sound_plan(seed):
    chance, method = random.Random(seed), METHODS[seed % 3]
    whole = mixed_incident(seed, chance.randint(5, 30), calls=False, aboard=seed % 2)
    known = chance.choice([0.3, 0.9, 0.9])
    old = by(
        method, replace(whole, pickups=tuple(p for p in whole.pickups if chance.random() < known))
    )
    vehicles = (replace(c, ready_s=c.ready_s + chance.choice([0, 0, 3000])) for c in whole.vehicles)
    ends = (
        replace(end, beds=chance.choice([end.beds, end.beds, 0, 10])) for end in whole.facilities
    )
    problem = replace(
        whole,
        pickups=tuple(p for p in whole.pickups if chance.random() < 0.9),
        vehicles=tuple(vehicles),
        facilities=tuple(ends),
    )
    new = again(problem, old, method, later_calls=chance.choice([0, 40])).solution
    fresh = by(method, problem)
    check_solution(problem, new)
    assert new.turned_away == fresh.turned_away


@pytest.mark.parametrize("seed", [*seeds(20), 372, 466])
def test_no_red_waits_for_calls_that_are_only_expected(seed):
    chance, method = random.Random(seed), METHODS[seed % 2]
    whole = mixed_incident(seed, chance.randint(5, 25), calls=False, aboard=0)
    new = chance.sample(whole.pickups, chance.choice([1, 1, 4]))
    old = by(method, replace(whole, pickups=tuple(p for p in whole.pickups if p not in new)))
    quiet, busy = (
        by_request(again(whole, old, method, later_calls=calls).solution, lambda t: t.arrive_s)
        for calls in (0, 40)
    )
    reds = {pickup.request for pickup in whole.pickups if pickup.rank == RED} & quiet.keys()
    assert {red: busy[red] for red in reds} == {red: quiet[red] for red in reds}


@pytest.mark.parametrize("seed", seeds(120, quick=12))
def test_after_news_no_vehicle_idles_and_no_further_news_changes_nothing(seed):
    chance, method = random.Random(seed), METHODS[seed % 3]
    whole = mixed_incident(seed, chance.randint(3, 8 if method == "regroup" else 16), calls=False)
    known = tuple(pickup for pickup in whole.pickups if chance.random() < 0.8)
    old = by(method, replace(whole, pickups=known))
    vehicles = (replace(v, ready_s=v.ready_s + chance.choice([0, 0, 2000])) for v in whole.vehicles)
    pickups = (pickup for pickup in whole.pickups if chance.random() < 0.9)
    problem = replace(whole, vehicles=tuple(vehicles), pickups=tuple(pickups))
    new = again(problem, old, method).solution
    check_solution(problem, new)
    assert most_gained_by_an_idle_vehicle(new) < 300
    same = again(problem, new, method).solution
    assert trips_of(same) == trips_of(new)
