"""Repair the old plan. After great news, weigh that against a fresh plan by the same score."""

import logging
from dataclasses import dataclass, replace

from abrp_geo.model.settings import Settings
from abrp_geo.solve.admission.admit import admit
from abrp_geo.solve.core.aims import with_aim
from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import RED, UNIT_WEIGHT
from abrp_geo.solve.core.full_matrix import with_known_times
from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.score import score_schedule
from abrp_geo.solve.core.traffic import evaluate
from abrp_geo.solve.dispatch.idle_vehicles import LEAST_GAIN_S
from abrp_geo.solve.methods import Solution, check_size, solve
from abrp_geo.solve.repair.costs import CHANGE_S, growth
from abrp_geo.solve.repair.draft import Draft, Scorer
from abrp_geo.solve.repair.limits import callers_of, for_a_fresh_plan, with_limits_for_reds
from abrp_geo.solve.repair.placing import place
from abrp_geo.solve.repair.promises import Promises
from abrp_geo.solve.repair.retiring import LastTrips
from abrp_geo.solve.repair.salvage import Salvage
from abrp_geo.solve.repair.search import Search

log = logging.getLogger(__name__)

# A fresh plan is tried if this share of the bookings have come, gone or lost their trip.
_GREAT_NEWS = 0.1
# It must mend a fault, or save this share of the whole objective.
_FRESH_GAIN = 0.04


@dataclass(frozen=True)
class Revised:
    """A re-plan's solution, and whether it is a fresh one."""

    solution: Solution
    is_fresh: bool
    # If a fresh plan was tried and not taken: the share of the whole objective that it would save.
    forgone: float = 0.0


def solve_again(
    problem: Problem, promises: Promises, settings: Settings, *, afresh: bool = False
) -> Revised:
    """Solve what is left of an incident, from the old trips unless `afresh`."""
    if promises.retiring:
        last = LastTrips(problem, promises)
        revised = solve_again(last.rest, last.promises, settings, afresh=afresh)
        return replace(revised, solution=last.before(revised.solution))
    admitted, turned_away = admit(problem)

    def fresh() -> Solution:
        return solve(for_a_fresh_plan(problem, admitted, promises), settings)

    if afresh or not admitted.pickups:
        return Revised(fresh(), is_fresh=afresh)
    check_size(len(admitted.pickups), settings.method)
    budget, in_order = Budget(settings.time_limit), settings.method != "regroup"
    kept, old = _old_draft(admitted, promises, settings, budget)
    if (placed := place(old, kept.loose, in_order=in_order)) is None or placed.score.misplaced:
        return Revised(fresh(), is_fresh=True)

    search = Search(placed, budget, in_order=in_order, seed=settings.seed)
    settled, search.proven = _untouched(old, kept, promises)
    if not promises.are_binding:
        search.run(settled, reroutes_all=promises.has_new_conditions)

    def solution() -> Solution:
        timed = search.draft.schedule
        routes = [replace(t.route, tour_proven=(t.origin, t.route) in search.proven) for t in timed]
        schedule = evaluate(admitted, kept.split.restored(routes))
        return Solution(admitted, schedule, turned_away, False, None)

    steady, own = solution(), search.draft
    is_great = promises.has_new_means or kept.disturbed >= _GREAT_NEWS * len(kept.shares)
    if promises.are_binding or not (is_great or own.score.faults > old.score.faults):
        return Revised(steady, is_fresh=False)
    log.info("Comparing with a fresh plan")
    routes = kept.renumbered([timed.route for timed in fresh().schedule])
    search.draft = Draft.of(old.scorer, routes, old.expected)
    search.proven = {(t.origin, t.route) for t in search.draft.schedule if t.route.tour_proven}
    search.run({timed.route for timed in search.draft.schedule})
    rival = search.draft
    before, after = (score_schedule(d.scorer.problem, d.schedule).objective for d in (own, rival))
    gain = max(0, before - after) / max(1, before + promises.past_objective)
    is_worth_it = gain >= _FRESH_GAIN or rival.score.faults < own.score.faults
    # Promises give way to a new vehicle or facility, and to bringing the reds in sooner.
    is_urgent = promises.has_new_means or _red_arrivals_s(rival) + CHANGE_S < _red_arrivals_s(own)
    is_better = rival.score.faults <= own.score.faults if is_urgent else rival.ranking < own.ranking
    if is_worth_it and is_better:
        return Revised(solution(), is_fresh=True)
    return Revised(steady, is_fresh=False, forgone=gain)


def _red_arrivals_s(draft: Draft) -> int:
    """Return the sum of the reds' arrival times."""
    pickups = draft.scorer.problem.pickups
    loads = ((timed, load) for timed in draft.schedule for load in timed.route.loads)
    return sum(t.arrive_s * load.people for t, load in loads if pickups[load.pickup].rank == RED)


def _old_draft(
    admitted: Problem, promises: Promises, settings: Settings, budget: Budget
) -> tuple[Salvage, Draft]:
    """Return what is left of the old trips, and their draft under the method's limits and aims."""
    is_regroup = settings.method == "regroup"
    whole = with_known_times(admitted) if is_regroup else admitted
    kept = Salvage(whole, promises.trips)
    problem = replace(with_limits_for_reds(whole, kept, budget), minds_deadlines=is_regroup)
    if settings.method != "gr":
        problem = with_aim(problem, settings, kept.routes)
    callers = list(callers_of(kept, promises, settings.max_delay if is_regroup else None))
    draft = Draft.of(Scorer(problem, callers, kept.routes), kept.routes)
    return kept, replace(draft, expected=_expected(draft, kept, promises))


def _untouched(
    old: Draft, kept: Salvage, promises: Promises
) -> tuple[set[Route], set[tuple[int, Route]]]:
    """Return the routes whose people, stops and time are as they were, and the proven of them."""
    settled, proven = set(), set()
    for timed in () if promises.has_new_means else old.schedule:
        requests = (kept.shares[load.pickup].boarding.request for load in timed.route.loads)
        if (trip := kept.intact(timed.route)) and promises.updated.isdisjoint(requests):
            is_sound = not any(old.series[trip.vehicle].score.faults)
            if abs(timed.arrive_s - trip.arrive_s) <= (LEAST_GAIN_S if is_sound else 0):
                settled.add(timed.route)
            is_same = timed.arrive_s == trip.arrive_s and not promises.has_new_conditions
            if trip.tour_proven and is_same:
                proven.add((timed.origin, timed.route))
    return settled, proven


def _expected(old: Draft, kept: Salvage, promises: Promises) -> float:
    """Return the weight of future callers who are likely to wait for each vehicle.

    Without them, a trip of their own would cost the last in the queue nothing, and a run of calls
    would become a run of trips with one stop. Calls are taken to go on at their pace so far until
    a vehicle is free, but at most to double. None is expected while a red may be the last.
    """
    problem = old.scorer.problem
    at_the_end = [*kept.loose, *(s.trips[-1].timed.route.loads for s in old.series if s.trips)]
    if any(problem.pickups[load.pickup].rank == RED for loads in at_the_end for load in loads):
        return 0
    going = [number for number, kind in enumerate(problem.kinds) if problem.reach[kind]]
    now_s = min(problem.vehicles[number].ready_s for number in going)
    backlog_s = min(old.series[number].free_s for number in going) - now_s
    calls = promises.later_calls * min(1, backlog_s / max(1, now_s))
    return UNIT_WEIGHT * calls * growth(backlog_s) / len(going)
