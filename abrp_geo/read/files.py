"""The one reader: any supported file or data frame in, a table with its roles out."""

import logging
import os
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

from abrp_geo.errors import InputError
from abrp_geo.read import layers
from abrp_geo.read.delimited import decode, split_rows
from abrp_geo.read.headers import find_roles, plain, recognised
from abrp_geo.read.table import MAX_FILE_MB, Faults, ReadOptions, Row, Table, as_text

log = logging.getLogger(__name__)

_SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ROWS_BEFORE_HEADER = 30
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "totale", "итого", "合計", "合计")
_UNIT = re.compile(r"[(\[]\D{0,12}[)\]]|°[NE]?|deg(rees)?|[kc]?m|s|min|kg|%|-+", re.IGNORECASE)


def read_table(
    source: Any,
    what: str,
    roles: Sequence[str],
    options: ReadOptions,
    *,
    most_rows: int,
    layer: str | None = None,
    every_layer: bool = False,
) -> Table:
    """`what` names the contents in messages, such as "requests"."""
    if hasattr(source, "columns"):
        _check_length(f"the {what} table", len(source), what, most_rows)
        table = layers.from_frame(source, f"the {what} table", "row")
    elif isinstance(source, str | os.PathLike):
        name, _, own_layer = os.fspath(source).partition("|layername=")
        path, layer = checked_path(name), own_layer or layer
        if path.suffix.lower() in layers.SUFFIXES:
            table = layers.read_layers(path, layer, every_layer=every_layer, most_rows=most_rows)
        else:
            table = _from_grid(path, layer, roles, options, most_rows)
        _check_length(table.source, len(table.rows), what, most_rows)
    else:
        raise InputError(f"The {what} must be a path or a data frame, not {type(source).__name__}.")
    table.roles = find_roles(table.source, table.headers, roles, options)
    return table


def say_columns(table: Table) -> None:
    used = [f"{role} = {table.headers[column]}" for role, column in table.roles.items()]
    used += ["position = its geometry"] * (table.has_geometry and "lat" not in table.roles)
    log.info("%s: %d rows; %s", Path(table.source).name, len(table.rows), ", ".join(used))


def checked_path(name: str | os.PathLike[str]) -> Path:
    path = Path(name)
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            if file.read(2) == b"PK" and zipfile.is_zipfile(path):
                with zipfile.ZipFile(path) as archive:
                    size = sum(member.file_size for member in archive.infolist())
    except (OSError, zipfile.BadZipFile) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: it cannot be opened ({cause}). Check the path.") from error
    if size > MAX_FILE_MB * 1e6:
        raise InputError(
            f"{path} holds {size / 1e6:,.0f} MB, and the limit is {MAX_FILE_MB} MB. "
            "Export only the rows and columns that the plan needs."
        )
    return path


def _check_length(source: str, rows: int, what: str, most_rows: int) -> None:
    if rows > most_rows:
        raise InputError(f"{source}: the limit is {most_rows:,} {what}. Split them by district.")


def grids(path: Path, encoding: str | None) -> dict[str, Iterable[Row]]:
    """The rows of each sheet; a text file has one sheet, with no name."""
    if path.suffix.lower() not in _SPREADSHEETS:
        return {"": split_rows(decode(path.read_bytes(), str(path), encoding), str(path))}
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
            sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except CalamineError as error:
        raise InputError(f"{path}: it is no whole spreadsheet ({error}). Save it again.") from error
    return {name: _sheet_rows(sheet) for name, sheet in sheets.items()}


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    for number, values in enumerate(sheet.iter_rows() if sheet.height else [], 1):
        cells = [layers.tidy(value) for value in values]
        if any(cell is not None for cell in cells):
            yield Row(number, cells)


def _from_grid(
    path: Path, sheet: str | None, roles: Sequence[str], options: ReadOptions, most_rows: int
) -> Table:
    """Find the header under any title rows and, in a workbook, the sheet that has one."""
    candidates = {}
    for name, grid in grids(path, options.encoding).items():
        rows = iter(grid)
        top = list(islice(rows, _ROWS_BEFORE_HEADER))
        scores = [recognised([as_text(cell) for cell in row.cells], roles, options) for row in top]
        if top and (sheet in (None, name) or not name):
            first = scores.index(max(scores))
            candidates[name] = (max(scores), top[first], chain(top[first + 1 :], rows))
    if not candidates:
        raise InputError(
            f"{path}: {f'it has no sheet {sheet!r}' if sheet else 'it is empty'}. Check the file."
        )
    likely = [name for name in candidates if candidates[name][0] >= 2]
    if len(likely) > 1:
        raise InputError(
            f"{path} has data in the sheets {', '.join(likely)}. Choose one with --layer NAME for "
            f'the requests, or for any file as "{path.name}|layername=NAME".'
        )
    name = max(candidates, key=lambda name: candidates[name][0])
    _, header, body = candidates[name]
    headers = [as_text(cell) for cell in header.cells]
    table = Table(source=str(path), headers=headers, rows=[], row_word="row" if name else "line")
    _fill(table, islice(body, most_rows + 1))
    return table


def _fill(table: Table, rows: Iterable[Row]) -> None:
    faults, width = Faults(table), len(table.headers)
    header = [plain(name) for name in table.headers]
    for row in without_asides(list(rows), faults):
        cells = row.cells[:width] + [None] * (width - len(row.cells))
        # Files that were pasted together repeat their header.
        if plain(as_text(cells[0])) == header[0] and [plain(as_text(c)) for c in cells] == header:
            continue
        if any(cell is not None for cell in row.cells[width:]):
            remedy = "Put quotation marks around any value that holds the separator."
            faults.error(row, "there are more cells than columns", remedy)
        table.rows.append(Row(row.number, cells))
    faults.settle()


def without_asides(rows: list[Row], faults: Faults) -> Iterator[Row]:
    """Leave out comments, units under the header and totals at the foot, and say so."""
    for row in rows:
        texts = [as_text(cell) for cell in row.cells if cell is not None]
        is_comment = len(texts) == 1 and texts[0].startswith(("# ", "```"))
        is_units = row is rows[0] and all(_UNIT.fullmatch(text) for text in texts)
        if is_comment or is_units or (row is rows[-1] and plain(texts[0]) in _TOTALS):
            faults.doubt(
                row,
                "a comment, units or a total is left out",
                "Check that this is right.",
                texts[0],
            )
        else:
            yield row
