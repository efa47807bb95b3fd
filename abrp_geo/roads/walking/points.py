"""The possible pick-up points along the roads."""

from enum import IntEnum
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from abrp_geo.roads.geometry import Floats, Ints, ranges
from abrp_geo.roads.rules.passage import allows_stopping, is_link
from abrp_geo.roads.walking.footways import Footways, Reach
from abrp_geo.roads.walking.landmarks import Landmarks
from abrp_geo.roads.walking.paths import Paths

# A bus stands clear of the junction.
_FROM_JUNCTION_M = 15
_APART_M = 80
_BUS_STOP_M = 25


class PointKind(IntEnum):
    """What marks a pick-up point, from the easiest to find to the hardest."""

    BUS_STOP = 0
    CORNER = 1
    PLAIN = 2


class PickUpCandidates:
    """The possible pick-up points of a map. Point i is `along[i]` metres along `segments[i]`."""

    def __init__(self, footways: Footways, paths: Paths) -> None:
        self._roadmap = roadmap = footways.roadmap
        roads = roadmap.segments
        suitable = footways.walkable & roadmap.by_segment(
            lambda t: allows_stopping(t) and not is_link(t)
        )
        self.landmarks = Landmarks(roadmap, paths)
        self._stop_xy = roadmap.local.to_metres([point for _, point in paths.bus_stops])
        kinds = (
            self._by_bus_stops(suitable),
            self._by_junctions(),
            self._by_paths(footways),
            self._between(),
        )
        segments, along, kind = (np.concatenate(column) for column in zip(*kinds, strict=True))
        margin = np.minimum(_FROM_JUNCTION_M, roads.lengths[segments] / 2)
        along = along.clip(margin, roads.lengths[segments] - margin).round(1)
        _, distinct = np.unique(segments * 10**7 + (along * 10).astype(np.int64), return_index=True)
        distinct = distinct[suitable[segments[distinct]]]
        self.segments: Ints = segments[distinct]
        self.along: Floats = along[distinct]
        self.kinds: Ints = kind[distinct]
        self.xy = roads.point_at(self.segments, self.along)
        self._tree = KDTree(self.xy, balanced_tree=False)

    def near(self, reach: Reach) -> Ints:
        """Return the points that are within a walk's limit as the crow flies."""
        return np.sort(np.array(self._tree.query_ball_point(reach.home, reach.limit_m), np.int64))

    def _by_bus_stops(self, suitable: Any) -> tuple[Ints, Floats, Ints]:
        """Propose a point at each bus stop. Each proposal is (segments, metres along, kinds)."""
        roads, chosen = self._roadmap.segments, np.flatnonzero(suitable)
        stops = shapely.points(self._stop_xy)
        asked, found = shapely.STRtree(roads.lines[chosen]).query_nearest(stops, _BUS_STOP_M)
        along = roads.metres_to(chosen[found], stops[asked])
        return chosen[found], along, np.full(len(found), PointKind.BUS_STOP)

    def _by_junctions(self) -> tuple[Ints, Floats, Ints]:
        """Propose a point on each arm of each junction."""
        roads = self._roadmap.segments
        arcs = np.arange(2 * len(roads))
        arcs = arcs[np.bincount(roads.arc_tails)[roads.arc_tails] > 2]
        kinds = np.where(
            np.isin(roads.arc_tails[arcs], self.landmarks.corners),
            PointKind.CORNER,
            PointKind.PLAIN,
        )
        return arcs // 2, np.where(arcs % 2, roads.lengths[arcs // 2], 0), kinds

    def _by_paths(self, footways: Footways) -> tuple[Ints, Floats, Ints]:
        """Propose a point wherever a footpath joins a road between junctions."""
        roads = self._roadmap.segments
        inner = ranges(roads.starts[:-1] + 1, roads.sizes - 2)
        joins = inner[np.diff(footways.graph.indptr)[footways.vertex_of[inner]] > 2]
        segments = roads.starts.searchsorted(joins, side="right") - 1
        along = roads.along[joins] - roads.along[roads.starts[segments]]
        return segments, along, np.full(len(joins), PointKind.PLAIN)

    def _between(self) -> tuple[Ints, Floats, Ints]:
        """Propose evenly spaced points along the longer segments."""
        lengths = self._roadmap.segments.lengths
        counts = (lengths // _APART_M).astype(np.int64)
        segments = np.repeat(np.arange(len(lengths)), counts)
        along = ranges(np.ones_like(counts), counts) * (lengths / (counts + 1))[segments]
        return segments, along, np.full(len(segments), PointKind.PLAIN)
