"""Closures on a road map, whose segments are cut where a closure begins and ends."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from abrp_geo.model.inputs import Closure
from abrp_geo.roads.geometry import Floats, Ints, shape_of, turn_angle, unwrapped_shape
from abrp_geo.roads.map.roadmap import RoadMap, Segments
from abrp_geo.roads.map.tracing import Stretch, Trace, Tracer
from abrp_geo.roads.rules.passage import is_set

_POINT_REACH_M = 30
# A point or a crossing line this near to a bridge means the bridge, not the road beneath.
_BRIDGE_REACH_M = 12
# Two carriageways or bridges this close may well be lost together.
_SIDE_BY_SIDE_M = 60
_SHORT_LINE_M = 60
_LINE_REACH_M = 8
_BLOCK_M = 4
# Keeps a vehicle, and the drawn route, clear of a closed area's edge.
_AREA_MARGIN_M = 1.0


@dataclass(frozen=True, eq=False)
class ClosedMap:
    """A road map with the closures applied, and what they have affected."""

    roadmap: RoadMap
    # In metres: the closed areas with their names, and a spatial index of every shape that closes
    # roads. Nobody may be snapped across one of those.
    areas: list[tuple[str, Any]]
    walls: Any
    closed_roads: int
    slowed_roads: int
    # The closures that touch no road.
    idle: list[str]
    # Those that give only their ends, between which the road is in doubt.
    unsure: list[str]
    # By segment, the second at which the next closure begins there, or infinity. None if no
    # closure is still to come.
    changes_s: Floats | None


class _Effect(NamedTuple):
    """What a closure does to a stretch of one segment."""

    begin_m: float
    end_m: float
    slowdown: float
    changes_s: float


def apply_closures(roadmap: RoadMap, closures: Sequence[Closure], at_s: float = 0) -> ClosedMap:
    """Return a map on which the stretches that the closures cover are closed or slowed at `at_s`.

    Closures that begin later cut the segments too, so these have the same numbers at any time.
    """
    finder = _StretchFinder(roadmap)
    effects: dict[int, list[_Effect]] = defaultdict(list)
    walls: list[Any] = []
    areas, idle, unsure = [], [], []
    for closure in closures:
        label, geometry = closure.name or closure.id, unwrapped_shape(closure.geometry)
        found, is_sure = finder.between_ends(geometry, closure.ends_of)
        slowdown, changes_s = closure.slowdown or math.inf, math.inf
        if closure.from_s is not None and not closure.holds_at(at_s):
            slowdown, changes_s = 1.0, closure.from_s
        if math.isinf(slowdown):
            walls += map(finder.line_of, found)
        for part in () if found else _simple_parts(shapely.make_valid(geometry)):
            # An edge that is straight in degrees is slightly bent in metres.
            part = roadmap.local.project(shapely.segmentize(part, 0.005))
            found += finder.stretches(part, slows=closure.slowdown is not None)
            if math.isinf(slowdown):
                walls.append(part)
                if part.geom_type == "Polygon":
                    areas.append((label, part))
        for segment, begin, end in found:
            effects[segment].append(_Effect(begin, end, slowdown, changes_s))
        if not found:
            idle.append(label)
        elif not is_sure:
            unsure.append(label)
    cut, changes = _cut(roadmap, effects) if effects else (roadmap, None)
    ways, factors = cut.segments.ways, cut.segments.slowdowns
    closed = len(np.unique(ways[np.isinf(factors)]))
    slowed = len(np.unique(ways[np.isfinite(factors) & (factors > 1)]))
    return ClosedMap(cut, areas, shapely.STRtree(walls), closed, slowed, idle, unsure, changes)


class Neighbour(NamedTuple):
    """A carriageway or a bridge that stays open beside a closed one."""

    street: str
    lon: float
    lat: float
    metres: int


class ClosedStreets(NamedTuple):
    """The names of the streets that a closure affects, and any that may be meant as well."""

    names: list[str]
    neighbour: Neighbour | None


def closed_streets(roadmap: RoadMap, closure: Closure, others: Sequence[Closure]) -> ClosedStreets:
    """Name the streets of a closure. Only a point has a neighbour, which `others` leave open."""
    finder = _StretchFinder(roadmap)

    def segments_of(one: Closure) -> list[int]:
        return [s[0] for part in parts_of(one) for s in finder.stretches(part, slows=False)]

    def parts_of(one: Closure) -> Iterator[Any]:
        return map(roadmap.local.project, _simple_parts(shape_of(one.geometry)))

    closed, neighbour = segments_of(closure), None
    if closed and closure.geometry["type"] == "Point":
        point = next(parts_of(closure))
        near = (o for o in others if any(point.dwithin(p, _SIDE_BY_SIDE_M) for p in parts_of(o)))
        neighbour = finder.neighbour(point, [*closed, *(s for o in near for s in segments_of(o))])
    return ClosedStreets(list(dict.fromkeys(map(roadmap.name_of, closed))), neighbour)


def _simple_parts(geometry: Any) -> Iterator[Any]:
    """Yield the single points, lines and polygons that a geometry consists of."""
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from _simple_parts(part)
    elif not geometry.is_empty:
        yield geometry


class _StretchFinder:
    """A finder of the stretches of road that a closure's shape means."""

    def __init__(self, roadmap: RoadMap) -> None:
        self.roadmap, self.segments = roadmap, roadmap.segments

    @cached_property
    def _is_bridge(self) -> Any:
        return self.roadmap.by_segment(lambda tags: is_set(tags, "bridge"))

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer(self.roadmap)

    def between_ends(self, geometry: Any, names: Sequence[str] | None) -> Trace:
        """Return the road between the points of a shape in degrees. See `Closure.ends_of`.

        Return no stretch if the shape is to be taken as it is drawn: if `names` is None, if the
        ends are at one spot, or if it is a line that follows its road.
        """
        if names is None:
            return Trace([], is_sure=True)
        geometry = self.roadmap.local.project(geometry)
        if geometry.geom_type == "LineString":
            followed = sum(end - begin for _, begin, end in self._along(geometry))
            if followed > 0.9 * geometry.length:
                return Trace([], is_sure=True)
        ends = pairwise(shapely.points(shapely.get_coordinates(geometry)))
        traces = [
            self._tracer.trace(first, last, names)
            for first, last in ends
            if first.distance(last) > 2 * _BLOCK_M
        ]
        found = [stretch for trace in traces for stretch in trace.stretches]
        return Trace(found, all(trace.is_sure for trace in traces))

    def line_of(self, stretch: Stretch) -> Any:
        """Return a stretch as a line in metres."""
        segment, *ends = stretch
        shares = np.divide(ends, self.segments.lengths[segment])
        return substring(self.segments.lines[segment], *shares, normalized=True)

    def stretches(self, part: Any, *, slows: bool) -> list[Stretch]:
        """Return the stretches that one point, line or polygon, in metres, affects."""
        if part.geom_type == "Polygon":
            area = part.buffer(_AREA_MARGIN_M)
            return [s for segment in self._near(area, 0) for s in self._inside(segment, area)]
        if part.geom_type == "Point":
            return [self._block(segment, part, slows) for segment in self._at_point(part)]
        return self._at_line(part, slows)

    def neighbour(self, point: Any, closed: list[int]) -> Neighbour | None:
        """Return the nearest open bridge or opposite carriageway alongside the closed segments."""
        lines, bridge, meant = self.segments.lines, self._is_bridge, closed[0]
        if any(self._are_opposite(meant, other, point) for other in closed):
            return None
        near = set(self._near(point, _SIDE_BY_SIDE_M)).difference(closed)
        for other in sorted(near, key=lambda segment: lines[segment].distance(point)):
            along, angle = lines[other].project(point), self._angle(meant, other, point)
            are_bridges = bridge[meant] and bridge[other] and not 30 < angle < 150
            is_alongside = 0 < along < lines[other].length
            if is_alongside and (are_bridges or self._are_opposite(meant, other, point)):
                there = lines[other].interpolate(along)
                lon, lat = self.roadmap.local.to_degrees(shapely.get_coordinates(there))[0].tolist()
                metres = round(there.distance(lines[meant]))
                return Neighbour(self.roadmap.name_of(other), round(lon, 6), round(lat, 6), metres)
        return None

    def _angle(self, one: int, other: int, point: Any) -> float:
        return abs(float(turn_angle(self._heading(one, point), self._heading(other, point))))

    def _are_opposite(self, one: int, other: int, point: Any) -> bool:
        """Tell whether two segments are one-way, and pass a point in opposite directions."""
        places = ((own, self.segments.lines[own].project(point)) for own in (one, other))
        return self._tracer.angle_of_traffic(*places) > 150

    def _near(self, geometry: Any, metres: float) -> list[int]:
        return sorted(self.segments.tree.query(geometry, "dwithin", distance=metres).tolist())

    def _inside(self, segment: int, area: Any) -> Iterator[Stretch]:
        """Yield the stretches of a segment that lie in an area."""
        line = self.segments.lines[segment]
        crossings = shapely.points(shapely.get_coordinates(line.intersection(area.boundary)))
        cuts = sorted({0.0, line.length, *shapely.line_locate_point(line, crossings).tolist()})
        for begin, end in pairwise(cuts):
            if area.intersects(line.interpolate((begin + end) / 2)):
                yield segment, begin, end

    def _block(self, segment: int, point: Any, whole: bool) -> Stretch:
        """Return a short stretch around a point, or all of the segment if `whole` or a bridge."""
        if whole or self._is_bridge[segment]:
            return segment, 0.0, math.inf
        middle = self.segments.lines[segment].project(point)
        return segment, middle - _BLOCK_M, middle + _BLOCK_M

    def _heading(self, segment: int, point: Any) -> float:
        return float(self.segments.heading_at(segment, self.segments.lines[segment].project(point)))

    def _at_point(self, point: Any) -> list[int]:
        """Return the segments that a point closes.

        They are the nearest road, or a bridge close by, and the other half of a dual carriageway.
        """
        lines, bridge = self.segments.lines, self._is_bridge
        away = {s: lines[s].distance(point) for s in self._near(point, _POINT_REACH_M)}
        if not away:
            return []
        meant = min(away, key=lambda s: away[s] - _BRIDGE_REACH_M if bridge[s] else away[s])

        def is_other_half(segment: int) -> bool:
            is_same_street = self.segments.names[meant] == self.segments.names[segment]
            return bool(is_same_street) and self._are_opposite(meant, segment, point)

        level = [s for s in sorted(away, key=away.__getitem__) if bridge[s] == bridge[meant]]
        # A point on a junction closes all its arms.
        touching = [s for s in level if away[s] <= away[meant] + 0.5]
        return touching + [s for s in level if is_other_half(s)][:1]

    def _at_line(self, line: Any, slows: bool) -> list[Stretch]:
        """Return the roads that a line follows, or else the points where it crosses roads."""
        crossings = [
            (segment, point)
            for segment in self._near(line, 0)
            for point in shapely.points(
                shapely.get_coordinates(line & self.segments.lines[segment])
            )
        ]
        along = self._along(line)
        on_bridges = [stretch for stretch in along if self._is_bridge[stretch[0]]]
        if sum(end - begin for _, begin, end in on_bridges) > line.length / 2:
            return [(segment, 0.0, math.inf) for segment, _, _ in on_bridges]
        over = [point for segment, point in crossings if self._is_bridge[segment]]
        across_bridge = over and not on_bridges and line.length <= _SHORT_LINE_M
        if not across_bridge and sum(end - begin for _, begin, end in along) > line.length / 2:
            return along
        return [
            self._block(segment, point, slows)
            for segment, point in crossings
            if self._is_bridge[segment] or all(point.distance(p) > _BRIDGE_REACH_M for p in over)
        ]

    def _along(self, line: Any) -> list[Stretch]:
        """Return the stretches of road that run close to a line and in its direction."""
        corridor, found = line.buffer(_LINE_REACH_M, cap_style="flat"), []
        for segment in self._near(corridor, 0):
            road = self.segments.lines[segment]
            for _, begin, end in self._inside(segment, corridor):
                steps = shapely.line_interpolate_point(road, np.linspace(begin, end, 9))
                followed = np.ptp(shapely.line_locate_point(line, steps))
                if followed > 0.85 * (end - begin) and end - begin > min(road.length / 2, _BLOCK_M):
                    found.append((segment, begin, end))
        return found


def _cut(roadmap: RoadMap, effects: dict[int, list[_Effect]]) -> tuple[RoadMap, Floats | None]:
    """Split segments where their effects begin and end, and give each piece its slowdown.

    Return the new map, and its `ClosedMap.changes_s`.
    """
    segments = roadmap.segments
    junctions = len(segments.junction_nodes)
    parts = [segments.take(np.setdiff1d(np.arange(len(segments)), list(effects))).arrays()]
    changes_s = [math.inf] * len(parts[0]["sizes"])
    for segment, affected in sorted(effects.items()):
        length = float(segments.lengths[segment])
        inner = sorted({round(at, 1) for s in affected for at in s[:2] if 0.5 < at < length - 0.5})
        new_junctions = range(junctions, junctions + len(inner))
        joints = [segments.tails[segment], *new_junctions, segments.heads[segment]]
        junctions += len(inner)
        for index, (begin, end) in enumerate(pairwise([0.0, *inner, length])):
            slack = min(0.6, (end - begin) / 2)
            own = [e for e in affected if e.begin_m <= end - slack and e.end_m >= begin + slack]
            piece = _piece(roadmap, segment, begin, end)
            piece["tails"], piece["heads"] = np.array([joints[index : index + 2]]).T
            piece["slowdowns"] = np.array([max((e.slowdown for e in own), default=1.0)])
            changes_s.append(min((e.changes_s for e in own), default=math.inf))
            parts.append(piece)
    joined = Segments(**{key: np.concatenate([part[key] for part in parts]) for key in parts[0]})
    has_changes = min(changes_s) < math.inf
    return RoadMap(joined, roadmap.details), np.array(changes_s) if has_changes else None


def _piece(roadmap: RoadMap, segment: int, begin: float, end: float) -> dict[str, Any]:
    """Return the arrays of a segment that is cut down to the part from `begin` to `end` metres."""
    segments = roadmap.segments
    piece = segments.take(np.array([segment])).arrays()
    along = segments.along[segments.starts[segment] : segments.starts[segment + 1]]
    along = along - along[0]
    kept: Ints = np.r_[0, np.flatnonzero((along > begin) & (along < end)), len(along) - 1]
    piece |= {key: piece[key][kept] for key in Segments.BY_POINT}
    piece["sizes"] = np.array([len(kept)])
    for index, metres in ((0, begin), (-1, end)):
        if 0 < metres < segments.lengths[segment]:
            piece["xy"][index] = segments.point_at(segment, metres)
            piece["lonlat"][index] = roadmap.local.to_degrees(piece["xy"][index])[0]
            piece["nodes"][index], piece["signals"][index] = 0, False
    return piece
