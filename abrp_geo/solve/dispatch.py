"""Request order with a fleet: whichever vehicle is free takes the next run of the queue."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abrp_geo.solve.beds import bed_counts
from abrp_geo.solve.budget import Budget
from abrp_geo.solve.problem import Problem, Route
from abrp_geo.solve.schedule import time_route
from abrp_geo.solve.trips import fastest_route


class Dispatch(NamedTuple):
    """The state of the fleet once the queue has been sent off up to `cut`."""

    cut: int
    free_s: tuple[int, ...]
    places: tuple[int, ...]
    beds: tuple[int, ...]
    # When the latest trip left. The next may not leave earlier.
    departed_s: int

    @classmethod
    def begin(cls, problem: Problem) -> "Dispatch":
        free_s = tuple(carrier.ready_s for carrier in problem.carriers)
        places = tuple(carrier.start for carrier in problem.carriers)
        return cls(0, free_s, places, bed_counts(problem), 0)

    def departure(self, carrier: int) -> int:
        return max(self.free_s[carrier], self.departed_s)

    def with_room(self, problem: Problem, carrier: int, people: int) -> list[int]:
        """The destinations where this carrier can leave that many people."""
        ends = problem.open_to(problem.carriers[carrier])
        return [end for end in ends if self.beds[end] >= people]

    def able_carriers(self, problem: Problem) -> Iterator[int]:
        """Those that can take the head of the queue, the first to be free first."""
        head = problem.pickups[self.cut]
        for carrier in sorted(range(len(self.free_s)), key=self.free_s.__getitem__):
            fits = problem.carriers[carrier].can_carry(head)
            if fits and self.with_room(problem, carrier, head.people):
                yield carrier

    def furthest_cut(self, problem: Problem, carrier: int) -> int:
        """The end of the longest run that this carrier can take."""
        vehicle = problem.carriers[carrier]
        floor, beds = vehicle.space, max(self.beds[end] for end in problem.open_to(vehicle))
        for cut in range(self.cut, len(problem.pickups)):
            pickup = problem.pickups[cut]
            floor, beds = floor - pickup.floor, beds - pickup.people
            if floor < 0 or beds < 0 or pickup.place in vehicle.barred:
                return cut
        return len(problem.pickups)

    def after(
        self, problem: Problem, carrier: int, cut: int, end: int, people: int, arrive_s: int
    ) -> "Dispatch":
        return Dispatch(
            cut,
            _changed(self.free_s, carrier, arrive_s + people * problem.unload_s),
            _changed(self.places, carrier, problem.destinations[end].place),
            _changed(self.beds, end, self.beds[end] - people),
            self.departure(carrier),
        )

    def send(
        self, problem: Problem, carrier: int, cut: int, ends: Sequence[int], budget: Budget
    ) -> tuple[Route, "Dispatch"]:
        """Route the run up to `cut` to the best of `ends`."""
        origin, depart_s = self.places[carrier], self.departure(carrier)
        run = range(self.cut, cut)
        route = fastest_route(problem, carrier, run, ends, origin, depart_s, budget)
        timed = time_route(problem, route, origin, depart_s)
        state = self.after(problem, carrier, cut, route.destination, timed.people, timed.arrive_s)
        return route, state


def _changed(values: tuple[int, ...], index: int, value: int) -> tuple[int, ...]:
    return (*values[:index], value, *values[index + 1 :])
