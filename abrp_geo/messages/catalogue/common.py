"""Parts that messages on any subject can hold."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define, phrase
from abrp_geo.messages.parameters import Id, TextWithIds, UserText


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


@phrase("not an exact match")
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
