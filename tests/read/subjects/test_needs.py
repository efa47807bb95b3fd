"""The companions, parties, needs and destinations of requests."""

import pytest

from abrp_geo import InputError
from abrp_geo.read.subjects.requests import read_requests


@pytest.fixture
def read(read_with):
    return lambda cells, **options: read_with(read_requests, cells, **options).rows


def test_tags_are_the_same_however_they_are_written(read, heard):
    rows = read({"needs": ["Oxygen; Pets", "pets oxygen", "needs OXYGEN, and pets/oxygen."]})
    assert [row.needs for row in rows] == [("oxygen", "pets")] * 3
    assert heard() == ""


@pytest.mark.parametrize("cell", ["none", "No", "n/a", "-", "?", 0, None])
def test_ways_to_write_nothing(read, heard, cell):
    cells = {"needs": ["O2", cell, cell], "party": ["H1", cell, cell], "companions": [1, cell, 0]}
    first, second, _ = read(cells)
    assert (first.needs, first.party) == (("o2",), "H1")
    assert (second.needs, second.party, second.companions, heard()) == ((), "", 0, "")


@pytest.mark.parametrize(
    ("cell", "mobility", "tags"),
    [
        ("Wheelchair", "wheelchair", ()),
        ("oxygen wheelchair user", "wheelchair", ("oxygen",)),
        ("stretcher bariatric", "stretcher", ("bariatric",)),
        ("W/C; n/a; o2/pets", "wheelchair", ("o2", "pets")),
        (["Wheelchair", "pets"], "wheelchair", ("pets",)),
        ("non ambulatory oxygen", "stretcher", ("oxygen",)),
        ("wheelchair, stretcher", "stretcher", ()),
        ("no wheelchair, service-dog", "walking", ("service-dog",)),
    ],
)
@pytest.mark.parametrize("beside", [{}, {"mobility": "walking"}])
def test_a_mobility_among_the_needs(read, cell, mobility, tags, beside):
    row = read({"needs": [cell, "pets", None], **beside})[0]
    assert (row.mobility, row.needs) == (mobility, tags)


def test_needs_never_lower_a_mobility_and_raise_it_with_a_warning(read, heard):
    cells = {"needs": ["wheelchair"] * 3, "mobility": ["stretcher", "walking", None]}
    assert [row.mobility for row in read(cells)] == ["stretcher", "wheelchair", "wheelchair"]
    assert "the needs name a wheelchair in row 2, so" in heard()


def test_a_sentence_among_the_needs_gets_a_warning(read, heard):
    rows = read({"needs": ["oxygen but no pets", "Is on oxygen at night since May", "yes"]})
    assert ["oxygen" in row.needs for row in rows] == [True, True, False]
    assert "pets" not in rows[0].needs
    assert rows[1].extra["needs"] == "Is on oxygen at night since May"
    assert "not a plain list of tags in rows 1 (" in heard()
    assert "in row 3 ('yes'). No tag is taken" in heard()


def test_needs_that_are_triage_classes_are_still_the_priority(read):
    rows = read({"needs": ["red", "green", "yellow"]})
    assert [(row.priority, row.needs) for row in rows] == [
        ("red", ()),
        ("green", ()),
        ("yellow", ()),
    ]


def test_a_column_of_yes_and_no_gives_its_name_as_a_tag_once_it_is_chosen(read, heard):
    cells = {"Oxygen": ["Y", "N", None]}
    assert [row.needs for row in read(cells)] == [()] * 3
    assert "`--column needs=Oxygen`" in heard()
    rows = read(cells, columns=(("needs", "Oxygen"),))
    assert [row.needs for row in rows] == [("oxygen",), (), ()]


@pytest.mark.parametrize(
    "cells",
    [
        {"party": [2, 2, 4]},
        {"party": [2, 3, 4]},
        {"party": [2, 2, 4], "people": [2, 2, 4]},
        {"party": ["2 adults", "2 adults", "1 child"]},
        {"party": ["yes", "yes", "no"]},
        {"group": ["A", "A", "B"]},
        {"household": [2, 2, 4]},
    ],
)
def test_what_may_not_name_parties_ties_nobody_together(read, heard, cells):
    assert [row.party for row in read(cells)] == [""] * 3
    assert "is not used" in heard()


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ({"party": ["Home A", "home  a", "F"]}, {}),
        ({"party": [1, 1, 2], "lat": [1.5, 1.5, 1.6]}, {}),
        ({"party": [1, 1, 2]}, {"columns": (("party", "party"),)}),
        ({"household_id": [1, 1, 2]}, {}),
    ],
)
def test_parties(read, heard, cells, options):
    one, same, other = (row.party for row in read(cells, **options))
    assert one == same != other != ""
    assert heard() == ""


def test_numbered_parties_at_several_places_are_kept_beside_a_count_of_people(read, heard):
    assert [row.party for row in read({"party": [1, 1, 2], "people": 3})] == ["1", "1", "2"]
    assert "`--column party=`" in heard()


def test_companions_and_destinations(read, heard):
    rows = read({"companions": ["yes", 2, "no"], "destination": ["Hall B", "any", 7]})
    assert [(row.everyone.total, row.destination) for row in rows] == [
        (2, "Hall B"),
        (3, ""),
        (1, "7"),
    ]
    assert heard() == ""


def test_companions_of_nobody_are_named(read, heard):
    assert len(read({"people": [0, 1, 1], "companions": [2, 0, 0]})) == 2
    assert "companions but 0 people in row 1." in heard()


def test_companions_count_towards_the_limit(read):
    with pytest.raises(InputError, match="holds 1,200,003 people"):
        read({"companions": 400_000})


@pytest.mark.parametrize(
    ("cells", "everyone"),
    [
        ({"mobility": "wheelchair", "people": 3, "stretchers": 1}, (0, 2, 1)),
        ({"mobility": "wheelchair", "people": 3, "wheelchairs": 1}, (2, 1, 0)),
        ({"mobility": "stretcher", "people": 3, "wheelchairs": 1}, (0, 1, 2)),
        ({"mobility": "stretcher", "wheelchairs": "yes"}, (0, 0, 1)),
        ({"mobility": "wheelchair", "stretchers": "yes"}, (0, 0, 1)),
        ({"mobility": "walking", "people": 5, "wheelchairs": 1, "stretchers": 2}, (2, 1, 2)),
        ({"needs": "wheelchair", "people": 4, "wheelchairs": 1}, (3, 1, 0)),
    ],
)
def test_a_row_can_mix_mobilities(read, heard, cells, everyone):
    assert (read(cells)[0].everyone[:3], heard()) == (everyone, "")
