import json
import math
import runpy
from itertools import pairwise

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import abrp_geo
from tests.invariants import check
from tests.standing.city import City
from tests.support import ROOT, real_data, skip_as_slow


@pytest.fixture
def city(tmp_path):
    return City(tmp_path)


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    skip_as_slow()
    city = City(tmp_path_factory.mktemp("city"))
    return city, city.ask()


def test_everyone_walks_to_the_nearest_named_point_within_the_limit(usual):
    city, standing = usual
    assert (standing.people, standing.covered_share) == (60, 1)
    assert sum(point.people for point in standing.points) == 60
    assert all("Row" in point.name and "Column" in point.name for point in standing.points)
    for home in standing.homes:
        walks = {point.id: city.walk_m(home, point) for point in standing.points}
        assert walks[home.point] == pytest.approx(home.walk_m, abs=5)
        assert walks[home.point] <= min(min(walks.values()) + 5, 305)
    assert standing.points_proof.bound <= len(standing.points) == standing.points_proof.value


def test_each_cells_people_are_spread_over_its_own_streets(usual):
    city, standing = usual
    west = [home for home in standing.homes if city.xy(home.lat, home.lon)[0] <= 380]
    assert sum(home.people for home in west) == 40
    assert len(west) > 30


def test_the_fleet_is_the_smallest_in_time_and_no_bus_leaves_before_all_have_come(usual):
    _, standing = usual
    plan, fleets = standing.plan, {fleet.vehicles: fleet for fleet in standing.fleets}
    check(plan)
    assert standing.is_enough
    assert len(plan.vehicles) == standing.vehicles > 1
    assert plan.summary.last_arrival_s == standing.last_arrival_s <= 1800
    assert fleets[standing.vehicles - 1].last_arrival_s > 1800
    assert standing.vehicles + 1 in fleets
    points = {point.id: point for point in standing.points}
    for stop in (stop for trip in plan.trips for stop in trip.stops):
        assert stop.arrive_s >= points[stop.id].longest_walk_m / 0.8
        assert stop.snap_m == pytest.approx(3, abs=0.3)
    assert plan.summary.turns_round == 0


def test_the_folder_is_a_pack_that_can_be_revised_with_the_answers_beside_it(usual, tmp_path):
    _, standing = usual
    standing.save(tmp_path / "out")
    saved = json.loads((tmp_path / "out/standing.json").read_text("utf-8"))
    assert {"people", "covered_share", "facilities", "vehicles", "critical_roads"} < saved.keys()
    assert {"name", "lat", "lon", "people"} < saved["points"][0].keys()
    layers = {n: gpd.read_file(tmp_path / "out/standing.gpkg", layer=n) for n in standing.layers()}
    areas = layers["catchments"].set_index("id").geometry
    assert all(areas[h.point].intersects(shapely.Point(h.lon, h.lat)) for h in standing.homes)
    assert layers["points"].people.sum() == 60
    assert len(layers["critical_roads"]) == len(standing.critical_roads) > 0
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert page.index("can bring all 60 people") < page.index("assumes") < page.index("<table")
    notices = pd.read_csv(tmp_path / "out/notices.csv")
    assert set(notices["where"]) == {point.name for point in standing.points}
    assert not notices.message.str.contains("door").any()
    assert abrp_geo.replan(tmp_path / "out", 60).trips == standing.plan.trips


def test_the_same_question_has_the_same_answer(usual):
    city, standing = usual
    assert city.ask() == standing


@pytest.mark.slow
def test_with_few_points_the_rest_and_a_register_are_fetched_from_the_door(city):
    register = city.table((700, 5), id=["P1"], mobility=["wheelchair"])
    standing = city.ask(points=2, share=0.02, requests=register, deadline=7200)
    assert len(standing.points) == 2
    assert 0 < standing.left_out_people == 12 - sum(point.people for point in standing.points)
    assert standing.layers()["left_out"].people.sum() == standing.left_out_people
    assert standing.plan.summary.people == standing.people == 13
    (stop,) = (stop for trip in standing.plan.trips for stop in trip.stops if stop.wheelchairs)
    assert (stop.id, city.xy(stop.road_lat, stop.road_lon)) == ("P1", (700, 0))


@pytest.mark.slow
def test_the_citys_own_points_are_judged_and_keep_the_orders_of_their_peoples_zones(city):
    city.way((800, 400), (950, 400), name="Close")
    own = city.table((400, 405), (900, 405), (5000, 5000), name=["<Church>", "School", "Far"])
    halves = (shapely.box(-30, -30, 380, 830), shapely.box(380, -30, 830, 830))
    zones = city.closures(*halves, name=["west", "east"], time=[0, 3600])
    standing = city.ask(points=own, zones=zones, walk=2000, share=0.02, deadline=9000)
    church, school, far = standing.points
    assert (church.name, church.problem, far.people) == ("<Church>", "", 0)
    assert "turn round" in school.problem
    assert "no vehicle can use it" in far.problem
    west, east = standing.plan.summary.by_zone.values()
    assert (west.people, east.people) == (8, 4)
    assert west.clearance_s < 3600 < east.clearance_s
    assert abrp_geo.replan(standing.plan, 10).summary.by_zone == standing.plan.summary.by_zone
    assert "<Church>" not in standing._page()


@pytest.mark.slow
@pytest.mark.parametrize(("count", "opened"), [(1, ("C",)), (2, ("A", "B"))])
def test_the_nearest_shelters_with_beds_for_everyone_open(city, count, opened):
    standing = city.ask(open=count, deadline=20_000)
    assert standing.facilities == opened
    assert {trip.facility for trip in standing.plan.trips} == set(opened)
    assert standing.shelters_proof.gap == 0


def test_too_few_shelters_are_refused_and_one_in_a_zone_never_opens(city):
    with pytest.raises(abrp_geo.InputError, match=r"100 beds, for 120 people.*at least 2"):
        city.ask(open=1, share=0.2)
    shelters = city.table((400, 405), (600, 2005), id=["wet", "dry"], beds=[500, 4])
    standing = city.ask(facility=shelters, share=0.01, walk=2000)
    assert standing.facilities == ("dry",)
    assert not standing.is_enough
    assert "No fleet brings in everyone: 2 people would have no bed" in str(standing)


@pytest.mark.slow
def test_a_map_with_no_names_has_no_points_and_says_why(city):
    for _, tags in city.ways:
        del tags["name"]
    standing = city.ask(share=0.01, deadline=9000)
    assert (standing.points, standing.left_out_people, standing.is_enough) == ((), 6, True)
    assert "needs a named corner or bus stop" in str(standing)


def test_a_target_that_no_fleet_meets_is_said_to_be_so(city):
    standing = city.ask(deadline=60, share=0.01, walk=2000)
    assert not standing.is_enough
    assert str(standing).startswith("No fleet of up to")


@pytest.mark.slow
def test_the_only_bridge_comes_first_and_its_figures_are_those_of_a_closure(city):
    city.way((800, 0), (1100, 0), bridge="yes", name="Only Bridge")
    city.way((1100, 0), (1300, 0), (1300, 200), name="Quay")
    city.way((1300, 200), (1100, 200), (1100, 0), name="Dock")
    people = city.table((1200, 10), (100, 410), population=[7, 9])
    question = {"population": people, "share": 1, "zones": None, "walk": 150, "open": 1}
    standing = city.ask(**question, deadline=20_000)
    worst = standing.critical_roads[0]
    assert (worst.name, worst.is_bridge, worst.people_cut_off) == ("Only Bridge", True, 7)

    road = next(road for road in standing.critical_roads if road.detour_s > 30)
    assert not road.people_cut_off
    plan, closure = standing.plan, pd.DataFrame({"lat": [road.lat], "lon": [road.lon]})
    rows = pd.DataFrame([(r.id, r.lat, r.lon) for r in plan.requests], columns=["id", "lat", "lon"])
    (shelter,) = plan.facilities
    options = {"roads": city.path, "drive_on": "right", "closures": closure}
    seconds = abrp_geo.travel_matrix(rows, (shelter.lat, shelter.lon), **options)
    ids = [["facility", *(stop.id for stop in trip.stops), "facility"] for trip in plan.trips]
    drive_s = sum(seconds.loc[a, b] for own in ids for a, b in pairwise(own))
    assert drive_s - plan.summary.drive_s == road.detour_s


@pytest.mark.slow
def test_the_points_of_a_grid_stand_for_their_cells_and_addresses_for_themselves(city):
    centres = [(x, y) for x in (100, 400, 700) for y in (100, 400, 700)]
    options = {"share": 1, "walk": 2000, "deadline": 20_000}
    spread = city.ask(population=city.table(*centres, population=5), **options)
    assert (spread.people, len(spread.homes)) == (45, 45)
    addresses = city.table((100, 10), (130, 410), (700, 190), (2000, 0), population=5)
    kept = city.ask(population=addresses, **options)
    assert [(*city.xy(h.lat, h.lon), h.people) for h in kept.homes] == [
        (100, 10, 5),
        (130, 410, 5),
        (700, 190, 5),
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"share": 3}, "share"),
        ({"share": 1e-9}, "nobody"),
        ({"points": 0}, "points"),
        ({"capacity": math.inf}, "capacity"),
    ],
)
def test_bad_questions_are_refused(city, options, words):
    with pytest.raises(abrp_geo.InputError, match=words):
        city.ask(**options)


@pytest.mark.slow
def test_the_example_runs_offline(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    standing = runpy.run_path(str(ROOT / "examples/standing_plan.py"))["standing"]
    check(standing.plan)
    assert standing.is_enough
    assert "quay" not in standing.facilities
    assert "OpenStreetMap" in (tmp_path / "abrp-standing-plan/report.html").read_text("utf-8")


@pytest.mark.slow
def test_porto_alegre_needs_no_more_than_twelve_buses(cli, tmp_path):
    cases = ROOT / "tests/cases/standing"
    status, output, _ = cli(
        *("standing-plan", "--population", real_data("points/poa_hexgrid.csv"), "--share", 0.03),
        *("--zones", cases / "flood-zone.geojson", "--facility", cases / "shelters.csv"),
        *("--walk", 600, "--capacity", 50, "--load-time", 10, "--deadline", 10_800),
        *("--roads", real_data("osm/porto-alegre.osm.pbf"), "--out", tmp_path, "--json"),
    )
    answer, plan = json.loads(output), abrp_geo.load_plan(tmp_path)
    check(plan)
    # 117,196 people live in the cells whose middles are in the zone.
    assert (status, answer["people"], plan.summary.people) == (0, 3516, 3516)
    assert len(plan.vehicles) == answer["vehicles"] <= 12
    assert plan.summary.last_arrival_s <= 10_800
