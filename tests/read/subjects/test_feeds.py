"""WZDx and Open511, against their specifications."""

import json
import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from abrp_geo.read.subjects.closures import read_closures
from abrp_geo.read.table import ReadOptions
from tests.support import seeds

LINE = {"type": "LineString", "coordinates": [[-90.001, 30.001], [-90.002, 30.002]]}
ONLY_A_SIDEWALK = [{"type": "general", "status": "closed"}, {"type": "sidewalk", "status": "open"}]
PAST = "2026-03-14T14:00:00Z"
HALF_HOURS = range(0, 72 * 3600, 1800)
IN_UTC = ReadOptions(zone=ZoneInfo("UTC"))
NOW = datetime(2026, 3, 14, 15, tzinfo=UTC)


def wzdx(**properties):
    own = {"core_details": {"event_type": "work-zone", "road_names": ["Main St"]}}
    own |= {"vehicle_impact": "all-lanes-closed"} | properties
    return {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "properties": own, "geometry": LINE}],
    }


def open511(*states, **more):
    event = {"id": "x/1", "status": "ACTIVE", "event_type": "CONSTRUCTION", "geography": LINE}
    return {"events": [event | {"roads": [{"name": "Main St", "state": s} for s in states]} | more]}


def nightly(**more):
    hours = {"daily_start_time": "21:00", "daily_end_time": "05:00"}
    return {"recurring_schedules": [{"start_date": "2026-03-01", **hours, **more}]}


@pytest.mark.parametrize(
    ("feed", "is_closed"),
    [
        (wzdx(), True),
        (wzdx(vehicle_impact="some-lanes-closed-merge-left"), False),
        (wzdx(vehicle_impact="flagging"), False),
        (wzdx(vehicle_impact="unknown"), True),
        (wzdx(vehicle_impact="unknown", lanes=[{"type": "general", "status": "open"}]), False),
        (wzdx(vehicle_impact="unknown", lanes=ONLY_A_SIDEWALK), True),
        (wzdx(event_status="cancelled"), False),
        (wzdx(event_status="planned"), True),
        (wzdx(start_date="2026-03-01T00:00:00Z", end_date="2026-03-14T14:00:00Z"), False),
        (wzdx(start_date="2026-03-01T00:00:00Z", end_date="2026-03-14T10:30:00-05:00"), True),
        (wzdx(start_date="2026-03-14T17:00:00Z", end_date="2026-03-20T00:00:00Z"), True),
        (wzdx(start_date="2026-03-18T00:00:00Z", end_date="2026-03-20T00:00:00Z"), False),
        (wzdx(end_date=PAST, is_end_date_verified=True, event_status="active"), False),
        (wzdx(end_date=PAST, is_end_date_verified=False, event_status="active"), True),
        (wzdx(end_date=PAST, is_end_date_verified=False), True),
        (wzdx(end_date=PAST, end_date_accuracy="estimated", event_status="active"), True),
        (wzdx(end_date=PAST, is_end_date_verified=False, event_status="completed"), False),
        (wzdx(end_date=PAST, is_end_date_verified=False, event_status="planned"), False),
        (wzdx(start_date="2026-03-18T00:00:00Z", is_end_date_verified=False), False),
        (wzdx(end_date="2026-03-14"), True),
        (open511("CLOSED"), True),
        (open511("ALL_LANES_OPEN", "CLOSED"), True),
        (open511("SINGLE_LANE_ALTERNATING"), False),
        (open511("CLOSED", status="ARCHIVED"), False),
        (open511("CLOSED", schedule={"intervals": ["2026-03-14T08:00/"]}), True),
        (open511("CLOSED", schedule={"intervals": ["2026-03-14T08:00/2026-03-14T12:00"]}), False),
        (open511("CLOSED", schedule=nightly()), True),
        (open511("CLOSED", schedule=nightly(days=[3, 4])), False),
        (open511("CLOSED", schedule=nightly(end_date="2026-03-10")), False),
        (open511("CLOSED", schedule=nightly(days=[6]) | {"exceptions": ["2026-03-14"]}), False),
    ],
)  # fmt: skip
def test_a_feed_closes_a_road_only_by_its_specification(tmp_path, heard, feed, is_closed):
    (path := tmp_path / "feed.json").write_text(json.dumps(feed))
    assert [c.name for c in read_closures(path, IN_UTC, NOW)] == ["Main St"] * is_closed
    assert ("closing no road" in heard()) != is_closed
    assert "status is not known" not in heard()


@pytest.fixture
def closures_of(tmp_path):
    def read(feed, now=NOW, zone="UTC"):
        (path := tmp_path / "feed.json").write_text(json.dumps(feed))
        return read_closures(path, ReadOptions(zone=ZoneInfo(zone)), now)

    return read


def test_times_need_a_start_which_is_on_the_incidents_clocks(closures_of, heard):
    assert closures_of(wzdx(end_date=PAST), now=None)
    assert "without --start" in heard()
    # In Chicago, 14:00 UTC is 09:00.
    assert closures_of(wzdx(end_date=PAST), datetime(2026, 3, 14, 8, 59), "America/Chicago")
    assert not closures_of(wzdx(end_date=PAST), datetime(2026, 3, 14, 9, 1), "America/Chicago")


def test_an_estimated_end_is_warned_of_once_it_has_passed(closures_of, heard):
    feed = wzdx(end_date=PAST, is_end_date_verified=False, event_status="active")
    # An event without the field makes a column of numbers of it.
    feed["features"] += wzdx()["features"]
    assert len(closures_of(feed, NOW - timedelta(hours=2))) == 2
    assert not heard()
    assert len(closures_of(feed)) == 2
    assert "the end has passed in feature 1, but it is only an estimate" in heard()


@pytest.mark.parametrize(
    "more",
    [{"timezone": "Mars/Olympus"}, {"timezone": "America"}, {"schedule": {"intervals": ["soon"]}}],
)
def test_times_that_cannot_be_read_leave_the_road_closed(closures_of, heard, more):
    over = {"schedule": {"intervals": ["2020-01-01T08:00/2020-01-01T09:00"]}}
    assert closures_of(open511("CLOSED", **over | more))
    assert "cannot be read, so the road is taken to be closed" in heard()


@pytest.mark.parametrize("seed", seeds(10, quick=3))
def test_a_schedule_is_on_the_clocks_of_its_event(closures_of, seed):
    """Compare with reading the event's clocks every half hour, around a change of the clocks."""
    chance = random.Random(seed)
    zones = ["America/Vancouver", "America/Halifax", "Pacific/Auckland", "Asia/Kolkata"]
    for _ in range(25):
        own, incidents = chance.choices(zones, k=2)
        now = datetime(2026, 3, 6, tzinfo=UTC) + timedelta(hours=chance.randrange(96))
        first, hours, days = (
            chance.randrange(3, 20),
            chance.randint(1, 4),
            chance.sample(range(1, 8), 4),
        )
        daily = {"daily_start_time": f"{first:02}:00", "daily_end_time": f"{first + hours:02}:00"}
        feed = open511("CLOSED", timezone=own, schedule=nightly(days=days, **daily))
        clocks = {s: (now + timedelta(seconds=s)).astimezone(ZoneInfo(own)) for s in HALF_HOURS}
        closed = [
            s for s, c in clocks.items() if c.isoweekday() in days and 0 <= c.hour - first < hours
        ]
        found = closures_of(feed, now.astimezone(ZoneInfo(incidents)), incidents)
        assert [closure.from_s or 0 for closure in found] == closed[:1]


def test_an_interval_is_in_the_events_zone_or_else_the_incidents(closures_of):
    morning = {"intervals": ["2026-03-14T07:00/2026-03-14T09:00"]}
    assert closures_of(open511("CLOSED", schedule=morning, timezone="America/Vancouver"))
    assert closures_of(open511("CLOSED", schedule=morning), zone="America/Vancouver")
    assert not closures_of(open511("CLOSED", schedule=morning), zone="America/Halifax")


def test_only_wzdx_means_the_road_between_two_points(closures_of):
    ends, feed = LINE | {"type": "MultiPoint"}, wzdx()
    feed["features"][0]["geometry"] = ends
    assert closures_of(feed)[0].ends_of == ("Main St",)
    assert closures_of(open511("CLOSED", geography=ends))[0].ends_of is None
