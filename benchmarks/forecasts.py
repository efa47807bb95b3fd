"""How close forecasts come to routed `gr` plans, on incidents that the calibration never saw.

python benchmarks/forecasts.py EXTRACT.osm.pbf [...]

Each extract gets 40 incidents of 40 to 400 people, with 1 to 6 buses of 20 seats and 30 s to board.
Half have the facility at the centre of the residential streets, and half at their edge.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import abrp_geo
from abrp_geo.forecast.calibration import region_area
from abrp_geo.forecast.sampling import along_streets
from abrp_geo.roads.loading import open_roads

INCIDENTS = 40


def measure(extract: Path) -> str:
    source, roads = open_roads(extract), abrp_geo.load_roads(extract)
    sampler = along_streets(source.roadmap, region_area(source, source.roadmap.segments.lonlat))
    random = np.random.default_rng(2026)
    homes = sampler(random, 500)
    xy = source.roadmap.local.to_metres(homes)
    outward = homes[np.argsort(np.hypot(*(xy - np.median(xy, axis=0)).T))]
    facilities = [tuple(outward[place, ::-1]) for place in (0, 475)]

    errors, paper_errors, covered, betas = [], [], [], {}
    for incident in range(INCIDENTS):
        people, vehicles = int(random.integers(40, 401)), int(random.integers(1, 7))
        # Five calibrations for each facility, so that one lucky fit cannot carry the result.
        options = {"roads": roads, "vehicles": vehicles, "load_time": 30, "seed": incident % 10}
        facility = facilities[incident % 2]
        requests = pd.DataFrame(sampler(random, people), columns=["lon", "lat"])
        routed = abrp_geo.plan(requests, facility, 20, **options).summary
        forecast = abrp_geo.forecast_fleet(people, facility, [20, 5], **options)
        guess, actual = (
            forecast.estimates[0],
            np.array([routed.mean_arrival_s, routed.last_arrival_s]),
        )
        errors.append(abs([guess.mean_arrival_s, guess.last_arrival_s] / actual - 1))
        paper_errors.append(
            abs([guess.paper_mean_arrival_s, guess.paper_last_arrival_s] / actual - 1)
        )
        low, high = np.transpose([guess.mean_arrival_interval_s, guess.last_arrival_interval_s])
        covered.append((low <= actual) & (actual <= high))
        betas[incident % 2] = forecast.fits[0].calibration.beta
    cells = [
        " / ".join(f"{beta:.2f}" for beta in betas.values()),
        *(
            " / ".join(f"{e:.1%}" for e in np.median(kind, axis=0))
            for kind in (paper_errors, errors)
        ),
        " / ".join(f"{share:.0%}" for share in np.mean(covered, axis=0)),
    ]
    return f"| {extract.name.partition('.')[0]} | {' | '.join(cells)} |"


if __name__ == "__main__":
    warnings.simplefilter("ignore", abrp_geo.AbrpWarning)
    print("| Region | β, centre / edge | Paper's error | Fit's error | In the 90% interval |")
    print("| --- | --- | --- | --- | --- |")
    for path in sys.argv[1:]:
        print(measure(Path(path)), flush=True)
