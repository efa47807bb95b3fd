"""What a driver sees at a junction, and whether it needs an instruction."""

from typing import NamedTuple

import numpy as np

from abrp_geo.model.plan import Turn
from abrp_geo.roads.geometry import turn_angle
from abrp_geo.roads.graph.arcs import HAIRPIN_DEGREES
from abrp_geo.roads.graph.network import Network
from abrp_geo.roads.rules.access import Access, is_roundabout
from abrp_geo.roads.rules.passage import SERVICE_RANK, is_link, road_rank

_AHEAD_DEGREES, _STRAIGHT_DEGREES, _SLIGHT_DEGREES, _SHARP_DEGREES = 10, 30, 55, 130
# Another road makes a fork if it is within the narrow angle of ours or, where ours bends, within
# the wide angle of straight ahead.
_NARROW_FORK_DEGREES, _WIDE_FORK_DEGREES = 40, 65


class Manoeuvre(NamedTuple):
    """What a driver does at a junction."""

    turn: Turn
    # A driver who is told nothing might well go another way.
    is_choice: bool


class Junctions:
    """The layout of a network's junctions.

    The methods take the arc `before` a junction and the `arc` after it. A rival is another way out.
    The data is in plain lists, because every arc of every path is looked at one at a time.
    """

    def __init__(self, network: Network) -> None:
        roadmap, segments = network.roadmap, network.roadmap.segments
        self.names = [roadmap.details.names[name] for name in segments.names.repeat(2).tolist()]
        self.is_round = roadmap.by_segment(is_roundabout).repeat(2).tolist()
        links, ranks = (roadmap.by_segment(meaning).repeat(2) for meaning in (is_link, road_rank))
        # A slip road ranks just below the class of road that it belongs to.
        ranks = np.where(links, ranks + 0.5, ranks)
        self._ranks: list[float] = ranks.tolist()
        self._is_link = links.tolist()
        self._leaving, self._arriving = segments.leaving.tolist(), segments.arriving.tolist()
        self._heads = segments.arc_heads.tolist()
        self._kerbwards = 1 if network.driving.side == "right" else -1
        self._arms = np.bincount(segments.arc_tails).tolist()
        self._streets = np.bincount(segments.arc_tails, ranks < SERVICE_RANK).tolist()
        # The exits that a driver sees, those that are flooded or too low for this vehicle included.
        self._exits: list[list[int]] = [[] for _ in self._arms]
        seen = np.flatnonzero(network.arcs.access != Access.CLOSED)
        for arc, tail in zip(seen.tolist(), segments.arc_tails[seen].tolist(), strict=True):
            self._exits[tail].append(arc)

    def manoeuvre(self, before: int, arc: int) -> Manoeuvre:
        """Name the turn between two arcs, and tell whether the driver could go wrong there."""
        if arc == before ^ 1:
            return Manoeuvre("turn_round", True)
        angle = self._angle(before, arc)
        # Nobody mistakes a driveway for the street.
        on_street = max(self._ranks[before], self._ranks[arc]) < SERVICE_RANK
        if (self._streets if on_street else self._arms)[self._heads[before]] <= 2:
            return Manoeuvre(_by_angle(angle), False)
        rivals = {r: self._angle(before, r) for r in self._other_exits(before, arc, on_street)}
        forks = [
            rival_angle
            for rival, rival_angle in rivals.items()
            if _is_fork(angle, rival_angle) and not self._is_plainly_the_way(before, arc, rival)
        ]
        if forks and min(forks) < angle < max(forks):
            return Manoeuvre(_by_angle(angle), True)
        if forks:
            return Manoeuvre("keep_right" if angle > forks[0] else "keep_left", True)
        is_main = self._is_same_street(before, arc) and all(
            self._ranks[rival] > self._ranks[arc] for rival in rivals
        )
        continues = abs(angle) < (_SLIGHT_DEGREES if is_main else _STRAIGHT_DEGREES)
        if continues and all(abs(angle) < abs(other) for other in rivals.values()):
            return Manoeuvre(
                "straight", any(self._is_misleading(before, arc, rival) for rival in rivals)
            )
        if abs(angle) < _STRAIGHT_DEGREES:
            return Manoeuvre("slight_right" if angle > 0 else "slight_left", True)
        return Manoeuvre(_by_angle(angle), True)

    def ring_after(self, before: int) -> list[int]:
        """Return the arcs of a roundabout that begin where this arc ends."""
        return [other for other in self._exits[self._heads[before]] if self.is_round[other]]

    def exits_passed(self, before: int, arc: int) -> int:
        """Count the streets that leave a roundabout at this node and are passed before `arc`."""
        exits = [
            other for other in self._other_exits(before, arc, True) if not self.is_round[other]
        ]
        if self.is_round[before] and self.is_round[arc]:
            return len(exits)
        return sum(self._comes_sooner(before, other, arc) for other in exits)

    def cuts_roundabout(self, before: int, arc: int) -> bool:
        """Tell whether the path joins a roundabout and leaves it at the same node."""
        is_outside = not self.is_round[before] and arc != before ^ 1
        return is_outside and any(
            self._comes_sooner(before, arc, ring) for ring in self.ring_after(before)
        )

    def _comes_sooner(self, before: int, arc: int, other: int) -> bool:
        """Tell whether a driver who circles the junction meets `arc` before `other`."""
        return (self._angle(before, arc) - self._angle(before, other)) * self._kerbwards > 0

    def _angle(self, before: int, arc: int) -> float:
        angle: float = turn_angle(self._arriving[before], self._leaving[arc])
        return angle

    def _other_exits(self, before: int, arc: int, streets_only: bool) -> list[int]:
        return [
            other
            for other in self._exits[self._heads[before]]
            if other not in (arc, before ^ 1)
            and (self._ranks[other] < SERVICE_RANK or not streets_only)
        ]

    def _is_same_street(self, before: int, arc: int) -> bool:
        return bool(self.names[arc]) and self.names[arc] == self.names[before]

    def _is_plainly_the_way(self, before: int, arc: int, rival: int) -> bool:
        """Tell whether a driver would take `arc` at a fork without being told.

        A driver sees how wide the two roads are, but seldom what they are called.
        """
        bend, rival_bend = abs(self._angle(before, arc)), abs(self._angle(before, rival))
        if self._is_misleading(before, arc, rival) or self._is_link[arc]:
            return False
        if self._ranks[rival] > self._ranks[arc]:
            return bend <= rival_bend + _AHEAD_DEGREES
        stays = self._is_same_street(before, arc) and not self._is_same_street(before, rival)
        return stays and bend <= min(_AHEAD_DEGREES, rival_bend - 2 * _AHEAD_DEGREES)

    def _is_misleading(self, before: int, arc: int, rival: int) -> bool:
        """Tell whether the driver's street, or a road at least as large, goes the rival's way."""
        ranks = self._ranks
        if self._is_same_street(before, arc):
            return ranks[before] == ranks[rival] < ranks[arc]
        is_larger = ranks[rival] < ranks[arc] and ranks[rival] <= ranks[before]
        return is_larger or self._is_same_street(before, rival)


def _by_angle(angle: float) -> Turn:
    """Name a turn by its angle alone."""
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


def _is_fork(angle: float, rival: float) -> bool:
    is_wide = abs(angle) > _AHEAD_DEGREES and abs(rival) < _WIDE_FORK_DEGREES
    return abs(angle) < _SLIGHT_DEGREES and (is_wide or abs(rival - angle) < _NARROW_FORK_DEGREES)
