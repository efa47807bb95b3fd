"""Nobody is sent to a pick-up point that they cannot find, and everyone there has one time."""

import json
import random
import re
from itertools import pairwise

import osmium
import pytest
from shapely import box

import abrp_geo
from tests.planning.walking.audit import WalkAudit, follow
from tests.planning.walking.test_points import planned, stops
from tests.support import real_data, seeds
from tests.write.reading import cells, rows, saved, text_of

VADUZ = (47.134761, 9.522592)


def notices(plan, folder):
    return {row["id"]: row for row in rows(saved(plan, folder) / "notices.csv")}


def misses(plan, roads, folder):
    """For each walker who is given directions, how far from the vehicle they lead."""
    told, audit = (
        notices(plan, folder),
        WalkAudit(roads, plan.requests[0].lat, plan.requests[0].lon),
    )
    assert not any("unnamed" in row["where"] + row["message"] for row in told.values())
    walkers = [stop for stop in stops(plan).values() if stop.walk_m]
    for stop in walkers:
        has_landmark = not re.search(r"\d\.\d{5}", stop.point.name)
        assert 1 <= len(stop.point.steps) <= 3 or (has_landmark and not stop.point.steps)
    return [follow(audit, stop, told[stop.id]["message"]) for stop in walkers if stop.point.steps]


def maze(town, turns):
    """A dead end with no name that turns at so many junctions. Return a home at its far end."""
    town.way((0, 0), (400, 0), (800, 0), (800, 300), (0, 300), (0, 0))
    corners = [(400 + 40 * (n // 2), -40 * ((n + 1) // 2)) for n in range(turns + 2)]
    town.way(*corners, (corners[-1][0] + 1, corners[-1][1] - 1), (1200, -1500))
    for before, (x, y) in pairwise(corners[:-1]):
        town.way((x, y), (x + (x - before[0]) // 4, y + (y - before[1]) // 4))
    return corners[-1][0] - 6, corners[-1][1] - 6


def test_a_point_with_no_landmark_is_found_by_its_turns(town, tmp_path):
    town.way((0, 0), (400, 0), (800, 0), (800, 300), (0, 300), (0, 0))
    town.way((400, 0), (400, -900))
    told = notices(planned(town, (408, -200), start="09:00"), tmp_path / "pack")["r1"]
    assert re.match(
        r"Walk to the roadside \(220 m, allow 5 min\)\. From your door, go right \(north\) for "
        r"200 m, turn (left|right) and go 20 m\. Be there by",
        told["message"],
    )
    assert told["where"] == f"the roadside at {float(told['lat']):.5f}, {float(told['lon']):.5f}"


def test_a_way_of_many_turns_is_walked_only_to_a_landmark(town):
    home = maze(town, 4)
    assert stops(planned(town, home))["r1"].walk_m < 160
    town.node((420, -5), highway="bus_stop", name="Mill")
    stop = stops(planned(town, home))["r1"]
    assert (stop.point.name, stop.point.steps, stop.walk_m > 180) == ("bus stop Mill", (), True)


def test_with_no_other_way_out_long_directions_are_given_in_full(town, tmp_path):
    home = maze(town, 4)
    for _, tags in town.ways[1:]:
        tags["maxheight"] = "2"
    assert planned(town, home, walk=0).unserved
    plan = planned(town, home)
    message = notices(plan, tmp_path / "pack")["r1"]["message"]
    assert len(stops(plan)["r1"].point.steps) > 3
    assert follow(WalkAudit(town.path, *town.latlon(0, 0)), stops(plan)["r1"], message) < 15


def test_a_walker_whose_way_is_closed_is_rung_with_the_new_one(town, tmp_path):
    town.way((0, 0), (400, 0), (440, 0), (800, 0), (800, 300), (0, 300), (0, 0))
    town.way((400, 0), (400, -100), (400, -200), highway="footway")
    town.way((440, 0), (440, -100), (400, -100), highway="footway")
    first = planned(town, (408, -190), snap_limit=50, walk=400)
    plan = abrp_geo.replan(first, 10, closures=town.closures(box(398, -60, 402, -40)))
    before, after = (stops(one)["r1"] for one in (first, plan))
    assert (after.point.name, after.walk_m > before.walk_m) == (before.point.name, True)
    message = notices(plan, tmp_path / "pack")["r1"]["message"]
    assert message.count("turn ") == 2
    assert cells(tmp_path / "pack/changes.csv", "change", "ring") == [("walk", "yes")]


@pytest.mark.parametrize("seed", seeds(8))
def test_the_words_lead_to_the_vehicle_in_a_town_without_names(town, tmp_path, seed):
    chance = random.Random(seed)
    town.grid()
    for x in (200, 400, 600):
        fork = (x + chance.randint(-30, 30), -chance.randint(60, 120))
        town.way((x, 0), fork, (fork[0] - chance.randint(10, 70), -260))
        town.way(fork, (fork[0] + chance.randint(20, 90), chance.choice([fork[1], -250])))
    for _, tags in town.ways:
        tags.pop("name", None)
    homes = [(chance.uniform(100, 700), chance.uniform(-220, 300)) for _ in range(20)]
    metres = misses(planned(town, *homes), town.path, tmp_path / "pack")
    assert len(metres) > 5
    assert max(metres) < 20


def test_triesen_without_its_street_names(tmp_path):
    with osmium.SimpleWriter(roads := tmp_path / "nameless.osm.pbf") as writer:
        for item in osmium.FileProcessor(real_data("osm/liechtenstein.osm.pbf")):
            tags = {key: value for key, value in item.tags if not key.startswith("name")}
            writer.add(item.replace(tags=tags) if "highway" in tags else item)
    homes = real_data("scenarios/triesen-homes.requests.csv")
    options = {"roads": roads, "vehicles": 3, "load_time": 30}
    at_doors, plan = (abrp_geo.plan(homes, VADUZ, 20, walk=m, **options) for m in (0, 300))
    metres = misses(plan, roads, tmp_path / "pack")
    assert len(metres) > 100
    # A bus can be seen from this far.
    assert sum(miss < 30 for miss in metres) >= 0.95 * len(metres)
    assert plan.summary.turns_round <= at_doors.summary.turns_round / 3
    assert plan.summary.mean_arrival_s < 0.75 * at_doors.summary.mean_arrival_s


@pytest.mark.parametrize("walk", [0, 300])
def test_all_at_one_place_have_one_time_in_every_file(town, tmp_path, walk):
    town.grid().way((400, 0), (400, -900), name="Long Lane")
    calls = town.table(*[(408, -200)] * 4, people=2, party="home")
    first = planned(town, calls, walk=walk, load_time=90, start="2026-03-14T09:00")
    plan = abrp_geo.replan(first, 60, vehicles=town.table((50, -5), id="bus-1", ready=2400))
    pack, boarding = tmp_path / "pack", sorted(stop.arrive_s for stop in stops(plan).values())
    assert boarding[-1] - boarding[0] > 500
    told = notices(plan, pack).values()
    assert {int(row["pickup_s"]) for row in told} == {boarding[0]}
    assert {row["planned_pickup_s"] for row in rows(pack / "people.csv")} == {str(boarding[0])}
    assert {row["new_pickup_s"] for row in rows(pack / "changes.csv")} == {str(boarding[0])}
    assert len({row["told_pickup_s"] for row in rows(pack / "changes.csv")}) == 1
    time = f"09:{(boarding[0] + 30) // 60}"
    assert all(f"comes at about {time}" in row["message"] for row in told)
    page = (pack / "map.html").read_text("utf-8")
    data = json.loads(re.search(r'id="plan-data"[^>]*>(.*?)</script>', page)[1])
    assert {(stop["time"], stop["number"]) for stop in data["trips"][0]["stops"]} == {(time, 1)}
    sheet = text_of(pack / "sheets/bus-1.html")
    assert (sheet.count("To stop"), sheet.count(f"Pick up 8 people, on the right {time}")) == (1, 1)
