"""Where people live."""

from typing import Any

from abrp_geo.errors import InputError
from abrp_geo.model.inputs import Population
from abrp_geo.read.columns.headers import POSITION_ROLES
from abrp_geo.read.columns.positions import read_shapes
from abrp_geo.read.files import read_table, say_columns
from abrp_geo.read.table import Faults, ReadOptions
from abrp_geo.read.values.cells import could_be_thousands, is_blank, parse_number

MAX_POPULATION_CELLS = 1_000_000


def read_population(source: Any, options: ReadOptions) -> Population:
    roles = (*POSITION_ROLES, "people", "id")
    table = read_table(source, "population cells", roles, options, most_rows=MAX_POPULATION_CELLS)
    if "people" not in table.roles:
        raise InputError(
            f"{table.source}: no column counts the people. Its columns are "
            f"{', '.join(map(repr, table.headers))}. Name one with --column people=NAME."
        )
    shapes, faults, cells = read_shapes(table, options), Faults(table), []
    say_columns(table, "population", options)
    for row, shape in zip(table.rows, shapes, strict=True):
        cell = table.cell(row, "people")
        count = 0.0 if is_blank(cell) else parse_number(cell)
        if count is None or count < 0:
            faults.error(row, "the count is not a number of 0 or more", "Mend or blank it.", cell)
        elif count and shape is None:
            faults.doubt(row, "there is no usable position", "Nobody is drawn from there.")
        elif count:
            cells.append((shape, count))
        if could_be_thousands(cell):
            faults.doubt(row, "the count is read as a decimal", "Remove any thousands mark.", cell)
    faults.settle()
    if not cells:
        raise InputError(
            f"{table.source}: nobody lives in it. Check the column that counts people."
        )
    return Population(table.source, *zip(*cells, strict=True))
