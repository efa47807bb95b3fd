import math

import numpy as np
import pytest

from abrp_geo import InputError
from abrp_geo.read.subjects.curves import read_curves
from abrp_geo.read.table import ReadOptions


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "curve.csv").write_text(text)
        return read_curves(tmp_path / "curve.csv", ReadOptions(**options))

    return read


def test_points_are_joined_in_order_of_time_and_are_level_beyond_both_ends(read):
    curves = read("Seconds;Satisfaction\n1800;0,2\n600;1\n")
    assert list(curves) == ["red", "yellow", "green", "black"]
    assert curves["red"]([0, 600, 1200, 1800, 9999]) == pytest.approx([1, 1, 0.6, 0.2, 0.2])


def test_a_class_has_its_own_points_or_else_those_for_everyone(read):
    curves = read("seconds,satisfaction,red\n0,1,5\n100,,1\n200,0,\n")
    assert [curves[c](100) for c in ("red", "green")] == [1, 0.5]
    assert list(read("seconds,red,yellow\n0,1,1\n")) == ["red", "yellow"]


def test_two_points_at_one_time_are_a_step_just_after_it(read):
    assert read("seconds,satisfaction\n60,1\n60,0\n")["green"]([60, 61]).tolist() == [1, 0]


def test_columns_can_be_named(read):
    columns = (("seconds", "t"), ("satisfaction", "S"))
    assert read("t,S\n0,1\n10,0\n", columns=columns)["green"](5) == 0.5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seconds,satisfaction\n0,1\n60,0.5\n90,0.6\n", r"curve.csv: satisfaction rises in line 4"),
        ("seconds,red,green\n0,1,1\n60,2,0\n", "red rises in line 3"),
        ("seconds,satisfaction\n0,1\n60,half\n", "not a number.* line 3"),
        ("seconds,satisfaction\n-5,1\n,0\n", "seconds is not a number.* lines 2.*3"),
        ('seconds,satisfaction\n0,1\n"3,600",0\n', "decimals or thousands in line 3"),
        ("minutes,satisfaction\n0,1\n60,0\n", "needs a column called seconds"),
        ("seconds,value\n0,1\n60,0\n", "Its columns are seconds, value"),
        ("seconds,satisfaction\n", "curve.csv"),
    ],
)
def test_a_bad_curve_is_refused_by_its_rows(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    "function",
    [
        lambda t: 1 / (1 + math.exp((t - 3600) / 60)),
        lambda t: 100 if t < 777 else 3,
        lambda t: max(0, 1 - t / 5000),
        lambda t: -((t / 1000) ** 2),
        lambda t: 1,
    ],
)
def test_a_function_is_kept_as_few_points_that_follow_it(function):
    curve = read_curves(function, ReadOptions())["green"]
    seconds = range(20_000)
    assert curve(seconds) == pytest.approx(np.array([function(s) for s in seconds]), abs=1e-3)
    assert len(curve.seconds) < 6_000


def test_a_function_that_rises_for_one_second_is_refused():
    with pytest.raises(InputError, match="rises at t = 5000"):
        read_curves({"red": lambda t: t == 5000}, ReadOptions())
