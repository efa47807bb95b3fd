"""The parsers of ids, names, phone numbers, yes and no, numbers and positions."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from abrp_geo.messages import Message
from abrp_geo.read.columns.parsers.base import Parser, Weight, use_words
from abrp_geo.read.table import as_text
from abrp_geo.read.values.cells import (
    parse_number,
    parse_yes_no,
)
from abrp_geo.read.values.coordinates import looks_like_position, parse_angle, parse_shape


class Id(Parser):
    """Text that differs from row to row."""

    enough = 1.0

    @cached_property
    def fit(self) -> float:
        column = self.column
        ids = [text for row in column.table.rows if (text := as_text(row.cells[column.number]))]
        return len(set(ids)) / max(1, len(ids))


class Reference(Parser):
    """The id of something in another list, as it is written. A dash stands for none."""

    def read(self, cell: Any) -> str | None:
        text = as_text(cell)
        return text if text.strip("-–—?") else None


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

    def options(self) -> Sequence[str]:
        return ("yes", "no")

    def remedy(self, cells: list[str]) -> Message:
        return use_words(self.column, self.options(), cells)


class Number(Parser):
    """Any number."""

    def read(self, cell: Any) -> float | None:
        return parse_number(cell)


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
