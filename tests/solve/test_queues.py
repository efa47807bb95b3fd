"""Intake and bays, against a simulation of their own and against brute force."""

import random
import warnings
from dataclasses import replace

import pytest

from tests.solve.small_cases import CLASSES, Case
from tests.support import seeds

METHODS = ["gr", "ordered", "regroup"]


def with_queues(case, seed, *, shared_doors=False):
    chance = random.Random(seed)
    facilities = [
        (chance.choice([None, 3, 4, 7, 12]), chance.choice([None, 1])) for _ in case.facilities
    ]
    facilities[0] = (chance.choice([3, 7, 20]), facilities[0][1])
    doors = [door for door, _ in case.people][: 2 if shared_doors else None]
    people = [(chance.choice(doors), c) for _, c in case.people] if shared_doors else case.people
    return replace(
        case,
        people=people,
        facilities=facilities,
        load_s=chance.choice([60, 300]),
        unload_s=chance.choice([30, 200]),
        door_bays={door: chance.choice([1, 1, 2]) for door in doors if shared_doors},
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("method", METHODS)
def test_the_times_are_those_of_an_independent_simulation(method, seed):
    case = Case.random(seed, 14, 2 + seed % 3, 1 + seed % 3, CLASSES)
    case = with_queues(case, seed, shared_doors=seed % 2)
    plan = case.solve(method)
    trips = case.trips_of(plan)
    arrivals, admissions = case.arrivals(trips), case.admissions(trips)
    for trip in plan.trips:
        people = [int(stop.id[1:]) for stop in trip.stops]
        assert {arrivals[person][1] for person in people} == {trip.arrive_s}
    # Who of one class and one second goes first is not settled, but the times are.
    assert plan.summary.last_admitted_s == pytest.approx(max(admissions.values()), abs=1)
    assert plan.summary.last_admitted_s == max(trip.admitted_s for trip in plan.trips)
    assert plan.summary.mean_admitted_s == pytest.approx(sum(admissions.values()) / 14, abs=1)
    assert plan.summary.objective == pytest.approx(case.objective(trips), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_regroup_is_within_2_percent_of_brute_force(seed):
    people, vehicles, facilities = [(5, 1, 2), (4, 2, 2), (5, 2, 1), (4, 3, 1)][seed % 4]
    case = Case.random(seed, people, vehicles, facilities, CLASSES[1:3])
    case = with_queues(case, seed, shared_doors=seed % 3 == 0)
    best = min(map(case.objective, case.every_plan()))
    assert best <= case.objective(case.trips_of(case.solve("regroup"))) <= 1.02 * best


def hospitals(**changes):
    """Twelve people are 300 s from the first hospital, and 600 s from the second."""
    times = [[0, 900, 300], [900, 0, 600], [300, 600, 0]]
    return replace(Case(times, [(2, "green")] * 12, [(4, None), (30, None)], 3, 2), **changes)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_every_method_sends_people_past_a_hospital_that_is_swamped(method):
    plan = hospitals().solve(method)
    assert sum(trip.people for trip in plan.trips if trip.facility == "f0") <= 4
    blind = hospitals(facilities=[(None, None)] * 2).solve(method)
    assert plan.summary.objective < 0.5 * hospitals().objective(hospitals().trips_of(blind))


@pytest.mark.slow
def test_a_red_who_comes_later_is_admitted_before_those_who_wait():
    times = [[0, 100, 1000], [100, 0, 1000], [1000, 1000, 0]]
    case = Case(times, [(2, "red"), *[(1, "green")] * 4], [(4, None)], 2, 4)
    with pytest.warns(match="wait to be admitted.*f0"):
        plan = case.solve("regroup")
    # The greens are let in at 200 s and 1,100 s. The red arrives at 2,000 s, and has the next turn.
    assert plan.summary.by_priority["red"].last_admitted_s == 2000
    assert plan.summary.by_priority["green"].last_admitted_s == 3800
    assert "All admitted" in str(plan)


def care_home(**changes):
    case = Case([[0, 300], [300, 0]], [(1, "green")] * 12, [(None, None)], 6, 2, 100, 50)
    return replace(case, **changes)


def test_vehicles_queue_for_the_bays_at_a_door_and_at_a_facility():
    plan = care_home(door_bays={1: 2}, facilities=[(None, 1)], capacity=1, vehicles=12).solve()
    stops = [trip.stops[0] for trip in plan.trips]
    assert sorted(stop.arrive_s for stop in stops) == [300 + 100 * (n // 2) for n in range(12)]
    assert all(stop.queue_s == stop.wait_s == stop.arrive_s - 300 for stop in stops)
    assert sorted(trip.arrive_s for trip in plan.trips) == [700 + 50 * n for n in range(12)]
    assert "Vehicles queue for a bay 16 times" in str(plan)


def test_more_than_four_vehicles_at_a_door_get_a_warning_unless_it_has_bays():
    def said(case):
        with warnings.catch_warnings(action="ignore"):
            return [line for line in case.solve().warnings if "at one door" in line]

    assert "f0 (6 vehicles)" in said(care_home())[0]
    assert not said(care_home(vehicles=4))
    assert not said(care_home(door_bays={1: 6}, facilities=[(None, 6)]))


def test_bays_with_no_time_to_unload_get_a_warning():
    with pytest.warns(match="--unload-time is 0"):
        care_home(facilities=[(None, 1)], unload_s=0).solve()


@pytest.mark.parametrize("seed", seeds(30))
@pytest.mark.parametrize("method", ["gr", "ordered"])
def test_trips_still_leave_in_request_order_when_vehicles_queue(method, seed):
    case = with_queues(Case.random(seed, 20, 4), seed, shared_doors=seed % 2)
    plan = replace(case, facilities=[(None, 1)]).solve(method)
    order = [n for trip in plan.trips for n in sorted(int(stop.id[1:]) for stop in trip.stops)]
    assert order == list(range(20))
