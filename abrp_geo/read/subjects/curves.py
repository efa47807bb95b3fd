"""Reads satisfaction curves: from a table of points, or by sampling the user's functions."""

import os
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LATEST_S
from abrp_geo.errors import InputError
from abrp_geo.model.curves import Curve, CurveFunction, falling_values_of
from abrp_geo.model.inputs import PRIORITIES, Priority
from abrp_geo.read.columns.fields import CURVES
from abrp_geo.read.columns.records import require_rows
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.table import Faults, ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import could_be_thousands, is_blank, parse_number

MAX_CURVE_POINTS = 100_000
_LARGEST_VALUE = 1e15
# A step takes this long, so that its own second still has the higher value.
_STEP_S = 1e-6
# The points of a sampled function miss it by at most this share of its fall in the first day.
_TOLERANCE = 1e-7


def read_curves(source: Any, options: ReadOptions) -> dict[Priority, Curve]:
    """Return the curve of each triage class that has one.

    `source` is a table, a function of the seconds, or a mapping from classes to such functions.
    """
    if callable(source):
        return dict.fromkeys(PRIORITIES, _sampled(source))
    if isinstance(source, Mapping):
        if not source or not all(c in PRIORITIES and callable(f) for c, f in source.items()):
            raise InputError(messages.satisfaction_not_valid())
        return {priority: _sampled(function) for priority, function in source.items()}
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "columns"):
        raise InputError(messages.satisfaction_not_valid())
    table = read_table(source, "curves", CURVES, options, most_rows=MAX_CURVE_POINTS)
    require_rows(table, "points")
    roles = [role for role in ("satisfaction", *PRIORITIES) if table.has_cells(role)]
    if "seconds" not in table.roles or not roles:
        raise InputError(messages.no_curve_columns(table.source, table.headers))
    report_columns(table, CURVES, options)
    faults = Faults(table)
    timed = [(_seconds(table, row, faults), row) for row in table.rows]
    curves = {role: _curve(table, role, timed, faults) for role in roles}
    faults.settle()
    return {c: curve for c in PRIORITIES if (curve := curves.get(c, curves.get("satisfaction")))}


def _seconds(table: Table, row: Row, faults: Faults) -> float:
    cell = table.cell(row, "seconds")
    # 3,600 is an hour, but 1.414 may be a time in the paper's units.
    if could_be_thousands(cell) and "," in as_text(cell):
        faults.error(row, messages.curve_number_in_doubt, cell)
    if (seconds := parse_number(cell)) is None or seconds < 0:
        faults.error(row, messages.curve_cell_unusable, cell, role="seconds")
    return seconds or 0.0


def _curve(table: Table, role: str, timed: list[tuple[float, Row]], faults: Faults) -> Curve:
    """Read one column's curve. A blank cell is no point, and two points at one time are a step."""
    points = []
    for seconds, row in timed:
        if not is_blank(cell := table.cell(row, role)):
            if (value := parse_number(cell)) is None or abs(value) > _LARGEST_VALUE:
                faults.error(row, messages.curve_cell_unusable, cell, role=role)
            else:
                points.append((seconds, value, row))
    points.sort(key=lambda point: point[0])
    times = [seconds for seconds, _, _ in points[:1]]
    for (_, before, _), (seconds, value, row) in pairwise(points):
        if value > before:
            faults.error(row, messages.curve_rises, table.cell(row, role), role=role)
        times.append(max(seconds, times[-1] + _STEP_S))
    return Curve(tuple(times), tuple(value for _, value, _ in points))


def _sampled(function: CurveFunction) -> Curve:
    """Return points that follow the function, so that a saved plan can keep it.

    It is asked about every second of the first day, and less often after that.
    """
    seconds = np.append(
        np.arange(DAY_S, dtype=np.float64), np.geomspace(DAY_S, LATEST_S, 1_000).round()
    )
    values = falling_values_of(function, seconds)
    fall = values[0] - values[DAY_S] or values[0] - values[-1] or 1.0
    # With heights this small, a point's distance from a line is all but vertical.
    line = shapely.linestrings(seconds, (values - values[0]) / fall * 1e-3)
    kept = shapely.simplify(line, _TOLERANCE * 1e-3, preserve_topology=False)
    numbers = np.searchsorted(seconds, shapely.get_coordinates(kept)[:, 0])
    return Curve(tuple(seconds[numbers].tolist()), tuple(values[numbers].tolist()))
