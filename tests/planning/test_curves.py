"""Plans on roads with a satisfaction curve."""

import numpy as np
import pandas as pd
import pytest

import abrp_geo
from tests.invariants import check

HOMES = [(100, 405), (700, 605), (300, 605), (500, 205), (700, 795), (100, 5)]
CURVE = pd.DataFrame({"seconds": [0, 300, 400], "satisfaction": [1, 0.9, 0]})


@pytest.fixture(autouse=True)
def streets(town):
    town.grid()


def plan_of(town, **options):
    return town.plan(*HOMES, **{"satisfaction": CURVE} | options)


def by_hand(plan):
    return sum(t.people * np.interp(t.arrive_s, *CURVE.to_numpy().T) for t in plan.trips)


@pytest.mark.slow
def test_a_curve_is_only_reported_until_it_is_the_objective(town):
    plain, reported = plan_of(town, satisfaction=None), plan_of(town)
    assert reported.trips == plain.trips
    assert reported.summary.satisfaction == pytest.approx(by_hand(reported))
    aimed = plan_of(town, method="regroup", objective="satisfaction")
    assert by_hand(aimed) > by_hand(reported)
    assert "for the most satisfaction" in str(aimed)
    check(aimed)


@pytest.mark.slow
def test_a_saved_plan_keeps_its_curve_for_the_next_revision(town, tmp_path):
    plan = plan_of(town, method="regroup", objective="satisfaction")
    plan.save(tmp_path / "plan")
    assert abrp_geo.replan(tmp_path / "plan", 30).trips[-1].arrive_s == plan.trips[-1].arrive_s
    call = town.table((300, 205), id=["new"])
    revised = abrp_geo.replan(tmp_path / "plan", 30, requests=call)
    assert revised.summary.people == len(HOMES) + 1
    assert revised.summary.satisfaction == pytest.approx(by_hand(revised))


def test_a_class_with_no_curve_is_refused(town):
    with pytest.raises(abrp_geo.InputError, match="no curve for green"):
        plan_of(town, satisfaction=CURVE.rename(columns={"satisfaction": "red"}))


@pytest.mark.parametrize(
    ("options", "words"),
    [({}, "gr is for the mean"), ({"method": "ordered", "satisfaction": None}, "a straight line")],
)
def test_an_objective_that_can_do_little_gets_a_warning(town, options, words):
    with pytest.warns(abrp_geo.AbrpWarning, match=words):
        plan_of(town, objective="satisfaction", **options)
