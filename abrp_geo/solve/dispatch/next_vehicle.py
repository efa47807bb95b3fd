"""The rules of request order for a fleet: which vehicle leaves next."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from itertools import chain

from abrp_geo import messages
from abrp_geo.errors import AbrpError
from abrp_geo.solve.core.beds import with_beds
from abrp_geo.solve.core.cargo import RED
from abrp_geo.solve.core.problem import NEVER, Load
from abrp_geo.solve.dispatch.departure import Departure
from abrp_geo.solve.dispatch.queues import Queue, QueueState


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
    pickups, kinds, turn_of = problem.pickups, problem.kinds, queue.turns.__getitem__
    subqueue_heads = {
        n: subqueue.head(sent)
        for n, (subqueue, sent) in enumerate(zip(queue.subqueues, state.sent, strict=True))
        if sent < subqueue.people
    }
    # For each kind of vehicle, the first waiting pickup of each subqueue that it can serve.
    heads = {
        kind: sorted((subqueue_heads[n] for n in numbers if n in subqueue_heads), key=turn_of)
        for kind, numbers in queue.subqueues_of_kind.items()
    }
    overrunning = _keep_to_shifts(queue, state, heads) if problem.has_shifts else set()

    def head_of(vehicle: int) -> int:
        own, moment_s = heads[kinds[vehicle]], moments[vehicle]
        if pickups[own[0]].ready_s <= moment_s:
            return own[0]
        return next(head for head in own if pickups[head].ready_s <= moment_s)

    while calls := {k: min(pickups[h].ready_s for h in heads[k]) for k in heads if heads[k]}:
        moments = {
            vehicle: free_s if free_s > calls[kind] else calls[kind]
            for vehicle, (kind, free_s) in enumerate(zip(kinds, state.free_s, strict=True))
            if kind in calls
        }
        first_s = min(moments.values())
        rivals = [vehicle for vehicle, moment_s in moments.items() if moment_s == first_s]
        head = min(map(head_of, rivals), key=turn_of)
        rivals = [vehicle for vehicle in rivals if head_of(vehicle) == head]
        chosen = _soonest(queue, state, _least_versatile(queue, state, rivals, heads), head)
        if pickups[head].rank == RED or chosen in yielding:
            chosen = _soonest(queue, state, [v for v in moments if head_of(v) == head], head)
        kind, may_overrun = kinds[chosen], head in overrunning
        # A trip in overtime takes nobody whom another vehicle could bring in within its shift.
        subqueues = [
            queue.subqueue_of[h]
            for h in heads[kind]
            if (h in overrunning) == may_overrun or pickups[h].aboard is not None
        ]
        limit = (most_people or {}).get(chosen, NEVER)
        departure = Departure(
            queue,
            state,
            chosen,
            moments[chosen],
            subqueues,
            most_people=limit,
            may_overrun=may_overrun,
        )
        if departure.candidates:
            return departure
        # The beds that this kind can reach are needed by others, so it waits for a later call.
        heads[kind] = [h for h in heads[kind] if pickups[h].ready_s > moments[chosen]]
    raise AbrpError(messages.groups_do_not_fit_the_beds())


def _keep_to_shifts(queue: Queue, state: QueueState, heads: dict[int, list[int]]) -> set[int]:
    """Take each pickup off the `heads` of the vehicles that cannot bring it in within their shift.

    Return the pickups that none can. Those stay with every vehicle.
    """
    in_time = {
        kind: [head for head in own if _fits_shift(queue, state, kind, head)]
        for kind, own in heads.items()
    }
    overrunning = set(chain(*heads.values())).difference(*in_time.values())
    for kind, own in heads.items():
        if len(in_time[kind]) < len(own):
            kept = overrunning.union(in_time[kind])
            heads[kind] = [head for head in own if head in kept]
    return overrunning


def _fits_shift(queue: Queue, state: QueueState, kind: int, index: int) -> bool:
    """Tell whether a kind of vehicle can bring in one group of a pickup within its shift."""
    problem, pickup = queue.problem, queue.problem.pickups[index]
    choice, reached = queue.subqueues[queue.subqueue_of[index]].facilities, problem.reach[kind]
    if problem.vehicles[kind].until_s < NEVER:
        # Such a vehicle is a kind of its own.
        reached = queue.direct.within_shift(kind, index, state.locations[kind], state.free_s[kind])
    # The beds always allow one of their choices, and checking which is slow.
    if choice <= reached or not reached:
        return bool(reached)
    facilities = with_beds(problem, pickup.each, choice & reached, state.beds)
    return any(queue.leaves_beds(state, [Load(index, pickup.least)], f) for f in facilities)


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
        served = {frozenset(heads[kind]) for kind in kinds}
        fewest = {own for own in served if not any(other < own for other in served)}
        kinds = {kind for kind in kinds if frozenset(heads[kind]) in fewest}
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
    problem, by_kind = queue.problem, defaultdict(list)
    choice = queue.subqueues[queue.subqueue_of[index]].facilities
    facilities = frozenset(with_beds(problem, problem.pickups[index].each, choice, state.beds))
    for vehicle in vehicles:
        by_kind[problem.kinds[vehicle]].append(vehicle)
    arrivals: dict[int, int] = {}
    for kind, alike in by_kind.items():
        starts = ((state.locations[vehicle], state.free_s[vehicle]) for vehicle in alike)
        ends = queue.direct.ends(kind, index, starts, problem.reach[kind] & facilities)
        arrivals |= {vehicle: arrive_s for vehicle, (arrive_s, _) in zip(alike, ends, strict=True)}
    return arrivals
