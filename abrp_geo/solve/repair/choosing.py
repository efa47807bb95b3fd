"""Keep the old plan, patched, unless a fresh one is worth the promises that it breaks."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from abrp_geo.model.settings import Settings
from abrp_geo.solve.admission.admit import admit
from abrp_geo.solve.admission.companions import parted
from abrp_geo.solve.core.full_matrix import with_known_times
from abrp_geo.solve.core.problem import Load, Pickup, Problem, Route
from abrp_geo.solve.core.remainder import after
from abrp_geo.solve.core.schedule import evaluate
from abrp_geo.solve.exact.subsets import subsets_can_solve
from abrp_geo.solve.methods import Solution, check_size, solve
from abrp_geo.solve.repair.draft import Draft
from abrp_geo.solve.repair.patching import keeps_order, patch
from abrp_geo.solve.repair.polishing import GRACE_S
from abrp_geo.solve.repair.promises import MOST_MOVED, PRICE_SHARE, Promises
from abrp_geo.solve.repair.salvage import last_trips

log = logging.getLogger(__name__)

# A slow method is run afresh only once patches have disturbed this share of the people, or twice
# that if it would hold up the answer to a single call.
_MOST_DRIFT = 0.1
_MOST_PICKUPS_ORDERED_QUICKLY = 200


@dataclass(frozen=True)
class Revised:
    solution: Solution
    is_fresh: bool
    # If a fresh plan was tried and not taken: the share of the whole objective that it would save.
    forgone: float = 0.0
    # For the next `Promises`.
    drift: float = 0.0


def solve_again(
    problem: Problem, promises: Promises, settings: Settings, *, afresh: bool = False
) -> Revised:
    if promises.retiring:
        return _with_last_trips(problem, promises, settings, afresh)
    admitted, turned_away = admit(problem)
    if afresh or not admitted.pickups:
        return Revised(solve(problem, settings), is_fresh=afresh)
    check_size(len(admitted.pickups), settings.method)
    draft = patch(
        admitted if keeps_order(settings) else with_known_times(admitted), promises, settings
    )
    if draft is None:
        return Revised(solve(problem, settings), is_fresh=True)
    steady = Solution(admitted, evaluate(admitted, draft.routes), turned_away, False, None)
    disturbed = promises.disturbed_by(admitted, steady.schedule)
    drift, kept = promises.drift + disturbed, draft.score()
    is_sound = kept.broken_s <= GRACE_S and kept.late <= promises.late
    is_sound = is_sound and kept.overtime <= promises.overtime
    most_drift = _MOST_DRIFT * (2 if promises.is_routine else 1)
    if promises.are_binding or (is_sound and drift < most_drift and _is_slow(admitted, settings)):
        return Revised(steady, is_fresh=False, drift=drift)

    log.info("Comparing with a fresh plan")
    fresh = solve(problem, settings)
    other = Draft(draft.problem, [timed.route for timed in fresh.schedule], draft.price).score()
    gain = kept.objective - other.objective
    share = gain / max(1, kept.objective + promises.past_objective)
    moved, moved_anyway = (promises.broken_by(admitted, s.schedule) for s in (fresh, steady))
    if other.overtime < kept.overtime and kept.overtime > promises.overtime:
        is_better = True
    elif other.late != kept.late or other.overtime > kept.overtime:
        is_better = (other.overtime, other.late) < (kept.overtime, kept.late)
    elif other.broken_s + GRACE_S < kept.broken_s:
        is_better = True
    elif (promises.is_routine or disturbed < _MOST_DRIFT) and moved > MOST_MOVED * admitted.waiting:
        # Small news must not void the sheets for anything less.
        is_better = share > PRICE_SHARE
    else:
        is_better = gain > (moved - moved_anyway) * draft.price
    if is_better:
        return Revised(fresh, is_fresh=True)
    # The nearer it came to being taken, the sooner it is tried again.
    forgone = max(0.0, share)
    return Revised(steady, is_fresh=False, forgone=forgone, drift=min(2 * forgone, _MOST_DRIFT / 2))


def _is_slow(problem: Problem, settings: Settings) -> bool:
    if settings.method == "regroup":
        return not subsets_can_solve(replace(problem, minds_last=False))
    return settings.method == "ordered" and len(problem.pickups) > _MOST_PICKUPS_ORDERED_QUICKLY


def _with_last_trips(
    problem: Problem, promises: Promises, settings: Settings, afresh: bool
) -> Revised:
    """Settle the trips of the vehicles that retire, and solve the rest without those."""
    admitted, _ = admit(problem)
    last = last_trips(admitted, promises)
    rest, waiting = after(admitted, last), _left_by(problem, admitted, last)
    stops = frozenset(pickup.location for pickup in problem.pickups if pickup.aboard is None)
    facilities = frozenset(facility.location for facility in problem.facilities)
    loaded = {pickup.aboard for pickup in waiting}
    vehicles = tuple(
        replace(
            vehicle,
            start=moved.start,
            ready_s=moved.ready_s,
            barred=vehicle.barred | (stops if number in loaded else stops | facilities),
        )
        if number in promises.retiring
        else vehicle
        for number, (vehicle, moved) in enumerate(zip(problem.vehicles, rest.vehicles, strict=True))
    )
    done = {route.vehicle for route in last}
    trips = tuple(trip for trip in promises.trips if not (trip.is_last and trip.vehicle in done))
    revised = solve_again(
        replace(rest, pickups=waiting, vehicles=vehicles),
        replace(promises, trips=trips, retiring=frozenset()),
        settings,
        afresh=afresh,
    )
    return replace(revised, solution=_preceded(revised.solution, admitted, last))


def _left_by(problem: Problem, admitted: Problem, routes: Sequence[Route]) -> tuple[Pickup, ...]:
    """Return those of the problem who are not on these routes, which are for `admitted`."""
    taken: Counter[object] = Counter()
    ends: dict[int, int] = {}
    for route in routes:
        for index, count in route.loads:
            for part, people in admitted.pickups[index].parts_of(count):
                taken[part.request, part.group] += people
                ends[part.request] = route.facility
    pickups, waiting = list[Pickup](), []
    for pickup in problem.pickups:
        pickups += parted(admitted, pickup) if pickup.request in ends else [pickup]
    # The rest of a party follows those who have gone.
    leaders = (p for p in pickups if p.party is not None and p.request in ends)
    pins = {p.party: (frozenset([ends[p.request]]),) for p in leaders}
    for p in pickups:
        gone = min(p.people, taken[p.request, p.group])
        taken[p.request, p.group] -= gone
        if gone < p.people:
            prefers = (*pins.get(p.party, ()), *p.prefers)
            waiting.append(replace(p, people=p.people - gone, prefers=prefers))
    return tuple(waiting)


def _preceded(solution: Solution, admitted: Problem, routes: Sequence[Route]) -> Solution:
    """One solution of both. The pickups of `admitted` are numbered on from the solution's own."""
    first = len(solution.problem.pickups)
    whole = replace(admitted, pickups=(*solution.problem.pickups, *admitted.pickups))
    earlier = (
        replace(route, loads=tuple(Load(first + index, people) for index, people in route.loads))
        for route in routes
    )
    schedule = evaluate(whole, [*earlier, *(timed.route for timed in solution.schedule)])
    return replace(solution, problem=whole, schedule=schedule)
