"""The queue of pickups, and its state as trips are sent off.

The queue is divided into subqueues of people of one lane, whom the same vehicles can take to the
same facilities. Within a subqueue nobody is overtaken, so one number for each says who is still
waiting. A lane is a triage class, divided by the places and the equipment that people need if the
fleet has any.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from abrp_geo.solve.core.beds import (
    NO_LIMIT,
    BedNeed,
    FacilityChoices,
    bed_counts,
    bed_need,
    can_house,
)
from abrp_geo.solve.core.direct_times import DirectTimes
from abrp_geo.solve.core.problem import Load, Pickup, Problem

_BED_CHECKS_KEPT = 4_096


class Subqueue:
    """Pickups that are served strictly in order of their calls.

    It does not change. Its methods are given `sent`, the number of its people who have a trip.
    """

    def __init__(self, problem: Problem, members: list[int], facilities: frozenset[int]) -> None:
        self._members = sorted(members, key=lambda index: problem.pickups[index].ready_s)
        pickups = [problem.pickups[index] for index in self._members]
        self.kinds, self.facilities = problem.kinds_for(pickups[0]), facilities
        self.rank, self.is_aboard = pickups[0].rank, pickups[0].aboard is not None
        self.lane = _lane_of(problem, pickups[0])
        self._calls = [pickup.ready_s for pickup in pickups]
        self._ahead = list(accumulate((pickup.people for pickup in pickups), initial=0))
        self.people = self._ahead[-1]
        # For each need but that for a single bed, how many people are ahead of each such group.
        self.groups: dict[BedNeed, list[int]] = defaultdict(list)
        for pickup, ahead in zip(pickups, self._ahead, strict=False):
            if pickup.least > 1 or pickup.each.companions:
                aheads = range(ahead, ahead + pickup.people, pickup.least)
                self.groups[bed_need(problem, pickup.each, facilities)] += aheads

    def head(self, sent: int) -> int:
        """Return the first pickup that still has someone waiting."""
        return self._members[bisect_right(self._ahead, sent) - 1]

    def called(self, moment_s: int) -> int:
        """Return how many people have called by then, including those who were sent."""
        return self._ahead[bisect_right(self._calls, moment_s)]

    def waiting(self, sent: int, moment_s: int) -> Iterator[Load]:
        """Yield, in order, the people who have called by then and have not been sent."""
        first = bisect_right(self._ahead, sent) - 1
        for position in range(first, bisect_right(self._calls, moment_s)):
            people = self._ahead[position + 1] - max(sent, self._ahead[position])
            yield Load(self._members[position], people)

    def needs(self, sent: int) -> Iterator[tuple[BedNeed, int]]:
        """Yield the bed needs of those who have not been sent, each with its count."""
        alone = self.people - sent
        for need, aheads in self.groups.items():
            if count := len(aheads) - bisect_left(aheads, sent):
                alone -= count * need.size
                yield need, count
        if alone:
            yield BedNeed(1, self.facilities), alone


class QueueState(NamedTuple):
    """The subqueues, the vehicles and the free beds, once some trips have been sent off."""

    # For each subqueue, how many of its people have a trip.
    sent: tuple[int, ...]
    # When and where each vehicle is next free.
    free_s: tuple[int, ...]
    locations: tuple[int, ...]
    beds: tuple[int, ...]


class Queue:
    """The whole queue of a problem. It does not change: progress is kept in a `QueueState`."""

    def __init__(self, problem: Problem) -> None:
        self.problem, choices = problem, FacilityChoices(problem)
        self.direct = DirectTimes(problem)
        members = defaultdict(list)
        for index, p in enumerate(problem.pickups):
            # People with no call time come last in the queue but are waiting from the start, so
            # they cannot share a subqueue with those who call later.
            alike = (_lane_of(problem, p), p.aboard, p.ready_s > 0, problem.kinds_for(p))
            members[choices.of(p), alike].append(index)
        self.subqueues = [
            Subqueue(problem, indices, facilities) for (facilities, _), indices in members.items()
        ]
        self.subqueue_of = {
            index: n for n, indices in enumerate(members.values()) for index in indices
        }
        self.subqueues_of_kind = {
            kind: [n for n, subqueue in enumerate(self.subqueues) if kind in subqueue.kinds]
            for kind in problem.reach
        }
        self.turns = _turns(problem)
        self.start = QueueState(
            sent=(0,) * len(self.subqueues),
            free_s=tuple(vehicle.ready_s for vehicle in problem.vehicles),
            locations=tuple(vehicle.start for vehicle in problem.vehicles),
            beds=bed_counts(problem),
        )
        self.people = sum(subqueue.people for subqueue in self.subqueues)

        unlimited = {facility for facility, beds in enumerate(self.start.beds) if beds == NO_LIMIT}
        self._with_limited_beds = [
            n for n, sub in enumerate(self.subqueues) if sub.facilities.isdisjoint(unlimited)
        ]
        all_choose_alike = len({subqueue.facilities for subqueue in self.subqueues}) == 1
        any_bed_will_do = all_choose_alike and not any(sub.groups for sub in self.subqueues)
        # Whether a trip could take a bed that someone behind it cannot do without.
        self.beds_matter = bool(self._with_limited_beds) and not any_bed_will_do
        self._fits = lru_cache(_BED_CHECKS_KEPT)(self._rest_fits)

    def lane_of(self, pickup: int) -> object:
        """Return a key that is the same for all the pickups of one lane."""
        return self.subqueues[self.subqueue_of[pickup]].lane

    def after(
        self, state: QueueState, vehicle: int, loads: Sequence[Load], facility: int, free_s: int
    ) -> QueueState:
        """Return the state after a trip, which leaves its vehicle free again at `free_s`."""
        sent, beds = self._taken(state, loads, facility)
        location = self.problem.facilities[facility].location
        return QueueState(
            sent,
            _replaced(state.free_s, vehicle, free_s),
            _replaced(state.locations, vehicle, location),
            beds,
        )

    def leaves_beds(self, state: QueueState, loads: Sequence[Load], facility: int) -> bool:
        """Tell whether everyone else can still be housed once these have gone to the facility."""
        return not self.beds_matter or self._fits(*self._taken(state, loads, facility))

    def _taken(
        self, state: QueueState, loads: Sequence[Load], facility: int
    ) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Return the state's `sent` and `beds` once these loads have gone to the facility."""
        sent, beds, own = list(state.sent), state.beds[facility], self.problem.facilities[facility]
        for pickup, people in loads:
            sent[self.subqueue_of[pickup]] += people
        if own.beds is not None:
            beds -= own.beds_for(self.problem.cargo(loads))
        return tuple(sent), _replaced(state.beds, facility, beds)

    def _rest_fits(self, sent: tuple[int, ...], beds: tuple[int, ...]) -> bool:
        """Tell whether the beds are enough for everyone who has not been sent."""
        needs: Counter[BedNeed] = Counter()
        for number in self._with_limited_beds:
            for need, count in self.subqueues[number].needs(sent[number]):
                needs[need] += count
        return can_house(needs, beds)


def _lane_of(problem: Problem, pickup: Pickup) -> object:
    if not problem.has_equipment:
        return pickup.rank
    return pickup.rank, pickup.each.wheelchairs > 0, pickup.each.stretchers > 0, pickup.equipment


def _turns(problem: Problem) -> Sequence[int]:
    """Return each pickup's turn. Within a class, those go first whom fewer vehicles can take.

    Unless someone has a claim on a scarce vehicle, that is simply their place in the queue.
    """
    if not problem.claims.count:
        return range(len(problem.pickups))
    keys = [
        (standing.rank, len(standing.equipped)) if standing else (-1, 0)
        for standing in problem.standings
    ]
    turns: list[int] = np.argsort(sorted(range(len(keys)), key=keys.__getitem__)).tolist()
    return turns


def _replaced(values: tuple[int, ...], index: int, value: int) -> tuple[int, ...]:
    return (*values[:index], value, *values[index + 1 :])
