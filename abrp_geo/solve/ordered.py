"""The `ordered` method: search for the best plan that keeps request order.

Such a plan is settled by its cuts: the points of the queue at which one trip stops taking people
and the next begins. With one vehicle, one facility and no later calls, `exact/cut_graph.py` finds
the best cuts as a shortest path. Unless that has proved a plan optimal, `dispatch/beam.py` searches
for good cuts, and the dispatcher builds the trips that follow them. The best of these plans and
that of `gr` is returned.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import Aim, Load, Problem, Result
from abrp_geo.solve.core.score import score_of
from abrp_geo.solve.core.split_problem import SplitProblem, largest_loads
from abrp_geo.solve.core.traffic import evaluate
from abrp_geo.solve.dispatch.beam import Cut, search_cuts
from abrp_geo.solve.dispatch.departure import Departure
from abrp_geo.solve.dispatch.dispatcher import Dispatcher, TripChoice
from abrp_geo.solve.dispatch.golden_ratio import GoldenSizer
from abrp_geo.solve.dispatch.queues import Queue
from abrp_geo.solve.exact.cut_graph import (
    MOST_STOPS_FOR_PROOF,
    CutGraph,
    bound_long_windows,
    cuts_can_solve,
    solve_cuts,
)
from abrp_geo.solve.exact.support import BASIC, features_of

# For this many pickups a bound takes only a moment, so it is worked out even when time is up.
_MOST_PICKUPS_BOUNDED_LATE = 300


def solve_ordered(problem: Problem, golden: Result, budget: Budget, *, wants_bound: bool) -> Result:
    """Return a plan no worse than `golden`. With one vehicle it may have a lower bound."""
    queue, found, bound = Queue(problem), [golden.routes], None
    # A search's bound is valid only if it covers every plan in request order, as it does here.
    can_bound = (
        len(problem.vehicles) == 1
        and len({subqueue.facilities for subqueue in queue.subqueues}) == 1
        and all(pickup.least == pickup.people for pickup in problem.pickups)
        and features_of(problem) <= BASIC
    )
    is_quick = wants_bound and len(problem.pickups) <= _MOST_PICKUPS_BOUNDED_LATE
    if cuts_can_solve(problem) and (is_quick or not budget.spent):
        cut = _cut_exactly(problem, golden, budget, wants_bound and can_bound)
        found = [cut.routes, *found] if cut.routes else found
        bound = cut.lower_bound if can_bound else None

    best = min(found, key=partial(score_of, problem))
    if score_of(problem, best).objective != bound and not budget.spent:
        last_s = max(timed.arrive_s for timed in evaluate(problem, best))
        # A search for the mean can happen to find the earlier last arrival, so both are tried.
        aims: list[Aim] = ["last", "mean"] if problem.minds_last else [problem.aim]
        for aim in aims:
            share = budget.share(0.4 if aim == "last" else 0.8)
            if searched := search_cuts(queue, last_s / queue.people, share, aim):
                # The beam knows nothing of queues, so the dispatcher may know a better facility.
                for keeps_facilities in (True, False) if problem.has_queues else (True,):
                    new_sizer = partial(CutSizer, searched.cuts, keeps_facilities=keeps_facilities)
                    routes = Dispatcher(queue, budget).send_all_without_idling(new_sizer)
                    best = min(routes, best, key=partial(score_of, problem))
                if can_bound and searched.lower_bound is not None:
                    bound = searched.lower_bound
    return Result(routes=best, lower_bound=bound)


def _cut_exactly(problem: Problem, golden: Result, budget: Budget, wants_bound: bool) -> Result:
    """Find the best cuts. If trips can be too long for that, return at most a bound."""
    parts = SplitProblem(problem, largest_loads(problem))
    # With this weight, one second of the last arrival outweighs any gain in the mean.
    last_weight = score_of(problem, golden.routes).objective if problem.minds_last else 0
    graph = CutGraph(parts.problem, last_weight)
    if graph.times.longest > MOST_STOPS_FOR_PROOF:
        bound = bound_long_windows(graph, budget.share(0.5)) if wants_bound else None
        return Result(routes=(), lower_bound=bound)
    cut = solve_cuts(graph, budget)
    return Result(routes=parts.restored(cut.routes), lower_bound=cut.lower_bound)


class CutSizer:
    """A sizer that cuts the queue where the beam search did.

    Exact tours shift the search's times, so the vehicles may leave in another order. Where no cut
    fits a departure, the golden-ratio rule decides.
    """

    def __init__(self, cuts: Sequence[Cut], *, keeps_facilities: bool = True) -> None:
        self._keeps_facilities = keeps_facilities
        self._cuts: dict[tuple[int, int], list[Cut]] = defaultdict(list)
        for cut in cuts:
            self._cuts[cut.kind, cut.subqueue].append(cut)
        self._golden = GoldenSizer()

    def __call__(self, departure: Departure) -> TripChoice:
        """Take candidates up to the first cut that this kind of vehicle reaches."""
        kind, sent = departure.queue.problem.kinds[departure.vehicle], list(departure.state.sent)
        for whole, (index, people) in enumerate(departure.candidates):
            subqueue = departure.queue.subqueue_of[index]
            cuts = self._cuts[kind, subqueue]
            following = bisect_right(cuts, sent[subqueue], key=lambda cut: cut.sent)
            if following < len(cuts) and (count := cuts[following].sent - sent[subqueue]) <= people:
                loads = [*departure.candidates[:whole], Load(index, count)]
                return TripChoice(
                    loads, cuts[following].facility if self._keeps_facilities else None
                )
            sent[subqueue] += people
        return self._golden(departure)
