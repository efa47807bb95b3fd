"""Changes to a whole draft that are worth the promises they break."""

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import islice

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import Load, Route
from abrp_geo.solve.core.schedule import time_route
from abrp_geo.solve.dispatch.idle_vehicles import LEAST_GAIN_S
from abrp_geo.solve.repair.draft import Draft
from abrp_geo.solve.repair.placing import place, split
from abrp_geo.solve.repair.promises import Promises
from abrp_geo.solve.repair.salvage import facilities_for, without
from abrp_geo.solve.tsp.stop_order import fastest_route

# A limit that is missed by less is not worth a broken promise.
GRACE_S = 300
_MOST_LIFTED = 12


def mend(draft: Draft, promises: Promises, *, in_order: bool) -> None:
    """Cut trips short and place people anew, where limits, shifts or deadlines are newly missed."""
    for vehicle in draft.series:
        for turn in range(len(draft.series[vehicle])):
            if draft.costs[vehicle].broken_s <= GRACE_S:
                break
            route = draft.series[vehicle][turn]
            riders = draft.timed[vehicle][turn].riders
            cuts = (split(route, count) for count in range(max(1, riders), len(route.loads)))
            changes = [draft.spliced(vehicle, turn, turn + 1, first, *rest) for first, rest in cuts]
            best = min(changes, key=draft.score, default={})
            if draft.score(best).broken_s + GRACE_S < draft.score().broken_s:
                draft.apply(best)
    for load in list(islice(_in_trouble(draft), _MOST_LIFTED)):
        before, old = draft.score(), draft.series.copy()
        is_as_promised = before.late <= promises.late and before.overtime <= promises.overtime
        if is_as_promised and before.broken_s <= GRACE_S:
            break
        for vehicle, routes in old.items():
            if holding := [turn for turn, route in enumerate(routes) if load in route.loads]:
                turn = holding[0]
                draft.apply(draft.spliced(vehicle, turn, turn + 1, *without(routes[turn], load)))
                if (
                    not place(draft, [load], in_order=in_order)
                    or draft.score().faults >= before.faults
                ):
                    draft.apply({c: own for c, own in old.items() if own != draft.series[c]})
                break


def _in_trouble(draft: Draft) -> Iterator[Load]:
    problem = draft.problem
    for timed in draft.schedule:
        for visit in timed.visits:
            is_overdue = timed.arrive_s > problem.pickups[visit.load.pickup].due_s + GRACE_S
            is_late = visit.late.people and problem.minds_deadlines
            if is_overdue or is_late or timed.overtime_s or visit.wait_s > GRACE_S:
                yield visit.load


def requeue(draft: Draft) -> None:
    """In request order, what was cut off a trip goes behind trips that are wholly ahead of it."""
    problem = draft.problem
    for vehicle in draft.series:
        for turn in range(len(draft.series[vehicle]) - 1):
            first, second = draft.series[vehicle][turn : turn + 2]
            is_ahead = max(second.loads).pickup < min(first.loads).pickup
            calls = (problem.pickups[load.pickup].ready_s for load in second.loads)
            if is_ahead and not any(calls) and not problem.unloads_riders(first):
                change = draft.spliced(vehicle, turn, turn + 2, second, first)
                if draft.score(change).faults <= draft.score().faults:
                    draft.apply(change)


def reroute(draft: Draft, settled: Container[tuple[int, Route]], budget: Budget) -> None:
    """Give each route its fastest tour and facility, unless it is `settled` with its origin."""
    problem = draft.problem
    for vehicle, routes in draft.series.items():
        for turn in range(len(routes)):
            timed = draft.timed[vehicle][turn]
            route, begins = timed.route, (timed.origin, timed.depart_s - timed.idle_s)
            if (timed.origin, route) in settled:
                continue
            beds = draft.beds.copy()
            beds[route.facility] += problem.facilities[route.facility].beds_for(timed.cargo)
            proven = False
            for facilities in dict.fromkeys(
                [tuple(facilities_for(problem, vehicle, route.loads, beds)), (route.facility,)]
            ):
                rival = fastest_route(problem, vehicle, route.loads, facilities, *begins, budget)
                gain_s = timed.arrive_s - time_route(problem, rival, *begins).arrive_s
                change = draft.spliced(vehicle, turn, turn + 1, rival)
                if gain_s >= LEAST_GAIN_S and draft.score(change) < draft.score():
                    route, proven = rival, rival.tour_proven
                    break
                if gain_s < LEAST_GAIN_S:
                    proven = rival.tour_proven and gain_s == 0
                    break
            draft.apply(draft.spliced(vehicle, turn, turn + 1, replace(route, tour_proven=proven)))
