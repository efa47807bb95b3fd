"""Rows that are not in force, and `--where`."""

import geopandas as gpd
import pandas as pd
import pytest

from abrp_geo import InputError
from abrp_geo.model.profile import BUS
from abrp_geo.read.columns.selection import parse_condition
from abrp_geo.read.subjects.closures import read_closures
from abrp_geo.read.subjects.facilities import read_facilities
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.subjects.vehicles import read_fleet
from abrp_geo.read.table import ReadOptions


def requests(source, options):
    return read_requests(source, options).rows


def vehicles(source, options):
    return read_fleet(source, 9, BUS, options, None)[0]


@pytest.mark.parametrize(
    ("reader", "name", "cells"),
    [
        (requests, "Status", ["not yet rescued", "Rescued - by boat", "PENDING"]),
        (requests, "request_state", ["open", "cancelled", None]),
        (requests, "is_rescued", [False, True, False]),
        (requests, "needRescue", [1, 0, 1]),
        (requests, "対応状況", ["未対応", "対応済", "対応中"]),
        (read_facilities, "SHELTER_STATUS_CODE", ["OPEN", "FULL", "OPEN"]),
        (read_facilities, "Estado", ["Abierto", "Temporarily closed", "abierto"]),
        (read_facilities, "Accepting?", ["Y", "N", "Y"]),
        (read_facilities, "開設状況", ["開設", "閉鎖", "開設中"]),
        (vehicles, "In service", ["yes", "no", "yes"]),
        (vehicles, "Available", ["yes", "no", "yes"]),
        (vehicles, "status", ["ready", "Broken down", "active"]),
        (read_closures, "status", ["closed", "reopened", "active"]),
        (read_closures, "Road Status", ["Closed", "Open", "Flooded"]),
        (read_closures, "EventStatus", ["Open", "Cleared", "Open"]),
        (read_closures, "isclosed", [1, 0, 1]),
        (requests, "isrescued", [0, 1, 0]),
        (read_closures, "passable", ["no", "yes", "no"]),
        (read_closures, "not_flooded", [False, True, False]),
    ],
)
def test_the_second_row_is_left_out_and_reported(read_with, heard, reader, name, cells):
    assert [thing.id for thing in read_with(reader, {"id": list("abc"), name: cells})] == ["a", "c"]
    (message,) = heard().splitlines()
    assert f"b ({name} is " in message


@pytest.mark.parametrize(
    "cell", ["awaiting to be rescued", "rescued partially", "ask Jo", "Call completed"]
)
def test_an_unknown_status_is_warned_of_and_the_row_stays(read_with, heard, cell):
    assert len(read_with(requests, {"status": ["open", cell, "open"]})) == 3
    assert f"not known in row 2: '{cell}'" in heard()


def test_the_faults_of_a_row_that_is_left_out_do_not_matter(read_with):
    columns = {"id": list("aab"), "people": ["many", 2, 3], "status": ["duplicate", "open", "open"]}
    assert [request.people for request in read_with(requests, columns)] == [2, 3]


def test_a_file_with_nothing_in_force_is_refused_unless_status_is_off(read_with):
    with pytest.raises(InputError, match="none of the facilities is in force"):
        read_with(read_facilities, {"status": "closed"})
    assert len(read_with(read_facilities, {"status": "closed"}, columns=(("status", ""),))) == 3


def where(*conditions):
    return tuple(map(parse_condition, conditions))


@pytest.mark.parametrize(
    ("conditions", "ids"),
    [
        (["county=HARRIS"], "a"),
        (["County!=harris"], "bc"),
        (["county=Harris,Bexar"], "ac"),
        (["county=Lee, East"], "b"),
        (["county!=Harris,Bexar", "fips=07"], "b"),
    ],
)
def test_where_keeps_the_rows_that_match(read_with, conditions, ids):
    columns = {"id": list("abc"), "County": ["Harris", "Lee, East", "Bexar"], "fips": [7, 7.0, 9]}
    assert (
        "".join(f.id for f in read_with(read_facilities, columns, where=where(*conditions))) == ids
    )


@pytest.mark.parametrize("suffix", ["csv", "gpkg", "json"])
def test_where_picks_from_a_register_beyond_the_limit(tmp_path, suffix):
    frame = pd.DataFrame({"lat": 1.5, "lon": 2.5, "county": ["Lee"] * 1500 + ["Harris"] * 2})
    path = tmp_path / f"register.{suffix}"
    {
        "csv": lambda: frame.to_csv(path, index=False),
        "json": lambda: frame.to_json(path, orient="records"),
        "gpkg": lambda: gpd.GeoDataFrame(
            frame, geometry=gpd.points_from_xy(frame.lon, frame.lat), crs=4326
        ).to_file(path),
    }[suffix]()
    assert len(read_facilities(path, ReadOptions(where=where("county=Harris")))) == 2
    with pytest.raises(InputError, match="pick some with --where"):
        read_facilities(path, ReadOptions())
    with pytest.raises(InputError, match=r"leaves no row.*'Lee', 'Harris'"):
        read_facilities(path, ReadOptions(where=where("county=Haris")))


@pytest.mark.parametrize(
    ("reader", "name", "cells"),
    [
        (requests, "assigned", ["yes", "no", "no"]),
        (requests, "form complete", ["yes", "no", "yes"]),
        (requests, "complete", ["yes", "no", "yes"]),
        (requests, "status", ["not assigned", "not yet dispatched", "new"]),
        (requests, "status", [0, 1, 0]),
        (requests, "waiting", [0, 1, 5]),
        (read_facilities, "available", [0, 40, 1]),
        (vehicles, "ready", [0, 0, 1]),
    ],
)
def test_nobody_is_left_out_on_a_word_that_may_mean_something_else(read_with, reader, name, cells):
    assert len(read_with(reader, {name: cells})) == 3
