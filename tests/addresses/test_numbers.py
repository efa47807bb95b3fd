"""House numbers that are more than digits, as they are typed and as they are mapped."""

import random

import pytest

from tests.support import seeds


def row_of(town, street, *numbers):
    """Lay out a street with the numbers 300 m apart, so that no two can be confused."""
    town.way((0, 0), (300 * len(numbers), 0), name=street)
    for index, number in enumerate(numbers):
        town.house((300 * index, 10), street, number)
    return town


def test_a_fraction_belongs_to_its_number(town):
    row_of(town, "High Street", 1, 2, 4, 25, 30, "30 1/2", 251)
    missing = ["25 1/2 High St", "25½ High St", "25-1/2 High St", "25 ¾ High St", "High St 25 1⁄2"]
    assert town.matches(*missing) == dict.fromkeys(missing, ("High Street 25", "marked"))
    mapped = ["30 1/2 High St", "30 ½ High Street", "High Street 30½, Flat 2"]
    assert town.matches(*mapped) == dict.fromkeys(mapped, ("High Street 30 1/2", "exact"))
    assert town.locate("30 High St") == [("number", 1200, 10)]


def test_the_tail_of_a_number_is_never_an_exact_match(town):
    row_of(town, "High Street", 1, 2, 5, 25, 200, 1200, "40/2")
    expected = {
        "25/2 High St": ("High Street 2", "marked"),
        "25.5 High St": ("High Street 5", "marked"),
        "25 2 High St": ("High Street 2", "marked"),
        "25A 2 High St": ("High Street 2", "marked"),
        "25, 1/2 High St": ("High Street 2", "marked"),
        "2/25 High St": ("High Street 25", "exact"),
        "40/2 High St": ("High Street 40/2", "exact"),
        "1,200 High St": ("High Street 1200", "exact"),
        "High St, 1.200": ("High Street 1200", "exact"),
    }
    assert town.matches(*expected) == expected


def test_a_unit_or_a_box_is_no_house_number(town):
    row_of(town, "High Street", 2, 12, 25, 30)
    typed = [
        *("Unit 2/25 High St", "Apt 30/25 High St", "Flat 2B/25 High St", "Unit 2-25 High St"),
        *("#2-25 High St", "25 High St bte 2"),
        *("U2/25 High St", "Shop 2/25 High St", "Flat 30 25 High St", "Flat 2/1, 25 High St"),
        *("25 High St BP 12", "High St 25 B.P. 12", "25 High St CS 70012", "High St 25 PL 12"),
        *("25 High St Box 12", "PO Box 12 25 High St", "PL 12 (High St 25)", "25 High St Cedex 2"),
    ]
    assert town.matches(*typed) == dict.fromkeys(typed, ("High Street 25", "exact"))


@pytest.mark.parametrize("mapped", ["14 к3", "14к3", "14 корпус 3", "14, корп. 3"])
def test_each_building_of_a_number_is_its_own_house(town, mapped):
    row_of(town, "улица Луговая", 14, "14 к1", mapped, "14 с3", "14 к3 с1", "14А к2", "14 литБ", 3)
    typed = ["ул. Луговая, д. 14, корп. 3", "Луговая 14к3", "Луговая 14 к. 3, кв. 1"]
    typed += ["Луговая ул., дом 14, корпус 3", "ulitsa Lugovaya 14k3"]
    assert town.locate(*typed) == [("number", 600, 10)] * 5
    expected = {
        "ул. Луговая 14 стр. 3": ("улица Луговая 14 с3", "exact"),
        "ул. Луговая 14к3с1": ("улица Луговая 14 к3 с1", "exact"),
        "ул. Луговая 14а корп 2": ("улица Луговая 14А к2", "exact"),
        "ул. Луговая 14, литера Б": ("улица Луговая 14 литБ", "exact"),
        "ул. Луговая 14, кв. 3": ("улица Луговая 14", "exact"),
        "ул. Луговая 14 корп. 7": ("улица Луговая 14", "marked"),
    }
    assert town.matches(*expected) == expected


def test_buildings_in_other_languages(town):
    row_of(town, "Rue Haute", 14, "14 Bâtiment B", "14 bloc 3", "14r")
    expected = {
        "14 rue Haute, bât. B": ("Rue Haute 14 Bâtiment B", "exact"),
        "Bat B, 14 rue Haute": ("Rue Haute 14 Bâtiment B", "exact"),
        "Rue Haute nr. 14, bl. 3": ("Rue Haute 14 bloc 3", "exact"),
        "Rue Haute 14, Haus 2": ("Rue Haute 14", "marked"),
        "Rue Haute 14 rosso": ("Rue Haute 14r", "exact"),
        "14 rue Haute": ("Rue Haute 14", "exact"),
    }
    assert town.matches(*expected) == expected


@pytest.mark.parametrize("seed", seeds(10))
def test_a_czech_house_goes_by_its_number_in_the_street(town, seed):
    chance = random.Random(seed)
    # Both kinds of number come from one small range, so that they clash.
    pairs = list(zip(*(chance.sample(range(1, 13), 10) for _ in range(2)), strict=True))
    town.way((0, 0), (3000, 0), name="Polní")
    for index, (first, second) in enumerate(pairs):
        tags = {"conscriptionnumber": str(first), "streetnumber": str(second)}
        town.house((300 * index, 10), "Polní", f"{first}/{second}", **tags)
    for form in ("Polní {1}", "Polní {0}/{1}", "Polní č.p. {0}", "ul. Polní č. {1}"):
        found = town.locate(*(form.format(*pair) for pair in pairs))
        assert found == [("number", 300 * index, 10) for index in range(10)], form


def test_a_czech_number_that_is_only_in_the_register_is_marked(town):
    town.way((0, 0), (900, 0), name="Polní")
    town.house((100, 10), "Polní", "100/6a", conscriptionnumber="100", streetnumber="6a")
    expected = {
        "Polní 6a": ("Polní 100/6a", "exact"),
        "Polní 100": ("Polní 100/6a", "marked"),
        "Polní 6/100": ("Polní 100/6a", "marked"),
        "Polní 100/6": ("Polní 100/6a", "marked"),
    }
    assert town.matches(*expected) == expected


def test_a_floor_in_the_map_is_no_house_number(town):
    row_of(town, "Yrjönkatu", 14, "26, 14. krs.", "30, 5. krs./Floor 5", "40, 42")
    fourteen, five, listed = town.locate("Yrjönkatu 14", "Yrjönkatu 5", "Yrjönkatu 42")
    assert (fourteen, listed) == (("number", 0, 10), ("number", 900, 10))
    assert "no number 5" in five


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        (("7a", "7e"), {"7b": 200, "7C": 400, "7d": 600}),
        (("7E", "7A"), {"7b": 600, "7d": 200}),
        (("7", "7d"), {"7a": 200, "7c": 600}),
    ],
)
def test_a_range_of_letters(town, ends, expected):
    town.way((0, 0), (900, 0), name="Long Road")
    town.house((0, 10), "Long Road", ends[0])
    town.house((800, 10), "Long Road", ends[1])
    town.outline((0, 10), (800, 10), addr__interpolation="alphabetic")
    found = town.locate(*(f"{number} Long Road" for number in expected))
    assert found == [("interpolated", x, 10) for x in expected.values()]


def test_a_letter_is_not_taken_for_the_beginning_of_the_street(town):
    # As words, these letters are particles, types of street and compass points.
    numbers = ["7", *(f"7{letter}" for letter in "cdeglnprsv")]
    row_of(town, "Long Road", *numbers)
    found = town.locate(*(f"{number} Long Road" for number in numbers))
    assert found == [("number", 300 * index, 10) for index in range(len(numbers))]


def test_a_range_of_letters_needs_one_number(town):
    row_of(town, "Long Road", "7a", "9e")
    town.outline((0, 10), (300, 10), addr__interpolation="alphabetic")
    assert town.matches("7c Long Road") == {"7c Long Road": ("Long Road 7a", "marked")}


def test_the_next_number_in_a_row_is_estimated_but_no_later_one(town):
    town.way((0, 0), (900, 0), name="Long Road")
    town.house((400, 10), "Long Road", 20)
    town.house((430, 10), "Long Road", 22)
    after, before, later, opposite = town.locate(*(f"{n} Long Road" for n in (24, 18, 26, 21)))
    assert (after, before) == (("interpolated", 460, 10), ("interpolated", 370, 10))
    assert "no number 26" in later
    assert "no number 21" in opposite


def test_a_house_number_in_words_is_marked(town):
    row_of(town, "High Street", 1, 5, 20, 25)
    expected = {
        "One High Street": ("High Street 1", "marked"),
        "Twenty-five High St": ("High Street 25", "marked"),
        "Seven High St": None,
    }
    assert town.matches(*expected) == expected


def test_what_follows_a_box_is_no_house_and_no_place(town):
    row_of(town, "High Street", 20, 30).node((50, 50), railway="station", name="Riverside")
    typed = ["PO Box 12 Riverside", "Postfach 12 9490 Riverside", "Postfach 10 20, High Street"]
    assert town.matches(*typed) == dict.fromkeys(typed)
