"""Keeping people at one facility: a party, or a request that stays together."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from abrp_geo.solve.admission.companions import ChoicesIfParted, parted
from abrp_geo.solve.admission.groups import as_one_group, in_fewest_groups
from abrp_geo.solve.admission.ledger import Ledger, Needs, Wish
from abrp_geo.solve.core.beds import BedNeed, bed_need
from abrp_geo.solve.core.cargo import EMPTY
from abrp_geo.solve.core.problem import Bond, Pickup, Problem


class Bundle(NamedTuple):
    """Pickups that go to one facility. With `times`, so many alike that each go their own way."""

    pickups: list[Pickup]
    times: int = 1


class Parties:
    """The choice of who stays together, among people who each have a bed in the ledger."""

    def __init__(self, problem: Problem, ledger: Ledger) -> None:
        self._problem, self._ledger, self._choices = problem, ledger, ChoicesIfParted(problem)

    def bundles(self, pickups: Sequence[Pickup]) -> list[Bundle]:
        """Return everyone in bundles, and joined into as few groups as the vehicles allow.

        If the beds do not let all stay together, households give way first, then parties, and of
        each the last in the queue.
        """
        members: dict[int, list[Pickup]] = defaultdict(list)
        # Each entry is some pickups, and the groups that they would form.
        bonded: dict[Bond, list[tuple[list[Pickup], list[Pickup]]]] = defaultdict(list)
        bundles = []
        for pickup in pickups:
            is_bonded = pickup.bond and pickup.least < pickup.people
            if (party := parted(self._problem, pickup)[0].party) is not None:
                members[party].append(pickup)
            elif is_bonded and (whole := as_one_group(self._problem, [pickup])):
                bonded[pickup.bond].append(([pickup], [whole]))
            else:
                bundles.append(_apart(pickup))
        parties = [(own, self._grouped(own)) for own in members.values()]
        for wanting in (bonded[Bond.ASKED], parties, bonded[Bond.HOUSEHOLD]):
            granted = self._ledger.grant([self._wish(*pair) for pair in wanting])
            for (own, groups), got in zip(wanting, granted, strict=True):
                if None not in got:
                    bundles.append(Bundle(groups))
                elif wanting is parties:
                    bundles += self._in_fewest_parts(own)
                else:
                    bundles += map(_apart, own)
        return bundles

    def need_of(self, pickups: Sequence[Pickup], among: frozenset[int] | None = None) -> BedNeed:
        """Return the need for beds of these people at one facility, perhaps one of `among`."""
        cargo, facilities = EMPTY, among
        for pickup in pickups:
            cargo, choice = cargo.plus(pickup.each, pickup.people), self._choices.of(pickup)
            facilities = choice if facilities is None else facilities & choice
        return bed_need(self._problem, cargo, facilities or frozenset())

    def _grouped(self, members: list[Pickup]) -> list[Pickup]:
        """Join the members into groups, unless no facility could then be reached by all."""
        groups = in_fewest_groups(self._problem, self._parted(members))
        return groups if self.need_of(groups).facilities else self._parted(members)

    def _parted(self, pickups: list[Pickup]) -> list[Pickup]:
        return [part for pickup in pickups for part in parted(self._problem, pickup)]

    def _wish(self, pickups: list[Pickup], groups: list[Pickup]) -> Wish:
        """Return the wish to house the pickups at one facility, in these groups."""
        return Wish(self._held(pickups), (self.need_of(groups),))

    def _held(self, pickups: list[Pickup]) -> Needs:
        """Return what the pickups need if each of their groups may go its own way."""
        needs: Counter[BedNeed] = Counter()
        for p in pickups:
            needs[bed_need(self._problem, p.each, self._choices.of(p))] += p.people // p.least
        return tuple(needs.items())

    def _in_fewest_parts(self, members: list[Pickup]) -> Iterator[Bundle]:
        """Split a party. Each part is the most people who can still go to one facility."""
        choices = list(map(self._choices.of, members))
        # One entry for each group: the index of its pickup among the members.
        left = [n for n, p in enumerate(members) for _ in range(p.people // p.least)]
        while left:
            runs = (
                self._longest_run(members, [n for n in left if choices[n] >= facilities])
                for facilities in dict.fromkeys(choices[n] for n in left)
            )
            run = max(runs, key=lambda run: sum(members[n].least for n in run))
            part = _gathered(members, run)
            for groups in (self._grouped(part), self._parted(part)):
                if None not in self._ledger.grant([self._wish(part, groups)])[0]:
                    break
            yield Bundle(groups)
            left = sorted((Counter(left) - Counter(run)).elements())

    def _longest_run(self, members: list[Pickup], groups: list[int]) -> list[int]:
        """Return as many of the first groups as can go to one facility."""

        def is_too_many(count: int) -> bool:
            part = _gathered(members, groups[:count])
            return not self._ledger.allows(self._held(part), self.need_of(part))

        return groups[: 1 + bisect_left(range(2, len(groups) + 1), True, key=is_too_many)]


def _gathered(members: list[Pickup], groups: list[int]) -> list[Pickup]:
    """Return the pickups that these groups make up. Each is the index of one of the members."""
    return [
        replace(members[n], people=len(list(own)) * members[n].least) for n, own in groupby(groups)
    ]


def _apart(pickup: Pickup) -> Bundle:
    """Return the bundle in which each of the pickup's groups may go its own way."""
    if pickup.people == pickup.least:
        return Bundle([pickup])
    one = replace(pickup, people=pickup.least, bond=Bond.NONE)
    return Bundle([one], pickup.people // pickup.least)
