"""How steady and how quick a re-plan is.

python benchmarks/replanning.py ROADS REQUESTS LAT,LON [METHOD ...]

The requests need the columns id, lat and lon. They are planned with one bus for every hundred.
"""

import random
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import medians_in_turns, run

import abrp_geo

SEATS, SINGLE_EVENTS, CHAIN = 20, 6, 50


def waiting(plan: abrp_geo.Plan, at_s: int) -> dict[str, str]:
    return {s.id: trip.vehicle for trip in plan.trips for s in trip.stops if s.arrive_s > at_s}


def event(plan: abrp_geo.Plan, at_s: int, kind: str, chance: random.Random) -> dict:
    """A new call comes from about 100 m beside an old one."""
    if kind == "cancellation":
        return {"cancel": [chance.choice(sorted(waiting(plan, at_s)))]}
    near = chance.choice(plan.requests)
    row = {"id": f"new-{len(plan.requests)}", "lat": near.lat + 7e-4, "lon": near.lon + 7e-4}
    return {"requests": pd.DataFrame([row | {"priority": "red" if kind == "red" else "green"}])}


def step(old: abrp_geo.Plan, at_s: int, news: dict, roads: object) -> tuple[abrp_geo.Plan, float]:
    """The new plan, and the share of those waiting who change vehicle."""
    new = abrp_geo.replan(old, at_s, roads=roads, **news)
    before, after = waiting(old, at_s), waiting(new, at_s)
    return new, np.mean([after.get(name, vehicle) != vehicle for name, vehicle in before.items()])


def excess(new: abrp_geo.Plan, old: abrp_geo.Plan, news: dict, roads: object) -> float:
    fresh = abrp_geo.replan(old, new.revision.at_s, roads=roads, afresh=True, **news)
    return new.summary.objective / fresh.summary.objective - 1


def steadiness(plan: abrp_geo.Plan, roads: object) -> None:
    chance, end_s = random.Random(0), plan.summary.last_arrival_s
    singles = []
    for number in range(SINGLE_EVENTS):
        at_s = chance.randrange(end_s // 3)
        news = event(plan, at_s, ("call", "cancellation", "red")[number % 3], chance)
        new, moved = step(plan, at_s, news, roads)
        singles.append((moved, excess(new, plan, news, roads)))
    most_moved, most_excess = np.max(singles, axis=0)
    print(f"  one event: at most {most_moved:.1%} moved, {most_excess:+.1%} against afresh")
    for kinds in (["call", "cancellation"], ["call"], ["cancellation"]):
        new, shares = plan, []
        for number in range(1, CHAIN + 1):
            old, at_s = new, number * end_s // (5 * CHAIN)
            news = event(old, at_s, chance.choice(kinds), chance)
            new, moved = step(old, at_s, news, roads)
            shares.append(moved)
        print(
            f"  {CHAIN} of {' or '.join(kinds)}: at most {max(shares):.1%} moved in one, "
            f"{excess(new, old, news, roads):+.1%} against afresh at the end"
        )


def speed(plan: abrp_geo.Plan, roads: Path, requests: Path, facility: str) -> None:
    command = (sys.executable, "-m", "abrp_geo")
    with tempfile.TemporaryDirectory() as name:
        folder, at_s = Path(name), plan.summary.last_arrival_s // 6
        plan.save(folder / "old")
        event(plan, at_s, "call", random.Random(0))["requests"].to_csv(folder / "new.csv")
        fleet = ("--capacity", SEATS, "--vehicles", len(plan.vehicles))
        first = ("plan", requests, "--facility", facility, *fleet, "--roads", roads)
        again = ("replan", folder / "old", "--at", at_s, "--requests", folder / "new.csv")
        both = (
            partial(run, *command, *words, "--out", folder / words[0]) for words in (first, again)
        )
        golden, own = medians_in_turns(5, *both)
    print(
        f"  one call, whole process: {own.seconds:.1f} s, {own.seconds / golden.seconds:.2f} times "
        f"a cached gr plan ({golden.seconds:.1f} s); {own.megabytes:.0f} MB"
    )


def main(roads: Path, requests: Path, facility: str, methods: list[str]) -> None:
    warnings.simplefilter("ignore", abrp_geo.AbrpWarning)
    loaded, buses = abrp_geo.load_roads(roads), max(3, len(pd.read_csv(requests)) // 100)
    for method in methods:
        print(method)
        plan = abrp_geo.plan(requests, facility, SEATS, vehicles=buses, method=method, roads=loaded)
        speed(plan, roads, requests, facility)
        steadiness(plan, loaded)


if __name__ == "__main__":
    if len(sys.argv) < 4:
        raise SystemExit(__doc__)
    methods = sys.argv[4:] or ["gr", "ordered", "regroup"]
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], methods)
