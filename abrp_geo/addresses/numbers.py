"""House numbers, as they are typed and as they are mapped."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from abrp_geo.addresses.vocabulary import BUILDING_PARTS, FLOOR_WORDS, NUMBER_ENDINGS
from abrp_geo.addresses.words import Word, words_of

# "12-16" is three houses. "37-112" is one, in a town that numbers by blocks.
_WIDEST_RANGE = 20
_MOST_DIGITS = 6


class HouseNumber(NamedTuple):
    """A house number, with any letter, fraction, range or building that belongs to it."""

    # Such as "12a", "12 1/2" or "12-14".
    text: str
    # The plain numbers that it stands for, the likeliest first.
    values: tuple[int, ...]
    # The words that say which of the buildings with this number it is, such as "Block 3".
    building: tuple[Word, ...] = ()

    @property
    def key(self) -> str:
        """The form that all ways of writing this number share."""
        return " ".join([self.text, *(BUILDING_PARTS.get(w.text, w.text) for w in self.building)])

    @property
    def label(self) -> str:
        """The number as a message shows it."""
        return " ".join([self.text, *(word.written for word in self.building)])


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
    """Tell whether the word can end a house number, as "a", "bis" and "1/2" do."""
    return _is_letter(word) or word.is_fraction or word.text in NUMBER_ENDINGS


def _is_letter(word: Word) -> bool:
    return len(word.written) == 1 and word.text.isalpha() and word.text.isascii()


def building_in(words: Sequence[Word]) -> tuple[Word, ...]:
    """Return those of the words that pick one building of several, such as "Block 3"."""
    return tuple(
        word
        for kind, which in pairwise(words)
        if kind.text in BUILDING_PARTS and (which.is_number or _is_letter(which))
        for word in (kind, which)
    )


def number_of(words: Sequence[Word]) -> HouseNumber:
    """Make a house number of words that are known to be one."""
    texts = (f" {word.text}" if word.is_fraction else word.text for word in words)
    text = re.sub(r"/(?=\D)", "", "".join(texts))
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
    numbers = []
    for entry in written.split(";"):
        building = building_in(words_of(entry))
        for index, words in enumerate(map(words_of, entry.split(","))):
            found = number_at(words, 0)
            # "13, 15" is two houses, but "13, 5th floor" and "13, 5. krs" are one.
            if found and (index == 0 or FLOOR_WORDS.isdisjoint(word.text for word in words)):
                numbers.append(found[0]._replace(building=building))
    return numbers


def register_key(number: str) -> str:
    """Return the key of a Czech or Slovak house's number in the town's register, its "č.p."."""
    return f"č.p. {number}"
