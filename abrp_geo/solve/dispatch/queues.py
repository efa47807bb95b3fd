"""The queue, as lines of people whom the same vehicles can take to the same facilities.

Within a line nobody is overtaken, so one number for each line says who is still waiting.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from abrp_geo.solve.core.beds import NO_LIMIT, Choices, Need, bed_counts, can_house
from abrp_geo.solve.core.direct_times import DirectTimes
from abrp_geo.solve.core.problem import Load, Problem

_BED_CHECKS_KEPT = 4_096


class Line:
    """Each method takes `sent`, the number of its people who have been given a trip."""

    def __init__(self, problem: Problem, members: list[int], ends: frozenset[int]) -> None:
        self._members = sorted(members, key=lambda index: problem.pickups[index].ready_s)
        pickups = [problem.pickups[index] for index in self._members]
        self.kinds, self.ends = problem.kinds_for(pickups[0]), ends
        self.rank, self.is_aboard = pickups[0].rank, pickups[0].aboard is not None
        self._calls = [pickup.ready_s for pickup in pickups]
        self._ahead = list(accumulate((pickup.people for pickup in pickups), initial=0))
        self.people = self._ahead[-1]
        # By size, the people ahead of each group that stays together.
        self.groups: dict[int, list[int]] = defaultdict(list)
        for pickup, ahead in zip(pickups, self._ahead, strict=False):
            if pickup.least > 1:
                self.groups[pickup.people].append(ahead)

    def head(self, sent: int) -> int:
        return self._members[bisect_right(self._ahead, sent) - 1]

    def called(self, moment_s: int) -> int:
        """How many people have called by then, counting those who were sent."""
        return self._ahead[bisect_right(self._calls, moment_s)]

    def waiting(self, sent: int, moment_s: int) -> Iterator[Load]:
        first = bisect_right(self._ahead, sent) - 1
        for position in range(first, bisect_right(self._calls, moment_s)):
            people = self._ahead[position + 1] - max(sent, self._ahead[position])
            yield Load(self._members[position], people)

    def needs(self, sent: int) -> Iterator[tuple[Need, int]]:
        alone = self.people - sent
        for size, aheads in self.groups.items():
            if count := len(aheads) - bisect_left(aheads, sent):
                alone -= count * size
                yield Need(size, self.ends), count
        if alone:
            yield Need(1, self.ends), alone


class QueueState(NamedTuple):
    """The fleet, the beds and the lines, once some trips have been sent off."""

    sent: tuple[int, ...]
    free_s: tuple[int, ...]
    locations: tuple[int, ...]
    beds: tuple[int, ...]


class Lines:
    def __init__(self, problem: Problem) -> None:
        self.problem, choices = problem, Choices(problem)
        self.direct = DirectTimes(problem)
        members = defaultdict(list)
        for index, p in enumerate(problem.pickups):
            # Those with no time of call queue last, but are waiting from the start.
            alike = (p.rank, p.aboard, p.ready_s > 0, problem.kinds_for(p))
            members[choices.of(p), alike].append(index)
        self.all = [Line(problem, own, ends) for (ends, _), own in members.items()]
        self.number_of = {index: n for n, own in enumerate(members.values()) for index in own}
        self.of_kind = {
            kind: [n for n, line in enumerate(self.all) if kind in line.kinds]
            for kind in problem.reach
        }
        self.start = QueueState(
            sent=(0,) * len(self.all),
            free_s=tuple(vehicle.ready_s for vehicle in problem.vehicles),
            locations=tuple(vehicle.start for vehicle in problem.vehicles),
            beds=bed_counts(problem),
        )
        self.people = sum(line.people for line in self.all)

        unlimited = {end for end, beds in enumerate(self.start.beds) if beds == NO_LIMIT}
        self._tight = [n for n, line in enumerate(self.all) if line.ends.isdisjoint(unlimited)]
        any_bed_will_do = len({line.ends for line in self.all}) == 1 and not any(
            line.groups for line in self.all
        )
        # Whether a trip could take a bed that someone behind it cannot do without.
        self.beds_matter = bool(self._tight) and not any_bed_will_do
        self._fits = lru_cache(_BED_CHECKS_KEPT)(self._rest_fits)

    def after(
        self, state: QueueState, vehicle: int, loads: Sequence[Load], end: int, free_s: int
    ) -> QueueState:
        sent, beds = self._taken(state, loads, end)
        location = self.problem.facilities[end].location
        return QueueState(
            sent,
            _with(state.free_s, vehicle, free_s),
            _with(state.locations, vehicle, location),
            beds,
        )

    def leaves_beds(self, state: QueueState, loads: Sequence[Load], end: int) -> bool:
        """Whether everyone else can still be housed, once these have gone to `end`."""
        return not self.beds_matter or self._fits(*self._taken(state, loads, end))

    def _taken(
        self, state: QueueState, loads: Sequence[Load], end: int
    ) -> tuple[tuple[int, ...], tuple[int, ...]]:
        sent, beds = list(state.sent), state.beds[end]
        for pickup, people in loads:
            sent[self.number_of[pickup]] += people
            beds -= people
        return tuple(sent), _with(state.beds, end, beds)

    def _rest_fits(self, sent: tuple[int, ...], beds: tuple[int, ...]) -> bool:
        needs: Counter[Need] = Counter()
        for number in self._tight:
            for need, count in self.all[number].needs(sent[number]):
                needs[need] += count
        return can_house(needs, beds)


def _with(values: tuple[int, ...], index: int, value: int) -> tuple[int, ...]:
    return (*values[:index], value, *values[index + 1 :])
