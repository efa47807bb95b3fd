"""On a clock that moves only when it is read, so that no test depends on the machine's speed."""

from itertools import count
from types import SimpleNamespace

import pytest

from abrp_geo.errors import collect_warnings
from abrp_geo.solve.core import budget
from tests.solve.cases import by, plain_problem, random_times
from tests.solve.checks import check_solution, total

PROBLEM = plain_problem(random_times(1, 61, metric=True), 3, 2)


@pytest.fixture
def run(monkeypatch):
    def on_the_slow_clock(method, tick_s=1, **settings):
        ticks = count(step=tick_s)
        monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
        with collect_warnings() as warnings:
            solution = by(method, PROBLEM, **settings)
        check_solution(PROBLEM, solution)
        return solution, " ".join(warning.text for warning in warnings), next(ticks)

    return on_the_slow_clock


@pytest.mark.parametrize("method", ["ordered", "regroup"])
def test_every_stage_counts_towards_the_limit(run, method):
    *_, used_s = run(method, time_limit=100)
    assert 60 < used_s < 160


@pytest.mark.slow
def test_regroup_says_when_it_had_no_time_to_regroup(run):
    assert "regroup gained little or nothing" in run("regroup", time_limit=0)[1]
    assert "gained little" not in run("regroup", 0.01, time_limit=10)[1]


def test_an_overrun_is_owned_up_to(run):
    assert "--time-limit 0 could not be kept" in run("ordered", time_limit=0)[1]


@pytest.mark.slow
@pytest.mark.parametrize(("time_limit", "is_kept"), [(2, False), (600, True)])
def test_max_delay_is_kept_or_withdrawn(run, time_limit, is_kept):
    ordered = by("ordered", PROBLEM)
    solution, warnings, _ = run("regroup", time_limit=time_limit, max_delay=300)
    assert ("--max-delay 300 could not be promised" not in warnings) == is_kept
    if is_kept:
        due = {load: t.arrive_s + 300 for t in ordered.schedule for load in t.route.loads}
        assert all(t.arrive_s <= due[load] for t in solution.schedule for load in t.route.loads)
        assert total(solution) < total(ordered)
