"""Reads GIS files, through GDAL, and data frames."""

import re
import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import IO, Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.formats.json_files import JSON_SUFFIXES, explain_json
from abrp_geo.read.formats.layer_choice import closure_layers
from abrp_geo.read.formats.pointers import LAYERS_IN_A_ZIP, is_pointer
from abrp_geo.read.formats.shapefiles import check_parts, other_parts, table_encoding
from abrp_geo.read.table import ReadOptions, Row, Table, tidy

_FORMATS = {
    ".geojson": "GeoJSON",
    ".json": "GeoJSON or Esri JSON",
    ".gpkg": "a GeoPackage",
    ".shp": "a Shapefile",
    ".zip": "a zip of GIS files",
    ".kml": "KML",
    ".kmz": "KMZ",
    ".gpx": "GPX",
    ".fgb": "FlatGeobuf",
}
SUFFIXES = tuple(_FORMATS)
# Their "layers" are only folders, or kinds of geometry.
_ALWAYS_MERGED = (".kml", ".kmz", ".gpx")
_KML_STYLE_COLUMNS = ["altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"]


def read_layers(
    path: Path,
    suffix: str,
    layer: str | None,
    options: ReadOptions,
    *,
    are_closures: bool,
    most_rows: int | None,
) -> Table:
    """Read a GIS file's layer as a table, or several layers merged into one.

    `suffix` gives the format. Several layers are merged for closures, and in KML and GPX.
    `most_rows` is the limit for each.
    """
    import pandas as pd
    import pyogrio

    frames = []
    try:
        with warnings.catch_warnings(), _datasets(path, suffix) as paths:
            warnings.simplefilter("ignore", RuntimeWarning)
            datasets = _layers_of(paths, layer)
            for name in _layers_to_read(path, suffix, list(datasets), layer, are_closures):
                dataset, own_name = datasets[name]
                keywords: dict[str, Any] = {
                    "layer": own_name,
                    "max_features": most_rows,
                    "force_2d": True,
                }
                if dataset.lower().endswith(".shp"):
                    keywords["encoding"] = table_encoding(path, dataset, options.encoding)
                frame = pyogrio.read_dataframe(
                    dataset, datetime_as_string=True, on_invalid="fix", **keywords
                )
                if len(frame):
                    frames.append(frame)
    except (RuntimeError, ValueError, zipfile.BadZipFile) as error:
        if suffix in JSON_SUFFIXES:
            explain_json(path)
        # GDAL's own advice, on naming a driver, is of no use here.
        cause = re.sub(
            r"'.*' not recognized as being .*", "it is damaged, or of another format", str(error)
        )
        raise InputError(messages.gis_file_unreadable(path, _FORMATS[suffix], cause)) from error
    if not frames:
        return Table(source=str(path), headers=[], rows=[], row_word="feature", has_geometry=True)
    crs = getattr(frames[0], "crs", None)
    merged = pd.concat([f.to_crs(crs) if crs and f.crs else f for f in frames], ignore_index=True)
    if suffix in _ALWAYS_MERGED:
        merged = _with_names_as_ids(merged.drop(columns=_KML_STYLE_COLUMNS, errors="ignore"))
    return from_frame(merged, str(path), "feature")


def _layers_of(paths: list[str], wanted: str | None) -> dict[str, tuple[str, str]]:
    """Return each layer's dataset and its name there, by a name that no other layer has.

    A layer without geometry counts only if it is asked for, or if there is nothing else.
    """
    import pyogrio

    listed = [
        (str(name), kind, dataset)
        for dataset in paths
        for name, kind in pyogrio.list_layers(dataset)
    ]
    spatial = [(name, dataset) for name, kind, dataset in listed if kind or name == wanted]
    layers: dict[str, tuple[str, str]] = {}
    for name, dataset in spatial or [(name, dataset) for name, _, dataset in listed]:
        # The files of a zip may have layers of the same name.
        numbered = (f"{name} ({number})" for number in count(2))
        key = next(key for key in chain([name], numbered) if key not in layers)
        layers[key] = dataset, name
    return layers


@contextmanager
def _datasets(path: Path, suffix: str) -> Iterator[list[str]]:
    """Give the paths for GDAL to open: the file itself, or each GIS file in a zip.

    The paths are absolute or begin with /vsizip/, which keeps GDAL on the local disk. Some of its
    drivers go by the name, so a file with the wrong ending is opened as a copy with the right one.
    """
    if suffix in (".zip", ".kmz"):
        yield _datasets_in_zip(path)
        return
    with path.open("rb") as file:
        _refuse_pointer(file)
    parts = []
    if suffix == ".shp":
        check_parts(path, f"{path.stem}.shp", [other.name for other in path.parent.iterdir()])
        parts = other_parts(path)
    if path.suffix.lower() == suffix:
        yield [str(path.resolve())]
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for part in parts:
            shutil.copyfile(part, Path(folder, part.name))
        yield [str(shutil.copyfile(path, Path(folder, path.stem + suffix)))]


def _datasets_in_zip(path: Path) -> list[str]:
    """Return the path of each GIS file in a zip, which may hold them in folders."""
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        inside = [name for name in names if name.lower().endswith(LAYERS_IN_A_ZIP)]
        for name in inside:
            with archive.open(name) as member:
                _refuse_pointer(member)
    if not names:
        raise InputError(messages.zip_is_empty(path))
    if not inside:
        raise InputError(messages.zip_has_no_layer(path, names))
    for name in (name for name in inside if name.lower().endswith(".shp")):
        check_parts(path, name, names)
    return [f"/vsizip/{{{path.resolve().as_posix()}}}/{name}" for name in inside]


def _refuse_pointer(file: IO[bytes]) -> None:
    if is_pointer(file):
        raise ValueError("it only points to other files")


def _layers_to_read(
    path: Path, suffix: str, names: list[str], layer: str | None, are_closures: bool
) -> list[str]:
    """Return the layers to read, or raise an error if the user has to choose."""
    if layer in names:
        return [layer]
    if layer is None and suffix == ".gpx":
        return ["waypoints", "routes", "tracks"] if are_closures else ["waypoints"]
    if layer is None and are_closures:
        return closure_layers(path, names)
    if layer is None and (len(names) <= 1 or suffix in _ALWAYS_MERGED):
        return names
    raise InputError(messages.layer_needed(path, names, path.name))


def _with_names_as_ids(frame: Any) -> Any:
    """Drop the empty columns, and use unique names as ids, since a placemark has no other id."""
    frame = frame.loc[:, frame.replace("", None).notna().any() | (frame.columns == "geometry")]
    names = next((frame[column] for column in ("name", "Name") if column in frame), None)
    if names is not None and names.is_unique and names.notna().all():
        # GDAL's own `id` is the XML element's, such as "points.1".
        ids = frame["id"].astype(str) if "id" in frame else None
        if ids is None or ids.str.fullmatch(r".+\.\d+").all():
            return frame.assign(id=names)
    return frame


def from_frame(frame: Any, source: str, row_word: str) -> Table:
    """Make a table of a DataFrame or GeoDataFrame. `source` and `row_word` are for messages."""
    import pandas as pd

    geometry_name = getattr(frame, "active_geometry_name", None)
    shapes = list(frame.geometry) if geometry_name else [None] * len(frame)
    crs = frame.crs if geometry_name else None
    columns = pd.DataFrame(frame).drop(columns=[geometry_name] if geometry_name else [])
    if columns.index.name is not None and columns.index.name not in columns:
        columns = columns.copy().reset_index()
    cells = columns.astype(object).where(columns.notna(), None).to_numpy().tolist()
    rows = [
        Row(number, [tidy(cell) for cell in row], shape)
        for number, (row, shape) in enumerate(zip(cells, shapes, strict=True), 1)
    ]
    return Table(
        source=source,
        headers=[str(name) for name in columns.columns],
        rows=rows,
        row_word=row_word,
        has_geometry=any(shape is not None for shape in shapes),
        crs=crs,
    )
