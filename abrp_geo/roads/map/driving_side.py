"""Which side of the road traffic keeps to, as the map itself shows it."""

import numpy as np

from abrp_geo.model.settings import Side
from abrp_geo.roads.geometry import bearing, turn_angle
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.rules.access import is_roundabout

_CARRIAGEWAYS_APART_M = 30


def detect_side(roadmap: RoadMap) -> tuple[Side, str] | None:
    """Return the driving side and the evidence for it, or None if the map does not show it."""
    for votes, evidence in (
        (_roundabouts, "roundabouts"),
        (_tags, "driving_side tags"),
        (_dual_carriageways, "dual carriageways"),
    ):
        left, right = votes(roadmap)
        if max(left, right) > 2 * min(left, right):
            return "left" if left > right else "right", evidence
    return None


def _roundabouts(roadmap: RoadMap) -> tuple[int, int]:
    """Count votes for (left, right). Where traffic keeps left, roundabouts run clockwise."""
    segments = roadmap.segments
    arcs = 2 * np.flatnonzero(roadmap.by_segment(is_roundabout) & (segments.sizes > 2))
    firsts = segments.starts[arcs // 2]
    a, b, c = (segments.xy[firsts + step] for step in range(3))
    bend = turn_angle(bearing(a, b), bearing(b, c))
    return int((bend > 2).sum()), int((bend < -2).sum())


def _tags(roadmap: RoadMap) -> tuple[int, int]:
    """Count votes for (left, right) in `driving_side` tags, if at least half of the roads have one.

    Elsewhere, mappers tag only the exceptions.
    """
    sides = roadmap.by_segment(lambda tags: tags.get("driving_side", ""))
    if (sides != "").mean() < 0.5:
        return 0, 0
    return int((sides == "left").sum()), int((sides == "right").sum())


def _dual_carriageways(roadmap: RoadMap) -> tuple[int, int]:
    """Count votes for (left, right). Where traffic keeps left, oncoming lanes are on the right."""
    from scipy.spatial import KDTree

    segments = roadmap.segments
    one_way = roadmap.by_segment(lambda tags: tags.get("oneway") == "yes")
    halves = np.flatnonzero(one_way & (segments.names > 0))
    middles = segments.point_at(halves, segments.lengths[halves] / 2)
    headings = segments.heading_at(halves, segments.lengths[halves] / 2)
    a, b = KDTree(middles).query_pairs(_CARRIAGEWAYS_APART_M, output_type="ndarray").T
    opposed = np.abs(turn_angle(headings[a], headings[b])) > 160
    opposed &= segments.names[halves[a]] == segments.names[halves[b]]
    across = np.sin(np.radians(bearing(middles[a], middles[b]) - headings[a]))[opposed]
    return int((across > 0.3).sum()), int((across < -0.3).sum())
