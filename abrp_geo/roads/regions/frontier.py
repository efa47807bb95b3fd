"""The test of whether the roads beyond the edge of a part could change a plan.

Any path outside must leave the box and come back. It is taken to be no faster than an imaginary
road along the box's edge at top speed. So if that road helps nobody, neither does the rest of the
file.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from abrp_geo.roads.geometry import Bools, Box, Floats, Ints, in_box
from abrp_geo.roads.graph.network import Network
from abrp_geo.roads.routing.snapping import Snapper
from abrp_geo.roads.routing.travel_times import RoadTimes
from abrp_geo.roads.shortest_paths import MOST_STARTS, Start

# Neighbouring ways out are taken as one gate, which can only make the outside look faster.
_GATES = 64
# Beyond this many locations, each is checked against a spread of this many.
_MOST_PARTNERS = 150
_LOCATIONS_AT_ONCE = 1_000


class Frontier:
    """The roads of a network that cross the edge of the box that it was cut to."""

    def __init__(self, network: Network, box: Box) -> None:
        self._network, self._box = network, box
        segments = network.roadmap.segments
        inside = np.add.reduceat(in_box(segments.lonlat, box).astype(int), segments.starts[:-1])
        self._is_open: Bools = network.usable[::2] | network.usable[1::2]
        self._crosses: Bools = self._is_open & (inside > 0) & (inside < segments.sizes)

    def may_connect(self, snapper: Snapper, lonlat: Floats) -> bool:
        """Tell whether any point's nearest road is unreachable, but continues over the edge."""
        if not self._crosses.any():
            return False
        segments, reached = self._network.roadmap.segments, snapper.reached
        if reached.any() and not self._exits_from(reached):
            return False
        pieces = segments.pieces(self._is_open & ~reached)
        nearest = snapper.nearest_segments(lonlat)
        nearest = nearest[nearest >= 0]
        unreached = nearest[self._is_open[nearest] & ~reached[nearest]]
        outgoing = pieces[segments.tails[self._crosses & ~reached]]
        return bool(np.isin(pieces[segments.tails[unreached]], outgoing).any())

    def _exits_from(self, reached: Bools) -> bool:
        """Tell whether any of the reached segments is connected to a road over the edge."""
        segments = self._network.roadmap.segments
        pieces = segments.pieces(self._is_open)[segments.tails]
        return bool(np.isin(pieces[self._crosses], pieces[reached]).any())

    def may_be_faster(self, times: RoadTimes) -> bool:
        """Tell whether a drive between two of the locations could gain by leaving the part."""
        distinct = {spot.positions: location for location, spot in enumerate(times.spots) if spot}
        if not self._crosses.any() or not distinct:
            return False
        locations = np.array(list(distinct.values()))
        partners = locations[_spread(times, locations)]
        out, back = self._out_ms(times, partners), self._back_ms(times, partners)
        round_and_back = _min_plus(self._around_ms, back)
        out_and_round = _min_plus(out, self._around_ms)
        for batch in np.array_split(locations, math.ceil(len(locations) / _LOCATIONS_AT_ONCE)):
            to_partners = _min_plus(self._out_ms(times, batch), round_and_back)
            from_partners = _min_plus(out_and_round, self._back_ms(times, batch))
            if (
                self._leaves_by_side_roads(times, batch)
                or (to_partners < times.milliseconds(batch, partners)).any()
                or (from_partners < times.milliseconds(partners, batch)).any()
            ):
                return True
        return False

    def _leaves_by_side_roads(self, times: RoadTimes, locations: Ints) -> bool:
        """Tell whether a location can reach the edge without joining the through roads.

        Streets that the part joins to the rest only by a private road may join it outside.
        """
        network = self._network
        vertices = self._gates[0]
        aside = vertices[vertices >= network.usable[network.state_arcs].sum()]
        return bool(np.isfinite(network.engine.table(times.starts(locations), aside)).any())

    @cached_property
    def _gates(self) -> tuple[Ints, Ints, Floats]:
        """The gates, which are groups of neighbouring roads that cross the edge.

        This holds the crossing vertices in order round the edge, the index of each gate's first
        vertex, and the metres along the edge between any two gates.
        """
        network, roadmap = self._network, self._network.roadmap
        west, south, east, north = self._box
        outline = shapely.box(west, south, east + 360 if east < west else east, north).exterior
        edge = roadmap.local.project(outline.segmentize(0.02))
        vertices = np.flatnonzero(self._crosses[network.vertex_arcs // 2])
        lines = roadmap.segments.lines[network.vertex_arcs[vertices] // 2]
        points, owners = shapely.get_coordinates(
            shapely.shortest_line(edge, lines), return_index=True
        )
        crossings, more = shapely.get_coordinates(edge.intersection(lines), return_index=True)
        around = shapely.line_locate_point(
            edge, shapely.points(np.vstack([points[::2], crossings]))
        )
        order = np.argsort(around, kind="stable")
        vertices, around = vertices[np.append(owners[::2], more)][order], around[order]
        firsts = np.union1d(
            np.flatnonzero(np.diff(around // (edge.length / _GATES), prepend=-1)),
            np.arange(0, len(around), MOST_STARTS // 16),
        )
        begins, ends = around[firsts], np.maximum.reduceat(around, firsts)
        onwards = (begins - ends[:, None]) % edge.length
        apart = np.minimum(onwards, onwards.T)
        np.fill_diagonal(apart, 0)
        return vertices, firsts, apart

    @property
    def _around_ms(self) -> Floats:
        """The time between any two gates, along the edge at top speed."""
        driving = self._network.driving
        return self._gates[2] * 3600 / driving.rules.profile.top_speed_kmh * driving.slowdown

    def _out_ms(self, times: RoadTimes, locations: Ints) -> Floats:
        """Return the time from each location to each gate."""
        vertices, firsts, _ = self._gates
        table = self._network.engine.table(times.starts(locations), vertices)
        return np.minimum.reduceat(table, firsts, axis=1)

    def _back_ms(self, times: RoadTimes, locations: Ints) -> Floats:
        """Return the time from each gate to each location, not counting the crossing road."""
        vertices, firsts, _ = self._gates
        graph = self._network.graph
        starts: Sequence[Start] = [
            [(vertex, 0) for vertex in sorted({*gate.tolist(), *graph[gate].indices.tolist()})]
            for gate in np.split(vertices, firsts[1:])
        ]
        return times.arrivals_ms(starts, locations)


def _min_plus(first: Floats, second: Floats) -> Floats:
    """Return the min-plus product of two tables: the least sum over the middle index."""
    best = np.full((len(first), second.shape[1]), np.inf)
    for middle in range(len(second)):
        np.minimum(best, first[:, middle, None] + second[middle], out=best)
    return best


def _spread(times: RoadTimes, locations: Ints) -> Ints:
    """Return the indices of a well-spread sample of the locations.

    It takes the first, and then always the one that is furthest from those chosen.
    """
    lonlat = np.array([(s.lon, s.lat) for s in (times.spots[p] for p in locations.tolist()) if s])
    xy = times.network.roadmap.local.to_metres(lonlat)
    chosen, away = [], np.full(len(xy), np.inf)
    for _ in range(min(len(xy), _MOST_PARTNERS)):
        chosen.append(int(away.argmax()))
        away = np.minimum(away, np.hypot(*(xy - xy[chosen[-1]]).T))
        away[chosen] = -1
    return np.array(chosen)
