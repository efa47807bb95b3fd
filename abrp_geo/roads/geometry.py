"""Helpers for a flat map in metres, boxes that may cross the 180th meridian, and ragged arrays."""

import math
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod, Proj

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
# West, south, east, north. East is less than west across the 180th meridian.
Box = tuple[float, float, float, float]

_KM_PER_DEGREE = 111.2
_WGS84 = Geod(ellps="WGS84")


class LocalMap:
    """A flat map in metres: an azimuthal equidistant projection about the middle of some points."""

    def __init__(self, lonlat: Floats) -> None:
        lon = float(np.degrees(np.angle(np.exp(1j * np.radians(lonlat[:, 0])).mean())))
        self._proj = Proj(proj="aeqd", lon_0=lon, lat_0=float(lonlat[:, 1].mean()), ellps="WGS84")

    def to_metres(self, lonlat: ArrayLike) -> Floats:
        """Convert rows of (lon, lat) to rows of (x, y)."""
        return np.column_stack(self._proj(*np.reshape(lonlat, (-1, 2)).T))

    def to_degrees(self, xy: ArrayLike) -> Floats:
        """Convert rows of (x, y) to rows of (lon, lat)."""
        x, y = np.reshape(xy, (-1, 2)).T
        # Rounded, so that a node comes back as it went in, wherever the middle is.
        return np.column_stack(self._proj(x, y, inverse=True)).round(9)

    def project(self, geometry: Any) -> Any:
        """Convert a Shapely geometry from degrees to metres."""
        return shapely.transform(geometry, self.to_metres)


def ground_steps(lonlat: Floats) -> Floats:
    """Return the metres east and north from each point to the next.

    No projection is used, so a road is equally long in any extract that holds it.
    """
    east, north = np.radians((np.diff(lonlat, axis=0) + 180) % 360 - 180).T
    middle = np.radians(lonlat[:-1, 1]) + north / 2
    flattened = 1 - _WGS84.es * np.sin(middle) ** 2
    across = _WGS84.a / np.sqrt(flattened)
    up = across * (1 - _WGS84.es) / flattened
    return np.column_stack([east * across * np.cos(middle), north * up])


def metres_along(lonlat: Floats) -> Floats:
    """Return the distance along a line from its first point to each of its points."""
    return np.append(0, np.hypot(*ground_steps(lonlat).T).cumsum())


def box_around(lonlat: Floats) -> Box:
    """Return the narrowest box that holds the points. It may cross the 180th meridian."""
    lons = np.sort(lonlat[:, 0])
    widest_gap = int(np.diff(lons, append=lons[0] + 360).argmax())
    west, east = lons[(widest_gap + 1) % len(lons)], lons[widest_gap]
    return float(west), float(lonlat[:, 1].min()), float(east), float(lonlat[:, 1].max())


def widened(box: Box, margin_km: float) -> Box:
    """Return the box with a margin added on every side.

    It is rounded outwards to about 2 km, so that a query gives away nobody's position.
    """
    west, south, east, north = box
    up = margin_km / _KM_PER_DEGREE
    across = up / max(0.05, math.cos(math.radians((south + north) / 2)))
    west, south = (math.floor(edge * 50) / 50 for edge in (west - across, south - up))
    east, north = (math.ceil(edge * 50) / 50 for edge in (east + across, north + up))
    if (box[2] - box[0]) % 360 + 2 * across >= 359.9:
        west, east = -180, 180
    if west < -180:
        west += 360
    if east > 180:
        east -= 360
    return round(west, 2), max(south, -89.9), round(east, 2), min(north, 89.9)


def in_box(lonlat: Floats, box: Box) -> Bools:
    """Tell for each point whether it lies in the box."""
    west, south, east, north = box
    lon, lat = lonlat.T
    between = (lon >= west) & (lon <= east) if west <= east else (lon >= west) | (lon <= east)
    inside: Bools = between & (lat >= south) & (lat <= north)
    return inside


def covers(box: Box, other: Box) -> bool:
    """Tell whether the first box holds all of the other."""
    return bool(shapely.union_all(box_parts(box)).covers(shapely.union_all(box_parts(other))))


def box_parts(box: Box) -> list[Any]:
    """Return a box as Shapely rectangles: two if it crosses the 180th meridian, or else one."""
    west, south, east, north = box
    spans = [(west, east)] if west <= east else [(west, 180.0), (-180.0, east)]
    return [shapely.box(left, south, right, north) for left, right in spans if left < right]


def box_area_km2(box: Box) -> float:
    """Return the approximate area of a box."""
    degrees: float = sum(part.area for part in box_parts(box))
    return degrees * _KM_PER_DEGREE**2 * math.cos(math.radians((box[1] + box[3]) / 2))


def ranges(firsts: Ints, counts: Ints) -> Ints:
    """Concatenate `range(first, first + count)` for each pair of a first and a count."""
    numbers: Ints = np.arange(counts.sum()) + np.repeat(firsts - (counts.cumsum() - counts), counts)
    return numbers


def turn_angle(before: Any, after: Any) -> Any:
    """Return the degrees from one bearing to the next, from −180 to 180. Right is positive."""
    return (after - before + 180) % 360 - 180


def bearing(start: Floats, end: Floats) -> Floats:
    """Return the direction from one (x, y) to another, in degrees clockwise from the y axis."""
    step = end - start
    return np.degrees(np.arctan2(step[..., 0], step[..., 1]))


def unwrapped_shape(geometry: dict[str, Any]) -> Any:
    """Make a shape from GeoJSON. One that lies across the 180th meridian runs on past 180°.

    Such a shape is known by seeming to span the world.
    """
    drawn = shapely.geometry.shape(geometry)
    west, _, east, _ = drawn.bounds
    if east - west > 180:
        return shapely.transform(drawn, lambda xy: xy + np.where(xy < 0, [360, 0], 0))
    return drawn


def shape_of(geometry: dict[str, Any]) -> Any:
    """Return the `unwrapped_shape`, mended if a ring crosses itself."""
    return shapely.make_valid(unwrapped_shape(geometry))
