"""Request order with a fleet: which vehicle goes next, and whom it can take."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from abrp_geo import messages
from abrp_geo.errors import AbrpError
from abrp_geo.solve.core.problem import NEVER, RED, Load, head_count
from abrp_geo.solve.dispatch.queues import Lines, QueueState

# A further stop is not worth making for fewer people of a group that it would split.
LEAST_PART = 4


class Turn:
    """One vehicle's chance to leave, with those who have called by `moment_s`.

    `run` is the most that it can take, in queue order. Any beginning of it will do as well.
    """

    def __init__(
        self, lines: Lines, state: QueueState, vehicle: int, moment_s: int, most_people: int
    ) -> None:
        self.lines, self.state, self.vehicle, self.moment_s = lines, state, vehicle, moment_s
        self._kind, self._most_people = lines.problem.kinds[vehicle], most_people
        self.run = self._longest_run(careful=False)
        if self.run and lines.beds_matter and next(self.ends_for(self.run), None) is None:
            self.run = self._longest_run(careful=True)

    def open_ends(self, loads: Sequence[Load]) -> list[int]:
        """The facilities that take all these people, and have room for them."""
        ends, people = self.lines.problem.reach[self._kind], head_count(loads)
        for number in {self.lines.number_of[load.pickup] for load in loads}:
            ends &= self.lines.all[number].ends
        return sorted(end for end in ends if self.state.beds[end] >= people)

    def ends_for(self, loads: Sequence[Load]) -> Iterator[int]:
        """Those of them that leave a bed for everyone else."""
        return (e for e in self.open_ends(loads) if self.lines.leaves_beds(self.state, loads, e))

    def _longest_run(self, *, careful: bool) -> list[Load]:
        """A line is passed over from the first of its people who cannot go where the rest do."""
        lines, problem, beds = self.lines, self.lines.problem, self.state.beds
        waiting = {
            n: lines.all[n].waiting(self.state.sent[n], self.moment_s)
            for n in lines.of_kind[self._kind]
        }
        heads = [(load, n) for n, line in waiting.items() if (load := next(line, None))]
        heapify(heads)
        ends, floor = problem.reach[self._kind], problem.vehicles[self.vehicle].capacity
        run: list[Load] = []
        boarded: set[int] = set()
        people = room = stops = 0
        someone_stays = False
        while heads:
            (index, wanting), number = heappop(heads)
            pickup, line = problem.pickups[index], lines.all[number]
            least = max(pickup.least, min(wanting, LEAST_PART) if stops else 1)
            count = wanting
            if not line.is_aboard:
                allowed = max(self._most_people - people, 0 if run else least)
                count = min(wanting, floor // pickup.demand, allowed)
                if count < least or someone_stays:
                    break
            shared = ends if number in boarded else ends & line.ends
            most = room if number in boarded else max((beds[end] for end in shared), default=0)
            count = min(count, most - people)
            if careful:
                count = self._most_that_leaves_beds(run, index, range(least, count + 1))
            if count >= least:
                run.append(Load(index, count))
                boarded.add(number)
                ends, room, people = shared, most, people + count
                floor, stops = floor - count * pickup.demand, stops + (not line.is_aboard)
            if count == wanting and (load := next(waiting[number], None)):
                heappush(heads, (load, number))
            elif least <= count < wanting:
                break
            someone_stays |= line.is_aboard and count < wanting
        return run

    def _most_that_leaves_beds(self, run: list[Load], pickup: int, counts: range) -> int:
        def is_too_many(count: int) -> bool:
            return next(self.ends_for([*run, Load(pickup, count)]), None) is None

        fitting = bisect_left(counts, True, key=is_too_many)
        return counts[fitting - 1] if fitting else 0


def next_turn(
    lines: Lines,
    state: QueueState,
    yielding: Container[int] = (),
    most_people: Mapping[int, int] | None = None,
) -> Turn:
    """The vehicle that is free first goes next; of several, the least able and then the quickest.

    For a red, or if that one is among the `yielding`, the quickest goes, free yet or not.
    """
    problem = lines.problem
    pickups, kinds = problem.pickups, problem.kinds
    line_heads = {
        n: line.head(sent)
        for n, (line, sent) in enumerate(zip(lines.all, state.sent, strict=True))
        if sent < line.people
    }
    heads = {
        kind: sorted(line_heads[n] for n in numbers if n in line_heads)
        for kind, numbers in lines.of_kind.items()
    }

    def head_of(vehicle: int) -> int:
        return next(h for h in heads[kinds[vehicle]] if pickups[h].ready_s <= moments[vehicle])

    while calls := {k: min(pickups[h].ready_s for h in own) for k, own in heads.items() if own}:
        moments = {
            vehicle: max(free_s, calls[kind])
            for vehicle, (kind, free_s) in enumerate(zip(kinds, state.free_s, strict=True))
            if kind in calls
        }
        first_s = min(moments.values())
        rivals = [vehicle for vehicle, moment_s in moments.items() if moment_s == first_s]
        head = min(map(head_of, rivals))
        rivals = [vehicle for vehicle in rivals if head_of(vehicle) == head]
        chosen = _soonest(lines, state, _least_able(lines, state, rivals, heads), head)
        if pickups[head].rank == RED or chosen in yielding:
            chosen = _soonest(lines, state, [c for c in moments if head_of(c) == head], head)
        turn = Turn(lines, state, chosen, moments[chosen], (most_people or {}).get(chosen, NEVER))
        if turn.run:
            return turn
        # For all who have called, the beds that this kind can reach are kept for others.
        kind = kinds[chosen]
        heads[kind] = [h for h in heads[kind] if pickups[h].ready_s > moments[chosen]]
    raise AbrpError(messages.groups_do_not_fit_the_beds())


def _least_able(
    lines: Lines, state: QueueState, vehicles: list[int], heads: Mapping[int, list[int]]
) -> list[int]:
    """A vehicle that has other people to fetch, or other beds to fill, leaves these to the rest."""
    problem, waiting = lines.problem, lines.people - sum(state.sent)
    kinds = {problem.kinds[vehicle] for vehicle in vehicles}
    if len(kinds) > 1:
        short = {k for k in kinds if sum(state.beds[end] for end in problem.reach[k]) < waiting}
        kinds = short or kinds
        kinds = {k for k in kinds if not any(set(heads[o]) < set(heads[k]) for o in kinds)}
    return [vehicle for vehicle in vehicles if problem.kinds[vehicle] in kinds]


def _soonest(lines: Lines, state: QueueState, vehicles: list[int], pickup: int) -> int:
    vehicles = sorted(vehicles, key=state.free_s.__getitem__)
    if len({(lines.problem.kinds[vehicle], state.locations[vehicle]) for vehicle in vehicles}) == 1:
        return vehicles[0]
    arrivals = direct_arrivals(lines, state, vehicles, pickup)
    return min(vehicles, key=arrivals.__getitem__)


def direct_arrivals(
    lines: Lines, state: QueueState, vehicles: Sequence[int], index: int
) -> dict[int, int]:
    """When each vehicle could bring this pickup in, on its next trip and with no other stop."""
    problem, pickup = lines.problem, lines.problem.pickups[index]
    by_kind = defaultdict(list)
    for vehicle in vehicles:
        by_kind[problem.kinds[vehicle]].append(vehicle)
    arrivals = {}
    for kind, alike in by_kind.items():
        outward, homeward = lines.direct.of(kind, index)
        ends = problem.reach[kind] & lines.all[lines.number_of[index]].ends
        home_s = min((homeward[e] for e in ends if state.beds[e] >= pickup.least), default=NEVER)
        for vehicle in alike:
            there_s = (
                state.free_s[vehicle] + outward[lines.direct.origins[state.locations[vehicle]]]
            )
            arrivals[vehicle] = max(there_s, pickup.ready_s) + pickup.least * pickup.load_s + home_s
    return arrivals
