import numpy as np
import pytest
import shapely
from shapely import Point, box

import abrp_geo
from abrp_geo.model import polyline
from tests.audit import Audit
from tests.invariants import check


@pytest.fixture
def old(town):
    people = [(x, y) for y in (190, 590, 790) for x in (100, 300, 500, 700)]
    return town.grid().plan(*people, capacity=2, vehicles=2, load_time=30)


def test_the_past_stays_and_the_rest_is_planned_afresh(town, old):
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
    kept = {(t.vehicle, s.id) for t in new.trips for s in t.stops}
    assert {name for _, name in aboard - kept} == {entry.id for entry in new.revision.stranded}


@pytest.mark.parametrize(
    ("news", "message"),
    [
        ({"cancel": ["nobody"]}, "no nobody"),
        ({"out_of_service": "tram"}, "no tram"),
        ({"at": "10:00"}, "give seconds"),
    ],
)
def test_unknown_news_is_refused(old, news, message):
    with pytest.raises(abrp_geo.InputError, match=message):
        abrp_geo.replan(old, **({"at": 60} | news))


def test_an_id_may_come_again_but_not_mean_someone_else(town, old):
    assert len(abrp_geo.replan(old, 60, requests=town.table((100, 190), id="r1")).requests) == 12
    with pytest.raises(abrp_geo.InputError, match="reuse an id"):
        abrp_geo.replan(old, 60, requests=town.table((5, 5), id="r1"))
