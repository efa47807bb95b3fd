"""How far each request's people can walk."""

import re
from typing import Any

from abrp_geo import messages
from abrp_geo.model.inputs import MAX_WALK_M
from abrp_geo.read.columns.headers import find_roles
from abrp_geo.read.table import Faults, ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import could_be_thousands, is_blank, parse_number, parse_yes_no

_METRES = {"": 1, "m": 1, "metres": 1, "meters": 1, "km": 1_000, "ft": 0.3048, "feet": 0.3048}
_METRES |= {"yd": 0.9144, "yards": 0.9144, "mi": 1_609.344, "miles": 1_609.344}


def find_walk_column(table: Table, options: ReadOptions) -> None:
    """After the other roles, since a column called "walk" may give the mobility."""
    free = [name * (column not in table.used) for column, name in enumerate(table.headers)]
    table.roles |= find_roles(table.source, free, ["walk"], options, {})


def read_walk(table: Table, row: Row, faults: Faults) -> float | None:
    """None leaves it to --walk."""
    cell = table.cell(row, "walk")
    if is_blank(cell) and as_text(cell).lower() != "none":
        return None
    hint = re.search(r"[(\[](\w+)", table.headers[table.roles["walk"]].lower())
    if (metres := _metres(cell, hint[1] if hint else "")) is not None:
        return float(min(metres, MAX_WALK_M))
    if (can_walk := parse_yes_no(cell)) is None and as_text(cell).lower() != "none":
        faults.doubt(row, messages.walk_unreadable, cell)
    return None if can_walk else 0.0


def _metres(cell: Any, usual_unit: str) -> float | None:
    text = as_text(cell).lower()
    digits = text.rstrip("abcdefghijklmnopqrstuvwxyz ")
    unit = text.removeprefix(digits).strip() or usual_unit
    if could_be_thousands(digits) and _METRES.get(unit, 0) <= 1:
        digits = re.sub("[.,]", "", digits)
    number = parse_number(digits)
    return None if number is None or number < 0 or unit not in _METRES else number * _METRES[unit]
