"""Where a vehicle that is out on the roads can drive on from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from abrp_geo import messages
from abrp_geo.model.inputs import Facility
from abrp_geo.planning.network.usable_roads import UsableRoads
from abrp_geo.roads.routing.snapping import Refusal, Spot
from abrp_geo.roads.routing.travel_times import RoadTimes
from abrp_geo.roads.routing.vehicle_positions import Fix
from abrp_geo.solve.core.problem import UNREACHABLE

TRAPPED = Refusal("cut_off", messages.vehicle_is_trapped())
NOWHERE_TO_GO = Refusal("no_beds", messages.vehicle_has_no_facility())
_SAME_POSITION_DEGREES = 3e-6


def start_at(
    fix: Fix,
    usable: UsableRoads,
    facilities: Sequence[Facility],
    facility_spots: Sequence[Spot | Refusal],
) -> Spot | Refusal | None:
    """Return the spot from which a vehicle at `fix` drives on, or the reason why it cannot.

    The spot gets the component of a facility that the vehicle can reach, preferring one with free
    beds and then the largest. The result is None if the vehicle is off the map.
    """
    usable_facilities = [
        (f, spot)
        for f, spot in zip(facilities, facility_spots, strict=True)
        if isinstance(spot, Spot)
    ]
    if fix.behind is None:
        for _, spot in usable_facilities:
            if np.abs(np.subtract((spot.lon, spot.lat), fix.here)).max() < _SAME_POSITION_DEGREES:
                return spot
    directions = usable.locator.spots(fix)
    if directions is None:
        return None
    if directions and not usable_facilities:
        return NOWHERE_TO_GO
    if len(directions) == 2 and fix.may_turn:
        directions = [
            replace(directions[0], positions=(*directions[0].positions, *directions[1].positions))
        ]
    network = usable.network
    times = RoadTimes(network, [*directions, *(spot for _, spot in usable_facilities)], UNREACHABLE)
    # It turns round in the street only if that is its one way out.
    for row, direction in enumerate(directions):
        drives = times.between([row], range(len(directions), len(times.spots)))[0]
        reached = [
            (facility.beds != 0, network.component_m[spot.component], spot.component)
            for (facility, spot), drive_s in zip(usable_facilities, drives, strict=True)
            if drive_s < UNREACHABLE
        ]
        if reached:
            return replace(direction, component=max(reached)[-1])
    return TRAPPED
