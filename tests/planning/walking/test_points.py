"""Pick-up points in towns that can be checked by hand."""

import csv
import random

import pytest
from shapely import LineString, Point, box

import abrp_geo
from tests.invariants import check
from tests.planning.walking.audit import check_walks

HOME = (408, -200)


@pytest.fixture
def lane(town):
    """A dead end south of a grid. A bus that goes in must drive to its far end to turn."""
    town.grid().way((400, 0), (400, -200), (400, -900), name="Long Lane")
    return town


def planned(town, *people, **options):
    """The vehicle comes late, so that nobody's walk keeps it waiting."""
    fleet = town.table((50, -5), id="bus-1", capacity=20, ready=900)
    plan = town.plan(*people, **({"walk": 300, "vehicles": fleet} | options))
    check(plan)
    return check_walks(plan)


def stops(plan):
    return {stop.id: stop for trip in plan.trips for stop in trip.stops}


def test_neighbours_walk_out_of_a_dead_end_to_one_named_point(lane):
    people = (HOME, (392, -150), (408, -120))
    plan, at_doors = planned(lane, *people), planned(lane, *people, walk=0)
    assert (plan.summary.turns_round, at_doors.summary.turns_round) == (0, 1)
    assert plan.summary.mean_arrival_s < at_doors.summary.mean_arrival_s - 240
    assert len({(s.road_lat, s.road_lon, s.point.name) for s in stops(plan).values()}) == 1
    assert stops(plan)["r1"].point.name in ("Row 0 at Column 400", "Column 400 at Long Lane")
    assert stops(plan)["r1"].walk_m == pytest.approx(8 + 200 + 15, abs=2)
    assert not any(stop.walk_m or stop.point for stop in stops(at_doors).values())


def test_nobody_walks_for_no_gain(lane):
    assert stops(planned(lane, (120, -8)))["r1"].walk_m == 0
    # The bus is there long before they could have walked out.
    assert stops(planned(lane, (408, -290), vehicles=1))["r1"].walk_m == 0


def test_only_those_who_can_walk_do_and_neighbours_join_the_others(lane):
    people = lane.table(
        *((408, -y) for y in (200, 210, 220, 230, 260)),
        mobility=["wheelchair", "walking", "walking", "walking", "walking"],
        priority=[None, "yellow", "green", "green", "green"],
        walk=[300, None, "no", "5 m", None],
    )
    plan = planned(lane, people)
    found = stops(plan)
    assert [found[f"r{n}"].walk_m for n in range(1, 5)] == [0] * 4
    assert any("whatever their `walk` says" in line for line in plan.warnings)
    assert found["r5"].walk_m in (0, pytest.approx(38, abs=2))


def test_the_column_works_without_the_flag(lane):
    plan = planned(lane, lane.table(HOME, **{"walk (ft)": 1000}), walk=0)
    assert 200 < stops(plan)["r1"].walk_m <= 305


@pytest.mark.parametrize(
    ("tags", "is_used"),
    [
        ({"highway": "footway"}, True),
        ({"highway": "steps"}, True),
        ({"highway": "footway", "access": "private"}, False),
        ({"highway": "cycleway", "foot": "no"}, False),
        ({"highway": "cycleway", "foot": "use_sidepath"}, False),
        ({"highway": "track", "access": "military"}, False),
        ({"highway": "track", "access": "military", "foot": "yes"}, True),
        ({"highway": "path", "ford": "yes"}, False),
        ({"highway": "path", "sac_scale": "alpine_hiking"}, False),
        ({"highway": "motorway"}, False),
        ({"highway": "trunk", "oneway": "yes", "access": "no"}, False),
    ],
)
def test_a_short_cut_must_be_walkable(town, tags, is_used):
    town.grid().way((800, 0), (800, -100), (400, -100), (0, -100), name="Back Lane")
    town.way((400, -100), (400, 0), **tags)
    assert (stops(planned(town, (380, -108)))["r1"].walk_m > 100) == is_used


@pytest.mark.parametrize(
    ("tags", "is_passed"),
    [
        ({}, True),
        ({"locked": "yes"}, False),
        ({"access": "private"}, False),
        ({"foot": "private"}, False),
        ({"access": "military"}, False),
        ({"access": "private", "foot": "yes"}, True),
        ({"motor_vehicle": "private"}, True),
    ],
)
def test_a_locked_or_private_gate_stops_a_walk(town, tags, is_passed):
    town.grid().way((800, 0), (800, -100), (400, -100), (0, -100))
    town.way((400, -100), (400, -50), (400, 0), highway="footway")
    town.node((400, -50), barrier="gate", **tags)
    assert (stops(planned(town, (380, -108)))["r1"].walk_m > 0) == is_passed


@pytest.mark.parametrize(
    ("tags", "is_walked"),
    [
        ({"highway": "primary"}, True),
        ({"highway": "primary", "foot": "use_sidepath"}, False),
        ({"highway": "primary", "access": "military"}, False),
        ({"highway": "trunk"}, False),
        ({"highway": "trunk", "sidewalk": "both"}, True),
        ({"highway": "trunk", "sidewalk:both": "yes"}, True),
        ({"highway": "trunk", "sidewalk:left": "no", "sidewalk:right": "yes"}, True),
        ({"highway": "trunk", "sidewalk:both": "no"}, False),
    ],
)
def test_a_road_is_walked_only_if_its_tags_allow(town, tags, is_walked):
    # The road is too low for a bus, so only a walk along it gets the caller out.
    town.grid().way((0, -150), (400, -150), (800, -150), name="Island Road")
    town.way((400, -150), (400, 0), maxheight="2", **tags)
    assert (not planned(town, (480, -158)).unserved) == is_walked


@pytest.fixture
def island(town):
    """A street that only a footbridge leads to."""
    town.grid().way((0, -150), (400, -150), (800, -150), name="Island Road")
    town.outline((-500, -80), (1500, -80), waterway="river")
    town.way((400, -150), (400, 0), highway="footway", bridge="yes")
    return town


def test_someone_out_of_reach_walks_to_where_a_bus_can_come(island):
    assert planned(island, (420, -158), walk=0).unserved[0].cause == "unreachable"
    assert stops(planned(island, (420, -158)))["r1"].walk_m == pytest.approx(193, abs=2)
    # 100 m as the crow flies, across the river.
    assert planned(island, (100, -100)).unserved
    assert planned(island, island.table((420, -158), mobility="wheelchair")).unserved


@pytest.mark.parametrize(
    "shape", [box(380, -100, 420, -60), Point(400, -80), LineString([(380, -80), (420, -80)])]
)
def test_no_walk_goes_through_a_closure(island, shape):
    assert planned(island, (420, -158), closures=island.closures(shape)).unserved


def test_nobody_is_picked_up_before_they_can_be_there(island):
    called = island.table((420, -158), time="09:10")
    plan = planned(island, called, vehicles=1, start="09:00")
    assert stops(plan)["r1"].arrive_s == pytest.approx(600 + 193 / 0.8, abs=4)


def test_streets_serve_where_there_are_no_paths(lane):
    graph = abrp_geo.load_roads(lane.save()).to_networkx()
    assert stops(planned(lane, HOME, roads=graph))["r1"].walk_m == pytest.approx(223, abs=2)


def test_a_bus_stop_names_the_point(lane):
    lane.node((370, -6), highway="bus_stop", name="Post <b>")
    assert stops(planned(lane, HOME))["r1"].point.name == "bus stop Post <b>, Row 0"


def test_the_pack_lists_a_point_once_and_tells_everyone(lane, tmp_path):
    people = lane.table(HOME, (392, -150), (600, 190), (9000, 0), name=["Ann", "=Bo", "Cy", "Di"])
    plan = planned(
        lane, people.assign(mobility=["walking"] * 2 + ["wheelchair"] * 2), start="09:00"
    )
    plan.save(tmp_path / "pack")
    sheet, point = (tmp_path / "pack/sheets/bus-1.html").read_text("utf-8"), stops(plan)["r1"].point
    assert sheet.count("pick-up point") == 1
    assert (sheet.count("To stop"), sheet.count("Pick up 2 people")) == (2, 1)
    assert (tmp_path / "pack/gpx/bus-1.gpx").read_text("utf-8").count("<wpt") == 3
    with (tmp_path / "pack/notices.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [(r["name"], r["where"], r["vehicle"]) for r in rows] == [
        *(("Ann", point.name, "bus-1"), ("'=Bo", point.name, "bus-1")),
        *(("Cy", "door", "bus-1"), ("Di", "", "")),
    ]
    assert rows[0]["message"].startswith(
        f"Walk to {point.name} (220 m, allow 5 min). Be there by 09:"
    )
    assert all(0 < len(row["message"]) <= 160 for row in rows)
    assert "2 people walk to 1 pick-up point" in str(plan)
    plan.save(tmp_path / "shared", anonymous=True)
    assert b"Ann" not in (tmp_path / "shared/notices.csv").read_bytes()
    assert abrp_geo.load_plan(tmp_path / "pack") == plan


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_random_incidents_hold_together_and_gain(town, seed):
    chance = random.Random(seed)
    town.grid()
    for x in (200, 400, 600):
        town.way((x, 0), (x, -chance.choice([150, 400])))
    count = 50 if seed % 4 == 3 else chance.randint(1, 25)
    people = town.table(
        *((chance.uniform(0, 800), chance.uniform(-150, 800)) for _ in range(count)),
        people=chance.choices([1, 1, 2, 9], k=count),
        priority=chance.choices(["green"] * 5 + ["red"], k=count),
        mobility=chance.choices(["walking"] * 7 + ["wheelchair"], k=count),
    )
    fleet = town.table(
        (50, -5), (50, -5), capacity=8, profile=["bus", "ambulance" if seed % 3 == 1 else "bus"]
    )
    options = {"method": ("gr", "ordered", "regroup", "regroup")[seed % 4], "load_time": 10}
    options |= {"vehicles": fleet, "stop_side": chance.choice(["kerb", "kerb", "any"])}
    plan, at_doors = planned(town, people, **options), planned(town, people, walk=0, **options)
    assert plan.summary.objective <= at_doors.summary.objective
    assert plan.to_json() == planned(town, people, **options).to_json()
    revised = plan
    for step in (1, 2):
        new = town.table((chance.uniform(0, 800), -120), id=f"new{step}")
        before, revised = stops(revised), abrp_geo.replan(revised, 150 * step, requests=new)
        check(check_walks(revised))
        for own, stop in stops(revised).items():
            if own in before and before[own].walk_m:
                assert (stop.road_lat, stop.road_lon) == (
                    before[own].road_lat,
                    before[own].road_lon,
                )


@pytest.mark.slow
def test_max_delay_counts_from_the_ordered_plan_with_its_own_points(lane):
    chance = random.Random(1)
    people = [(chance.uniform(0, 800), chance.uniform(-250, 800)) for _ in range(20)]
    options = {"roads": lane.save(), "walk": 300, "max_delay": 60, "drive_on": "right"}
    *_, ordered, regroup = abrp_geo.compare(
        lane.table(*people), lane.latlon(50, -5), 4, **options
    ).outcomes
    assert regroup.worst_delay_s <= 60
    assert regroup.summary.objective <= ordered.summary.objective
