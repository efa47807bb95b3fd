"""The fastest way to drive one trip, waits for late callers included."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from abrp_geo.solve.budget import Budget
from abrp_geo.solve.problem import Pickup, Problem, Route
from abrp_geo.solve.tours import shortest_tour

_MOST_WAITING_STOPS_TO_PROVE = 8
_MOST_WAITING_STOPS_TO_IMPROVE = 60


def fastest_route(
    problem: Problem,
    carrier: int,
    pickups: Sequence[int],
    destinations: Sequence[int],
    origin: int,
    depart_s: int,
    budget: Budget,
) -> Route:
    """Order the pickups and choose among `destinations`, so that the trip arrives soonest."""
    stops = [problem.pickups[index] for index in pickups]
    places = [stop.place for stop in stops]
    ends = [problem.destinations[index].place for index in destinations]
    times = problem.carriers[carrier].times.between([origin, *places], [*places, *ends])
    to_ends = times[:, len(stops) :]
    # Node 0 is left as the origin and entered as the nearest destination.
    costs = np.column_stack([to_ends.min(axis=1), times[:, : len(stops)]])
    tour = shortest_tour(costs, budget)
    order, proven = tour.cycle[1:], tour.proven

    if any(stop.ready_s > depart_s for stop in stops):
        trip = _WaitingTrip(costs.tolist(), stops, depart_s)
        loading_s = sum(stop.people * stop.load_s for stop in stops)
        if trip.arrival(order) > depart_s + tour.length + loading_s:
            proven = len(stops) <= _MOST_WAITING_STOPS_TO_PROVE
            order = trip.best_order() if proven else trip.improved(order, budget)
    return Route(
        carrier=carrier,
        pickups=tuple(pickups[node - 1] for node in order),
        destination=destinations[int(to_ends[order[-1]].argmin())],
        tour_proven=proven,
        not_before_s=depart_s,
    )


class _WaitingTrip:
    """A trip on which the least driving is not the soonest arrival."""

    def __init__(self, costs: list[list[int]], stops: Sequence[Pickup], depart_s: int) -> None:
        self.costs, self.depart_s = costs, depart_s
        self.nodes = range(1, len(stops) + 1)
        self.ready = [0, *(stop.ready_s for stop in stops)]
        self.loading = [0, *(stop.people * stop.load_s for stop in stops)]

    def _leave(self, clock: int, here: int, node: int) -> int:
        return max(clock + self.costs[here][node], self.ready[node]) + self.loading[node]

    def arrival(self, order: Sequence[int]) -> int:
        clock, here = self.depart_s, 0
        for node in order:
            clock, here = self._leave(clock, here, node), node
        return clock + self.costs[here][0]

    def best_order(self) -> list[int]:
        """Held–Karp: of two ways to the same stop through the same stops, the earlier wins."""
        paths: list[tuple[int, tuple[int, ...]]] = [(self.depart_s, (0,))]
        for _ in self.nodes:
            longer: dict[tuple[frozenset[int], int], tuple[int, tuple[int, ...]]] = {}
            for clock, path in paths:
                for node in set(self.nodes).difference(path):
                    option = (self._leave(clock, path[-1], node), (*path, node))
                    key = (frozenset(path), node)
                    longer[key] = min(option, longer.get(key, option))
            paths = list(longer.values())
        return min((list(path[1:]) for _, path in paths), key=self.arrival)

    def improved(self, order: list[int], budget: Budget) -> list[int]:
        """Move single stops for as long as that helps."""
        by_call = sorted(order, key=self.ready.__getitem__)
        order = min(order, by_call, key=self.arrival)
        best, helped = self.arrival(order), len(order) <= _MOST_WAITING_STOPS_TO_IMPROVE
        while helped and not budget.spent:
            helped = False
            for source, target in permutations(range(len(order)), 2):
                moved = order.copy()
                moved.insert(target, moved.pop(source))
                if (arrival := self.arrival(moved)) < best:
                    order, best, helped = moved, arrival, True
        return order
