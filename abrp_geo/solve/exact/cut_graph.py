"""The best plan in request order for one vehicle and one facility, as a shortest path.

The nodes are the points at which the queue can be cut. An arc is a window: consecutive pickups that
share a trip. The window i..j costs its duration times the weight of everyone from i on.

Exact tours are slow to find, so each window starts with a lower bound on its tour. Only windows on
or near the shortest path get a better bound, and only those on it an exact tour. Once that path
holds nothing but exact tours, no other can be shorter.
"""

import logging
import os
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import Load, Problem, Result, Route
from abrp_geo.solve.exact.support import BASIC, features_of, require_known
from abrp_geo.solve.exact.window_times import WindowTimes, furthest_cuts
from abrp_geo.solve.tsp.bounds import tour_bounds
from abrp_geo.solve.tsp.tours import shortest_tour

log = logging.getLogger(__name__)

MOST_STOPS_FOR_PROOF = 32
_ROUGH_STEPS, _FINE_STEPS = 20, 90
# How well a window's tour is known.
_ROUGH, _FINE, _EXACT = range(3)
# For long windows: how many matrix cells one subgradient step may touch in all.
_GRID_CELLS = 6_000_000
_GRID_STEPS = 40
_LEAST_BOUNDING_S = 0.25
# About what shortest paths take for each triple of locations. They cannot be interrupted.
_CLOSURE_S = 3e-9
_MOST_PICKUPS_FOR_GRID = 2_000
_KNOWN = BASIC | {"minds_last"}


def cuts_can_solve(problem: Problem) -> bool:
    """Tell whether there is one plain vehicle and one facility, and everyone has called."""
    return (
        len(problem.vehicles) == len(problem.facilities) == 1
        and all(pickup.ready_s <= problem.vehicles[0].ready_s for pickup in problem.pickups)
        and features_of(problem) <= _KNOWN
    )


class CutGraph:
    """The windows of a queue, with the best lower bound so far on each one's tour.

    Entry (i, k) of each table describes the window of k + 1 pickups from pickup i. `last_weight` is
    that of a notional person who comes in with the last trip.
    """

    def __init__(self, problem: Problem, last_weight: int = 0) -> None:
        require_known(problem, _KNOWN)
        times = WindowTimes(problem, problem.vehicles[0].times)
        self.problem, self.times = problem, times
        pickups = problem.pickups
        self.count = len(pickups)
        firsts = np.arange(self.count)[:, None]
        next_cuts = firsts + np.arange(1, times.longest + 1)
        self.fits = next_cuts <= furthest_cuts(problem)[:, None]
        self.next_cuts = np.minimum(next_cuts, self.count)

        def totals(values: list[int]) -> NDArray[np.float64]:
            return np.cumsum([0, *values], dtype=np.float64)

        weight = totals([p.cargo(p.people).weight for p in pickups])
        people = totals([p.people for p in pickups])
        loading = totals([p.cargo(p.people).load_s for p in pickups])
        self.weight_from = weight[-1] - weight
        self.weight_from[:-1] += last_weight
        unloading = problem.unload_s * (people[self.next_cuts] - people[firsts])
        self._fixed = np.where(
            self.fits,
            (loading[self.next_cuts] - loading[firsts]) * self.weight_from[firsts]
            + unloading * self.weight_from[self.next_cuts],
            np.inf,
        )
        self.tours = np.zeros(next_cuts.shape, np.int64)

    def matrices(self, firsts: NDArray[np.int64], size: int) -> NDArray[np.int64]:
        """Return the tour matrix of each window. Node 0 is where the trip starts and ends."""
        members = firsts[:, None] + np.arange(size)
        costs = np.zeros((len(firsts), size + 1, size + 1), np.int64)
        costs[:, 1:, 1:] = self.times.within(firsts, size)
        costs[:, 1:, 0] = self.times.homeward[members, 0]
        costs[:, 0, 1:] = self.times.outward[self.problem.facilities[0].location][members]
        costs[firsts == 0, 0, 1:] = self.times.outward[self.problem.vehicles[0].start][:size]
        return costs

    def costs(self) -> NDArray[np.float64]:
        """Return the cost of each window, which is infinite if it does not fit the vehicle."""
        return np.asarray(self._fixed + self.tours * self.weight_from[:-1, None], np.float64)

    def shortest(self) -> tuple[int, list[int], NDArray[np.float64]]:
        """Return the least objective, its cuts, and each window's regret.

        The regret is how much more it costs to go on by that window than by the best from its cut.
        """
        costs, width = self.costs(), self.times.longest
        onward = np.zeros(self.count + width)
        for first in range(self.count - 1, -1, -1):
            onward[first] = (costs[first] + onward[first + 1 : first + 1 + width]).min()
        regret = costs + onward[self.next_cuts] - onward[: self.count, None]
        cuts = [0]
        while cuts[-1] < self.count:
            cuts.append(cuts[-1] + 1 + int(regret[cuts[-1]].argmin()))
        waiting = self.problem.vehicles[0].ready_s * self.weight_from[0]
        return round(onward[0] + waiting), cuts, regret

    def tighten(self, wanted: NDArray[np.bool_], steps: int, budget: Budget) -> None:
        """Raise the bounds on the wanted windows' tours, by so many subgradient steps."""
        for column in np.flatnonzero(wanted.any(axis=0))[::-1].tolist():
            firsts = np.flatnonzero(wanted[:, column])
            for part in np.array_split(firsts, -(-len(firsts) // 500)):
                if budget.spent:
                    return
                bounds = tour_bounds(self.matrices(part, column + 1), steps)
                self.tours[part, column] = np.maximum(self.tours[part, column], bounds)


def solve_cuts(graph: CutGraph, budget: Budget) -> Result:
    """Return the optimal routes and their objective, or good ones and a bound if time runs out."""
    level = np.where(graph.fits, _ROUGH, _EXACT)
    # The rough bounds get a moment even if time is up: without them the bound says nothing.
    graph.tighten(graph.fits, _ROUGH_STEPS, budget.at_least(_LEAST_BOUNDING_S))
    routes: dict[tuple[int, int], Route] = {}
    while True:
        bound, cuts, regret = graph.shortest()
        windows = [(first, next_cut - first - 1) for first, next_cut in pairwise(cuts)]
        open_windows = [window for window in windows if level[window] != _EXACT]
        log.debug("Proving the best cuts", extra={"done": 1 - len(open_windows) / len(windows)})
        if not open_windows or budget.spent:
            break
        if any(level[window] == _ROUGH for window in open_windows):
            wanted = _most_promising(graph, regret, level == _ROUGH)
            graph.tighten(wanted, _FINE_STEPS, budget)
            level[wanted] = _FINE
            continue
        # CP-SAT releases the GIL.
        with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
            solved = list(pool.map(lambda w: _route(graph, w[0], w[1], budget), open_windows))
        for window, (route, length) in zip(open_windows, solved, strict=True):
            routes[window] = route
            level[window] = _EXACT
            if routes[window].tour_proven:
                graph.tours[window] = length
    chosen = tuple(routes.get(window) or _route(graph, *window, budget)[0] for window in windows)
    return Result(routes=chosen, lower_bound=bound)


def _most_promising(
    graph: CutGraph, regret: NDArray[np.float64], rough: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Return the windows with rough bounds that lie on or near a shortest path.

    Many are chosen at once, since bounds are cheaper by the batch.
    """
    width = graph.times.longest
    reached = np.full(graph.count + width, np.inf)
    reached[0] = 0
    for first in range(graph.count):
        ahead = reached[first + 1 : first + 1 + width]
        np.minimum(ahead, reached[first] + regret[first], out=ahead)
    # In seconds of this window's tour, so that early and late windows compete fairly.
    slack = (reached[: graph.count, None] + regret) / np.maximum(graph.weight_from[:-1, None], 1)
    candidates = np.sort(slack[rough])
    limit = candidates[min(3 * graph.count, len(candidates) - 1)]
    wanted: NDArray[np.bool_] = rough & (slack <= limit)
    return wanted


def _route(graph: CutGraph, first: int, column: int, budget: Budget) -> tuple[Route, int]:
    """Return the route for one window, and its tour's length."""
    tour = shortest_tour(graph.matrices(np.array([first]), column + 1)[0], budget)
    stops = (first + node - 1 for node in tour.cycle[1:])
    loads = tuple(Load(stop, graph.problem.pickups[stop].people) for stop in stops)
    return Route(vehicle=0, loads=loads, facility=0, tour_proven=tour.proven), tour.length


def bound_long_windows(graph: CutGraph, budget: Budget) -> int:
    """Return a lower bound on the objective, where there are too many long windows to bound each.

    Windows between the points of a grid are bounded on shortest-path times. On those a tour never
    gets shorter by gaining a stop, so every window inherits the bound of the grid's windows inside
    it.
    """
    from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

    problem, count = graph.problem, graph.count
    vehicle, facility = problem.vehicles[0], problem.facilities[0].location
    sizes = np.arange(1, graph.times.longest + 1)
    if count > _MOST_PICKUPS_FOR_GRID or budget.left_s < count**3 * _CLOSURE_S:
        return _bound_by_cheapest_arcs(graph)
    locations = [facility, *(pickup.location for pickup in problem.pickups)]
    direct = vehicle.times.between(locations, locations)
    direct[0] = np.minimum(direct[0], vehicle.times.between([vehicle.start], locations)[0])
    closure = floyd_warshall(csgraph_from_dense(direct, null_value=-1)).astype(np.int64)

    cells = int((graph.fits * sizes**2).sum())
    stride = max(1, int(np.ceil(np.sqrt(cells / _GRID_CELLS))))
    budget = budget.at_least(_LEAST_BOUNDING_S)
    for size in sorted({1, *sizes[::-stride].tolist()}, reverse=True):
        firsts = np.flatnonzero(graph.fits[:, size - 1])[:: stride if size > 1 else 1]
        nodes = np.column_stack([np.zeros_like(firsts), firsts[:, None] + sizes[:size]])
        if size == 1 or not budget.spent:
            costs = closure[nodes[:, :, None], nodes[:, None, :]]
            graph.tours[firsts, size - 1] = tour_bounds(costs, _GRID_STEPS)
    for column in range(1, len(sizes)):
        shorter = graph.tours[:, column - 1]
        inside = np.maximum(shorter, np.append(shorter[1:], 0))
        graph.tours[:, column] = np.maximum(graph.tours[:, column], inside)
    return graph.shortest()[0]


def _bound_by_cheapest_arcs(graph: CutGraph) -> int:
    """Return a weaker bound: each stop of a window is left by at least its cheapest arc."""
    for first in range(graph.count):
        size = int(graph.fits[first].sum())
        costs = graph.matrices(np.array([first]), size)[0]
        np.fill_diagonal(costs, costs.max())
        cheapest = np.minimum.accumulate(costs, axis=1)
        graph.tours[first, :size] = np.triu(cheapest).sum(axis=0)[1:]
    return graph.shortest()[0]
