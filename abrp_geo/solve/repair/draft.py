"""A plan that is being repaired, with its score. A change gives a new draft."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from abrp_geo.solve.core.beds import bed_counts
from abrp_geo.solve.core.cargo import UNIT_WEIGHT
from abrp_geo.solve.core.intake import cost_of_waiting
from abrp_geo.solve.core.losses import price_of_loss
from abrp_geo.solve.core.problem import Load, Problem, Route
from abrp_geo.solve.core.schedule import TimedRoute, time_route
from abrp_geo.solve.core.score import Score, held_s, misuse_s, score_of, score_schedule
from abrp_geo.solve.core.traffic import batches_of, with_queues
from abrp_geo.solve.repair.costs import CHANGE_S, Caller
from abrp_geo.solve.repair.promises import Promise

# With --objective satisfaction, what people lose counts so many times as much as their waiting.
_LOSS_COUNTS = 10


class RepairScore(NamedTuple):
    """The terms of `Score`, and those that only a re-plan has. Lower is better."""

    # These are the faults, which are compared in order.
    misplaced: int = 0
    over_limit_s: int = 0
    # The seconds by which --max-delay is passed. It gives way to the limits for reds.
    over_max_delay_s: int = 0
    misuse_s: int = 0
    overtime: int = 0
    late: int = 0
    # These are added up. Their unit is that of the objective.
    waiting: int = 0
    broken_promises: int = 0

    @property
    def faults(self) -> tuple[int, ...]:
        """The terms that are 0 if the plan keeps every rule and every deadline."""
        return self[:-2]


def _total(scores: Iterable[RepairScore]) -> RepairScore:
    return RepairScore(*map(sum, zip(*scores, strict=True)))


class Trip(NamedTuple):
    """A timed route with its score."""

    timed: TimedRoute
    score: RepairScore
    # What each second of delay would add to the score.
    rate: float
    # Each stop's place in the queue and its pickup, in that order.
    queue: list[tuple[int, int]]


class Series(NamedTuple):
    """One vehicle's trips, their score, and when it is free after them."""

    trips: tuple[Trip, ...]
    score: RepairScore
    free_s: int


class Scorer:
    """Times and scores the routes of one problem. `work` counts the stops that it has timed."""

    def __init__(self, problem: Problem, callers: Sequence[Caller], old: Sequence[Route]) -> None:
        self.problem, self.callers, self.work = problem, callers, 0
        self._old = {(route.vehicle, route.loads, route.facility) for route in old}
        self._has_calls_ahead = any(pickup.ready_s for pickup in problem.pickups)
        self._known: dict[tuple[Route, int, int], Trip] = {}
        self._delayed: dict[TimedRoute, Trip] = {}
        # A trip is scored up to its arrival. The waits for admission belong to the whole draft.
        facilities = tuple(replace(facility, intake=None) for facility in problem.facilities)
        self._to_the_door = (
            replace(problem, facilities=facilities) if problem.has_intake else problem
        )
        before = score_of(problem, old) if problem.losses else Score()
        self._loss_price = _LOSS_COUNTS * price_of_loss(before.objective, before.loss)

    def series(self, vehicle: int, routes: Iterable[Route]) -> Series:
        """Time and score the routes, which the vehicle drives in this order as if it were alone."""
        problem, trips = self.problem, []
        origin, free_s = problem.vehicles[vehicle].start, problem.vehicles[vehicle].ready_s
        for route in routes:
            if (key := (route, origin, free_s)) not in self._known:
                self._known[key] = self._trip(time_route(problem, *key))
            trips.append(self._known[key])
            origin, free_s = problem.facilities[route.facility].location, trips[-1].timed.free_s
        return self._series_of(vehicle, trips)

    def queued(self, alone: Sequence[Series]) -> tuple[Series, ...]:
        """Return all the vehicles' series, with the delays that their waits for bays bring."""
        if not self.problem.has_bays:
            return tuple(alone)
        own = [trip for series in alone for trip in series.trips]
        known = {id(trip.timed): trip for trip in own}
        trips: list[list[Trip]] = [[] for _ in alone]
        for timed in with_queues(self.problem, (trip.timed for trip in own)):
            if id(timed) not in known and timed not in self._delayed:
                self._delayed[timed] = self._trip(timed)
            trips[timed.route.vehicle].append(known.get(id(timed)) or self._delayed[timed])
        return tuple(self._series_of(*pair) for pair in enumerate(trips))

    def _series_of(self, vehicle: int, trips: Sequence[Trip]) -> Series:
        problem = self.problem
        waits_s = held_s(problem, tuple(t.timed for t in trips)) if self._has_calls_ahead else 0
        score = _total([RepairScore(over_limit_s=waits_s), *(trip.score for trip in trips)])
        self.work += 1
        free_s = trips[-1].timed.free_s if trips else problem.vehicles[vehicle].ready_s
        return Series(tuple(trips), score, free_s)

    def _trip(self, timed: TimedRoute) -> Trip:
        route, over_s, waiting, broken, rate = timed.route, 0, 0.0, 0.0, 0.0
        self.work += len(route.loads)
        boards: list[int | None] = [None] * timed.riders
        boards += [visit.arrive_s for visit in timed.visits]
        for (index, people), board_s in zip(route.loads, boards, strict=True):
            caller = self.callers[index]
            if board_s is None:
                board_s = caller.last.board_s if caller.last else 0
            else:
                over_s = max(over_s, board_s - caller.board_by_s)
            over_s = max(over_s, timed.arrive_s - caller.arrive_by_s)
            costs = caller.costs(Promise(route.vehicle, route.facility, board_s, timed.arrive_s))
            waiting += people * costs[0]
            broken += people * costs[1]
            rate += people * costs[2]
        if (route.vehicle, route.loads, route.facility) not in self._old:
            # The driver needs a new sheet.
            broken += CHANGE_S * UNIT_WEIGHT
        own = score_schedule(self._to_the_door, (timed,))
        waiting += own.loss * self._loss_price
        faults = (own.misplaced, own.over_limit_s, over_s, 0, own.overtime, own.late)
        queue = sorted((self.callers[v.load.pickup].place, v.load.pickup) for v in timed.visits)
        return Trip(timed, RepairScore(*faults, round(waiting), round(broken)), rate, queue)


@dataclass(frozen=True)
class Draft:
    """Each vehicle's trips. `expected` is the weight of future callers who will wait for each."""

    scorer: Scorer
    # As they would be if no vehicle had to wait for another.
    alone: tuple[Series, ...]
    expected: float = 0.0

    @classmethod
    def of(cls, scorer: Scorer, routes: Iterable[Route], expected: float = 0.0) -> "Draft":
        """Return the draft with these routes."""
        own: list[list[Route]] = [[] for _ in scorer.problem.vehicles]
        for route in routes:
            own[route.vehicle].append(route)
        return cls(scorer, tuple(scorer.series(*pair) for pair in enumerate(own)), expected)

    @cached_property
    def series(self) -> tuple[Series, ...]:
        """Each vehicle's trips."""
        return self.scorer.queued(self.alone)

    @cached_property
    def trips(self) -> list[Trip]:
        """All the trips, vehicle by vehicle."""
        return [trip for series in self.series for trip in series.trips]

    @cached_property
    def schedule(self) -> tuple[TimedRoute, ...]:
        """All the timed routes, in order of departure."""
        return tuple(sorted((trip.timed for trip in self.trips), key=lambda timed: timed.depart_s))

    @cached_property
    def score(self) -> RepairScore:
        """The score of the whole plan."""
        problem, score = self.scorer.problem, _total(series.score for series in self.series)
        if problem.has_intake:
            waiting = cost_of_waiting(problem.weights, batches_of(problem, self.schedule))
            score = score._replace(waiting=score.waiting + waiting)
        if problem.claims.count:
            return score._replace(misuse_s=misuse_s(problem, self.schedule))
        return score

    @cached_property
    def cost(self) -> float:
        """What decides between drafts with the same faults."""
        cost = self.score.waiting + self.score.broken_promises
        if self.scorer.problem.minds_last and self.schedule:
            last_s = max(timed.arrive_s for timed in self.schedule)
            cost += round(last_s * sum(trip.rate for trip in self.trips))
        return cost + self.expected * self.busy_s

    @property
    def busy_s(self) -> int:
        """The sum of the times at which the vehicles are free."""
        return sum(series.free_s for series in self.series)

    @property
    def ranking(self) -> tuple[tuple[int, ...], float]:
        """A key that sorts the best draft first."""
        return self.score.faults, self.cost

    @cached_property
    def beds(self) -> list[int]:
        """Each facility's free beds."""
        facilities, beds = self.scorer.problem.facilities, list(bed_counts(self.scorer.problem))
        for timed in self.schedule:
            beds[timed.route.facility] -= facilities[timed.route.facility].beds_for(timed.cargo)
        return beds

    def routes(self, vehicle: int) -> list[Route]:
        """Return the vehicle's routes."""
        return [trip.timed.route for trip in self.alone[vehicle].trips]

    def with_routes(self, vehicle: int, routes: Iterable[Route]) -> "Draft":
        """Return the draft in which the vehicle has these routes."""
        own = self.scorer.series(vehicle, routes)
        series = (*self.alone[:vehicle], own, *self.alone[vehicle + 1 :])
        return Draft(self.scorer, series, self.expected)

    def without(self, lifted: Iterable[tuple[TimedRoute, Sequence[Load]]]) -> "Draft":
        """Return the draft with these people taken off these of its trips."""
        own: dict[int, list[Route]] = {}
        for timed, loads in lifted:
            vehicle, gone = timed.route.vehicle, dict(loads)
            routes = own.setdefault(vehicle, self.routes(vehicle))
            # Trips that take no time at all may be equal, so look for one that still has them.
            equal = (n for n, trip in enumerate(self.series[vehicle].trips) if trip.timed is timed)
            turn = next(n for n in equal if loads[0].pickup in dict(routes[n].loads))
            left = (Load(index, n - gone.get(index, 0)) for index, n in routes[turn].loads)
            routes[turn] = replace(timed.route, loads=tuple(load for load in left if load.people))
        draft = self
        for vehicle, routes in own.items():
            draft = draft.with_routes(vehicle, (route for route in routes if route.loads))
        return draft
