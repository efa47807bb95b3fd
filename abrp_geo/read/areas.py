"""Files whose whole shapes matter: closures, and where people live."""

import json
from typing import Any

import shapely

from abrp_geo.errors import InputError
from abrp_geo.model.inputs import Closure, Population
from abrp_geo.read.files import read_table, say_columns
from abrp_geo.read.headers import POSITION_ROLES, plain
from abrp_geo.read.positions import read_shapes
from abrp_geo.read.table import Faults, ReadOptions
from abrp_geo.read.values import could_be_thousands, is_blank, parse_number

MAX_CLOSURES = 100_000
MAX_POPULATION_CELLS = 1_000_000
_BANS = ("closed", "ban", "banned", "inf")


def read_closures(source: Any, options: ReadOptions, first_number: int = 1) -> tuple[Closure, ...]:
    """Every feature of every layer counts, and one that cannot be placed stops the plan."""
    roles = (*POSITION_ROLES, "name", "id", "slowdown")
    table = read_table(source, "closures", roles, options, most_rows=MAX_CLOSURES, every_layer=True)
    shapes, faults, closures = read_shapes(table, options), Faults(table), []
    say_columns(table)
    for number, (row, shape) in enumerate(zip(table.rows, shapes, strict=True), first_number):
        cell = table.cell(row, "slowdown")
        factor = parse_number(cell)
        is_ban = is_blank(cell) or plain(str(cell)) in _BANS
        if not is_ban and (factor is None or not 1 <= factor <= 100):
            remedy = (
                "Write how many times longer the drive takes, 1 to 100; a blank closes the road."
            )
            faults.error(row, "the slowdown cannot be used", remedy, cell)
        if shape is None:
            faults.error(row, "the closure has no usable shape", "Draw it again, or remove it.")
            continue
        closures.append(
            Closure(
                id=table.text(row, "id") or f"closure-{number}",
                geometry=json.loads(shapely.to_geojson(shape)),
                name=table.text(row, "name"),
                slowdown=factor,
            )
        )
    faults.settle()
    return tuple(closures)


def read_population(source: Any, options: ReadOptions) -> Population:
    roles = (*POSITION_ROLES, "people", "id")
    table = read_table(source, "population cells", roles, options, most_rows=MAX_POPULATION_CELLS)
    if "people" not in table.roles:
        raise InputError(
            f"{table.source}: no column counts the people. Its columns are "
            f"{', '.join(map(repr, table.headers))}. Name one with --column people=NAME."
        )
    shapes, faults, cells = read_shapes(table, options), Faults(table), []
    say_columns(table)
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
