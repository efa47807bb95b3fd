"""Reads a matrix of travel times, in seconds from row to column."""

import os
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abrp_geo import messages
from abrp_geo.clock import LATEST_S
from abrp_geo.errors import InputError
from abrp_geo.read.files import checked_path, open_table, split_layer
from abrp_geo.read.formats.grids import data_rows, grids
from abrp_geo.read.formats.layers import SUFFIXES, from_frame
from abrp_geo.read.formats.matrix_forms import from_engine, from_pairs
from abrp_geo.read.formats.parquet import PARQUET_SUFFIXES
from abrp_geo.read.formats.signatures import readable_format
from abrp_geo.read.table import Faults, ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import could_be_thousands, is_blank, parse_number

_MOST_PAIRS = 4_000_000


def read_matrix(source: Any, options: ReadOptions) -> tuple[list[str], NDArray[np.float64]]:
    """Return the ids, and the whole seconds between them, infinite where there is no route."""
    table = _read_square_table(source, options)
    table.roles = {"id": 0}
    faults = Faults(table)
    table.rows = list(data_rows(table.rows, faults))
    columns = _columns_of_rows(table, faults)
    ids, rows = list(columns), {_row_id(table, row): row for row in table.rows}
    cells = [[rows[name].cells[column] for column in columns.values()] for name in ids]
    # If every mark is followed by three digits, and other cells have none, it groups thousands.
    marked = [
        cell
        for row in cells
        for cell in row
        if isinstance(cell, str) and not cell.isdecimal() and not is_blank(cell)
    ]
    has_whole_numbers = any(
        isinstance(cell, str) and cell.isdecimal() and int(cell) for row in cells for cell in row
    )
    grouped = has_whole_numbers and all(map(could_be_thousands, marked))
    seconds = np.array(
        [
            [_seconds(c, rows[name], grouped, faults) for c in row]
            for name, row in zip(ids, cells, strict=True)
        ]
    )
    faults.settle()
    np.fill_diagonal(seconds, 0)
    return ids, np.floor(seconds + 0.5)


def _row_id(table: Table, row: Row) -> str:
    return _unguarded(table.text(row, "id"))


def _columns_of_rows(table: Table, faults: Faults) -> dict[str, int]:
    """Return the column that each row's id heads, in the order of the rows.

    Case is ignored where no header matches exactly.
    """
    columns: dict[str, int] = {}
    exact, loose = defaultdict(list), defaultdict(list)
    for column, header in enumerate(table.headers[1:], 1):
        exact[header].append(column)
        loose[header.casefold()].append(column)
    for row in table.rows:
        row_id = _row_id(table, row)
        found = exact[row_id] or loose[row_id.casefold()]
        if not row_id or row_id in columns or len(found) != 1:
            faults.error(row, messages.matrix_id_without_column)
        else:
            columns[row_id] = found[0]
    faults.settle()
    # A column of remarks is harmless; one of times means that someone's row is missing.
    lacking = [
        table.headers[column]
        for column in sorted(set(range(1, len(table.headers))) - set(columns.values()))
        if any(
            parse_number(cell) is not None
            for row in table.rows
            for cell in row.cells[column : column + 1]
        )
    ]
    if lacking:
        raise InputError(messages.matrix_columns_without_row(table.source, lacking))
    if len(columns) < 2:
        raise InputError(messages.matrix_without_requests(table.source))
    for row in table.rows:
        if len(row.cells) <= max(columns.values()) or any(row.cells[len(table.headers) :]):
            faults.error(row, messages.matrix_row_of_wrong_length)
    faults.settle()
    return columns


def _unguarded(text: str) -> str:
    """Remove the apostrophe that our own files put before text that a spreadsheet would run."""
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text


def _seconds(cell: Any, row: Row, grouped: bool, faults: Faults) -> float:
    """Return the seconds in a cell. `grouped` says that a point or comma marks thousands."""
    if isinstance(cell, str) and cell.isdecimal() and len(cell) < 7:
        return int(cell)
    if isinstance(cell, float) and 0 <= cell <= LATEST_S:
        return cell
    if is_blank(cell) or str(cell).lower() in ("inf", "infinity"):
        return np.inf
    seconds = parse_number(cell)
    if seconds is not None and grouped and could_be_thousands(cell):
        seconds *= 1000
    if seconds is None or not 0 <= seconds <= LATEST_S:
        faults.error(row, messages.matrix_time_unusable, cell)
    return seconds or 0.0


def _read_square_table(source: Any, options: ReadOptions) -> Table:
    """Open any form of matrix as a table with ids in its first column and its header."""
    if hasattr(source, "columns"):
        if pairs := from_pairs(from_frame(source, "the matrix", "row"), options):
            return pairs
        is_square = source.shape[0] == source.shape[1]
        return from_frame(source.rename_axis("\0") if is_square else source, "the matrix", "row")
    if not isinstance(source, str | os.PathLike):
        raise InputError(messages.table_of_wrong_type("matrix", type(source).__name__))
    name, layer = split_layer(source)
    path = checked_path(name)
    if (suffix := readable_format(path)) == ".json":
        return from_engine(path, options)
    if suffix in (*SUFFIXES, *PARQUET_SUFFIXES):
        listed = open_table(source, "pairs", {}, replace(options, where=()), most_rows=_MOST_PAIRS)
        if pairs := from_pairs(listed, options):
            return pairs
        raise InputError(messages.no_matrix_in_layer(path))
    sheets = grids(path, options.encoding)
    if layer and layer not in sheets:
        raise InputError(messages.no_such_sheet(path, layer))
    rows = list(sheets[layer or next(iter(sheets))])
    # Titles and footnotes fill fewer cells than a row of times does.
    filled = [sum(cell is not None for cell in row.cells) for row in rows]
    first = next((i for i, count in enumerate(filled) if count >= max(2, max(filled) - 1)), None)
    if first is None:
        raise InputError(messages.no_matrix_in_grid(path))
    blank = min(next(i for i, c in enumerate(row.cells) if c is not None) for row in rows[first:])
    header, *body = (Row(row.number, row.cells[blank:]) for row in rows[first:])
    headers = [_unguarded(as_text(cell)) for cell in header.cells]
    while not headers[-1]:
        headers.pop()
    body = [row for row in body if row.cells[1 : len(headers)] != header.cells[1 : len(headers)]]
    table = Table(source=str(path), headers=headers, rows=body, row_word="line")
    return from_pairs(table, options) or table
