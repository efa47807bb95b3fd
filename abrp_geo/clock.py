"""Conversions between seconds from a plan's start, clock times, and text.

Seconds are real seconds, also on the night that the clocks change. A time that has no offset from
UTC is on the clocks of the incident's zone.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

DAY_S = 86_400
# No plan looks further ahead than this: a later time is taken for a typing error.
LATEST_S = 30 * DAY_S
# A time of day that would lie further in the past than this is taken to mean tomorrow.
LONGEST_AGO_S = 6 * 3600
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Clock:
    """An incident's clock: the time at second 0, if it has one, and its time zone."""

    start: datetime | None
    zone: tzinfo

    @classmethod
    def saved_as(cls, start: datetime | None, zone_name: str | None) -> "Clock":
        """Return the clock of a saved result. One from before there were zones never changes."""
        if zone_name:
            return cls(start, ZoneInfo(zone_name))
        return cls(start, (start and start.tzinfo) or UTC)

    def unix_s(self, moment: datetime) -> float:
        """Return a time as seconds since 1970, by which any two can be compared."""
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).timestamp()

    def from_unix(self, unix_s: float) -> datetime:
        """Return seconds since 1970 as a time in the zone."""
        # On Windows, `fromtimestamp` fails for earlier dates.
        return (_EPOCH + timedelta(seconds=unix_s)).astimezone(self.zone)

    def seconds_to(self, moment: datetime | float) -> int:
        """Return the whole seconds from the start to a time. A number is seconds already."""
        if not isinstance(moment, datetime):
            return math.ceil(moment)
        assert self.start
        return math.ceil(self.unix_s(moment) - self.unix_s(self.start))

    def local(self, seconds: float) -> datetime:
        """Return the time that many seconds after the start, in the zone."""
        assert self.start
        return self.from_unix(self.unix_s(self.start) + seconds)

    def time_at(self, seconds: float) -> datetime | None:
        """Return `local(seconds)` as a plan stores it: with an offset only if the start has one."""
        if self.start is None:
            return None
        local = self.local(seconds)
        return with_fixed_offset(local) if self.start.tzinfo else local.replace(tzinfo=None)

    def second_of_day(self, moment: datetime | float) -> float:
        """Return the time of day that the clocks show, in seconds. A number counts from 00:00."""
        if not isinstance(moment, datetime):
            return moment % DAY_S
        return seconds_since_midnight(self.in_zone(moment).time())

    def are_days_apart(self, one_s: int, other_s: int) -> bool:
        """Tell whether two seconds are the same, or are the same time of day on different days."""
        if self.start is None or abs(one_s - other_s) < DAY_S // 2:
            return (one_s - other_s) % DAY_S == 0
        return self.local(one_s).time() == self.local(other_s).time()

    def in_zone(self, moment: datetime) -> datetime:
        """Return a time as the zone's clocks show it."""
        return self.from_unix(self.unix_s(moment))

    def on_day(self, day: date, moment: time) -> datetime:
        """Put a time of day, which may have an offset, on a day of the zone's calendar."""
        dated = datetime.combine(day, moment)
        return dated + (day - self.in_zone(dated).date()) if moment.tzinfo else dated

    def next_time(self, moment: time, not_before_s: int) -> datetime:
        """Put a time of day on the first day, from the start's on, on which it is late enough."""
        day = self.local(max(0, not_before_s)).date()
        while self.seconds_to(self.passes(self.on_day(day, moment))[-1]) < not_before_s:
            day += timedelta(days=1)
        return self.on_day(day, moment)

    def passes(self, moment: datetime) -> list[datetime]:
        """Return each moment at which the clocks show a time: two if they go back over it."""
        if moment.tzinfo or self._shift(moment) >= timedelta():
            return [moment]
        return [moment.replace(fold=0), moment.replace(fold=1)]

    def is_skipped(self, moment: datetime) -> bool:
        """Tell whether the clocks go forward over a time, so that they never show it."""
        return moment.tzinfo is None and self._shift(moment) > timedelta()

    def is_repeated(self, seconds: float) -> bool:
        """Tell whether the clocks show the time of this second twice."""
        return self._shift(self.local(seconds)) < timedelta()

    def _shift(self, moment: datetime) -> timedelta:
        """Return by how much the clocks move over a time that they skip or repeat, or else 0."""
        before, after = (_offset(moment.replace(tzinfo=self.zone, fold=fold)) for fold in (0, 1))
        return after - before

    def change_by(self, last_s: int) -> tuple[int, int] | None:
        """Return the second at which the clocks change, and by how many seconds they go forward.

        Return None if they are at `last_s` as they were at the start.
        """
        if self.start is None:
            return None
        first, last = _offset(self.local(0)), _offset(self.local(last_s))
        if first == last:
            return None
        at_s = bisect_left(range(last_s), True, key=lambda s: _offset(self.local(s)) != first)
        return at_s, int((last - first).total_seconds())


def _offset(moment: datetime) -> timedelta:
    return moment.utcoffset() or timedelta()


def with_fixed_offset(moment: datetime) -> datetime:
    """Replace a time zone by its offset, which is how `plan.json` will give it back."""
    return moment.replace(tzinfo=timezone(_offset(moment)), fold=0) if moment.tzinfo else moment


def seconds_since_midnight(moment: time) -> int:
    """Return a time of day as the seconds that a clock's face shows."""
    return moment.hour * 3600 + moment.minute * 60 + moment.second


def rounded_duration(seconds: float) -> tuple[int, int, int]:
    """Return hours, minutes and seconds. From a minute on, it is rounded to whole minutes."""
    if 0 < seconds < 59.5:
        return 0, 0, round(seconds)
    return *divmod(int(seconds / 60 + 0.5), 60), 0


def duration_text(seconds: float) -> str:
    """Return a duration such as "2 h 05 min", which cannot be mistaken for a time of day."""
    hours, minutes, rest = rounded_duration(seconds)
    if hours:
        return f"{hours} h {minutes:02d} min"
    return f"{rest} s" if rest else f"{minutes} min"
