"""Shortest tours from a facility through made-up people, on the real roads."""

import logging
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from abrp_geo.forecast.sampling import Sampler
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.roads.routing.travel_times import RoadTimes
from abrp_geo.solve.core.problem import UNREACHABLE
from abrp_geo.solve.tsp.quick_tour import quick_cycle
from abrp_geo.solve.tsp.tours import shortest_tour

log = logging.getLogger(__name__)

_MOST_DRAWS = 20


@dataclass(frozen=True)
class Tours:
    """Tours of one size. Of the people `drawn` for them, `reached` could be served."""

    stops: int
    seconds: list[int]
    metres: list[float]
    drawn: int
    reached: int

    def stretched(self, factor: float) -> "Tours":
        """Return the tours so many times as long, and driven at the same speed."""
        seconds = [round(seconds * factor) for seconds in self.seconds]
        return replace(self, seconds=seconds, metres=[metres * factor for metres in self.metres])


def sample_tours(
    on_roads: OnRoads, sampler: Sampler, stops: int, count: int, *, exact: bool
) -> Tours:
    """Draw people, and find `count` tours from the facility through `stops` of them each.

    There are fewer tours, or none, if too few people can be reached. Without `exact` the tours are
    a few percent longer than the shortest.
    """
    snapped, settings = on_roads.main, on_roads.incident.settings
    # The facility that most roads lead to: the first may lie in a pocket that a closure has left.
    facilities = [spot for spot in snapped.spots[: len(on_roads.locations.facilities)] if spot]
    if not facilities:
        return Tours(stops, [], [], 1, 0)
    facility = max(facilities, key=lambda spot: snapped.usable.network.component_m[spot.component])
    snapper = snapped.usable.snapper(settings.snap_limit, frozenset({facility.component}))

    random, drawn = np.random.default_rng([settings.seed, stops, count]), 0
    people: list[Spot] = []
    while len(people) < stops * count and drawn < _MOST_DRAWS * stops * count:
        found = snapper.snap(sampler(random, stops * count), kerb=snapped.kerb)
        people += [spot for spot in found if isinstance(spot, Spot)]
        drawn += len(found)

    def drive(tour: int) -> tuple[int, float]:
        spots = [facility, *people[tour * stops : (tour + 1) * stops]]
        times = RoadTimes(snapped.usable.network, spots, UNREACHABLE)
        costs = times.between(range(stops + 1), range(stops + 1))
        cycle = shortest_tour(costs).cycle if exact else quick_cycle(costs)
        paths = [times.path(here, there) for here, there in pairwise([*cycle, 0])]
        return sum(p.seconds for p in paths), float(sum(times.metres(p).sum() for p in paths))

    tours = Tours(stops, [], [], drawn, len(people))
    # CP-SAT releases the GIL, so threads are enough.
    pool = ThreadPoolExecutor(min(4, os.cpu_count() or 1))
    try:
        for seconds, metres in pool.map(drive, range(min(count, len(people) // stops))):
            log.debug(
                "Sampling tours of %d stops", stops, extra={"done": len(tours.seconds) / count}
            )
            tours.seconds.append(seconds)
            tours.metres.append(metres)
    finally:
        pool.shutdown(cancel_futures=True)
    return tours
