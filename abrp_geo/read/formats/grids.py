"""Text files and spreadsheets: finds the header, and leaves out rows that are not data."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.columns.fields import Fields
from abrp_geo.read.columns.hxl import is_tag_row
from abrp_geo.read.columns.scoring import known_names
from abrp_geo.read.columns.selection import selected
from abrp_geo.read.formats.delimited import decode, split_rows
from abrp_geo.read.formats.signatures import format_of
from abrp_geo.read.table import Faults, ReadOptions, Row, Table, as_text, tidy
from abrp_geo.read.vocabulary.terms import plain

SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ROWS_BEFORE_HEADER = 30
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "totale", "итого", "合計", "合计")
_UNIT = re.compile(r"[(\[]\D{0,12}[)\]]|°[NE]?|deg(rees)?|[kc]?m|s|min|kg|%|-+", re.IGNORECASE)
_DEGREES = re.compile(r"(?<![\d.,])\d{1,3}[.,]\d{3,}(?![\d.])")


def grids(path: Path, encoding: str | None) -> dict[str, Iterable[Row]]:
    """Return the rows of each sheet, by its name. A text file is one sheet with no name."""
    if format_of(path) not in SPREADSHEETS:
        return {"": split_rows(decode(path.read_bytes(), str(path), encoding), str(path))}
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
            sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except CalamineError as error:
        raise InputError(messages.spreadsheet_damaged(path, error)) from error
    return {name: _sheet_rows(sheet) for name, sheet in sheets.items()}


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    """Yield the rows of a sheet that are not empty."""
    for number, values in enumerate(sheet.iter_rows() if sheet.height else [], 1):
        cells = [tidy(value) for value in values]
        if any(cell is not None for cell in cells):
            yield Row(number, cells)


def read_grid(
    path: Path,
    sheet: str | None,
    contents: str,
    fields: Fields,
    options: ReadOptions,
    most_rows: int,
) -> Table:
    """Read a text file or spreadsheet as a table of the rows that `--where` keeps.

    The header may lie under title rows. Of a workbook, the sheet that has a header is read.
    """
    candidates = {}
    for name, grid in grids(path, options.encoding).items():
        rows = iter(grid)
        top = list(islice(rows, _ROWS_BEFORE_HEADER))
        if top and (sheet in (None, name) or not name):
            score, first = _find_header(top, contents, fields, options)
            candidates[name] = (score, top[first], chain(top[first + 1 :], rows))
    if not candidates:
        raise InputError(
            messages.no_such_sheet(path, sheet) if sheet else messages.file_is_empty(path)
        )
    likely = [name for name in candidates if candidates[name][0] >= 2]
    if len(likely) > 1:
        raise InputError(messages.data_in_several_sheets(path, likely, path.name))
    name = max(candidates, key=lambda name: candidates[name][0])
    score, header, body = candidates[name]
    if not score and _holds_position(header.cells):
        raise InputError(messages.no_header_row(path))
    headers = [as_text(cell) for cell in header.cells]
    table = Table(source=str(path), headers=headers, rows=[], row_word="row" if name else "line")
    first_rows = list(islice(body, 1))
    if first_rows and is_tag_row(first_rows[0].cells):
        table.tags = [as_text(cell) for cell in first_rows.pop().cells[: len(headers)]]
    elif is_tag_row(header.cells):
        table.tags = headers
    _add_rows(table, islice(selected(table, chain(first_rows, body), options), most_rows + 1))
    return table


def _find_header(
    top: list[Row], contents: str, fields: Fields, options: ReadOptions
) -> tuple[int, int]:
    """Return the score and the index of the row that looks most like the header.

    The header lies above the first row of data that holds a position.
    """
    scores = []
    for number, row in enumerate(top):
        if is_tag_row(row.cells):
            has_names = number > 0 and sum(cell is not None for cell in top[number - 1].cells) > 1
            return len(fields), number - 1 if has_names else number
        score = known_names([as_text(cell) for cell in row.cells], contents, fields, options)
        is_data = _holds_position(row.cells) and score < 2
        scores.append(0 if is_data else score)
        # A title may give the facility's position, but it is narrower than the rows.
        if is_data and len(row.cells) >= len(top[-1].cells) and max(scores):
            break
    return max(scores), scores.index(max(scores))


def _holds_position(cells: Sequence[Any]) -> bool:
    """Tell whether the cells hold two numbers that look like degrees."""
    return sum(len(_DEGREES.findall(as_text(cell))) for cell in cells) >= 2


def _add_rows(table: Table, rows: Iterable[Row]) -> None:
    """Add the rows of data to the table, each with as many cells as there are headers."""
    faults, width = Faults(table), len(table.headers)
    header = [plain(name) for name in table.headers]
    for row in data_rows(list(rows), faults):
        cells = row.cells[:width] + [None] * (width - len(row.cells))
        # Files that were pasted together repeat their header.
        if plain(as_text(cells[0])) == header[0] and [plain(as_text(c)) for c in cells] == header:
            continue
        if any(cell is not None for cell in row.cells[width:]):
            faults.error(row, messages.more_cells_than_columns)
        table.rows.append(Row(row.number, cells))
    faults.settle()


def data_rows(rows: list[Row], faults: Faults) -> Iterator[Row]:
    """Yield the rows but for comments, units under the header and a total at the foot.

    Each row that is left out is noted as a doubt.
    """
    for row in rows:
        texts = [as_text(cell) for cell in row.cells if cell is not None]
        is_comment = len(texts) == 1 and texts[0].startswith(("# ", "```"))
        is_units = row is rows[0] and all(_UNIT.fullmatch(text) for text in texts)
        if is_comment or is_units or (row is rows[-1] and plain(texts[0]) in _TOTALS):
            faults.doubt(row, messages.non_data_rows_left_out, texts[0])
        else:
            yield row
