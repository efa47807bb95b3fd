"""What the desk asks of the readers: lists in parts, rows placed by hand, and wary uploads."""

import json
import zipfile

import pandas as pd
import pytest

import abrp_geo
from abrp_geo.read.formats.pointers import check_self_contained
from abrp_geo.read.subjects.parts import TablePart, TableParts
from abrp_geo.read.table import ReadOptions

VRT = '<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>b.csv</SrcDataSource></OGRVRTLayer>'


def test_each_part_is_read_in_its_own_way_and_they_queue_in_order(town, tmp_path):
    town.grid()
    path = tmp_path / "calls.csv"
    town.table((100, 195), (300, 195), id=["a", "b"], Hh=[2, 3]).to_csv(path, index=False)
    typed = town.table((500, 195), id=["c"], people=[4])
    parts = TableParts(
        [TablePart(path, ReadOptions(columns=(("people", "Hh"),))), TablePart(typed, ReadOptions())]
    )
    plan = abrp_geo.plan(parts, town.latlon(50, -5), 20, roads=town.save())
    assert [(r.id, r.people) for r in plan.requests] == [("a", 2), ("b", 3), ("c", 4)]


def test_an_id_in_two_parts_is_refused(town):
    parts = TableParts([TablePart(town.table((100, 195), id=["a"]), ReadOptions())] * 2)
    with pytest.raises(abrp_geo.InputError, match="both have a"):
        abrp_geo.plan(parts, town.latlon(50, -5), 20, roads=town.grid().save())


def test_a_row_that_is_placed_by_hand_keeps_its_address_and_is_served(town, tmp_path):
    path = tmp_path / "calls.csv"
    path.write_text("id,address\na,PO Box 1\nb,PO Box 2\n")
    parts = TableParts([TablePart(path, ReadOptions(placed={3: town.latlon(300, 195)}))])
    plan = abrp_geo.plan(parts, town.latlon(50, -5), 20, roads=town.grid().save())
    (stop,) = plan.trips[0].stops
    assert (stop.id, town.xy(stop.lat, stop.lon)) == ("b", (300, 195))
    assert ([entry.id for entry in plan.unserved], str(plan.requests[1].address)) == (
        ["a"],
        "PO Box 2",
    )


@pytest.mark.parametrize("name", ["../van.toml", "/van.toml", "c:van.toml", "..\\van.toml"])
def test_an_uploaded_fleet_names_no_profile_in_another_folder(town, name):
    fleet = pd.DataFrame({"id": ["v"], "capacity": [4], "profile": [name]})
    with pytest.raises(abrp_geo.InputError, match="the profile is in another folder"):
        town.grid().plan(
            (100, 195), vehicles=TableParts([TablePart(fleet, ReadOptions(is_upload=True))])
        )


@pytest.mark.parametrize("zipped", [False, True])
def test_a_layer_that_points_to_another_file_is_not_followed(town, tmp_path, zipped):
    path = tmp_path / ("calls.zip" if zipped else "calls.kml")
    if zipped:
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("calls.geojson", VRT)
    else:
        path.write_text(VRT)
    with pytest.raises(abrp_geo.InputError, match="only points to other files"):
        abrp_geo.plan(path, town.latlon(50, -5), 20, roads=town.grid().save())


def geojson(crs, **properties):
    feature = {"type": "Feature", "properties": properties, "geometry": None}
    return json.dumps({"type": "FeatureCollection", "features": [feature], "crs": crs})


LINKED = geojson({"type": "link", "properties": {"href": "http://127.0.0.1:9/crs"}})


@pytest.mark.parametrize(
    "content",
    [
        VRT,
        LINKED,
        LINKED.replace('"crs"', '"\\u0043RS"').replace("href", "hr\\u0065f"),
        LINKED.replace('"crs": {', '"crs": /* } */ {'),
        geojson({"type": "URL", "properties": {"url": "http://127.0.0.1:9/crs"}}),
    ],
)
@pytest.mark.parametrize("name", ["a.geojson", "a.zip"])
def test_an_upload_that_would_make_gdal_fetch_something_is_refused(tmp_path, content, name):
    path = tmp_path / "upload"
    if name == "a.zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("folder/a.geojson", content)
    else:
        path.write_text(content)
    with pytest.raises(abrp_geo.InputError, match=f"{name} points to another file"):
        check_self_contained(path, name, 10**6)


def test_an_upload_may_hold_web_addresses_but_not_unpack_to_any_size(tmp_path):
    named = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    with zipfile.ZipFile(tmp_path / "upload", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.geojson", geojson(named, type="link", url="https://example.org"))
    check_self_contained(tmp_path / "upload", "a.zip", 10**6)
    with pytest.raises(abrp_geo.InputError, match="unpacks to over"):
        check_self_contained(tmp_path / "upload", "a.zip", 100)
