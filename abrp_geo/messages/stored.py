"""Messages that come back from a file.

A saved plan holds each message twice: as a sentence, and as data beside it. The data is missing
from plans of earlier releases, and may not fit this version's catalogue. Then only the sentence
is known, and it is treated as a user's text.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from abrp_geo.messages.catalogue.common import uncoded
from abrp_geo.messages.message import CATALOGUE, Message
from abrp_geo.messages.parameters import Kind

_STORED_TYPES: dict[Kind, Any] = {
    Kind.INTEGER: int,
    Kind.NUMBER: int | float,
    Kind.DURATION: int | float,
    Kind.MESSAGE: Message,
}


def is_known(message: Message) -> bool:
    """Tell whether the catalogue has this message, with parameters of these names and types."""
    if not all(map(_fits_its_definition, message.walk())):
        return False
    try:
        _ = message.text
    except (ValueError, OverflowError):
        # Such as a time that is no time.
        return False
    return True


def _fits_its_definition(message: Message) -> bool:
    definition = CATALOGUE.get(message.code)
    if definition is None or definition.parameters.keys() != message.params.keys():
        return False
    for name, (kind, is_list) in definition.parameters.items():
        has_type = all(
            isinstance(item, _STORED_TYPES.get(kind, str)) for item in message.items(name)
        )
        if not has_type or is_list != isinstance(message.params[name], tuple):
            return False
    return True


def restored(
    text: str, message: Message | None, if_missing: Callable[[str], Message] = uncoded
) -> Message:
    """Return the stored message if it can be used, and otherwise one that holds the text."""
    if message is None:
        return if_missing(text)
    return message if is_known(message) else uncoded(text)


def restored_lines(
    lines: Sequence[str],
    stored: Sequence[Message],
    if_missing: Callable[[str], Message] = uncoded,
) -> tuple[Message, ...]:
    """Do the same for a list of sentences, and the list of messages beside it."""
    if len(lines) != len(stored):
        return tuple(map(uncoded if stored else if_missing, lines))
    return tuple(restored(line, message) for line, message in zip(lines, stored, strict=True))


def texts(messages: Iterable[Message]) -> tuple[str, ...]:
    """Return the sentences to store beside some messages."""
    return tuple(message.text for message in messages)
