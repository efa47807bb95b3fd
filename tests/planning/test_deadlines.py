"""Deadlines and the last arrival, as a user meets them."""

import json

import numpy as np
import pandas as pd
import pytest

import abrp_geo
from tests.invariants import check

IDS = ["base", "near", "far"]
ALONG = np.array([0, -100, 600])
MATRIX = pd.DataFrame(abs(ALONG[:, None] - ALONG), IDS, IDS)
CALLS = pd.DataFrame({"id": ["near", "far"], "people": [2, 2], "deadline": ["", "09:11"]})


@pytest.fixture
def run(cli):
    MATRIX.to_csv("matrix.csv")
    CALLS.to_csv("calls.csv", index=False)
    flags = "matrix.csv", "--requests", "calls.csv", "--start", "09:00", "--capacity", 2
    return lambda command, *more: cli(command, *flags, *more)


@pytest.mark.parametrize("method", ["gr", "ordered"])
def test_the_late_are_fetched_and_named(run, method):
    status, output, messages = run("solve", "--method", method)
    assert (status, "--method regroup may" in messages) == (0, True)
    assert "LATE: 2 people far 2 people 2 min late deadline 09:11, picked up 09:13" in " ".join(
        output.split()
    )
    assert "90% are in by 09:23, and 100% by 09:23" in output
    plan = check(json.loads(run("solve", "--method", method, "--json")[1]))
    assert [stop["late_s"] for trip in plan["trips"] for stop in trip["stops"]] == [0, 140]


def test_regroup_gives_up_some_of_the_mean_to_be_in_time(run):
    _, output, messages = run("solve", "--method", "regroup")
    assert ("Everyone is picked up in time" in output, "deadline." in messages) == (True, False)
    outcomes = json.loads(run("compare", "--json")[1])["outcomes"]
    assert [outcome["summary"]["late_people"] for outcome in outcomes] == [2, 2, 2, 0]
    assert "Only regroup looks" in run("compare")[1]


def test_the_last_arrival_is_bought_with_the_mean():
    def times(**options):
        summary = abrp_geo.solve_matrix(on_the_way, 2, load_time=60, **options).summary
        return summary.mean_arrival_s, summary.last_arrival_s

    on_the_way = pd.DataFrame([[0, 100, 600], [100, 0, 500], [600, 500, 0]], IDS, IDS)
    assert times(method="regroup") == times(method="ordered") == (890, 1520)
    for method in ("ordered", "regroup"):
        assert times(method=method, objective="last") == (1320, 1320)
    with pytest.warns(abrp_geo.AbrpWarning, match="gr is for the mean"):
        assert times(objective="last") == times()


def test_a_replan_keeps_the_deadlines_and_the_objective(town):
    calls = town.grid().table((100, 190), (700, 590), id=["a", "b"], deadline=["", "09:00"])
    options = {"start": "2026-03-14T09:00", "method": "ordered", "objective": "last"}
    plan = town.plan(calls, capacity=1, **options)
    new = town.table((300, 790), id=["c"], deadline=["09:01"])
    again = abrp_geo.replan(plan, 1, requests=new)
    late = {stop.id: stop.arrive_s - stop.late_s for trip in again.trips for stop in trip.stops}
    assert (late["b"], late["c"], again.summary.late_people) == (0, 60, 2)
    assert again.settings.objective == "last"


def test_yesterdays_deadline_is_printed_as_such():
    calls = CALLS.assign(deadline=["", "2026-03-13 23:30"])
    with pytest.warns(abrp_geo.AbrpWarning):
        plan = abrp_geo.solve_matrix(MATRIX, 2, requests=calls, start="2026-03-14 01:00")
    assert "deadline 23:30 on Fri 13 Mar" in str(plan)
