"""GPX 1.1 for a navigation app: a track for each trip, and the stops as named waypoints."""

import re
from datetime import UTC
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.clock import clock_time
from abrp_geo.model.plan import PlanData
from abrp_geo.write.wording import Lookup, people_text

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def vehicle_gpx(plan: PlanData, vehicle: str) -> bytes:
    lookup, trips = Lookup(plan), [trip for trip in plan.trips if trip.vehicle == vehicle]
    root = Element(
        "gpx", version="1.1", creator="abrp-geo", xmlns="http://www.topografix.com/GPX/1/1"
    )
    _add_texts(SubElement(root, "metadata"), name=vehicle, desc=lookup.small_print())

    def add_waypoint(lon: float, lat: float, seconds: int, name: str, details: list[str]) -> None:
        point = SubElement(root, "wpt", _position(lon, lat))
        moment = clock_time(plan.settings.start, seconds)
        # GPX times are UTC, which a start without a time zone cannot give.
        if moment and moment.tzinfo:
            _add_texts(point, time=f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}")
        _add_texts(point, name=name, desc="; ".join(filter(None, [lookup.when(seconds), *details])))

    shapes = [[polyline.decode(leg.path) for leg in trip.legs] for trip in trips]
    for number, (trip, legs) in enumerate(zip(trips, shapes, strict=True), 1):
        for order, (stop, leg) in enumerate(zip(trip.stops, legs, strict=False), 1):
            r = lookup.requests[stop.id]
            count = people_text(stop.people) if stop.people else "cancelled"
            details = [count, r.priority or "", r.mobility, r.name, r.notes]
            add_waypoint(
                leg[-1, 0], leg[-1, 1], stop.arrive_s, f"{number}.{order} {stop.id}", details
            )
        name = f"{number}.end {lookup.facility_names[trip.facility]}"
        add_waypoint(legs[-1][-1, 0], legs[-1][-1, 1], trip.arrive_s, name, [])
    for number, legs in enumerate(shapes, 1):
        track = SubElement(root, "trk")
        _add_texts(track, name=f"{vehicle} trip {number}")
        segment = SubElement(track, "trkseg")
        for lon, lat in np.vstack(legs).tolist():
            SubElement(segment, "trkpt", _position(lon, lat))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'.encode()


def _position(lon: float, lat: float) -> dict[str, str]:
    # The schema's longitudes stop short of 180.
    return {"lat": f"{lat:.6f}", "lon": f"{-180 if lon == 180 else lon:.6f}"}


def _add_texts(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        SubElement(parent, tag).text = _NOT_IN_XML.sub(" ", text)
