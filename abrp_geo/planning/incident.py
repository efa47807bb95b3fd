"""Everything that the user has told us, read, checked and put in queue order."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abrp_geo.errors import InputError, warn
from abrp_geo.model.clock import LATEST_S, seconds_from
from abrp_geo.model.inputs import PRIORITIES, Closure, Facility, Request, Vehicle
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import Settings
from abrp_geo.planning.options import (
    check_columns_were_found,
    make_read_options,
    make_settings,
    parse_start,
)
from abrp_geo.read.areas import read_closures
from abrp_geo.read.facilities import read_facilities
from abrp_geo.read.requests import read_requests
from abrp_geo.read.table import ReadOptions
from abrp_geo.read.vehicles import read_fleet, read_profile
from abrp_geo.solve.methods import check_size

log = logging.getLogger(__name__)

MAX_TRIPS = 20_000


@dataclass(frozen=True, kw_only=True)
class Incident:
    requests: tuple[Request, ...] = ()
    facilities: tuple[Facility, ...]
    vehicles: tuple[Vehicle, ...]
    profiles: tuple[Profile, ...]
    closures: tuple[Closure, ...] = ()
    settings: Settings
    skipped: tuple[str, ...] = ()
    # The requests' file, for messages.
    source: str = "the requests"


def read_incident(
    requests: Any, facility: Any, capacity: Any, vehicles: Any, options: Mapping[str, Any]
) -> Incident:
    reading, start = make_read_options(options), parse_start(options.get("start"))
    settings = make_settings(options)
    read = read_requests(requests, reading, day=start and start.date())
    check_size(len(read.rows), settings.method)
    start = parse_start(options.get("start"), [request.time for request in read.rows])
    stage = read_stage(
        facility, capacity, vehicles, options, reading, replace(settings, start=start)
    )
    if read.skipped:
        log.info("Skipped %d rows with 0 people", len(read.skipped))
    incident = replace(
        stage, requests=in_queue_order(read.rows), skipped=read.skipped, source=read.source
    )
    check_incident(incident)
    return incident


def read_stage(
    facility: Any,
    capacity: Any,
    vehicles: Any,
    options: Mapping[str, Any],
    reading: ReadOptions,
    settings: Settings,
) -> Incident:
    """An incident with nobody in it yet."""
    facilities = read_facilities(facility, reading)
    profile = read_profile(options.get("vehicle", "bus"))
    fleet, profiles = read_fleet(vehicles, capacity, profile, reading, settings.start)
    closures = read_closures(options["closures"], reading) if "closures" in options else ()
    if "closures" in options and not closures:
        warn("The closures file has no features, so no road is closed.")
    check_columns_were_found(reading)
    return Incident(
        facilities=facilities,
        vehicles=tuple(_with_known_start(vehicle, facilities, vehicles) for vehicle in fleet),
        profiles=profiles,
        closures=closures,
        settings=settings,
    )


def _with_known_start(vehicle: Vehicle, facilities: tuple[Facility, ...], source: Any) -> Vehicle:
    if vehicle.start_facility is None:
        return vehicle
    for facility in facilities:
        if vehicle.start_facility in (facility.id, facility.name):
            return replace(vehicle, start_facility=facility.id)
    raise InputError(
        f"{'The vehicles table' if hasattr(source, 'columns') else source}: {vehicle.id} starts at "
        f"{vehicle.start_facility!r}, which is no facility. Write a facility's id, or LAT,LON."
    )


def lonlat_of(things: Sequence[Request | Facility | Vehicle]) -> NDArray[np.float64]:
    """The positions of those that have one."""
    return np.reshape([(t.lon, t.lat) for t in things if t.lat is not None], (-1, 2))


def in_queue_order(requests: Iterable[Request]) -> tuple[Request, ...]:
    """By triage class, then by time of call, then as listed. Those with no time come last."""
    requests = tuple(requests)
    first = next((request.time for request in requests if request.time is not None), None)

    def place(request: Request) -> tuple[int, bool, float]:
        rank, call = PRIORITIES.index(request.priority or "green"), request.time
        if isinstance(call, datetime) and isinstance(first, datetime):
            naive = call.tzinfo is None or first.tzinfo is None
            since = (
                call.replace(tzinfo=None) - first.replace(tzinfo=None) if naive else call - first
            )
            return rank, False, since.total_seconds()
        if isinstance(call, float) and isinstance(first, float):
            return rank, False, call
        return rank, True, 0.0

    return tuple(sorted(requests, key=place))


def call_s(request: Request, settings: Settings) -> int:
    """Without a start, everyone is waiting already."""
    if settings.start is None or request.time is None:
        return 0
    return max(0, seconds_from(settings.start, request.time) or 0)


def check_incident(incident: Incident) -> None:
    settings = incident.settings
    if late := [r.id for r in incident.requests if call_s(r, settings) > LATEST_S]:
        raise InputError(
            f"{incident.source}: these calls come more than 30 days after --start "
            f"{settings.start}: {', '.join(late)}. Check the dates."
        )
    people = sum(request.people for request in incident.requests)
    if people > MAX_TRIPS * max(vehicle.capacity or people for vehicle in incident.vehicles):
        raise InputError(
            f"{incident.source}: {people:,} people would take more than the limit of {MAX_TRIPS:,} "
            "trips. Check the people column and --capacity, or plan each district on its own."
        )
    if settings.max_delay is not None and settings.method != "regroup":
        warn("--max-delay has no effect without --method regroup.")
