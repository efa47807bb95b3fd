import networkx as nx
import numpy as np
import pytest
from shapely import box

import abrp_geo
from abrp_geo.model import polyline
from tests.invariants import check


def crossroads(town, **side_street):
    """A street from the facility, a side street going north, and a long way round to it."""
    west = town.way((0, 0), (400, 0), name="Main")
    east = town.way((400, 0), (800, 0), name="Main")
    north = town.way((400, 0), (400, 400), name="Side", **side_street)
    town.way((800, 0), (800, 400), (400, 400), name="Round")
    return west, east, north


@pytest.mark.parametrize(
    ("tags", "target", "turns"),
    [
        ({"restriction": "no_left_turn"}, 2, False),
        ({"restriction": "only_straight_on"}, 1, False),
        ({"restriction": "no_left_turn", "except": "bus"}, 2, True),
    ],
)
def test_turn_restrictions_at_a_node(town, tags, target, turns):
    ways = crossroads(town)
    town.restrict(ways[0], (400, 0), ways[target], **tags)
    assert (town.route(town.plan((410, 200)))[:2] == [(400, 0), (400, 400)]) == turns


@pytest.mark.parametrize("stop_on_the_via_way", [False, True])
@pytest.mark.parametrize("stop_side", ["kerb", "any"])
def test_a_restriction_via_ways_holds_even_across_a_stop(town, stop_on_the_via_way, stop_side):
    town.way((0, 0), (200, 0))
    first = town.way((200, 0), (400, 0), oneway="yes")
    via = [
        town.way((400, 0), (400, 100), oneway="yes"),
        town.way((400, 100), (400, 200), oneway="yes"),
    ]
    last = town.way((400, 200), (200, 200), oneway="yes")
    town.way((200, 200), (200, 0), oneway="yes")
    town.way((400, 200), (900, 200), (900, 0), (400, 0), oneway="yes")
    people = [(300, 210), (410, 50)] if stop_on_the_via_way else [(300, 210)]
    banned = (200, 0), (400, 0), (400, 100), (400, 200), (200, 200)
    assert town.drives(town.plan(*people, stop_side=stop_side), *banned)
    town.restrict(first, via, last, restriction="no_u_turn")
    plan = town.plan(*people, stop_side=stop_side)
    assert not plan.unserved
    assert not town.drives(plan, *banned)


@pytest.mark.parametrize("tags", [{"highway": "service"}, {"access": "private"}])
def test_private_roads_serve_the_last_stretch_only(town, tags):
    town.way((0, 0), (200, 0), (3000, 0), (3000, 300), (200, 300), (0, 300))
    town.way((200, 0), (200, 150), (200, 300), **tags)
    assert (200, 150) not in town.route(town.plan((100, 310)))
    plan = town.plan((205, 140))
    assert plan.trips[0].stops[0].private
    assert any(step.private for step in plan.trips[0].legs[0].steps)
    assert (3000, 0) not in town.route(plan)


@pytest.mark.parametrize(
    ("tags", "passes"),
    [
        ({"barrier": "bollard"}, False),
        ({"barrier": "bollard", "bus": "yes"}, True),
        ({"barrier": "gate"}, True),
        ({"maxheight": "2"}, False),
        ({"maxweight:bus": "5"}, False),
        ({"maxlength:psv": "8"}, False),
        ({"maxweight:hgv": "5"}, True),
    ],
)
def test_obstacles(town, tags, passes):
    town.way((0, 0), (200, 0), (200, 150), (200, 300), (0, 300))
    town.way((200, 0), (900, 0), (900, 300), (200, 300))
    town.node((200, 150), **tags)
    assert ((200, 150) in town.route(town.plan((100, 310)))) == passes


@pytest.mark.parametrize(("side", "heading_east"), [("right", True), ("left", False)])
def test_the_door_is_at_the_kerb_and_the_bus_drives_on(town, side, heading_east):
    plan = town.grid().plan((300, 190), drive_on=side)
    there, back = (polyline.decode(leg.path) for leg in plan.trips[0].legs)
    assert (there[-1, 0] > there[-2, 0]) == (back[1, 0] > back[0, 0]) == heading_east
    assert all(step.turn != "turn_round" for leg in plan.trips[0].legs for step in leg.steps)


def test_turning_round_is_at_the_dead_end_unless_allowed_at_the_stop(town):
    town.way((0, 0), (500, 0), (2000, 0))
    kerb, anywhere = town.plan((300, -8)), town.plan((300, -8), stop_side="any")
    assert (2000, 0) in town.route(kerb)
    assert "turn_round" in [step.turn for step in kerb.trips[0].legs[1].steps]
    # 250 m each way at 25 km/h.
    assert anywhere.trips[0].arrive_s == 72


def test_two_stops_on_one_segment_in_both_orders(town):
    town.way((0, 0), (1000, 0), (1000, 100), (0, 100), (0, 0), oneway="yes")
    requests = town.table((300, -5), (550, -5), (550, -5), id=["a", "b", "c"])
    seconds = abrp_geo.travel_matrix(requests, town.latlon(50, -5), roads=town.save())
    assert (seconds.b.a, seconds.c.b, seconds.b.c) == (pytest.approx(36, abs=1), 0, 0)
    assert seconds.a.b > 1950 / 25 * 3.6


def test_slowdown_and_a_profile_file(town, tmp_path):
    town.grid()
    usual = town.plan((700, 610)).trips[0].drive_s
    assert town.plan((700, 610), slowdown=2).trips[0].drive_s == pytest.approx(2 * usual, abs=2)
    (tmp_path / "coach.toml").write_text("[speeds_kmh]\nresidential = 10\n")
    plan = town.plan((700, 610), vehicle=tmp_path / "coach.toml")
    assert plan.trips[0].vehicle == "coach-1"
    assert plan.trips[0].drive_s > 2 * usual


def test_times_equal_networkx_when_turns_are_free(town, tmp_path):
    generator = np.random.default_rng(0)
    town.grid(6)
    for _, tags in town.ways:
        tags |= {"maxspeed": str(generator.choice([20, 30, 40]))} | (
            {"oneway": "yes"} if generator.random() < 0.2 else {}
        )
    costs = ("turn_s", "turn_across_s", "dead_end_turn_s", "junction_turn_s")
    (profile := tmp_path / "free.toml").write_text("\n".join(f"{key} = 0" for key in costs))
    roads = abrp_geo.load_roads(town.save())
    graph = roads.to_networkx(profile)
    nodes = sorted(max(nx.strongly_connected_components(graph), key=len))[::3]
    points = {number: point for point, number in town.nodes.items()}
    requests = town.table(*(points[node] for node in nodes))
    ours = abrp_geo.travel_matrix(
        requests, town.latlon(200, 200), roads=roads, vehicle=profile, stop_side="any"
    )
    theirs = [[nx.shortest_path_length(graph, a, b, "travel_time") for b in nodes] for a in nodes]
    # A stop beside a junction may be on a one-way arm that leads away from it.
    assert np.median(np.abs(ours.to_numpy()[1:, 1:] - theirs)) < 1
    assert (ours.to_numpy()[1:, 1:] >= np.array(theirs) - 1).all()


@pytest.mark.slow
def test_scipy_gives_the_same_times_as_hierarchies(demo, demo_plan, monkeypatch):
    inputs = {key: demo[key] for key in ("requests", "facility", "roads")}
    fast = abrp_geo.travel_matrix(**inputs)
    monkeypatch.setattr("abrp_geo.roads.shortest_paths.HAS_HIERARCHIES", False)
    inputs["roads"] = abrp_geo.demo_inputs()["roads"]
    assert abrp_geo.travel_matrix(**inputs).equals(fast)
    assert check(abrp_geo.plan(**demo | inputs))["summary"] == check(demo_plan)["summary"]


def test_a_town_across_the_180th_meridian(town):
    def flooded():
        return town.plan((700, 610), (100, 390), closures=town.closures(box(300, 100, 700, 300)))

    town.grid()
    usual = flooded()
    town.lon = 179.996
    plan = flooded()
    assert plan.requests[0].lon < 0 < plan.requests[1].lon
    assert plan.summary.total_arrival_s == pytest.approx(usual.summary.total_arrival_s, abs=4)
    assert plan.roads.closed_roads == usual.roads.closed_roads
    assert plan.calibration.area_km2 == pytest.approx(usual.calibration.area_km2, rel=0.01)
    assert plan.layers()["routes"].geometry[0].length < 0.1
