"""Rows as entries: what each states, and whether it is in force."""

from collections.abc import Iterable
from typing import TypeVar

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages.message import some_of
from abrp_geo.model.inputs import Closure, Entry, Facility, Listing, Request, Thing, Vehicle
from abrp_geo.read.columns.status import Subject
from abrp_geo.read.table import ReadOptions, Row, Table
from abrp_geo.read.values.cells import is_blank

Named = TypeVar("Named", Request, Facility, Vehicle, Closure)


def entry_of(thing: Thing, table: Table, row: Row, stated: Iterable[str] = ()) -> Entry[Thing]:
    return Entry(
        thing=thing,
        stated=frozenset(stated),
        status=table.statuses.get(row.number),
        reason=messages.uncoded(table.reasons[row.number]) if row.number in table.reasons else None,
        number=row.number,
        where=messages.uncoded(f"{table.row_word} {row.number}"),
    )


def filled(table: Table, row: Row, roles: Iterable[str]) -> set[str]:
    """Those of the roles whose cells are not blank."""
    return {role for role in roles if not is_blank(table.cell(row, role))}


def in_force(listing: Listing[Named], subject: Subject, options: ReadOptions) -> tuple[Named, ...]:
    """The things whose status does not rule them out. The others are reported."""
    things = tuple(entry.thing for entry in listing.entries if entry.status in (None, "in"))
    left_out: dict[str, list[str]] = {}
    for entry in (entry for entry in listing.entries if entry.status not in (None, "in")):
        # A person's name is kept out of messages, which an anonymous pack holds too.
        name = "" if subject == "requests" else getattr(entry.thing, "name", "")
        left_out.setdefault(str(entry.reason or ""), []).append(name or entry.thing.id)
    why = some_of([f"{some_of(names)} ({reason})" for reason, names in left_out.items()])
    if not things and subject != "closures":
        raise InputError(
            f"{listing.source}: none of the {subject} is in force: {why}. Correct the file, or "
            "have the status ignored with `--column status=`."
        )
    if count := len(listing.entries) - len(things):
        effect = "closing no road" if subject == "closures" else "left out"
        warn(
            f"{listing.source}: {count:,} of {len(listing.entries):,} not in force, and {effect}: "
            f"{why}."
        )
        options.notes.left_out[subject] = count
    return things
