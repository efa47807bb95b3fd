"""The parsers of counts: of people, beds, seats and other places, and of an intake."""

import math
import re
from collections.abc import Sequence
from typing import Any, ClassVar

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Layout
from abrp_geo.read.columns.parsers.base import (
    Column,
    Parser,
    StandIn,
    Weight,
    means_yes_or_no,
    use_words,
)
from abrp_geo.read.table import as_text
from abrp_geo.read.values.cells import (
    cleaned,
    could_be_thousands,
    is_unknown_count,
    parse_count,
    parse_number,
    parse_yes_no,
    says_none,
)
from abrp_geo.read.vocabulary.loading import word_list
from abrp_geo.read.vocabulary.terms import words_of

# The most places for wheelchairs, or for stretchers, in one vehicle.
MAX_PLACES = 500
_LAYOUT = re.compile(r"(?<!\d)(\d{1,6}) *\+ *(\d{1,6}) *\+ *(\d{1,6})(?!\d)")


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
        if not texts or _are_codes(texts):
            return Weight.AGAINST
        if self.fit < self.enough:
            # Such as "2 adults, 3 children".
            has_counts = column.share(lambda text: re.match(r"\D{0,12}\d{1,4}(?!\d)", text)) > 0.5
            return Weight.NEUTRAL if has_counts else Weight.AGAINST
        # "Case no" numbers a case, where "No. of cases" counts them. "Patient" may do either.
        words = words_of(column.header)
        is_numbered = words[-1:] in (("no",), ("nr",), ("number",))
        if _numbers_the_rows(column):
            return Weight.AGAINST if is_numbered or len(words) == 1 else Weight.UNLIKELY
        if is_numbered:
            return Weight.UNLIKELY
        counts = [count for text in texts if (count := parse_count(text)) is not None]
        if len(counts) < 0.9 * len(texts) or not 1 < max(counts) <= self.most:
            return Weight.NEUTRAL
        are_years = min(counts) > 1900 and max(counts) < 2100
        is_serial = sorted(counts) == list(range(min(counts), min(counts) + len(column.table.rows)))
        return Weight.UNLIKELY if are_years or (is_serial and len(counts) > 2) else Weight.POSSIBLE


class NamedCount(Count):
    """A number of people that only its column's name can point to, such as those in a shelter."""

    most = 20_000

    def weight(self) -> Weight:
        return min(super().weight(), Weight.NEUTRAL)


class Beds(Count):
    """A facility's beds. A fraction, as worked out from floor space, is rounded down."""

    most, rounds_up = 20_000, False

    def weight(self) -> Weight:
        return Weight.RULES_OUT if means_yes_or_no(self.column) else super().weight()


class Seats(Count):
    """A vehicle's seats."""

    most, rounds_up = 150, False


class CountOrYes(Count):
    """How many of a row's people need something. Yes means one."""

    def read(self, cell: Any) -> int | None:
        if says_none(cell):
            return 0
        answer = as_text(cell) in word_list("one_aid", "requests") or parse_yes_no(cell)
        return parse_count(cell) if answer is None else int(answer)

    def stand_in(self, cell: Any) -> StandIn | None:
        # A spare place does less harm than a missing one.
        one = StandIn(1, messages.cell_not_known(), messages.taken_as("1"))
        return super().stand_in(cell) or one

    def options(self) -> Sequence[str]:
        return ("yes", "no")

    def remedy(self, cells: list[str]) -> Message:
        return use_words(self.column, [*self.options(), "a number"], cells)

    def weight(self) -> Weight:
        return Weight.NEUTRAL


class Places(Seats):
    """A vehicle's places for wheelchairs, or for stretchers."""

    problem = messages.cell_not_places(MAX_PLACES)

    def read(self, cell: Any) -> int | None:
        count = 0 if says_none(cell) or parse_yes_no(cell) is False else parse_count(cell)
        return count if count is not None and count <= MAX_PLACES else None

    def stand_in(self, cell: Any) -> StandIn | None:
        if parse_yes_no(cell):
            return StandIn(1, messages.cell_not_whole(), messages.taken_as("1"))
        return super().stand_in(cell) if (parse_number(cell) or 0) < MAX_PLACES else None

    def _suits(self, text: str) -> bool:
        return super()._suits(text) or bool(parse_yes_no(text))

    def weight(self) -> Weight:
        return Weight.NEUTRAL


class Bays(NamedCount):
    """How many vehicles can load or unload at once."""

    def read(self, cell: Any) -> int | None:
        return parse_count(cell) or None

    def stand_in(self, cell: Any) -> StandIn | None:
        if parse_count(cell) == 0 or parse_yes_no(cell) is not None:
            # Even with no marked bay, one vehicle can stop.
            return StandIn(1, messages.cell_not_above_0(), messages.taken_as("1"))
        return super().stand_in(cell)


class Intake(Parser):
    """How many people a facility admits in an hour."""

    problem = messages.cell_not_above_0()
    least: ClassVar[float] = 0.1

    def read(self, cell: Any) -> float | None:
        text = re.sub(r"(?i)\s*(/|per)\s*h(r|our)?$", "", cleaned(as_text(cell)))
        rate = parse_count(text) if could_be_thousands(text) else parse_number(text)
        return float(rate) if rate and self.least <= rate < 1e9 else None

    def stand_in(self, cell: Any) -> StandIn | None:
        return StandIn(None, messages.cell_coded_as_unknown()) if is_unknown_count(cell) else None

    def remedy(self, cells: list[str]) -> Message:
        return messages.write_intake(self.least)


class Layouts(Parser):
    """The ways to set up a vehicle, each as seats+wheelchairs+stretchers: "12+0+0; 6+2+0"."""

    problem = messages.cell_not_layouts()

    def read(self, cell: Any) -> tuple[Layout, ...] | None:
        text = cleaned(as_text(cell))
        # All three numbers are needed: in a list of coaches, 2+2 is a row of seats.
        layouts = [Layout(*map(int, numbers)) for numbers in _LAYOUT.findall(text)]
        is_all_read = re.fullmatch(r"([\s;,|/]|or)*", _LAYOUT.sub("", text))
        are_usable = all(any(one) and max(one[1:]) <= MAX_PLACES for one in layouts)
        return tuple(dict.fromkeys(layouts)) if layouts and is_all_read and are_usable else None

    def remedy(self, cells: list[str]) -> Message:
        return messages.write_layouts()

    def weight(self) -> Weight:
        return Weight.NEUTRAL if self.fit else Weight.RULES_OUT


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
