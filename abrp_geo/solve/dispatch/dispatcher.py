"""Send the queue off trip by trip, so that no vehicle is left idle while it could help."""

import logging
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import groupby, islice
from typing import NamedTuple

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cost import cost_of
from abrp_geo.solve.core.problem import Load, Route
from abrp_geo.solve.core.schedule import Schedule, evaluate, time_route
from abrp_geo.solve.dispatch.idle_vehicles import LEAST_GAIN_S, Missed, missed_chances
from abrp_geo.solve.dispatch.next_vehicle import Turn, next_turn
from abrp_geo.solve.dispatch.queues import Lines
from abrp_geo.solve.tsp.stop_order import fastest_route

log = logging.getLogger(__name__)

# Where each facility costs a check of the beds, only the nearest are tried.
_MOST_ENDS_CHECKED = 8
# The work that may go into recutting: trips sent off again, and of those the ones routed anew.
_MOST_TRIPS_RESENT, _MOST_TRIPS_REROUTED = 50_000, 3_000
_TRIPS_AHEAD = min(4, os.cpu_count() or 1)
# A shorter tour is proven too quickly to gain, and a longer one is dear if the guess is wrong.
_STOPS_WORTH_GUESSING = range(8, 41)


class Choice(NamedTuple):
    """A beginning of a turn's run, and where it should go if it can."""

    loads: Sequence[Load]
    end: int | None = None


# Asked once for each turn of a plan, in order.
Sizer = Callable[[Turn], Choice]


class Dispatcher:
    def __init__(self, lines: Lines, budget: Budget) -> None:
        self.lines, self.problem, self.budget = lines, lines.problem, budget
        self._routes: dict[object, Route] = {}
        self._guessed: dict[object, Future[Route]] = {}
        # By vehicle and number of its trip.
        self._most_people: dict[tuple[int, int], int] = {}
        self._yielding: set[tuple[int, int]] = set()

    def send_all(self, sizer: Sizer) -> tuple[Route, ...]:
        # CP-SAT releases the GIL, so the tours of the trips to come are proven meanwhile.
        pool = ThreadPoolExecutor(_TRIPS_AHEAD)
        try:
            return self._send_all(sizer, pool)
        finally:
            pool.shutdown(cancel_futures=True)
            self._guessed.clear()

    def _send_all(self, sizer: Sizer, pool: Executor) -> tuple[Route, ...]:
        state, routes = self.lines.start, []
        made = [0] * len(self.problem.vehicles)
        yielding = {vehicle for vehicle, trip in self._yielding if not trip}
        most = {vehicle: n for (vehicle, trip), n in self._most_people.items() if not trip}
        while (sent := sum(state.sent)) < self.lines.people:
            log.debug("Routing trips", extra={"done": sent / self.lines.people})
            turn = next_turn(self.lines, state, yielding, most)
            route, vehicle = self._route(turn, sizer(turn), pool), turn.vehicle
            timed = time_route(self.problem, route, state.locations[vehicle], state.free_s[vehicle])
            state = self.lines.after(state, vehicle, route.loads, route.facility, timed.free_s)
            routes.append(route)

            made[vehicle] += 1
            coming = (vehicle, made[vehicle])
            yielding = yielding | {vehicle} if coming in self._yielding else yielding - {vehicle}
            most[vehicle] = self._most_people.get(coming, self.lines.people)
        return tuple(routes)

    def keeping_all_busy(self, new_sizer: Callable[[], Sizer]) -> tuple[Route, ...]:
        """Send all off, and again with smaller trips wherever an idle vehicle would be sooner.

        Cutting a trip short hands its last people back to the queue, so request order holds.
        """
        routes = best = self.send_all(new_sizer())
        most_routed, resent = len(self._routes) + _MOST_TRIPS_REROUTED, 0
        while len(self.problem.vehicles) > 1:
            schedule = evaluate(self.problem, routes)
            if not (missed := missed_chances(self.problem, schedule, self.lines.direct)):
                return routes
            best = min(best, routes, key=partial(cost_of, self.problem))
            is_tired = resent > _MOST_TRIPS_RESENT or len(self._routes) > most_routed
            if is_tired or self.budget.spent or not self._restrain(schedule, missed):
                break
            routes = self.send_all(new_sizer())
            resent += len(routes)
        return best

    def _restrain(self, schedule: Schedule, missed: list[Missed]) -> bool:
        """Restrain the first trip that is at fault, and those on the road with it."""
        numbers, made = [], [0] * len(self.problem.vehicles)
        for timed in schedule:
            numbers.append(made[timed.route.vehicle])
            made[timed.route.vehicle] += 1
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

    def _route(self, turn: Turn, choice: Choice, pool: Executor) -> Route:
        ends = self._ends(turn, choice)
        key, find = self._search_for(turn, tuple(choice.loads), ends)
        if key not in self._routes:
            if self._routes and tuple(choice.loads) == tuple(turn.run):
                self._guess_ahead(turn, ends, pool)
            guessed = self._guessed.pop(key, None)
            self._routes[key] = guessed.result() if guessed else find()
        return replace(self._routes[key], vehicle=turn.vehicle)

    def _search_for(
        self, turn: Turn, loads: tuple[Load, ...], ends: tuple[int, ...]
    ) -> tuple[object, Callable[[], Route]]:
        """All that the route depends on, and how to find it."""
        problem, vehicle = self.problem, turn.vehicle
        origin, free_s = turn.state.locations[vehicle], turn.state.free_s[vehicle]
        early_s = max(0, turn.moment_s - free_s)
        key = (id(problem.vehicles[vehicle].times), origin, early_s, loads, ends)
        return key, partial(
            fastest_route, problem, vehicle, loads, ends, origin, free_s, self.budget
        )

    def _guess_ahead(self, turn: Turn, ends: tuple[int, ...], pool: Executor) -> None:
        """After a full trip the next are likely to be full too. A wrong guess changes nothing."""
        if len(turn.run) not in _STOPS_WORTH_GUESSING or self.lines.beds_matter or _TRIPS_AHEAD < 2:
            return
        for _ in range(_TRIPS_AHEAD):
            last_s = max(turn.moment_s, *turn.state.free_s) + 1
            state = self.lines.after(turn.state, turn.vehicle, turn.run, ends[0], last_s)
            if sum(state.sent) == self.lines.people:
                return
            turn = next_turn(self.lines, state)
            ends = self._ends(turn, Choice(turn.run))
            key, find = self._search_for(turn, tuple(turn.run), ends)
            is_new = key not in self._routes and key not in self._guessed
            if is_new and len(turn.run) in _STOPS_WORTH_GUESSING:
                self._guessed[key] = pool.submit(find)

    def _ends(self, turn: Turn, choice: Choice) -> tuple[int, ...]:
        problem, ends = self.problem, turn.open_ends(choice.loads)

        def leaves_beds(end: int) -> bool:
            return self.lines.leaves_beds(turn.state, choice.loads, end)

        if choice.end is not None and choice.end in ends and leaves_beds(choice.end):
            return (choice.end,)
        if self.lines.beds_matter and len(ends) > _MOST_ENDS_CHECKED:
            stops = [problem.pickups[load.pickup].location for load in choice.loads]
            locations = [problem.facilities[end].location for end in ends]
            drives = problem.vehicles[turn.vehicle].times.between(stops, locations).min(axis=0)
            nearest = (ends[column] for column in drives.argsort(kind="stable"))
            return tuple(islice(filter(leaves_beds, nearest), _MOST_ENDS_CHECKED))
        return tuple(filter(leaves_beds, ends))
