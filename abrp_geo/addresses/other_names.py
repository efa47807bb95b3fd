"""Names in an address that are neither its street nor a town on the map.

Such a name may be that of the building, which does no harm. Or it may be a town that the map lacks,
and then the street that matches is only a namesake.
"""

import re
from collections.abc import Callable, Container, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from abrp_geo.addresses.names import NameIndex, Texts, parts_of
from abrp_geo.addresses.places import PlaceIndex
from abrp_geo.addresses.vocabulary import (
    ASIDES,
    BUILDING_ENDINGS,
    BUILDING_WORDS,
    NUMERALS,
    PARTICLES,
    QUALIFIERS,
    TOWN_WORD,
)
from abrp_geo.addresses.words import Word, significant_words

# A shorter word may be a state, a stair or a dispatcher's shorthand.
SHORTEST_TOWN = 4
_MOST_TOWN_WORDS = 4
# The words of a remark such as "Upper Level" or "Second Floor".
_REMARKS = ASIDES | QUALIFIERS | NUMERALS.keys() | {"main"}
_CARE_OF = ("c", "o")


class Reading(Enum):
    """What a name is, to judge by its words and by where it stands."""

    # It is probably a building, a person or a remark.
    UNCLEAR = auto()
    # It stands where a town would, and nothing speaks against one.
    LIKELY_TOWN = auto()
    # It has a postcode, or a word for "town", beside it.
    TOWN = auto()


class OtherName(NamedTuple):
    """A name that may be that of a building or of a town."""

    # The indexes of its words in the address.
    span: range
    written: str
    texts: Texts
    reading: Reading

    @property
    def is_like_a_town(self) -> bool:
        return self.reading != Reading.UNCLEAR


def names_a_building(texts: Sequence[str]) -> bool:
    """Tell whether one of the words is a word for a building, such as "hospital"."""
    return any(text in BUILDING_WORDS or text.endswith(BUILDING_ENDINGS) for text in texts)


def is_like_a_place(streets: NameIndex, places: PlaceIndex, texts: Texts) -> bool:
    """Tell whether the words name a place on the map, or begin as several places do.

    So the map itself teaches the local words for a shop or a home. A word that streets have too,
    or one such as "Santa", may well begin a town's name.
    """
    if places.is_name(texts):
        return True
    if len(texts) < 2 or not places.begins_several(texts[0]):
        return False
    (first,) = significant_words(texts[:1])
    return first not in streets.words and first not in QUALIFIERS | PARTICLES


def other_name(
    words: Sequence[Word],
    span: range,
    is_place: Callable[[Texts], bool],
    *,
    is_after: bool,
    postcodes: Container[str],
) -> OtherName | None:
    """Read some of an address's words as a name. Return None if they are none, as "Flat 3" is.

    `is_place` tells whether the map has places with such a name. `is_after` means that the words
    follow the street.
    """
    own = words[span.start : span.stop]
    is_proper = any(word.written[0].isupper() for word in own[1:2])
    has_town_word = is_proper and bool(TOWN_WORD.fullmatch(own[0].written))
    is_town = has_town_word or _has_postcode(words, span, postcodes)
    name = list(own[1:] if has_town_word else own)
    # A state or a number may follow the name.
    while name and not _is_telling(name[-1], is_town=is_town):
        name.pop()
    texts, all_texts = (tuple(word.text for word in some) for some in (name, own))
    has_aside = any(text in ASIDES - {"fl"} for text in all_texts)
    telling = {word.text for word in name if _is_telling(word, is_town=is_town)}
    if telling <= (_REMARKS if has_aside else ASIDES) or all_texts[:2] == _CARE_OF:
        return None
    if is_town:
        reading = Reading.TOWN
    elif names_a_building(texts) or has_aside:
        if not is_after and not own[0].is_number:
            # This is where a building's name is expected, so there is nothing to check.
            return None
        reading = Reading.UNCLEAR
    elif is_after and _looks_like_a_town(own, words) and not any(map(is_place, (texts, all_texts))):
        reading = Reading.LIKELY_TOWN
    else:
        reading = Reading.UNCLEAR
    return OtherName(span, " ".join(word.written for word in name), texts, reading)


def _has_postcode(words: Sequence[Word], span: range, postcodes: Container[str]) -> bool:
    """Tell whether the words stand as a town does in "9490 Vaduz" or "Towson, MD 21204"."""
    if span.start > 0 and words[span.start - 1].written in postcodes:
        return True
    return any(
        re.fullmatch("[A-Z]{2}", state.written) and code.written in postcodes
        for state, code in pairwise(words[span.stop - 1 : span.stop + 3])
    )


def _is_telling(word: Word, *, is_town: bool) -> bool:
    """Tell whether a word can make a name, as "Ulm" can and "NSW" cannot."""
    if not word.text.isalpha():
        return False
    if len(word.text) == SHORTEST_TOWN - 1:
        return is_town or word.written.istitle()
    # Each Chinese or Japanese character is a word.
    return len(word.text) >= SHORTEST_TOWN or not word.text.isascii()


def _looks_like_a_town(name: Sequence[Word], address: Sequence[Word]) -> bool:
    """Tell whether the name is short, has no street's type, and has any capitals that it should."""
    long_words = [word for word in name if len(word.text) >= SHORTEST_TOWN]
    has_capitals = any(word.written != word.written.lower() for word in address if not word.is_sign)
    return (
        0 < len(long_words) <= _MOST_TOWN_WORDS
        and all(word.written[0].isupper() or not has_capitals for word in long_words)
        and name[0].text.isalpha()
        and not parts_of(tuple(word.text for word in name)).types
    )
