"""Whether a row is in force, by a column of words such as "closed" or one of yes and no."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import Any, cast

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Status
from abrp_geo.read.columns.parsers.base import Column, Parser, Weight, use_words
from abrp_geo.read.columns.parsers.words import MOST_CATEGORIES
from abrp_geo.read.table import Table, as_text
from abrp_geo.read.values.cells import is_blank, parse_number, parse_yes_no
from abrp_geo.read.vocabulary.loading import word_list
from abrp_geo.read.vocabulary.terms import Terms, plain, words_of

_OPPOSITE: dict[Status | None, Status] = {"in": "out", "out": "in", "broken": "in"}


class RowStatus(Parser):
    """A status. The vocabulary's words serve as cells, or as the name of a column of yes and no."""

    def read(self, cell: Any) -> Status | None:
        if self._if_yes is None:
            return self._of_text(as_text(cell))
        answer = parse_yes_no(cell)
        if answer is None:
            return self._of_word(as_text(cell))
        return self._if_yes if answer else _OPPOSITE[self._if_yes]

    @cached_property
    def _if_yes(self) -> Status | None:
        """What yes means, or None if this is no column of yes and no.

        A column called "open" gives a status, and one called "open 24 hours" does not.
        """
        column, texts = self.column, self.column.texts
        # Beside other numbers, 0 and 1 are no answers.
        has_counts = any(parse_number(text) not in (None, 0, 1) for text in texts)
        if has_counts or 2 * sum(parse_yes_no(text) is not None for text in texts) < len(texts):
            return None
        chosen: Status | None = "in" if column.is_chosen else None
        return self._of_phrase(column.header, column.words.fillers) or chosen

    def _of_phrase(self, text: str, fillers: Terms) -> Status | None:
        """Read one of the vocabulary's words, with any fillers around it, or its negation."""
        words = self.column.words
        for form in fillers.shortenings(text):
            if status := self._of_word(form):
                if "not" not in plain(text).replace(plain(form), ""):
                    return status
                # Someone who is "not assigned" still waits: only a definite word has an opposite.
                return _OPPOSITE[status] if form in words.likely_names else "in"
        return None

    def _of_word(self, text: str) -> Status | None:
        return cast(Status | None, self.column.words.values.of_whole(text))

    def _of_text(self, text: str) -> Status | None:
        """Read the whole text, or else its first word, as in "Closed (flooding)"."""
        column = self.column
        if column.table.contents == "closures" and word_list("tickets").is_in(column.header):
            if text in word_list("open"):
                return "in"
            if text in word_list("closed"):
                return None
        # Fewer than in a name: after a "call completed", the caller may still be waiting.
        fillers = word_list("status_fillers", column.table.contents)
        if status := self._of_phrase(text, fillers):
            return status
        rest = fillers.removed_from(text).split()
        return self._of_word(rest[0]) if rest and not word_list("hedges").is_in(text) else None

    def options(self) -> Sequence[str]:
        return self.column.words.values.examples[:2]

    def remedy(self, cells: list[str]) -> Message:
        return use_words(self.column, self.options(), cells)

    def weight(self) -> Weight:
        column = self.column
        statuses = set(map(self.read, column.texts))
        # A state is more often Texas.
        if len(column.texts) > MOST_CATEGORIES or (
            statuses == {None} and "status" not in words_of(column.header)
        ):
            return Weight.RULES_OUT
        if statuses <= {"in"}:
            return Weight.UNLIKELY
        is_named = word_list("status_words", as_parts=True).is_in(column.header)
        is_suspect = statuses - {None, "in"} and (None not in statuses or is_named)
        return Weight.FAIR if is_suspect and self._if_yes is None else Weight.NEUTRAL


def read_statuses(table: Table) -> None:
    """Fill `table.statuses`. Of several such columns, any one can rule a row out."""
    for number in sorted(table.status_columns):
        parser = RowStatus(Column(table, number, "status"))
        header, unknown, read = table.headers[number], defaultdict(list), cache(parser.read)
        reason = cache(partial(messages.status_cell, header))
        for row in table.rows:
            cell = as_text(row.cells[number])
            if is_blank(meant := table.meant(cell, "status")):
                continue
            if (status := read(meant)) is None:
                unknown[cell].append(row.number)
            elif table.is_in_force(row):
                table.statuses[row.number], table.reasons[row.number] = status, reason(cell[:40])
        if unknown:
            rows = [row for numbers in unknown.values() for row in numbers]
            remedy = parser.remedy(list(unknown))
            cells = [cell[:40] for cell in unknown]
            warn(messages.status_not_known(table.source, table.row_word, rows, cells, remedy))
