"""Made-up incidents with real kinds of vehicles and needs, whose right plans a person can tell."""

import json
from itertools import combinations_with_replacement, product
from pathlib import Path

import pandas as pd
import pytest

import abrp_geo
from tests import rules
from tests.invariants import check
from tests.support import ROOT, real_data

CASES = Path(__file__).parent.parent / "cases/fleet"


@pytest.fixture(params=["gr", "ordered", "regroup"])
def plan(cli, request):
    def run(arguments):
        words = [CASES / word if word.endswith(".csv") else word for word in arguments.split()]
        words += [] if "--facility" in words else ["--facility", "43.7304,7.4114"]
        words += [] if "--capacity" in words else ["--capacity", "20"]
        roads = abrp_geo.demo_inputs()["roads"]
        status, output, _ = cli(
            "plan", "--method", request.param, *words, "--roads", roads, "--json"
        )
        assert status == 0
        data = check(json.loads(output))
        assert (rules.broken(data), data["unserved"]) == ({}, [])
        return data

    return run


def test_the_stretcher_gets_the_ambulance(plan):
    trips = plan("no-lift.csv --vehicles no-lift-fleet.csv")["trips"]
    vehicles = {stop["id"]: trip["vehicle"] for trip in trips for stop in trip["stops"]}
    assert vehicles["bedbound"] == "ambulance"


def test_a_child_goes_to_hospital_with_its_mother(plan):
    trips = plan("mother-and-child.csv --facility hospital-and-shelter.csv --vehicles 2")["trips"]
    assert [(trip["facility"], trip["people"]) for trip in trips] == [("hospital", 2)]


def test_those_who_board_after_the_deadline_are_late(plan):
    found = plan("long-boarding.csv --capacity 24 --load-time 120 --start 09:00")
    # Each takes five minutes to board.
    first_s = found["trips"][0]["stops"][0]["arrive_s"]
    in_time = len(range(first_s, 15 * 60 + 1, 5 * 60))
    assert found["summary"]["late_people"] == 20 - in_time >= 17


def test_ten_flats_at_one_door_share_a_trip(plan):
    trips = plan("ten-flats.csv --capacity 40 --load-time 30")["trips"]
    assert [trip["people"] for trip in trips] == [10]


def test_greens_leave_the_hospital_its_last_beds(plan):
    trips = plan("greens-by-hospital.csv --facility small-hospital.csv")["trips"]
    assert [trip["facility"] for trip in trips] == ["school"]


def county(requests, facilities, vehicles, roads, method="regroup"):
    options = {"vehicles": vehicles, "roads": roads, "start": "08:00", "load_time": 60}
    return check(abrp_geo.plan(requests, facilities, method=method, **options))


def by_hand(requests, facilities, vehicles, roads, shares, home):
    """Plan each mobility on its own vehicles, the neediest first, and return all the trips.

    Beds are held back for those who come later and need the shelter with oxygen, the one for pets,
    or the care home's.
    """
    requests = requests.assign(destination=requests.party.map({"home": home}))
    held_at = requests.destination.fillna(
        requests.needs.map({"oxygen": "medical", "pets": "school"})
    )
    free, trips = facilities.set_index("id").beds, []
    for turn, mobility in enumerate(rules.NEEDIEST_FIRST):
        later = requests.mobility.isin(rules.NEEDIEST_FIRST[turn + 1 :])
        held = (requests.people + requests.companions)[later].groupby(held_at).sum()
        part = county(
            requests[requests.mobility == mobility],
            facilities.assign(beds=facilities.id.map(free.sub(held, fill_value=0))),
            vehicles[[shares[id_] == mobility for id_ in vehicles.id]],
            roads,
        )
        assert not part["unserved"]
        beds = rules.Plan(rules.Incident(part), part["trips"]).free_beds
        free, trips = pd.Series(beds).add(held, fill_value=0), trips + part["trips"]
    return trips


def test_no_plan_by_hand_beats_regroup_in_the_county():
    roads = abrp_geo.load_roads(real_data("osm/milan.osm.pbf"))
    tables = [pd.read_csv(CASES / f"county{name}.csv") for name in ("", "-facilities", "-fleet")]
    for method in ("gr", "ordered", "regroup"):
        data = county(*tables, roads, method)
        assert (rules.broken(data), data["unserved"]) == ({}, [])
    incident = rules.Incident(data)
    own = {"school": "walking", "van": "wheelchair", "ambulance": "stretcher"}
    for transit, home in product(
        combinations_with_replacement(["wheelchair", "walking"], 2), ["school", "hall"]
    ):
        shares = {id_: own.get(id_.partition("-")[0]) for id_ in incident.vehicles}
        shares |= dict(zip(["transit-3", "transit-4"], transit, strict=True))
        trips = by_hand(*tables, roads, shares, home)
        assert min(rules.Plan(incident, trips).free_beds.values()) >= 0
        assert rules.score(incident, data["trips"]) <= rules.score(incident, trips), (transit, home)


@pytest.mark.slow
def test_regroup_gains_much_on_the_flood_example_though_vehicles_are_scarce():
    files = ROOT / "examples/flood"
    ordered, regrouped = (
        abrp_geo.plan(
            files / "requests.csv",
            files / "hospitals.csv",
            vehicles=files / "vehicles.csv",
            closures=files / "flood.geojson",
            roads=abrp_geo.demo_inputs()["roads"],
            method=method,
            load_time=20,
            unload_time=10,
            start="2026-03-14 09:00",
        )
        for method in ("ordered", "regroup")
    )
    assert check(regrouped)["summary"]["objective"] < 0.8 * ordered.summary.objective


def test_whoever_was_promised_the_shelters_last_bed_keeps_it_in_a_replan(town):
    town.grid()
    calls = town.table((700, 790), (100, 5), id=["far", "near"])
    facilities = town.table(
        (50, -5), (790, 400), id=["hospital", "gym"], kind=["hospital", "shelter"], beds=[5, 1]
    )
    plan = town.plan(calls, facility=facilities, vehicles=2, load_time=30)
    trips = {trip.stops[0].id: trip for trip in plan.trips}
    assert (trips["far"].facility, trips["near"].facility) == ("gym", "hospital")
    at_s = trips["near"].stops[0].arrive_s + 1
    assert at_s < trips["far"].stops[0].arrive_s
    assert abrp_geo.replan(plan, at_s).revision.moves == ()
