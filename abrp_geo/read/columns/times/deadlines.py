"""Reads the column of deadlines, as seconds from the start."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LATEST_S, LONGEST_AGO_S, Clock
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import Request
from abrp_geo.read.columns.times.call_days import CallTime
from abrp_geo.read.columns.times.moments import choose_pass, is_unchanged, moments_in
from abrp_geo.read.table import Faults, ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.times import Moment, day_orders, unit_s_of


def read_deadlines(
    table: Table,
    options: ReadOptions,
    faults: Faults,
    calls: Sequence[CallTime],
    start: datetime | None,
    now_s: int,
    earlier: Sequence[Request | None],
) -> list[int | None]:
    """Return each row's deadline in seconds from the start, or None if it has none.

    A time of day falls on the day of the call, or of `now_s` if that is later, unless it would be
    long past. `earlier` has each row's request in the plan so far: if the time of day is unchanged,
    the deadline keeps its day.
    """
    if "deadline" not in table.roles:
        return [None] * len(table.rows)
    unit_s = unit_s_of(table.headers[table.roles["deadline"]])
    deadlines: list[int | None] = []
    moments, clock = _deadline_moments(table, options, faults), Clock(start, options.zone)
    for row, moment, call, previous in zip(table.rows, moments, calls, earlier, strict=True):
        cell, seconds = table.cell(row, "deadline"), None
        call_s = None if call is None or start is None else clock.seconds_to(call)
        if isinstance(moment, float):
            seconds = round(moment * (unit_s or 1))
            if start and not unit_s:
                faults.doubt(row, messages.deadline_taken_as_seconds, cell)
        elif moment is None:
            if not is_blank(cell):
                faults.error(row, messages.deadline_unreadable, cell)
        elif start is None:
            example, where = as_text(cell)[:40], table.where(row)
            raise InputError(messages.clock_deadlines_need_start(table.source, example, where))
        elif previous and is_unchanged(clock, moment, previous.deadline_s):
            seconds = previous.deadline_s
        else:
            seconds = _deadline_s(clock, moment, call_s, now_s, row, faults)

        earliest_s = max(0, call_s or 0)
        if seconds is not None and abs(seconds) > LATEST_S:
            faults.error(row, messages.deadline_too_far_off, cell)
        elif seconds is not None and seconds < earliest_s:
            faults.doubt(row, messages.deadline_already_past, cell)
        deadlines.append(seconds)
    return deadlines


def _deadline_moments(table: Table, options: ReadOptions, faults: Faults) -> list[Moment | None]:
    """Parse the deadlines, with day and month in the order that leaves fewer cells unread.

    If that is a tie, the calls' dates decide.
    """
    by_order = {
        order: moments_in(table, "deadline", options, order)
        for order in day_orders(options.date_order)
    }
    if len(by_order) == 1 or by_order[True] == by_order[False]:
        return next(iter(by_order.values()))

    def unread(order: bool) -> tuple[int, int]:
        calls = (moments_in(table, role, options, order) for role in ("time", "date"))
        return by_order[order].count(None), sum(column.count(None) for column in calls)

    if (day_first := unread(True)) != (month_first := unread(False)):
        return by_order[True] if day_first < month_first else by_order[False]
    for row, one, another in zip(table.rows, by_order[True], by_order[False], strict=True):
        if one != another:
            faults.error(row, messages.deadline_date_ambiguous, table.cell(row, "deadline"))
    return by_order[True]


def _deadline_s(
    clock: Clock, moment: datetime | time, call_s: int | None, now_s: int, row: Row, faults: Faults
) -> int:
    """Return a deadline in seconds. If the clocks show it twice, it is the first that is ahead."""
    known_s = max(now_s, call_s or 0)
    if isinstance(moment, time):
        today = clock.local(known_s).date()
        yesterday, on_today, tomorrow = (
            clock.on_day(today + timedelta(days), moment) for days in (-1, 0, 1)
        )
        oldest_s = known_s - LONGEST_AGO_S
        # A call from before midnight may have a deadline that also lay before midnight.
        follows_call = call_s is not None and clock.seconds_to(yesterday) >= call_s
        if clock.seconds_to(on_today) < oldest_s:
            faults.doubt(row, messages.deadline_after_midnight)
            moment = tomorrow
        elif follows_call and clock.seconds_to(yesterday) >= oldest_s:
            moment = yesterday
        else:
            moment = on_today
            if follows_call and clock.seconds_to(on_today) > known_s + DAY_S // 2:
                faults.doubt(row, messages.time_taken_as_far_ahead)
    return clock.seconds_to(
        choose_pass(clock, moment, lambda first: clock.seconds_to(first) >= known_s, row, faults)
    )
