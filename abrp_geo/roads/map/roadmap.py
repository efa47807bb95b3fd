"""The roads as arrays, cut into segments from junction to junction. The same for any vehicle.

An arc is a segment in one direction: arc 2s runs along segment s, and arc 2s + 1 against it. So
`arc // 2` is an arc's segment, and `arc ^ 1` is its reverse.
"""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from abrp_geo.messages import Message
from abrp_geo.model.plan import District
from abrp_geo.roads.geometry import Bools, Floats, Ints, LocalMap, bearing, ground_steps, ranges
from abrp_geo.roads.map.extract import Restriction

# A road's heading at a junction is read over this distance, which evens out small kinks.
_HEADING_M = 12.0
# A stop this near to a node is at it, whichever side of it rounding puts the stop.
AT_A_NODE_M = 0.005


@dataclass(frozen=True, eq=False)
class Segments:
    """The geometry of the roads. The points of all segments are stored one after another."""

    # By point. A point that is no OSM node has id 0.
    nodes: Ints
    lonlat: Floats
    xy: Floats
    signals: Bools
    # By segment: its number of points, its first and last junction, its OSM way, and its indices
    # into `Details.tag_sets` and `Details.names`.
    sizes: Ints
    tails: Ints
    heads: Ints
    ways: Ints
    tag_sets: Ints
    names: Ints
    # The rank in a nested dissection order, for fast routing.
    ranks: Ints
    # What closures multiply the time by; infinite if closed.
    slowdowns: Floats

    BY_POINT = ("nodes", "lonlat", "xy", "signals")

    def __len__(self) -> int:
        return len(self.sizes)

    def arrays(self) -> dict[str, Any]:
        """Return the fields by name."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def take(self, chosen: Ints) -> "Segments":
        """Return only the chosen segments."""
        points = ranges(self.starts[chosen], self.sizes[chosen])
        return Segments(
            **{k: a[points if k in self.BY_POINT else chosen] for k, a in self.arrays().items()}
        )

    @cached_property
    def starts(self) -> Ints:
        """The index of each segment's first point, followed by the number of points."""
        return np.concatenate([[0], self.sizes.cumsum()])

    @cached_property
    def along(self) -> Floats:
        """By point, the metres from the very first point, with one metre between segments."""
        steps = np.hypot(*ground_steps(self.lonlat).T)
        steps[self.starts[1:-1] - 1] = 1.0
        return np.concatenate([[0.0], steps.cumsum()])

    @cached_property
    def lengths(self) -> Floats:
        """By segment, the length in metres, which is never quite 0."""
        lengths = self.along[self.starts[1:] - 1] - self.along[self.starts[:-1]]
        return np.maximum(lengths, 1e-3)

    @cached_property
    def _by_node(self) -> Ints:
        return np.argsort(self.nodes, kind="stable")

    def positions_of(self, nodes: Ints) -> Ints:
        """Return the index of a point for each of these OSM nodes that is on the map."""
        after = np.searchsorted(self.nodes, nodes, side="right", sorter=self._by_node)
        points: Ints = self._by_node[after - 1]
        return points.compress(self.nodes[points] == nodes)

    @cached_property
    def lines(self) -> Any:
        """By segment, a Shapely line in metres."""
        return shapely.linestrings(self.xy, indices=np.repeat(np.arange(len(self)), self.sizes))

    @cached_property
    def tree(self) -> Any:
        """A spatial index of the `lines`."""
        return shapely.STRtree(self.lines)

    @cached_property
    def arc_tails(self) -> Ints:
        """By arc, the junction at which it begins."""
        return np.column_stack([self.tails, self.heads]).ravel()

    @cached_property
    def arc_heads(self) -> Ints:
        """By arc, the junction at which it ends."""
        return np.column_stack([self.heads, self.tails]).ravel()

    @cached_property
    def junction_nodes(self) -> Ints:
        """The OSM id of each junction."""
        nodes = np.zeros(self.arc_tails.max() + 1, np.int64)
        nodes[self.tails] = self.nodes[self.starts[:-1]]
        nodes[self.heads] = self.nodes[self.starts[1:] - 1]
        return nodes

    @cached_property
    def leaving(self) -> Floats:
        """By arc, the bearing on which it sets off."""
        every, reach = np.arange(len(self)), np.minimum(_HEADING_M, self.lengths / 2)
        forward = bearing(self.xy[self.starts[:-1]], self.point_at(every, reach))
        backward = bearing(self.xy[self.starts[1:] - 1], self.point_at(every, self.lengths - reach))
        return np.column_stack([forward, backward]).ravel()

    @cached_property
    def arriving(self) -> Floats:
        """By arc, the bearing on which it arrives."""
        return np.asarray(self.leaving[np.arange(2 * len(self)) ^ 1] + 180, np.float64)

    def beside(self, segments: Ints, along: Floats, turns: ArrayLike, metres: float) -> Floats:
        """Return the (x, y) some metres off points on the roads, `turns` degrees to the right."""
        across = np.radians(self.heading_at(segments, along) + np.asarray(turns))
        steps: Floats = metres * np.column_stack([np.sin(across), np.cos(across)])
        return self.point_at(segments, along) + steps

    def pieces(self, chosen: Bools) -> Ints:
        """Label each junction with the connected piece of the chosen segments that it is in."""
        size = len(self.junction_nodes)
        joins = (np.ones(chosen.sum(), bool), (self.tails[chosen], self.heads[chosen]))
        labels: Ints = connected_components(csr_array(joins, (size, size)), directed=False)[1]
        return labels

    def point_after(self, segments: Any, metres: Any) -> Any:
        """Return the index of the first point beyond so many metres along each segment."""
        position = self.along[self.starts[segments]] + np.maximum(metres, 0)
        after = np.searchsorted(self.along, position, side="right")
        return np.minimum(after, self.starts[np.add(segments, 1)] - 1)

    def point_at(self, segments: Any, metres: Any) -> Floats:
        """Return the (x, y) that lies so many metres along each segment."""
        metres = np.clip(metres, 0, self.lengths[segments])
        position = self.along[self.starts[segments]] + metres
        after = self.point_after(segments, metres)
        span = np.maximum(self.along[after] - self.along[after - 1], 1e-9)
        share = np.asarray((position - self.along[after - 1]) / span)[..., None]
        point: Floats = self.xy[after - 1] * (1 - share) + self.xy[after] * share
        return point

    def metres_to(self, segments: Any, points: Any) -> Any:
        """Return how far along each segment it comes nearest to the matching point."""
        share = shapely.line_locate_point(self.lines[segments], points, normalized=True)
        # A segment of no length has no shares.
        return np.nan_to_num(share) * self.lengths[segments]

    def compass_at(self, segment: int, metres: float) -> float:
        """Return the bearing from true north at so many metres along a segment.

        The local map's y axis points to true north only at the map's middle.
        """
        first, end = self.starts[segment : segment + 2]
        along = self.along[first : end - 1] - self.along[first]
        point = first + max(0, along.searchsorted(metres + AT_A_NODE_M) - 1)
        (west, south), (east, north) = self.lonlat[point : point + 2].tolist()
        across = ((east - west + 180) % 360 - 180) * math.cos(math.radians(south))
        return math.degrees(math.atan2(across, north - south))

    def heading_at(self, segments: Any, metres: Any) -> Floats:
        """Return the bearing on the local map at so many metres along each segment."""
        return bearing(self.point_at(segments, metres - 0.4), self.point_at(segments, metres + 0.4))


class Site(NamedTuple):
    """A hospital or shelter that OSM knows."""

    id: str
    kind: str
    name: str
    lat: float
    lon: float
    beds: int | None


@dataclass(frozen=True, kw_only=True)
class Details:
    """The parts of a road map that are not arrays."""

    tag_sets: list[dict[str, str]]
    names: list[str]
    # Barriers and limits, by OSM node. Each is a junction.
    node_tags: dict[int, dict[str, str]]
    # Destinations by OSM way; motorway exits, mini-roundabouts and turning circles by OSM node.
    way_signs: dict[int, dict[str, str]]
    node_signs: dict[int, dict[str, str]]
    restrictions: list[Restriction]
    sites: list[Site]
    # Encoded as in `model.plan.Background`.
    water_areas: list[tuple[str, ...]]
    water_lines: list[str]
    # The sea lies to the right of each.
    coasts: list[str]
    date: str | None
    has_osm_nodes: bool
    cautions: list[str]
    is_osm: bool
    # The points that the local map is centred on.
    centre: list[tuple[float, float]]
    # The `cautions` as data. A map that release 2 cached has none.
    caution_messages: tuple[Message, ...] = ()
    # None in a map that release 2 cached.
    districts: list[District] | None = None


@dataclass(frozen=True, eq=False)
class RoadMap:
    """The roads of one area, before any vehicle's rules are applied."""

    segments: Segments
    details: Details

    @cached_property
    def local(self) -> LocalMap:
        """The projection that the map's (x, y) are in."""
        return LocalMap(np.array(self.details.centre))

    @cached_property
    def memo(self) -> dict[str, Any]:
        """A store for results that one re-plan can pass on to the next."""
        return {}

    def by_segment(self, meaning: Any) -> Any:
        """Apply a function of a way's tags to every segment, once for each distinct set of tags."""
        return np.array([meaning(tags) for tags in self.details.tag_sets])[self.segments.tag_sets]

    def name_of(self, segment: int) -> str:
        """Return the name of a segment's street, or "" if it has none."""
        return self.details.names[int(self.segments.names[segment])]


def consecutive_arcs(segments: Segments, arcs: Ints) -> tuple[Ints, Ints]:
    """Return every pair of these arcs in which the second begins where the first ends."""
    by_tail = arcs[np.argsort(segments.arc_tails[arcs], kind="stable")]
    tails, heads = segments.arc_tails[by_tail], segments.arc_heads[arcs]
    firsts = np.searchsorted(tails, heads)
    counts = np.searchsorted(tails, heads, side="right") - firsts
    return np.repeat(arcs, counts), by_tail[ranges(firsts, counts)]
