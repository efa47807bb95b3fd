"""Splits text into words that can be compared, whatever their case, accents and script."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from abrp_geo.addresses.vocabulary import PARTICLES, SPELLINGS, UNSPACED, folded

_LETTER = rf"""[^\s\d!-/:-@\[-`{{-~’‘´“”«»–—№°ºª、。・〒،{UNSPACED}]"""
_WORD = re.compile(
    rf"""(?P<ordinal>\d+)(?:(?:st|nd|rd|th|er|[eè]me|-?[яй])(?!{_LETTER})|\.?[°ºª])
    | (?P<digits>\d+)
    | (?P<dash>(?<=\d)\ ?[-–−]\ ?(?=\d))
    | (?P<comma>[,;:()\[\]|\n、،]|\ [-–—]+\ )
    | (?P<join>[&@+×\\])
    | (?P<sign>[/\#])
    | (?P<letters>{_LETTER}+(?:['’]s\b)?|[{UNSPACED}])""",
    re.VERBOSE | re.IGNORECASE,
)
_SIGNS = {"dash": "-", "comma": ",", "join": "&"}
# Two spellings of one thing, which would otherwise fall apart into other words.
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"\b([pvcl])\.(le|za|zza|zle|so|go|lo)\b", r"\1\2"),
        (r"\bf\.lli\b", "flli"),
        (r"\b(c|av|avda)/", r"\1 "),
        (r"\bn\.?°|\bno:", "no "),
        (r"\bmartin luther king\b", "MLK"),
        (r"(?<=\d)番地?(?=\d)", "-"),
        (r"(?<=\d)番地", ""),
        (r"[一二三四五六七八九](?=丁目)", lambda m: str("一二三四五六七八九".index(m[0]) + 1)),
        (r"(?<=\d)丁目 ?(?=\d)", "-"),
    )
]


class Word(NamedTuple):
    """One word of an address. `text` is folded letters, digits, or one of the signs , & / - #"""

    text: str
    written: str
    is_ordinal: bool = False

    @property
    def is_number(self) -> bool:
        return self.text.isdecimal() and not self.is_ordinal

    @property
    def is_sign(self) -> bool:
        return self.text in (",", "&", "/", "-", "#")


_folded = lru_cache(maxsize=1 << 16)(folded)


def words_of(text: str) -> list[Word]:
    """Split text into words, numbers and signs."""
    # NFKC would make a letter of the ordinal sign.
    text = unicodedata.normalize("NFKC", re.sub("[ºª]", "°", text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    words = []
    for found in _WORD.finditer(text):
        kind = found.lastgroup or ""
        if kind in ("ordinal", "digits"):
            digits = "".join(str(unicodedata.decimal(digit)) for digit in found[kind])
            words.append(Word(digits, found[0], kind == "ordinal"))
        elif plain := _folded(found[0]) if kind == "letters" else _SIGNS.get(kind, found[0]):
            words.append(Word(plain, found[0]))
    return words


def texts_of(name: str) -> tuple[str, ...]:
    """Return the comparable form of each word of a name, without the signs."""
    return tuple(word.text for word in words_of(name) if not word.is_sign)


def significant_words(texts: Iterable[str]) -> tuple[str, ...]:
    """Drop particles such as "de", unless nothing is left, and give each word one spelling."""
    texts = tuple(texts)
    kept = [text for text in texts if text not in PARTICLES] or texts
    return tuple(SPELLINGS.get(text, text) for text in kept)


@lru_cache(maxsize=1 << 14)
def key_of(name: str) -> str:
    """Return the string by which a name is compared with others."""
    return "".join(significant_words(texts_of(name)))
