"""The smallest fleet whose routed plan is in time, and the fleets around it."""

import logging
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from abrp_geo import messages
from abrp_geo.clock import duration_text
from abrp_geo.errors import collect_warnings
from abrp_geo.messages import Message
from abrp_geo.model.inputs import MAX_VEHICLES
from abrp_geo.model.plan import PlanData
from abrp_geo.model.standing import Fleet
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.output.timetable import to_timetable
from abrp_geo.planning.problem.to_problem import to_problem
from abrp_geo.planning.solving import solve_on_roads
from abrp_geo.roads.geometry import Floats
from abrp_geo.solve.admission.admit import admit
from abrp_geo.solve.core.cargo import SEAT
from abrp_geo.solve.methods import Solution

log = logging.getLogger(__name__)

# The share of `regroup`'s usual search that each fleet gets.
_EFFORT = 0.3
# A last arrival is nearly as good as another if it is at most this many times as late.
_NEARLY = 1.05
# In a larger fleet, one vehicle is too small a share to be worth a longer search.
_LARGEST_SEARCHED_IN_FULL = 30


class Trial(NamedTuple):
    """One fleet's plan, not yet drawn, with the warnings that making it gave."""

    fleet: Fleet
    plan: PlanData
    on_roads: OnRoads
    solution: Solution
    warnings: list[Message]


def with_vehicles_at(incident: Incident, starts: Sequence[int]) -> Incident:
    """Return the incident with a vehicle like its first at each of these facilities."""
    model = incident.vehicles[0]
    vehicles = (
        replace(model, id=f"{model.profile}-{n}", start_facility=incident.facilities[start].id)
        for n, start in enumerate(starts, 1)
    )
    return replace(incident, vehicles=tuple(vehicles))


class FleetSearch:
    """Routed plans for fleets of any size. `base` has a vehicle at each facility.

    The vehicles start at the facilities, in proportion to the people `expected` at each.
    """

    def __init__(self, base: OnRoads, expected: Floats, deadline_s: int) -> None:
        self._base, self._expected, self._deadline_s = base, expected, deadline_s
        self._problem, _ = admit(to_problem(base.incident, base.locations))
        self._trials: dict[int, Trial] = {}

    @property
    def fleets(self) -> tuple[Fleet, ...]:
        """The fleets that have been tried, the smallest first."""
        return tuple(trial.fleet for _, trial in sorted(self._trials.items()))

    def smallest(self) -> Trial:
        """Return the plan of the smallest fleet that is in time or, if none is, of a good one."""
        capacity = self._problem.vehicles[0].capacity
        loads = sum(math.ceil(p.cargo(p.people).demand / capacity) for p in self._problem.pickups)
        most = max(1, min(loads, MAX_VEHICLES))
        # The sizes that are known to be too small, and to be enough.
        low, high, size, step = 0, most + 1, min(most, self._first_guess()), 1
        while high - low > 1:
            fleet = self._trial(size).fleet
            scaled = math.ceil(size * fleet.last_arrival_s / self._deadline_s)
            if fleet.is_in_time:
                high, size = size, min(scaled, size - step)
            else:
                low, size = size, min(most, max(scaled, size + step))
            size, step = size if low < size < high else (low + high) // 2, 2 * step
        found = self._best()
        stride = max(1, found // 10)
        for size in range(found - 2 * stride, found + 2 * stride + 1, stride):
            if 0 < size <= most and all(2 * abs(size - tried) > stride for tried in self._trials):
                self._trial(size)
        while self._one_fewer_is_in_time():
            pass
        return self._trials[self._best()]

    def _one_fewer_is_in_time(self) -> bool:
        """Try one vehicle fewer than the best so far: with the full search, if it nearly does."""
        size = self._best() - 1
        if not size or not self._trials[size + 1].fleet.is_in_time:
            return False
        quick = self._trial(size)
        is_near = quick.fleet.last_arrival_s < _NEARLY * self._deadline_s
        if is_near and not quick.fleet.is_in_time and size <= _LARGEST_SEARCHED_IN_FULL:
            trials = quick, self._planned(size, 1.0)
            self._trials[size] = min(
                trials, key=lambda one: (not one.fleet.is_in_time, one.fleet.last_arrival_s)
            )
        return self._trials[size].fleet.is_in_time

    def _best(self) -> int:
        """Return the smallest of the fleets so far that is in time, or else nearly the best."""
        if in_time := [fleet.vehicles for fleet in self.fleets if fleet.is_in_time]:
            return in_time[0]
        fewest = min((fleet.unserved_people, fleet.late_people) for fleet in self.fleets)
        best = [f for f in self.fleets if (f.unserved_people, f.late_people) == fewest]
        soon_s = max(self._deadline_s, _NEARLY * min(fleet.last_arrival_s for fleet in best))
        return next(fleet.vehicles for fleet in best if fleet.last_arrival_s <= soon_s)

    def _first_guess(self) -> int:
        """Estimate the fleet from full loads that shuttle to facilities in the expected shares."""
        problem = self._problem
        if not problem.pickups:
            return 1
        stops = [pickup.location for pickup in problem.pickups]
        drives = self._base.main.times.between(stops, self._base.locations.facilities)
        drives = np.minimum(drives, self._deadline_s) @ self._expected / self._expected.sum()
        work = 0.0
        for pickup, drive_s in zip(problem.pickups, drives.tolist(), strict=True):
            cargo = pickup.cargo(pickup.people)
            driving_s = 2 * drive_s * cargo.demand / max(SEAT, problem.vehicles[0].capacity)
            work += driving_s + cargo.load_s + cargo.people * problem.unload_s
        return max(1, math.ceil(work / self._deadline_s))

    def _starts(self, size: int) -> list[int]:
        """Share the vehicles among the facilities by the Sainte-Laguë method.

        Where closures divide the roads, each part with people gets one before any gets a second.
        """
        counts = np.zeros(len(self._expected), np.int64)
        spots = self._base.main.spots[: len(counts)]
        parts = np.array([spot.component if spot else -1 for spot in spots])
        for _ in range(size):
            is_without = ~np.isin(parts, parts[counts > 0]) & (self._expected > 0.5)
            counts[np.lexsort((-self._expected / (2 * counts + 1), ~is_without))[0]] += 1
        starts: list[int] = np.repeat(np.arange(len(counts)), counts).tolist()
        return starts

    def _trial(self, size: int) -> Trial:
        if size not in self._trials:
            self._trials[size] = self._planned(size, _EFFORT)
        return self._trials[size]

    def _planned(self, size: int, effort: float) -> Trial:
        on_roads = OnRoads(
            with_vehicles_at(self._base.incident, self._starts(size)), self._base.roads
        )
        with collect_warnings(quietly=True, apart=True) as warnings:
            (solution,) = solve_on_roads(on_roads, ["regroup"], effort)
            plan = to_timetable(on_roads.incident, on_roads.locations, solution)
        if messages.search_interrupted() in warnings:
            raise KeyboardInterrupt
        summary = plan.summary
        serves_all = summary.people >= self._problem.waiting and not summary.late_people
        fleet = Fleet(
            vehicles=size,
            clearance_s=max((s.depart_s for trip in plan.trips for s in trip.stops), default=0),
            last_arrival_s=summary.last_arrival_s,
            mean_wait_s=round(summary.mean_wait_s or 0, 1),
            late_people=summary.late_people,
            unserved_people=summary.unserved_people,
            is_in_time=serves_all and summary.last_arrival_s <= self._deadline_s,
        )
        log.info(
            "A fleet of %d: the last arrives after %s", size, duration_text(fleet.last_arrival_s)
        )
        return Trial(fleet, plan, on_roads, solution, warnings)
