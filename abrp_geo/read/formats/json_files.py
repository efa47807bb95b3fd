"""Reads JSON that is a list of records, at the top or under a key. GeoJSON is left to GDAL."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.columns.scoring import known_names
from abrp_geo.read.formats.delimited import decode
from abrp_geo.read.formats.esri import Record, with_esri_shapes
from abrp_geo.read.table import POSITION_ROLES, ReadOptions, Row, Table, tidy

JSON_SUFFIXES = (".json", ".geojson", ".jsonl", ".ndjson")
_DEEPEST = 3
_SHAPES = (
    *("Point", "LineString", "Polygon"),
    *("MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"),
)
_FOR_GDAL = re.compile(rb'"type"\s*:\s*"(FeatureCollection|Topology)"|"geometryType"\s*:\s*"esri')
_CUT_SHORT = re.compile(rb'"exceededTransferLimit"\s*:\s*true|"next_url"\s*:\s*"[^"]')
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')


def load_json(path: Path, encoding: str | None) -> Any:
    """Parse a JSON file, or one with a record on each line. Refuse a server's error reply."""
    text = decode(path.read_bytes(), str(path), encoding)
    try:
        try:
            content = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            content = [json.loads(line) for line in text.split("\n") if line.strip()]
    except (ValueError, RecursionError) as error:
        raise InputError(messages.json_damaged(path, error)) from error
    if isinstance(content, dict) and content.get("error") and len(content) <= 2:
        raise InputError(messages.json_is_server_error(path, json.dumps(content["error"])[:200]))
    return content


def explain_json(path: Path) -> None:
    """Raise a plainer error for a file that GDAL refused, if it is not even JSON in UTF-8."""
    try:
        path.read_bytes().decode()
    except UnicodeError as error:
        raise InputError(messages.geojson_not_utf8(path)) from error
    load_json(path, None)


def read_json(path: Path, key: str | None, options: ReadOptions) -> Table | None:
    """Read a list of records as a table, or return None for GeoJSON, TopoJSON and Esri JSON.

    `key` chooses among several lists. Without it, the only one that has positions is taken.
    """
    raw = path.read_bytes()
    if _CUT_SHORT.search(raw):
        options.doubt(messages.json_cut_short(path))
    # GDAL forgives more than a JSON parser does, and a flood map can be large.
    if (mark := _FOR_GDAL.search(raw)) and _depth(raw[: mark.start()]) <= 1:
        return None
    content = load_json(path, options.encoding)
    kind = content.get("type") if isinstance(content, dict) else None
    if kind in (*_SHAPES, "Feature", "FeatureCollection"):
        return None
    lists = dict(_record_lists(content, "", _DEEPEST))
    tables = {name: _table(str(path), records) for name, records in lists.items()}
    if key in tables:
        return tables[key]
    with_positions = {
        name: table
        for name, table in tables.items()
        if table.has_geometry or known_names(table.headers, "", POSITION_ROLES, options)
    }
    likely = with_positions or tables
    if len(likely) == 1 and key is None:
        return next(iter(likely.values()))
    if not tables:
        raise InputError(messages.json_has_no_records(path))
    raise InputError(messages.json_key_needed(path, tables, path.name))


def _depth(beginning: bytes) -> int:
    """Count the objects and lists that are still open after the beginning of a JSON text."""
    marks = _STRING.sub(b"", beginning)
    return sum(map(marks.count, b"{[")) - sum(map(marks.count, b"}]"))


def _record_lists(
    content: Any, name: str, depth: int, reference: Any = None
) -> Iterator[tuple[str, list[Record]]]:
    """Yield each list of records, with its dotted path of keys.

    An empty list counts only at the top, or as the "events" of a road feed. `reference` is
    Esri's `spatialReference`, from the nearest object around that has one.
    """
    if isinstance(content, dict) and depth:
        reference = content.get("spatialReference", reference)
        for key, value in content.items():
            yield from _record_lists(value, f"{name}.{key}".lstrip("."), depth - 1, reference)
    elif isinstance(content, list) and all(isinstance(item, dict) for item in content):
        if any(map(_is_layer, content)):
            yield from _record_lists(dict(enumerate(content)), name, depth + 1, reference)
        elif content or name in ("", "events"):
            yield name, with_esri_shapes(content, reference)


def _is_layer(record: Record) -> bool:
    """Tell whether an item of a list is no row, but a layer with features of its own."""
    features = record.get("features")
    return isinstance(features, list) and any(
        isinstance(feature, dict) and "geometry" in feature for feature in features
    )


def _table(source: str, records: list[Record]) -> Table:
    """Make a table with a column for each key. The first that holds shapes is the geometry."""
    flat = [dict(_flattened(record, ())) for record in records]
    paths = list(dict.fromkeys(path for record in flat for path in record))
    shape_paths = [p for p in paths if any(isinstance(r.get(p), shapely.Geometry) for r in flat)][
        :1
    ]
    paths = [path for path in paths if path not in shape_paths]
    # "attributes.people" is just "people", unless two columns would then share the name.
    uses = Counter(path[-1] for path in paths)
    rows = [
        Row(
            number,
            [tidy(record.get(path)) for path in paths],
            record.get(shape_paths[0]) if shape_paths else None,
        )
        for number, record in enumerate(flat, 1)
    ]
    return Table(
        source=source,
        headers=[path[-1] if uses[path[-1]] == 1 else ".".join(path) for path in paths],
        rows=[
            row if isinstance(row.geometry, shapely.Geometry) else row._replace(geometry=None)
            for row in rows
        ],
        row_word="record",
        has_geometry=bool(shape_paths) or not records,
    )


def _flattened(record: Record, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Yield each value of a nested record with its path of keys, and GeoJSON as a shape."""
    for key, value in record.items():
        if isinstance(value, dict) and value.get("type") in _SHAPES:
            yield (*path, key), _shape(value)
        elif isinstance(value, dict) and len(path) < _DEEPEST:
            yield from _flattened(value, (*path, key))
        else:
            yield (*path, key), value


def _shape(geometry: Record) -> Any:
    try:
        return shapely.force_2d(shape(geometry))
    except (ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        return None
