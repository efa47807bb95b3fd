"""Finds positions for the rows that have only an address.

The `addresses` package is imported only if there is such a row.
"""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import AbrpError, InputError, warn
from abrp_geo.model.inputs import Address, Facility, Request, Vehicle
from abrp_geo.model.stored_messages import doubt_of, with_doubt
from abrp_geo.planning.incident import Incident, lonlat_of
from abrp_geo.planning.network.road_source import Area, near_the_rest
from abrp_geo.roads.geometry import Floats, box_around, widened
from abrp_geo.roads.loading import RoadSource, open_roads

if TYPE_CHECKING:
    from abrp_geo.addresses.finder import AddressResult, Finder

log = logging.getLogger(__name__)

# How far to search around the known positions if no area is named: in a download, and in a file.
_DOWNLOAD_KM, _REGION_KM = 8, 25
# A larger file takes minutes to search whole.
_WHOLE_FILE_MB = 100

Addressable = TypeVar("Addressable", Request, Facility, Vehicle)


class AddressBook:
    """Finds addresses, and loads the part of the map to search when it is first needed.

    `open_named` opens the roads that the user named, if any. `known` are the (lon, lat) of the rows
    with coordinates, around which to search if no area is named or the file is very large.
    """

    def __init__(
        self, open_named: Callable[[], RoadSource] | None, known: Floats, *, refresh: bool
    ) -> None:
        self._open_named, self._refresh = open_named, refresh
        self._known = known[near_the_rest(known, known)] if len(known) else known
        # Set if only part of the map is searched, which each refusal must then say.
        self._limit_km: int | None = None

    @classmethod
    def for_area(cls, area: Area, known: Floats) -> "AddressBook":
        """Make the address book for the area that the user's options give."""
        return cls(area.open if area.is_named else None, known, refresh=area.refresh)

    def find(self, address: Address, name: str = "") -> "AddressResult":
        """Return the address's position, or why it has none. `name` is a facility's name."""
        found = self._finder.find(address, name)
        if found.problem and self._limit_km:
            return found._replace(problem=messages.not_found_nearby(found.problem, self._limit_km))
        return found

    @cached_property
    def _finder(self) -> "Finder":
        from abrp_geo.addresses.finder import Finder
        from abrp_geo.addresses.loading import GAZETTEERS, gazetteer_of

        if self._open_named:
            roads = self._part_to_search(self._open_named())
            if "addresses" not in roads.memo:
                roads.memo["addresses"] = Finder(gazetteer_of(roads, refresh=self._refresh))
            finder: Finder = roads.memo["addresses"]
            return finder
        if not len(self._known):
            raise InputError(messages.no_area_for_addresses())
        try:
            self._limit_search(_DOWNLOAD_KM)
            box = widened(box_around(self._known), _DOWNLOAD_KM)
            return Finder(GAZETTEERS.downloaded(box, refresh=self._refresh))
        except AbrpError as error:
            from abrp_geo.addresses.gazetteer import of_roads

            roadmap, self._limit_km = open_roads(around=self._known).roadmap, None
            warn(messages.only_streets_searched(error.message))
            return Finder(of_roads(roadmap))

    def _limit_search(self, km: int) -> None:
        self._limit_km = km
        log.info(messages.searching_addresses_nearby(km))

    def _part_to_search(self, roads: RoadSource) -> RoadSource:
        """Return the roads whole or, if their file is too large, the part around the incident."""
        if roads.whole is None or sum(roads.whole.survey.megabytes) <= _WHOLE_FILE_MB:
            return roads
        if roads.region is not None:
            corners = np.reshape(roads.region.bounds, (2, 2))
            box = widened(box_around(np.vstack([corners, corners.mean(axis=0)])), 2)
        elif len(on_file := self._known[roads.whole.survey.is_near(self._known)]):
            self._limit_search(_REGION_KM)
            box = widened(box_around(on_file), _REGION_KM)
        else:
            raise InputError(messages.roads_too_large_for_addresses(roads.name))
        # Keep it apart from the part that the plan is made on, so that neither evicts the other.
        if (kept := roads.memo.get("searched")) is None or kept.box != box:
            kept = roads.memo["searched"] = replace(roads, memo={}).part(box)
        part: RoadSource = kept
        return part


def is_pending(thing: Request | Facility | Vehicle) -> bool:
    """Tell whether it has an address, but no position yet."""
    return thing.lat is None and thing.address is not None


def with_positions(incident: Incident, area: Area) -> Incident:
    """Look up every address that stands in for a position, and report how they matched."""
    things: list[Request | Facility | Vehicle] = [*incident.facilities, *incident.requests]
    things += incident.vehicles
    if any(map(is_pending, things)):
        book = AddressBook.for_area(area, lonlat_of(things))
        incident = replace(
            incident,
            facilities=_all_with_positions(incident.facilities, book),
            vehicles=_all_with_positions(incident.vehicles, book),
            requests=_all_with_positions(incident.requests, book),
        )
    report_address_matches(incident.facilities, incident.vehicles, incident.requests)
    return incident


def _all_with_positions(
    things: Sequence[Addressable], book: AddressBook
) -> tuple[Addressable, ...]:
    done = []
    for number, thing in enumerate(things):
        log.debug("Finding addresses", extra={"done": number / len(things)})
        done.append(with_position(thing, book))
    return tuple(done)


def with_position(thing: Addressable, book: AddressBook) -> Addressable:
    """Return the request, facility or vehicle with the position of its address, if it needs one.

    If there is none, the reason becomes a request's `position_problem`, or else the doubt of the
    address.
    """
    if thing.lat is not None or thing.address is None:
        return thing
    found = book.find(thing.address, thing.name if isinstance(thing, Facility) else "")
    changes: dict[str, Any] = {"lat": found.lat, "lon": found.lon, "address": found.address}
    if isinstance(thing, Request):
        problem = messages.address_not_found(found.problem) if found.problem else None
        changes["position_problem"] = problem.text if problem else ""
        changes["position_problem_message"] = problem
    elif found.problem:
        changes["address"] = with_doubt(found.address, found.problem)
    elif isinstance(thing, Vehicle):
        changes["start_facility"] = None
    return replace(thing, **changes)


def report_address_matches(
    facilities: Iterable[Facility], vehicles: Iterable[Vehicle], requests: Iterable[Request]
) -> None:
    """Log how the addresses matched, and warn of those that are in doubt.

    Requests are named by their ids alone, since an anonymous pack holds the warnings too.
    """
    named: list[Facility | Vehicle] = [*facilities, *vehicles]
    for thing in named:
        address, doubt = thing.address, doubt_of(thing.address)
        if address is None or address.match == "given":
            continue
        if address.match == "none":
            if doubt and isinstance(thing, Vehicle) and not thing.start_facility:
                warn(messages.vehicle_address_not_found(thing.id, doubt))
        elif doubt:
            warn(messages.address_taken_in_doubt(thing.id, address, address.matched, doubt))
        else:
            log.info(messages.address_taken_for(thing.id, address, address.matched))
    addresses = {r.id: r.address for r in requests if r.address and r.address.match != "given"}
    if addresses:
        counts = Counter(address.match for address in addresses.values()).most_common()
        log.info("Addresses: %s", ", ".join(f"{count:,} {match}" for match, count in counts))
    if doubtful := [request_id for request_id, address in addresses.items() if address.doubt]:
        warn(messages.addresses_not_exact(doubtful))
