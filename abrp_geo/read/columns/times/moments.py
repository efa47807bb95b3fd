"""What the columns of times share: their zone, and the night on which the clocks change."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, time

from abrp_geo import messages
from abrp_geo.clock import Clock
from abrp_geo.read.table import Faults, ReadOptions, Row, Table
from abrp_geo.read.values.times import Moment, from_excel_days, is_excel_day, parse_moment

# As in "time_utc" or "CalledUTC", but not "outcome" or "GMT+1".
_SAYS_UTC = re.compile(
    r"(?:(?<![A-Z])(?:UTC|GMT)|(?<![A-Za-z])(?i:utc|gmt))(?![A-Za-z]| ?[+-] ?\d)"
)


def moments_in(
    table: Table, role: str, options: ReadOptions, day_first: bool
) -> list[Moment | None]:
    """Parse the column of a role, reading its numbers as Excel's dates if they look like them."""
    cells = (table.cell(row, role) for row in table.rows)
    moments = [
        None if cell is None else parse_moment(cell, day_first=day_first, zone=options.zone)
        for cell in cells
    ]
    numbers = [moment for moment in moments if isinstance(moment, float)]
    in_range = all(map(is_excel_day, numbers))
    if in_range and (role == "date" or any(number % 1 for number in numbers)):
        moments = [from_excel_days(m) if isinstance(m, float) else m for m in moments]
    return [in_zone_of_header(table, role, moment) for moment in moments]


def dated_moments(table: Table, options: ReadOptions, day_first: bool) -> list[Moment | None]:
    """Parse each row's time, joined to its date if that has a column of its own."""
    days, times = (moments_in(table, role, options, day_first) for role in ("date", "time"))
    if "time" not in table.roles:
        return days
    if "date" not in table.roles:
        return times
    return [
        _joined(day, moment, options) if isinstance(moment, time) else moment
        for day, moment in zip(days, times, strict=True)
    ]


def _joined(day: Moment | None, moment: time, options: ReadOptions) -> datetime | None:
    """Join a date to a time of day."""
    if not isinstance(day, datetime):
        return None
    # ArcGIS stores a date as its local midnight in UTC, which may be the day before.
    if day.tzinfo and day.time() != time() and not moment.tzinfo:
        day = day.astimezone(options.zone)
    return datetime.combine(day, moment)


def in_zone_of_header(table: Table, role: str, moment: Moment | None) -> Moment | None:
    """Take a time that has no offset to be in UTC, if its column's header says so."""
    if not isinstance(moment, datetime | time) or moment.tzinfo:
        return moment
    is_utc = _SAYS_UTC.search(table.headers[table.roles[role]])
    return moment.replace(tzinfo=UTC) if is_utc else moment


def choose_pass(
    clock: Clock, moment: datetime, will_do: Callable[[datetime], bool], row: Row, faults: Faults
) -> datetime:
    """Settle a time that the clocks repeat: take its first pass if that will do, else the second.

    Warn of the choice, and of a time that the clocks skip. Any other time is returned as it is.
    """
    first, *later = clock.passes(moment)
    if clock.is_skipped(moment):
        faults.doubt(row, messages.time_skipped)
    if not later:
        return moment
    if will_do(first):
        faults.doubt(row, messages.repeated_time_taken_as_first)
        return first
    faults.doubt(row, messages.repeated_time_taken_as_second)
    return later[0]


def is_unchanged(clock: Clock, moment: datetime | time, seconds: int | None) -> bool:
    """Tell whether a time is one way to write the second that the plan has already."""
    if seconds is None:
        return False
    if isinstance(moment, time):
        moment = clock.on_day(clock.local(seconds).date(), moment)
    return seconds in map(clock.seconds_to, clock.passes(moment))
