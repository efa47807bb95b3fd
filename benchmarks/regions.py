"""The same incident on a city's extract and on files of regions that hold the city.

python benchmarks/regions.py LAT,LON REQUESTS.csv CITY.osm.pbf REGION.osm.pbf ...
"""

import os
import sys
import tempfile
from pathlib import Path

from measuring import Cost, run

import abrp_geo

REPEATS = 5


def main(facility: str, requests: str, extracts: list[Path], folder: Path) -> None:
    os.environ["ABRP_GEO_CACHE"] = str(folder / "cache")
    plan = [sys.executable, "-m", "abrp_geo", "plan", requests, "--facility", facility]
    rounds = [
        [run(*plan, "--capacity", 20, "--roads", e, "--out", folder / e.name) for e in extracts]
        for _ in range(REPEATS + 1)
    ]
    firsts = rounds[0]
    laters = [
        sorted(own, key=lambda cost: cost.seconds)[REPEATS // 2]
        for own in zip(*rounds[1:], strict=True)
    ]
    trips = [abrp_geo.load_plan(folder / extract.name).trips for extract in extracts]

    def against(cost: Cost, city: Cost) -> str:
        return (
            f"{cost.seconds:.1f} s ({cost.seconds / city.seconds:.2f}×), "
            f"{cost.megabytes:.0f} MB ({cost.megabytes / city.megabytes:.2f}×)"
        )

    print("| File | First run | Later runs | The city's trips |\n| --- | --- | --- | --- |")
    for extract, first, later, own in zip(extracts, firsts, laters, trips, strict=True):
        print(
            f"| {extract.stat().st_size / 1e6:.0f} MB | {against(first, firsts[0])} "
            f"| {against(later, laters[0])} | {'Yes' if own == trips[0] else 'No'} |"
        )


if __name__ == "__main__":
    if len(sys.argv) < 5:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2], list(map(Path, sys.argv[3:])), Path(scratch))
