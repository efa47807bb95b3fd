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
_SAME_PLACE_DEGREES = 3e-6


def start_at(
    fix: Fix, usable: UsableRoads, facilities: Sequence[Facility], ends: Sequence[Spot | Refusal]
) -> Spot | Refusal | None:
    """Its spot counts to the part of the network that it can drive into. None if off the map."""
    usable_ends = [
        (f, end) for f, end in zip(facilities, ends, strict=True) if isinstance(end, Spot)
    ]
    for _, end in usable_ends if fix.behind is None else ():
        if np.abs(np.subtract((end.lon, end.lat), fix.here)).max() < _SAME_PLACE_DEGREES:
            return end
    ways = usable.locator.spots(fix)
    if ways is None:
        return None
    if ways and not usable_ends:
        return NOWHERE_TO_GO
    if len(ways) == 2 and fix.may_turn:
        ways = [replace(ways[0], positions=(*ways[0].positions, *ways[1].positions))]
    network = usable.network
    times = RoadTimes(network, [*ways, *(end for _, end in usable_ends)], UNREACHABLE)
    # It turns round in the street only if that is its one way out.
    for row, way in enumerate(ways):
        drives = times.between([row], range(len(ways), len(times.spots)))[0]
        reached = [
            (facility.beds != 0, network.component_m[end.component], end.component)
            for (facility, end), drive_s in zip(usable_ends, drives, strict=True)
            if drive_s < UNREACHABLE
        ]
        if reached:
            return replace(way, component=max(reached)[-1])
    return TRAPPED
