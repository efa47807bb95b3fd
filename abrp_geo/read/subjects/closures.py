"""Reads the closures: shapes whose roads are closed or slowed."""

import json
from datetime import datetime
from typing import Any

import shapely

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.inputs import Closure, Listing
from abrp_geo.read.columns.fields import CLOSURES
from abrp_geo.read.columns.parsers.effects import Effects
from abrp_geo.read.columns.positions import read_shapes
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.subjects.closure_times import read_times
from abrp_geo.read.subjects.feeds import Feed, read_feed
from abrp_geo.read.subjects.listings import filled_roles, in_force, make_entry
from abrp_geo.read.subjects.parts import TableParts, join_listings
from abrp_geo.read.subjects.periods import rule_out_by_time, with_zone
from abrp_geo.read.table import Faults, ReadOptions, Table
from abrp_geo.read.values.cells import is_blank, parse_number
from abrp_geo.read.vocabulary.terms import plain

MAX_CLOSURES = 100_000
_BANS = ("closed", "ban", "banned", "inf")


def read_closures(
    source: Any, options: ReadOptions, now: datetime | None = None
) -> tuple[Closure, ...]:
    """Read the closures that are in force, with a warning if the file is empty."""
    listing = list_closures(source, options, now)
    if not listing.entries:
        warn(messages.closures_file_empty())
    return in_force(listing, "closures", options)


def list_closures(
    source: Any, options: ReadOptions, now: datetime | None, first_number: int = 1, now_s: int = 0
) -> Listing[Closure]:
    """Read every closure, in force or not.

    One that is in force and has no usable shape is an error. The rows' times are compared with
    `now`, which is the plan's second `now_s`. Closures without an id are numbered from
    `first_number`.
    """
    if isinstance(source, TableParts):
        return join_listings(
            [list_closures(*part, now, first_number, now_s) for part in source.each(options)]
        )
    table = read_table(source, "closures", CLOSURES, options, most_rows=MAX_CLOSURES)
    feed, later_s = _rule_out(table, with_zone(now, options.zone) if now else None, options)
    shapes, faults, entries = read_shapes(table, options), Faults(table), []
    report_columns(table, CLOSURES, options)
    for number, (row, shape) in enumerate(zip(table.rows, shapes, strict=True), first_number):
        cell = table.cell(row, "slowdown")
        factor = parse_number(cell)
        is_ban = is_blank(cell) or plain(str(cell)) in _BANS
        if not is_ban and (factor is None or not 1 <= factor <= 100):
            faults.error(row, messages.closure_slowdown_unusable, cell)
        if shape is None:
            faults.error(row, messages.closure_shape_unusable)
        closure = Closure(
            id=table.text(row, "id") or f"closure-{number}",
            geometry={} if shape is None else json.loads(shapely.to_geojson(shape)),
            name=table.text(row, "name") or ", ".join(feed.roads.get(row.number, ())),
            slowdown=factor,
            ends_of=feed.ends_of(row, shape),
            from_s=now_s + later_s[row.number] if row.number in later_s else None,
        )
        entries.append(make_entry(closure, table, row, filled_roles(table, row, ["id"])))
    faults.settle()
    return Listing(table.source, tuple(entries))


def _rule_out(
    table: Table, now: datetime | None, options: ReadOptions
) -> tuple[Feed, dict[int, int]]:
    """Mark the rows that close no road at a time that matters.

    Return what a feed says of the rows, and the seconds until each that has not begun yet.
    """
    feed = read_feed(table, now, options.zone)
    effects = Effects(table, passed_over=feed.columns)
    effects.rule_out()
    later_s = rule_out_by_time(table, read_times(table, now, options) | feed.times, now)
    effects.warn(feed.silent)
    return feed, later_s
