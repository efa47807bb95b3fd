"""A region's file is read in part, and must give the plan that the whole of it gives."""

import os
import random
import shutil
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import geopandas as gpd
import numpy as np
import osmium
import pandas as pd
import pytest
import shapely

import abrp_geo
from abrp_geo.roads.regions import cutting
from abrp_geo.roads.shortest_paths import HAS_HIERARCHIES
from tests.roads.cases import plan_case
from tests.support import real_data, seeds

KM = 1_000


@pytest.fixture
def in_parts(tmp_path, monkeypatch):
    """Calls a function as if every road file were a region's."""
    monkeypatch.setenv("ABRP_GEO_CACHE", str(tmp_path / "cache"))

    def call(function, *arguments, **options):
        with monkeypatch.context() as patch:
            patch.setattr("abrp_geo.roads.sources.files._CITY_MB", 0)
            patch.setattr("abrp_geo.roads.regions.region_file._LEAST_MARGIN_KM", call.margin_km)
            return function(*arguments, **options)

    call.margin_km = 1
    call.parts = lambda: sorted((tmp_path / "cache/roads").glob("*_*.npz"))
    return call


def outcome(plan):
    return plan.trips, [(entry.id, entry.cause) for entry in plan.unserved], plan.settings


def line(town, *corners, **tags):
    """A road with a node every kilometre, cut into ways as real roads are."""
    points = [
        tuple(map(round, point))
        for point in shapely.segmentize(shapely.LineString(corners), KM).coords
    ]
    for a, b in pairwise(points):
        town.way(a, b, **tags)


def valley(town, bridge_km=20):
    """Two banks, with a bridge at the town and another far upstream, and a distant village."""
    for y in (0, KM):
        line(town, (-3 * KM, y), (bridge_km * KM, y))
        for x in (-KM, KM):
            town.way((x, y), (x, y + 50))
    for x in (0, bridge_km * KM):
        town.way((x, 0), (x, KM), bridge="yes")
    line(town, (0, 90 * KM), (5 * KM, 90 * KM))
    return town.closures(shapely.Point(0, KM / 2))


def elements(path):
    return {
        (item.type_str(), item.id): (
            dict(item.tags),
            str(
                item.location
                if item.is_node()
                else list(item.nodes if item.is_way() else item.members)
            ),
        )
        for item in osmium.FileProcessor(path)
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    "box", [(7.41, 43.725, 7.42, 43.735), (7.43, 43.7, 7.4, 43.74), (0, 0, 1, 1)]
)
def test_the_cut_holds_what_pyosmium_finds_in_the_box(tmp_path, box):
    path, (west, south, east, north) = abrp_geo.demo_inputs()["roads"], box
    cutting.cut(path, cutting.survey(path), box, tmp_path / "cut.osm.pbf")
    nodes, ways, wanted = set(), set(), set()
    for item in osmium.FileProcessor(path):
        if item.is_node():
            between = (item.lon - west) % 360 <= (east - west) % 360
            nodes |= {item.id} if between and south <= item.lat <= north else set()
        elif item.is_way() and nodes & (own := {node.ref for node in item.nodes}):
            ways.add(item.id)
            wanted |= {("w", item.id), *(("n", node) for node in own)}
        elif item.is_relation() and ways & {member.ref for member in item.members}:
            wanted.add(("r", item.id))
    whole = elements(path)
    assert elements(tmp_path / "cut.osm.pbf") == {
        key: whole[key] for key in wanted | {("n", node) for node in nodes}
    }


def test_an_open_bridge_needs_one_small_part_which_the_next_call_finds(town, in_parts):
    valley(town)
    in_parts.margin_km = 5
    assert outcome(in_parts(town.plan, (500, KM + 5))) == outcome(town.plan((500, KM + 5)))
    (part,) = in_parts.parts()
    plan = in_parts(town.plan, (500, KM + 5), (900, KM - 5))
    town.path.unlink()
    revised = in_parts(abrp_geo.replan, plan, 10, requests=town.table((400, 5), id=["new"]))
    assert (revised.summary.people, in_parts.parts()) == (3, [part])


def test_a_closed_bridge_widens_the_part_until_the_next_one(town, in_parts):
    closures = valley(town)
    whole = town.plan((500, KM + 5), closures=closures)
    assert whole.trips[0].legs[0].distance_m > 39 * KM
    assert outcome(in_parts(town.plan, (500, KM + 5), closures=closures)) == outcome(whole)
    assert len(in_parts.parts()) == 1


def test_a_bridge_that_closes_later_widens_it_in_the_replan(town, in_parts):
    closures = valley(town)
    plan = in_parts(town.plan, (500, KM + 5))
    revised = in_parts(abrp_geo.replan, plan, 1, closures=closures)
    assert not revised.unserved
    assert revised.trips == abrp_geo.replan(plan, 1, closures=closures).trips


def test_people_whom_a_flood_surrounds_do_not_widen_it(town, in_parts):
    valley(town)
    closures = town.closures(*(shapely.Point(x, KM) for x in (200, 800)))
    plan = in_parts(town.plan, (500, KM + 5), (300, 5), closures=closures)
    assert [entry.cause for entry in plan.unserved] == ["cut_off"]
    assert float(in_parts.parts()[0].stem.split("_")[3]) < 10.05


def test_a_private_road_is_no_short_cut_because_the_public_one_lies_outside(town, in_parts):
    valley(town)
    town.ways[-7][1].update(access="private")
    whole = town.plan((500, KM + 5), (5 * KM, 5))
    assert whole.trips[0].drive_s > 3_000
    assert outcome(in_parts(town.plan, (500, KM + 5), (5 * KM, 5))) == outcome(whole)


def test_where_no_more_can_be_read_the_plan_says_so(town, in_parts, monkeypatch):
    monkeypatch.setattr("abrp_geo.roads.regions.region_file._ANY_AREA_MB", 0)
    monkeypatch.setattr("abrp_geo.roads.regions.region_file._WIDEST_PART_MB", 0)
    plan = in_parts(town.plan, (500, KM + 5), closures=valley(town))
    assert any("further out may lead to a place that is cut off" in w for w in plan.warnings)


@pytest.mark.parametrize("seed", seeds(int(os.environ.get("ABRP_GEO_REGIONS", "10"))))
@pytest.mark.parametrize("lon", [10, 179.9])
def test_random_countries(town, in_parts, monkeypatch, seed, lon):
    chance, town.lon = random.Random(seed), lon
    monkeypatch.setattr(
        "abrp_geo.roads.shortest_paths.HAS_HIERARCHIES", seed % 3 > 0 and HAS_HIERARCHIES
    )
    at = {
        (i, j): (i * 2 * KM + chance.randrange(900), j * 2 * KM + chance.randrange(900))
        for i in range(14)
        for j in range(14)
    }
    kinds = [{}, {}, {"highway": "trunk"}, {"oneway": "yes"}, {"highway": "living_street"}]
    for (i, j), here in at.items():
        for there in (at.get((i + 1, j)), at.get((i, j + 1))):
            if there and chance.random() < 0.68:
                town.way(*chance.sample([here, there], 2), **chance.choice(kinds))
    people = [at[chance.randrange(5, 8), chance.randrange(5, 8)] for _ in range(5)]
    spots = [(x + 40, y + 25) for x, y in people]
    options = {"facility": spots.pop(), "capacity": 2, "vehicles": 2}
    try:
        whole = outcome(town.plan(*spots, **options))
    except abrp_geo.InputError:
        with pytest.raises(abrp_geo.InputError):
            in_parts(town.plan, *spots, **options)
    else:
        assert outcome(in_parts(town.plan, *spots, **options)) == whole


@pytest.mark.parametrize("closed", [False, True])
def test_a_town_in_a_real_country(in_parts, closed):
    inputs = {
        "requests": pd.read_csv(real_data("scenarios/triesen-homes.requests.csv")).head(40),
        "facility": (47.134761, 9.522592),
        "capacity": 10,
        "roads": real_data("osm/liechtenstein.osm.pbf"),
    }
    if closed:
        flood = shapely.box(9.50, 47.121, 9.528, 47.122)
        inputs["closures"] = gpd.GeoDataFrame(geometry=[flood], crs=4326)
    plan, whole = in_parts(abrp_geo.plan, **inputs), abrp_geo.plan(**inputs)
    assert outcome(plan) == outcome(whole)
    assert plan.calibration.beta == pytest.approx(whole.calibration.beta, rel=0.01)
    assert in_parts.parts()


def test_a_stray_point_is_unserved_and_a_swap_is_still_told(town, in_parts):
    valley(town)
    people = town.table((500, 5), (0, 900 * KM))
    assert [entry.cause for entry in in_parts(town.plan, people).unserved] == ["off_road"]
    assert float(in_parts.parts()[0].stem.split("_")[4]) < 1.1
    with pytest.raises(abrp_geo.InputError, match="look swapped"):
        in_parts(town.plan, people.head(1).rename(columns={"lat": "lon", "lon": "lat"}))
    with pytest.raises(abrp_geo.InputError, match=r"nobody lies on the roads of town\.osm"):
        in_parts(town.plan, (0, 900 * KM), facility=(0, 901 * KM))


def test_too_large_an_incident_is_refused_before_any_road_is_read(town, in_parts, monkeypatch):
    valley(town)
    line(town, (300 * KM, 300 * KM), (301 * KM, 300 * KM))
    monkeypatch.setattr("abrp_geo.roads.regions.region_file._ANY_AREA_MB", 0)
    with pytest.raises(abrp_geo.InputError, match=r"limit is 40,000.*outermost at 3\.70"):
        in_parts(town.plan, (500, 5), (600, 5), (300 * KM, 300 * KM))
    monkeypatch.setattr("abrp_geo.roads.regions.region_file.MAX_WHOLE_MB", 0)
    monkeypatch.setattr(cutting, "survey", None)
    line(town, (0, -KM), (KM, -KM))
    with pytest.raises(abrp_geo.InputError, match="limit is 40,000"):
        in_parts(town.plan, *(np.arange(12)[:, None] * [40 * KM, 40 * KM]))
    assert not in_parts.parts()


def test_what_an_editor_deleted_stays_deleted_in_a_part(in_parts):
    plan = in_parts(plan_case, "road-deleted-in-editor")
    assert in_parts.parts()
    assert plan.trips == plan_case("road-deleted-in-editor").trips


def test_the_limit_on_a_file(tmp_path):
    shutil.copy(abrp_geo.demo_inputs()["roads"], path := tmp_path / "planet.osm.pbf")
    os.truncate(path, 5_000_000_001)
    with pytest.raises(abrp_geo.InputError, match="limit is 5 GB"):
        abrp_geo.load_roads(path)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["pbf", "pbf,pbf_dense_nodes=false", "pbf,pbf_compression=none"])
def test_loaded_roads_a_study_and_facilities_in_each_form_of_pbf(in_parts, tmp_path, form):
    inputs, path = abrp_geo.demo_inputs(), tmp_path / "copy.osm.pbf"
    with osmium.SimpleWriter(osmium.io.File(str(path), form)) as writer:
        osmium.apply(inputs["roads"], writer)
    roads, box = in_parts(abrp_geo.load_roads, path), (7.41, 43.725, 7.42, 43.735)
    assert not in_parts.parts()
    path.unlink()
    assert len(roads.to_networkx()) == len(abrp_geo.load_roads(inputs["roads"]).to_networkx())
    assert outcome(abrp_geo.plan(**inputs | {"roads": roads})) == outcome(abrp_geo.plan(**inputs))
    found = (abrp_geo.find_facilities(roads=one, bbox=box) for one in (roads, inputs["roads"]))
    assert next(found).equals(next(found))
    with ThreadPoolExecutor(1) as pool:
        question = {"people": 6, "facility": (43.7304, 7.4114), "capacity": 3, "vehicles": [1]}
        question |= {"bbox": box, "incidents": 2, "executor": pool}
        studies = [abrp_geo.study(**question, roads=one) for one in (roads, inputs["roads"])]
    assert [run.trips for run in studies[0].runs] == [run.trips for run in studies[1].runs]


@pytest.mark.parametrize("keep", [0.3, 0.999])
def test_a_damaged_region_is_named(in_parts, tmp_path, keep):
    content = abrp_geo.demo_inputs()["roads"].read_bytes()
    end = int(len(content) * keep)
    for damaged in (content[:end], content[:end] + bytes(60) + content[end + 60 :]):
        (path := tmp_path / "state.osm.pbf").write_bytes(damaged)
        with pytest.raises(abrp_geo.InputError, match=r"state\.osm\.pbf: this is not a whole"):
            in_parts(abrp_geo.load_roads, path)


def test_a_cache_that_cannot_hold_the_copy_is_not_blamed_on_the_file(town, in_parts, tmp_path):
    (tmp_path / "cache").touch()
    with pytest.raises(abrp_geo.AbrpError, match="Set ABRP_GEO_CACHE"):
        in_parts(abrp_geo.load_roads, town.grid().save())


def test_a_file_that_changes_is_not_taken_for_the_one_remembered(town, in_parts):
    valley(town)
    before, facts = in_parts(town.plan, (500, 5)), town.path.stat()
    town.path.write_text(town.path.read_text().replace("residential", "unclassifie"))
    os.utime(town.path, ns=(facts.st_atime_ns, facts.st_mtime_ns))
    with pytest.raises(abrp_geo.InputError, match="holds no roads"):
        in_parts(
            abrp_geo.plan, town.table((500, 5)), town.latlon(50, 5), 9, roads=before.roads.path
        )
