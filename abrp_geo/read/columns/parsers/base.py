"""What all parsers share, and the parser of plain text."""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.read.table import Table, as_text
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.vocabulary.loading import Vocabulary, vocabulary

# A column is judged by this many of its most common values, among this many cells.
_VALUES_JUDGED, _CELLS_SAMPLED = 40, 2_000
_FLAGS_SHOWN = 6


class Weight(IntEnum):
    """What a column's values say about a role, in the points of `scoring`."""

    RULES_OUT = -100
    # Only a whole name or a strong word outweighs it.
    AGAINST = -6
    UNLIKELY = -1
    NEUTRAL = 0
    # Worth a mention, if the role has no column.
    POSSIBLE = 1
    # Worth a suggestion, and enough together with a hint in the name.
    FAIR = 2
    # Enough under any name.
    CLEAR = 4


class StandIn(NamedTuple):
    """The value for a cell that cannot be read as it is, and the warning's two parts."""

    value: Any
    # None if there is nothing to warn of.
    problem: Message | None
    # None for the field's default.
    outcome: Message | None = None


@dataclass(frozen=True)
class Column:
    """A column of a table, taken for one role."""

    table: Table
    number: int
    role: str

    @property
    def header(self) -> str:
        """The column's name."""
        return self.table.headers[self.number]

    @property
    def is_chosen(self) -> bool:
        """Whether the user has given the column this role."""
        return self.table.chosen.get(self.role) == self.number

    @property
    def words(self) -> Vocabulary:
        """The vocabulary of the role."""
        return vocabulary(self.table.contents, self.role)

    @cached_property
    def texts(self) -> dict[str, int]:
        """The most common values that are not blank, after `--value`, and how often each occurs."""
        if self.number not in self.table.samples:
            cells = [c for row in self.table.rows if (c := row.cells[self.number]) is not None]
            counts = Counter(map(as_text, cells[:: 1 + len(cells) // _CELLS_SAMPLED]))
            self.table.samples[self.number] = counts.most_common(_VALUES_JUDGED)
        texts = Counter[str]()
        for text, count in self.table.samples[self.number]:
            if not is_blank(meant := self.table.meant(text, self.role)):
                texts[meant] += count
        return texts

    def share(self, test: Callable[[str], object]) -> float:
        """Return the share of the cells that pass a test. It is 0 in an empty column."""
        passing = sum(count for text, count in self.texts.items() if test(text))
        return passing / max(1, sum(self.texts.values()))


class Parser:
    """Reads cells as text. The other parsers build on it."""

    # A column fits its role if this share of its cells do.
    enough: ClassVar[float] = 0.5
    # What a cell is that cannot be read, such as "not a whole number".
    problem: ClassVar[Message] = messages.cell_not_known()

    def __init__(self, column: Column) -> None:
        self.column = column

    def read(self, cell: Any) -> Any:
        """Return a cell's value, or None if it cannot be read."""
        return as_text(cell)

    def stand_in(self, cell: Any) -> StandIn | None:
        """Return what will do for a cell that cannot be read, or None if nothing will."""
        return None

    def everyday_meaning(self, cell: Any) -> str | None:
        """Return the meaning of a cell that was read by an everyday word, for the user to check."""
        return None

    def options(self) -> Sequence[str]:
        """Return the meanings that a menu can offer for a cell, if there are only a few."""
        return ()

    def remedy(self, cells: list[str]) -> Message:
        """Say how to mend these cells, which cannot be read."""
        return messages.sentences([])

    def unclear(self) -> list[str]:
        """Return the column's values that would have to be explained before it is used."""
        return [text for text in self.column.texts if not self._suits(text)]

    @cached_property
    def fit(self) -> float:
        """The share of the column's cells that suit the role."""
        return self.column.share(self._suits)

    def _suits(self, text: str) -> bool:
        return self.read(text) is not None

    def weight(self) -> Weight:
        """Weigh the column's values."""
        return Weight.NEUTRAL


def means_yes_or_no(column: Column) -> bool:
    """Tell whether a column such as "available" holds only 0 and 1, which then mean no and yes."""
    are_answers = column.share(lambda text: text in ("0", "1")) == 1
    return are_answers and column.header in column.words.likely_names


def use_words(column: Column, words: Sequence[str], cells: list[str]) -> Message:
    """Say which words a column takes, and show the flags that would explain its other cells."""
    use = messages.use_these_words(words[:-1], words[-1])
    return messages.sentences([use, _value_flags(column, cells)]) if cells else use


def _value_flags(column: Column, cells: list[str]) -> Message:
    """Show a `--value` for each of the first cells. Only the user knows what they mean."""
    arguments = [quoted(f"{column.role}:{cell}=MEANING") for cell in cells[:_FLAGS_SHOWN]]
    return messages.explain_values(arguments)


def quoted(argument: str) -> str:
    """Quote a flag's argument for a shell. Double quotes, where they are safe, suit Windows too."""
    if re.fullmatch(r"[\w=:.-]+", argument):
        return argument
    return shlex.quote(argument) if re.search(r'["$`!\\]', argument) else f'"{argument}"'
