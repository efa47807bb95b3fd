"""Files whose name or wrapping hides their format."""

import csv
import io
import json
import random
import zipfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
import shapely
from arro3 import core
from arro3.io import write_parquet
from shapely.geometry import shape

from abrp_geo import InputError, demo_inputs
from abrp_geo.api.previews import check_upload
from abrp_geo.model.profile import BUS
from abrp_geo.read.formats.delimited import split_rows
from abrp_geo.read.subjects.closures import read_closures
from abrp_geo.read.subjects.matrix import read_matrix
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.subjects.streets import is_street_layer
from abrp_geo.read.subjects.vehicles import read_fleet
from abrp_geo.read.table import ReadOptions
from tests.support import ROOT, seeds

CASES = ROOT / "tests/cases/files"
POSITIONS = [(43.7352, 7.4212), (43.7334, 7.4169)]
FRAME = pd.DataFrame(POSITIONS, columns=["lat", "lon"])
POINTS = gpd.GeoDataFrame(geometry=gpd.points_from_xy(FRAME.lon, FRAME.lat), crs=4326)


def positions(path):
    return [(round(r.lat, 4), round(r.lon, 4)) for r in read_requests(path, ReadOptions()).rows]


def zipped(path, member):
    WRITERS[member[-3:]](path.with_name(member))
    parts = list(path.parent.iterdir())
    with zipfile.ZipFile(path, "w") as archive:
        for part in parts:
            archive.write(part, part.name)


def parquet(path):
    columns = {name: core.Array(list(FRAME[name]), core.DataType.float64()) for name in FRAME}
    write_parquet(core.Table.from_pydict(columns), str(path))


WRITERS = {
    "csv": lambda path: FRAME.to_csv(path, index=False),
    "tsv": lambda path: FRAME.to_csv(path, index=False, sep="\t", encoding="utf-16"),
    "json": lambda path: FRAME.to_json(path, orient="records", indent=1),
    "jsonl": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "parquet": parquet,
    "zip": lambda path: zipped(path, "inner.shp"),
    "kmz": lambda path: zipped(path, "doc.kml"),
    "kml": lambda path: POINTS.to_file(path, driver="KML"),
    "fgb": lambda path: POINTS.to_file(path, SPATIAL_INDEX="NO"),
    **dict.fromkeys(("xlsx", "ods"), lambda path: pyogrio.write_dataframe(FRAME, path)),
    **dict.fromkeys(("geojson", "gpkg", "gpx", "shp"), POINTS.to_file),
}


@pytest.mark.parametrize("ending", WRITERS)
def test_every_format_is_read_under_every_name(tmp_path, ending):
    WRITERS[ending](path := tmp_path / f"calls.{ending}")
    for other in ("", ".txt", ".xml", ".xls", *(f".{known}" for known in WRITERS)):
        path = path.rename(tmp_path / f"calls{other}")
        assert positions(path) == POSITIONS, other


def test_records_a_matrix_and_streets_without_an_ending(tmp_path):
    rows = read_requests(CASES / "records-without-extension", ReadOptions()).rows
    assert [(row.lat, row.people) for row in rows] == [(43.74338, 2), (43.73295, 3)]
    (path := tmp_path / "reply").write_text('{"durations": [[0, 60], [70, 0]]}')
    assert read_matrix(path, ReadOptions())[1].tolist() == [[0, 60], [70, 0]]
    path.write_bytes((ROOT / "tests/cases/roads/streets-as-centre-lines.geojson").read_bytes())
    assert is_street_layer(path)
    for osm in (demo_inputs()["roads"], ROOT / "tests/cases/roads/bus-trap.osm"):
        path.write_bytes(Path(osm).read_bytes())
        assert not is_street_layer(path)


@pytest.mark.parametrize("header", ["[id],lat,lon", "<id>,lat,lon", "{id},lat,lon", "PK,lat,lon"])
def test_a_table_that_begins_like_another_format(tmp_path, header):
    lines = [header, *(f"{lat},{lat},{lon}" for lat, lon in POSITIONS)]
    (path := tmp_path / "calls.csv").write_text("\n".join(lines))
    assert positions(path) == POSITIONS


def test_an_upload_is_checked_by_its_content_too(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "upload", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inner.geojson", "<OGRVRTDataSource/>" + " " * 500)
    with pytest.raises(InputError, match="points to another file"):
        check_upload(path, "calls.csv")


def test_a_fleet_whose_lines_are_wrapped():
    path = CASES / "fleet-rows-wrapped-in-quotes.csv"
    assert [one.capacity for one in read_fleet(path, 20, BUS, ReadOptions(), None)[0]] == [4]


def as_csv(rows, **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("seed", seeds(20, quick=20))
def test_wrapping_any_of_the_lines_changes_nothing(seed):
    chance = random.Random(seed)
    cells = ["7", "43.5", "Quay, east side", 'The "Old" Mill', "Hall"]
    rows = [["id", "name", "size"], *(chance.choices(cells, k=3) for _ in range(8))]
    quoting = chance.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    lines = as_csv(rows, delimiter=chance.choice(",;\t|"), quoting=quoting).splitlines()
    share = chance.choice([0.5, 1])
    text = "".join(
        as_csv([[line]], quoting=csv.QUOTE_ALL) if chance.random() < share else f"{line}\n"
        for line in lines
    )
    assert [tuple(row[:2]) for row in split_rows(text, "")] == list(enumerate(rows, 1))


@pytest.mark.parametrize(
    "rows",
    [
        [["position"], ["43.7,7.4"], ["43.8,7.5"]],
        [["Address (street, town)"], ["1 High Street, Weston"]],
        [["address", "people"], ["1 High Street, Weston"], ["2 Low Road", "3"]],
    ],
)
def test_a_lone_cell_with_a_comma_stays_whole(rows):
    assert [row.cells for row in split_rows(as_csv(rows), "")] == rows


def test_esri_features_under_a_key_of_their_own():
    (closure,) = read_closures(CASES / "closures-esri-records.json", ReadOptions())
    assert shape(closure.geometry) == shapely.LineString([(7.4234, 43.73745), (7.4238, 43.73767)])


SQUARE = shapely.box(7.41, 43.73, 7.42, 43.74)
SHAPES = [
    shapely.Point(7.41, 43.73),
    shapely.MultiPoint([(7.41, 43.73), (7.42, 43.74)]),
    shapely.MultiLineString([[(7.41, 43.73), (7.42, 43.74)], [(7.43, 43.73), (7.44, 43.74)]]),
    SQUARE - SQUARE.buffer(-0.002) | SQUARE.buffer(-0.004),
]


def esri_features(crs, **more):
    point, points, lines, area = gpd.GeoSeries(SHAPES, crs=4326).to_crs(crs)
    rings = shapely.get_rings(shapely.orient_polygons(area, exterior_cw=True).geoms)
    geometries = [
        {"x": point.x, "y": point.y},
        {"points": [[one.x, one.y] for one in points.geoms]},
        {"paths": [[[*xy, 12, None] for xy in line.coords] for line in lines.geoms]},
        {"rings": [list(ring.coords) for ring in rings]},
    ]
    return [{"attributes": {"name": "Quay"}, "geometry": one | more} for one in geometries]


MERCATOR = {"spatialReference": {"wkid": 102100}}
TYPED = {"geometryType": "esriGeometryPolygon"}


@pytest.mark.parametrize(
    "content",
    [
        esri_features(4326),
        {"features": esri_features(4326)},
        {"Road works": esri_features(3857, **MERCATOR)},
        {"data": {"closed": esri_features(3857)}} | MERCATOR,
        {"layers": [{"id": 0, **TYPED, **MERCATOR, "features": esri_features(3857)}]},
        {"results": [feature | TYPED for feature in esri_features(4326)]},
        {"data": gpd.GeoDataFrame({"name": ["Quay"] * 4}, geometry=SHAPES).to_geo_dict()},
    ],
)
def test_features_in_any_envelope_keep_their_shapes(tmp_path, content):
    (path := tmp_path / "closures.json").write_text(json.dumps(content))
    closures = read_closures(path, ReadOptions())
    assert [closure.name for closure in closures] == ["Quay"] * 4
    for closure, expected in zip(closures, SHAPES, strict=True):
        assert shape(closure.geometry).normalize().equals_exact(expected.normalize(), 1e-7)


@pytest.mark.parametrize("geometry", [None, {"paths": [[[7.4, 43.7]]]}, {"rings": [["a"]]}])
def test_a_faulty_esri_shape_is_named(tmp_path, geometry):
    (path := tmp_path / "a.json").write_text(
        json.dumps([*esri_features(4326), {"geometry": geometry}])
    )
    with pytest.raises(InputError, match="no usable shape in record 5"):
        read_closures(path, ReadOptions())
