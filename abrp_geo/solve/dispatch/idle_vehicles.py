"""A check of a plan for people whom an idle vehicle could bring in sooner."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.beds import beds_left, with_beds
from abrp_geo.solve.core.direct_times import DirectTimes
from abrp_geo.solve.core.problem import NEVER, Problem
from abrp_geo.solve.core.schedule import Schedule

# A smaller gain is within the error of any travel time.
LEAST_GAIN_S = 60


class MissedChance(NamedTuple):
    """A pickup on the schedule's `trip` that an idle vehicle could bring in at `sooner_s`."""

    trip: int
    pickup: int
    sooner_s: int


def missed_chances(problem: Problem, schedule: Schedule, direct: DirectTimes) -> list[MissedChance]:
    """Return the chances that would gain more than `LEAST_GAIN_S`, in order of trip."""
    visits = [(trip, visit) for trip, timed in enumerate(schedule) for visit in timed.visits]
    calls = np.array([problem.pickups[visit.load.pickup].ready_s for _, visit in visits], np.int64)
    boardings = np.array([visit.arrive_s for _, visit in visits], np.int64)
    free_beds = beds_left(problem, (timed.route for timed in schedule))

    missed = []
    for (kind, origin), spells in _idle_spells(problem, schedule).items():
        leaves = _first_idle_moments(spells, calls)
        for row in np.flatnonzero(leaves < boardings).tolist():
            trip, index = visits[row][0], visits[row][1].load.pickup
            pickup, planned_facility = problem.pickups[index], schedule[trip].route.facility
            if not problem.can_carry(kind, pickup):
                continue
            facilities = problem.reach[kind] - pickup.refused_at
            homes = {*with_beds(problem, pickup.each, facilities, free_beds), planned_facility}
            start = (origin, int(leaves[row]))
            ((sooner_s, overtime_s),) = direct.ends(kind, index, [start], homes & facilities)
            if sooner_s + LEAST_GAIN_S < schedule[trip].arrive_s and not overtime_s:
                missed.append(MissedChance(trip, index, sooner_s))
    return sorted(missed)


def _idle_spells(
    problem: Problem, schedule: Schedule
) -> dict[tuple[int, int], list[tuple[int, int]]]:
    """Return, by kind of vehicle and location, the intervals in which one stands idle there."""
    spells = defaultdict(list)
    finishes = [(vehicle.start, vehicle.ready_s) for vehicle in problem.vehicles]
    for timed in schedule:
        vehicle = timed.route.vehicle
        if timed.idle_s:
            spell = (timed.depart_s - timed.idle_s, timed.depart_s)
            spells[problem.kinds[vehicle], timed.origin].append(spell)
        finishes[vehicle] = (problem.facilities[timed.route.facility].location, timed.free_s)
    for kind, (location, free_s) in zip(problem.kinds, finishes, strict=True):
        spells[kind, location].append((free_s, NEVER))
    return spells


def _first_idle_moments(
    spells: list[tuple[int, int]], calls: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Return, for each call, the first moment from then on that lies in one of the spells."""
    begins, ends = np.array([*sorted(spells), (NEVER, NEVER + 1)]).T
    first = np.searchsorted(np.maximum.accumulate(ends), calls, side="right")
    moments: NDArray[np.int64] = np.maximum(begins[first], calls)
    return moments
