"""Reads the rows of a table whose roles are known: their ids, fields and other columns."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Container
from functools import partial
from typing import Any, TypeVar

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.model.inputs import Cell
from abrp_geo.read.columns.fields import Field, Fields
from abrp_geo.read.columns.parsers.base import Column, StandIn
from abrp_geo.read.table import POSITION_ROLES, Faults, ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import is_blank

# The values of one row, by role. A blank cell gives none.
Record = dict[str, Any]

T = TypeVar("T")


def require_rows(table: Table, contents: str) -> None:
    """Raise an error if the table has no rows."""
    if not table.rows:
        raise InputError(messages.table_has_no_rows(table.source, contents, table.row_word))


def drop_repeated_id(table: Table) -> None:
    """Take the role from a guessed id that is repeated in the rows in force, with a warning."""
    ids = Counter(table.text(row, "id") for row in table.rows if table.is_in_force(row))
    repeated = [text for text, count in ids.items() if text and count > 1]
    if repeated and "id" in table.guessed:
        header = table.headers[table.roles.pop("id")]
        warn(messages.guessed_id_repeated(table.source, header, repeated[0][:40]))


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


def read_records(
    table: Table, fields: Fields, options: ReadOptions, faults: Faults, known: Container[str] = ()
) -> list[Record]:
    """Read each row's recorded fields. A blank is no fault in a row whose id is `known`."""
    records: list[Record] = [{} for _ in table.rows]
    for field in fields.values():
        if field.is_recorded and field.role in table.roles:
            values = _read_column(table, field, options, faults, known)
            for record, value in zip(records, values, strict=True):
                if value is not None:
                    record[field.role] = value
    return records


def _read_column(
    table: Table, field: Field, options: ReadOptions, faults: Faults, known: Container[str]
) -> list[Any]:
    """Return a field's value in each row, and note the faults and the everyday words."""
    role, parser = field.role, field.parser(Column(table, table.roles[field.role], field.role))
    default = field.default or messages.assumed_none()
    warn_of = partial(faults.doubt, fault=messages.cell_doubtful, role=role)
    values: list[Any] = []
    # A column has few different cells as a rule, so each is parsed once.
    parsed: dict[str, tuple[Any, StandIn | None]] = {}
    everyday: dict[str, list[str]] = defaultdict(list)
    unread: list[tuple[Row, str]] = []
    for row in table.rows:
        cell = table.cell(row, role)
        if (key := repr(cell)) not in parsed:
            value = None if cell is None else parser.read(cell)
            parsed[key] = value, parser.stand_in(cell) if value is None else None
            if value is not None and (meaning := parser.everyday_meaning(cell)):
                everyday[meaning].append(as_text(cell)[:40])
        value, stand_in = parsed[key]
        if value is None and is_blank(cell):
            if field.warns_if_blank and table.text(row, "id") not in known:
                warn_of(row, problem=messages.cell_missing(), outcome=default)
        elif stand_in:
            value, problem, outcome = stand_in
            if problem:
                warn_of(row, cell=cell, problem=problem, outcome=outcome or default)
        elif value is None and table.is_in_force(row):
            unread.append((row, as_text(cell)))
        values.append(value)
    options.notes.guessed += [messages.words_read_as(own, word) for word, own in everyday.items()]
    if unread:
        remedy = parser.remedy(list(dict.fromkeys(text for _, text in unread)))
        outcome = messages.sentences([default, remedy])
        for row, text in unread:
            if role in table.sure:
                fault = messages.cell_unusable
                faults.error(row, fault, text, role=role, problem=parser.problem, remedy=remedy)
            else:
                warn_of(row, cell=text, problem=parser.problem, outcome=outcome)
    return values


def settle_offers(record: Record, row: Row, faults: Faults) -> None:
    """Keep the tags of a row's offers, and warn if they name a place as if it were a tag."""
    if "offers" in record:
        record["offers"], mobility = record["offers"]
        if mobility in ("wheelchair", "stretcher"):
            faults.doubt(row, messages.mobility_among_offers)


def read_or_drop_guess(
    table: Table, role: str, options: ReadOptions, faults: Faults, read: Callable[[Faults], T]
) -> T:
    """Read a whole column. If its role is a guess and that fails, warn and read without it."""
    if role in table.guessed:
        try:
            own = Faults(table)
            result = read(own)
            own.settle()
            return result
        except InputError as error:
            header = table.headers[table.roles.pop(role)]
            options.doubt(messages.guess_dropped(header, role, error.message))
    return read(faults)


def other_columns(table: Table, fields: Fields) -> list[dict[str, Cell]]:
    """Return each row's cells that are carried through to the GIS layers, by header."""
    carried = {role for role, field in fields.items() if field.is_carried}
    carried |= table.guessed - {*POSITION_ROLES, "id"}
    used = {number for role, number in table.roles.items() if role not in carried}
    numbers: dict[str, int] = {}
    for number, header in enumerate(table.headers):
        if number not in used and header:
            numbers[f"{header}_{number + 1}" if header in numbers else header] = number
    return [{name: _as_cell(row.cells[n]) for name, n in numbers.items()} for row in table.rows]


def _as_cell(cell: Any) -> Cell:
    """Return a cell as a value that JSON and the GIS formats can hold."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return cell if cell is None or (isinstance(cell, int) and abs(cell) < 2**63) else as_text(cell)
