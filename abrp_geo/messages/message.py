"""A message as data, and the definitions from which messages are made and worded."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from string import Formatter
from typing import Any, Generic, NamedTuple, ParamSpec, Union, get_args, get_origin

from abrp_geo.clock import duration_text
from abrp_geo.messages.parameters import Kind

Signature = ParamSpec("Signature")
Item = Union[int, float, str, "Message"]

_ITEMS_LISTED = 8


@dataclass(frozen=True)
class Message:
    """An error, warning, reason or order: a code, and the values that its wording needs."""

    code: str
    params: dict[str, Item | tuple[Item, ...]] = field(default_factory=dict)

    @property
    def text(self) -> str:
        """The message in English, as the terminal prints it and `plan.json` stores it."""
        return _PLAIN.render(self)

    def is_a(self, *definitions: "Definition[...]") -> bool:
        """Tell whether one of the definitions made this message."""
        return any(self.code == definition.code for definition in definitions)

    def items(self, name: str) -> tuple[Item, ...]:
        """Return a parameter's values: all of a list, or else the one."""
        value = self.params[name]
        return value if isinstance(value, tuple) else (value,)

    def walk(self) -> Iterator["Message"]:
        """Yield this message, and then every message within its parameters."""
        yield self
        for name in self.params:
            for item in self.items(name):
                if isinstance(item, Message):
                    yield from item.walk()

    def __str__(self) -> str:
        return self.text

    def __hash__(self) -> int:
        return hash((self.code, frozenset(self.params.items())))


class Wording(NamedTuple):
    """The templates of one message. See `define`."""

    text: str
    remedy: str
    one: str | None
    desk_text: str | None
    desk_remedy: str | None
    option: str
    is_translated: bool = False


class Parameter(NamedTuple):
    """The declared type of one parameter."""

    kind: Kind
    is_list: bool


class Definition(Generic[Signature]):
    """One entry of the catalogue. Call it with its parameters to make a message."""

    def __init__(self, stub: Callable[Signature, Message], wording: Wording) -> None:
        self.code, self.wording, self.stub = stub.__name__, wording, stub

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The declared parameters, by name."""
        declared = self.stub.__annotations__.items()
        return {name: _parameter(annotation) for name, annotation in declared if name != "return"}

    def __call__(self, *args: Signature.args, **kwargs: Signature.kwargs) -> Message:
        # Mypy checks the call. Binding it to the signature would slow a file with many rows.
        given: dict[str, Any] = dict(zip(self.parameters, args, strict=False), **kwargs)
        params: dict[str, Item | tuple[Item, ...]] = {}
        for name, (kind, is_list) in self.parameters.items():
            store, value = _STORED_AS.get(kind, str), given[name]
            params[name] = tuple(map(store, value)) if is_list else store(value)
        return Message(self.code, params)


CATALOGUE: dict[str, Definition[...]] = {}

_PLAIN_KINDS = {int: Kind.INTEGER, float: Kind.NUMBER, Message: Kind.MESSAGE}
# Everything is stored as JSON would hold it, so a saved message equals the one that was made.
_STORED_AS: dict[Kind, Callable[[Any], Item]] = {
    Kind.INTEGER: int,
    Kind.NUMBER: float,
    Kind.DURATION: float,
    Kind.MESSAGE: lambda message: message,
    Kind.CLOCK_TIME: datetime.isoformat,
    Kind.DAY: datetime.isoformat,
}


def _parameter(annotation: Any) -> Parameter:
    if get_origin(annotation) is Iterable:
        return Parameter(_parameter(get_args(annotation)[0]).kind, is_list=True)
    if annotation in _PLAIN_KINDS:
        return Parameter(_PLAIN_KINDS[annotation], is_list=False)
    if not hasattr(annotation, "__metadata__"):
        raise TypeError(f"{annotation} is not one of the types in `messages.parameters`")
    return Parameter(annotation.__metadata__[0], is_list=False)


def define(
    text: str,
    remedy: str = "",
    *,
    one: str | None = None,
    desk_text: str | None = None,
    desk_remedy: str | None = None,
    option: str = "",
) -> Callable[[Callable[Signature, Message]], Definition[Signature]]:
    """Add a message to the catalogue. It decorates a stub, which gives the code and parameters.

    `text` says what happened, and `remedy` what to do about it. `one` replaces `text` when the
    parameter `count` is 1. The desk has no flags, so it can have its own text and remedy. `option`
    is the keyword that the remedy asks for, if the desk has it under "More about this file".

    The templates are those of `str.format`. A list is joined by commas, or by its format spec, as
    in `{names: and }`. `{names:some}` gives the first few and counts the rest.
    """
    return _registrar(Wording(text, remedy, one, desk_text, desk_remedy, option))


def phrase(
    text: str, remedy: str = "", *, one: str | None = None
) -> Callable[[Callable[Signature, Message]], Definition[Signature]]:
    """Define a message that drivers or callers get, and that every language must translate.

    The stub's docstring is a note to translators.
    """
    return _registrar(Wording(text, remedy, one, None, None, "", is_translated=True))


def _registrar(wording: Wording) -> Callable[[Callable[Signature, Message]], Definition[Signature]]:
    def register(stub: Callable[Signature, Message]) -> Definition[Signature]:
        if stub.__name__ in CATALOGUE:
            raise ValueError(f"two messages have the code {stub.__name__}")
        CATALOGUE[stub.__name__] = definition = Definition(stub, wording)
        return definition

    return register


class Renderer:
    """Puts messages into the terminal's English. A subclass words them for other readers."""

    def render(self, message: Message) -> str:
        """Return the message's text, followed by its remedy."""
        templates = filter(None, self.templates(message))
        return " ".join(self._fill(template, message) for template in templates)

    def templates(self, message: Message) -> tuple[str, str]:
        """Choose the templates for the text and the remedy."""
        wording = CATALOGUE[message.code].wording
        if wording.one and message.params["count"] == 1:
            return wording.one, wording.remedy
        return wording.text, wording.remedy

    def show(self, kind: Kind, value: Any) -> object:
        """Turn one stored value into what is formatted."""
        match kind:
            case Kind.MESSAGE:
                return self.render(value)
            case Kind.OPTION:
                return "--" + value.replace("_", "-")
            case Kind.DURATION:
                return duration_text(value)
            case Kind.CLOCK_TIME:
                return f"{datetime.fromisoformat(value):%H:%M}"
            case Kind.DAY:
                day = datetime.fromisoformat(value)
                return f"{day:%a} {day.day} {day:%b}"
        return value

    def format_value(self, value: object, spec: str) -> str:
        """Apply a format spec to what `show` has returned."""
        return format(value, spec)

    def comma(self) -> str:
        """Return what parts the items of a list."""
        return ", "

    def and_more(self, count: int) -> str:
        """Return the end of a list that is cut short."""
        return f"and {count} more"

    def _list(self, items: Sequence[str], spec: str) -> str:
        if spec != "some":
            return (spec or self.comma()).join(items)
        listed, more = self.comma().join(items[:_ITEMS_LISTED]), len(items) - _ITEMS_LISTED
        return f"{listed} {self.and_more(more)}" if more > 0 else listed

    def _fill(self, template: str, message: Message) -> str:
        parts, parameters = [], CATALOGUE[message.code].parameters
        for literal, name, spec, conversion in Formatter().parse(template):
            parts.append(literal)
            if name is None:
                continue
            kind, is_list = parameters[name]
            shown = [self.show(kind, item) for item in message.items(name)]
            if conversion == "r":
                shown = [repr(item) for item in shown]
            if is_list:
                parts.append(self._list(list(map(str, shown)), spec or ""))
            else:
                parts.append(self.format_value(shown[0], spec or ""))
        return "".join(parts)


_PLAIN = Renderer()
