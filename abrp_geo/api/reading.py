"""Reads a public function's files and frames into an `Incident`."""

import logging
from collections.abc import Container
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.api.given_trips import with_given_trips
from abrp_geo.api.keywords import FacilityInput, FleetInput, TableInput
from abrp_geo.api.options import Options
from abrp_geo.errors import InputError, warn
from abrp_geo.model.inputs import Request, Requests, Vehicle
from abrp_geo.model.profile import BUS
from abrp_geo.planning.incident import (
    Incident,
    check_incident,
    in_queue_order,
    starting_at_a_facility,
    with_known_start,
)
from abrp_geo.planning.network.addressing import with_positions
from abrp_geo.planning.problem.on_matrix import on_matrix
from abrp_geo.planning.problem.to_problem import LocationIndex
from abrp_geo.planning.zoning import warn_of_zones, with_imposed_times
from abrp_geo.read.subjects.closures import read_closures
from abrp_geo.read.subjects.facilities import read_facilities
from abrp_geo.read.subjects.matrix import read_matrix
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.subjects.vehicles import read_fleet, read_profile
from abrp_geo.read.subjects.zones import read_zones
from abrp_geo.read.values.option_times import dated_start
from abrp_geo.solve.methods import check_size, prepare

log = logging.getLogger(__name__)

_NOBODY = Requests(source="", rows=())


def read_incident(
    requests: TableInput,
    facility: FacilityInput,
    capacity: float | None,
    vehicles: FleetInput,
    options: Options,
) -> Incident:
    """Read and check everything for a plan on roads, with the requests in queue order."""
    read = _read_requests(requests, options)
    scenario = read_scenario(facility, capacity, vehicles, options, read)
    incident = _with_requests(scenario, replace(read, rows=scenario.requests))
    return _with_trips(incident, vehicles, options)


def read_scenario(
    facility: FacilityInput,
    capacity: float | None,
    vehicles: FleetInput,
    options: Options,
    read: Requests,
) -> Incident:
    """Read the facilities, the fleet, the closures and the zones, and look up every address.

    A forecast has no requests. Any that are given in `read` stay in the order of their file.
    """
    reading, start = options.reading, read.start
    facilities = read_facilities(facility, reading, start=start)
    fleet, profiles = read_fleet(vehicles, capacity, read_profile(options.vehicle), reading, start)
    closures = () if options.closures is None else read_closures(options.closures, reading, start)
    zones = () if options.zones is None else read_zones(options.zones, reading, start)
    if options.trips is None:
        check_columns_were_found(options)
    source = "The vehicles table" if hasattr(vehicles, "columns") else str(vehicles)
    scenario = Incident(
        requests=read.rows,
        facilities=facilities,
        vehicles=tuple(starting_at_a_facility(v, facilities) or v for v in fleet),
        profiles=profiles,
        closures=closures,
        zones=zones,
        settings=replace(options.settings, start=start),
    )
    scenario = with_positions(scenario, options.area)
    fleet = tuple(with_known_start(vehicle, facilities, source) for vehicle in scenario.vehicles)
    return replace(scenario, vehicles=fleet)


def without_requests(options: Options) -> Requests:
    """Return what stands for the requests' file if there is none: only the start, with its date."""
    return replace(_NOBODY, start=dated_start(options.start, options.reading.zone))


def read_matrix_incident(
    matrix: TableInput,
    requests: TableInput | None,
    facility: FacilityInput | None,
    capacity: float | None,
    vehicles: FleetInput,
    options: Options,
) -> tuple[Incident, LocationIndex]:
    """Read everything for a plan on a matrix, and match each id to its row.

    By default the first row is the facility, and one person waits at each other row.
    """
    ids, seconds = read_matrix(matrix, options.reading)
    known = set(ids)
    read = None if requests is None else _read_requests(requests, options, known)
    start = read.start if read else dated_start(options.start, options.reading.zone)
    fleet, _ = read_fleet(vehicles, capacity, BUS, options.reading, start)
    listed = ids[0] if facility is None else facility
    facilities = read_facilities(listed, options.reading, known, start=start)
    fleet = tuple(_starting_in_matrix(vehicle, known) for vehicle in fleet)
    not_requests = {facility.id for facility in facilities}
    if facility is not None or read is not None:
        not_requests |= {vehicle.start_facility or "" for vehicle in fleet}
    if read is None:
        rows = tuple(Request(id=name) for name in ids if name not in not_requests)
        read = Requests(source="the matrix", rows=rows)
    elif facility is None:
        log.info("The facility is the matrix's first row, %s", ids[0])
    named = not_requests.union(read.skipped, (request.id for request in read.rows))
    if unused := [name for name in ids if name not in named]:
        log.info(messages.matrix_rows_unused(len(unused), unused))
    settings = replace(options.settings, start=start)
    scenario = Incident(facilities=facilities, vehicles=fleet, profiles=(), settings=settings)
    incident = _with_trips(_with_requests(scenario, read), vehicles, options)
    return incident, on_matrix(incident, ids, seconds)


def _starting_in_matrix(vehicle: Vehicle, ids: Container[str]) -> Vehicle:
    """Take a vehicle's address, such as its depot's name, for a row of the matrix if it is one."""
    if vehicle.address is None or vehicle.start_facility or vehicle.lat is not None:
        return vehicle
    if vehicle.address.line in ids:
        return replace(vehicle, start_facility=vehicle.address.line, address=None)
    warn(messages.vehicle_address_not_found(vehicle.id, messages.no_row_of_the_matrix()))
    return vehicle


def _read_requests(
    source: TableInput, options: Options, matrix_ids: Container[str] | None = None
) -> Requests:
    """Read the requests, check that the method can take so many, and start any compiling."""
    read = read_requests(source, options.reading, start=options.start, matrix_ids=matrix_ids)
    check_size(len(read.rows), options.settings.method)
    prepare(len(read.rows), options.settings.method)
    return read


def _with_requests(scenario: Incident, read: Requests) -> Incident:
    """Put the requests into a scenario, in queue order, and check the finished incident."""
    if read.skipped:
        log.info("Skipped %d rows with 0 people", len(read.skipped))
    queue = in_queue_order(read.rows, scenario.settings.clock)
    incident = replace(scenario, requests=queue, skipped=read.skipped, source=read.source)
    incident = with_imposed_times(incident)
    warn_of_zones(incident)
    check_incident(incident)
    return incident


def _with_trips(incident: Incident, vehicles: FleetInput, options: Options) -> Incident:
    """Add any trips of the user's own. Theirs is the last file, since it refers to the others."""
    incident = with_given_trips(incident, vehicles, options)
    check_columns_were_found(options)
    return incident


def for_roads_alone(options: Options) -> Options:
    """Return the options of a command that makes no plan of real people at a real hour."""
    return ignoring(options, "offers", "opens", "intake", "bays")


def ignoring(options: Options, *roles: str) -> Options:
    """Return the options of a command that has no use for these roles, and warns of them."""
    return replace(options, reading=replace(options.reading, ignored=roles))


def check_columns_were_found(options: Options) -> None:
    """Refuse a `columns` or `where` option that names a column which no file has."""
    # Read the layer of streets first, if there is one: it may be the file that has them.
    _ = options.area.streets
    reading = options.reading
    for role, name in reading.columns:
        if name and (role, name) not in reading.notes.columns_met:
            raise InputError(messages.named_column_in_no_file(role, name))
    for condition in reading.where:
        if condition not in reading.notes.conditions_met:
            raise InputError(messages.where_column_in_no_file(condition.column))
