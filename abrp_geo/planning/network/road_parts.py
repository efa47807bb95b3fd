"""How much of a large road file to read for an incident."""

import logging
from collections.abc import Callable

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.model.settings import Settings
from abrp_geo.planning.incident import Incident, lonlat_of
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.network.usable_roads import shown_side
from abrp_geo.roads.geometry import Floats, box_area_km2
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map import cache
from abrp_geo.roads.regions.frontier import Frontier

log = logging.getLogger(__name__)


def positions_of(incident: Incident) -> Floats:
    """Return the positions of the incident's facilities, vehicles and requests."""
    return lonlat_of([*incident.facilities, *incident.vehicles, *incident.requests])


def part_around(roads: RoadSource, lonlat: Floats, reach_m: float = 0) -> RoadSource:
    """Return the part of the roads that covers the points and any named region, with a margin.

    Roads that cannot be read in parts, or are a part already, come back as they are.
    """
    if roads.whole is None or roads.box:
        return roads
    if roads.region is not None:
        lonlat = np.vstack([lonlat, shapely.get_coordinates(roads.region.segmentize(0.05))])
    return roads.part(roads.whole.first_box(lonlat, reach_m / 1000)) if len(lonlat) else roads


def snap_to_enough_roads(
    roads: RoadSource, lonlat: Floats, settings: Settings, snap_to: Callable[[RoadSource], OnRoads]
) -> OnRoads:
    """Call `snap_to` on ever wider parts of the roads, and return its last result.

    The widening stops when `Frontier` finds no sign that a road outside the part matters, when the
    part holds the whole file, or, with a warning, when no wider part can be read. A part is also
    widened if the driving side is needed and it does not show it.
    """
    part = part_around(roads, lonlat, settings.snap_limit)
    while part.whole and part.box and not part.whole.holds_all(part.box):
        wider = part.whole.wider(part.box)
        if wider and not settings.drive_on and not shown_side(part):
            reason = messages.part_shows_no_driving_side()
        else:
            on_roads = snap_to(part)
            if (doubt := _reason_to_widen(on_roads)) is None:
                return on_roads
            if not wider:
                warn(messages.part_cannot_be_widened(box_area_km2(part.box), roads.name, doubt))
                return on_roads
            reason = doubt
        log.info("Reading more of %s: %s", roads.name, reason)
        narrower, part = part.box, roads.part(wider)
        # Drop the narrow part from the cache, or every later run would begin with it again.
        if part.roadmap and wider in cache.parts(roads.key):
            cache.forget(roads.key, narrower)
    return snap_to(part)


def _reason_to_widen(on_roads: OnRoads) -> Message | None:
    """Return why a road outside the part could change the plan, or None if no sign of it shows."""
    assert on_roads.roads.box
    for snapped in on_roads.by_profile.values():
        frontier = Frontier(snapped.usable.network, on_roads.roads.box)
        if frontier.may_connect(snapped.snapper, positions_of(on_roads.incident)):
            return messages.outside_road_may_connect()
        if frontier.may_be_faster(snapped.times):
            return messages.outside_route_may_be_faster()
    return None
