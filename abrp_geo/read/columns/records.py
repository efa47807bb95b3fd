"""Ids, counts, words and extra columns, which the readers of several subjects share."""

import math
from collections import Counter
from collections.abc import Callable, Container
from typing import Any, TypeVar

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.model.inputs import Cell
from abrp_geo.read.columns.addresses import CARRIED_ROLES
from abrp_geo.read.table import Faults, Row, Table, as_text
from abrp_geo.read.values.cells import is_blank, is_unknown_count, parse_count

_UNKNOWN_WORD = {
    "priority": messages.priority_not_known,
    "mobility": messages.mobility_not_known,
    "together": messages.together_not_known,
    "accepts": messages.accepts_not_known,
}
_UNKNOWN_COUNT = {
    "people": messages.people_coded_as_unknown,
    "beds": messages.beds_coded_as_unknown,
    "capacity": messages.capacity_coded_as_unknown,
}
_UNREADABLE_COLUMN = {
    "together": messages.together_column_unreadable,
    "deadline": messages.deadline_column_unreadable,
    "accepts": messages.accepts_column_unreadable,
}
# The GIS layers also get the columns of these roles, as the user wrote them.
_ALSO_CARRIED = ("together", "deadline", "walk", "accepts", "kind", *CARRIED_ROLES)

T = TypeVar("T")


def require_rows(table: Table, contents: str) -> None:
    """Raise an error if the table has no rows."""
    if not table.rows:
        raise InputError(messages.table_has_no_rows(table.source, contents, table.row_word))


def read_ids(table: Table, faults: Faults, prefix: str) -> list[str]:
    """Return each row's id exactly as written. A row without one gets `prefix` and a number."""
    written = [table.text(row, "id") for row in table.rows]
    uses = Counter(
        row_id for row, row_id in zip(table.rows, written, strict=True) if table.is_in_force(row)
    )
    ids, every_id = [], set(written)
    for number, (row, row_id) in enumerate(zip(table.rows, written, strict=True), 1):
        if row_id and uses[row_id] > 1:
            faults.error(row, messages.id_repeated_in_table)
        made_up = f"{prefix}{number}"
        while made_up in every_id:
            made_up += "+"
        if not row_id and "id" in table.roles:
            faults.doubt(row, messages.id_made_up, made_up)
        ids.append(row_id or made_up)
    return ids


def require_in_matrix(
    table: Table,
    ids: list[str],
    matrix_ids: Container[str],
    faults: Faults,
    *,
    by_name: bool = False,
) -> None:
    """Note an error for each row whose id is not in the matrix of travel times.

    `by_name` says that the rows' names serve as their ids.
    """
    if "id" not in table.roles and not by_name:
        raise InputError(messages.no_id_column_for_matrix(table.source))
    for row, row_id in zip(table.rows, ids, strict=True):
        if row_id not in matrix_ids or not (by_name or table.text(row, "id")):
            faults.error(row, messages.id_not_in_matrix, row_id if by_name else None)


def read_count(table: Table, row: Row, role: str, faults: Faults) -> int | None:
    """Return the row's whole number for a role, or None if it is blank, unknown or faulty."""
    cell = table.cell(row, role)
    count = parse_count(cell)
    if count is None and is_unknown_count(cell):
        faults.doubt(row, _UNKNOWN_COUNT[role], cell)
    elif count is None and not is_blank(cell):
        faults.error(row, messages.count_not_whole, cell, role=role)
    return count


def read_word(
    table: Table, row: Row, role: str, parse: Callable[[Any], T | None], faults: Faults
) -> T | None:
    """Return the row's parsed cell for a role, or None if it is blank or faulty."""
    cell = table.cell(row, role)
    if is_blank(cell):
        return None
    if (word := parse(cell)) is None:
        faults.error(row, _UNKNOWN_WORD[role], cell)
    return word


def drop_if_unreadable(table: Table, role: str, parse: Callable[[Any], object]) -> None:
    """Take the role from its column, with a warning, if no cell of it can be parsed.

    Such a column is about something else.
    """
    cells = [cell for row in table.rows if not is_blank(cell := table.cell(row, role))]
    if cells and all(parse(cell) is None for cell in cells):
        header = table.headers[table.roles.pop(role)]
        warn(_UNREADABLE_COLUMN[role](table.source, header, as_text(cells[0])[:40]))


def other_columns(table: Table, row: Row) -> dict[str, Cell]:
    """Return the row's cells that are carried through to the GIS layers, by header."""
    used = {
        column
        for role, column in table.roles.items()
        if role not in (*_ALSO_CARRIED, *table.guessed)
    }
    extra: dict[str, Cell] = {}
    for column, (header, cell) in enumerate(zip(table.headers, row.cells, strict=True)):
        if column not in used and header:
            extra[f"{header}_{column + 1}" if header in extra else header] = _as_cell(cell)
    return extra


def _as_cell(cell: Any) -> Cell:
    """Return a cell as a value that JSON and the GIS formats can hold."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return cell if cell is None or (isinstance(cell, int) and abs(cell) < 2**63) else as_text(cell)
