import random
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

import abrp_geo
from abrp_geo.model import polyline
from tests.support import seeds

START = datetime(2026, 3, 14, 9)
CASES = Path(__file__).parents[1] / "cases"
METHODS = ["gr", "ordered", "regroup"]
CORNER = shapely.box(510, 510, 830, 830)


def closing(town, *shapes_and_seconds, **columns):
    shapes, seconds = shapes_and_seconds[::2], shapes_and_seconds[1::2]
    begins = [f"{START + timedelta(seconds=second):%Y-%m-%d %H:%M:%S}" for second in seconds]
    names = [f"surge {number}" for number in range(len(shapes))]
    return town.closures(*shapes, **{"name": names, "from": begins} | columns)


def assert_clear(plan):
    """By the drawn routes alone: no vehicle drives or stands in a closure once it has begun."""
    for closure in plan.closures:
        area = shapely.geometry.shape(closure.geometry)
        for trip in plan.trips:
            for leg in trip.legs:
                points = polyline.decode(leg.path)
                line = shapely.LineString(np.vstack([points, points[-1]]))
                inside = shapely.points(shapely.get_coordinates(line & area))
                if len(inside) and line.length:
                    share = shapely.line_locate_point(line, inside, normalized=True).max()
                    assert leg.depart_s + share * leg.drive_s <= closure.from_s + 1
            for stop in trip.stops:
                if area.intersects(shapely.Point(stop.lon, stop.lat)) and not stop.aboard:
                    assert stop.depart_s <= closure.from_s
    counted = plan.summary.people + plan.summary.unserved_people
    assert counted == sum(request.people for request in plan.requests)


def two_banks(town, *bridges):
    for x in (0, 600):
        town.way((x, 0), (x, 400), (x, 1200), (x + 200, 1200), (x + 200, 400), (x + 200, 0), (x, 0))
    for y in bridges:
        town.way((200, y), (600, y), bridge="yes", name=f"Bridge {y}")
    return shapely.box(380, -20, 420, 20)


def test_a_surge_in_the_evening_is_a_deadline_in_the_morning(demo):
    options = {"roads": demo["roads"], "start": START}
    arguments = (CASES / "live/two.csv", (43.7304, 7.4114), 20)
    plan = abrp_geo.plan(*arguments, closures=CASES / "standing/surge.geojson", **options)
    assert not plan.unserved
    assert {request.id: request.deadline_s for request in plan.requests} == {"a": 32400, "b": None}
    assert (
        plan.summary.total_arrival_s == abrp_geo.plan(*arguments, **options).summary.total_arrival_s
    )
    assert "From 18:00, and open until then: surge." in str(plan)


def test_a_surge_in_two_days_counts_too(town):
    plan = town.grid().plan((700, 605), start=START, closures=closing(town, CORNER, 48 * 3600))
    assert plan.requests[0].deadline_s == 48 * 3600


def test_a_start_with_no_date_is_taken_to_have_passed_and_the_user_is_told(town):
    closures = town.grid().closures(CORNER, **{"from": ["18:00"]})
    plan = town.plan((700, 605), (100, 205), start=START, closures=closures)
    assert [entry.cause for entry in plan.unserved] == ["in_closure"]
    assert any("add the date" in line for line in plan.warnings)


@pytest.mark.parametrize("method", METHODS)
def test_a_bridge_is_used_until_it_closes_and_then_driven_round(town, method):
    bridge = two_banks(town, 0, 1200)
    people = town.table((805, 100), people=[12], together=["no"])
    options = {"start": START, "method": method, "capacity": 2}
    plan = town.plan(people, closures=closing(town, bridge, 900), **options)
    assert_clear(plan)
    assert not plan.unserved
    assert (200, 1200) not in town.route(plan, 0)
    assert (200, 1200) in town.route(plan, len(plan.trips) - 1)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_those_whom_it_will_cut_off_go_first_and_the_rest_of_them_are_for_rescue(town, method):
    bridge = two_banks(town, 0)
    people = town.table((-5, 900), (805, 100), id=["near", "far"], people=[20, 20])
    options = {"start": START, "method": method, "capacity": 4}
    round_trip_s = town.plan((805, 100), **options).summary.last_arrival_s
    plan = town.plan(people, closures=closing(town, bridge, 3 * round_trip_s + 30), **options)
    assert_clear(plan)
    assert [(e.id, e.people, e.cause) for e in plan.unserved] == [("far", 8, "cut_off")]
    assert "for boat or air rescue" in str(plan)
    assert not plan.summary.late_people


@pytest.mark.slow
def test_as_many_board_as_leave_the_vehicle_time_to_get_out(town):
    people = town.grid().table((700, 605), people=[40])
    options = {"start": START, "capacity": 50, "load_time": 30, "method": "regroup"}
    plan = town.plan(people, closures=closing(town, CORNER, 900), **options)
    assert_clear(plan)
    assert 900 - 120 < plan.trips[0].stops[0].depart_s < 900
    assert plan.unserved[0].reason.endswith("before surge 0 is closed, at 09:15")


def test_nobody_is_taken_to_a_facility_that_the_water_will_reach(town):
    facilities = town.grid().table((700, 605), (100, 5), id=["low", "high"])
    closures = closing(town, CORNER, 36000)
    plan = town.plan((700, 405), facility=facilities, start=START, closures=closures)
    assert [trip.facility for trip in plan.trips] == ["high"]
    assert any("low" in line and "closed from 19:00" in line for line in plan.warnings)


def test_after_the_bridge_has_closed_people_go_to_a_facility_on_their_own_bank(town):
    bridge = two_banks(town, 0)
    people = town.table((-5, 900), people=[12], together=["no"])
    facilities = town.table((605, 50), (205, 1100), id=["over", "here"], beds=[12, 12])
    options = {"start": START, "facility": facilities, "capacity": 2}
    plan = town.plan(people, closures=closing(town, bridge, 200), **options)
    assert_clear(plan)
    assert not plan.unserved


def test_a_slowdown_that_begins_later_slows_only_the_later_trips(town):
    two_banks(town, 0)
    people = town.table((805, 100), people=[8], together=["no"])
    closures = closing(town, shapely.box(210, -20, 590, 20), 700, slowdown=[5])
    plan = town.plan(people, closures=closures, start=START, capacity=2)
    usual_s = town.plan((805, 100)).trips[0].drive_s
    assert plan.trips[0].drive_s == pytest.approx(usual_s, abs=1)
    assert plan.trips[-1].drive_s > usual_s + 200


@pytest.mark.parametrize("seed", seeds(24))
def test_no_vehicle_is_ever_in_a_closure_in_a_plan_or_a_re_plan(town, seed):
    rng = random.Random(seed)
    homes = [(rng.uniform(0, 800), 200 * rng.randint(0, 4) + 6) for _ in range(14)]
    people = town.grid().table(*homes, people=[rng.randint(1, 6) for _ in homes])
    band = shapely.box(rng.choice([-30, 150]), 280, 830, 320)
    closures = closing(town, CORNER, rng.randint(200, 1500), band, rng.randint(400, 2500))
    options = {"method": METHODS[seed % 3], "walk": rng.choice([0, 200]), "load_time": 20}
    plan = town.plan(people, start=START, closures=closures, capacity=6, vehicles=2, **options)
    assert_clear(plan)
    assert {entry.cause for entry in plan.unserved} <= {"in_closure", "cut_off"}
    revised = abrp_geo.replan(plan, rng.randint(1, 1500))
    assert_clear(revised)
    assert revised.summary.people >= plan.summary.people


def test_a_re_plan_with_no_news_keeps_the_detours(town):
    bridge = two_banks(town, 0, 1200)
    people = town.table((805, 100), people=[12], together=["no"])
    closures = closing(town, bridge, 900)
    plan = town.plan(people, closures=closures, start=START, capacity=2)
    for at_s in (100, 800, 1500):
        revised = abrp_geo.replan(plan, at_s, closures=closures)
        assert [t.arrive_s for t in revised.trips] == [t.arrive_s for t in plan.trips]
        assert revised.closures == plan.closures


def test_those_listed_for_rescue_are_tried_again_only_when_something_has_changed(town):
    people = town.grid().table((700, 605), (605, 700), id=["a", "b"], people=[20, 20])
    plan = town.plan(people, start=START, capacity=4, closures=closing(town, CORNER, 1500))
    assert plan.unserved
    quiet = abrp_geo.replan(plan, 100)
    assert (quiet.trips, quiet.unserved) == (plan.trips, plan.unserved)
    helped = abrp_geo.replan(plan, 100, vehicles=pd.DataFrame({"id": ["big"], "capacity": [40]}))
    assert not helped.unserved


def test_a_warning_during_the_incident_sets_deadlines_and_lifting_it_takes_them_off(town):
    people = town.grid().table((100, 205), (700, 605), id=["dry", "low"], people=[30, 4])
    plan = town.plan(people, start=START, capacity=4, load_time=20)
    assert plan.trips[-1].stops[-1].arrive_s > 1000
    warned = abrp_geo.replan(plan, 60, closures=closing(town, CORNER, 1000))
    assert_clear(warned)
    assert not warned.unserved
    assert warned.requests[1].deadline_s == 1000
    assert abrp_geo.replan(warned, 70, reopen=["surge 0"]).requests[1].deadline_s is None


def test_a_vehicle_that_is_too_late_to_get_out_with_people_aboard_is_named(town):
    plan = town.grid().plan((700, 805), start=START)
    at_s = plan.trips[0].stops[0].depart_s + 1
    revised = abrp_geo.replan(plan, at_s, closures=closing(town, CORNER, at_s + 2))
    assert any("no way out" in line and "bus-1" in line for line in revised.warnings)
