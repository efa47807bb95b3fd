"""The rules that every method keeps, and that the user's own trips may break.

`output/compromises.py` names the rest: those that a method too may have to give up.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeVar

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.planning.incident import Incident
from abrp_geo.solve.admission.admit import admit
from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import RED
from abrp_geo.solve.core.limits import RED_SLACK_S, with_reds_first
from abrp_geo.solve.core.problem import NEVER, Bond, Problem
from abrp_geo.solve.core.schedule import TimedRoute
from abrp_geo.solve.core.score import holds, misuses, red_excess_s
from abrp_geo.solve.core.traffic import batches_of, last_admissions
from abrp_geo.solve.dispatch.golden_ratio import solve_golden
from abrp_geo.solve.methods import Solution

Item = TypeVar("Item")


def warn_of_broken_rules(whole: Problem, solution: Solution, incident: Incident) -> None:
    """Warn of each rule that the solution breaks. `whole` is the problem with everyone in it."""
    rules = _Rules(solution, incident)
    for rule in (*rules.of_places(), *rules.of_groups(whole), *rules.of_turns(whole)):
        warn(messages.rule_broken(rule))


def _named(items: Iterable[Item], rule: Callable[[list[Item]], Message]) -> Iterator[Message]:
    """Yield the rule with the distinct items that break it, if there are any."""
    if distinct := list(dict.fromkeys(items)):
        yield rule(distinct)


def _with_limits_for_reds(whole: Problem) -> Problem:
    """Return the problem with the limits that `ordered` and `regroup` would have to keep."""
    admitted, _ = admit(whole)
    if all(pickup.rank != RED for pickup in admitted.pickups):
        return admitted
    return with_reds_first(admitted, solve_golden(admitted, Budget()).routes)


class _Rules:
    """The checks of one solution, in which each stop has a pickup of its own."""

    def __init__(self, solution: Solution, incident: Incident) -> None:
        self._problem, self._schedule, self._incident = (
            solution.problem,
            solution.schedule,
            incident,
        )
        self._names: dict[int, Message] = {}
        made: Counter[int] = Counter()
        for timed in self._schedule:
            made[vehicle := timed.route.vehicle] += 1
            self._names[id(timed)] = messages.trip_of(incident.vehicles[vehicle].id, made[vehicle])
        # Each stop with its trip's index, its trip and its request's id.
        self._stops = [
            (pickup := self._problem.pickups[index], n, timed, incident.requests[pickup.request].id)
            for n, timed in enumerate(self._schedule)
            for index, _ in timed.route.loads
        ]

    def _trips(self, trips: Iterable[TimedRoute]) -> Iterator[Message]:
        return (self._names[id(timed)] for timed in trips)

    def of_places(self) -> Iterator[Message]:
        """Yield what is wrong with the vehicles' places and equipment, and with the facilities."""
        vehicles, facilities = self._problem.vehicles, self._incident.facilities
        full = (t for t in self._schedule if not vehicles[t.route.vehicle].holds(t.cargo))
        yield from _named(
            (messages.trip_with_people(self._names[id(t)], t.people) for t in full),
            messages.trips_are_overfull,
        )
        yield from _named(
            (
                name
                for p, _, t, name in self._stops
                if p.equipment - vehicles[t.route.vehicle].offers
            ),
            messages.equipment_is_missing,
        )
        refused = (
            messages.request_to_facility(name, facility.id)
            for pickup, _, timed, name in self._stops
            if (facility := facilities[timed.route.facility]).accepts is not None
            and (self._incident.requests[pickup.request].priority or "green")
            not in facility.accepts
        )
        yield from _named(refused, messages.class_is_refused)
        taken: Counter[int] = Counter()
        for timed in self._schedule:
            end = timed.route.facility
            taken[end] += self._problem.facilities[end].beds_for(timed.cargo)
        for number, facility in enumerate(facilities):
            if facility.beds is not None and taken[number] > facility.beds:
                yield messages.beds_are_exceeded(facility.id, taken[number], facility.beds)

    def of_groups(self, whole: Problem) -> Iterator[Message]:
        """Yield the households that are on several trips, though some vehicle could take them."""
        trips = defaultdict(set)
        for pickup, number, _, _ in self._stops:
            trips[pickup.request].add(number)
        split = (
            self._incident.requests[p.request].id
            for p in whole.pickups
            if p.bond == Bond.HOUSEHOLD
            and len(trips[p.request]) > 1
            and any(vehicle.holds(p.cargo(p.people)) for vehicle in whole.vehicles)
        )
        yield from _named(split, messages.groups_ride_apart)

    def of_turns(self, whole: Problem) -> Iterator[Message]:
        """Yield where people wait too long, or for others who should come after them."""
        problem, schedule = self._problem, self._schedule
        limited = _with_limits_for_reds(whole)
        due_s = {part.request: p.due_s for p in limited.pickups for part in p.parts or [p]}
        in_s = last_admissions(batches_of(problem, schedule))
        overdue = (
            name
            for pickup, number, timed, name in self._stops
            if pickup.rank == RED
            and in_s.get((number, RED), timed.arrive_s) > due_s.get(pickup.request, NEVER)
        )
        yield from _named(overdue, partial(messages.reds_wait_too_long, RED_SLACK_S))
        problem = replace(problem, red_detour_s=limited.red_detour_s)
        detours = self._trips(timed for timed in schedule if red_excess_s(problem, timed))
        yield from _named(detours, partial(messages.reds_ride_too_long, RED_SLACK_S))
        early = self._trips(timed for timed, _ in misuses(problem, schedule))
        yield from _named(early, messages.scarce_vehicle_is_misused)
        late = (
            self._incident.requests[problem.pickups[visit.load.pickup].request].id
            for timed in schedule
            for visit in timed.visits
            if visit.late.people
        )
        yield from _named(late, messages.deadline_is_missed)
        held = self._trips(timed for timed, _ in holds(problem, schedule))
        yield from _named(held, messages.vehicle_is_held)
