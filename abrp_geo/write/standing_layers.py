"""A standing plan's points, catchments, shelters and critical roads as GeoDataFrames."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np
import shapely

from abrp_geo.model import polyline
from abrp_geo.model.standing import CriticalRoad, Home, Point, Shelter, StandingData
from abrp_geo.write.flat_map import METRES_PER_DEGREE
from abrp_geo.write.layers import FLAG, REAL, TEXT, WHOLE, frame_of

# A catchment reaches this far from its homes.
_AROUND_A_HOME_M = 110
_KINDS: dict[object, str] = {
    int: WHOLE,
    int | None: WHOLE,
    float: REAL,
    float | None: REAL,
    bool: FLAG,
}


def standing_layers(data: StandingData, homes: Sequence[Home]) -> dict[str, Any]:
    """Return each layer by name."""
    areas = catchments(homes)
    roads = [
        asdict(road)
        | {"rank": rank, "facilities_cut_off": ", ".join(road.facilities_cut_off)}
        | {"geometry": shapely.LineString(polyline.decode(road.path))}
        for rank, road in enumerate(data.critical_roads, 1)
    ]
    around = [asdict(p) | {"geometry": areas[p.id]} for p in data.points if p.id in areas]
    left_out = [asdict(home) for home in homes if not home.point]
    return {
        "catchments": frame_of(around, _fields(Point, without=("lat", "lon", "problem"))),
        "critical_roads": frame_of(
            roads, {"rank": WHOLE} | _fields(CriticalRoad, without=["path"])
        ),
        "left_out": frame_of(left_out, {"people": WHOLE}),
        "points": frame_of(list(map(asdict, data.points)), _fields(Point)),
        "shelters": frame_of(list(map(asdict, data.shelters)), _fields(Shelter)),
    }


def _fields(kind: Any, without: Iterable[str] = ()) -> dict[str, str]:
    return {f.name: _KINDS.get(f.type, TEXT) for f in fields(kind) if f.name not in without}


def catchments(homes: Sequence[Home]) -> dict[str, Any]:
    """Return, by the id of each point, the area in degrees that is nearest to its homes."""
    lonlat, firsts = np.unique([(home.lon, home.lat) for home in homes], axis=0, return_index=True)
    scale = METRES_PER_DEGREE * np.array([math.cos(math.radians(lonlat[0, 1])), 1])
    points = shapely.points(((lonlat - lonlat[0] + 180) % 360 - 180) * scale)
    discs = shapely.buffer(points, _AROUND_A_HOME_M, quad_segs=3)
    cells = discs
    if len(points) > 1:
        frame = shapely.box(*shapely.total_bounds(discs))
        cells = shapely.get_parts(
            shapely.voronoi_polygons(shapely.multipoints(points), extend_to=frame)
        )
        cells = shapely.make_valid(cells[shapely.STRtree(cells).nearest(points)])
    owners = np.array([homes[first].point for first in firsts])
    areas = {}
    for point in filter(None, dict.fromkeys(owners.tolist())):
        area = shapely.union_all(cells[owners == point]) & shapely.union_all(discs[owners == point])
        areas[point] = shapely.transform(area.buffer(0), lambda xy: xy / scale + lonlat[0])
    return areas
