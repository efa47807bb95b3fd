"""Conversions between seconds from a plan's start, clock times, and text."""

import math
from datetime import datetime, time, timedelta

DAY_S = 86_400
# No plan looks further ahead than this: a later time is taken for a typing error.
LATEST_S = 30 * DAY_S
# A time of day that would lie further in the past than this is taken to mean tomorrow.
LONGEST_AGO_S = 6 * 3600


def seconds_from(start: datetime | None, moment: datetime | time | float) -> int | None:
    """Convert a moment to whole seconds from the start. None for a clock time with no start.

    A time with no zone is taken to be in the other's zone.
    """
    if not isinstance(moment, datetime | time):
        return math.ceil(moment)
    if start is None:
        return None
    if isinstance(moment, time):
        seconds = seconds_from(start, datetime.combine(start.date(), moment))
        # 01:00 in a plan that starts at 22:00 is tomorrow.
        if seconds is not None and seconds < -DAY_S // 2:
            return seconds + DAY_S
        return seconds
    if start.tzinfo is None or moment.tzinfo is None:
        start, moment = start.replace(tzinfo=None), moment.replace(tzinfo=None)
    return math.ceil((moment - start).total_seconds())


def seconds_near(start: datetime | None, moment: datetime | time | float, now_s: int) -> int | None:
    """Convert as `seconds_from` does, but move a time of day long before `now_s` to a later day."""
    seconds = seconds_from(start, moment)
    if seconds is None or not isinstance(moment, time):
        return seconds
    days_behind = math.ceil((now_s - LONGEST_AGO_S - seconds) / DAY_S)
    return seconds + DAY_S * max(0, days_behind)


def clock_time(start: datetime | None, seconds: float) -> datetime | None:
    """Return the clock time that many seconds after the start, or None if there is no start."""
    return start + timedelta(seconds=seconds) if start else None


def duration_text(seconds: float) -> str:
    """Return a duration such as "2 h 05 min", which cannot be mistaken for a time of day."""
    if 0 < seconds < 59.5:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(int(seconds / 60 + 0.5), 60)
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"
