"""The cost by which the methods compare plans.

The searches use faster arithmetic of their own. `tests/solve/test_kernels.py` compares the
annealing's, the beam search's and the exact solvers' with this.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from abrp_geo.solve.core.beds import beds_left
from abrp_geo.solve.core.problem import NEVER, RED, Problem, Route
from abrp_geo.solve.core.schedule import Schedule, TimedRoute, evaluate

# A search's aim: fewer people late, an earlier last arrival, or a lower weighted sum of arrivals.
Aim = Literal["late", "last", "mean"]


class Cost(NamedTuple):
    """A plan's cost. Lower is better, and the fields are compared in order."""

    # People without a bed, plus seconds beyond the limits. Every method returns a plan with 0,
    # except that `regroup` may lift the limits for reds in order to meet deadlines.
    broken: int
    # The weight of those who are late, and the last arrival. Each is 0 unless the problem minds it.
    late: int
    last_s: int
    objective: int
    # The number of loads. It breaks ties, so that no group is split for nothing.
    stops: int


def objective(arrivals: Iterable[tuple[int, int]]) -> int:
    """Return the weighted sum of arrival times, from pairs of weight and arrival time."""
    return sum(weight * second for weight, second in arrivals)


def cost_of(problem: Problem, routes: Sequence[Route]) -> Cost:
    """Time the routes, and return their cost."""
    schedule = evaluate(problem, routes)
    over_s = sum(_overdue_s(problem, timed) + _red_excess_s(problem, timed) for timed in schedule)
    without_bed = sum(max(0, -beds) for beds in beds_left(problem, routes))
    last_s = max((timed.arrive_s for timed in schedule), default=0)
    return Cost(
        broken=over_s + _held_s(problem, schedule) + without_bed,
        late=_late_weight(problem, schedule) if problem.minds_deadlines else 0,
        last_s=last_s if problem.minds_last else 0,
        objective=objective((timed.weight, timed.arrive_s) for timed in schedule),
        stops=sum(len(route.loads) for route in routes),
    )


def _late_weight(problem: Problem, schedule: Schedule) -> int:
    """Return the total weight of the people who are picked up after their deadline."""
    return sum(
        visit.load.people * problem.pickups[visit.load.pickup].weight
        for timed in schedule
        for visit in timed.visits
        if visit.late_s
    )


def _overdue_s(problem: Problem, timed: TimedRoute) -> int:
    """Return how long after the earliest `due_s` of its people the trip arrives."""
    due_s = min(problem.pickups[load.pickup].due_s for load in timed.route.loads)
    return max(0, timed.arrive_s - due_s)


def _red_excess_s(problem: Problem, timed: TimedRoute) -> int:
    """Return how much stops for other classes add to a trip with reds, beyond `red_detour_s`."""
    route, pickups = timed.route, problem.pickups
    reds = [load for load in route.loads if pickups[load.pickup].rank == RED]
    if not reds or problem.red_detour_s == NEVER:
        return 0
    stops = [pickups[load.pickup].location for load in reds if pickups[load.pickup].aboard is None]
    locations = [timed.origin, *stops, problem.facilities[route.facility].location]
    times = problem.vehicles[route.vehicle].times
    reds_only_s = sum(times.leg(*pair) for pair in pairwise(locations))
    reds_only_s += sum(v.depart_s - v.arrive_s for v in timed.visits if v.load in reds)
    whole_s = timed.arrive_s - timed.depart_s - sum(visit.wait_s for visit in timed.visits)
    return max(0, whole_s - reds_only_s - problem.red_detour_s)


def _held_s(problem: Problem, schedule: Schedule) -> int:
    """Return how long vehicles wait for a call while others whom they will carry have called."""
    held_s, first_call_s = 0, [NEVER] * len(problem.vehicles)
    for timed in reversed(schedule):
        vehicle = timed.route.vehicle
        calls = (problem.pickups[load.pickup].ready_s for load in timed.route.loads)
        first_call_s[vehicle] = min(first_call_s[vehicle], *calls)
        for index, visit in enumerate(timed.visits):
            waited_s = visit.wait_s + timed.idle_s if index == 0 else visit.wait_s
            held_s += min(waited_s, visit.arrive_s - first_call_s[vehicle])
    return held_s
