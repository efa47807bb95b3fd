"""Matches words despite small typos. A slip is one letter wrong, missing, extra or swapped."""

import re
from collections.abc import Iterable

from rapidfuzz import process
from rapidfuzz.distance import OSA

# The shortest words in which one slip, and two, can still be told from another word.
_ONE_SLIP, _TWO_SLIPS = 5, 11
_RESEMBLES = 0.7


class Speller:
    """Finds the known keys that are spelled nearly like a given one."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._keys = sorted(keys)
        self._known: dict[str, list[str]] = {}

    def near(self, key: str) -> list[str]:
        """Return the keys that are fewest slips away, if few enough. Digits must be the same."""
        if key not in self._known:
            slips = _slips_allowed(len(key)) if key.isascii() else 0
            found = []
            if slips:
                found = process.extract(
                    key, self._keys, scorer=OSA.distance, score_cutoff=slips, limit=None
                )
            alike = [
                (other, distance) for other, distance, _ in found if have_same_digits(other, key)
            ]
            self._known[key] = [other for other, distance in alike if distance == alike[0][1]]
        return self._known[key]

    def resembling(self, key: str) -> list[str]:
        """Return up to two keys that look like this one, by a looser test than `near` makes."""
        found = process.extract(
            key, self._keys, scorer=OSA.normalized_similarity, score_cutoff=_RESEMBLES, limit=2
        )
        return [other for other, *_ in found]


def is_slip(key: str, other: str, letters: int) -> bool:
    """Tell whether the difference is small enough for a word of so many letters."""
    return OSA.distance(key, other) <= _slips_allowed(letters)


def _slips_allowed(letters: int) -> int:
    if letters >= _TWO_SLIPS:
        return 2
    return 1 if letters >= _ONE_SLIP else 0


def have_same_digits(key: str, other: str) -> bool:
    """Tell whether two keys hold the same digits, in the same order."""
    return re.sub(r"\D", "", key) == re.sub(r"\D", "", other)
