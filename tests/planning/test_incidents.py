import math
import random

import pandas as pd
import pytest
from shapely import box

import abrp_geo
from tests.invariants import check

METHODS = ["gr", "ordered", "regroup"]


def scattered(town, count, seed=0, **columns):
    chance = random.Random(seed)
    return town.grid().table(
        *((chance.uniform(0, 800), chance.uniform(0, 800)) for _ in range(count)), **columns
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_random_incidents(town, seed):
    chance, count = random.Random(seed), 18
    requests = scattered(
        town,
        count,
        seed,
        people=chance.choices([1, 1, 2, 4, 13], k=count),
        priority=chance.choices(["red", "yellow", "green", "black"], k=count),
        mobility=chance.choices(["walking", "wheelchair", "stretcher"], k=count),
        time=[f"2026-03-14 09:{chance.randrange(60):02d}" for _ in range(count)],
    )
    options = {
        "facility": town.table((50, -5), (750, 805), beds=[chance.randint(10, 50), 25]),
        "vehicles": pd.DataFrame(
            {"capacity": [10, 6, 2], "profile": ["bus", "bus", "ambulance"], "ready": [0, 600, 0]}
        ),
        "closures": town.closures(box(350, 350, 450, 650)),
        "start": "2026-03-14 09:15" if seed % 2 else None,
        "load_time": 20,
        "unload_time": 10,
    }
    objectives = [
        check(town.plan(requests, method=method, **options))["summary"]["objective"]
        for method in METHODS
    ]
    assert objectives == sorted(objectives, reverse=True)


@pytest.mark.parametrize("method", METHODS)
def test_triage_makes_people_arrive_earlier(town, method):
    requests = scattered(town, 12, priority=["green"] * 9 + ["red"] * 3)
    classes = town.plan(requests, capacity=3, method=method).summary.by_priority
    assert classes["red"].last_arrival_s < classes["green"].mean_arrival_s


@pytest.mark.parametrize("method", METHODS)
def test_when_beds_run_out_the_last_in_the_queue_are_unserved(town, method):
    plan = town.plan(
        scattered(town, 6, people=2), facility=town.table((50, -5), beds=9), method=method
    )
    assert [(u.id, u.people) for u in plan.unserved] == [("r5", 1), ("r6", 2)]
    assert "3 beds short" in plan.unserved[0].reason


@pytest.mark.parametrize("method", METHODS)
def test_a_care_home_is_split_and_a_family_is_not(town, method):
    fleet = pd.DataFrame({"capacity": [20, 3]})
    plan = town.plan(scattered(town, 3, people=[70, 8, 0]), vehicles=fleet, method=method)
    assert {t.vehicle for t in plan.trips for s in t.stops if s.id == "r1"} == {"bus-1", "bus-2"}
    assert [s.people for t in plan.trips for s in t.stops if s.id == "r2"] == [8]
    assert plan.skipped == ("r3",)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("people", "priority", "together", "trips"),
    [
        (8, "green", None, 1),
        (8, "green", "no", 2),
        (9, "green", None, 2),
        (4, "yellow", None, 2),
        (12, "red", "yes", 1),
    ],
)
def test_who_stays_together(town, method, people, priority, together, trips):
    requests = scattered(town, 1, people=people, priority=priority, together=together)
    plan = town.plan(requests, vehicles=2, load_time=10, method=method)
    assert (len({trip.vehicle for trip in plan.trips}), len(plan.trips)) == (trips, trips)


def test_a_group_that_cannot_stay_together_is_served_and_named(town):
    plan = town.plan(scattered(town, 1, people=30, together="yes"))
    assert plan.summary.people == 30
    assert any("cannot stay together" in warning and "r1" in warning for warning in plan.warnings)


@pytest.mark.parametrize("method", METHODS)
def test_accepts_limits_a_facility(town, method):
    requests = scattered(town, 4, priority=["red", "yellow", None, "black"])
    facilities = town.table((50, -5), (750, 805), id=["a", "b"], accepts=["red yellow", "Green"])
    plan = town.plan(requests, facility=facilities, method=method)
    check(plan)
    assert {s.id: t.facility for t in plan.trips for s in t.stops} == {
        "r1": "a",
        "r2": "a",
        "r3": "b",
    }
    assert [(u.id, u.cause) for u in plan.unserved] == [("r4", "not_accepted")]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("beds", [3, 2])
def test_hospital_beds_are_kept_for_those_who_need_them(town, method, beds):
    requests = town.grid().table(
        *[(100, -5)] * 2,
        *[(700, 805)] * 3,
        priority=["green"] * 3 + ["yellow", "red"],
        mobility=["walking"] * 2 + ["stretcher"] + ["walking"] * 2,
    )
    facilities = town.table(
        (50, -5), (750, 805), id=["h", "gym"], kind=["hospital", "shelter"], beds=[beds, 50]
    )
    plan = town.plan(requests, facility=facilities, method=method)
    in_hospital = {s.id for t in plan.trips for s in t.stops if t.facility == "h"}
    assert (in_hospital, plan.unserved) == (set(["r5", "r4", "r3"][:beds]), ())
    assert any("r3 to gym" in warning for warning in plan.warnings) == (beds == 2)
    assert plan.layers()["facilities"].kind.tolist() == ["hospital", "shelter"]


def test_24_seats_hold_20_stretchers_unless_told_otherwise(town):
    requests = scattered(town, 1, people=40, mobility="stretcher")
    assert [trip.people for trip in town.plan(requests, capacity=24).trips] == [20, 20]
    plan = town.plan(
        requests, capacity=24, seats={"stretcher": 3}, extra_load_time={"stretcher": 1}
    )
    assert (
        plan.trips[0].people,
        plan.trips[0].stops[0].depart_s - plan.trips[0].stops[0].arrive_s,
    ) == (8, 8)
    assert town.plan(requests, capacity=1).unserved[0].cause == "no_vehicle"


def test_nobody_is_picked_up_before_they_call(town):
    plan = town.plan(scattered(town, 1, time="10:30"), start="2026-03-14T10:00")
    assert plan.trips[0].stops[0].arrive_s == 1800
    assert "10:3" in str(plan)


@pytest.mark.parametrize(("start", "day"), [("09:00", 15), ("21:00", 14), ("18:00", 14)])
def test_a_time_of_day_starts_on_the_day_of_the_calls(town, start, day):
    requests = scattered(town, 2, time=["2026-03-14 20:00", "2026-03-15 08:00"])
    assert town.plan(requests, start=start).settings.start.day == day


def test_vehicles_start_where_and_when_they_are_told(town):
    lat, lon = town.latlon(700, 805)
    fleet = pd.DataFrame(
        {"id": ["near"], "capacity": [4], "start": [f"{lat},{lon}"], "ready": ["10:10"]}
    )
    trip = town.grid().plan((500, 805), vehicles=fleet, start="10:00").trips[0]
    assert (trip.depart_s, trip.legs[0].distance_m) == (600, pytest.approx(200, abs=2))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("people", "capacity", "served"),
    [
        ([(300, 190)], 20, 1),
        ([(300, 190)] * 25, 20, 25),
        ([(50, -5)] * 14, 4, 14),
        ([(9000, 0)] * 3, 20, 0),
        ([(300, 190), (10, 500)], 1, 2),
        ([(300, 190), (10, 500)], math.inf, 2),
    ],
    ids=["one", "one address", "at the facility", "all unreachable", "one seat", "no limit"],
)
def test_edge_cases(town, tmp_path, method, people, capacity, served):
    plan = town.grid().plan(*people, capacity=capacity, method=method)
    plan.save(tmp_path / "out", geojson=True)
    assert check(abrp_geo.load_plan(tmp_path / "out"))["summary"]["people"] == served


@pytest.mark.parametrize(
    "options",
    [
        {"capacity": 0},
        {"capacity": None},
        {"vehicles": 0},
        {"method": "fill"},
        {"load_time": -1},
        {"slowdown": math.nan},
        {"weights": {"blue": 1}},
        {"start": "03/04/2026"},
        {"columns": {"people": "absent"}},
        {"vehicle": "tram"},
        {"bbox": (1, 2, 3, 1)},
    ],
    ids=str,
)
def test_bad_options_name_their_flag(town, options):
    with pytest.raises(
        abrp_geo.InputError, match="--" + next(iter(options)).replace("_", "-").removesuffix("s")
    ):
        town.grid().plan((300, 190), **options)
