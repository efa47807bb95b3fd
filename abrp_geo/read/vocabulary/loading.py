"""Reads the vocabulary files.

There is a file for each subject, and `common.toml` for all of them. A table such as `[people]` is
the `Vocabulary` of that role; a subject's terms come before those of `common.toml`. A key outside
any table is a list that code can ask for, and that another list includes as `@name`.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from abrp_geo.read.vocabulary.terms import Terms

# These lists hold a whole name or a cell's words. The others hold words within a name.
_WHOLE = ("names", "likely_names", "fillers", "tags")
# Only where a word speaks for a role may it be run together with others.
_STEMS = ("words", "hints")
_EMPTY = Terms()


class Meanings:
    """The words for each value of a role, such as "rot" and "immediate" for red.

    An `everyday` word is less exact, so the output tells how it was read.
    """

    def __init__(self, exact: dict[str, list[str]], everyday: dict[str, list[str]]) -> None:
        # The usual word for each meaning.
        self.examples = tuple(words[0] for words in exact.values())
        self._entries = [
            (word, meaning, is_everyday)
            for meaning in exact
            for is_everyday, words in ((False, exact[meaning]), (True, everyday.get(meaning, [])))
            for word in words
        ]
        self._terms = Terms(word for word, _, _ in self._entries)

    def of_whole(self, text: str) -> str | None:
        """Return the meaning of a text that is one term, or None."""
        rank = self._terms.rank(text)
        return None if rank is None else self._entries[rank][1]

    def find(self, text: str) -> tuple[list[str], list[str]]:
        """Return the meanings in a text, in the vocabulary's order, and the text's other words."""
        meanings = (self._entries[rank][1] for rank in sorted(self._terms.ranks_in(text)))
        return list(dict.fromkeys(meanings)), self._terms.removed_from(text).split()

    def is_everyday(self, text: str, meaning: str) -> bool:
        """Tell whether the text has its meaning only from everyday words."""
        entries = [self._entries[rank][1:] for rank in self._terms.ranks_in(text)]
        return (meaning, False) not in entries and any(everyday for _, everyday in entries)


@dataclass(frozen=True, kw_only=True)
class Vocabulary:
    """The words for one role. `columns.scoring` weighs them."""

    # Whole names that leave no doubt, the best first. By default they include the role's own.
    names: Terms = _EMPTY
    # Whole names that give the role if the cells fit it.
    likely_names: Terms = _EMPTY
    # Words that can be added to a name, or to a cell, without changing what it means.
    fillers: Terms = _EMPTY
    # Words within a name. One of the `words` is enough if the cells fit, and one of the
    # `strong_words` even beside one that is `against`. One of the `hints` only gets it suggested.
    strong_words: Terms = _EMPTY
    words: Terms = _EMPTY
    hints: Terms = _EMPTY
    against: Terms = _EMPTY
    # A column with one of these is never guessed or suggested.
    never: Terms = _EMPTY
    # Nor is one with these, but the user is told that the role has no column.
    doubtful: Terms = _EMPTY
    # Words for a part of the whole, as in "ICU beds". Such a column does if there is no other.
    parts: Terms = _EMPTY
    # Among several columns, the words that win, the best first. `first` even beats the `names`.
    best: Terms = _EMPTY
    first: Terms = _EMPTY
    # HXL hashtags, the best first, each with the attributes that it needs.
    tags: Terms = _EMPTY
    # What the cells say: the tables `[role.values]` and `[role.everyday]`.
    values: Meanings


@cache
def vocabulary(subject: str, role: str) -> Vocabulary:
    """Return the words for a role in a subject's files, such as "beds" in "facilities"."""
    tables = [_file(name).get(role, {}) for name in (subject, "common")]
    exact, everyday = (
        {meaning: list(_terms(subject, text)) for meaning, text in tables[0].get(key, {}).items()}
        for key in ("values", "everyday")
    )
    lists = {
        key: [term for table in tables for term in _terms(subject, table.get(key, ""))]
        for key in {"names", "likely_names"}.union(*tables) - {"values", "everyday"}
    }
    if role not in lists["names"] + lists["likely_names"]:
        lists["names"].insert(0, role)
    terms = {
        key: Terms(own, as_parts=key not in _WHOLE, as_stems=key in _STEMS)
        for key, own in lists.items()
    }
    return Vocabulary(values=Meanings(exact, everyday), **terms)


@cache
def word_list(name: str, subject: str = "common", *, as_parts: bool = False) -> Terms:
    """Return a list that stands outside any table, in the subject's file or the common one."""
    return Terms(_terms(subject, f"@{name}"), as_parts=as_parts)


def _terms(subject: str, text: str) -> Iterator[str]:
    for term in text.split():
        if term.startswith("@"):
            yield from _terms(subject, (_file("common") | _file(subject))[term[1:]])
        else:
            yield term


@cache
def _file(subject: str) -> dict[str, Any]:
    path = files(__package__) / f"{subject}.toml"
    return tomllib.loads(path.read_text("utf-8")) if path.is_file() else {}
