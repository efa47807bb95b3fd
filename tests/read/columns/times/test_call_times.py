"""The day and the zone of calls, deadlines and ready times."""

import json
import random
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import geopandas as gpd
import pandas as pd
import pytest

from abrp_geo import AbrpWarning, messages
from abrp_geo.errors import collect_warnings
from abrp_geo.model.profile import BUS
from abrp_geo.read.subjects.requests import list_requests
from abrp_geo.read.subjects.vehicles import read_fleet
from abrp_geo.read.table import ReadOptions
from tests.support import seeds

MONACO, LOS_ANGELES = ZoneInfo("Europe/Monaco"), ZoneInfo("America/Los_Angeles")


def parsed(text):
    return (datetime if "T" in text else time).fromisoformat(text)


class Read:
    """What is made of some requests. Times are in minutes from the start."""

    def __init__(self, source, start, zone=MONACO, **replan):
        if isinstance(source, dict):
            source = pd.DataFrame({"lat": 1.5, "lon": 2.5} | source)
        with collect_warnings(quietly=True) as warnings:
            listing, self.start = list_requests(
                source, ReadOptions(zone=zone), start=parsed(start), **replan
            )
        self.requests, self._zone = [entry.thing for entry in listing.entries], zone
        self.codes = [warning.code for warning in warnings]
        self.deadlines = [one.deadline_s and one.deadline_s / 60 for one in self.requests]

    @property
    def calls(self):
        def in_utc(moment):
            # By way of its text, as in `plan.json`.
            moment = datetime.fromisoformat(moment.isoformat())
            return moment.replace(tzinfo=moment.tzinfo or self._zone).astimezone(UTC)

        return [(in_utc(r.time) - in_utc(self.start)).total_seconds() / 60 for r in self.requests]


@pytest.mark.parametrize(
    ("start", "calls", "hours"),
    [
        ("04:40", "22:10 23:40 00:10", [-6.5, -5, -4.5]),
        ("06:00", "19:00 21:00", [-11, -9]),
        ("09:00", "18:00 20:00 07:00 08:30", [-15, -13, -2, -0.5]),
        ("09:00", "14:00 19:00 23:00 02:00", [-19, -14, -10, -7]),
        ("09:00", "12:00 17:00 22:00 03:00 08:30", [-21, -16, -11, -6, -0.5]),
        ("00:30", "23:30", [-1]),
        # Booked calls.
        ("09:00", "09:30 10:00 11:30", [0.5, 1, 2.5]),
        ("09:00", "08:00 12:00 16:00 19:00", [-1, 3, 7, 10]),
        ("23:30", "00:00 00:30", [0.5, 1]),
        ("06:00", "22:00 06:30", [-8, 0.5]),
    ],
)
def test_the_day_of_calls_that_have_no_date(start, calls, hours):
    read = Read({"time": calls.split()}, f"2026-03-14T{start}")
    assert read.calls == [60 * hour for hour in hours]
    is_yesterday = min(hours) < -parsed(start).hour - parsed(start).minute / 60
    assert (messages.time_on_the_day_before.code in read.codes) == is_yesterday


@pytest.mark.parametrize("seed", seeds(40, quick=10))
def test_the_calls_of_the_last_hours_come_back_from_their_times_of_day(seed):
    chance = random.Random(seed)
    start = datetime(2026, 6, 10) + timedelta(minutes=chance.randrange(1440))
    minutes = [chance.randrange(-14 * 60, 60) for _ in range(chance.randint(1, 30))]
    cells = [f"{start + timedelta(minutes=minute):%H:%M}" for minute in minutes]
    assert Read({"time": cells}, start.isoformat()).calls == minutes


def test_a_start_with_no_date_is_the_morning_after_an_evenings_calls():
    read = Read({"time": ["2026-03-13 18:00", "2026-03-13 19:00"]}, "09:00")
    assert read.start == datetime(2026, 3, 14, 9)
    assert read.codes == [messages.start_on_the_day_after.code]
    assert Read({"time": ["2026-03-13 22:05"]}, "04:40").codes == []


def test_last_nights_calls_may_have_last_nights_deadlines():
    read = Read({"time": "22:00", "deadline": ["23:40", "06:00", "22:10"]}, "2026-03-14T04:40")
    assert read.deadlines == [-300, 80, 1050]
    assert messages.time_taken_as_far_ahead.code in read.codes


@pytest.mark.parametrize("name", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_today_is_the_incidents_day(name):
    # These two never have the same date, so at least one differs from this machine.
    zone = ZoneInfo(name)
    days = [datetime.now(zone).date()]
    read = Read({"id": ["a"]}, "09:00", zone)
    assert read.start.date() in [*days, datetime.now(zone).date()]


@pytest.mark.parametrize(
    ("calls", "is_doubted"),
    [
        (["2026-03-14 16:00", "2026-03-14 16:10", "2026-03-14 08:00"], True),
        (["13:00", "13:10"], True),
        ([14_400, 15_000], True),
        (["08:00", "08:30", "13:00"], False),
        (["09:10", "09:50", "10:30"], False),
    ],
)
def test_a_warning_says_when_most_calls_lie_hours_ahead(calls, is_doubted):
    codes = Read({"time": calls}, "2026-03-14T09:00").codes
    assert (messages.most_calls_after_the_start.code in codes) == is_doubted


def test_in_a_replan_calls_are_set_against_the_present():
    replan = {"now_s": 5 * 3600, "known": {}}
    read = Read({"time": ["13:55", "22:00"]}, "2026-03-14T09:00", **replan)
    assert (read.calls, read.codes) == ([295, -660], [messages.time_on_the_day_before.code])
    read = Read({"time": ["2026-03-14 21:00"]}, "2026-03-14T09:00", **replan)
    assert read.codes == [messages.most_calls_after_the_replan.code]


@pytest.mark.parametrize(
    "columns",
    [
        {"time": [1773504000000]},
        {"time": ["1773504000"]},
        {"time": ["2026-03-14T16:00:00.000Z"]},
        {"time": ["Sat, 14 Mar 2026 16:00:00 GMT"]},
        {"time": ["2026/03/14 16:00:00+00"]},
        {"time": ["2026-03-14 09:00 PDT"]},
        {"time": ["2026-03-14 09:00"]},
        {"time": [pd.Timestamp("2026-03-14 16:00", tz="UTC")]},
        {"time": ["16:00Z"], "date": ["2026-03-14"]},
        {"time": ["09:00"], "date": [1773446400000]},
        {"time (UTC)": ["3/14/2026 4:00:00 PM"]},
        {"time_utc": ["2026-03-14 16:00"]},
    ],
    ids=str,
)
def test_however_a_call_is_written_the_start_is_local(columns):
    read = Read(columns, "09:30", LOS_ANGELES)
    assert (f"{read.start:%F %R}", read.calls, read.codes) == ("2026-03-14 09:30", [-30], [])


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "fgb"])
def test_a_layers_dates_in_utc(tmp_path, suffix):
    # In UTC it is the 15th already.
    called = {"time": pd.to_datetime(["2026-03-15T03:00Z"])}
    layer = gpd.GeoDataFrame(called, geometry=gpd.points_from_xy([2.5], [1.5]), crs=4326)
    layer.to_file(path := tmp_path / f"calls.{suffix}")
    read = Read(path, "20:30", LOS_ANGELES)
    assert (read.start.isoformat(), read.calls) == ("2026-03-14T20:30:00-07:00", [-30])


def test_esri_dates_in_geojson(tmp_path):
    point = {"type": "Point", "coordinates": [2.5, 1.5]}
    times = {"time": 1773504000000, "deadline": 1773511200000}
    features = [{"type": "Feature", "geometry": point, "properties": times}]
    path = tmp_path / "calls.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    read = Read(path, "2026-03-14T09:30", LOS_ANGELES)
    assert (read.calls, read.deadlines) == ([-30], [90])


def test_a_date_that_is_stored_as_its_local_midnight_keeps_its_day():
    read = Read({"date": ["2026-03-13T23:00Z"], "time": ["09:00"]}, "2026-03-14T09:30")
    assert read.calls == [-30]


def test_times_of_day_in_utc_and_local_deadlines():
    columns = {"time": ["23:50Z", "00:10Z"], "deadline": ["18:00", "02:00Z"]}
    read = Read(columns, "2026-03-14T17:30", LOS_ANGELES)
    assert (read.calls, read.deadlines, read.codes) == ([-40, -20], [30, 90], [])


def test_calls_in_another_local_time_raise_a_doubt_about_the_zone():
    calls = {"time": ["2026-03-14T09:00+01:00"]}
    assert Read(calls, "09:30", ZoneInfo("UTC")).codes == [messages.calls_in_another_zone.code]
    assert Read(calls, "09:30").codes == []


def test_the_zones_own_short_names_are_understood():
    read = Read({"time": ["2026-03-14 09:00 CST"]}, "09:30", ZoneInfo("Asia/Shanghai"))
    assert read.calls == [-30]


def test_the_night_on_which_the_clocks_go_forward():
    columns = {"time": ["01:40", "03:05", "02:10"], "deadline": ["04:00", "", "2026-03-29 03:30"]}
    read = Read(columns, "2026-03-29T01:50")
    assert (read.calls, read.deadlines) == ([-10, 15, 20], [70, None, 40])
    assert read.codes == [messages.time_skipped.code]


def test_a_log_that_runs_through_the_repeated_hour_keeps_its_order():
    read = Read({"time": ["01:50", "02:10", "02:50", "02:05", "02:30"]}, "2026-10-25T03:00")
    assert read.calls == [-130, -110, -70, -55, -30]
    assert set(read.codes) == {
        messages.repeated_time_taken_as_first.code,
        messages.repeated_time_taken_as_second.code,
    }


def test_a_repeated_time_is_not_put_on_a_pass_that_has_yet_to_come():
    assert Read({"time": ["02:40", "02:10"]}, "2026-10-25T02:45+02:00").calls == [-5, -35]


def test_a_repeated_start_follows_the_calls():
    read = Read({"time": ["2026-10-25T01:10Z"]}, "02:30")
    assert read.start.isoformat() == "2026-10-25T02:30:00+01:00"
    assert read.codes == [messages.option_time_repeated.code]


def test_a_repeated_deadline_is_the_first_that_lies_ahead():
    read = Read({"deadline": ["02:50", "02:10", "02:50 CET", "03:00"]}, "2026-10-25T02:30+02:00")
    assert read.deadlines == [20, 40, 80, 90]


@pytest.mark.parametrize(
    ("start", "cells", "minutes"),
    [
        ("2026-03-29T01:50", ["03:05", "2026-03-29 04:00", "01:20Z", 600], [15, 70, 30, 10]),
        ("2026-10-25T01:50", ["02:10", "02:10+02:00", "03:00"], [80, 20, 130]),
        ("2026-03-14T22:00", ["01:00", "21:00", "1773525600"], [180, 0, 60]),
        ("2026-03-14T00:40", ["23:50", "01:00"], [0, 20]),
    ],
)
def test_ready_times(start, cells, minutes):
    fleet = pd.DataFrame({"ready": cells})
    vehicles, _ = read_fleet(fleet, 9, BUS, ReadOptions(zone=MONACO), parsed(start))
    assert [vehicle.ready_s / 60 for vehicle in vehicles] == minutes


def test_a_vehicle_that_is_put_off_until_tonight_is_named():
    fleet = pd.DataFrame({"ready": ["05:00", "22:00"]})
    with pytest.warns(AbrpWarning, match=r"over 12 hours ahead in \w+ \d+\. "):
        read_fleet(fleet, 9, BUS, ReadOptions(zone=MONACO), parsed("2026-03-14T04:40"))


@pytest.mark.parametrize("header", ["ready (min)", "driver's ready (min)"])
def test_a_ready_time_is_in_the_unit_of_its_header(header):
    options = ReadOptions(columns=(("ready", header),))
    (vehicle,), _ = read_fleet(pd.DataFrame({header: [30]}), 9, BUS, options, None)
    assert vehicle.ready_s == 1800
