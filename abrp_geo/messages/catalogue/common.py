"""Parts that messages on any subject can hold."""

from collections.abc import Iterable

from abrp_geo.clock import Clock
from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import ClockTime, Duration, Id, Term, TextWithIds, UserText


@define("{text}")
def uncoded(text: UserText) -> Message:
    """A sentence that was read from a file with no code, and so may hold anything."""


@define("{text}")
def uncoded_with_ids(text: TextWithIds) -> Message:
    """A reason, an order or a change as releases 1 and 2 saved it."""


@define(
    "Warnings that are left out of this anonymous copy: {count:,}. They were saved by another "
    "version, and may hold names."
)
def warnings_withheld(count: int) -> Message: ...


@define("no usable position")
def position_withheld() -> Message: ...


@define("not an exact match")
def doubt_withheld() -> Message: ...


@define("{problems:\n}")
def several_problems(problems: Iterable[Message]) -> Message: ...


@define("{sentences: }")
def sentences(sentences: Iterable[Message]) -> Message: ...


@define("{id} ({reason})")
def id_with_reason(id: Id, reason: Message) -> Message: ...


@define("line {number}")
def line_number(number: int) -> Message: ...


@define("row {number}")
def row_number(number: int) -> Message: ...


@define("feature {number}")
def feature_number(number: int) -> Message: ...


@define("record {number}")
def record_number(number: int) -> Message: ...


@define("{seconds}")
def time_since_start(seconds: Duration) -> Message: ...


@define("{time}")
def time_of_day(time: ClockTime) -> Message: ...


@define("{time} ({days:+} d)")
def time_on_another_day(time: ClockTime, days: int) -> Message: ...


@define("{time} {zone}")
def repeated_time(time: Message, zone: Term) -> Message:
    """A time that comes twice as the clocks go back. `zone`, such as CEST, says which is meant."""


def moment(clock: Clock, seconds: float) -> Message:
    """Give the time of day if the plan has a start, and otherwise the time since it began."""
    # Half a minute more rounds it to the nearest minute.
    rounded_s = seconds + 30
    time = clock.time_at(rounded_s)
    if clock.start is None or time is None:
        return time_since_start(seconds)
    time = time.replace(second=0, microsecond=0)
    days = (time.date() - clock.start.date()).days
    shown = time_on_another_day(time, days) if days else time_of_day(time)
    if clock.is_repeated(rounded_s):
        return repeated_time(shown, clock.local(rounded_s).tzname() or "")
    return shown
