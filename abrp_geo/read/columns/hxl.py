"""HXL, the row of hashtags that humanitarian spreadsheets carry under their header."""

import re
from collections.abc import Sequence
from typing import Any

from abrp_geo.read.table import Table, as_text
from abrp_geo.read.values.cells import is_blank, parse_priority

_TAG = re.compile(r"#[A-Za-z]\w*(\s*\+\s*\w+)*")
# For each role the tags that give it, the best first, each with the attributes that it needs.
_TAGS = {
    "id": "#meta+id #id",
    "lat": "#geo+lat",
    "lon": "#geo+lon",
    "position": "#geo+coord #geo+bounds #geo",
    "time": "#date+reported #date+created #date",
    "people": "#inneed #affected #targeted #population",
    "beds": "#capacity",
    "capacity": "#capacity",
    "priority": "#priority #severity",
    "status": "#status",
    "name": "#loc+name #loc #name",
    "notes": "#description",
}
# Any other attribute, such as +f or +hh, makes a column a part or something else.
_NEUTRAL = {"ind", "total", "all", "num", "idps", "displaced", "evacuated", "beds", "seats"}


def is_tag_row(cells: Sequence[Any]) -> bool:
    texts = [as_text(cell) for cell in cells if cell is not None]
    return len(texts) > 1 and all(_TAG.fullmatch(text) for text in texts)


def tagged_roles(table: Table, wanted: Sequence[str]) -> dict[str, int]:
    parts = [set(re.split(r"\s*\+\s*", tag.casefold())) - _NEUTRAL for tag in table.tags]
    roles = {}
    for role in (role for role in wanted if role in _TAGS):
        for tag in _TAGS[role].split():
            columns = [i for i, own in enumerate(parts) if own == set(tag.split("+"))]
            totals = [column for column in columns if "+total" in table.tags[column]]
            if len(columns := totals or columns) == 1 and _fits(table, role, columns[0]):
                roles[role] = columns[0]
                break
    return roles


def _fits(table: Table, role: str, column: int) -> bool:
    """A severity of 1 to 5 is no triage class, and runs the other way."""
    cells = (row.cells[column] for row in table.rows if not is_blank(row.cells[column]))
    return role != "priority" or all(parse_priority(c) and not as_text(c).isdigit() for c in cells)
