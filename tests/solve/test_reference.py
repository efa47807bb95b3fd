import csv

import numpy as np
import pytest

import abrp_geo
from tests.support import real_data


def cases():
    with real_data("scenarios/reference.csv").open() as file:
        return list(csv.DictReader(file))


def plan_for(case, method):
    matrix = real_data(f"scenarios/{case['matrix']}")
    return abrp_geo.solve_matrix(
        matrix, int(case["capacity"]), method=method, load_time=int(case["load_time_s"])
    )


@pytest.mark.parametrize(("method", "column"), [("gr", "gr"), ("ordered", "ordered_optimum")])
def test_equals_the_exact_figures(method, column):
    for case in cases():
        plan = plan_for(case, method)
        assert (plan.summary.total_arrival_s, plan.proven_optimal) == (
            int(case[column]),
            method == "ordered",
        )


@pytest.mark.slow
def test_regroup_meets_the_best_known():
    ratios = []
    for case in cases():
        total = plan_for(case, "regroup").summary.total_arrival_s
        assert total < int(case["pyvrp"])
        ratios.append(total / int(case["regroup_best_known"]))
    assert max(ratios) <= 1.005
    assert np.mean(ratios) < 1
