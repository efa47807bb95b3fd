"""The limits that hold over the whole incident. They count from each caller's first promise.

No limit asks for more than the old trips can still do, as after a vehicle has run late.
"""

from collections.abc import Iterator
from dataclasses import replace

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import RED
from abrp_geo.solve.core.limits import RED_SLACK_S, with_reds_first
from abrp_geo.solve.core.problem import NEVER, Load, Problem
from abrp_geo.solve.core.split_problem import SplitProblem
from abrp_geo.solve.dispatch.golden_ratio import solve_golden
from abrp_geo.solve.repair.costs import Caller
from abrp_geo.solve.repair.promises import Promise, PromisedTrip, Promises
from abrp_geo.solve.repair.salvage import Salvage


def callers_of(kept: Salvage, promises: Promises, max_delay_s: int | None) -> Iterator[Caller]:
    """Yield a caller for each salvaged pickup, with the times that --max-delay allows."""
    for index, (load, _, boarding) in enumerate(kept.shares):
        pickup, first = kept.problem.pickups[index], boarding.first
        called_s = max(pickup.ready_s, promises.called_s.get(pickup.request, 0))
        weight = pickup.each.weight / pickup.least
        caller = Caller(load.pickup, called_s, weight, boarding.last, first)
        if first and max_delay_s is not None:
            board_s, arrive_s = kept.times.get(index, (0, 0))
            caller = caller._replace(
                board_by_s=max(first.board_s + max_delay_s, board_s),
                arrive_by_s=max(first.arrive_s + max_delay_s, arrive_s),
            )
        yield caller


def with_limits_for_reds(whole: Problem, kept: Salvage, budget: Budget) -> Problem:
    """Return the salvaged problem with a first plan's limits, or a first promise's if sooner."""
    whole, pickups = _as_in_a_first_plan(whole, budget), list(kept.problem.pickups)
    for index, (load, trip, boarding) in enumerate(kept.shares):
        if (due_s := whole.pickups[load.pickup].due_s) == NEVER:
            continue
        if trip and boarding.first:
            _, arrive_s = kept.times.get(index, (NEVER, NEVER))
            due_s = max(trip.arrive_s, min(due_s, max(_limit_s(trip, boarding.first), arrive_s)))
        pickups[index] = replace(pickups[index], due_s=due_s)
    return replace(whole, pickups=tuple(pickups))


def for_a_fresh_plan(problem: Problem, admitted: Problem, promises: Promises) -> Problem:
    """Return the problem with each red due by their limit, or by when `gr` has the reds in."""
    boardings = ((trip, boarding) for trip in promises.trips for boarding in trip.boardings)
    limits = {one.request: _limit_s(trip, one.first) for trip, one in boardings if one.first}
    dues = {
        pickup.request: max(limits[pickup.request], pickup.due_s - RED_SLACK_S)
        for pickup in _as_in_a_first_plan(admitted, Budget(None)).pickups
        if pickup.due_s < NEVER and pickup.request in limits
    }
    pickups = (
        replace(p, due_s=dues[p.request]) if p.request in dues else p for p in problem.pickups
    )
    return replace(problem, pickups=tuple(pickups))


def _limit_s(trip: PromisedTrip, first: Promise) -> int:
    """Return a red's latest arrival. A trip that has left for others may have had its detour."""
    return trip.arrive_s if trip.has_left_for_others else first.arrive_s + RED_SLACK_S


def _as_in_a_first_plan(problem: Problem, budget: Budget) -> Problem:
    """Set the limits for reds. `gr` takes them first, so it is run for them and the riders only."""
    if all(pickup.rank != RED for pickup in problem.pickups):
        return problem
    numbered = enumerate(problem.pickups)
    loads = [Load(n, p.people) for n, p in numbered if p.rank == RED or p.aboard is not None]
    urgent = SplitProblem(problem, loads)
    return with_reds_first(problem, urgent.restored(solve_golden(urgent.problem, budget).routes))
