"""The forms that files come in, and the true causes for which some are refused."""

import json
import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from arro3 import core, io

from abrp_geo import InputError
from abrp_geo.read.subjects.closures import read_closures
from abrp_geo.read.subjects.matrix import read_matrix
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.table import ReadOptions
from abrp_geo.read.values.coordinates import parse_pair

EXPECTED = [(43.7352, 7.4212, 5), (43.7334, 7.4169, 4)]
FLAT = [{"lat": lat, "lon": lon, "people": people} for lat, lon, people in EXPECTED]


def facts(path, **options):
    rows = read_requests(path, ReadOptions(**options)).rows
    return [(round(r.lat, 4), round(r.lon, 4), r.people) for r in rows]


def points(**columns):
    return gpd.GeoDataFrame(
        columns, geometry=[shapely.Point(lon, lat) for lat, lon, _ in EXPECTED], crs=4326
    )


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(FLAT),
        json.dumps({"links": [{"rel": "self"}], "result": {"records": FLAT}}),
        "\n".join(map(json.dumps, FLAT)),
        json.dumps(
            [{"where": {"lat": a, "lng": b}, "fields": {"people": n}} for a, b, n in EXPECTED]
        ),
        json.dumps(
            [{"at": {"type": "Point", "coordinates": [b, a]}, "people": n} for a, b, n in EXPECTED]
        ),
        json.dumps([{"gps_fix": f"{a} {b} 31.5 4.0", "people": n} for a, b, n in EXPECTED]),
    ],
)
def test_json_records(tmp_path, text):
    (path := tmp_path / "calls.json").write_text(text)
    assert facts(path) == EXPECTED


@pytest.mark.parametrize(
    "header",
    [
        "A,B,Femmes,Tout\n#geo+lat,#geo +lon,#affected+f,#affected+total",
        "#geo+lat,#geo+lon,#x,#inneed",
    ],
)
def test_hxl_tags_name_the_roles(tmp_path, header):
    (path := tmp_path / "calls.csv").write_text(
        f"{header}\n" + "".join(f"{a},{b},1,{n}\n" for a, b, n in EXPECTED)
    )
    assert facts(path) == EXPECTED


def test_geoparquet_in_metres(tmp_path):
    frame = points().to_crs(32632)
    geo = {
        "primary_column": "shape",
        "columns": {"shape": {"encoding": "WKB", "crs": frame.crs.to_json_dict()}},
    }
    columns = {
        "people": core.Array([5, 4], core.DataType.int64()),
        "shape": core.Array(list(frame.to_wkb().geometry), core.DataType.binary()),
    }
    table = core.Table.from_pydict(columns)
    io.write_parquet(
        table, str(tmp_path / "calls.parquet"), key_value_metadata={"geo": json.dumps(geo)}
    )
    assert facts(tmp_path / "calls.parquet") == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "https://www.google.com/maps?q=-43.7352,7.4212",
        "https://www.google.com/maps/search/?api=1&query=-43.7352%2C7.4212",
        "https://www.google.com/maps/@-43.7352,7.4212,17z",
        "https://www.google.com/maps/place/X/@-43.1,7.9,17z/data=!3m1!8m2!3d-43.7352!4d7.4212",
        "Here: https://maps.apple.com/?ll=-43.7352,7.4212&q=Home",
        "https://www.openstreetmap.org/?mlat=-43.7352&mlon=7.4212#map=17/-43.1/7.9",
        "https://www.openstreetmap.org/#map=17/-43.7352/7.4212",
        "geo:-43.7352,7.4212,120;u=35",
        "geo:0,0?q=-43.7352,7.4212(Home)",
        "-43.7352 7.4212 120.0 4.9",
    ],
)
def test_positions_as_phones_share_them(text):
    assert parse_pair(text) == (-43.7352, 7.4212)


@pytest.mark.parametrize(
    "text",
    [
        "https://maps.app.goo.gl/abc",
        "https://yandex.com/maps/?ll=7.42,43.73",
        "https://www.google.com/maps/dir/A/B/@43.7,7.4,12z",
    ],
)
def test_a_link_that_does_not_give_the_place_is_no_position(text):
    assert parse_pair(text) is None


@pytest.mark.parametrize("encoding", ["gbk", None])
def test_a_shapefile_that_does_not_name_its_encoding(tmp_path, heard, encoding):
    names = ["中山路第一人民医院急诊部", "解放大道居民委员会办公室"]
    points(name=names).to_file(tmp_path / "calls.shp", encoding="gbk")
    (tmp_path / "calls.cpg").unlink()
    rows = read_requests(tmp_path / "calls.shp", ReadOptions(encoding=encoding)).rows
    assert [row.name for row in rows] == names
    assert ("--encoding" in heard()) == (encoding is None)


@pytest.mark.parametrize(
    ("layers", "closing"),
    [
        (
            [
                "EMSR1_AOI01_areaOfInterestA",
                "EMSR1_AOI01_observedEventA",
                "EMSR1_AOI01_hydrographyL",
            ],
            [1],
        ),
        (["flood_aoi", "flood_extent"], [1]),
        (["bridges", "slides"], [0, 1]),
        (["area_of_interest", "zone_a", "zone_b"], None),
        (["area_of_interest"], None),
    ],
)
def test_a_pack_never_closes_its_area_of_interest(tmp_path, layers, closing):
    for number, layer in enumerate(layers):
        points(name=[str(number)] * 2)[:1].to_file(tmp_path / "pack.gpkg", layer=layer)
    if closing:
        assert (
            sorted(int(c.name) for c in read_closures(tmp_path / "pack.gpkg", ReadOptions()))
            == closing
        )
    else:
        with pytest.raises(InputError, match=f"has the layers .*{layers[-1]}.*layername"):
            read_closures(tmp_path / "pack.gpkg", ReadOptions())


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.geojson", b'{"type": "FeatureCollection", "features": [{"ty', "not whole JSON"),
        (
            "a.geojson",
            '{"type": "FeatureCollection", "features": []}'.encode("utf-16"),
            "must be UTF-8",
        ),
        ("a.geojson", b"<!DOCTYPE html><html>Sign in", "web page"),
        ("a.json", b'{"error": {"code": 499, "message": "Token Required"}}', "Token Required"),
        ("a.json", b'{"count": 3}', "no list of records"),
        ("a.gpkg", b"\0\1junk", "a GeoPackage"),
        ("a.kml", b"<kml><Docu", "KML"),
        ("a.zip", b"PK\x03\x04junk", "zip"),
        ("a.parquet", b"PAR1junk", "Parquet"),
        ("a.csv", b"%PDF-1.7", "PDF"),
        ("a.fgb", b"", "empty"),
    ],
)
def test_a_refusal_names_the_true_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause) as refusal:
        facts(tmp_path / name)
    assert "Shapefile" not in str(refusal.value)


def test_a_shapefile_without_its_table_and_a_zipped_table_are_refused(tmp_path):
    points(people=[5, 4]).to_file(tmp_path / "calls.shp")
    (tmp_path / "calls.dbf").unlink()
    with pytest.raises(InputError, match=r"lacks calls\.dbf"):
        facts(tmp_path / "calls.shp")
    with zipfile.ZipFile(tmp_path / "calls.zip", "w") as archive:
        archive.writestr("calls.csv", "lat,lon")
    with pytest.raises(InputError, match=r"calls\.csv\. Unzip it"):
        facts(tmp_path / "calls.zip")


SECONDS = [[0, 600, 420], [660, 0, None], [360, 300, 0]]
PAIRS = [(a, b, s) for a, row in enumerate(SECONDS) for b, s in enumerate(row)]


def seconds_in(source):
    ids, seconds = read_matrix(source, ReadOptions())
    return ids, np.where(np.isinf(seconds), None, seconds).tolist()


@pytest.mark.parametrize(
    "reply",
    [
        {"code": "Ok", "durations": SECONDS, "distances": [[1] * 3] * 3},
        {"times": SECONDS},
        {"sources_to_targets": {"durations": SECONDS}},
        {"sources_to_targets": [[{"time": s, "distance": 1} for s in row] for row in SECONDS]},
        {"sources_to_targets": [{"time": s, "from_index": a, "to_index": b} for a, b, s in PAIRS]},
    ],
)
def test_a_matrix_as_an_engine_returns_it(tmp_path, reply):
    (path := tmp_path / "matrix.json").write_text(json.dumps(reply))
    assert seconds_in(path) == (["0", "1", "2"], SECONDS)


@pytest.mark.parametrize(
    ("columns", "unit_s", "is_guess"),
    [
        (("origin_id", "destination_id", "total_cost"), 1, True),
        (("FROM_ID", "TO_ID", "DURATION_H"), 3600, False),
        (("OriginID", "DestinationID", "Total_Minutes"), 60, False),
        (("OriginID", "DestinationID", "Total_TravelTime"), 60, True),
    ],
)
def test_a_matrix_pair_by_pair(tmp_path, heard, columns, unit_s, is_guess):
    frame = pd.DataFrame([(a, b, s / unit_s) for a, b, s in PAIRS if s], columns=columns)
    frame.assign(Total_Kilometers=2).to_csv(tmp_path / "pairs.csv", index=False)
    assert seconds_in(tmp_path / "pairs.csv") == seconds_in(frame) == (["0", "1", "2"], SECONDS)
    assert ("is taken to be in" in heard()) == is_guess


@pytest.mark.parametrize("suffix", [".xlsx", ".gpkg"])
def test_a_matrix_is_chosen_by_its_sheet_or_layer(tmp_path, suffix):
    path, columns = tmp_path / f"times{suffix}", ("origin_id", "destination_id", "seconds")
    frames = {
        name: pd.DataFrame([(a, b, s * slowdown) for a, b, s in PAIRS if s], columns=columns)
        for name, slowdown in (("rush", 2), ("night", 1))
    }
    if suffix == ".xlsx":
        with pd.ExcelWriter(path) as book:
            for name, frame in frames.items():
                frame.to_excel(book, sheet_name=name, index=False)
    else:
        for name, frame in frames.items():
            pyogrio.write_dataframe(frame, path, layer=name)
    assert seconds_in(f"{path}|layername=night") == (["0", "1", "2"], SECONDS)
    with pytest.raises(InputError, match=r"no sheet 'noon'|has the layers rush, night"):
        seconds_in(f"{path}|layername=noon")


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"durations": SECONDS[:2]}, "sources are not its"),
        ({"distances": SECONDS}, "no travel times"),
    ],
)
def test_a_reply_that_is_no_square_of_times_is_refused(tmp_path, reply, message):
    (path := tmp_path / "matrix.json").write_text(json.dumps(reply))
    with pytest.raises(InputError, match=message):
        seconds_in(path)
