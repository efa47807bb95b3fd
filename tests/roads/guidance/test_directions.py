import math
import random
import re

import geopandas as gpd
import numpy as np
import pytest
import shapely

import abrp_geo
from abrp_geo.model.halts import halts_of
from abrp_geo.write.directions import instruction
from tests.roads.cases import plan_case, streets
from tests.towns import Town


def lines(leg):
    return [line.text for line in map(instruction, leg.steps, [None, *streets(leg)])]


def ray(degrees, metres=600):
    angle = math.radians(degrees)
    return round(metres * math.sin(angle)), round(metres * math.cos(angle))


def northwards(town, degrees):
    """The lines for a drive from the south to (0, 0), and on along a bearing."""
    plan = town.plan(ray(degrees, 400), facility=(3, -400), stop_side="any")
    return lines(plan.trips[0].legs[0])[1:]


@pytest.mark.parametrize(("side", "order"), [("right", 1), ("left", -1)])
def test_roundabouts_show_the_driving_side_and_count_their_exits(town, side, order):
    ring = [
        (380, 0),
        (386, -14),
        (400, -20),
        (414, -14),
        (420, 0),
        (414, 14),
        (400, 20),
        (386, 14),
        (380, 0),
    ]
    town.way(*ring[::order], junction="roundabout")
    for inner, outer, name in (
        ((380, 0), (0, 0), "West"),
        ((400, -20), (400, -300), "South"),
        ((420, 0), (800, 0), "East"),
        ((400, 20), (400, 300), "North"),
    ):
        town.way(inner, outer, name=name)
    plan = town.plan((400 + 8 * order, 200), drive_on=None)
    assert plan.settings.drive_on == side
    steps = [(step.turn, step.exit, step.street) for step in plan.trips[0].legs[0].steps]
    assert steps == [("depart", None, "West"), ("roundabout", 3 if side == "right" else 1, "North")]


def test_directions_say_nothing_where_the_road_continues(town):
    steps = town.grid().plan((810, 700)).trips[0].legs[0].steps
    assert [(step.turn, step.street) for step in steps] == [
        ("depart", "Row 0"),
        ("left", "Column 800"),
    ]
    assert [step.distance_m for step in steps] == pytest.approx([750, 700], rel=0.01)


@pytest.mark.parametrize(
    ("name", "line", "after_m"),
    [
        ("fork-same-name-silent", "Keep left to stay on Moor Road", 400),
        ("fork-unnamed-silent", "Keep left", 400),
        ("fork-short-name-dropped", "Keep left onto Forge Lane", 400),
        ("motorway-exit-no-sign", "Take exit 7 towards Northgate (B44), on the right", None),
        ("roundabout-exit-off-by-one", "At the roundabout take exit 2 onto East Road", None),
        ("roundabout-shared-node", "At the roundabout take exit 4 onto Out Road", None),
    ],
)
def test_the_line_that_a_driver_needs_is_on_the_sheet(name, line, after_m, tmp_path):
    plan = plan_case(name)
    leg = plan.trips[0].legs[1]
    assert line in lines(leg)
    assert after_m in (None, pytest.approx(leg.steps[0].distance_m, abs=5))
    plan.save(tmp_path)
    sheet = (tmp_path / "sheets/bus-1.html").read_text("utf-8")
    assert line in re.sub("<[^>]*>", "", sheet)


@pytest.mark.parametrize("seed", range(4))
def test_every_even_fork_is_told_whatever_the_roads_are_called(tmp_path, seed):
    chance = random.Random(seed)
    for _ in range(6):
        town, left = Town(tmp_path), chance.uniform(4, 50)
        right = max(4, left + chance.uniform(-8, 8))
        names = [{"name": n} if n else {} for n in chance.choices(["", "A", "B"], k=3)]
        town.way((0, -600), (0, 0), **names[0])
        town.way((0, 0), ray(-left), **names[1])
        town.way((0, 0), ray(right), **names[2])
        assert "left" in northwards(town, -left)[0].partition(" onto")[0]
        assert "right" in northwards(town, right)[0].partition(" onto")[0]


@pytest.mark.parametrize(
    ("other", "said"),
    [
        ({"highway": "service"}, []),
        ({"highway": "residential", "name": "Lane"}, []),
        ({"highway": "tertiary", "ford": "yes"}, ["Keep left to stay on Main"]),
        ({"highway": "tertiary", "maxheight": "2"}, ["Keep left to stay on Main"]),
    ],
)
def test_a_road_that_the_bus_must_avoid_still_makes_a_fork(town, other, said):
    town.way((0, -600), (0, 0), ray(-15), highway="tertiary", name="Main")
    town.way((0, 0), ray(20), **other)
    assert northwards(town, -15) == said


def test_going_straight_is_told_where_the_drivers_street_turns_off(town):
    town.way((0, -600), (0, 0), (600, 0), name="Main")
    town.way((0, 0), (0, 450), name="Short")
    assert northwards(town, 0) == ["Continue onto Short"]


def test_a_road_with_no_name_goes_by_the_next_one_that_has(town):
    town.way((0, -600), (0, 0), (0, 600), name="Main")
    town.way((0, 0), (200, 0))
    town.way((200, 0), (600, 0), name="Farm Lane")
    assert northwards(town, 90) == ["Turn right towards Farm Lane"]


@pytest.mark.parametrize(
    ("degrees", "line"), [(0, "Go straight {} to stay on Main"), (90, "Turn right {} onto Side")]
)
def test_a_mini_roundabout_is_mentioned(town, degrees, line):
    town.way((0, -600), (0, 0), (0, 600), name="Main")
    town.way((0, 0), (600, 0), name="Side")
    town.node((0, 0), highway="mini_roundabout")
    assert northwards(town, degrees) == [line.format("at the mini-roundabout")]


@pytest.mark.parametrize(
    ("tags", "towards"),
    [
        ({"destination": "A;B;C;D", "oneway": "yes"}, " towards A, B, C"),
        ({"destination": "A"}, ""),
        ({"destination__forward": "A", "destination__backward": "B"}, " towards A"),
        ({"destination__ref__forward": "M1"}, " towards M1"),
    ],
)
def test_a_sign_counts_only_for_the_direction_that_it_faces(town, tags, towards):
    town.way((0, -600), (0, 0), (0, 600), name="Main")
    town.way((0, 0), (600, 0), name="Side", **tags)
    town.way((600, 0), (600, -3000), (0, -600))
    assert northwards(town, 90) == [f"Turn right onto Side{towards}"]


def test_an_exit_that_is_signed_on_its_node(town):
    town.way((0, -600), (0, -200), ray(-20), highway="trunk", name="Bypass")
    town.way((0, -200), (0, 0), ray(-60), highway="trunk_link")
    town.way((0, 0), ray(30), highway="trunk_link")
    town.node((0, -200), highway="motorway_junction", ref="12A", exit_to="Airport; Docks")
    assert northwards(town, 30) == [
        "Take exit 12A towards Airport, Docks, on the right",
        "Keep right",
    ]


def test_the_first_exit_at_the_entrys_own_node_is_mentioned():
    plan = plan_case("roundabout-exit-off-by-one")
    back = abrp_geo.plan(
        plan.layers()["stops"][["geometry"]],
        (0.99844, 1.00252),
        20,
        roads=plan.roads.path,
        stop_side="any",
    )
    assert lines(back.trips[0].legs[1])[1] == "At the roundabout take exit 1 onto Dyke Road"
    assert lines(back.trips[0].legs[0])[1] == "At the roundabout take exit 4 onto In Road"


def test_a_gpx_route_follows_its_track_in_order(demo_plan, tmp_path):
    demo_plan.save(tmp_path)
    path = tmp_path / "gpx/bus-1.gpx"
    routes, tracks = (
        gpd.read_file(path, layer=name).to_crs(32632) for name in ("routes", "tracks")
    )
    assert routes.name.tolist() == tracks.name.tolist()
    points = gpd.read_file(path, layer="route_points")
    for number, trip in enumerate(demo_plan.trips):
        xy = shapely.get_coordinates(routes.geometry[number])
        assert shapely.distance(shapely.points(xy), tracks.geometry[number]).max() < 2
        assert np.hypot(*np.diff(xy, axis=0).T).max() <= 600
        assert routes.length[number] < tracks.length[number]
        named = points.name[points.route_fid == number].dropna().tolist()
        assert len(xy) > sum(len(leg.steps) for leg in trip.legs)
        assert [name.split()[1] for name in named[:-1]] == [h.stops[0].id for h in halts_of(trip)]


@pytest.mark.parametrize(
    ("number", "words"), [("1", "road 1"), ("13;16", "road 13/16"), ("CG-2", "CG-2")]
)
def test_a_roads_number_is_not_left_bare(town, number, words):
    town.way((0, -600), (0, 0), (0, 600), name="Main")
    town.way((0, 0), (600, 0), ref=number)
    assert northwards(town, 90) == [f"Turn right onto {words}"]
