"""The table that every format is read into, the options for reading it, and its faults."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple
from zoneinfo import ZoneInfo

from abrp_geo import messages
from abrp_geo.errors import InputDoubt, InputError, warn
from abrp_geo.messages import Message
from abrp_geo.messages.stored import texts
from abrp_geo.model.inputs import Status
from abrp_geo.model.plan import Reading
from abrp_geo.zones import machine_zone

MAX_FILE_MB = 200
_ROWS_LISTED = 10
# The ways in which columns can give a position, the preferred first.
POSITION_FORMS = (("lon", "lat"), ("x", "y"), ("position",))
POSITION_ROLES = ("lat", "lon", "x", "y", "position")
ADDRESS_ROLES = ("address", "address_more", "street", "number", "postcode", "town")
_ROW_MESSAGES = {
    "line": messages.line_number,
    "row": messages.row_number,
    "feature": messages.feature_number,
    "record": messages.record_number,
}

# A message with the parameters `file` and `rows`, which `Faults` fills in.
Fault = Callable[..., Message]
# The rows and cells that have each fault. The key also holds the fault's other parameters.
_RowsByFault = dict[tuple[Fault, tuple[tuple[str, object], ...]], list[tuple["Row", Any]]]


class Condition(NamedTuple):
    """One `--where`: keep the rows whose cell is one of the values or, if negated, none."""

    column: str
    values: tuple[str, ...]
    is_negated: bool


@dataclass
class Notes:
    """What the readers found and assumed. It is filled in as the files are read."""

    # The `--column` and `--where` options that matched a file, so that the others can be reported.
    columns_met: set[tuple[str, str]] = field(default_factory=set)
    conditions_met: set[Condition] = field(default_factory=set)
    # The fields of `Reading`, which explains them.
    guessed: list[Message] = field(default_factory=list)
    unused: dict[str, tuple[str, ...]] = field(default_factory=dict)
    left_out: Counter[str] = field(default_factory=Counter)
    doubts: list[Message] = field(default_factory=list)

    def summary(self) -> Reading:
        """Return the notes as a plan stores them."""
        doubts = tuple(dict.fromkeys(self.doubts))
        return Reading(
            guessed=texts(self.guessed),
            guess_messages=tuple(self.guessed),
            unused=dict(self.unused),
            left_out=dict(+self.left_out),
            doubts=texts(doubts),
            doubt_messages=doubts,
        )


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read the user's files, and the notes that reading them adds to."""

    crs: Any = None
    # (role, column name). Each applies to every file that has a column of that name.
    columns: tuple[tuple[str, str], ...] = ()
    # By role, what its cells mean, from `--value`.
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    where: tuple[Condition, ...] = ()
    # Roles that mean nothing to the command. A column of one is left out, with a warning.
    ignored: tuple[str, ...] = ()
    layer: str | None = None
    encoding: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    # The incident's time zone. A time that names no zone is on its clocks.
    zone: ZoneInfo = field(default_factory=machine_zone)
    # (lat, lon) by row number, for rows that the user has placed on a map.
    placed: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    # The same by `edits.place_key`, for those that were placed in an earlier version of the file.
    placed_before: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # New cells by the key of their row, and then by column. None removes the row.
    edits: Mapping[str, Mapping[int, str] | None] = field(default_factory=dict)
    # The file came through a browser, and may name no file outside its own folder.
    is_upload: bool = False
    # Called with each table as it is opened, and with the roles that its columns can play.
    watcher: Callable[["Table", Sequence[str]], None] | None = None
    notes: Notes = field(default_factory=Notes)

    def doubt(self, message: Message) -> None:
        """Warn that a file may have been misread. The warning is printed last, to be seen."""
        self.notes.doubts.append(message)
        warn(message, InputDoubt)


class Row(NamedTuple):
    """One row of a table. `number` is the line, row or feature that users see in their file."""

    number: int
    cells: list[Any]
    geometry: Any = None


@dataclass(kw_only=True)
class Table:
    """The headers and rows of one file or data frame, and the role of each column."""

    source: str
    headers: list[str]
    rows: list[Row]
    # What the format calls a row, such as "line" or "feature".
    row_word: str
    has_geometry: bool = False
    crs: Any = None
    # What the rows are, such as "requests". It decides which vocabulary applies.
    contents: str = ""
    # Column numbers by role.
    roles: dict[str, int] = field(default_factory=dict)
    # Those of them that the user chose.
    chosen: dict[str, int] = field(default_factory=dict)
    # The roles that the user's choice, a tag or a name leaves in no doubt.
    sure: set[str] = field(default_factory=set)
    # By role and by `cell_key`, what the user says that a cell means.
    meanings: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # By column, its most common values and their counts. `columns.parsers` fills it as needed.
    samples: dict[int, list[tuple[str, int]]] = field(default_factory=dict)
    # HXL hashtags, by column.
    tags: list[str] = field(default_factory=list)
    # A road feed or an export from OSM, whose columns are read by its own rules.
    is_feed: bool = False
    status_columns: set[int] = field(default_factory=set)
    # The status of each row that has one, and the reason for it, by row number.
    statuses: dict[int, Status] = field(default_factory=dict)
    reasons: dict[int, Message] = field(default_factory=dict)

    @property
    def used(self) -> set[int]:
        """The numbers of the columns that have a role or give a status."""
        return {*self.roles.values(), *self.status_columns}

    @property
    def guessed(self) -> set[str]:
        """The roles that were guessed. A bad cell there is usually only a warning."""
        return self.roles.keys() - self.sure

    @property
    def has_coordinates(self) -> bool:
        """Whether the geometry or some columns give positions."""
        return self.has_geometry or any(self.roles.keys() >= set(form) for form in POSITION_FORMS)

    @property
    def has_addresses(self) -> bool:
        """Whether some columns give addresses."""
        return "address" in self.roles or "street" in self.roles

    def has_cells(self, role: str) -> bool:
        """Tell whether the role has a column that is not empty."""
        if role == "status" and self.status_columns:
            return any(row.cells[n] is not None for row in self.rows for n in self.status_columns)
        return role in self.roles and any(self.cell(row, role) is not None for row in self.rows)

    def is_in_force(self, row: Row) -> bool:
        """Tell whether the row counts, which it does unless a status rules it out."""
        return self.statuses.get(row.number, "in") == "in"

    def cell(self, row: Row, role: str) -> Any:
        """Return the row's cell for a role, or None if it is blank or no column has the role."""
        return self.meant(row.cells[self.roles[role]], role) if role in self.roles else None

    def meant(self, cell: Any, role: str) -> Any:
        """Return what `--value` says that a cell means, or else the cell."""
        if role not in self.meanings:
            return cell
        return tidy(self.meanings[role].get(cell_key(cell), cell))

    def text(self, row: Row, role: str) -> str:
        """Return the row's cell for a role as text, which is empty where `cell` gives None."""
        return as_text(self.cell(row, role))

    def where(self, row: Row) -> Message:
        """Return where the row is in the user's file, such as "line 12"."""
        return _ROW_MESSAGES[self.row_word](row.number)


def as_text(cell: Any) -> str:
    """Return a cell as text: empty for None, and a whole number without its ".0"."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def cell_key(cell: Any) -> str:
    """Return a cell in a form in which case and spacing do not count."""
    return " ".join(as_text(cell).split()).casefold()


def tidy(cell: Any) -> Any:
    """Return a cell as a plain Python value, with None for empty text."""
    if isinstance(cell, str):
        return cell.strip() or None
    if hasattr(cell, "to_pydatetime"):
        return cell.to_pydatetime(warn=False)
    return cell.tolist() if hasattr(cell, "tolist") else cell


class Faults:
    """A collector of all that is wrong with a table, so that the user can mend it in one go.

    Rows with the same fault share one message, which names the first few and counts the rest.
    Faults in rows that are not in force are ignored.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._errors: _RowsByFault = defaultdict(list)
        self._doubts: _RowsByFault = defaultdict(list)

    def error(self, row: Row, fault: Fault, cell: Any = None, **params: object) -> None:
        """Note a fault that stops the plan. `cell` is quoted, and `params` go to the message."""
        if self._table.is_in_force(row):
            self._errors[fault, tuple(params.items())].append((row, cell))

    def doubt(self, row: Row, fault: Fault, cell: Any = None, **params: object) -> None:
        """Note a fault that needs only a warning."""
        if self._table.is_in_force(row):
            self._doubts[fault, tuple(params.items())].append((row, cell))

    def has_error(self, row: Row) -> bool:
        """Tell whether an error has been noted for the row."""
        return any(own is row for rows in self._errors.values() for own, _ in rows)

    def settle(self) -> None:
        """Raise the errors as one, or else warn of each doubt."""
        if errors := self._messages(self._errors):
            raise InputError(errors[0] if len(errors) == 1 else messages.several_problems(errors))
        for message in self._messages(self._doubts):
            warn(message)
        self._doubts.clear()

    def _messages(self, found: _RowsByFault) -> list[Message]:
        return [
            fault(file=self._table.source, rows=self._listed(rows), **dict(params))
            for (fault, params), rows in found.items()
        ]

    def _listed(self, faulty: list[tuple[Row, Any]]) -> Message:
        """List the first rows, or give their range if they are the whole of a long table."""
        rows, row_word = self._table.rows, self._table.row_word
        mentions = [self._mention(row, cell) for row, cell in faulty[:_ROWS_LISTED]]
        if len(faulty) == len(mentions):
            return messages.listed_rows(row_word, len(mentions), mentions)
        if len(faulty) == len(rows):
            return messages.every_row(row_word, rows[0].number, rows[-1].number, mentions[0])
        return messages.listed_rows_and_more(row_word, mentions, len(faulty) - len(mentions))

    def _mention(self, row: Row, cell: Any) -> Message:
        """Return the row's number, with its id and the start of the cell if it has them."""
        row_id, quoted = self._table.text(row, "id"), as_text(cell)[:40]
        if row_id and cell is not None:
            return messages.row_with_id_and_cell(row.number, row_id, quoted)
        if row_id:
            return messages.row_with_id(row.number, row_id)
        if cell is not None:
            return messages.row_with_cell(row.number, quoted)
        return messages.row_by_number(row.number)
