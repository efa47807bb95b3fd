"""Reads when each report's event happened, as seconds from the start."""

import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LATEST_S, Clock
from abrp_geo.read.columns.times.moments import dated_moments
from abrp_geo.read.table import Faults, ReadOptions, Table, as_text
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.times import Moment, day_orders, unit_s_of

# 0905 and 9.05 are numbers, but whoever writes them means a time of day.
_CLOCK_AS_NUMBER = re.compile(r"0\d{3}|\d{1,2}[.,][0-5]\d")


def read_report_times(
    table: Table, options: ReadOptions, start: datetime | None, now_s: int, faults: Faults
) -> list[int | None]:
    """Return each row's second, or None where it gives no time."""
    role = "time" if "time" in table.roles else "date"
    if role not in table.roles:
        return [None] * len(table.rows)
    clock, unit_s = Clock(start, options.zone), unit_s_of(table.headers[table.roles[role]]) or 1
    readings = [dated_moments(table, options, order) for order in day_orders(options.date_order)]
    times = []
    for row, *moments in zip(table.rows, *readings, strict=True):
        cell = table.cell(row, role)
        seconds = [s for moment in moments for s in _meanings(moment, clock, now_s, unit_s)]
        if not is_blank(cell) and (not seconds or _CLOCK_AS_NUMBER.fullmatch(as_text(cell))):
            faults.error(row, messages.report_time_unusable, cell)
        times.append(_likeliest(seconds, now_s))
    return times


def _meanings(moment: Moment | None, clock: Clock, now_s: int, unit_s: int) -> Iterator[int]:
    """Yield each second that a time could stand for."""
    if isinstance(moment, float):
        if abs(moment * unit_s) <= LATEST_S:
            yield clock.seconds_to(moment * unit_s)
    elif clock.start and isinstance(moment, datetime):
        yield from map(clock.seconds_to, clock.passes(moment))
    elif clock.start and isinstance(moment, time):
        yesterday = clock.local(now_s - DAY_S).date()
        for days in range(3):
            dated = clock.on_day(yesterday + timedelta(days=days), moment)
            yield from map(clock.seconds_to, clock.passes(dated))


def _likeliest(seconds: list[int], now_s: int) -> int | None:
    """Return the latest second of the incident so far, or else the nearest outside it."""
    if past := [second for second in seconds if 0 <= second <= now_s]:
        return max(past)
    future = [second for second in seconds if second > now_s]
    return min(future) if future else max(seconds, default=None)
