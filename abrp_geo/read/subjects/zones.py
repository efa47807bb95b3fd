"""Reads the zones: the areas to evacuate, with the times of their orders and their deadlines."""

import json
from datetime import datetime
from typing import Any

import shapely

from abrp_geo import messages
from abrp_geo.model.inputs import Zone
from abrp_geo.read.columns.fields import ZONES
from abrp_geo.read.columns.positions import read_shapes
from abrp_geo.read.columns.records import require_rows
from abrp_geo.read.columns.times.hours import read_zone_times
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.table import Faults, ReadOptions

MAX_ZONES = 10_000


def read_zones(source: Any, options: ReadOptions, start: datetime | None) -> tuple[Zone, ...]:
    """Read polygons. One with no name goes by its id, or else by its number."""
    table = read_table(source, "zones", ZONES, options, most_rows=MAX_ZONES)
    require_rows(table, "zones")
    shapes, faults, zones = read_shapes(table, options), Faults(table), []
    times = read_zone_times(table, options, start, faults)
    report_columns(table, ZONES, options)
    for number, (row, shape, own) in enumerate(zip(table.rows, shapes, times, strict=True), 1):
        # A ring that crosses itself has no area until it is mended.
        if shape is None or not shapely.make_valid(shape).area:
            faults.error(row, messages.zone_is_no_polygon)
            continue
        name = table.text(row, "name") or table.text(row, "id") or f"zone-{number}"
        zones.append(Zone(name=name, geometry=json.loads(shapely.to_geojson(shape)), **own))
    faults.settle()
    return tuple(zones)
