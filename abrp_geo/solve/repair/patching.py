"""The steadiest good plan: the old trips, with the newcomers fitted in."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from abrp_geo.model.settings import Settings
from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import UNIT_WEIGHT
from abrp_geo.solve.core.limits import with_reds_first
from abrp_geo.solve.core.problem import NEVER, RED, Bond, Load, Problem, Route
from abrp_geo.solve.core.remainder import after
from abrp_geo.solve.core.split_problem import SplitProblem, largest_loads
from abrp_geo.solve.dispatch.golden_ratio import solve_golden
from abrp_geo.solve.methods import solve
from abrp_geo.solve.repair.assigning import NOBODY, assign
from abrp_geo.solve.repair.draft import Draft
from abrp_geo.solve.repair.placing import place
from abrp_geo.solve.repair.polishing import mend, requeue, reroute
from abrp_geo.solve.repair.promises import MOST_MOVED, Promises, by_request
from abrp_geo.solve.repair.relocating import postpone, relocate
from abrp_geo.solve.repair.salvage import salvage

# More newcomers than this are formed into trips by the method itself.
_MOST_PLACED_SINGLY = 12
# How many trips' lengths a vehicle may lag before another takes its trip over. Each is tried.
_PATIENCE_IN_ORDER, _PATIENCE = (1.5, 0.5), (math.inf, 0.5)


def keeps_order(settings: Settings) -> bool:
    """--max-delay is a promise against request order, which holds if nobody is overtaken."""
    return settings.method != "regroup" or settings.max_delay is not None


def patch(problem: Problem, promises: Promises, settings: Settings) -> Draft | None:
    """None if the old trips cannot be made to serve everyone."""
    if (salvaged := salvage(problem, promises.trips)) is None:
        return None
    routes, loose = salvaged
    budget, in_order = Budget(settings.time_limit), keeps_order(settings)
    problem, price = _with_limits(problem, promises, settings, budget), promises.price(problem)
    settled = (
        set() if promises.has_new_roads_or_facilities else _with_origins(problem, promises, routes)
    )
    if len(largest_loads(SplitProblem(problem, loose).problem)) > _MOST_PLACED_SINGLY:
        kept, _ = assign(problem, routes, math.inf, math.inf)
        if (added := solved_after(problem, kept, loose, settings)) is None:
            return None
        routes, loose = _merged(problem, routes, added), []

    drafts, tried = [], []
    for patience in _PATIENCE_IN_ORDER if in_order else _PATIENCE:
        assigned, impossible = assign(problem, routes, patience, price / UNIT_WEIGHT)
        if assigned not in tried:
            tried.append(assigned)
            draft = Draft(problem, assigned, price)
            rest = sorted([*loose, *(load for route in impossible for load in route.loads)])
            if len(rest) <= 4 * _MOST_PLACED_SINGLY and place(
                draft, rest, in_order=in_order, later_calls=promises.later_calls
            ):
                mend(draft, promises, in_order=in_order)
                if settings.method != "regroup":
                    requeue(draft)
                drafts.append(draft)
    if not drafts:
        return None
    draft = min(drafts, key=lambda one: one.score(moved=promises.broken_by(problem, one.schedule)))
    if not in_order:
        postpone(draft, settled)
        relocate(draft, max(1, int(MOST_MOVED * problem.waiting)), budget)
    reroute(draft, settled, budget)
    return draft


def solved_after(
    problem: Problem, routes: Sequence[Route], loads: Sequence[Load], settings: Settings
) -> list[Route] | None:
    """The method's own routes for these loads, to follow the others. None if beds are lacking."""
    rest = after(problem, routes)
    # They have been admitted, so there is nothing more to join or to pin.
    pickups = (
        replace(rest.pickups[i], request=i, people=n, due_s=NEVER, bond=Bond.NONE, party=None)
        for i, n in loads
    )
    plain = Problem(
        pickups=tuple(pickups),
        vehicles=rest.vehicles,
        facilities=rest.facilities,
        unload_s=rest.unload_s,
    )
    solution = solve(plain, settings)
    numbers = [pickup.request for pickup in solution.problem.pickups]
    found = [
        replace(route, loads=tuple(Load(numbers[index], people) for index, people in route.loads))
        for route in (timed.route for timed in solution.schedule)
    ]
    return None if solution.turned_away else found


def _with_limits(
    problem: Problem, promises: Promises, settings: Settings, budget: Budget
) -> Problem:
    """What counts under the method. A red's promised time is never held to be too late."""
    if any(pickup.rank == RED for pickup in problem.pickups):
        # `gr` takes the reds first, so its times for them do not depend on those behind.
        pickups = enumerate(problem.pickups)
        urgent = SplitProblem(
            problem,
            [Load(i, p.people) for i, p in pickups if p.rank == RED or p.aboard is not None],
        )
        problem = with_reds_first(
            problem, urgent.restored(solve_golden(urgent.problem, budget).routes)
        )
    promised: dict[int | None, int] = defaultdict(int)
    for trip in promises.trips:
        for boarding in trip.boardings:
            if boarding.request not in promises.more_urgent:
                promised[boarding.request] = max(promised[boarding.request], trip.arrive_s)
    return replace(
        problem,
        pickups=tuple(replace(p, due_s=max(p.due_s, promised[p.request])) for p in problem.pickups),
        minds_deadlines=settings.method == "regroup"
        and any(pickup.deadline_s < NEVER for pickup in problem.pickups),
        minds_last=settings.method != "gr" and settings.objective == "last",
    )


def _with_origins(
    problem: Problem, promises: Promises, routes: Sequence[Route]
) -> set[tuple[int, Route]]:
    """The routes that are just as they were promised, each with the location it was to leave."""
    origins, here = {}, [vehicle.start for vehicle in problem.vehicles]
    for trip in promises.trips:
        boardings = tuple(boarding[:2] for boarding in trip.boardings)
        origins[trip.vehicle, boardings, trip.facility] = here[trip.vehicle]
        here[trip.vehicle] = problem.facilities[trip.facility].location
    settled = set()
    for route in routes:
        boardings = tuple(by_request(problem, route.loads).items())
        if (key := (route.vehicle, boardings, route.facility)) in origins:
            settled.add((origins[key], route))
    return settled


def _merged(problem: Problem, old: Sequence[Route], new: Sequence[Route]) -> list[Route]:
    """Each new trip goes behind those with anyone who is ahead of it in the queue."""

    def head(route: Route) -> tuple[int, int]:
        return min((problem.pickups[load.pickup].ready_s, load.pickup) for load in route.loads)

    merged, heads = list(old), list(map(head, old))
    for route in new:
        own = head(route)
        position = max((n + 1 for n, other in enumerate(heads) if other <= own), default=0)
        merged.insert(position, replace(route, vehicle=NOBODY, tour_proven=False))
        heads.insert(position, own)
    return merged
