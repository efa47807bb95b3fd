"""Streets and footpaths as one graph for walking, without what the closures have closed."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from abrp_geo.roads.geometry import Bools, Floats, Ints, ranges
from abrp_geo.roads.map.background import water_edges
from abrp_geo.roads.map.closures import ClosedMap
from abrp_geo.roads.rules.passage import is_fast_road
from abrp_geo.roads.walking.paths import Paths, is_private, is_raised, is_walkable

# A pavement that is mapped beside a closed road, or a path by a closed point, is closed too.
_BESIDE_A_CLOSURE_M = 12
# A smaller piece of path is a flaw in the map, or somebody's garden.
_SCRAP_POINTS = 30
_WAYS_TRIED_M = 60


class Footways:
    """The graph for walking, in metres.

    `vertex_of` gives the vertex of each point: first the road map's points, and then each
    footpath's. Points with the same coordinates share a vertex.
    """

    def __init__(self, closed: ClosedMap, paths: Paths) -> None:
        self.roadmap, self._closed = closed.roadmap, closed
        segments = self.roadmap.segments
        sizes = np.array([len(path.points) for path in paths.paths], np.int64)
        on_paths = np.reshape(list(chain.from_iterable(p.points for p in paths.paths)), (-1, 2))
        lonlat = np.vstack([segments.lonlat, on_paths])
        # Ways that share a node share its coordinates.
        keys, firsts, self.vertex_of = np.unique(
            _keys(lonlat), return_index=True, return_inverse=True
        )
        self.xy: Floats = np.vstack([segments.xy, self.roadmap.local.to_metres(on_paths)])[firsts]

        walkable, private, raised = self._road_rules(paths)
        self.walkable: Bools = walkable & np.isfinite(segments.slowdowns)
        is_open = np.append(self.walkable, np.ones(len(sizes), bool))
        private = np.append(private, [path.is_private for path in paths.paths]).astype(bool)
        raised = np.append(raised, [path.is_raised for path in paths.paths]).astype(bool)
        sizes = np.append(segments.sizes, sizes)
        lines = np.repeat(np.arange(len(sizes)), sizes - 1)
        points = ranges(sizes.cumsum() - sizes, sizes - 1)
        ends = self.vertex_of[np.column_stack([points, points + 1])]

        kept = is_open[lines] & (ends[:, 0] != ends[:, 1])
        on_path = np.flatnonzero(lines >= len(segments))
        kept[on_path[self._are_closed(ends[on_path])]] = False
        self._barred_ends = ends[~kept & ~private[lines] & (ends[:, 0] != ends[:, 1])]
        self._ends, lines = ends[kept], lines[kept]
        self._private, self._raised = private[lines], raised[lines]
        self._blocked = np.isin(keys, _keys(np.reshape(paths.barriers, (-1, 2))))
        self.graph = self._build_graph()
        self._vertices = KDTree(self.xy, balanced_tree=False)

    def _road_rules(self, paths: Paths) -> tuple[Bools, Bools, Bools]:
        """Tell for each segment whether it is walkable, is private, and is a bridge or tunnel."""
        roadmap, segments = self.roadmap, self.roadmap.segments
        walkable, private = roadmap.by_segment(is_walkable), roadmap.by_segment(is_private)
        for segment in np.flatnonzero(np.isin(segments.ways, list(paths.road_tags))).tolist():
            walking_tags = paths.road_tags[int(segments.ways[segment])]
            tags = roadmap.details.tag_sets[segments.tag_sets[segment]] | walking_tags
            walkable[segment], private[segment] = is_walkable(tags), is_private(tags)
        return walkable, private, roadmap.by_segment(is_raised)

    @cached_property
    def _closures(self) -> Any:
        """A spatial index of the shapes that walkers may not cross because of closures."""
        segments, walls = self.roadmap.segments, self._closed.walls.geometries
        narrow = [
            *segments.lines[np.isinf(segments.slowdowns)],
            *walls[shapely.get_dimensions(walls) == 0],
        ]
        beside = shapely.buffer(
            np.array(narrow, object), _BESIDE_A_CLOSURE_M, quad_segs=2, cap_style="square"
        )
        return shapely.STRtree([*walls, *beside])

    def _are_closed(self, ends: Ints) -> Ints:
        """Return the indices of the edges that touch a closure."""
        if not len(self._closed.walls) or not len(ends):
            return np.empty(0, np.int64)
        hits: Ints = self._closures.query(shapely.linestrings(self.xy[ends]), "intersects")[0]
        return hits

    def _build_graph(self) -> csr_array:
        """Build the directed graph.

        A private way may be left, but not entered. A barrier may be reached, but not passed.
        """
        tails, heads = np.vstack([self._ends, self._ends[:, ::-1]]).T
        private = np.tile(self._private, 2)
        is_public = np.zeros(len(self.xy), bool)
        is_public[tails[~private]] = True
        allowed = ~self._blocked[tails] & ~(private & is_public[tails])
        # Ways that are drawn twice would be added up.
        pairs = np.unique(tails[allowed] * len(self.xy) + heads[allowed])
        tails, heads = np.divmod(pairs, len(self.xy))
        metres = np.hypot(*(self.xy[tails] - self.xy[heads]).T)
        return csr_array((metres, (tails, heads)), shape=(len(self.xy),) * 2)

    @cached_property
    def layout(self) -> csr_array:
        """The ways that a walker sees at each junction: the graph's, and those that are barred."""
        tails, heads = np.vstack([self._barred_ends, self._barred_ends[:, ::-1]]).T
        return self.graph + csr_array((np.ones(len(tails)), (tails, heads)), self.graph.shape)

    @cached_property
    def _starting_edges(self) -> tuple[Ints, Any]:
        """The edges that a walk may begin on, and a spatial index of them."""
        pieces = connected_components(self.graph, directed=False)[1]
        sizes = np.bincount(pieces)
        has_road = np.bincount(
            pieces[self.vertex_of[: len(self.roadmap.segments.xy)]], minlength=len(sizes)
        )
        is_real = (has_road > 0) | (sizes >= _SCRAP_POINTS)
        edges = np.flatnonzero(is_real[pieces[self._ends[:, 0]]] & ~self._raised)
        return edges, shapely.STRtree(shapely.linestrings(self.xy[self._ends[edges]]))

    @cached_property
    def _uncrossable(self) -> Any:
        """A spatial index of the water, fast roads and closures that block the way to an edge."""
        roadmap = self.roadmap
        fast = roadmap.segments.lines[
            roadmap.by_segment(lambda t: is_fast_road(t) and not is_raised(t))
        ]
        return shapely.STRtree([*water_edges(roadmap), *fast, *self._closed.walls.geometries])

    def reach(self, lonlat: tuple[float, float], limit_m: float) -> "Reach | None":
        """Find where someone can walk to within a limit.

        Returns None if they cannot even get onto a street or a footpath.
        """
        home = self.roadmap.local.to_metres(lonlat)[0]
        point, (edges, tree) = shapely.points(home), self._starting_edges
        if not len(edges) or any(area.intersects(point) for _, area in self._closed.areas):
            return None
        nearest_m = tree.geometries[tree.nearest(point)].distance(point)
        near = np.sort(
            tree.query(point, "dwithin", distance=min(limit_m, nearest_m + _WAYS_TRIED_M))
        )
        links = shapely.shortest_line(point, tree.geometries[near])
        for index in np.argsort(shapely.length(links), kind="stable").tolist():
            if not len(self._uncrossable.query(links[index], "intersects")):
                step = shapely.get_coordinates(links[index])[1]
                return self._search(home, step, self._ends[edges[near[index]]], limit_m)
        return None

    def _search(self, home: Floats, step: Floats, ends: Ints, limit_m: float) -> "Reach":
        """Find the shortest walks from a home, by way of `step` on the edge between `ends`."""
        near = np.union1d(self._vertices.query_ball_point(home, limit_m), ends).astype(np.int64)
        part, first_m = self.graph[near][:, near], np.hypot(*(step - home))
        # One more vertex stands for the home.
        arrays = (
            np.append(part.data, first_m + np.hypot(*(self.xy[ends] - step).T) + 1e-6),
            np.append(part.indices, near.searchsorted(ends)).astype(np.int32),
            np.append(part.indptr, part.nnz + 2).astype(np.int32),
        )
        graph = csr_array(arrays, shape=(len(near) + 1,) * 2)
        metres, parents = dijkstra(
            graph, indices=len(near), limit=limit_m, return_predecessors=True
        )
        metres[:-1][self._blocked[near]] = np.inf
        return Reach(self, home, step, ends, limit_m, near, metres[:-1], parents)


def _keys(lonlat: Floats) -> Ints:
    """Pack each position into one integer, at OSM's precision."""
    lon, lat = np.rint(lonlat * 1e7).astype(np.int64).T
    keys: Ints = (lon << 32) + lat
    return keys


class Ways(NamedTuple):
    """Three walks to each of some goals.

    They go by the vertex before it, by the vertex after it, and straight along the edge on which
    the walk begins.
    """

    metres: Floats
    # Those two vertices, as indices in `Reach.vertices` and as themselves.
    slots: Ints
    ends: Ints
    # The goal's position.
    xy: Floats


@dataclass(frozen=True, eq=False)
class Reach:
    """The shortest walks from one home, up to a limit.

    Their goals are points on roads, each given as a segment and the metres along it.
    """

    footways: Footways
    home: Floats
    # Where they step onto an edge, and its two vertices.
    step: Floats
    edge: Ints
    limit_m: float
    vertices: Ints
    metres: Floats
    parents: Ints

    def metres_to(self, segments: Ints, along: Floats) -> Floats:
        """Return the length of the walk to each goal, infinite if it is beyond the limit."""
        metres: Floats = self.ways_to(segments, along).metres.min(axis=1)
        return np.where(metres <= self.limit_m, metres, np.inf)

    def path_to(self, segment: int, along: float) -> Floats:
        """Return the shape of the walk from the home to a goal, in degrees."""
        metres, slots, _, xy = self.ways_to(np.array([segment]), np.array([along]))
        way, passed = int(metres[0].argmin()), []
        slot = slots[0, way] if way < 2 else len(self.vertices)
        while slot != len(self.vertices):
            passed.append(self.footways.xy[self.vertices[slot]])
            slot = self.parents[slot]
        return self.footways.roadmap.local.to_degrees([self.home, self.step, *passed[::-1], xy[0]])

    def ways_to(self, segments: Ints, along: Floats) -> Ways:
        """Measure three walks to each goal."""
        footways, roads = self.footways, self.footways.roadmap.segments
        after = roads.point_after(segments, along)
        ends = footways.vertex_of[np.column_stack([after - 1, after])]
        xy = roads.point_at(segments, along)
        slots = self.vertices.searchsorted(ends).clip(max=len(self.vertices) - 1)
        by_ends = np.where(self.vertices[slots] == ends, self.metres[slots], np.inf)
        by_ends += np.linalg.norm(footways.xy[ends] - xy[:, None], axis=2)
        is_same_edge = (np.sort(ends, axis=1) == np.sort(self.edge)).all(axis=1)
        direct = np.hypot(*(self.step - self.home)) + np.hypot(*(xy - self.step).T)
        metres = np.column_stack([by_ends, np.where(is_same_edge, direct, np.inf)])
        metres[~footways.walkable[segments]] = np.inf
        return Ways(metres, slots, ends, xy)
