"""Turn restrictions, as runs of arcs that may not be driven one after another."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from abrp_geo.roads.geometry import Ints
from abrp_geo.roads.roadmap import RoadMap
from abrp_geo.roads.rules import Rules
from abrp_geo.roads.sources.extract import Restriction

Run = tuple[int, ...]


class Successors:
    """Which arcs follow which; `before` must be sorted."""

    def __init__(self, before: Ints, after: Ints, arcs: int) -> None:
        self._after = after
        self._starts = np.searchsorted(before, np.arange(arcs + 1))

    def turns(self, arc: int) -> range:
        return range(self._starts[arc], self._starts[arc + 1])

    def of(self, arc: int) -> list[int]:
        following: list[int] = self._after[self._starts[arc] : self._starts[arc + 1]].tolist()
        return following


def banned_runs(roadmap: RoadMap, rules: Rules, successors: Successors) -> set[Run]:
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
            for run in _runs(roadmap, restriction, arcs_of):
                (banned if kind == "no" else required[run[0]]).add(run)
    for runs in required.values():
        on_course = {run[:length] for run in runs for length in range(1, len(run) + 1)}
        for begun in on_course - runs:
            banned |= {(*begun, arc) for arc in successors.of(begun[-1])} - on_course
    return banned


def _runs(roadmap: RoadMap, rule: Restriction, arcs_of: dict[int, list[int]]) -> Iterator[Run]:
    """Every run of arcs from a `from` way, over the `via` node or ways, onto a `to` way."""
    segments = roadmap.segments
    entries, via, exits = (
        [arc for way in ways for arc in arcs_of[way]]
        for ways in (rule.from_ways, rule.via_ways, rule.to_ways)
    )
    is_u_turn = any("u_turn" in value for value in rule.tags.values())

    def onto(arcs: list[int], run: Run) -> list[Run]:
        junction = segments.arc_heads[run[-1]]
        return [(*run, arc) for arc in arcs if segments.arc_tails[arc] == junction]

    if not rule.via_ways:
        for entry in entries:
            if segments.junction_nodes[segments.arc_heads[entry]] in rule.via_nodes:
                for run in onto(exits, (entry,)):
                    same_way = segments.ways[run[0] // 2] == segments.ways[run[1] // 2]
                    if not same_way or is_u_turn == (run[1] == entry ^ 1):
                        yield run
        return
    pending = [run for entry in entries for run in onto(via, (entry,))]
    while pending:
        run = pending.pop()
        if {int(segments.ways[arc // 2]) for arc in run[1:]} == set(rule.via_ways):
            yield from onto(exits, run)
        pending += onto([arc for arc in via if arc not in run and arc ^ 1 not in run], run)


def apply_bans(
    banned: set[Run], before: Ints, after: Ints, successors: Successors, arcs: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """Split arcs into states that remember how much of a banned run has been driven.

    Returns each state's arc, then for each allowed move its two states and its turn's number.
    State a is arc a with nothing to remember.
    """
    begun = sorted({run[:length] for run in banned for length in range(2, len(run))})
    state_of = {run: arcs + index for index, run in enumerate(begun)}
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
    state_arcs = np.concatenate([np.arange(arcs), np.array([run[-1] for run in begun], np.int64)])
    return state_arcs, every[:, 0], every[:, 1], every[:, 2]
