"""Reads the column of call times as a whole, since one row can show how the others are meant."""

from collections.abc import Mapping, Sequence
from datetime import datetime, time
from statistics import median_low
from typing import Any

from abrp_geo import messages
from abrp_geo.clock import Clock, with_fixed_offset
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Request
from abrp_geo.read.columns.times.call_days import CallTime, days_around_start, days_without_start
from abrp_geo.read.columns.times.moments import choose_pass, dated_moments
from abrp_geo.read.table import Faults, ReadOptions, Table
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.option_times import dated_start
from abrp_geo.read.values.times import Moment, day_orders

# If most calls lie this far ahead, a date or a zone is more likely wrong than not.
_HOURS_AHEAD_S = 2 * 3600


def read_call_times(
    table: Table,
    options: ReadOptions,
    faults: Faults,
    start: datetime | time | None,
    now_s: int,
    known: Mapping[str, Request] | None,
) -> tuple[list[CallTime], datetime | None]:
    """Return each row's call time, or None if it has none, and the start with its date.

    Only a re-plan gives the `known` requests. Its start has been settled already.
    """
    moments = _read_moments(table, options, faults, has_start=start is not None)
    is_replan = known is not None
    if not is_replan or isinstance(start, time):
        dated = [moment for moment in moments if isinstance(moment, datetime)]
        start = dated_start(start, options.zone, dated)
    clock = Clock(start, options.zone)
    if start is None:
        known_calls = [request.time for request in (known or {}).values()]
        calls = days_without_start(table, faults, clock, moments, known_calls)
    else:
        calls = days_around_start(table, faults, clock, moments, now_s)
    calls = _settled(table, faults, clock, calls, now_s, is_replan)
    if start is not None:
        _check_zone(table, clock, calls)
        _check_most_are_past(table, options, clock, calls, now_s)
    return calls, start


def _read_moments(
    table: Table, options: ReadOptions, faults: Faults, *, has_start: bool
) -> list[Moment | None]:
    """Parse the calls, with day and month in the order that leaves fewer cells unread."""
    if not {"time", "date"} & set(table.roles):
        return [None] * len(table.rows)
    readings = [dated_moments(table, options, order) for order in day_orders(options.date_order)]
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
        harmless = not has_start and _call_order(moments) == _call_order(other)
        for row, one, another in zip(table.rows, moments, other, strict=True):
            cell = table.cell(row, "date") or table.cell(row, "time")
            if one != another and harmless:
                faults.doubt(row, messages.call_date_ambiguous_same_queue, cell)
            elif one != another:
                faults.error(row, messages.call_date_ambiguous, cell)
    return moments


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


def _settled(
    table: Table,
    faults: Faults,
    clock: Clock,
    calls: Sequence[CallTime],
    now_s: int,
    is_replan: bool,
) -> list[CallTime]:
    """Return the calls as a plan stores them, with those in a repeated hour on one of its passes.

    That is the first pass, unless the second has come too and the row above is later than the
    first. The first row of a re-plan is taken for the latest news.
    """
    above = clock.local(now_s) if is_replan and clock.start else None

    def will_do(first: datetime) -> bool:
        if clock.start and clock.seconds_to(first.replace(fold=1)) > now_s:
            return True
        return above is None or clock.unix_s(first) >= clock.unix_s(above)

    settled: list[CallTime] = []
    for row, call in zip(table.rows, calls, strict=True):
        if isinstance(call, datetime):
            above = call = choose_pass(clock, call, will_do, row, faults)
            # Only its offset can say that a time is on the second pass.
            is_second_pass = call.fold and not call.tzinfo
            call = with_fixed_offset(clock.in_zone(call) if is_second_pass else call)
        settled.append(call)
    return settled


def _check_zone(table: Table, clock: Clock, calls: Sequence[CallTime]) -> None:
    """Warn if the calls are in a local time that is not the incident's. UTC says nothing."""
    zoned = [call for call in calls if isinstance(call, datetime) and call.tzinfo]
    if zoned and all(
        call.utcoffset() and call.utcoffset() != clock.in_zone(call).utcoffset() for call in zoned
    ):
        warn(messages.calls_in_another_zone(table.source, str(zoned[0].tzinfo), str(clock.zone)))


def _check_most_are_past(
    table: Table, options: ReadOptions, clock: Clock, calls: Sequence[CallTime], now_s: int
) -> None:
    """Warn if most of the calls that are in force lie hours ahead."""
    seconds = [
        clock.seconds_to(call)
        for row, call in zip(table.rows, calls, strict=True)
        if call is not None and table.is_in_force(row)
    ]
    if seconds and (ahead_s := median_low(seconds) - now_s) >= _HOURS_AHEAD_S:
        doubt = (
            messages.most_calls_after_the_replan if now_s else messages.most_calls_after_the_start
        )
        options.doubt(doubt(table.source, ahead_s))
