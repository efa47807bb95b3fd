"""Work that is begun early, on another thread or in another process, changes no plan."""

import os
import subprocess
import sys
from threading import current_thread

import numpy as np
import pandas as pd
import pytest

import abrp_geo
from abrp_geo.solve.dispatch import dispatcher as dispatch


@pytest.mark.parametrize("seed", range(4))
def test_guessing_the_next_trips_changes_nothing(monkeypatch, seed):
    random = np.random.default_rng(seed)
    ids = [f"p{number}" for number in range(71)]
    matrix = pd.DataFrame(
        random.integers(60, 900, (71, 71)) * (1 - np.eye(71, dtype=int)), ids, ids
    )
    requests = pd.DataFrame({"id": ids[1:], "people": random.choice([1, 1, 1, 2], 70)})
    if seed % 2:
        requests["time"] = np.sort(random.integers(0, 3_000, 70))
    plans, found = [], []
    search = dispatch.fastest_route
    monkeypatch.setattr(
        dispatch, "fastest_route", lambda *a: found.append(current_thread()) or search(*a)
    )
    for ahead in (1, 3):
        monkeypatch.setattr(dispatch, "_TRIPS_AHEAD", ahead)
        plans.append(abrp_geo.solve_matrix(matrix, 12, vehicles=1 + seed // 2, requests=requests))
    assert plans[0].trips == plans[1].trips
    assert len(set(found)) > 1


@pytest.mark.slow
def test_the_first_regroup_loads_what_its_helper_compiled(tmp_path):
    script = """
import abrp_geo
from abrp_geo.solve.annealing.kernel import KERNELS
anneal = KERNELS[False]
abrp_geo.plan(**abrp_geo.demo_inputs(), method="regroup", time_limit=2)
print(len(anneal.stats.cache_hits), len(anneal.stats.cache_misses))
"""
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", script], env=cold).split() == [b"1", b"0"]
