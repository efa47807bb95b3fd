"""Who waits where."""

from collections.abc import Container
from datetime import datetime, time
from typing import Any

from abrp_geo.errors import InputError
from abrp_geo.model.inputs import MAX_PEOPLE, MAX_REQUESTS, Request, Requests
from abrp_geo.read.call_times import dated_start, read_call_times
from abrp_geo.read.deadlines import drop_unreadable_deadlines, read_deadlines
from abrp_geo.read.files import read_table, say_columns
from abrp_geo.read.headers import POSITION_ROLES
from abrp_geo.read.positions import point_inside, position_problem, read_shapes
from abrp_geo.read.records import (
    drop_if_unreadable,
    other_columns,
    read_count,
    read_ids,
    read_word,
    require_in_matrix,
    require_rows,
)
from abrp_geo.read.table import Faults, ReadOptions, Row, Table
from abrp_geo.read.values import is_blank, parse_mobility, parse_priority, parse_yes_no

_ROLES = (
    "id",
    *POSITION_ROLES,
    # Before "time", which would take a column called "deadline time".
    "deadline",
    "time",
    "date",
    "people",
    "priority",
    "mobility",
    "name",
    "notes",
    "together",
)


def read_requests(
    source: Any,
    options: ReadOptions,
    *,
    start: datetime | time | None = None,
    now_s: int = 0,
    first_number: int = 1,
    matrix_ids: Container[str] | None = None,
) -> Requests:
    """With `matrix_ids`, each row's id places it, and no position is read."""
    roles = _ROLES if matrix_ids is None else [r for r in _ROLES if r not in POSITION_ROLES]
    table = read_table(
        source, "requests", roles, options, most_rows=MAX_REQUESTS, layer=options.layer
    )
    faults = Faults(table)
    require_rows(table, "requests")
    shapes = read_shapes(table, options) if matrix_ids is None else [None] * len(table.rows)
    drop_if_unreadable(table, "together", parse_yes_no)
    drop_unreadable_deadlines(table)
    say_columns(table)
    ids = read_ids(table, faults, "r", first_number)
    if matrix_ids is not None:
        require_in_matrix(table, ids, matrix_ids, faults)
    facts = [_facts(table, row, faults) for row in table.rows]
    today = dated_start(start)
    calls = read_call_times(table, options, faults, today and today.date())
    start = dated_start(start, calls)
    deadlines = read_deadlines(table, options, faults, calls, start, now_s)
    for fields, call, deadline_s in zip(facts, calls, deadlines, strict=True):
        fields.update(time=call, deadline_s=deadline_s)
    faults.settle()

    requests = []
    for row, own_id, shape, fields in zip(table.rows, ids, shapes, facts, strict=True):
        lat, lon = point_inside(shape)
        problem = position_problem(table, row) if shape is None and matrix_ids is None else ""
        requests.append(Request(id=own_id, lat=lat, lon=lon, position_problem=problem, **fields))
    if (people := sum(request.people for request in requests)) > MAX_PEOPLE:
        raise InputError(
            f"{table.source} holds {people:,} people, and the limit is {MAX_PEOPLE:,}. "
            "Check the people column, or split the file by district."
        )
    return Requests(
        source=table.source,
        rows=tuple(request for request in requests if request.people),
        skipped=tuple(request.id for request in requests if not request.people),
        start=start,
    )


def _facts(table: Table, row: Row, faults: Faults) -> dict[str, Any]:
    people = read_count(table, row, "people", faults)
    if people is None and "people" in table.roles:
        faults.doubt(row, "the number of people is missing", "Each counts as one person.")
    if "priority" in table.roles and is_blank(table.cell(row, "priority")):
        faults.doubt(row, "there is no priority", "These are planned as green.")
    return {
        "people": 1 if people is None else people,
        "priority": read_word(table, row, "priority", parse_priority, faults),
        "mobility": read_word(table, row, "mobility", parse_mobility, faults) or "walking",
        "together": read_word(table, row, "together", parse_yes_no, faults),
        "name": table.text(row, "name"),
        "notes": table.text(row, "notes"),
        "extra": other_columns(table, row),
    }
