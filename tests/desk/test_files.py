"""What the user can say of a file at the desk: its columns, its values and its rows."""

import json

import pytest

from tests.desk.test_needs import by_id


@pytest.fixture
def desk(open_desk, town):
    return open_desk().set_up(town)


def read(desk, file):
    desk.do("set", fields={"requests": file})
    return desk.survey()["files"]["requests"]


def roles(understood):
    return {column["header"]: column["role"] for column in understood["columns"]}


def test_a_lone_latitude_stays_in_its_menu(desk):
    file = desk.upload("calls.csv", "p,q,who\n1.001,10.001,Ada\n")
    assert roles(read(desk, file | {"columns": {"lat": "p"}}))["p"] == "lat"


def test_the_second_of_two_columns_with_one_header_can_be_chosen(desk):
    file = desk.upload("calls.csv", "No.,lat,lon,No.\n101,1.001,10.001,2\n175,1.002,10.001,14\n")
    understood = read(desk, file | {"columns": {"people": "No. (2)"}})
    assert (understood["total"], roles(understood)["No. (2)"]) == ("2 calls, 16 people", "people")


def test_unknown_values_are_offered_with_their_meanings_and_stay_in_the_menu(desk):
    rows = "lat,lon,mobility\n1.001,10.001,W3\n1.002,10.001,walking\n1.003,10.001,Q\n"
    file = desk.upload("calls.csv", rows)
    column = read(desk, file)["columns"][2]
    assert (column["unknown"], column["meanings"]) == (
        ["W3", "Q"],
        ["walking", "wheelchair", "stretcher"],
    )
    understood = read(desk, file | {"values": {"mobility": {"W3": "wheelchair", "Q": ""}}})
    assert (understood["problem"], understood["columns"][2]["unknown"]) == ("", ["W3", "Q"])
    assert understood["total"] == "3 calls, 3 people, 1 wheelchair"


def street_layer(town):
    ends = [
        [town.latlon(*xy)[::-1] for xy in line]
        for line in ([(0, 0), (400, 0)], [(400, 0), (400, 400)], [(400, 400), (0, 0)])
    ]
    features = [
        {
            "type": "Feature",
            "properties": {"lbl": f"Street {number}", "flw": "k1" if number else "k2"},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for number, line in enumerate(ends)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_a_street_layers_fields_and_values_reach_the_plan(desk, town):
    roads = desk.upload("streets.geojson", street_layer(town))
    calls = desk.upload("calls.csv", town.table((100, -5)).to_csv(index=False))
    places = [{"id": "School", "at": town.latlon(300, -5)}]
    roads |= {"columns": {"street": "lbl", "oneway": "flw"}}
    desk.do("set", fields={"roads": roads, "requests": calls, "places": places})
    column = desk.document(desk.settled()["streets"])["columns"][1]
    assert (column["role"], column["unknown"]) == ("oneway", ["k2", "k1"])
    desk.do("set", fields={"roads": roads | {"values": {"oneway": {"k1": "yes", "k2": "yes"}}}})
    desk.put_in_force()
    (trip,) = desk.saved().trips
    assert [step.street for step in trip.legs[0].steps] == [f"Street {n}" for n in (0, 1, 2, 0)]


def rows_of(desk):
    return {row["cells"][0]: row for row in desk.document(desk.settled()["rows"]["requests"])}


def test_rows_are_changed_and_removed_and_a_corrected_file_keeps_that_and_the_clicks(desk, town):
    header, rows = "id,address,people\n", ["a,Nowhere 1,1\n", "b,Nowhere 2,many\n", "c,Lost 3,1\n"]
    file = desk.upload("calls.csv", header + "".join([*rows, "d,Nowhere 4,1\n"]))
    assert "many" in read(desk, file)["problem"]
    written, here = rows_of(desk), town.latlon(300, 195)
    edits = {
        written["b"]["key"]: {"cells": {2: "5"}, "id": "b", "roles": ["people"]},
        written["d"]["key"]: {"is_removed": True, "id": "d"},
    }
    placed = {written[name]["number"]: here for name in "abc"}
    understood = read(desk, file | {"edits": edits, "placed": placed})
    assert understood["total"] == "3 calls, 7 people"

    corrected = [
        "z,Nowhere 9,1\n",
        "d,Nowhere 4,1\n",
        "c,Row 600 & Column 800,1\n",
        rows[1],
        "a,Nowhere 1,3\n",
    ]
    file = desk.upload("calls.csv", header + "".join(corrected))
    read(desk, file | {"edits": edits, "placed_before": understood["placed"]})
    desk.put_in_force()
    requests = by_id(desk.saved().requests)
    assert {r.id: (r.lat and town.xy(r.lat, r.lon), r.people) for r in requests.values()} == {
        "z": (None, 1),
        "c": ((800, 600), 1),
        "b": ((300, 195), 5),
        "a": ((300, 195), 3),
    }
    newer = desk.upload("newer.csv", header + "b,Nowhere 2,1\nd,Nowhere 4,1\n")
    conflicts = desk.document(desk.preview(requests=newer)["plan"])["conflicts"]
    assert sorted(c["fact"][1:] for c in conflicts) == [["b", "people"], ["d", "status"]]


def test_an_edit_that_a_corrected_file_overtakes_is_reported(desk):
    read(desk, desk.upload("calls.csv", "id,lat,lon,people\na,1.001,10.001,1\n"))
    edits = {rows_of(desk)["a"]["key"]: {"cells": {3: "5"}}}
    file = desk.upload("calls.csv", "id,lat,lon,people\na,1.001,10.001,2\n")
    understood = read(desk, file | {"edits": edits})
    assert understood["total"] == "1 call, 2 people"
    assert "now differs in calls.csv" in understood["warnings"][0]


def test_calls_that_are_not_on_the_roads_are_warned_of_before_any_plan(desk, town):
    calls = town.table((100, 195), (9000, 195), (400, -400), id=list("abc"))
    read(desk, desk.upload("calls.csv", calls.to_csv(index=False)))
    assert desk.survey()["warnings"][0].startswith(
        "2 of the 3 calls with a position are over 350 m from any road in town.osm: b, c."
    )


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"calls": [{"id": "x", "at": [95.5, 7]}]}, "A latitude must lie between -90 and 90"),
        ({"load_time": -1}, "The time to board is out of range"),
    ],
)
def test_a_value_out_of_range_gets_a_plain_message(desk, fields, words):
    assert desk.attempt("set", fields=fields)[1]["problem"].startswith(words)
