"""Settles the moment that `--start` or `--at` means, when it has no date or no offset."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta, tzinfo

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LONGEST_AGO_S, Clock, with_fixed_offset
from abrp_geo.errors import warn

# A call is normally in the past, so an hour ahead counts as three hours ago. For a single call
# this draws the line at 6 hours ahead and 18 hours ago.
_AHEAD_WEIGHT = 3


def unlikelihood(first_call_s: float, last_call_s: float, start_s: float, now_s: float) -> float:
    """Return how badly some calls fit an incident so far: 0 if their times overlap with it."""
    return max(0, _AHEAD_WEIGHT * (first_call_s - now_s), start_s - last_call_s)


def dated_start(
    start: datetime | time | None, zone: tzinfo, calls: Sequence[datetime] = ()
) -> datetime | None:
    """Return the start as a plan stores it: with a date, and on the zone's clocks.

    A time of day falls on the day that best fits the calls, or today if there are none. It has an
    offset if it was given one, if the calls have one, or if it cannot be told without.
    """
    if start is None:
        return None
    clock = Clock(None, zone)
    called = sorted(map(clock.unix_s, calls))
    if isinstance(start, time):
        start = _near_calls(clock, start, called)
    passes = clock.passes(start)
    after_calls = (one for one in passes if not called or clock.unix_s(one) >= called[-1])
    local = _settled("start", clock, next(after_calls, passes[0]))
    if start.tzinfo or local.fold or any(call.tzinfo for call in calls):
        return with_fixed_offset(local)
    return local.replace(tzinfo=None)


def _near_calls(clock: Clock, start: time, called: Sequence[float]) -> datetime:
    """Put a time of day on the day that best fits some calls, given as sorted Unix times."""
    if not called:
        return clock.on_day(datetime.now(clock.zone).date(), start)
    last_day = clock.from_unix(called[-1]).date()
    days = [clock.on_day(last_day + timedelta(days=step), start) for step in (1, 0, -1)]
    by_second = {clock.unix_s(day): day for day in days}
    best_s = min(by_second, key=lambda s: unlikelihood(called[0], called[-1], s, s))
    since_calls_s, lead_on_day_before_s = best_s - called[-1], called[0] - (best_s - DAY_S)
    if 0 < lead_on_day_before_s < since_calls_s:
        warn(messages.start_on_the_day_after(f"{by_second[best_s]:%Y-%m-%d}", since_calls_s))
    return by_second[best_s]


def replan_second(clock: Clock, at: datetime | time, last_s: int) -> int:
    """Return the second of a re-plan, given that of the revision before it.

    Of two passes it takes the first that is possible, so nobody counts as picked up too soon.
    """
    if isinstance(at, time):
        at = clock.next_time(at, last_s - LONGEST_AGO_S)
    first, *later = clock.passes(at)
    if later and clock.seconds_to(first) < last_s:
        return clock.seconds_to(later[0])
    return clock.seconds_to(_settled("at", clock, first))


def _settled(option: str, clock: Clock, moment: datetime) -> datetime:
    """Return an option's time in the zone, and warn if the clocks skip or repeat it."""
    local = clock.in_zone(moment)
    if clock.is_skipped(moment):
        warn(messages.option_time_skipped(option, moment, local))
    elif len(clock.passes(moment)) > 1:
        other = local.replace(fold=1 - local.fold).isoformat(timespec="minutes")
        warn(messages.option_time_repeated(option, moment, local.tzname() or "", other))
    return local
