from dataclasses import replace

import pandas as pd
import pytest
import shapely

import abrp_geo
from abrp_geo.addresses.gazetteer import Gazetteer
from abrp_geo.addresses.loading import GAZETTEERS
from abrp_geo.roads.sources import queries
from tests.roads.stand_in import Map

HOSPITAL = (43.7304, 7.4114)
CALLS = pd.DataFrame(
    {"address": ["6 avenue des Papalins", "Rue Grimaldi / Rue Suffren Reymond", "Lycée Albert 1er"]}
)


def asked_for_addresses(server):
    return [query for query, _ in server.asked if "addr:" in query]


@pytest.mark.slow
def test_a_download_finds_what_the_file_does_and_is_told_no_address(server):
    plan = abrp_geo.plan(CALLS, HOSPITAL, 20)
    on_file = abrp_geo.plan(CALLS, HOSPITAL, 20, roads=abrp_geo.demo_inputs()["roads"])
    assert plan.requests == on_file.requests
    assert not plan.unserved
    assert len(asked_for_addresses(server)) == 1
    for word in ("papalins", "grimaldi", "albert"):
        assert word not in str(server.asked).lower()

    server.asked.clear()
    assert abrp_geo.plan(CALLS, HOSPITAL, 20).requests == plan.requests
    assert server.asked == []
    server.mishaps = ["hang up"] * 9
    new = pd.DataFrame({"id": ["new"], "address": ["8 av des Papalins"]})
    assert abrp_geo.replan(plan, 0, requests=new).summary.people == 4


@pytest.mark.slow
def test_addresses_are_fetched_only_when_needed_and_junctions_need_none(server):
    given = pd.DataFrame({"lat": [43.735], "lon": [7.42], "address": ["1 rue Grimaldi"]})
    plan = abrp_geo.plan(given, HOSPITAL, 20)
    assert asked_for_addresses(server) == []
    server.mishaps = ["hang up"] * 9
    revised = abrp_geo.replan(plan, 0, requests=CALLS.assign(id=list("abc")))
    assert [one.id for one in revised.unserved] == ["a", "c"]
    assert any("only streets" in line for line in revised.warnings)


@pytest.mark.slow
def test_with_nothing_but_addresses_the_area_must_be_named(server):
    with pytest.raises(abrp_geo.InputError, match="--place or --bbox"):
        abrp_geo.plan(CALLS, "Centre Hospitalier Princesse Grace", 20)
    assert server.asked == []
    found = abrp_geo.locate(CALLS, bbox=(7.40, 43.72, 7.44, 43.75))
    assert list(found.match) == ["number", "junction", "place"]


@pytest.mark.slow
def test_paths_are_fetched_only_for_a_walk_and_give_the_files_plan(server):
    inputs = {key: value for key, value in abrp_geo.demo_inputs().items() if key != "roads"}
    abrp_geo.plan(**inputs)
    assert "footway" not in str(server.asked)
    plan, on_file = (
        abrp_geo.plan(**inputs, walk=300),
        abrp_geo.plan(**abrp_geo.demo_inputs(), walk=300),
    )
    assert "footway" in str(server.asked)
    assert plan.summary == on_file.summary


@pytest.mark.slow
def test_a_new_edition_is_built_from_the_kept_download(server):
    box = (7.40, 43.72, 7.44, 43.75)
    older = replace(GAZETTEERS, build=lambda _: Gazetteer(), edition=GAZETTEERS.edition - 1)
    assert older.downloaded(box).houses == []
    server.asked.clear()
    assert GAZETTEERS.downloaded(box).houses
    assert server.asked == []


def test_the_paths_come_with_the_fords_on_plain_streets(server, town):
    town.grid().node((200, 200), ford="yes")
    server.map = Map(town.save())
    reply = queries.paths(shapely.box(9.9, 0.9, 10.1, 1.1))
    assert [element["tags"] for element in reply["elements"]] == [{"ford": "yes"}]
