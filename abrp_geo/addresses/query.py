"""Picks out what a typed address mentions: streets, house numbers, a town and a postcode.

There is no grammar. Every run of words is compared with the map's names.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from abrp_geo.addresses.names import RISKY, Name, Texts, parts_of
from abrp_geo.addresses.numbers import HouseNumber, building_in, number_at, number_of, register_key
from abrp_geo.addresses.other_names import (
    SHORTEST_TOWN,
    OtherName,
    is_like_a_place,
    names_a_building,
    other_name,
)
from abrp_geo.addresses.places import PlaceIndex
from abrp_geo.addresses.streets import StreetIndex
from abrp_geo.addresses.towns import Locality
from abrp_geo.addresses.vocabulary import (
    ASIDES,
    CORNER_WORDS,
    DIRECTIONS,
    FLAT_WORDS,
    FLOOR_WORDS,
    JUNCTION_WORDS,
    NUMBER_FIRST,
    NUMBER_WORDS,
    PARTICLES,
    POST_BOX,
    QUALIFIERS,
    STREET_TYPES,
)
from abrp_geo.addresses.words import Word, significant_words, words_of

_LONGEST_NAME, _MOST_WORDS = 9, 60
_SHORTEST_POSTCODE = 4
# The forms of postcode that cannot be mistaken for a house number.
_POSTCODE = re.compile(
    r"\b(\d{5}-\d{3,4}|\d{4}-\d{3}|\d{3}-\d{4}|[A-Z]{1,2}-\d{4,5}|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}"
    r"|[A-Z]\d[A-Z] ?\d[A-Z]\d|(?<=, )\d{2}-\d{3}(?= \w)|(?<=, )\d{3} \d\d(?= \w))\b"
)
_TOWN_ALONE = re.compile(r"( \d{4,5})?[^\d,(]*(\d{5})?")
_EDGE = Word(",", "")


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


class Query:
    """A typed address, with the streets, junctions, town and postcode that it mentions.

    `given` is the town and postcode from columns of their own, which outrank those in the line.
    """

    def __init__(
        self, line: str, given: Locality, streets: StreetIndex, places: PlaceIndex
    ) -> None:
        self._streets, self._towns, self._places = streets, streets.towns, places
        self._is_like_a_place = partial(is_like_a_place, streets.names, places)
        if (box := POST_BOX.match(line)) and _TOWN_ALONE.fullmatch(line, box.end()):
            # The post office's town must not be taken for a place or a street.
            line = box[0]
        line, boxes = POST_BOX.subn(",", line)
        given = _split_locality(given)
        self.is_post_box = bool(boxes)
        postcodes = _POSTCODE.findall(line)
        self.words = _words_around_postcodes(line)[:_MOST_WORDS]
        self._texts = tuple(word.text for word in self.words)
        self._town_spans = [
            range(start, end)
            for start, end in self._spans()
            if self._towns.is_town(key := self._key(start, end)) or self._towns.is_region(key)
        ]
        mentions = _without_overlaps(list(self._mentions()))
        self.junctions = [pair for pair in pairwise(mentions) if self._are_joined(*pair)]
        joined = {mention.start for pair in self.junctions for mention in pair}
        self.mentions = [
            mention
            for mention in map(self._with_number, mentions)
            if mention.start in joined or (mention.stands_alone and not self._is_a_town(mention))
        ]
        self._in_streets = {index for mention in self.mentions for index in mention.used}
        street_end = self._settle_street(joined)
        self._used = {index for mention in self.mentions for index in mention.used}
        self._add_building()
        postcodes += self._take_postcodes()
        town = self._take_town()
        self.locality = Locality(given.town or town, given.postcode or next(iter(postcodes), ""))
        self.other_names = self._other_names(postcodes, street_end)
        self.is_town_a_guess = False
        if not self.locality.town:
            self._take_misspelled_town()

    def _at(self, index: int) -> Word:
        """Return the word at an index. Beyond either end of the address it is a comma."""
        return self.words[index] if 0 <= index < len(self.words) else _EDGE

    def _key(self, start: int, end: int) -> str:
        """Return the key by which a run of words is compared with towns."""
        return "".join(significant_words(self._texts[start:end]))

    def written(self, span: range) -> str:
        """Return some of the words as they were typed."""
        return " ".join(self.words[index].written for index in span)

    def _spans(self) -> Iterator[tuple[int, int]]:
        """Yield the start and end of each run of words that could be a name."""
        for start in range(len(self.words)):
            for end in range(start + 1, min(start + _LONGEST_NAME, len(self.words)) + 1):
                if self.words[end - 1].is_sign:
                    break
                yield start, end

    def _mentions(self) -> Iterator[Mention]:
        """Yield the runs of words that match a street's name.

        A run needs a clear beginning and end: "Monte Rosa" does not mention "Rosa".
        """
        for start, end in self._spans():
            texts = self._texts[start:end]
            if all(word.is_number for word in self.words[start:end]):
                continue
            edges = self._begins(start, texts), self._ends(end, texts)
            if None in edges or not (costs := self._streets.names.costs(texts)):
                continue
            # In "7d Long Road", the letter is no part of the street's name.
            rest = self._exact_names(texts[1:]) if self.words[start].is_house_letter else set()
            if not (rest and self._exact_names(texts) <= rest):
                yield Mention(start, end, costs, all(edges))

    def _exact_names(self, texts: Texts) -> set[Name]:
        costs = self._streets.names.costs(texts) if texts else {}
        return {name for name, cost in costs.items() if cost == 0}

    def _begins(self, start: int, texts: Texts) -> bool | None:
        """Return True if a name can begin here, False if only in a junction, and else None."""
        before, earlier = self._at(start - 1), self._at(start - 2)
        if before.is_sign or before.is_number or (len(texts[0]) > 2 and parts_of(texts).type_leads):
            return True
        if before.is_house_letter and self._exact_names(texts):
            return True
        if before.text in DIRECTIONS or before.text in STREET_TYPES:
            return False if before.text in JUNCTION_WORDS else None
        if earlier.is_number and number_at(self.words, start - 2) == (
            number_of([earlier, before]),
            start,
        ):
            return True
        if before.text in ASIDES or any(span.stop == start for span in self._town_spans):
            return True
        if before.text in JUNCTION_WORDS or (
            before.text in PARTICLES and earlier.text in CORNER_WORDS
        ):
            return earlier is _EDGE
        first = max((i + 1 for i in range(start) if self.words[i].is_sign), default=0)
        if self._places.is_name(name := self._texts[first:start]):
            return True
        # A name of one word with its type, such as "Landstrasse", needs no comma after a building.
        is_whole = len(texts) == 1 and parts_of(texts).types and before.text not in QUALIFIERS
        if is_whole and (names_a_building(name) or self._is_like_a_place(name)):
            return True
        is_shorthand = len(before.text) < SHORTEST_TOWN and start == first + 1
        if is_shorthand and significant_words([before.text])[0] not in QUALIFIERS:
            return False
        return None

    def _ends(self, end: int, texts: Texts) -> bool | None:
        """Return True if a name can end here, False if only in a junction, and else None."""
        after, parts = self._at(end), parts_of(texts)
        if after.is_sign or after.text.isdecimal() or after.text in ASIDES:
            return True
        if after.text in NUMBER_WORDS and self._at(end + 1).is_number:
            return True
        if any(span.start == end for span in self._town_spans):
            return True
        if after.text in JUNCTION_WORDS:
            return bool(parts.types) and not parts.type_leads
        if after.text in STREET_TYPES or after.text in DIRECTIONS:
            return None
        if parts.types and not parts.type_leads:
            return True
        if parts.types and names_a_building([after.text]) and not self._at(end + 1).is_sign:
            return True
        rest = takewhile(lambda word: not word.is_sign, self.words[end:])
        is_shorthand = all(len(word.text) < SHORTEST_TOWN for word in rest)
        return False if is_shorthand and after.text not in PARTICLES else None

    def _are_joined(self, one: Mention, other: Mention) -> bool:
        """Tell whether two mentions in a row are written as a junction."""
        between = self._texts[one.end : other.start]
        if any(text.isdecimal() or (len(text) > 3 and not _joins(text)) for text in between):
            return False
        is_dash = len(between) == 1 and self.words[one.end].written.strip() in ("-", "–")
        return is_dash or any(map(_joins, between)) or not CORNER_WORDS.isdisjoint(self._texts)

    def _is_a_town(self, mention: Mention) -> bool:
        """Tell whether the mention is better read as a town.

        "Milano" is not Via Milano, though a hamlet's name with a number may stand for a street's.
        """
        is_named_so = range(mention.start, mention.end) in self._town_spans
        return is_named_so and (min(mention.costs.values()) > 0 or not mention.number)

    def _settle_street(self, joined: set[int]) -> int:
        """Return the index after the street that the address is on, or after its first word.

        Drop any bare name beside that street: in "Via Roma 12, Bergamo" it is not Via Bergamo.
        `joined` are the starts of the mentions that make junctions.
        """
        # In "Les Mimosas, 25 Avenue Albert", the number is the avenue's.
        before_a_number = [
            one
            for one, other in pairwise(self.mentions)
            if one.used.stop > other.used.start
            and self._has_type(other.start, other.end)
            and not self._has_type(one.start, one.end)
        ]
        self.mentions = [m for m in self.mentions if m not in before_a_number or m.start in joined]
        likeliest = [m for m in self.mentions if m.number or m.start in joined] or self.mentions
        if not likeliest:
            return 1
        end = likeliest[0].used.stop

        def is_a_street(mention: Mention) -> bool:
            number = mention.number if mention.used.start >= end else None
            return (
                mention is likeliest[0]
                or mention.start in joined
                or self._has_type(mention.start, mention.end)
                or (number is not None and len(number.text) < _SHORTEST_POSTCODE)
            )

        self.mentions = list(filter(is_a_street, self.mentions))
        return end

    def _has_type(self, start: int, end: int) -> bool:
        return bool(parts_of(self._texts[start:end]).types)

    def _add_building(self) -> None:
        """Give the house numbers any building, such as "Block 3", that the address names."""
        building = building_in([_EDGE if i in self._used else w for i, w in enumerate(self.words)])
        self.mentions = [
            m._replace(number=m.number._replace(building=building)) if m.number else m
            for m in self.mentions
        ]

    def _with_number(self, mention: Mention) -> Mention:
        """Give the mention the house number before or after it, if there is one."""
        before, after = self._number_before(mention.start), self._number_after(mention.end)
        is_bare = not self._has_type(mention.start, mention.end)
        if before and is_bare and self._follows_a_street(before[1]):
            # In "Via Ignota, 9, Lovere" the number is not on Via Lovere.
            before = None
        if before and after:
            commas = [self._at(index).text == "," for index in (mention.start - 1, mention.end)]
            types = parts_of(self._texts[mention.start : mention.end]).types
            is_first = bool(types & NUMBER_FIRST) or self._at(mention.end).text == "#"
            if not is_first and commas[0] != commas[1]:
                # Take the number that no comma parts from the name.
                is_first = commas[1]
            before, after = (before, None) if is_first else (None, after)
        if before:
            number, start, other = before
            used = range(start, mention.end)
            return mention._replace(number=number, used=used, other_number=other)
        if after:
            return mention._replace(number=after[0], used=range(mention.start, after[1]))
        return mention._replace(used=range(mention.start, mention.end))

    def _follows_a_street(self, index: int) -> bool:
        """Tell whether a name that begins with a street's type, known or not, comes before."""
        end = index - 1 if self._at(index - 1).text == "," else index
        start = max((i + 1 for i in range(end) if self.words[i].is_sign), default=0)
        return start < end and parts_of(self._texts[start:end]).type_leads

    def _number_after(self, end: int) -> tuple[HouseNumber, int] | None:
        """Return the house number after a name, and the index after that number."""
        start = end + 1 if self._at(end).text == "," else end
        if self._at(start).text in NUMBER_WORDS or self._at(start).text == "#":
            start += 1
        if not (found := number_at(self.words, start)) or self._is_postcode(start):
            return None
        if self._at(start - 1).written == "čp":
            return HouseNumber(register_key(found[0].text), ()), found[1]
        return None if start > end and self._at(start + 1).text in FLOOR_WORDS else found

    def _number_before(self, first: int) -> tuple[HouseNumber, int, HouseNumber | None] | None:
        """Return the house number before a name, its index, and any other way to read it."""
        end = first - 1 if first > 0 and self._at(first - 1).text == "," else first
        last_two = self._at(end - 2).text, self._at(end - 1).text
        if last_two[1] == "block" or last_two == ("block", "of"):
            return None
        for start in range(max(0, end - 5), end):
            # What looks like the number's letter may begin the street's name.
            found = number_at(self.words[:end], start)
            if found and found[1] == end:
                opener = self._at(start - 1)
                is_taken = end < first and not opener.is_sign and opener.text not in NUMBER_WORDS
                is_postcode = len(self._texts[start]) > 3 and any(
                    span.start == first and self._at(span.stop).is_sign for span in self._town_spans
                )
                return None if is_taken or is_postcode else self._without_flat(start, end)
        return None

    def _without_flat(
        self, start: int, end: int
    ) -> tuple[HouseNumber, int, HouseNumber | None] | None:
        """Read the number before a name as `_number_before` returns it, leaving out any flat's."""
        whole = number_of(self.words[start:end])
        opener = self._at(start - 1).text
        has_flat = opener in FLAT_WORDS
        # The address may begin with another number, as "25, 1/2 High Street" does.
        stray, stop = number_at(self.words[:start], 0) or (None, 0)
        is_adjacent = stop == (start - 1 if opener == "," else start)
        if not is_adjacent or len(self._texts[0]) >= _SHORTEST_POSTCODE:
            stray = None
        # In "3/12 High Street" and "Unit 3-12 High Street", 3 is the flat.
        signs = ("/", "-") if has_flat or opener == "#" else ("/",)
        for index in range(start + 1, end - 1):
            if self._texts[index] in signs and self.words[index + 1].is_number:
                other = None if has_flat else stray or whole
                return number_of(self.words[index + 1 : end]), start, other
        return None if has_flat else (whole, start, stray)

    def _is_postcode(self, index: int) -> bool:
        text = self._texts[index]
        is_before_town = any(span.start == index + 1 for span in self._town_spans)
        is_apart = self._at(index - 1).text == ","
        return len(text) > 3 and (
            text[0] == "0" or (is_apart and is_before_town) or self._towns.is_postcode(text)
        )

    def _take_postcodes(self) -> list[str]:
        """Return the unused numbers that look like postcodes, and mark them as used."""
        found = [
            index
            for index, word in enumerate(self.words)
            if index not in self._used
            and word.is_number
            and _SHORTEST_POSTCODE <= len(word.text) <= 6
            and self._at(index - 1).text not in FLAT_WORDS | {"#"}
            and (index > 0 or self._is_postcode(index))
        ]
        self._used.update(found)
        return [self._texts[index] for index in found]

    def _take_town(self) -> str:
        """Return the town that the address names, and mark all towns and regions as used.

        An address runs from the small to the large, so this is the first town. In Chinese and
        Japanese it is the last.
        """
        towns = []
        for span in sorted(self._town_spans, key=lambda span: (span.start, -len(span))):
            if self._used.isdisjoint(span) and self._is_apart(span):
                self._used.update(span)
                if self._towns.is_town(self._key(span.start, span.stop)):
                    towns.append(span)
        is_unspaced = towns and not self._texts[towns[0].start].isascii()
        return self.written(towns[-1 if is_unspaced else 0]) if towns else ""

    def _is_apart(self, span: range) -> bool:
        """Tell whether a town's name stands alone, as it does not in "Baltimore Community High"."""
        starts = {other.start for other in self._town_spans}
        return all(
            index in self._used
            or index in self._in_streets
            or not self._at(index).text.isalpha()
            or len(self._at(index).text) < 3
            or (index == span.stop and index in starts)
            for index in (span.start - 1, span.stop)
        )

    def rest(self) -> list[range]:
        """Return the runs of words that are no street, number, town or postcode."""
        return self._split(lambda i: i in self._used or self._texts[i] in ",&/")

    def _split(self, is_separator: Callable[[int], bool]) -> list[range]:
        """Return the runs of words between the separators, which are told by their index."""
        groups = groupby(range(len(self.words)), is_separator)
        runs = [list(indexes) for separates, indexes in groups if not separates]
        return [range(run[0], run[-1] + 1) for run in runs]

    def texts(self, span: range) -> Texts:
        """Return some of the words in their comparable form."""
        return self._texts[span.start : span.stop]

    def place_names(self) -> list[range]:
        """Return the spans that may name a place: the whole, each part between commas, the rest."""
        spans = self._split(lambda i: self._texts[i] == ",")
        towns = set(self._town_spans)
        distinct = dict.fromkeys([range(len(self.words)), *spans, *self.rest()])
        return [span for span in distinct if span and span not in towns]

    def unknown_streets(self) -> list[range]:
        """Return the spans that are not on the map, but have a house number or a street's type."""
        found = []
        for span in self.rest():
            words = [self.words[index] for index in span]
            names = tuple(w.text for w in words if w.text.isalpha() and len(w.text) > 1)
            has_number = any(word.is_number for word in words) or self._at(span.stop + 1).is_number
            if not names or names[0] in ASIDES or names[-1] in ASIDES:
                continue
            if (has_number and len("".join(names)) > 3) or parts_of(names).types:
                found.append(span)
        return found

    def _other_names(self, postcodes: list[str], street_end: int) -> list[OtherName]:
        """Return the names among the words that are left over."""
        found = (
            other_name(
                self.words,
                span,
                self._is_like_a_place,
                is_after=span.start >= street_end and self._at(span.start - 1).text != "&",
                postcodes=postcodes,
            )
            for span in self.rest()
        )
        return [name for name in found if name]

    def _take_misspelled_town(self) -> None:
        """Take one of the other names for the town, if it is nearly that of a town on the map."""
        for name in self.other_names:
            if name.is_like_a_town and self._towns.keys_for(name.written):
                self.locality = self.locality._replace(town=name.written)
                self.is_town_a_guess = True
                self.other_names.remove(name)
                return


def _words_around_postcodes(line: str) -> list[Word]:
    """Split a line into words. Each postcode becomes a comma that is written as that postcode."""
    first, *rest = _POSTCODE.split(line)
    words = words_of(first)
    for postcode, text in zip(rest[::2], rest[1::2], strict=True):
        words += [Word(",", postcode), *words_of(text)]
    return words


def _split_locality(given: Locality) -> Locality:
    """Separate the town from the postcode.

    Either column may hold both, as in "9490 Vaduz" or "Baltimore, MD 21230".
    """
    cells = (given.town, given.postcode)
    if not any(map(str.isdigit, given.town)) and not re.search(r"[^\W\d]{4}", given.postcode):
        return given._replace(town=given.town.partition(",")[0])
    codes = [
        code for cell in cells for code in _POSTCODE.findall(cell) or re.findall(r"\d{4,6}", cell)
    ]
    rests = (re.sub(r"\d+|,.*", "", _POSTCODE.sub("", cell)).strip() for cell in cells)
    return Locality(next(filter(None, rests), ""), codes[-1] if codes else "")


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
