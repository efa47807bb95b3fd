"""What every format is read into, and the faults that are found in it."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from abrp_geo.errors import InputError, warn

MAX_FILE_MB = 200


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    crs: Any = None
    # (role, column name). Each applies to every file that has a column of that name.
    columns: tuple[tuple[str, str], ...] = ()
    layer: str | None = None
    encoding: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    # Filled in as files are read, so that a name which no file has can be reported.
    matched: set[tuple[str, str]] = field(default_factory=set)


class Row(NamedTuple):
    """`number` is the line, row or feature that the user sees in their own file."""

    number: int
    cells: list[Any]
    geometry: Any = None


@dataclass(kw_only=True)
class Table:
    source: str
    headers: list[str]
    rows: list[Row]
    row_word: str
    has_geometry: bool = False
    crs: Any = None
    # Column numbers by role.
    roles: dict[str, int] = field(default_factory=dict)

    def cell(self, row: Row, role: str) -> Any:
        """None where the table has no such column or the cell is blank."""
        return row.cells[self.roles[role]] if role in self.roles else None

    def text(self, row: Row, role: str) -> str:
        return as_text(self.cell(row, role))


def as_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


class Faults:
    """Gathers all that is wrong with a table, so that the user can mend it in one go."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._errors: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._doubts: dict[tuple[str, str], list[str]] = defaultdict(list)

    def error(self, row: Row, cause: str, remedy: str, value: Any = None) -> None:
        self._errors[cause, remedy].append(self._where(row, value))

    def doubt(self, row: Row, cause: str, remedy: str, value: Any = None) -> None:
        self._doubts[cause, remedy].append(self._where(row, value))

    def _where(self, row: Row, value: Any) -> str:
        details = [self._table.text(row, "id"), "" if value is None else repr(as_text(value)[:40])]
        detail = ": ".join(filter(None, details))
        return f"{row.number} ({detail})" if detail else str(row.number)

    def settle(self) -> None:
        """Raise the errors as one, or else warn of each doubt."""
        if self._errors:
            raise InputError("\n".join(self._messages(self._errors)))
        for message in self._messages(self._doubts):
            warn(message)
        self._doubts.clear()

    def _messages(self, found: dict[tuple[str, str], list[str]]) -> list[str]:
        table, messages = self._table, []
        for (cause, remedy), rows in found.items():
            where = f"{table.row_word}{'s' * (len(rows) > 1)} {', '.join(rows)}"
            if len(rows) == len(table.rows) > 10:
                span = f"{table.rows[0].number} to {table.rows[-1].number}"
                where = f"every {table.row_word} from {span}, such as {rows[0]}"
            messages.append(f"{table.source}: {cause} in {where}. {remedy}")
        return messages
