"""Published lists of addresses against their publishers' positions.

python benchmarks/addresses.py LIST.csv ROADS.osm.pbf [LIST.csv ROADS.osm.pbf ...]

LIST.truth.csv has the positions. The peer is reading the same file's roads, and nothing else.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Geod

import abrp_geo


def timed(work, *arguments, **options):
    began = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - began


def main(pairs: list[tuple[Path, Path]]) -> None:
    print("| List | Rows | Within 100 m | Over 250 m off | Refused | First run | Later runs |")
    print("| --- " * 7 + "|")
    for listed, roads in pairs:
        _, peer_s = timed(abrp_geo.load_roads, roads)
        found, first_s = timed(abrp_geo.locate, listed, roads=roads)
        _, later_s = timed(abrp_geo.locate, listed, roads=roads)
        truth = pd.read_csv(listed.with_suffix(".truth.csv"))
        ends = (np.array(own) for own in (found.lon, found.lat, truth.lon, truth.lat))
        off = Geod(ellps="WGS84").inv(*ends)[2]
        shares = (f"{own.mean():.1%}" for own in (off <= 100, off > 250, np.isnan(off)))
        times = (f"{seconds:.1f} s ({seconds / peer_s:.1f}×)" for seconds in (first_s, later_s))
        print("|", " | ".join([listed.stem.title(), str(len(off)), *shares, *times]), "|")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as cache:
        os.environ["ABRP_GEO_CACHE"] = cache
        # Imports are not timed.
        demo = abrp_geo.demo_inputs()["roads"]
        abrp_geo.locate(pd.DataFrame({"address": ["x"]}), roads=abrp_geo.load_roads(demo))
        paths = list(map(Path, sys.argv[1:]))
        main(list(zip(paths[::2], paths[1::2], strict=True)))
