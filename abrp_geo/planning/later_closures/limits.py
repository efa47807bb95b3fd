"""By when people must be aboard, because a closure reaches their door or their walk."""

import math

import shapely

from abrp_geo.model import polyline
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.zoning import first_to_close, later_closures
from abrp_geo.roads.geometry import shape_of
from abrp_geo.solve.core.problem import Pickup


class BoardingLimits:
    """The limits of one incident. `at_door` has, by request, the first closure that it lies in."""

    def __init__(self, on_roads: OnRoads) -> None:
        self._on_roads, incident = on_roads, on_roads.incident
        self.at_door = first_to_close(incident.requests, incident)
        self._closures = later_closures(incident)
        self._shapes = shapely.STRtree([shape_of(one.geometry) for one in self._closures])

    def of(self, pickup: Pickup, vehicle: int) -> float:
        """Return the second by which they must all be aboard the vehicle, or infinity."""
        closures = [self.at_door[pickup.request]]
        spot = self._on_roads.snapped_for(vehicle).times.spots[pickup.location]
        if spot and spot.point and spot.point.walk:
            walk = shapely.LineString(polyline.decode(spot.point.walk))
            closures += [self._closures[n] for n in self._shapes.query(walk, "intersects")]
        return min((one.from_s or 0 for one in closures if one), default=math.inf)
