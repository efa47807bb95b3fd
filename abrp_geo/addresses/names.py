"""Matches typed words to the map's street names, with a cost for each difference."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from abrp_geo.addresses.spelling import Speller, have_same_digits, is_slip
from abrp_geo.addresses.vocabulary import (
    DIRECTIONS,
    JOINED_TYPES,
    LEADING_TYPES,
    PARTICLES,
    QUALIFIERS,
    STREET_TYPES,
    TRAILING_TYPES,
)
from abrp_geo.addresses.words import in_digits, significant_words, texts_of

Texts = tuple[str, ...]
# What each difference costs. From `RISKY` on, it may well be another street that the map lacks.
_LEFT_OUT, _FIRST_NAME, TYPO, RISKY = 1, 2, 3, 5
_SHORTEST_STEM = 3
# In a name shorter than this, one wrong letter often makes another street's name.
_SURE_TYPO_LETTERS = 8


class NameParts(NamedTuple):
    """A street name, split into its core, its type and its compass side.

    "N Patterson Park Ave" has the core (patterson, pk), the type avenue and the side n.
    """

    core: Texts
    # An abbreviation may stand for several types.
    types: frozenset[str] = frozenset()
    side: str = ""
    type_leads: bool = False

    @property
    def name(self) -> "Name":
        """The key that all ways of writing this name share."""
        return "".join(self.core), self.types, self.side


Name = tuple[str, frozenset[str], str]


def parts_of(texts: Texts) -> NameParts:
    """Split the words of a street name into its core, its type and its side."""
    side = ""
    if len(texts) > 2 and texts[-1] in DIRECTIONS and not _needs_its_last_word(texts):
        texts, side = texts[:-1], DIRECTIONS[texts[-1]]
    first, last = texts[0], texts[-1]
    if len(texts) > 1 and first in LEADING_TYPES:
        is_trailing = first in TRAILING_TYPES or len(first) == 1
        if not (is_trailing and last in TRAILING_TYPES) or texts[1] in PARTICLES:
            return NameParts(
                significant_words(texts[1:]), STREET_TYPES[first], side, type_leads=True
            )
    if len(texts) > 1 and last in TRAILING_TYPES:
        return _with_side(texts[:-1], STREET_TYPES[last], side)
    return _unjoined(texts, JOINED_TYPES, side) or _with_side(texts, frozenset(), side)


def _needs_its_last_word(texts: Texts) -> bool:
    """Tell whether a final direction is the name itself, as in "Rue du Nord"."""
    return texts[-2] in PARTICLES or all(text in STREET_TYPES for text in texts[:-1])


def _with_side(texts: Texts, types: frozenset[str], side: str = "") -> NameParts:
    """Make the parts of a name, moving up to two leading directions into its side."""
    before = ""
    while len(texts) > 1 and texts[0] in DIRECTIONS and len(before) < 2:
        texts, before = texts[1:], before + DIRECTIONS[texts[0]]
    return NameParts(significant_words(texts), types, before + side)


def _unjoined(texts: Texts, endings: frozenset[str], side: str = "") -> NameParts | None:
    """Split off a type that is joined to the last word, as in "Landstrasse", or return None."""
    last = texts[-1]
    # "Austrasse" has a stem of two letters.
    shortest = _SHORTEST_STEM - 1 if last.endswith(("str", "strasse")) else _SHORTEST_STEM
    for cut in range(shortest, len(last)):
        if last[cut:] in endings:
            return _with_side((*texts[:-1], last[:cut]), STREET_TYPES[last[cut:]], side)
    return None


class _IndexedName(NamedTuple):
    """A street name, as it is indexed under the end of its core."""

    name: Name
    # The words of the core before that ending.
    first_names: Texts


class NameIndex:
    """The map's street names, indexed for look-up despite abbreviations, word order and slips."""

    def __init__(self, written: Iterable[str]) -> None:
        self.name_of: dict[str, Name] = {}
        self._by_ending: dict[str, list[_IndexedName]] = defaultdict(list)
        self._by_letters: dict[str, set[Name]] = defaultdict(set)
        self._by_words: dict[Texts, set[Name]] = defaultdict(set)
        # By the core, with any number that is spelled out in digits.
        self._by_digits: dict[str, set[Name]] = defaultdict(set)
        self._cores: set[str] = set()
        # Every word of every core.
        self.words: set[str] = set()
        filed: set[NameParts] = set()
        for text in written:
            if texts := texts_of(text):
                parts = parts_of(texts)
                self.name_of[text] = parts.name
                self._by_letters["".join(texts)].add(parts.name)
                if parts not in filed:
                    filed.add(parts)
                    self._add(parts)
                    self._by_digits[parts_of(in_digits(texts)).name[0]].add(parts.name)
        # A layer of streets may keep their types in a field of its own.
        self._lacks_types = 2 * sum(bool(parts.types) for parts in filed) < len(filed)
        self._known: dict[Texts, dict[Name, int]] = {}

    def _add(self, parts: NameParts) -> None:
        self._cores.add(parts.name[0])
        self.words.update(parts.core)
        self._by_words[tuple(sorted(parts.core))].add(parts.name)
        for first_names, ending in _endings(parts.core):
            self._by_ending[ending].append(_IndexedName(parts.name, first_names))

    @cached_property
    def _core_speller(self) -> Speller:
        return Speller(self._cores)

    @cached_property
    def _letter_speller(self) -> Speller:
        return Speller(self._by_letters)

    def costs(self, texts: Texts) -> dict[Name, int]:
        """Return the names that the words may stand for, each with its least cost.

        The cost is 0 for the very name, however it is abbreviated or spaced.
        """
        if texts not in self._known:
            found = list(self._as_spelled(texts))
            if all(cost > 0 for _, cost in found):
                typed = parts_of(in_digits(texts))
                same = [(name, 0) for name in self._by_digits.get(typed.name[0], ())]
                found += _with_type_and_side(typed, same)
            if self._lacks_types:
                found += self._without_type(texts)
            if all(cost >= RISKY for _, cost in found):
                found += self._misspelled(texts)
            self._known[texts] = dict(sorted(found, key=lambda pair: -pair[1]))
        return self._known[texts]

    def resembling(self, texts: Texts) -> list[Name]:
        """Return names that look like the words, by a looser test than `costs` makes."""
        words = tuple(text for text in texts if text.isalpha())
        cores = self._core_speller.resembling(parts_of(words).name[0]) if words else []
        return [e.name for core in cores for e in self._by_ending[core] if not e.first_names]

    def _as_spelled(self, texts: Texts) -> Iterator[tuple[Name, int]]:
        """Yield the names that match with no slip of spelling, and their costs."""
        yield from ((name, 0) for name in self._by_letters.get("".join(texts), ()))
        for typed in _readings(texts):
            in_any_order = self._by_words.get(tuple(sorted(typed.core)), ()) if typed.types else ()
            found = [(name, _LEFT_OUT) for name in in_any_order]
            for first_names, ending in _endings(typed.core):
                for entry in self._by_ending.get(ending, ()):
                    cost = _first_names_cost(first_names, entry.first_names, typed.type_leads)
                    if cost is not None:
                        found.append((entry.name, cost))
            yield from _with_type_and_side(typed, found)

    def _without_type(self, texts: Texts) -> Iterator[tuple[Name, int]]:
        """Yield the names that match once the typed street type is left out, and their costs."""
        for index, text in enumerate(texts):
            is_last = index > 0 and all(later in DIRECTIONS for later in texts[index + 1 :])
            is_type = text in TRAILING_TYPES if is_last else index == 0 and text in LEADING_TYPES
            if is_type and (rest := texts[index + 1 :] + texts[:index]):
                # A name that has a type of its own must match with it: "Oak Grove" for "Oak Grove
                # Road", but not "Oak Lane" for "Oak Road".
                has_type = bool(parts_of(rest).types)
                for name, cost in self._as_spelled(rest):
                    if cost < RISKY and (has_type or not name[1]):
                        yield name, cost + _LEFT_OUT

    def _misspelled(self, texts: Texts) -> Iterator[tuple[Name, int]]:
        """Yield the names that match if there is a slip of spelling, and their costs."""
        typed = parts_of(texts)
        core = typed.name[0]
        if not typed.types and len(texts) > 1:
            shorter = [
                rest
                for word, rest in ((texts[0], texts[1:]), (texts[-1], texts[:-1]))
                if len(word) < _SHORTEST_STEM
            ]
            if any(next(self._as_spelled(rest), None) for rest in shorter):
                # The name matches without a short word, so this is an extra word and no slip.
                return
        for near in self._core_speller.near(core):
            # Count only the words that differ: a right first name does not excuse a wrong surname.
            wrong = sum(len(word) for word in typed.core if word not in near)
            if near != core and is_slip(core, near, wrong or len(core)):
                cost = TYPO if wrong >= _SURE_TYPO_LETTERS else RISKY
                whole = [(e.name, cost) for e in self._by_ending[near] if not e.first_names]
                yield from _with_type_and_side(typed, whole)
        letters = "".join(texts)
        for near in self._letter_speller.near(letters):
            for name in self._by_letters[near]:
                if not typed.types and name[1] and name[0] in core[:-2]:
                    # The slip is in the type itself.
                    yield name, TYPO
                elif (
                    name[1]
                    and len(name[0]) > _SHORTEST_STEM
                    and name[2] == typed.side
                    and have_same_digits(core, name[0])
                    and is_slip(letters, near, _SURE_TYPO_LETTERS)
                ):
                    yield name, RISKY


def _readings(texts: Texts) -> set[NameParts]:
    """Return the ways in which the words can be split into parts.

    What looks like a type may belong to the name, and a type may have lost its space.
    """
    usual = parts_of(texts)
    readings = {usual, _with_side(texts, frozenset()), NameParts(significant_words(texts))}
    if not usual.types and (joined := _unjoined(texts, TRAILING_TYPES)):
        readings.add(joined)
    return readings


def _endings(core: Texts) -> Iterator[tuple[Texts, str]]:
    """Yield (first names, the rest): the whole core, then with first names and titles taken off."""
    yield (), "".join(core)
    for cut in range(1, len(core)):
        ending = "".join(core[cut:])
        if len(ending) <= _SHORTEST_STEM or not ending.isascii() or core[cut - 1].isdecimal():
            return
        yield core[:cut], ending


def _first_names_cost(typed: Texts, mapped: Texts, type_leads: bool) -> int | None:
    """Return the cost of the difference in first names, or None if it makes another street."""
    if not typed:
        if QUALIFIERS.intersection(mapped):
            return None
        return _FIRST_NAME if mapped else 0
    if not mapped:
        is_name = type_leads and len(typed) == 1 and typed[0] not in QUALIFIERS
        # "s" stands for "Saint", and is no initial.
        are_initials = all(len(text) == 1 and text != "s" for text in typed)
        return RISKY if is_name or are_initials else None
    rest = iter(mapped)
    are_short_for = all(any(word.startswith(text) for word in rest) for text in typed)
    is_qualified = QUALIFIERS.intersection(mapped) and len(typed) < len(mapped)
    return _LEFT_OUT if are_short_for and not is_qualified else None


def _with_type_and_side(
    typed: NameParts, found: Sequence[tuple[Name, int]]
) -> Iterator[tuple[Name, int]]:
    """Add the cost of a differing type or side, and drop the names that then differ too much."""
    for name, cost in found:
        _, types, side = name
        if typed.side != side:
            if typed.side and side:
                continue
            cost += _LEFT_OUT if side else _FIRST_NAME
        if not typed.types & types and (typed.types or types):
            cost += RISKY if typed.types else _LEFT_OUT
        # Drop a name that is both risky and otherwise much changed.
        if cost < RISKY + _FIRST_NAME:
            yield name, cost
