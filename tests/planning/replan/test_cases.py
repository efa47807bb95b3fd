"""Small re-plans on the roads of Monaco, whose right results a person can tell."""

import json
import shutil
from pathlib import Path

import pytest

import abrp_geo
from tests.invariants import check

CASES = Path(__file__).parents[2] / "cases"
ROADS = ("--roads", abrp_geo.demo_inputs()["roads"])


def arrivals(plan):
    return {
        s["id"]: trip["arrive_s"] / 60
        for trip in plan["trips"]
        for s in trip["stops"]
        if s["people"]
    }


@pytest.fixture
def replan(cli, tmp_path):
    shutil.copytree(CASES / "dispatch", tmp_path, dirs_exist_ok=True)

    def run(plan, news):
        status, output, _ = cli("replan", plan, *news.split(), *ROADS, "--json", "--out", "new")
        plan = check(json.loads(output))
        assert status == 3 * bool(plan["unserved"])
        return plan

    return run


@pytest.fixture(params=["gr", pytest.param("ordered", marks=pytest.mark.slow), "regroup"])
def both(cli, replan, request):
    def run(first, news):
        first += " --facility 43.7304,7.4114" * ("--facility" not in first)
        assert (
            cli("plan", *first.split(), *ROADS, "--method", request.param, "--out", "old")[0] == 0
        )
        return replan("old", news)

    return run


@pytest.mark.slow
def test_nobody_waits_for_a_cancelled_stop(both):
    plan = both(
        "wait.csv --capacity 20 --start 09:00", "--at 09:20 --requests wait-new.csv --cancel b"
    )
    assert arrivals(plan).keys() == {"a", "new-red"}
    assert max(arrivals(plan).values()) < 60


@pytest.mark.slow
def test_a_green_who_has_become_red_comes_sooner(both):
    plan = both("up.csv --capacity 20", "--at 60 --requests up-same.csv")
    assert arrivals(plan)["e"] < 25
    assert "Updated: e (priority green → red)." in plan["revision"]["changes"]


@pytest.mark.slow
def test_a_new_red_gets_a_bed_that_was_only_promised(both):
    plan = both("up.csv --facility beds.csv --capacity 20", "--at 30 --requests red.csv")
    assert "new-red" in arrivals(plan)
    assert [(entry["id"], entry["cause"]) for entry in plan["unserved"]] == [("e", "no_beds")]


@pytest.mark.slow
def test_a_slowdown_counts_on_a_trip_under_way(both):
    plan = both("up.csv --capacity 20", "--at 60 --closures slow.geojson")
    assert (
        4 < plan["summary"]["mean_arrival_s"] / abrp_geo.load_plan("old").summary.mean_arrival_s < 5
    )


def test_with_the_one_hospital_flooded_the_plan_says_who_is_aboard(both):
    plan = both("up.csv --capacity 20", "--at 900 --closures hospital-flooded.geojson")
    old = json.loads(Path("old/plan.json").read_bytes())
    trip = next(trip for trip in old["trips"] if trip["arrive_s"] > 900)
    aboard = {stop["id"] for stop in trip["stops"] if stop["arrive_s"] <= 900}
    assert {
        entry["id"] for entry in plan["unserved"] if "aboard bus-1" in entry["reason"]
    } == aboard
    assert all("nowhere to take them" in entry["reason"] for entry in plan["unserved"])


@pytest.mark.slow
def test_a_bus_unloads_at_two_hospitals_and_goes_on(both):
    plan = both(
        "one5.csv --facility two-b.csv --capacity 5", "--at 210 --closures hospital-flooded.geojson"
    )
    assert (plan["summary"]["people"], plan["revision"]["out_of_service"]) == (6, [])
    assert {t["facility"] for t in plan["trips"] if t["stops"][0]["id"] == "fam"} == {
        "cardio",
        "east",
    }


@pytest.mark.slow
def test_a_list_with_no_ids_is_not_counted_twice(both):
    plan = both("noid.csv --capacity 5", "--at 300 --requests noid-again.csv")
    assert (plan["summary"]["people"], plan["requests"][-1]["id"]) == (10, "r4")


@pytest.mark.slow
@pytest.mark.parametrize(("start", "at"), [("--start 23:30", "00:05"), ("", "2100")])
def test_a_call_after_midnight_comes_last(both, start, at):
    plan = both(f"night.csv --capacity 4 {start}", f"--at {at} --requests night-new.csv")
    assert plan["requests"][-1]["id"] == "z"
    assert plan["method"] == "regroup" or plan["trips"][-1]["stops"][0]["id"] == "z"


def test_release_1_had_a_red_wait_aboard_for_a_cancelled_stop(replan):
    plan = replan(CASES / "release-1/waiting.json", "--at 09:25")
    assert (arrivals(plan).keys(), plan["revision"]["number"]) == ({"a", "new-red"}, 2)
    assert max(arrivals(plan).values()) < 60


def test_release_1_called_a_bus_trapped_that_can_drive(replan):
    plan = replan(CASES / "release-1/trapped.json", "--at 300")
    assert [entry["id"] for entry in plan["unserved"]] == ["later"]
    assert sorted(trip["people"] for trip in plan["trips"]) == [2, 3]
    assert (
        replan(CASES / "release-1/trapped.json", "--at 300 --cancel fam")["summary"]["people"] == 0
    )
