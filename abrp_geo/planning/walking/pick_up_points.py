"""Move a plan's stops to pick-up points, wherever that gains time.

Who shares a trip stays as the method chose, so request order and triage hold.
"""

import logging
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from abrp_geo.model.settings import AnyMethod
from abrp_geo.planning.incident import call_s
from abrp_geo.planning.network.on_roads import OnRoads, SnappedLocations
from abrp_geo.planning.network.walk_options import allowance_m
from abrp_geo.planning.walking.stopping_places import Rider, StoppingPlaces
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.solve.core.problem import Load, Route
from abrp_geo.solve.core.schedule import TimedRoute, Visit, time_route
from abrp_geo.solve.methods import Solution

log = logging.getLogger(__name__)

# A trip that gains less goes to the doors.
_LEAST_GAIN_S = 30
# With points a vehicle comes sooner than it does now, by a share that is not yet known.
_SOONER = 0.7
# A longer trip is taken a stretch at a time.
_MOST_STOPS_AT_ONCE = 30

Stops = list[tuple[Load, int]]


def anyone_may_walk(on_roads: OnRoads) -> bool:
    incident = on_roads.incident
    return any(allowance_m(request, incident.settings) for request in incident.requests)


def with_pick_up_points(
    solution: Solution, on_roads: OnRoads, method: AnyMethod, settled: Container[int] | None = None
) -> Solution:
    """In a re-plan the `settled` requests keep their places and their order."""
    if not anyone_may_walk(on_roads):
        return solution
    log.info("Choosing pick-up points")
    chooser, schedule = _Chooser(solution, on_roads, settled), []
    for number, old in enumerate(solution.schedule):
        log.debug("Choosing pick-up points", extra={"done": number / len(solution.schedule)})
        is_in_turn = method != "regroup" and settled is None
        vehicle = chooser.first_back(old) if is_in_turn else old.route.vehicle
        schedule.append(chooser.send(replace(old.route, vehicle=vehicle)))
    # A bound for tours from door to door says nothing of these.
    return replace(
        solution,
        problem=replace(solution.problem, pickups=tuple(chooser.pickups)),
        schedule=tuple(sorted(schedule, key=lambda timed: timed.depart_s)),
        proven_optimal=False,
        lower_bound=None,
    )


class _Chooser:
    def __init__(
        self, solution: Solution, on_roads: OnRoads, settled: Container[int] | None
    ) -> None:
        self._on_roads, self._settled = on_roads, settled
        self._incident, self._problem = on_roads.incident, solution.problem
        self._free = [(vehicle.start, vehicle.ready_s) for vehicle in self._problem.vehicles]
        self.pickups = list(self._problem.pickups)
        # By request: a group that is split has one place for all its trips.
        self._places: dict[int, int] = {}
        views = {
            (self.pickups[visit.load.pickup].request, id(self._view(timed.route.vehicle)))
            for timed in solution.schedule
            for visit in timed.visits
        }
        self._kinds_of_vehicle = Counter(request for request, _ in views)

    def _view(self, vehicle: int) -> SnappedLocations:
        return self._on_roads.by_profile[self._incident.vehicles[vehicle].profile]

    def first_back(self, old: TimedRoute) -> int:
        """Of the vehicles like the trip's own. So trips leave in the order in which they did."""
        own, kinds = old.route.vehicle, self._problem.kinds
        alike = [vehicle for vehicle, kind in enumerate(kinds) if kind == kinds[own]]
        if len({self._free[vehicle][0] for vehicle in alike}) > 1:
            spots = self._view(own).times.spots
            there = [
                vehicle for vehicle in alike if spots[self._free[vehicle][0]] == spots[old.origin]
            ]
            alike = there or [own]
        return min(alike, key=lambda vehicle: (self._free[vehicle][1], vehicle != own))

    def send(self, route: Route) -> TimedRoute:
        stops = [
            (load, self._places.get(pickup.request, pickup.location))
            for load in route.loads
            if (pickup := self.pickups[load.pickup]).aboard is None
        ]
        best = self._best(route, stops)
        timed = self._timed(replace(route, tour_proven=route.tour_proven and best == stops), best)
        end = self._problem.facilities[route.facility].location
        self._free[route.vehicle] = end, timed.free_s
        self._places |= {self.pickups[load.pickup].request: location for load, location in best}
        return timed

    def _best(self, route: Route, stops: Stops) -> Stops:
        now = self._timed(route, stops)
        riders = [self._rider(visit, route.vehicle) for visit in now.visits]
        if not any(rider.options for rider in riders):
            return stops
        times, doors = self._view(route.vehicle).times, self._on_roads.locations.requests
        at_doors = [
            (load, doors[self.pickups[load.pickup].request] if rider.options else location)
            for (load, location), rider in zip(stops, riders, strict=True)
        ]
        options = [(at_doors, 0), (stops, _LEAST_GAIN_S)]
        for keeps_order in (False, True)[self._settled is not None :]:
            order, spots = zip(*self._chosen(now, riders, keeps_order), strict=True)
            chosen = [
                stops[index]
                if spot is riders[index].spot or self._is_shared(stops[index][0])
                else (stops[index][0], location)
                for index, spot, location in zip(order, spots, times.add(spots), strict=True)
            ]
            # Other things being equal, these walks are the shorter.
            options.insert(1, (chosen, _LEAST_GAIN_S))
            # A new order may cost someone their deadline.
            if _late(self._timed(route, chosen)) <= _late(now):
                break

        def cost(option: tuple[Stops, int]) -> tuple[int, int]:
            timed = self._timed(route, option[0])
            return _late(timed), timed.arrive_s + option[1]

        free = {load for (load, _), rider in zip(stops, riders, strict=True) if rider.options}
        merged = (
            (self._each_point_once(own, route.vehicle, free, is_late=is_late), price)
            for own, price in options
            for is_late in (False, True)
        )
        return min(merged, key=cost)[0]

    def _each_point_once(
        self, stops: Stops, vehicle: int, free: Container[Load], *, is_late: bool
    ) -> Stops:
        """If the trip passes a point both ways, everyone boards the first time, or the last."""
        times = self._view(vehicle).times
        spots = [spot for _, location in stops if (spot := times.spots[location])]
        may_move = [
            load in free and spot.walk_m > 0 for (load, _), spot in zip(stops, spots, strict=True)
        ]
        hosts: dict[tuple[float, float], int] = {}
        for index in sorted(range(len(stops)), key=lambda i: (may_move[i], -i if is_late else i)):
            hosts.setdefault((spots[index].lat, spots[index].lon), index)
        merged = []
        for index, ((load, location), spot) in enumerate(zip(stops, spots, strict=True)):
            host, position = spots[hosts[spot.lat, spot.lon]], index
            if may_move[index] and spot.point and host.point:
                position = hosts[spot.lat, spot.lon]
                if host.positions != spot.positions:
                    point = replace(spot.point, bearing=host.point.bearing)
                    (location,) = times.add([replace(spot, positions=host.positions, point=point)])
            merged.append(((position, spot.walk_m), (load, location)))
        return [stop for _, stop in sorted(merged, key=lambda pair: pair[0])]

    def _is_shared(self, load: Load) -> bool:
        """Between kinds of vehicle, each of which numbers its further places in its own way."""
        return self._kinds_of_vehicle[self.pickups[load.pickup].request] > 1

    def _rider(self, visit: Visit, vehicle: int) -> Rider:
        view, pickup = self._view(vehicle), self.pickups[visit.load.pickup]
        number, spot = pickup.request, view.times.spots[pickup.location]
        assert spot
        request, settings = self._incident.requests[number], self._incident.settings
        is_free = not self._is_shared(visit.load) and number not in self._places
        limit_m = allowance_m(request, settings) * (is_free and number not in (self._settled or ()))
        told_s, free_s = (
            max(call_s(request, settings), self._on_roads.now_s),
            self._free[vehicle][1],
        )
        spare_s = max(0, free_s + _SOONER * (visit.arrive_s - free_s) - told_s)
        return Rider(
            spot, view.doors[number], view.walking.options(request, limit_m), told_s, spare_s
        )

    def _chosen(
        self, timed: TimedRoute, riders: Sequence[Rider], keeps_order: bool
    ) -> Iterator[tuple[int, Spot]]:
        """Each rider's number and spot, in the order of the new tour."""
        view = self._view(timed.route.vehicle)
        here = view.times.spots[timed.origin]
        for first in range(0, len(riders), _MOST_STOPS_AT_ONCE):
            after = first + _MOST_STOPS_AT_ONCE
            end = view.times.spots[self._problem.facilities[timed.route.facility].location]
            end = riders[after].spot if after < len(riders) else end
            assert here
            assert end
            locations = StoppingPlaces(view.walking, (here, end), riders[first:after])
            for index, spot in locations.best(keeps_order=keeps_order):
                here = spot
                yield first + index, spot

    def _timed(self, route: Route, stops: Stops) -> TimedRoute:
        """Puts each load at the given place. Nobody is fetched before they can be there."""
        spots, settings = self._view(route.vehicle).times.spots, self._incident.settings
        for load, location in stops:
            pickup, spot = self.pickups[load.pickup], spots[location]
            called_s = call_s(self._incident.requests[pickup.request], settings)
            ready_s = max(called_s, spot.point.from_s if spot and spot.point else 0)
            ready_s *= ready_s > self._on_roads.now_s
            self.pickups[load.pickup] = replace(pickup, location=location, ready_s=ready_s)
        aboard = route.loads[: len(route.loads) - len(stops)]
        route = replace(route, loads=(*aboard, *(load for load, _ in stops)))
        problem = replace(self._problem, pickups=tuple(self.pickups))
        return time_route(problem, route, *self._free[route.vehicle])


def _late(timed: TimedRoute) -> int:
    return sum(visit.load.people for visit in timed.visits if visit.late_s)
