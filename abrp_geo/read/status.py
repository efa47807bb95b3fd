"""Whether a row is in force, and what it states."""

from collections.abc import Iterable
from typing import Literal, TypeVar

from abrp_geo.errors import InputError, some_of, warn
from abrp_geo.model.inputs import Entry, Facility, Listing, Request, Status, Thing, Vehicle
from abrp_geo.read.headers import plain
from abrp_geo.read.table import Faults, Row, Table
from abrp_geo.read.values import is_blank

Subject = Literal["requests", "facilities", "vehicles"]
Named = TypeVar("Named", Request, Facility, Vehicle)

_IN = "open opened reopened active"
_OUT = "closed cancelled canceled inactive"
_WORDS: dict[Subject, dict[Status, str]] = {
    "requests": {
        "in": f"{_IN} new waiting pending assigned in_progress",
        "out": f"{_OUT} rescued evacuated done complete completed resolved duplicate",
    },
    "facilities": {"in": f"{_IN} available operational", "out": f"{_OUT} full unavailable"},
    "vehicles": {
        "in": f"{_IN} available ready in_service",
        "out": f"{_OUT} unavailable out_of_service maintenance",
        "broken": "broken broken_down",
    },
}
_STATUSES = {
    subject: {plain(word): status for status, words in own.items() for word in words.split()}
    for subject, own in _WORDS.items()
}


def entry_of(
    thing: Thing,
    subject: Subject,
    table: Table,
    row: Row,
    stated: Iterable[str],
    faults: Faults,
) -> Entry[Thing]:
    cell = table.cell(row, "status")
    status = _STATUSES[subject].get(plain(table.text(row, "status")))
    if status is None and not is_blank(cell):
        remedy = "These stay as they are. Write open or closed."
        faults.doubt(row, "the status is not known", remedy, cell)
    return Entry(
        thing=thing, stated=frozenset(stated), status=status, where=f"{table.row_word} {row.number}"
    )


def filled(table: Table, row: Row, roles: Iterable[str]) -> set[str]:
    """Those of the roles whose cells are not blank."""
    return {role for role in roles if not is_blank(table.cell(row, role))}


def in_force(listing: Listing[Named], subject: Subject) -> tuple[Named, ...]:
    """For a first plan: the things whose status does not rule them out."""
    things: dict[bool, list[Named]] = {True: [], False: []}
    for entry in listing.entries:
        things[entry.status in (None, "in")].append(entry.thing)
    if not things[True]:
        raise InputError(
            f"{listing.source}: by their status, none of the {subject} is in force. Correct the "
            "column, or leave it out with `--column status=`."
        )
    if left_out := [thing.id for thing in things[False]]:
        warn(f"{listing.source}: {len(left_out):,} left out by their status: {some_of(left_out)}.")
    return tuple(things[True])
