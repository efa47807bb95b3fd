"""The trips that the dispatcher has sent off, as they queue for bays and for admission."""

from collections import defaultdict

from abrp_geo.solve.core.intake import Arrival, admissions, cost_of_waiting
from abrp_geo.solve.core.problem import Problem
from abrp_geo.solve.core.schedule import TimedRoute
from abrp_geo.solve.core.traffic import arrival_of, with_queues

# A vehicle's earlier trips are over, so a new trip cannot delay them or be delayed by them.
_TRIPS_UNDER_WAY = 2


class SentTrips:
    """One plan so far. A later trip can still delay an earlier one, by overtaking it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._trips: list[list[TimedRoute]] = [[] for _ in problem.vehicles]
        # By facility, and then by vehicle and the number of its trip.
        self._arrivals: dict[int, dict[tuple[int, int], Arrival]] = defaultdict(dict)

    @property
    def free_s(self) -> tuple[int, ...]:
        """When each vehicle is next free."""
        pairs = zip(self._trips, self._problem.vehicles, strict=True)
        return tuple(own[-1].free_s if own else vehicle.ready_s for own, vehicle in pairs)

    def tried(self, timed: TimedRoute) -> tuple[TimedRoute, int]:
        """Return a further trip with its waits for bays, and what it would add to the objective."""
        problem, timed = self._problem, self._with(timed)[timed.route.vehicle][-1]
        cost = timed.weight * timed.arrive_s
        if intake := problem.facilities[timed.route.facility].intake:
            before = list(self._arrivals[timed.route.facility].values())
            after = [*before, arrival_of(problem, timed, 0)]
            cost += cost_of_waiting(problem.weights, admissions(intake, after))
            cost -= cost_of_waiting(problem.weights, admissions(intake, before))
        return timed, cost

    def add(self, timed: TimedRoute) -> None:
        """Send a trip off."""
        under_way = self._with(timed)
        self._trips[timed.route.vehicle].append(timed)
        for vehicle, recent in under_way.items():
            own = self._trips[vehicle]
            for number, new in enumerate(recent, len(own) - len(recent)):
                if new is not own[number] or new is timed:
                    arrival = arrival_of(self._problem, new, 0)
                    own[number], self._arrivals[new.route.facility][vehicle, number] = new, arrival

    def _with(self, timed: TimedRoute) -> dict[int, list[TimedRoute]]:
        """Return each vehicle's last trips, as they would be with this one."""
        others = self._trips if self._problem.has_bays else ()
        recent = [trip for own in others for trip in own[-_TRIPS_UNDER_WAY:]]
        by_vehicle = defaultdict(list)
        for trip in with_queues(self._problem, [*recent, timed]):
            by_vehicle[trip.route.vehicle].append(trip)
        return by_vehicle
