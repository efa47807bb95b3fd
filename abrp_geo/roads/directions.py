"""Turn-by-turn directions, with no line where the road merely continues."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from abrp_geo.model.plan import Step, Turn
from abrp_geo.roads.access import Access, is_roundabout
from abrp_geo.roads.arcs import HAIRPIN_DEGREES
from abrp_geo.roads.geometry import Floats, turn_angle
from abrp_geo.roads.network import Network
from abrp_geo.roads.rules import road_rank
from abrp_geo.roads.travel import Path

_STRAIGHT_DEGREES, _SLIGHT_DEGREES, _SHARP_DEGREES = 30, 55, 130
# A new name straight ahead is worth a line only if it lasts.
_LASTING_NAME_M = 200


class Directions:
    """Holds plain lists, because it looks at every arc of every route one at a time."""

    def __init__(self, network: Network) -> None:
        roadmap, segments = network.roadmap, network.roadmap.segments
        self._segments = segments
        self._names = [roadmap.details.names[name] for name in segments.names.repeat(2).tolist()]
        self._ranks = roadmap.by_segment(road_rank).repeat(2).tolist()
        self._round = roadmap.by_segment(is_roundabout).repeat(2).tolist()
        self._private = (~network.public).tolist()
        self._leaving, self._arriving = segments.leaving.tolist(), segments.arriving.tolist()
        self._heads = segments.arc_heads.tolist()
        self._arms = np.bincount(segments.arc_tails).tolist()
        # The exits that a driver sees, those too low or too weak for this vehicle included.
        self._exits: list[list[int]] = [[] for _ in self._arms]
        seen = np.flatnonzero(network.arcs.access != Access.CLOSED)
        for arc, tail in zip(seen.tolist(), segments.arc_tails[seen].tolist(), strict=True):
            self._exits[tail].append(arc)
        # Trips keep coming back to the same junctions.
        self._turn = lru_cache(200_000)(self._decide)

    def steps(self, path: Path, metres: Floats) -> tuple[Step, ...]:
        arcs = path.arcs.tolist()
        first = arcs[0]
        along = self._segments.lengths[first // 2] - path.begin_m if first % 2 else path.begin_m
        heading = round(float(self._segments.heading_at(first // 2, along)) + 180 * (first % 2))
        steps, lengths = [replace(self._step("depart", first), bearing=heading % 360)], [metres[0]]
        exits = 0
        for before, arc, length in zip(arcs, arcs[1:], metres[1:].tolist(), strict=False):
            if self._round[before]:
                exits += not self._round[arc] or self._has_exit(before)
                if not self._round[arc]:
                    left = replace(self._step("roundabout", arc), exit=exits)
                    steps[-1] = left if steps[-1].turn == "roundabout" else steps[-1]
            elif turn := self._turn(before, arc, steps[-1].street):
                steps.append(self._step(turn, arc))
                lengths.append(0.0)
                exits = 0
            lengths[-1] += length
        return _without_passing_names(steps, lengths)

    def _step(self, turn: Turn, arc: int) -> Step:
        return Step(turn=turn, street=self._names[arc], distance_m=0, private=self._private[arc])

    def _has_exit(self, arc: int) -> bool:
        return any(not self._round[e] and self._ranks[e] < 4 for e in self._exits[self._heads[arc]])

    def _decide(self, before: int, arc: int, street: str) -> Turn | None:
        """What to tell the driver between two arcs, if anything."""
        if self._round[arc]:
            return "roundabout"
        if arc == before ^ 1:
            return "turn_round"
        name, junction = self._names[arc], self._heads[before]
        angle = turn_angle(self._arriving[before], self._leaving[arc])
        news = name not in ("", street) or self._private[arc] != self._private[before]
        if self._arms[junction] <= 2:
            return _by_angle(angle) if news else None

        rivals = [
            (turn_angle(self._arriving[before], self._leaving[other]), other)
            for other in self._exits[junction]
            if other not in (arc, before ^ 1) and (self._private[arc] or not self._private[other])
        ]
        same_street = bool(name) and name == self._names[before]
        for rival_angle, rival in rivals:
            forks = abs(rival_angle - angle) < 40 and abs(angle) < _SLIGHT_DEGREES
            lesser = self._ranks[rival] > self._ranks[arc] or (
                same_street and self._names[rival] != name
            )
            if forks and not (lesser and abs(angle) <= abs(rival_angle) + 10):
                return "keep_right" if angle > rival_angle else "keep_left"
        straightest = all(abs(angle) < abs(rival_angle) for rival_angle, _ in rivals)
        continues = abs(angle) < (_SLIGHT_DEGREES if same_street else _STRAIGHT_DEGREES)
        if straightest and continues:
            return "straight" if news else None
        if abs(angle) < _STRAIGHT_DEGREES:
            return "slight_right" if angle > 0 else "slight_left"
        return _by_angle(angle)


def _by_angle(angle: float) -> Turn:
    size, right = abs(angle), angle > 0
    if size < _STRAIGHT_DEGREES:
        return "straight"
    if size < _SLIGHT_DEGREES:
        return "slight_right" if right else "slight_left"
    if size < _SHARP_DEGREES:
        return "right" if right else "left"
    if size <= HAIRPIN_DEGREES:
        return "sharp_right" if right else "sharp_left"
    return "hairpin_right" if right else "hairpin_left"


def _without_passing_names(steps: list[Step], lengths: list[float]) -> tuple[Step, ...]:
    kept: list[tuple[Step, float]] = []
    for step, length in zip(steps, lengths, strict=True):
        if step.turn == "straight" and step.private == kept[-1][0].private:
            earlier, so_far = kept[-1]
            if length < _LASTING_NAME_M or step.street in ("", earlier.street):
                kept[-1] = (earlier, so_far + length)
                continue
        kept.append((step, length))
    return tuple(replace(step, distance_m=round(length)) for step, length in kept)
