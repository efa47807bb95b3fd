"""Everyday words in cells, `--value`, and the counts of wheelchairs and stretchers."""

import shlex

import pytest

from abrp_geo import InputError
from abrp_geo.read.columns.meanings import checked_meanings
from abrp_geo.read.columns.parsers.base import quoted
from abrp_geo.read.subjects.requests import read_requests


@pytest.fixture
def read(read_with):
    def run(cells, **values):
        meanings = {role: checked_meanings(role, own) for role, own in values.items()}
        return read_with(read_requests, cells, values=meanings).rows

    return run


@pytest.mark.parametrize(
    ("priority", "cells"),
    [
        ("red", ["RED", "P1", "1 - Immediate"]),
        ("red", ["Critical", "High priority", "very urgent"]),
        ("yellow", ["Delayed", "Amber", "Urgent"]),
        ("green", [3.0, "Routine", "Non-urgent"]),
        ("green", ["Low", "walking wounded", "Priority 3"]),
        ("black", ["4 - black", "Expectant", "T4"]),
    ],
)
def test_triage(read, heard, priority, cells):
    assert ([row.priority for row in read({"triage": cells})], heard()) == ([priority] * 3, "")


def test_urgent_is_never_put_behind_high(read):
    rows = read({"priority": ["Urgent", "High", "Medium"]})
    assert [row.priority for row in rows] == ["red", "red", "yellow"]


@pytest.mark.parametrize(
    ("mobility", "walk", "cells"),
    [
        ("walking", None, ["Mobile", "Fully independent", "can walk"]),
        ("walking", 0, ["Walks with frame", "Zimmer", "uses a stick"]),
        ("wheelchair", None, ["Wheel chair", "Electric wheelchair user", "walks / wheelchair"]),
        ("stretcher", None, ["camilla", "Bed-bound", "Non-ambulatory"]),
        ("stretcher", None, ["Nursed in bed", "acamada", "wheelchair or stretcher"]),
    ],
)
def test_mobility(read, heard, mobility, walk, cells):
    rows = read({"mobility": cells})
    assert ([(row.mobility, row.walk) for row in rows], heard()) == ([(mobility, walk)] * 3, "")


@pytest.mark.parametrize(
    ("role", "cell"),
    [
        *(("priority", cell) for cell in ("1 green", "5", "-1", "not red", "1.5")),
        *(("mobility", cell) for cell in ("flying", "no wheelchair", "cannot walk", "can't walk")),
        ("mobility", "步行困难"),
    ],
)
def test_a_word_that_may_mean_the_opposite_is_refused_with_its_flag(read, role, cell):
    with pytest.raises(InputError) as error:
        read({role: [None, cell, None]})
    assert f"--value {quoted(f'{role}:{cell}=MEANING')}" in str(error.value)


def test_an_aid_among_other_words_is_taken_with_a_warning(read, heard):
    rows = read({"mobility": ["wheelchair, needs a hoist", "walking", None]})
    assert [row.mobility for row in rows] == ["wheelchair", "walking", "walking"]
    assert "only partly known in row 1" in heard()


@pytest.mark.parametrize("cell", [4, "4", "IV", "P4", "Priority 4"])
def test_a_number_that_becomes_black_is_warned_of_until_it_is_explained(read, heard, cell):
    cells = {"priority": [1, 3, cell]}
    assert read(cells, priority={cell: "black"})[2].priority == "black"
    assert read(cells, priority={cell: "green"})[2].priority == "green"
    assert heard() == ""
    assert read(cells)[2].priority == "black"
    assert f"--value {quoted(f'priority:{cell}=green')}" in heard()


def test_a_value_can_be_given_for_any_role_and_lets_its_column_be_found(read, heard):
    rows = read(
        {
            "Transport": ["W1", " w3", "W1"],
            "people": ["family", 2, "?!"],
            "status": ["X", "open", "X"],
            "time": ["2026-03-14 09:00", "asap", "2026-03-14 08:00"],
        },
        mobility={"W1": "walking", "W3": "wheelchair"},
        people={"Family": 4, "?!": 3},
        status={"x": "waiting"},
        time={"ASAP": "2026-03-14 07:00"},
    )
    assert [(row.mobility, row.people, row.time.hour) for row in rows] == [
        ("walking", 4, 9),
        ("wheelchair", 2, 7),
        ("walking", 3, 8),
    ]
    assert (rows[1].extra["Transport"], heard()) == ("w3", "")


def test_a_meaning_must_be_one_that_a_cell_could_have():
    with pytest.raises(InputError, match=r"that meaning is not known\. Use walking, wheelchair"):
        checked_meanings("mobility", {"W1": "MEANING"})


@pytest.mark.parametrize("text", ["a=b", "two words", '$(x) "y" `z`', "it's", "a\\b!"])
def test_a_flag_that_is_shown_reaches_the_program_as_it_is(text):
    assert shlex.split(quoted(text)) == [text]
    assert quoted(text)[0] == "'" or not set(text) & set("$`!")


@pytest.mark.parametrize("header", ["Wheelchair?", "wheelchair user (Y/N)", "Rollstuhl", "車いす"])
@pytest.mark.parametrize(
    "cells",
    [["Yes", "No", None], [True, False, False], ["✓", None, "-"], ["Electric", "n", "None"]],
)
def test_a_column_of_yes_and_no(read, heard, header, cells):
    rows = read({header: cells})
    assert [(row.mobility, row.everyone.wheelchairs) for row in rows] == [
        ("wheelchair", 1),
        ("walking", 0),
        ("walking", 0),
    ]
    assert heard() == ""


def test_a_mixed_row_is_counted_as_written(read, heard):
    rows = read({"Residents": [9, 2, 1], "In wheelchairs": [3, 2, 2], "Stretchers": [1, 0, 0]})
    assert [(r.people, r.mobility, r.everyone.wheelchairs) for r in rows] == [
        (9, "stretcher", 3),
        (2, "wheelchair", 2),
        (2, "wheelchair", 2),
    ]
    (too_many,) = heard().splitlines()
    assert "more wheelchairs and stretchers than people in row 3." in too_many


def test_a_home_that_counts_by_mobility_needs_no_total(read):
    cells = {"Ambulatory": [12, 3, 0], "W/C": [5, 0, 0], "Stretcher": [2, 0, 0]}
    assert [row.people for row in read(cells)] == [19, 3, 1]
    assert [row.people for row in read(cells | {"Residents": 20})] == [20] * 3


def test_a_buildings_ramp_puts_nobody_in_a_wheelchair(read):
    assert {row.mobility for row in read({"Wheelchair accessible": "yes"})} == {"walking"}


@pytest.mark.parametrize("header", ["phone", "Tel.", "Mobile no", "Contact", "電話番号"])
def test_a_phone_number_is_kept_as_written(read, heard, header):
    rows = read({header: ["+377 0101 02", "0612345678", None], "Next of kin phone": "555 0199"})
    assert ([row.phone for row in rows], heard()) == (["+377 0101 02", "0612345678", ""], "")
