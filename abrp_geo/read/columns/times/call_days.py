"""Chooses the day of calls that give only a time of day."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LONGEST_AGO_S, Clock, seconds_since_midnight
from abrp_geo.read.table import Faults, Table
from abrp_geo.read.values.option_times import unlikelihood
from abrp_geo.read.values.times import Moment

# A date and time, or seconds. None for a row with no time.
CallTime = datetime | float | None
# Times of day in order, each with 1 if it comes after the run has passed midnight, and else 0.
_Run = list[tuple[time, int]]


def days_around_start(
    table: Table, faults: Faults, clock: Clock, moments: Sequence[Moment | None], now_s: int
) -> list[CallTime]:
    """Put each run of calls on the day on which it best fits the incident so far."""
    dated: dict[time, datetime] = {}
    undated = {moment for moment in moments if isinstance(moment, time)}
    for run in _runs(undated, clock.local(now_s)):
        day = _best_day(run, clock, now_s)
        dated |= {moment: datetime.combine(day + timedelta(days), moment) for moment, days in run}
    first_day, today = clock.local(0).date(), clock.local(now_s).date()
    calls: list[CallTime] = []
    for row, moment in zip(table.rows, moments, strict=True):
        if isinstance(moment, time):
            moment = dated[moment]
            day = clock.in_zone(moment).date()
            if day < first_day:
                faults.doubt(row, messages.time_on_the_day_before)
            elif day > today:
                faults.doubt(row, messages.call_time_after_midnight)
        calls.append(moment)
    return calls


def _runs(moments: Iterable[time], now: datetime) -> list[_Run]:
    """Cut the round of the clock wherever nobody calls for over 6 hours, or else at the present."""
    ordered = sorted(moments, key=seconds_since_midnight)
    if not ordered:
        return []
    seconds = [seconds_since_midnight(moment) for moment in ordered]
    lull_before = [late - early for early, late in pairwise([seconds[-1] - DAY_S, *seconds])]
    firsts = [index for index, lull_s in enumerate(lull_before) if lull_s > LONGEST_AGO_S]
    if not firsts:
        now_s = seconds_since_midnight(now.astimezone(ordered[0].tzinfo or now.tzinfo).time())
        firsts = [bisect_right(seconds, now_s) % len(seconds)]
    two_days = [(moment, days) for days in (0, 1) for moment in ordered]
    return [two_days[first:end] for first, end in pairwise([*firsts, firsts[0] + len(ordered)])]


def _best_day(run: _Run, clock: Clock, now_s: int) -> date:
    """Return the day on which a run most likely begins. The later wins a tie."""

    def misfit(day: date) -> float:
        first_s, last_s = (
            clock.seconds_to(datetime.combine(day + timedelta(days), moment))
            for moment, days in (run[0], run[-1])
        )
        return unlikelihood(first_s, last_s, 0, now_s)

    today = clock.local(now_s).date()
    return min((today + timedelta(days) for days in (1, 0, -1, -2)), key=misfit)


def days_without_start(
    table: Table,
    faults: Faults,
    clock: Clock,
    moments: Sequence[Moment | None],
    known: Sequence[CallTime],
) -> list[CallTime]:
    """Give times of day a form that sets the queue: that of the `known` calls, or else seconds.

    With no known calls, a gap of over 12 hours means that those before it are the next day's.
    """
    dates = [
        clock.in_zone(call).replace(tzinfo=None) for call in known if isinstance(call, datetime)
    ]
    seconds = [call for call in known if isinstance(call, float)]
    if dates:
        midnight = datetime.combine(max(dates), time())
        span = [(end - midnight).total_seconds() for end in (min(dates), max(dates))]
        return [
            datetime.combine(midnight + timedelta(seconds=_nearest_s(moment, *span)), moment)
            if isinstance(moment, time)
            else moment
            for moment in moments
        ]
    if seconds:
        span = [min(seconds), max(seconds)]
        return [_nearest_s(m, *span) if isinstance(m, time) else m for m in moments]

    of_day = sorted(seconds_since_midnight(m) for m in moments if isinstance(m, time))
    evening = next((late for early, late in pairwise(of_day) if late - early > DAY_S // 2), 0)
    calls: list[CallTime] = []
    for row, moment in zip(table.rows, moments, strict=True):
        if isinstance(moment, time):
            moment = float(seconds_since_midnight(moment))
            if moment < evening:
                faults.doubt(row, messages.call_time_after_midnight)
                moment += DAY_S
        calls.append(moment)
    return calls


def _nearest_s(moment: time, first_s: float, last_s: float) -> float:
    """Put a time of day within or nearest to a span of seconds. The later day wins a tie."""
    second = last_s // DAY_S * DAY_S + seconds_since_midnight(moment)
    days = (second + step * DAY_S for step in (1, 0, -1))
    return min(days, key=lambda one: max(0, first_s - one, one - last_s))
