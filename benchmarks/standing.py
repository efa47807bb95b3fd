"""A standing plan: its choices against PySAL's `spopt`, its roads against a longer list, its time.

python benchmarks/standing.py EXTRACT.osm.pbf POPULATION ZONES SHELTERS.csv [choices|roads|time ...]

3% of those in the zones need a bus of 50 seats, walk up to 600 m, and take 10 s each to board.
"""

import sys
import tempfile
import time
import warnings
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from measuring import run

import abrp_geo
from abrp_geo.solve.siting import cover
from abrp_geo.solve.siting.shelters import best_shelters
from abrp_geo.standing import critical_roads, shelters, sites

QUESTION = {"capacity": 50, "share": 0.03, "walk": 600, "load_time": 10, "deadline": 10_800}
PEER_LIMIT_S = 60


@contextmanager
def timed(seconds):
    began = time.perf_counter()
    yield
    seconds.append(time.perf_counter() - began)


def spied_on(module, name):
    return patch.object(module, name, wraps=getattr(module, name))


def choices(files):
    """Both solve the very same matrices. `spopt` gets the points that no other dominates."""
    import pulp
    from spopt.locate import LSCP, MCLP, PMedian

    with spied_on(sites, "fewest_covering") as spy, spied_on(shelters, "best_shelters") as drives:
        standing = abrp_geo.standing_plan(**files, **QUESTION)
    (covers,), people = spy.call_args.args, np.array([home.people for home in standing.homes])
    homes = np.flatnonzero(covers.sum(axis=1))
    covers, people = (
        covers[homes][:, cover._undominated(covers.T, keeps_larger=True)],
        people[homes],
    )
    far = 1 - covers.toarray().astype(int)
    solver = pulp.PULP_CBC_CMD(msg=False, timeLimit=PEER_LIMIT_S)

    def opened(model):
        model.problem.solve(solver)
        return np.flatnonzero([(variable.value() or 0) > 0.5 for variable in model.fac_vars])

    def row(name, ours, peer, value):
        seconds = []
        with timed(seconds):
            own = ours()
        with timed(seconds):
            other = value(opened(peer()))
        times = f"{seconds[0]:.1f} s | {seconds[1]:.1f} s | {seconds[1] / seconds[0]:.1f}"
        print(f"| {name} | {own.value:,.0f} | {own.bound:,.0f} | {other} | {times} |", flush=True)

    def covered(chosen):
        return people[covers[:, chosen].sum(axis=1) > 0].sum()

    print(f"{covers.shape[0]:,} homes, {covers.shape[1]:,} points")
    print("| Choice | abrp-geo | Its bound | `spopt` | Time | `spopt`'s | `spopt` ÷ abrp-geo |")
    row(
        "Fewest points",
        lambda: cover.fewest_covering(covers),
        lambda: LSCP.from_cost_matrix(far, 0.5),
        lambda chosen: len(chosen) if covered(chosen) == people.sum() else "none",
    )
    for count in (5, 10, 20):
        row(
            f"People covered by {count} points",
            lambda count=count: cover.most_covering(covers, people, count),
            lambda count=count: MCLP.from_cost_matrix(far, people, 0.5, count),
            lambda chosen, count=count: f"{covered(chosen):,}" if len(chosen) <= count else "none",
        )
    # `spopt` cannot split a point's people between shelters, so the beds have no limit here.
    seconds, sizes, beds, _ = drives.call_args.args
    beds = np.full(len(beds), np.inf)
    row(
        "Seconds to 3 shelters",
        lambda: best_shelters(seconds, sizes, beds, 3)[0],
        lambda: PMedian.from_cost_matrix(seconds, sizes, 3),
        lambda chosen: f"{sizes @ seconds[:, chosen].min(axis=1):,.0f}",
    )


def roads(files):
    """Count how many of the worst roads the usual list finds, against a much longer one."""
    with spied_on(critical_roads, "_Losses") as spy:
        usual = abrp_geo.standing_plan(**files, **QUESTION).critical_roads
    with patch.multiple(critical_roads, _CUTS_MEASURED=50, _DETOURS_MEASURED=100):
        every = critical_roads.critical_roads(*spy.call_args.args)
    for name in ("people_cut_off", "total_delay_s"):
        worst = sorted((r for r in every if getattr(r, name)), key=lambda r: -getattr(r, name))[:5]
        print(name, [(getattr(road, name), road in usual) for road in worst])


def times(files):
    """Whole processes, with the roads cached. Ten times the people get ten times the beds."""
    program = (sys.executable, "-m", "abrp_geo")
    with tempfile.TemporaryDirectory() as scratch:
        out, more = Path(scratch, "out"), Path(scratch, "more.csv")
        listed = pd.read_csv(files["facility"])
        listed.assign(beds=10 * listed.beds).to_csv(more, index=False)

        def standing(**changes):
            flags = (
                f"--{k.replace('_', '-')}={v}" for k, v in (files | QUESTION | changes).items()
            )
            cost = run(*program, "standing-plan", *flags, "--out", out)
            return cost, abrp_geo.load_plan(out)

        usual, plan = standing()
        rows = [(r.id, r.lat, r.lon, r.people) for r in plan.requests]
        pd.DataFrame(rows, columns=["id", "lat", "lon", "people"]).to_csv(f"{out}.csv", index=False)
        flags = ("--facility", files["facility"], "--roads", files["roads"], "--method", "regroup")
        fleet = ("--capacity", 50, "--load-time", 10, "--vehicles", len(plan.vehicles))
        one = run(*program, "plan", f"{out}.csv", *flags, *fleet, "--out", f"{out}-one")
        large, larger = standing(share=0.3, facility=more)
    print(f"One regroup plan of the same people: {one.seconds:.1f} s, {one.megabytes:.0f} MB")
    for cost, own, base in ((usual, plan, one), (large, larger, usual)):
        print(
            f"{own.summary.people:,} people, {len(own.vehicles)} buses: {cost.seconds:.1f} s, "
            f"{cost.megabytes:.0f} MB, {cost.seconds / base.seconds:.1f} times the line before"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    paths = dict(zip(("roads", "population", "zones", "facility"), sys.argv[1:5], strict=True))
    for part in sys.argv[5:] or ("choices", "roads", "time"):
        {"choices": choices, "roads": roads, "time": times}[part](paths)
