"""How soon each triage class is in under each method, over random incidents on real roads.

python benchmarks/triage.py ROADS LAT,LON REQUESTS.csv SIZE

Each incident draws SIZE positions from REQUESTS.csv, for two buses and two ambulances.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import abrp_geo

INCIDENTS = 20
CLASSES = ("red", "yellow", "green")
FLEET = pd.DataFrame({"capacity": [20, 20, 3, 3], "profile": ["bus"] * 2 + ["ambulance"] * 2})


def incident(positions: pd.DataFrame, size: int, seed: int) -> pd.DataFrame:
    """A tenth are red, half of them on stretchers, and a fifth are yellow."""
    random = np.random.default_rng(seed)
    reds, yellows = round(size / 10), round(size / 5)
    priority = np.repeat(CLASSES, [reds, yellows, size - reds - yellows])
    lying = (priority == "red") & (random.random(size) < 0.5)
    return positions.sample(size, random_state=random)[["lat", "lon"]].assign(
        priority=priority, mobility=np.where(lying, "stretcher", "walking")
    )


def main(roads: str, facility: str, requests: str, size: str) -> None:
    warnings.simplefilter("ignore", abrp_geo.AbrpWarning)
    loaded, positions, means = abrp_geo.load_roads(roads), pd.read_csv(requests), []
    for seed in range(INCIDENTS):
        people = incident(positions, int(size), seed)
        comparison = abrp_geo.compare(people, facility, vehicles=FLEET, roads=loaded, load_time=30)
        summaries = [outcome.summary.by_priority for outcome in comparison.outcomes[1:]]
        means.append([[of[name].mean_arrival_s / 60 for name in CLASSES] for of in summaries])
    minutes = np.array(means)
    in_order = (np.diff(minutes, axis=2) > 0).all(axis=2).sum(axis=0)
    for method, own, count in zip(
        ("gr", "ordered", "regroup"), minutes.mean(axis=0), in_order, strict=True
    ):
        by_class = " / ".join(f"{mean:.0f}" for mean in own)
        print(f"{method}: {by_class} min; in order in {count} of {INCIDENTS}")
    ratios = minutes[:, 0, 0] / minutes[:, 2, 0]
    overall = minutes[:, 0, 0].sum() / minutes[:, 2, 0].sum()
    print(f"Reds under gr against regroup: {overall:.2f} times, at worst {ratios.max():.2f}")


if __name__ == "__main__":
    if len(sys.argv) != 5:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
