"""A plan that is being patched, and what each change to it would cost."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from abrp_geo.solve.core.beds import beds_left
from abrp_geo.solve.core.cost import Cost, cost_of
from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.schedule import Schedule, evaluate

# The new routes of some carriers.
Change: TypeAlias = Mapping[int, Sequence[Route]]


class Rank(NamedTuple):
    """As `Cost`, but with the last arrival and the broken promises in the objective's units."""

    late: int
    broken: int
    priced: float
    stops: int


class Draft:
    """Carriers share nothing but the beds, so a change is costed by its own carriers alone."""

    def __init__(self, problem: Problem, routes: Iterable[Route], price: int) -> None:
        self.problem, self.price = problem, price
        self._weight = sum(pickup.people * pickup.weight for pickup in problem.pickups)
        series: dict[int, list[Route]] = {carrier: [] for carrier in range(len(problem.carriers))}
        for route in routes:
            series[route.carrier].append(route)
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
        for carrier, routes in change.items():
            self.series[carrier] = list(routes)
            self.timed[carrier] = evaluate(self.problem, routes)
            self.costs[carrier] = cost_of(self.problem, routes)
        self.beds = beds_left(self.problem, self.routes)

    def rank(self, change: Change | None = None, moved: float = 0) -> Rank:
        """`moved` is how many people the change would take from their promised trip."""
        changed = {c: cost_of(self.problem, routes) for c, routes in (change or {}).items()}
        broken, late, last_s, objective, stops = zip(*(self.costs | changed).values(), strict=True)
        priced = sum(objective) + max(last_s) * self._weight + moved * self.price
        return Rank(sum(late), sum(broken), priced, sum(stops))

    def free_s(self, carrier: int, turn: int | None = None) -> int:
        """When the carrier can begin that turn, or one after its last."""
        before = self.timed[carrier][:turn]
        return before[-1].free_s if before else self.problem.carriers[carrier].ready_s

    def added_s(self, change: Change) -> int:
        """How much later the change would leave its carriers free. Each must keep a route."""
        return sum(
            evaluate(self.problem, routes)[-1].free_s - self.free_s(carrier)
            for carrier, routes in change.items()
        )

    def spliced(self, carrier: int, begin: int, end: int, *routes: Route) -> Change:
        """The change that puts these in the place of a carrier's routes from `begin` to `end`."""
        own = self.series[carrier]
        return {carrier: [*own[:begin], *routes, *own[end:]]}

    def first_open(self, carrier: int) -> int:
        """The first route that may make stops: before it, riders stay aboard."""
        return max(0, sum(map(self.problem.unloads_riders, self.series[carrier])) - 1)
