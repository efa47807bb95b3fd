"""What a plan costs. Every method asks here, and tests hold the fast kernels to it."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from abrp_geo.solve.core.beds import beds_left
from abrp_geo.solve.core.problem import NEVER, RED, Problem, Route
from abrp_geo.solve.core.schedule import Schedule, TimedRoute, evaluate

# Fewer people late, an earlier last arrival, or a lower weighted sum of arrivals.
Aim = Literal["late", "last", "mean"]


class Cost(NamedTuple):
    """Of two plans the lesser is the better: an earlier field settles it."""

    # People beyond the beds, and seconds beyond the limits. Every method returns a plan with 0.
    broken: int
    # The weight of those who are late, and the last arrival. Each is 0 unless the problem minds it.
    late: int
    last_s: int
    objective: int
    # So that no group is split for nothing.
    stops: int


def objective(arrivals: Iterable[tuple[int, int]]) -> int:
    """The weighted sum of arrival times, from pairs of weight and second."""
    return sum(weight * second for weight, second in arrivals)


def cost_of(problem: Problem, routes: Sequence[Route]) -> Cost:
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
    return sum(
        visit.load.people * problem.pickups[visit.load.pickup].weight
        for timed in schedule
        for visit in timed.visits
        if visit.late_s
    )


def _overdue_s(problem: Problem, timed: TimedRoute) -> int:
    due_s = min(problem.pickups[load.pickup].due_s for load in timed.route.loads)
    return max(0, timed.arrive_s - due_s)


def _red_excess_s(problem: Problem, timed: TimedRoute) -> int:
    """By how much the trip's stops for other classes exceed what a red may be asked to bear."""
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
    """How long vehicles wait for a call while others whom they will carry have called already."""
    held_s, first_call_s = 0, [NEVER] * len(problem.vehicles)
    for timed in reversed(schedule):
        vehicle = timed.route.vehicle
        calls = (problem.pickups[load.pickup].ready_s for load in timed.route.loads)
        first_call_s[vehicle] = min(first_call_s[vehicle], *calls)
        for index, visit in enumerate(timed.visits):
            waited_s = visit.wait_s + timed.idle_s if index == 0 else visit.wait_s
            held_s += min(waited_s, visit.arrive_s - first_call_s[vehicle])
    return held_s
