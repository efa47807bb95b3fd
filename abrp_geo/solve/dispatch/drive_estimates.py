"""Driving times for the beam search: through a departure's first stops, to each facility."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import Load, Problem, TravelTimes
from abrp_geo.solve.core.schedule import time_route
from abrp_geo.solve.dispatch.departure import Departure
from abrp_geo.solve.tsp.quick_tour import grow_cycle
from abrp_geo.solve.tsp.stop_order import fastest_route

_STOP_LISTS_KEPT = 64
# How far along the queue a batch of times reaches, around the stops that it is fetched for.
_BEHIND, _AHEAD = 8, 48

# Pairs of seconds and facility, quickest first. The seconds run from when the vehicle comes free,
# and leave out loading and any wait for the facility to open.
Drives = list[tuple[int, int]]


class ExactDrives:
    """Driving times by the fastest tours. `proven` says whether all were proved optimal."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self.proven = problem, budget, True
        self._known: dict[object, Drives] = {}

    def of(self, departure: Departure, stops: tuple[int, ...], size: int) -> Drives:
        """Return the drives through the first `size` of the stops."""
        problem, vehicle = self.problem, departure.vehicle
        origin, free_s = departure.state.locations[vehicle], departure.state.free_s[vehicle]
        key = (problem.kinds[vehicle], origin, departure.moment_s - free_s, stops[:size])
        if key not in self._known:
            nobody, drives = [Load(stop, 0) for stop in stops[:size]], []
            for facility in problem.reach[problem.kinds[vehicle]]:
                route = fastest_route(
                    problem, vehicle, nobody, [facility], origin, free_s, self.budget
                )
                self.proven = self.proven and route.tour_proven
                timed = time_route(problem, route, origin, free_s)
                drives.append((timed.arrive_s - timed.wait_s - free_s, facility))
            self._known[key] = sorted(drives)
        return self._known[key]


class QuickDrives:
    """Driving times by one quick cycle through the stops, opened to suit origin and facility."""

    proven = False

    def __init__(self, problem: Problem, origins: dict[int, int]) -> None:
        self.problem, self._origins = problem, origins
        self._cycles = lru_cache(_STOP_LISTS_KEPT)(self._cycles_of)
        self._times = {
            key: _TimesNearHead(problem, times, list(origins))
            for key, times in problem.profiles.items()
        }

    def of(self, departure: Departure, stops: tuple[int, ...], size: int) -> Drives:
        """Return the drives through the first `size` of the stops."""
        vehicle, state = departure.vehicle, departure.state
        cycles = self._cycles(id(self.problem.vehicles[vehicle].times), stops)
        early_s = departure.moment_s - state.free_s[vehicle]
        return cycles.drives(state.locations[vehicle], early_s, size)

    def _cycles_of(self, profile: int, stops: tuple[int, ...]) -> "_Cycles":
        return _Cycles(self._times[profile].table(stops), len(stops), self._origins)


class _TimesNearHead:
    """Travel times around the head of the queue, fetched in batches, which is quicker on roads."""

    def __init__(self, problem: Problem, times: TravelTimes, origins: list[int]) -> None:
        self._problem, self._times, self._origins = problem, times, origins
        self._facilities = [facility.location for facility in problem.facilities]
        self._rows: dict[int, int] = {}
        self._table = times.between(origins, self._facilities)

    def table(self, stops: tuple[int, ...]) -> NDArray[np.int64]:
        """Return the times from the stops and origins, to the stops and facilities."""
        pickups = self._problem.pickups
        if not self._rows.keys() >= set(stops):
            ahead = range(max(0, min(stops) - _BEHIND), min(len(pickups), min(stops) + _AHEAD))
            beyond = range(max(stops), min(len(pickups), max(stops) + _AHEAD))
            self._rows = {i: row for row, i in enumerate(sorted({*stops, *ahead, *beyond}))}
            locations = [pickups[index].location for index in self._rows]
            self._table = self._times.between(
                [*locations, *self._origins], [*locations, *self._facilities]
            )
        stop_rows = [self._rows[stop] for stop in stops]
        rows, columns = ([*stop_rows, *range(len(self._rows), size)] for size in self._table.shape)
        return self._table[np.ix_(rows, columns)]


class _Cycles:
    """Quick cycles through the prefixes of a list of stops. Each grows from a shorter one."""

    def __init__(self, table: NDArray[np.int64], stops: int, origins: dict[int, int]) -> None:
        self._costs, self._homeward = table[:stops, :stops], table[:stops, stops:]
        self._outward, self._origins, self._stops = table[stops:], origins, stops
        self._cycles = {1: [0]}
        self._drives: dict[tuple[int, int, int], Drives] = {}

    def drives(self, origin: int, early_s: int, size: int) -> Drives:
        """Return the drives from the origin through the first `size` stops.

        `early_s` is how long before the calls the vehicle comes free.
        """
        if (key := (origin, early_s, size)) not in self._drives:
            outward = self._outward[self._origins[origin]]
            seconds = outward[self._stops :]
            if size:
                cycle = self._cycle(size)
                following = np.array([*cycle[1:], cycle[0]])
                arcs = self._costs[cycle, following]
                # Row r drops the arc that leaves stop r, which makes r the last stop.
                opened = arcs.sum() - arcs + np.maximum(outward[following], early_s)
                seconds = (opened[:, None] + self._homeward[cycle]).min(axis=0)
            self._drives[key] = sorted((drive, f) for f, drive in enumerate(seconds.tolist()))
        return self._drives[key]

    def _cycle(self, size: int) -> list[int]:
        if size not in self._cycles:
            known = max(smaller for smaller in self._cycles if smaller < size)
            self._cycles[size] = grow_cycle(self._costs, self._cycles[known], range(known, size))
        return self._cycles[size]
