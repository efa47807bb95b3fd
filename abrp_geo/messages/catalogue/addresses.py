"""Addresses that are not found, or not exactly.

Street names, numbers, towns and positions give away where someone lives, so all are `UserText`.
"""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define, phrase
from abrp_geo.messages.parameters import Id, PlaceName, UserText

# The search as a whole.


@define(
    "Every position is an address, so the area is not known.",
    "Say where to look, with --place or --bbox, or give a road file with --roads. Addresses are "
    "never sent anywhere.",
    desk_remedy="Say where to look, by giving a facility's latitude and longitude, or choose a "
    "road file. Addresses are never sent anywhere.",
)
def no_area_for_addresses() -> Message: ...


@define(
    "{roads} is too large to search for addresses.",
    "Say where to look, with --place or --bbox.",
    desk_remedy="Say where to look, by giving a facility's latitude and longitude.",
)
def roads_too_large_for_addresses(roads: PlaceName) -> Message: ...


@define(
    "Searching up to {km} km from the rows with coordinates.", "For more: --place", desk_remedy=""
)
def searching_addresses_nearby(km: int) -> Message: ...


@define("House numbers and named places cannot be looked up, but only streets. {cause}")
def only_streets_searched(cause: Message) -> Message: ...


@define(
    "These addresses are not exact matches, and are marked on the map and the sheets: {ids:some}."
)
def addresses_not_exact(ids: Iterable[Id]) -> Message: ...


@define("{id}: {address} is taken for {matched}")
def address_taken_for(id: Id, address: UserText, matched: UserText) -> Message: ...


@define("{id}: {address} is taken for {matched}; {doubt}.")
def address_taken_in_doubt(
    id: Id, address: UserText, matched: UserText, doubt: Message
) -> Message: ...


@define(
    "The address of {id} is not found: {reason}. It is taken to start at the first facility.",
    "Give its start as LAT,LON.",
)
def vehicle_address_not_found(id: Id, reason: Message) -> Message: ...


# Why a match is in doubt. The sheets show these.


@define("{doubts:; }")
def address_doubts(doubts: Iterable[Message]) -> Message: ...


@phrase("the street's name is not quite as typed")
def street_name_differs() -> Message: ...


@phrase("the name is not quite as typed")
def place_name_differs() -> Message: ...


@phrase("found by its name, and not by its address")
def found_by_facility_name() -> Message: ...


@phrase("the map does not confirm {town}")
def town_not_confirmed(town: UserText) -> Message: ...


@phrase("the map has the postcode {postcode}")
def postcode_differs(postcode: UserText) -> Message: ...


@phrase("the map has no number {number}")
def house_number_differs(number: UserText) -> Message: ...


@phrase("the house number could also be {number}")
def house_number_unclear(number: UserText) -> Message: ...


@phrase("its first words are taken for the house number")
def house_number_in_words() -> Message: ...


@phrase("it lies well away from its street")
def house_far_from_street() -> Message: ...


@phrase("estimated from a range of numbers")
def estimated_from_number_range() -> Message: ...


@phrase("estimated between numbers {low} and {high}")
def estimated_between_numbers(low: UserText, high: UserText) -> Message: ...


@phrase("estimated between the street's beginning and number {number}")
def estimated_before_first_number(number: UserText) -> Message: ...


@phrase("estimated next to number {number}")
def estimated_next_to_number(number: UserText) -> Message: ...


@phrase("somewhere on this street, which is {length_m:.0f} m long")
def somewhere_on_street(length_m: float) -> Message: ...


@phrase("the middle of a site that is {width_m:.0f} m across")
def middle_of_large_site(width_m: float) -> Message: ...


@phrase("the two streets come close here, but do not meet")
def streets_only_come_close() -> Message: ...


# Why an address has no position.


@define("{reason} (searched up to {km} km from the rows with coordinates)")
def not_found_nearby(reason: Message, km: int) -> Message: ...


@define("it is a post office box, and not a place")
def address_is_post_box() -> Message: ...


@define("it names no street or place")
def address_names_nothing() -> Message: ...


@define("it is not in {locality} on this map, which has {matches}")
def address_not_in_town(locality: UserText, matches: Message) -> Message: ...


@define(
    "it is not in {name} on this map, which has {match}; if {name} is the name of a building, "
    "add the town"
)
def address_in_unknown_town(name: UserText, match: UserText) -> Message: ...


@define("{reason}; the map has {matches}")
def address_matches_elsewhere(reason: Message, matches: Message) -> Message: ...


@define("it could be {matches}")
def address_ambiguous(matches: Message) -> Message: ...


@define("it could be on {streets}")
def street_ambiguous(streets: Message) -> Message: ...


@define("it could be {match}, or a number that the map lacks on {streets}")
def number_could_be_unmapped(match: UserText, streets: Message) -> Message: ...


@define("{first} and {second} do not meet on the map")
def streets_do_not_meet(first: UserText, second: UserText) -> Message: ...


@define("the map has no street or place called {name}")
def name_not_on_map(name: UserText) -> Message: ...


@define("the map has no street or place called {name}; the closest is {streets}")
def name_only_resembles(name: UserText, streets: Message) -> Message: ...


@define("the map has no such street; the closest is {streets}")
def street_only_resembles(streets: Message) -> Message: ...


@define("{street} is too long to search; give a number or a junction")
def street_too_long(street: UserText) -> Message: ...


@define("{site} is too large to send a vehicle to; give a junction beside it")
def site_too_large(site: UserText) -> Message: ...


@define("the map has no number {number} on {streets}")
def number_not_on_streets(number: UserText, streets: Message) -> Message: ...


@define("the map has no number {number} on {street} (the nearest is {nearest: or })")
def number_not_on_street(
    number: UserText, street: UserText, nearest: Iterable[UserText]
) -> Message: ...


@define("the map has no number {number} on {street} (it has none at all)")
def street_has_no_numbers(number: UserText, street: UserText) -> Message: ...


# Lists of what an address might mean. The names hold commas, so semicolons part them.


@define("{names:; or }")
def matches_or(names: Iterable[UserText]) -> Message: ...


@define("{names:; or }; or {more} more")
def matches_or_more(names: Iterable[UserText], more: int) -> Message: ...


@define("{names:; and }")
def matches_and(names: Iterable[UserText]) -> Message: ...


@define("{names:; and }; and {more} more")
def matches_and_more(names: Iterable[UserText], more: int) -> Message: ...
