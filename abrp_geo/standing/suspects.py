"""Estimates of what the loss of each road would cost, to pick out those worth measuring."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from abrp_geo.roads.geometry import Floats, Ints
from abrp_geo.roads.graph.network import Network
from abrp_geo.roads.routing.snapping import Spot

# A stop can move round the corner, so the roads this near to it are not suspects.
_NEAR_A_STOP_M = 100
_TREES_KEPT = 64


class Detours:
    """The ways round every segment of a leg, found from just two trees of shortest paths."""

    def __init__(self, network: Network) -> None:
        self._network, self._edges = network, network.graph.tocoo()
        graphs = network.graph, csr_array(network.graph.T)
        self._tree = lru_cache(_TREES_KEPT)(
            lambda vertex, is_backward: dijkstra(
                graphs[is_backward], indices=vertex, return_predecessors=True
            )
        )

    def of(self, source: Spot, target: Spot) -> dict[int, float]:
        """Return the seconds that the loss of each segment adds: infinity if no way is found."""
        network, edges = self._network, self._edges
        start = int(network.outward[source.positions[0].state])
        vertices = [int(network.inward[target.positions[0].state])]
        while (parent := int(self._tree(start, False)[1][vertices[-1]])) >= 0:
            vertices.append(parent)
        path = np.array(vertices[::-1])
        segments = network.vertex_arcs[path] // 2
        # The stops lie somewhere on the first segment and the last.
        lengths = network.roadmap.segments.lengths[segments[1:-1]]
        middles_m = lengths.cumsum() - lengths / 2
        is_far = np.minimum(middles_m, lengths.sum() - middles_m) > _NEAR_A_STOP_M
        if not is_far.any():
            return {}
        from_ms, leaves = self._branches(path, is_backward=False)
        to_ms, joins = self._branches(path, is_backward=True)
        # A way round leaves by the tree from the leg's start, and joins by the tree to its end.
        first, last = leaves[edges.row], joins[edges.col]
        ways = np.flatnonzero((first >= 0) & (first < last - 1))
        ways_ms = np.full((len(path), len(path)), np.inf)
        total_ms = from_ms[edges.row[ways]] + edges.data[ways] + to_ms[edges.col[ways]]
        np.minimum.at(ways_ms, (first[ways], last[ways]), total_ms)
        ways_ms = np.minimum.accumulate(np.minimum.accumulate(ways_ms)[:, ::-1], axis=1)[:, ::-1]
        extra_s = (ways_ms.diagonal(2) - from_ms[path[-1]]) / 1000
        return dict(zip(segments[1:-1][is_far].tolist(), extra_s[is_far].tolist(), strict=True))

    def _branches(self, path: Ints, *, is_backward: bool) -> tuple[Floats, Ints]:
        """Return each vertex's time from one end of a path, and where its way leaves the path.

        That place is an index into the path, or −1 if no way leads to the vertex.
        """
        ms, parents = self._tree(int(path[-1 if is_backward else 0]), is_backward)
        parents = np.where(parents < 0, np.arange(len(ms)), parents)
        parents[path] = path
        while (parents != (further := parents[parents])).any():
            parents = further
        places = np.full(len(ms), -1)
        places[path] = np.arange(len(path))
        return ms, places[parents]


def homes_behind(
    network: Network, facilities: Sequence[Spot], homes: Sequence[Spot], walks_m: Sequence[float]
) -> dict[int, list[int]]:
    """Return, by segment, the homes that have no other road to any of the facilities.

    A home that needs a segment in only one direction counts if it is too far off to walk there.
    This knows one-way streets, but no rules for turning.
    """
    roadmap, roads = network.roadmap, network.roadmap.segments

    def junction(spot: Spot) -> int:
        return int(roads.arc_heads[network.state_arcs[spot.positions[0].state]])

    ends = list(map(junction, facilities))
    ways_in, ways_out = (_needed(network, ends, is_backward) for is_backward in (False, True))
    middles = roads.point_at(np.arange(len(roads)), roads.lengths / 2)
    xy, found = roadmap.local.to_metres([(spot.lon, spot.lat) for spot in homes]), defaultdict(list)
    for home, own in enumerate(map(junction, homes)):
        for segment, directions in Counter([*ways_in(own), *ways_out(own)]).items():
            if directions > 1 or np.hypot(*(middles[segment] - xy[home])) > walks_m[home]:
                found[segment].append(home)
    return found


def _needed(network: Network, ends: list[int], is_backward: bool) -> Callable[[int], Iterator[int]]:
    """Return a function that lists the segments on all ways from the `ends` to a junction."""
    roads, arcs = network.roadmap.segments, np.flatnonzero(network.usable)
    tails, heads = roads.arc_tails[arcs].tolist(), roads.arc_heads[arcs].tolist()
    if is_backward:
        tails, heads = heads, tails
    # Each arc becomes a node, so that the dominators of a junction include arcs.
    junctions, graph = len(roads.junction_nodes), nx.DiGraph()
    nodes = (junctions + arcs).tolist()
    graph.add_edges_from((-1, junction) for junction in ends)
    graph.add_edges_from(zip([*tails, *nodes], [*nodes, *heads], strict=True))
    dominators = nx.immediate_dominators(graph, -1)

    def needed(node: int) -> Iterator[int]:
        while (node := dominators.get(node, -1)) != -1:
            if node >= junctions:
                yield (node - junctions) // 2

    return needed
