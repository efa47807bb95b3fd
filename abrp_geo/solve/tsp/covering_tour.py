"""The choice of one trip's stops, when some of its people can walk to any of several locations.

This is the covering tour problem, solved by local search. Location 0 is where the trip sets off,
and location 1 where it ends. A tour lists the locations between them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Stops = list[int]
_LONGEST_STRETCH_REPLACED = 3
_LEAST_GAIN_S = 0.5


@dataclass(frozen=True, eq=False)
class CoveringTour:
    """A covering tour problem. Every cost is in seconds of the vehicle's time, or priced so."""

    drives: Floats
    # The cost of stopping at each location.
    prices: Floats
    # The cost of walking, by person and location. It is infinite if they cannot walk there.
    walks: Floats
    # For each location, the one across the road from it, or else itself.
    opposites: NDArray[np.int64]
    # Locations that keep their order, if the tour has them.
    pinned: frozenset[int] = frozenset()

    def cost(self, tour: Stops) -> float:
        """Return the cost of the tour's driving, stopping and walking."""
        driving = self.drives[[0, *tour], [*tour, 1]].sum()
        return float(driving + self.prices[tour].sum() + self._walks(tour).sum())

    def _walks(self, tour: Stops) -> Floats:
        """Return the cost of each person's shortest walk to a stop of the tour."""
        shortest: Floats = self.walks[:, tour].min(axis=1, initial=np.inf)
        return shortest

    def boarding_indices(self, tour: Stops) -> list[int]:
        """Return, for each person, the index in the tour of the stop at which they board."""
        indices: list[int] = self.walks[:, tour].argmin(axis=1).tolist()
        return indices

    def improved(self, tour: Stops) -> Stops:
        """Return the tour once no move improves it, without the stops that nobody uses."""
        cost = self.cost(tour)
        while True:
            before = cost
            for move in (
                self._with_best_locations,
                self._with_stretches_replaced,
                self._with_stretch_reversed,
            ):
                if (new_cost := self.cost(new := move(tour))) < cost - _LEAST_GAIN_S:
                    tour, cost = new, new_cost
            if cost == before:
                used = set(self.boarding_indices(tour))
                return [location for index, location in enumerate(tour) if index in used]

    def _with_best_locations(self, tour: Stops) -> Stops:
        """Keep the groups that board together, and their order, and find their best locations."""
        indices = np.array(self.boarding_indices(tour))
        locations, costs, layers = np.array([0]), np.zeros(1), []
        for stop in np.unique(indices):
            stop_costs = self.walks[indices == stop].sum(axis=0) + self.prices
            possible = np.flatnonzero(np.isfinite(stop_costs))
            totals = costs[:, None] + self.drives[np.ix_(locations, possible)]
            layers.append((possible, totals.argmin(axis=0)))
            locations, costs = possible, totals.min(axis=0) + stop_costs[possible]
        index, chosen = (costs + self.drives[locations, 1]).argmin(), []
        for possible, before in reversed(layers):
            chosen.append(int(possible[index]))
            index = before[index]
        return list(dict.fromkeys(reversed(chosen)))

    def _with_stretches_replaced(self, tour: Stops) -> Stops:
        """Take out a few consecutive stops at a time, and cover their people afresh."""
        cost = self.cost(tour)
        for length in range(_LONGEST_STRETCH_REPLACED + 1):
            for first in range(len(tour) if length else 1):
                stretch = tour[first : first + length]
                if len(stretch) == length and self.pinned.isdisjoint(stretch):
                    new = self._completed(tour[:first] + tour[first + length :])
                    if (new_cost := self.cost(new)) < cost - _LEAST_GAIN_S:
                        tour, cost = new, new_cost
        return tour

    def _completed(self, tour: Stops) -> Stops:
        """Add stops until everyone has one, and then for as long as that lowers the cost.

        Each time it adds the one that costs least for each person whom it newly serves.
        """
        walks = self._walks(tour)
        while True:
            uncovered = np.isinf(walks)
            gained = np.isfinite(self.walks[uncovered]).sum(axis=0)
            locations = (
                np.flatnonzero(gained) if uncovered.any() else np.arange(2, len(self.prices))
            )
            before, after = [0, *tour], [*tour, 1]
            detours = self.drives[before][:, locations] + self.drives[locations][:, after].T
            detours -= self.drives[before, after][:, None]
            new_walks = self.walks[:, locations]
            saved = np.maximum(walks[~uncovered, None] - new_walks[~uncovered], 0).sum(axis=0)
            added = np.where(np.isfinite(new_walks[uncovered]), new_walks[uncovered], 0).sum(axis=0)
            costs = detours.min(axis=0) + self.prices[locations] + added - saved
            best = int((costs / np.maximum(gained[locations], 1)).argmin())
            if not uncovered.any() and costs[best] >= 0:
                return tour
            index = int(detours[:, best].argmin())
            tour = [*tour[:index], int(locations[best]), *tour[index:]]
            walks = np.minimum(walks, new_walks[:, best])

    def _with_stretch_reversed(self, tour: Stops) -> Stops:
        """Return the tour with the best change to one stretch of it.

        The stretch is either driven the other way, on the other side of the road, or moved to the
        front.
        """
        if self.pinned:
            return tour
        drives, stops = self.drives, np.array([0, *tour, 1])
        back = self.opposites[stops]
        ahead = np.append(0, drives[stops[:-1], stops[1:]].cumsum())
        behind = np.append(0, drives[back[1:], back[:-1]].cumsum())
        # The stretch is stops[first] up to stops[last], both included.
        first, last = np.array(np.triu_indices(len(tour))) + 1
        flipped = drives[stops[first - 1], back[last]] + drives[back[first], stops[last + 1]]
        flipped += behind[last] - behind[first] - (ahead[last + 1] - ahead[first - 1])
        moved = drives[0, stops[first]] + drives[stops[last], stops[1]] - drives[0, stops[1]]
        moved += drives[stops[first - 1], stops[last + 1]] - drives[stops[first - 1], stops[first]]
        moved -= drives[stops[last], stops[last + 1]]
        moved[first == 1] = np.inf
        (a, b), (c, d) = (
            (first[changes.argmin()] - 1, last[changes.argmin()]) for changes in (flipped, moved)
        )
        rivals = [*tour[:a], *back[b:a:-1].tolist(), *tour[b:]], [*tour[c:d], *tour[:c], *tour[d:]]
        return min(rivals, key=self.cost)
