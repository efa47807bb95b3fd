"""Positions for the rows of the news that have only an address."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from abrp_geo.model.inputs import Entry, Listing, Vehicle
from abrp_geo.model.plan import PlanData
from abrp_geo.planning.incident import lonlat_of, starting_at_a_facility
from abrp_geo.planning.network.addressing import (
    Addressable,
    AddressBook,
    is_pending,
    report_address_matches,
    with_position,
)
from abrp_geo.planning.replan.news import News
from abrp_geo.roads.loading import RoadSource


def news_with_positions(news: News, old: PlanData, roads: RoadSource, refresh: bool) -> News:
    book = AddressBook(lambda: roads, lonlat_of([*old.facilities, *old.requests]), refresh=refresh)
    facilities = _found(news.facilities, old.facilities, book)
    every = [*old.facilities, *_things(facilities)]
    starts = tuple(
        replace(entry, thing=starting_at_a_facility(entry.thing, every) or entry.thing)
        for entry in news.vehicles.entries
    )
    vehicles = _found(replace(news.vehicles, entries=starts), old.vehicles, book)
    requests = _found(news.requests, old.requests, book)
    report_address_matches(_things(facilities), _things(vehicles), _things(requests))
    return replace(news, facilities=facilities, vehicles=vehicles, requests=requests)


def _things(listing: Listing[Addressable]) -> list[Addressable]:
    return [entry.thing for entry in listing.entries if entry.status != "out"]


def _found(
    listing: Listing[Addressable], old: Iterable[Addressable], book: AddressBook
) -> Listing[Addressable]:
    settled = {(one.id, str(one.address)) for one in old if one.address and one.lat is not None}

    def found(entry: Entry[Addressable]) -> Entry[Addressable]:
        thing = entry.thing
        if not is_pending(thing):
            return entry
        if "id" in entry.stated and (thing.id, str(thing.address)) in settled:
            # The plan's position may have been corrected by hand.
            moot = {"address", "position_problem", "lat", "lon", "start_facility"}
            blank: dict[str, Any] = {"start_facility": None} if isinstance(thing, Vehicle) else {}
            thing = replace(thing, address=None, **blank)
            return replace(entry, thing=thing, stated=entry.stated - moot)
        thing = with_position(thing, book)
        position = {"lat", "lon"} if thing.lat is not None else set()
        return replace(entry, thing=thing, stated=entry.stated | position)

    return replace(listing, entries=tuple(map(found, listing.entries)))
