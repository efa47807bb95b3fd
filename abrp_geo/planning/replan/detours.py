"""The roads of drives that a report implies, and that the plan did not have."""

from dataclasses import replace

import numpy as np

from abrp_geo.incident.sightings import Draw, straight_line
from abrp_geo.model.plan import Leg, PlanData
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.network.usable_roads import usable_roads
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.roads.routing.travel_times import RoadTimes
from abrp_geo.roads.routing.vehicle_positions import Fix, LonLat
from abrp_geo.solve.core.problem import UNREACHABLE


def fastest_way(old: PlanData, roads: RoadSource) -> Draw:
    """Return what draws a drive on the old plan's roads, or straight if they have no way."""
    incident = Incident(
        facilities=(), vehicles=(), profiles=(), closures=old.closures, settings=old.settings
    )
    profiles = {profile.name: profile for profile in old.profiles}
    by_vehicle = {vehicle.id: profiles[vehicle.profile] for vehicle in old.vehicles}

    def draw(vehicle: str, start: LonLat, end: LonLat) -> Leg:
        if start == end:
            return straight_line(vehicle, start, end)
        profile = by_vehicle.get(vehicle, old.profiles[0])
        usable = usable_roads(roads, incident, profile, old.revision.at_s if old.revision else 0)

        def spot_at(position: LonLat) -> Spot | None:
            if on_road := usable.locator.spots(Fix(position)):
                either_way = tuple(one for spot in on_road for one in spot.positions)
                return replace(on_road[0], positions=either_way)
            snapper = usable.snapper(old.settings.snap_limit)
            (found,) = snapper.snap(np.array([position]), kerb=False, to_door=True)
            return found if isinstance(found, Spot) else None

        spots = [spot_at(start), spot_at(end)]
        times = RoadTimes(usable.network, spots, UNREACHABLE)
        if all(spots) and times.between([0], [1])[0, 0] < UNREACHABLE:
            return usable.legs.describe(times, times.path(0, 1), 0)
        return straight_line(vehicle, start, (spots[1].lon, spots[1].lat) if spots[1] else end)

    return draw
