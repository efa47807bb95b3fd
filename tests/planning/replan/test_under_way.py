"""Vehicles that are out on the roads when the news comes."""

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import Point, box

import abrp_geo
from abrp_geo import messages
from abrp_geo.model import polyline
from tests.audit import Audit
from tests.invariants import check


def test_a_vehicle_out_of_service_finishes_its_trip_and_the_other_does_the_rest(town, old):
    at = old.trips[2].depart_s + 5
    new = abrp_geo.replan(
        old, at, requests=town.table((410, 100)), cancel=["r12"], out_of_service=["bus-2"]
    )
    begun = tuple(trip for trip in old.trips if trip.depart_s < at)
    later = new.trips[len(begun) :]
    assert new.trips[: len(begun)] == begun
    assert {trip.vehicle for trip in later} == {"bus-1"}
    served = {stop.id for trip in later for stop in trip.stops}
    assert ("r13" in served, "r12" in served) == (True, False)
    assert {"New requests: r13.", "Cancelled: r12."} <= set(new.revision.changes)
    again = abrp_geo.replan(new, at + 60, method="regroup")
    assert again.revision.out_of_service == ("bus-2",)
    assert check(again)["summary"]["people"] == check(new)["summary"]["people"] == 12


def test_a_closure_elsewhere_leaves_a_trip_under_way_alone(town, old):
    assert (
        abrp_geo.replan(old, 10, closures=town.closures(Point(800, 700))).trips[:2] == old.trips[:2]
    )


def test_a_blocked_trip_is_diverted_with_its_people_aboard(town):
    old = town.grid().plan((300, -5), (810, 700), load_time=30)
    at = old.trips[0].stops[0].depart_s + 10
    closures = town.closures(box(480, -20, 520, 20))
    trip = abrp_geo.replan(old, at, closures=closures).trips[0]
    assert trip.stops[0] == old.trips[0].stops[0]
    assert (trip.people, trip.depart_s) == (2, 0)
    assert not shapely.LineString(
        np.vstack([polyline.decode(leg.path) for leg in trip.legs])
    ).intersects(closures.union_all())
    assert Audit(town.path).faults(trip.osm_nodes) == []


def test_a_diverted_trip_goes_only_where_its_people_are_accepted(town):
    facilities = town.grid().table(
        (50, -5), (610, 400), (10, 700), id=["flooded", "gym", "far"], accepts=["all", "3", "red"]
    )
    old = town.plan(town.table((300, -5), priority="red"), facility=facilities)
    at, closures = old.trips[0].stops[0].depart_s + 1, town.closures(box(-20, -20, 120, 20))
    assert [t["facility"] for t in check(abrp_geo.replan(old, at, closures=closures))["trips"]] == [
        "far"
    ]


def test_people_aboard_a_trapped_vehicle_are_listed_for_rescue(town):
    town.grid().way((800, 0), (3000, 0))
    old = town.plan((2900, -5))
    new = abrp_geo.replan(
        old, old.trips[0].stops[0].depart_s + 1, closures=town.closures(Point(1000, 0))
    )
    for plan in (new, abrp_geo.replan(new, 9000)):
        assert (plan.trips, plan.unserved[0].cause) == ((), "cut_off")
        assert "aboard bus-1" in check(plan)["unserved"][0]["reason"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_a_closure_on_a_real_route_at_any_moment(demo, seed, tmp_path):
    generator = np.random.default_rng(seed)
    old = abrp_geo.plan(
        **demo | {"vehicles": 3, "capacity": 8, "stop_side": "any" if seed % 3 else "kerb"}
    )
    trip = old.trips[generator.integers(5)]
    at = int(generator.uniform(trip.depart_s + 1, trip.stops[-1].arrive_s))
    ahead = polyline.decode(trip.legs[-2].path)
    closures = old.layers()["facilities"].set_geometry([Point(ahead[len(ahead) // 2]).buffer(2e-4)])
    new = abrp_geo.replan(old, at, closures=closures[["geometry"]])
    check(new)
    new.save(tmp_path / "new")
    audit = Audit(abrp_geo.demo_inputs()["roads"])
    for one in new.trips:
        assert [fault for fault in audit.faults(one.osm_nodes) if "no legal way" in fault] == []
    aboard = {(t.vehicle, s.id) for t in old.trips for s in t.stops if s.arrive_s <= at}
    kept = {(t.vehicle, s.id) for t in new.trips for s in t.stops if s.people}
    assert {name for _, name in aboard - kept} == {entry.id for entry in new.revision.stranded}


@pytest.mark.parametrize("at", [0, 7, 61, 150, 333, 100_000])
def test_no_news_changes_nothing(old, at):
    new = abrp_geo.replan(old, at)
    assert new.trips == abrp_geo.replan(new, at + 45).trips == old.trips
    assert (new.revision.moves, {v.sheet_revision for v in new.revision.vehicles}) == ((), {0})


def test_a_cancelled_stop_is_not_driven_to(town):
    old = town.grid().plan((300, -5), (810, 700))
    at, (first, second) = old.trips[0].stops[0].arrive_s + 1, old.trips[0].stops
    new = abrp_geo.replan(old, at, cancel=[second.id])
    alone = town.plan(town.table().assign(lat=[first.lat], lon=[first.lon]))
    assert [stop.id for stop in new.trips[0].stops] == [first.id]
    assert new.trips[0].arrive_s == pytest.approx(alone.trips[0].arrive_s, abs=3)
    assert f"skip {second.id}" in new.revision.vehicles[0].instruction


def test_nobody_is_sent_off_before_the_start(town):
    old = town.grid().plan((300, -5), start="09:00")
    call = town.table((810, 700), id=["new"])
    before, idle = (
        abrp_geo.replan(old, at, requests=call).revision.vehicles[0].instruction
        for at in ("09:00", "10:00")
    )
    assert before.startswith("Leave at 09:00 for")
    assert idle.startswith("Leave now for")


def test_an_empty_vehicle_with_nothing_left_to_do_leaves_the_road(town):
    new = abrp_geo.replan(town.grid().plan((810, 700)), 30, cancel=["r1"])
    assert [(t["people"], t["facility"]) for t in check(new)["trips"]] == [(0, "facility")]


def test_a_new_red_is_fetched_on_the_way(town):
    town.grid().way((800, 0), (4000, 0))
    old = town.plan((3900, -5))
    at = old.trips[0].stops[0].arrive_s + 60
    new = abrp_geo.replan(old, at, requests=town.table((1500, 5), id="red", priority="red"))
    assert [[stop.id for stop in trip.stops] for trip in new.trips] == [["r1", "red"]]
    assert new.trips[0].arrive_s == pytest.approx(old.trips[0].arrive_s, abs=90)


def test_someone_aboard_who_turns_red_is_taken_straight_in(town):
    town.grid().way((800, 0), (6000, 0))
    old = town.plan((300, -5), (5900, -5))
    assert [stop.id for stop in old.trips[0].stops] == ["r1", "r2"]
    news = pd.DataFrame({"id": ["r1"], "priority": ["red"]})
    new = abrp_geo.replan(old, old.trips[0].stops[0].arrive_s + 1, requests=news)
    assert [[stop["id"] for stop in trip["stops"]] for trip in check(new)["trips"]] == [
        ["r1"],
        ["r2"],
    ]


@pytest.mark.parametrize("late_s", [-20, 25, 500])
def test_lateness_shifts_what_is_to_come_and_is_remembered(town, late_s):
    old = town.grid().plan((810, 700), (300, 790), capacity=1)
    new = abrp_geo.replan(old, 40, late={"bus-1": late_s})
    for plan in (new, abrp_geo.replan(new, 50)):
        assert [t["arrive_s"] for t in check(plan)["trips"]] == [
            t.arrive_s + late_s for t in old.trips
        ]


def test_a_late_vehicle_has_not_made_the_stops_that_the_plan_has_behind_it(town):
    old = town.grid().plan((300, -5), (810, 700))
    first = old.trips[0].stops[0]
    new = abrp_geo.replan(old, first.arrive_s + 10, late={"bus-1": 20}, cancel=[first.id])
    assert new.summary.people == 1


@pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])
def test_those_aboard_a_broken_down_vehicle_are_fetched_from_there(town, old, method):
    trip = old.trips[0]
    at = trip.stops[-1].depart_s + trip.legs[-1].drive_s // 2
    new = abrp_geo.replan(old, at, broken_down=[trip.vehicle], method=method)
    assert check(new)["summary"]["people"] == 12
    assert trip.vehicle not in {one.vehicle for one in new.trips}
    road = shapely.LineString(polyline.decode(trip.legs[-1].path))
    middle = road.interpolate(0.5, normalized=True)
    fetched = [(n, s) for n, t in enumerate(new.trips) for s in t.stops if s.transfer_from]
    assert {stop.id for _, stop in fetched} == {stop.id for stop in trip.stops}
    for number, stop in fetched:
        assert middle.distance(Point(stop.road_lon, stop.road_lat)) < 1e-4
        assert number <= 1 or method == "regroup"


@pytest.mark.parametrize(
    ("seats", "words"),
    [
        (8, "van comes for your people at {0}."),
        (5, "Your people are fetched: 5 by van at {0}, 3 by van at {1}."),
        (2, "Your people are fetched: 2 by van at {0}, 2 by van at {1}, the rest by {3}."),
    ],
)
def test_a_stranded_driver_hears_of_all_who_come(town, seats, words):
    old = town.grid().plan(town.table((810, 700), people=8), capacity=8, start="09:00")
    van = pd.DataFrame({"id": ["van"], "capacity": [seats]})
    new = abrp_geo.replan(
        old, old.trips[0].stops[0].arrive_s + 20, broken_down="bus-1", vehicles=van
    )
    times = [messages.moment(new.settings.clock, trip.stops[0].arrive_s).text for trip in new.trips]
    assert new.revision.vehicles[0].instruction.endswith(words.format(*times))


def test_a_broken_down_vehicle_comes_back_where_it_stood(town):
    old = town.grid().plan((810, 700))
    broken = abrp_geo.replan(old, old.trips[0].stops[0].arrive_s + 30, broken_down=["bus-1"])
    assert "beside the broken-down bus-1" in check(broken)["unserved"][0]["reason"]
    mended = abrp_geo.replan(
        broken, broken.revision.at_s + 600, vehicles=pd.DataFrame({"id": ["bus-1"]})
    )
    assert check(mended)["trips"][0]["arrive_s"] == pytest.approx(
        old.trips[0].arrive_s + 600, abs=15
    )


@pytest.fixture
def trapped(town):
    """With 20 of a group of 30 aboard."""
    town.grid().way((800, 0), (3000, 0))
    old = town.plan(town.table((2900, -5), people=30))
    closures = town.closures(Point(1000, 0), name=["Bridge"])
    return abrp_geo.replan(old, old.trips[0].stops[0].depart_s + 1, closures=closures)


def test_a_trapped_vehicle_goes_on_when_the_road_reopens(trapped):
    new = abrp_geo.replan(trapped, 5000, reopen=["Bridge"])
    assert (check(new)["summary"]["people"], new.closures, new.revision.halted) == (30, (), ())
    assert new.trips[0].stops[0].arrive_s < 5000 < new.trips[0].arrive_s


def test_cancelling_the_stranded_leaves_those_who_are_still_at_home(trapped):
    new = abrp_geo.replan(trapped, 5000, cancel=["r1"])
    assert [(entry["people"], entry["vehicle"]) for entry in check(new)["unserved"]] == [(10, "")]
    assert abrp_geo.replan(new, 5000, reopen="closure-1").summary.people == 10
    assert abrp_geo.replan(new, 5000, cancel=["r1"]).unserved == ()


@pytest.mark.parametrize("news", ["broken_down", "out_of_service"])
def test_one_vehicle_dropping_out_leaves_the_others_on_their_trips(town, old, news):
    trip = old.trips[0]
    new = abrp_geo.replan(old, trip.stops[0].depart_s + 1, **{news: [old.trips[1].vehicle]})
    assert new.trips[0] == trip


@pytest.mark.slow
def test_stops_that_make_way_for_a_red_queue_behind_those_at_a_breakdown(demo):
    old = abrp_geo.plan(**demo | {"vehicles": 3, "capacity": 12})
    red = pd.DataFrame([{"id": "red", "lat": 43.7452, "lon": 7.4301, "priority": "red"}])
    new = abrp_geo.replan(old, 2400, requests=red, broken_down=old.trips[1].vehicle)
    queue = {request.id: place for place, request in enumerate(new.requests)}
    for vehicle in new.vehicles:
        trips = [t for t in new.trips if t.vehicle == vehicle.id and t.depart_s > 2400]
        heads = [min(queue[stop.id] for stop in trip.stops) for trip in trips]
        assert heads == sorted(heads)
