"""Calls that come in one after another, as at the desk."""

import random

import pytest

import abrp_geo
from tests.invariants import check


def homes(seed, count):
    chance = random.Random(seed)
    return [(chance.randrange(20, 2000), 400 * chance.randrange(1, 6) - 5) for _ in range(count)]


def ring(town, plan, places, at_s, folder):
    """The next revision, by way of its file."""
    ids = [f"call-{len(plan.requests) + number}" for number in range(len(places))]
    new = abrp_geo.replan(plan, at_s, requests=town.table(*places, id=ids))
    (folder / "plan.json").write_text(new.to_json(), "utf-8")
    return abrp_geo.load_plan(folder)


def vehicles_of(plan):
    return {stop.id: trip.vehicle for trip in plan.trips for stop in trip.stops}


@pytest.mark.parametrize(("method", "seed"), [("gr", 0), ("ordered", 2)])
@pytest.mark.parametrize("at_once", [1, 12])
def test_they_share_trips_while_every_bus_is_busy(town, tmp_path, method, seed, at_once):
    places = homes(seed, 112)
    plan = first = town.grid(5, 400).plan(*places[:100], capacity=12, vehicles=2, method=method)
    for number in range(100, 112, at_once):
        plan = ring(town, plan, places[number : number + at_once], number, tmp_path)
    check(plan)
    assert plan.revision.later_calls == 12
    assert len(plan.trips) - len(first.trips) <= 5
    assert vehicles_of(first).items() <= vehicles_of(plan).items()


def test_a_bus_that_stands_idle_leaves_at_once_however_many_have_called(town, tmp_path):
    places = homes(0, 33)
    plan = town.grid(5, 400).plan(*places[:2], capacity=12, vehicles=2)
    plan = ring(town, plan, places[2:32], 0, tmp_path)
    free_s = {trip.vehicle: trip.arrive_s for trip in plan.trips}
    idle, busy = sorted(free_s, key=free_s.get)
    assert free_s[idle] + 1 < free_s[busy]
    last = ring(town, plan, places[32:], free_s[idle] + 1, tmp_path).trips[-1]
    assert (last.vehicle, last.depart_s, last.stops[0].id) == (idle, free_s[idle] + 1, "call-32")
