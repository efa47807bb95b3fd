"""A first guess at pick-up points, so that `regroup` groups people by where they will board."""

from collections import defaultdict
from collections.abc import Mapping
from heapq import heapify, heappop, heappush

import numpy as np

from abrp_geo.planning.network.walk_options import Walking, WalkOptions
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.roads.routing.travel_times import RoadTimes
from abrp_geo.solve.core.problem import UNREACHABLE

# A point's cost is in seconds. A trip's drive is shared by its stops, so only part counts for one.
_SHARE_OF_DRIVE, _PER_METRE_WALKED_S = 0.3, 0.04
# How much more than their best point a walker's point may cost, for the sake of sharing it.
_SHARING_S = 40


def first_points(
    walking: Walking, walkers: Mapping[int, WalkOptions], facility: Spot
) -> dict[int, Spot]:
    """Choose a point for each walker, favouring shared ones on good roads near the facility.

    It is a greedy cover. Of a point's two sides, it takes the one reached sooner from the facility.
    """
    points = np.unique(np.concatenate([options.points for options in walkers.values()]))
    sides = [
        (slot, spot)
        for slot, point in enumerate(points.tolist())
        for spot in walking.spots_of(point, {facility.component})
    ]
    times = RoadTimes(walking.network, [facility, *(spot for _, spot in sides)], UNREACHABLE)
    drives = times.between([0], np.arange(1, len(sides) + 1))[0]
    costs, spots = np.full(len(points), np.inf), {}
    for index in np.argsort(-drives, kind="stable").tolist():
        slot, spots[slot] = sides[index]
        costs[slot] = _SHARE_OF_DRIVE * drives[index]
    costs += walking.road_prices(points)

    worth: dict[int, dict[int, float]] = defaultdict(dict)
    for walker, options in walkers.items():
        slots = points.searchsorted(options.points)
        walker_costs = costs[slots] + _PER_METRE_WALKED_S * options.metres
        for index in np.flatnonzero(walker_costs < walker_costs.min() + _SHARING_S).tolist():
            worth[int(slots[index])][walker] = _SHARING_S + walker_costs.min() - walker_costs[index]
    return {walker: spots[slot] for walker, slot in _cover(worth).items()}


def _cover(worth: dict[int, dict[int, float]]) -> dict[int, int]:
    """Give each walker a point, always taking the point worth most to those who have none yet."""
    heap = [(-sum(by_walker.values()), slot) for slot, by_walker in worth.items()]
    heapify(heap)
    chosen: dict[int, int] = {}
    while heap:
        _, slot = heappop(heap)
        left = {walker: value for walker, value in worth[slot].items() if walker not in chosen}
        if left and heap and (now := -sum(left.values())) > heap[0][0]:
            heappush(heap, (now, slot))
        else:
            chosen |= dict.fromkeys(left, slot)
    return chosen
