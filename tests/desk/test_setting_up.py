"""Setting an incident up: files, columns, a downloaded town, and the example."""

import json
import re

import pytest

import abrp_geo
from abrp_geo.api.bundled import flood_folder
from tests.roads.conftest import monaco, server  # noqa: F401
from tests.roads.sources.test_places import COMMUNE


def test_columns_are_put_right_and_a_lost_address_is_placed(open_desk, town):
    desk = open_desk().set_up(town)
    text = "Ref;Spot;Hh\n1;Row 200 & Column 400;3\n2;PO Box 7;4\n"
    file = desk.upload("calls.csv", text)
    desk.do("set", fields={"requests": file})
    shown = desk.survey()["files"]["requests"]
    assert "calls.csv: no column gives the position" in shown["problem"]
    assert [column["header"] for column in shown["columns"]] == ["Ref", "Spot", "Hh"]

    file["columns"] = {"address": "Spot", "people": "Hh"}
    desk.do("set", fields={"requests": file})
    survey = desk.survey()
    found, lost = survey["calls"]
    assert survey["files"]["requests"]["total"] == "2 calls, 7 people"
    assert (town.xy(*found["at"]), lost["at"]) == ((400, 200), None)
    assert "post office" in lost["problem"]

    file["placed"] = {lost["row"]: town.latlon(300, 795)}
    desk.do("set", fields={"requests": file, "calls": [{"id": "x", "at": town.latlon(100, 5)}]})
    desk.put_in_force()
    assert (desk.saved().summary.people, desk.saved().unserved) == (8, ())


@pytest.mark.slow
def test_a_town_is_downloaded_once_and_no_caller_is_named_to_the_servers(server, serve):  # noqa: F811
    server.places = [COMMUNE]
    desk = serve()
    desk.do("begin", origin="new")
    desk.do("set", fields={"roads": {"place": "Ville"}, "buses": 1, "seats": 9})
    hospital = next(site for site in desk.survey()["sites"] if site["kind"] == "hospital")
    asked = len(server.asked)
    places = [{"id": hospital["name"], "at": hospital["at"]}]
    desk.do("set", fields={"places": places, "calls": [{"id": "a", "at": [43.7405, 7.4255]}]})
    desk.put_in_force()
    desk.kill()
    desk.start()
    desk.change(calls=[{"id": "call-1", "address": "6 av. des Papalins"}])
    assert (desk.saved().summary.people, len(server.asked)) == (2, asked)
    assert not re.search("43.7405|Papalins", json.dumps(server.asked))


@pytest.mark.slow
def test_the_example_offers_each_methods_own_plan(serve):
    desk = serve()
    desk.do("begin", origin="example")
    desk.do("compare")
    methods = desk.settled()["methods"]
    assert [one["method"] for one in methods] == ["gr", "ordered", "regroup"]
    assert all(desk.document(one["card"])["alarms"] == ["3 people not served"] for one in methods)
    desk.do("accept", plan=methods[2]["plan"])
    flood = flood_folder()
    direct = abrp_geo.plan(
        flood / "requests.csv",
        flood / "hospitals.csv",
        vehicles=flood / "vehicles.csv",
        closures=flood / "flood.geojson",
        roads=abrp_geo.demo_inputs()["roads"],
        start=desk.saved().settings.start,
        load_time=20,
        unload_time=10,
        method="regroup",
    )
    assert desk.saved().trips == direct.trips
