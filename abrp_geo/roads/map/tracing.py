"""Traces the road between the two ends of a closure, where a feed gives only those.

The shortest way between them will not do, since a side street may cut off a bend. So the search
takes every other street to be many times as long as the one that the ends are on.
"""

import heapq
import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import shapely

from abrp_geo.roads.geometry import Ints, turn_angle
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.rules.access import Access, way_access

# An end lies this near to its road, and the halves of a dual carriageway this near to each other.
_REACH_M = 60
# A metre of a street counts for 1, and for up to `_ELSEWHERE` more for each end that it misses. It
# misses an end wholly if it passes `_MISS_M` further from it than the nearest street does.
_ELSEWHERE, _MISS_M = 10, 24
# What a metre counts for against the traffic, and from an end to the road.
_WRONG_WAY, _OFF_ROAD = 4, 50
# An end at a junction may lie this far into the cross street.
_STUB_M = 8
# The search gives up on a road that is this many times as long as the straight line.
_MOST_WINDING = 20

# A segment, and the metres along it at which a stretch begins and ends.
Stretch = tuple[int, float, float]
# Ways of one name are one street. So are those with no name that are of one class.
Street = tuple[str, str]


class Trace(NamedTuple):
    """The stretches between two ends, and whether they are sure to be the whole road meant."""

    stretches: list[Stretch]
    is_sure: bool


class _Foot(NamedTuple):
    """Where an end meets a segment: how far along it, and how far the end lies from it."""

    segment: int
    metres: float
    away_m: float


class Tracer:
    """A finder of the road between two points, in metres."""

    def __init__(self, roadmap: RoadMap) -> None:
        self._roadmap, self._segments = roadmap, roadmap.segments

    def trace(self, first: Any, last: Any, names: Sequence[str]) -> Trace:
        """Return the road between two ends, with the other half if it is a dual carriageway.

        `names` are what the feed calls the road. The map may know it by none of them.
        """
        is_named = cache(lambda street: any(_is_called(street[0], name) for name in names))
        ends, is_sure = self._ends(first, last, is_named)
        if not all(ends):
            return Trace([], is_sure=False)
        misses = [self._misses(feet) for feet in ends]

        def weight(arc: int) -> float:
            street, factor = self._street(arc // 2), 1.0
            if not is_named(street):
                factor += _ELSEWHERE * sum(miss.get(street, 1) for miss in misses)
            return factor if self._is_open_way(arc) else factor * _WRONG_WAY

        longest = _MOST_WINDING * (first.distance(last) + _REACH_M)
        there = self._search(ends[0], ends[1], weight, longest)
        back = self._search(ends[1], ends[0], weight, longest)
        found = self._without_stubs(min(there, back)[1])
        if not found:
            return Trace([], is_sure=False)
        other_half = self._other_half(found, *(ends[::-1] if there <= back else ends))
        # Where no one name runs from end to end, another road may have been meant.
        at_ends = {self._street(found[at][0]) for at in (0, -1)}
        is_one_street = len(at_ends) == 1 or all(map(is_named, at_ends))
        return Trace([*found, *other_half], is_sure and is_one_street)

    def _ends(
        self, first: Any, last: Any, is_named: Callable[[Street], bool]
    ) -> tuple[list[list[_Foot]], bool]:
        """Return the feet of each end, on the named road if it is there, and if both are near.

        An end that is far from any road, as beyond the map's edge, goes to the nearest part of the
        named road, or else of the other end's.
        """
        ends = []
        for point in (first, last):
            feet = self._feet(point, _REACH_M)
            ends.append([foot for foot in feet if is_named(self._street(foot.segment))] or feet)
        if all(ends):
            return ends, True
        known = {self._street(feet[0].segment) for feet in ends if feet}
        for index, point in enumerate((first, last)):
            ends[index] = ends[index] or self._feet(
                point, first.distance(last), lambda street: street in known or is_named(street)
            )
        return ends, False

    def _feet(
        self, point: Any, reach_m: float, is_wanted: Callable[[Street], bool] | None = None
    ) -> list[_Foot]:
        """Return the nearest foot on each street, and on its other half, the nearest first."""
        near = np.sort(self._segments.tree.query(point, "dwithin", distance=reach_m))
        away = shapely.distance(self._segments.lines[near], point)
        by_street: dict[Street, list[_Foot]] = {}
        for index in np.argsort(away, kind="stable"):
            street = self._street(segment := int(near[index]))
            if is_wanted and not is_wanted(street):
                continue
            feet = by_street.setdefault(street, [])
            if len(feet) < 2:
                metres = float(self._segments.metres_to(segment, point))
                foot = _Foot(segment, metres, float(away[index]))
                if not feet or self._are_opposite(feet[0], foot):
                    feet.append(foot)
        return [foot for feet in by_street.values() for foot in feet]

    def _misses(self, feet: list[_Foot]) -> dict[Street, float]:
        """Return by how much each street near an end misses it, from 0 to 1."""
        return {
            self._street(foot.segment): min(1, (foot.away_m - feet[0].away_m) / _MISS_M)
            for foot in reversed(feet)
        }

    def _are_opposite(self, one: _Foot, other: _Foot) -> bool:
        """Tell whether two feet are on one-way roads that run against each other."""
        return self.angle_of_traffic(*((foot.segment, foot.metres) for foot in (one, other))) > 135

    def angle_of_traffic(self, *places: tuple[int, float]) -> float:
        """Return the angle between the traffic at two places, or 0 unless both are one-way.

        A place is a segment, and the metres along it.
        """
        headings = []
        for segment, metres in places:
            is_forward, is_backward = (self._is_open_way(2 * segment + back) for back in (0, 1))
            if is_forward == is_backward:
                return 0.0
            heading = self._segments.heading_at(segment, metres)
            headings.append(heading if is_forward else heading + 180)
        return abs(float(turn_angle(*headings)))

    def _other_half(
        self, found: list[Stretch], starts: list[_Foot], goals: list[_Foot]
    ) -> list[Stretch]:
        """Return the way back along the same streets, if it keeps beside the way there."""
        streets = {self._street(segment) for segment, _, _ in found}
        lines = self._segments.lines
        beside = shapely.multilinestrings(lines[[segment for segment, _, _ in found]])

        def weight(arc: int) -> float:
            is_usable = self._is_open_way(arc) and self._street(arc // 2) in streets
            return 1 if is_usable and lines[arc // 2].dwithin(beside, _REACH_M) else math.inf

        starts, goals = (
            [foot._replace(away_m=0) for foot in feet if self._street(foot.segment) in streets]
            for feet in (starts, goals)
        )
        length = sum(end - begin for _, begin, end in found)
        return self._search(starts, goals, weight, 1.2 * length + _REACH_M)[1]

    def _search(
        self,
        starts: list[_Foot],
        goals: list[_Foot],
        weight: Callable[[int], float],
        longest_m: float,
    ) -> tuple[float, list[Stretch]]:
        """Return the cost and the stretches of the cheapest way from a start to a goal (Dijkstra).

        `weight` gives the cost of a metre on an arc. The cost is infinite if there is no way.
        """
        segments, order = self._segments, count()
        # Cost, a tie-break, the junction reached or None for a goal, metres, and a linked list.
        heap: list[tuple[float, int, int | None, float, Any]] = []

        def follow(arc: int, begin: float | None, cost: float, metres: float, way: Any) -> None:
            segment, is_reversed = divmod(arc, 2)
            length, factor = float(segments.lengths[segment]), weight(arc)
            tail, head = (length, 0.0) if is_reversed else (0.0, length)
            begin = tail if begin is None else begin
            stops: list[tuple[float, int | None, float]] = [(head, int(segments.arc_heads[arc]), 0)]
            stops += [
                (goal.metres, None, goal.away_m)
                for goal in goals
                if goal.segment == segment and min(begin, head) <= goal.metres <= max(begin, head)
            ]
            for end, junction, away_m in stops:
                step = abs(end - begin)
                total = cost + _OFF_ROAD * away_m + (factor * step if step else 0)
                if total < math.inf and metres + step <= longest_m:
                    stretch = segment, min(begin, end), max(begin, end)
                    heapq.heappush(
                        heap, (total, next(order), junction, metres + step, (stretch, way))
                    )

        for foot in starts:
            for arc in (2 * foot.segment, 2 * foot.segment + 1):
                follow(arc, foot.metres, _OFF_ROAD * foot.away_m, 0, None)
        settled = set()
        while heap:
            cost, _, junction, metres, way = heapq.heappop(heap)
            if junction is None:
                return cost, [stretch for stretch in _unlinked(way) if stretch[2] > stretch[1]]
            if junction not in settled:
                settled.add(junction)
                for arc in self._leaving(junction):
                    follow(arc, None, cost, metres, way)
        return math.inf, []

    def _without_stubs(self, stretches: list[Stretch]) -> list[Stretch]:
        """Drop the few metres by which either end lies beyond a junction."""
        for at in (0, -1):
            if stretches and stretches[at][2] - stretches[at][1] < _STUB_M:
                segment, begin, end = stretches[at]
                if end - begin < self._segments.lengths[segment]:
                    del stretches[at]
        return stretches

    def _street(self, segment: int) -> Street:
        name = self._roadmap.name_of(segment)
        tags = self._roadmap.details.tag_sets[self._segments.tag_sets[segment]]
        return name, "" if name else tags["highway"]

    def _is_open_way(self, arc: int) -> bool:
        """Tell whether an arc runs with the traffic. A road closed to all counts as two-way."""
        return bool(self._open_ways[self._segments.tag_sets[arc // 2]][arc % 2])

    @cached_property
    def _open_ways(self) -> list[list[bool]]:
        ways = (
            [way_access(tags, (), side) != Access.CLOSED for side in ("forward", "backward")]
            for tags in self._roadmap.details.tag_sets
        )
        return [pair if any(pair) else [True, True] for pair in ways]

    @cached_property
    def _arcs_by_tail(self) -> Ints:
        return np.argsort(self._segments.arc_tails, kind="stable")

    def _leaving(self, junction: int) -> list[int]:
        """Return the arcs that begin at a junction."""
        arcs = self._arcs_by_tail
        low, high = self._segments.arc_tails.searchsorted([junction, junction + 1], sorter=arcs)
        return list(arcs[low:high].tolist())


def _unlinked(way: Any) -> Iterator[Stretch]:
    while way:
        stretch, way = way
        yield stretch


def _is_called(on_the_map: str, in_the_feed: str) -> bool:
    """Tell whether each word of the feed's name is one of the map's, perhaps cut short.

    So "NE Main St" is "Northeast Main Street", and "I-80" is "I 80".
    """
    words, wanted = (re.findall(r"\d+|[^\W\d]+", s.casefold()) for s in (on_the_map, in_the_feed))
    patterns = [word if word.isdecimal() else ".*".join(word) + ".*" for word in wanted]
    return bool(wanted) and all(any(re.fullmatch(p, word) for word in words) for p in patterns)
