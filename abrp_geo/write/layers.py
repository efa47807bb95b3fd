"""A plan as GeoDataFrames."""

import re
from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.geometry import shape

from abrp_geo.model.inputs import Cell, Request
from abrp_geo.model.plan import PlanData, Stop, Unserved
from abrp_geo.write.riders import RIDER_COLUMNS, Riders, beds_taken
from abrp_geo.write.shapes import Shapes
from abrp_geo.write.wording import Lookup, address_check, needs_rescue, trip_numbers

TEXT, WHOLE, REAL, FLAG, _CLOCK = "object", "Int64", "float64", "boolean", "clock"
_TRIP = {"trip": WHOLE, "vehicle": TEXT, "vehicle_trip": WHOLE}
_PERSON = {
    "id": TEXT,
    "people": WHOLE,
    "priority": TEXT,
    "mobility": TEXT,
    "name": TEXT,
    "notes": TEXT,
}
_TIMES = {"depart_s": WHOLE, "arrive_s": WHOLE, "depart_time": _CLOCK, "arrive_time": _CLOCK}
_DRIVE = {"drive_s": WHOLE, "distance_m": WHOLE}
_RIDERS = dict(zip(RIDER_COLUMNS, (WHOLE, WHOLE, WHOLE, TEXT, TEXT, TEXT), strict=True))
_FIELDS = {
    "routes": _TRIP
    | {"facility": TEXT, "people": WHOLE, "stops": WHOLE}
    | _TIMES
    | _DRIVE
    | {"layout": TEXT, "wait_s": WHOLE, "overtime_s": WHOLE, "arrived": TEXT}
    | {"queue_s": WHOLE, "admitted_s": WHOLE},
    "legs": _TRIP | {"leg": WHOLE, "to": TEXT} | _TIMES | _DRIVE,
    "stops": _PERSON
    | _TRIP
    | {"stop": WHOLE}
    | _TIMES
    | {"facility": TEXT, "delivered_s": WHOLE, "street": TEXT, "snap_m": REAL}
    | {"deadline_s": WHOLE, "late_s": WHOLE, "address_check": TEXT}
    | {"walk_m": WHOLE, "point": TEXT, "road_lat": REAL, "road_lon": REAL}
    | _RIDERS
    | {"late_people": WHOLE, "whereabouts": TEXT, "phone": TEXT},
    "facilities": {"id": TEXT, "name": TEXT, "beds": WHOLE, "people": WHOLE}
    | {"beds_taken": WHOLE, "offers": TEXT, "opens_s": WHOLE, "intake": REAL, "bays": WHOLE},
    "unserved": _PERSON
    | {"reason": TEXT, "cause": TEXT, "boat_or_air": FLAG}
    | _RIDERS
    | {"phone": TEXT},
    "closures": {"id": TEXT, "name": TEXT, "slowdown": REAL, "from_s": WHOLE},
}
_ZONE_FIELDS = {"name": TEXT} | dict.fromkeys(
    ("order_s", "deadline_s", "people", "unserved_people", "clearance_s", "last_arrival_s"), WHOLE
)


def plan_layers(plan: PlanData, by_path: Shapes) -> dict[str, Any]:
    """Return each of a plan's layers by name."""
    records: dict[str, list[dict[str, Any]]] = {name: [] for name in _FIELDS}
    lookup = Lookup(plan)
    requests, clock, progress = lookup.requests, lookup.clock, lookup.progress

    def times(depart_s: int, arrive_s: int) -> dict[str, Any]:
        # The local time of day: with a zone, a GeoPackage would have to hold UTC.
        moments = (clock.time_at(seconds) for seconds in (depart_s, arrive_s))
        clocks = (moment and moment.replace(tzinfo=None) for moment in moments)
        return dict(zip(_TIMES, (depart_s, arrive_s, *clocks), strict=True))

    for index, (trip, number) in enumerate(zip(plan.trips, trip_numbers(plan), strict=True), 1):
        of_trip = {
            "trip": index,
            "vehicle": trip.vehicle,
            "vehicle_trip": number,
            "facility": trip.facility,
        }
        shapes = [by_path[leg.path] for leg in trip.legs]
        route: dict[str, Any] = {
            "stops": len(trip.stops),
            "layout": lookup.layout(trip),
            "arrived": progress.trip_text(trip),
            "distance_m": sum(leg.distance_m for leg in trip.legs),
        }
        route["geometry"] = _line(np.vstack(shapes)) if shapes else None
        records["routes"].append(
            _values(trip) | of_trip | times(trip.depart_s, trip.arrive_s) | route
        )
        targets = [*(stop.id for stop in trip.stops), trip.facility]
        for order, (leg, to, points) in enumerate(zip(trip.legs, targets, shapes, strict=False), 1):
            details = {"leg": order, "to": to, "geometry": _line(points)}
            records["legs"].append(
                _values(leg) | of_trip | times(leg.depart_s, leg.depart_s + leg.drive_s) | details
            )
        for order, stop in enumerate(trip.stops, 1):
            details = {"stop": order, "delivered_s": trip.arrive_s, "late_people": stop.late_people}
            details["late_s"] = stop.late_s if stop.late_people else 0
            details |= times(stop.depart_s, stop.arrive_s)
            notes = (progress.stop_text(trip, stop), lookup.boarding_text(trip, stop))
            details["whereabouts"] = "; ".join(filter(None, notes)) or "waiting"
            details["point"] = stop.point and stop.point.name
            records["stops"].append(_person(stop, requests[stop.id]) | of_trip | details)
    for facility in plan.facilities:
        trips = [trip for trip in plan.trips if trip.facility == facility.id]
        totals = {
            "people": sum(trip.people for trip in trips),
            "beds_taken": sum(beds_taken(trip, facility) for trip in trips),
        }
        records["facilities"].append(
            _values(facility) | totals | {"offers": ", ".join(facility.offers)}
        )
    for entry in plan.unserved:
        records["unserved"].append(
            _person(entry, requests[entry.id]) | {"boat_or_air": needs_rescue(entry)}
        )
    for closure in plan.closures:
        records["closures"].append(_values(closure) | {"geometry": shape(closure.geometry)})
    layers = {name: frame_of(records[name], fields) for name, fields in _FIELDS.items()}
    if plan.zones:
        zones = [
            _values(plan.summary.by_zone[z.name]) | _values(z) | {"geometry": shape(z.geometry)}
            for z in plan.zones
        ]
        layers["zones"] = frame_of(zones, _ZONE_FIELDS)
    return layers


def _person(part: Stop | Unserved, request: Request) -> dict[str, Any]:
    """Return the fields of a stop or of an unserved entry, with those of its request."""
    riders = Riders.of(part, request)
    return (
        _values(request)
        | _values(part)
        | dict(zip(RIDER_COLUMNS, riders.cells, strict=True))
        | {"priority": riders.priority, "mobility": riders.mobility}
        | {"address_check": address_check(request)}
    )


def _values(thing: Any) -> dict[str, Any]:
    """Return a dataclass's fields. `vars` would miss a default that an older plan left out."""
    return {name: getattr(thing, name) for name in thing.__dataclass_fields__}


def frame_of(records: list[dict[str, Any]], fields: dict[str, str]) -> Any:
    """Build a layer from its records: our typed fields, then the user's own columns."""
    columns = {}
    for name, kind in fields.items():
        values = [record[name] for record in records]
        columns[name] = (
            pd.Series(pd.to_datetime(values)) if kind == _CLOCK else pd.Series(values, dtype=kind)
        )
    extras = [record.get("extra", {}) for record in records]
    for header in dict.fromkeys(name for extra in extras for name in extra):
        name = header
        # A GeoPackage ignores case in names, and keeps some for itself.
        while name.lower() in {"fid", "geom", "geometry", *map(str.lower, columns)}:
            name += "_user"
        columns[name] = typed_column([extra.get(header) for extra in extras])
    geometry = [record.get("geometry") or _point(record) for record in records]
    return gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries(geometry, crs=4326))


def _line(lonlat: Any) -> Any:
    """Make a line. At the 180th meridian it runs on past 180°, and not back round the world."""
    return shapely.linestrings(np.unwrap(lonlat[:, 0], period=360), lonlat[:, 1])


def _point(record: dict[str, Any]) -> Any:
    return None if record.get("lat") is None else shapely.Point(record["lon"], record["lat"])


def typed_column(cells: Sequence[Cell]) -> Any:
    """Return a user's cells as a Series of booleans, numbers or text.

    Text becomes a number only if nothing is lost by it: 0042 stays text, and so does a column
    with both 1.1 and 1.10.
    """
    texts = [str(cell) for cell in cells if cell is not None]
    if texts and all(isinstance(cell, bool | None) for cell in cells):
        return pd.Series(cells, dtype=FLAG)
    spellings = {text.removesuffix(".0") for text in texts}
    for pattern, kind, convert in (
        (r"-?(0|[1-9][0-9]{0,17})", WHOLE, int),
        (r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?(e-[0-9]+)?", REAL, float),
    ):
        are_numbers = texts and all(re.fullmatch(pattern, text) for text in texts)
        if are_numbers and len(set(map(convert, texts))) == len(spellings):
            return pd.Series(
                [None if cell is None else convert(cell) for cell in cells], dtype=kind
            )
    return pd.Series([None if cell is None else str(cell) for cell in cells], dtype=TEXT)
