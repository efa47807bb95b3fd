"""Which rows of a list of requests the plan has already, if their ids do not say."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import count

from abrp_geo import messages
from abrp_geo.clock import Clock
from abrp_geo.errors import InputError, warn
from abrp_geo.messages import Message
from abrp_geo.messages.message import Definition
from abrp_geo.model.inputs import Entry, Listing, Request

# About a metre: a spreadsheet may drop the last digits.
SAME_PLACE_DEGREES = 1.1e-5
_MADE_UP_ID = re.compile(r"(r|request-)\d+\+*")


def identify(
    listing: Listing[Request],
    known: Sequence[Request],
    clock: Clock,
    *,
    cancelled: Collection[str],
    waiting: Collection[str],
    taken: Collection[str],
) -> list[Entry[Request]]:
    """Each entry with the id that it has, or is to have, in the plan. `taken` ids are not free."""
    if not listing.entries:
        return []
    # Where a list has an id twice, the row that is in force speaks for it.
    live = {e.thing.id for e in listing.entries if e.status != "out"}
    entries = tuple(e for e in listing.entries if e.status != "out" or e.thing.id not in live)
    listing = replace(listing, entries=entries)
    matcher = _Matcher(listing, known, cancelled, clock)
    matcher.check_known_ids()
    matcher.match_rows_without_ids()
    matcher.match_rows_under_new_ids()
    matcher.tell_who_is_missing(waiting)
    used = {*taken, *matcher.known, *(e.thing.id for e in listing.entries if "id" in e.stated)}
    free = (f"r{n}" for n in count(len({*taken, *matcher.known}) + 1) if f"r{n}" not in used)
    ids = (
        matcher.ids.get(row) or (entry.thing.id if "id" in entry.stated else next(free))
        for row, entry in enumerate(listing.entries)
    )
    return [
        replace(entry, thing=replace(entry.thing, id=own_id))
        for entry, own_id in zip(listing.entries, ids, strict=True)
    ]


class _Places:
    """Numbers the known positions, so that those a hair apart get one number."""

    def __init__(self, known: Sequence[Request]) -> None:
        self._cells: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
        for request in known:
            self.of(request)

    def of(self, request: Request) -> tuple[float, float] | str | None:
        if (lat := request.lat) is None or (lon := request.lon) is None:
            return str(request.address) if request.address else None
        row, column = (int(degrees // SAME_PLACE_DEGREES) for degrees in (lat, lon))
        for cell in ((row + down, column + along) for down in (0, -1, 1) for along in (0, -1, 1)):
            for other in self._cells.get(cell, ()):
                if max(abs(other[0] - lat), abs(other[1] - lon)) <= SAME_PLACE_DEGREES:
                    return other
        self._cells[row, column].append((lat, lon))
        return lat, lon


class _Matcher:
    def __init__(
        self,
        listing: Listing[Request],
        known: Sequence[Request],
        cancelled: Collection[str],
        clock: Clock,
    ) -> None:
        self._clock = clock
        self.source, self.entries = listing.source, listing.entries
        self.known, self.locations = {request.id: request for request in known}, _Places(known)
        self._whole_list = self.known.keys() - cancelled
        # By row, the plan's id.
        self.ids = {
            row: entry.thing.id
            for row, entry in enumerate(self.entries)
            if "id" in entry.stated and entry.thing.id in self.known
        }
        # A column that only one side has can tell nothing.
        stated = frozenset[str]().union(*(entry.stated for entry in self.entries))
        self._has_names = "name" in stated and any(request.name for request in known)
        self._has_times = "time" in stated and any(request.time is not None for request in known)
        self._details = sorted(stated & {"people", "priority", "mobility"})

    def _label(self, request: Request) -> tuple[str, float | None]:
        """What tells neighbours apart."""
        called = None
        if self._has_times and request.time is not None:
            # Not its date: the same list may be given again on another day.
            called = self._clock.second_of_day(request.time)
        return request.name * self._has_names, called

    def _facts(self, request: Request) -> object:
        details = tuple(getattr(request, name) for name in self._details)
        return self.locations.of(request), self._label(request), details

    def _unclaimed(self) -> list[Request]:
        claimed = set(self.ids.values())
        return [request for request in self.known.values() if request.id not in claimed]

    def _twins(self, rows: Iterable[int]) -> dict[int, str]:
        """For the rows that equal an unclaimed request in every detail, its id."""
        pool = defaultdict(list)
        for request in reversed(self._unclaimed()):
            pool[self._facts(request)].append(request.id)
        return {
            row: ids.pop() for row in rows if (ids := pool[self._facts(self.entries[row].thing)])
        }

    def _refuse(self, rows: dict[int, str], error: Definition[...]) -> None:
        if rows:
            pairs = [messages.row_with_plan_id(self._where(row), i) for row, i in rows.items()]
            raise InputError(error(self.source, pairs))

    def _where(self, row: int) -> Message:
        entry = self.entries[row]
        return entry.where or messages.row_number(entry.number)

    def check_known_ids(self) -> None:
        """To take someone else for a known request would drop the first in silence."""
        locations = {self.locations.of(request) for request in self.known.values()}
        renamed, swapped = {}, {}
        for row, own_id in self.ids.items():
            old, new = self.known[own_id], self.entries[row].thing
            if new.lat is not None and (location := self.locations.of(new)) != self.locations.of(
                old
            ):
                if old.name and new.name and old.name != new.name:
                    renamed[row] = own_id
                if location in locations:
                    swapped[row] = own_id
        self._refuse(renamed, messages.rows_reuse_plan_ids)
        vacated = {self.locations.of(self.known[own_id]) for own_id in swapped.values()}
        cycle = {
            r: i for r, i in swapped.items() if self.locations.of(self.entries[r].thing) in vacated
        }
        self._refuse(cycle if len(cycle) > 1 else {}, messages.ids_have_changed_places)

    def match_rows_without_ids(self) -> None:
        rows = [row for row, entry in enumerate(self.entries) if "id" not in entry.stated]
        twins = self._twins(rows)
        self.ids |= twins
        is_repeat = self._whole_list <= set(self.ids.values())
        is_repeat |= len(self.ids) >= max(2, len(self.entries) / 2)
        doubtful = {
            row: own_id
            for row, own_id in twins.items()
            if not is_repeat and self._label(self.known[own_id]) == ("", None)
        }
        by_place, by_label = defaultdict(list), defaultdict(list)
        for request in self._unclaimed():
            by_place[self.locations.of(request)].append(request)
            by_label[self._label(request)].append(request)
        for row in (row for row in rows if row not in twins):
            location, label = self.locations.of(new := self.entries[row].thing), self._label(new)
            like = [old for old in by_place[location] if not _differ(self._label(old), label)]
            if label[0] and label[1] is not None:
                like = like or by_label[label]
            if len(like) == 1 and self._label(like[0]) == label != ("", None):
                self.ids[row] = like[0].id
                by_place[self.locations.of(like[0])].remove(like[0])
                by_label[label].remove(like[0])
            elif like and location is not None:
                doubtful[row] = like[0].id
        self._refuse(dict(sorted(doubtful.items())), messages.rows_like_known_requests)

    def match_rows_under_new_ids(self) -> None:
        """Only a whole list is taken for a repeat. Otherwise a new id means new people."""
        twins = self._twins(
            r for r, e in enumerate(self.entries) if "id" in e.stated and r not in self.ids
        )
        if len(twins) < 2 or not self._whole_list <= {*self.ids.values(), *twins.values()}:
            return
        self._refuse(
            {row: own_id for row, own_id in twins.items() if not _MADE_UP_ID.fullmatch(own_id)},
            messages.known_requests_under_new_ids,
        )
        self.ids |= twins
        pairs = [messages.new_id_is_plan_id(self.entries[r].thing.id, i) for r, i in twins.items()]
        warn(messages.list_repeated_under_new_ids(self.source, pairs))

    def tell_who_is_missing(self, waiting: Collection[str]) -> None:
        missing = [request.id for request in self._unclaimed() if request.id in waiting]
        if missing and len(self.ids) > max(1, len(waiting) / 2):
            warn(messages.requests_missing_from_list(self.source, missing))


def _differ(one: tuple[str, float | None], other: tuple[str, float | None]) -> bool:
    return any(
        a not in ("", None) and b not in ("", None) and a != b
        for a, b in zip(one, other, strict=True)
    )
