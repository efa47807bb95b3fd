"""The parsers that tell which columns hold times. `columns.times` then reads the cells."""

import re
from datetime import datetime, time
from typing import Any

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.read.columns.parsers.base import Parser, Weight, means_yes_or_no
from abrp_geo.read.table import as_text
from abrp_geo.read.values.times import day_orders, is_excel_day, parse_moment, with_midnight_as_zero


class AnyTime(Parser):
    """A time, with day and month in either order. The whole column settles which, later."""

    def read(self, cell: Any) -> object:
        readings = (parse_moment(cell, day_first=order) for order in day_orders(None))
        return next((moment for moment in readings if moment is not None), None)

    def remedy(self, cells: list[str]) -> Message:
        return messages.write_times()


class TimeOfCall(AnyTime):
    """The time of a call. A plain number is one only if the column's name says "time"."""

    def _suits(self, text: str) -> bool:
        moment = self.read(text)
        if isinstance(moment, float):
            return is_excel_day(moment) or self.column.words.strong_words.is_in(self.column.header)
        return moment is not None

    def weight(self) -> Weight:
        column, words = self.column, self.column.words
        # A date alone may be that of anything, unless the name speaks of a call.
        has_hours = column.share(lambda text: re.search(r"\d[:h時时시]\d|\.\d+$|^\d{10}", text))
        if not has_hours and not words.best.is_in(column.header):
            return Weight.RULES_OUT
        # Parsing times is slow, and a column with neither sign gets no points anyway.
        has_clock = column.share(lambda text: re.search(r"\d:\d\d", text)) == 1
        if not has_clock and not words.words.is_in(column.header):
            return Weight.NEUTRAL
        if self.fit >= self.enough:
            return Weight.POSSIBLE
        return Weight.NEUTRAL if self.fit else Weight.RULES_OUT


class ReadyTime(AnyTime):
    """The time at which a vehicle is ready."""

    def weight(self) -> Weight:
        return Weight.RULES_OUT if means_yes_or_no(self.column) else Weight.NEUTRAL


class Hour(ReadyTime):
    """The time at which a shift ends or a facility opens."""

    def read(self, cell: Any) -> object:
        return 0.0 if self.sets_no_limit(cell) else super().read(with_midnight_as_zero(cell))

    def sets_no_limit(self, cell: Any) -> bool:
        """Tell whether a cell says that there is no such time, as "none" and "open" do."""
        return as_text(cell) in self.column.words.fillers


class Dated(AnyTime):
    """A time that has a date. One readable cell will do, since many may be "to be announced"."""

    enough = 0.001

    def _suits(self, text: str) -> bool:
        moment = self.read(text)
        return is_excel_day(moment) if isinstance(moment, float) else isinstance(moment, datetime)


class TimeOfDay(AnyTime):
    """A time that has no date."""

    def _suits(self, text: str) -> bool:
        return isinstance(self.read(text), time)
