"""The choice of pick-up points for a solution's trips, wherever they gain time.

Who shares a trip stays as the method chose, so request order and triage hold.
"""

import logging
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from abrp_geo.model.settings import AnyMethod, call_s
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.network.walk_options import allowance_m
from abrp_geo.planning.walking.candidate_stops import CandidateStops, Passenger
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.solve.core.problem import Load, Pickup, Route
from abrp_geo.solve.core.schedule import TimedRoute, Visit, time_route
from abrp_geo.solve.core.score import Score
from abrp_geo.solve.core.traffic import with_queues
from abrp_geo.solve.methods import Solution

log = logging.getLogger(__name__)

# A trip that would gain less than this from pick-up points goes to the doors.
_LEAST_GAIN_S = 30
# Points make a vehicle come sooner. This guesses the share of its present time that it will take.
_SOONER = 0.7
# A longer trip is taken a stretch at a time.
_MOST_STOPS_AT_ONCE = 30

# Each load of a trip with its location, in driving order.
Stops = list[tuple[Load, int]]


def anyone_may_walk(on_roads: OnRoads) -> bool:
    """Tell whether any request may be asked to walk."""
    incident = on_roads.incident
    return any(allowance_m(request, incident) for request in incident.requests)


def with_pick_up_points(
    solution: Solution, on_roads: OnRoads, method: AnyMethod, settled: Container[int] | None = None
) -> Solution:
    """Return the solution with stops moved to pick-up points, and its trips timed again.

    In a re-plan the `settled` requests keep their locations and their order.
    """
    if not anyone_may_walk(on_roads):
        return solution
    log.info("Choosing pick-up points")
    chooser, schedule = _PointChooser(solution, on_roads, settled), []
    for number, old in enumerate(solution.schedule):
        log.debug("Choosing pick-up points", extra={"done": number / len(solution.schedule)})
        is_in_turn = method != "regroup" and settled is None
        vehicle = chooser.first_back(old) if is_in_turn else old.route.vehicle
        schedule.append(chooser.send(replace(old.route, vehicle=vehicle)))
    # The solver's proof and bound were for the stops before they moved.
    problem = replace(solution.problem, pickups=tuple(chooser.pickups))
    return replace(
        solution,
        problem=problem,
        schedule=with_queues(problem, schedule),
        proven_optimal=False,
        lower_bound=None,
    )


class _PointChooser:
    """The state of choosing points trip by trip, in order of departure."""

    def __init__(
        self, solution: Solution, on_roads: OnRoads, settled: Container[int] | None
    ) -> None:
        self._on_roads, self._settled = on_roads, settled
        self._incident, self._problem = on_roads.incident, solution.problem
        # By vehicle, where and when it is next free.
        self._free_at = [(vehicle.start, vehicle.ready_s) for vehicle in self._problem.vehicles]
        self.pickups = list(self._problem.pickups)
        # By request: a group that is split has one location for all its trips.
        self._chosen_locations: dict[int, int] = {}
        served_by = {
            (
                self.pickups[visit.load.pickup].request,
                id(self._on_roads.snapped_for(timed.route.vehicle)),
            )
            for timed in solution.schedule
            for visit in timed.visits
        }
        self._kinds_of_vehicle = Counter(request for request, _ in served_by)

    def first_back(self, old: TimedRoute) -> int:
        """Return the first vehicle to be free, of those with the trip's kind and origin.

        This keeps the trips leaving in the same order, though points have shortened some.
        """
        planned, kinds = old.route.vehicle, self._problem.kinds
        alike = [vehicle for vehicle, kind in enumerate(kinds) if kind == kinds[planned]]
        if len({self._free_at[vehicle][0] for vehicle in alike}) > 1:
            spots = self._on_roads.snapped_for(planned).times.spots
            there = [
                vehicle
                for vehicle in alike
                if spots[self._free_at[vehicle][0]] == spots[old.origin]
            ]
            alike = there or [planned]
        return min(alike, key=lambda vehicle: (self._free_at[vehicle][1], vehicle != planned))

    def send(self, route: Route) -> TimedRoute:
        """Choose the route's stops, and time it as its vehicle's next trip."""
        stops = [
            (load, self._chosen_locations.get(pickup.request, pickup.location))
            for load in route.loads
            if (pickup := self.pickups[load.pickup]).aboard is None
        ]
        best = self._best(route, stops)
        timed = self._timed(replace(route, tour_proven=route.tour_proven and best == stops), best)
        facility = self._problem.facilities[route.facility].location
        self._free_at[route.vehicle] = facility, timed.free_s
        self._chosen_locations |= {
            self.pickups[load.pickup].request: location for load, location in best
        }
        return timed

    def _best(self, route: Route, stops: Stops) -> Stops:
        """Return the best of the doors, the present stops and newly chosen points.

        Overtime decides, then who is late, and then the arrival.
        """
        current = self._timed(route, stops)
        passengers = [self._passenger(visit, route.vehicle) for visit in current.visits]
        if not any(passenger.options for passenger in passengers):
            return stops
        times, doors = (
            self._on_roads.snapped_for(route.vehicle).times,
            self._on_roads.locations.requests,
        )
        at_doors = [
            (load, doors[self.pickups[load.pickup].request] if passenger.options else location)
            for (load, location), passenger in zip(stops, passengers, strict=True)
        ]
        options = [(at_doors, 0), (stops, _LEAST_GAIN_S)]
        for keeps_order in (False, True) if self._settled is None else (True,):
            order, spots = zip(*self._chosen(current, passengers, keeps_order), strict=True)
            chosen = [
                stops[index]
                if spot is passengers[index].spot or self._is_shared(stops[index][0])
                else (stops[index][0], location)
                for index, spot, location in zip(order, spots, times.add(spots), strict=True)
            ]
            # Ahead of `stops`, so that it wins a tie: its walks are shorter.
            options.insert(1, (chosen, _LEAST_GAIN_S))
            # A new order may cost someone their deadline.
            if _late(self._timed(route, chosen)) <= _late(current):
                break

        def score(option: tuple[Stops, int]) -> Score:
            timed = self._timed(route, option[0])
            overtime = timed.weight if timed.overtime_s else 0
            return Score(overtime=overtime, late=_late(timed), objective=timed.arrive_s + option[1])

        movable = {
            load
            for (load, _), passenger in zip(stops, passengers, strict=True)
            if passenger.options
        }
        merged = (
            (self._each_point_once(option, route.vehicle, movable, at_last_pass=at_last), price)
            for option, price in options
            for at_last in (False, True)
        )
        return min(merged, key=score)[0]

    def _each_point_once(
        self, stops: Stops, vehicle: int, movable: Container[Load], *, at_last_pass: bool
    ) -> Stops:
        """Merge the stops at each point, so that all board at the trip's first pass or its last."""
        times = self._on_roads.snapped_for(vehicle).times
        spots = [spot for _, location in stops if (spot := times.spots[location])]
        may_move = [
            load in movable and spot.walk_m > 0
            for (load, _), spot in zip(stops, spots, strict=True)
        ]
        hosts: dict[tuple[float, float], int] = {}
        for index in sorted(
            range(len(stops)), key=lambda i: (may_move[i], -i if at_last_pass else i)
        ):
            hosts.setdefault((spots[index].lat, spots[index].lon), index)
        merged = []
        for index, ((load, location), spot) in enumerate(zip(stops, spots, strict=True)):
            host, order = spots[hosts[spot.lat, spot.lon]], index
            if may_move[index] and spot.point and host.point:
                order = hosts[spot.lat, spot.lon]
                if host.positions != spot.positions:
                    point = replace(spot.point, bearing=host.point.bearing)
                    (location,) = times.add([replace(spot, positions=host.positions, point=point)])
            merged.append(((order, spot.walk_m), (load, location)))
        return [stop for _, stop in sorted(merged, key=lambda pair: pair[0])]

    def _is_shared(self, load: Load) -> bool:
        """Tell whether several kinds of vehicle serve the load's request.

        Its stop cannot move then, since each kind numbers added locations in its own way.
        """
        return self._kinds_of_vehicle[self.pickups[load.pickup].request] > 1

    def _passenger(self, visit: Visit, vehicle: int) -> Passenger:
        snapped, pickup = self._on_roads.snapped_for(vehicle), self.pickups[visit.load.pickup]
        number, spot = pickup.request, snapped.times.spots[pickup.location]
        assert spot
        request = self._incident.requests[number]
        is_fixed = (
            self._is_shared(visit.load)
            or number in self._chosen_locations
            or number in (self._settled or ())
        )
        limit_m = 0 if is_fixed else allowance_m(request, self._incident)
        notified_s = max(self._called_s(pickup), self._on_roads.now_s)
        _, free_s = self._free_at[vehicle]
        spare_s = max(0, free_s + _SOONER * (visit.arrive_s - free_s) - notified_s)
        return Passenger(
            spot,
            snapped.doors[number],
            snapped.walking.options(request, limit_m),
            notified_s,
            spare_s,
        )

    def _called_s(self, pickup: Pickup) -> int:
        """Return when the last of the pickup's requests has called."""
        requests = (self._incident.requests[part.request] for part in pickup.parts or [pickup])
        return max(call_s(request, self._incident.settings) for request in requests)

    def _chosen(
        self, timed: TimedRoute, passengers: Sequence[Passenger], keeps_order: bool
    ) -> Iterator[tuple[int, Spot]]:
        """Yield each passenger's index and spot, in the order of the new tour."""
        snapped = self._on_roads.snapped_for(timed.route.vehicle)
        here = snapped.times.spots[timed.origin]
        for first in range(0, len(passengers), _MOST_STOPS_AT_ONCE):
            after = first + _MOST_STOPS_AT_ONCE
            end = snapped.times.spots[self._problem.facilities[timed.route.facility].location]
            end = passengers[after].spot if after < len(passengers) else end
            assert here
            assert end
            candidates = CandidateStops(snapped.walking, (here, end), passengers[first:after])
            for index, spot in candidates.best(keeps_order=keeps_order):
                here = spot
                yield first + index, spot

    def _timed(self, route: Route, stops: Stops) -> TimedRoute:
        """Time the route with these stops, and move `self.pickups` to them.

        Nobody is fetched before they can be there.
        """
        spots = self._on_roads.snapped_for(route.vehicle).times.spots
        for load, location in stops:
            pickup, spot = self.pickups[load.pickup], spots[location]
            ready_s = max(self._called_s(pickup), spot.point.from_s if spot and spot.point else 0)
            if ready_s <= self._on_roads.now_s:
                ready_s = 0
            self.pickups[load.pickup] = replace(pickup, location=location, ready_s=ready_s)
        aboard = route.loads[: len(route.loads) - len(stops)]
        route = replace(route, loads=(*aboard, *(load for load, _ in stops)))
        problem = replace(self._problem, pickups=tuple(self.pickups))
        return time_route(problem, route, *self._free_at[route.vehicle])


def _late(timed: TimedRoute) -> int:
    return sum(visit.late.weight for visit in timed.visits)
