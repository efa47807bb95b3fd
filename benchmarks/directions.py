"""Our directions against OSRM's, on real legs. Needs Python 3.12 or later.

python benchmarks/directions.py [--list] EXTRACT.osm.pbf=LAT,LON ...

Each extract gets 300 made-up requests and a facility at LAT,LON. `--list` prints every turn that
does not match, to be looked at.
"""

import os
import sys
import tempfile
import warnings
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osrm
import shapely
from roads import draw_requests, prepare_osrm
from shapely.ops import substring

import abrp_geo
from abrp_geo.model import polyline
from abrp_geo.roads.geometry import LocalMap

REQUESTS = 300
# The two routes must run together this far before and after a turn.
SHARED_M = 40
# One junction is often several nodes, and the two routers need not pick the same one.
NEAR_M = 40
DECISIONS = ("turn", "end of road", "fork", "on ramp", "off ramp", "continue")
ROUNDABOUTS = ("roundabout", "rotary", "roundabout turn")


class Turn(NamedTuple):
    """`way` is "left", "right", "uturn" or a roundabout's exit."""

    metres: float
    way: str | int
    label: str


def their_turns(steps: list, ours: shapely.LineString, local: LocalMap) -> Iterator[Turn]:
    """Where OSRM tells the driver to choose a side or an exit, on a stretch that we drive too."""
    shapes = [
        local.to_metres([tuple(p) for p in step["geometry"]["coordinates"]]) for step in steps
    ]
    theirs = shapely.LineString(np.vstack(shapes))
    lengths = [shapely.LineString(shape).length for shape in shapes]
    for step, begin, length in zip(steps, accumulate(lengths, initial=0), lengths, strict=False):
        move = {key: step["maneuver"][key] for key in step["maneuver"]}
        kind, side = move["type"], move.get("modifier", "straight")
        if kind in ROUNDABOUTS:
            way, end = move.get("exit"), begin + length * (kind != "roundabout turn")
        elif kind in DECISIONS and side != "straight":
            way, end = side.split()[-1], begin
        else:
            continue
        if begin < SHARED_M or end > theirs.length - SHARED_M:
            continue
        around = substring(theirs, begin - SHARED_M, end + SHARED_M).segmentize(5)
        points = shapely.points(around.coords)
        along = shapely.line_locate_point(ours, points)
        in_step = abs(along[-1] - along[0] - around.length) < 2
        if in_step and shapely.distance(ours, points).max() < 1:
            lon, lat = move["location"]
            label = f"{lat:.6f},{lon:.6f} from {move['bearing_before']}°"
            yield Turn(along[0] + SHARED_M, way, f"{label}: {kind}, {way}")


def our_turns(leg) -> list[Turn]:
    begins = accumulate((step.distance_m for step in leg.steps), initial=0)
    return [
        Turn(begin, step.exit or step.turn.replace("turn_round", "uturn").split("_")[-1], step.turn)
        for step, begin in zip(leg.steps, begins, strict=False)
    ]


def is_match(theirs: Turn, ours: Turn) -> bool:
    is_u_turn = theirs.way == "uturn" and ours.label.startswith("hairpin")
    return abs(ours.metres - theirs.metres) <= NEAR_M and (ours.way == theirs.way or is_u_turn)


def compare(extract: Path, facility: str, folder: Path, *, listing: bool) -> tuple[int, int]:
    requests = draw_requests(extract, REQUESTS, folder / "requests.csv")
    plan = abrp_geo.plan(requests, facility, 5, roads=extract, stop_side="any")
    engine, _ = prepare_osrm(extract, folder)
    legs = [leg for trip in plan.trips for leg in trip.legs if leg.distance_m]
    local = LocalMap(polyline.decode(legs[0].path))
    # A turn that many legs take counts once, and only if it matches on all of them.
    matched: dict[str, bool] = {}
    lines = np.zeros(2)
    for leg in legs:
        lonlat = polyline.decode(leg.path)
        asked = osrm.RouteParameters(
            coordinates=[tuple(lonlat[0]), tuple(lonlat[-1])], steps=True, geometries="geojson"
        )
        try:
            route = engine.Route(asked)["routes"][0]
        except RuntimeError:
            continue
        steps, ours = list(route["legs"][0]["steps"]), our_turns(leg)
        for turn in their_turns(steps, shapely.LineString(local.to_metres(lonlat)), local):
            is_told = any(is_match(turn, our) for our in ours)
            if listing and not is_told and matched.get(turn.label, True):
                near = [f"{t.label} {t.way}" for t in ours if abs(t.metres - turn.metres) < 100]
                print(f"  {turn.label}; ours: {', '.join(near) or 'nothing'}", file=sys.stderr)
            matched[turn.label] = is_told and matched.get(turn.label, True)
        if abs(route["distance"] / leg.distance_m - 1) < 0.01:
            said = [step for step in steps[:-1] if not step["maneuver"]["type"].startswith("exit")]
            lines += len(leg.steps), len(said)
    hits, turns = sum(matched.values()), len(matched)
    per_leg = sum(len(leg.steps) for leg in legs) / len(legs)
    print(
        f"| {extract.name.split('.')[0]} | {len(legs)} | {hits} of {turns} ({hits / turns:.1%}) "
        f"| {per_leg:.1f} | {lines[0] / lines[1]:.2f} |"
    )
    return hits, turns


if __name__ == "__main__":
    regions = [argument.rpartition("=") for argument in sys.argv[1:] if argument != "--list"]
    if not regions:
        raise SystemExit(__doc__)
    warnings.simplefilter("ignore")
    print("| Region | Legs | OSRM's turns that we give | Lines a leg | Lines ÷ OSRM's |")
    print("| --- | --- | --- | --- | --- |")
    totals = np.zeros(2, int)
    for path, _, position in regions:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["ABRP_GEO_CACHE"] = scratch
            totals += compare(Path(path), position, Path(scratch), listing="--list" in sys.argv)
    print(f"| All | | {totals[0]} of {totals[1]} ({totals[0] / totals[1]:.1%}) | | |")
