"""The reader of a layer of streets.

Lines join at a shared vertex or near an end, and not where they only cross.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Streets
from abrp_geo.roads.geometry import Floats, Ints, LocalMap
from abrp_geo.roads.map.extract import Extract
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.rules.passage import is_set

# A loose end this near to a line was meant to touch it.
_LOOSE_END_M = 2.0
# An end that already meets another line may lie above a third, so it must be nearer.
_JOINED_END_M = 0.2
_DECIMALS = 7


def read_lines(streets: Streets) -> Extract:
    """Join a layer's lines into roads."""
    lonlat, owners = shapely.get_coordinates(streets.lines, return_index=True)
    lasts = np.flatnonzero(np.diff(owners, append=-1))
    firsts = np.append(0, lasts[:-1] + 1)
    levels = _levels(streets, owners, lasts)
    vertices, nodes = np.unique(
        np.column_stack([lonlat.round(_DECIMALS), levels]), axis=0, return_inverse=True
    )
    ways = _LineJoiner(streets, vertices, np.split(nodes.ravel(), firsts[1:]))
    ways.join_ends()

    extract = Extract(has_osm_nodes=False, cautions=list(streets.cautions), is_osm=streets.is_osm)
    extract.locations = dict(enumerate(map(tuple, ways.lonlat.tolist()), 1))
    seen: dict[tuple[int, ...], dict[str, str]] = {}
    for line, tags in zip(ways.joined(), streets.tags, strict=True):
        # A graph's edges hold a two-way street once for each direction.
        twin = seen.get(line[::-1])
        if twin and ("no" in (tags.get("oneway"), twin.get("oneway")) or tags == twin):
            twin["oneway"] = "no"
            continue
        first = seen.setdefault(line, dict(tags))
        # So may a layer, with both lines drawn the same way.
        if {first.get("oneway"), tags.get("oneway")} == {"yes", "-1"}:
            first["oneway"] = "no"
    for number, (line, tags) in enumerate(seen.items(), 1):
        extract.add_way(number, [node + 1 for node in line], tags)
    return extract


def describe_pieces(roadmap: RoadMap) -> tuple[int, Message]:
    """Count the disconnected pieces of a road map, and describe them in a message."""
    segments = roadmap.segments
    labels = segments.pieces(np.ones(len(segments), bool))
    count, metres = int(labels.max()) + 1, np.bincount(labels[segments.tails], segments.lengths)
    length_km = metres.sum() / 1000
    if count == 1:
        return 1, messages.roads_in_one_piece(length_km)
    second = np.flatnonzero(labels[segments.tails] == np.argsort(-metres, kind="stable")[1])[0]
    lon, lat = segments.lonlat[segments.starts[second]]
    largest_share = metres.max() / metres.sum()
    return count, messages.roads_in_several_pieces(length_km, count, largest_share, lat, lon)


def _levels(streets: Streets, owners: Ints, lasts: Ints) -> Ints:
    """Return a number for each vertex's level, since only vertices on one level join.

    Where a layer is cut at every crossing, its level fields tell an overpass from a junction.
    """
    numbers = {"0": 0}
    begins, ends = (
        np.array([numbers.setdefault(tags.get(key, "0"), len(numbers)) for tags in streets.tags])
        for key in ("from_level", "to_level")
    )
    levels: Ints = begins[owners]
    levels[lasts] = ends
    return levels


class _LineJoiner:
    """A layer's lines as lists of nodes, whose ends can be joined to the lines near them."""

    def __init__(self, streets: Streets, vertices: Floats, nodes: list[Ints]) -> None:
        self.lonlat, self._levels, self._nodes = vertices[:, :2].copy(), vertices[:, 2], nodes
        self._local = LocalMap(self.lonlat[:: 1 + len(vertices) // 50])
        self._xy = self._local.to_metres(self.lonlat)
        sizes = list(map(len, nodes))
        owners = np.repeat(np.arange(len(nodes)), sizes)
        self._lines = shapely.linestrings(self._xy[np.concatenate(nodes)], indices=owners)
        self._is_raised = [is_set(t, "bridge") or is_set(t, "tunnel") for t in streets.tags]
        self._same = DisjointSet()
        # By way: the nodes to put in, each with its metres along the way.
        self._added: dict[int, list[tuple[float, int]]] = defaultdict(list)

    def join_ends(self) -> None:
        """Join the end of each line to every line that it touches or nearly touches."""
        ends = np.unique([way_nodes[[0, -1]] for way_nodes in self._nodes])
        steps = np.sort(np.vstack([np.column_stack([n[:-1], n[1:]]) for n in self._nodes]), axis=1)
        steps = np.unique(steps[steps[:, 0] != steps[:, 1]], axis=0)
        is_loose = np.bincount(steps.ravel(), minlength=len(self._xy))[ends] <= 1
        reach = np.where(is_loose, _LOOSE_END_M, _JOINED_END_M)
        points = shapely.points(self._xy[ends])
        near = shapely.STRtree(self._lines).query(points, "dwithin", distance=reach)
        for index, way in sorted(near.T.tolist()):
            self._join(int(ends[index]), points[index], way, float(reach[index]))

    def _join(self, end: int, point: Any, way: int, reach_m: float) -> None:
        """Join an end to a way: at a node within reach, or else by inserting it into the way."""
        way_nodes, line = self._nodes[way], self._lines[way]
        if end in way_nodes:
            # A ring that does not quite close.
            first, last = way_nodes[[0, -1]].tolist()
            is_ring = line.length > 5 * reach_m and self._apart(first, [last])[0] <= reach_m
            if end == first and is_ring:
                self._unite(first, last)
            return
        # A bridge can be joined only at its ends.
        candidates = way_nodes[[0, -1]] if self._is_raised[way] else way_nodes
        away = self._apart(end, candidates)
        nearest = int(candidates[away.argmin()])
        if self._levels[end] != self._levels[nearest]:
            return
        if away.min() <= reach_m:
            self._unite(end, nearest)
        elif not self._is_raised[way]:
            metres = line.project(point)
            self._added[way].append((metres, end))
            self.lonlat[end] = self._local.to_degrees(line.interpolate(metres).coords)[0]

    def _apart(self, node: int, others: Any) -> Floats:
        """Return the metres from a node to each of the others."""
        return np.asarray(np.hypot(*(self._xy[others] - self._xy[node]).T))

    def _unite(self, *nodes: int) -> None:
        for node in nodes:
            self._same.add(node)
        self._same.merge(*nodes)

    def joined(self) -> list[tuple[int, ...]]:
        """Return the nodes of each way, with all joins made."""
        ways, standing_for = [], {node: self._same[node] for node in self._same}
        for way, way_nodes in enumerate(self._nodes):
            nodes = way_nodes.tolist()
            if added := self._added.get(way):
                along = np.append(0, np.hypot(*np.diff(self._xy[way_nodes], axis=0).T).cumsum())
                in_order = sorted([*zip(along, nodes, strict=True), *added], key=lambda at: at[0])
                nodes = [node for _, node in in_order]
            ways.append(tuple(standing_for.get(node, node) for node in nodes))
        return ways
