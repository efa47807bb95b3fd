"""What every format is read into, and the faults that are found in it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from abrp_geo import messages
from abrp_geo.errors import InputDoubt, InputError, warn
from abrp_geo.messages import Message
from abrp_geo.messages.stored import texts
from abrp_geo.model.inputs import Status
from abrp_geo.model.plan import Reading

MAX_FILE_MB = 200


class Condition(NamedTuple):
    """Keep the rows whose cell is one of the values or, if negated, none of them."""

    column: str
    values: tuple[str, ...]
    is_negated: bool


@dataclass
class Notes:
    """Filled in as files are read."""

    # So that a name which no file has can be reported.
    columns_met: set[tuple[str, str]] = field(default_factory=set)
    conditions_met: set[Condition] = field(default_factory=set)
    # As in a plan's `reading`.
    guessed: list[str] = field(default_factory=list)
    unused: dict[str, tuple[str, ...]] = field(default_factory=dict)
    left_out: Counter[str] = field(default_factory=Counter)
    doubts: list[Message] = field(default_factory=list)

    def summary(self) -> Reading:
        doubts = tuple(dict.fromkeys(self.doubts))
        return Reading(
            guessed=tuple(self.guessed),
            unused=dict(self.unused),
            left_out=dict(+self.left_out),
            doubts=texts(doubts),
            doubt_messages=doubts,
        )


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    crs: Any = None
    # (role, column name). Each applies to every file that has a column of that name.
    columns: tuple[tuple[str, str], ...] = ()
    where: tuple[Condition, ...] = ()
    layer: str | None = None
    encoding: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    # (lat, lon) by row number, for rows that the user has placed on a map.
    placed: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    # The file came through a browser, and may name no file outside its own folder.
    is_upload: bool = False
    # It is shown each table as it is opened, with the roles that its columns can play.
    watcher: Callable[["Table", Sequence[str]], None] | None = None
    notes: Notes = field(default_factory=Notes)

    def doubt(self, message: Message | str) -> None:
        """For what may have been misread: it is said last, where it is not overlooked."""
        message = messages.uncoded(message) if isinstance(message, str) else message
        self.notes.doubts.append(message)
        warn(message, InputDoubt)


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
    # The roles that were found by their values, and not by a whole name.
    guessed: set[str] = field(default_factory=set)
    # HXL hashtags, by column.
    tags: list[str] = field(default_factory=list)
    # A road feed or an export from OSM, whose columns are read by its own rules.
    is_feed: bool = False
    status_columns: set[int] = field(default_factory=set)
    # By row number, where a column gives one; and why.
    statuses: dict[int, Status] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)

    @property
    def used(self) -> set[int]:
        return {*self.roles.values(), *self.status_columns}

    def is_in_force(self, row: Row) -> bool:
        return self.statuses.get(row.number, "in") == "in"

    def cell(self, row: Row, role: str) -> Any:
        """None where the table has no such column or the cell is blank."""
        return row.cells[self.roles[role]] if role in self.roles else None

    def text(self, row: Row, role: str) -> str:
        return as_text(self.cell(row, role))


def as_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def tidy(cell: Any) -> Any:
    """Plain Python values, with None for a blank."""
    if isinstance(cell, str):
        return cell.strip() or None
    if hasattr(cell, "to_pydatetime"):
        return cell.to_pydatetime(warn=False)
    return cell.tolist() if hasattr(cell, "tolist") else cell


class Faults:
    """Gathers all that is wrong with a table, so that the user can mend it in one go.

    What is wrong with a row that is not in force does not matter.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._errors: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._doubts: dict[tuple[str, str], list[str]] = defaultdict(list)

    def error(self, row: Row, cause: str, remedy: str, value: Any = None) -> None:
        if self._table.is_in_force(row):
            self._errors[cause, remedy].append(self._where(row, value))

    def doubt(self, row: Row, cause: str, remedy: str, value: Any = None) -> None:
        if self._table.is_in_force(row):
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
