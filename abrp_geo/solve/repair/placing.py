"""Fit people in where they cost least, leaving everyone else on their trips."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import nsmallest
from typing import NamedTuple

import numpy as np

from abrp_geo.solve.core.beds import beds_left, can_house, needs_of
from abrp_geo.solve.core.cargo import EMPTY, Cargo
from abrp_geo.solve.core.problem import NEVER, RED, Load, Route
from abrp_geo.solve.core.schedule import TimedRoute
from abrp_geo.solve.core.score import Score
from abrp_geo.solve.repair.draft import Change, Draft
from abrp_geo.solve.repair.salvage import facilities_for

_TRIPS_TRIED, _VEHICLES_TRIED, _TURNS_TRIED, _FACILITIES_TRIED = 30, 20, 6, 2


class _Option(NamedTuple):
    change: Change
    people: int
    depart_s: int


def place(draft: Draft, loose: Sequence[Load], *, in_order: bool, later_calls: int = 0) -> bool:
    """In queue order. False if someone finds no seat or no bed."""
    for number, (index, people) in enumerate(loose):
        others = loose[number + 1 :]
        while people:
            placed = _place_some(draft, Load(index, people), others, in_order, later_calls)
            if not placed:
                return False
            people -= placed
    return True


def _place_some(
    draft: Draft, load: Load, others: Sequence[Load], in_order: bool, later_calls: int
) -> int:
    problem, before, placing = draft.problem, draft.score(), _Placing(draft, load, in_order)
    options = [*placing.on_trips(), *placing.on_new_trips()]
    following = placing.weight_to_follow(others, later_calls)

    def ranking(option: _Option) -> tuple[int, int, int, Score]:
        score = draft.score(option.change)
        held_up = following * draft.added_s(option.change) if following else 0
        each = round((score.objective + held_up - before.objective) / option.people)
        # Claims and shifts come before request order.
        overtaken_s = max(0, option.depart_s - placing.leave_by_s)
        return score.misuse_s, score.overtime, overtaken_s, score._replace(objective=each)

    for change, people, _ in sorted(options, key=ranking):
        routes = (route for own in (draft.series | dict(change)).values() for route in own)
        rest = [Load(load.pickup, load.people - people), *others]
        if can_house(+needs_of(problem, rest), beds_left(problem, routes)):
            draft.apply(change)
            return people
    return 0


class _Placing:
    """The ways to carry one load, or as many of it as there is capacity for."""

    def __init__(self, draft: Draft, load: Load, in_order: bool) -> None:
        self.draft, self.problem, self.load, self.in_order = draft, draft.problem, load, in_order
        self.pickup = self.problem.pickups[load.pickup]
        # That of each person.
        self.weight = self.pickup.each.weight / self.pickup.least
        self.kinds = self.problem.kinds_for(self.pickup)
        self.vehicles = [c for c, kind in enumerate(self.problem.kinds) if kind in self.kinds]
        schedule = draft.schedule if in_order else ()
        self.leave_from_s = max((t.depart_s for t in schedule if self._is_ahead(t)), default=0)
        # A red has a time to be in by, which the vehicle that leaves first may not keep.
        behind = filter(self._is_behind, schedule if self.pickup.due_s == NEVER else ())
        self.leave_by_s = min((timed.depart_s for timed in behind), default=NEVER)

    def _is_ahead(self, timed: TimedRoute) -> bool:
        """Whether the trip fetches someone who comes first, and needs the same vehicles."""
        pickups = (self.problem.pickups[visit.load.pickup] for visit in timed.visits)
        if self._gives_way(timed):
            return False
        return self.problem.kinds[timed.route.vehicle] in self.kinds and any(
            visit.load.pickup < self.load.pickup and pickup.ready_s <= self.pickup.ready_s
            for visit, pickup in zip(timed.visits, pickups, strict=True)
        )

    def _gives_way(self, timed: TimedRoute) -> bool:
        """Tell whether anyone on the trip must give way to these people."""
        claims = self.problem.claims
        own = claims.makes[self.load.pickup]
        return bool(own) and any(claims.yields[load.pickup] & own for load in timed.route.loads)

    def _is_in_turn(self, timed: TimedRoute) -> bool:
        return timed.depart_s >= self.leave_from_s

    def _is_behind(self, timed: TimedRoute) -> bool:
        return (
            self.problem.kinds[timed.route.vehicle] in self.kinds
            and timed.depart_s >= self.pickup.ready_s
            and not self.problem.unloads_riders(timed.route)
            and any(load.pickup > self.load.pickup for load in timed.route.loads)
        )

    def weight_to_follow(self, others: Sequence[Load], later_calls: int) -> float:
        """The weight that is likely to queue up behind each vehicle's trips.

        For the last in the queue, a trip of their own holds up nobody. If that were all that
        counted, a run of calls would become a run of trips with one person each.
        """
        series = [self.draft.series[vehicle] for vehicle in self.vehicles]
        is_queuing = self.in_order and series and all(series)
        if not is_queuing or self.pickup.rank == RED or self._may_join_more_urgent():
            return 0
        now_s = min(vehicle.ready_s for vehicle in self.problem.vehicles)
        backlog_s = min(map(self.draft.free_s, self.vehicles)) - now_s
        # Calls are taken to go on at their pace until a vehicle is free, but at most to double.
        expected = later_calls * min(1, backlog_s / max(1, now_s))
        known = self.problem.cargo(others).weight
        return (known + expected * self.weight) / len(series)

    def _may_join_more_urgent(self) -> bool:
        return any(
            self.problem.pickups[load.pickup].rank < self.pickup.rank
            for vehicle in self.vehicles
            for timed in self.draft.timed[vehicle]
            if self._is_in_turn(timed)
            for load in timed.route.loads
        )

    def on_trips(self) -> Iterator[_Option]:
        estimates = []
        for vehicle in self.vehicles:
            own = self.draft.timed[vehicle]
            behind = 0
            for turn in reversed(range(self.draft.first_open(vehicle), len(own))):
                timed, behind = own[turn], behind + own[turn].weight
                people = self._seats(vehicle, timed.cargo)
                if people and self._is_in_turn(timed) and timed.arrive_s >= self.pickup.ready_s:
                    detours = self._detours(timed)
                    cost = min(detours) * behind + timed.arrive_s * people * self.weight
                    estimates.append((cost / people, vehicle, turn, people, detours))
        for _, vehicle, turn, people, detours in nsmallest(_TRIPS_TRIED, estimates):
            timed = self.draft.timed[vehicle][turn]
            old, riders = timed.route, timed.riders
            positions = np.argsort(detours, kind="stable").tolist()
            has_clock = self.pickup.ready_s or self.problem.minds_deadlines
            beds = self.draft.beds.copy()
            beds[old.facility] += self.problem.facilities[old.facility].beds_for(timed.cargo)
            for position in positions if has_clock else positions[:1]:
                for route, count in self._routes(old, riders + position, people, beds):
                    change = self.draft.spliced(vehicle, turn, turn + 1, route)
                    yield _Option(change, count, timed.depart_s)

    def on_new_trips(self) -> Iterator[_Option]:
        turns = {vehicle: self._turns(vehicle) for vehicle in self.vehicles}
        for vehicle in nsmallest(
            _VEHICLES_TRIED, turns, key=lambda c: self._there_s(c, turns[c][0])
        ):
            for turn in turns[vehicle]:
                own, beds = self.draft.series[vehicle], self.draft.beds.copy()
                empty, later = Route(vehicle=vehicle, loads=(), facility=-1), list[Route]()
                riders = EMPTY
                if turn < len(own) and self.problem.unloads_riders(own[turn]):
                    # The riders come along, and the rest of their trip follows.
                    empty, later = split(own[turn], self.draft.timed[vehicle][turn].riders)
                    riders = self.problem.cargo(empty.loads)
                    beds[empty.facility] += self.problem.facilities[empty.facility].beds_for(riders)
                people = self._seats(vehicle, riders)
                for route, count in self._routes(empty, len(empty.loads), people, beds):
                    change = self.draft.spliced(
                        vehicle, turn, turn + bool(empty.loads), route, *later
                    )
                    yield _Option(change, count, self.draft.free_s(vehicle, turn))

    def _turns(self, vehicle: int) -> list[int]:
        """Where in the vehicle's series a new trip may go."""
        own, first = self.draft.timed[vehicle], self.draft.first_open(vehicle)
        for turn, timed in enumerate(own):
            if (self.in_order and self._is_ahead(timed)) or timed.arrive_s < self.pickup.ready_s:
                first = max(first, turn + 1)
        return sorted({*range(first, len(own))[:_TURNS_TRIED], len(own)})

    def _there_s(self, vehicle: int, turn: int) -> int:
        own = self.problem.vehicles[vehicle]
        location, free_s = own.start, own.ready_s
        if turn:
            before = self.draft.timed[vehicle][turn - 1]
            location, free_s = (
                self.problem.facilities[before.route.facility].location,
                before.free_s,
            )
        return free_s + own.times.leg(location, self.pickup.location)

    def _seats(self, vehicle: int, others: Cargo) -> int:
        return min(self.load.people, self.problem.vehicles[vehicle].room(self.pickup.each, others))

    def _detours(self, timed: TimedRoute) -> list[int]:
        """For a stop before each of the trip's stops, and for one after them all."""
        problem, here = self.problem, [self.pickup.location]
        stops = [problem.pickups[visit.load.pickup].location for visit in timed.visits]
        facility = problem.facilities[timed.route.facility].location
        times = problem.vehicles[timed.route.vehicle].times
        via = (
            times.between([timed.origin, *stops], here)[:, 0]
            + times.between(here, [*stops, facility])[0]
        )
        detours: list[int] = (
            via - [*(v.drive_s for v in timed.visits), timed.last_drive_s]
        ).tolist()
        return detours

    def _routes(
        self, old: Route, position: int, people: int, beds: list[int]
    ) -> Iterator[tuple[Route, int]]:
        """The route with these people on it. One with other stops keeps its facility if it can."""
        if not people:
            return
        fewest = with_load(old.loads, position, Load(self.load.pickup, self.pickup.least))
        facilities = facilities_for(self.problem, old.vehicle, fewest, beds)
        has_stops = any(self.problem.pickups[load.pickup].aboard is None for load in old.loads)
        stays = has_stops and old.facility in facilities
        cargo, ends = self.problem.cargo(old.loads), self.problem.facilities
        for facility in [old.facility] if stays else facilities[:_FACILITIES_TRIED]:
            count = min(people, ends[facility].room(beds[facility], self.pickup.each, cargo))
            loads = with_load(old.loads, position, Load(self.load.pickup, count))
            yield Route(vehicle=old.vehicle, loads=loads, facility=facility), count


def with_load(loads: Sequence[Load], position: int, new: Load) -> tuple[Load, ...]:
    """Where the trip has a stop for them already, they board there."""
    for own, load in enumerate(loads):
        if load.pickup == new.pickup:
            return (*loads[:own], Load(new.pickup, load.people + new.people), *loads[own + 1 :])
    return (*loads[:position], new, *loads[position:])


def split(route: Route, count: int) -> tuple[Route, list[Route]]:
    """A route with the first loads, and one with the others if there are any."""
    first, second = (
        replace(route, loads=loads, tour_proven=False)
        for loads in (route.loads[:count], route.loads[count:])
    )
    return first, [second] if second.loads else []
