"""The legs' shapes, decoded once for all the files of a pack."""

import numpy as np
import shapely

from abrp_geo.model import polyline
from abrp_geo.model.plan import PlanData
from abrp_geo.write.flat_map import METRES_PER_DEGREE, Points

# (lon, lat) rows, by a leg's `path`.
Shapes = dict[str, Points]

# A plan with more points than this loses those that barely bend a route, so that it can be sent on.
_POINTS_KEPT_WHOLE = 100_000
_POINTS_FOR_A_METRE, _MOST_METRES = 125_000, 5.0


def exact_shapes(plan: PlanData) -> Shapes:
    """Decode the path of every leg."""
    paths = list(dict.fromkeys(leg.path for trip in plan.trips for leg in trip.legs))
    return dict(zip(paths, polyline.decode_many(paths), strict=True))


def shapes_for_files(plan: PlanData) -> Shapes:
    """Decode the path of every leg and, in a very large plan, simplify it by up to five metres."""
    shapes = exact_shapes(plan)
    points = sum(len(shapes[leg.path]) for trip in plan.trips for leg in trip.legs)
    if points <= _POINTS_KEPT_WHOLE:
        return shapes
    lines = {path: line for path, line in shapes.items() if len(line) > 2}
    lonlat, sizes = np.vstack(list(lines.values())), list(map(len, lines.values()))
    east = np.unwrap(lonlat[:, 0], period=360) * np.cos(np.radians(lonlat[0, 1]))
    # Each point carries its number as a height, so that the points kept are exactly the old ones.
    numbered = shapely.linestrings(
        east, lonlat[:, 1], np.arange(len(lonlat)), indices=np.repeat(range(len(sizes)), sizes)
    )
    tolerance = min(points / _POINTS_FOR_A_METRE, _MOST_METRES) / METRES_PER_DEGREE
    thinned = shapely.simplify(numbered, tolerance, preserve_topology=False)
    kept = lonlat[shapely.get_coordinates(thinned, include_z=True)[:, 2].astype(int)]
    cuts = shapely.get_num_coordinates(thinned).cumsum()[:-1]
    return shapes | dict(zip(lines, np.split(kept, cuts), strict=True))
