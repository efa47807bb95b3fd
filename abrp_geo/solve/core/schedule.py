"""The evaluator, which gives routes their times. `cost.py` scores the result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from abrp_geo.solve.core.problem import Load, Problem, Route, head_count


@dataclass(frozen=True, kw_only=True)
class Visit:
    """A timed stop: the drive to it, any wait for the call, then loading from `arrive_s`."""

    load: Load
    drive_s: int
    wait_s: int
    arrive_s: int
    depart_s: int
    late_s: int


@dataclass(frozen=True, kw_only=True)
class TimedRoute:
    """A route with its times. The vehicle is free again at `free_s`, once it has unloaded."""

    route: Route
    origin: int
    # How long the vehicle stood free before it left.
    idle_s: int
    depart_s: int
    visits: tuple[Visit, ...]
    last_drive_s: int
    arrive_s: int
    free_s: int
    people: int
    weight: int

    @property
    def riders(self) -> int:
        """The number of its loads that were aboard already. They come first."""
        return len(self.route.loads) - len(self.visits)


# Timed routes in order of departure.
Schedule: TypeAlias = tuple[TimedRoute, ...]


def time_route(problem: Problem, route: Route, origin: int, free_s: int) -> TimedRoute:
    """Time one route, for a vehicle that is free at the location `origin` from `free_s`."""
    stops = [load for load in route.loads if problem.pickups[load.pickup].aboard is None]
    pickups = [problem.pickups[load.pickup] for load in stops]
    locations = [
        origin,
        *(p.location for p in pickups),
        problem.facilities[route.facility].location,
    ]
    drives = list(map(problem.vehicles[route.vehicle].times.leg, locations, locations[1:]))
    depart_s = free_s
    if stops and len(stops) == len(route.loads):
        # An empty vehicle waits for a call where it is, and not in the street.
        depart_s = max(free_s, pickups[0].ready_s - drives[0])
    clock, visits = depart_s, []
    for load, pickup, drive_s in zip(stops, pickups, drives[:-1], strict=True):
        arrive_s = max(clock + drive_s, pickup.ready_s)
        wait_s = arrive_s - clock - drive_s
        clock = arrive_s + load.people * pickup.load_s
        visits.append(
            Visit(
                load=load,
                drive_s=drive_s,
                wait_s=wait_s,
                arrive_s=arrive_s,
                depart_s=clock,
                late_s=max(0, arrive_s - pickup.deadline_s),
            )
        )
    people, arrive_s = head_count(route.loads), clock + drives[-1]
    return TimedRoute(
        route=route,
        origin=origin,
        idle_s=depart_s - free_s,
        depart_s=depart_s,
        visits=tuple(visits),
        last_drive_s=drives[-1],
        arrive_s=arrive_s,
        free_s=arrive_s + people * problem.unload_s,
        people=people,
        weight=sum(load.people * problem.pickups[load.pickup].weight for load in route.loads),
    )


def evaluate(problem: Problem, routes: Sequence[Route]) -> Schedule:
    """Time all the routes. Each vehicle drives its own one after another, in the order given."""
    free = [(vehicle.start, vehicle.ready_s) for vehicle in problem.vehicles]
    timed_routes = []
    for route in routes:
        timed = time_route(problem, route, *free[route.vehicle])
        free[route.vehicle] = (problem.facilities[route.facility].location, timed.free_s)
        timed_routes.append(timed)
    return tuple(sorted(timed_routes, key=lambda timed: timed.depart_s))
