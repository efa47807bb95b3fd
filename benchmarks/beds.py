"""What moving whole trips between vehicles and facilities is worth on roads, with tight beds.

python benchmarks/beds.py milan.osm.pbf milan-1000.requests.csv
"""

import sys
import time
import warnings
from unittest.mock import patch

import numpy as np
import pandas as pd

import abrp_geo
from abrp_geo.solve.annealing import chains

# Three hospitals of Milan, and their made-up beds for every 1,000 people.
HOSPITALS = pd.DataFrame(
    [(45.50848, 9.185871, 400), (45.4590, 9.1960, 330), (45.4690, 9.1170, 300)],
    columns=["lat", "lon", "beds"],
)


def cell(requests: pd.DataFrame, roads: object, objective: str) -> str:
    beds = np.ceil(HOSPITALS.beds * requests.people.sum() / 1000)
    began = time.perf_counter()
    summary = abrp_geo.plan(
        requests,
        HOSPITALS.assign(beds=beds),
        20,
        vehicles=10,
        load_time=60,
        method="regroup",
        objective=objective,
        roads=roads,
    ).summary
    minutes = f"{summary.mean_arrival_s / 60:.0f} / {summary.last_arrival_s / 60:.0f} min"
    return f"{minutes}, in {time.perf_counter() - began:.0f} s"


def main(road_file: str, request_file: str) -> None:
    warnings.simplefilter("ignore", abrp_geo.AbrpWarning)
    roads, everyone = abrp_geo.load_roads(road_file), pd.read_csv(request_file).assign(people=1)
    # Compile and import before anything is timed.
    cell(everyone[:20], roads, "mean")
    print("| Requests | Objective | Stops alone are moved | Trips too |\n" + "| --- " * 4 + "|")
    for count, most in ((60, 40), (200, 12), (1000, 1)):
        people = np.random.default_rng(0).integers(1, most + 1, count)
        requests = everyone[:count].assign(people=people)
        for objective in ("mean", "last"):
            with patch.multiple(chains, _FEW_TRIP_MOVES=0.0, _MANY_TRIP_MOVES=0.0):
                without = cell(requests, roads, objective)
            name = f"{count:,} of 1 to {most} people" if most > 1 else f"{count:,} of 1 person"
            print(f"| {name} | {objective} | {without} | {cell(requests, roads, objective)} |")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
