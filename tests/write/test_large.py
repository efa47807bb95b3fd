"""What keeps a large pack small must not change what a driver or a GIS is told."""

import re
import sqlite3
from contextlib import closing

import geopandas as gpd
import numpy as np
import pytest
import shapely

import abrp_geo
from abrp_geo.write.flat_map import svg_path
from abrp_geo.write.trip_maps import _arrows


def drawn(path):
    """The lines of an SVG path of relative moves."""
    lines, here = [], np.zeros(2)
    for part in path.split("m")[1:]:
        steps = np.array(re.findall(r"-?\d+", part), float).reshape(-1, 2)
        lines.append(here + steps.cumsum(axis=0))
        here = lines[-1][-1]
    return shapely.MultiLineString(lines)


@pytest.mark.parametrize("unit", [0.5, 1, 12.5])
def test_a_path_stays_within_a_step_and_a_half_of_its_lines(unit):
    random = np.random.default_rng(0)
    lines = shapely.multilinestrings(random.normal(0, 20, (30, 40, 2)).cumsum(axis=1))
    back = shapely.transform(drawn(svg_path(lines, unit)), lambda xy: xy * unit)
    assert shapely.hausdorff_distance(back, lines) < 1.5 * unit
    assert svg_path(shapely.LineString([(0, 0), (unit / 9, 0)]), unit) == ""


def test_thinned_routes_keep_their_ends_and_stay_on_the_road(demo_plan, tmp_path, monkeypatch):
    monkeypatch.setattr("abrp_geo.write.shapes._POINTS_KEPT_WHOLE", 0)
    monkeypatch.setattr("abrp_geo.write.shapes._POINTS_FOR_A_METRE", 1)
    monkeypatch.setattr("abrp_geo.write.pack._MOST_BYTES_INDENTED", 0)
    demo_plan.save(tmp_path)
    thin = gpd.read_file(tmp_path / "plan.gpkg", layer="legs").geometry
    exact = demo_plan.layers()["legs"].geometry
    assert thin.count_coordinates().sum() < exact.count_coordinates().sum() / 2
    assert thin.boundary.equals(exact.boundary)
    assert thin.to_crs(32632).hausdorff_distance(exact.to_crs(32632)).max() < 5.1
    assert (tmp_path / "plan.json").read_bytes().count(b"\n") == 1
    assert abrp_geo.load_plan(tmp_path) == demo_plan


def test_short_of_room_a_sheet_loses_only_background(demo_plan, tmp_path, monkeypatch):
    def sheet(folder):
        demo_plan.save(tmp_path / folder)
        return (tmp_path / folder / "sheets/bus-1.html").read_text("utf-8")

    full = sheet("full")
    for name in ("_BYTES_FOR_MAIN_ROADS", "_BYTES_FOR_STREETS", "_TRIPS_IN_FULL"):
        monkeypatch.setattr(f"abrp_geo.write.trip_maps.{name}", 1)
    small = sheet("small")
    assert len(small) < 0.8 * len(full)
    assert re.sub("<[^>]*>", "", small) == re.sub("<[^>]*>", "", full)
    assert re.search('id="main-roads" d="M', small)


def test_arrows_lie_on_the_route_and_point_along_it():
    east_then_south = np.array([(0, 0), (70, 0), (70, 70)], float)
    # In half pixels: the tip, and from there the two other corners.
    assert _arrows(east_then_south) == "M82 0l-20 8 0-16zM140 82l-8-20 16 0z"
    assert _arrows(east_then_south / 10) == ""


def test_many_trips_share_the_entries_of_a_legend(demo_plan, tmp_path, monkeypatch):
    monkeypatch.setattr("abrp_geo.write.gis_files._MOST_TRIPS_IN_A_LEGEND", 3)
    monkeypatch.setattr("abrp_geo.write.gis_files._TRIP_COLOURS", ("#000000", "#ff0000"))
    demo_plan.save(tmp_path)
    with closing(sqlite3.connect(tmp_path / "plan.gpkg")) as file:
        query = "select styleQML from layer_styles where styleName = 'routes'"
        (style,) = file.execute(query).fetchone()
        rule = re.search('attr="(.*?)"', style)[1]
        groups = [str(group) for (group,) in file.execute(f"select {rule} from routes")]
    assert groups[:4] == ["1", "2", "1", "2"]
    assert re.findall('category value="(.*?)"', style) == ["1", "2"]
