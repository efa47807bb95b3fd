"""Reads the positions and addresses of any table, row by row, for `locate`."""

from typing import Any, NamedTuple

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.messages import Message
from abrp_geo.model.inputs import MAX_REQUESTS, Address
from abrp_geo.read.columns.addresses import address_of
from abrp_geo.read.columns.fields import ANY_ROWS
from abrp_geo.read.columns.positions import point_inside, position_problem, read_shapes
from abrp_geo.read.columns.records import require_rows
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.table import ReadOptions, Table


class Whereabouts(NamedTuple):
    """The position and the address that one row gives."""

    lat: float | None
    lon: float | None
    address: Address | None
    # Why the row has no position.
    problem: Message | None


def read_whereabouts(source: Any, options: ReadOptions) -> tuple[Table, list[Whereabouts]]:
    """Return the table, and the whereabouts of each of its rows."""
    table = read_table(
        source, "rows", ANY_ROWS, options, most_rows=MAX_REQUESTS, layer=options.layer
    )
    require_rows(table, "rows")
    shapes = read_shapes(table, options, required=False)
    if not table.has_addresses and all(shape is None for shape in shapes):
        raise InputError(messages.no_address_column(table.source, table.headers))
    report_columns(table, ANY_ROWS, options)
    found = []
    for row, shape in zip(table.rows, shapes, strict=True):
        lat, lon = point_inside(shape)
        problem = position_problem(table, row) if shape is None else None
        found.append(
            Whereabouts(lat, lon, address_of(table, row, has_position=not problem), problem)
        )
    return table, found
