"""A point that people have been told stays put, unless it has been cut off."""

import pytest
from shapely import box

import abrp_geo
from tests.invariants import check
from tests.planning.walking.audit import check_walks
from tests.planning.walking.test_points import HOME, planned, stops


@pytest.fixture
def old(town):
    town.grid().way((400, 0), (400, -200), (400, -900), name="Long Lane")
    town.way((400, -200), (600, -200), (600, 0), highway="footway")
    return planned(town, HOME, (392, -150), walk=500)


def revised(old, at, **news):
    new = abrp_geo.replan(old, at, **news)
    check(new)
    return check_walks(new)


def place(stop):
    return stop.road_lat, stop.road_lon, stop.walk_m, stop.point


@pytest.mark.parametrize("news", [{}, {"afresh": True}, {"method": "regroup"}])
def test_with_no_news_nothing_moves(old, news):
    new = revised(old, 100, **news)
    assert {k: place(s) for k, s in stops(new).items()} == {
        k: place(s) for k, s in stops(old).items()
    }
    assert new.trips[0].arrive_s == pytest.approx(old.trips[0].arrive_s, abs=1)


def test_a_new_caller_joins_the_point(old, town):
    new = stops(revised(old, 100, requests=town.table((408, -100), id="new")))
    assert place(new["r1"]) == place(stops(old)["r1"])
    assert place(new["new"])[:2] == place(new["r1"])[:2]
    assert new["new"].point.from_s == pytest.approx(100 + new["new"].walk_m / 0.8, abs=1)


def test_a_closure_elsewhere_moves_nothing(old, town):
    new = revised(old, 100, closures=town.closures(box(580, 580, 620, 620)))
    assert place(stops(new)["r1"]) == place(stops(old)["r1"])


@pytest.mark.parametrize("flood", [box(350, -30, 450, 30), box(380, -100, 420, -60)])
def test_a_point_or_a_walk_that_is_cut_off_is_replaced_and_told(old, town, flood, tmp_path):
    new = revised(old, 100, closures=town.closures(flood))
    assert town.xy(*place(stops(new)["r1"])[:2])[0] > 550
    assert any("2 fetched from another place" in line for line in new.revision.changes)
    new.save(tmp_path / "pack")
    assert stops(new)["r1"].point.name in (tmp_path / "pack/changes.csv").read_text("utf-8-sig")


def test_someone_who_can_no_longer_walk_is_fetched_from_the_door(old, town):
    new = stops(revised(old, 100, requests=town.table(HOME, id="r1", mobility="wheelchair")))
    assert new["r1"].walk_m == 0
    assert place(new["r2"]) == place(stops(old)["r2"])


def test_a_sheet_halfway_through_a_point(town, tmp_path):
    town.grid().way((400, 0), (400, -900))
    old = planned(town, HOME, (392, -150), (408, -100), load_time=60)
    new = revised(old, old.trips[0].stops[0].arrive_s + 10)
    assert new.trips[0].arrive_s == pytest.approx(old.trips[0].arrive_s, abs=1)
    new.save(tmp_path / "pack")
    sheet = (tmp_path / "pack/sheets/bus-1.html").read_text("utf-8")
    assert (sheet.count("assumed"), sheet.count("To stop 1"), sheet.count("Pick up 2 people")) == (
        1,
        1,
        1,
    )
    assert (tmp_path / "pack/notices.csv").read_text("utf-8-sig").count("picked up (assumed)") == 1
