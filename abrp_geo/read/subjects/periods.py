"""Decides whether a closure applies at a time that matters, for tables and for feeds alike."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.read.table import Fault, Faults, Table

# A closure that begins later than this is left out. A hurricane's warning comes about 48 h ahead.
_LOOK_AHEAD_H = 72


class Period(NamedTuple):
    """A time for which a road is closed. Both ends have a zone, and None is no limit."""

    begins: datetime | None = None
    ends: datetime | None = None


class Times(NamedTuple):
    """What a row says of when it applies."""

    periods: Sequence[Period]
    # More periods, which the row may mean. If only these close its road, `doubt` is the warning.
    possible: Sequence[Period] = ()
    doubt: Fault = messages.closure_times_unreadable

    def with_open_end(self) -> "Times":
        """Return the times of a row whose end is only an estimate, and which may go on after it."""
        unending = [Period(period.begins) for period in (*self.periods, *self.possible)]
        doubt = self.doubt if self.possible else messages.event_end_not_verified
        return Times(self.periods, unending, doubt)


def rule_out_by_time(
    table: Table, times: Mapping[int, Times], now: datetime | None
) -> dict[int, int]:
    """Mark the rows that are over, or do not begin soon, as not in force.

    Return, for each of the others that has not begun yet, the seconds until it does. Both that and
    `times` are by row number, and a row that is not in `times` always applies. `now` has a zone.
    """
    rows = [row for row in table.rows if row.number in times and table.is_in_force(row)]
    if now is None:
        if rows:
            warn(messages.event_times_not_checked(table.source))
        return {}
    faults, later = Faults(table), {}
    for row in rows:
        periods, possible, doubt = times[row.number]
        if reason := _why_not_now([*periods, *possible], now):
            table.statuses[row.number], table.reasons[row.number] = "out", reason
            continue
        ahead_s = _seconds_until([*periods, *possible], now)
        if ahead_s < _seconds_until(periods, now):
            faults.doubt(row, doubt)
        if ahead_s:
            later[row.number] = int(ahead_s)
    faults.settle()
    return later


def _seconds_until(periods: Sequence[Period], now: datetime) -> float:
    """Return the seconds until the next period: 0 during one, and infinity if none is to come."""
    # In UTC, since times of one zone are compared by their clocks.
    now = now.astimezone(UTC)
    begins = (period.begins or now for period in periods if not period.ends or period.ends > now)
    return min((max(0, (one - now).total_seconds()) for one in begins), default=math.inf)


def _why_not_now(periods: Sequence[Period], now: datetime) -> Message | None:
    """Return the reason why no period includes `now` or begins soon after, or None if one does."""
    ahead_s = _seconds_until(periods, now)
    if ahead_s < _LOOK_AHEAD_H * 3600:
        return None
    if ahead_s < math.inf:
        return messages.closure_begins_later(_LOOK_AHEAD_H)
    return messages.closure_over() if periods else messages.closure_not_scheduled(_LOOK_AHEAD_H)


def with_zone(moment: datetime, zone: tzinfo) -> datetime:
    """Return the moment with `zone`, unless it has one of its own."""
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def days_around(now: datetime, zone: tzinfo) -> Iterator[date]:
    """Yield the days on which daily hours could matter: from yesterday to the look-ahead."""
    for step in range(-1, _LOOK_AHEAD_H // 24 + 1):
        yield now.astimezone(zone).date() + timedelta(days=step)


def hours_on(day: date, begins: time, ends: time, zone: tzinfo, now: datetime) -> Iterator[Period]:
    """Yield the period of some hours on a day, unless it is over. It may run past midnight."""
    first, last = (with_zone(datetime.combine(day, at), zone) for at in (begins, ends))
    if last <= first:
        last += timedelta(days=1)
    if last > now:
        yield Period(first, last)
