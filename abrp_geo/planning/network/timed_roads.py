"""Drives on roads that close as time goes on."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from abrp_geo.planning.network.usable_roads import UsableRoads
from abrp_geo.roads.geometry import Floats
from abrp_geo.roads.graph.network import ArcPosition
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.roads.routing.travel_times import Path, RoadTimes
from abrp_geo.solve.core.problem import UNREACHABLE


class Drive(NamedTuple):
    """A path, with the roads and the travel times in which it was found."""

    usable: UsableRoads
    times: RoadTimes
    path: Path
    # False if every way meets a closure. The path is then the one that is fastest now.
    is_clear: bool = True


class TimedRoads:
    """One vehicle profile's drives between locations, which depend on when they begin.

    `usable` and `times` are for the roads as they are now. Those of a later second come from
    `usable_at`, and are built only if a drive would run into a closure.
    """

    def __init__(
        self, usable: UsableRoads, times: RoadTimes, usable_at: Callable[[float], UsableRoads]
    ) -> None:
        self._now, self._usable_at = (usable, times), usable_at
        self._later: dict[float, tuple[UsableRoads, RoadTimes]] = {}
        self._fastest = cache(self._find_fastest)

    @property
    def will_change(self) -> bool:
        """Whether any closure is still to come on these roads."""
        return self._now[0].closed.changes_s is not None

    def drive(self, source: int, target: int, depart_s: int) -> Drive:
        """Return the fastest drive that is past each closure before it begins."""
        usable, times = self._now
        direct, at_s = Drive(usable, times, times.path(source, target)), None
        if not self.will_change:
            return direct
        while found := self._fastest(source, target, at_s):
            drive, changes_s, leave_by_s = found
            if not (is_met := leave_by_s < depart_s).any():
                return drive
            at_s = float(changes_s[is_met].min())
        return direct._replace(is_clear=False)

    def forget_drives(self) -> None:
        """Find the drives anew, after the time of a leg has been overruled."""
        self._fastest.cache_clear()

    def leave_by_s(self, source: int, target: int) -> float:
        """Return the last second at which the drive that is fastest now can begin, or infinity."""
        found = self._fastest(source, target, None)
        return float(found[2].min(initial=math.inf)) if found else -math.inf

    def times_at(self, at_s: float) -> RoadTimes:
        """Return the travel times between the same locations once the closures up to then hold."""
        if at_s not in self._later:
            usable = self._usable_at(at_s)
            self._later[at_s] = usable, RoadTimes(usable.network, [], UNREACHABLE)
        usable, times = self._later[at_s]
        # Pick-up points add locations.
        times.add([self._on(usable, spot) for spot in self._now[1].spots[len(times.spots) :]])
        return times

    def _on(self, later: UsableRoads, spot: Spot | None) -> Spot | None:
        """Return a spot as it is on later roads, or None if they have closed it."""
        if spot is None:
            return None
        arcs = self._now[0].network.state_arcs
        # An arc has the same number at any time, and so has its plain state.
        plain = (ArcPosition(int(arcs[state]), metres) for state, metres in spot.positions)
        positions = tuple(one for one in plain if later.network.usable[one.state])
        return replace(spot, positions=positions) if positions else None

    def _find_fastest(
        self, source: int, target: int, at_s: float | None
    ) -> tuple[Drive, Floats, Floats] | None:
        """Return the fastest drive on the roads of a second, or of now. None if there is no way.

        With it come, for each of its arcs that will change, when it does and by when the drive
        must begin to be past it.
        """
        usable, times = self._now
        if at_s is not None:
            times, usable = self.times_at(at_s), self._later[at_s][0]
        if times.between([source], [target])[0, 0] >= UNREACHABLE:
            return None
        path, network = times.path(source, target), usable.network
        if usable.closed.changes_s is None:
            return Drive(usable, times, path), np.empty(0), np.empty(0)
        changes_s, metres = usable.closed.changes_s[path.arcs // 2], times.metres(path)
        ms = network.arc_ms[path.arcs] * metres / network.roadmap.segments.lengths[path.arcs // 2]
        # The map and a re-plan take a vehicle to drive at an even speed. Both must be clear.
        shares = np.maximum(*(part.cumsum() / max(part.sum(), 1e-9) for part in (metres, ms)))
        leave_by_s, will_change = changes_s - shares * path.seconds, np.isfinite(changes_s)
        return Drive(usable, times, path), changes_s[will_change], leave_by_s[will_change]
