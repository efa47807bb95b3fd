"""Finds the house number that stands before or after a street's name."""

from abrp_geo.addresses.line import SHORTEST_POSTCODE, Line
from abrp_geo.addresses.mentions import Mention
from abrp_geo.addresses.names import parts_of
from abrp_geo.addresses.numbers import HouseNumber, number_at, number_of, register_key
from abrp_geo.addresses.vocabulary import (
    FLAT_WORDS,
    FLOOR_WORDS,
    NUMBER_FIRST,
    NUMBER_WORDS,
)


def with_number(line: Line, mention: Mention) -> Mention:
    """Give the mention the house number before or after it, if there is one."""
    before, after = _number_before(line, mention.start), _number_after(line, mention.end)
    is_bare = not line.has_type(mention.start, mention.end)
    if before and is_bare and _follows_a_street(line, before[1]):
        # In "Via Ignota, 9, Lovere" the number is not on Via Lovere.
        before = None
    if before and after:
        commas = [line.at(index).text == "," for index in (mention.start - 1, mention.end)]
        types = parts_of(line.texts[mention.start : mention.end]).types
        is_first = bool(types & NUMBER_FIRST) or line.at(mention.end).text == "#"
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


def _follows_a_street(line: Line, index: int) -> bool:
    """Tell whether a name that begins with a street's type, known or not, comes before."""
    end = index - 1 if line.at(index - 1).text == "," else index
    start = max((i + 1 for i in range(end) if line.words[i].is_sign), default=0)
    return start < end and parts_of(line.texts[start:end]).type_leads


def _number_after(line: Line, end: int) -> tuple[HouseNumber, int] | None:
    """Return the house number after a name, and the index after that number."""
    start = end + 1 if line.at(end).text == "," else end
    if line.at(start).text in NUMBER_WORDS or line.at(start).text == "#":
        start += 1
    if not (found := number_at(line.words, start)) or line.is_postcode(start):
        return None
    if line.at(start - 1).written == "čp":
        return HouseNumber(register_key(found[0].text), ()), found[1]
    return None if start > end and line.at(start + 1).text in FLOOR_WORDS else found


def _number_before(line: Line, first: int) -> tuple[HouseNumber, int, HouseNumber | None] | None:
    """Return the house number before a name, its index, and any other way to read it."""
    end = first - 1 if first > 0 and line.at(first - 1).text == "," else first
    last_two = line.at(end - 2).text, line.at(end - 1).text
    if last_two[1] == "block" or last_two == ("block", "of"):
        return None
    for start in range(max(0, end - 5), end):
        # What looks like the number's letter may begin the street's name.
        found = number_at(line.words[:end], start)
        if found and found[1] == end:
            opener = line.at(start - 1)
            is_taken = end < first and not opener.is_sign and opener.text not in NUMBER_WORDS
            is_postcode = len(line.texts[start]) > 3 and any(
                span.start == first and line.at(span.stop).is_sign for span in line.town_spans
            )
            return None if is_taken or is_postcode else _without_flat(line, start, end)
    return None


def _without_flat(
    line: Line, start: int, end: int
) -> tuple[HouseNumber, int, HouseNumber | None] | None:
    """Read the number before a name as `_number_before` returns it, leaving out any flat's."""
    whole = number_of(line.words[start:end])
    opener = line.at(start - 1).text
    has_flat = opener in FLAT_WORDS
    # The address may begin with another number, as "25, 1/2 High Street" does.
    stray, stop = number_at(line.words[:start], 0) or (None, 0)
    is_adjacent = stop == (start - 1 if opener == "," else start)
    if not is_adjacent or len(line.texts[0]) >= SHORTEST_POSTCODE:
        stray = None
    # In "3/12 High Street" and "Unit 3-12 High Street", 3 is the flat.
    signs = ("/", "-") if has_flat or opener == "#" else ("/",)
    for index in range(start + 1, end - 1):
        if line.texts[index] in signs and line.words[index + 1].is_number:
            other = None if has_flat else stray or whole
            return number_of(line.words[index + 1 : end]), start, other
    return None if has_flat else (whole, start, stray)
