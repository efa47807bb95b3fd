"""The score by which all the methods compare plans.

The compiled search has its own copy of this arithmetic. `tests/solve/test_kernels.py` holds it to
this one.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from abrp_geo.solve.core.beds import bed_counts
from abrp_geo.solve.core.cargo import RED
from abrp_geo.solve.core.intake import Batch, cost_of_waiting
from abrp_geo.solve.core.problem import NEVER, Problem, Route
from abrp_geo.solve.core.schedule import Schedule, TimedRoute
from abrp_geo.solve.core.traffic import batches_of, evaluate, last_admissions


class Score(NamedTuple):
    """A plan's score. Lower is better, and the terms are compared in order."""

    # People who have no bed, or whose trip their vehicle cannot drive. Every method's plan has 0.
    misplaced: int = 0
    # The seconds beyond the limits for reds, for --max-delay and for later calls. That is 0 too,
    # unless `regroup` has lifted the limits for reds in order to meet deadlines.
    over_limit_s: int = 0
    # The seconds by which trips leave before those of people with a claim on their vehicle.
    misuse_s: int = 0
    # The weight of those whose trip ends after its vehicle's shift.
    overtime: int = 0
    # The weight of those who are late, the last arrival, and the satisfaction that everyone loses.
    # Each is 0 unless the problem minds it.
    late: int = 0
    last_s: int = 0
    loss: int = 0
    objective: int = 0
    # The number of loads. It breaks ties, so that no pickup is split for nothing.
    stops: int = 0

    @property
    def faults(self) -> tuple[int, ...]:
        """The terms that are 0 if the plan keeps every rule and every deadline."""
        return self.misplaced, self.over_limit_s, self.misuse_s, self.overtime, self.late


def objective(arrivals: Iterable[tuple[int, int]]) -> int:
    """Return the weighted sum of arrival times, from pairs of weight and arrival time."""
    return sum(weight * second for weight, second in arrivals)


def score_of(problem: Problem, routes: Sequence[Route]) -> Score:
    """Time the routes, and return their score."""
    return score_schedule(problem, evaluate(problem, routes))


def score_schedule(problem: Problem, schedule: Schedule) -> Score:
    """Return the score of timed routes, which are in order of departure."""
    over_s = sum(_overdue_s(problem, timed) + red_excess_s(problem, timed) for timed in schedule)
    batches = batches_of(problem, schedule)
    times = [*(timed.arrive_s for timed in schedule), *(batch.last_s for batch in batches)]
    arrivals = objective((timed.weight, timed.arrive_s) for timed in schedule)
    late = (visit.late.weight for timed in schedule for visit in timed.visits)
    return Score(
        misplaced=_misplaced(problem, schedule),
        over_limit_s=over_s
        + held_s(problem, schedule)
        + _admitted_late_s(problem, schedule, batches),
        misuse_s=misuse_s(problem, schedule),
        overtime=sum(timed.weight for timed in schedule if timed.overtime_s),
        late=sum(late) if problem.minds_deadlines else 0,
        last_s=max(times, default=0) if problem.minds_last else 0,
        loss=_loss(problem, schedule, batches),
        objective=arrivals + cost_of_waiting(problem.weights, batches),
        stops=sum(len(timed.route.loads) for timed in schedule),
    )


def _loss(problem: Problem, schedule: Schedule, batches: Iterable[Batch]) -> int:
    """Return the satisfaction that people lose until they arrive, and then until they are in."""
    if (losses := problem.losses) is None:
        return 0
    loss = sum(losses.of(problem.classes(timed.route.loads), timed.arrive_s) for timed in schedule)
    for batch in batches:
        loss += sum(losses.at(batch.rank, second) for second in batch.seconds)
        loss -= batch.people * losses.at(batch.rank, batch.arrival.second)
    return loss


def _misplaced(problem: Problem, schedule: Schedule) -> int:
    """Count those on a trip that its vehicle cannot drive, and those without a bed."""
    beds, people = list(bed_counts(problem)), 0
    for timed in schedule:
        route = timed.route
        beds[route.facility] -= problem.facilities[route.facility].beds_for(timed.cargo)
        if not problem.can_drive(route.vehicle, route, timed.cargo):
            people += timed.people
    return people - sum(free for free in beds if free < 0)


def misuse_s(problem: Problem, schedule: Schedule) -> int:
    """Return the total seconds by which trips leave ahead of people with a claim on the vehicle."""
    return sum(seconds for _, seconds in misuses(problem, schedule))


def misuses(problem: Problem, schedule: Schedule) -> Iterator[tuple[TimedRoute, int]]:
    """Yield each trip that leaves ahead of people with a claim on its vehicle, and by how much.

    That is the time until the last such person's trip leaves, if they had called by then.
    """
    claims = problem.claims
    if not claims.count:
        return
    claimants = sorted(
        (timed.depart_s, load.pickup)
        for timed in schedule
        for load in timed.route.loads
        if claims.makes[load.pickup]
    )
    for timed in schedule:
        yielded = claims.yielded_by(load.pickup for load in timed.route.loads)
        kind = problem.kinds[timed.route.vehicle]
        for depart_s, index in reversed(claimants) if yielded else ():
            if depart_s <= timed.depart_s:
                break
            pickup = problem.pickups[index]
            is_waiting = claims.makes[index] & yielded and pickup.ready_s <= timed.depart_s
            if is_waiting and kind in problem.kinds_for(pickup):
                yield timed, depart_s - timed.depart_s
                break


def _overdue_s(problem: Problem, timed: TimedRoute) -> int:
    """Return how long after the earliest `due_s` of its people the trip arrives."""
    due_s = min(problem.pickups[load.pickup].due_s for load in timed.route.loads)
    return max(0, timed.arrive_s - due_s)


def _admitted_late_s(problem: Problem, schedule: Schedule, batches: Iterable[Batch]) -> int:
    """Return how much the waits for admission add to the time by which people are overdue."""
    total_s = 0
    for (number, rank), in_s in last_admissions(batches).items():
        pickups = (problem.pickups[load.pickup] for load in schedule[number].route.loads)
        due_s = min((pickup.due_s for pickup in pickups if pickup.rank == rank), default=NEVER)
        total_s += max(0, in_s - max(due_s, schedule[number].arrive_s))
    return total_s


def red_excess_s(problem: Problem, timed: TimedRoute) -> int:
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
    waits_s = timed.wait_s + timed.queue_s + sum(v.wait_s + v.queue_s for v in timed.visits)
    whole_s = timed.arrive_s - timed.depart_s - waits_s
    return max(0, whole_s - reds_only_s - problem.red_detour_s)


def held_s(problem: Problem, schedule: Schedule) -> int:
    """Return how long vehicles wait for a call while others whom they will carry have called."""
    return sum(seconds for _, seconds in holds(problem, schedule))


def holds(problem: Problem, schedule: Schedule) -> Iterator[tuple[TimedRoute, int]]:
    """Yield a trip for each such wait, with its seconds."""
    first_call_s = [NEVER] * len(problem.vehicles)
    for timed in reversed(schedule):
        vehicle = timed.route.vehicle
        calls = (problem.pickups[load.pickup].ready_s for load in timed.route.loads)
        first_call_s[vehicle] = min(first_call_s[vehicle], *calls)
        for index, visit in enumerate(timed.visits):
            waited_s = visit.wait_s + timed.idle_s if index == 0 else visit.wait_s
            since_call_s = visit.arrive_s - visit.queue_s - first_call_s[vehicle]
            if waited_s and since_call_s:
                yield timed, min(waited_s, since_call_s)
