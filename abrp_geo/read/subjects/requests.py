"""Reads the requests: who is waiting, where, and since when."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from datetime import datetime, time
from functools import partial
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import MAX_PEOPLE, MAX_REQUESTS, Listing, Request, Requests
from abrp_geo.model.stored_messages import with_position_problem
from abrp_geo.read.columns.addresses import address_of
from abrp_geo.read.columns.fields import REQUESTS, without_positions
from abrp_geo.read.columns.parsers.base import Column, quoted
from abrp_geo.read.columns.parsers.labels import Party
from abrp_geo.read.columns.parsers.walks import AS_FAR_AS_ASKED
from abrp_geo.read.columns.parsers.words import MOBILITIES, Triage
from abrp_geo.read.columns.positions import point_inside, position_problem, read_shapes
from abrp_geo.read.columns.records import (
    Record,
    drop_repeated_id,
    other_columns,
    read_ids,
    read_or_drop_guess,
    read_records,
    require_in_matrix,
    require_rows,
)
from abrp_geo.read.columns.times.call_times import read_call_times
from abrp_geo.read.columns.times.deadlines import read_deadlines
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.subjects.listings import filled_roles, in_force, make_entry
from abrp_geo.read.subjects.parts import TableParts, join_listings
from abrp_geo.read.table import POSITION_ROLES, Faults, ReadOptions, Row, Table
from abrp_geo.read.values.cells import is_blank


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
    fields = REQUESTS if matrix_ids is None else without_positions(REQUESTS)
    table = read_table(
        source, "requests", fields, options, most_rows=MAX_REQUESTS, layer=options.layer
    )
    faults = Faults(table)
    require_rows(table, "requests")
    drop_repeated_id(table)
    earlier = [(known or {}).get(table.text(row, "id")) for row in table.rows]
    shapes = [None] * len(table.rows)
    if matrix_ids is None:
        shapes = read_shapes(table, options, required=not all(earlier))
    ids = read_ids(table, faults, "r")
    if matrix_ids is not None:
        require_in_matrix(table, ids, matrix_ids, faults)
    _settle_party_role(table, shapes, options)
    records = read_records(table, fields, options, faults, known or ())
    _warn_of_numbers_taken_for_black(table, records, options)
    read_calls = partial(read_call_times, table, options, start=start, now_s=now_s, known=known)
    calls, start = read_or_drop_guess(table, "time", options, faults, read_calls)
    deadlines = read_deadlines(table, options, faults, calls, start, now_s, earlier)
    report_columns(table, fields, options)

    entries = []
    for row, row_id, shape, record, call, deadline_s, extra, previous in zip(
        table.rows,
        ids,
        shapes,
        records,
        calls,
        deadlines,
        other_columns(table, fields),
        earlier,
        strict=True,
    ):
        _settle_needs(record, row, faults)
        implied = {"mobility"} - record.keys()
        _settle_mobility(record, previous.people if previous else 1, row, faults)
        if record.get("companions") and record.get("people") == 0:
            faults.doubt(row, messages.companions_without_people)
        lat, lon = point_inside(shape)
        problem = position_problem(table, row) if shape is None and matrix_ids is None else None
        record |= {"lat": lat, "lon": lon, "time": call, "deadline_s": deadline_s}
        record["address"] = address_of(table, row, has_position=not problem)
        stated = {name for name, value in record.items() if not is_blank(value)} - implied
        stated |= record.keys() & {"party", "destination"}
        stated |= filled_roles(table, row, ["id"])
        if shape is not None or record["address"] or filled_roles(table, row, POSITION_ROLES):
            stated.add("position_problem")
        if record.get("walk") == AS_FAR_AS_ASKED:
            record["walk"] = None
        request = Request(id=row_id, extra=extra, **record)
        if problem:
            request = with_position_problem(request, problem)
        entries.append(make_entry(request, table, row, stated))
    faults.settle()
    people = sum(entry.thing.everyone.total for entry in entries if entry.status != "out")
    if people > MAX_PEOPLE:
        raise InputError(messages.too_many_people_in_file(table.source, people, MAX_PEOPLE))
    return Listing(table.source, tuple(entries)), start


def _settle_party_role(table: Table, shapes: Sequence[Any], options: ReadOptions) -> None:
    """Take the role from a column of parties that may hold their sizes, or warn if it stays."""
    if "party" not in table.roles or "party" in table.chosen:
        return
    parser = Party(Column(table, table.roles["party"], "party"))
    if not parser.could_be_sizes:
        return
    spots = defaultdict(list)
    for row, shape in zip(table.rows, shapes, strict=True):
        if party := parser.read(table.cell(row, "party")):
            spots[party].append(shape or address_of(table, row, has_position=False) or row.number)
    shared = [set(own) for own in spots.values() if len(own) > 1]
    if shared and all(len(own) == 1 for own in shared):
        return
    header = parser.column.header
    is_counted_apart = "people" in table.roles and any(
        table.text(row, "party") not in ("", table.text(row, "people")) for row in table.rows
    )
    if not is_counted_apart:
        del table.roles["party"]
        flags = quoted(f"people={header}"), quoted(f"party={header}")
        options.doubt(messages.party_may_be_sizes(table.source, header, *flags))
    elif shared:
        options.doubt(messages.party_numbers_taken_as_names(table.source, header))


def _settle_needs(record: Record, row: Row, faults: Faults) -> None:
    """Give a row its tags, and the mobility that its needs name if that is the needier."""
    if "needs" not in record:
        return
    record["needs"], named = record["needs"]
    given = record.get("mobility")
    if not named or (given and MOBILITIES.index(given) >= MOBILITIES.index(named)):
        return
    record["mobility"] = named
    is_in_doubt = given or record.get("people", 1) > 1
    if named in ("wheelchair", "stretcher") and is_in_doubt and not record.get(f"{named}s"):
        faults.doubt(row, messages.mobility_taken_from_needs, mobility=named)


def _settle_mobility(record: Record, usual_people: int, row: Row, faults: Faults) -> None:
    """Bring a row's mobility, its people and its counts of wheelchairs and stretchers into line.

    A mobility that has no count of its own holds for those who are not counted otherwise.
    `usual_people` is how many there are if the row does not say.
    """
    if record.get("mobility") == "aided":
        record["mobility"] = "walking"
        record.setdefault("walk", 0.0)
    wheelchairs, stretchers = record.get("wheelchairs", 0), record.get("stretchers", 0)
    if "on_foot" in record and (total := record.pop("on_foot") + wheelchairs + stretchers):
        record.setdefault("people", total)
    if not wheelchairs + stretchers:
        return
    if wheelchairs + stretchers > record.get("people", usual_people):
        if "people" in record:
            faults.doubt(row, messages.more_aids_than_people)
        record["people"] = wheelchairs + stretchers
    people = record.get("people", usual_people)
    if record.get("mobility") == "wheelchair" and not wheelchairs:
        record["wheelchairs"] = people - stretchers
    elif record.get("mobility") == "stretcher" and not stretchers:
        # Someone who must lie down may well own a wheelchair.
        record["stretchers"] = max(1, people - wheelchairs)
        record["wheelchairs"] = people - record["stretchers"]
    record["mobility"] = "stretcher" if record.get("stretchers") else "wheelchair"


def _warn_of_numbers_taken_for_black(
    table: Table, records: list[Record], options: ReadOptions
) -> None:
    """Warn if a number has made anyone black, since it may only be a register's lowest priority."""
    if "priority" not in table.roles:
        return
    parser = Triage(Column(table, table.roles["priority"], "priority"))
    rows = [
        row
        for row, record in zip(table.rows, records, strict=True)
        if record.get("priority") == "black"
        and table.is_in_force(row)
        and parser.everyday_meaning(table.cell(row, "priority"))
    ]
    if rows:
        cell, numbers = table.text(rows[0], "priority"), [row.number for row in rows]
        flag = quoted(f"priority:{cell}=green")
        options.doubt(
            messages.number_taken_for_black(table.source, cell, table.row_word, numbers, flag)
        )
