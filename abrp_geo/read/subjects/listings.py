"""Turns rows into the entries of a `Listing`, and picks out those that are in force."""

from collections.abc import Iterable
from typing import TypeVar

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Closure, Entry, Facility, Listing, Request, Thing, Vehicle
from abrp_geo.read.table import ReadOptions, Row, Table
from abrp_geo.read.values.cells import is_blank

Named = TypeVar("Named", Request, Facility, Vehicle, Closure)


def make_entry(thing: Thing, table: Table, row: Row, stated: Iterable[str] = ()) -> Entry[Thing]:
    """Wrap what was read from a row with the row's status, and the fields that it `stated`."""
    return Entry(
        thing=thing,
        stated=frozenset(stated),
        status=table.statuses.get(row.number),
        reason=table.reasons.get(row.number),
        number=row.number,
        where=table.where(row),
    )


def filled_roles(table: Table, row: Row, roles: Iterable[str]) -> set[str]:
    """Return those of the roles whose cells in this row are not blank."""
    return {role for role in roles if not is_blank(table.cell(row, role))}


def in_force(listing: Listing[Named], subject: str, options: ReadOptions) -> tuple[Named, ...]:
    """Return the things whose status does not rule them out, and warn of the others.

    It is an error if none is left, except for closures.
    """
    things = tuple(entry.thing for entry in listing.entries if entry.status in (None, "in"))
    left_out: dict[Message, list[str]] = {}
    for entry in listing.entries:
        if entry.status not in (None, "in") and entry.reason:
            # A request goes by its id, since its name is a person's.
            name = "" if subject == "requests" else getattr(entry.thing, "name", "")
            # The user would look in vain for a closure's made-up id.
            if subject == "closures" and not name and "id" not in entry.stated and entry.where:
                name = entry.where.text
            left_out.setdefault(entry.reason, []).append(name or entry.thing.id)
    groups = [messages.rows_with_status(names, reason) for reason, names in left_out.items()]
    if not things and subject != "closures":
        raise InputError(messages.no_row_in_force(listing.source, subject, groups))
    if count := len(listing.entries) - len(things):
        warning = (
            messages.closures_not_in_force if subject == "closures" else messages.rows_not_in_force
        )
        warn(warning(listing.source, count, len(listing.entries), groups))
        options.notes.left_out[subject] = count
    return things
