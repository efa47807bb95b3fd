"""Each rule of `tests.rules` fails on a good plan that is spoiled in its way."""

import json

import pandas as pd
import pytest

import abrp_geo
from tests import rules

IDS = ["hospital", "gym", "hall", "a", "b", "c", "d"]
# The van takes a, b and then c to the gym, one by one, and d to the hall. The bus never comes.
MATRIX = {one: {other: 0 if one == other else 100 for other in IDS} for one in IDS}
MATRIX["b"]["c"] = MATRIX["c"]["b"] = 0
TABLES = {
    "requests": {
        "id": ["a", "b", "c", "d"],
        "people": [1, 2, 2, 2],
        "mobility": ["wheelchair", "walking", "walking", "walking"],
        "companions": [1, 0, 0, 0],
        "destination": ["gym", "gym", "gym", "hall"],
    },
    "facility": {"id": IDS[:3], "kind": ["hospital", "shelter", "shelter"], "beds": 20},
    "vehicles": {"id": ["van", "bus"], "layouts": ["2+1+0", "9+0+0"], "ready": [0, 9000]},
}
# What is changed in a row of the inputs or in the trip that takes a request, and what must be said.
SPOILS = [
    ({"b": {"people": 3}}, "everyone_is_counted"),
    ({"b": {"wheelchairs": 1}}, "everyone_is_counted"),
    ({"van": {"layouts": [[2, 0, 0], [0, 1, 0]]}}, "places"),
    ({"van": {"layouts": [], "capacity": 2}}, "places"),
    ({"b": {"needs": ["nurse"]}, "bus": {"offers": ["nurse"]}}, "vehicle_tags"),
    ({"gym": {"beds": 5}}, "beds"),
    ({"gym": {"accepts": ["red"]}}, "beds"),
    ({"plan": {"revision": {"at_s": 0, "closed_facilities": ["hall"]}}}, "beds"),
    ({"gym": {"opens_s": 900}}, "hours"),
    ({"van": {"until_s": 900}}, "hours"),
    ({"a": {"deadline_s": 110}}, "lateness"),
    ({"stop a": {"people": 1, "companions": 0}}, "companions"),
    ({"b": {"party": "P"}, "c": {"party": "P"}, "van": {"layouts": [[4, 1, 0]]}}, "one_trip"),
    ({"c": {"party": "P"}, "d": {"party": "P", "destination": ""}}, "one_facility"),
    ({"d": {"destination": "gym"}}, "facility_needs"),
    ({"d": {"destination": "", "priority": "yellow"}}, "facility_needs"),
    ({"d": {"destination": "", "needs": ["pets"]}, "gym": {"offers": ["pets"]}}, "facility_needs"),
    ({"b": {"party": "P"}, "c": {"party": "P", "destination": "hall"}}, "conflicting_needs"),
    ({"d": {"destination": ""}, "trip d": {"facility": "hospital"}}, "hospital_beds"),
    ({"trip a": {"depart_s": 5000}}, "scarce_vehicles"),
    ({"trip d": {"overtime_s": 5}}, "shifts"),
    ({"van": {"layouts": [[4, 1, 0]]}}, "one_door"),
    ({"unserved": {"cause": "no_beds"}}, "unserved"),
    ({"unserved": {"cause": "no_vehicle"}}, "unserved"),
    ({"unserved": {"cause": "not_accepted"}}, "unserved"),
    ({"van": {"layouts": [], "capacity": 9}}, "warnings"),
    ({"d": {"destination": "moon"}}, "warnings"),
    ({"d": {"destination": "gym"}}, "warnings"),
    ({"d": {"needs": ["boat"]}}, "warnings"),
    ({"d": {"needs": ["pets"]}, "gym": {"offers": ["pets"]}}, "warnings"),
    ({"d": {"priority": "red"}}, "warnings"),
    ({"d": {"priority": "red", "destination": ""}}, "warnings"),
    ({"c": {"party": "P"}, "d": {"party": "P"}}, "warnings"),
    ({"trip d": {"overtime_s": 5}}, "warnings"),
    ({"trip d": {"wait_s": 5}}, "warnings"),
]


@pytest.fixture(scope="module")
def good():
    tables = {name: pd.DataFrame(columns) for name, columns in TABLES.items()}
    text = abrp_geo.solve_matrix(pd.DataFrame(MATRIX), load_time=30, **tables).to_json()
    assert rules.broken(json.loads(text), MATRIX) == {}
    return text


@pytest.mark.parametrize(("changes", "rule"), SPOILS, ids=str)
def test_a_spoiled_plan_breaks_the_rule(good, changes, rule):
    data = json.loads(good)
    parts = {row["id"]: row for key in ("requests", "facilities", "vehicles") for row in data[key]}
    parts["plan"] = data
    for trip in data["trips"]:
        (stop,) = trip["stops"]
        parts |= {f"trip {stop['id']}": trip, f"stop {stop['id']}": stop}
    if "unserved" in changes:
        parts["unserved"] = {"id": "d", "people": 2, "vehicle": ""}
        data["unserved"].append(parts["unserved"])
        data["trips"].remove(parts["trip d"])
    for name, cells in changes.items():
        parts[name].update(cells)
    assert rule in rules.broken(data, MATRIX)


def test_every_rule_is_spoiled():
    assert {rule for _, rule in SPOILS} == {rule.__name__ for rule in rules.RULES}
