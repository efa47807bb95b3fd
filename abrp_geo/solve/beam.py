"""Request order in general: a beam search over where to cut the queue and where each trip ends."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.beds import BedCheck
from abrp_geo.solve.budget import Budget
from abrp_geo.solve.dispatch import Dispatch
from abrp_geo.solve.problem import Problem, Result, Route
from abrp_geo.solve.quick_tour import grow_cycle
from abrp_geo.solve.runs import RunTimes

log = logging.getLogger(__name__)

_MOST_PICKUPS_FOR_FULL_SEARCH = 9
_FULL_WIDTH = 3_000
_RUN_LENGTHS_TRIED = 24
_DESTINATIONS_TRIED = 3


class _Node(NamedTuple):
    state: Dispatch
    cost: int
    parent: "_Node | None"
    destination: int


def solve_beam(problem: Problem, times: dict[int, RunTimes], budget: Budget) -> Result | None:
    """`times` is keyed by the identity of each carrier's travel times. None if it finds no plan."""
    count = len(problem.pickups)
    small = count <= _MOST_PICKUPS_FOR_FULL_SEARCH
    width = _FULL_WIDTH if small else min(40, max(4, 4_000 // count))
    arrivals = _ExactArrivals(problem, budget) if small else _EstimatedArrivals(problem, times)
    stride = -(-max(runs.longest for runs in times.values()) // _RUN_LENGTHS_TRIED)
    people = list(accumulate((p.people for p in problem.pickups), initial=0))
    weight = list(accumulate((p.people * p.weight for p in problem.pickups), initial=0))
    beds = BedCheck(problem)

    waiting: dict[int, list[_Node]] = defaultdict(list)
    waiting[0].append(_Node(Dispatch.begin(problem), 0, None, 0))
    complete = small
    for first in range(count):
        if budget.spent:
            return None
        log.debug("Searching for better cuts", extra={"done": first / count})
        nodes = waiting.pop(first, [])
        if len(nodes) > width or not small:
            complete = False
            ranked = _by_promise(nodes, weight[-1] - weight[first], count - first)
            nodes = list(islice((n for n in ranked if beds.fits(first, n.state.beds)), width))
        for node in nodes:
            state = node.state
            for carrier in islice(state.able_carriers(problem), 1):
                last = state.furthest_cut(problem, carrier)
                for cut in [*range(first + stride - first % stride, last, stride), last]:
                    aboard = people[cut] - people[first]
                    for arrive_s, end in arrivals.options(state, carrier, cut, aboard):
                        after = state.after(problem, carrier, cut, end, aboard, arrive_s)
                        cost = node.cost + arrive_s * (weight[cut] - weight[first])
                        waiting[cut].append(_Node(after, cost, node, end))
    if not waiting[count]:
        return None
    routes = _drive(problem, min(waiting[count], key=lambda node: node.cost), budget)
    # With a fleet, a free vehicle might do better to let another go: that is not searched.
    proven = complete and len(problem.carriers) == 1 and not budget.spent and arrivals.proven
    return Result(routes=routes, proven_optimal=proven)


def _by_promise(nodes: list[_Node], weight_behind: int, pickups_behind: int) -> list[_Node]:
    """Those still waiting are delayed by about the mean time at which the vehicles come free."""

    def promise(node: _Node) -> float:
        needed = sorted(node.state.free_s)[:pickups_behind]
        return node.cost + weight_behind * sum(needed) / len(needed)

    return sorted(nodes, key=promise)


def _drive(problem: Problem, last: _Node, budget: Budget) -> tuple[Route, ...]:
    """Route the chosen runs exactly. The times shift, so the vehicles are chosen afresh."""
    runs = []
    while last.parent:
        runs.append((last.state.cut, last.destination))
        last = last.parent
    state, routes = last.state, []
    for cut, end in reversed(runs):
        carrier = next(
            carrier
            for carrier in state.able_carriers(problem)
            if state.furthest_cut(problem, carrier) >= cut
            and end in problem.open_to(problem.carriers[carrier])
        )
        route, state = state.send(problem, carrier, cut, [end], budget)
        routes.append(route)
    return tuple(routes)


class _ExactArrivals:
    """When a run can reach each destination, by its fastest tour."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self.proven = problem, budget, True
        self._last_call_s = max(pickup.ready_s for pickup in problem.pickups)
        self._durations: dict[tuple[int, ...], int] = {}

    def options(
        self, state: Dispatch, carrier: int, cut: int, people: int
    ) -> Iterator[tuple[int, int]]:
        problem, depart_s = self.problem, state.departure(carrier)
        profile = id(problem.carriers[carrier].times)
        moment = min(depart_s, self._last_call_s)
        for end in state.with_room(problem, carrier, people):
            key = (profile, state.places[carrier], state.cut, cut, end, moment)
            if key not in self._durations:
                route, after = state.send(problem, carrier, cut, [end], self.budget)
                self.proven &= route.tour_proven
                self._durations[key] = after.free_s[carrier] - people * problem.unload_s - depart_s
            yield depart_s + self._durations[key], end


class _EstimatedArrivals:
    """The same from one quick cycle through the run, opened where it suits origin and end best."""

    proven = False

    def __init__(self, problem: Problem, times: dict[int, RunTimes]) -> None:
        self.problem, self.times = problem, times
        self._loading = np.array([p.people * p.load_s for p in problem.pickups])
        self._ready = np.array([p.ready_s for p in problem.pickups])
        self._first = -1
        self._cycles: dict[int, tuple[NDArray[np.int64], dict[int, list[int]]]] = {}
        self._trips: dict[tuple[int, int, int], list[tuple[int, int, int]]] = {}

    def options(
        self, state: Dispatch, carrier: int, cut: int, people: int
    ) -> Iterator[tuple[int, int]]:
        if state.cut != self._first:
            self._first, self._cycles, self._trips = state.cut, {}, {}
        vehicle = self.problem.carriers[carrier]
        key = (id(vehicle.times), state.places[carrier], cut)
        if key not in self._trips:
            self._trips[key] = self._estimate(*key)
        depart_s = state.departure(carrier)
        usable = (
            (max(depart_s + duration, earliest), end)
            for duration, earliest, end in self._trips[key]
            if state.beds[end] >= people
            and self.problem.destinations[end].place not in vehicle.barred
        )
        return islice(usable, _DESTINATIONS_TRIED)

    def _estimate(self, profile: int, origin: int, cut: int) -> list[tuple[int, int, int]]:
        """For each destination, the nearest first: the duration, and the soonest arrival."""
        runs = self.times[profile]
        costs, cycle = self._cycle(profile, cut - self._first)
        following = np.array([*cycle[1:], cycle[0]])
        arcs, members = costs[cycle, following], self._first + np.array(cycle)
        # Row r drops the arc that leaves stop r, which makes r the last stop.
        opened = arcs.sum() - arcs + runs.outward[origin][self._first + following]
        durations = opened[:, None] + runs.homeward[members] + self._loading[members].sum()
        # However early it leaves, it cannot arrive before the last caller could be brought in.
        calls = (self._ready + self._loading)[members, None] + runs.homeward[members]
        ends = range(durations.shape[1])
        return sorted(
            zip(durations.min(axis=0).tolist(), calls.max(axis=0).tolist(), ends, strict=True)
        )

    def _cycle(self, profile: int, size: int) -> tuple[NDArray[np.int64], list[int]]:
        if profile not in self._cycles:
            runs = self.times[profile]
            longest = min(runs.longest, len(self._ready) - self._first)
            self._cycles[profile] = (runs.within(np.array([self._first]), longest)[0], {1: [0]})
        costs, cycles = self._cycles[profile]
        if size not in cycles:
            known = max(smaller for smaller in cycles if smaller < size)
            cycles[size] = grow_cycle(costs, cycles[known], range(known, size))
        return costs, cycles[size]
