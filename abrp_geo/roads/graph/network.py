"""The graph that one kind of vehicle is routed on.

A state is an arc, together with how much of a turn restriction has just been driven. Most arcs have
only their plain state, which has the arc's own number. See `restrictions.apply_bans`.

A vertex is the beginning of a state's arc, so an edge is "drive this arc, then turn". Arcs off the
public network have two vertices: one for the way in, which never leads back to public roads, and
one for the way out, which public roads never lead to. Only a stop joins them, so private and
service roads serve the last stretch and are never a short cut.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from abrp_geo.model.settings import Side
from abrp_geo.roads.geometry import Bools, Floats, Ints, turn_angle
from abrp_geo.roads.graph.arcs import HAIRPIN_DEGREES, Arcs, apply_rules, possible_turns
from abrp_geo.roads.graph.restrictions import Successors, apply_bans, banned_runs
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.rules.access import Access
from abrp_geo.roads.rules.passage import Rules
from abrp_geo.roads.shortest_paths import Engine, Start, make_engine

# Keeps sums of milliseconds inside the routing engine's 31 bits.
_LONGEST_ARC_MS = 20_000_000
_PAST_A_LIMIT_S = 3600


@dataclass(frozen=True)
class Driving:
    """The settings that a network depends on, besides the map."""

    rules: Rules
    side: Side
    slowdown: float = 1.0
    # Limits only cost time. This serves to find out which of them keeps a vehicle from someone.
    past_limits: bool = False


class ArcPosition(NamedTuple):
    """A point on the network: a state, and the metres along its arc in the direction of travel."""

    state: int
    metres: float


class Network:
    """The routing graph for one road map and one kind of vehicle. Weights are milliseconds."""

    def __init__(self, roadmap: RoadMap, driving: Driving, arcs: Arcs | None = None) -> None:
        self.roadmap, self.driving = roadmap, driving
        self.arcs = arcs = arcs or apply_rules(roadmap, driving.rules)
        limited, barriers = arcs.limits.astype(bool), arcs.barriers.copy()
        seconds = arcs.seconds * driving.slowdown
        self.usable: Bools = (arcs.access != Access.CLOSED) & np.isfinite(seconds)
        if driving.past_limits:
            limited |= np.isin(roadmap.segments.arc_tails, list(arcs.junction_limits))
            seconds = np.where(limited, seconds + _PAST_A_LIMIT_S, seconds)
        else:
            self.usable &= ~limited
            barriers[list(arcs.junction_limits)] = True
        self.public: Bools = self.usable & (arcs.access == Access.OPEN)
        self.arc_ms: Ints = np.clip(np.rint(seconds * 1000), 1, _LONGEST_ARC_MS).astype(np.int64)

        before, after, turn_s = possible_turns(
            roadmap, driving.rules.profile, driving.side, self.usable, self.public, barriers
        )
        successors = Successors(before, after, len(seconds))
        banned = banned_runs(roadmap, driving.rules, successors)
        self.state_arcs, tails, heads, turns = apply_bans(
            banned, before, after, successors, len(seconds)
        )
        weights = self.arc_ms[before] + np.rint(turn_s * driving.slowdown * 1000).astype(np.int64)
        # States share a component if each can be reached from the other.
        self.components = _strong_components(tails, heads, len(self.state_arcs))
        self.component_m = np.bincount(self.components, self._state_m)
        inside = self.components[tails] == self.components[heads]
        has_loop = np.isin(np.arange(len(self.component_m)), self.components[tails[inside]])
        self.component_m[~has_loop] = 0
        self._build_graph(tails, heads, weights[turns])

    @property
    def _state_m(self) -> Floats:
        """The length of each state's arc, or 0 if the arc is not usable."""
        lengths = self.roadmap.segments.lengths[self.state_arcs // 2]
        return np.where(self.usable[self.state_arcs], lengths, 0)

    def _through_states(self, tails: Ints, heads: Ints) -> Bools:
        """Tell which states carry through traffic.

        In each component, they are the longest part that is connected by public roads alone.
        """
        public = self.public[self.state_arcs]
        on_public = public[tails] & public[heads]
        parts = _strong_components(tails[on_public], heads[on_public], len(public))
        part_m = np.bincount(parts, np.where(public, self._state_m, 0))[parts]
        longest = np.zeros(len(self.component_m), np.int64)
        by_length = np.argsort(part_m, kind="stable")
        longest[self.components[by_length]] = parts[by_length]
        through: Bools = public & (parts == longest[self.components])
        return through & (self.component_m[self.components] > 0)

    def _build_graph(self, tails: Ints, heads: Ints, weights: Ints) -> None:
        """Number the vertices, and build `graph` from the allowed moves between states."""
        through, usable = self._through_states(tails, heads), self.usable[self.state_arcs]
        aside = usable & ~through
        # By state: the vertex by which a stop on it is reached, and the one by which it is left.
        self.inward: Ints = np.cumsum(usable) - 1
        self.outward: Ints = np.where(aside, usable.sum() + np.cumsum(aside) - 1, self.inward)
        self.vertex_arcs: Ints = np.concatenate([self.state_arcs[usable], self.state_arcs[aside]])
        both_aside = aside[tails] & aside[heads]
        kinds = (
            (self.outward, self.inward, np.ones(len(tails), bool)),
            (self.inward, self.inward, both_aside),
            (self.outward, self.outward, both_aside),
        )
        rows = np.concatenate([source[tails[chosen]] for source, _, chosen in kinds])
        columns = np.concatenate([target[heads[chosen]] for _, target, chosen in kinds])
        data = np.concatenate([weights[chosen] for _, _, chosen in kinds])
        size = max(1, len(self.vertex_arcs))
        indices = (rows.astype(np.int32), columns.astype(np.int32))
        self.graph = csr_array((data, indices), shape=(size, size))

    @cached_property
    def engine(self) -> Engine:
        """The shortest-path engine for the graph."""
        return make_engine(self.graph, self.roadmap.segments.ranks[self.vertex_arcs // 2])

    @cached_property
    def drive_through(self) -> Bools:
        """By arc, whether it lies on a loop of public roads with no U-turn or hairpin."""
        edges, arcs, segments = self.graph.tocoo(), self.vertex_arcs, self.roadmap.segments
        found = np.zeros(len(self.public), bool)
        if len(arcs):
            before, after = arcs[edges.row], arcs[edges.col]
            easy = self.public[before] & self.public[after] & (after != before ^ 1)
            angles = turn_angle(segments.arriving[before], segments.leaving[after])
            easy &= np.abs(angles) <= HAIRPIN_DEGREES
            loops = _strong_components(edges.row[easy], edges.col[easy], len(arcs))
            found[arcs[np.bincount(loops)[loops] > 1]] = True
        return found

    def offset_ms(self, position: ArcPosition) -> int:
        """Return the time from the beginning of a position's arc to the position."""
        arc = self.state_arcs[position.state]
        share = position.metres / self.roadmap.segments.lengths[arc // 2]
        return int(self.arc_ms[arc] * min(share, 1))

    def setting_off(self, positions: tuple[ArcPosition, ...]) -> Start:
        """Return the vertices that come next after these positions, and the time to each."""
        soonest: dict[int, int] = {}
        for position in positions:
            vertex, behind = self.outward[position.state], self.offset_ms(position)
            edges = slice(self.graph.indptr[vertex], self.graph.indptr[vertex + 1])
            onward = (self.graph.indices[edges].tolist(), self.graph.data[edges].tolist())
            for target, weight in zip(*onward, strict=True):
                soonest[target] = min(weight - behind, soonest.get(target, weight))
        return list(soonest.items())

    def past_limits(self) -> "Network":
        """Return the same network, but with limits passable at a high cost."""
        return Network(self.roadmap, replace(self.driving, past_limits=True), self.arcs)


def _strong_components(tails: Ints, heads: Ints, size: int) -> Ints:
    graph = csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(size, size))
    labels: Ints = connected_components(graph, connection="strong")[1]
    return labels
