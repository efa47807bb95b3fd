"""Travel times within windows: stretches of the queue that fit into one vehicle.

Only times between near neighbours in the queue are ever fetched.
"""

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.problem import Problem, TravelTimes


def furthest_cuts(problem: Problem) -> NDArray[np.int64]:
    """Return, for each pickup, the index just past the longest window that begins with it."""
    cargoes = (pickup.cargo(pickup.people) for pickup in problem.pickups)
    totals = np.cumsum([(0, 0, 0, 0), *((one.demand, *one.amount) for one in cargoes)], axis=0)

    def cuts(column: int, limit: int) -> NDArray[np.int64]:
        beyond = np.searchsorted(totals[:, column], totals[:-1, column] + limit, side="right")
        return np.asarray(beyond - 1, np.int64)

    floors = [vehicle.capacity for vehicle in problem.vehicles if not vehicle.layouts]
    layouts = {layout for vehicle in problem.vehicles for layout in vehicle.layouts}
    furthest = [np.min([cuts(*pair) for pair in enumerate(one, 1)], axis=0) for one in layouts]
    longest: NDArray[np.int64] = np.max([cuts(0, max(floors, default=0)), *furthest], axis=0)
    return longest


def longest_window(problem: Problem) -> int:
    """Return the most stops that a trip in request order could have."""
    return int((furthest_cuts(problem) - np.arange(len(problem.pickups))).max())


class WindowTimes:
    """Times between pickups that can share a trip, and to and from starts and facilities."""

    def __init__(self, problem: Problem, times: TravelTimes) -> None:
        locations = np.array([pickup.location for pickup in problem.pickups])
        count = len(locations)
        self.longest = width = longest_window(problem)
        # Row i holds the times from pickup i to pickups i − width … i + width.
        self._band = np.zeros((count, 2 * width + 1), np.int32)
        step = max(width, 32)
        for first in range(0, count, step):
            rows = np.arange(first, min(count, first + step))
            columns = np.arange(max(0, first - width), min(count, first + step + width))
            block = times.between(locations[rows], locations[columns])
            offsets = columns - rows[:, None] + width
            row, column = np.nonzero((offsets >= 0) & (offsets <= 2 * width))
            self._band[rows[row], offsets[row, column]] = block[row, column]

        facilities = [facility.location for facility in problem.facilities]
        origins = sorted({*facilities, *(vehicle.start for vehicle in problem.vehicles)})
        self.outward = dict(zip(origins, times.between(origins, locations), strict=True))
        self.homeward = times.between(locations, facilities)

    def within(self, firsts: NDArray[np.int64], size: int) -> NDArray[np.int64]:
        """Return, for each first pickup, the square matrix of its window of `size` pickups."""
        steps = np.arange(size)
        rows = firsts[:, None, None] + steps[:, None]
        return np.asarray(self._band[rows, steps - steps[:, None] + self.longest], np.int64)
