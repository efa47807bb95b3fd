"""Reads where people live, for forecasts."""

from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import Population
from abrp_geo.read.columns.fields import POPULATION
from abrp_geo.read.columns.positions import read_shapes
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.table import Faults, ReadOptions
from abrp_geo.read.values.cells import could_be_thousands, is_blank, parse_number

MAX_POPULATION_CELLS = 1_000_000


def read_population(source: Any, options: ReadOptions) -> Population:
    """Read points or polygons, each with the number of people who live there."""
    table = read_table(source, "population", POPULATION, options, most_rows=MAX_POPULATION_CELLS)
    if "people" not in table.roles:
        raise InputError(messages.no_population_column(table.source, table.headers))
    shapes, faults, cells = read_shapes(table, options), Faults(table), []
    report_columns(table, POPULATION, options)
    for row, shape in zip(table.rows, shapes, strict=True):
        cell = table.cell(row, "people")
        count = 0.0 if is_blank(cell) else parse_number(cell)
        if count is None or count < 0:
            faults.error(row, messages.population_count_unusable, cell)
        elif count and shape is None:
            faults.doubt(row, messages.population_position_unusable)
        elif count:
            cells.append((shape, count))
        if could_be_thousands(cell):
            faults.doubt(row, messages.population_count_read_as_decimal, cell)
    faults.settle()
    if not cells:
        raise InputError(messages.population_empty(table.source))
    return Population(table.source, *zip(*cells, strict=True))
