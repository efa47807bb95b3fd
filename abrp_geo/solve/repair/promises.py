"""What people and drivers have been told, and what it costs to tell them otherwise."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from abrp_geo.model.people import People
from abrp_geo.solve.core.cargo import UNIT_WEIGHT
from abrp_geo.solve.core.problem import Load, Problem
from abrp_geo.solve.core.schedule import Schedule

# Moving someone must save this share of the mean arrival, and at least this many seconds.
PRICE_SHARE, _LEAST_PRICE_S = 0.04, 60
# The share of those waiting who may be moved after small news.
MOST_MOVED = 0.04
# Those whose time moves by more than this have to be called again.
NOTICEABLE_S = 900
# What that counts for, against a change of vehicle.
ANOTHER_TIME = 0.5


class Boarding(NamedTuple):
    # As in `Pickup.request`. None if the promise no longer applies to anyone.
    request: int | None
    people: int
    board_s: int
    # Who they are. That matters if their request has several pickups.
    who: People | None = None


def by_request(problem: Problem, loads: Iterable[Load]) -> Counter[int]:
    """Count the people of the loads by request, as promises do."""
    counts: Counter[int] = Counter()
    for index, count in loads:
        for part, people in problem.pickups[index].parts_of(count):
            counts[part.request] += people
    return counts


@dataclass(frozen=True, kw_only=True)
class PromisedTrip:
    """What is left of a trip. Those aboard come first."""

    vehicle: int
    boardings: tuple[Boarding, ...]
    facility: int
    arrive_s: int
    tour_proven: bool = False
    # Its vehicle is retiring, and has begun it.
    is_last: bool = False


@dataclass(frozen=True, kw_only=True)
class Promises:
    # In order of departure.
    trips: tuple[PromisedTrip, ...]
    # The vehicles that begin no further trip.
    retiring: frozenset[int] = frozenset()
    # The requests aboard whose class has risen, so that their promised time may no longer do.
    more_urgent: frozenset[int] = frozenset()
    # The weight of those whom these trips bring in in overtime, and of those picked up late.
    overtime: int = 0
    late: int = 0
    # Of the trips that are over.
    past_objective: int = 0
    past_people: int = 0
    # The share of people whom patches have disturbed since a fresh plan was last tried.
    drift: float = 0.0
    # How many requests earlier re-plans have added.
    later_calls: int = 0
    # The news is no more than a few calls or cancellations.
    is_routine: bool = False
    # If so, even a trip whose stops are the same may have a better route.
    has_new_roads_or_facilities: bool = False
    # No gain is worth breaking them.
    are_binding: bool = False

    def price(self, problem: Problem) -> int:
        """What moving one person to another vehicle must gain, in the objective's units."""
        people, objective = self.past_people, self.past_objective
        parts = (part for pickup in problem.pickups for part in pickup.parts or [pickup])
        weights = {part.request: part.each.weight // part.least for part in parts}
        for trip in self.trips:
            for request, count, *_ in trip.boardings:
                if request in weights:
                    people += count
                    objective += count * weights[request] * trip.arrive_s
        return max(_LEAST_PRICE_S * UNIT_WEIGHT, round(PRICE_SHARE * objective / max(1, people)))

    def broken_by(self, problem: Problem, schedule: Schedule) -> float:
        """How many people change vehicle. Those who only get another time count less."""
        told: dict[int | None, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for trip in self.trips:
            for boarding in trip.boardings:
                told[boarding.request][trip.vehicle].append(boarding.board_s)
        people = 0.0
        for timed in schedule:
            for visit in timed.visits:
                if own := told.get(problem.pickups[visit.load.pickup].request):
                    times = own.get(timed.route.vehicle, ())
                    if all(abs(visit.arrive_s - second) > NOTICEABLE_S for second in times):
                        people += visit.load.people * (ANOTHER_TIME if times else 1)
        return people

    def disturbed_by(self, problem: Problem, schedule: Schedule) -> float:
        """The share of people who came or went, or by how much their time to arrive has changed."""
        now_s = min(vehicle.ready_s for vehicle in problem.vehicles)
        arrivals: dict[int | None, list[int]] = defaultdict(list)
        for trip in self.trips:
            for boarding in trip.boardings:
                arrivals[boarding.request] += [trip.arrive_s] * boarding.people
        for seconds in arrivals.values():
            seconds.sort(reverse=True)
        disturbed = 0.0
        for timed in sorted(schedule, key=lambda timed: timed.arrive_s):
            for request, people in by_request(problem, timed.route.loads).items():
                own = arrivals[request]
                for old_s in (own.pop() if own else None for _ in range(people)):
                    disturbed += (
                        1
                        if old_s is None
                        else abs(timed.arrive_s - old_s)
                        / max(1, max(timed.arrive_s, old_s) - now_s)
                    )
        disturbed += sum(map(len, arrivals.values()))
        return disturbed / sum(timed.people for timed in schedule)
