"""The parsers of text, numbers, positions and times.

A parser is made for one column. It reads a cell, and also tells how well the column suits its role.
"""

import math
import re
import shlex
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from enum import IntEnum
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.read.table import Table, as_text
from abrp_geo.read.values.cells import (
    could_be_thousands,
    is_blank,
    is_unknown_count,
    parse_count,
    parse_number,
    parse_yes_no,
)
from abrp_geo.read.values.coordinates import looks_like_position, parse_angle, parse_shape
from abrp_geo.read.values.times import day_orders, is_excel_day, parse_moment
from abrp_geo.read.vocabulary.loading import Vocabulary, vocabulary
from abrp_geo.read.vocabulary.terms import words_of

# A column is judged by this many of its most common values, among this many cells.
_VALUES_JUDGED, _CELLS_SAMPLED = 40, 2_000
_FLAGS_SHOWN = 6


class Weight(IntEnum):
    """What a column's values say about a role, in the points of `scoring`."""

    RULES_OUT = -100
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


class Id(Parser):
    """Text that differs from row to row."""

    enough = 1.0

    @cached_property
    def fit(self) -> float:
        column = self.column
        ids = [text for row in column.table.rows if (text := as_text(row.cells[column.number]))]
        return len(set(ids)) / max(1, len(ids))


class Name(Parser):
    """Text that is no number."""

    def _suits(self, text: str) -> bool:
        return parse_number(text) is None


class Phone(Parser):
    """A phone number, kept as it is written."""

    def _suits(self, text: str) -> bool:
        return len(re.findall(r"\d", text)) >= 5

    def weight(self) -> Weight:
        return Weight.FAIR if self.fit >= self.enough else Weight.NEUTRAL


class YesNo(Parser):
    """Yes or no."""

    def read(self, cell: Any) -> bool | None:
        return parse_yes_no(cell)

    def remedy(self, cells: list[str]) -> Message:
        return use_words(self.column, ["yes", "no"], cells)


class Number(Parser):
    """Any number."""

    def read(self, cell: Any) -> float | None:
        return parse_number(cell)


class Count(Parser):
    """A whole number of people. An average is rounded up, so that nobody lacks a seat."""

    problem = messages.cell_not_whole()
    # A column with no telling name is not taken for this role if it goes higher.
    most: ClassVar[int] = 2_000
    rounds_up: ClassVar[bool] = True

    def read(self, cell: Any) -> int | None:
        return parse_count(cell)

    def stand_in(self, cell: Any) -> StandIn | None:
        if is_unknown_count(cell):
            return StandIn(None, messages.cell_coded_as_unknown())
        # Under the role's own name, a fraction is a typing error.
        if self.column.header.casefold() == self.column.role or not _is_amount(cell):
            return None
        amount = parse_number(cell) or 0
        if self.rounds_up:
            return StandIn(math.ceil(amount), self.problem, messages.rounded_up())
        return StandIn(math.floor(amount), self.problem, messages.rounded_down())

    def remedy(self, cells: list[str]) -> Message:
        return messages.write_plain_digits()

    def _suits(self, text: str) -> bool:
        return self.read(text) is not None or _is_amount(text) or is_unknown_count(text)

    def weight(self) -> Weight:
        column, texts = self.column, [t for t in self.column.texts if not is_unknown_count(t)]
        if not texts or _are_codes(texts) or _numbers_the_rows(column):
            return Weight.RULES_OUT
        if self.fit < self.enough:
            # Such as "2 adults, 3 children".
            has_counts = column.share(lambda text: re.match(r"\D{0,12}\d{1,4}(?!\d)", text)) > 0.5
            return Weight.NEUTRAL if has_counts else Weight.RULES_OUT
        counts = [count for text in texts if (count := parse_count(text)) is not None]
        if words_of(column.header)[-1:] in (("no",), ("nr",), ("number",)):
            # "Case no" numbers a case, where "No. of cases" counts them.
            return Weight.UNLIKELY
        if len(counts) < 0.9 * len(texts) or not 1 < max(counts) <= self.most:
            return Weight.NEUTRAL
        are_years = min(counts) > 1900 and max(counts) < 2100
        is_serial = sorted(counts) == list(range(min(counts), min(counts) + len(column.table.rows)))
        return Weight.UNLIKELY if are_years or (is_serial and len(counts) > 2) else Weight.POSSIBLE


class Occupants(Count):
    """The people who are at a facility already."""

    most = 20_000

    def weight(self) -> Weight:
        # Without a name that says so, numbers are no reason to think that beds are taken.
        return min(super().weight(), Weight.NEUTRAL)


class Beds(Count):
    """A facility's beds. A fraction, as worked out from floor space, is rounded down."""

    most, rounds_up = 20_000, False

    def weight(self) -> Weight:
        return Weight.RULES_OUT if _is_status(self.column) else super().weight()


class Seats(Count):
    """A vehicle's seats."""

    most, rounds_up = 150, False


class CountOrYes(Count):
    """How many of a row's people need something. Yes means one."""

    def read(self, cell: Any) -> int | None:
        answer = parse_yes_no(cell)
        return parse_count(cell) if answer is None else int(answer)

    def stand_in(self, cell: Any) -> StandIn | None:
        # A spare place does less harm than a missing one.
        return super().stand_in(cell) or StandIn(
            1, messages.cell_not_known(), messages.taken_as("1")
        )

    def remedy(self, cells: list[str]) -> Message:
        return use_words(self.column, ["yes", "no", "a number"], cells)

    def weight(self) -> Weight:
        return Weight.NEUTRAL


class Angle(Parser):
    """One coordinate."""

    def read(self, cell: Any) -> object:
        return parse_angle(cell)


class Position(Parser):
    """A whole position or shape in one cell."""

    def read(self, cell: Any) -> object:
        return parse_shape(cell)

    def weight(self) -> Weight:
        return Weight.CLEAR if self.column.share(looks_like_position) > 0.5 else Weight.NEUTRAL


class Moment(Parser):
    """A time, with day and month in either order. The whole column settles which, later."""

    def read(self, cell: Any) -> object:
        readings = (parse_moment(cell, day_first=order) for order in day_orders(None))
        return next((moment for moment in readings if moment is not None), None)

    def remedy(self, cells: list[str]) -> Message:
        return messages.write_times()


class ReadyTime(Moment):
    """The time at which a vehicle is ready."""

    def weight(self) -> Weight:
        return Weight.RULES_OUT if _is_status(self.column) else Weight.NEUTRAL


class ClockTime(Moment):
    """A time that is a plain number only if the column's name says "time"."""

    def _suits(self, text: str) -> bool:
        moment = self.read(text)
        if isinstance(moment, float):
            return is_excel_day(moment) or self.column.words.strong_words.is_in(self.column.header)
        return moment is not None

    def weight(self) -> Weight:
        column = self.column
        has_clock = column.share(lambda text: re.search(r"\d:\d\d", text)) == 1
        # Parsing times is slow, and a column with neither sign gets no points anyway.
        if not has_clock and not column.words.words.is_in(column.header):
            return Weight.NEUTRAL
        if self.fit >= self.enough:
            return Weight.POSSIBLE
        return Weight.NEUTRAL if self.fit else Weight.RULES_OUT


class Dated(Moment):
    """A time that has a date. One readable cell will do, since many may be "to be announced"."""

    enough = 0.001

    def _suits(self, text: str) -> bool:
        moment = self.read(text)
        return is_excel_day(moment) if isinstance(moment, float) else isinstance(moment, datetime)


class TimeOfDay(Moment):
    """A time that has no date."""

    def _suits(self, text: str) -> bool:
        return isinstance(self.read(text), time)


class CallTime(ClockTime):
    """The time of a call. A date alone is one only if the column's name speaks of a call."""

    def weight(self) -> Weight:
        column = self.column
        has_hours = column.share(lambda text: re.search(r"\d[:h時时시]\d|\.\d+$|^\d{10}", text))
        if not has_hours and not column.words.best.is_in(column.header):
            return Weight.RULES_OUT
        return super().weight()


def use_words(column: Column, words: Sequence[str], cells: list[str]) -> Message:
    """Say which words a column takes, and show the flags that would explain its other cells."""
    use = messages.use_these_words(words[:-1], words[-1])
    return messages.sentences([use, explain_values(column, cells)]) if cells else use


def explain_values(column: Column, cells: list[str]) -> Message:
    """Show a `--value` for each of the first cells. Only the user knows what they mean."""
    arguments = [quoted(f"{column.role}:{cell}=MEANING") for cell in cells[:_FLAGS_SHOWN]]
    return messages.explain_values(arguments)


def quoted(argument: str) -> str:
    """Quote a flag's argument for a shell. Double quotes, where they are safe, suit Windows too."""
    if re.fullmatch(r"[\w=:.-]+", argument):
        return argument
    return shlex.quote(argument) if re.search(r'["$`!\\]', argument) else f'"{argument}"'


def _is_status(column: Column) -> bool:
    """Tell whether a column such as "available" holds only 0 and 1, which then mean no and yes."""
    are_answers = column.share(lambda text: text in ("0", "1")) == 1
    return are_answers and column.header in column.words.likely_names


def _is_amount(cell: Any) -> bool:
    number = parse_number(cell)
    return number is not None and 0 <= number < 1e9 and not could_be_thousands(cell)


def _are_codes(texts: list[str]) -> bool:
    """Tell whether these are postcodes, phone numbers or dates, which are written alike."""
    if any(re.match(r"\+|0\d", text) for text in texts):
        return True
    lengths = {len(re.sub(r"\D", "", text)) for text in texts}
    are_round = all(text.endswith("00") for text in texts)
    has_letters = any(re.search(r"[^\W\d]{2}|[^\x00-\x7f]", text) for text in texts)
    return min(lengths) >= 5 and not are_round and not has_letters


def _numbers_the_rows(column: Column) -> bool:
    """Tell whether the first cells count up by one, for too long to be chance."""
    counts = [parse_count(row.cells[column.number]) for row in column.table.rows[:20]]
    first = counts[0] or 0
    return len(counts) >= 5 and counts == list(range(first, first + len(counts)))
