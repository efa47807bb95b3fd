"""Reads each row's shape in degrees, from its geometry, a pair of columns or one column."""

from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.messages import Message
from abrp_geo.read.columns.edits import place_key
from abrp_geo.read.table import (
    POSITION_FORMS,
    POSITION_ROLES,
    Faults,
    ReadOptions,
    Row,
    Table,
    as_text,
)
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.coordinates import parse_angle, parse_pair, parse_shape


def read_shapes(table: Table, options: ReadOptions, *, required: bool = True) -> list[Any]:
    """Return each row's Shapely shape in degrees, or None if it has no usable position.

    Position columns that were not used are removed from `table.roles`. If `required`, a table with
    neither positions nor addresses is an error.
    """
    shapes = _written_shapes(table, options, required)
    for number, row in enumerate(table.rows):
        at = options.placed.get(row.number)
        if options.placed_before:
            at = at or options.placed_before.get(place_key(table, row))
        if at:
            shapes[number] = shapely.Point(at[::-1])
    return shapes


def _written_shapes(table: Table, options: ReadOptions, required: bool) -> list[Any]:
    """Return the shapes that the file gives, without those that the user placed on a map."""
    choices = [form for form in POSITION_FORMS if set(form) <= set(table.roles)]
    from_geometry = table.has_geometry and not (choices and table.chosen.keys() & POSITION_ROLES)
    used = () if from_geometry or not choices else choices[0]
    table.roles = {r: c for r, c in table.roles.items() if r in used or r not in POSITION_ROLES}
    if from_geometry:
        shapes = [row.geometry for row in table.rows]
    elif len(used) == 2:
        shapes = [_point(*(table.cell(row, role) for role in used)) for row in table.rows]
    elif used:
        shapes = [parse_shape(table.cell(row, "position")) for row in table.rows]
    elif required and not table.has_addresses:
        raise InputError(messages.no_position_column(table.source, table.headers))
    else:
        return [None] * len(table.rows)
    degrees = _to_degrees(
        table, np.array(shapes, object), table.crs if from_geometry else None, options
    )
    if used == ("x", "y"):
        _check_x_is_longitude(table, degrees)
    return degrees


def point_inside(shape: Any) -> tuple[float, float] | tuple[None, None]:
    """Return the (lat, lon) of a point within the shape, or two Nones if there is no shape."""
    if shape is None:
        return None, None
    point = (
        shape if shape.geom_type == "Point" else shapely.make_valid(shape).representative_point()
    )
    return round(point.y, 7), round(point.x, 7)


def position_problem(table: Table, row: Row) -> Message:
    """Return the reason why a row has no position, quoting the cells that could not be used."""
    cells = [table.cell(row, role) for role in POSITION_ROLES if role in table.roles]
    if written := [as_text(cell)[:40] for cell in cells if not is_blank(cell)]:
        return messages.row_position_unusable(table.where(row), written)
    if table.has_addresses:
        return messages.row_without_position_or_address(table.where(row))
    return messages.row_without_position(table.where(row))


def _point(x_cell: Any, y_cell: Any) -> Any:
    """Return the point that two cells give, or None if they give none."""
    x, y = parse_angle(x_cell), parse_angle(y_cell)
    if x is None or y is None or (x[1] and x[1] == y[1]):
        return None
    # Hemispheres leave no doubt, whichever column they stand in.
    return (
        shapely.Point(y[0], x[0]) if x[1] == "lat" or y[1] == "lon" else shapely.Point(x[0], y[0])
    )


def _to_degrees(table: Table, shapes: Any, declared: Any, options: ReadOptions) -> list[Any]:
    """Convert shapes to degrees, with None for those that are missing or out of range.

    `declared` is the file's own coordinate system. `--crs` applies if there is none, or if it is in
    degrees and the numbers are not.
    """
    if not len(shapes):
        return []
    x, y = _extents(shapes)
    given = (x > 0) | (y > 0)
    # Exports write 0, 0 for a position that is not known.
    shapes[~given] = None
    beyond = given & ((x > 360) | (y > 360))
    in_metres = beyond.sum() > given.sum() / 2
    crs = declared
    if options.crs is not None and (declared is None or (in_metres and declared.is_geographic)):
        crs = _parse_crs(options.crs)
        crs = crs if in_metres or crs.is_geographic else None

    faults = Faults(table)
    if in_metres and (crs is None or crs.is_geographic):
        for index in np.flatnonzero(beyond):
            faults.error(table.rows[index], messages.coordinates_not_degrees)
    elif crs is not None:
        shapes = _transformed(table, shapes, crs)
    x, y = _extents(shapes)
    swapped = (y > 90) & (y <= 180) & (x <= 90)
    mostly = swapped.sum() > given.sum() / 2
    for index in np.flatnonzero(swapped):
        report = faults.error if mostly else faults.doubt
        report(table.rows[index], messages.coordinates_swapped_in_rows)
    faults.settle()
    return [
        shape if usable else None
        for shape, usable in zip(shapes, (x <= 180) & (y <= 90), strict=True)
    ]


def _extents(shapes: Any) -> tuple[Any, Any]:
    """Return how far each shape reaches from zero in x and in y, or NaN for a missing shape."""
    bounds = np.abs(shapely.bounds(shapes))
    return bounds[:, ::2].max(axis=1), bounds[:, 1::2].max(axis=1)


def _parse_crs(text: Any) -> Any:
    try:
        return CRS.from_user_input(int(text) if str(text).isdecimal() else text)
    except ProjError as error:
        raise InputError(messages.crs_not_known(text)) from error


def _transformed(table: Table, shapes: Any, crs: Any) -> Any:
    try:
        transformer = Transformer.from_crs(crs, 4326, always_xy=True)
    except ProjError as error:
        raise InputError(messages.crs_not_tied_to_earth(table.source, crs.name)) from error
    return shapely.transform(shapes, transformer.transform, interleaved=False)


def _check_x_is_longitude(table: Table, shapes: list[Any]) -> None:
    """Raise an error if X seems to be the latitude, as it often is in published data.

    Another column that holds "lat, lon" shows this.
    """
    located = [(row, s) for row, s in zip(table.rows, shapes, strict=True) if s is not None][:20]
    for column, header in enumerate(table.headers):
        pairs = [(parse_pair(as_text(row.cells[column])), shape) for row, shape in located]
        as_lat_lon = sum(
            pair is not None and shapely.Point(pair).distance(s) < 1e-4 for pair, s in pairs
        )
        if as_lat_lon > len(located) / 2:
            x, y = (table.headers[table.roles[role]] for role in "xy")
            raise InputError(
                messages.x_looks_like_latitude(table.source, table.row_word, x, y, header)
            )
