"""Whom a vehicle that is about to leave can take, in request order."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush

from abrp_geo.solve.core.beds import with_beds
from abrp_geo.solve.core.cargo import EMPTY
from abrp_geo.solve.core.problem import NEVER, Load
from abrp_geo.solve.dispatch.queues import Queue, QueueState

# On a shared floor, a further stop that splits a pickup must take this many people to be worth it.
LEAST_PART = 4


class Departure:
    """A vehicle that is about to leave, and can take those who have called by `moment_s`.

    `candidates` are the loads of its fullest possible trip, in turn. It may take any prefix of them
    instead, or of those of each subqueue. `subqueues` are those that it serves on this trip.
    """

    def __init__(
        self,
        queue: Queue,
        state: QueueState,
        vehicle: int,
        moment_s: int,
        subqueues: Sequence[int],
        *,
        most_people: int = NEVER,
        may_overrun: bool = False,
    ) -> None:
        self.queue, self.state, self.vehicle, self.moment_s = queue, state, vehicle, moment_s
        self._kind, self._most_people = queue.problem.kinds[vehicle], most_people
        self._subqueues = subqueues
        # Whether the trip may end after the vehicle's shift, since no other could do it in theirs.
        self.may_overrun = may_overrun
        self.candidates = self._fullest_trip(check_beds=False)
        if (
            self.candidates
            and queue.beds_matter
            and next(self.safe_facilities(self.candidates), None) is None
        ):
            self.candidates = self._fullest_trip(check_beds=True)

    def open_facilities(self, loads: Sequence[Load]) -> list[int]:
        """Return the facilities in reach that take all these people and have beds for them."""
        problem = self.queue.problem
        facilities = problem.reach[self._kind]
        for number in {self.queue.subqueue_of[load.pickup] for load in loads}:
            facilities &= self.queue.subqueues[number].facilities
        return with_beds(problem, problem.cargo(loads), facilities, self.state.beds)

    def safe_facilities(self, loads: Sequence[Load]) -> Iterator[int]:
        """Return the open facilities that would still leave a bed for everyone else."""
        return (
            f for f in self.open_facilities(loads) if self.queue.leaves_beds(self.state, loads, f)
        )

    def _fullest_trip(self, *, check_beds: bool) -> list[Load]:
        """Take people from the subqueues in turn, until the vehicle can take no more.

        A subqueue is skipped from the first of its people who cannot go to the same facility as the
        rest, or whose kind of place is full. With `check_beds`, the trip must also leave a bed for
        everyone else.
        """
        queue, problem, beds = self.queue, self.queue.problem, self.state.beds
        vehicle, facilities = problem.vehicles[self.vehicle], problem.reach[self._kind]
        waiting = {
            n: queue.subqueues[n].waiting(self.state.sent[n], self.moment_s)
            for n in self._subqueues
        }
        heads = self._heads(waiting)
        loads: list[Load] = []
        boarded: set[int] = set()
        doors: set[int | None] = set()
        cargo, roomiest, someone_stays = EMPTY, list[int](), False
        while heads:
            _, (index, wanting), number = heappop(heads)
            pickup, subqueue = problem.pickups[index], queue.subqueues[number]
            count, least = wanting, pickup.least
            if not subqueue.is_aboard:
                is_new_stop = pickup.door is None or pickup.door not in doors
                if doors and is_new_stop and not vehicle.layouts:
                    least = max(least, min(wanting, LEAST_PART))
                allowed = max(self._most_people - cargo.people, 0 if loads else least)
                if someone_stays or (is_new_stop and allowed < least):
                    break
                count = min(wanting, vehicle.room(pickup.each, cargo))
                if is_new_stop and allowed < count:
                    count = allowed - allowed % pickup.least
                if count < least and not vehicle.layouts:
                    break
            shared, best = facilities, roomiest
            if number not in boarded:
                shared = facilities & subqueue.facilities
                best = self._roomiest(shared)
            housed = (problem.facilities[f].room(beds[f], pickup.each, cargo) for f in best)
            count = min(count, max(housed, default=0))
            if check_beds:
                counts = range(least + -least % pickup.least, count + 1, pickup.least)
                count = self._most_that_leaves_beds(loads, index, counts)
            if count >= least:
                loads.append(Load(index, count))
                boarded.add(number)
                facilities, roomiest, cargo = shared, best, cargo.plus(pickup.each, count)
                if not subqueue.is_aboard:
                    doors.add(pickup.door)
            if count == wanting and (load := next(waiting[number], None)):
                heappush(heads, (queue.turns[load.pickup], load, number))
            elif least <= count < wanting and not vehicle.layouts:
                break
            # A trip makes no stop if some of those aboard cannot get off at its facility.
            if subqueue.is_aboard and count < wanting:
                someone_stays = True
        return loads

    def _heads(self, waiting: dict[int, Iterator[Load]]) -> list[tuple[int, Load, int]]:
        """Return a heap of the first load of each subqueue, with its turn and its subqueue.

        It leaves out those who may not even ride along with someone who is waiting.
        """
        claims, turns = self.queue.problem.claims, self.queue.turns
        firsts = [(load, n) for n, own in waiting.items() if (load := next(own, None))]
        exclusive = 0
        for load, _ in firsts:
            exclusive |= claims.makes[load.pickup] & claims.exclusive
        heads = [
            (turns[load.pickup], load, number)
            for load, number in firsts
            if not claims.yields[load.pickup] & exclusive
        ]
        heapify(heads)
        return heads

    def _roomiest(self, facilities: frozenset[int]) -> list[int]:
        """Return the hospital and the other facility that have the most free beds."""
        by_beds = sorted(facilities, key=self.state.beds.__getitem__)
        return list({self.queue.problem.facilities[f].is_hospital: f for f in by_beds}.values())

    def _most_that_leaves_beds(self, loads: list[Load], pickup: int, counts: range) -> int:
        """Return the largest of `counts` that can join the loads with a safe facility, or 0."""

        def is_too_many(count: int) -> bool:
            return next(self.safe_facilities([*loads, Load(pickup, count)]), None) is None

        fitting = bisect_left(counts, True, key=is_too_many)
        return counts[fitting - 1] if fitting else 0
