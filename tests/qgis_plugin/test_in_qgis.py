import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import geopandas as gpd
import pytest
from shapely import LineString, box

import abrp_geo
from tests.standing.city import City
from tests.support import program


@pytest.fixture
def qgis(tmp_path):
    """Runs a program with the plugin's zip installed in a profile of its own."""
    # Debian's wrapper script passes a flag that its own QGIS 3.22 does not know.
    process = program("qgis_process.bin", "qgis_process")
    plugins = tmp_path / "profile/profiles/default/python/plugins"
    abrp_geo.write_qgis_plugin(tmp_path / "plugin.zip")
    with zipfile.ZipFile(tmp_path / "plugin.zip") as archive:
        archive.extractall(plugins)
    own = {
        "QT_QPA_PLATFORM": "offscreen",
        "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path / "profile"),
        "PYTHONPATH": "",
    }

    def run(*arguments, command=process, finds_program=True):
        # QGIS must find its own Python first.
        path = [str(Path(process).parent), *[str(Path(sys.executable).parent)] * finds_program]
        environment = os.environ | own | {"PATH": os.pathsep.join(path)}
        return subprocess.run(
            [command, *map(str, arguments)],
            env=environment,
            capture_output=True,
            text=True,
            timeout=300,
        )

    run("plugins", "enable", "abrp_geo_qgis")
    run.plugins, run.python = plugins, Path(process).with_name("python3")
    return run


@pytest.fixture
def parameters(town, tmp_path):
    points = town.grid().table(
        (300, 190),
        (700, 610),
        (100, 700),
        ticket=["007", "b", "c"],
        heads=[2, 1, 1],
        priority="red",
    )
    calls = gpd.GeoDataFrame(points, geometry=gpd.points_from_xy(points.lon, points.lat), crs=4326)
    calls.drop(columns=["lat", "lon"]).to_crs(32632).to_file(tmp_path / "calls.gpkg")
    town.closures(box(45, -8, 55, -2), name=["School"]).to_file(tmp_path / "shelter.geojson")
    town.closures(box(50, 650, 150, 750)).to_file(tmp_path / "flood.shp")
    named = {
        "REQUESTS": "calls.gpkg",
        "FACILITIES": "shelter.geojson",
        "CLOSURES": "flood.shp",
        "OUTPUT": "out",
    }
    values = {key: tmp_path / name for key, name in named.items()} | {"ROADS": town.save()}
    values |= {
        "ID_FIELD": "ticket",
        "PEOPLE_FIELD": "heads",
        "CAPACITY": 2,
        "METHOD": 1,
        "OPTIONS": "--start '09:30'",
    }
    return [f"--{key}={value}" for key, value in values.items()]


def test_plans_in_real_qgis_and_its_layers_are_styled(qgis, parameters, tmp_path):
    done = qgis("run", "abrp_geo:plan", *parameters)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "plan.gpkg|layername=routes" in done.stdout
    plan = abrp_geo.load_plan(tmp_path / "out")
    assert (plan.method, plan.trips[0].stops[0].id, plan.summary.people, plan.unserved[0].id) == (
        "ordered",
        "007",
        3,
        "c",
    )

    script = Path(__file__).with_name("inspect_in_qgis.py")
    looked = qgis(
        script,
        tmp_path / "out/plan.gpkg",
        tmp_path / "layers.png",
        qgis.plugins,
        command=qgis.python,
    )
    report = json.loads(looked.stdout)
    assert report["styles"]["stops"] == ["categorizedSymbol", True]
    assert report["styles"]["routes"] == ["categorizedSymbol", False]
    assert (report["finished"], report["progress"]) == (False, 40)


def test_plans_on_a_layer_of_streets(qgis, parameters, town, tmp_path):
    lines = [LineString([(0, 0), (800, 0), (800, 800), (0, 800), (0, 0)])]
    streets = town.closures(*lines, label=["Ring"], flow=["TF"])
    streets.to_crs(32632).to_file(tmp_path / "streets.shp")
    own = [f"--STREETS={tmp_path / 'streets.shp'}", "--STREET_FIELD=label", "--ONEWAY_FIELD=flow"]
    assert "not both" in qgis("run", "abrp_geo:plan", *parameters, *own).stderr
    without_file = [one for one in parameters if not one.startswith("--ROADS")]
    done = qgis("run", "abrp_geo:plan", *without_file, *own)
    assert done.returncode == 0, done.stdout + done.stderr
    first = abrp_geo.load_plan(tmp_path / "out").trips[0].legs[0].steps[0]
    assert (first.street, first.bearing) == ("Ring", 270)


def test_explains_a_missing_program_and_bad_input(qgis, parameters):
    done = qgis("run", "abrp_geo:plan", *parameters, finds_program=False)
    assert done.returncode
    assert "Install abrp-geo" in done.stdout + done.stderr
    done = qgis("run", "abrp_geo:plan", *parameters, "--MOBILITY_FIELD=priority")
    assert "mobility is not known" in done.stdout + done.stderr


def test_addresses_are_located(qgis, town, tmp_path):
    town.grid().house((160, 210), "Row 200", 8)
    (tmp_path / "calls.csv").write_text("ticket,wo\n007,8 Row 200\nb,99 Row 200\n")
    values = {"INPUT": tmp_path / "calls.csv", "ADDRESS_FIELD": "wo", "ROADS": town.save()}
    values["OUTPUT"] = tmp_path / "located.gpkg"
    result = qgis("run", "abrp_geo:locate", *(f"--{k}={v}" for k, v in values.items()))
    assert result.returncode == 0, result.stderr
    layer = gpd.read_file(values["OUTPUT"])
    assert list(zip(layer.ticket, layer.match, strict=True)) == [("007", "number"), ("b", "none")]
    assert town.xy(layer.geometry[0].y, layer.geometry[0].x) == (160, 210)
    assert "no number 99" in layer.problem[1]


def test_a_standing_plan_is_made(qgis, tmp_path):
    city = City(tmp_path)
    city.closures(box(0, 0, 800, 800), heads=[500]).to_file(tmp_path / "grid.gpkg")
    city.table((200, 1205), (600, 2005), id=["A", "B"]).to_csv(
        tmp_path / "shelters.csv", index=False
    )
    values = {"POPULATION": tmp_path / "grid.gpkg", "FACILITIES": tmp_path / "shelters.csv"}
    values |= {"PEOPLE_FIELD": "heads", "SHARE": 0.02, "POINTS": 1, "OPEN": 1, "WALK": 2000}
    values |= {"ROADS": city.save(), "OUTPUT": tmp_path / "out"}
    done = qgis("run", "abrp_geo:standing_plan", *(f"--{k}={v}" for k, v in values.items()))
    assert "standing.gpkg|layername=catchments" in done.stdout, done.stdout + done.stderr
    saved = json.loads((tmp_path / "out/standing.json").read_text("utf-8"))
    assert (saved["people"], len(saved["points"]), saved["facilities"]) == (10, 1, ["A"])
