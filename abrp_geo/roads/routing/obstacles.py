"""Why a road cannot be reached, found by routing again without the closures or the limits."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from abrp_geo.messages import Message
from abrp_geo.roads.geometry import Bools, Ints
from abrp_geo.roads.graph.network import Network
from abrp_geo.roads.map.roadmap import RoadMap


class Blockage(NamedTuple):
    """A limit that keeps a vehicle out, and where it is. `street` is empty if it has no name."""

    limit: Message
    street: str
    lat: float
    lon: float


class Obstacles:
    """A finder of what blocks the way to a segment. `states` are those that can be reached."""

    def __init__(self, network: Network, states: Ints) -> None:
        self.network = network
        # Plain states have the same numbers in every network on one map.
        self._anchors = states[states < len(network.usable)]

    def _reached_in(self, network: Network) -> Bools:
        """Tell for each segment whether it can be reached in another network on the same map."""
        states = np.isin(network.components, network.components[self._anchors])
        reached = np.zeros(len(network.roadmap.segments), bool)
        reached[network.state_arcs[states] // 2] = True
        return reached

    @cached_property
    def _reached_if_open(self) -> Bools:
        """By segment, whether it could be reached without closures. All false if none closes."""
        roadmap = self.network.roadmap
        if np.isfinite(roadmap.segments.slowdowns).all():
            return np.zeros(len(roadmap.segments), bool)
        segments = replace(roadmap.segments, slowdowns=np.ones(len(roadmap.segments)))
        return self._reached_in(Network(RoadMap(segments, roadmap.details), self.network.driving))

    def only_closures_block(self, segment: int) -> bool:
        """Tell whether an unreachable segment could be reached if there were no closures."""
        return bool(self._reached_if_open[segment])

    @cached_property
    def _past_limits(self) -> tuple[Network, Bools, list[Ints]]:
        """The network without limits, what it reaches, and its shortest paths there and back."""
        network = self.network.past_limits()
        searches = ((network.graph, network.outward), (network.graph.T, network.inward))
        trees = [
            dijkstra(
                graph, indices=vertices[self._anchors], min_only=True, return_predecessors=True
            )[1]
            for graph, vertices in searches
            if len(self._anchors)
        ]
        return network, self._reached_in(network), trees

    def limit_before(self, segment: int) -> Blockage | None:
        """Find the limit that keeps the vehicle from a segment, if there is one."""
        network, reached, trees = self._past_limits
        if not reached[segment]:
            return None
        roadmap, arcs = network.roadmap, network.arcs
        for parents, vertices in zip(trees, (network.inward, network.outward), strict=True):
            for last_arc in (2 * segment, 2 * segment + 1):
                vertex = vertices[last_arc] if network.usable[last_arc] else -1
                while vertex >= 0:
                    arc = network.vertex_arcs[vertex]
                    junction = int(roadmap.segments.arc_tails[arc])
                    if limit := arcs.limits[arc] or arcs.junction_limits.get(junction):
                        lon, lat = roadmap.segments.lonlat[roadmap.segments.starts[arc // 2]]
                        return Blockage(limit, roadmap.name_of(arc // 2), lat, lon)
                    vertex = parents[vertex]
        return None
