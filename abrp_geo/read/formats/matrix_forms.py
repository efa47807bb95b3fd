"""Reads travel times as routing engines return them, and as GIS programs list them by pair."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.formats.json_files import load_json
from abrp_geo.read.table import Faults, ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import is_blank, parse_number
from abrp_geo.read.values.times import TIME_UNITS
from abrp_geo.read.vocabulary.terms import Terms, plain

_ORIGINS = "originid origin inputid fromid from sourceid source startid originoid originname"
_DESTINATIONS = (
    "destinationid destination targetid toid to target endid destinationoid destinationname"
)
# Words in the header of the travel times, the best first.
# A distance serves only where nothing else is given.
_COSTS = (
    "time* *time *duration* *seconds* *minutes* *hours*",
    "total_cost",
    "cost* *cost",
    "*distance*",
)


def from_engine(path: Path, options: ReadOptions) -> Table:
    """Read a reply of OSRM, Valhalla, GraphHopper or openrouteservice as a square table.

    The locations are numbered from 0.
    """
    reply = load_json(path, options.encoding)
    reply = reply if isinstance(reply, dict) else {}
    times = reply.get("sources_to_targets") or reply.get("solution") or reply
    if isinstance(times, dict):
        times = times.get("durations") or times.get("times")
    if isinstance(times, list) and times and all(isinstance(cell, dict) for cell in times):
        # Some versions of Valhalla give one long list.
        by_source = defaultdict(list)
        for cell in times:
            by_source[as_text(cell.get("from_index"))].append(cell)
        times = list(by_source.values())
    if not isinstance(times, list) or not times or not all(isinstance(row, list) for row in times):
        if error := as_text(reply.get("message"))[:200]:
            raise InputError(messages.engine_gave_error(path, error))
        raise InputError(messages.engine_gave_no_times(path))
    listed = (reply.get("sources"), reply.get("destinations") or reply.get("targets"))
    positions = [
        list(map(_position, waypoints)) if isinstance(waypoints, list) else []
        for waypoints in listed
    ]
    if any(len(row) != len(times) for row in times) or (
        all(positions) and positions[0] != positions[1]
    ):
        raise InputError(messages.engine_times_not_square(path))
    rows = [
        Row(number + 1, [str(number), *(c.get("time") if isinstance(c, dict) else c for c in row)])
        for number, row in enumerate(times)
    ]
    return Table(
        source=str(path), headers=["id", *(row.cells[0] for row in rows)], rows=rows, row_word="row"
    )


def _position(waypoint: Any) -> Any:
    return (
        waypoint.get("location") or (waypoint.get("lat"), waypoint.get("lon"))
        if isinstance(waypoint, dict)
        else waypoint
    )


def from_pairs(table: Table, options: ReadOptions) -> Table | None:
    """Turn a table with a row for each pair into a square one. Return None for any other table."""
    origin, destination = (_column(table.headers, names) for names in (_ORIGINS, _DESTINATIONS))
    if origin is None or destination is None:
        return None
    cost, faults = _cost_column(table, (origin, destination)), Faults(table)
    unit_s = _unit_s(table, table.headers[cost], options)
    seconds: dict[tuple[str, str], float | None] = {}
    for row, pair in zip(table.rows, _pairs(table, origin, destination), strict=True):
        cell = row.cells[cost] if cost < len(row.cells) else None
        number = parse_number(cell)
        time_s = None if number is None else number * unit_s
        if not all(pair) or (number is None and not is_blank(cell)):
            faults.error(row, messages.pair_unreadable, cell)
        elif seconds.setdefault(pair, time_s) != time_s:
            faults.error(row, messages.pair_repeated, " to ".join(pair))
    faults.settle()
    ids = list(dict.fromkeys([*(pair[0] for pair in seconds), *(pair[1] for pair in seconds)]))
    rows = [
        Row(n, [one, *(seconds.get((one, other)) for other in ids)]) for n, one in enumerate(ids, 1)
    ]
    return Table(source=table.source, headers=["id", *ids], rows=rows, row_word="origin")


def _column(headers: Sequence[str], names: str) -> int | None:
    """Return the index of the column with the first of these names that a header has."""
    plain_headers = list(map(plain, headers))
    return next(
        (plain_headers.index(name) for name in names.split() if name in plain_headers), None
    )


def _cost_column(table: Table, taken: Iterable[int]) -> int:
    """Return the index of the column that gives each pair's travel time."""
    others = [column for column in range(len(table.headers)) if column not in taken]
    # ArcGIS also lists when each journey begins and ends.
    others = [c for c in others if not _has(table.headers[c], "start end departure arrival at")]
    for words in _COSTS:
        if found := [column for column in others if _has(table.headers[column], words)]:
            return found[0]
    raise InputError(messages.no_pair_time_column(table.source))


def _unit_s(table: Table, header: str, options: ReadOptions) -> int:
    """Return the seconds in the column's unit. If its header names none, assume one and say so."""
    if unit_s := next((unit for unit, words in TIME_UNITS.items() if _has(header, words)), None):
        return unit_s
    # ArcGIS names its sums so, and counts in minutes unless it is told otherwise.
    is_arcgis = header.startswith("Total_") and _has(header, "time* *time")
    unit = "minutes" if is_arcgis else "seconds"
    options.doubt(messages.pair_time_unit_assumed(table.source, header, unit))
    return 60 if is_arcgis else 1


def _has(header: str, words: str) -> bool:
    return Terms(words.split()).is_in(header)


def _pairs(table: Table, origin: int, destination: int) -> list[tuple[str, str]]:
    """Return the origin and destination of each row.

    ArcGIS numbers the locations itself, and gives the user's names for them as "A - B".
    """

    def text(row: Row, column: int) -> str:
        return as_text(row.cells[column]) if column < len(row.cells) else ""

    if (name := _column(table.headers, "name")) is not None:
        named = [text(row, name).split(" - ") for row in table.rows]
        if all(len(pair) == 2 and not re.fullmatch(r"Location \d+", pair[0]) for pair in named):
            return [(first, second) for first, second in named]
    return [(text(row, origin), text(row, destination)) for row in table.rows]
