"""Whether a row of closures closes the whole road, by its status and by what it says it closes.

A road is opened only by a cell in which every word is known, since it is worse to drive into a
closed road than to go round an open one.
"""

import re
from collections import defaultdict
from collections.abc import Container
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.inputs import Status
from abrp_geo.read.columns.parsers.base import Column, Weight
from abrp_geo.read.columns.parsers.status import RowStatus
from abrp_geo.read.table import Faults, Table, as_text
from abrp_geo.read.values.cells import is_blank, parse_yes_no
from abrp_geo.read.vocabulary.loading import word_list
from abrp_geo.read.vocabulary.terms import Terms, plain, words_of

# "whole" and "part" say how much of the road is closed, and "closed" leaves that to other cells. A
# status says only whether the row still counts.
Effect = Literal["whole", "part", "closed"] | Status
_EVERY_LANE = re.compile(r"\b(\d+) ?(of|/) ?\1\b")


def _words(name: str) -> Terms:
    return word_list(name, "closures", as_parts=True)


def _begins_with_closed(text: str) -> bool:
    """Tell whether a cell is like "Closed (potholes)", where the rest only gives the reason."""
    return any(word in _words("blocked") for word in words_of(text)[:1])


class ClosureStatus(RowStatus):
    """A status, or a column such as `closure type` that tells full closures from lesser ones."""

    # One lane closure among many floods is reason enough to read the column.
    enough = 0.001

    def read(self, cell: Any) -> Status | None:
        effect = self.effect(as_text(cell))
        return effect and ("out" if effect in ("part", "out") else "in")

    def effect(self, text: str) -> Effect | None:
        """Return what a cell says, or None if that is not known."""
        if (answer := parse_yes_no(text)) is not None and not self.is_status:
            return self._of_answer(answer)
        if self.names_the_effect and text in _words("all_of_it"):
            return "whole"
        if extent := self._extent(text):
            return extent
        if text in _words("some_closure"):
            return "closed"
        if self.is_status:
            status = super().read(text)
            return "closed" if status == "in" and text not in _words("going_on") else status
        # Beside "closed" for one direction, "open" for the other must not open the road.
        is_none = plain(text) == "none" and "closure" in plain(self.column.header)
        if is_none or text in _words("passable"):
            return "part"
        return "whole" if _begins_with_closed(text) else None

    def _of_answer(self, is_yes: bool) -> Effect | None:
        """Return what yes or no means under this column's name."""
        if self.column.header in _words("asks_if_whole"):
            return "whole" if is_yes else "part"
        if self.column.header in _words("asks_if_part"):
            return "part" if is_yes else "closed"
        return None

    def _suits(self, text: str) -> bool:
        return super()._suits(text) or (self._is_a_type and _words("events").is_in(text))

    def _extent(self, text: str) -> Effect | None:
        """Tell "all lanes closed" from "sidewalk closed"."""
        says_whole = _words("whole").is_in(_words("still_open").removed_from(text))
        if says_whole or _EVERY_LANE.search(text):
            rest = _words("whole").removed_from(text)
            is_hedged = word_list("hedges").is_in(rest) or _words("part").is_in(rest)
            return None if is_hedged else "whole"
        if not _words("part").is_in(text) or _begins_with_closed(text):
            return None
        # "Partial road closure" is a part, but "road and sidewalk" is not.
        allowed = _words("beside_lesser" if _words("lesser").is_in(text) else "beside_part")
        if allowed.removed_from(_words("part").removed_from(text)).strip("0123456789 "):
            return None
        # A bare "lane" may be a street's type, and "partial" may be the damage.
        is_plain = self.names_the_effect or self.is_status or _words("closing").is_in(text)
        return "part" if is_plain or (self._is_a_type and words_of(text) != ("lane",)) else None

    @cached_property
    def names_the_effect(self) -> bool:
        """Whether the column's name says that it tells how much is closed."""
        return not self.is_status and _words("effect_words").is_in(self.column.header)

    @cached_property
    def is_status(self) -> bool:
        """Whether the column tells if the row still counts, as one that the user chose may."""
        column = self.column
        if self._of_answer(is_yes=True):
            return False
        rest = column.words.fillers.removed_from(column.header)
        names = column.words.fillers.shortenings(column.header)
        is_named = any(name in column.words.likely_names for name in names)
        return is_named or column.is_chosen or _words("status_words").is_in(rest)

    @cached_property
    def _is_a_type(self) -> bool:
        return _words("type_words").is_in(self.column.header)

    def weight(self) -> Weight:
        texts = self.column.texts
        if self.is_status:
            return super().weight()
        if "part" in map(self._extent, texts):
            return Weight.CLEAR
        if self.names_the_effect and not {"whole", "part"}.isdisjoint(map(self.effect, texts)):
            return Weight.CLEAR
        # A list of road events, of which only some need be closures.
        if self._is_a_type and any(map(_words("events").is_in, texts)):
            return Weight.CLEAR
        # Such as a column of open and closed under another name, which is only suggested.
        return RowStatus(self.column).weight()


class _Cell(NamedTuple):
    """A cell's text, and the parser of its column."""

    parser: ClosureStatus
    text: str


def _lesser(said: dict[Effect | None, _Cell]) -> _Cell | None:
    """Return the cell by which traffic can pass, unless another of its row says otherwise."""
    part = said.get("part")
    if not part or "whole" in said:
        return None
    # "Closed" may be said of a sidewalk, but a road is closed for potholes, and delays follow.
    return None if "closed" in said and _words("nuisances").is_in(part.text) else part


class Effects:
    """What the rows of a table of closures say. `rule_out` applies it, and `warn` ends the work."""

    def __init__(self, table: Table, passed_over: Container[int]) -> None:
        """Read the status columns, but for those that are `passed_over`."""
        numbers = sorted(number for number in table.status_columns if number not in passed_over)
        parsers = [ClosureStatus(Column(table, number, "status")) for number in numbers]
        self._table, self._is_asked = table, any(parser.names_the_effect for parser in parsers)
        # By row number, the first cell with each effect.
        self._said: dict[int, dict[Effect | None, _Cell]] = defaultdict(dict)
        for parser in sorted(parsers, key=lambda parser: not parser.is_status):
            effect_of = cache(parser.effect)
            for row in table.rows:
                text = as_text(row.cells[parser.column.number])
                effect = effect_of(meant := as_text(table.meant(text, "status")))
                if effect or not is_blank(meant):
                    self._said[row.number].setdefault(effect, _Cell(parser, text))

    def rule_out(self) -> None:
        """Fill `table.statuses`."""
        table = self._table
        for number, said in self._said.items():
            if cell := said.get("out") or _lesser(said):
                table.statuses[number] = "out"
                header = cell.parser.column.header
                table.reasons[number] = messages.status_cell(header, cell.text[:40])
            elif "in" in said or "closed" in said:
                table.statuses.setdefault(number, "in")

    def warn(self, silent: Container[int]) -> None:
        """Warn of the rows that are still in force, though they do not say that the road is closed.

        `silent` are the numbers of a feed's events that do not say so in the feed's own fields.
        """
        table, faults = self._table, Faults(self._table)
        unknown: dict[ClosureStatus, dict[int, str]] = defaultdict(dict)
        for row in filter(table.is_in_force, table.rows):
            said = self._said.get(row.number, {})
            is_closed = "whole" in said or "closed" in said
            if "part" in said:
                faults.doubt(row, messages.closure_cells_disagree, said["part"].text)
            elif None in said and (said[None].parser.is_status or not is_closed):
                unknown[said[None].parser][row.number] = said[None].text
            elif not is_closed and (self._is_asked or row.number in silent):
                faults.doubt(row, messages.closure_effect_not_given)
        faults.settle()
        for parser, texts in unknown.items():
            cells = list(dict.fromkeys(texts.values()))
            shown, remedy = [cell[:40] for cell in cells], parser.remedy(cells)
            warn(messages.status_not_known(table.source, table.row_word, texts, shown, remedy))
