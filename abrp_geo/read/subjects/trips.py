"""Reads the user's own trips: a row for each stop, in driving order."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.model.inputs import Facility, GivenTrip
from abrp_geo.read.columns.fields import TRIPS
from abrp_geo.read.columns.records import Record, read_records, require_rows
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.table import Faults, ReadOptions

MAX_STOPS = 200_000
_REQUIRED = ("vehicle", "trip", "id")


def read_trips(
    source: Any,
    options: ReadOptions,
    *,
    requests: Collection[str],
    skipped: Collection[str],
    facilities: Sequence[Facility],
    vehicles: Collection[str] | None,
) -> tuple[GivenTrip, ...]:
    """Read the trips in the order of their first rows, and check their ids.

    Stops at the `skipped` requests, which have no people, are left out. If `vehicles` is None, they
    may have any names.
    """
    table = read_table(source, "trips", TRIPS, options, most_rows=MAX_STOPS)
    require_rows(table, "trips")
    if missing := [role for role in _REQUIRED if role not in table.roles]:
        raise InputError(messages.no_trip_columns(table.source, missing, table.headers))
    report_columns(table, TRIPS, options)
    table.sure |= table.roles.keys()
    # An id wins over another facility's name.
    named = {f.name.casefold(): f.id for f in facilities if f.name}
    named |= {f.id.casefold(): f.id for f in facilities} | {f.id: f.id for f in facilities}
    faults, stops = Faults(table), defaultdict[tuple[str, str], list[Record]](list)
    ends: dict[tuple[str, str], str] = {}
    for row, record in zip(table.rows, read_records(table, TRIPS, options, faults), strict=True):
        vehicle, trip, name = (table.text(row, role) for role in _REQUIRED)
        for role in (role for role in _REQUIRED if not table.text(row, role)):
            faults.error(row, messages.trip_cell_is_blank, role=role)
        if name and name not in requests and name not in skipped:
            faults.error(row, messages.trip_request_not_known)
        if vehicle and vehicles is not None and vehicle not in vehicles:
            faults.error(row, messages.trip_vehicle_not_known, vehicle, known=tuple(vehicles))
        if text := record.get("facility"):
            if (facility := named.get(text, named.get(text.casefold()))) is None:
                known = tuple(facility.id for facility in facilities)
                faults.error(row, messages.trip_facility_not_known, text, known=known)
            elif ends.setdefault((vehicle, trip), facility) != facility:
                faults.error(row, messages.trip_has_two_facilities, text)
        if name not in skipped and record.get("people") != 0:
            stops[vehicle, trip].append(record | {"id": name})
    faults.settle()
    _warn_of_order(table.source, list(stops))
    return tuple(
        GivenTrip(
            vehicle=key[0],
            stops=tuple((record["id"], record.get("people")) for record in own),
            facility=ends.get(key, ""),
        )
        for key, own in stops.items()
    )


def _warn_of_order(source: str, trips: Sequence[tuple[str, str]]) -> None:
    """Warn of vehicles whose trips have numbers that the order of the rows goes against."""
    numbers = defaultdict(list)
    for vehicle, trip in trips:
        if trip.isdecimal():
            numbers[vehicle].append(float(trip))
    if mixed := [name for name, own in numbers.items() if any(a > b for a, b in pairwise(own))]:
        warn(messages.trips_are_out_of_order(source, mixed))
