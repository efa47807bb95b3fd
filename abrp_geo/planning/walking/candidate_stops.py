"""Where one stretch of a trip might stop, as a problem for `solve.tsp.covering_tour`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from abrp_geo.model.settings import PACE_M_S
from abrp_geo.planning.network.walk_options import DEAD_END_S, Walking, WalkOptions
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.roads.routing.travel_times import RoadTimes
from abrp_geo.solve.core.problem import UNREACHABLE
from abrp_geo.solve.tsp.covering_tour import CoveringTour

# Prices in seconds of the vehicle's time. They decide where it stops, and are in no timetable.
_ASKING_S, _PER_METRE_WALKED_S = 3, 0.08
_PER_STOP_S = 18
# How hard a point is to find, by `points.Kind`: a bus stop, a corner, and anywhere else.
_FINDING_S = np.array([0, 3, 8])
# The speed of a detour, used only to draw up the short list.
_DETOUR_M_S = 9
_SLIDES_TRIED = 6
_POINTS_EACH, _POINTS_APART_M = 4, 70


class Passenger(NamedTuple):
    """The people of one load, and where they could board.

    `spot` is where the trip fetches them so far. With no `options`, they stay there.
    """

    spot: Spot
    # None if the vehicle cannot come there.
    door: Spot | None
    options: WalkOptions | None
    # When they hear where to go.
    notified_s: int
    # How long they have to walk, before the vehicle would have to wait.
    spare_s: float


class CandidateStops:
    """A short list of spots for the stops of one stretch, and the choice among them.

    Locations 0 and 1 are the stretch's start and end. Each passenger's present spot follows, and
    then the candidates that are added.
    """

    def __init__(
        self, walking: Walking, ends: tuple[Spot, Spot], passengers: Sequence[Passenger]
    ) -> None:
        self._walking, self._passengers = walking, passengers
        self._spots = [*ends, *(passenger.spot for passenger in passengers)]
        self._prices = [0.0] * len(self._spots)
        self._opposites = list(range(len(self._spots)))
        self._components = {ends[1].component}
        self._listed: set[int] = set()

    def best(self, *, keeps_order: bool) -> list[tuple[int, Spot]]:
        """Return each passenger's index and spot, in the order of the best tour that is found.

        With `keeps_order`, the passengers who have no options stay in their order.
        """
        tour, boards_at = list(range(2, len(self._spots))), list(range(len(self._passengers)))
        if any(passenger.options for passenger in self._passengers):
            self._add_doors_and_other_sides()
            self._add_near()
            problem = self._problem(keeps_order)
            tour = problem.improved(tour)
            boards_at = problem.boarding_indices(tour)
            tour = self._slid(tour, boards_at)
        spots = self._spots_for(tour, boards_at)
        # At one point, those with the longest walk board last.
        return sorted(enumerate(spots), key=lambda pair: (boards_at[pair[0]], pair[1].walk_m))

    def _add_doors_and_other_sides(self) -> None:
        """Add each walker's door, and the other side of the road from it and from their spot."""
        locations = {
            spot.positions: location for location, spot in enumerate(self._spots) if location > 1
        }

        def location_of(spot: Spot) -> int:
            if spot.positions not in locations:
                locations[spot.positions] = len(self._spots)
                self._opposites.append(len(self._spots))
                self._prices.append(0.0)
                self._spots.append(spot)
            return locations[spot.positions]

        for passenger in (passenger for passenger in self._passengers if passenger.options):
            for spot in filter(None, (passenger.spot, passenger.door)):
                location, on_road = location_of(spot), self._walking.segment_and_offset(spot)
                for other in self._walking.spots_at(*on_road, self._components):
                    if all(other.positions[0].state != p.state for p in spot.positions):
                        self._opposites[location] = opposite = location_of(other)
                        self._opposites[opposite] = location

    def _add_near(self) -> None:
        """Add, for each walker, the points that look best between the stops before and after."""
        points, stops = self._walking.points, [0, *range(2, 2 + len(self._passengers)), 1]
        local = self._walking.network.roadmap.local
        xy = local.to_metres(
            [(self._spots[location].lon, self._spots[location].lat) for location in stops]
        )
        every = [passenger.options.points for passenger in self._passengers if passenger.options]
        shared, sharers = np.unique(np.concatenate(every), return_counts=True)
        times = RoadTimes(self._walking.network, [self._spots[s] for s in stops], UNREACHABLE)
        for index, passenger in enumerate(self._passengers):
            if not passenger.options:
                continue
            in_reach = passenger.options.points
            detours = np.linalg.norm(points.xy[in_reach, None] - xy[[index, index + 2]], axis=2)
            prices = (
                _PER_METRE_WALKED_S * passenger.options.metres + _FINDING_S[points.kinds[in_reach]]
            )
            guesses = (
                prices + detours.sum(axis=1) / _DETOUR_M_S + self._walking.road_prices(in_reach)
            )
            guesses -= 2 * _PER_STOP_S * np.sqrt(sharers[shared.searchsorted(in_reach)])
            for _ in range(_POINTS_EACH):
                self._add(best := int(in_reach[guesses.argmin()]))
                is_near = np.hypot(*(points.xy[in_reach] - points.xy[best]).T) < _POINTS_APART_M
                guesses[is_near] = np.inf
            # If the vehicle passes near them anyway, they cost it nothing there.
            passed = np.isin(points.segments[in_reach], times.path(index, index + 2).arcs // 2)
            if passed.any():
                self._add(int(in_reach[passed][prices[passed].argmin()]))

    def _add(self, point: int) -> None:
        """Add each side of the road at a point, unless it is listed already."""
        if point not in self._listed:
            self._listed.add(point)
            points, first = self._walking.points, len(self._spots)
            sides = self._walking.spots_of(point, self._components)
            self._spots += sides
            self._prices += [float(_FINDING_S[points.kinds[point]])] * len(sides)
            self._opposites += reversed(range(first, len(self._spots)))

    def _problem(self, keeps_order: bool) -> CoveringTour:
        network, every = self._walking.network, np.arange(len(self._spots))
        segments, along = map(
            np.array, zip(*map(self._walking.segment_and_offset, self._spots), strict=True)
        )
        walks = np.full((len(self._passengers), len(every)), np.inf)
        locations = defaultdict(list)
        for location, spot in enumerate(self._spots[2:], 2):
            locations[spot.positions].append(location)
        for row, passenger in enumerate(self._passengers):
            if passenger.options:
                metres = passenger.options.walker.metres_to(segments, along)
                too_slow = np.maximum(0, metres / PACE_M_S - passenger.spare_s)
                walks[row, 2:] = (_ASKING_S + _PER_METRE_WALKED_S * metres + too_slow)[2:]
            if passenger.options and passenger.door:
                walks[row, locations[passenger.door.positions]] = 0
            if np.isinf(walks[row, 2 + row]):
                walks[row, 2 + row] = 0
        arcs = network.state_arcs[[spot.positions[0].state for spot in self._spots]]
        fixed = (2 + row for row, passenger in enumerate(self._passengers) if not passenger.options)
        dead_ends = np.where(network.drive_through[arcs], 0, DEAD_END_S)
        return CoveringTour(
            drives=RoadTimes(network, self._spots, UNREACHABLE).between(every, every).astype(float),
            prices=_PER_STOP_S + np.array(self._prices) + dead_ends,
            walks=walks,
            opposites=np.array(self._opposites),
            pinned=frozenset(fixed if keeps_order else ()),
        )

    def _slid(self, tour: Sequence[int], boards_at: Sequence[int]) -> list[int]:
        """Move each stop along the route to where its people walk least, if that costs no time.

        `boards_at` gives the index in the tour of each passenger's stop.
        """
        points, stops = self._walking.points, [0, *tour, 1]
        times = RoadTimes(self._walking.network, [self._spots[s] for s in stops], UNREACHABLE)
        before = 0
        for index in range(len(tour)):
            here, location = index + 1, stops[index + 1]
            boarding = [
                one for one, at in zip(self._passengers, boards_at, strict=True) if at == index
            ]
            walkers = [
                one.options.walker
                for one in boarding
                if one.options and not self._is_door(one, location)
            ]
            options = boarding[0].options
            if options and len(walkers) == len(boarding):
                legs = times.path(before, here), times.path(here, here + 1)
                arcs = np.concatenate([leg.arcs for leg in legs])
                near = options.points[np.isin(points.segments[options.points], arcs // 2)]
                segment, along = self._walking.segment_and_offset(self._spots[location])
                at = np.append(points.segments[near], segment), np.append(points.along[near], along)
                prices = _PER_METRE_WALKED_S * sum(walker.metres_to(*at) for walker in walkers)
                prices += np.append(_FINDING_S[points.kinds[near]], self._prices[location])
                better = near[
                    [i for i in np.argsort(prices, kind="stable") if prices[i] < prices[-1]]
                ]
                sides = (
                    s for p in better.tolist() for s in self._walking.spots_of(p, self._components)
                )
                for spot in islice(sides, _SLIDES_TRIED):
                    (new,) = times.add([spot])
                    now_s = times.leg(before, new) + times.leg(new, index + 2)
                    if now_s <= sum(leg.seconds for leg in legs) + 1:
                        here, stops[index + 1] = new, len(self._spots)
                        self._spots.append(spot)
                        break
            before = here
        return stops[1:-1]

    def _spots_for(self, tour: Sequence[int], boards_at: Sequence[int]) -> list[Spot]:
        """Return each passenger's spot. A door becomes a pick-up point if neighbours walk to it."""
        found = []
        for passenger, index in zip(self._passengers, boards_at, strict=True):
            spot = self._spots[location := tour[index]]
            if not passenger.options or spot.positions == passenger.spot.positions:
                found.append(passenger.spot)
            elif passenger.door and self._is_door(passenger, location):
                found.append(passenger.door)
            else:
                found.append(
                    self._walking.as_point(spot, passenger.options.walker, passenger.notified_s)
                )
        joined = {index for index, spot in zip(boards_at, found, strict=True) if spot.walk_m}
        return [
            self._walking.named(spot) if index in joined and not spot.point else spot
            for index, spot in zip(boards_at, found, strict=True)
        ]

    def _is_door(self, passenger: Passenger, location: int) -> bool:
        return (
            passenger.door is not None
            and self._spots[location].positions == passenger.door.positions
        )
