"""Times, durations, distances and lists, which each language writes in its own way."""

from abrp_geo.clock import Clock
from abrp_geo.messages.message import Message, define, phrase
from abrp_geo.messages.parameters import ClockTime, Day, Duration, Term


@phrase(", ")
def list_comma() -> Message:
    """It parts the items of a list."""


@phrase("and {count} more")
def list_and_more(count: int) -> Message:
    """It ends a list of requests or roads that is cut short."""


@phrase("{metres:.0f} m")
def distance_in_metres(metres: float) -> Message: ...


@phrase("{kilometres:.1f} km")
def distance_in_kilometres(kilometres: float) -> Message: ...


@phrase("{feet:.0f} ft")
def distance_in_feet(feet: float) -> Message: ...


@phrase("{miles:.1f} mi")
def distance_in_miles(miles: float) -> Message: ...


@phrase("{seconds} s")
def duration_in_seconds(seconds: int) -> Message: ...


@phrase("{minutes} min")
def duration_in_minutes(minutes: int) -> Message: ...


@phrase("{hours} h {minutes:02d} min")
def duration_in_hours(hours: int, minutes: int) -> Message:
    """It must not look like a time of day."""


@define("{seconds}")
def time_since_start(seconds: Duration) -> Message: ...


@define("{time}")
def time_of_day(time: ClockTime) -> Message: ...


@phrase("{time} on {day}")
def time_on_day(time: ClockTime, day: Day) -> Message:
    """It can stand wherever a time of day does. `day` is such as "Sun 15 Mar"."""


@define("{time} {zone}")
def repeated_time(time: Message, zone: Term) -> Message:
    """A time that comes twice as the clocks go back. `zone`, such as CEST, says which is meant."""


def moment(clock: Clock, seconds: float, *, with_day: bool = False) -> Message:
    """Give the time of day if the plan has a start, and otherwise the time since it began.

    A time on another day than the start's always has its day.
    """
    # Half a minute more rounds it to the nearest minute.
    rounded_s = seconds + 30
    time = clock.time_at(rounded_s)
    if clock.start is None or time is None:
        return time_since_start(seconds)
    time = time.replace(second=0, microsecond=0)
    with_day = with_day or time.date() != clock.start.date()
    shown = time_on_day(time, time) if with_day else time_of_day(time)
    if clock.is_repeated(rounded_s):
        return repeated_time(shown, clock.local(rounded_s).tzname() or "")
    return shown
