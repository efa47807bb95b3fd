"""A plan that is being patched, and what each change to it would cost."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from abrp_geo.solve.core.beds import beds_left
from abrp_geo.solve.core.cost import Cost, cost_of
from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.schedule import Schedule, evaluate

# The new routes of some vehicles.
Change: TypeAlias = Mapping[int, Sequence[Route]]


class Rank(NamedTuple):
    """As `Cost`, but with the last arrival and the broken promises in the objective's units."""

    late: int
    broken: int
    priced: float
    stops: int


class Draft:
    """Vehicles share nothing but the beds, so a change is costed by its own vehicles alone."""

    def __init__(self, problem: Problem, routes: Iterable[Route], price: int) -> None:
        self.problem, self.price = problem, price
        self._weight = sum(pickup.people * pickup.weight for pickup in problem.pickups)
        series: dict[int, list[Route]] = {vehicle: [] for vehicle in range(len(problem.vehicles))}
        for route in routes:
            series[route.vehicle].append(route)
        self.series: dict[int, list[Route]] = {}
        self.timed: dict[int, Schedule] = {}
        self.costs: dict[int, Cost] = {}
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
            self.costs[vehicle] = cost_of(self.problem, routes)
        self.beds = beds_left(self.problem, self.routes)

    def rank(self, change: Change | None = None, moved: float = 0) -> Rank:
        """`moved` is how many people the change would take from their promised trip."""
        changed = {c: cost_of(self.problem, routes) for c, routes in (change or {}).items()}
        broken, late, last_s, objective, stops = zip(*(self.costs | changed).values(), strict=True)
        priced = sum(objective) + max(last_s) * self._weight + moved * self.price
        return Rank(sum(late), sum(broken), priced, sum(stops))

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
