"""Weighs one column for one field, by its name and by its values."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from abrp_geo.read.columns.fields import Field
from abrp_geo.read.columns.parsers.base import Column, Parser, Weight
from abrp_geo.read.table import POSITION_ROLES, ReadOptions
from abrp_geo.read.values.cells import parse_number
from abrp_geo.read.vocabulary.loading import Vocabulary, vocabulary
from abrp_geo.read.vocabulary.terms import plain

# The points for a name. Those for the values are a `Weight`.
_NAME, _STRONG_WORD, _WORD, _HINT = 20, 10, 5, 2
# The points that a column needs to be used, and to be suggested. With any, it is mentioned.
_TO_USE, _TO_SUGGEST = 4, 2


class Verdict(IntEnum):
    """What to do with a column, unless another is better."""

    # Say that the role has no column, but do not name this one.
    WARN = 1
    # Name it as one that is not used.
    MENTION = 2
    # Show the flag that would use it.
    SUGGEST = 3
    USE = 4


class Score(NamedTuple):
    """How good a match is. Each part counts before those below it."""

    has_cells: bool
    is_first: bool
    is_sure: bool
    fits: bool
    is_name: bool
    is_whole: bool
    # Higher for an earlier name, and then for the `best` words.
    preference: float
    name_points: int


class Match(NamedTuple):
    """A column, weighed for a field."""

    field: Field
    parser: Parser
    verdict: Verdict
    score: Score
    # Whether it would be used but for cells that cannot be read.
    lacks_only_fit: bool

    @property
    def number(self) -> int:
        """The column's number."""
        return self.parser.column.number


class _Name(NamedTuple):
    """A header that is one of a role's whole names, and its place in their list."""

    rank: int
    is_sure: bool


def weigh(field: Field, column: Column) -> Match | None:
    """Weigh a column for a field. Return None if nothing speaks for it."""
    parser = field.parser(column)
    name = _as_name(column.words, column.header)
    if name and name.is_sure:
        is_dropped = field.may_be_dropped and column.texts and not parser.fit
        verdict = Verdict.SUGGEST if is_dropped else Verdict.USE
        return Match(field, parser, verdict, _score(parser, name, _NAME), bool(is_dropped))
    if not column.texts or column.words.never.is_in(column.header):
        return None
    name_points = _NAME if name else _points_of_words(column.words, column.header)
    if (points := name_points + parser.weight()) <= 0:
        return None
    score = _score(parser, name, name_points)
    if not name and column.words.doubtful.is_in(column.header):
        verdict = Verdict.WARN
    elif points >= _TO_USE and (score.fits or (name and parser.fit)):
        verdict = Verdict.USE
    else:
        verdict = Verdict.SUGGEST if points >= _TO_SUGGEST else Verdict.MENTION
    return Match(field, parser, verdict, score, points >= _TO_USE and not score.fits)


def _score(parser: Parser, name: _Name | None, name_points: int) -> Score:
    words, header = parser.column.words, parser.column.header
    fits, is_whole = parser.fit >= parser.enough, bool(name) or not words.parts.is_in(header)
    # Each word counts for more than all later ones, and together they count for less than 1.
    best_words = sum(0.5 ** (rank + 1) for rank in words.best.ranks_in(header))
    return Score(
        has_cells=bool(parser.column.texts),
        is_first=fits and is_whole and words.first.is_in(header),
        is_sure=bool(name and name.is_sure),
        fits=fits,
        is_name=bool(name),
        is_whole=is_whole,
        preference=best_words - name.rank if name else best_words,
        name_points=name_points,
    )


def _as_name(words: Vocabulary, header: str) -> _Name | None:
    """Look a header up among the whole names."""
    # A unit or a hint in brackets is no part of the name.
    name = re.sub(r"[(\[（].*", "", header) or header
    if (rank := words.names.rank(name)) is not None:
        return _Name(rank, is_sure=True)
    for form in words.fillers.shortenings(name):
        if (rank := words.likely_names.rank(form)) is not None:
            return _Name(rank, is_sure=False)
    return None


def _points_of_words(words: Vocabulary, header: str) -> int:
    lists = ((words.strong_words, _STRONG_WORD), (words.words, _WORD), (words.hints, _HINT))
    points = next((points for terms, points in lists if terms.is_in(header)), 0)
    return points + Weight.AGAINST if words.against.is_in(header) else points


def known_names(
    cells: Sequence[str], contents: str, roles: Iterable[str], options: ReadOptions
) -> int:
    """Count the different names in a row that are known, which tells a header from other rows."""
    known = {name for _, name in options.columns if plain(name) in map(plain, cells) and name}
    worded = [cell for cell in cells if re.search(r"[^\W\d]", cell)]
    # A likely name, such as "School" or "No", is as often a cell. Beside numbers it is one.
    has_numbers = any(parse_number(cell) is not None for cell in cells)
    for role in roles:
        words = vocabulary(contents, role)
        may_be_longer = role in (*POSITION_ROLES, "address")
        for cell in worded:
            name = _as_name(words, cell)
            is_name = name and (name.is_sure or not (has_numbers or role == "status"))
            # Not a sentence, nor a code such as X12.
            is_short = len(cell) < 30 and not re.search(r"\b[XYxy]\d", cell)
            if is_name or (may_be_longer and is_short and words.words.is_in(cell)):
                known.add(cell)
    return len(set(map(plain, known)))
