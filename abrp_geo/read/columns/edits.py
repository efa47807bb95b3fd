"""The changes that a user has made to a file's rows at the desk. The file itself stays as it is.

A row is known by what it holds and not by its number, so the changes outlast a corrected file.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.read.table import (
    ADDRESS_ROLES,
    POSITION_ROLES,
    ReadOptions,
    Row,
    Table,
    as_text,
    cell_key,
    tidy,
)


def keyed_rows(table: Table) -> Iterator[tuple[str, Row]]:
    """Yield each row with a digest of its cells. Equal rows are told apart by their order."""
    seen = Counter[str]()
    for row in table.rows:
        key = _digest([*row.cells, row.geometry])
        seen[key] += 1
        yield f"{key}-{seen[key]}", row


def apply_edits(table: Table, options: ReadOptions) -> None:
    """Change and remove the table's rows as `options.edits` says."""
    if not options.edits:
        return
    rows, unmet = [], set(options.edits)
    for key, row in keyed_rows(table):
        unmet.discard(key)
        if (cells := options.edits.get(key, {})) is not None:
            own = [tidy(cells[n]) if n in cells else cell for n, cell in enumerate(row.cells)]
            rows.append(row._replace(cells=own))
    table.rows = rows
    if unmet:
        warn(messages.edits_no_longer_apply(table.source, len(unmet)))


def place_key(table: Table, row: Row) -> str:
    """Return a digest of where a row says that it is, and of whose row it is."""
    place = [table.cell(row, role) for role in (*ADDRESS_ROLES, *POSITION_ROLES)]
    if row.geometry is None and all(cell is None for cell in place):
        return _digest([table.cell(row, "id")] if table.text(row, "id") else row.cells)
    return _digest([table.cell(row, "id") or table.cell(row, "name"), *place, row.geometry])


def _digest(cells: Iterable[object]) -> str:
    text = "\0".join(cell_key(as_text(cell)) for cell in cells)
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]
