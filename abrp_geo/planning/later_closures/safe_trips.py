"""Drives a solution's trips by the clock, so that no vehicle is in a closure once it has begun."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.model.plan import RESCUE_CAUSES
from abrp_geo.model.settings import call_s
from abrp_geo.planning.later_closures.limits import BoardingLimits
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.zoning import closure_and_time
from abrp_geo.solve.admission.admit import TurnedAway
from abrp_geo.solve.core.beds import bed_counts
from abrp_geo.solve.core.cargo import EMPTY, Cargo
from abrp_geo.solve.core.problem import Load, Route
from abrp_geo.solve.core.schedule import Schedule, TimedRoute, legs_of, time_route
from abrp_geo.solve.core.traffic import with_queues
from abrp_geo.solve.methods import Solution


class SafeTrips:
    """A solution with its legs sent round the closures that have begun, in `solution`.

    A trip that has no way round keeps the stops that it has time for. Other trips are tried for the
    rest, and whoever is still left is for rescue. The `retired` vehicles get no further trip.
    Trips that `may_break_rules`, as the user's own do, are checked only against the closures.
    """

    def __init__(
        self,
        planned: Solution,
        on_roads: OnRoads,
        retired: Collection[int],
        *,
        may_break_rules: bool = False,
    ) -> None:
        self._may_break_rules = may_break_rules
        self._on_roads, self._limits = on_roads, BoardingLimits(on_roads)
        self._problem = problem = replace(planned.problem, timed_leg=self._leg_s)
        self._free_at = [(vehicle.start, vehicle.ready_s) for vehicle in problem.vehicles]
        self._spare_beds = list(bed_counts(problem))
        self._schedule: list[TimedRoute] = []
        # The vehicles with people aboard that have no way out in time.
        self.caught: list[int] = []
        for timed in planned.schedule:
            self._count_beds(timed, -1)
        left = []
        for timed in planned.schedule:
            self._count_beds(timed, 1)
            left.append((self._send(timed.route), timed.route.facility))
        able = [number for number in range(len(problem.vehicles)) if number not in retired]
        lost = [
            entry
            for loads, facility in left
            for load in self._sent_again(self._at_doors(loads), facility, able)
            for entry in self._turned_away(*load)
        ]
        schedule = tuple(sorted(self._schedule, key=lambda timed: timed.depart_s))
        self.solution = replace(planned, problem=self._problem, schedule=schedule)
        if schedule != planned.schedule:
            turned_away = [*planned.turned_away, *lost]
            self.solution = Solution(self._problem, schedule, turned_away, False, None)

    @property
    def lost(self) -> Cargo:
        """The totals over those who are listed for rescue."""
        total = EMPTY
        for entry in self.solution.turned_away:
            if entry.cause in RESCUE_CAUSES:
                total = total.plus(entry.cargo, entry.cargo.people)
        return total

    def _leg_s(self, vehicle: int, source: int, target: int, depart_s: int) -> int:
        roads = self._on_roads.snapped_for(vehicle).timed
        return roads.drive(source, target, depart_s).path.seconds

    def _count_beds(self, timed: TimedRoute, sign: int) -> None:
        """Add a trip's beds to the spare ones, or with a `sign` of −1 take them off."""
        facility = timed.route.facility
        beds = self._problem.facilities[facility].beds_for(timed.cargo)
        self._spare_beds[facility] += sign * beds

    def _timed(self, route: Route) -> TimedRoute:
        return time_route(self._problem, route, *self._free_at[route.vehicle])

    def _is_safe(self, route: Route) -> bool:
        """Tell whether the vehicle can drive the route next, past no closure, to free beds."""
        problem, vehicle = self._problem, route.vehicle
        beds = problem.facilities[route.facility].beds_for(problem.cargo(route.loads))
        fits = beds <= self._spare_beds[route.facility] and problem.can_drive(vehicle, route)
        if not (fits or self._may_break_rules) or not self._is_clear(timed := self._timed(route)):
            return False
        if not problem.has_bays:
            return True
        # At a bay it may have to wait, or make another vehicle wait.
        known = set(map(id, [*self._schedule, timed]))
        return all(self._is_clear(one) for one in self._queued(timed) if id(one) not in known)

    def _is_clear(self, timed: TimedRoute) -> bool:
        """Tell whether a trip passes no closure, and leaves each stop in time."""
        problem, vehicle = self._problem, timed.route.vehicle
        roads = self._on_roads.snapped_for(vehicle).timed
        return all(roads.drive(*leg).is_clear for leg in legs_of(problem, timed)) and all(
            visit.depart_s <= self._limits.of(problem.pickups[visit.load.pickup], vehicle)
            for visit in timed.visits
        )

    def _queued(self, timed: TimedRoute) -> Schedule:
        """Return the trips so far and this one, after their waits for bays."""
        return with_queues(self._problem, [*self._schedule, timed])

    def _send(self, route: Route) -> list[Load]:
        """Make as much of the route as is safe its vehicle's next trip. Return who is left."""
        if self._is_safe(route):
            self._add(self._timed(route))
            return []
        problem, vehicle = self._problem, route.vehicle
        riders = tuple(one for one in route.loads if problem.pickups[one.pickup].aboard is not None)
        stops = route.loads[len(riders) :]
        in_turn = sorted(stops, key=lambda s: self._limits.of(problem.pickups[s.pickup], vehicle))
        filled = (
            self._filled(Route(vehicle=vehicle, loads=riders, facility=facility), order)
            for facility in sorted(problem.reach[problem.kinds[vehicle]])
            for order in dict.fromkeys([stops, tuple(in_turn)])
        )
        options = [self._timed(one) for one in filled if one]
        if not options and riders:
            self.caught.append(vehicle)
            options = [self._timed(Route(vehicle=vehicle, loads=riders, facility=route.facility))]
        if not options:
            return list(stops)
        # People go where they were sent, unless another facility saves more of them.
        best = min(
            options, key=lambda t: (-t.weight, t.route.facility != route.facility, t.arrive_s)
        )
        self._add(best)
        taken = dict(best.route.loads)
        left = (Load(index, people - taken.get(index, 0)) for index, people in stops)
        return [load for load in left if load.people]

    def _filled(self, route: Route, stops: Iterable[Load]) -> Route | None:
        """Add to the route as many people of each stop as is safe. None if nothing is safe."""
        for index, people in stops:
            step, before = self._problem.pickups[index].least, route
            counts = range(people, 0, -step)

            def with_stop(count: int, before: Route = before, index: int = index) -> Route:
                return replace(before, loads=(*before.loads, Load(index, count)))

            fewer = bisect_left(counts, True, key=lambda count: self._is_safe(with_stop(count)))
            if fewer < len(counts):
                route = with_stop(counts[fewer])
        return route if route.loads and self._is_safe(route) else None

    def _add(self, timed: TimedRoute) -> None:
        self._count_beds(timed, -1)
        if self._problem.has_bays:
            changed = self._schedule = list(self._queued(timed))
        else:
            changed = [timed]
            self._schedule.append(timed)
        for one in changed:
            facility = self._problem.facilities[one.route.facility]
            self._free_at[one.route.vehicle] = facility.location, one.free_s

    def _at_doors(self, loads: Sequence[Load]) -> list[Load]:
        """Return the loads with any walkers back at their doors, which may still be in reach."""
        pickups, moved = list(self._problem.pickups), []
        for index, people in loads:
            pickup = pickups[index]
            if pickup.location != (door := self._on_roads.locations.requests[pickup.request]):
                incident = self._on_roads.incident
                ready_s = call_s(incident.requests[pickup.request], incident.settings)
                index = len(pickups)
                pickups.append(replace(pickup, location=door, ready_s=ready_s))
            moved.append(Load(index, people))
        if len(pickups) > len(self._problem.pickups):
            self._problem = replace(self._problem, pickups=tuple(pickups))
        return moved

    def _sent_again(self, loads: list[Load], facility: int, vehicles: Sequence[int]) -> list[Load]:
        """Offer the loads to the vehicles that are free first. Return who is still left."""
        tried = set()
        for vehicle in sorted(vehicles, key=lambda number: self._free_at[number][1]):
            # One that is alike and free later in the same place can do no better.
            kind_and_place = self._problem.kinds[vehicle], self._free_at[vehicle][0]
            if loads and kind_and_place not in tried:
                tried.add(kind_and_place)
                left = self._send(Route(vehicle=vehicle, loads=tuple(loads), facility=facility))
                if left != loads:
                    return self._sent_again(left, facility, vehicles)
        return loads

    def _turned_away(self, index: int, people: int) -> list[TurnedAway]:
        """List a load's people for rescue, by request."""
        entries = []
        for part, count in self._problem.pickups[index].parts_of(people):
            cargo, reason = part.cargo(count), messages.cut_off_before_fetched()
            entry = TurnedAway(part.request, cargo, "cut_off", reason)
            if closure := self._limits.at_door[part.request]:
                name, time = closure_and_time(closure, self._on_roads.incident)
                reason = messages.not_fetched_before_closure(name, time)
                entry = TurnedAway(part.request, cargo, "in_closure", reason)
            entries.append(entry)
        return entries
