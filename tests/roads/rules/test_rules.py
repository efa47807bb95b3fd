import math
import random

import pytest

from abrp_geo.model.profile import AMBULANCE, BUS
from abrp_geo.roads.rules.access import Access
from abrp_geo.roads.rules.passage import Rules
from abrp_geo.roads.rules.quantities import parse_length, parse_speed, parse_weight

CLOSED, LAST, OPEN = Access


def tags_of(text):
    return {"highway": "residential"} | dict(pair.split("=") for pair in text.split())


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        *(
            (parse_speed, *case)
            for case in [("50", 50), ("30 mph", 48.28), ("50;30", 30), ("50|70", 50), ("walk", 6)]
        ),
        *(
            (parse_speed, *case)
            for case in [
                ("none", math.inf),
                ("IT:urban", 50),
                ("DE:zone:30", 30),
                ("DE:zone30", 30),
            ]
        ),
        *((parse_speed, text, None) for text in ["0", "signals", "5030", "", "-5", "nan", "1e9"]),
        *(
            (parse_length, *case)
            for case in [
                ("3.5", 3.5),
                ("3,5 m", 3.5),
                ("11'6\"", 3.505),
                ("12 ft", 3.658),
                ("250 cm", 2.5),
                ('96"', 2.438),
                ("102 in", 2.591),
            ]
        ),
        *(
            (parse_weight, *case)
            for case in [
                ("7.5", 7.5),
                ("7,5 t", 7.5),
                ("3500 kg", 3.5),
                ("10 st", 9.072),
                ("10,000 lbs", 4.536),
            ]
        ),
        (parse_length, "default", None),
    ],
)
def test_quantities(parse, text, value):
    assert parse(text) == (value and pytest.approx(value, abs=0.01))


@pytest.mark.parametrize(
    ("text", "forward", "backward"),
    [
        ("", OPEN, OPEN),
        *((f"oneway={word}", OPEN, CLOSED) for word in ("yes", "true", "1")),
        *((f"oneway={word}", CLOSED, OPEN) for word in ("-1", "reverse")),
        ("oneway=reversible", CLOSED, CLOSED),
        *(
            (text, OPEN, CLOSED)
            for text in ("highway=motorway", "junction=roundabout", "junction=circular")
        ),
        ("highway=motorway oneway=no", OPEN, OPEN),
        *(
            (f"oneway=yes {text}", OPEN, OPEN)
            for text in (
                "oneway:bus=no",
                "oneway:psv=no",
                "busway:left=opposite_lane",
                "lanes:bus:backward=1",
            )
        ),
        ("oneway=yes oneway:bicycle=no", OPEN, CLOSED),
        ("access=no", CLOSED, CLOSED),
        ("access=no bus=yes", OPEN, OPEN),
        ("access=yes motor_vehicle=yes psv=no", CLOSED, CLOSED),
        ("motorcar=no", CLOSED, CLOSED),
        ("motorcar=no psv=yes", OPEN, OPEN),
        ("access=no emergency=yes", CLOSED, CLOSED),
        ("motor_vehicle:backward=no", OPEN, CLOSED),
        *(
            (text, LAST, LAST)
            for text in (
                "access=private",
                "vehicle=agricultural;destination",
                "motorcar=private",
                "access:motor_vehicle=destination",
                "highway=busway access=private",
            )
        ),
        ("highway=service bus=designated", OPEN, OPEN),
        ("highway=busway access=no", OPEN, OPEN),
        ("highway=busway motor_vehicle=no", OPEN, OPEN),
        ("highway=busway psv=no", CLOSED, CLOSED),
        ("access=no psv=permit", OPEN, OPEN),
        ("access=permit", LAST, LAST),
        *(
            (f"access={who}", CLOSED, CLOSED)
            for who in ("foot;bicycle", "taxi", "Emergency_Vehicle")
        ),
        ("motor_vehicle=hgv;bus", OPEN, OPEN),
        ("motorcar=agricultural", CLOSED, CLOSED),
        ("vehicle=no motorcar=private", CLOSED, CLOSED),
        ("motorcar=no motorcar:backward=yes", CLOSED, OPEN),
        ("highway=pedestrian vehicle:forward=yes", LAST, CLOSED),
        ("highway=service service=emergency_access access=private", CLOSED, CLOSED),
        ("highway=service service=emergency_access bus=yes", OPEN, OPEN),
        ("oneway=alternating", OPEN, OPEN),
        ("oneway=alternating junction=roundabout", OPEN, CLOSED),
        ("oneway=yes oneway:bus=unknown", OPEN, CLOSED),
        ("oneway=yes;no", OPEN, CLOSED),
    ],
)
def test_where_a_bus_may_drive(text, forward, backward):
    assert [Rules(BUS).way(tags_of(text), way).access for way in ("forward", "backward")] == [
        forward,
        backward,
    ]


def test_an_ambulance_has_no_privileges_unless_asked():
    for text in ("highway=busway", "access=no bus=yes", "access=no emergency=yes"):
        assert Rules(AMBULANCE).way(tags_of(text), "forward").access == CLOSED
    assert Rules(AMBULANCE).way(tags_of("oneway=yes oneway:bus=no"), "backward").access == CLOSED
    assert (
        Rules(AMBULANCE, emergency=True).way(tags_of("access=no emergency=yes"), "forward").access
        == OPEN
    )


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("maxheight=3", "height"),
        ("maxwidth=2.3", "width"),
        ("maxweight=7.5", "weight"),
        ("maxlength=10", "length"),
    ],
)
def test_limits_stop_a_bus_but_not_an_ambulance(text, word):
    assert word in Rules(BUS).way(tags_of(text), "forward").limit.text
    assert not Rules(AMBULANCE).way(tags_of(text), "forward").limit
    assert not Rules(BUS).way(tags_of(f"{text} {text.partition('=')[0]}:bus=none"), "forward").limit


@pytest.mark.parametrize(
    ("tags", "access"),
    [
        ({"maxweight:conditional": "none @ destination"}, LAST),
        ({"maxweight:conditional": "no@(delivery; destination)"}, LAST),
        ({"maxweight:conditional": "3 @ (Mo-Fr 07:00-19:00; Sa); 26 @ destination"}, LAST),
        ({"maxweight:destination": "none"}, LAST),
        ({"maxweight:conditional": "none @ disabled; none @ psv"}, OPEN),
        ({"maxweight:conditional": "12 @ destination"}, None),
        ({"maxweight:conditional": "none @ (destination AND 06:00-10:00)"}, None),
        ({"maxweight:conditional": "none @ emergency"}, None),
        ({"maxweight:conditional": "none @ destination", "maxheight": "3"}, None),
        ({"maxweight:bus": "none", "maxwidth": "8'6\"", "maxlength": "40 ft"}, OPEN),
        ({"maxweight:bus": "none", "maxwidth": "2.55"}, None),
        ({"maxweight:bus": "none", "maxwidth:bus": "none", "width": "2.5"}, None),
        ({"maxweight:bus": "none", "width": "3", "est_width": "2"}, OPEN),
    ],
)
def test_exceptions_to_a_limit(tags, access):
    passage = Rules(BUS).way(tags_of("maxweight=7.5") | tags, "forward")
    assert (None if passage.limit else passage.access) == access


@pytest.mark.parametrize(
    ("text", "bus", "ambulance"),
    [
        ("barrier=bus_trap motor_vehicle=no", True, False),
        ("barrier=sump_buster access=no emergency=yes", True, True),
        ("barrier=gate locked=yes motor_vehicle=yes", False, False),
        ("barrier=gate locked=yes emergency=yes", False, True),
        ("barrier=gate locked=no", True, True),
        ("vehicle=no psv=yes", True, False),
    ],
)
def test_nodes_for_a_bus_and_for_an_ambulance_with_its_privileges(text, bus, ambulance):
    passages = (r.node(tags_of(text)) for r in (Rules(BUS), Rules(AMBULANCE, emergency=True)))
    assert [p.access != CLOSED and not p.limit for p in passages] == [bus, ambulance]


@pytest.mark.parametrize(
    ("text", "binds"),
    [
        ("restriction=no_left_turn", "no_left_turn"),
        ("restriction=only_straight_on except=bicycle", "only_straight_on"),
        ("restriction=no_left_turn except=bicycle;psv", None),
        ("restriction:bus=no_u_turn", "no_u_turn"),
        ("restriction:hgv=no_u_turn", None),
        ("type=restriction:hgv restriction=no_u_turn", None),
        ("restriction:conditional=no_left_turn@(07:00-09:00)", "no_left_turn"),
        ("restriction=no_right_turn_on_red", None),
    ],
)
def test_which_restrictions_bind_a_bus(text, binds):
    assert Rules(BUS).restriction(tags_of(text)) == binds


def test_any_tag_value_gives_a_sane_speed():
    chance = random.Random(0)
    pieces = [*"0159.,;|:-'\" ", "mph", "t", "ft", "none", "zone", "٣", "²", "e", "999999", *"@()"]
    keys = ["maxspeed", "maxheight", "maxweight", "oneway", "access", "maxspeed:forward"]
    keys += ["width", "maxweight:conditional"]
    for _ in range(3000):
        tags = {key: "".join(chance.choices(pieces, k=chance.randint(0, 6))) for key in keys}
        assert (
            0.5
            < Rules(BUS).way(tags | {"highway": "trunk"}, "forward").speed_kmh
            <= BUS.top_speed_kmh
        )
