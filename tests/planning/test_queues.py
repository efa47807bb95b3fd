"""Intake and bays on roads: in files, on sheets, and through re-plans, walks and closures."""

import random
from collections import defaultdict
from itertools import groupby

import pytest
import shapely

import abrp_geo
from tests.invariants import check

CARE_HOME = (700, 605)
UNLOAD_S = 40


@pytest.fixture(autouse=True)
def streets(town):
    town.grid()


def incident(town, seed, **options):
    chance = random.Random(seed)
    homes = [(100 + 200 * chance.randrange(4), 200 * chance.randrange(4) + 5) for _ in range(8)]
    requests = town.table(
        *[CARE_HOME] * 3,
        *[home for home in homes if home != CARE_HOME],
    )
    others = len(requests) - 3
    requests["people"] = [6, 9, 2, *[1] * others]
    requests["priority"] = ["yellow", "green", "red", *["green"] * others]
    requests["bays"] = [1, None, None, *[None] * others]
    facility = town.table((50, -5), (500, 805), id=["near", "far"], intake=[20, 45], bays=[1, 2])
    options = {"vehicles": 4, "capacity": 3, "load_time": 60, "unload_time": UNLOAD_S} | options
    return town.plan(requests, facility=facility, **options)


def most_at_once(plan):
    """Count the vehicles that load at the care home, and that unload at each facility."""
    spells, home = defaultdict(list), next(r for r in plan.requests if r.bays)
    for trip in plan.trips:
        spells[trip.facility].append((trip.arrive_s, trip.arrive_s + trip.people * UNLOAD_S))
        for is_home, run in groupby(trip.stops, lambda s: (s.lat, s.lon) == (home.lat, home.lon)):
            if is_home:
                stops = list(run)
                spells["home"].append((stops[0].arrive_s, stops[-1].depart_s))
    return {
        place: max(sum(a <= second < b for a, b in own) for second, _ in own)
        for place, own in spells.items()
    }


def keeps_to_the_bays(plan):
    limits = {"home": 1, "near": 1, "far": 2}
    return all(count <= limits[place] for place, count in most_at_once(plan).items())


def times(plan):
    return sorted(
        (t.vehicle, t.arrive_s, t.admitted_s, t.facility, [s.arrive_s for s in t.stops])
        for t in plan.trips
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])
def test_a_re_plan_with_no_news_keeps_every_turn(town, method, seed):
    plan = revised = incident(town, seed, method=method)
    check(plan)
    assert keeps_to_the_bays(plan)
    assert any(stop.queue_s for trip in plan.trips for stop in trip.stops)
    for at_s in range(150, plan.summary.last_arrival_s, 290):
        revised = abrp_geo.replan(revised, at_s)
        assert times(revised) == times(plan), at_s
        assert revised.summary.objective == plan.summary.objective


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["gr", "regroup"])
def test_a_re_plan_with_news_keeps_to_the_bays(town, method, seed):
    plan, chance = incident(town, seed, method=method), random.Random(seed)
    for number, at_s in enumerate(sorted(chance.sample(range(1, 1200), 3))):
        call = town.table(CARE_HOME, id=[f"new-{number}"], people=[4])
        plan = abrp_geo.replan(plan, at_s, requests=call, afresh=chance.random() < 0.3)
        check(plan)
        assert keeps_to_the_bays(plan)
        assert not plan.unserved


def test_a_new_call_goes_past_a_hospital_whose_queue_is_from_earlier_trips(town):
    facility = town.table((50, -5), (700, 805), id=["near", "far"], intake=[4, None])
    requests = town.table((100, 5), people=[6], destination=["near"])
    plan = town.plan(requests, facility=facility)
    assert plan.trips[0].admitted_s == plan.trips[0].arrive_s + 5 * 900
    for priority, expected in (("green", "far"), ("red", "near")):
        call = town.table((100, 5), id=["new"], priority=[priority])
        revised = abrp_geo.replan(plan, plan.trips[0].arrive_s + 700, requests=call)
        assert revised.trips[-1].facility == expected
    # The red has gone ahead of the five who still wait.
    assert revised.trips[0].admitted_s == plan.trips[0].admitted_s + 900


def test_companions_need_not_be_admitted_to_a_hospital(town):
    requests = town.table((100, 5), people=[2], companions=[3])
    for kind, gaps in (("hospital", 1), ("shelter", 4)):
        (trip,) = town.plan(requests, facility=town.table((50, -5), kind=[kind], intake=[6])).trips
        assert trip.admitted_s == trip.arrive_s + 600 * gaps


def test_walks_and_later_closures_keep_to_the_bays(town):
    walking = incident(town, 1, walk=300)
    assert keeps_to_the_bays(walking)
    flood = town.closures(shapely.box(610, 420, 900, 900), **{"from": ["2026-03-14 09:15"]})
    plan = incident(town, 1, closures=flood, start="2026-03-14T09:00")
    assert keeps_to_the_bays(plan)
    at_home = {r.id for r in plan.requests if r.people > 1}
    stops = [stop for trip in plan.trips for stop in trip.stops if stop.id in at_home]
    assert max(stop.depart_s for stop in stops) <= 900
    assert {entry.cause for entry in plan.unserved} == {"in_closure"}


def test_the_sheets_tell_of_a_queue_and_the_plan_opens_again(town, tmp_path):
    plan = incident(town, 0, unload_time=200)
    plan.save(tmp_path / "pack")
    sheets = "".join(path.read_text("utf-8") for path in (tmp_path / "pack/sheets").glob("*.html"))
    assert "Expect to queue for" in sheets
    assert "Unload when a bay is free" in sheets
    assert "opens at" not in sheets + "".join(plan.warnings)
    assert times(abrp_geo.load_plan(tmp_path / "pack")) == times(plan)


def test_columns_that_are_blank_change_nothing(town):
    requests = town.table((100, 405), (700, 605), (300, 205))
    plain = town.plan(requests, facility=town.table((50, -5)), method="ordered")
    blank = town.table((50, -5), intake=[None], bays=[None])
    same = town.plan(requests.assign(bays=None), facility=blank, method="ordered")
    assert (same.trips, same.summary, same.proven_optimal) == (plain.trips, plain.summary, True)
    assert all(trip.admitted_s == trip.arrive_s for trip in plain.trips)


@pytest.mark.parametrize(("cell", "intake"), [("4/h", 4), ("2,5", 2.5), ("12 per hour", 12)])
def test_an_intake_is_read_as_people_write_it(town, cell, intake):
    facility = town.table((50, -5), **{"Intake per hour": [cell]})
    assert town.plan((100, 5), facility=facility).facilities[0].intake == intake


@pytest.mark.parametrize("cell", [0, -3, "4 a day"])
def test_an_intake_that_is_no_rate_is_refused(town, cell):
    with pytest.raises(abrp_geo.InputError, match=r"intake is not a number above 0.*in an hour"):
        town.plan((100, 5), facility=town.table((50, -5), (50, 205), intake=[5, cell]))
