"""Reads addresses, from one column or from several. They are looked up once the map is known."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from abrp_geo import messages
from abrp_geo.model.inputs import CHECK, Address, Match
from abrp_geo.model.stored_messages import with_doubt
from abrp_geo.read.columns.parsers.base import Column, Parser, Weight
from abrp_geo.read.columns.parsers.simple import Id
from abrp_geo.read.table import ADDRESS_ROLES, ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.coordinates import looks_like_position, parse_shape
from abrp_geo.read.vocabulary.loading import word_list

# The columns that `locate` adds.
_RESULTS = ("match", "matched", "problem")


class HouseNumber(Parser):
    """A house number. A column that is only called "No." gives one if it is beside the street."""

    def _suits(self, text: str) -> bool:
        return bool(re.match(r"\d", text))

    def weight(self) -> Weight:
        table, number = self.column.table, self.column.number
        as_id = Id(Column(table, number, "id"))
        # Before the street, numbers that never repeat are more often the rows' own.
        is_id = as_id.fit == 1 and self.column.header in as_id.column.words.likely_names
        beside = [number - 1] if is_id else [number - 1, number + 1]
        is_beside = any(0 <= n < len(table.headers) and _lacks_numbers(table, n) for n in beside)
        return Weight.NEUTRAL if is_beside and self.fit else Weight.RULES_OUT


def _lacks_numbers(table: Table, number: int) -> bool:
    """Tell whether a column gives streets, or addresses that mostly have no house number."""
    street, address = (Column(table, number, role) for role in ("street", "address"))
    if table.roles.get("street") == number or street.header in street.words.names:
        return True
    is_named = address.header in address.words.names or address.words.words.is_in(address.header)
    is_address = table.roles.get("address") == number or is_named
    return is_address and address.share(lambda text: re.search(r"\d", text)) <= 0.5


def settle_address_roles(table: Table, options: ReadOptions) -> None:
    """Let one column give both addresses and positions, and drop the parts of no address.

    One caller gives a street, and the next sends a link to a map.
    """
    roles = table.roles
    position, address = roles.get("position"), roles.get("address")
    if address is not None and not table.has_coordinates:
        if any(looks_like_position(row.cells[address]) for row in table.rows):
            roles["position"] = address
    elif position is not None and not table.has_addresses and _has_words(table, position):
        roles["address"] = position
    if not table.has_addresses or ("address", "") in options.columns:
        table.roles = {role: number for role, number in roles.items() if role not in ADDRESS_ROLES}
    elif set(_RESULTS) <= set(table.headers):
        roles |= {name: table.headers.index(name) for name in _RESULTS}
        table.sure.update(_RESULTS)


def _has_words(table: Table, number: int) -> bool:
    """Tell whether a column such as "location" has a cell that is an address."""
    cells = (row.cells[number] for row in table.rows)
    is_named = table.headers[number] in word_list("locations")
    return is_named and any(_is_wordy(cell) and parse_shape(cell) is None for cell in cells)


def _is_wordy(cell: object) -> bool:
    text = as_text(cell)
    return not is_blank(cell) and "://" not in text and bool(re.search(r"[^\W\d_]{3}", text))


def address_of(table: Table, row: Row, *, has_position: bool) -> Address | None:
    """Return a row's address, or None if it has none."""
    if not table.has_addresses:
        return None
    is_shared = table.roles.get("address", -1) == table.roles.get("position")
    if is_shared and (has_position or not _is_wordy(table.cell(row, "address"))):
        return None
    main = next((role for role in ("address", "street") if _text(table, row, role)), "")
    if not main:
        return None
    line, number = _text(table, row, main), _text(table, row, "number")
    if number and not re.search(rf"(?<!\w){re.escape(number)}(?!\w)", line):
        is_first = table.roles["number"] < table.roles[main]
        line = f"{number} {line}" if is_first else f"{line} {number}"
    address = Address(
        line=", ".join(filter(None, [line, _text(table, row, "address_more")])),
        postcode=_text(table, row, "postcode"),
        town=_text(table, row, "town"),
    )
    return (
        _as_given(address, [_text(table, row, name) for name in _RESULTS])
        if has_position
        else address
    )


def _as_given(address: Address, results: Sequence[str]) -> Address:
    """Mark an address whose position is given. A file from `locate` keeps the marks that it has."""
    match: Match = next((m for m in get_args(Match) if m == results[0] and m != "none"), "given")
    matched, _, doubt = results[1].partition(CHECK)
    if match == "given":
        matched = doubt = ""
    doubt = doubt.removesuffix(")")
    address = replace(address, match=match, matched=matched)
    return with_doubt(address, messages.uncoded(doubt) if doubt else None)


def _text(table: Table, row: Row, role: str) -> str:
    return "" if is_blank(table.cell(row, role)) else table.text(row, role)
