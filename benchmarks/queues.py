"""What it is worth to plan for intake and bays, against a plan that is only timed with them.

python benchmarks/queues.py milan.osm.pbf milan-1000.requests.csv
"""

import sys
import time
import warnings

import numpy as np
import pandas as pd

import abrp_geo

# Three hospitals of Milan. Their intakes and bays are made up.
HOSPITALS = pd.DataFrame(
    [
        ("north", 45.50848, 9.185871, 40, 2),
        ("centre", 45.4590, 9.1960, 4, 1),
        ("west", 45.4690, 9.1170, 20, 1),
    ],
    columns=["id", "lat", "lon", "intake", "bays"],
)
FLEET = {"capacity": 10, "vehicles": 8, "load_time": 60, "unload_time": 30}


def trips_of(plan: abrp_geo.Plan) -> pd.DataFrame:
    rows = [
        (trip.vehicle, number, stop.id, trip.facility, stop.people)
        for number, trip in enumerate(plan.trips)
        for stop in trip.stops
    ]
    return pd.DataFrame(rows, columns=["vehicle", "trip", "id", "facility", "people"])


def cell(plan: abrp_geo.Plan) -> str:
    summary = plan.summary
    means = (summary.mean_admitted_s, summary.by_priority["red"].mean_admitted_s)
    sent = (sum(t.people for t in plan.trips if t.facility == name) for name in HOSPITALS.id)
    minutes = " / ".join(f"{seconds / 60:.0f}" for seconds in (*means, summary.last_admitted_s))
    return f"{minutes} min | {', '.join(map(str, sent))}"


def row(requests: pd.DataFrame, hospitals: pd.DataFrame, method: str, roads: object) -> str:
    options = {"method": method, "roads": roads} | FLEET
    began = time.perf_counter()
    blind = abrp_geo.plan(requests, hospitals.drop(columns=["intake", "bays"]), **options)
    blind_s = time.perf_counter() - began
    aware = abrp_geo.plan(requests, hospitals, **options)
    ratio = (time.perf_counter() - began - blind_s) / blind_s
    timed = abrp_geo.plan(requests, hospitals, trips=trips_of(blind), **options)
    gain = 1 - aware.summary.objective / timed.summary.objective
    return f"{cell(timed)} | {cell(aware)} | {gain:.0%} | {ratio:.1f}×"


def main(road_file: str, request_file: str) -> None:
    warnings.simplefilter("ignore", abrp_geo.AbrpWarning)
    roads, everyone = abrp_geo.load_roads(road_file), pd.read_csv(request_file).assign(people=1)
    classes = np.random.default_rng(0).choice(["red", "yellow", "green"], 1000, p=[0.1, 0.3, 0.6])
    everyone["priority"] = classes[: len(everyone)]
    # Compile and import before anything is timed.
    row(everyone[:20], HOSPITALS, "regroup", roads)
    header = [
        "People",
        "Intake an hour",
        "Method",
        "Ignoring it",
        "Sent",
        "Planning for it",
        "Sent",
    ]
    print(f"| {' | '.join(header)} | Gain | Run time |\n" + "| --- " * 9 + "|")
    for count, factor in ((100, 1), (300, 1), (300, 3)):
        hospitals = HOSPITALS.assign(intake=HOSPITALS.intake * factor)
        intakes = ", ".join(map(str, hospitals.intake))
        for method in ("gr", "regroup"):
            cells = row(everyone[:count], hospitals, method, roads)
            print(f"| {count} | {intakes} | {method} | {cells} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
