"""A layer of centre-lines as the roads."""

import random
import shutil

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx as ox
import pytest
import shapely
from shapely import LineString, MultiLineString

import abrp_geo
from abrp_geo.errors import collect_warnings
from tests.roads.cases import MAPS
from tests.roads.test_cities import scenario
from tests.support import real_data

MAIN = LineString([(0, 0), (1000, 0)])
# With MAIN, a ring; the way round is over three times as long.
ROUND = LineString([(1000, 0), (1000, 900), (0, 900), (0, 0)])


def seconds(town, frame, start=(100, 5), end=(900, 5), **options):
    """There and back."""
    matrix = abrp_geo.travel_matrix(
        town.table(end), town.latlon(*start), roads=frame, stop_side="any", **options
    ).to_numpy()
    return matrix[0, 1], matrix[1, 0]


def said(frame, **options):
    with collect_warnings() as warnings:
        abrp_geo.load_roads(frame, **options)
    return " ".join(warning.text for warning in warnings)


def test_the_command_plans_on_lines_and_credits_them(cli, tmp_path):
    roads = MAPS / "streets-as-centre-lines.geojson"
    arguments = ("--facility", "43.7304,7.4114", "--capacity", 20, "--roads", roads)
    status, _, messages = cli("plan", MAPS / "east-street-call.csv", *arguments)
    assert status == 0
    assert "0.4 km of road, in 1 connected piece" in messages
    sheet = (tmp_path / "abrp-plan/sheets/bus-1.html").read_text("utf-8")
    assert "Test road" in sheet
    assert "OpenStreetMap" not in sheet
    assert "no turn restrictions" in " ".join(abrp_geo.load_plan("abrp-plan").warnings)


@pytest.mark.parametrize(
    ("main", "side", "joins"),
    [
        (MAIN, [(500, 0), (500, 600)], True),
        (MAIN, [(500, 1.5), (500, 600)], True),
        (MAIN, [(500, -1.5), (500, 600)], True),
        (MAIN, [(1001, 1), (500, 600)], True),
        (MAIN, [(500, 4), (500, 600)], False),
        (MAIN, [(500, -300), (500, 600)], False),
        (MAIN, [(500, -300), (500, 0), (500, 600)], False),
        (MAIN.segmentize(500), [(500, -300), (500, 0), (500, 600)], True),
    ],
)
def test_where_lines_join(town, main, side, joins):
    frame = town.closures(main, LineString(side)).to_crs(32632)
    assert ("in 2 disconnected pieces" in said(frame)) != joins
    assert bool(town.plan((505, 590), (900, 5), roads=frame).unserved) != joins


def test_an_overpass_that_is_cut_at_the_crossing_is_no_junction(town):
    arms = [LineString([end, (500, 0)]) for end in ((0, 0), (1000, 0), (500, 600), (500, -600))]
    frame = town.closures(*arms, F_ZLEV=0, T_ZLEV=[0, 0, 1, 1])
    assert "2 disconnected" in said(frame)
    assert "disconnected" not in said(frame.assign(T_ZLEV=0))
    assert "2 disconnected" in said(town.closures(MAIN, arms[2], bridge=["Y", "N"]))


@pytest.mark.parametrize("seed", range(5))
def test_a_shaken_grid_has_the_pieces_that_networkx_finds(town, seed):
    chance, graph = random.Random(seed), nx.grid_2d_graph(7, 7)
    graph.remove_edges_from([edge for edge in graph.edges if chance.random() < 0.5])
    graph.remove_nodes_from(list(nx.isolates(graph)))
    lines = [
        LineString([[200 * axis + chance.uniform(-0.6, 0.6) for axis in end] for end in edge])
        for edge in graph.edges
    ]
    count = nx.number_connected_components(graph)
    assert count > 1
    assert f"in {count} disconnected" in said(town.closures(*lines))


@pytest.mark.parametrize(
    ("value", "other", "way"),
    [
        *((value, "no", "with") for value in ("yes", "FT", "One-way", "with", "1")),
        *((value, "B", "against") for value in ("-1", "TF", "T")),
        ("F", "B", "with"),
        (True, False, "with"),
        (-1.0, 0.0, "against"),
        ("N", "Y", "both"),
        ("Two Way", "B", "both"),
        (None, "B", "both"),
        ("EB", None, "with"),
        ("WB", None, "against"),
    ],
)
def test_one_way_fields(town, value, other, way):
    stubs = [LineString([(x, 0), (x, -50)]) for x in (0, 1000)]
    frame = town.closures(MAIN, ROUND, *stubs, ONE_WAY=[value, other, None, None])
    there, back = seconds(town, frame)
    assert (there < 200, back < 200) == (way != "against", way != "with")


def test_esris_n_closes_a_road_and_an_unknown_direction_is_refused(town):
    stub = LineString([(0, 3000), (-100, 3000)])
    frame = town.closures(MAIN, ROUND, stub, oneway=["N", None, "FT"])
    assert town.plan((900, 5), facility=(-5, 100), roads=frame).trips[0].legs[0].distance_m > 2_000
    with pytest.raises(abrp_geo.InputError, match=r"1 \('3'\).*--column oneway="):
        said(frame.assign(oneway=["3", "1", "0"]))
    assert "driven both ways" in said(frame.assign(oneway="3"), columns={"oneway": ""})


@pytest.mark.parametrize(
    ("fields", "kmh"),
    [
        ({}, 25),
        ({"speed": 40}, 32),
        ({"SPEED_LIM": 25}, 25 * 1.609 * 0.8),
        ({"speed_mph": 20}, 20 * 1.609 * 0.8),
        ({"speed_kmh": 25}, 20),
        ({"speed": "20 mph"}, 20 * 1.609 * 0.8),
        ({"speed": 100}, 80),
        ({"speed": 999}, 25),
        ({"speed": 0, "class": "Minor Arterial"}, 45),
        ({"class": "Freeway Ramp"}, 40),
        ({"MTFCC": "S1200"}, 50),
        ({"class": 7}, 25),
    ],
)
def test_speeds_and_classes(town, fields, kmh):
    frame = town.closures(MAIN, **{name: [value] for name, value in fields.items()})
    assert seconds(town, frame) == pytest.approx([800 / kmh * 3.6] * 2, rel=0.02)


@pytest.mark.parametrize(
    "fields",
    [
        {"class": ["Trail", "Local"]},
        {"class": ["Pedestrian", "Local"]},
        {"STATUS": ["Proposed", "Built"]},
    ],
)
def test_what_is_no_road_is_left_out_aloud(town, fields):
    frame = town.closures(MAIN, ROUND, **fields)
    assert seconds(town, frame, (-5, 100), (1005, 100))[0] > 350
    assert f"Left out: 1 ({next(iter(fields.values()))[0]})" in said(frame)


@pytest.mark.slow
def test_chosen_fields_and_layers_and_a_replan_with_no_cache(town, cli, tmp_path, monkeypatch):
    monkeypatch.setenv("ABRP_GEO_CACHE", str(tmp_path / "cache"))
    both = MultiLineString([MAIN, ROUND])
    frame = town.closures(both, name=["x"], STNAME=["High St"], a=["Mall"], b=["TF"])
    frame.to_file("city.gpkg", layer="streets")
    town.closures(shapely.box(0, 0, 9, 9)).to_file("city.gpkg", layer="parks")
    town.table((900, 5)).to_csv("calls.csv", index=False)
    plan = ("plan", "calls.csv", "--facility", "1,10.001", "--capacity", 9, "--roads")
    assert "parks" in cli(*plan, "city.gpkg")[2]
    assert "no lines that are roads" in cli(*plan, "city.gpkg|layername=parks")[2]
    cli(*plan, "city.gpkg|layername=streets", "--column", "name=a", "--column", "oneway=b")
    first = abrp_geo.load_plan("abrp-plan").trips[0].legs[0].steps[0]
    assert (first.street, first.bearing) == ("Mall", 270)
    assert cli("replan", "abrp-plan", "--at", 9)[0] == 0
    cli(*plan, "city.gpkg|layername=streets", "--out", "plain")
    shutil.rmtree(tmp_path / "cache")
    assert abrp_geo.replan(abrp_geo.load_plan("plain"), 9).trips[0].stops[0].street == "High St"
    # Without the chosen fields it would be another map.
    assert "--roads" in cli("replan", "abrp-plan", "--at", 9, "--out", "other")[2]


@pytest.mark.parametrize(
    ("export", "most"), [("gdal", 0.01), ("edges", 0.01), ("four fields", 0.12)]
)
def test_liechtenstein_as_lines_gives_nearly_the_same_times(export, most, tmp_path):
    # Lines have no traffic signals, which make a typical drive there 2.5% longer.
    (tmp_path / "bus.toml").write_text("signal_s = 0")
    inputs = scenario("liechtenstein") | {"vehicle": tmp_path / "bus.toml"}
    if export == "gdal":
        lines = gpd.read_file(real_data("osm/liechtenstein.osm.pbf"), layer="lines")
    else:
        lines = ox.graph_to_gdfs(inputs["roads"].to_networkx(), nodes=False)
    if export == "four fields":
        names = {"name": "STNAME", "highway": "CLASS", "maxspeed": "SPEED", "oneway": "ONEWAY"}
        lines = lines[[*names, "geometry"]].rename(columns=names).reset_index(drop=True)
        lines.to_crs(2056).to_file(lines := tmp_path / "streets.shp")
    theirs = abrp_geo.travel_matrix(**inputs).to_numpy()
    ours = abrp_geo.travel_matrix(**inputs | {"roads": lines}).to_numpy()
    off = np.abs(ours[theirs > 0] / theirs[theirs > 0] - 1)
    assert np.median(off) < 0.005
    assert np.quantile(off, 0.95) < most


def test_a_row_for_each_direction_makes_a_two_way_street(town):
    both = seconds(town, town.closures(MAIN, MAIN, ROUND, oneway=["FT", "TF", "B"]))
    assert both == seconds(town, town.closures(MAIN, ROUND, oneway=["B", "B"]))
