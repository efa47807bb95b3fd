"""Messages in a driver's or a caller's language, as text or as HTML."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from abrp_geo import messages
from abrp_geo.clock import rounded_duration
from abrp_geo.messages import Message
from abrp_geo.messages.message import Renderer
from abrp_geo.messages.parameters import Kind

if TYPE_CHECKING:
    from babel import Locale


@dataclass(frozen=True, eq=False)
class Language(Renderer):
    """A set of translations, and a way to write times and numbers. `catalogues` loads them."""

    # The code, or the path of the user's catalogue. It is empty for plain English.
    name: str = ""
    locale: "Locale | None" = None
    # By code, a template for each plural form. A message that is missing stays in English.
    translations: Mapping[str, Sequence[str]] = field(default_factory=dict)
    plural_form: Callable[[int], int] = lambda count: 0

    @property
    def tag(self) -> str:
        """The language as HTML names it."""
        return str(self.locale or "en").replace("_", "-")

    @property
    def direction(self) -> str:
        """The direction of its text: "ltr" or "rtl"."""
        return self.locale.text_direction if self.locale else "ltr"

    def join(self, parts: Iterable[Message], between: str = " ") -> str:
        """Render several messages as one text."""
        return between.join(map(self.render, parts))

    def html(self, message: Message) -> Markup:
        """Render a message as HTML, with the names of places in bold."""
        return Markup(self._as_html.render(message))

    @cached_property
    def _as_html(self) -> Renderer:
        return _Html(self.name, self.locale, self.translations, self.plural_form)

    def templates(self, message: Message) -> tuple[str, str]:
        if not (forms := self.translations.get(message.code)):
            return super().templates(message)
        count = message.params.get("count")
        form = self.plural_form(count) if isinstance(count, int) else 0
        return forms[min(form, len(forms) - 1)], ""

    def show(self, kind: Kind, value: Any) -> object:
        if kind == Kind.DURATION:
            return self.render(_duration(value))
        if self.locale is None or kind not in (Kind.CLOCK_TIME, Kind.DAY):
            return super().show(kind, value)
        from babel import dates

        moment = datetime.fromisoformat(value).replace(tzinfo=None)
        if kind == Kind.DAY:
            return dates.format_skeleton("MMMEd", moment, locale=self.locale)
        return dates.format_time(moment, "short", locale=self.locale)

    def format_value(self, value: object, spec: str) -> str:
        text = format(value, spec)
        if self.locale is None or not isinstance(value, int | float) or text.isdigit():
            return text
        from babel.numbers import format_decimal

        # English has done the rounding, so that every language shows the same figure.
        pattern = None if "," in text else re.sub(r"\d", "0", text.lstrip("-"))
        return format_decimal(text.replace(",", ""), pattern, locale=self.locale)

    def comma(self) -> str:
        return self.render(messages.list_comma())

    def and_more(self, count: int) -> str:
        return self.render(messages.list_and_more(count))


class _Html(Language):
    """Escapes the templates too, since a user's catalogue is text like any other."""

    def templates(self, message: Message) -> tuple[str, str]:
        text, remedy = super().templates(message)
        return escape(text, quote=False), escape(remedy, quote=False)

    def show(self, kind: Kind, value: Any) -> object:
        shown = super().show(kind, value)
        if kind in (Kind.MESSAGE, Kind.DURATION, Kind.INTEGER, Kind.NUMBER):
            return shown
        text = escape(str(shown))
        if kind == Kind.PLACE_NAME:
            return f"<b>{text}</b>"
        return f"<bdi>{text}</bdi>" if kind in (Kind.ID, Kind.USER_TEXT) else text


def _duration(seconds: float) -> Message:
    hours, minutes, rest = rounded_duration(seconds)
    if hours:
        return messages.duration_in_hours(hours, minutes)
    return messages.duration_in_seconds(rest) if rest else messages.duration_in_minutes(minutes)


ENGLISH = Language()
