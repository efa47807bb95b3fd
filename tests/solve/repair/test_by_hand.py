"""Repairs that are small enough to work out by hand. Every bus starts at the one facility."""

from dataclasses import replace

import numpy as np
import pytest

from abrp_geo.model.settings import Settings
from abrp_geo.solve.core.cargo import UNIT_WEIGHT
from abrp_geo.solve.core.problem import Facility, Pickup
from abrp_geo.solve.repair.choosing import solve_again
from abrp_geo.solve.repair.promises import Boarding, Promise, PromisedTrip, Promises
from tests.solve.cases import plain_problem
from tests.solve.checks import brute_force, check_solution


def with_people(times, people, *, seats, buses=1):
    """Return a problem in which request n waits at location n. `people` gives each head count."""
    pickups = (Pickup(request=n, location=n, people=count) for n, count in people.items())
    return replace(plain_problem(np.array(times), seats, buses), pickups=tuple(pickups))


def along_a_road(*drives_s):
    """Return the travel times along one road. Those west of the facility are negative."""
    positions = np.array([0, *drives_s])
    return abs(positions[:, None] - positions)


def trip(bus, people, board_s, arrive_s):
    """Return a promised trip. `people` gives the head count of each request."""
    told = Promise(bus, 0, board_s, arrive_s)
    boardings = tuple(Boarding(n, count, None, told, told) for n, count in people.items())
    return PromisedTrip(vehicle=bus, boardings=boardings, facility=0, arrive_s=arrive_s)


def repaired(problem, promises, method):
    """Solve again, and check that the result is sound and comes from the old trips."""
    revised = solve_again(problem, promises, Settings(method=method))
    check_solution(problem, revised.solution)
    assert not revised.is_fresh
    return revised


def arrivals(revised):
    """Return the bus and the arrival of each request."""
    pickups = revised.solution.problem.pickups
    return {
        pickups[load.pickup].request: (timed.route.vehicle, timed.arrive_s)
        for timed in revised.solution.schedule
        for load in timed.route.loads
    }


def test_under_regroup_someone_moves_up_to_a_seat_that_a_cancellation_has_freed():
    # Request 4 has cancelled. Its neighbour, request 3, was to wait for bus 1's second trip.
    problem = with_people(along_a_road(500, -500, 500), {1: 1, 2: 2, 3: 1}, seats=2, buses=2)
    old = (
        trip(0, {1: 1, 4: 1}, 500, 1000),
        trip(1, {2: 2}, 500, 1000),
        trip(1, {3: 1}, 1500, 2000),
    )
    revised = repaired(problem, Promises(trips=old), "regroup")
    assert arrivals(revised) == {1: (0, 1000), 2: (1, 1000), 3: (0, 1000)}
    assert check_solution(problem, revised.solution) == brute_force(problem, in_order=False)


def test_under_regroup_a_trip_that_has_lost_people_is_put_off_until_after_a_full_one():
    # Seven of request 1's eight have cancelled.
    problem = with_people(along_a_road(500, -500), {1: 1, 2: 8}, seats=8)
    old = (trip(0, {1: 8}, 500, 1000), trip(0, {2: 8}, 1500, 2000))
    revised = repaired(problem, Promises(trips=old), "regroup")
    assert arrivals(revised) == {2: (0, 1000), 1: (0, 2000)}


@pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])
@pytest.mark.parametrize(("past_s", "forgone"), [((), 0.03), ((200, 300), 0.02)])
def test_forgone_is_the_share_of_all_arrivals_that_a_fresh_plan_would_save(method, past_s, forgone):
    # Bus 1 leaves 30 s after bus 0 could. That is 30 s of 1,000, or of 1,500 with those who are in.
    problem = with_people(along_a_road(485), {1: 1}, seats=1, buses=2)
    first, second = problem.vehicles
    problem = replace(problem, vehicles=(first, replace(second, ready_s=30)))
    promises = Promises(
        trips=(trip(1, {1: 1}, 515, 1000),),
        past_objective=sum(past_s) * UNIT_WEIGHT,
        has_new_means=True,
    )
    revised = repaired(problem, promises, method)
    assert arrivals(revised) == {1: (1, 1000)}
    assert revised.forgone == pytest.approx(forgone)


def test_nothing_is_forgone_if_a_fresh_plan_is_worse():
    # Afresh, `gr` takes both on one trip, and both are in at 2,200 s.
    problem = with_people(along_a_road(-100, 1000), {1: 1, 2: 1}, seats=2)
    old = (trip(0, {1: 1}, 100, 200), trip(0, {2: 1}, 1200, 2200))
    revised = repaired(problem, Promises(trips=old), "gr")
    assert (arrivals(revised), revised.forgone) == ({1: (0, 200), 2: (0, 2200)}, 0)


@pytest.mark.parametrize("method", ["gr", "ordered"])
@pytest.mark.parametrize(
    ("expected_calls", "people_behind", "shares"),
    [(0, 0, False), (1, 0, False), (5, 0, True), (0, 1, False), (0, 4, True), (3, 2, True)],
)
def test_a_caller_shares_a_trip_if_that_saves_more_for_those_who_follow(
    method, expected_calls, people_behind, shares
):
    # The three of request 1 are to be in at 1,000 s. On a trip of its own, request 2 is in at
    # 1,400 s. On a shared trip all four are in at 1,200 s, which is 400 s more in all. But the bus
    # is then free 200 s sooner, which pays for that and the broken promise if four people follow.
    times = [[0, 500, 200, 900], [500, 0, 500, 1400], [200, 500, 0, 1100], [900, 1400, 1100, 0]]
    people = {1: 3, 2: 1, 3: people_behind} if people_behind else {1: 3, 2: 1}
    # They are binding so that no fresh plan, which expects no calls, takes the repair's place.
    promises = Promises(
        trips=(trip(0, {1: 3}, 500, 1000),), later_calls=expected_calls, are_binding=True
    )
    found = arrivals(repaired(with_people(times, people, seats=4), promises, method))
    assert (found[1], found[2]) == (((0, 1200), (0, 1200)) if shares else ((0, 1000), (0, 1400)))


def late_and_idle():
    """Bus 1 is promised to the only caller but cannot leave for an hour. Bus 0 has no work."""
    problem = with_people(along_a_road(500), {1: 1}, seats=1, buses=2)
    idle, late = problem.vehicles
    return replace(problem, vehicles=(idle, replace(late, ready_s=3600)))


@pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])
@pytest.mark.parametrize(("are_binding", "expected"), [(False, (0, 1000)), (True, (1, 4600))])
def test_an_idle_bus_takes_over_unless_the_promises_are_binding(method, are_binding, expected):
    promises = Promises(trips=(trip(1, {1: 1}, 500, 1000),), are_binding=are_binding)
    assert arrivals(repaired(late_and_idle(), promises, method)) == {1: expected}


def test_an_idle_bus_takes_a_single_stop_off_a_long_trip():
    problem = with_people(along_a_road(-500, 500), {1: 1, 2: 1}, seats=2, buses=2)
    promises = Promises(trips=(trip(0, {1: 1, 2: 1}, 500, 2000),))
    assert sorted(arrivals(repaired(problem, promises, "gr")).values()) == [(0, 1000), (1, 1000)]


@pytest.mark.parametrize("method", ["gr", "regroup"])
def test_the_trips_stand_when_a_caller_takes_the_last_bed(method):
    problem = with_people(along_a_road(500, -500, 300), {1: 2, 2: 2, 3: 1}, seats=2, buses=2)
    problem = replace(problem, facilities=(Facility(location=0, beds=5),))
    old = (trip(1, {1: 2}, 500, 1000), trip(0, {2: 2}, 500, 1000))
    found = arrivals(repaired(problem, Promises(trips=old), method))
    assert (found[1], found[2], found[3][1]) == ((1, 1000), (0, 1000), 1600)


@pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])
def test_an_added_van_first_fetches_those_who_need_a_van(method):
    # Request 2 needs oxygen, and waits for the old van. The bus has three trips for request 1.
    problem = with_people(along_a_road(500, 2000), {1: 6, 2: 2}, seats=2)
    (bus,), (walkers, patients) = problem.vehicles, problem.pickups
    van = replace(bus, capacity=100, offers=frozenset(["oxygen"]))
    patients = replace(patients, equipment=van.offers)
    problem = replace(problem, vehicles=(bus, van, van), pickups=(walkers, patients))
    old = [trip(0, {1: 2}, 1000 * n + 500, 1000 * n + 1000) for n in range(3)]
    old += [trip(1, {2: 1}, 4000 * n + 2000, 4000 * n + 4000) for n in range(2)]
    promises = Promises(trips=tuple(old), has_new_means=True)
    solution = solve_again(problem, promises, Settings(method=method)).solution
    first = next(timed for timed in solution.schedule if timed.route.vehicle == 2)
    assert [solution.problem.pickups[load.pickup].request for load in first.route.loads] == [2]
