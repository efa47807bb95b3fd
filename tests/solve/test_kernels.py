"""Each fast kernel does its own arithmetic. Here it is held to the evaluator's."""

import random
from dataclasses import replace

import numpy as np
import pytest

from abrp_geo.solve.admission.admit import admit
from abrp_geo.solve.annealing.arrays import to_instance, to_routes, to_state
from abrp_geo.solve.annealing.kernel import anneal
from abrp_geo.solve.annealing.records import RemovalRecord, new_records
from abrp_geo.solve.annealing.ruin import MOST_REMOVED
from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.limits import with_reds_first
from abrp_geo.solve.core.score import score_of
from abrp_geo.solve.dispatch.beam import search_cuts
from abrp_geo.solve.dispatch.dispatcher import Dispatcher
from abrp_geo.solve.dispatch.golden_ratio import solve_golden
from abrp_geo.solve.dispatch.queues import Queue
from abrp_geo.solve.exact.cut_graph import CutGraph, solve_cuts
from abrp_geo.solve.exact.subsets import solve_subsets
from abrp_geo.solve.ordered import CutSizer
from tests.solve.cases import mixed_incident, random_problem, with_deadlines


@pytest.mark.parametrize("seed", range(40))
def test_the_annealing(seed):
    problem, _ = admit(mixed_incident(seed, 14, metric=seed % 3 > 0))
    start, chance = solve_golden(problem, Budget()).routes, random.Random(seed)
    problem = with_reds_first(problem, start)
    pickups = (replace(p, due_s=chance.choice([p.due_s] * 5 + [3000])) for p in problem.pickups)
    problem = replace(problem, pickups=tuple(pickups), minds_last=True)
    if seed % 2:
        problem = replace(with_deadlines(problem, seed, 6000), minds_deadlines=True)
    data = to_instance(problem, start)
    work, kept, best = (to_state(problem, start) for _ in range(3))
    scratch = new_records(RemovalRecord, MOST_REMOVED), np.array([seed], np.int64)
    for _ in range(5):
        # So hot and so cheap to break limits that it wanders through all kinds of plan.
        anneal(data, work, kept, best, *scratch, 200, 1e6, 1.0, 0.0, 0.4)
        cost = score_of(problem, to_routes(problem, work))
        assert work.totals["cost"].sum() == cost.objective + data.stop_price * cost.stops
        assert work.totals["broken_s"].sum() == cost.over_limit_s
        assert work.totals["finish_s"][work.trip_counts > 0].max() == cost.last_s
        # A wait with people aboard blurs who is late, but it breaks a limit too.
        if not (cost.over_limit_s and data.has_late_calls):
            assert work.totals["late"].sum() == cost.late


@pytest.mark.parametrize("seed", range(10))
def test_the_shortest_path_over_cuts(seed):
    problem = random_problem(seed, 25)
    result = solve_cuts(CutGraph(problem), Budget())
    assert result.lower_bound == score_of(problem, result.routes).objective


@pytest.mark.parametrize("seed", range(10))
def test_the_subsets(seed):
    problem = random_problem(seed, 8, 1 + seed % 3, 1 + seed % 2)
    result = solve_subsets(problem)
    assert result.lower_bound == score_of(problem, result.routes).objective


@pytest.mark.parametrize("seed", range(25))
def test_the_beam(seed):
    problem = mixed_incident(seed, 3, aboard=seed % 2)
    pickups = (replace(p, people=min(p.people, 1 + (p.request < 2))) for p in problem.pickups[:7])
    lines = Queue(admit(replace(problem, pickups=tuple(pickups)))[0])
    found = search_cuts(lines, 0, Budget())
    routes = Dispatcher(lines, Budget()).send_all(CutSizer(found.cuts))
    assert found.objective == score_of(lines.problem, routes).objective
