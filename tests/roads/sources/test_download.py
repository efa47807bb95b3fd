"""The real download code against a stand-in Overpass and Nominatim that serve the demo's roads."""

import os
import re
import shutil
import socket
import time
from pathlib import Path

import osmnx as ox
import pytest
import shapely

import abrp_geo
from abrp_geo.roads.geometry import box_around, box_parts, widened
from tests.roads.cases import MAPS, plan_case
from tests.roads.sources.test_places import hit
from tests.roads.stand_in import BUSY, Map, error_page

MONACO = shapely.box(7.39, 43.715, 7.45, 43.76)
TOO_BUSY = (504, error_page(BUSY + "timeout. The server is probably too busy."), {})


def load():
    return abrp_geo.load_roads(bbox=MONACO.bounds)


def make_older(cache, days):
    for path in (cache / "downloads").iterdir():
        os.utime(path, (time.time() - days * 86_400 - 60,) * 2)


@pytest.mark.slow
@pytest.mark.parametrize("area", [{}, {"place": "Monaco"}, {"bbox": MONACO.bounds}], ids=str)
def test_a_download_gives_the_files_plan_and_then_needs_no_network(server, demo, demo_plan, area):
    server.places = [hit("Monaco", "boundary", "administrative", MONACO)]
    inputs, resolver = demo | {"roads": None} | area, socket.getaddrinfo
    plan = abrp_geo.plan(**inputs)
    assert plan.trips == demo_plan.trips
    assert (plan.calibration.area_km2 == pytest.approx(24.2, abs=0.2)) == bool(area)
    asked = list(server.asked)
    assert abrp_geo.plan(**inputs) == plan
    assert server.asked == asked
    assert all(agent.startswith("abrp-geo/") for _, agent in asked)
    sent = {float(number) for text, _ in asked for number in re.findall(r"\d+\.\d+", text)}
    assert sent.isdisjoint(
        value for request in plan.requests for value in (request.lat, request.lon)
    )
    assert (socket.getaddrinfo, ox.settings.cache_only_mode) == (resolver, False)


@pytest.mark.slow
def test_a_downloaded_plan_is_revised_offline_even_after_an_upgrade(server, demo, tmp_path):
    plan, asked = abrp_geo.plan(**demo | {"roads": None}), len(server.asked)
    shutil.rmtree(tmp_path / "cache/roads")
    assert abrp_geo.replan(plan, 60).trips[0] == plan.trips[0]
    assert len(server.asked) == asked


@pytest.mark.slow
@pytest.mark.parametrize("island", [True, False])
def test_a_lake_that_reaches_beyond_the_download_is_still_in_the_way(server, island):
    server.map = Map(MAPS / "lake-with-island.osm")
    if not island:
        del server.map.elements["way", 20]
    from_file, downloaded = (plan_case("lake-with-island", **how) for how in ({}, {"roads": None}))
    assert [entry.cause for entry in from_file.unserved] == ["unreachable"]
    assert downloaded.unserved == from_file.unserved
    # The island is not taken for the lake.
    assert not downloaded.background.water_areas
    assert [len(rings) for rings in from_file.background.water_areas] == [2]


@pytest.mark.slow
@pytest.mark.parametrize("query", [0, 1], ids=["roads", "surroundings"])
@pytest.mark.parametrize(
    ("mishap", "wait_s"),
    [
        (TOO_BUSY, 15),
        ((429, "", {}), 30),
        ((503, "", {"Retry-After": "70"}), 70),
        ((200, error_page(BUSY + "duplicate_query"), {}), 15),
        *((kind, 15) for kind in ("cut", "cut, of no stated length", "hang up")),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_passing_fault_costs_one_wait_and_one_query(server, mishap, wait_s, query):
    server.map, server.mishaps = Map(MAPS / "road-through-ford.osm"), [None] * query + [mishap]
    assert "4 segments" in repr(load())
    assert (server.waits, len(server.asked)) == ([wait_s], 3)


@pytest.mark.slow
def test_the_waits_outlast_the_ban_on_a_repeated_query(server):
    server.mishaps = [TOO_BUSY] * 3
    load()
    assert len(server.asked) == 5


@pytest.mark.slow
def test_what_has_arrived_is_not_asked_for_again(server, demo, demo_plan, tmp_path):
    server.mishaps = [None, *[TOO_BUSY] * 4]
    with pytest.raises(
        abrp_geo.AbrpError, match=r"probably too busy.*ABRP_GEO_OVERPASS_URL.*--roads"
    ) as refusal:
        abrp_geo.plan(**demo | {"roads": None})
    assert "ODbL" not in str(refusal.value)
    server.waits.append(600)
    assert abrp_geo.plan(**demo | {"roads": None}).trips == demo_plan.trips
    assert sum("poly" in query for query, _ in server.asked) == 1
    assert len(list((tmp_path / "cache/downloads").iterdir())) == 1


@pytest.mark.slow
def test_a_part_from_another_day_is_not_used(server, tmp_path):
    server.mishaps = [None, (500, "", {})]
    with pytest.raises(abrp_geo.AbrpError):
        load()
    make_older(tmp_path / "cache", 2)
    load()
    assert sum("poly" in query for query, _ in server.asked) == 2


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ((200, "<html><style>b{}</style><h1>Hotel\x1b[2J Wi-Fi</h1>", {}), '"Hotel [2J Wi-Fi"'),
        ((400, error_page("line 1: parse error"), {}), 'HTTP 400: "line 1: parse error"'),
        ((200, '{"elements": [], "remark": "out of memory"}', {}), 'part of its reply ("out of'),
        ((200, "[1]", {}), "no usable answer ([1])"),
    ],
)
def test_a_lasting_refusal_is_passed_on_at_once_and_not_cached(server, cli, reply, words):
    server.mishaps = [reply]
    status, _, messages = cli("facilities", "--bbox", "7.39,43.715,7.45,43.76")
    assert (status, server.waits, list(Path().iterdir())) == (1, [], [])
    assert words in " ".join(messages.split())


@pytest.mark.slow
def test_an_earlier_wider_download_serves_without_a_wait(server, tmp_path):
    abrp_geo.load_roads(bbox=(7.3, 43.6, 7.6, 43.9))
    make_older(tmp_path / "cache", 3)
    server.mishaps = [TOO_BUSY]
    with pytest.warns(abrp_geo.AbrpWarning, match="earlier download.* 3 days old.*too busy"):
        load()
    assert not server.waits


@pytest.mark.slow
def test_the_age_is_said_and_a_refresh_brings_the_news(server, cli, tmp_path):
    server.map = Map(MAPS / "road-through-ford.osm")
    short_cut = server.map.elements["way", 2]["tags"]
    del short_cut["ford"]
    plan = ("plan", MAPS / "east-street-call.csv", "--facility", "43.7304,7.4114", "--capacity", 9)
    cli(*plan, "--out", "old")
    short_cut["impassable"] = "yes"
    for days, kind in ((3, ""), (40, "warning: ")):
        make_older(tmp_path / "cache", days)
        assert f"{kind}The roads were downloaded {days} days ago. --refresh" in cli(*plan)[2]
    assert cli("replan", "old", "--at", 5, "--refresh", "--out", "revised")[0] == 0
    assert "1 minute ago" in cli(*plan, "--out", "new")[2]
    old, revised, new = map(abrp_geo.load_plan, ("old", "revised", "new"))
    assert [3 in one.trips[0].osm_nodes for one in (old, revised, new)] == [True, False, False]
    # The old plan's own roads are still there.
    shutil.rmtree(tmp_path / "cache/roads")
    assert abrp_geo.replan(old, 5).trips == old.trips


@pytest.mark.slow
def test_a_refresh_that_fails_loses_nothing(server):
    expected = repr(load())
    server.mishaps = [None, (500, "", {})]
    with pytest.warns(abrp_geo.AbrpWarning, match="earlier download"):
        assert repr(abrp_geo.load_roads(bbox=MONACO.bounds, refresh=True)) == expected


def test_a_file_cannot_be_refreshed(demo, demo_plan):
    for plan in (abrp_geo.plan(**demo, refresh=True), abrp_geo.replan(demo_plan, 0, refresh=True)):
        assert any("only a download" in warning for warning in plan.warnings)


def test_a_vast_box_is_refused(server):
    with pytest.raises(abrp_geo.InputError, match="limit is 10,000"):
        abrp_geo.load_roads(bbox=(0, 40, 10, 50))
    assert not server.asked


def test_with_no_network_the_command_points_to_roads_at_once(server, cli, monkeypatch):
    monkeypatch.setenv("ABRP_GEO_OVERPASS_URL", "http://127.0.0.1:9")
    requests = abrp_geo.demo_inputs()["requests"]
    status, _, messages = cli("plan", requests, "--facility", "43.7304,7.4114", "--capacity", 9)
    assert (status, server.waits) == (1, [])
    assert "--roads" in messages


def test_a_box_across_the_180th_meridian_stays_narrow():
    box = widened(
        box_around(shapely.get_coordinates(shapely.points([(179.99, -16.8), (-179.98, -16.7)]))), 2
    )
    assert [round(part.bounds[2] - part.bounds[0], 2) for part in box_parts(box)] == [0.04, 0.04]
