"""House numbers, as they are typed and as they are mapped."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from abrp_geo.addresses.vocabulary import NUMBER_ENDINGS
from abrp_geo.addresses.words import Word, words_of

# "12-16" is three houses. "37-112" is one, in a town that numbers by blocks.
_WIDEST_RANGE = 20
_MOST_DIGITS = 6


class HouseNumber(NamedTuple):
    """A house number, with any letter or range that belongs to it."""

    # Such as "12a" or "12-14".
    text: str
    # The plain numbers that it stands for, the likeliest first.
    values: tuple[int, ...]


def number_at(words: Sequence[Word], start: int) -> tuple[HouseNumber, int] | None:
    """Return the house number that begins at `start` and the index after it, or None."""
    if start >= len(words) or not words[start].is_number or len(words[start].text) > _MOST_DIGITS:
        return None
    end = start + 1
    while end < len(words):
        after = words[end + 1] if end + 1 < len(words) else Word("", "")
        is_digits = after.is_number and len(after.text) <= _MOST_DIGITS
        sign = words[end].text
        if (sign in ("-", "/") and is_digits) or (sign == "/" and _is_ending(after)):
            end += 2
        elif _is_ending(words[end]) and words[end - 1].is_number:
            end += 1
        else:
            break
    return number_of(words[start:end]), end


def _is_ending(word: Word) -> bool:
    """Tell whether the word can end a house number, as "a" and "bis" do."""
    is_letter = len(word.written) == 1 and word.text.isalpha() and word.text.isascii()
    return is_letter or word.text in NUMBER_ENDINGS


def number_of(words: Sequence[Word]) -> HouseNumber:
    """Make a house number of words that are known to be one."""
    text = re.sub(r"/(?=\D)", "", "".join(word.text for word in words))
    first, *others = (int(word.text) for word in words if word.is_number)
    if "-" not in text:
        return HouseNumber(text, (first,))
    if len(others) == 1 and 0 < others[0] - first <= _WIDEST_RANGE:
        is_one_side = (others[0] - first) % 2 == 0
        return HouseNumber(text, tuple(range(first, others[0] + 1, 2 if is_one_side else 1)))
    return HouseNumber(text, ())


@lru_cache(maxsize=1 << 14)
def mapped_numbers(written: str) -> list[HouseNumber]:
    """Parse a house's `addr:housenumber`, which may list several numbers."""
    found = (number_at(words_of(part), 0) for part in re.split("[;,]", written))
    return [one[0] for one in found if one]
