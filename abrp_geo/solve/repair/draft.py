"""A plan that is being patched, and what each change to it would cost."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeAlias

from abrp_geo.solve.core.beds import beds_left
from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.schedule import Schedule, evaluate
from abrp_geo.solve.core.score import Score, misuse_s, score_schedule

# The new routes of some vehicles.
Change: TypeAlias = Mapping[int, Sequence[Route]]


class Draft:
    """Each vehicle's routes. A change is scored by its own vehicles alone, but for the claims."""

    def __init__(self, problem: Problem, routes: Iterable[Route], price: int) -> None:
        self.problem, self.price = problem, price
        self._weight = sum(pickup.cargo(pickup.people).weight for pickup in problem.pickups)
        series: dict[int, list[Route]] = {vehicle: [] for vehicle in range(len(problem.vehicles))}
        for route in routes:
            series[route.vehicle].append(route)
        self.series: dict[int, list[Route]] = {}
        self.timed: dict[int, Schedule] = {}
        self.costs: dict[int, Score] = {}
        self.apply(series)

    @property
    def routes(self) -> list[Route]:
        return list(chain.from_iterable(self.series.values()))

    @property
    def schedule(self) -> Schedule:
        return tuple(chain.from_iterable(self.timed.values()))

    def apply(self, change: Change) -> None:
        for vehicle, routes in change.items():
            self.series[vehicle] = list(routes)
            self.timed[vehicle] = evaluate(self.problem, routes)
            self.costs[vehicle] = score_schedule(self.problem, self.timed[vehicle])
        self.beds = beds_left(self.problem, self.routes)

    def score(self, change: Change | None = None, moved: float = 0) -> Score:
        """Return the score after a change, which would take `moved` people from their trips.

        Its objective includes a price for that, and for the last arrival.
        """
        timed = {v: evaluate(self.problem, routes) for v, routes in (change or {}).items()}
        scores = self.costs | {v: score_schedule(self.problem, own) for v, own in timed.items()}
        total = Score(*map(sum, zip(*scores.values(), strict=True)))
        last_s = max(score.last_s for score in scores.values())
        priced = total.objective + last_s * self._weight + round(moved * self.price)
        if self.problem.claims.count:
            schedule = tuple(chain.from_iterable((self.timed | timed).values()))
            total = total._replace(misuse_s=misuse_s(self.problem, schedule))
        return total._replace(last_s=0, objective=priced)

    def free_s(self, vehicle: int, turn: int | None = None) -> int:
        """When the vehicle can begin that turn, or one after its last."""
        before = self.timed[vehicle][:turn]
        return before[-1].free_s if before else self.problem.vehicles[vehicle].ready_s

    def added_s(self, change: Change) -> int:
        """How much later the change would leave its vehicles free. Each must keep a route."""
        return sum(
            evaluate(self.problem, routes)[-1].free_s - self.free_s(vehicle)
            for vehicle, routes in change.items()
        )

    def spliced(self, vehicle: int, begin: int, end: int, *routes: Route) -> Change:
        """The change that puts these in the place of a vehicle's routes from `begin` to `end`."""
        own = self.series[vehicle]
        return {vehicle: [*own[:begin], *routes, *own[end:]]}

    def first_open(self, vehicle: int) -> int:
        """The first route that may make stops: before it, riders stay aboard."""
        return max(0, sum(map(self.problem.unloads_riders, self.series[vehicle])) - 1)
