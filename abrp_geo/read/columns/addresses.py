"""Addresses, in one column or in several. They are looked up once the map is known."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import CHECK, Address, Match
from abrp_geo.model.stored_messages import with_doubt
from abrp_geo.read.columns.clues import has_word, vocabulary
from abrp_geo.read.columns.guessing import looks_like_position
from abrp_geo.read.columns.headers import ADDRESS_ROLES, columns_named, telling_word, whole_name
from abrp_geo.read.table import ReadOptions, Row, Table, as_text
from abrp_geo.read.values.cells import is_blank, plain
from abrp_geo.read.values.coordinates import parse_shape

# Beside a street's column these are the house number; elsewhere an id or a count.
_JUST_A_NUMBER = "number no nr n num numero número numéro nº № номер"
_OTHER_ADDRESS = "email e mail mailing postal billing owner ip web mac type id count"
# Of the names for a position's column, those under which people also write addresses.
_LOCATION = "location position point ubicación posizione"
_STREETS_ONLY = "full_name fullname"
# Further lines of an address, as "address 2" is.
_MORE = "address_more"
_RESULTS = ("match", "matched", "problem")
CARRIED_ROLES = (*ADDRESS_ROLES, _MORE)


def find_address_roles(table: Table, options: ReadOptions) -> None:
    """After the other roles. Beside coordinates, columns that are in doubt are left alone."""
    roles, named = table.roles, dict[str, int]()
    for role, name in options.columns:
        if role in ADDRESS_ROLES and (
            columns := columns_named(table.headers, name) if name else []
        ):
            named.setdefault(role, columns[0])
            options.notes.columns_met.add((role, name))
    wanted = [role for role in ADDRESS_ROLES if (role, "") not in options.columns]
    free = {
        column: header
        for column, header in enumerate(table.headers)
        if column not in (*table.used, *named.values())
        and plain(header) not in vocabulary(_STREETS_ONLY)
    }
    found = {role: own[0] for role in wanted if (own := whole_name(role, free))} | named
    if "address" in wanted and not found.keys() & {"address", "street"}:
        found |= _by_telling_word(table, free) or _in_location_column(table)
    if ("address", "") in options.columns or not found.keys() & {"address", "street"}:
        return
    roles |= found
    if "address" in roles:
        _find_second_line(table, free)
        _share_with_positions(table, roles["address"])
    if "number" in wanted and "number" not in roles:
        _find_plain_number(table, free, options)
    if set(_RESULTS) <= set(table.headers):
        roles |= {name: table.headers.index(name) for name in _RESULTS}


def _has_coordinates(table: Table) -> bool:
    pairs = ({"lat", "lon"}, {"x", "y"}, {"position"})
    return table.has_geometry or any(pair <= table.roles.keys() for pair in pairs)


def _by_telling_word(table: Table, free: dict[int, str]) -> dict[str, int]:
    columns = [c for c in telling_word("address", free) if not has_word(free[c], _OTHER_ADDRESS)]
    columns = [c for c in columns if not re.search("[2-9]$", free[c])] or columns
    if len(columns) > 1 and not _has_coordinates(table):
        names = [free[column] for column in columns]
        raise InputError(messages.several_columns_for_role(table.source, names, "address"))
    return {"address": columns[0]} if len(columns) == 1 else {}


def _in_location_column(table: Table) -> dict[str, int]:
    column = table.roles.get("position")
    if column is None or plain(table.headers[column]) not in vocabulary(_LOCATION):
        return {}
    cells = (row.cells[column] for row in table.rows)
    has_words = any(_is_wordy(cell) and parse_shape(cell) is None for cell in cells)
    return {"address": column} if has_words else {}


def _is_wordy(cell: object) -> bool:
    text = as_text(cell)
    return not is_blank(cell) and "://" not in text and bool(re.search(r"[^\W\d_]{3}", text))


def _find_second_line(table: Table, free: dict[int, str]) -> None:
    first = plain(table.headers[table.roles["address"]]).removesuffix("1")
    for column, header in free.items():
        if plain(header) in (f"{first}2", f"{first}line2"):
            table.roles[_MORE] = column


def _share_with_positions(table: Table, column: int) -> None:
    """One caller gives a street, and the next sends a link to a map."""
    if not _has_coordinates(table) and any(
        looks_like_position(r.cells[column]) for r in table.rows
    ):
        table.roles["position"] = column


def _find_plain_number(table: Table, free: dict[int, str], options: ReadOptions) -> None:
    street = table.roles.get("street", table.roles.get("address", 0))
    texts = [as_text(row.cells[street]) for row in table.rows]
    has_numbers = sum(bool(re.search(r"\d", text)) for text in texts) > len(texts) / 2
    if has_numbers and "street" not in table.roles:
        return
    for column in (street + 1, street - 1):
        if not 0 <= column < len(table.headers):
            continue
        if plain(table.headers[column]) in vocabulary(_JUST_A_NUMBER) and (
            column in free or _is_mistaken_for_id(table, column, options)
        ):
            table.roles = {role: own for role, own in table.roles.items() if own != column}
            table.roles["number"] = column
            return


def _is_mistaken_for_id(table: Table, column: int, options: ReadOptions) -> bool:
    if table.roles.get("id") != column or any(role == "id" for role, _ in options.columns):
        return False
    texts = [table.text(row, "id") for row in table.rows]
    if len(set(texts)) < len(texts):
        return True
    is_after_street = column > table.roles.get("street", table.roles.get("address", 0))
    return is_after_street and not _has_coordinates(table)


def has_addresses(table: Table) -> bool:
    return bool(table.roles.keys() & {"address", "street"})


def address_of(table: Table, row: Row, *, has_position: bool) -> Address | None:
    if not has_addresses(table):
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
        line=", ".join(filter(None, [line, _text(table, row, _MORE)])),
        postcode=_text(table, row, "postcode"),
        town=_text(table, row, "town"),
    )
    return (
        _as_given(address, [_text(table, row, name) for name in _RESULTS])
        if has_position
        else address
    )


def _as_given(address: Address, results: Sequence[str]) -> Address:
    """A file that `locate` wrote keeps its marks, until the user clears them."""
    match: Match = next((m for m in get_args(Match) if m == results[0] and m != "none"), "given")
    matched, _, doubt = results[1].partition(CHECK)
    if match == "given":
        matched = doubt = ""
    doubt = doubt.removesuffix(")")
    address = replace(address, match=match, matched=matched)
    return with_doubt(address, messages.uncoded(doubt) if doubt else None)


def _text(table: Table, row: Row, role: str) -> str:
    return "" if is_blank(table.cell(row, role)) else table.text(row, role)
