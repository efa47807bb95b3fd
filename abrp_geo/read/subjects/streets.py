"""Reads any layer of lines, such as a city's centre-lines, as streets with OSM tags."""

import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import shapely

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Streets
from abrp_geo.read.columns.fields import STREETS
from abrp_geo.read.columns.parsers.streets import (
    NO_ROAD,
    class_for_speed,
    class_of,
    directions_of,
)
from abrp_geo.read.columns.positions import read_shapes
from abrp_geo.read.files import read_table, report_columns, split_layer
from abrp_geo.read.formats import layers
from abrp_geo.read.formats.parquet import PARQUET_SUFFIXES
from abrp_geo.read.formats.signatures import format_of
from abrp_geo.read.table import Faults, ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import parse_number, parse_yes_no
from abrp_geo.read.vocabulary.loading import word_list

MAX_STREET_LINES = 500_000
_SUFFIXES = (*layers.SUFFIXES, *PARQUET_SUFFIXES, ".csv", ".tsv", ".xlsx")
_KMH_PER_MPH, _HIGHEST_LIMIT = 1.609344, 160
_OTHER_TAGS = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')

Tags = dict[str, str]


def is_street_layer(source: object) -> bool:
    """Tell whether a source of roads is a layer or data frame, as opposed to OSM data."""
    if not isinstance(source, str | os.PathLike):
        return hasattr(source, "columns")
    path, _ = split_layer(source)
    try:
        suffix = format_of(path)
        with path.open("rb") as file:
            is_overpass = re.search(rb'"(elements|osm3s)"\s*:', file.read(2048))
    except OSError:
        return path.suffix.lower() in _SUFFIXES
    return suffix in _SUFFIXES and not (is_overpass and suffix in (".json", ".geojson"))


def read_streets(source: Any, options: ReadOptions) -> Streets:
    """Read the lines that are roads, with their tags and with cautions about what they lack."""
    table = read_table(source, "roads", STREETS, options, most_rows=MAX_STREET_LINES)
    if "street" in table.roles and "name" not in table.chosen:
        table.roles["name"] = table.roles["street"]
        table.sure.add("name")
    table.roles.pop("street", None)
    shapes = read_shapes(table, options, required=False)
    layer = _StreetLayer(table)
    table.is_feed = layer.is_osm
    report_columns(table, STREETS, options)

    lines, line_tags, left_out = [], [], Counter[Message]()
    for row, shape in zip(table.rows, shapes, strict=True):
        pieces = shapely.get_parts(shapely.get_parts(shape))
        parts = [p for p in pieces if p.geom_type == "LineString" and not p.is_empty]
        if not parts:
            left_out[messages.street_rows_not_lines()] += 1
        elif reason := layer.why_no_road(row):
            left_out[reason] += 1
        else:
            lines += parts
            line_tags += [layer.tags(row, part) for part in parts]
    layer.faults.settle()
    if not lines:
        raise InputError(messages.no_street_lines(table.source))
    options.notes.left_out["lines of the roads"] += left_out.total()
    cautions = list(layer.cautions())
    if left_out:
        groups = [messages.street_rows_with_reason(n, why) for why, n in left_out.most_common()]
        cautions.append(messages.street_rows_left_out(groups))
    layer_name = None if hasattr(source, "columns") else split_layer(source)[1]
    layer_suffix = f"|layername={layer_name}" if layer_name else ""
    return Streets(
        table.source, tuple(lines), tuple(line_tags), tuple(cautions), layer.is_osm, layer_suffix
    )


class _StreetLayer:
    """A table of streets, whose fields it translates into OSM tags."""

    def __init__(self, table: Table) -> None:
        self._table, self.faults = table, Faults(table)
        # An export from OSM keeps its tags, in columns or in GDAL's `other_tags`.
        self.is_osm = self._header("class") in ("highway", "fclass")
        self._classes = {text: class_of(text) for text in self._values("class")}
        self._directions = directions_of(self._values("oneway"))
        numbers = [n for row in table.rows if (n := self._speed(row))]
        speed_header = self._header("speed")
        self._is_unit_stated = self.is_osm or word_list("speed_units", "roads").is_in(speed_header)
        # Limits in km/h are nearly all multiples of ten.
        self._is_mph = word_list("mph", "roads").is_in(speed_header) or (
            not self._is_unit_stated and sum(n % 10 == 5 for n in numbers) > len(numbers) / 3
        )
        self._has_bare_speeds = bool(numbers)

    def _header(self, role: str) -> str:
        return self._table.headers[self._table.roles[role]] if role in self._table.roles else ""

    def _text(self, row: Row, role: str) -> str:
        return _one_text(self._table.cell(row, role))

    def _speed(self, row: Row) -> float | None:
        """Return the row's speed limit, or None. Layers write 0, −1 or 999 for "not known"."""
        number = parse_number(self._table.cell(row, "speed"))
        return number if number and 0 < number <= _HIGHEST_LIMIT else None

    def _values(self, role: str) -> set[str]:
        return {self._text(row, role) for row in self._table.rows}

    def why_no_road(self, row: Row) -> Message | None:
        """Return the reason to leave a row out, or None if it is a road."""
        kind, status = self._text(row, "class"), self._text(row, "status")
        # In OSM data, other tags may open a track or a pedestrian street, so those are kept. All of
        # OSM's road classes are known, so an unknown class there is no road.
        no_roads = (NO_ROAD, None) if self.is_osm else (NO_ROAD, "track", "pedestrian")
        if self._classes[kind] in no_roads:
            return messages.cell_as_written(kind) if kind else messages.street_rows_without_class()
        is_out_of_use = word_list("out_of_use", "roads").is_in(status)
        return messages.cell_as_written(status) if is_out_of_use else None

    def tags(self, row: Row, line: Any) -> Tags:
        """Return the OSM tags for one of a row's lines."""
        tags = self._osm_tags(row) if self.is_osm else {}
        speed = self._speed(row)
        kmh = speed * _KMH_PER_MPH if speed and self._is_mph else speed
        tags["highway"] = self._classes[self._text(row, "class")] or class_for_speed(kmh)
        stated = {
            "name": self._text(row, "name"),
            "maxspeed": f"{kmh:g}" if kmh else self._text(row, "speed"),
            "oneway": self._oneway(row, line),
            "from_level": self._text(row, "from_level"),
            "to_level": self._text(row, "to_level"),
        }
        for role in ("bridge", "tunnel"):
            if text := self._text(row, role):
                stated[role] = "no" if parse_yes_no(text) is False else "yes"
        if re.search("(?i)private", self._text(row, "class")):
            tags["access"] = "private"
        return tags | {key: value for key, value in stated.items() if value}

    def _osm_tags(self, row: Row) -> Tags:
        cells = zip(self._table.headers, row.cells, strict=True)
        tags = {key: _one_text(cell) for key, cell in cells if cell is not None}
        return dict(_OTHER_TAGS.findall(tags.pop("other_tags", ""))) | tags

    def _oneway(self, row: Row, line: Any) -> str:
        """Return a line's `oneway` tag. A compass direction is compared with how it is drawn."""
        if not (text := self._text(row, "oneway")):
            # Only OSM's motorways are sure to be drawn the way they run.
            return "" if self.is_osm else "no"
        meaning = self._directions[text]
        if meaning is None:
            report = self.faults.error if "oneway" in self._table.sure else self.faults.doubt
            report(row, messages.street_direction_not_known, text)
        if isinstance(meaning, float):
            (west, south), *_, (east, north) = shapely.get_coordinates(line).tolist()
            across = (east - west) * math.cos(math.radians(north))
            along = across * math.sin(math.radians(meaning))
            along += (north - south) * math.cos(math.radians(meaning))
            return "yes" if along >= 0 else "-1"
        return meaning or ""

    def cautions(self) -> Iterator[Message]:
        """Yield what the layer lacks, and what was assumed about it."""
        roles, has_tags = self._table.roles, self.is_osm and "other_tags" in self._table.headers
        lacks = {
            "oneway": messages.streets_lack_oneway(),
            "name": messages.streets_lack_name(),
            "class": messages.streets_lack_class(),
        }
        for role, caution in lacks.items():
            if role not in roles and not has_tags:
                yield caution
        if "speed" not in roles and "class" not in roles:
            yield messages.streets_lack_speed()
        if self._has_bare_speeds and not self._is_unit_stated:
            yield messages.street_speed_unit_assumed("mph" if self._is_mph else "km/h")
        unknown = sorted(text for text, kind in self._classes.items() if text and not kind)
        if unknown and not self.is_osm:
            yield messages.street_classes_not_known(unknown, self._header("class"))
        if self._values("oneway") - {""} == {"T", "F"}:
            yield messages.street_oneway_read_as_true_false()
        if self.is_osm:
            yield messages.osm_street_layer_lacks_rules()
        else:
            yield messages.street_layer_lacks_rules()


def _one_text(cell: Any) -> str:
    """Return a cell as text, or its first item: OSMnx gives a list where it has merged ways."""
    return as_text(cell[0] if isinstance(cell, list | tuple) and cell else cell)
