"""Speed and memory on real roads, beside OSRM and an analyst's script. Needs Python 3.12 or later.

python benchmarks/roads.py EXTRACT.osm.pbf LAT,LON [REQUESTS.csv]

With no requests, 1,000 are drawn along the residential streets.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from timeit import timeit

import numpy as np
import osmium
import osrm
import pandas as pd
from measuring import median_of, medians_in_turns, run

from abrp_geo.api.keywords import PlanOptions
from abrp_geo.api.options import checked
from abrp_geo.api.reading import read_incident
from abrp_geo.forecast.calibration import region_area
from abrp_geo.forecast.sampling import along_streets
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.roads.loading import open_roads
from abrp_geo.roads.map.extract import is_road
from abrp_geo.roads.routing import travel_times


def draw_requests(extract: Path, count: int, target: Path) -> Path:
    roads = open_roads(extract)
    sampler = along_streets(roads.roadmap, region_area(roads, roads.roadmap.segments.lonlat))
    pd.DataFrame(sampler(np.random.default_rng(0), count), columns=["lon", "lat"]).to_csv(
        target, index=False
    )
    return target


def write_drivable_xml(extract: Path, target: Path) -> None:
    """OSMnx reads no PBF, filters nothing and fails on a clipped way."""
    with osmium.BackReferenceWriter(target, ref_src=extract) as writer:
        for way in osmium.FileProcessor(extract).with_locations():
            drivable = way.is_way() and is_road(dict(way.tags))
            if drivable and all(node.location.valid() for node in way.nodes):
                writer.add(way)


def prepare_osrm(extract: Path, folder: Path) -> tuple[osrm.OSRM, float]:
    """With its car profile. Also gives the seconds that it took."""
    copy, prepared = shutil.copy(extract, folder / "peer.osm.pbf"), folder / "peer.osrm"
    profile = Path(osrm.__file__).parent / "share/profiles/car.lua"
    preparing = run(sys.executable, "-m", "osrm", "extract", "-p", profile, copy).seconds
    preparing += run(sys.executable, "-m", "osrm", "contract", prepared).seconds
    return osrm.OSRM(str(prepared)), preparing


def matrix_seconds(extract: Path, facility: str, requests: Path, engine: osrm.OSRM) -> list[float]:
    """Ours and OSRM's. Both include snapping."""
    incident = read_incident(requests, facility, 20, 1, checked({}, PlanOptions))
    roads = open_roads(extract)
    points = list(pd.read_csv(requests)[["lon", "lat"]].itertuples(index=False, name=None))

    def matrix() -> None:
        on_roads = OnRoads(incident, roads)
        on_roads.main.times.between(on_roads.locations.requests, on_roads.locations.requests)

    def forget() -> None:
        # Loaded roads remember their spots and their last table, which OSRM does not.
        OnRoads(incident, roads).main.snapper._known.clear()
        travel_times._FOUND.clear()

    def table() -> None:
        engine.Table(osrm.TableParameters(coordinates=points))

    return medians_in_turns(
        9, lambda: timeit(matrix, forget, number=1), lambda: timeit(table, number=1), warm_ups=1
    )


def main(extract: Path, facility: str, requests: Path | None, folder: Path) -> None:
    os.environ["ABRP_GEO_CACHE"] = str(folder / "sampling")
    requests = requests or draw_requests(extract, 1_000, folder / "requests.csv")
    many = draw_requests(extract, 10_000, folder / "many.csv")
    os.environ["ABRP_GEO_CACHE"] = str(folder / "cache")
    plan = [sys.executable, "-m", "abrp_geo", "plan", "--facility", facility, "--capacity", 20]
    plan += ["--roads", extract, "--out", folder / "plan"]

    engine, preparing = prepare_osrm(extract, folder)
    first, later = run(*plan, requests), median_of(3, *plan, requests)
    large = run(*plan, many)
    matrix, table = matrix_seconds(extract, facility, requests, engine)
    write_drivable_xml(extract, folder / "roads.osm")
    script = Path(__file__).with_name("analyst.py")
    analyst = run(sys.executable, script, folder / "roads.osm", requests, *facility.split(","))

    print("| Work | abrp-geo | Peer | Peer ÷ abrp-geo |\n| --- | --- | --- | --- |")
    for work, ours, peer, theirs in (
        ("First run", first.seconds, "OSRM extract, contract and table", preparing + table),
        ("Later run", later.seconds, "The analyst's script", analyst.seconds),
        ("Matrix, roads loaded", matrix, "OSRM table", table),
    ):
        print(f"| {work} | {ours:.2f} s | {peer}: {theirs:.2f} s | {theirs / ours:.2f} |")
    peak, theirs = max(first.megabytes, later.megabytes), analyst.megabytes
    print(
        f"| Peak memory | {peak:.0f} MB | The analyst's script: {theirs:.0f} MB | "
        f"{theirs / peak:.2f} |"
    )
    print(
        f"\n10,000 requests: {large.seconds / later.seconds:.1f} times the later run's time, "
        f"{large.megabytes / later.megabytes:.1f} times its memory."
    )


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        given = Path(sys.argv[3]) if len(sys.argv) == 4 else None
        main(Path(sys.argv[1]), sys.argv[2], given, Path(scratch))
