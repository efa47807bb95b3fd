"""Says why an address has no position, so that a dispatcher knows what to ask the caller."""

from collections.abc import Sequence
from typing import NamedTuple

from abrp_geo import messages
from abrp_geo.addresses.names import RISKY
from abrp_geo.addresses.numbers import HouseNumber
from abrp_geo.addresses.positions import anywhere_on
from abrp_geo.addresses.query import Query
from abrp_geo.addresses.streets import MappedStreet, StreetIndex
from abrp_geo.messages import Message

_MOST_NAMED = 3


class MainStreet(NamedTuple):
    """The street that an address mainly mentions, and the map's streets that it may be."""

    number: HouseNumber | None
    # The streets in any town, with their costs, the likeliest first.
    anywhere: list[tuple[MappedStreet, int]]
    # Those that fit best in the right town.
    best: list[tuple[MappedStreet, int]]


def refusal_reason(
    query: Query, streets: StreetIndex, main_street: MainStreet | None, elsewhere: Sequence[str]
) -> Message:
    """Return why the search found no position.

    `elsewhere` are the labels of candidates that fitted, but were in the wrong town or lost to a
    likelier street.
    """
    if not (main_street and main_street.number):
        if query.is_post_box:
            return messages.address_is_post_box()
        if not elsewhere and (unknown := _why_unknown(query, streets, is_alone=not main_street)):
            return unknown
    if not (main_street and main_street.best):
        labels = elsewhere or [
            street.label for street, _ in (main_street.anywhere if main_street else ())
        ]
        if not labels:
            return messages.address_names_nothing()
        locality = " ".join(filter(None, (query.locality.postcode, query.locality.town)))
        return messages.address_not_in_town(locality, _listed_with_and(labels))
    if elsewhere:
        return messages.address_matches_elsewhere(
            _why_not_on_street(main_street), _listed_with_and(elsewhere)
        )
    return _why_not_on_street(main_street)


def _why_unknown(query: Query, streets: StreetIndex, *, is_alone: bool) -> Message | None:
    """Return which junction or name the map lacks, if any.

    `is_alone` means that the address mentions no known street, so any leftover words count as a
    name.
    """
    if query.junctions:
        first, second = (
            streets.matching(mention.costs)[0][0].name for mention in query.junctions[0]
        )
        return messages.streets_do_not_meet(first, second)
    unknown = query.unknown_streets()
    if not unknown and is_alone:
        unknown = query.rest()
    if not unknown:
        return None
    name = query.written(unknown[0])
    if similar := [street.name for street in streets.resembling(query.texts(unknown[0]))]:
        return messages.name_only_resembles(name, listed_with_or(similar))
    return messages.name_not_on_map(name)


def _why_not_on_street(main_street: MainStreet) -> Message:
    """Return why no position was found, though the right town has a street that may be meant."""
    (street, cost), *others = main_street.best
    labels = listed_with_or([match.label for match, _ in main_street.best])
    if cost >= RISKY:
        return messages.street_only_resembles(labels)
    if main_street.number is None:
        if others and any(anywhere_on(match) for match, _ in main_street.best):
            return messages.street_ambiguous(labels)
        return messages.street_too_long(street.label)
    if others:
        return messages.number_not_on_streets(main_street.number.label, labels)
    value = min(main_street.number.values, default=0)
    if nearest := sorted(sorted(street.by_value, key=lambda mapped: abs(mapped - value))[:2]):
        return messages.number_not_on_street(main_street.number.label, street.label, nearest)
    return messages.street_has_no_numbers(main_street.number.label, street.label)


def listed_with_or(names: Sequence[str]) -> Message:
    """List the first few distinct names as alternatives, and count the rest."""
    first, more = _first_few(names)
    return messages.matches_or_more(first, more) if more else messages.matches_or(first)


def _listed_with_and(names: Sequence[str]) -> Message:
    first, more = _first_few(names)
    return messages.matches_and_more(first, more) if more else messages.matches_and(first)


def _first_few(names: Sequence[str]) -> tuple[list[str], int]:
    """Return the distinct names that a refusal lists, and how many it leaves out."""
    distinct = list(dict.fromkeys(names))
    return distinct[:_MOST_NAMED], len(distinct[_MOST_NAMED:])
