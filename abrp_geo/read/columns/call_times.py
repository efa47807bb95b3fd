"""Reads the column of call times as a whole, since one row can show how the others are meant."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone
from itertools import pairwise
from typing import Any

from abrp_geo import messages
from abrp_geo.clock import DAY_S, seconds_from
from abrp_geo.messages import Message
from abrp_geo.read.table import Faults, ReadOptions, Table
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.times import (
    Moment,
    day_orders,
    from_excel_days,
    is_excel_day,
    parse_moment,
)

CallTime = datetime | float | None
# The first and the last moment of an incident so far.
Span = tuple[datetime, datetime] | tuple[float, float]

_HALF_DAY_S = 43_200


def read_call_times(
    table: Table, options: ReadOptions, faults: Faults, day: date | None, span: Span | None
) -> list[CallTime]:
    """Return each row's call time, or None if it has none.

    A time of day is put as near to `span` as it can be. Without a span it falls on `day`, and
    without that it becomes seconds.
    """
    if not {"time", "date"} & set(table.roles):
        return [None] * len(table.rows)
    readings = [_call_moments(table, day_first) for day_first in day_orders(options.date_order)]
    readings.sort(key=lambda moments: moments.count(None))
    moments, other = readings[0], readings[-1]

    form = next((_form(moment) for moment in moments if moment is not None), None)
    for row, moment in zip(table.rows, moments, strict=True):
        cell = table.cell(row, "time") if "time" in table.roles else table.cell(row, "date")
        if moment is None and is_blank(cell):
            faults.doubt(row, messages.call_time_missing)
        elif moment is None:
            faults.error(row, messages.call_time_unreadable, cell)
        elif _form(moment) != form:
            faults.error(row, messages.call_times_in_mixed_forms, cell, form=form)
    faults.settle()

    if other.count(None) == moments.count(None) and other != moments:
        harmless = day is None and _call_order(moments) == _call_order(other)
        for row, one, another in zip(table.rows, moments, other, strict=True):
            cell = table.cell(row, "date") or table.cell(row, "time")
            if one != another and harmless:
                faults.doubt(row, messages.call_date_ambiguous_same_queue, cell)
            elif one != another:
                faults.error(row, messages.call_date_ambiguous, cell)
    if span:
        moments = [_near_span(span, m) if isinstance(m, time) else m for m in moments]
    return _as_call_times(table, moments, faults, day)


def moments_in(table: Table, role: str, day_first: bool) -> list[Moment | None]:
    """Parse the column of a role, reading its numbers as Excel's dates if they look like them."""
    cells = (table.cell(row, role) for row in table.rows)
    moments = [None if c is None else parse_moment(c, day_first=day_first) for c in cells]
    numbers = [moment for moment in moments if isinstance(moment, float)]
    in_range = all(map(is_excel_day, numbers))
    if in_range and (role == "date" or any(number % 1 for number in numbers)):
        return [from_excel_days(m) if isinstance(m, float) else m for m in moments]
    return moments


def _call_moments(table: Table, day_first: bool) -> list[Moment | None]:
    """Parse each row's time, joined to its date if that has a column of its own."""
    days, times = (moments_in(table, role, day_first) for role in ("date", "time"))
    if "time" not in table.roles:
        return days
    if "date" not in table.roles:
        return times
    return [
        (datetime.combine(day, moment) if isinstance(day, datetime) else None)
        if isinstance(moment, time)
        else moment
        for day, moment in zip(days, times, strict=True)
    ]


def _form(moment: Moment) -> Message:
    """Return the form in which a time is written, such as "a plain number"."""
    if isinstance(moment, float):
        return messages.form_plain_number()
    if isinstance(moment, datetime):
        if moment.tzinfo:
            return messages.form_date_and_time_with_zone()
        return messages.form_date_and_time_without_zone()
    if moment.tzinfo:
        return messages.form_time_of_day_with_zone()
    return messages.form_time_of_day_without_zone()


def _call_order(moments: list[Any]) -> list[int]:
    """Return the indices of the rows that have a time, the earliest first."""
    return sorted((i for i, m in enumerate(moments) if m is not None), key=moments.__getitem__)


def _near_span(span: Span, moment: time) -> datetime | float:
    """Put a time of day on the day that is within or nearest to the span. The later wins a tie."""
    first, last = span
    if isinstance(first, datetime) and isinstance(last, datetime):
        today = datetime.combine(last.date(), moment)
        days = [today + timedelta(days=step) for step in (1, 0, -1)]
        return min(days, key=lambda day: _seconds_outside(day, first, last))
    low, high = (seconds_from(None, end) or 0 for end in span)
    second = high // DAY_S * DAY_S + moment.hour * 3600 + moment.minute * 60 + moment.second
    seconds = [float(second + step * DAY_S) for step in (1, 0, -1)]
    return min(seconds, key=lambda one: max(0, low - one, one - high))


def _seconds_outside(moment: datetime, first: datetime, last: datetime) -> int:
    """Return how far a moment lies before `first` or after `last`, or 0 if it is between them."""
    first_s, last_s = (seconds_from(moment, end) or 0 for end in (first, last))
    return max(0, first_s, -last_s)


def _as_call_times(
    table: Table, moments: list[Moment | None], faults: Faults, day: date | None
) -> list[CallTime]:
    """Put times of day on `day`, or turn them into seconds if there is none.

    A gap of over 12 hours means that the calls run past midnight: those before it are the next
    day's.
    """
    seconds = {m: m.hour * 3600 + m.minute * 60 + m.second for m in moments if isinstance(m, time)}
    gaps = pairwise(sorted(seconds.values()))
    evening = next((late for early, late in gaps if late - early > _HALF_DAY_S), 0)
    calls: list[CallTime] = []
    for row, moment in zip(table.rows, moments, strict=True):
        if isinstance(moment, time):
            offset = timedelta()
            if seconds[moment] < evening:
                faults.doubt(row, messages.call_time_after_midnight)
                offset = timedelta(days=1)
            elapsed = seconds[moment] + offset.total_seconds()
            moment = datetime.combine(day, moment) + offset if day else elapsed
        if isinstance(moment, datetime):
            moment = _with_fixed_offset(moment)
        calls.append(moment)
    return calls


def _with_fixed_offset(moment: datetime) -> datetime:
    """Replace a time zone by its offset, which is how `plan.json` will give it back."""
    offset = moment.utcoffset()
    return moment if offset is None else moment.replace(tzinfo=timezone(offset) if offset else UTC)


def dated_start(start: datetime | time | None, times: Sequence[CallTime] = ()) -> datetime | None:
    """Return the start with a date and, if it has no time zone, that of the calls.

    A time of day falls on the day that is nearest to the calls, or today if none has a date.
    """
    if start is None:
        return None
    calls = sorted(call for call in times if isinstance(call, datetime))
    start = start.replace(tzinfo=start.tzinfo or (calls[-1].tzinfo if calls else None))
    if isinstance(start, time):
        start = _near_calls(start, calls) if calls else datetime.combine(date.today(), start)
    return _with_fixed_offset(start)


def _near_calls(start: time, calls: Sequence[datetime]) -> datetime:
    """Put a time of day on the day that is nearest to the calls, which are sorted."""
    days = (calls[-1].date() + timedelta(days=step) for step in (1, 0, -1))
    moments = (datetime.combine(day, start) for day in days)
    return min(moments, key=lambda moment: _seconds_outside(moment, calls[0], calls[-1]))
