"""Makes shapes of the geometry of Esri features that come without the envelope which GDAL needs."""

from functools import cache
from typing import Any

import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError

Record = dict[str, Any]
_PARTS = ("paths", "rings", "points")


def with_esri_shapes(records: list[Record], reference: Any) -> list[Record]:
    """Return the records with a shape, or None if it is faulty, in place of each Esri geometry.

    `reference` is the `spatialReference` of the object around the records, if it has one.
    """
    key = next(
        (key for one in records for key, value in one.items() if _is_esri(key, value, reference)),
        None,
    )
    if key is None:
        return records
    return [record | {key: _shape(record.get(key), reference)} for record in records]


def _is_esri(key: str, value: Any, reference: Any) -> bool:
    """Tell whether a value is Esri's geometry. A bare x and y are read as two columns instead."""
    if not isinstance(value, dict):
        return False
    if "x" in value:
        return "spatialReference" in value or (key == "geometry" and reference is not None)
    return any(isinstance(value.get(part), list) and _has_points(value[part]) for part in _PARTS)


def _has_points(parts: list[Any]) -> bool:
    return bool(parts) and isinstance(parts[0], list)


def _shape(geometry: Any, reference: Any) -> Any:
    """Return the geometry as a shape, in degrees if its coordinate system is known."""
    try:
        shape = _as_written(geometry)
        reference = geometry.get("spatialReference") or reference or {}
        code = reference.get("latestWkid") or reference.get("wkid") or reference.get("wkt")
        transformer = _to_degrees(code)
    except (ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        return None
    if transformer is None:
        return shape
    return shapely.transform(shape, transformer.transform, interleaved=False)


def _as_written(geometry: Record) -> Any:
    if "paths" in geometry:
        lines = [shapely.LineString(_xy(path)) for path in geometry["paths"]]
        return lines[0] if len(lines) == 1 else shapely.MultiLineString(lines)
    if "rings" in geometry:
        return _area([shapely.LinearRing(_xy(ring)) for ring in geometry["rings"]])
    if "points" in geometry:
        return shapely.MultiPoint(_xy(geometry["points"]))
    return shapely.Point(float(geometry["x"]), float(geometry["y"]))


def _xy(points: list[list[float]]) -> list[list[float]]:
    """Drop the heights and measures."""
    return [point[:2] for point in points]


def _area(rings: list[Any]) -> Any:
    """Join rings into an area. An anticlockwise one inside a clockwise one is a hole in it."""
    areas = [(ring.is_ccw, shapely.make_valid(shapely.Polygon(ring))) for ring in rings]
    shells = [area for is_ccw, area in areas if not is_ccw]
    others = [area for is_ccw, area in areas if is_ccw]
    parts = [shell - shapely.union_all([o for o in others if shell.covers(o)]) for shell in shells]
    parts += [other for other in others if not any(shell.covers(other) for shell in shells)]
    return shapely.union_all(parts)


@cache
def _to_degrees(code: int | str | None) -> Transformer | None:
    """Return the conversion from a system's number or text, or None if it is not known."""
    for name in (code, f"ESRI:{code}") if code else ():
        try:
            return Transformer.from_crs(CRS.from_user_input(name), 4326, always_xy=True)
        except ProjError:
            continue
    return None
