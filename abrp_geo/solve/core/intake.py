"""The queue of people at a facility that admits only so many an hour.

A trip's people all join the queue when unloading begins, and their vehicle does not wait for them.
They are admitted one at a time: the most urgent class first, and within a class in order of
arrival. The gaps between them are in milliseconds, so that any rate keeps to the clock.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from abrp_geo.solve.core.cargo import GREEN, RANKS


class Intake(NamedTuple):
    """The time between two admissions, and the state of the queue when the plan begins."""

    gap_ms: int
    # When the next person can be admitted, and how many of each triage class wait already.
    free_ms: int = 0
    waiting: tuple[int, ...] = (0,) * RANKS


class Arrival(NamedTuple):
    """The people of one trip, by triage class. `trip` is the caller's own number for it."""

    second: int
    trip: int
    classes: Sequence[int]


class Batch(NamedTuple):
    """People of one class from one trip, who are admitted one after another."""

    arrival: Arrival
    rank: int
    people: int
    first_ms: int
    gap_ms: int

    @property
    def waited_ms(self) -> int:
        """The sum of their waits."""
        first_ms = self.first_ms - 1000 * self.arrival.second
        return self.people * first_ms + self.gap_ms * self.people * (self.people - 1) // 2

    @property
    def last_s(self) -> int:
        """When the last of them is in."""
        return -(-(self.first_ms + (self.people - 1) * self.gap_ms) // 1000)

    @property
    def seconds(self) -> list[int]:
        """When each of them is in."""
        return [-(-(self.first_ms + n * self.gap_ms) // 1000) for n in range(self.people)]


def in_the_queue(classes: Sequence[int], exempt: int) -> list[int]:
    """Return the people of each class, less so many companions who need not be admitted."""
    return [count - exempt if rank == GREEN else count for rank, count in enumerate(classes)]


def admissions(intake: Intake, arrivals: Iterable[Arrival]) -> Iterator[Batch]:
    """Yield everyone in the order of their admission, but for those who were waiting already.

    Trips that arrive in the same second keep the order in which they are given.
    """
    earlier = Arrival(0, -1, intake.waiting)
    in_turn = [earlier, *sorted(arrivals, key=lambda arrival: arrival.second)]
    # By class, each arrival with how many of its people still wait.
    lines = [
        deque((a, a.classes[rank]) for a in in_turn if a.classes[rank]) for rank in range(RANKS)
    ]
    clock_ms = intake.free_ms
    while heads := {rank: 1000 * line[0][0].second for rank, line in enumerate(lines) if line}:
        clock_ms = max(clock_ms, min(heads.values()))
        rank = next(rank for rank, there_ms in heads.items() if there_ms <= clock_ms)
        arrival, waiting = lines[rank].popleft()
        # They are let in until someone more urgent comes.
        turns = (-((clock_ms - ms) // intake.gap_ms) for other, ms in heads.items() if other < rank)
        people = min([waiting, *turns])
        if people < waiting:
            lines[rank].appendleft((arrival, waiting - people))
        if arrival is not earlier:
            yield Batch(arrival, rank, people, clock_ms, intake.gap_ms)
        clock_ms += people * intake.gap_ms


def cost_of_waiting(weights: Sequence[int], batches: Iterable[Batch]) -> int:
    """Return what the waits for admission add to the objective. `weights` are by triage class."""
    return sum(weights[batch.rank] * batch.waited_ms for batch in batches) // 1000


def state_at(intake: Intake, batches: Iterable[Batch], second: int) -> Intake:
    """Return the intake with its queue as these admissions leave it at the second."""
    free_ms, waiting = 0, [0] * RANKS
    for batch in batches:
        if done := sum(admitted_s <= second for admitted_s in batch.seconds):
            free_ms = max(free_ms, batch.first_ms + done * batch.gap_ms)
        waiting[batch.rank] += batch.people - done
    return Intake(intake.gap_ms, max(free_ms, 1000 * second), tuple(waiting))
