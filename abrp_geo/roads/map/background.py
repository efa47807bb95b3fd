"""The streets and water around a plan, for maps that need no tiles."""

from itertools import compress, groupby
from typing import Any

import numpy as np
import shapely

from abrp_geo.model import polyline
from abrp_geo.model.plan import Background, Street
from abrp_geo.roads.geometry import Floats, Ints
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.rules.passage import road_rank

_MARGIN_M = 2_000
_TOLERANCE_M = 1.0
# Beyond this, lesser streets are kept only near the plan, so that the map stays small.
_MOST_SEGMENTS = 150_000


def water_edges(roadmap: RoadMap) -> list[Any]:
    """Return the shores, rivers and coasts as lines in metres."""
    details = roadmap.details
    rings = (ring for area in details.water_areas for ring in area)
    shores = (*details.water_lines, *details.coasts, *rings)
    lonlats = (polyline.decode(shore, polyline.BACKGROUND_DECIMALS) for shore in shores)
    return [shapely.LineString(roadmap.local.to_metres(lonlat)) for lonlat in lonlats]


def background_around(
    roadmap: RoadMap, lonlat: Floats, nearest_to: Floats | None = None
) -> Background:
    """Return the streets and water around some points.

    If there are too many streets, the lesser ones are kept only near `nearest_to`, or else near
    `lonlat`.
    """
    segments = roadmap.segments
    xy = roadmap.local.to_metres(lonlat)
    view = shapely.box(*xy.min(axis=0) - _MARGIN_M, *xy.max(axis=0) + _MARGIN_M)
    # Most re-plans stay within the same view.
    kept: tuple[Any, Background] | None = roadmap.memo.get("background")
    if kept and kept[0] == view.bounds:
        return kept[1]
    ranks = roadmap.by_segment(road_rank)
    shown = np.flatnonzero(shapely.intersects(view, segments.lines))
    key: Any = view.bounds
    if len(shown) > _MOST_SEGMENTS:
        from scipy.spatial import KDTree

        if nearest_to is not None and len(nearest_to):
            xy = roadmap.local.to_metres(nearest_to)
        away = KDTree(xy).query(segments.xy[segments.starts[shown]])[0]
        # Main roads are kept first, however far away they are.
        away[ranks[shown] <= 1] = 0
        shown = np.sort(shown[np.argsort(away, kind="stable")[:_MOST_SEGMENTS]])
        key = view.bounds, shown.tobytes()
    if kept is None or kept[0] != key:
        kept = roadmap.memo["background"] = key, _background(roadmap, view, shown, ranks)
    return kept[1]


def town_near(roadmap: RoadMap, lonlat: Floats) -> str:
    """Return the name of the largest settlement around some points, or "" if the map has none."""
    districts, xy = roadmap.details.districts or [], roadmap.local.to_metres(lonlat)
    if not districts or not len(xy):
        return ""
    middles = roadmap.local.to_metres([(one.lon, one.lat) for one in districts])
    away_m = np.hypot(*(middles - np.median(xy, axis=0)).T)
    reach_m = np.median(np.hypot(*(xy - np.median(xy, axis=0)).T)) + _MARGIN_M
    near = [
        (one.rank, m, one.name) for one, m in zip(districts, away_m, strict=True) if m < reach_m
    ]
    return min(near)[2] if near else ""


def _background(roadmap: RoadMap, view: Any, shown: Ints, ranks: Ints) -> Background:
    """Encode the `shown` segments, merged by name and rank, and the water that is in view."""
    segments, details = roadmap.segments, roadmap.details
    # One number for each pair of a name and one of the five ranks.
    kinds = segments.names[shown] * 5 + ranks[shown]
    order = np.argsort(kinds, kind="stable")
    distinct, groups = np.unique(kinds[order], return_inverse=True)
    merged = shapely.line_merge(
        shapely.multilinestrings(segments.lines[shown[order]], indices=groups)
    )
    lines, owners = shapely.get_parts(merged, return_index=True)
    paths = zip(distinct[owners].tolist(), _encoded(roadmap, lines), strict=True)
    streets = tuple(
        Street(name=details.names[kind // 5], rank=kind % 5, paths=tuple(path for _, path in group))
        for kind, group in groupby(paths, key=lambda pair: pair[0])
    )

    def in_view(encoded: str) -> bool:
        points = roadmap.local.to_metres(polyline.decode(encoded, polyline.BACKGROUND_DECIMALS))
        return bool(view.intersects(shapely.box(*points.min(axis=0), *points.max(axis=0))))

    districts = details.districts or []
    middles = roadmap.local.to_metres([(one.lon, one.lat) for one in districts])
    return Background(
        streets=streets,
        water_areas=(*_sea(roadmap, view), *(a for a in details.water_areas if in_view(a[0]))),
        water_lines=tuple(filter(in_view, [*details.water_lines, *details.coasts])),
        closed=tuple(_encoded(roadmap, segments.lines[np.isinf(segments.slowdowns)])),
        is_osm=details.is_osm,
        districts=tuple(compress(districts, shapely.intersects_xy(view, *middles.T))),
    )


def _sea(roadmap: RoadMap, view: Any) -> list[tuple[str, ...]]:
    """Return the areas of sea around the view.

    OSM maps only the coast. It cuts the view into faces, and those on its right are sea.
    """
    lonlats = (polyline.decode(c, polyline.BACKGROUND_DECIMALS) for c in roadmap.details.coasts)
    pieces = [shapely.LineString(roadmap.local.to_metres(lonlat)) for lonlat in lonlats]
    if not pieces:
        return []
    frame = view.buffer(5 * _MARGIN_M, join_style="mitre")
    coasts = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(pieces), directed=True))
    # Where the extract has clipped the coast, carry it straight on to the edge.
    loose = [end for c in coasts if c.length > _MARGIN_M for end in shapely.get_parts(c.boundary)]
    joins = shapely.shortest_line(
        np.array(loose, object), frame.buffer(1, join_style="mitre").boundary
    )
    faces = shapely.polygonize([shapely.union_all([*coasts, *joins, frame.boundary])])
    offshore = shapely.line_interpolate_point(
        shapely.offset_curve(coasts, -3), 0.5, normalized=True
    )
    roads = roadmap.segments.xy[::20]
    return [
        tuple(_encoded(roadmap, shapely.get_rings(face)))
        for face in shapely.get_parts(faces)
        if shapely.intersects(face, offshore).any()
        and shapely.contains_xy(face, roads).mean() < 0.02
    ]


def _encoded(roadmap: RoadMap, lines: Any) -> list[str]:
    """Simplify lines that are in metres, and encode them as polylines."""
    if not len(lines):
        return []
    lines = shapely.simplify(lines, _TOLERANCE_M, preserve_topology=False)
    lonlat = roadmap.local.to_degrees(shapely.get_coordinates(lines))
    starts = np.concatenate([[0], shapely.get_num_coordinates(lines).cumsum()])
    return polyline.encode_many(lonlat, starts, polyline.BACKGROUND_DECIMALS)
