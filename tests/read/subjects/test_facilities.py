import pandas as pd
import pytest

from abrp_geo import InputError
from abrp_geo.errors import collect_warnings
from abrp_geo.read.subjects.facilities import read_facilities
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.table import ReadOptions


def read(reader=read_facilities, **columns):
    with collect_warnings() as warnings:
        found = reader(pd.DataFrame(columns).assign(lat=43.7, lon=7.4), ReadOptions())
    return found, " ".join(map(str, warnings))


@pytest.mark.parametrize(
    ("cell", "classes"),
    [
        ("red yellow", ("red", "yellow")),
        ("Yellow, RED", ("red", "yellow")),
        ("immediate/delayed", ("red", "yellow")),
        ("1;2", ("red", "yellow")),
        ("rot + gelb", ("red", "yellow")),
        ("green only", ("green",)),
        (3, ("green",)),
        ("all", ("red", "yellow", "green", "black")),
        ("none", ()),
        (None, None),
    ],
)
def test_accepts(cell, classes):
    assert read(accepts=[cell, "red"])[0][0].accepts == classes


@pytest.mark.parametrize("cell", ["rde yellow", "not red", "1-3", "no"])
def test_a_list_of_classes_is_never_guessed_at(cell):
    with pytest.raises(InputError, match=r"accepts is not known in row 2.*such as red yellow"):
        read(accepts=["red", cell])


def test_a_column_about_something_else_is_left_alone_and_said_to_be():
    facilities, said = read(accepts=["pets", "no pets"], type=["public", "private"])
    assert [(facility.accepts, facility.kind) for facility in facilities] == [(None, None)] * 2
    assert "'accepts' is not used" in said
    assert "kind" not in said


def test_kinds():
    kinds = ["Hospital", "field hospital", "Krankenhaus", "assembly_point", "Medical shelter", "X"]
    facilities, said = read(kind=kinds)
    assert [f.kind for f in facilities] == ["hospital"] * 3 + ["shelter"] * 2 + [None]
    assert "the kind is not known in row 6" in said


def test_together():
    requests, _ = read(read_requests, together=["Yes", "nein", True, 0, None])
    assert [request.together for request in requests.rows] == [True, False, True, False, None]
    with pytest.raises(InputError, match="Use yes or no"):
        read(read_requests, together=["yes", "maybe"])
