"""An incident's time zone, from the command line to the pack and the next re-plan."""

import json
import re
from datetime import datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

import abrp_geo
from abrp_geo import AbrpWarning, InputError
from tests.invariants import check

CASES = Path(__file__).parent.parent / "cases/files"
SPRING, AUTUMN = "2026-03-29T01:58", "2026-10-25T02:58+02:00"


@pytest.fixture
def shuttle(town):
    """Plans three trips of a few minutes each."""
    town.grid()

    def plan(start, **options):
        people = town.table((700, 795), (500, 595), (300, 795), id=list("abc"))
        return town.plan(people, capacity=1, load_time=120, start=start, **options)

    return plan


def as_released(plan, folder):
    """Save a plan without its zone, as releases 1 and 2 did, and open it again."""
    data = json.loads(plan.to_json())
    del data["settings"]["timezone"]
    folder.mkdir()
    (folder / "plan.json").write_text(json.dumps(data))
    return abrp_geo.load_plan(folder)


def test_calls_in_utc_do_not_move_the_start(demo, machine_in):
    machine_in("America/Los_Angeles")
    plan = abrp_geo.plan(**demo | {"requests": CASES / "calls-in-utc.json"}, start="09:30")
    assert check(plan)["trips"][0]["depart_time"] == "2026-03-14T09:30:00-07:00"
    assert plan.settings.start - plan.requests[0].time == timedelta(minutes=30)
    assert "Times are in the zone America/Los_Angeles." in str(plan)


def test_last_nights_red_is_fetched_at_once(demo):
    calls = {"requests": CASES / "calls-last-night.csv"}
    plan = abrp_geo.plan(**demo | calls, start="2026-03-14T04:40")
    assert plan.requests[0].time == datetime(2026, 3, 13, 22, 5)
    assert check(plan)["summary"]["by_priority"]["red"]["last_arrival_s"] < 20 * 60


@pytest.mark.parametrize(("start", "hour"), [(SPRING, 3), (AUTUMN, 2)])
def test_every_file_follows_the_clocks(shuttle, tmp_path, machine_in, start, hour):
    shuttle(start, timezone="Europe/Monaco").save(tmp_path / "first")
    machine_in("Asia/Tokyo")
    plan = abrp_geo.load_plan(tmp_path / "first")
    plan.save(pack := tmp_path / "again")
    # The clocks change two minutes after the start.
    since_s = plan.trips[-1].arrive_s - 120
    exact, rounded = "{:02}:{:02}".format(*divmod(since_s, 60)), f"{(since_s + 30) // 60:02}"
    shown = f"{hour:02}:{rounded}" + (" CET" if start == AUTUMN else "")
    assert f"100% by {shown}." in str(plan)
    for page in ("sheets/bus-1.html", "map.html", "gpx/bus-1.gpx"):
        text = (pack / page).read_text("utf-8")
        assert shown in text
        assert "Europe/Monaco. At 0" in text
    assert f"T01:{exact}Z</time>" in (pack / "gpx/bus-1.gpx").read_text("utf-8")
    for last in (
        plan.trips[-1].arrive_time,
        plan.layers()["routes"].arrive_time.iloc[-1],
        pd.read_csv(pack / "manifest.csv").arrive_time.iloc[-1],
    ):
        assert str(last)[11:19] == f"{hour:02}:{exact}"
    assert re.search(rf"about {hour:02}:\d\d", pd.read_csv(pack / "notices.csv").message.iloc[-1])


@pytest.mark.parametrize(
    ("start", "at"),
    [
        *((SPRING, at) for at in ("03:01", "2026-03-29 03:01", "01:01Z", "2026-03-29T01:01Z")),
        *((AUTUMN, at) for at in ("02:01", "2026-10-25 02:01", "02:01 CET", "02:01+01:00")),
    ],
)
def test_a_replan_counts_real_minutes_on_any_machine(shuttle, machine_in, start, at):
    plan = shuttle(start, timezone="Europe/Monaco")
    machine_in("America/Chicago")
    revised = abrp_geo.replan(plan, at, cancel=["c"])
    assert (revised.revision.at_s, revised.summary.people, revised.warnings) == (
        180,
        2,
        plan.warnings,
    )
    assert revised.settings.timezone == "Europe/Monaco"


def test_an_option_that_the_clocks_skip_or_repeat_is_explained(shuttle):
    plan = shuttle("2026-03-29T02:30", timezone="Europe/Monaco")
    assert plan.settings.start == datetime(2026, 3, 29, 3, 30)
    assert "02:30 never comes" in plan.warnings[0]

    plan = shuttle("2026-10-25T01:50", timezone="Europe/Monaco")
    early = abrp_geo.replan(plan, "02:10")
    advised = re.search(r"give --at (\S+)\.$", early.warnings[0])[1]
    assert (early.revision.at_s, abrp_geo.replan(plan, advised).revision.at_s) == (1200, 4800)


def test_a_list_in_utc_is_the_same_list_in_local_time(town):
    def calls(*times):
        return town.table((700, 795), (700, 795), time=times)

    town.grid()
    options = {"start": "09:30", "timezone": "America/Los_Angeles"}
    plan = town.plan(calls("2026-03-14T16:00Z", "2026-03-14T16:05Z"), **options)
    revised = abrp_geo.replan(plan, "09:31", requests=calls("09:00", "09:05"))
    assert revised.requests == plan.requests


def test_times_that_had_no_offset_still_have_none(shuttle):
    plan = shuttle(SPRING, timezone="Europe/Monaco")
    assert plan.settings.start == datetime(2026, 3, 29, 1, 58)
    assert all(trip.arrive_time > datetime(2026, 3, 29, 3) for trip in plan.trips)


@pytest.mark.parametrize(
    ("start", "zone", "shown"),
    [
        ("2026-03-14T09:00+01:00", None, "2026-03-14T09:00:00+01:00"),
        ("2026-03-14T09:00+05:30", None, "2026-03-14T09:00:00+05:30"),
        (pd.Timestamp("2026-03-14T09:00"), None, "2026-03-14T09:00:00"),
        (pd.Timestamp("2026-03-14T09:00", tz="Europe/Paris"), None, "2026-03-14T09:00:00+01:00"),
        ("2026-03-14T09:00Z", None, "2026-03-14T18:00:00+09:00"),
        ("2026-03-14T09:00+01:00", "Europe/London", "2026-03-14T08:00:00Z"),
        (
            datetime(2026, 3, 14, 9, tzinfo=ZoneInfo("Asia/Dubai")),
            None,
            "2026-03-14T09:00:00+04:00",
        ),
    ],
)
def test_a_start_with_an_offset(shuttle, machine_in, start, zone, shown):
    machine_in("Asia/Tokyo")
    assert check(shuttle(start, timezone=zone))["settings"]["start"] == shown


def test_a_bare_offset_is_shown_with_its_usual_sign(shuttle, machine_in):
    machine_in("Asia/Tokyo")
    assert "in the zone UTC+01:00." in str(shuttle("2026-03-14T09:00+01:00"))


@pytest.mark.parametrize("hours", [None, 0, -3.5, 1])
def test_a_plan_with_no_zone_shows_its_times_on_any_machine(shuttle, tmp_path, machine_in, hours):
    offset = None if hours is None else timezone(timedelta(hours=hours))
    plan = shuttle(datetime(2026, 1, 14, 9, tzinfo=offset), timezone="UTC" if hours == 0 else None)
    machine_in("Asia/Tokyo")
    old = as_released(plan, tmp_path / "old")
    assert str(old).splitlines() == [s for s in str(plan).splitlines() if "in the zone" not in s]
    revised = abrp_geo.replan(old, "09:03")
    assert revised.revision.at_s == 180
    first_trip = next(line for line in str(revised).splitlines() if line.startswith("bus-1"))
    assert first_trip.split()[5] == "09:00"


def test_a_plan_with_no_zone_is_replanned_in_the_machines(shuttle, tmp_path, machine_in):
    old = as_released(shuttle(SPRING, timezone="UTC"), tmp_path / "old")
    machine_in("Europe/Monaco")
    assert "100% by 02:" in str(old)
    revised = abrp_geo.replan(old, "03:01")
    assert (revised.revision.at_s, revised.trips[0].arrive_time.hour) == (180, 3)


def test_another_zone_may_correct_a_plan_but_not_move_it(shuttle, tmp_path, cli):
    shuttle(SPRING, timezone="UTC").save(pack := tmp_path / "pack")
    assert cli("render", pack, "--timezone", "Europe/Monaco", "--anonymous")[0] == 2
    with pytest.warns(AbrpWarning, match="was UTC, and is now Europe/Monaco"):
        assert abrp_geo.replan(pack, "03:01", timezone="Europe/Monaco").revision.at_s == 180
    assert "100% by 03:" in cli("render", pack, "--timezone", "Europe/Monaco")[1]
    with pytest.raises(InputError, match="would start at 09:58, but its sheets say 02:58"):
        abrp_geo.replan(shuttle(AUTUMN), 0, timezone="Asia/Tokyo")


def test_a_plan_whose_zone_is_unknown_here_is_refused(shuttle, tmp_path):
    text = shuttle(SPRING, timezone="Europe/Monaco").to_json()
    (tmp_path / "plan.json").write_text(text.replace("Europe/Monaco", "Mars/Olympus"))
    with pytest.raises(InputError, match="'Mars/Olympus', is not known"):
        abrp_geo.load_plan(tmp_path)


def test_a_comparison_follows_the_clocks(town):
    people, roads = town.table((700, 795)), town.grid().save()
    options = {"start": SPRING, "timezone": "Europe/Monaco", "load_time": 120}
    comparison = abrp_geo.compare(people, town.latlon(50, -5), 1, roads=roads, **options)
    assert re.search(r" 03:0\d$", str(comparison), re.MULTILINE)
