"""Directions on foot: the turns of a walk, for a pick-up point that no landmark marks."""

import math
from itertools import pairwise

import numpy as np

from abrp_geo.model.plan import Step, Turn
from abrp_geo.roads.geometry import Floats, Ints, bearing, turn_angle
from abrp_geo.roads.walking.footways import Reach

# A way that bends less goes straight on, and two such ways make a fork.
_TURN_DEGREES = 40
# A turn this near to either end of a walk needs no telling.
_IN_SIGHT_M = 5

# Each turn, with the metres from the home to there.
_Turns = tuple[tuple[Turn, float], ...]


class WalkDirections:
    """The turns of the walks from one home. Goals are given as for `Reach`."""

    def __init__(self, reach: Reach) -> None:
        self._reach, self._xy = reach, reach.footways.xy
        self._to_road_m = math.dist(reach.home, reach.step)
        self._known: dict[int, _Turns] = {}

    def turn_counts(self, segments: Ints, along: Floats) -> list[int]:
        """Count the turns on the way to each goal, all of which must be within reach."""
        return [len(turns) for turns, _ in self._walks(segments, along)]

    def steps(self, segment: int, along: float) -> tuple[Step, ...]:
        """Return the directions to a goal. Their distances begin on the road outside the door."""
        ((turns, total_m),) = self._walks(np.array([segment]), np.array([along]))
        home, *way = self._reach.footways.roadmap.local.to_metres(
            self._reach.path_to(segment, along)
        )
        ahead = next((xy for xy in way if math.dist(way[0], xy) >= _IN_SIGHT_M), None)
        if ahead is None:
            heading = round(float(bearing(home, way[-1]))) % 360
            return (Step(turn="depart", street="", distance_m=round(total_m), bearing=heading),)
        heading = round(float(bearing(way[0], ahead))) % 360
        angle = turn_angle(bearing(home, way[0]), heading)
        first: Turn = "depart"
        if self._to_road_m >= _IN_SIGHT_M and _TURN_DEGREES <= abs(angle) <= 180 - _TURN_DEGREES:
            first = "right" if angle > 0 else "left"
        marks = [self._to_road_m, *(metres for _, metres in turns), total_m]
        lengths = [round(end - begin) for begin, end in pairwise(marks)]
        later = zip(turns, lengths[1:], strict=True)
        return (
            Step(turn=first, street="", distance_m=lengths[0], bearing=heading),
            *(Step(turn=turn, street="", distance_m=metres) for (turn, _), metres in later),
        )

    def _walks(self, segments: Ints, along: Floats) -> list[tuple[_Turns, float]]:
        """Return the turns and the length of the walk to each goal."""
        ways = self._reach.ways_to(segments, along)
        walks = []
        for metres, slots, ends in zip(*(part.tolist() for part in ways[:3]), strict=True):
            way = metres.index(total_m := min(metres))
            turns = self._turns_leaving(slots[way], ends[1 - way]) if way < 2 else ()
            told = (
                t for t in turns if self._to_road_m + _IN_SIGHT_M < t[1] < total_m - _IN_SIGHT_M
            )
            walks.append((tuple(told), total_m))
        return walks

    def _turns_leaving(self, slot: int, towards: int) -> _Turns:
        """Return the turns up to one of the reach's vertices, and any there towards the next."""
        reach, unknown = self._reach, [slot]
        # Walks share their beginnings, so each vertex is worked out once.
        while unknown[-1] not in self._known:
            if (parent := int(reach.parents[unknown[-1]])) == len(reach.vertices):
                self._known[unknown[-1]] = ()
            else:
                unknown.append(parent)
        for before, after in pairwise(reversed(unknown)):
            self._known[after] = self._with_turn(before, int(reach.vertices[after]))
        return self._with_turn(slot, towards)

    def _with_turn(self, slot: int, towards: int) -> _Turns:
        reach, graph = self._reach, self._reach.footways.layout
        here, parent = reach.vertices[slot], reach.parents[slot]
        # A walk's first vertex is an end of the edge on which it begins.
        behind = reach.vertices[parent] if parent < len(reach.vertices) else sum(reach.edge) - here
        exits = graph.indices[graph.indptr[here] : graph.indptr[here + 1]].tolist()
        if not (rivals := [vertex for vertex in exits if vertex not in (behind, towards)]):
            return self._known[slot]
        arriving = bearing(self._xy[behind], self._xy[here])
        angles = turn_angle(arriving, bearing(self._xy[here], self._xy[[towards, *rivals]]))
        turn = _turn(*angles.tolist())
        return (
            (*self._known[slot], (turn, float(reach.metres[slot]))) if turn else self._known[slot]
        )


def _turn(angle: float, *rivals: float) -> Turn | None:
    """Name the turn at a junction, or return None if it is the only way straight on."""
    if abs(angle) >= _TURN_DEGREES:
        return "right" if angle > 0 else "left"
    if forks := [rival for rival in rivals if abs(rival) < _TURN_DEGREES]:
        return "keep_right" if angle > forks[0] else "keep_left"
    return None
