"""Turn-by-turn directions, with no line where the road merely continues."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from abrp_geo.model.plan import Step, Turn
from abrp_geo.roads.geometry import Floats, ground_steps
from abrp_geo.roads.junctions import Junctions
from abrp_geo.roads.network import Network
from abrp_geo.roads.signs import Signs
from abrp_geo.roads.travel import Path

# A new name straight ahead is worth a line only if it lasts.
_LASTING_NAME_M = 500


@dataclass
class _Line:
    step: Step
    is_choice: bool = True
    metres: float = 0.0


class Directions:
    def __init__(self, network: Network) -> None:
        self._roadmap = network.roadmap
        self._junctions, self._signs = Junctions(network), Signs(network.roadmap)
        self._private = (~network.public).tolist()
        # Trips keep coming back to the same junctions.
        self._between = lru_cache(200_000)(self._decide)

    def steps(self, path: Path, metres: Floats) -> tuple[Step, ...]:
        arcs, junctions = path.arcs.tolist(), self._junctions
        lines = [_Line(self._setting_off(path), metres=metres[0])]
        # Exits count from the entry, so not on a leg that begins on the ring.
        passed: int | None = None
        for before, arc, length in zip(arcs, arcs[1:], metres[1:].tolist(), strict=False):
            if junctions.is_round[arc]:
                if not junctions.is_round[before]:
                    lines.append(_Line(self._step("roundabout", arc)))
                    passed = 0
                if passed is not None:
                    passed += junctions.exits_passed(before, arc)
            else:
                # Where a ring is only partly mapped as one, its end is no exit.
                if passed is not None and junctions.ring_after(before):
                    number = passed + junctions.exits_passed(before, arc) + 1
                    lines[-1].step = self._step("roundabout", arc, exit=number)
                elif said := self._between(before, arc, lines[-1].step.street):
                    lines.append(_Line(*said))
                passed = None
            lines[-1].metres += length
        _add_landmarks(lines)
        kept = _without_passing_names(lines)
        return tuple(replace(line.step, distance_m=round(line.metres)) for line in kept)

    def _setting_off(self, path: Path) -> Step:
        first = int(path.arcs[0])
        segments, ahead = self._roadmap.segments, path.begin_m + np.array([-0.4, 0.4])
        along = segments.lengths[first // 2] - ahead if first % 2 else ahead
        lonlat = self._roadmap.local.to_degrees(segments.point_at(np.full(2, first // 2), along))
        heading = math.degrees(math.atan2(*ground_steps(lonlat)[0]))
        return self._step("depart", first, bearing=round(heading) % 360)

    def _step(self, turn: Turn, arc: int, **more: Any) -> Step:
        street, private = self._junctions.names[arc], self._private[arc]
        signed = "" if turn == "depart" else self._signs.destination(arc)
        return Step(turn=turn, street=street, distance_m=0, private=private, towards=signed, **more)

    def _decide(self, before: int, arc: int, street: str) -> tuple[Step, bool] | None:
        """What to tell the driver between two arcs, if anything, and whether it must be said."""
        junctions = self._junctions
        if junctions.cuts_roundabout(before, arc):
            return self._step("roundabout", arc, exit=junctions.exits_passed(before, arc) + 1), True
        turn, is_choice = junctions.move(before, arc)
        if self._signs.is_mini_roundabout(before):
            return self._step(turn, arc, mini_roundabout=True), True
        if (number := self._signs.motorway_exit(before, arc)) is not None:
            step = self._step(turn, arc, motorway_exit=number)
            return replace(step, towards=step.towards or self._signs.exit_to(before)), True
        is_renamed = junctions.names[arc] not in ("", street)
        is_choice |= self._private[arc] != self._private[before] or junctions.is_round[before]
        if is_choice or is_renamed:
            return self._step(turn, arc), is_choice or turn != "straight"
        return None


def _without_passing_names(lines: list[_Line]) -> list[_Line]:
    kept: list[_Line] = []
    for line in lines:
        if line.is_choice or _is_worth_naming(line, kept[-1]):
            kept.append(line)
        else:
            kept[-1].metres += line.metres
    return kept


def _is_worth_naming(line: _Line, earlier: _Line) -> bool:
    return line.metres >= _LASTING_NAME_M and line.step.street != earlier.step.street


def _add_landmarks(lines: list[_Line]) -> None:
    """A road with neither a name nor a sign goes by the next street that has a name."""
    ahead = ""
    for line in reversed(lines):
        if ahead and not (line.step.street or line.step.towards):
            line.step = replace(line.step, towards=ahead)
        ahead = line.step.street or ahead
