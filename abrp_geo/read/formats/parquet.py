"""Reads Parquet and GeoParquet."""

import json
from pathlib import Path
from typing import Any

import shapely
from pyproj import CRS

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.table import Row, Table, tidy

PARQUET_SUFFIXES = (".parquet", ".geoparquet")


def read_parquet(path: Path, most_rows: int | None) -> Table:
    """Read the file as a table, stopping after the batch of rows that reaches `most_rows`."""
    from arro3 import io

    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 4))
        if file.read() != b"PAR1":
            raise InputError(messages.parquet_incomplete(path))
    try:
        reader = io.read_parquet(str(path.resolve()))
        names, geo = reader.schema.names, json.loads(reader.schema.metadata.get(b"geo", b"{}"))
        columns: dict[str, list[Any]] = {name: [] for name in names}
        for batch in reader:
            for name in names:
                columns[name] += batch.column(name).to_pylist()
            if most_rows is not None and len(columns[names[0]]) >= most_rows:
                break
        shape_info = geo.get("columns", {}).get(geo.get("primary_column"), {})
        # With no `crs` it is longitude and latitude; a null one is not known.
        crs = shape_info.get("crs", "OGC:CRS84")
        crs = CRS.from_user_input(crs) if shape_info and crs else None
    except KeyboardInterrupt:
        raise
    # On a damaged file the library panics, which is no `Exception`.
    except BaseException as error:
        raise InputError(messages.parquet_unreadable(path, error)) from error
    count = len(columns[names[0]]) if names else 0
    shapes = [None] * count
    if shape_info:
        shapes = [_shape(cell, shape_info["encoding"]) for cell in columns[geo["primary_column"]]]
    headers = [
        n for n in names if n not in geo.get("columns", ()) and not n.startswith("__index_level")
    ]
    rows = [
        Row(row + 1, [tidy(columns[name][row]) for name in headers], shapes[row])
        for row in range(count)
    ]
    return Table(
        source=str(path),
        headers=headers,
        rows=rows,
        row_word="row",
        has_geometry=bool(shape_info),
        crs=crs,
    )


def _shape(cell: Any, encoding: str) -> Any:
    """Make a shape from well-known binary, or from GeoArrow's nested lists of x and y."""
    if cell is None:
        return None
    if encoding == "WKB":
        return shapely.force_2d(shapely.from_wkb(cell, on_invalid="ignore"))

    def coordinates(part: Any) -> Any:
        return (part["x"], part["y"]) if isinstance(part, dict) else list(map(coordinates, part))

    return shapely.geometry.shape({"type": encoding, "coordinates": coordinates(cell)})
