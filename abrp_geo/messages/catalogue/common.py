"""Parts that messages on any subject can hold."""

from collections.abc import Iterable
from datetime import datetime

from abrp_geo.clock import clock_time
from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import ClockTime, Duration, Id, TextWithIds, UserText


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


def moment(start: datetime | None, seconds: float) -> Message:
    """Give the time of day if the plan has a start, and otherwise the time since it began."""
    # Half a minute more rounds it to the nearest minute.
    time = clock_time(start, seconds + 30)
    if start is None or time is None:
        return time_since_start(seconds)
    time = time.replace(second=0, microsecond=0)
    days = (time.date() - start.date()).days
    return time_on_another_day(time, days) if days else time_of_day(time)
