"""Reads when the rows of a table of closures apply, from its `from` and `until` columns."""

from datetime import datetime, time, timedelta, tzinfo
from functools import cache, partial
from typing import NamedTuple

from abrp_geo import messages
from abrp_geo.read.subjects.periods import Period, Times, days_around, hours_on, with_zone
from abrp_geo.read.table import ReadOptions, Row, Table
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.times import day_orders, from_excel_days, is_excel_day, parse_moment
from abrp_geo.read.vocabulary.loading import word_list

# Exports write 1899, 1900 or 1970 for a date that is not known.
_FIRST_REAL_YEAR = 1971
_ROWS_SAMPLED = 300
_ROLES = ("from", "until", "from_time", "until_time")


class _Limits(NamedTuple):
    """A row's start and end, each a date or a time of day, and how many it has that are faulty."""

    begins: datetime | time | None
    ends: datetime | time | None
    faults: int


def read_times(table: Table, now: datetime | None, options: ReadOptions) -> dict[int, Times]:
    """Return the times of each row in force that gives any, by row number.

    If the dates fit either order of day and month, a row may mean either.
    """
    rows = [
        row for row in table.rows if not all(is_blank(table.cell(row, role)) for role in _ROLES)
    ]
    if now is None:
        return {row.number: Times([]) for row in rows}
    orders = _orders_that_fit(table, rows[:: 1 + len(rows) // _ROWS_SAMPLED], options)
    rows = list(filter(table.is_in_force, rows))
    best = [_read(table, rows, day_first, options.zone) for day_first in orders]
    header = table.headers[table.roles["until"]] if "until" in table.roles else ""
    is_estimate = word_list("estimates", "closures", as_parts=True).is_in(header)
    found = {}
    for row, one, other in zip(rows, best[0], best[-1], strict=True):
        times = _times(one, other, now, options.zone)
        # A status that says "closed" is fresher news than a forecast of the end.
        may_overrun = is_estimate and table.statuses.get(row.number) == "in"
        found[row.number] = times.with_open_end() if may_overrun else times
    return found


def _orders_that_fit(table: Table, rows: list[Row], options: ReadOptions) -> list[bool]:
    """Return the values of `day_first` under which the fewest cells are faulty."""
    faults = {
        day_first: sum(limits.faults for limits in _read(table, rows, day_first, options.zone))
        for day_first in day_orders(options.date_order)
    }
    return [day_first for day_first, count in faults.items() if count == min(faults.values())]


def _read(table: Table, rows: list[Row], day_first: bool, zone: tzinfo) -> list[_Limits]:
    """Return each row's limits under one order of day and month."""
    parse = cache(partial(_parse, day_first=day_first, zone=zone))
    # A column of days is often saved as midnights.
    ends = (parse(table.text(row, "until")) for row in table.rows[:_ROWS_SAMPLED])
    are_days = all(_midnight(end, zone) for end in ends if isinstance(end, datetime))
    found = []
    for row in rows:
        texts = [table.text(row, role) for role in _ROLES]
        begins, end, begins_at, ends_at = moments = list(map(parse, texts))
        faults = sum(at is None and not is_blank(t) for at, t in zip(moments, texts, strict=True))
        if isinstance(begins, datetime) and isinstance(begins_at, time):
            begins = _at_time(begins, begins_at, zone)
        if isinstance(end, datetime) and (midnight := _midnight(end, zone)):
            if isinstance(ends_at, time) and ends_at != time():
                end = _at_time(end, ends_at, zone)
            elif are_days or ":" not in texts[1]:
                end = midnight + timedelta(days=1)
        if isinstance(begins, datetime) and isinstance(end, datetime) and end < begins:
            begins, end, faults = None, None, faults + 1
        elif is_blank(texts[0]) and is_blank(texts[1]):
            begins, end = begins_at, ends_at
        elif isinstance(begins, time) and end is None:
            end = ends_at
        found.append(_Limits(begins, end, faults))
    return found


def _parse(text: str, day_first: bool, zone: tzinfo) -> datetime | time | None:
    """Parse a time of day, or a date, which gets a zone. Return None if it is neither."""
    moment = parse_moment(text, day_first=day_first, zone=zone)
    if isinstance(moment, float):
        moment = from_excel_days(moment) if is_excel_day(moment) else None
    if isinstance(moment, datetime):
        return with_zone(moment, zone) if moment.year >= _FIRST_REAL_YEAR else None
    return moment if isinstance(moment, time) else None


def _midnight(moment: datetime, zone: tzinfo) -> datetime | None:
    """Return the start of the day in `zone`, if the moment is midnight there or in its own zone."""
    for shown in (moment.astimezone(zone), moment):
        if shown.time() == time():
            return datetime.combine(shown.date(), time(), zone)
    return None


def _at_time(day: datetime, at: time, zone: tzinfo) -> datetime:
    """Return a time on a day. A day that has a time of its own keeps it."""
    midnight = _midnight(day, zone)
    return with_zone(datetime.combine(midnight.date(), at), zone) if midnight else day


def _times(one: _Limits, other: _Limits, now: datetime, zone: tzinfo) -> Times:
    """Return a row's times, given its limits under each order of day and month that fits."""
    periods, others = _periods(one, now, zone), _periods(other, now, zone)
    if one.faults or other.faults:
        return Times([], [*periods, *others])
    if isinstance(one.begins, time) and not isinstance(one.ends, time):
        return Times([], periods, messages.closure_start_has_no_date)
    if periods == others:
        return Times(periods)
    # The road is sure to be closed from the later start until the earlier end.
    begins, ends = (list(filter(None, moments)) for moments in zip(*periods, *others, strict=True))
    shared = Period(max(begins, default=None), min(ends, default=None))
    return Times([shared], [*periods, *others], messages.closure_date_order_unknown)


def _periods(limits: _Limits, now: datetime, zone: tzinfo) -> list[Period]:
    """Return the periods between two limits. Two times of day are the hours of every day."""
    begins, ends, _ = limits
    if isinstance(begins, time) and isinstance(ends, time):
        days = days_around(now, zone)
        return [period for day in days for period in hours_on(day, begins, ends, zone, now)]
    # A lone time of day could be on any day, so it limits nothing.
    return [Period(*(at if isinstance(at, datetime) else None for at in (begins, ends)))]
