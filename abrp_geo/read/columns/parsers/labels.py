"""The parsers of words that users choose themselves: tags, parties and destinations.

A cell that says "none" is read as empty, so that a re-plan can take a label away. A blank is not
read, and leaves it as it was.
"""

import re
from functools import cached_property
from typing import Any, NamedTuple

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.read.columns.parsers.base import Column, Parser, StandIn, Weight
from abrp_geo.read.columns.parsers.words import MOBILITIES, Triage
from abrp_geo.read.table import as_text, cell_key
from abrp_geo.read.values.cells import (
    cleaned,
    is_blank,
    is_unknown_count,
    parse_count,
    parse_yes_no,
    says_none,
)
from abrp_geo.read.vocabulary.loading import vocabulary, word_list
from abrp_geo.read.vocabulary.terms import plain, words_of

# The stroke in "w/c" or "n/a" parts nothing.
_BETWEEN_PHRASES = re.compile(r"[,;:|\\+&()\[\]{}\n、。،؛·•]|[.!?](?!\w)|(?<!\b\w)/|/(?!\w\b)")
_AROUND_A_TAG = "\"'“”‘’«»#*-_"
# A phrase with more words than this is a sentence.
_MOST_TAGS_IN_A_ROW = 5
_LARGEST_PARTY_SIZE = 30


class Tagged(NamedTuple):
    """What a cell of tags says."""

    tags: tuple[str, ...]
    # Words such as "wheelchair" are no tags. This is the neediest mobility that they name.
    mobility: str | None = None


class Tags(Parser):
    """Words in lower case, such as "oxygen pets". A word that follows "no" is left out."""

    problem = messages.cell_not_tags()

    def read(self, cell: Any) -> Tagged | None:
        if says_none(cell) or parse_yes_no(cell) is False or as_text(cell) in ("[]", "()"):
            return Tagged(())
        tagged, is_plain = self._parse(cell)
        return tagged if is_plain and tagged != Tagged(()) else None

    def stand_in(self, cell: Any) -> StandIn:
        tagged, _ = self._parse(cell)
        if tagged == Tagged(()):
            return StandIn(None, self.problem, messages.no_tag_taken())
        return StandIn(tagged, self.problem, messages.words_taken_as_tags())

    def remedy(self, cells: list[str]) -> Message:
        return messages.write_tags()

    def _suits(self, text: str) -> bool:
        return self._parse(text)[0] != Tagged(()) or self.read(text) is not None

    def _parse(self, cell: Any) -> tuple[Tagged, bool]:
        """Return what a cell says, and whether it is a plain list and no sentence."""
        column = self.column
        if parse_yes_no(cell):
            # Yes under "Oxygen" is that tag. Under "Needs" it does not say which.
            is_general = (
                column.header in column.words.names or column.header in column.words.likely_names
            )
            cell = None if is_general else column.header
        if is_blank(cell) or is_unknown_count(cell):
            return Tagged(()), True
        tags, mobilities, is_plain = [], [], True
        mobility_words = vocabulary("requests", "mobility").values
        for phrase in _BETWEEN_PHRASES.split(cleaned(as_text(cell)).lower()):
            words = [word.strip(_AROUND_A_TAG) for word in phrase.split()]
            affirmed = _without_the_denied(words)
            is_plain &= affirmed == words and len(words) <= _MOST_TAGS_IN_A_ROW
            named, others = mobility_words.find(" ".join(affirmed))
            mobilities += named
            tags += [w for w in affirmed if _is_tag(w) and set(words_of(w)).intersection(others)]
        if not is_plain:
            # The sentence may be "unable to walk".
            mobilities = [mobility for mobility in mobilities if mobility != "walking"]
        neediest = max(mobilities, key=MOBILITIES.index, default=None)
        return Tagged(tuple(sorted(set(tags))), neediest), is_plain


class Needs(Tags):
    """The tags of a request. A column of triage classes is left for the priority."""

    def everyday_meaning(self, cell: Any) -> str | None:
        return self._parse(cell)[0].mobility

    def _suits(self, text: str) -> bool:
        return not self._are_classes and super()._suits(text)

    @cached_property
    def _are_classes(self) -> bool:
        return Triage(Column(self.column.table, self.column.number, "priority")).fit == 1


class Label(Parser):
    """Text that names something, such as a facility."""

    def read(self, cell: Any) -> str | None:
        if says_none(cell) or as_text(cell) in self.column.words.fillers:
            return ""
        return None if is_blank(cell) or is_unknown_count(cell) else as_text(cell)

    def stand_in(self, cell: Any) -> StandIn:
        return StandIn(None, None)


class Party(Label):
    """The name of a party, in the spelling of its first row. Yes and no name none."""

    def __init__(self, column: Column) -> None:
        super().__init__(column)
        self._spellings: dict[str, str] = {}

    def read(self, cell: Any) -> str | None:
        name = "" if as_text(cell) == "0" else super().read(cell)
        return name and self._spellings.setdefault(cell_key(name), name)

    def remedy(self, cells: list[str]) -> Message:
        return messages.name_each_party()

    def _suits(self, text: str) -> bool:
        return not self._are_answers

    @cached_property
    def _are_answers(self) -> bool:
        """Whether the cells only say yes and no."""
        answers = {parse_yes_no(text) for text in self.column.texts}
        # One letter or digit alone may well be a party's name.
        is_clear = len(answers) > 1 or any(len(text) > 1 for text in self.column.texts)
        return None not in answers and is_clear and not self.could_be_sizes

    @property
    def could_be_sizes(self) -> bool:
        """Whether most cells are like "3" or "2 adults", and the header does not say "id"."""
        is_code = word_list("codes").is_in(self.column.header)
        sizes, names = self.column.share(_could_be_a_size), self.column.share(self.read)
        return not is_code and sizes > names / 2

    def weight(self) -> Weight:
        return Weight.NEUTRAL if self.fit and not self.could_be_sizes else Weight.RULES_OUT


def _could_be_a_size(text: str) -> bool:
    if (count := parse_count(text)) is not None:
        return 0 < count <= _LARGEST_PARTY_SIZE
    is_of_people = word_list("parts").is_in(text) or word_list("people_words").is_in(text)
    return text[0].isdigit() and is_of_people


def _without_the_denied(words: list[str]) -> list[str]:
    """Drop each word such as "no", and the word after it."""
    denials = {i for i, word in enumerate(words) if word in word_list("denials")}
    return [word for i, word in enumerate(words) if not denials & {i - 1, i}]


def _is_tag(word: str) -> bool:
    return not (is_blank(word) or plain(word).isdigit() or word in word_list("between_tags"))
