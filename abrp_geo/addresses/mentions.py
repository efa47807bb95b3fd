"""Finds the runs of words in an address that may be the name of a street on the map."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from abrp_geo.addresses.line import EDGE, Line
from abrp_geo.addresses.names import RISKY, Name, Texts, parts_of
from abrp_geo.addresses.numbers import HouseNumber, number_at, number_of
from abrp_geo.addresses.other_names import (
    SHORTEST_TOWN,
    is_like_a_place,
    names_a_building,
)
from abrp_geo.addresses.places import PlaceIndex
from abrp_geo.addresses.streets import StreetIndex
from abrp_geo.addresses.vocabulary import (
    ASIDES,
    CORNER_WORDS,
    DIRECTIONS,
    JUNCTION_WORDS,
    NUMBER_WORDS,
    PARTICLES,
    QUALIFIERS,
    STREET_TYPES,
)
from abrp_geo.addresses.words import significant_words


class Mention(NamedTuple):
    """A run of words, from `start` up to `end`, that may be a street's name."""

    start: int
    end: int
    # The names that it may be.
    costs: dict[Name, int]
    # False if only a word such as "and" sets it apart, which will do for a junction.
    stands_alone: bool
    number: HouseNumber | None = None
    # The indexes of its words, with those of the number.
    used: range = range(0)
    # Where two numbers come before the street, as in "3/12", the other way to read them.
    other_number: HouseNumber | None = None


class MentionFinder:
    """Compares every run of a line's words with the map's streets."""

    def __init__(self, line: Line, streets: StreetIndex, places: PlaceIndex) -> None:
        self._line, self._streets, self._places = line, streets, places

    def find(self) -> list[Mention]:
        """Return the mentions in their order, without those that overlap a better one."""
        return _without_overlaps(list(self._mentions()))

    def _mentions(self) -> Iterator[Mention]:
        """Yield the runs of words that match a street's name.

        A run needs a clear beginning and end: "Monte Rosa" does not mention "Rosa".
        """
        for start, end in self._line.spans():
            texts = self._line.texts[start:end]
            if all(word.is_number for word in self._line.words[start:end]):
                continue
            edges = self._begins(start, texts), self._ends(end, texts)
            if None in edges or not (costs := self._streets.names.costs(texts)):
                continue
            # In "7d Long Road", the letter is no part of the street's name.
            rest = (
                self._exact_names(texts[1:]) if self._line.words[start].is_house_letter else set()
            )
            if not (rest and self._exact_names(texts) <= rest):
                yield Mention(start, end, costs, all(edges))

    def _exact_names(self, texts: Texts) -> set[Name]:
        costs = self._streets.names.costs(texts) if texts else {}
        return {name for name, cost in costs.items() if cost == 0}

    def _begins(self, start: int, texts: Texts) -> bool | None:
        """Return True if a name can begin here, False if only in a junction, and else None."""
        before, earlier = self._line.at(start - 1), self._line.at(start - 2)
        if before.is_sign or before.is_number or (len(texts[0]) > 2 and parts_of(texts).type_leads):
            return True
        if before.is_house_letter and self._exact_names(texts):
            return True
        if before.text in DIRECTIONS or before.text in STREET_TYPES:
            return False if before.text in JUNCTION_WORDS else None
        if earlier.is_number and number_at(self._line.words, start - 2) == (
            number_of([earlier, before]),
            start,
        ):
            return True
        if before.text in ASIDES or any(span.stop == start for span in self._line.town_spans):
            return True
        if before.text in JUNCTION_WORDS or (
            before.text in PARTICLES and earlier.text in CORNER_WORDS
        ):
            return earlier is EDGE
        first = max((i + 1 for i in range(start) if self._line.words[i].is_sign), default=0)
        if self._places.is_name(name := self._line.texts[first:start]):
            return True
        # A name of one word with its type, such as "Landstrasse", needs no comma after a building.
        is_whole = len(texts) == 1 and parts_of(texts).types and before.text not in QUALIFIERS
        if is_whole and (
            names_a_building(name) or is_like_a_place(self._streets.names, self._places, name)
        ):
            return True
        is_shorthand = len(before.text) < SHORTEST_TOWN and start == first + 1
        if is_shorthand and significant_words([before.text])[0] not in QUALIFIERS:
            return False
        return None

    def _ends(self, end: int, texts: Texts) -> bool | None:
        """Return True if a name can end here, False if only in a junction, and else None."""
        after, parts = self._line.at(end), parts_of(texts)
        if after.is_sign or after.text.isdecimal() or after.text in ASIDES:
            return True
        if after.text in NUMBER_WORDS and self._line.at(end + 1).is_number:
            return True
        if any(span.start == end for span in self._line.town_spans):
            return True
        if after.text in JUNCTION_WORDS:
            return bool(parts.types) and not parts.type_leads
        if after.text in STREET_TYPES or after.text in DIRECTIONS:
            return None
        if parts.types and not parts.type_leads:
            return True
        if parts.types and names_a_building([after.text]) and not self._line.at(end + 1).is_sign:
            return True
        rest = takewhile(lambda word: not word.is_sign, self._line.words[end:])
        is_shorthand = all(len(word.text) < SHORTEST_TOWN for word in rest)
        return False if is_shorthand and after.text not in PARTICLES else None


def are_joined(line: Line, one: Mention, other: Mention) -> bool:
    """Tell whether two mentions in a row are written as a junction."""
    between = line.texts[one.end : other.start]
    if any(text.isdecimal() or (len(text) > 3 and not _joins(text)) for text in between):
        return False
    is_dash = len(between) == 1 and line.words[one.end].written.strip() in ("-", "–")
    return is_dash or any(map(_joins, between)) or not CORNER_WORDS.isdisjoint(line.texts)


def _joins(text: str) -> bool:
    return text in ("&", "/") or text in JUNCTION_WORDS


def _without_overlaps(mentions: list[Mention]) -> list[Mention]:
    """Drop the mentions that overlap a better one. The longer is better, unless it is risky."""
    kept: list[Mention] = []

    def rank(mention: Mention) -> tuple[bool, int, int]:
        cost = min(mention.costs.values())
        return cost >= RISKY, mention.start - mention.end, cost

    for mention in sorted(mentions, key=rank):
        if all(mention.end <= other.start or other.end <= mention.start for other in kept):
            kept.append(mention)
    return sorted(kept, key=lambda mention: mention.start)
