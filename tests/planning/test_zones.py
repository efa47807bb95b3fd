import json

import pandas as pd
import pytest
import shapely

import abrp_geo

START = "2026-03-14T09:00"
WEST, EAST = shapely.box(-20, -20, 390, 820), shapely.box(410, -20, 820, 820)
HOMES = [(100, 405), (700, 605), (300, 605), (500, 205)]


def staged(town, **columns):
    columns = {"name": ["west", "east"], "time": ["09:00", "11:00"]} | columns
    return town.closures(WEST, EAST, **columns)


def plan_of(town, people=None, zones=None, **options):
    town.grid()
    people = town.table(*HOMES, id=list("abcd")) if people is None else people
    zones = staged(town) if zones is None else zones
    options = {"start": START, "facility": (400, 5), "load_time": 10} | options
    return town.plan(people, zones=zones, **options)


def rides(plan):
    return {stop.id: (stop, trip) for trip in plan.trips for stop in trip.stops}


@pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])
def test_each_zone_is_fetched_from_its_order_on_and_does_not_wait_for_a_later_one(town, method):
    plan = plan_of(town, method=method)
    own = rides(plan)
    assert all(own[name][1].arrive_s < 1800 for name in "ac")
    assert all(7200 <= own[name][0].arrive_s < 9000 for name in "bd")
    waits = {name: trip.arrive_s - (7200 if name in "bd" else 0) for name, (_, trip) in own.items()}
    assert plan.summary.mean_wait_s == sum(waits.values()) / 4
    assert plan.summary.mean_arrival_s == plan.summary.mean_wait_s + 3600
    east = plan.summary.by_zone["east"]
    assert (east.people, east.order_s) == (2, 7200)
    assert east.clearance_s == max(own[name][0].depart_s for name in "bd")
    assert east.mean_wait_s == (waits["b"] + waits["d"]) / 2


def test_seconds_need_no_start_and_times_of_day_do(town):
    plan = plan_of(town, zones=staged(town, time=[0, 600], deadline=[None, 900]), start=None)
    assert rides(plan)["b"][0].arrive_s >= 600
    assert {r.id: r.deadline_s for r in plan.requests} == {"a": None, "b": 900, "c": None, "d": 900}
    with pytest.raises(abrp_geo.InputError, match="--start"):
        town.plan(*HOMES, zones=staged(town))


def test_the_earlier_deadline_holds_and_casualties_do_not_wait_for_an_order(town):
    people = town.table(
        *HOMES,
        id=list("abcd"),
        priority=["green", "red", "green", "green"],
        deadline=["09:20", "", "13:00", ""],
    )
    plan = plan_of(town, people, staged(town, deadline=["10:00", "12:00"]))
    deadlines = {request.id: request.deadline_s for request in plan.requests}
    assert deadlines == {"a": 1200, "b": 10800, "c": 3600, "d": 10800}
    assert rides(plan)["b"][0].arrive_s < 600 < 7200 <= rides(plan)["d"][0].arrive_s


def test_nobody_waits_for_an_order_that_comes_after_the_water(town):
    surge = town.closures(shapely.box(660, 580, 740, 630), **{"from": ["2026-03-14 10:00"]})
    plan = plan_of(town, closures=surge)
    assert rides(plan)["b"][0].arrive_s < 3600 < rides(plan)["d"][0].arrive_s


def test_someone_in_two_zones_leaves_with_the_first_and_counts_in_both(town):
    zones = town.closures(WEST, WEST.union(EAST), name=["west", "all"], time=["09:30", "11:00"])
    plan = plan_of(town, zones=zones)
    assert 1800 <= rides(plan)["a"][0].arrive_s < 7200
    assert [zone.people for zone in plan.summary.by_zone.values()] == [2, 4]


def test_a_zone_with_anyone_left_is_not_called_cleared(town):
    plan = plan_of(town, closures=town.closures(shapely.box(60, 380, 140, 420)))
    assert plan.summary.by_zone["west"].unserved_people == 1
    assert "NO: 1 left; the rest 09:" in str(plan)


def test_the_pack_gives_each_clearance_time_and_keeps_names_as_text(town, tmp_path):
    plan = plan_of(town, zones=staged(town, name=["<b>west</b>", "east"]))
    plan.save(tmp_path / "out")
    cleared = plan.settings.clock.time_at(plan.summary.by_zone["east"].clearance_s + 30)
    for name in ("map.html", "situation.html"):
        page = (tmp_path / "out" / name).read_text("utf-8")
        assert f"<td>{cleared:%H:%M}</td>" in page
        assert "<b>west" not in page
    assert plan.layers()["zones"].people.tolist() == [2, 2]
    assert abrp_geo.load_plan(tmp_path / "out") == plan
    assert json.loads(plan.to_json())["zones"][1]["order_s"] == 7200


def test_a_re_plan_keeps_the_zones_for_new_calls_and_takes_a_repeated_row_for_no_news(town):
    people = town.table(*HOMES, id=list("abcd"), deadline=["", "14:00", "", ""])
    plan = plan_of(town, people, staged(town, deadline=["", "12:00"]))
    again = abrp_geo.replan(plan, "09:30", requests=people)
    assert again.trips == plan.trips
    assert not [event for event in again.events if getattr(event, "was", None)]
    news = pd.concat([town.table((700, 405), id=["e"]), town.table(HOMES[1], id=["b"])])
    revised = abrp_geo.replan(again, "09:40", requests=news.assign(deadline=["", "11:30"]))
    assert rides(revised)["e"][0].arrive_s >= 7200
    deadlines = {request.id: request.deadline_s for request in revised.requests}
    assert (deadlines["e"], deadlines["b"]) == (10800, 9000)
    assert revised.summary.by_zone["east"].people == 3
    (change,) = (event for event in revised.events if getattr(event, "was", None))
    undone = abrp_geo.replan(revised, "09:41", retract=[change.id])
    assert {request.id: request.deadline_s for request in undone.requests}["b"] == 10800


def test_what_lies_inside_or_outside_by_mistake_gets_a_warning(town):
    plan = plan_of(town, zones=town.closures(WEST, name=["west"]), facility=(100, 5))
    assert any("lie in a zone" in line and "facility" in line for line in plan.warnings)
    assert any("lie in no zone" in line and "b, d" in line for line in plan.warnings)


def test_a_zone_must_be_a_polygon(town):
    with pytest.raises(abrp_geo.InputError, match="no polygon in row 2"):
        plan_of(town, zones=town.closures(WEST, shapely.Point(1, 1), name=["a", "b"]))
