import io
import zipfile
from dataclasses import replace
from datetime import datetime

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest

from abrp_geo import AbrpWarning, InputError
from abrp_geo.read import files
from abrp_geo.read.subjects.facilities import read_facilities
from abrp_geo.read.subjects.population import read_population
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.table import ReadOptions
from tests.support import real_data

CLEAN = """id,lat,lon,people,time,name
0042,43.7301,7.4102,2,2026-03-14 09:30,Zoë
b,43.7403,7.4204,1,2026-03-14 09:10,André
"""
EXPECTED = [
    ("0042", 43.7301, 7.4102, 2, datetime(2026, 3, 14, 9, 30), "Zoë"),
    ("b", 43.7403, 7.4204, 1, datetime(2026, 3, 14, 9, 10), "André"),
]
BODY = CLEAN.partition("\n")[2]


def facts(requests):
    return [
        (r.id, round(r.lat, 6), round(r.lon, 6), r.people, r.time, r.name) for r in requests.rows
    ]


@pytest.fixture
def read(tmp_path):
    def read(content, start=None, **options):
        (tmp_path / "calls.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return read_requests(tmp_path / "calls.csv", ReadOptions(**options), start=start)

    return read


@pytest.fixture
def frame():
    table = pd.read_csv(io.StringIO(CLEAN), dtype={"id": str})
    return gpd.GeoDataFrame(
        table.drop(columns=["lat", "lon"]),
        geometry=gpd.points_from_xy(table.lon, table.lat),
        crs=4326,
    )


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace("\n", "\r"),
        CLEAN.replace("name\n", "name\n,(deg),(deg),,,\n"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Calls, Saturday\n\n" + CLEAN.replace("\n", "\n,,,,,\n") + "Total,87.5,14.8,3,,\n",
        " Call ID , LATITUDE (°) ,Pickup Longitude,No. of people,Received,Full Name\n" + BODY,
        "番号,緯度,経度,人数,日時,氏名\n" + BODY,
        "Код,Широта,Долгота,Количество,Время,Имя\n" + BODY,
        CLEAN.replace("time", "date,time").replace("-14 ", "-14,"),
        CLEAN.replace("lat,lon", "coordinates")
        .replace(",43.", ',"43.')
        .replace("02,", '02",')
        .replace("04,", '04",'),
    ],
    ids=range(14),
)
def test_files_as_people_save_them(read, content):
    assert facts(read(content)) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Иванова Мария Петровна"), ("cp932", "さくら老人ホームの一階です")],
)
def test_other_scripts_in_their_code_pages(read, encoding, name):
    with pytest.warns(AbrpWarning, match="--encoding"):
        assert read(f"lat,lon,name\n1,2,{name}\n".encode(encoding)).rows[0].name == name


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "shp", "zip", "xlsx", "frame"])
def test_gis_formats_in_any_crs(frame, tmp_path, suffix):
    source, projected = tmp_path / f"calls.{suffix}", frame.to_crs(32632)
    if suffix == "xlsx":
        table = pd.read_csv(io.StringIO(CLEAN), dtype={"id": str}, parse_dates=["time"])
        table.to_excel(source, index=False, startrow=2, startcol=1)
    elif suffix == "zip":
        projected.to_file(tmp_path / "calls.shp")
        with zipfile.ZipFile(source, "w") as archive:
            for ending in ("shp", "shx", "dbf", "prj", "cpg"):
                archive.write(tmp_path / f"calls.{ending}", f"export/calls.{ending}")
    elif suffix == "frame":
        source = projected.set_geometry(projected.envelope.buffer(9, cap_style="square"))
    else:
        projected.to_file(source)
    assert facts(read_requests(source, ReadOptions())) == EXPECTED


@pytest.mark.parametrize("suffix", ["kml", "kmz", "gpx"])
def test_placemarks_and_waypoints(tmp_path, suffix):
    point = "<Point><coordinates>7.4,43.7</coordinates></Point>"
    mark = "<Folder><name>{0}</name><Placemark><name>{0}</name>" + point + "</Placemark></Folder>"
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{mark.format("a")}{mark.format("b")}</Document></kml>'
    points = "".join(f'<wpt lat="43.7" lon="7.4"><name>{name}</name></wpt>' for name in "ab")
    path = tmp_path / f"calls.{suffix}"
    path.write_text(kml if suffix == "kml" else f'<gpx version="1.1" creator="test">{points}</gpx>')
    if suffix == "kmz":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("doc.kml", kml)
    assert [(r.id, r.lat, r.lon) for r in read_requests(path, ReadOptions()).rows] == [
        ("a", 43.7, 7.4),
        ("b", 43.7, 7.4),
    ]


def test_a_layer_must_be_chosen(frame, tmp_path):
    for layer, rows in (("monday", frame), ("tuesday", frame[:1])):
        rows.to_file(tmp_path / "calls.gpkg", layer=layer)
    with pytest.raises(InputError, match="monday, tuesday"):
        read_requests(tmp_path / "calls.gpkg", ReadOptions())
    assert len(read_requests(tmp_path / "calls.gpkg", ReadOptions(layer="tuesday")).rows) == 1
    assert len(read_requests(f"{tmp_path}/calls.gpkg|layername=monday", ReadOptions()).rows) == 2


def test_a_geopackage_may_hold_a_plain_table(tmp_path):
    pyogrio.write_dataframe(
        pd.read_csv(io.StringIO(CLEAN), dtype={"id": str}), tmp_path / "calls.gpkg"
    )
    assert facts(read_requests(tmp_path / "calls.gpkg", ReadOptions())) == EXPECTED


def test_a_column_can_be_switched_off(read):
    request = read("lat,lon,travel time\n1,2,short\n", columns=(("time", ""),)).rows[0]
    assert (request.time, request.extra) == (None, {"travel time": "short"})


def test_metres_need_a_crs(read):
    text = "id,easting,northing\na,500000,0.01\n"
    with pytest.raises(InputError, match=r"calls\.csv: .* not degrees in line 2 \(a\).*--crs"):
        read(text)
    assert read(text, crs="EPSG:32632").rows[0].lon == 9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,lat,lon\na,1,2\nb,1,2\na,1,2\n", r"repeated in lines 2 \(a\), 4 \(a\)"),
        (
            "lat,lon,triage,people\n1,2,red,x\n1,2,purple,1\n",
            r"(?s)line 2 \('x'\).*line 3 \('purple'\)\. Use red",
        ),
        ("lat,lon\n-122.6,45.5\n", "swapped in line 2"),
        (
            "lat,lon,time\n1,2,03/04/2026\n1,2,04/03/2026\n",
            "could be swapped in lines 2.*3.*--date-order",
        ),
        ("lat,lon,time\n1,2,2026-03-04 10:00Z\n1,2,2026-03-04 10:00\n", "time zone"),
        ("lat,lon\n43,7,7,4\n", "more cells than columns in line 2"),
        ('lat,lon,notes\n1.1,2.1,"open\n1.2,2.2,x\n', "quotation mark in line 2"),
        ("home lat,work lat,lon\n1,2,3\n", "could each be the lat"),
        ("id,colour\na,blue\n", "no column gives the position"),
        ("id,lat,lon\n", "holds no requests"),
        ("", "empty"),
        ("\x89PNG\0\0\x01" + "x" * 50, "not text"),
    ],
)
def test_never_guesses_in_silence(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(("column", "cell"), [("people", "1.5"), ("time", "soon")])
def test_an_error_names_the_first_bad_rows_and_counts_the_rest(read, column, cell):
    with pytest.raises(InputError, match=r"lines 3 .*, 12 \(\S+\) and 290 more\.") as error:
        read(f"lat,lon,{column}\n1,2,3\n" + f"1,2,{cell}\n" * 300)
    assert len(error.value.message.params["rows"].params["rows"]) == 10


def test_one_row_settles_day_and_month(read):
    rows = read("lat,lon,time\n1,2,03/04/2026 10:00\n1,2,03/14/2026 10:00\n").rows
    assert rows[0].time == datetime(2026, 3, 4, 10)
    assert read("lat,lon,time\n1,2,03/04/2026\n", date_order="dmy").rows[0].time.month == 4


def test_a_nights_calls_run_past_midnight(read):
    with pytest.warns(AbrpWarning, match="after midnight"):
        rows = read("lat,lon,time\n1,2,00:10\n1,2,23:50\n", start=datetime(2026, 3, 14, 23)).rows
    assert [row.time for row in rows] == [
        datetime(2026, 3, 15, 0, 10),
        datetime(2026, 3, 14, 23, 50),
    ]


def test_rows_without_position_or_people_are_kept_apart(read):
    requests = read(
        "id,lat,lon,people\na,1,2,1\nb,,,1\nc,north,2,1\nd,0,0,1\ne,1,2,0\nf,1,2,1\ng,999,2,1\n"
    )
    assert [r.id for r in requests.rows if r.lat is None] == ["b", "c", "d", "g"]
    assert requests.rows[2].position_problem == "no usable position in line 4: north, 2"
    assert requests.skipped == ("e",)


def test_limits(read, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="limit is 50,000 requests"):
        read("lat,lon\n" + "1,2\n" * 50_001)
    monkeypatch.setattr(files, "MAX_FILE_MB", 1)
    with zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("big.shp", bytes(2_000_000))
    with pytest.raises(InputError, match="limit is 1 MB"):
        read_requests(tmp_path / "big.zip", ReadOptions())


def test_published_files_load_as_they_are():
    options = ReadOptions()
    grid = read_requests(real_data("points/poa_hexgrid.csv"), options)
    raw = pd.read_csv(real_data("points/poa_hexgrid.csv"))
    assert sum(r.people for r in grid.rows) == raw.population.sum()
    assert len(grid.skipped) == (raw.population == 0).sum()
    assert (
        read_facilities(real_data("points/poa_points_of_interest.csv"), options)[0].lat
        == -30.027565
    )
    assert (
        read_facilities(real_data("points/nola_evacuspots.geojson"), options)[0].name
        == "Arthur Monday Center"
    )
    helsinki = real_data("points/helsinki_population_grid_2020.gpkg")
    assert (
        sum(read_population(helsinki, options).counts) == gpd.read_file(helsinki).population.sum()
    )


def test_lombardys_x_is_noticed_to_be_latitude():
    path, options = real_data("points/lombardy_hospitals.csv"), ReadOptions()
    with pytest.raises(InputError, match="'COORDINATA GEOGRAFICA X' looks like the latitude"):
        read_facilities(path, options)
    columns = (("lat", "COORDINATA GEOGRAFICA X"), ("lon", "COORDINATA GEOGRAFICA Y"))
    hospitals = read_facilities(path, replace(options, columns=columns))
    assert (len(hospitals), round(hospitals[0].lat, 4)) == (212, 45.5233)
