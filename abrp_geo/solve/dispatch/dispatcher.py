"""The dispatcher, which turns the queue into routes, one trip after another.

For each trip, `next_departure` chooses the vehicle and lists whom it could take. A sizer says how
many of them it does take, and `fastest_route` orders the stops and chooses the facility. Where
there are queues, that is the one at which they get in soonest. If the finished plan leaves a
vehicle idle that could bring someone in sooner, the trips at fault are restricted and the whole
queue is sent off again.
"""

import logging
import os
from bisect import bisect_left
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import groupby, islice
from typing import NamedTuple

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import Load, Route
from abrp_geo.solve.core.schedule import Schedule, TimedRoute, time_route
from abrp_geo.solve.core.score import Score, score_schedule
from abrp_geo.solve.core.traffic import evaluate
from abrp_geo.solve.dispatch.departure import Departure
from abrp_geo.solve.dispatch.idle_vehicles import LEAST_GAIN_S, MissedChance, missed_chances
from abrp_geo.solve.dispatch.next_vehicle import next_departure
from abrp_geo.solve.dispatch.queues import Queue
from abrp_geo.solve.dispatch.sent_trips import SentTrips
from abrp_geo.solve.tsp.stop_order import fastest_route

log = logging.getLogger(__name__)

# Where each facility costs a check of the beds, only the nearest are tried.
_MOST_FACILITIES_CHECKED = 8
# Limits on the attempts to end idling: trips sent off again, and those of them with a new tour.
_MOST_TRIPS_RESENT, _MOST_TRIPS_REROUTED = 50_000, 3_000
_TRIPS_AHEAD = min(4, os.cpu_count() or 1)
# Shorter tours are too quick to be worth a thread. Longer ones waste too much on a wrong guess.
_STOPS_WORTH_GUESSING = range(8, 41)


class TripChoice(NamedTuple):
    """Some of a departure's candidates, and the facility to use if it has the beds."""

    loads: Sequence[Load]
    facility: int | None = None


# A rule for the size of trips. It is called once for each departure of a plan, in order.
Sizer = Callable[[Departure], TripChoice]


class Dispatcher:
    """A builder of plans for one queue. It remembers its tours from one attempt to the next."""

    def __init__(self, queue: Queue, budget: Budget) -> None:
        self.queue, self.problem, self.budget = queue, queue.problem, budget
        self._routes: dict[object, Route] = {}
        self._guessed: dict[object, Future[Route]] = {}
        # The restrictions for `next_departure`, by vehicle and the number of its trip.
        self._most_people: dict[tuple[int, int], int] = {}
        self._yielding: set[tuple[int, int]] = set()
        self._sent = SentTrips(self.problem)

    def send_all(self, sizer: Sizer) -> tuple[Route, ...]:
        """Send the whole queue off once, and return the routes."""
        # CP-SAT releases the GIL, so the tours of the trips to come are proven meanwhile.
        pool = ThreadPoolExecutor(_TRIPS_AHEAD)
        try:
            return self._send_all(sizer, pool)
        finally:
            pool.shutdown(cancel_futures=True)
            self._guessed.clear()

    def _send_all(self, sizer: Sizer, pool: Executor) -> tuple[Route, ...]:
        state, routes, self._sent = self.queue.start, [], SentTrips(self.problem)
        trips_made = [0] * len(self.problem.vehicles)
        yielding = {vehicle for vehicle, trip in self._yielding if not trip}
        most = {vehicle: n for (vehicle, trip), n in self._most_people.items() if not trip}
        while (sent := sum(state.sent)) < self.queue.people:
            log.debug("Routing trips", extra={"done": sent / self.queue.people})
            departure = next_departure(self.queue, state, yielding, most)
            timed = self._within_shift(departure, sizer(departure), pool)
            route, vehicle = timed.route, departure.vehicle
            state = self.queue.after(state, vehicle, route.loads, route.facility, timed.free_s)
            routes.append(route)
            if self.problem.has_queues:
                self._sent.add(timed)
                state = state._replace(free_s=self._sent.free_s)

            trips_made[vehicle] += 1
            coming = (vehicle, trips_made[vehicle])
            yielding = yielding | {vehicle} if coming in self._yielding else yielding - {vehicle}
            most[vehicle] = self._most_people.get(coming, self.queue.people)
        return tuple(routes)

    def send_all_without_idling(self, new_sizer: Callable[[], Sizer]) -> tuple[Route, ...]:
        """Send the queue off, and again with restricted trips while an idle vehicle could help.

        A trip that is cut short hands its last people back to the queue, so request order holds. If
        the idling cannot be ended, return the best attempt.
        """
        routes = best = self.send_all(new_sizer())
        least: Score | None = None
        most_routed, resent = len(self._routes) + _MOST_TRIPS_REROUTED, 0
        while len(self.problem.vehicles) > 1:
            schedule = evaluate(self.problem, routes)
            missed = missed_chances(self.problem, schedule, self.queue.direct)
            if not missed and not self.problem.has_queues:
                return routes
            score = score_schedule(self.problem, schedule)
            if least is None or score < least:
                best, least = routes, score
            elif self.problem.has_queues:
                # The idle vehicle would only have joined a queue.
                break
            is_over_limit = resent > _MOST_TRIPS_RESENT or len(self._routes) > most_routed
            if is_over_limit or self.budget.spent or not self._restrict_trips(schedule, missed):
                break
            routes = self.send_all(new_sizer())
            resent += len(routes)
        return best

    def _restrict_trips(self, schedule: Schedule, missed: list[MissedChance]) -> bool:
        """Restrict the first trip at fault, and others at fault that leave before it arrives.

        If the idle vehicle would be sooner even than a trip for that pickup alone, the trip's
        vehicle is made to yield. Otherwise the trip is cut by an eighth. Return whether anything
        was restricted.
        """
        numbers, trips_made = [], [0] * len(self.problem.vehicles)
        for timed in schedule:
            numbers.append(trips_made[timed.route.vehicle])
            trips_made[timed.route.vehicle] += 1
        until_s = None
        for trip, chances in groupby(missed, key=lambda chance: chance.trip):
            timed = schedule[trip]
            if until_s is not None and timed.depart_s >= until_s:
                break
            key, first = (timed.route.vehicle, numbers[trip]), next(chances)
            least = self.problem.pickups[first.pickup].least
            alone = replace(timed.route, loads=(Load(first.pickup, least),))
            alone_s = time_route(self.problem, alone, timed.origin, timed.depart_s).arrive_s
            if first.sooner_s + LEAST_GAIN_S < alone_s and key not in self._yielding:
                self._yielding.add(key)
            elif least < timed.people <= self._most_people.get(key, timed.people):
                self._most_people[key] = timed.people - max(1, timed.people // 8)
            else:
                continue
            until_s = timed.arrive_s if until_s is None else until_s
        return until_s is not None

    def _within_shift(self, departure: Departure, choice: TripChoice, pool: Executor) -> TimedRoute:
        """Return the trip for the choice, or for as much of it as fits the vehicle's shift."""
        timed, pickups = self._trip(departure, choice, pool), self.problem.pickups
        if not timed.overtime_s or departure.may_overrun:
            return timed
        # Each is a number of whole loads, and then some people of the next. Riders all stay.
        sizes = [
            (whole, people)
            for whole, (index, most) in enumerate(choice.loads)
            for people in range(pickups[index].least, most + 1, pickups[index].least)
            if (whole + 1, people) == (timed.riders, most) or whole >= timed.riders
        ]

        def trip_of(size: tuple[int, int]) -> TimedRoute:
            loads = [*choice.loads[: size[0]], Load(choice.loads[size[0]].pickup, size[1])]
            return self._trip(departure, TripChoice(loads), pool)

        fitting = bisect_left(sizes, True, key=lambda size: trip_of(size).overtime_s > 0)
        return trip_of(sizes[max(0, fitting - 1)])

    def _trip(self, departure: Departure, choice: TripChoice, pool: Executor) -> TimedRoute:
        """Return the choice's trip to the facility at which its people are in soonest."""
        facilities = self._facilities_for(departure, choice)
        timed = self._fastest(departure, choice, facilities, pool)
        if not self.problem.has_queues:
            return timed
        tried = [self._sent.tried(timed)]
        while len(facilities) > 1 and len(tried) < _MOST_FACILITIES_CHECKED:
            # Those further away are worth a look while they could win with no queue at all.
            if timed.weight * timed.arrive_s >= min(cost for _, cost in tried):
                break
            facilities = tuple(other for other in facilities if other != timed.route.facility)
            timed = self._fastest(departure, choice, facilities, pool)
            tried.append(self._sent.tried(timed))
        return min(tried, key=lambda pair: (pair[0].overtime_s > 0, pair[1]))[0]

    def _fastest(
        self, departure: Departure, choice: TripChoice, facilities: tuple[int, ...], pool: Executor
    ) -> TimedRoute:
        """Return the fastest route for the choice, reusing an earlier search if there was one."""
        key, find = self._search_for(departure, tuple(choice.loads), facilities)
        if key not in self._routes:
            if self._routes and tuple(choice.loads) == tuple(departure.candidates):
                self._guess_ahead(departure, facilities, pool)
            guessed = self._guessed.pop(key, None)
            self._routes[key] = guessed.result() if guessed else find()
        vehicle, state = departure.vehicle, departure.state
        route = replace(self._routes[key], vehicle=vehicle)
        return time_route(self.problem, route, state.locations[vehicle], state.free_s[vehicle])

    def _search_for(
        self, departure: Departure, loads: tuple[Load, ...], facilities: tuple[int, ...]
    ) -> tuple[object, Callable[[], Route]]:
        """Return a key of all that the route depends on, and a function that finds the route."""
        problem, vehicle = self.problem, departure.vehicle
        origin, free_s = departure.state.locations[vehicle], departure.state.free_s[vehicle]
        clock = max(0, departure.moment_s - free_s), min(free_s, problem.last_opening_s)
        key = (id(problem.vehicles[vehicle].times), origin, clock, loads, facilities)
        return key, partial(
            fastest_route, problem, vehicle, loads, facilities, origin, free_s, self.budget
        )

    def _guess_ahead(
        self, departure: Departure, facilities: tuple[int, ...], pool: Executor
    ) -> None:
        """Start finding the routes of the next few trips, on the guess that they leave full.

        After a full trip that is likely. A wrong guess does not change the plan.
        """
        if (
            len(departure.candidates) not in _STOPS_WORTH_GUESSING
            or self.queue.beds_matter
            or _TRIPS_AHEAD < 2
        ):
            return
        for _ in range(_TRIPS_AHEAD):
            last_s = max(departure.moment_s, *departure.state.free_s) + 1
            state = self.queue.after(
                departure.state, departure.vehicle, departure.candidates, facilities[0], last_s
            )
            if sum(state.sent) == self.queue.people:
                return
            departure = next_departure(self.queue, state)
            facilities = self._facilities_for(departure, TripChoice(departure.candidates))
            key, find = self._search_for(departure, tuple(departure.candidates), facilities)
            is_new = key not in self._routes and key not in self._guessed
            if is_new and len(departure.candidates) in _STOPS_WORTH_GUESSING:
                self._guessed[key] = pool.submit(find)

    def _facilities_for(self, departure: Departure, choice: TripChoice) -> tuple[int, ...]:
        """Return the facilities at which the trip may end: only the chosen one, if it is safe."""
        problem, facilities = self.problem, departure.open_facilities(choice.loads)

        def leaves_beds(facility: int) -> bool:
            return self.queue.leaves_beds(departure.state, choice.loads, facility)

        wanted = choice.facility
        if wanted is not None and wanted in facilities and leaves_beds(wanted):
            return (wanted,)
        if self.queue.beds_matter and len(facilities) > _MOST_FACILITIES_CHECKED:
            stops = [problem.pickups[load.pickup].location for load in choice.loads]
            locations = [problem.facilities[facility].location for facility in facilities]
            drives = problem.vehicles[departure.vehicle].times.between(stops, locations).min(axis=0)
            nearest = (facilities[column] for column in drives.argsort(kind="stable"))
            return tuple(islice(filter(leaves_beds, nearest), _MOST_FACILITIES_CHECKED))
        return tuple(filter(leaves_beds, facilities))
