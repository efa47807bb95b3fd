"""Small incidents on the roads of Monaco, whose right plans a person can tell."""

import json
from pathlib import Path

import pytest

import abrp_geo
from tests.invariants import check

CASES = Path(__file__).parent.parent / "cases/dispatch"
pytestmark = pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])


@pytest.fixture
def plan(cli, method):
    def run(arguments):
        words = [CASES / word if word.endswith(".csv") else word for word in arguments.split()]
        words += [] if "--facility" in words else ["--facility", "43.7304,7.4114"]
        roads = abrp_geo.demo_inputs()["roads"]
        status, output, _ = cli("plan", "--method", method, *words, "--roads", roads, "--json")
        assert status == 0
        return check(json.loads(output))

    return run


def minutes(plan):
    return plan["summary"]["mean_arrival_s"] / 60


def test_those_who_have_called_do_not_wait_for_a_call_at_noon(plan):
    *early, late = plan("future.csv --capacity 20 --start 09:00")["trips"]
    assert max(trip["arrive_s"] for trip in early) < 26 * 60
    assert [(stop["id"], stop["arrive_s"]) for stop in late["stops"]] == [("late", 3 * 3600)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "by_hand", "most_minutes"),
    [
        ("reds3.csv --vehicles reds3-fleet.csv", "reds3-hand.csv", 14.5),
        ("home.csv --vehicles fleet-now.csv --load-time 20", "home-hand.csv", 22),
        ("home.csv --vehicles fleet-late.csv --load-time 20", "home-hand.csv", 25.5),
        (
            "lane.csv --vehicles lane-fleet.csv --snap-limit 40 --load-time 20",
            "lane-hand.csv",
            51.5,
        ),
    ],
)
def test_no_vehicle_idles_beside_a_group(plan, arguments, by_hand, most_minutes):
    own = minutes(plan(arguments))
    assert own <= most_minutes
    assert own <= 1.01 * minutes(plan(f"{by_hand} {arguments.partition(' ')[2]}"))


def test_beds_that_only_the_ambulance_can_reach_are_used(plan):
    found = plan("ten.csv --facility lane-fac.csv --vehicles lane-fleet.csv --snap-limit 40")
    assert found["summary"]["people"] == 10
    assert {t["facility"] for t in found["trips"] if t["vehicle"] == "amb"} == {"clinic"}


def test_a_red_goes_to_the_hospital_and_not_the_gym(plan):
    assert plan("red-far.csv --facility shelter.csv --capacity 20")["trips"][0]["facility"] == "pg"
