"""What a path looks like on the ground: its shape, and the OSM nodes that it passes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.plan import Leg
from abrp_geo.roads.geometry import Floats, Ints, ranges
from abrp_geo.roads.guidance.directions import Directions
from abrp_geo.roads.map.roadmap import AT_A_NODE_M, RoadMap
from abrp_geo.roads.routing.travel_times import Path, RoadTimes

_LEGS_KEPT = 5_000
_Key = tuple[bytes, float, float]


class Legs:
    """A maker of legs from paths. It caches them, because a re-plan repeats most legs."""

    def __init__(self, directions: Directions) -> None:
        self._directions = directions
        self._known: dict[_Key, Leg] = {}
        self._nodes: dict[tuple[_Key, ...], tuple[int, ...]] = {}

    def describe(self, times: RoadTimes, path: Path, depart_s: int) -> Leg:
        """Return the leg for a path, with its shape, length and directions."""
        key = _key(path)
        if leg := self._known.get(key):
            return replace(leg, depart_s=depart_s, drive_s=path.seconds)
        if len(self._known) >= _LEGS_KEPT:
            self._known.clear()
            self._nodes.clear()
        leg = self._known[key] = _describe(times, self._directions, path, depart_s)
        return leg

    def nodes(self, roadmap: RoadMap, paths: Sequence[Path]) -> tuple[int, ...]:
        """Return the `osm_nodes` of consecutive paths."""
        if (key := tuple(map(_key, paths))) not in self._nodes:
            self._nodes[key] = osm_nodes(roadmap, paths)
        return self._nodes[key]


def _key(path: Path) -> _Key:
    return path.arcs.tobytes(), path.begin_m, path.end_m


def _describe(times: RoadTimes, directions: Directions, path: Path, depart_s: int) -> Leg:
    roadmap, metres = times.network.roadmap, times.metres(path)
    segments, end_arcs = roadmap.segments, path.arcs[[0, -1]]
    along = np.array([path.begin_m, path.end_m])
    along = np.where(end_arcs % 2, segments.lengths[end_arcs // 2] - along, along)
    begin, end = roadmap.local.to_degrees(segments.point_at(end_arcs // 2, along))
    shape = np.vstack([begin, segments.lonlat[_points(roadmap, path)[0]], end])
    return Leg(
        depart_s=depart_s,
        drive_s=path.seconds,
        distance_m=round(metres.sum()),
        path=polyline.encode(shape),
        steps=directions.steps(path, metres),
    )


def osm_nodes(roadmap: RoadMap, paths: Sequence[Path]) -> tuple[int, ...]:
    """Return the OSM nodes that consecutive paths pass, if the map has real node ids.

    A vehicle that turns at a stop between two nodes is listed as turning at the node ahead.
    """
    if not roadmap.details.has_osm_nodes:
        return ()
    points: list[int] = []
    for index, path in enumerate(paths):
        passed, ahead = _points(roadmap, path)
        points += passed.tolist()
        if index + 1 < len(paths) and paths[index + 1].arcs[0] != path.arcs[-1]:
            points.append(ahead)
    return tuple(node for node, _ in groupby(filter(None, roadmap.segments.nodes[points].tolist())))


def _points(roadmap: RoadMap, path: Path) -> tuple[Ints, int]:
    """Return the map's points that the path passes, and the next one after its end."""
    segments, backward = roadmap.segments, (path.arcs % 2).astype(bool)
    # Each arc adds all its points but the first, which the arc before has added.
    sizes = segments.sizes[path.arcs // 2] - 1
    steps = ranges(np.ones_like(sizes), sizes)
    firsts = segments.starts[path.arcs // 2] + np.where(backward, sizes, 0)
    points = firsts.repeat(sizes) + np.where(backward.repeat(sizes), -steps, steps)
    into_arc = np.abs(segments.along[points] - segments.along[firsts].repeat(sizes))
    # A node at a stop belongs to both legs.
    behind = int((into_arc[: sizes[0]] <= path.begin_m - AT_A_NODE_M).sum())
    beyond = max(1, int((into_arc[-sizes[-1] :] > path.end_m + AT_A_NODE_M).sum()))
    return points[min(behind, sizes[0] - 1) : len(points) - beyond], int(points[-beyond])


def nodes_passed(roadmap: RoadMap, nodes: tuple[int, ...], shape: Floats) -> tuple[int, ...]:
    """Return those of a trip's `nodes` that lie on `shape`, the first part of that trip."""
    segments = roadmap.segments
    on_route = segments.positions_of(np.array(nodes, np.int64))
    where = dict(
        zip(segments.nodes[on_route].tolist(), segments.lonlat[on_route].tolist(), strict=True)
    )
    count = 0
    for point in shape.tolist():
        # Look a little ahead: the node beyond a turn at a stop is listed but not driven to.
        for index in range(count, min(len(nodes), count + 3)):
            if nodes[index] in where and math.dist(where[nodes[index]], point) < 8e-7:
                count = index + 1
                break
    return nodes[:count]
