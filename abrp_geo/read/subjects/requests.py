"""Reads the requests: who is waiting, where, and since when."""

from collections.abc import Container, Mapping
from datetime import datetime, time
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import MAX_PEOPLE, MAX_REQUESTS, Listing, Request, Requests
from abrp_geo.model.stored_messages import with_position_problem
from abrp_geo.read.columns.addresses import address_of
from abrp_geo.read.columns.call_times import read_call_times
from abrp_geo.read.columns.deadlines import drop_unreadable_deadlines, read_deadlines
from abrp_geo.read.columns.headers import ADDRESS_ROLES, POSITION_ROLES
from abrp_geo.read.columns.positions import point_inside, position_problem, read_shapes
from abrp_geo.read.columns.records import (
    drop_if_unreadable,
    other_columns,
    read_count,
    read_ids,
    read_word,
    require_in_matrix,
    require_rows,
)
from abrp_geo.read.columns.walks import find_walk_column, read_walk
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.subjects.listings import filled_roles, in_force, make_entry
from abrp_geo.read.subjects.parts import TableParts, join_listings
from abrp_geo.read.table import Faults, ReadOptions, Row, Table
from abrp_geo.read.values.cells import (
    is_blank,
    is_unknown_count,
    parse_mobility,
    parse_priority,
    parse_yes_no,
)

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
    "status",
    *ADDRESS_ROLES,
)
# The roles that fill the field of the same name.
_STATED = ("id", "people", "priority", "mobility", "together", "walk", "name", "notes")


def read_requests(
    source: Any,
    options: ReadOptions,
    *,
    start: datetime | time | None = None,
    matrix_ids: Container[str] | None = None,
) -> Requests:
    """Read the requests that are in force.

    With `matrix_ids`, each id names a row of the travel-time matrix, and no position is read.
    """
    listing, dated = list_requests(source, options, start=start, matrix_ids=matrix_ids)
    requests = in_force(listing, "requests", options)
    return Requests(
        source=listing.source,
        rows=tuple(request for request in requests if request.people),
        skipped=tuple(request.id for request in requests if not request.people),
        start=dated,
    )


def list_requests(
    source: Any,
    options: ReadOptions,
    *,
    start: datetime | time | None = None,
    now_s: int = 0,
    known: Mapping[str, Request] | None = None,
    matrix_ids: Container[str] | None = None,
) -> tuple[Listing[Request], datetime | None]:
    """Read every request, in force or not. Return them, and the start with its date.

    A re-plan gives `now_s`, and the `known` requests by id. A row with a known id may leave
    anything out.
    """
    if isinstance(source, TableParts):
        read = [
            list_requests(part, part_options, start=start, now_s=now_s, known=known)
            for part, part_options in source.each(options)
        ]
        return join_listings([listing for listing, _ in read]), read[0][1]
    roles = _ROLES if matrix_ids is None else [r for r in _ROLES if r not in POSITION_ROLES]
    table = read_table(
        source, "requests", roles, options, most_rows=MAX_REQUESTS, layer=options.layer
    )
    faults = Faults(table)
    require_rows(table, "requests")
    earlier = [(known or {}).get(table.text(row, "id")) for row in table.rows]
    shapes = [None] * len(table.rows)
    if matrix_ids is None:
        shapes = read_shapes(table, options, required=not all(earlier))
    drop_if_unreadable(table, "together", parse_yes_no)
    drop_unreadable_deadlines(table)
    if matrix_ids is None:
        find_walk_column(table, options)
    report_columns(table, "requests", options)
    ids = read_ids(table, faults, "r")
    if matrix_ids is not None:
        require_in_matrix(table, ids, matrix_ids, faults)
    fields_by_row = [
        _read_fields(table, row, faults, is_new=not previous)
        for row, previous in zip(table.rows, earlier, strict=True)
    ]
    calls, start = read_call_times(table, options, faults, start, now_s, known)
    deadlines = read_deadlines(table, options, faults, calls, start, now_s, earlier)

    entries = []
    for row, row_id, shape, fields, call, deadline_s in zip(
        table.rows, ids, shapes, fields_by_row, calls, deadlines, strict=True
    ):
        lat, lon = point_inside(shape)
        problem = position_problem(table, row) if shape is None and matrix_ids is None else None
        found: dict[str, Any] = {"lat": lat, "lon": lon, "time": call, "deadline_s": deadline_s}
        found["address"] = address_of(table, row, has_position=not problem)
        stated = filled_roles(table, row, _STATED) | {k for k, v in found.items() if v is not None}
        if is_unknown_count(table.cell(row, "people")):
            stated.discard("people")
        if shape is not None or found["address"] or filled_roles(table, row, POSITION_ROLES):
            stated.add("position_problem")
        request = Request(id=row_id, **fields, **found)
        if problem:
            request = with_position_problem(request, problem)
        entries.append(make_entry(request, table, row, stated))
    faults.settle()
    if (people := sum(e.thing.people for e in entries if e.status != "out")) > MAX_PEOPLE:
        raise InputError(messages.too_many_people_in_file(table.source, people, MAX_PEOPLE))
    return Listing(table.source, tuple(entries)), start


def _read_fields(table: Table, row: Row, faults: Faults, *, is_new: bool) -> dict[str, Any]:
    """Return the fields of a `Request` that need no other row. Blanks matter only in a new row."""
    people = read_count(table, row, "people", faults)
    if is_new and "people" in table.roles and is_blank(table.cell(row, "people")):
        faults.doubt(row, messages.people_missing)
    if is_new and "priority" in table.roles and is_blank(table.cell(row, "priority")):
        faults.doubt(row, messages.priority_missing)
    return {
        "people": 1 if people is None else people,
        "priority": read_word(table, row, "priority", parse_priority, faults),
        "mobility": read_word(table, row, "mobility", parse_mobility, faults) or "walking",
        "together": read_word(table, row, "together", parse_yes_no, faults),
        "walk": read_walk(table, row, faults),
        "name": table.text(row, "name"),
        "notes": table.text(row, "notes"),
        "extra": other_columns(table, row),
    }
