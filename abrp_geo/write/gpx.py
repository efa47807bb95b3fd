"""GPX 1.1 for a navigation app: a track for each trip, and the stops as named waypoints."""

import re
from datetime import UTC

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.clock import clock_time
from abrp_geo.model.plan import PlanData
from abrp_geo.write.flat_map import Points
from abrp_geo.write.templates import render
from abrp_geo.write.wording import Lookup, boarding_text, lateness, people_text

_POSITION = 'lat="%.6f" lon="%.6f"'
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def vehicle_gpx(plan: PlanData, vehicle: str) -> bytes:
    lookup, trips = Lookup(plan), [trip for trip in plan.trips if trip.vehicle == vehicle]

    def waypoint(leg: Points, seconds: int, name: str, details: list[str]) -> dict[str, object]:
        moment = clock_time(plan.settings.start, seconds)
        return {
            "position": _repeated(_POSITION, leg[-1:]),
            # GPX times are UTC, which a start without a time zone cannot give.
            "time": moment and moment.tzinfo and f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
            "name": name,
            "details": "; ".join(filter(None, [lookup.when(seconds), *details])),
        }

    waypoints, tracks = [], []
    for number, trip in enumerate(trips, 1):
        legs = polyline.decode_many([leg.path for leg in trip.legs])
        for order, (stop, leg) in enumerate(zip(trip.stops, legs, strict=False), 1):
            request = lookup.requests[stop.id]
            details = [lateness(stop), people_text(stop.people + stop.onward), boarding_text(stop)]
            details += [request.priority or "", request.mobility, request.name, request.notes]
            waypoints.append(waypoint(leg, stop.arrive_s, f"{number}.{order} {stop.id}", details))
        name = f"{number}.end {lookup.facility_names[trip.facility]}"
        waypoints.append(waypoint(legs[-1], trip.arrive_s, name, []))
        tracks.append(_repeated(f"<trkpt {_POSITION}/>\n", np.vstack(legs)))
    text = render(
        "vehicle.gpx",
        vehicle=vehicle,
        small_print=lookup.small_print(),
        waypoints=waypoints,
        tracks=tracks,
    )
    return _NOT_IN_XML.sub(" ", text).encode()


def _repeated(template: str, lonlat: Points) -> str:
    # The schema's longitudes stop short of 180.
    latlon = np.where(lonlat == 180, -180, lonlat)[:, ::-1]
    return template * len(latlon) % tuple(latlon.ravel().tolist())
