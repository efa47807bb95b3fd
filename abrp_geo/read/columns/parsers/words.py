"""The parsers of cells that hold one of a few words, such as a triage class."""

import re
from collections.abc import Collection, Sequence
from typing import Any, ClassVar, get_args

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model import events
from abrp_geo.model.inputs import PRIORITIES, Priority
from abrp_geo.model.profile import PROFILES
from abrp_geo.read.columns.parsers.base import Column, Parser, StandIn, Weight, use_words
from abrp_geo.read.columns.parsers.simple import Id
from abrp_geo.read.table import as_text
from abrp_geo.read.values.cells import parse_number
from abrp_geo.read.vocabulary.loading import vocabulary, word_list
from abrp_geo.read.vocabulary.terms import plain

# A column with more values than this holds free text, and no categories.
MOST_CATEGORIES = 12
# What `Mobility` reads, from the least needy to the neediest.
MOBILITIES = ("walking", "aided", "wheelchair", "stretcher")


class Words(Parser):
    """A word of the role's vocabulary. Of several in a cell, the vocabulary's first counts."""

    # The meanings that a remedy offers.
    choices: ClassVar[tuple[str, ...]]
    # Whether a cell may have other words too, besides the fillers. "No" would be one.
    allows_other_words: ClassVar[bool] = True

    def read(self, cell: Any) -> Any:
        return next(iter(self._meanings(cell)), None)

    def _meanings(self, cell: Any) -> list[str]:
        words = self.column.words
        if (number := parse_number(cell)) is not None:
            return words.values.find(as_text(number))[0] if number >= 0 and not number % 1 else []
        meanings, others = words.values.find(as_text(cell))
        is_clear = self.allows_other_words or all(word in words.fillers for word in others)
        return meanings if is_clear else []

    def everyday_meaning(self, cell: Any) -> str | None:
        meaning: str | None = self.read(cell)
        is_everyday = meaning and self.column.words.values.is_everyday(as_text(cell), meaning)
        return meaning if is_everyday else None

    def options(self) -> Sequence[str]:
        return [word for word in self.choices if self.read(word) is not None]

    def remedy(self, cells: list[str]) -> Message:
        return use_words(self.column, self.choices, cells)


class Triage(Words):
    """A triage class, by its colour, name or number. Every word must say the same."""

    choices, allows_other_words = ("red", "yellow", "green", "black"), False

    def read(self, cell: Any) -> str | None:
        if plain(as_text(cell)) == "urgent" and self._has_class_below_urgent():
            return "red"
        meanings = self._meanings(cell)
        return meanings[0] if len(meanings) == 1 else None

    def _has_class_below_urgent(self) -> bool:
        return any(text in word_list("below_urgent", "requests") for text in self.column.texts)

    def unclear(self) -> list[str]:
        # Numbers may run either way.
        return [text for text in self.column.texts if not (_is_word(text) and self.read(text))]

    def weight(self) -> Weight:
        column, words = self.column, list(filter(_is_word, self.column.texts))
        if len(column.texts) > MOST_CATEGORIES:
            return Weight.AGAINST
        classes = {self.read(word) for word in words if not self.everyday_meaning(word)} - {None}
        if not self.unclear() and len(classes) > 1:
            return Weight.CLEAR
        is_hinted = not self.unclear() and column.words.hints.is_in(column.header)
        has_red = "red" in map(self.read, words)
        return Weight.FAIR if is_hinted or has_red or classes - {"green"} else Weight.NEUTRAL


class TriageList(Parser):
    """A list of triage classes, such as "red yellow" or "1, 2", or the word "all" or "none"."""

    def read(self, cell: Any) -> tuple[Priority, ...] | None:
        text, words = as_text(cell), vocabulary("requests", "priority")
        if plain(text) in ("all", "any"):
            return PRIORITIES
        # Elsewhere "none" is a way to write a blank, which here would mean everyone.
        if plain(text) in ("none", "nil"):
            return ()
        classes, others = words.values.find(text)
        # A range such as "1-3" could mean two classes or three.
        if not classes or re.search("[–-]", text) or any(w not in words.fillers for w in others):
            return None
        return tuple(priority for priority in PRIORITIES if priority in classes)

    def remedy(self, cells: list[str]) -> Message:
        return messages.list_triage_classes()


class Mobility(Words):
    """Walking, aided, wheelchair or stretcher. Of several, the one that needs most counts."""

    choices, allows_other_words = ("walking", "wheelchair", "stretcher"), False

    def stand_in(self, cell: Any) -> StandIn | None:
        text = as_text(cell)
        # Such as "wheelchair, needs a hoist". A spare place does less harm than a missing one.
        if not _names_an_aid(text) or word_list("negations").is_in(text):
            return None
        meaning = "stretcher" if _names_an_aid(text, ["stretcher"]) else "wheelchair"
        return StandIn(meaning, messages.cell_partly_known(), messages.taken_as(meaning))

    def _suits(self, text: str) -> bool:
        return bool(self.read(text) or self.stand_in(text))

    def weight(self) -> Weight:
        texts = self.column.texts
        has_aid = any(map(_names_an_aid, texts))
        # Everyday words alone say little: a phone may be "mobile".
        is_exact = self.fit == 1 and not all(map(self.everyday_meaning, texts))
        if is_exact or (has_aid and self.fit >= self.enough):
            return Weight.CLEAR
        return Weight.FAIR if has_aid and len(texts) <= MOST_CATEGORIES else Weight.NEUTRAL


class FacilityKind(Words):
    """Hospital or shelter. One word of "field hospital" or "school gym" is enough."""

    choices = ("hospital", "shelter")

    def read(self, cell: Any) -> str | None:
        kind: str | None = super().read(cell)
        return "hospital" if kind == "clinic" else kind

    def stand_in(self, cell: Any) -> StandIn:
        # The reader of facilities warns, if it matters.
        return StandIn(None, None)


class ReportKind(Words):
    """What a report says has happened. Every word must say the same, so "not boarded" is unread."""

    choices, allows_other_words = get_args(events.ReportKind), False

    def read(self, cell: Any) -> str | None:
        meanings = self._meanings(cell)
        # A question is no report.
        return meanings[0] if len(meanings) == 1 and "?" not in as_text(cell) else None

    def weight(self) -> Weight:
        return Weight.CLEAR if self.fit >= self.enough else Weight.NEUTRAL


class VehicleType(Words):
    """The name of a profile or of its file, or a word for a kind of vehicle."""

    choices = ("bus", "ambulance", "a TOML file")

    def __init__(self, column: Column, known: Collection[str] = ()) -> None:
        super().__init__(column)
        self._known = {name.lower() for name in known}

    def read(self, cell: Any) -> str | None:
        text = as_text(cell)
        is_own = text.lower() in self._known or text.lower().endswith(".toml")
        return text if is_own else super().read(cell)

    def weight(self) -> Weight:
        is_named = self.column.header in self.column.words.likely_names
        if self.fit == 1:
            return Weight.FAIR
        return Weight.NEUTRAL if is_named or self.fit >= self.enough else Weight.RULES_OUT


class VehicleId(Id):
    """A vehicle's id. A column called "vehicle" may hold the profiles instead."""

    def weight(self) -> Weight:
        are_profiles = self.column.share(lambda text: text.lower() in PROFILES) == 1
        return Weight.RULES_OUT if are_profiles else Weight.NEUTRAL


def _names_an_aid(text: str, aids: Collection[str] = ("wheelchair", "stretcher")) -> bool:
    return any(word_list(f"{aid}_words").is_in(text) for aid in aids)


def _is_word(text: str) -> bool:
    """Tell whether the text is more than a number or a letter, which may mean anything."""
    return parse_number(text) is None and (len(text) > 2 or not text.isascii())
