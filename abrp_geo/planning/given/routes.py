"""From the user's own trips to a solution, with their vehicles, their order and their people."""

from collections import Counter, defaultdict, deque
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import GivenTrip
from abrp_geo.planning.incident import Incident
from abrp_geo.solve.admission.admit import TurnedAway
from abrp_geo.solve.admission.groups import joined
from abrp_geo.solve.core.beds import bed_counts, with_beds
from abrp_geo.solve.core.cargo import EMPTY, Cargo, Person, cargo_of
from abrp_geo.solve.core.problem import Load, Pickup, Problem, Route
from abrp_geo.solve.core.traffic import evaluate
from abrp_geo.solve.methods import Solution

# Someone who waits, with the pickup that they are of.
_Waiter = tuple[Pickup, Person]


def solve_given(problem: Problem, incident: Incident) -> Solution:
    """Time the incident's own trips. They are driven as given, even if they break a rule.

    Only a stop or a facility that the vehicle cannot drive to is taken off.
    """
    builder = _Routes(problem, incident)
    routes = [route for trip in incident.trips or () if (route := builder.route(trip))]
    builder.warn_of_changes()
    own = replace(problem, pickups=tuple(builder.stops))
    return Solution(own, evaluate(own, routes), builder.left_out(), False, None)


class _Routes:
    """The making of the routes, trip by trip. Each stop gets a pickup of its own, in `stops`."""

    def __init__(self, problem: Problem, incident: Incident) -> None:
        self._problem, self._incident = problem, incident
        self._requests = {request.id: n for n, request in enumerate(incident.requests)}
        self._vehicles = {vehicle.id: n for n, vehicle in enumerate(incident.vehicles)}
        self._facilities = {facility.id: n for n, facility in enumerate(incident.facilities)}
        self.stops: list[Pickup] = []
        # By request, the neediest first, and each just before their companions.
        self._waiting: dict[int, deque[_Waiter]] = defaultdict(deque)
        for pickup in problem.pickups:
            group = [(pickup, person) for person in reversed(pickup.group)]
            self._waiting[pickup.request] += group * (pickup.people // pickup.least)
        trips = incident.trips or ()
        self._stops_to_come = Counter(name for trip in trips for name, _ in trip.stops)
        self._beds = list(bed_counts(problem))
        # By request, a vehicle that was to fetch it and cannot.
        self._out_of_reach: dict[int, str] = {}
        self._surplus: list[str] = []
        self._chosen: dict[str, None] = {}
        self._diverted: list[Message] = []

    def route(self, trip: GivenTrip) -> Route | None:
        """Return the trip's route, or None if it has nobody whom it can fetch."""
        vehicle = self._vehicles[trip.vehicle]
        self._stops_to_come.subtract(name for name, _ in trip.stops)
        stops = [stop for stop in trip.stops if self._can_fetch(vehicle, self._requests[stop[0]])]
        # A group that a later trip comes back to gets the places that the others leave.
        boarders: dict[int, list[_Waiter]] = {}
        aboard = EMPTY
        for number, (name, count) in sorted(enumerate(stops), key=lambda n: self._may_split(*n[1])):
            boarders[number] = self._board(vehicle, name, count, aboard)
            for _, person in boarders[number]:
                aboard = aboard.plus(cargo_of((person,)), 1)
        first = len(self.stops)
        self.stops += [_as_pickup(own) for _, own in sorted(boarders.items()) if own]
        loads = tuple(Load(n, self.stops[n].people) for n in range(first, len(self.stops)))
        if not loads:
            return None
        facility = self._facility(trip, vehicle, self.stops[first:], aboard)
        self._beds[facility] -= self._problem.facilities[facility].beds_for(aboard)
        return Route(vehicle=vehicle, loads=loads, facility=facility)

    def _can_fetch(self, vehicle: int, request: int) -> bool:
        """Tell whether the vehicle can drive to a request, and on to some facility."""
        problem = self._problem
        if request not in self._waiting:
            # No vehicle can, so it is listed as unserved already.
            return False
        waiters, own = self._waiting[request], problem.vehicles[vehicle]
        if waiters and (
            waiters[0][0].location in own.barred or not problem.reach[problem.kinds[vehicle]]
        ):
            self._out_of_reach[request] = self._incident.vehicles[vehicle].id
            return False
        return True

    def _may_split(self, name: str, count: int | None) -> bool:
        return count is None and self._stops_to_come[name] > 0

    def _board(self, vehicle: int, name: str, count: int | None, aboard: Cargo) -> list[_Waiter]:
        """Take a stop's people off those who wait: so many, or else all, or else as many as fit."""
        waiting, own = self._waiting[self._requests[name]], self._problem.vehicles[vehicle]
        if len(waiting) < (count or 1):
            self._surplus.append(name)
        if not self._may_split(name, count):
            return [waiting.popleft() for _ in range(min(len(waiting), count or len(waiting)))]
        boarders, staying = list[_Waiter](), list[_Waiter]()
        while waiting:
            pickup = waiting[0][0]
            group = [waiting.popleft() for _ in range(min(len(waiting), pickup.least))]
            if own.room(pickup.each, aboard) and own.is_equipped_for(pickup):
                boarders += group
                aboard = aboard.plus(pickup.each, pickup.least)
            else:
                staying += group
        waiting += staying
        return boarders

    def _facility(self, trip: GivenTrip, vehicle: int, stops: list[Pickup], cargo: Cargo) -> int:
        """Return the trip's own facility, or else the nearest that suits its people best."""
        problem = self._problem
        choice = problem.reach[problem.kinds[vehicle]]
        if (named := self._facilities.get(trip.facility)) in choice:
            return named
        wishes = [choice - frozenset().union(*(stop.refused_at for stop in stops))]
        wishes.append(frozenset(with_beds(problem, cargo, choice, self._beds)))
        wishes += [wish for stop in stops for wish in (*stop.needs, *stop.prefers)]
        for wish in [*wishes, *(choice - stop.avoids for stop in stops)]:
            choice = choice & wish or choice
        leg = problem.vehicles[vehicle].times.leg
        nearest = min(
            sorted(choice), key=lambda f: leg(stops[-1].location, problem.facilities[f].location)
        )
        name = self._incident.facilities[nearest].id
        if trip.facility:
            self._diverted.append(messages.diverted(trip.vehicle, trip.facility, name))
        elif len(problem.facilities) > 1:
            self._chosen[trip.vehicle] = None
        return nearest

    def warn_of_changes(self) -> None:
        """Warn of all that had to be changed or chosen."""
        if self._surplus:
            warn(
                messages.rule_broken(messages.listed_too_often(list(dict.fromkeys(self._surplus))))
            )
        for diversion in dict.fromkeys(self._diverted):
            warn(messages.rule_broken(diversion))
        if ids := [self._incident.requests[number].id for number in self._out_of_reach]:
            warn(messages.rule_broken(messages.stops_out_of_reach(ids)))
        if self._chosen:
            warn(messages.facilities_were_chosen(list(self._chosen)))

    def left_out(self) -> list[TurnedAway]:
        """Return those who are on no trip, and warn of those whom no trip lists."""
        entries = []
        for request, waiters in self._waiting.items():
            if waiters:
                cargo, vehicle = (
                    cargo_of(tuple(p for _, p in waiters)),
                    self._out_of_reach.get(request),
                )
                reason = messages.vehicle_cannot_come(vehicle) if vehicle else messages.on_no_trip()
                entries.append(TurnedAway(request, cargo, "left_out", reason))
        if entries:
            ids = [self._incident.requests[entry.request].id for entry in entries]
            warn(messages.trips_leave_out(sum(entry.cargo.people for entry in entries), ids))
        return entries


def _as_pickup(boarders: list[_Waiter]) -> Pickup:
    """Return the people of one stop as one group."""
    counts = Counter((id(pickup), person) for pickup, person in boarders)
    pickups = {id(pickup): pickup for pickup, _ in boarders}
    parts = [
        replace(pickups[key], people=n, group=(person,)) for (key, person), n in counts.items()
    ]
    return joined(parts)
