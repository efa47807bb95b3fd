"""Reads a city's own pick-up points."""

from typing import Any

from abrp_geo import messages
from abrp_geo.model.inputs import Listing, Request
from abrp_geo.read.columns.fields import POINTS
from abrp_geo.read.columns.positions import point_inside, read_shapes
from abrp_geo.read.columns.records import drop_repeated_id, read_ids, require_rows
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.subjects.listings import in_force, make_entry
from abrp_geo.read.table import Faults, ReadOptions

MAX_POINTS = 5_000


def read_points(source: Any, options: ReadOptions) -> tuple[Request, ...]:
    """Read the points that are in force, each as a request with an id, a name and a position."""
    table = read_table(source, "points", POINTS, options, most_rows=MAX_POINTS)
    require_rows(table, "points")
    drop_repeated_id(table)
    shapes, faults, entries = read_shapes(table, options), Faults(table), []
    ids = read_ids(table, faults, "P")
    report_columns(table, POINTS, options)
    for row, row_id, shape in zip(table.rows, ids, shapes, strict=True):
        if shape is None:
            faults.error(row, messages.point_has_no_position)
        lat, lon = point_inside(shape)
        point = Request(id=row_id, lat=lat, lon=lon, name=table.text(row, "name"))
        entries.append(make_entry(point, table, row))
    faults.settle()
    return in_force(Listing(table.source, tuple(entries)), "points", options)
