"""The one evaluator: routes in, times and totals out."""

from collections.abc import Sequence
from dataclasses import dataclass

from abrp_geo.solve.problem import Problem, Route


@dataclass(frozen=True, kw_only=True)
class Visit:
    """A pickup: the drive to it, any wait for the call, then loading from `arrive_s`."""

    pickup: int
    drive_s: int
    wait_s: int
    arrive_s: int
    depart_s: int


@dataclass(frozen=True, kw_only=True)
class TimedRoute:
    """A route with its times. The carrier is free again at `free_s`, once it has unloaded."""

    route: Route
    origin: int
    depart_s: int
    visits: tuple[Visit, ...]
    last_drive_s: int
    arrive_s: int
    free_s: int
    people: int
    weight: int


@dataclass(frozen=True)
class Schedule:
    """Timed routes in order of departure."""

    routes: tuple[TimedRoute, ...]

    @property
    def objective(self) -> int:
        """The weighted sum of arrival times."""
        return sum(timed.weight * timed.arrive_s for timed in self.routes)


def time_route(problem: Problem, route: Route, origin: int, free_s: int) -> TimedRoute:
    """Drive one route from the place `origin`."""
    pickups = [problem.pickups[index] for index in route.pickups]
    places = [origin, *(p.place for p in pickups), problem.destinations[route.destination].place]
    drives = list(map(problem.carriers[route.carrier].times.leg, places, places[1:]))
    clock = depart_s = max(free_s, route.not_before_s)
    visits = []
    for index, pickup, drive_s in zip(route.pickups, pickups, drives[:-1], strict=True):
        arrive_s = max(clock + drive_s, pickup.ready_s)
        wait_s = arrive_s - clock - drive_s
        clock = arrive_s + pickup.people * pickup.load_s
        visits.append(
            Visit(pickup=index, drive_s=drive_s, wait_s=wait_s, arrive_s=arrive_s, depart_s=clock)
        )
    people = sum(pickup.people for pickup in pickups)
    arrive_s = clock + drives[-1]
    return TimedRoute(
        route=route,
        origin=origin,
        depart_s=depart_s,
        visits=tuple(visits),
        last_drive_s=drives[-1],
        arrive_s=arrive_s,
        free_s=arrive_s + people * problem.unload_s,
        people=people,
        weight=sum(pickup.people * pickup.weight for pickup in pickups),
    )


def evaluate(problem: Problem, routes: Sequence[Route]) -> Schedule:
    """Let each carrier drive its routes one after another, leaving as soon as it is free."""
    free = [(carrier.start, carrier.ready_s) for carrier in problem.carriers]
    timed_routes = []
    for route in routes:
        timed = time_route(problem, route, *free[route.carrier])
        free[route.carrier] = (problem.destinations[route.destination].place, timed.free_s)
        timed_routes.append(timed)
    return Schedule(tuple(sorted(timed_routes, key=lambda timed: timed.depart_s)))
