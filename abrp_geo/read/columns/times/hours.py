"""Reads when a facility opens, when a shift ends and a zone's times, as seconds from the start.

All may lie before the start. Each row gives its fields by name, or nothing for a blank cell.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LATEST_S, LONGEST_AGO_S, Clock
from abrp_geo.model.inputs import Facility, Vehicle
from abrp_geo.read.columns.parsers.base import Column
from abrp_geo.read.columns.parsers.times import Hour
from abrp_geo.read.columns.records import Record
from abrp_geo.read.columns.times.moments import choose_pass, in_zone_of_header, is_unchanged
from abrp_geo.read.table import Faults, ReadOptions, Row, Table
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.times import parse_certain_moment, unit_s_of, with_midnight_as_zero

# A number up to this could be a time of day, written as 11 or 1130.
_LAST_CLOCK_NUMBER = 2400


def read_openings(
    table: Table,
    options: ReadOptions,
    start: datetime | None,
    now_s: int,
    earlier: Sequence[Facility | None],
    faults: Faults,
) -> list[Record]:
    """Return each row's `opens_s`. `earlier` has each row's facility in the plan so far."""
    hours = _Hours(table, "opens", options, Clock(start, options.zone), now_s, faults)
    records: list[Record] = []
    for row, old in zip(table.rows, earlier, strict=True):
        # 0 stands for no time at all, and not for the start's time of day.
        known_s = old.opens_s if old and old.opens_s else None
        if hours.sets_no_limit(row):
            records.append({"opens_s": 0})
        elif (opens_s := hours.read(row, known_s, partial(hours.day_of_opening, row))) is None:
            records.append({})
        else:
            records.append({"opens_s": opens_s if opens_s > -DAY_S else 0})
    return records


def read_shift_ends(
    table: Table,
    options: ReadOptions,
    start: datetime | None,
    now_s: int,
    ready_times: Sequence[int],
    earlier: Sequence[Vehicle | None],
    faults: Faults,
) -> list[Record]:
    """Return each row's `until_s`. `earlier` has each row's vehicle in the plan so far."""
    hours = _Hours(table, "until", options, Clock(start, options.zone), now_s, faults)
    records: list[Record] = []
    for row, ready_s, old in zip(table.rows, ready_times, earlier, strict=True):
        known_s = old.until_s if old else None
        choose_day = partial(hours.day_of_shift_end, row, ready_s)
        if hours.sets_no_limit(row):
            records.append({"until_s": None})
        elif (until_s := hours.read(row, known_s, choose_day)) is None:
            records.append({})
        else:
            records.append({"until_s": until_s})
            if until_s <= max(now_s, ready_s):
                faults.doubt(row, messages.shift_already_over)
    return records


def read_zone_times(
    table: Table, options: ReadOptions, start: datetime | None, faults: Faults
) -> list[Record]:
    """Return each row's `order_s` and `deadline_s`. A deadline's time of day follows the order."""
    clock = Clock(start, options.zone)
    orders, ends = (_Hours(table, role, options, clock, 0, faults) for role in ("time", "deadline"))
    records: list[Record] = []
    for row in table.rows:
        order_s = max(0, orders.read(row, None, partial(orders.day_of_order, row)) or 0)
        deadline_s = ends.read(row, None, partial(ends.day_of_shift_end, row, order_s))
        if deadline_s is not None and deadline_s <= order_s:
            faults.doubt(row, messages.zone_deadline_before_order)
        records.append({"order_s": order_s, "deadline_s": deadline_s})
    return records


@dataclass(frozen=True)
class _Hours:
    """The column of one role, and what is needed to read its times."""

    table: Table
    role: str
    options: ReadOptions
    clock: Clock
    now_s: int
    faults: Faults

    def sets_no_limit(self, row: Row) -> bool:
        """Tell whether a row says that there is no such time."""
        if (cell := self.table.cell(row, self.role)) is None:
            return False
        return Hour(Column(self.table, self.table.roles[self.role], self.role)).sets_no_limit(cell)

    def read(
        self, row: Row, known_s: int | None, choose_day: Callable[[time], datetime]
    ) -> int | None:
        """Return a row's second, if it has one. The time of day of `known_s` keeps its day."""
        table, role, clock, faults = self.table, self.role, self.clock, self.faults
        if is_blank(cell := table.cell(row, role)):
            return None
        moment = parse_certain_moment(
            with_midnight_as_zero(cell), self.options.date_order, self.options.zone
        )
        moment = in_zone_of_header(table, role, moment)
        if isinstance(moment, float):
            unit_s = unit_s_of(table.headers[table.roles[role]])
            seconds = round(min(moment * (unit_s or 1), LATEST_S + 1)) if moment >= 0 else None
            if clock.start and not unit_s and 0 < moment <= _LAST_CLOCK_NUMBER:
                faults.doubt(row, messages.hour_taken_as_seconds, cell, role=role)
        elif moment is None:
            seconds = None
        elif clock.start is None:
            faults.error(row, messages.hour_needs_start, cell, role=role)
            return None
        elif is_unchanged(clock, moment, known_s):
            return known_s
        else:
            dated = choose_day(moment) if isinstance(moment, time) else moment
            # Of two passes the safer: the later opening, and the earlier of anything else.
            dated = choose_pass(clock, dated, lambda _: role != "opens", row, faults)
            seconds = clock.seconds_to(dated)
        if seconds is None or seconds > LATEST_S:
            faults.error(row, messages.hour_unusable, cell, role=role)
            return None
        return seconds

    def day_of_opening(self, row: Row, moment: time) -> datetime:
        """Date an opening. One that has passed today stands, unless tomorrow's is nearer."""
        days, dated = self._dated(moment, DAY_S // 2)
        if days < 0:
            self.faults.doubt(row, messages.time_on_the_day_before)
        elif days > 0:
            self.faults.doubt(row, messages.opens_on_the_next_day)
        return dated

    def day_of_order(self, row: Row, moment: time) -> datetime:
        """Date an order to leave, as an opening is dated."""
        days, dated = self._dated(moment, DAY_S // 2)
        if days > 0:
            self.faults.doubt(row, messages.order_on_the_next_day)
        return dated

    def day_of_shift_end(self, row: Row, ready_s: int, moment: time) -> datetime:
        """Date the end of a shift. It follows a ready time that lies ahead."""
        if ready_s > self.now_s:
            dated = self.clock.next_time(moment, ready_s + 1)
        else:
            _, dated = self._dated(moment, LONGEST_AGO_S)
        begins_s, ends_s = max(ready_s, self.now_s), self.clock.seconds_to(dated)
        is_overnight = self.clock.local(ends_s).date() > self.clock.local(begins_s).date()
        if is_overnight and moment != time() and ends_s - begins_s > DAY_S // 2:
            self.faults.doubt(row, messages.time_taken_as_far_ahead)
        return dated

    def _dated(self, moment: time, longest_ago_s: int) -> tuple[int, datetime]:
        """Put a time on yesterday if that was recent, on tomorrow if today's is too long ago.

        Otherwise it is today's. Return the days from today, and the time with its date.
        """
        today = self.clock.local(self.now_s).date()
        for days, most_s in ((-1, LONGEST_AGO_S), (0, longest_ago_s)):
            dated = self.clock.on_day(today + timedelta(days), moment)
            if self.now_s - self.clock.seconds_to(dated) < most_s:
                return days, dated
        return 1, self.clock.on_day(today + timedelta(1), moment)
