"""The times that hold for people because of where they are: in a zone, or in a later closure."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Closure, Facility, Imposed, Request, Vehicle, Zone
from abrp_geo.model.settings import call_s
from abrp_geo.planning.incident import Incident, lonlat_of, rank_of
from abrp_geo.planning.problem.suitability import is_casualty
from abrp_geo.roads.geometry import shape_of


def areas_at(
    things: Sequence[Request | Facility | Vehicle], areas: Sequence[Zone | Closure]
) -> list[list[int]]:
    """Return, for each thing, the indices of the areas that it lies in."""
    found: list[list[int]] = [[] for _ in things]
    placed = [index for index, thing in enumerate(things) if thing.lat is not None]
    if areas and placed:
        lonlat = lonlat_of(things)
        # A shape that lies across the 180th meridian runs on past 180°.
        points = shapely.STRtree(shapely.points(np.vstack([lonlat, np.add(lonlat, [360, 0])])))
        pairs = points.query([shape_of(area.geometry) for area in areas], "intersects")
        for area, point in pairs.T.tolist():
            found[placed[point % len(placed)]].append(area)
    return found


def outline_of(zones: Sequence[Zone]) -> Any:
    """Return all the zones as one shape in degrees, or None if there are none."""
    return shapely.union_all([shape_of(zone.geometry) for zone in zones]) if zones else None


def later_closures(incident: Incident) -> list[Closure]:
    """Return the closures that close roads from a known second on, the earliest first."""
    closures = (one for one in incident.closures if one.from_s is not None and not one.slowdown)
    return sorted(closures, key=lambda closure: closure.from_s or 0)


def first_to_close(
    things: Sequence[Request | Facility | Vehicle], incident: Incident
) -> list[Closure | None]:
    """Return, for each thing, the earliest of the later closures that it lies in."""
    closures = later_closures(incident)
    return [closures[min(own)] if own else None for own in areas_at(things, closures)]


def closure_and_time(closure: Closure, incident: Incident) -> tuple[str, Message]:
    """Return what a message calls a later closure, and when it begins."""
    return closure.name or closure.id, messages.moment(incident.settings.clock, closure.from_s or 0)


def with_imposed_times(incident: Incident) -> Incident:
    """Give each request the order time and the deadline of the place where it waits.

    The queue follows the orders.
    """
    requests = []
    for request, in_zones, closure in zip(
        incident.requests,
        areas_at(incident.requests, incident.zones),
        first_to_close(incident.requests, incident),
        strict=True,
    ):
        zones = [incident.zones[index] for index in in_zones]
        if request.gather_s:
            # People at a pick-up point belong to the zones that they have come from.
            names = request.imposed.zones if request.imposed else ()
            zones = [zone for zone in incident.zones if zone.name in names]
        requests.append(request.under(_imposed(request, zones, closure)))
    if any(zone.order_s for zone in incident.zones):
        requests.sort(key=lambda request: (rank_of(request), call_s(request, incident.settings)))
    return replace(incident, requests=tuple(requests))


def _imposed(request: Request, zones: Sequence[Zone], closure: Closure | None) -> Imposed | None:
    """Return the earliest order and deadline of a request's areas, or None if it is in none.

    Casualties do not wait for an order, and nor does anyone whose deadline comes before it.
    """
    if not zones and not closure:
        return None
    deadlines = [*(zone.deadline_s for zone in zones), closure.from_s if closure else None]
    imposed = Imposed(
        zones=tuple(dict.fromkeys(zone.name for zone in zones)),
        order_s=min((zone.order_s for zone in zones), default=0),
        deadline_s=min((one for one in deadlines if one is not None), default=None),
    )
    deadline_s = request.under(imposed).deadline_s
    cannot_wait = is_casualty(request) or (deadline_s is not None and deadline_s <= imposed.order_s)
    return replace(imposed, order_s=0) if cannot_wait else imposed


def warn_of_zones(incident: Incident) -> None:
    """Warn of facilities that lie in a zone, and of requests that lie in none."""
    if not incident.zones:
        return
    inside = zip(incident.facilities, areas_at(incident.facilities, incident.zones), strict=True)
    if ids := [facility.id for facility, zones in inside if zones]:
        warn(messages.facilities_in_zones(ids))
    placed = (request for request in incident.requests if request.lat is not None)
    if ids := [r.id for r in placed if not (r.imposed and r.imposed.zones)]:
        warn(messages.requests_in_no_zone(ids))
