"""The exact `regroup` plan for a dozen pickups, by dynamic programming over their subsets.

It finds the fastest single trip through each subset, then each vehicle's best series of trips for
each subset, and then the best way to share the pickups among the vehicles.

It ignores beds, limits, late calls, hours and claims. Its value is a lower bound whatever those
are, and its plan is optimal whenever it turns out to respect them. It splits no pickup.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import EMPTY, Cargo
from abrp_geo.solve.core.problem import Load, Problem, Result, Vehicle
from abrp_geo.solve.core.split_problem import count_smallest
from abrp_geo.solve.exact.support import BASIC, features_of, require_known
from abrp_geo.solve.tsp.stop_order import fastest_route

MOST_PICKUPS = 12
_MOST_STEPS = 60_000_000
_KNOWN = BASIC | {"layouts", "offers", "equipment", "until_s", "opens_s"}

Floats = NDArray[np.float64]


def subsets_can_solve(problem: Problem) -> bool:
    """Tell whether `solve_subsets` can solve the problem, once split into its smallest loads."""
    facilities, parts = len(problem.facilities), count_smallest(problem)
    steps = 3 ** min(parts, 20) * len(problem.vehicles) * facilities * (facilities + 1)
    return parts <= MOST_PICKUPS and steps <= _MOST_STEPS and features_of(problem) <= _KNOWN


def solve_subsets(problem: Problem) -> Result:
    """Return the optimal routes, with their objective as the lower bound."""
    require_known(problem, _KNOWN)
    sets = _Subsets(len(problem.pickups))
    cargoes = [EMPTY]
    for pickup in problem.pickups:
        cargoes += [cargo.plus(pickup.each, pickup.people) for cargo in cargoes]
    plans = [_VehiclePlans(problem, v, sets, cargoes) for v in range(len(problem.vehicles))]
    # fleets[v][S]: the least cost of serving S with the first v vehicles.
    fleets = [np.where(np.arange(sets.count) == 0, 0.0, np.inf)]
    for plan in plans:
        shared = sets.least(plan.alone[sets.part] + fleets[-1][sets.rest])
        fleets.append(np.minimum(fleets[-1], np.append(0.0, shared)))

    routes, waiting = [], sets.count - 1
    for index in reversed(range(len(plans))):
        parts = np.append(sets.parts_of(waiting), 0)
        served = int(parts[(plans[index].alone[parts] + fleets[index][waiting ^ parts]).argmin()])
        waiting ^= served
        origin = problem.vehicles[index].start
        while served:
            trip, facility = plans[index].first_trip(served, origin)
            stops = np.flatnonzero(sets.members[trip]).tolist()
            loads = [Load(stop, problem.pickups[stop].people) for stop in stops]
            routes.append(fastest_route(problem, index, loads, [facility], origin, 0, Budget()))
            served, origin = served ^ trip, problem.facilities[facility].location
    return Result(routes=tuple(routes), lower_bound=round(fleets[-1][-1]))


class _Subsets:
    """Every way to split a set into a non-empty `part` and the `rest`, as bit masks."""

    def __init__(self, size: int) -> None:
        self.count = 1 << size
        self.members = (np.arange(self.count)[:, None] >> np.arange(size) & 1).astype(bool)
        part = rest = np.zeros(1, np.int64)
        for bit in 1 << np.arange(size):
            part, rest = np.r_[part, part | bit, part], np.r_[rest, rest, rest | bit]
        order = np.argsort(part | rest, kind="stable")
        order = order[part[order] > 0]
        self.part, self.rest = part[order], rest[order]
        self._starts = np.searchsorted(self.part | self.rest, np.arange(self.count + 1))

    def parts_of(self, whole: int) -> NDArray[np.int64]:
        """Return the non-empty subsets of a set."""
        return self.part[self._starts[whole] : self._starts[whole + 1]]

    def least(self, values: Floats) -> Floats:
        """Return, for each non-empty set, the least value over its splits."""
        return np.minimum.reduceat(values, self._starts[1:-1])

    def total(self, values: Sequence[int]) -> Floats:
        """Return, for each set, the sum of its members' values."""
        return np.asarray(self.members @ values, np.float64)


class _VehiclePlans:
    """The best series of trips of one vehicle, for every set of pickups."""

    def __init__(
        self, problem: Problem, index: int, sets: _Subsets, cargoes: Sequence[Cargo]
    ) -> None:
        self.sets, pickups, vehicle = sets, problem.pickups, problem.vehicles[index]
        self.weight = sets.total([p.cargo(p.people).weight for p in pickups])
        self.unloading = sets.total([p.people * problem.unload_s for p in pickups])
        facility_locations = [facility.location for facility in problem.facilities]
        self.origins = [*facility_locations, vehicle.start]
        too_much = np.array([not vehicle.holds(cargo) for cargo in cargoes])
        too_much |= sets.total([not problem.can_carry(index, p) for p in pickups]) > 0
        loading = sets.total([p.cargo(p.people).load_s for p in pickups])

        # durations[origin, set, facility]: the time of one trip, up to its arrival.
        tours = self._tours(vehicle, [p.location for p in pickups], facility_locations)
        self.durations = tours + loading[:, None]
        self.durations[:, too_much] = np.inf
        self.durations[:, :, [f in vehicle.barred for f in facility_locations]] = np.inf
        for facility in range(len(facility_locations)):
            refused = sets.total([facility in p.refused_at for p in pickups]) > 0
            self.durations[:, refused, facility] = np.inf
        # onward[set, origin]: the cost of serving the set from there, counting from second 0.
        self.onward = np.zeros((sets.count, len(self.origins)))
        for whole in range(1, sets.count):
            self.onward[whole] = self._choices(whole).min(axis=(1, 2))
        # alone[set]: the cost if this vehicle serves the set, from its own start and ready time.
        self.alone = self.onward[:, -1] + vehicle.ready_s * self.weight

    def first_trip(self, whole: int, origin: int) -> tuple[int, int]:
        """Return the pickups and the facility of the best first trip towards serving a set."""
        choices = self._choices(whole)[self.origins.index(origin)]
        part, facility = divmod(int(choices.argmin()), choices.shape[1])
        return int(self.sets.parts_of(whole)[part]), facility

    def _choices(self, whole: int) -> Floats:
        """Return the cost of serving a set, by origin, first trip and its facility."""
        parts = self.sets.parts_of(whole)
        rests = whole ^ parts
        later = self.onward[rests, :-1] + (self.unloading[parts] * self.weight[rests])[:, None]
        choices: Floats = self.durations[:, parts] * self.weight[whole] + later
        return choices

    def _tours(
        self, vehicle: Vehicle, locations: list[int], facility_locations: list[int]
    ) -> Floats:
        """Return the shortest drive by origin, set and facility, by the Held–Karp algorithm."""
        members = self.sets.members
        inner = vehicle.times.between(locations, locations)
        paths = np.full((len(self.origins), self.sets.count, len(locations)), np.inf)
        stops = np.arange(len(locations))
        paths[:, 1 << stops, stops] = vehicle.times.between(self.origins, locations)
        for size in range(2, len(locations) + 1):
            for last in stops:
                wholes = np.flatnonzero((members.sum(axis=1) == size) & members[:, last])
                before = paths[:, wholes ^ (1 << last)]
                paths[:, wholes, last] = (before + inner[:, last]).min(axis=2)
        homeward = vehicle.times.between(locations, facility_locations)
        tours: Floats = (paths[..., None] + homeward).min(axis=2)
        return tours
