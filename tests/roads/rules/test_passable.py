"""Which roads a plan drives, and which it keeps off, from the map's text to the route."""

import json
import re
from itertools import pairwise

import osmium
import pytest

import abrp_geo
from tests.roads.cases import MAPS, plan_case, streets


def ways_driven(name, plan):
    """By the raw file: the names of the ways that the trip's nodes run along."""
    nodes = plan.trips[0].osm_nodes
    return {
        way.tags.get("name")
        for way in osmium.FileProcessor(MAPS / f"{name}.osm", osmium.osm.WAY)
        if {node.ref for node in way.nodes} <= set(nodes)
    }


@pytest.mark.parametrize(
    ("name", "avoided"),
    [
        *(
            (f"road-{name}", "Short Cut")
            for name in (
                *("tagged-impassable", "narrower-than-bus", "for-tractors-only"),
                *("through-ford", "deleted-in-editor"),
            )
        ),
        *((name, "Mill Lane") for name in ("access-foot", "construction-yes")),
        ("node-motor-vehicle-no", "Mill Lane"),
        ("busway-bus-permit", "Long Way"),
        ("way-id-repeated", "Long Way"),
    ],
)
def test_the_bus_takes_the_other_road(name, avoided):
    driven = ways_driven(name, plan_case(name))
    assert driven & {"Short Cut", "Long Way", "Ring Road"}
    assert avoided not in driven


@pytest.mark.parametrize(
    ("name", "eastbound"), [("alternating-motorway", False), ("directional-grant", True)]
)
def test_a_road_that_is_open_in_one_direction(name, eastbound):
    steps = set(pairwise(plan_case(name).trips[0].osm_nodes))
    assert ((2, 3) in steps, (3, 2) in steps) == (eastbound, not eastbound)


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("bus-trap", {}, None),
        ("bus-trap", {"vehicle": "ambulance"}, "barriers"),
        ("emergency-access-road", {}, "no road leads here"),
        ("emergency-access-road", {"emergency": True}, None),
        ("length-limit-40-feet", {}, None),
        ("width-limit-102-inches", {}, None),
        ("weight-limit-except-for-access", {}, None),
        ("locked-private-gate", {}, "a locked gate"),
    ],
)
def test_the_only_road_in(name, options, reason):
    plan = plan_case(name, **options)
    assert [reason in entry.reason for entry in plan.unserved] == ([True] if reason else [])


def test_restrictions_on_clipped_and_unsplit_ways():
    assert "Back Lane" in streets(plan_case("only-turn-onto-clipped-way").trips[0].legs[1])
    steps = plan_case("unsplit-restriction").trips[0].legs[1].steps
    assert [(step.turn, step.street) for step in steps[1:]] == [("right", "High Street")]


@pytest.mark.parametrize(
    ("kind", "from_main", "turns"),
    [
        ("no_left_turn", False, {"east"}),
        ("no_right_turn", False, {"west"}),
        ("only_left_turn", False, {"west"}),
        ("no_entry", False, set()),
        ("no_left_turn", True, {"west"}),
        ("no_right_turn", True, {"east"}),
    ],
)
def test_the_turns_name_settles_an_unsplit_way(town, kind, from_main, turns):
    """`turns` are the halves of the main road that join the side street in the ruled direction."""
    main = town.way((-400, 0), (0, 0), (400, 0))
    side = town.way((0, -400), (0, 0))
    town.way((-400, 0), (-400, -3000), (0, -3000), (400, -3000), (400, 0))
    town.way((0, -3000), (0, -400))
    source, target = (main, side) if from_main else (side, main)
    town.restrict(source, (0, 0), target, restriction=kind)
    seconds = abrp_geo.travel_matrix(
        town.table((-50, 5), (50, 5), id=["west", "east"]),
        town.latlon(5, -50),
        roads=town.save(),
        stop_side="any",
    )
    ruled = seconds["facility"] if from_main else seconds.loc["facility"]
    assert {half for half in ("west", "east") if ruled[half] < 40} == turns


def test_an_only_turn_onto_a_way_elsewhere_is_broken_and_ignored(town):
    expected = town.grid(2).plan((410, 300)).summary
    town.restrict(1, (200, 0), len(town.ways), restriction="only_left_turn")
    assert town.plan((410, 300)).summary == expected


@pytest.mark.parametrize(
    ("on_node", "tags", "cause", "words"),
    [
        (False, {"status": "impassable"}, "cut_off", "damage"),
        (True, {"impassable": "yes"}, "cut_off", "damage"),
        (True, {"ford": "yes"}, "vehicle_limit", "a ford on Lane"),
        (True, {"highway": "ford"}, "vehicle_limit", "a ford on Lane"),
        (True, {"maxlength": "10"}, "vehicle_limit", "length limit"),
        (True, {"barrier": "gate", "width": "2"}, "vehicle_limit", "a width of 2 m"),
        (False, {"est_width": "7'"}, "vehicle_limit", "a width of 2.13 m"),
        (False, {"4wd_only": "yes"}, "vehicle_limit", "four-wheel"),
    ],
)
def test_the_reason_names_what_is_in_the_way(town, on_node, tags, cause, words):
    town.grid(2).way((400, 0), (600, 0), (900, 0), name="Lane", **({} if on_node else tags))
    town.node((600, 0), **(tags if on_node else {}))
    (entry,) = town.plan((100, 5), (880, 5)).unserved
    assert entry.cause == cause
    assert words in entry.reason


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "bus_stop", "bus": "no"},
        {"amenity": "parking", "access": "no"},
        {"highway": "crossing", "width": "2", "motor_vehicle": "no"},
        {"highway": "traffic_signals", "disused": "yes"},
    ],
)
def test_tags_that_speak_of_something_beside_the_road_do_not_close_it(town, tags):
    town.grid(2).way((400, 0), (600, 0), (900, 0))
    town.node((600, 0), **tags)
    assert not town.plan((880, 5)).unserved


def test_a_profile_may_allow_fords_and_shares_no_network_with_one_that_does_not(tmp_path):
    roads = abrp_geo.load_roads(MAPS / "road-through-ford.osm")
    for fords in (False, True):
        (profile := tmp_path / "truck.toml").write_text(f"fords = {json.dumps(fords)}")
        plan = plan_case("road-through-ford", roads=roads, vehicle=profile)
        assert ("Short Cut" in ways_driven("road-through-ford", plan)) == fords
        assert abrp_geo.replan(plan, 0, roads=roads).trips == plan.trips


def test_a_road_that_ends_at_180_and_begins_again():
    plan = abrp_geo.plan(
        MAPS / "call-past-180.csv", (-16.8, 179.992), 20, roads=MAPS / "road-across-180.osm"
    )
    assert not plan.unserved
    assert plan.trips[0].legs[0].distance_m < 3_000


@pytest.mark.parametrize(
    ("copy", "is_open"),
    [
        (lambda way: way, True),
        (lambda way: re.sub("<nd [^>]*>", "", way, count=1), True),
        (
            lambda way: way.replace('version="1"', 'version="2"').replace("residential", "path"),
            False,
        ),
        (lambda way: way.replace('version="1"', 'version="2" visible="true"'), True),
    ],
    ids=["the same", "a part", "a newer footpath", "a newer road"],
)
@pytest.mark.parametrize("first", [True, False])
def test_merged_extracts_hold_a_way_twice(tmp_path, copy, is_open, first):
    text = (MAPS / "road-through-ford.osm").read_text().replace('<tag k="ford" v="yes"/>', "")
    way = re.search('<way id="2".*?</way>', text)[0]
    (path := tmp_path / "merged.osm").write_text(
        text.replace(way, copy(way) + way if first else way + copy(way))
    )
    plan = plan_case("road-through-ford", roads=path)
    assert ("Short Cut" in ways_driven("road-through-ford", plan)) == is_open
    assert repr(abrp_geo.load_roads(path)).endswith(f"{4 if is_open else 3} segments>")


@pytest.mark.parametrize("mark", ["action='delete'", 'visible="false"'])
def test_a_deleted_restriction_is_gone_however_far_into_the_file(town, tmp_path, mark):
    free = town.grid(2).plan((210, 100)).summary
    town.restrict(1, (200, 0), 6, restriction="no_left_turn")
    assert town.plan((210, 100)).summary != free
    text = town.path.read_text().replace("<relation", f"{' ' * (1 << 22)}<relation {mark}")
    (path := tmp_path / "edited.osm").write_text(text)
    assert town.plan((210, 100), roads=path).summary == free
