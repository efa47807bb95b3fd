"""GPX 1.1 for a navigation app: a route and a track for each trip, and the stops as waypoints."""

import re
from datetime import UTC
from html import escape

import numpy as np

from abrp_geo.model.halts import halts_of
from abrp_geo.model.plan import Leg, Stop, Trip
from abrp_geo.write.flat_map import Points
from abrp_geo.write.riders import Riders
from abrp_geo.write.shapes import Shapes
from abrp_geo.write.templates import render
from abrp_geo.write.wording import (
    Lookup,
    address_check,
    address_text,
    lateness,
    people_text,
)

# To about a metre.
_POSITION = 'lat="%.5f" lon="%.5f"'
_PAST_A_TURN_M, _ROUTE_POINTS_APART_M = 30, 500
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def vehicle_gpx(lookup: Lookup, vehicle: str, shapes: Shapes) -> bytes:
    """Return the GPX file of one vehicle's trips."""
    plan = lookup.plan
    trips = [trip for trip in plan.trips if trip.vehicle == vehicle]
    # GPX times are UTC, which an old plan with neither a zone nor an offset cannot give.
    start = plan.settings.start
    knows_utc = start and (plan.settings.timezone or start.tzinfo)

    def waypoint(leg: Points, seconds: int, name: str, details: list[str]) -> dict[str, object]:
        moment = lookup.clock.local(seconds).astimezone(UTC) if knows_utc else None
        return {
            "position": _repeated(_POSITION, leg[-1:]),
            "time": moment and f"{moment:%Y-%m-%dT%H:%M:%SZ}",
            "name": name,
            "details": "; ".join(filter(None, [lookup.when(seconds), *details])),
        }

    waypoints, routes, tracks = [], [], []
    for number, trip in enumerate(trips, 1):
        legs = [shapes[leg.path] for leg in trip.legs]
        halts = halts_of(trip)
        for order, halt in enumerate(halts, 1):
            is_shared = bool(halt.point or halt.stops[1:])
            details = [
                text
                for stop in halt.stops
                for text in (stop.id if is_shared else "", *_details(trip, stop, lookup))
            ]
            others = f" +{len(halt.stops) - 1}" if halt.stops[1:] else ""
            name = f"{number}.{order} {halt.point_name or halt.stops[0].id + others}"
            waypoints.append(waypoint(legs[halt.first], halt.stops[0].arrive_s, name, details))
        name = f"{number}.end {lookup.facility_names[trip.facility]}"
        arrived = lookup.progress.trip_text(trip)
        notes = [*lookup.trip_notes(trip), arrived and f"arrived: {arrived}"]
        waypoints.append(waypoint(legs[-1], trip.arrive_s, name, notes))
        names = [str(point["name"]) for point in waypoints[-len(halts) - 1 :]]
        driven = zip([*(halt.first for halt in halts), -1], names, strict=True)
        routes.append("".join(_route_points(trip.legs[i], legs[i], to) for i, to in driven))
        tracks.append(_repeated(f"<trkpt {_POSITION}/>\n", np.vstack(legs)))
    text = render(
        "vehicle.gpx",
        vehicle=vehicle,
        small_print=lookup.small_print(),
        waypoints=waypoints,
        routes=routes,
        tracks=tracks,
    )
    return _NOT_IN_XML.sub(" ", text).encode()


def _details(trip: Trip, stop: Stop, lookup: Lookup) -> list[str]:
    """List what a waypoint says of one stop. Items that do not apply are empty."""
    request = lookup.requests[stop.id]
    if not stop.people + stop.onward:
        return [lookup.boarding_text(trip, stop), request.name]
    riders = Riders.boarding(stop, request)
    return [
        *(lateness(stop), people_text(stop.people + stop.onward)),
        *(lookup.boarding_text(trip, stop), lookup.progress.stop_text(trip, stop)),
        *(riders.priority or "", riders.mix or riders.mobility),
        *(riders.needs and f"needs {riders.needs}", request.party and f"party {request.party}"),
        *(
            request.name,
            request.phone,
            request.notes,
            address_text(request),
            address_check(request),
        ),
    ]


def _route_points(leg: Leg, shape: Points, end_name: str) -> str:
    """Return the route points of a leg: one a little past each turn, and more on long stretches.

    An app finds its own way between them, and knows nothing of our closures and limits.
    """
    marks, begin = list[int](), 0
    for step in leg.steps:
        past = 0 if step.turn == "depart" else min(_PAST_A_TURN_M, step.distance_m // 2)
        last = max(past + 1, step.distance_m - past)
        marks += range(begin + past, begin + last, _ROUTE_POINTS_APART_M)
        begin += step.distance_m
    points = _points_along(shape, np.array(marks) / max(begin, 1))
    stop = f"<rtept {_repeated(_POSITION, shape[-1:])}><name>{escape(end_name)}</name></rtept>\n"
    return _repeated(f"<rtept {_POSITION}/>\n", points) + stop


def _points_along(lonlat: Points, shares: Points) -> Points:
    """Return the positions that lie at these shares of a line's length."""
    lons, lats = np.unwrap(lonlat[:, 0], period=360), lonlat[:, 1]
    steps = np.hypot(np.diff(lons) * np.cos(np.radians(lats[1:])), np.diff(lats))
    along = np.append(0, steps.cumsum())
    lons, lats = (np.interp(shares * along[-1], along, values) for values in (lons, lats))
    return np.column_stack([(lons + 180) % 360 - 180, lats])


def _repeated(template: str, lonlat: Points) -> str:
    """Fill the template with each position's latitude and longitude, and join the results."""
    # The schema's longitudes stop short of 180.
    latlon = np.where(lonlat.round(5) == 180, -180, lonlat)[:, ::-1]
    return template * len(latlon) % tuple(latlon.ravel().tolist())
