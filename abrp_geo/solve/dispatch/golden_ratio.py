"""The `gr` method, and the baseline that fills every vehicle.

`gr` serves the queue in order. The paper's golden-ratio rule gives each trip 86.7% of the people
who are still waiting, or as many as fit. So the early trips leave full, and the last ones are
smaller and quicker. A fleet shares that number out in rounds of one trip for each vehicle. The
dispatcher does the rest: it chooses the vehicles, the tours and the facilities.
"""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import RED, cargo_of
from abrp_geo.solve.core.limits import RED_SLACK_S
from abrp_geo.solve.core.problem import Load, Problem, Result
from abrp_geo.solve.dispatch.departure import LEAST_PART, Departure
from abrp_geo.solve.dispatch.dispatcher import Dispatcher, TripChoice
from abrp_geo.solve.dispatch.next_vehicle import direct_arrivals
from abrp_geo.solve.dispatch.queues import Queue
from abrp_geo.theory.allocation import golden_share


def solve_golden(problem: Problem, budget: Budget) -> Result:
    """Plan in request order, with trips sized by the golden-ratio rule."""
    return Result(routes=Dispatcher(Queue(problem), budget).send_all_without_idling(GoldenSizer))


def solve_filling(problem: Problem, budget: Budget) -> Result:
    """Plan in request order, with every trip as full as it can be."""
    dispatcher = Dispatcher(Queue(problem), budget)
    return Result(routes=dispatcher.send_all(lambda departure: TripChoice(departure.candidates)))


@dataclass
class _Round:
    """A round in progress: one trip for each vehicle that is on duty for a lane."""

    # How many of the lane had called when it began, how many wait, and how many it is yet to take.
    called: int
    waiting: int
    to_take: int
    # The vehicles that have yet to leave.
    vehicles: list[int]


class GoldenSizer:
    """A sizer that applies the golden-ratio rule to a fleet, lane by lane.

    A round is one trip for each vehicle on duty. It takes 86.7% of those of the lane who are
    waiting, in equal shares as far as capacity allows. With one vehicle this is the paper's
    Algorithm 1.
    """

    def __init__(self) -> None:
        self._rounds: dict[object, _Round] = {}
        self._last_rank: dict[int, int] = {}

    def __call__(self, departure: Departure) -> TripChoice:
        """Take those aboard, and the vehicle's share of the most urgent class that waits."""
        pickups = departure.queue.problem.pickups
        aboard = [load for load in departure.candidates if pickups[load.pickup].aboard is not None]
        waiting = departure.candidates[len(aboard) :]
        if not waiting:
            return TripChoice(aboard)
        rank = pickups[waiting[0].pickup].rank
        if any(pickups[load.pickup].rank < rank for load in aboard):
            return TripChoice(aboard)

        lanes: dict[object, list[Load]] = defaultdict(list)
        for load in waiting:
            if pickups[load.pickup].rank == rank:
                lanes[departure.queue.lane_of(load.pickup)].append(load)
        shares = dict(load for own in lanes.values() for load in self._share(departure, own))
        loads = _without_cuts_at_a_door(departure, waiting, shares)
        for index, people in loads:
            if this_round := self._rounds.get(departure.queue.lane_of(index)):
                this_round.waiting -= people
                this_round.to_take -= people
        self._last_rank[departure.vehicle] = rank
        return TripChoice([*aboard, *loads])

    def _share(self, departure: Departure, candidates: list[Load]) -> list[Load]:
        """Return the vehicle's share of the candidates of one lane."""
        problem = departure.queue.problem
        group = problem.pickups[candidates[0].pickup].group
        one = cargo_of((max(group, key=lambda person: person.need),))
        this_round = self._round(departure, candidates[0].pickup)
        kinds = [problem.kinds[vehicle] for vehicle in this_round.vehicles]
        room = {kind: problem.vehicles[kind].room(one) for kind in set(kinds)}
        seats = [room[kind] for kind in kinds]
        quota, fair = (_equal_share(n, seats) for n in (this_round.to_take, this_round.waiting))
        gone = _one_like(problem, departure.vehicle, this_round.vehicles)
        this_round.vehicles = [vehicle for vehicle in this_round.vehicles if vehicle != gone]
        return _boarding(departure, candidates, quota, fair - quota)

    def _round(self, departure: Departure, head: int) -> _Round:
        """Return the round in progress for the lane of the pickup `head`, or begin a new one.

        A new call begins a new round. A vehicle that is back before the round is over takes the
        share of another with the same capacity.
        """
        problem, lane = departure.queue.problem, departure.queue.lane_of(head)
        counts = [
            (subqueue, sent, max(sent, subqueue.called(departure.moment_s)))
            for subqueue, sent in zip(departure.queue.subqueues, departure.state.sent, strict=True)
            if subqueue.lane == lane and not subqueue.is_aboard
        ]
        called, known = sum(count for *_, count in counts), self._rounds.get(lane)
        is_going_on = known and known.called == called and known.to_take > 0
        if (
            known
            and is_going_on
            and _one_like(problem, departure.vehicle, known.vehicles) is not None
        ):
            return known
        useful = {
            kind for subqueue, sent, count in counts if sent < count for kind in subqueue.kinds
        }
        on_duty = self._on_duty(departure, head, useful)
        waiting = sum(count - sent for _, sent, count in counts)
        self._rounds[lane] = _Round(called, waiting, golden_share(waiting, len(on_duty)), on_duty)
        return self._rounds[lane]

    def _on_duty(self, departure: Departure, head: int, useful: set[int]) -> list[int]:
        """Return the vehicles of the `useful` kinds that share a new round.

        They are those at work on this class, and any that could bring `head` in by the time that
        the departing vehicle could finish a second trip.
        """
        queue, problem, state = departure.queue, departure.queue.problem, departure.state
        rank, head_subqueue = problem.pickups[head].rank, queue.subqueues[queue.subqueue_of[head]]
        able = _at_work(departure, useful)
        doubtful = [v for v in able if v != departure.vehicle and self._last_rank.get(v) != rank]
        if not doubtful:
            return able
        rivals = [v for v in doubtful if problem.kinds[v] in head_subqueue.kinds]
        arrivals = direct_arrivals(queue, state, [departure.vehicle, *rivals], head)
        back_s = arrivals[departure.vehicle]
        trip_s = back_s - departure.moment_s
        late = {v for v in doubtful if arrivals.get(v, state.free_s[v] + trip_s) > back_s + trip_s}
        return [vehicle for vehicle in able if vehicle not in late]


def _at_work(departure: Departure, kinds: Container[int]) -> list[int]:
    """Return the vehicles of these kinds that can be counted on, and the one that is leaving."""
    problem, free_s = departure.queue.problem, departure.state.free_s
    vehicles = [vehicle for vehicle, kind in enumerate(problem.kinds) if kind in kinds]
    if departure.may_overrun or not problem.has_shifts:
        return vehicles
    return [
        v
        for v in vehicles
        if max(departure.moment_s, free_s[v]) < problem.vehicles[v].until_s
        or v == departure.vehicle
    ]


def _one_like(problem: Problem, vehicle: int, others: Sequence[int]) -> int | None:
    """Return the first of the others that holds just what the vehicle does, or None."""
    own, vehicles = problem.vehicles[vehicle], problem.vehicles
    size = own.capacity, own.layouts
    return next((n for n in others if (vehicles[n].capacity, vehicles[n].layouts) == size), None)


def _without_cuts_at_a_door(
    departure: Departure, candidates: Sequence[Load], shares: dict[int, int]
) -> list[Load]:
    """Return the loads of the `shares`, and any that are next in the queue at one of their doors.

    Others than reds join a trip with reds only as far as the limit on its detours allows.
    """
    queue, pickups = departure.queue, departure.queue.problem.pickups
    loads, doors, cut_lanes = [], set[int | None](), set[object]()
    rank, spare_s = pickups[candidates[0].pickup].rank, RED_SLACK_S
    for index, people in candidates:
        pickup, lane = pickups[index], queue.lane_of(index)
        is_next = lane not in cut_lanes if pickup.rank == rank else not cut_lanes
        if is_next and pickup.door is not None and pickup.door in doors:
            if rank == RED and pickup.rank != RED:
                spare_s -= pickup.cargo(people).load_s
            count = people if spare_s >= 0 else 0
        else:
            count = shares.get(index, 0)
        if count:
            loads.append(Load(index, count))
            doors.add(pickup.door)
        if count < people:
            cut_lanes.add(lane)
    return loads


def _equal_share(people: int, seats: list[int]) -> int:
    """Return how many each vehicle takes, if those too small for that many leave full."""
    for smaller, vehicle_seats in enumerate(sorted(seats)):
        share = -(-people // (len(seats) - smaller))
        if share <= vehicle_seats:
            break
        people -= vehicle_seats
    return share


def _boarding(departure: Departure, candidates: list[Load], quota: int, extra: int) -> list[Load]:
    """Return the loads that board, which come to about `quota` people.

    The first always boards. A further one boards if half of it is within the quota, or `LEAST_PART`
    people of one that may be split. With `extra` more on each trip, the round would take everyone.
    """
    loads: list[Load] = []
    for load in candidates:
        pickup = departure.queue.problem.pickups[load.pickup]
        is_one_group = load.people == pickup.least
        enough = load.people / 2 if is_one_group else min(load.people / 2, LEAST_PART)
        if loads and quota < enough:
            break
        count = load.people
        if count > quota and not is_one_group and (not loads or count > LEAST_PART):
            wanted = max(quota, _worth_taking(departure, load, quota + extra))
            count = min(count, wanted + -wanted % pickup.least)
        loads.append(Load(load.pickup, count))
        if count < load.people:
            break
        quota -= count
    return loads


def _worth_taking(departure: Departure, load: Load, share: int) -> int:
    """Return how many people of one pickup are better off on this trip than on the next.

    The quota is there to keep tours short, but more people at one stop cost only their time to
    board. The nth to board arrives n load times later, and delays n − 1 others by one. That is
    worth it while the next vehicle would be later still. Up to `share` people, the other vehicles
    have no seat to spare, so the next is one that has to come back.
    """
    queue, problem = departure.queue, departure.queue.problem
    able = _at_work(departure, queue.subqueues[queue.subqueue_of[load.pickup]].kinds)
    if len(able) == 1:
        return load.people
    arrivals = direct_arrivals(queue, departure.state, able, load.pickup)
    each = problem.pickups[load.pickup].each
    arrive_s, load_s = arrivals.pop(departure.vehicle), each.load_s // each.people

    def most(lead_s: int) -> int:
        if load_s:
            return 1 + lead_s // (2 * load_s)
        return load.people if lead_s >= 0 else 0

    back_s = arrive_s - departure.moment_s + share * load_s
    return max(most(min(arrivals.values()) - arrive_s), min(share, most(back_s)))
