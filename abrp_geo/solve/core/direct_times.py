"""The times of trips with a single stop."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.problem import NEVER, Problem
from abrp_geo.solve.core.schedule import board, unload

_PICKUPS_AT_ONCE = 64
_BATCHES_KEPT = 256
_SHIFT_CHECKS_KEPT = 65_536


class DirectTimes:
    """The times from every origin to a pickup, and from the pickup to every facility.

    They are fetched for a batch of pickups at once, which is quicker on roads.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._profiles = problem, problem.profiles
        self._facilities = [facility.location for facility in problem.facilities]
        locations = dict.fromkeys([*self._facilities, *(v.start for v in problem.vehicles)])
        # Every location from which a trip can begin, with its index in the lists of times.
        self.origins = {location: number for number, location in enumerate(locations)}
        self._batch = lru_cache(_BATCHES_KEPT)(self._fetch)
        self.within_shift = lru_cache(_SHIFT_CHECKS_KEPT)(self._within_shift)
        self._row = lru_cache(_BATCHES_KEPT)(self._row_of)

    def ends(
        self, kind: int, index: int, starts: Iterable[tuple[int, int]], facilities: Iterable[int]
    ) -> Iterator[tuple[int, int]]:
        """Yield the soonest arrival of one group of a pickup, and the overtime that it makes.

        There is one for each start, which is the location and time from which a vehicle of this
        kind is free. Both numbers are NEVER if there is no facility.
        """
        problem, pickup = self._problem, self._problem.pickups[index]
        outward, homeward = self._row(id(problem.vehicles[kind].times), index)
        # Of those that open at one time, only the nearest counts.
        furthest_first = sorted(facilities, key=homeward.__getitem__, reverse=True)
        nearest = {problem.facilities[f].opens_s: f for f in furthest_first}.values()
        people = pickup.least
        for origin, free_s in starts:
            _, left_s = board(pickup, people, free_s + outward[self.origins[origin]])
            best = (NEVER, NEVER, NEVER)
            for facility in nearest:
                end = unload(problem, kind, facility, people, left_s + homeward[facility])
                if end < best:
                    best = end
            yield best[0], best[2]

    def _within_shift(self, kind: int, index: int, origin: int, free_s: int) -> frozenset[int]:
        """Return the facilities to which a vehicle can bring one group of a pickup in its shift."""
        problem, pickup = self._problem, self._problem.pickups[index]
        outward, homeward = self._row(id(problem.vehicles[kind].times), index)
        _, left_s = board(pickup, pickup.least, free_s + outward[self.origins[origin]])
        return frozenset(
            facility
            for facility in problem.reach[kind] - pickup.refused_at
            if not unload(problem, kind, facility, pickup.least, left_s + homeward[facility])[2]
        )

    def _row_of(self, profile: int, pickup: int) -> tuple[list[int], list[int]]:
        """Return the seconds to the pickup from each origin, and from it to each facility."""
        batch, row = divmod(pickup, _PICKUPS_AT_ONCE)
        outward, homeward = self._batch(profile, batch)
        return outward[row].tolist(), homeward[row].tolist()

    def _fetch(self, profile: int, batch: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        pickups = self._problem.pickups[batch * _PICKUPS_AT_ONCE : (batch + 1) * _PICKUPS_AT_ONCE]
        times, locations = self._profiles[profile], [pickup.location for pickup in pickups]
        outward = times.between(list(self.origins), locations).T
        return outward, times.between(locations, self._facilities)
