"""The rules of request order for a fleet: which vehicle leaves next, and whom it can take."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from abrp_geo import messages
from abrp_geo.errors import AbrpError
from abrp_geo.solve.core.problem import NEVER, RED, Load, head_count
from abrp_geo.solve.dispatch.queues import Queue, QueueState

# A further stop that splits a pickup must take at least this many people to be worth making.
LEAST_PART = 4


class Departure:
    """A vehicle that is about to leave, and can take those who have called by `moment_s`.

    `candidates` are the loads of its fullest possible trip, in queue order. It may take any prefix
    of them instead.
    """

    def __init__(
        self, queue: Queue, state: QueueState, vehicle: int, moment_s: int, most_people: int
    ) -> None:
        self.queue, self.state, self.vehicle, self.moment_s = queue, state, vehicle, moment_s
        self._kind, self._most_people = queue.problem.kinds[vehicle], most_people
        self.candidates = self._fullest_trip(check_beds=False)
        if (
            self.candidates
            and queue.beds_matter
            and next(self.safe_facilities(self.candidates), None) is None
        ):
            self.candidates = self._fullest_trip(check_beds=True)

    def open_facilities(self, loads: Sequence[Load]) -> list[int]:
        """Return the facilities in reach that take all these people and have beds for them."""
        facilities, people = self.queue.problem.reach[self._kind], head_count(loads)
        for number in {self.queue.subqueue_of[load.pickup] for load in loads}:
            facilities &= self.queue.subqueues[number].facilities
        return sorted(facility for facility in facilities if self.state.beds[facility] >= people)

    def safe_facilities(self, loads: Sequence[Load]) -> Iterator[int]:
        """Return the open facilities that would still leave a bed for everyone else."""
        return (
            f for f in self.open_facilities(loads) if self.queue.leaves_beds(self.state, loads, f)
        )

    def _fullest_trip(self, *, check_beds: bool) -> list[Load]:
        """Take people from the subqueues in queue order, until the vehicle can take no more.

        A subqueue is skipped from the first of its people who cannot go to the same facility as the
        rest. With `check_beds`, the trip must also leave a bed for everyone else.
        """
        queue, problem, beds = self.queue, self.queue.problem, self.state.beds
        waiting = {
            n: queue.subqueues[n].waiting(self.state.sent[n], self.moment_s)
            for n in queue.subqueues_of_kind[self._kind]
        }
        heads = [(load, n) for n, subqueue in waiting.items() if (load := next(subqueue, None))]
        heapify(heads)
        facilities = problem.reach[self._kind]
        free_capacity = problem.vehicles[self.vehicle].capacity
        loads: list[Load] = []
        boarded: set[int] = set()
        people = free_beds = 0
        has_stops = someone_stays = False
        while heads:
            (index, wanting), number = heappop(heads)
            pickup, subqueue = problem.pickups[index], queue.subqueues[number]
            least = max(pickup.least, min(wanting, LEAST_PART) if has_stops else 1)
            count = wanting
            if not subqueue.is_aboard:
                allowed = max(self._most_people - people, 0 if loads else least)
                count = min(wanting, free_capacity // pickup.demand, allowed)
                if count < least or someone_stays:
                    break
            if number in boarded:
                shared, most_beds = facilities, free_beds
            else:
                shared = facilities & subqueue.facilities
                most_beds = max((beds[facility] for facility in shared), default=0)
            count = min(count, most_beds - people)
            if check_beds:
                count = self._most_that_leaves_beds(loads, index, range(least, count + 1))
            if count >= least:
                loads.append(Load(index, count))
                boarded.add(number)
                facilities, free_beds, people = shared, most_beds, people + count
                free_capacity -= count * pickup.demand
                has_stops = has_stops or not subqueue.is_aboard
            if count == wanting and (load := next(waiting[number], None)):
                heappush(heads, (load, number))
            elif least <= count < wanting:
                break
            # A trip makes no stop if some of those aboard cannot get off at its facility.
            if subqueue.is_aboard and count < wanting:
                someone_stays = True
        return loads

    def _most_that_leaves_beds(self, loads: list[Load], pickup: int, counts: range) -> int:
        """Return the largest of `counts` that can join the loads with a safe facility, or 0."""

        def is_too_many(count: int) -> bool:
            return next(self.safe_facilities([*loads, Load(pickup, count)]), None) is None

        fitting = bisect_left(counts, True, key=is_too_many)
        return counts[fitting - 1] if fitting else 0


def next_departure(
    queue: Queue,
    state: QueueState,
    yielding: Container[int] = (),
    most_people: Mapping[int, int] | None = None,
) -> Departure:
    """Choose the vehicle that leaves next.

    It is the one that is first free with someone to fetch. A tie goes to the least versatile, and
    then to the quickest. But if the next pickup is red, or that vehicle is among the `yielding`,
    the one that would bring the pickup in soonest goes, even if it is not free yet. `most_people`
    caps the size of some vehicles' trips.
    """
    problem = queue.problem
    pickups, kinds = problem.pickups, problem.kinds
    subqueue_heads = {
        n: subqueue.head(sent)
        for n, (subqueue, sent) in enumerate(zip(queue.subqueues, state.sent, strict=True))
        if sent < subqueue.people
    }
    # For each kind of vehicle, the first waiting pickup of each subqueue that it can serve.
    heads = {
        kind: sorted(subqueue_heads[n] for n in numbers if n in subqueue_heads)
        for kind, numbers in queue.subqueues_of_kind.items()
    }

    def head_of(vehicle: int) -> int:
        return next(h for h in heads[kinds[vehicle]] if pickups[h].ready_s <= moments[vehicle])

    while calls := {k: min(pickups[h].ready_s for h in heads[k]) for k in heads if heads[k]}:
        moments = {
            vehicle: max(free_s, calls[kind])
            for vehicle, (kind, free_s) in enumerate(zip(kinds, state.free_s, strict=True))
            if kind in calls
        }
        first_s = min(moments.values())
        rivals = [vehicle for vehicle, moment_s in moments.items() if moment_s == first_s]
        head = min(map(head_of, rivals))
        rivals = [vehicle for vehicle in rivals if head_of(vehicle) == head]
        chosen = _soonest(queue, state, _least_versatile(queue, state, rivals, heads), head)
        if pickups[head].rank == RED or chosen in yielding:
            chosen = _soonest(queue, state, [v for v in moments if head_of(v) == head], head)
        limit = (most_people or {}).get(chosen, NEVER)
        departure = Departure(queue, state, chosen, moments[chosen], limit)
        if departure.candidates:
            return departure
        # The beds that this kind can reach are needed by others, so it waits for a later call.
        kind = kinds[chosen]
        heads[kind] = [h for h in heads[kind] if pickups[h].ready_s > moments[chosen]]
    raise AbrpError(messages.groups_do_not_fit_the_beds())


def _least_versatile(
    queue: Queue, state: QueueState, vehicles: list[int], heads: Mapping[int, list[int]]
) -> list[int]:
    """Return those of the vehicles that have the least else to do.

    One that can reach too few beds for everyone is preferred. So is one that can fetch only some of
    the people whom another can.
    """
    problem, waiting = queue.problem, queue.people - sum(state.sent)
    kinds = {problem.kinds[vehicle] for vehicle in vehicles}
    if len(kinds) > 1:
        short = {k for k in kinds if sum(state.beds[f] for f in problem.reach[k]) < waiting}
        kinds = short or kinds
        kinds = {k for k in kinds if not any(set(heads[o]) < set(heads[k]) for o in kinds)}
    return [vehicle for vehicle in vehicles if problem.kinds[vehicle] in kinds]


def _soonest(queue: Queue, state: QueueState, vehicles: list[int], pickup: int) -> int:
    """Return the vehicle that could bring the pickup in first."""
    vehicles = sorted(vehicles, key=state.free_s.__getitem__)
    if len({(queue.problem.kinds[vehicle], state.locations[vehicle]) for vehicle in vehicles}) == 1:
        return vehicles[0]
    arrivals = direct_arrivals(queue, state, vehicles, pickup)
    return min(vehicles, key=arrivals.__getitem__)


def direct_arrivals(
    queue: Queue, state: QueueState, vehicles: Sequence[int], index: int
) -> dict[int, int]:
    """Return when each vehicle could bring pickup `index` in, with no other stop on the trip."""
    problem, pickup = queue.problem, queue.problem.pickups[index]
    by_kind = defaultdict(list)
    for vehicle in vehicles:
        by_kind[problem.kinds[vehicle]].append(vehicle)
    arrivals = {}
    for kind, alike in by_kind.items():
        outward, homeward = queue.direct.of(kind, index)
        facilities = problem.reach[kind] & queue.subqueues[queue.subqueue_of[index]].facilities
        home_s = min(
            (homeward[f] for f in facilities if state.beds[f] >= pickup.least), default=NEVER
        )
        for vehicle in alike:
            there_s = (
                state.free_s[vehicle] + outward[queue.direct.origins[state.locations[vehicle]]]
            )
            arrivals[vehicle] = max(there_s, pickup.ready_s) + pickup.least * pickup.load_s + home_s
    return arrivals
