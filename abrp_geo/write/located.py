"""The file that `locate` writes, and its summary for the terminal."""

import re
import tempfile
from datetime import date, time
from pathlib import Path
from typing import Any

import pandas as pd

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import CHECK
from abrp_geo.write.spreadsheets import as_csv
from abrp_geo.write.terminal_text import printable, table

_DRIVERS = {".gpkg": "GPKG", ".geojson": "GeoJSON"}
_MOST_NAMED = 20


def check_suffix(path: Path) -> None:
    """Refuse a name for the output whose format cannot be written."""
    if path.suffix.lower() not in (".csv", *_DRIVERS):
        raise InputError(messages.located_suffix_unknown(path))


def located_file(frame: Any, path: Path | None) -> bytes:
    """Return the file's content: CSV, unless the path's suffix asks for a GIS layer."""
    if path is None or not (driver := _DRIVERS.get(path.suffix.lower())):
        cells = frame.drop(columns="geometry").astype(object)
        rows = ([_for_csv(cell) for cell in row] for row in cells.to_numpy().tolist())
        return as_csv([list(cells.columns), *rows], mark=path is not None)
    import pyogrio

    from abrp_geo.write.layers import typed_column

    reserved = [name for name in frame.columns if name.lower() in ("fid", "geom")]
    layer = frame.rename(columns={name: f"{name}_user" for name in reserved})
    for name in layer.columns[: -len(("lat", "lon", "match", "matched", "problem", "geometry"))]:
        layer[name] = typed_column([_plain(cell) for cell in layer[name]])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, f"located{path.suffix.lower()}")
        pyogrio.write_dataframe(layer, file, layer="located", driver=driver, geometry_type="Point")
        return file.read_bytes()


def located_text(frame: Any) -> str:
    """Return a summary that counts the matches, and lists the first rows that were not found."""
    found, missed = frame[frame.lat.notna()], frame[frame.lat.isna()]
    kinds = ", ".join(f"{count:,} {match}" for match, count in found.match.value_counts().items())
    tally = f"Found {len(found):,} of {len(frame):,}"
    lines = [f"{tally}: {kinds}." if kinds else f"{tally}."]
    # The frame records a doubt only by this mark, which is part of the released file format.
    if doubtful := found.matched.str.contains(CHECK, regex=False).sum():
        lines.append(f'{doubtful:,} are not exact: see "check" in the column `matched`.')
    if len(missed):
        rows = [
            (_plain(row.iloc[0]) or "", row["problem"])
            for _, row in missed[:_MOST_NAMED].iterrows()
        ]
        lines += [f"NOT FOUND: {len(missed):,}", table(rows, left=2)]
    if len(missed) > _MOST_NAMED:
        lines.append(f"  and {len(missed) - _MOST_NAMED:,} more")
    return printable("\n".join(lines))


def _plain(cell: Any) -> Any:
    """Return the cell as a value that any of the formats can hold."""
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    if isinstance(cell, date | time | list | dict):
        return str(cell)
    return None if pd.isna(cell) else cell


class _Verbatim:
    """A negative number as text, which `as_csv` must not escape as if it were a formula.

    It has to come back unchanged when the file is planned from.
    """

    def __init__(self, text: str) -> None:
        self._text = text

    def __str__(self) -> str:
        return self._text


def _for_csv(cell: Any) -> object:
    is_number = isinstance(cell, str) and re.fullmatch(r"-[0-9]*[.,]?[0-9]*", cell)
    return _Verbatim(cell) if is_number else _plain(cell)
