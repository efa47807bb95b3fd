"""Opens any supported file or data frame as a table, and finds the roles of its columns."""

import logging
import os
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.read.columns.addresses import settle_address_roles
from abrp_geo.read.columns.edits import apply_edits
from abrp_geo.read.columns.fields import Fields
from abrp_geo.read.columns.matcher import assign_roles
from abrp_geo.read.columns.parsers.status import read_statuses
from abrp_geo.read.columns.selection import selected
from abrp_geo.read.formats import layers
from abrp_geo.read.formats.grids import read_grid
from abrp_geo.read.formats.json_files import JSON_SUFFIXES, read_json
from abrp_geo.read.formats.parquet import PARQUET_SUFFIXES, read_parquet
from abrp_geo.read.formats.signatures import readable_format
from abrp_geo.read.formats.typed import TypedRows
from abrp_geo.read.table import MAX_FILE_MB, ReadOptions, Table

log = logging.getLogger(__name__)


def read_table(
    source: Any,
    contents: str,
    fields: Fields,
    options: ReadOptions,
    *,
    most_rows: int,
    layer: str | None = None,
) -> Table:
    """Open a table, find which columns play the roles of the `fields`, and read each row's status.

    `contents` names what it holds, such as "requests". Messages use it, and it decides which
    vocabulary applies.
    """
    if isinstance(source, TypedRows):
        table = source.as_table(contents)
    else:
        table = open_table(source, contents, fields, options, most_rows=most_rows, layer=layer)
    table.contents, table.meanings = contents, options.values
    if options.watcher:
        options.watcher(table, list(fields))
    apply_edits(table, options)
    if not isinstance(source, TypedRows):
        assign_roles(table, fields, options)
    for role in filter(table.has_cells, options.ignored):
        warn(messages.column_plays_no_part(table.source, table.headers[table.roles.pop(role)]))
    if "address" in fields:
        settle_address_roles(table, options)
    # Whether a closure counts also depends on what it closes, which its own reader weighs.
    if contents != "closures":
        read_statuses(table)
    return table


def open_table(
    source: Any,
    contents: str,
    fields: Fields,
    options: ReadOptions,
    *,
    most_rows: int,
    layer: str | None = None,
) -> Table:
    """Open a table with the rows that `--where` keeps, without finding its columns' roles."""
    table: Table | None = None
    rows_read = None if options.where else most_rows + 1
    if hasattr(source, "columns"):
        frame_name = f"the {contents} table"
        if not options.where:
            _check_length(frame_name, len(source), contents, most_rows)
        table = layers.from_frame(source, frame_name, "row")
    elif isinstance(source, str | os.PathLike):
        name, named_layer = split_layer(source)
        path, layer = checked_path(name), named_layer or layer
        if (suffix := readable_format(path)) in PARQUET_SUFFIXES:
            table = read_parquet(path, rows_read)
        elif suffix in JSON_SUFFIXES:
            table = read_json(path, layer, options)
        if table is None and suffix in layers.SUFFIXES:
            table = layers.read_layers(
                path,
                suffix,
                layer,
                options,
                are_closures=contents == "closures",
                most_rows=rows_read,
            )
        if table is None:
            table = read_grid(path, layer, contents, fields, options, most_rows)
            _check_length(table.source, len(table.rows), contents, most_rows)
            return table
    else:
        raise InputError(messages.table_of_wrong_type(contents, type(source).__name__))
    table.rows = list(islice(selected(table, table.rows, options), most_rows + 1))
    _check_length(table.source, len(table.rows), contents, most_rows)
    return table


def report_columns(table: Table, fields: Fields, options: ReadOptions) -> None:
    """Log each column's role, and note the guessed and unused columns for the plan.

    Call it once the roles are final. It is an error if no column has one.
    """
    if not table.used and not table.has_geometry:
        raise InputError(messages.no_column_understood(table.source, table.headers, list(fields)))
    used = [f"{role} = {table.headers[column]}" for role, column in table.roles.items()]
    used += [f"status = {table.headers[column]}" for column in sorted(table.status_columns)]
    if table.has_geometry and "lat" not in table.roles:
        used.append("position = its geometry")
    rows = "1 row" if len(table.rows) == 1 else f"{len(table.rows):,} rows"
    log.info("%s: %s; %s", Path(table.source).name, rows, ", ".join(used))
    notes, taken = options.notes, table.used
    notes.guessed += [
        messages.role_guessed(role, table.headers[table.roles[role]])
        for role in sorted(table.guessed)
        if fields[role].default or role in ("position", "class", "number")
    ]
    if table.is_feed:
        return
    unused = tuple(
        name
        for column, name in enumerate(table.headers)
        if name and column not in taken and any(row.cells[column] is not None for row in table.rows)
    )
    if unused:
        notes.unused[table.contents] = unused


def split_layer(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """Split "FILE|layername=NAME", as QGIS writes it, into the file and its layer or sheet."""
    name, _, layer = os.fspath(source).partition("|layername=")
    return Path(name), layer or None


def checked_path(name: str | os.PathLike[str]) -> Path:
    """Return the path of a file that can be opened and, once unzipped, is not too large."""
    path = Path(name)
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            if file.read(2) == b"PK" and zipfile.is_zipfile(path):
                with zipfile.ZipFile(path) as archive:
                    size = sum(member.file_size for member in archive.infolist())
    except (OSError, zipfile.BadZipFile) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(messages.input_file_cannot_be_opened(path, cause)) from error
    if size > MAX_FILE_MB * 1e6:
        raise InputError(messages.file_too_large(path, size / 1e6, MAX_FILE_MB))
    return path


def _check_length(source: str, rows: int, contents: str, most_rows: int) -> None:
    if rows > most_rows:
        raise InputError(messages.too_many_rows(source, most_rows, contents))
