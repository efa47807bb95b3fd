"""Reads the facilities: the hospitals and shelters to which people are taken."""

import os
import re
from collections.abc import Container
from numbers import Real
from pathlib import Path
from typing import Any

import shapely

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import MAX_FACILITIES, Address, Entry, Facility, Listing, Priority
from abrp_geo.read.columns.addresses import address_of
from abrp_geo.read.columns.headers import ADDRESS_ROLES, POSITION_ROLES
from abrp_geo.read.columns.positions import point_inside, read_shapes
from abrp_geo.read.columns.records import (
    drop_if_unreadable,
    other_columns,
    read_count,
    read_ids,
    read_word,
    require_in_matrix,
    require_rows,
)
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.subjects.listings import filled_roles, in_force, make_entry
from abrp_geo.read.subjects.parts import TableParts, join_listings
from abrp_geo.read.table import Faults, ReadOptions, Row, Table
from abrp_geo.read.values.cells import is_blank, parse_facility_kind, parse_priorities, plain
from abrp_geo.read.values.coordinates import parse_pair

_ROLES = ("id", *POSITION_ROLES, "name", "beds", "accepts", "kind", "status", *ADDRESS_ROLES)


def read_facilities(
    source: Any, options: ReadOptions, matrix_ids: Container[str] | None = None
) -> tuple[Facility, ...]:
    """Read the facilities that are in force. See `list_facilities` for the arguments."""
    return in_force(list_facilities(source, options, matrix_ids), "facilities", options)


def list_facilities(
    source: Any,
    options: ReadOptions,
    matrix_ids: Container[str] | None = None,
    known: Container[str] = (),
) -> Listing[Facility]:
    """Read every facility, in force or not.

    `source` is a file, a data frame, or one facility: (lat, lon), the same as text, a point or an
    address. With `matrix_ids`, ids take the place of positions. A `known` id needs no position.
    """
    if isinstance(source, TableParts):
        return join_listings([list_facilities(*part, known=known) for part in source.each(options)])
    if matrix_ids is not None:
        if isinstance(source, str) and source in matrix_ids:
            return _listing_of(Facility(id=source))
        name = str(source).partition("|")[0]
        if not hasattr(source, "columns") and not os.path.exists(name):  # noqa: PTH110
            raise InputError(messages.facility_not_file_or_matrix_id(source))
    elif (position := _single_position(source)) is not None:
        return _listing_of(_facility_at(*position))
    elif isinstance(source, str) and _is_address(source):
        return _listing_of(
            Facility(id="facility", name=source.strip(), address=Address(line=source))
        )

    roles = _ROLES if matrix_ids is None else [r for r in _ROLES if r not in POSITION_ROLES]
    table = read_table(source, "facilities", roles, options, most_rows=MAX_FACILITIES)
    require_rows(table, "facilities")
    shapes = [None] * len(table.rows)
    if matrix_ids is None:
        labels = (table.text(row, "id") or table.text(row, "name") for row in table.rows)
        shapes = read_shapes(table, options, required=any(one not in known for one in labels))
    faults = Faults(table)
    drop_if_unreadable(table, "accepts", parse_priorities)
    if not any(parse_facility_kind(table.cell(row, "kind")) for row in table.rows):
        table.roles.pop("kind", None)
    report_columns(table, "facilities", options)
    names = [table.text(row, "name") for row in table.rows]
    by_name = "id" not in table.roles and all(names) and len(set(names)) == len(names)
    if "name" in table.guessed and matrix_ids is None:
        by_name = False
    ids = names if by_name else read_ids(table, faults, "facility-")
    if matrix_ids is not None:
        require_in_matrix(table, ids, matrix_ids, faults, by_name=by_name)
    entries = []
    for row, row_id, name, shape in zip(table.rows, ids, names, shapes, strict=True):
        lat, lon = point_inside(shape)
        kind = parse_facility_kind(table.cell(row, "kind"))
        if kind is None and "kind" in table.roles and is_blank(table.cell(row, "accepts")):
            faults.doubt(row, messages.facility_kind_not_known, table.cell(row, "kind"))
        facility = Facility(
            id=row_id,
            lat=lat,
            lon=lon,
            name=name,
            beds=read_count(table, row, "beds", faults),
            kind=kind,
            accepts=_accepts(table, row, faults),
            address=address_of(
                table, row, has_position=shape is not None or matrix_ids is not None
            ),
            extra=other_columns(table, row),
        )
        found = ("lat", "lon", "beds", "kind", "accepts", "address")
        stated = filled_roles(table, row, ("id", "name"))
        stated |= {field for field in found if getattr(facility, field) is not None}
        entries.append(make_entry(facility, table, row, stated))
    faults.settle()
    return Listing(table.source, tuple(entries))


def _listing_of(facility: Facility) -> Listing[Facility]:
    """Return the listing for a single facility that was given without a file."""
    stated = frozenset({"address"} if facility.address else {"lat", "lon"})
    return Listing("--facility", (Entry(thing=facility, stated=stated),))


def _accepts(table: Table, row: Row, faults: Faults) -> tuple[Priority, ...] | None:
    """Return the triage classes that a facility takes, or None if the row does not say."""
    # Elsewhere "none" is a way to write a blank, which here would mean everyone.
    if plain(table.text(row, "accepts")) in ("none", "nil"):
        return ()
    return read_word(table, row, "accepts", parse_priorities, faults)


def _facility_at(lat: float, lon: float) -> Facility:
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(messages.facility_position_out_of_range(lat, lon))
    return Facility(id="facility", lat=lat, lon=lon)


def _is_file_name(text: str) -> bool:
    """Tell whether text ends as a file's name does. "St.Mary" does not."""
    ending = Path(text.partition("|")[0]).suffix[1:]
    return ending.isalpha() and ending.isascii() and not ending.istitle()


def _is_address(text: str) -> bool:
    is_wordy = re.search(r"[^\W\d_]{2}", text) and "://" not in text
    return bool(is_wordy) and not _is_file_name(text) and not os.path.exists(text)  # noqa: PTH110


def _single_position(source: Any) -> tuple[float, float] | None:
    """Return the (lat, lon) that `source` gives, or None if it is a table or an address."""
    if isinstance(source, str) and not os.path.exists(source):  # noqa: PTH110 - any text is safe
        pair = parse_pair(source)
        if pair is None and not _is_file_name(source) and not _is_address(source):
            raise InputError(messages.facility_not_file_or_position(source))
        return pair
    if isinstance(source, shapely.Geometry):
        inside = source.representative_point()
        return inside.y, inside.x
    if (
        isinstance(source, tuple | list)
        and len(source) == 2
        and all(isinstance(v, Real) for v in source)
    ):
        return float(source[0]), float(source[1])
    return None
