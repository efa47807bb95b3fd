"""Addresses on their way through files, plans, re-plans and downloads."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import abrp_geo
from abrp_geo import messages


@pytest.fixture
def homes(town):
    town.grid()
    for x, number in ((100, 2), (160, 8), (700, 40)):
        town.house((x, 210), "Row 200", number, city="Newtown")
    town.node((50, -8), amenity="school", name="Hill School")
    town.save()
    return town


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def places(town, plan):
    return [one.lat and town.xy(one.lat, one.lon) for one in plan.requests]


@pytest.mark.parametrize(
    "text",
    [
        "address\nRow 200 8\nRow 200 40\n",
        'Evacuees\n\nname,Pickup Address,Email Address\nA,"8 Row 200, Newtown",a\nB,40 Row 200,c\n',
        "Name;Straße;Nr;PLZ;Ort\nA;Row 200;8;1234;Newtown\nB;Row 200;40;1234;Newtown\n",
        "id,house number,street,city\na,8,Row 200,Newtown\nb,40,Row 200,\n",
        "Indirizzo,Civico,Comune\nRow 200,8,Newtown\nRow 200,40,Newtown\n",
        "address 1,address 2\nFlat 3,8 Row 200\n40 Row 200,\n",
        'location\n8 Row 200\n"1.0018919, 10.0063063"\n',
        'address\n8 Row 200\n"https://maps.google.com/?q=1.0018919,10.0063063"\n',
        "lat,lon,address\n,,8 Row 200\n1.0018919,10.0063063,2 Row 200\n",
    ],
)
def test_an_address_in_any_columns(homes, tmp_path, text):
    (tmp_path / "calls.csv").write_text(text, "utf-8")
    plan = abrp_geo.plan(tmp_path / "calls.csv", "Hill School", 9, roads=homes.path)
    assert places(homes, plan) == [(160, 210), (700, 210)]
    assert plan.summary.people == 2
    assert not plan.reading.doubts


def test_columns_can_be_named_or_switched_off(homes):
    calls = pd.DataFrame({"wo": ["8 Row 200"], "address": ["2 Row 200"]})
    assert places(homes, homes.plan(calls, columns={"address": "wo"})) == [(160, 210)]
    with pytest.raises(abrp_geo.InputError, match="--column address=NAME"):
        homes.plan(calls, columns={"address": ""})
    two = calls.set_axis(["home address", "work address"], axis=1)
    with pytest.raises(abrp_geo.InputError, match="could each be the address"):
        homes.plan(two)
    assert places(homes, homes.plan(homes.table((300, 190), **two.iloc[0]))) == [(300, 190)]


@pytest.mark.slow
def test_the_pack_shows_what_was_typed_and_marks_a_guess(homes, tmp_path):
    typed = ["2 ROW 200, <b>rear</b>", "4 Row 200", "99 Row 200", "PO Box 7"]
    plan = homes.plan(pd.DataFrame({"id": list("abcd"), "address": typed}))
    assert [(one.id, one.cause) for one in plan.unserved] == [
        ("c", "no_position"),
        ("d", "no_position"),
    ]
    assert "no number 99 on Row 200" in plan.unserved[0].reason
    plan.save(tmp_path / "pack")
    manifest = {row["id"]: row for row in rows_of(tmp_path / "pack/manifest.csv")}
    assert [manifest[own]["address"] for own in "ab"] == typed[:2]
    assert manifest["a"]["address_check"] == ""
    assert "between numbers 2 and 8" in manifest["b"]["address_check"]
    assert [row["address"] for row in rows_of(tmp_path / "pack/unserved.csv")] == typed[2:]
    sheet = (tmp_path / "pack/sheets/bus-1.html").read_text("utf-8")
    assert "2 ROW 200, &lt;b&gt;rear" in sheet
    assert sheet.count("check address") == 1
    assert abrp_geo.load_plan(tmp_path / "pack") == plan

    plan.save(tmp_path / "shared", anonymous=True, geojson=True)
    every = b"".join(path.read_bytes() for path in (tmp_path / "shared").rglob("*.*"))
    for private in (b"rear", b"4 Row 200", b"Row 200 4", b"number 99", b"Box 7"):
        assert private not in every
    assert b"check address" in every


def test_a_doubt_and_a_refusal_are_kept_as_messages(homes):
    plan = homes.plan(pd.DataFrame({"id": list("ab"), "address": ["4 Row 200", "99 Row 200"]}))
    estimated, refused = plan.requests
    assert estimated.address.doubt_message == messages.address_doubts(
        [messages.estimated_between_numbers(2, 8)]
    )
    assert refused.position_problem_message == messages.address_not_found(
        messages.number_not_on_street(99, "Row 200, Newtown", [8, 40])
    )
    assert messages.addresses_not_exact(["a"]) in plan.warning_messages


def test_facilities_and_vehicles_take_addresses(homes):
    sites = pd.DataFrame(
        {"name": ["Hill School", "Depot", "Lost"], "address": ["1 Row 0", "40 Row 200", "9 No Way"]}
    )
    fleet = pd.DataFrame(
        {"id": list("abcd"), "start": ["Hill School", "2 Row 200", None, None], "capacity": 5}
    ).assign(address=[None, None, "Row 400 & Column 600", "9 No Way"])
    plan = homes.plan((300, 190), facility=sites, vehicles=fleet)
    assert [f.lat and homes.xy(f.lat, f.lon) for f in plan.facilities] == [
        (50, -8),
        (700, 210),
        None,
    ]
    starts = [v.start_facility or (v.lat and homes.xy(v.lat, v.lon)) for v in plan.vehicles]
    assert starts == ["Hill School", (100, 210), (600, 400), None]
    said = "\n".join(plan.warnings)
    assert "Lost (address not found" in said
    assert "The address of d is not found" in said
    assert "found by its name" in said
    with pytest.raises(abrp_geo.InputError, match="no facility, nor an address"):
        homes.plan((300, 190), vehicles=fleet.assign(start="Bus Depot"))
    with pytest.raises(abrp_geo.InputError, match="no number 99"):
        homes.plan((300, 190), facility="99 Row 200")


def test_locate_correct_and_plan(homes, cli):
    Path("calls.csv").write_text(
        "id,address,notes,offset\n007,2 Row 200,=1+1,-5\nb,4 Row 200,,\nc,99 Row 200,,\nd,,,\n"
    )
    status, out, _ = cli("locate", "calls.csv", "--roads", homes.path, "--out", "found.csv")
    assert (status, out.splitlines()[0]) == (3, "Found 2 of 4: 1 number, 1 interpolated.")
    rows = rows_of("found.csv")
    assert list(rows[0]) == [
        "id",
        "address",
        "notes",
        "offset",
        "lat",
        "lon",
        "match",
        "matched",
        "problem",
    ]
    assert list(rows[0].values())[:4] == ["007", "2 Row 200", "'=1+1", "-5"]
    assert [row["match"] for row in rows] == ["number", "interpolated", "none", "none"]
    assert [bool(row["lat"]) != bool(row["problem"]) for row in rows] == [True] * 4
    assert cli("locate", "calls.csv", "--roads", homes.path, "--out", "found.csv")[0] == 2

    rows[2]["lat"], rows[2]["lon"] = homes.latlon(790, 210)
    pd.DataFrame(rows[:3]).to_csv("mended.csv", index=False)
    plan = abrp_geo.plan("mended.csv", "Hill School", 9, roads=homes.path)
    assert places(homes, plan) == [(100, 210), (120, 210), (790, 210)]
    marks = [(r.address.match, r.address.doubt) for r in plan.requests]
    assert marks == [
        ("number", ""),
        ("interpolated", "estimated between numbers 2 and 8"),
        ("given", ""),
    ]
    assert cli("locate", "mended.csv", "--roads", homes.path, "--out", "again.gpkg")[0] == 0
    again = gpd.read_file("again.gpkg")
    assert list(again.columns[:-1]) == list(rows[0])
    assert list(again.id) == ["007", "b", "c"]


def test_the_python_twin_can_be_planned_from(homes):
    found = abrp_geo.locate(pd.DataFrame({"address": ["8 Row 200", "x"]}), roads=homes.path)
    plan = homes.plan(found)
    assert (plan.summary.people, plan.summary.unserved_people) == (1, 1)


def test_a_replan_takes_new_and_corrected_addresses(homes):
    calls = pd.DataFrame({"id": list("abc"), "address": ["4 Row 200", "99 Row 200", "8 Row 200"]})
    first = homes.plan(calls)
    by_hand = abrp_geo.replan(first, 0, requests=homes.table((130, 210), id="a"))
    assert by_hand.requests[0].address.doubt == ""
    news = pd.DataFrame(
        {"id": list("abcd"), "address": ["4 Row 200", "40 Row 200", "77 Row 200", "2 Row 200"]}
    )
    second = abrp_geo.replan(by_hand, 0, requests=news)
    assert places(homes, second) == [(130, 210), (700, 210), (160, 210), (100, 210)]
    assert [str(r.address) for r in second.requests][1:3] == ["40 Row 200", "8 Row 200"]
    assert not second.unserved
    assert any("not found, so the old one stays: c" in line for line in second.warnings)


def test_two_callers_who_are_not_found_stay_two(homes):
    first = homes.plan(pd.DataFrame({"address": ["2 Row 200", "99 Row 200"]}))
    second = abrp_geo.replan(first, 0, requests=pd.DataFrame({"address": ["97 Row 200"]}))
    assert second.summary.unserved_people == 2


def test_a_graph_still_has_junctions(homes):
    graph = abrp_geo.load_roads(homes.path).to_networkx()
    found = abrp_geo.locate(pd.DataFrame({"address": ["Row 200 & Column 400"]}), roads=graph)
    assert homes.xy(found.lat[0], found.lon[0]) == (400, 200)


def test_loaded_roads_do_not_take_addresses_from_a_changed_file(homes):
    homes.house((300, 210), "Row 200", 16)
    roads = abrp_geo.load_roads(homes.save())
    homes.path.write_text("gone")
    calls = pd.DataFrame({"address": ["Row 200 & Column 400", "16 Row 200"]})
    with pytest.warns(abrp_geo.AbrpWarning, match="only streets"):
        assert list(abrp_geo.locate(calls, roads=roads).match) == ["junction", "none"]


@pytest.mark.slow
def test_without_addresses_none_of_this_is_loaded(homes, tmp_path):
    homes.table((300, 190), address="2 Row 200").to_csv(tmp_path / "calls.csv")
    script = (
        "import abrp_geo, json, sys; abrp_geo.plan(sys.argv[1], (1, 10.001), 9, roads=sys.argv[2]);"
        "print(json.dumps([m for m in sys.modules if 'geo.addresses' in m or 'rapidfuzz' in m]))"
    )
    command = [sys.executable, "-c", script, tmp_path / "calls.csv", homes.path]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout) == []


def test_a_large_file_is_searched_around_what_is_known(homes, monkeypatch):
    monkeypatch.setattr("abrp_geo.roads.sources.files._CITY_MB", 0)
    monkeypatch.setattr("abrp_geo.planning.network.addressing._WHOLE_FILE_MB", 0)
    homes.way((90_000, 0), (90_900, 0), name="Far Road")
    homes.house((90_400, 10), "Far Road", 1)
    calls = pd.DataFrame({"address": ["8 Row 200", "1 Far Road"]})
    plan = homes.plan(calls)
    assert places(homes, plan) == [(160, 210), None]
    assert "searched up to 25 km" in plan.unserved[0].reason
    with pytest.raises(abrp_geo.InputError, match="--place or --bbox"):
        abrp_geo.locate(calls, roads=homes.path)
    found = abrp_geo.locate(calls, roads=homes.path, bbox=(10.8, 0.99, 10.83, 1.01))
    assert list(found.match) == ["none", "number"]
