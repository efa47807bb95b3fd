"""Travel times for trips with a single stop."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.problem import Problem

_PICKUPS_AT_ONCE = 64
_BATCHES_KEPT = 256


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

    def of(self, vehicle: int, pickup: int) -> tuple[list[int], list[int]]:
        """Return the seconds to the pickup from each origin, and from it to each facility."""
        batch, row = divmod(pickup, _PICKUPS_AT_ONCE)
        outward, homeward = self._batch(id(self._problem.vehicles[vehicle].times), batch)
        return outward[row].tolist(), homeward[row].tolist()

    def _fetch(self, profile: int, batch: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        pickups = self._problem.pickups[batch * _PICKUPS_AT_ONCE : (batch + 1) * _PICKUPS_AT_ONCE]
        times, locations = self._profiles[profile], [pickup.location for pickup in pickups]
        outward = times.between(list(self.origins), locations).T
        return outward, times.between(locations, self._facilities)
