"""What the desk shows of a list before there is a plan: how it was read. None of this is public."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple
from zoneinfo import ZoneInfo

from abrp_geo.api.keywords import ReadingOptions
from abrp_geo.api.options import checked
from abrp_geo.errors import InputError, collect_warnings
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Listing
from abrp_geo.model.profile import BUS
from abrp_geo.read.columns.edits import keyed_rows, place_key
from abrp_geo.read.columns.fields import BY_CONTENTS
from abrp_geo.read.columns.parsers import base
from abrp_geo.read.columns.selection import column_names
from abrp_geo.read.formats.pointers import check_self_contained
from abrp_geo.read.formats.typed import TypedRows
from abrp_geo.read.subjects.closures import list_closures
from abrp_geo.read.subjects.facilities import list_facilities
from abrp_geo.read.subjects.listings import in_force
from abrp_geo.read.subjects.parts import TablePart, TableParts
from abrp_geo.read.subjects.requests import list_requests
from abrp_geo.read.subjects.streets import is_street_layer as is_street_layer
from abrp_geo.read.subjects.streets import read_streets
from abrp_geo.read.subjects.vehicles import list_fleet
from abrp_geo.read.table import MAX_FILE_MB, ReadOptions, Table, as_text, cell_key
from abrp_geo.read.values.cells import is_blank

Kind = Literal["requests", "facilities", "vehicles", "closures", "roads"]

_SAMPLES = 3
# A column with more unknown values than this holds free text.
_MOST_VALUES = 30


@dataclass(frozen=True, kw_only=True)
class Column:
    """A column of a list, and the role that it was given."""

    number: int
    # No other column has the same.
    header: str
    samples: tuple[str, ...]
    # Empty if it is not used.
    role: str
    is_guess: bool
    # Its values that are not known or that the user has explained, and what they could mean.
    unknown: tuple[str, ...]
    meanings: tuple[str, ...]


class WrittenRow(NamedTuple):
    """A row as the file has it. `key` names it in `ReadOptions.edits`."""

    key: str
    number: int
    cells: list[str]


@dataclass(frozen=True, kw_only=True)
class Understood:
    """What a reader made of one file or frame. After a `problem`, the columns may be unsettled."""

    columns: tuple[Column, ...]
    roles: tuple[str, ...]
    has_geometry: bool
    written: tuple[WrittenRow, ...]
    # The requests, facilities, vehicles or closures that are in force, each with its row number.
    rows: tuple[tuple[int, Any], ...]
    # The positions that the user has given, as `ReadOptions.placed_before` takes them.
    placed: dict[str, tuple[float, float]]
    problem: Message | None
    warnings: tuple[Message, ...]


def uploaded(source: Path | TypedRows, own: Mapping[str, Any], **reading: Any) -> TablePart:
    """Wrap a file that came through a browser.

    `reading` are keywords of `plan`, and `own` those fields of `ReadOptions` that have no keyword.
    """
    options = checked(reading, ReadingOptions).reading
    return TablePart(source, replace(options, **own, is_upload=True))


def typed(rows: Sequence[Mapping[str, Any]]) -> TablePart:
    """Wrap rows from the desk's forms. Each has its values by role, and all have the same roles."""
    return uploaded(TypedRows(rows), {})


def check_upload(path: Path, name: str) -> None:
    """Refuse an upload that points to other files, or that unpacks to too much."""
    check_self_contained(path, name, MAX_FILE_MB * 10**6)


def together(parts: Sequence[TablePart]) -> TableParts | None:
    """Join parts into what `plan` and `replan` take as one table."""
    return TableParts(parts) if parts else None


def understand(
    kind: Kind, part: TablePart, start: datetime, zone: ZoneInfo, capacity: int | None
) -> Understood:
    """Read one list, and return its columns and rows, or its problem."""
    seen: list[tuple[Table, Sequence[str]]] = []
    written: list[WrittenRow] = []

    def watch(table: Table, roles: Sequence[str]) -> None:
        seen.append((table, roles))
        if kind != "roads":
            written.extend(
                WrittenRow(key, row.number, list(map(as_text, row.cells)))
                for key, row in keyed_rows(table)
            )

    options = replace(part.options, zone=zone, watcher=watch)
    rows: tuple[tuple[int, Any], ...] = ()
    problem = None
    with collect_warnings(quietly=True) as warnings:
        try:
            rows = _rows_in_force(kind, part.source, options, start, capacity)
        except InputError as error:
            problem = error.message
    table, roles = seen[0] if seen else (None, ())
    placed = dict(options.placed_before)
    for row in table.rows if table else ():
        if table and row.number in options.placed:
            placed[place_key(table, row)] = options.placed[row.number]
    return Understood(
        columns=_columns(table) if table else (),
        roles=tuple(roles),
        has_geometry=bool(table and table.has_geometry),
        written=tuple(written),
        rows=rows,
        placed=placed,
        problem=problem,
        warnings=tuple(warnings),
    )


def _rows_in_force(
    kind: Kind, source: Any, options: ReadOptions, start: datetime, capacity: int | None
) -> tuple[tuple[int, Any], ...]:
    if kind == "roads":
        read_streets(source, options)
        return ()
    listing = _listed(kind, source, options, start, capacity)
    kept = set(map(id, in_force(listing, kind, options)))
    return tuple((one.number, one.thing) for one in listing.entries if id(one.thing) in kept)


def _listed(
    kind: Kind, source: Any, options: ReadOptions, start: datetime, capacity: int | None
) -> Listing[Any]:
    if kind == "requests":
        return list_requests(source, options, start=start)[0]
    if kind == "vehicles":
        return list_fleet(source, capacity, [BUS], options, start)[0]
    if kind == "closures":
        return list_closures(source, options, start)
    return list_facilities(source, options, start=start)


def _columns(table: Table) -> tuple[Column, ...]:
    # A chosen role stays in its menu even if the reader cannot use it yet, as a lone latitude.
    roles = {number: role for role, number in reversed((table.chosen | table.roles).items())}
    roles |= dict.fromkeys(table.status_columns, "status")
    columns = []
    for number, header in enumerate(column_names(table.headers)):
        cells = dict.fromkeys(as_text(row.cells[number])[:40] for row in table.rows[:200])
        samples = tuple(filter(None, cells))[:_SAMPLES]
        role = roles.get(number, "")
        if table.headers[number] and (samples or role):
            unknown, meanings = _unknown_values(table, number, role)
            columns.append(
                Column(
                    number=number,
                    header=header,
                    samples=samples,
                    role=role,
                    is_guess=role in table.guessed - {"id"},
                    unknown=unknown,
                    meanings=meanings,
                )
            )
    return tuple(columns)


def _unknown_values(table: Table, number: int, role: str) -> tuple[tuple[str, ...], ...]:
    """Return the values of a column that need explaining, and the meanings to choose from."""
    if (field := BY_CONTENTS[table.contents].get(role)) is None:
        return (), ()
    parser = field.parser(base.Column(table, number, role))
    if not (meanings := tuple(parser.options())):
        return (), ()
    explained = table.meanings.get(role, {})
    texts = {cell_key(row.cells[number]): as_text(row.cells[number]) for row in table.rows}
    unknown = (
        text
        for key, text in texts.items()
        if key in explained or (not is_blank(text) and parser.read(text) is None)
    )
    return tuple(unknown)[:_MOST_VALUES], meanings
