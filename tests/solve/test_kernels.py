"""Each fast kernel does its own arithmetic. Here it is held to the evaluator's."""

import random
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pytest

from abrp_geo.model.curves import Curve
from abrp_geo.solve.admission.admit import admit
from abrp_geo.solve.annealing.ahead import finish_compiling
from abrp_geo.solve.annealing.arrays import needs_full_kernel, to_instance, to_routes, to_state
from abrp_geo.solve.annealing.kernel import KERNELS, WAITING_MS
from abrp_geo.solve.annealing.records import RemovalRecord, new_records
from abrp_geo.solve.annealing.ruin import MOST_REMOVED
from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import Amount
from abrp_geo.solve.core.limits import with_reds_first
from abrp_geo.solve.core.losses import Losses
from abrp_geo.solve.core.problem import NEVER, Facility, Load, Route
from abrp_geo.solve.core.score import Score, score_of
from abrp_geo.solve.core.traffic import batches_of, evaluate
from abrp_geo.solve.dispatch.beam import search_cuts
from abrp_geo.solve.dispatch.dispatcher import Dispatcher
from abrp_geo.solve.dispatch.golden_ratio import solve_golden
from abrp_geo.solve.dispatch.queues import Queue
from abrp_geo.solve.exact.cut_graph import CutGraph, cuts_can_solve, solve_cuts
from abrp_geo.solve.exact.subsets import solve_subsets, subsets_can_solve
from abrp_geo.solve.ordered import CutSizer
from tests.solve.cases import (
    mixed_incident,
    plain_problem,
    random_problem,
    random_times,
    with_deadlines,
    with_fleet_rules,
    with_queues,
)


def wanderings(seed):
    """Yield a problem, with each of some plans that a search records as its best."""
    problem = mixed_incident(seed, 14, metric=seed % 3 > 0)
    problem = with_fleet_rules(problem, seed) if seed % 4 > 1 else problem
    problem = with_queues(problem, seed) if seed % 5 > 2 else problem
    problem, _ = admit(with_deadlines(problem, seed, 6000) if seed % 2 else problem)
    start, chance = solve_golden(problem, Budget()).routes, random.Random(seed)
    if not start:
        return
    problem = with_reds_first(problem, start)
    pickups = (replace(p, due_s=chance.choice([p.due_s] * 5 + [3000])) for p in problem.pickups)
    problem = replace(
        problem, pickups=tuple(pickups), minds_last=True, minds_deadlines=seed % 2 > 0
    )
    if seed % 3 == 0:
        curves = [Curve((0, 900 * n, 4000 * n), (1, 0.7, 0)) for n in range(1, 5)]
        problem = replace(problem, losses=Losses(curves, 16_000))
    data, anneal = to_instance(problem, start), KERNELS[needs_full_kernel(problem)]
    finish_compiling(is_full=needs_full_kernel(problem))
    work, kept, best = (to_state(problem, start) for _ in range(3))
    scratch = new_records(RemovalRecord, MOST_REMOVED), np.array([seed], np.int64)
    # First so hot, and so cheap to break limits, that it wanders through all kinds of plan. Then as
    # in a real search, where most changes are undone.
    for temperature, penalty in [(1e6, 1.0)] * 4 + [(1e4, 1e4)] * 2:
        best.totals[0] = NEVER << 20
        anneal(data, work, kept, best, *scratch, 0, temperature, penalty, 0.0, 0.4)
        yield problem, data, best
        anneal(data, work, kept, best, *scratch, 400, temperature, penalty, 0.0, 0.4)
        yield problem, data, best


@pytest.mark.slow
def test_the_annealing_has_the_evaluators_score_on_every_term():
    seen = Counter()
    for seed in range(120):
        for problem, data, state in wanderings(seed):
            routes, totals = to_routes(problem, state), state.totals[0]
            score = score_of(problem, routes)
            # A wait with people aboard blurs who is late, but it breaks a limit too.
            is_blurred = score.over_limit_s > 0 and data.has_late_calls
            # So does a queue at a door, which the search places before the trip's first stop.
            is_blurred |= any(pickup.bays for pickup in problem.pickups)
            batches = batches_of(problem, evaluate(problem, routes))
            waited_ms = sum(problem.weights[batch.rank] * batch.waited_ms for batch in batches)
            discount = waited_ms // 1000 - waited_ms // WAITING_MS
            seen.update(["intake"] * (waited_ms > 0) + ["bays"] * any(state.trips["queue_s"]))
            assert score == Score(
                misplaced=0,
                over_limit_s=totals.broken_s,
                misuse_s=totals.misuse_s,
                overtime=totals.overtime,
                late=score.late if is_blurred else totals.late,
                last_s=totals.finish_s,
                loss=totals.loss,
                objective=totals.cost - data.stop_price * score.stops + discount,
                stops=sum(len(route.loads) for route in routes),
            ), seed
            seen.update(term for term, value in score._asdict().items() if value)
    assert {term for term in (*Score._fields, "intake", "bays") if seen[term] < 20} == {"misplaced"}


def test_the_score_counts_those_whom_their_vehicle_cannot_take():
    problem = plain_problem(random_times(0, 4), 2)
    trip = Route(vehicle=0, loads=(Load(0, 1), Load(1, 1)), facility=0)
    first, *others = problem.pickups
    van = replace(problem.vehicles[0], layouts=(Amount(seats=100), Amount(wheelchairs=2)))
    assert score_of(problem, [trip]).misplaced == 0
    for spoilt, people in (
        (replace(problem, vehicles=(replace(van, layouts=(), capacity=100),)), 2),
        (replace(problem, vehicles=(van,)), 2),
        (replace(problem, pickups=(replace(first, equipment=frozenset(["oxygen"])), *others)), 2),
        (replace(problem, pickups=(replace(first, refused_at=frozenset([0])), *others)), 2),
        (replace(problem, facilities=(replace(problem.facilities[0], beds=1),)), 1),
    ):
        assert score_of(spoilt, [trip]).misplaced == people


def test_the_exact_methods_refuse_a_feature_that_they_do_not_know():
    @dataclass(frozen=True, kw_only=True)
    class FacilityWithLifts(Facility):
        lifts: int | None = None

    plain = plain_problem(random_times(0, 5), 2)
    for lifts, is_supported in ((None, True), (1, False)):
        problem = replace(plain, facilities=(FacilityWithLifts(location=0, lifts=lifts),))
        assert subsets_can_solve(problem) == cuts_can_solve(problem) == is_supported
    for method in (solve_subsets, CutGraph):
        with pytest.raises(ValueError, match="lifts"):
            method(problem)
    assert not cuts_can_solve(replace(plain, facilities=(Facility(location=0, opens_s=60),)))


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
    problem = replace(problem, pickups=tuple(pickups))
    if seed > 14:
        # The dispatcher would cut a trip short that ends after its shift.
        problem = with_fleet_rules(problem, seed)
        problem = replace(
            problem, vehicles=tuple(replace(v, until_s=NEVER) for v in problem.vehicles)
        )
    lines = Queue(admit(problem)[0])
    found = search_cuts(lines, 0, Budget())
    routes = Dispatcher(lines, Budget()).send_all(CutSizer(found.cuts))
    assert found.objective == score_of(lines.problem, routes).objective
