"""Calls that come in one after another, as at the desk.

While every bus is busy, a re-plan allows for the calls that will follow. That is a rule of thumb,
so its gain is checked over several incidents. `tests/solve/repair/test_by_hand.py` has exact cases.
"""

import json
import random

import pytest

import abrp_geo
from tests.invariants import check
from tests.support import seeds

CALLS = 12


@pytest.fixture
def town(town):
    return town.grid(5, 400)


def homes(seed, count):
    chance = random.Random(seed)
    return [(chance.randrange(20, 2000), 400 * chance.randrange(1, 6) - 5) for _ in range(count)]


def incident(town, seed, method, requests):
    """Return a first plan that keeps two buses busy, and the homes of those who call later."""
    positions = homes(seed, requests + CALLS)
    plan = town.plan(*positions[:requests], capacity=12, vehicles=2, method=method)
    return plan, positions[requests:]


def ring(town, plan, callers, at_s, *, forgets_calls=False):
    """Return the next revision, by way of its file. If it forgets the calls, it expects no more."""
    ids = [f"call-{len(plan.requests) + number}" for number in range(len(callers))]
    new = abrp_geo.replan(plan, at_s, requests=town.table(*callers, id=ids))
    saved = json.loads(new.to_json())
    if forgets_calls:
        saved["revision"]["later_calls"] = 0
    path = town.path.with_name("plan.json")
    path.write_text(json.dumps(saved), "utf-8")
    return abrp_geo.load_plan(path)


def batches(callers, at_once):
    """Return the callers and the time of each re-plan. They call a second apart."""
    return [(callers[n : n + at_once], 100 + n) for n in range(0, len(callers), at_once)]


def trips_of(plan):
    return {stop.id: trip for trip in plan.trips for stop in trip.stops}


def vehicles_of(plan):
    return {request: trip.vehicle for request, trip in trips_of(plan).items()}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("at_once", [1, CALLS])
@pytest.mark.parametrize(("method", "requests"), [("gr", 100), ("ordered", 40)])
def test_callers_queue_up_and_move_only_those_at_the_end(town, method, requests, at_once, seed):
    plan, callers = incident(town, seed, method, requests)
    first = vehicles_of(plan)
    for batch, at_s in batches(callers, at_once):
        plan = ring(town, plan, batch, at_s)
    ahead = [request.id for request in plan.requests[: requests - 30]]
    assert [vehicles_of(plan)[name] for name in ahead] == [first[name] for name in ahead]
    check(plan)
    assert plan.revision.later_calls == CALLS
    trips = trips_of(plan)
    departures = [trips[request.id].depart_s for request in plan.requests[requests - 1 :]]
    assert departures == sorted(departures)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "requests"), [("gr", 100), ("ordered", 100)])
def test_allowing_for_later_calls_saves_trips_and_ends_sooner(town, method, requests):
    def after_the_calls(at_once, **options):
        """Return the trips that the calls add to all the incidents, and their mean last arrival."""
        added, last_s = 0, 0
        for first, callers in incidents:
            plan = first
            for batch, at_s in batches(callers, at_once):
                plan = ring(town, plan, batch, at_s, **options)
            check(plan)
            added += len(plan.trips) - len(first.trips)
            last_s += plan.summary.last_arrival_s
        return added, last_s / len(incidents)

    incidents = [incident(town, seed, method, requests) for seed in range(5)]
    # One at a time and forgotten at once, each caller is taken to be the last.
    added_without, last_without_s = after_the_calls(1, forgets_calls=True)
    for at_once in (1, CALLS):
        added, last_s = after_the_calls(at_once)
        assert added <= 0.75 * added_without
        assert last_s < last_without_s


@pytest.mark.parametrize("seed", seeds(10, quick=1))
def test_a_bus_that_stands_idle_leaves_at_once_however_many_have_called(town, seed):
    positions = homes(seed, 33)
    plan = town.plan(*positions[:2], capacity=12, vehicles=2)
    plan = ring(town, plan, positions[2:32], 0)
    free_s = {trip.vehicle: trip.arrive_s for trip in plan.trips}
    at_s = min(free_s.values()) + 1
    trip = trips_of(ring(town, plan, positions[32:], at_s))["call-32"]
    alone_s = town.plan(*positions[32:]).trips[0].arrive_s
    if trip.depart_s < at_s:
        # A bus that is on its way past them may bring them in sooner still.
        assert trip.arrive_s < at_s + alone_s
    else:
        assert (trip.depart_s, trip.people) == (at_s, 1)
        assert free_s[trip.vehicle] <= at_s
