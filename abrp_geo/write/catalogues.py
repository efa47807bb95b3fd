"""Loads a language from a gettext catalogue: one that ships in `assets/languages`, or the user's.

An entry's `msgctxt` is the code of its message. Its placeholders are bare names, and take their
format specs from the English.
"""

import gettext
import io
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Formatter
from typing import TYPE_CHECKING

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages.message import CATALOGUE
from abrp_geo.write.language import ENGLISH, Language

if TYPE_CHECKING:
    from babel import Locale

LANGUAGES = ("en", "es", "fr", "pt", "ja")
FOLDER = files("abrp_geo.write") / "assets" / "languages"
_MOST_MEGABYTES = 2


def english_forms() -> dict[str, tuple[str, ...]]:
    """Return, by code, what is to be translated: one template, or a singular and a plural."""
    wordings = ((code, one.wording) for code, one in CATALOGUE.items())
    return {
        code: tuple(f"{text} {own.remedy}" if own.remedy else text for text in texts if text)
        for code, own in wordings
        if own.is_translated and (texts := (own.one, own.text))
    }


def load_language(name: str | os.PathLike[str]) -> Language:
    """Return the language with a code, such as "es" or "pt-PT", or that of a `.po` file."""
    name = str(name)
    if name in ("", "en"):
        return ENGLISH
    locale = _locale_of(name)
    if locale and locale.language in LANGUAGES:
        return _shipped(name, locale)
    if not (Path(name).suffix or os.path.isfile(name)):  # noqa: PTH113 (it never raises)
        raise InputError(messages.language_not_known(name, LANGUAGES))
    try:
        with Path(name).open("rb") as file:
            content = file.read(_MOST_MEGABYTES * 10**6 + 1)
    except OSError as error:
        raise InputError(messages.catalogue_missing(name, error.strerror)) from error
    if len(content) > _MOST_MEGABYTES * 10**6:
        raise InputError(messages.catalogue_too_large(name, _MOST_MEGABYTES))
    language = _parse(content, str(Path(name).resolve()))
    if language.locale is None:
        warn(messages.catalogue_names_no_language(name))
    if missing := [code for code in english_forms() if code not in language.translations]:
        warn(messages.catalogue_incomplete(name, missing))
    return language


@cache
def _shipped(name: str, locale: "Locale") -> Language:
    if locale.language == "en":
        return Language(name, locale)
    own = _parse((FOLDER / f"{locale.language}.po").read_bytes(), name)
    return Language(name, locale, own.translations, own.plural_form)


def _locale_of(code: str | None) -> "Locale | None":
    from babel import Locale, UnknownLocaleError

    with suppress(ValueError, UnknownLocaleError):
        return Locale.parse(code.replace("-", "_")) if code and "." not in code else None
    return None


def _parse(content: bytes, name: str) -> Language:
    """Read a catalogue, and refuse one that would print a wrong or a broken sentence."""
    from babel.messages.pofile import PoFileError, read_po

    try:
        catalogue = read_po(io.BytesIO(content.removeprefix(b"\xef\xbb\xbf")), abort_invalid=True)
        plural_form = _plural_rule(catalogue.plural_expr)
    except (PoFileError, ValueError, LookupError, ArithmeticError) as error:
        raise InputError(messages.catalogue_unreadable(name, error)) from error
    english, translations, wrong = english_forms(), {}, []
    for entry in catalogue:
        code = entry.context or ""
        forms = (entry.string,) if isinstance(entry.string, str) else tuple(entry.string or ())
        if code not in english or entry.fuzzy or not (forms and all(forms)):
            continue
        try:
            translations[code] = _with_specs(forms, english[code][-1])
        except ValueError:
            wrong.append(messages.catalogue_entry(entry.lineno or 0, code))
    if wrong:
        raise InputError(messages.catalogue_placeholders_differ(name, wrong))
    if not translations:
        raise InputError(messages.catalogue_empty(name, FOLDER / "template.pot"))
    return Language(name, _locale_of(catalogue.locale_identifier), translations, plural_form)


def _plural_rule(expression: str) -> Callable[[int], int]:
    """Compile a header's rule for plurals. It is tried at once, so that it cannot fail later."""
    rule = gettext.c2py(expression)
    forms = [max(0, rule(count)) for count in range(2000)]
    # No language's plurals depend on more than the last three digits.
    return lambda count: forms[count if 0 <= count < 1000 else 1000 + count % 1000]


def _with_specs(forms: tuple[str, ...], english: str) -> tuple[str, ...]:
    """Give the placeholders of a translation their specs. Raise ValueError if they are not ours."""
    specs = {name: spec for _, name, spec, _ in Formatter().parse(english) if name}
    filled = []
    for number, form in enumerate(forms, 1):
        parts = list(Formatter().parse(form))
        names = {name for _, name, _, _ in parts if name is not None}
        # A singular or a dual may say its number in a word.
        implied = {"count"} if number < len(forms) else set()
        if not names <= specs.keys() <= names | implied:
            raise ValueError(form)
        filled.append(
            "".join(
                text.replace("{", "{{").replace("}", "}}")
                + (f"{{{name}:{specs[name]}}}" if name else "")
                for text, name, _, _ in parts
            )
        )
    return tuple(filled)
