import math
import random

import pytest

from abrp_geo.model.profile import AMBULANCE, BUS
from abrp_geo.roads.quantities import parse_length, parse_speed, parse_weight
from abrp_geo.roads.rules import Access, Rules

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
                "highway=service service=emergency_access",
            )
        ),
        ("highway=service bus=designated", OPEN, OPEN),
        ("highway=busway access=no", OPEN, OPEN),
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
    assert word in Rules(BUS).way(tags_of(text), "forward").limit
    assert not Rules(AMBULANCE).way(tags_of(text), "forward").limit
    assert not Rules(BUS).way(tags_of(f"{text} {text.partition('=')[0]}:bus=none"), "forward").limit


@pytest.mark.parametrize(
    ("text", "binds"),
    [
        ("restriction=no_left_turn", "no"),
        ("restriction=only_straight_on except=bicycle", "only"),
        ("restriction=no_left_turn except=bicycle;psv", None),
        ("restriction:bus=no_u_turn", "no"),
        ("restriction:hgv=no_u_turn", None),
        ("type=restriction:hgv restriction=no_u_turn", None),
        ("restriction:conditional=no_left_turn@(07:00-09:00)", "no"),
        ("restriction=no_right_turn_on_red", None),
    ],
)
def test_which_restrictions_bind_a_bus(text, binds):
    assert Rules(BUS).restriction(tags_of(text)) == binds


def test_any_tag_value_gives_a_sane_speed():
    chance = random.Random(0)
    pieces = [*"0159.,;|:-'\" ", "mph", "t", "ft", "none", "zone", "٣", "²", "e", "999999"]
    keys = ["maxspeed", "maxheight", "maxweight", "oneway", "access", "maxspeed:forward"]
    for _ in range(3000):
        tags = {key: "".join(chance.choices(pieces, k=chance.randint(0, 6))) for key in keys}
        assert (
            0.5
            < Rules(BUS).way(tags | {"highway": "trunk"}, "forward").speed_kmh
            <= BUS.top_speed_kmh
        )
