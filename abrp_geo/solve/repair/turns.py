"""Request order in a draft: which trips must leave before some people, and which after them."""

from collections.abc import Sequence

from abrp_geo.solve.core.problem import NEVER, Load
from abrp_geo.solve.core.schedule import TimedRoute
from abrp_geo.solve.repair.draft import Draft


def trips_ahead(
    draft: Draft, loads: Sequence[Load], kind: int, from_s: int = 0
) -> list[TimedRoute]:
    """Return the trips, from then on, of those whom this kind of vehicle should fetch first."""
    problem, ahead = draft.scorer.problem, []
    place = max(draft.scorer.callers[load.pickup].place for load in loads)
    called_s = max(problem.pickups[load.pickup].ready_s for load in loads)
    claim = problem.claims.makes[loads[0].pickup]
    for trip in draft.trips:
        if trip.timed.depart_s >= from_s and trip.queue and trip.queue[0][0] < place:
            timed, index = trip.timed, trip.queue[0][1]
            head = problem.pickups[index]
            has_called = head.ready_s <= max(called_s, timed.depart_s - timed.idle_s)
            gives_way = problem.claims.yields[index] & claim
            if has_called and not gives_way and kind in problem.kinds_for(head):
                ahead.append(timed)
    return ahead


def leave_by_s(draft: Draft, loads: Sequence[Load], kinds: frozenset[int]) -> int:
    """Return when one of these kinds of vehicle first leaves for someone behind these people."""
    problem = draft.scorer.problem
    place = min(draft.scorer.callers[load.pickup].place for load in loads)
    called_s = max(problem.pickups[load.pickup].ready_s for load in loads)
    behind = (trip.timed for trip in draft.trips if trip.queue and trip.queue[-1][0] > place)
    able = (t for t in behind if problem.kinds[t.route.vehicle] in kinds and not t.riders)
    return min((timed.depart_s for timed in able if timed.depart_s >= called_s), default=NEVER)


def out_of_turn_s(draft: Draft) -> int:
    """Return the total seconds by which trips leave before those of people who are ahead."""
    total_s, kinds = 0, draft.scorer.problem.kinds
    for timed in draft.schedule:
        if stops := timed.route.loads[timed.riders :]:
            ahead = trips_ahead(draft, stops, kinds[timed.route.vehicle], timed.depart_s)
            total_s += max(other.depart_s for other in (timed, *ahead)) - timed.depart_s
    return total_s
