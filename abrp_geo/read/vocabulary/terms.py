"""Finds the terms of a word list in a column's name or in a cell."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache

# From Thai on, Unicode's scripts put no spaces between words, or join them freely.
_FIRST_UNSPACED = "\u0e00"
_WORD_BREAK = re.compile(
    rf"\s+|(?<=[a-z])(?=[A-Z])|(?<=\d)(?=\D)|(?<=\D)(?=\d)"
    rf"|(?<=[A-Za-z])(?=[{_FIRST_UNSPACED}-\uffff])|(?<=[{_FIRST_UNSPACED}-\uffff])(?=[A-Za-z])"
)
_MOST_WORDS_IN_A_TERM = 5
_SHORTEST_STEM = 6


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Return the text without case, accents, spaces or punctuation, for comparing."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Split a text into `plain` words: at spaces, punctuation, digits and inner capitals."""
    text = text.replace("%", " percent ")
    spaced = "".join(" " if unicodedata.category(c)[0] == "P" else c for c in text)
    return tuple(filter(None, map(plain, _WORD_BREAK.split(spaced))))


@lru_cache(maxsize=4096)
def _phrases_of(text: str) -> frozenset[str]:
    """Return every run of a text's words that could be a term."""
    words = words_of(text)
    return frozenset(
        "".join(words[start : start + length])
        for start in range(len(words))
        for length in range(1, _MOST_WORDS_IN_A_TERM + 1)
    )


class Terms:
    """A list of terms, the best first. Case, accents, spaces and punctuation do not count.

    A term may be several words, as `pick_up_by` is. A star at either end, as in `capac*`, stands
    for any letters. With `as_parts`, a term in a script without spaces may be any part of a word.
    With `as_stems`, so may a long one, as "patient" is of "numpatients".
    """

    def __init__(
        self, terms: Iterable[str] = (), *, as_parts: bool = False, as_stems: bool = False
    ) -> None:
        self.terms = tuple(terms)
        self._exact: dict[str, int] = {}
        # Parts of words. A space stands for the word's beginning or end.
        self._parts: dict[str, int] = {}
        for rank, term in enumerate(self.terms):
            key = plain(term)
            if "*" in term:
                before, after = ("" if end == "*" else " " for end in (term[0], term[-1]))
                self._parts.setdefault(f"{before}{key}{after}", rank)
                continue
            self._exact.setdefault(key, rank)
            if (as_parts and key[0] >= _FIRST_UNSPACED) or (
                as_stems and len(key) >= _SHORTEST_STEM
            ):
                self._parts.setdefault(key, rank)

    def rank(self, text: str) -> int | None:
        """Return the place in the list of the term that is the whole text, or None."""
        key = plain(text)
        if key in self._exact or not self._parts:
            return self._exact.get(key)
        word = f" {key} "
        return next((rank for part, rank in self._parts.items() if part in word), None)

    def __contains__(self, text: str) -> bool:
        return self.rank(text) is not None

    def is_in(self, text: str) -> bool:
        """Tell whether any term stands in the text."""
        if not self._exact.keys().isdisjoint(_phrases_of(text)):
            return True
        spaced = f" {' '.join(words_of(text))} "
        return any(part in spaced for part in self._parts)

    def ranks_in(self, text: str) -> set[int]:
        """Return the ranks of the terms that stand in the text."""
        return {rank for _, rank in self._split(text) if rank is not None}

    def removed_from(self, text: str) -> str:
        """Return the text's other words."""
        return " ".join(word for word, rank in self._split(text) if rank is None)

    def shortenings(self, text: str) -> Iterator[str]:
        """Yield the text, then without more and more terms at its start, and then without any."""
        rest = plain(text)
        while rest:
            yield rest
            rest = rest.removeprefix(
                max(filter(rest.startswith, self._exact), key=len, default=rest)
            )
        if self.is_in(text) and (words := self.removed_from(text)):
            yield words

    def _split(self, text: str) -> Iterator[tuple[str, int | None]]:
        """Yield the text's words, each with its term's rank or None. The longest term wins."""
        words, start = words_of(text), 0
        while start < len(words):
            ends = range(min(len(words), start + _MOST_WORDS_IN_A_TERM), start + 1, -1)
            end = next((e for e in ends if "".join(words[start:e]) in self._exact), start + 1)
            phrase = "".join(words[start:end])
            yield phrase, self.rank(phrase)
            start = end
