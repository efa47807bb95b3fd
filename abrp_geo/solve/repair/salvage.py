"""Keep as much of the old trips as the seats, the beds and the roads still allow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from abrp_geo.model.people import People
from abrp_geo.solve.core.beds import bed_counts, can_house, needs_of
from abrp_geo.solve.core.cargo import EMPTY
from abrp_geo.solve.core.problem import Load, Pickup, Problem, Route
from abrp_geo.solve.core.split_problem import SplitProblem
from abrp_geo.solve.core.traffic import evaluate
from abrp_geo.solve.repair.promises import Boarding, PromisedTrip

# People who are placed together, in the order of their stops.
Block = tuple[Load, ...]


class Share(NamedTuple):
    """Those of a pickup who were on one old trip, or on none."""

    load: Load
    trip: PromisedTrip | None = None
    boarding: Boarding = Boarding(None, 0)


class Salvage:
    """The old trips, in a `problem` that has a pickup for each of the `shares`.

    So each of its pickups has one promise. `routes` can be driven as they stand, and leave beds
    for the `loose` people.
    """

    def __init__(self, whole: Problem, trips: Sequence[PromisedTrip]) -> None:
        self.shares = list(_shares(whole, trips))
        self.split = SplitProblem(whole, [share.load for share in self.shares])
        self.problem = problem = self.split.problem
        on_trip: dict[int, list[Load]] = defaultdict(list)
        for index, share in enumerate(self.shares):
            on_trip[id(share.trip)].append(Load(index, share.load.people))
        old = [
            Route(vehicle=trip.vehicle, loads=tuple(loads), facility=trip.facility)
            for trip in trips
            if (loads := on_trip[id(trip)])
        ]
        # If a vehicle is gone, its trips stay whole for others.
        orphans = [route for route in old if not problem.reach[problem.kinds[route.vehicle]]]
        self.routes = _with_beds(problem, [route for route in old if route not in orphans])
        taken = {load for route in (*self.routes, *orphans) for load in route.loads}
        singles = [(load,) for loads in on_trip.values() for load in loads if load not in taken]
        self.loose: list[Block] = sorted(
            [*singles, *(route.loads for route in orphans)],
            key=lambda block: min(self.shares[load.pickup].load.pickup for load in block),
        )
        # How many bookings have come, gone or lost their trip.
        stops = sum(len(route.loads) for route in self.routes)
        bookings = sum(len(trip.boardings) for trip in trips)
        self.disturbed = max(len(self.shares), bookings) - stops

    @cached_property
    def times(self) -> dict[int, tuple[int, int]]:
        """By pickup, when they would now board and arrive on the old trips. Riders board at 0."""
        times: dict[int, tuple[int, int]] = {}
        for timed in evaluate(self.problem, self.routes):
            boards = {visit.load: visit.arrive_s for visit in timed.visits}
            times |= {n.pickup: (boards.get(n, 0), timed.arrive_s) for n in timed.route.loads}
        return times

    def intact(self, route: Route) -> PromisedTrip | None:
        """Return the old trip that has just this route's vehicle, stops and facility, if any."""
        trip = self.shares[route.loads[0].pickup].trip
        if trip is None or (trip.vehicle, trip.facility) != (route.vehicle, route.facility):
            return None
        pickups = self.problem.pickups
        parts = (pair for index, people in route.loads for pair in pickups[index].parts_of(people))
        now = [part.request for part, people in parts for _ in range(people)]
        before = [boarding.request for boarding in trip.boardings for _ in range(boarding.people)]
        return trip if now == before else None

    def renumbered(self, routes: Sequence[Route]) -> Iterator[Route]:
        """Yield routes of the whole problem as routes of this one. Earlier shares board first."""
        left: dict[int, list[Load]] = defaultdict(list)
        for index, share in enumerate(self.shares):
            left[share.load.pickup].append(Load(index, share.load.people))
        for route in routes:
            loads = []
            for pickup, people in route.loads:
                while people:
                    index, waiting = left[pickup].pop(0)
                    loads.append(Load(index, min(people, waiting)))
                    if waiting > people:
                        left[pickup].insert(0, Load(index, waiting - people))
                    people -= loads[-1].people
            yield replace(route, loads=tuple(loads))


def facilities_for(problem: Problem, vehicle: int, loads: Sequence[Load]) -> list[int]:
    """Return the facilities to which the vehicle may bring them, nearest to the last first."""
    refused = frozenset().union(*(problem.pickups[load.pickup].refused_at for load in loads))
    facilities = sorted(problem.reach[problem.kinds[vehicle]] - refused)
    last, times = problem.pickups[loads[-1].pickup].location, problem.vehicles[vehicle].times
    drives = times.between([last], [problem.facilities[f].location for f in facilities])[0]
    return [facilities[column] for column in drives.argsort(kind="stable")]


def _shares(problem: Problem, trips: Sequence[PromisedTrip]) -> Iterator[Share]:
    """Share the pickups' people out among the old trips that can still carry them."""
    left = [pickup.people for pickup in problem.pickups]
    by_request: dict[int | None, list[int]] = defaultdict(list)
    for index, pickup in enumerate(problem.pickups):
        for request in {part.request for part in pickup.parts or [pickup]}:
            by_request[request].append(index)
    for trip in trips:
        cargo, vehicle = EMPTY, problem.vehicles[trip.vehicle]
        is_going = bool(problem.reach[problem.kinds[trip.vehicle]])
        for boarding in trip.boardings:
            indices = by_request[boarding.request]
            people, who = boarding.people, boarding.who if len(indices) > 1 else None
            # If beds have split a request, the part that may go there comes first.
            for index in sorted(
                indices, key=lambda n: trip.facility in problem.pickups[n].refused_at
            ):
                pickup = problem.pickups[index]
                count = min(left[index], _booked_of(pickup, people, who))
                if pickup.aboard is None:
                    count = min(count, vehicle.room(pickup.each, cargo))
                if count > 0 and (problem.can_carry(trip.vehicle, pickup) or not is_going):
                    yield Share(Load(index, count), trip, boarding)
                    left[index] -= count
                    cargo, people = cargo.plus(pickup.each, count), people - count
                    who = who and who.minus(pickup.cargo(count).by_mobility)
    yield from (Share(Load(index, people)) for index, people in enumerate(left) if people)


def _booked_of(pickup: Pickup, people: int, who: People | None) -> int:
    """Return how many of the pickup a boarding of these people covers. A joined one goes whole."""
    if pickup.parts:
        return pickup.people if people > 0 else 0
    groups = -(-people // pickup.least)
    if who:
        pairs = zip(who, pickup.each.by_mobility, strict=True)
        groups = min(booked // each for booked, each in pairs if each)
    return groups * pickup.least


def _with_beds(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Give the routes beds, as far as everyone else can still have one. Riders choose first.

    A route stays as it is if it can. Otherwise it changes its facility, or else loses stops.
    """

    def elsewhere(route: Route) -> Iterator[Route]:
        facilities = facilities_for(problem, route.vehicle, route.loads)
        return (replace(route, facility=facility) for facility in facilities)

    def shortened(route: Route) -> Iterator[Route]:
        loads = route.loads
        yield from (replace(route, loads=loads[:n] + loads[n + 1 :]) for n in range(len(loads)))
        yield from (replace(route, loads=loads[:n]) for n in reversed(range(len(loads))))

    beds, housed = list(bed_counts(problem)), dict[int, Route]()
    needs = needs_of(problem, (Load(n, pickup.people) for n, pickup in enumerate(problem.pickups)))
    for has_riders, variants in product((True, False), (lambda r: [r], elsewhere, shortened)):
        for number, old in enumerate(routes):
            if number in housed or problem.unloads_riders(old) != has_riders:
                continue
            for route in variants(old):
                cargo, left = problem.cargo(route.loads), beds.copy()
                left[route.facility] -= problem.facilities[route.facility].beds_for(cargo)
                if route.loads and min(left) >= 0 and problem.can_drive(route.vehicle, route):
                    others = needs - needs_of(problem, route.loads)
                    if can_house(others, left):
                        housed[number], beds, needs = route, left, others
                        break
    return [housed[number] for number in sorted(housed)]
