"""Turn-by-turn directions, with no line where the road merely continues."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from abrp_geo.model.plan import Guide, Step, Turn
from abrp_geo.roads.geometry import Floats
from abrp_geo.roads.graph.network import Network
from abrp_geo.roads.guidance.junctions import Junctions
from abrp_geo.roads.guidance.signs import Signs
from abrp_geo.roads.routing.travel_times import Path

# A new name straight ahead is worth a line only if it lasts.
_LASTING_NAME_M = 500
_CACHE_SIZE = 200_000
_NO_GUIDE = Guide()


class _Instruction(NamedTuple):
    """A `Step` without its length, which is known only when the next step begins."""

    turn: Turn
    street: str
    private: bool
    towards: str = ""
    exit: int | None = None
    bearing: int | None = None
    motorway_exit: str | None = None
    mini_roundabout: bool = False


@dataclass(slots=True)
class _Line:
    """A step that is being built. `is_choice` is false if only the street's name changes."""

    instruction: _Instruction
    is_choice: bool = True
    metres: float = 0.0


class Directions:
    """The writer of turn-by-turn directions for paths on one network."""

    def __init__(self, network: Network) -> None:
        self._segments = network.roadmap.segments
        self._junctions, self._signs = Junctions(network), Signs(network.roadmap)
        self._private = (~network.public).tolist()
        # Trips keep coming back to the same junctions, and so to the same lines.
        self._instruction_between = lru_cache(_CACHE_SIZE)(self._decide)
        self._exits_passed = lru_cache(_CACHE_SIZE)(self._junctions.exits_passed)
        self._step = lru_cache(_CACHE_SIZE)(_step)

    def steps(self, path: Path, metres: Floats) -> tuple[Step, ...]:
        """Return the directions for a path, given how far it runs on each of its arcs."""
        arcs, lengths, is_round = path.arcs.tolist(), metres.tolist(), self._junctions.is_round
        lines = [line := _Line(self._departure(arcs[0], path.begin_m), metres=lengths[0])]
        # The exits passed since entering a roundabout. A leg that begins on one counts none.
        passed: int | None = None
        for before, arc, length in zip(arcs, arcs[1:], lengths[1:], strict=False):
            if is_round[arc]:
                if not is_round[before]:
                    lines.append(line := _Line(self._onto("roundabout", arc)))
                    passed = 0
                if passed is not None:
                    passed += self._exits_passed(before, arc)
            else:
                # Where a ring is only partly mapped as one, its end is no exit.
                if passed is not None and self._junctions.ring_after(before):
                    number = passed + self._exits_passed(before, arc) + 1
                    line.instruction = self._onto("roundabout", arc, exit=number)
                elif decision := self._instruction_between(before, arc):
                    instruction, is_choice = decision
                    if is_choice or instruction.street != line.instruction.street:
                        line = _Line(instruction, is_choice or instruction.turn != "straight")
                        lines.append(line)
                passed = None
            line.metres += length
        _add_landmarks(lines)
        return tuple(
            self._step(line.instruction, round(line.metres))
            for line in _without_passing_names(lines)
        )

    def _departure(self, arc: int, metres: float) -> _Instruction:
        """Return the first instruction, for a vehicle that stands so far along an arc."""
        segment, backward = divmod(arc, 2)
        along = self._segments.lengths[segment] - metres if backward else metres
        compass = self._segments.compass_at(segment, along)
        heading = round(compass + 180 if backward else compass) % 360
        return _Instruction(
            "depart", self._junctions.names[arc], self._private[arc], bearing=heading
        )

    def _onto(self, turn: Turn, arc: int, **more: Any) -> _Instruction:
        """Return the instruction to turn onto an arc."""
        signed = self._signs.destination(arc)
        return _Instruction(turn, self._junctions.names[arc], self._private[arc], signed, **more)

    def _decide(self, before: int, arc: int) -> tuple[_Instruction, bool] | None:
        """Return any instruction between two arcs, and whether it is more than a new name."""
        junctions = self._junctions
        if junctions.cuts_roundabout(before, arc):
            return self._onto("roundabout", arc, exit=junctions.exits_passed(before, arc) + 1), True
        turn, is_choice = junctions.manoeuvre(before, arc)
        if self._signs.is_mini_roundabout(before):
            return self._onto(turn, arc, mini_roundabout=True), True
        if (number := self._signs.motorway_exit(before, arc)) is not None:
            instruction = self._onto(turn, arc, motorway_exit=number)
            towards = instruction.towards or self._signs.exit_to(before)
            return instruction._replace(towards=towards), True
        is_choice |= self._private[arc] != self._private[before] or junctions.is_round[before]
        if is_choice or junctions.names[arc] not in ("", junctions.names[before]):
            return self._onto(turn, arc), is_choice
        return None


def _step(instruction: _Instruction, metres: int) -> Step:
    guide = Guide(
        towards=instruction.towards,
        motorway_exit=instruction.motorway_exit,
        mini_roundabout=instruction.mini_roundabout,
    )
    return Step(
        turn=instruction.turn,
        street=instruction.street,
        distance_m=metres,
        exit=instruction.exit,
        bearing=instruction.bearing,
        private=instruction.private,
        guide=None if guide == _NO_GUIDE else guide,
    )


def _without_passing_names(lines: list[_Line]) -> list[_Line]:
    """Merge into the line before it each line that only names a short stretch of street."""
    kept: list[_Line] = []
    for line in lines:
        if line.is_choice or _is_worth_naming(line, kept[-1]):
            kept.append(line)
        else:
            kept[-1].metres += line.metres
    return kept


def _is_worth_naming(line: _Line, earlier: _Line) -> bool:
    return line.metres >= _LASTING_NAME_M and line.instruction.street != earlier.instruction.street


def _add_landmarks(lines: list[_Line]) -> None:
    """Describe each road with no name or sign as leading towards the next named street."""
    ahead = ""
    for line in reversed(lines):
        if ahead and not (line.instruction.street or line.instruction.towards):
            line.instruction = line.instruction._replace(towards=ahead)
        ahead = line.instruction.street or ahead
