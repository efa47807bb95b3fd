"""Keep as much of the promised trips as the seats, the beds and the roads still allow."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from abrp_geo.solve.core.beds import (
    FacilityChoices,
    bed_counts,
    beds_left,
    can_house,
    needs_of,
    with_beds,
)
from abrp_geo.solve.core.cargo import EMPTY
from abrp_geo.solve.core.problem import Load, Pickup, Problem, Route
from abrp_geo.solve.repair.promises import Boarding, PromisedTrip, Promises, by_request

_MOST_BEDS_TAKEN_BACK = 12


class Salvaged(NamedTuple):
    """`routes` are in the promised order, though a route's own vehicle may be unable to go."""

    routes: list[Route]
    loose: list[Load]


def salvage(problem: Problem, trips: Sequence[PromisedTrip]) -> Salvaged | None:
    """None if that would leave someone without a bed."""
    routes = _with_beds(problem, _with_people(problem, trips))
    loose = _loose(problem, routes)
    if any(problem.pickups[load.pickup].aboard is not None for load in loose):
        return None
    choices = FacilityChoices(problem)
    for _ in range(_MOST_BEDS_TAKEN_BACK + 1):
        beds = beds_left(problem, routes)
        if can_house(needs_of(problem, loose), beds):
            return Salvaged(routes, loose)
        wanted = {f for load in loose for f in choices.of(problem.pickups[load.pickup])}
        free = {facility for facility, count in enumerate(beds) if count}
        movable = (
            (number, load)
            for number, route in reversed(list(enumerate(routes)))
            if route.facility in wanted
            for load in route.loads
            if (pickup := problem.pickups[load.pickup]).aboard is None
            and choices.of(pickup) & free - {route.facility}
        )
        if (found := next(movable, None)) is None:
            break
        routes[found[0] : found[0] + 1] = without(routes[found[0]], found[1])
        loose = _loose(problem, routes)
    return None


def last_trips(problem: Problem, promises: Promises) -> list[Route]:
    """The trips of vehicles that take no new work, where they can still be driven."""
    routes = _with_people(problem, [trip for trip in promises.trips if trip.is_last])
    routes = _with_beds(problem, [route for route in routes if route.vehicle in promises.retiring])
    unhoused = {problem.pickups[load.pickup].aboard for load in _loose(problem, routes)}
    return [r for r in routes if r.vehicle not in unhoused and problem.can_drive(r.vehicle, r)]


def without(route: Route, load: Load) -> list[Route]:
    """Nothing, if that was its only load."""
    loads = list(route.loads)
    loads.remove(load)
    return [replace(route, loads=tuple(loads), tour_proven=False)] if loads else []


def facilities_for(
    problem: Problem, vehicle: int, loads: Sequence[Load], beds: Sequence[int]
) -> list[int]:
    """The facilities that take all these people and have beds, nearest to the last first."""
    refused = frozenset().union(*(problem.pickups[load.pickup].refused_at for load in loads))
    reach = problem.reach[problem.kinds[vehicle]]
    facilities = with_beds(problem, problem.cargo(loads), reach - refused, beds)
    if len(facilities) < 2:
        return facilities
    locations = [problem.facilities[facility].location for facility in facilities]
    last = problem.pickups[loads[-1].pickup].location
    drives = problem.vehicles[vehicle].times.between([last], locations)[0]
    return [facilities[column] for column in drives.argsort(kind="stable")]


def _with_people(problem: Problem, trips: Sequence[PromisedTrip]) -> list[Route]:
    """Riders who have no promise, for want of a bed or a road, get a route of their own first."""
    left, numbers = (
        [pickup.people for pickup in problem.pickups],
        defaultdict[object, list[int]](list),
    )
    for index, pickup in enumerate(problem.pickups):
        for request in {part.request for part in pickup.parts or [pickup]}:
            numbers[request].append(index)
    routes = []
    for trip in trips:
        loads, cargo, vehicle = [], EMPTY, problem.vehicles[trip.vehicle]
        # If its vehicle is gone, the trip stays whole for another.
        is_going = bool(problem.reach[problem.kinds[trip.vehicle]])
        for boarding in trip.boardings:
            if len(numbers[boarding.request]) == 1:
                boarding = boarding._replace(who=None)
            for index in numbers[boarding.request]:
                pickup = problem.pickups[index]
                count = min(left[index], _promised_of(pickup, boarding))
                if pickup.aboard is None:
                    count = min(count, vehicle.room(pickup.each, cargo))
                    if is_going and not problem.can_carry(trip.vehicle, pickup):
                        continue
                if count > 0:
                    loads.append(Load(index, count))
                    left[index] -= count
                    cargo, taken = cargo.plus(pickup.each, count), pickup.cargo(count).by_mobility
                    who = boarding.who and boarding.who.minus(taken)
                    boarding = boarding._replace(people=boarding.people - count, who=who)
        if loads:
            counts = list(by_request(problem, loads).values())
            is_intact = counts == [boarding.people for boarding in trip.boardings]
            routes.append(
                Route(
                    vehicle=trip.vehicle,
                    loads=tuple(loads),
                    facility=trip.facility,
                    tour_proven=trip.tour_proven and is_intact,
                )
            )
    riders = defaultdict(list)
    for index, pickup in enumerate(problem.pickups):
        if pickup.aboard is not None and left[index]:
            riders[pickup.aboard].append(Load(index, left[index]))
    first = (Route(vehicle=c, loads=tuple(own), facility=-1) for c, own in riders.items())
    return [*first, *routes]


def _promised_of(pickup: Pickup, boarding: Boarding) -> int:
    """Return how many people of the pickup the boarding covers. A joined one goes whole."""
    if pickup.parts:
        return pickup.people if boarding.people > 0 else 0
    groups = -(-boarding.people // pickup.least)
    if boarding.who:
        pairs = zip(boarding.who, pickup.each.by_mobility, strict=True)
        groups = min(promised // each for promised, each in pairs if each)
    return groups * pickup.least


def _with_beds(problem: Problem, routes: list[Route]) -> list[Route]:
    """Riders choose first. Among the rest, those whose facility stands keep their beds."""
    beds, housed = list(bed_counts(problem)), {}
    for has_riders, may_change in ((True, False), (True, True), (False, False), (False, True)):
        for number, route in enumerate(routes):
            if number in housed or problem.unloads_riders(route) != has_riders:
                continue
            pickups = [problem.pickups[load.pickup] for load in route.loads]
            able = sorted(frozenset.intersection(*map(problem.kinds_for, pickups)))
            if not able:
                continue
            kind = problem.kinds[route.vehicle]
            kind, cargo = kind if kind in able else able[0], problem.cargo(route.loads)
            if may_change:
                facilities = facilities_for(problem, kind, route.loads, beds)
                if not facilities:
                    continue
                route = replace(route, facility=facilities[0], tour_proven=False)
            elif (
                route.facility not in problem.reach[kind]
                or not with_beds(problem, cargo, [route.facility], beds)
                or any(route.facility in pickup.refused_at for pickup in pickups)
            ):
                continue
            beds[route.facility] -= problem.facilities[route.facility].beds_for(cargo)
            housed[number] = route
    return [housed[number] for number in sorted(housed)]


def _loose(problem: Problem, routes: Sequence[Route]) -> list[Load]:
    """Those on none of the routes, in queue order."""
    left = [pickup.people for pickup in problem.pickups]
    for route in routes:
        for index, people in route.loads:
            left[index] -= people
    return [Load(index, people) for index, people in enumerate(left) if people]
