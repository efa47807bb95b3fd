"""Each kind of match, and each refusal, in towns that can be checked by hand."""

import random

import pandas as pd
import pytest
from shapely import LineString

import abrp_geo


def square(x, y, side):
    return (x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)


def test_a_number_on_a_building_a_hamlet_a_relation_or_a_range(town):
    street = town.way((0, 0), (2000, 0), name="Long Road")
    town.outline(*square(90, 10, 20), addr__street="Long Road", addr__housenumber="2;4")
    town.house((500, 900), "", 7, place="Malbun")
    town.house((300, 15), "", 30)
    members = [("way", street, "street"), ("node", town.node((300, 15)), "house")]
    town.relations.append((members, {"type": "associatedStreet", "name": "Long Road"}))
    town.house((1000, -10), "Long Road", 101)
    town.house((1800, -10), "Long Road", 109)
    town.outline((1000, -10), (1800, -10), addr__interpolation="odd")
    assert town.locate("4 Long Rd", "Malbun 7", "30 Long Road", "103 Long Road") == [
        ("number", 100, 20),
        ("number", 500, 900),
        ("number", 300, 15),
        ("interpolated", 1200, -10),
    ]


def test_a_missing_number_lies_between_close_neighbours_on_its_side(town):
    town.way((0, 0), (3000, 0), name="Long Road")
    for x, number in ((100, 10), (200, 20), (2500, 40)):
        town.house((x, 12), "Long Road", number)
    town.house((900, -12), "Long Road", 13)
    town.house((950, 12), "Long Road", 17)
    between, far_apart, beyond, across = town.locate(*(f"{n} Long Road" for n in (14, 30, 42, 15)))
    assert between == ("interpolated", 140, 12)
    assert "no number 30 on Long Road" in far_apart
    assert "20 or 40" in far_apart
    assert "no number 42" in beyond
    assert "no number 15" in across


def test_an_estimate_follows_a_bend(town):
    town.way((0, 0), (150, 0), (150, 150), name="Bent Road")
    town.house((10, 10), "Bent Road", 2)
    town.house((140, 140), "Bent Road", 10)
    ((_, x, y),) = town.locate("6 Bent Road")
    assert min(abs(y), abs(150 - x)) <= 11


def test_the_first_number_lies_between_the_beginning_and_the_next(town):
    town.way((0, 0), (900, 0), name="Long Road")
    town.house((90, 12), "Long Road", 3)
    town.house((600, 12), "Long Road", 21)
    assert town.locate("1 Long Road") == [("interpolated", 30, 12)]


def test_a_large_building_is_met_on_its_own_street_and_a_vast_one_refused(town):
    town.way((0, 0), (3000, 0), name="Long Road")
    town.outline(*square(100, 20, 200), addr__street="Long Road", addr__housenumber="2")
    town.outline(*square(1000, 200, 500), addr__street="Long Road", addr__housenumber="50")
    large, vast = town.locate("2 Long Road", "50 Long Road")
    assert large == ("number", 200, 20)
    assert "too large" in vast


@pytest.fixture
def crossing(town):
    town.way((0, 0), (400, 0), (900, 0), (1500, 0), name="East Fort Avenue")
    town.way((400, -500), (400, 0), (400, 500), name="Jackson Street")
    town.way((700, -500), (700, 500), name="Bridge Road", bridge="yes")
    town.way((900, 0), (1200, 300), (1500, 0), name="Moon Crescent")
    return town


def test_junctions_as_dispatchers_say_them(crossing):
    typed = [
        *("Fort Ave & Jackson St", "Jackson / Fort", "corner of Fort Avenue and Jackson Street"),
        *(
            "FORT AVE AT JACKSON ST nb",
            "E Fort Ave @ Jakson St",
            "Fort and Jackson",
            "Fort x Jackson",
        ),
        *(
            "Ecke Fort Avenue, Jackson Street",
            "Fort Avenue - Jackson Street",
            "Fort Ave/Jackson St",
        ),
        *("Fort Avenue esquina Jackson", "Intersection of Jackson St. & Fort Ave."),
    ]
    found = dict(zip(typed, crossing.locate(*typed), strict=True))
    assert found == dict.fromkeys(typed, ("junction", 400, 0))


def test_streets_that_meet_twice_or_never_are_no_junction(crossing):
    twice, bridge, unknown = crossing.locate(
        "Fort Ave & Moon Cres", "Fort Ave & Bridge Rd", "Fort Ave & Nowhere St"
    )
    assert twice.count("Moon Crescent") == 2
    assert "do not meet" in bridge
    assert "Nowhere St" in unknown


def test_a_layer_whose_names_have_no_type(town):
    lines = {
        "Alder": [(0, 0), (400, 0), (800, 0), (1200, 0)],
        "Quarry": [(400, -300), (400, 0), (400, 300)],
        "Oak Grove": [(800, 0), (800, 300)],
        "Mill Lane": [(1200, 0), (1200, 300)],
        "Birch": [(0, 0), (0, 100)],
    }
    layer = town.closures(*map(LineString, lines.values()), Street_Name=list(lines))
    layer.to_file(roads := town.path.with_name("streets.geojson"))
    typed = ["Alder St & Quarry Ave", "Alder Street NW / Oak Grove Rd", "Rue Alder et Rue Quarry"]
    typed += ["Birch Ct"]
    found = abrp_geo.locate(pd.DataFrame({"address": typed}), roads=roads)
    placed = [town.xy(row.lat, row.lon) for row in found.itertuples()]
    assert placed == [(400, 0), (800, 0), (400, 0), (0, 50)]
    assert all("not quite as typed" in text for text in found.matched)


def test_where_names_have_types_one_without_is_another_street(crossing):
    crossing.way((0, 700), (100, 700), name="Alder")
    assert "the closest is Alder" in crossing.locate("Alder St")[0]


def test_named_places(crossing):
    town = crossing
    town.node((100, 40), amenity="nursing_home", name="Sunny Hill Care Home")
    town.outline(*square(500, 100, 100), amenity="hospital", name="St. Mary's Hospital")
    town.node((1000, -300), railway="station", name="Riverside")
    town.node((2000, 0), amenity="pharmacy", name="Central Pharmacy")
    for x in (0, 1400):
        town.node((x, -200), amenity="school", name="Montessori School")
    town.outline(*square(0, 1000, 900), leisure="park", name="Great Park")
    typed = ("sunny hill care home", "Saint Marys Hosp", "Riverside Station", "Suny Hill Care Home")
    assert [one[1:] for one in town.locate(*typed)] == [
        (100, 40),
        (550, 150),
        (1000, -300),
        (100, 40),
    ]
    assert town.locate("St Mary's Hospital, 99 Jackson St") == [("place", 550, 150)]
    refusals = town.locate(
        *("Montessori School", "Great Park", "Hill Care Home", "Pharmacy", "St Mary's School"),
        *("Central Pharmacy, 5 Jackson St", "Central Pharmacy, 5 Unknown Road"),
    )
    assert [type(one) for one in refusals] == [str] * 7
    assert refusals[0].count("Montessori School") == 2


def test_a_street_alone_must_be_short(town):
    town.way((0, 0), (120, 0), name="Rose Close")
    town.way((0, 500), (900, 500), name="Long Road")
    town.way((0, 900), (100, 900), name="Via Tolstoi")
    town.way((100, 900), (900, 900), name="Via Tolstoj")
    assert town.locate("Rose Close", "3 Rose Cl") == [("street", 60, 0)] * 2
    long, respelled, typo = town.locate("Long Road", "Via Tolstoi 7", "Rosa Close")
    assert "too long" in long
    assert "Tolstoi" in respelled
    assert "Rose Close" in typo


@pytest.fixture(params=["tags", "boundaries", "points"])
def namesakes(town, request):
    """The map may tell its towns in three ways."""
    for x, name, postcode in ((0, "Vaduz", "9490"), (5000, "Triesen", "9495")):
        town.way((x, 0), (x + 900, 0), name="Landstrasse")
        city = name * (request.param == "tags")
        for number in (10, 20) if x else (10, 200):
            town.house((x + 4 * number, 10), "Landstrasse", number, city=city, postcode=postcode)
        if request.param == "boundaries":
            ring = [("way", town.outline(*square(x - 1000, -1000, 3000)), "outer")]
            tags = {"type": "boundary", "boundary": "administrative", "admin_level": "8"}
            town.relations.append((ring, tags | {"name": name}))
        elif request.param == "points":
            town.node((x + 300, 100), place="village", name=name)
    return town


def test_town_or_postcode_settles_namesakes(namesakes):
    typed = ["Landstrasse 10, Triesen", "Landstr 10 9495", "9495 Triesen, Landstrasse 10"]
    typed += ["Landstrasse 10 Triesen", "Landstrasse 10, FL-9495 Triesen", "Landstrasse 10, Triesn"]
    assert namesakes.locate(*typed) == [("number", 5040, 10)] * 6
    columns = {"ort": ["Vaduz", None, "9490 Vaduz"], "plz": [None, 9490, None]}
    assert namesakes.locate(*["Landstrasse 10"] * 3, **columns) == [("number", 40, 10)] * 3


def test_a_namesake_is_never_guessed(namesakes):
    both, unmapped, other_town, off_the_map, other_postcode = namesakes.locate(
        *("Landstrasse 10", "Landstrasse 20", "Landstrasse 20, Vaduz"),
        *("Landstrasse 20, Feldkirch", "Landstrasse 20, 6800"),
    )
    for problem in (both, unmapped, other_town):
        assert "Vaduz" in problem
        assert "Triesen" in problem
    assert "not in Feldkirch" in off_the_map
    assert "not in 6800" in other_postcode


def test_north_and_south_are_not_guessed(town):
    for y, side in ((900, "North"), (-900, "South")):
        town.way((0, 0), (0, y), name=f"{side} Broadway")
    town.house((10, 600), "North Broadway", 500)
    unsure, sure = town.locate("500 Broadway", "500 N Broadway")
    assert "South Broadway" in unsure
    assert sure == ("number", 10, 600)


def test_only_an_exact_match_goes_unmarked(crossing):
    crossing.house((300, 10), "East Fort Avenue", 12)
    typed = [
        "12 e fort ave",
        "E Fort Ave & Jackson St",
        "12 Fort Ave",
        "12B E Fort Ave",
        "12 E Fort Rd",
    ]
    found = abrp_geo.locate(pd.DataFrame({"address": typed}), roads=crossing.save())
    assert found.lat.notna().all()
    assert ["check" in text for text in found.matched] == [False, False, True, True, True]


@pytest.mark.slow
def test_any_text_gets_a_position_or_a_reason(crossing):
    crossing.house((300, 10), "East Fort Avenue", 12, postcode="21230", city="Baltimore")
    pieces = (
        "12 Fort Ave E & / , - # Jackson St of corner 21230 Baltimore apt 3rd ² ½ ٣ 号 é ( ) no 0"
    )
    pieces += " 1/2 к корп. č.p. г. unit block hotel Towson MD 4999-111 BP twenty one 7d"
    chance = random.Random(0)
    typed = [" ".join(chance.choices(pieces.split(), k=chance.randint(1, 8))) for _ in range(3000)]
    for text, found in zip(typed, crossing.locate(*typed), strict=True):
        assert isinstance(found, str) or "Fort" in text, text
