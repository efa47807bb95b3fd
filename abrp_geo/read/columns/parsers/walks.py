"""How far each request's people can walk."""

import math
import re
from typing import Any

from abrp_geo import messages
from abrp_geo.model.inputs import MAX_WALK_M
from abrp_geo.read.columns.parsers.base import Parser, StandIn
from abrp_geo.read.table import as_text
from abrp_geo.read.values.cells import could_be_thousands, parse_number, parse_yes_no

# The value of a plain yes, which leaves the distance to --walk.
AS_FAR_AS_ASKED = math.inf
_METRES = {"": 1, "m": 1, "metres": 1, "meters": 1, "km": 1_000, "ft": 0.3048, "feet": 0.3048}
_METRES |= {"yd": 0.9144, "yards": 0.9144, "mi": 1_609.344, "miles": 1_609.344}


class Walk(Parser):
    """Metres, from a distance in any unit, or from yes or no. The header may give the unit."""

    def read(self, cell: Any) -> float | None:
        unit = re.search(r"[(\[](\w+)", self.column.header.lower())
        if (metres := _metres(cell, unit[1] if unit else "")) is not None:
            return float(min(metres, MAX_WALK_M))
        if parse_yes_no(cell):
            return AS_FAR_AS_ASKED
        return 0.0 if parse_yes_no(cell) is False or as_text(cell).lower() == "none" else None

    def stand_in(self, cell: Any) -> StandIn:
        return StandIn(0.0, messages.cell_not_a_distance(), messages.fetched_from_the_door())


def _metres(cell: Any, usual_unit: str) -> float | None:
    text = as_text(cell).lower()
    digits = text.rstrip("abcdefghijklmnopqrstuvwxyz ")
    unit = text.removeprefix(digits).strip() or usual_unit
    if could_be_thousands(digits) and _METRES.get(unit, 0) <= 1:
        digits = re.sub("[.,]", "", digits)
    number = parse_number(digits)
    return None if number is None or number < 0 or unit not in _METRES else number * _METRES[unit]
