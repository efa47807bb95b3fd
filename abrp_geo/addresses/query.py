"""Picks out what a typed address mentions: streets, house numbers, a town and a postcode.

There is no grammar. Every run of words is compared with the map's names.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import groupby, pairwise

from abrp_geo.addresses.line import EDGE, SHORTEST_POSTCODE, Line
from abrp_geo.addresses.mention_numbers import with_number
from abrp_geo.addresses.mentions import Mention, MentionFinder, are_joined
from abrp_geo.addresses.names import Texts, parts_of
from abrp_geo.addresses.numbers import building_in
from abrp_geo.addresses.other_names import (
    OtherName,
    is_like_a_place,
    other_name,
)
from abrp_geo.addresses.places import PlaceIndex
from abrp_geo.addresses.streets import StreetIndex
from abrp_geo.addresses.towns import Locality
from abrp_geo.addresses.vocabulary import (
    ASIDES,
    FLAT_WORDS,
    POST_BOX,
)
from abrp_geo.addresses.words import Word, words_of

# The forms of postcode that cannot be mistaken for a house number.
_POSTCODE = re.compile(
    r"\b(\d{5}-\d{3,4}|\d{4}-\d{3}|\d{3}-\d{4}|[A-Z]{1,2}-\d{4,5}|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}"
    r"|[A-Z]\d[A-Z] ?\d[A-Z]\d|(?<=, )\d{2}-\d{3}(?= \w)|(?<=, )\d{3} \d\d(?= \w))\b"
)
_TOWN_ALONE = re.compile(r"( \d{4,5})?[^\d,(]*(\d{5})?")


class Query:
    """A typed address, with the streets, junctions, town and postcode that it mentions.

    `given` is the town and postcode from columns of their own, which outrank those in the line.
    """

    def __init__(
        self, line: str, given: Locality, streets: StreetIndex, places: PlaceIndex
    ) -> None:
        self._towns = streets.towns
        self._is_like_a_place = partial(is_like_a_place, streets.names, places)
        if (box := POST_BOX.match(line)) and _TOWN_ALONE.fullmatch(line, box.end()):
            # The post office's town must not be taken for a place or a street.
            line = box[0]
        line, boxes = POST_BOX.subn(",", line)
        given = _split_locality(given)
        self.is_post_box = bool(boxes)
        postcodes = _POSTCODE.findall(line)
        self._line = Line(_words_around_postcodes(line), self._towns)
        mentions = MentionFinder(self._line, streets, places).find()
        self.junctions = [pair for pair in pairwise(mentions) if are_joined(self._line, *pair)]
        joined = {mention.start for pair in self.junctions for mention in pair}
        self.mentions = [
            mention
            for mention in (with_number(self._line, one) for one in mentions)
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

    def _is_a_town(self, mention: Mention) -> bool:
        """Tell whether the mention is better read as a town.

        "Milano" is not Via Milano, though a hamlet's name with a number may stand for a street's.
        """
        is_named_so = range(mention.start, mention.end) in self._line.town_spans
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
            and self._line.has_type(other.start, other.end)
            and not self._line.has_type(one.start, one.end)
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
                or self._line.has_type(mention.start, mention.end)
                or (number is not None and len(number.text) < SHORTEST_POSTCODE)
            )

        self.mentions = list(filter(is_a_street, self.mentions))
        return end

    def _add_building(self) -> None:
        """Give the house numbers any building, such as "Block 3", that the address names."""
        building = building_in(
            [EDGE if i in self._used else w for i, w in enumerate(self._line.words)]
        )
        self.mentions = [
            m._replace(number=m.number._replace(building=building)) if m.number else m
            for m in self.mentions
        ]

    def _take_postcodes(self) -> list[str]:
        """Return the unused numbers that look like postcodes, and mark them as used."""
        found = [
            index
            for index, word in enumerate(self._line.words)
            if index not in self._used
            and word.is_number
            and SHORTEST_POSTCODE <= len(word.text) <= 6
            and self._line.at(index - 1).text not in FLAT_WORDS | {"#"}
            and (index > 0 or self._line.is_postcode(index))
        ]
        self._used.update(found)
        return [self._line.texts[index] for index in found]

    def _take_town(self) -> str:
        """Return the town that the address names, and mark all towns and regions as used.

        An address runs from the small to the large, so this is the first town. In Chinese and
        Japanese it is the last.
        """
        towns = []
        for span in sorted(self._line.town_spans, key=lambda span: (span.start, -len(span))):
            if self._used.isdisjoint(span) and self._is_apart(span):
                self._used.update(span)
                if self._towns.is_town(self._line.key(span.start, span.stop)):
                    towns.append(span)
        is_unspaced = towns and not self._line.texts[towns[0].start].isascii()
        return self._line.written(towns[-1 if is_unspaced else 0]) if towns else ""

    def _is_apart(self, span: range) -> bool:
        """Tell whether a town's name stands alone, as it does not in "Baltimore Community High"."""
        starts = {other.start for other in self._line.town_spans}
        return all(
            index in self._used
            or index in self._in_streets
            or not self._line.at(index).text.isalpha()
            or len(self._line.at(index).text) < 3
            or (index == span.stop and index in starts)
            for index in (span.start - 1, span.stop)
        )

    def rest(self) -> list[range]:
        """Return the runs of words that are no street, number, town or postcode."""
        return self._split(lambda i: i in self._used or self._line.texts[i] in ",&/")

    def _split(self, is_separator: Callable[[int], bool]) -> list[range]:
        """Return the runs of words between the separators, which are told by their index."""
        groups = groupby(range(len(self._line.words)), is_separator)
        runs = [list(indexes) for separates, indexes in groups if not separates]
        return [range(run[0], run[-1] + 1) for run in runs]

    def written(self, span: range) -> str:
        """Return some of the words as they were typed."""
        return self._line.written(span)

    def texts(self, span: range) -> Texts:
        """Return some of the words in their comparable form."""
        return self._line.texts[span.start : span.stop]

    def place_names(self) -> list[range]:
        """Return the spans that may name a place: the whole, each part between commas, the rest."""
        spans = self._split(lambda i: self._line.texts[i] == ",")
        towns = set(self._line.town_spans)
        distinct = dict.fromkeys([range(len(self._line.words)), *spans, *self.rest()])
        return [span for span in distinct if span and span not in towns]

    def unknown_streets(self) -> list[range]:
        """Return the spans that are not on the map, but have a house number or a street's type."""
        found = []
        for span in self.rest():
            words = [self._line.words[index] for index in span]
            names = tuple(w.text for w in words if w.text.isalpha() and len(w.text) > 1)
            has_number = (
                any(word.is_number for word in words) or self._line.at(span.stop + 1).is_number
            )
            if not names or names[0] in ASIDES or names[-1] in ASIDES:
                continue
            if (has_number and len("".join(names)) > 3) or parts_of(names).types:
                found.append(span)
        return found

    def _other_names(self, postcodes: list[str], street_end: int) -> list[OtherName]:
        """Return the names among the words that are left over."""
        found = (
            other_name(
                self._line.words,
                span,
                self._is_like_a_place,
                is_after=span.start >= street_end and self._line.at(span.start - 1).text != "&",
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
