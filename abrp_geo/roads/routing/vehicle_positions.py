"""The spot of a vehicle that is under way, which may even be on a bridge or a motorway."""

from typing import NamedTuple

import numpy as np
import shapely

from abrp_geo.roads.graph.network import ArcPosition, Network
from abrp_geo.roads.routing.snapping import Spot

# Routes follow the roads' own shapes, so a point of a route lies within this of its road.
_ON_ROAD_M = 0.5
# Positions are saved with six decimals, which moves them by less than this.
_ROUNDING_M = 0.2

LonLat = tuple[float, float]


class Fix(NamedTuple):
    """Where a vehicle is, and which way it faces.

    `behind` is a point that it has just passed. Without one it may face either way.
    """

    here: LonLat
    behind: LonLat | None = None
    may_turn: bool = True
    # True if it has reached a stop at which people have yet to board.
    is_at_next_stop: bool = False

    @property
    def rounded(self) -> LonLat:
        """The position, rounded as a plan stores positions on the road."""
        return round(self.here[0], 6), round(self.here[1], 6)


class Locator:
    """A finder of the spots of vehicles that are under way."""

    def __init__(self, network: Network) -> None:
        self.network, self.roadmap = network, network.roadmap

    def spots(self, fix: Fix) -> list[Spot] | None:
        """Return a spot for each direction in which the vehicle may drive on, ahead first.

        Returns None if there is no road at the fix, as may happen on another edition of the map.
        """
        segments = self.roadmap.segments
        here, behind = shapely.points(
            self.roadmap.local.to_metres(np.array([fix.here, fix.behind or fix.here]))
        )
        near = sorted(segments.tree.query(here, "dwithin", distance=_ON_ROAD_M).tolist())
        if not near:
            return None
        segment = min(near, key=lambda s: shapely.distance(segments.lines[s], [here, behind]).sum())
        length, metres = float(segments.lengths[segment]), float(segments.metres_to(segment, here))
        positions = [
            ArcPosition(2 * segment, metres),
            ArcPosition(2 * segment + 1, length - metres),
        ]
        if segments.metres_to(segment, behind) > metres:
            positions.reverse()
        if fix.is_at_next_stop:
            # Rounding may have put it past the stop, to which it would then drive round the block.
            positions = [p._replace(metres=max(0.0, p.metres - _ROUNDING_M)) for p in positions]
        return [
            Spot(
                positions=(position,),
                component=int(self.network.components[position.state]),
                lat=fix.rounded[1],
                lon=fix.rounded[0],
                snap_m=0.0,
                street=self.roadmap.name_of(segment),
                private=not self.network.public[position.state],
            )
            for position in positions
            if self.network.usable[position.state]
        ]
