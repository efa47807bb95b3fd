"""Splits text into words that can be compared, whatever their case, accents and script."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from abrp_geo.addresses.vocabulary import NUMERALS, PARTICLES, SPELLINGS, UNSPACED, folded

_LETTER = rf"""[^\s\d!-/:-@\[-`{{-~’‘´“”«»–—№°ºª、。・〒،{UNSPACED}]"""
_WORD = re.compile(
    rf"""(?P<ordinal>\d+)(?:(?:st|nd|rd|th|er|[eè]me|-?[яй])(?!{_LETTER})|\.?[°ºª])
    | (?P<digits>\d+)
    | (?<=\d)[\ -]+(?P<fraction>1/[2-9]|2/3|3/4)(?![\d/])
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
        # Thousands: 1.200 and 1,200.
        (r"(?<![\d.])(\d\d?)\.(\d{3})(?![\d.])|^(\d\d?),(\d{3})(?= )", r"\1\2\3\4"),
        # The buildings that share a Russian house number: 14к3, 14 стр. 2 and 14 лит. А.
        (r"(\d ?[а-я]??)[ ,]*(?:корпус|корп?|к)\.? ?(?=\d)|(\d)k(?=\d)", r"\1\2 корпус "),
        (r"(\d ?[а-я]??)[ ,]*(?:строение|стр|с)\.? ?(?=\d)", r"\1 строение "),
        (r"(?<=\d)[ ,]*лит(?:ера|ер)?\.? ?(?=[а-я]\b)", " "),
        # The red numbers of Florence and Genoa are a series of their own.
        (r"(?<=\d) ?/?rosso\b", "r"),
        (r"\bč\. ?p\.|\bčp\b", " čp "),
        (r"\bč\. ?(?=\d)", "no "),
        (r"\bcedex(?: \d\d?)?\b", ""),
        (r"\bmartin luther king\b", "MLK"),
        (r"(?<=\d)番地?(?=\d)", "-"),
        (r"(?<=\d)番地", ""),
        (r"[一二三四五六七八九](?=丁目)", lambda m: str("一二三四五六七八九".index(m[0]) + 1)),
        (r"(?<=\d)丁目 ?(?=\d)", "-"),
    )
]
_TENS = "|".join(word for word, digits in NUMERALS.items() if word.isalpha() and digits[1:] == "0")
_UNITS = "|".join(word for word, digits in NUMERALS.items() if word.isalpha() and len(digits) == 1)
_TENS_AND_UNITS = re.compile(rf"\b({_TENS})(?: (?:et |e |y )?)?({_UNITS})\b")


class Word(NamedTuple):
    """One word of an address.

    `text` is folded letters, digits, a fraction such as "1/2", or one of the signs , & / - #
    """

    text: str
    written: str
    is_ordinal: bool = False
    # A single letter straight after a digit, as in "7c".
    is_house_letter: bool = False

    @property
    def is_number(self) -> bool:
        return self.text.isdecimal() and not self.is_ordinal

    @property
    def is_fraction(self) -> bool:
        return self.text[1:2] == "/"

    @property
    def is_sign(self) -> bool:
        return self.text in (",", "&", "/", "-", "#")


_folded = lru_cache(maxsize=1 << 16)(folded)


def words_of(text: str) -> list[Word]:
    """Split text into words, numbers and signs."""
    # NFKC would make a letter of the ordinal sign, and "251/2" of "25½".
    text = re.sub("(?=[¼-¾⅐-⅞])", " ", re.sub("[ºª]", "°", text))
    text = unicodedata.normalize("NFKC", text).replace("\N{FRACTION SLASH}", "/")
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    words = []
    for found in _WORD.finditer(text):
        kind = found.lastgroup or ""
        if kind in ("ordinal", "digits"):
            digits = "".join(str(unicodedata.decimal(digit)) for digit in found[kind])
            words.append(Word(digits, found[0], kind == "ordinal"))
        elif plain := _folded(found[0]) if kind == "letters" else _SIGNS.get(kind, found[kind]):
            is_letter = kind == "letters" and len(found[0]) == 1
            is_attached = text[found.start() - 1 : found.start()].isdecimal()
            words.append(Word(plain, found[0], is_house_letter=is_letter and is_attached))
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


def in_digits(texts: Iterable[str]) -> tuple[str, ...]:
    """Turn the numbers that are spelled out into digits: "vinte e cinco" into "25"."""
    line = " ".join(texts)
    line = _TENS_AND_UNITS.sub(lambda m: str(int(NUMERALS[m[1]]) + int(NUMERALS[m[2]])), line)
    return tuple(NUMERALS.get(text, text) for text in line.split())


def first_number_in_digits(line: str) -> str:
    """Return a line that begins with a number in words with that number in digits, or else ""."""
    for count in (3, 2, 1):
        *first, rest = re.split(r"[ -]+", line.strip(), maxsplit=count)
        texts = texts_of(" ".join(first))
        digits = in_digits(texts)
        if digits != texts and len(digits) == 1:
            return f"{digits[0]} {rest}"
    return ""
