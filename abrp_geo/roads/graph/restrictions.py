"""Turn restrictions, as runs of arcs that may not be driven one after another."""

from collections import defaultdict

import numpy as np

from abrp_geo.roads.geometry import Ints, turn_angle
from abrp_geo.roads.map.extract import Restriction
from abrp_geo.roads.map.roadmap import RoadMap, Segments
from abrp_geo.roads.rules.passage import Rules

Run = tuple[int, ...]

_ANGLES = {"left_turn": -90, "straight_on": 0, "right_turn": 90, "u_turn": 180}
_SAME_TURN_DEGREES = 30
# Stands for a `to` way that the extract has clipped. Every other way on is still banned.
_OFF_THE_MAP = -1


class Successors:
    """An index of the turns that can follow each arc. `before` must be sorted."""

    def __init__(self, before: Ints, after: Ints, arcs: int) -> None:
        self._after = after
        self._starts = np.searchsorted(before, np.arange(arcs + 1))

    def turns(self, arc: int) -> range:
        """Return the numbers of the turns out of an arc."""
        return range(self._starts[arc], self._starts[arc + 1])

    def of(self, arc: int) -> list[int]:
        """Return the arcs that can follow an arc."""
        following: list[int] = self._after[self._starts[arc] : self._starts[arc + 1]].tolist()
        return following


def banned_runs(roadmap: RoadMap, rules: Rules, successors: Successors) -> set[Run]:
    """Return the runs of arcs that the map's turn restrictions forbid to this vehicle."""
    segments, restrictions = roadmap.segments, roadmap.details.restrictions
    named = [way for r in restrictions for way in (*r.from_ways, *r.via_ways, *r.to_ways)]
    arcs_of: dict[int, list[int]] = defaultdict(list)
    for segment in np.flatnonzero(np.isin(segments.ways, named)).tolist():
        arcs_of[int(segments.ways[segment])] += [2 * segment, 2 * segment + 1]

    banned: set[Run] = set()
    # Two "only" rules from one approach leave the driver the choice between them.
    required: dict[int, set[Run]] = defaultdict(set)
    for restriction in restrictions:
        if kind := rules.restriction(restriction.tags):
            approaches = _approaches(roadmap, restriction, arcs_of)
            exits = [arc for way in restriction.to_ways for arc in arcs_of[way]]
            runs = _extended(segments, approaches, exits)
            if kind.startswith("no_"):
                banned.update(_matching_turn_name(segments, runs, kind))
            elif runs:
                for run in _matching_turn_name(segments, runs, kind):
                    required[run[0]].add(run)
            elif restriction.to_ways and len(approaches) == 1:
                required[approaches[0][0]].add((*approaches[0], _OFF_THE_MAP))
    for allowed in required.values():
        on_course = {run[:length] for run in allowed for length in range(1, len(run) + 1)}
        for prefix in on_course - allowed:
            banned |= {(*prefix, arc) for arc in successors.of(prefix[-1])} - on_course
    return banned


def _approaches(roadmap: RoadMap, rule: Restriction, arcs_of: dict[int, list[int]]) -> list[Run]:
    """Return every run of arcs from a `from` way to the `via` node, or over all `via` ways."""
    segments = roadmap.segments
    entries: list[Run] = [(arc,) for way in rule.from_ways for arc in arcs_of[way]]
    if not rule.via_ways:
        heads = (segments.junction_nodes[segments.arc_heads[arc]] for (arc,) in entries)
        return [entry for entry, head in zip(entries, heads, strict=True) if head in rule.via_nodes]
    via = [arc for way in rule.via_ways for arc in arcs_of[way]]
    whole, pending = [], _extended(segments, entries, via)
    while pending:
        run = pending.pop()
        if {int(segments.ways[arc // 2]) for arc in run[1:]} == set(rule.via_ways):
            whole.append(run)
        pending += _extended(segments, [run], [a for a in via if a not in run and a ^ 1 not in run])
    return whole


def _extended(segments: Segments, runs: list[Run], arcs: list[int]) -> list[Run]:
    """Extend each run by each of the arcs that begins where it ends."""
    tails, heads = segments.arc_tails, segments.arc_heads
    return [(*run, arc) for run in runs for arc in arcs if tails[arc] == heads[run[-1]]]


def _matching_turn_name(segments: Segments, runs: list[Run], kind: str) -> list[Run]:
    """Keep the runs whose angle best fits a restriction's name, such as "no_left_turn".

    A way that was not split at the junction gives several runs, and only the name tells them apart.
    """
    named = _ANGLES.get(kind.partition("_")[2])
    by_ways: dict[tuple[int, int], dict[Run, float]] = defaultdict(dict)
    for run in runs:
        source, target = int(segments.ways[run[0] // 2]), int(segments.ways[run[-1] // 2])
        if len(run) == 2 and source == target and ("u_turn" in kind) != (run[1] == run[0] ^ 1):
            continue
        angle = turn_angle(segments.arriving[run[0]], segments.leaving[run[-1]])
        by_ways[source, target][run] = 0 if named is None else abs(turn_angle(named, angle))
    return [
        run
        for misses in by_ways.values()
        for run, miss in misses.items()
        if miss <= min(misses.values()) + _SAME_TURN_DEGREES
    ]


def apply_bans(
    banned: set[Run], before: Ints, after: Ints, successors: Successors, arcs: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """Split arcs into states that remember how much of a banned run has been driven.

    Returns each state's arc, then for each allowed move its two states and its turn's number.
    State a is arc a with nothing to remember.
    """
    prefixes = sorted({run[:length] for run in banned for length in range(2, len(run))})
    state_of = {run: arcs + index for index, run in enumerate(prefixes)}
    watched = sorted({run[0] for run in banned})
    moves = []
    for run, state in [*(((arc,), arc) for arc in watched), *state_of.items()]:
        for turn in successors.turns(run[-1]):
            endings = [(*run[skip:], int(after[turn])) for skip in range(len(run))]
            if banned.isdisjoint(endings):
                target = next((state_of[e] for e in endings if e in state_of), after[turn])
                moves.append((state, target, turn))
    free = np.flatnonzero(~np.isin(before, watched))
    every = np.vstack(
        [
            np.column_stack([before[free], after[free], free]),
            np.array(moves, np.int64).reshape(-1, 3),
        ]
    )
    state_arcs = np.concatenate(
        [np.arange(arcs), np.array([run[-1] for run in prefixes], np.int64)]
    )
    return state_arcs, every[:, 0], every[:, 1], every[:, 2]
