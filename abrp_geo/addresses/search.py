"""The search for one address.

It tries a mapped house number, a junction, a number between its neighbours, a named place, a short
street and the number next door, in that order. A wrong position is worse than none, so whatever
could as well be somewhere else is refused.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from abrp_geo import messages
from abrp_geo.addresses.mentions import Mention
from abrp_geo.addresses.names import RISKY, TYPO
from abrp_geo.addresses.numbers import HouseNumber
from abrp_geo.addresses.other_names import OtherName, Reading
from abrp_geo.addresses.places import PlaceIndex
from abrp_geo.addresses.positions import (
    SAME_POSITION_M,
    TOO_LARGE_M,
    Candidate,
    NoPositionError,
    anywhere_on,
    at_number,
    between_neighbours,
    next_door,
    where_they_meet,
)
from abrp_geo.addresses.query import Query
from abrp_geo.addresses.refusals import MainStreet, listed_with_or, refusal_reason
from abrp_geo.addresses.streets import MappedStreet, StreetIndex
from abrp_geo.addresses.towns import Fit, Locality
from abrp_geo.addresses.words import key_of, texts_of
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Address
from abrp_geo.model.places import position_text

# A street is at least this long for each of its numbers.
_METRES_A_NUMBER = 2
# A junction that is mapped beats two streets that only come close.
_NEAR_MISS_COST = 2

_NumberFinder = Callable[[MappedStreet, HouseNumber], list[Candidate]]


class _MatchRank(NamedTuple):
    """How well a match fits the typed town, name and postcode. Less is better."""

    town: int
    cost: int
    postcode: int


class _RankedCandidate(NamedTuple):
    rank: _MatchRank
    candidate: Candidate
    street: MappedStreet | None = None


class Search:
    """The search for one address. `name` is the name of the facility that has it, or ""."""

    def __init__(
        self, streets: StreetIndex, places: PlaceIndex, address: Address, name: str
    ) -> None:
        self._streets, self._towns, self._places = streets, streets.towns, places
        given = Locality(address.town, address.postcode)
        self._query = Query(address.line, given, streets, places)
        self._typed, self._name = self._query.locality, name
        # The labels of candidates that were in the wrong town, or lost to a likelier street.
        self._elsewhere: list[str] = []
        # Set once a candidate is refused for a name that may be a town off this map.
        self._other_town: Message | None = None

    def run(self) -> Candidate:
        """Return the one position that fits, or raise `NoPositionError`."""
        numbered = [m for m in self._query.mentions if m.number and m.stands_alone][:1]
        for mention in numbered:
            if found := self._on_street(mention, at_number):
                return found
        for pair in self._query.junctions:
            if found := self._best_candidate(list(self._junctions(*pair))):
                return found
        for mention in numbered:
            if found := self._on_street(mention, between_neighbours):
                return found
        if found := self._place() or self._short_street(numbered):
            return found
        for mention in numbered:
            if found := self._on_street(mention, next_door):
                return found
        if self._other_town:
            raise NoPositionError(self._other_town)
        main = next(iter([*numbered, *self._query.mentions]), None)
        main_street = self._main_street(main) if main else None
        raise NoPositionError(
            refusal_reason(self._query, self._streets, main_street, self._elsewhere)
        )

    def label(self, candidate: Candidate) -> str:
        """Return what the map calls the candidate, with its town."""
        tagged = candidate.house.towns[:1] if candidate.house else ()
        town = tagged[0] if tagged else self._towns.name_at(candidate.xy)
        return f"{candidate.label}, {town}" if town else candidate.label

    def _streets_for(self, mention: Mention) -> list[tuple[MappedStreet, int]]:
        return self._streets.matching(mention.costs)

    def _main_street(self, mention: Mention) -> MainStreet:
        ranked = self._ranked_streets(mention)
        best = [(street, rank.cost) for street, rank in ranked if rank == ranked[0][1]]
        return MainStreet(mention.number, self._streets_for(mention), best)

    def _rank(self, fit: tuple[Fit, Fit], cost: int) -> _MatchRank | None:
        """Rank a match, or return None if it is in the wrong town or postcode."""
        town, postcode = fit
        if self._query.is_town_a_guess and self._typed.postcode and postcode >= Fit.LIKELY:
            town = max(town, Fit.POSSIBLE)
        if Fit.WRONG in (town, postcode):
            return None
        # SURE ranks as LIKELY: the difference lies in the mapping, and not in the address.
        return _MatchRank(-min(town, Fit.LIKELY), cost, -min(postcode, Fit.LIKELY))

    def _ranked_streets(self, mention: Mention) -> list[tuple[MappedStreet, _MatchRank]]:
        """Return the streets in the right town that the mention may be, the best first."""
        ranks = [
            (s, self._rank(self._streets.fit(s, self._typed), c))
            for s, c in self._streets_for(mention)
        ]
        return sorted(((s, rank) for s, rank in ranks if rank), key=lambda pair: pair[1])

    def _ranked_candidates(
        self,
        candidates: Sequence[Candidate],
        cost: int,
        street: MappedStreet | None = None,
        found_by: range = range(0),
    ) -> Iterator[_RankedCandidate]:
        """Rank the candidates and add their doubts. Note those in the wrong town for a refusal.

        `found_by` are the indexes of the words that name the candidates, if these are places.
        """
        names = [name for name in self._query.other_names if set(name.span).isdisjoint(found_by)]
        for candidate in candidates:
            fit = self._towns.fit(self._typed, candidate.xy, candidate.house)
            if (rank := self._rank(fit, cost)) is None:
                self._elsewhere.append(self.label(candidate))
                continue
            name_fits = [(name, self._name_fit(name, candidate, fit[1])) for name in names]
            if towns := [name for name, name_fit in name_fits if name_fit == Fit.WRONG]:
                reason = messages.address_in_unknown_town(towns[-1].written, self.label(candidate))
                self._other_town = self._other_town or reason
                continue
            doubts = [messages.street_name_differs()] if cost else []
            doubts += candidate.doubts
            doubts += [
                messages.town_not_confirmed(name.written)
                for name, name_fit in name_fits
                if name_fit == Fit.POSSIBLE
            ]
            if rank.town == -Fit.POSSIBLE:
                doubts.append(messages.town_not_confirmed(self._typed.town))
            if candidate.house and candidate.house.postcode and fit[1] < Fit.LIKELY:
                doubts.append(messages.postcode_differs(candidate.house.postcode))
            yield _RankedCandidate(rank, candidate._replace(doubts=tuple(doubts)), street)

    def _name_fit(self, name: OtherName, candidate: Candidate, postcode_fit: Fit) -> Fit:
        """Tell how well a candidate fits a name that may be a building, or a town off this map."""
        xy, (town, postcode) = candidate.xy, self._typed
        mapped_town, is_town = self._towns.name_at(xy), name.reading == Reading.TOWN
        is_by_place = self._places.is_beside(name.texts, xy)
        if is_by_place and not is_town and self._places.is_name(name.texts):
            return Fit.SURE
        if town:
            # A county that was typed says nothing of which village is meant.
            is_here = not mapped_town or key_of(mapped_town) in self._towns.keys_for(town)
            return Fit.LIKELY if is_here and not is_town else Fit.POSSIBLE
        may_be_elsewhere = name.is_like_a_town and mapped_town
        if postcode and postcode_fit >= Fit.LIKELY:
            # Neighbouring villages often share a postcode.
            return Fit.POSSIBLE if may_be_elsewhere and not is_by_place else Fit.LIKELY
        if not may_be_elsewhere or is_by_place or self._towns.is_near_postcode(postcode, xy):
            return Fit.POSSIBLE
        # It may be the street round the corner.
        streets = [] if is_town else self._streets.matching(self._streets.names.costs(name.texts))
        is_by_street = any(street.is_beside(xy) for street, cost in streets if cost < TYPO)
        return Fit.POSSIBLE if is_by_street else Fit.WRONG

    def _best(self, options: Sequence[_RankedCandidate]) -> _RankedCandidate | None:
        """Return the best candidate, if any. Refuse the address if one far away is as good."""
        if not options:
            return None
        ranked = sorted(options, key=lambda option: (option.rank, bool(option.candidate.doubts)))
        distinct: list[Candidate] = []
        for rank, candidate, _ in ranked:
            is_new = all(math.dist(candidate.xy, other.xy) > SAME_POSITION_M for other in distinct)
            if is_new and rank == ranked[0].rank:
                distinct.append(candidate)
        if len(distinct) > 1:
            labels = [self._label_with_position(candidate) for candidate in distinct]
            raise NoPositionError(messages.address_ambiguous(listed_with_or(labels)))
        return ranked[0]

    def _best_candidate(self, options: Sequence[_RankedCandidate]) -> Candidate | None:
        best = self._best(options)
        return best.candidate if best else None

    def _label_with_position(self, candidate: Candidate) -> str:
        lon, lat = self._streets.local.to_degrees(candidate.xy)[0]
        return f"{self.label(candidate)} ({position_text(lat, lon)})"

    def _on_street(self, mention: Mention, find: _NumberFinder) -> Candidate | None:
        """Find the mention's house number, by one way of placing numbers.

        Refuse the address if the house could as well be on another street, where it is not mapped.
        """
        assert mention.number
        named, options = self._streets_for(mention), list[_RankedCandidate]()
        for street, cost in named:
            # Only the very number bears out a risky name.
            if cost < RISKY or find is at_number:
                options += self._ranked_candidates(_houses(street, mention, find), cost, street)
        if not (best := self._best(options)):
            return None
        ranked = self._ranked_streets(mention)
        if (town := self._typed.town) and best.street:
            # Near a border, a street of the next town can seem to fit as well.
            keys = self._towns.keys_for(town)
            if best.candidate.house and keys & set(map(key_of, best.candidate.house.towns)):
                ranked = [
                    (street, rank) for street, rank in ranked if street.name != best.street.name
                ]
            if key_of(best.street.town) in keys:
                ranked = [(street, rank) for street, rank in ranked if key_of(street.town) in keys]
        rivals = [s for s, rank in ranked if _is_rival(s, rank, best, mention.number)]
        if not rivals:
            return best.candidate
        if any(rank < best.rank for street, rank in ranked if street in rivals):
            self._elsewhere.append(self.label(best.candidate))
            return None
        match = self._label_with_position(best.candidate)
        streets = listed_with_or([street.label for street in rivals])
        raise NoPositionError(messages.number_could_be_unmapped(match, streets))

    def _junctions(self, one: Mention, other: Mention) -> Iterator[_RankedCandidate]:
        """Yield the junctions of the streets that two mentions may be."""

        def likely(mention: Mention) -> list[tuple[MappedStreet, int]]:
            named = self._streets_for(mention)
            sure = [street for street, cost in named if cost < RISKY]
            # Harford Road may run on as Harford Avenue, but 45th Street is not 45th Avenue.
            return [
                (street, cost)
                for street, cost in named
                if cost < RISKY or not sure or any(street.runs_on_as(known) for known in sure)
            ]

        seconds = likely(other)
        for first, first_cost in likely(one):
            for second, second_cost in seconds:
                if min(first_cost, second_cost) < RISKY:
                    met = where_they_meet(first, second)
                    penalty = _NEAR_MISS_COST if any(candidate.doubts for candidate in met) else 0
                    for option in self._ranked_candidates(met, first_cost + second_cost):
                        cost = option.rank.cost + penalty
                        yield option._replace(rank=option.rank._replace(cost=cost))

    def _place(self) -> Candidate | None:
        """Find a named place by some part of the address, or by the facility's name."""
        query = self._query
        names = [
            (span, tuple(t for t in query.texts(span) if t.isalnum()))
            for span in query.place_names()
        ]
        if texts := texts_of(self._name):
            # The facility's name is no part of the address, so its span is empty.
            names.append((range(0), texts))
        for span, texts in names:
            inside = [m for m in query.mentions if m.start >= span.start and m.end <= span.stop]
            whole = [m for m in inside if m.used == span]
            # A station or a shop may be named after a street that is kilometres long.
            if not texts or any(m.number or len(texts) < 2 or 0 in m.costs.values() for m in whole):
                continue
            if any(not set(other) & set(span) for other in query.unknown_streets()):
                continue
            found = self._places.matching(texts)
            if others := [m for m in query.mentions if m not in inside][:1]:
                streets = [street for street, _ in self._streets_for(others[0])]
                found = [
                    one
                    for one in found
                    if any(s.is_beside(one.xy, TOO_LARGE_M / 2) for s in streets)
                ]
            if not span:
                by_name = messages.found_by_facility_name()
                found = [one._replace(doubts=(by_name,)) for one in found]
            if best := self._best_candidate(list(self._ranked_candidates(found, 0, None, span))):
                return best
        return None

    def _short_street(self, numbered: Sequence[Mention]) -> Candidate | None:
        """Return the middle of the street that is mentioned, if it is short and has no rival."""
        query = self._query
        mentions = numbered or [m for m in query.mentions if m.stands_alone][:1]
        if not mentions or query.junctions or (query.unknown_streets() and not numbered):
            return None
        ranked = self._ranked_streets(mentions[0])
        # No mapped number confirms the street, so a typo is forgiven only if a town was typed.
        if not ranked or ranked[0][1].cost >= (RISKY if self._typed.town else TYPO):
            return None
        street, best = ranked[0]
        middle, number = anywhere_on(street), mentions[0].number
        if not middle or (number and self._streets.is_too_high(number, street)):
            return None
        # A stub that lacks the "North" of the long street beside it is no better a match.
        equals = [s for s, rank in ranked if rank.town == best.town and rank.cost <= best.cost + 1]
        # It may run on into the next town, or under another spelling.
        equals += [
            s for s in self._streets.resembling(texts_of(street.name)) if s.is_part_of(street)
        ]
        if len(set(equals)) > 1:
            return None
        return self._best_candidate(list(self._ranked_candidates(middle, best.cost)))


def _houses(street: MappedStreet, mention: Mention, find: _NumberFinder) -> list[Candidate]:
    """Find the mention's number on a street, allowing for the other way to read it."""
    number, other = mention.number, mention.other_number
    assert number
    if other and "/" in other.text and street.has(other):
        return find(street, other)
    found = find(street, number)
    # A flat's number is mostly the lower one, so "25/2" may well be house 25.
    if other and other.values > number.values:
        doubt = messages.house_number_unclear(other.values[0])
        return [one._replace(doubts=(*one.doubts, doubt)) for one in found]
    return found


def _is_rival(
    street: MappedStreet, rank: _MatchRank, best: _RankedCandidate, number: HouseNumber
) -> bool:
    """Tell whether the house could as well be on this street, where its number is not mapped."""
    assert best.street
    if rank > best.rank or street.label == best.street.label or street.is_beside(best.candidate.xy):
        return False
    if rank < best.rank:
        return True
    is_namesake = key_of(street.name) == key_of(best.street.name)
    is_too_short = street.width_m < _METRES_A_NUMBER * min(number.values, default=0)
    if between_neighbours(street, number):
        return True
    return not (street.is_well_numbered or (is_namesake and is_too_short))
