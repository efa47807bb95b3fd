"""Finds named places, such as schools and stations.

Every distinctive word of a name must match, since a few shared words prove nothing.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from abrp_geo import messages
from abrp_geo.addresses.gazetteer import NamedPlace, middle_of
from abrp_geo.addresses.positions import TOO_LARGE_M, Candidate, NoPositionError, clusters
from abrp_geo.addresses.spelling import Speller
from abrp_geo.addresses.vocabulary import PLACE_FILLERS, PLACE_KINDS
from abrp_geo.addresses.words import significant_words, texts_of
from abrp_geo.roads.geometry import Floats, LocalMap

# A match is in doubt if the site is larger than this from corner to corner.
_LARGE_M = 300
# These are never too large, since they have one main door and it is signposted.
_CAMPUSES = {"hospital", "school", "station"}
_ONE_SITE_M = 250
# A place this near to an address may be the building that it names.
_BESIDE_M = 100
_SHORTEST_MISSPELLED = 8


def _letters(texts: Iterable[str]) -> str:
    return "".join(significant_words(texts))


def _words_and_kinds(texts: Iterable[str]) -> tuple[str, frozenset[str]]:
    """Split a name into its distinctive words, sorted, and the kinds of place that it mentions."""
    texts = significant_words(texts)
    kinds = frozenset(PLACE_KINDS[text] for text in texts if text in PLACE_KINDS)
    rest = (t for t in texts if t not in PLACE_KINDS and not (kinds and t in PLACE_FILLERS))
    return " ".join(sorted(rest)), kinds


class PlaceIndex:
    """The map's named places, indexed by name."""

    def __init__(self, places: Sequence[NamedPlace], local: LocalMap) -> None:
        self._places, self._local = places, local
        self._by_letters: dict[str, set[int]] = defaultdict(set)
        self._by_words: dict[str, set[int]] = defaultdict(set)
        self._by_first_word: dict[str, set[str]] = defaultdict(set)
        self._kinds: list[set[str]] = []
        for index, place in enumerate(places):
            kinds = set(
                _words_and_kinds(text for kind in place.kinds for text in texts_of(kind))[1]
            )
            for texts in map(texts_of, place.names):
                words, kinds_in_name = _words_and_kinds(texts)
                self._by_letters[_letters(texts)].add(index)
                self._by_words[words].add(index)
                if len(texts) > 1:
                    self._by_first_word[texts[0]].add(place.names[0])
                # "Station Hotel" is no station.
                kinds = kinds or set(kinds_in_name)
            self._kinds.append(kinds)

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self._by_letters)

    @cached_property
    def _by_word(self) -> dict[str, set[int]]:
        """The indexes of the places that have each distinctive word."""
        found: dict[str, set[int]] = defaultdict(set)
        for words, indexes in self._by_words.items():
            for word in words.split():
                found[word] |= indexes
        return found

    def is_name(self, texts: Sequence[str]) -> bool:
        """Tell whether the words are the name of some place."""
        return _letters(texts) in self._by_letters

    def begins_several(self, text: str) -> bool:
        """Tell whether this is the first word of several names of places, as "Hotel" is."""
        return len(self._by_first_word.get(text, ())) > 1

    def is_beside(self, texts: Sequence[str], xy: Floats) -> bool:
        """Tell whether a place beside the point has all the distinctive words in its name."""
        words = _words_and_kinds(texts)[0].split()
        sharing = [self._by_word.get(word, set()) for word in words] or [set()]
        indexes = set.intersection(*sharing) | self._by_letters.get(_letters(texts), set())
        corners = (self._local.to_metres(self._places[index].corners) for index in indexes)
        return any(math.dist(xy, xy.clip(*np.sort(box, axis=0))) <= _BESIDE_M for box in corners)

    def matching(self, texts: Sequence[str]) -> list[Candidate]:
        """Return a candidate for each site that the words may name.

        Try the exact name, then its words in any order, then slips of spelling. Raise
        `NoPositionError` for a site that is too large to send a vehicle to.
        """
        letters, (words, kinds) = _letters(texts), _words_and_kinds(texts)
        found = set(self._by_letters.get(letters, ()))
        is_exact = bool(found)
        if found and not words:
            # "The school" may be any of them, though only one is mapped under that very name.
            found |= {index for index, place_kinds in enumerate(self._kinds) if kinds & place_kinds}
        if not found and words and (kinds or " " in words):
            found = {i for i in self._by_words.get(words, ()) if self._is_of_kind(i, kinds)}
        if not found and len(letters) >= _SHORTEST_MISSPELLED:
            found = {i for near in self._speller.near(letters) for i in self._by_letters[near]}
        # A stop or a car park is often named after the hospital beside it.
        found = {index for index in found if kinds & self._kinds[index]} or found
        return self._candidates(sorted(found), is_exact)

    def _is_of_kind(self, index: int, kinds: frozenset[str]) -> bool:
        """Tell whether the place is of all these kinds or, if none is given, of any known kind."""
        return kinds <= self._kinds[index] if kinds else bool(self._kinds[index])

    def _candidates(self, found: list[int], is_exact: bool) -> list[Candidate]:
        """Merge the places that lie together into sites, and return a candidate for each."""
        places = [self._places[index] for index in found]
        xy = self._local.to_metres([middle_of(place.corners) for place in places])
        sizes = [math.dist(*self._local.to_metres(place.corners)) for place in places]
        candidates = []
        for group in clusters(xy, _ONE_SITE_M):
            size_m, name = max(sizes[i] for i in group), places[group[0]].names[0]
            if size_m > TOO_LARGE_M and not any(_CAMPUSES & self._kinds[found[i]] for i in group):
                raise NoPositionError(messages.site_too_large(name))
            doubts = [] if is_exact else [messages.place_name_differs()]
            if size_m > _LARGE_M:
                doubts.append(messages.middle_of_large_site(round(size_m, -1)))
            candidates.append(Candidate(xy[group[0]], "place", name, tuple(doubts)))
        return candidates
