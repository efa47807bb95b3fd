"""Reads the facilities: the hospitals and shelters to which people are taken."""

import os
import re
from collections.abc import Container, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import shapely

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import MAX_FACILITIES, Address, Entry, Facility, Listing
from abrp_geo.read.columns.addresses import address_of
from abrp_geo.read.columns.fields import FACILITIES, without_positions
from abrp_geo.read.columns.positions import point_inside, read_shapes
from abrp_geo.read.columns.records import (
    drop_repeated_id,
    other_columns,
    read_ids,
    read_or_drop_guess,
    read_records,
    require_in_matrix,
    require_rows,
    settle_offers,
)
from abrp_geo.read.columns.times.hours import read_openings
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.subjects.listings import filled_roles, in_force, make_entry
from abrp_geo.read.subjects.parts import TableParts, join_listings
from abrp_geo.read.table import Faults, ReadOptions
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.coordinates import parse_pair


def read_facilities(
    source: Any,
    options: ReadOptions,
    matrix_ids: Container[str] | None = None,
    *,
    start: datetime | None = None,
) -> tuple[Facility, ...]:
    """Read the facilities that are in force. See `list_facilities` for the arguments."""
    listing = list_facilities(source, options, matrix_ids, start=start)
    return in_force(listing, "facilities", options)


def list_facilities(
    source: Any,
    options: ReadOptions,
    matrix_ids: Container[str] | None = None,
    *,
    start: datetime | None = None,
    now_s: int = 0,
    known: Mapping[str, Facility] | None = None,
) -> Listing[Facility]:
    """Read every facility, in force or not.

    `source` is a file, a data frame, or one facility: (lat, lon), the same as text, a point or an
    address. With `matrix_ids`, ids take the place of positions.

    A re-plan gives `now_s`, and the `known` facilities by id and by name. They need no position.
    """
    known = known or {}
    if isinstance(source, TableParts):
        read = partial(list_facilities, start=start, now_s=now_s, known=known)
        return join_listings([read(*part) for part in source.each(options)])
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

    fields = FACILITIES if matrix_ids is None else without_positions(FACILITIES)
    table = read_table(source, "facilities", fields, options, most_rows=MAX_FACILITIES)
    require_rows(table, "facilities")
    drop_repeated_id(table)
    earlier = [known.get(table.text(row, "id") or table.text(row, "name")) for row in table.rows]
    shapes = [None] * len(table.rows)
    if matrix_ids is None:
        shapes = read_shapes(table, options, required=not all(earlier))
    faults = Faults(table)
    read_hours = partial(read_openings, table, options, start, now_s, earlier)
    openings = read_or_drop_guess(table, "opens", options, faults, read_hours)
    report_columns(table, fields, options)
    names = [table.text(row, "name") for row in table.rows]
    by_name = "id" not in table.roles and all(names) and len(set(names)) == len(names)
    if "name" in table.guessed and matrix_ids is None:
        by_name = False
    ids = names if by_name else read_ids(table, faults, "facility-")
    if matrix_ids is not None:
        require_in_matrix(table, ids, matrix_ids, faults, by_name=by_name)
    if "beds" in table.guessed:
        # The number may stand in another column, such as that of the total.
        fields = {**fields, "beds": replace(fields["beds"], warns_if_blank=True)}
    records, entries = read_records(table, fields, options, faults), []
    for row, row_id, shape, record, opening, extra in zip(
        table.rows, ids, shapes, records, openings, other_columns(table, fields), strict=True
    ):
        record |= opening
        settle_offers(record, row, faults)
        if "kind" in table.roles and not record.keys() & {"kind", "accepts"}:
            faults.doubt(row, messages.facility_kind_not_known, table.cell(row, "kind"))
        occupied = record.pop("occupied", 0)
        if "beds" in record:
            record["beds"] = max(0, record["beds"] - occupied)
        record["lat"], record["lon"] = point_inside(shape)
        has_position = shape is not None or matrix_ids is not None
        record["address"] = address_of(table, row, has_position=has_position)
        stated = {name for name, value in record.items() if not is_blank(value)}
        stated |= filled_roles(table, row, ["id"])
        entries.append(make_entry(Facility(id=row_id, extra=extra, **record), table, row, stated))
    faults.settle()
    return Listing(table.source, tuple(entries))


def _listing_of(facility: Facility) -> Listing[Facility]:
    """Return the listing for a single facility that was given without a file."""
    stated = frozenset({"address"} if facility.address else {"lat", "lon"})
    return Listing("--facility", (Entry(thing=facility, stated=stated),))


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
