"""A local search for covers: swap one point at a time, and add weight to the uncovered homes.

On a city's streets this finds covers with several points fewer than OR-Tools' own set-cover search,
or than CP-SAT in the same time.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from abrp_geo.solve.siting.programs import Ints

_STEPS_FOR_EACH_HOME, _MOST_STEPS = 10, 15_000


class Swaps:
    """One search on a matrix of homes by points, in which every home can be covered."""

    def __init__(self, covers: Any, people: Any) -> None:
        by_home, by_point = csr_array(covers), csr_array(covers.T)
        self._points_of = np.split(by_home.indices, by_home.indptr[1:-1])
        self._homes_of = np.split(by_point.indices, by_point.indptr[1:-1])
        self._by_home, self._people, self._weights = by_home, people, people.astype(float)
        # By home: how many chosen points cover it, and the sum of their indices.
        self._counts, self._sums = np.zeros((2, len(people)), np.int64)
        self._chosen: list[int] = []
        self._moved_at, self._step = np.zeros(covers.shape[1]), 0
        self._steps = min(_MOST_STEPS, _STEPS_FOR_EACH_HOME * len(people))
        self._random = np.random.default_rng(0)

    def fewest(self, enough: int) -> Ints:
        """Return the smallest full cover that is found. One of `enough` points ends the search."""
        self._fill(len(self._homes_of))
        best = list(self._chosen)
        while self._step < self._steps and len(best) > max(1, enough):
            if self._counts.all():
                best = list(self._chosen)
                self._drop()
            else:
                self._swap()
        return np.array(best)

    def most(self, count: int, enough: int) -> Ints:
        """Return the best `count` points that are found. Leaving out `enough` people ends it."""
        self._fill(count)
        best, fewest = list(self._chosen), np.inf
        while self._step < self._steps // 5:
            if (left_out := self._people[self._counts == 0].sum()) < fewest:
                best, fewest = list(self._chosen), left_out
            if fewest <= enough:
                break
            self._swap()
        return np.array(best)

    def _fill(self, count: int) -> None:
        """Add the best points in turn, until there are so many or all homes are covered."""
        while len(self._chosen) < count and not self._counts.all():
            self._move(int(self._gains().argmax()), 1)

    def _gains(self) -> Any:
        """Return, for each point, the weight of the uncovered homes that it would cover."""
        uncovered = np.flatnonzero(self._counts == 0)
        return self._weights[uncovered] @ self._by_home[uncovered]

    def _swap(self) -> None:
        """Drop the least useful point, and add the best one for a random uncovered home."""
        dropped = self._drop()
        points = self._points_of[self._random.choice(np.flatnonzero(self._counts == 0))]
        order = np.lexsort((self._moved_at[points], -self._gains()[points], points == dropped))
        self._move(int(points[order[0]]), 1)
        self._weights += np.where(self._counts == 0, self._people, 0)

    def _drop(self) -> int:
        """Remove the point whose loss uncovers least weight, but not the one that came last."""
        self._step += 1
        alone = self._counts == 1
        losses = np.bincount(self._sums[alone], self._weights[alone], len(self._homes_of))
        points = np.array(self._chosen[:-1] or self._chosen)
        point = int(points[np.lexsort((self._moved_at[points], losses[points]))[0]])
        self._move(point, -1)
        return point

    def _move(self, point: int, sign: int) -> None:
        """Add a point, or with a `sign` of −1 remove it."""
        if sign > 0:
            self._chosen.append(point)
        else:
            self._chosen.remove(point)
        self._counts[self._homes_of[point]] += sign
        self._sums[self._homes_of[point]] += sign * point
        self._moved_at[point] = self._step
