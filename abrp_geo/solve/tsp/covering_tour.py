"""Where one trip should halt, if some of its people can come to any of several places.

A local search for a covering tour. Place 0 is where it sets off, and place 1 where it ends.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Tour = list[int]
_LONGEST_RUN_MOVED = 3
_LEAST_GAIN_S = 0.5


@dataclass(frozen=True, eq=False)
class Halts:
    """Everything is in seconds of the vehicle's time, or priced so."""

    drives: Floats
    # For halting at each place.
    prices: Floats
    # By person and place, for walking there; infinite if they cannot.
    walks: Floats
    # The same place on the other side of the road, or else itself.
    opposites: NDArray[np.int64]
    # Places that keep their order, if the tour has them.
    pinned: frozenset[int] = frozenset()

    def cost(self, tour: Tour) -> float:
        driving = self.drives[[0, *tour], [*tour, 1]].sum()
        return float(driving + self.prices[tour].sum() + self._walks(tour).sum())

    def _walks(self, tour: Tour) -> Floats:
        shortest: Floats = self.walks[:, tour].min(axis=1, initial=np.inf)
        return shortest

    def places_for(self, tour: Tour) -> list[int]:
        """For each person, the position in the tour at which they board."""
        positions: list[int] = self.walks[:, tour].argmin(axis=1).tolist()
        return positions

    def improved(self, tour: Tour) -> Tour:
        cost = self.cost(tour)
        while True:
            before = cost
            for move in (self._with_best_places, self._with_runs_replaced, self._with_run_turned):
                if (new_cost := self.cost(new := move(tour))) < cost - _LEAST_GAIN_S:
                    tour, cost = new, new_cost
            if cost == before:
                used = set(self.places_for(tour))
                return [location for position, location in enumerate(tour) if position in used]

    def _with_best_places(self, tour: Tour) -> Tour:
        """The same groups in the same order, each at whichever place suits the whole."""
        positions = np.array(self.places_for(tour))
        locations, costs, layers = np.array([0]), np.zeros(1), []
        for position in np.unique(positions):
            own = self.walks[positions == position].sum(axis=0) + self.prices
            open_ = np.flatnonzero(np.isfinite(own))
            totals = costs[:, None] + self.drives[np.ix_(locations, open_)]
            layers.append((open_, totals.argmin(axis=0)))
            locations, costs = open_, totals.min(axis=0) + own[open_]
        index, chosen = (costs + self.drives[locations, 1]).argmin(), []
        for open_, before in reversed(layers):
            chosen.append(int(open_[index]))
            index = before[index]
        return list(dict.fromkeys(reversed(chosen)))

    def _with_runs_replaced(self, tour: Tour) -> Tour:
        """Take out a few halts, and put back the fewest that will serve their people."""
        cost = self.cost(tour)
        for length in range(_LONGEST_RUN_MOVED + 1):
            for first in range(len(tour) if length else 1):
                run = tour[first : first + length]
                if len(run) == length and self.pinned.isdisjoint(run):
                    new = self._completed(tour[:first] + tour[first + length :])
                    if (new_cost := self.cost(new)) < cost - _LEAST_GAIN_S:
                        tour, cost = new, new_cost
        return tour

    def _completed(self, tour: Tour) -> Tour:
        """Add halts until all have one, each time the cheapest for each person that it gains."""
        walks = self._walks(tour)
        while True:
            left = np.isinf(walks)
            gained = np.isfinite(self.walks[left]).sum(axis=0)
            locations = np.flatnonzero(gained) if left.any() else np.arange(2, len(self.prices))
            before, after = [0, *tour], [*tour, 1]
            detours = self.drives[before][:, locations] + self.drives[locations][:, after].T
            detours -= self.drives[before, after][:, None]
            own = self.walks[:, locations]
            saved = np.maximum(walks[~left, None] - own[~left], 0).sum(axis=0)
            added = np.where(np.isfinite(own[left]), own[left], 0).sum(axis=0)
            costs = detours.min(axis=0) + self.prices[locations] + added - saved
            best = int((costs / np.maximum(gained[locations], 1)).argmin())
            if not left.any() and costs[best] >= 0:
                return tour
            position = int(detours[:, best].argmin())
            tour = [*tour[:position], int(locations[best]), *tour[position:]]
            walks = np.minimum(walks, own[:, best])

    def _with_run_turned(self, tour: Tour) -> Tour:
        """A run driven the other way, on the other side; or else swapped with all before it."""
        if self.pinned:
            return tour
        drives, stops = self.drives, np.array([0, *tour, 1])
        back = self.opposites[stops]
        ahead = np.append(0, drives[stops[:-1], stops[1:]].cumsum())
        behind = np.append(0, drives[back[1:], back[:-1]].cumsum())
        # The run is stops[first] up to stops[last], both included.
        first, last = np.array(np.triu_indices(len(tour))) + 1
        turned = drives[stops[first - 1], back[last]] + drives[back[first], stops[last + 1]]
        turned += behind[last] - behind[first] - (ahead[last + 1] - ahead[first - 1])
        moved = drives[0, stops[first]] + drives[stops[last], stops[1]] - drives[0, stops[1]]
        moved += drives[stops[first - 1], stops[last + 1]] - drives[stops[first - 1], stops[first]]
        moved -= drives[stops[last], stops[last + 1]]
        moved[first == 1] = np.inf
        (a, b), (c, d) = ((first[own.argmin()] - 1, last[own.argmin()]) for own in (turned, moved))
        rivals = [*tour[:a], *back[b:a:-1].tolist(), *tour[b:]], [*tour[c:d], *tour[:c], *tour[d:]]
        return min(rivals, key=self.cost)
