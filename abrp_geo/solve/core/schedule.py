"""The times of one route.

`traffic.py` has the evaluator, which times a whole fleet, and `score.py` says what that is worth.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from abrp_geo.solve.core.cargo import Cargo
from abrp_geo.solve.core.problem import NEVER, Load, Pickup, Problem, Route


class Lateness(NamedTuple):
    """Those of a stop who begin to board after their deadline, and by how much the last does."""

    people: int = 0
    weight: int = 0
    seconds: int = 0


_IN_TIME = Lateness()


@dataclass(frozen=True, kw_only=True)
class Visit:
    """A timed stop: the drive to it, any wait for the call and then for a bay, and the loading."""

    load: Load
    drive_s: int
    wait_s: int
    queue_s: int
    arrive_s: int
    depart_s: int
    late: Lateness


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
    # Unloading begins at `arrive_s`, after any wait for the facility to open and then for a bay.
    wait_s: int
    queue_s: int
    arrive_s: int
    free_s: int
    # How long after the end of its shift the vehicle is free.
    overtime_s: int
    cargo: Cargo

    @property
    def people(self) -> int:
        """The number of people whom it brings in."""
        return self.cargo.people

    @property
    def weight(self) -> int:
        """The total weight of those people."""
        return self.cargo.weight

    @property
    def riders(self) -> int:
        """The number of its loads that were aboard already. They come first."""
        return len(self.route.loads) - len(self.visits)

    @property
    def turns(self) -> dict[int, int]:
        """When it gets a bay, by the number of each place at which it queues for one."""
        places = map(self.place, range(len(self.visits) + 1))
        return {number: place.arrive_s for number, place in enumerate(places) if place.queue_s}

    def place(self, number: int) -> "Visit | TimedRoute":
        """Return the times of a stop or, for the number after the last stop, of the facility."""
        return self.visits[number] if number < len(self.visits) else self


# Timed routes in order of departure.
Schedule: TypeAlias = tuple[TimedRoute, ...]


# The heuristics call the next two functions very often, and `max` would double their time.
def board(pickup: Pickup, people: int, there_s: int) -> tuple[int, int]:
    """Return when boarding begins and ends, if the vehicle is at the stop from `there_s`."""
    begin_s = there_s if there_s > pickup.ready_s else pickup.ready_s
    return begin_s, begin_s + people // pickup.each.people * pickup.each.load_s


def unload(
    problem: Problem, vehicle: int, facility: int, people: int, there_s: int
) -> tuple[int, int, int]:
    """Return when unloading begins and ends, and the overtime, for a vehicle there at `there_s`."""
    opens_s, until_s = problem.facilities[facility].opens_s, problem.vehicles[vehicle].until_s
    begin_s = there_s if there_s > opens_s else opens_s
    end_s = begin_s + people * problem.unload_s
    return begin_s, end_s, end_s - until_s if end_s > until_s else 0


def lateness(pickup: Pickup, people: int, begin_s: int) -> Lateness:
    """Return who is late, if boarding begins then.

    The first persons of all the groups board first, then the second ones, and so on.
    """
    groups, late = people // pickup.least, _IN_TIME
    for person in pickup.group if groups and pickup.deadline_s < NEVER else ():
        spare_s = pickup.deadline_s + person.grace_s - begin_s
        last_late_s = (groups - 1) * person.load_s - spare_s
        if last_late_s > 0:
            count = groups if spare_s < 0 else groups - 1 - spare_s // person.load_s
            weight = late.weight + count * person.weight
            late = Lateness(late.people + count, weight, max(late.seconds, last_late_s))
        begin_s += groups * person.load_s
    return late


def time_route(
    problem: Problem, route: Route, origin: int, free_s: int, turns: Mapping[int, int] | None = None
) -> TimedRoute:
    """Time one route, for a vehicle that is free at the location `origin` from `free_s`.

    It takes no account of other vehicles, unless it is given its `turns` at the bays.
    """
    stops = [load for load in route.loads if problem.pickups[load.pickup].aboard is None]
    pickups = [problem.pickups[load.pickup] for load in stops]
    locations = [
        origin,
        *(p.location for p in pickups),
        problem.facilities[route.facility].location,
    ]
    leg, timed_leg = problem.vehicles[route.vehicle].times.leg, problem.timed_leg

    def drive(number: int, leaves_s: int) -> int:
        here, there = locations[number], locations[number + 1]
        return timed_leg(route.vehicle, here, there, leaves_s) if timed_leg else leg(here, there)

    depart_s = free_s
    if stops and len(stops) == len(route.loads) and pickups[0].ready_s > free_s:
        # An empty vehicle waits for a call where it is, and not in the street.
        depart_s = max(free_s, pickups[0].ready_s - drive(0, pickups[0].ready_s))
    clock, visits = depart_s, []
    for number, (load, pickup) in enumerate(zip(stops, pickups, strict=True)):
        drive_s = drive(number, clock)
        there_s = clock + drive_s
        ready_s, clock = board(pickup, load.people, there_s)
        queue_s = max(0, turns.get(number, 0) - ready_s) if turns else 0
        arrive_s, clock = ready_s + queue_s, clock + queue_s
        visits.append(
            Visit(
                load=load,
                drive_s=drive_s,
                wait_s=ready_s - there_s,
                queue_s=queue_s,
                arrive_s=arrive_s,
                depart_s=clock,
                late=lateness(pickup, load.people, arrive_s),
            )
        )
    last_drive_s = drive(len(stops), clock)
    cargo, there_s = problem.cargo(route.loads), clock + last_drive_s
    ready_s = max(there_s, problem.facilities[route.facility].opens_s)
    queue_s = max(0, turns.get(len(stops), 0) - ready_s) if turns else 0
    arrive_s, end_s, overtime_s = unload(
        problem, route.vehicle, route.facility, cargo.people, ready_s + queue_s
    )
    return TimedRoute(
        route=route,
        origin=origin,
        idle_s=depart_s - free_s,
        depart_s=depart_s,
        visits=tuple(visits),
        last_drive_s=last_drive_s,
        wait_s=ready_s - there_s,
        queue_s=queue_s,
        arrive_s=arrive_s,
        free_s=end_s,
        overtime_s=overtime_s,
        cargo=cargo,
    )


def legs_of(problem: Problem, timed: TimedRoute) -> list[tuple[int, int, int]]:
    """Return each leg of a timed route: its two locations, and the second at which it begins."""
    stops = [problem.pickups[visit.load.pickup].location for visit in timed.visits]
    targets = [*stops, problem.facilities[timed.route.facility].location]
    departures = [timed.depart_s, *(visit.depart_s for visit in timed.visits)]
    return list(zip([timed.origin, *stops], targets, departures, strict=True))
