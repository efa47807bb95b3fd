"""The queues that couple the vehicles: of vehicles for bays, and of people for admission."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush, heapreplace
from itertools import groupby

from abrp_geo.solve.core.intake import Arrival, Batch, admissions, in_the_queue
from abrp_geo.solve.core.problem import Bays, Problem, Route
from abrp_geo.solve.core.schedule import Schedule, TimedRoute, time_route

# A vehicle's place in a queue: when it could begin, when it got there, and its number.
_Turn = tuple[int, int, int]


def evaluate(problem: Problem, routes: Sequence[Route]) -> Schedule:
    """Time all the routes. Each vehicle drives its own one after another, in the order given."""
    free = [(vehicle.start, vehicle.ready_s) for vehicle in problem.vehicles]
    timed_routes = []
    for route in routes:
        timed = time_route(problem, route, *free[route.vehicle])
        free[route.vehicle] = (problem.facilities[route.facility].location, timed.free_s)
        timed_routes.append(timed)
    return with_queues(problem, timed_routes)


def with_queues(problem: Problem, timed_routes: Iterable[TimedRoute]) -> Schedule:
    """Return the routes in order of departure, and as much later as their waits for bays make them.

    Each vehicle's routes must be given in driving order. Bays go first come, first served.
    """
    timed = list(timed_routes)
    if problem.has_bays:
        _Traffic(problem, timed).run()
    return tuple(sorted(timed, key=lambda one: one.depart_s))


class _Traffic:
    """A simulation of the whole fleet, which replaces the routes in `timed` as they are delayed."""

    def __init__(self, problem: Problem, timed: list[TimedRoute]) -> None:
        self._problem, self._timed = problem, timed
        # For each place, a heap of the seconds from which its bays are free.
        self._free_s: dict[Bays, list[int]] = {}

    def run(self) -> None:
        """Let the vehicles take their bays, always the one whose turn is earliest."""
        numbers = defaultdict(list)
        for number, timed in enumerate(self._timed):
            numbers[timed.route.vehicle].append(number)
        drivers = {vehicle: self._drive(own) for vehicle, own in numbers.items()}
        turns = [turn for driver in drivers.values() if (turn := next(driver, None))]
        heapify(turns)
        while turns:
            *_, vehicle = heappop(turns)
            if turn := next(drivers[vehicle], None):
                heappush(turns, turn)

    def _drive(self, numbers: list[int]) -> Iterator[_Turn]:
        """Drive one vehicle's routes. At each place with bays, yield its turn and then take one."""
        problem, free_s = self._problem, 0
        for number in numbers:
            timed = self._timed[number]
            if free_s > timed.depart_s - timed.idle_s:
                timed = time_route(problem, timed.route, timed.origin, free_s, timed.turns)
            for bays, first, last in _places_with_bays(problem, timed):
                yield self._turn(timed, first)
                own = self._free_s.setdefault(bays, sorted(bays.free_s))
                if own[0] > timed.place(first).arrive_s:
                    begin = timed.origin, timed.depart_s - timed.idle_s
                    timed = time_route(problem, timed.route, *begin, timed.turns | {first: own[0]})
                is_stop = last < len(timed.visits)
                heapreplace(own, timed.visits[last].depart_s if is_stop else timed.free_s)
            self._timed[number], free_s = timed, timed.free_s

    def _turn(self, timed: TimedRoute, number: int) -> _Turn:
        place, vehicle, in_line = timed.place(number), timed.route.vehicle, self._problem.in_line
        ready_s = place.arrive_s - place.queue_s
        if vehicle in in_line and ready_s - place.wait_s == self._problem.vehicles[vehicle].ready_s:
            return -1, in_line.index(vehicle), vehicle
        return ready_s, ready_s - place.wait_s, vehicle


def _places_with_bays(problem: Problem, timed: TimedRoute) -> Iterator[tuple[Bays, int, int]]:
    """Yield a route's bays, each with the first and the last of the places in a row that use it."""
    places = [problem.pickups[visit.load.pickup].bays for visit in timed.visits]
    places.append(problem.facilities[timed.route.facility].bays)
    for bays, run in groupby(range(len(places)), places.__getitem__):
        if bays:
            numbers = list(run)
            yield bays, numbers[0], numbers[-1]


def arrival_of(problem: Problem, timed: TimedRoute, number: int) -> Arrival:
    """Return those of a trip who must be admitted. They are those who take a bed."""
    exempt = timed.people - problem.facilities[timed.route.facility].beds_for(timed.cargo)
    return Arrival(timed.arrive_s, number, in_the_queue(problem.classes(timed.route.loads), exempt))


def batches_of(problem: Problem, schedule: Sequence[TimedRoute]) -> list[Batch]:
    """Return the admissions at the facilities that have an intake. Trips go by their indices."""
    if not problem.has_intake:
        return []
    arrivals = defaultdict(list)
    for number, timed in sorted(enumerate(schedule), key=lambda pair: pair[1].route.vehicle):
        if intake := problem.facilities[timed.route.facility].intake:
            arrivals[timed.route.facility, intake].append(arrival_of(problem, timed, number))
    return [batch for (_, intake), own in arrivals.items() for batch in admissions(intake, own)]


def last_admissions(batches: Iterable[Batch]) -> dict[tuple[int, int], int]:
    """Return, by trip and triage class, when the last of them is in."""
    return {(batch.arrival.trip, batch.rank): batch.last_s for batch in batches}
