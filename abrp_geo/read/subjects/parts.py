"""One list that comes in several parts, such as a file and some typed rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import Listing
from abrp_geo.read.formats.typed import TypedRows
from abrp_geo.read.subjects.listings import Named
from abrp_geo.read.table import ReadOptions


@dataclass(frozen=True)
class TablePart:
    """A file, a data frame or typed rows, with reading options that apply to it alone."""

    source: Any
    options: ReadOptions


@dataclass(frozen=True)
class TableParts:
    """Several parts that are read as one list."""

    parts: Sequence[TablePart]

    def each(self, shared: ReadOptions) -> list[tuple[Any, ReadOptions]]:
        """Return each part's source and options. All have the zone and notes of `shared`."""
        return [
            (part.source, replace(part.options, zone=shared.zone, notes=shared.notes))
            for part in self.parts
        ]

    def __str__(self) -> str:
        sources = (part.source for part in self.parts)
        return " and ".join(
            "what was typed" if isinstance(s, TypedRows) else str(s) for s in sources
        )


def join_listings(listings: Sequence[Listing[Named]]) -> Listing[Named]:
    """Join the parts' listings under the first one's source. No id may be in two of them."""
    seen: set[str] = set()
    for listing in listings:
        ids = {entry.thing.id for entry in listing.entries}
        if repeated := sorted(ids & seen):
            raise InputError(
                messages.ids_in_two_parts(listings[0].source, listing.source, repeated)
            )
        seen |= ids
    entries = tuple(entry for listing in listings for entry in listing.entries)
    return Listing(listings[0].source, entries)
