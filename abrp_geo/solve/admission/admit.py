"""The steps of admission, in order of importance. Each grants what the earlier ones leave."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Literal

from abrp_geo.messages import Message
from abrp_geo.solve.admission.companions import (
    ChoicesIfParted,
    parted,
    without_those_who_cannot_follow,
)
from abrp_geo.solve.admission.ledger import Ledger, Wish, tiers
from abrp_geo.solve.admission.parties import Bundle, Parties
from abrp_geo.solve.admission.pinning import quickest_first
from abrp_geo.solve.core.beds import bed_counts, bed_need
from abrp_geo.solve.core.cargo import Amount, Cargo
from abrp_geo.solve.core.problem import Pickup, Problem, Vehicle

Cause = Literal["no_vehicle", "not_accepted", "no_beds", "in_closure", "cut_off", "left_out"]


@dataclass(frozen=True)
class TurnedAway:
    """People of one request who cannot be served, and why."""

    request: int
    cargo: Cargo
    cause: Cause
    # Admission gives none. It is set for those whom a later closure or the user's trips leave out.
    reason: Message | None = None


def admit(problem: Problem) -> tuple[Problem, list[TurnedAway]]:
    """Return a problem whose pickups can all be served, and the people who were left out of it.

    1. Beds go first to those aboard and then in queue order, each where their needs are best met.
    2. Parties and households stay together.
    3. People keep to the facilities that they prefer, and away from those that they should avoid.
    4. A party that needs several trips is pinned to one facility.
    """
    ledger = Ledger(bed_counts(problem))
    aboard = [pickup for pickup in problem.pickups if pickup.aboard is not None]
    riding, stuck = _housed(problem, aboard, ledger)
    problem, surplus = without_those_who_cannot_follow(_without_places_of(problem, stuck))
    waiting, left = _housed(problem, [p for p in problem.pickups if p.aboard is None], ledger)
    left += [(pickup, "no_vehicle") for pickup in surplus]

    parties = Parties(problem, ledger)
    turns = {pickup.request: index for index, pickup in enumerate(problem.pickups)}

    def turn(pickup: Pickup) -> tuple[bool, int, int]:
        return pickup.aboard is None, pickup.rank, turns[pickup.request]

    bundles = sorted(parties.bundles(riding + waiting), key=lambda one: turn(one.pickups[0]))
    bundles = list(_as_preferred(problem, bundles, parties, ledger))
    pickups = sorted(_pinned(problem, bundles, parties, ledger), key=turn)
    turned_away = [TurnedAway(p.request, p.cargo(p.people), cause) for p, cause in stuck + left]
    return replace(problem, pickups=tuple(pickups)), turned_away


def _housed(
    problem: Problem, pickups: Sequence[Pickup], ledger: Ledger
) -> tuple[list[Pickup], list[tuple[Pickup, Cause]]]:
    """Return the pickups, or parts of them, that get a bed, and those that do not.

    Whoever gets a bed where their needs are met is from then on refused elsewhere.
    """
    choices = ChoicesIfParted(problem)

    @cache
    def wish(
        group: Cargo, choice: frozenset[int], needs: tuple[frozenset[int], ...], n: int
    ) -> Wish:
        return Wish((), tuple(bed_need(problem, group, tier) for tier in tiers(choice, needs)), n)

    wishes = [wish(p.each, choices.of(p), p.needs, p.people // p.least) for p in pickups]
    housed: list[Pickup] = []
    left: list[tuple[Pickup, Cause]] = []
    for pickup, granted in zip(pickups, ledger.grant(wishes), strict=True):
        for need, groups in granted.items():
            part = _part(pickup, groups * pickup.least)
            if need is None:
                left.append((part, _why_not(problem, pickup)))
            elif need.facilities == choices.of(pickup):
                housed.append(part)
            else:
                housed.append(_limited(problem, part, need.facilities))
    return housed, left


def _why_not(problem: Problem, pickup: Pickup) -> Cause:
    """Return the reason that some of the pickup get no bed."""
    if problem.kinds_for(parted(problem, pickup)[0]):
        return "no_beds"
    can_come = problem.kinds_for(parted(problem, replace(pickup, refused_at=frozenset()))[0])
    return "not_accepted" if can_come else "no_vehicle"


def _without_places_of(problem: Problem, stuck: list[tuple[Pickup, Cause]]) -> Problem:
    """Return the problem without the places of those aboard who have nowhere to go."""

    def smaller(vehicle: Vehicle, cargo: Cargo) -> Vehicle:
        layouts = (Amount(*map(int.__sub__, one, cargo.amount)) for one in vehicle.layouts)
        return replace(vehicle, capacity=vehicle.capacity - cargo.demand, layouts=tuple(layouts))

    vehicles = list(problem.vehicles)
    for pickup, _ in stuck:
        assert pickup.aboard is not None
        vehicles[pickup.aboard] = smaller(vehicles[pickup.aboard], pickup.cargo(pickup.people))
    return replace(problem, vehicles=tuple(vehicles))


def _as_preferred(
    problem: Problem, bundles: list[Bundle], parties: Parties, ledger: Ledger
) -> Iterator[Bundle]:
    """Limit each bundle to the facilities that it prefers, as far as the beds allow."""
    everywhere, wishes = frozenset(range(len(problem.facilities))), {}
    for number, (pickups, times) in enumerate(bundles):
        wanted = tuple(dict.fromkeys(one for pickup in pickups for one in pickup.prefers))
        if avoided := frozenset.intersection(*(pickup.avoids for pickup in pickups)):
            wanted += (everywhere - avoided,)
        if wanted:
            need = parties.need_of(pickups)
            options = (parties.need_of(pickups, tier) for tier in tiers(need.facilities, wanted))
            wishes[number] = Wish(((need, 1),), tuple(options), times)
    # Those who prefer a facility choose before those who only avoid one.
    order = sorted(wishes, key=lambda n: not any(p.prefers for p in bundles[n].pickups))
    granted = dict(zip(order, ledger.grant([wishes[number] for number in order]), strict=True))
    for number, bundle in enumerate(bundles):
        for got, times in granted.get(number, {None: bundle.times}).items():
            limited = (_limited(problem, p, got.facilities) if got else p for p in bundle.pickups)
            yield Bundle(list(limited), times)


def _pinned(
    problem: Problem, bundles: list[Bundle], parties: Parties, ledger: Ledger
) -> Iterator[Pickup]:
    """Yield the bundles' pickups, with each party of several groups pinned to one facility."""
    wishes = {}
    for number, (pickups, _) in enumerate(bundles):
        if len(pickups) > 1 or pickups[0].people > pickups[0].least:
            need = parties.need_of(pickups)
            facilities = quickest_first(problem, pickups, need.facilities)
            options = (parties.need_of(pickups, frozenset([one])) for one in facilities)
            wishes[number] = Wish(((need, 1),), tuple(options))
    granted = dict(zip(wishes, ledger.grant(list(wishes.values())), strict=True))
    for number, (pickups, times) in enumerate(bundles):
        if number not in wishes:
            one = _part(pickups[0], pickups[0].people * times)
            yield one if one.party is None else replace(one, party=None)
            continue
        (pin,), ((could_have, _),) = granted[number], wishes[number].held
        for pickup in pickups:
            pinned = _limited(problem, pickup, (pin or could_have).facilities)
            yield replace(pinned, party=number, prefers=(could_have.facilities,))


def _part(pickup: Pickup, people: int) -> Pickup:
    return pickup if people == pickup.people else replace(pickup, people=people)


def _limited(problem: Problem, pickup: Pickup, facilities: frozenset[int]) -> Pickup:
    """Return the pickup, refused at all but these facilities."""
    return replace(pickup, refused_at=_others(len(problem.facilities), facilities))


@lru_cache(4096)
def _others(count: int, facilities: frozenset[int]) -> frozenset[int]:
    """Return the rest of so many facilities. Many pickups then share one set."""
    return frozenset(range(count)) - facilities
