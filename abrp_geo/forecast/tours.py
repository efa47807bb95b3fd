"""Shortest tours from a facility through made-up people, on the real roads."""

import logging
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from abrp_geo.forecast.sampling import Sampler
from abrp_geo.planning.scene import Scene
from abrp_geo.roads.snapping import Spot
from abrp_geo.roads.travel import RoadTimes
from abrp_geo.solve.problem import UNREACHABLE
from abrp_geo.solve.quick_tour import quick_cycle
from abrp_geo.solve.tours import shortest_tour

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


def sample_tours(scene: Scene, sampler: Sampler, stops: int, count: int, *, exact: bool) -> Tours:
    """No tours if too few people can be reached. Without `exact` they run a few percent long."""
    ground, settings = scene.main, scene.incident.settings
    # The facility that most roads lead to: the first may lie in a pocket that a closure has left.
    ends = [spot for spot in ground.spots[: len(scene.places.facilities)] if spot]
    if not ends:
        return Tours(stops, [], [], 1, 0)
    facility = max(ends, key=lambda end: ground.terrain.network.component_m[end.component])
    snapper = ground.terrain.snapper(settings.snap_limit, frozenset({facility.component}))

    random, people, drawn = np.random.default_rng([settings.seed, stops, count]), [], 0
    while len(people) < stops * count and drawn < _MOST_DRAWS * stops * count:
        found = snapper.snap(sampler(random, stops * count), kerb=ground.kerb)
        people += [spot for spot in found if isinstance(spot, Spot)]
        drawn += len(found)

    seconds, metres = [], []
    for tour in range(min(count, len(people) // stops)):
        log.debug("Sampling tours of %d stops", stops, extra={"done": tour / count})
        spots = [facility, *people[tour * stops : (tour + 1) * stops]]
        times = RoadTimes(ground.terrain.network, spots, UNREACHABLE)
        costs = times.between(range(stops + 1), range(stops + 1))
        cycle = shortest_tour(costs).cycle if exact else quick_cycle(costs)
        paths = [times.path(here, there) for here, there in pairwise([*cycle, 0])]
        seconds.append(sum(path.seconds for path in paths))
        metres.append(float(sum(times.metres(path).sum() for path in paths)))
    return Tours(stops, seconds, metres, drawn, len(people))
