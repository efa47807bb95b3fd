"""Pick-up points against the same plan from door to door, each as a whole command.

python benchmarks/walking.py ROADS.osm.pbf LAT,LON REQUESTS.csv METHOD VEHICLES
"""

import os
import sys
import tempfile
from pathlib import Path

from measuring import run

import abrp_geo

WALKS_M, REPEATS = (0, 300), 3


def main(roads: str, facility: str, requests: str, method: str, vehicles: str, out: Path) -> None:
    plan = [sys.executable, "-m", "abrp_geo", "plan", requests, "--facility", facility]
    plan += ["--roads", roads, "--method", method, "--vehicles", vehicles]
    plan += ["--capacity", "20", "--load-time", "30"]
    # The first round fills the cache.
    _, *rounds = (
        [run(*plan, "--walk", walk, "--out", out / str(walk)).seconds for walk in WALKS_M]
        for _ in range(REPEATS + 1)
    )
    door_s, walk_s = (sorted(own)[REPEATS // 2] for own in zip(*rounds, strict=True))
    doors, points = (abrp_geo.load_plan(out / str(walk)) for walk in WALKS_M)
    walks = [stop.walk_m for trip in points.trips for stop in trip.stops if stop.walk_m]
    before, after = doors.summary, points.summary
    print(
        f"| {Path(requests).name.partition('.')[0]}, `{method}`, {vehicles} "
        f"| {after.mean_arrival_s / before.mean_arrival_s - 1:.1%} "
        f"| {before.turns_round} → {after.turns_round} "
        f"| {len(walks) / after.people:.0%}, {sum(walks) / max(1, len(walks)):.0f} m "
        f"| {walk_s:.1f} s ({walk_s / door_s:.2f}×) |"
    )


if __name__ == "__main__":
    if len(sys.argv) != 6:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["ABRP_GEO_CACHE"] = str(Path(scratch, "cache"))
        main(*sys.argv[1:], Path(scratch))
