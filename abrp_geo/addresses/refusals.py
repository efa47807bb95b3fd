"""Why an address has no position, in words that tell a dispatcher what to ask the caller."""

from collections.abc import Sequence
from typing import NamedTuple

from abrp_geo.addresses.names import RISKY
from abrp_geo.addresses.numbers import Number
from abrp_geo.addresses.positions import (
    anywhere_on,
)
from abrp_geo.addresses.query import Query
from abrp_geo.addresses.streets import Street, Streets

_MOST_NAMED = 3


class UnclearError(Exception):
    """It holds the reason."""


class Tried(NamedTuple):
    """The street that an address mainly mentions."""

    number: Number | None
    # With their costs, the likeliest first: in any town, and the best in the right one.
    anywhere: list[tuple[Street, int]]
    best: list[tuple[Street, int]]


def why_not(query: Query, streets: Streets, tried: Tried | None, elsewhere: Sequence[str]) -> str:
    """`elsewhere` would have matched, but for their town or their rivals."""
    if not (tried and tried.number):
        if query.is_post_box:
            return "it is a post office box, and not a place"
        if not elsewhere and (unknown := _unknown(query, streets, is_alone=not tried)):
            return unknown
    if not (tried and tried.best):
        labels = elsewhere or [street.label for street, _ in (tried.anywhere if tried else ())]
        if not labels:
            return "it names no street or place"
        where = " ".join(filter(None, (query.locality.postcode, query.locality.town)))
        return f"it is not in {where} on this map, which has {some(labels, 'and')}"
    return _lacks(tried) + f"; the map has {some(elsewhere, 'and')}" * bool(elsewhere)


def _unknown(query: Query, streets: Streets, *, is_alone: bool) -> str:
    if query.junctions:
        first, second = (streets.named(own.costs)[0][0].name for own in query.junctions[0])
        return f"{first} and {second} do not meet on the map"
    if not (unknown := query.unknown_streets() or query.rest() * is_alone):
        return ""
    close = [street.name for street in streets.resembling(query.texts(unknown[0]))]
    nearest = f"; the closest is {some(close)}" * bool(close)
    return f"the map has no street or place called {query.written(unknown[0])}{nearest}"


def _lacks(tried: Tried) -> str:
    (street, cost), *others = tried.best
    labels = some([own.label for own, _ in tried.best])
    if cost >= RISKY:
        return f"the map has no such street; the closest is {labels}"
    if tried.number is None:
        if others and any(anywhere_on(own) for own, _ in tried.best):
            return f"it could be on {labels}"
        return f"{street.label} is too long to search; give a number or a junction"
    value = min(tried.number.values, default=0)
    nearest = sorted(sorted(street.by_value, key=lambda own: abs(own - value))[:2])
    has = f"the nearest is {' or '.join(map(str, nearest))}" if nearest else "it has none at all"
    return f"the map has no number {tried.number.text} on {labels}" + f" ({has})" * (not others)


def some(names: Sequence[str], joint: str = "or") -> str:
    names = list(dict.fromkeys(names))
    more = len(names) - _MOST_NAMED
    return f"; {joint} ".join(names[:_MOST_NAMED]) + (f"; {joint} {more} more" if more > 0 else "")
