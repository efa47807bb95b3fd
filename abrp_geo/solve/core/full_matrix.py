"""All travel times fetched at once, for the searches that would ask for most of them anyway."""

from dataclasses import replace
from functools import cache

import numpy as np

from abrp_geo.solve.core.problem import Matrix, Problem


def with_known_times(problem: Problem) -> Problem:
    """Return the problem with its travel times in full matrices.

    Only the locations are renumbered, so routes for either problem fit the other.
    """
    if all(isinstance(times, Matrix) for times in problem.profiles.values()):
        return problem
    locations = sorted(
        {pickup.location for pickup in problem.pickups}
        | {f.location for f in problem.facilities}
        | {vehicle.start for vehicle in problem.vehicles}
    )
    rows = {location: row for row, location in enumerate(locations)}
    matrices = {
        key: Matrix(times.between(locations, locations).astype(np.int32))
        for key, times in problem.profiles.items()
    }

    @cache
    def barred(old: frozenset[int]) -> frozenset[int]:
        return frozenset(rows[location] for location in old if location in rows)

    return replace(
        problem,
        pickups=tuple(
            replace(pickup, location=rows[pickup.location]) for pickup in problem.pickups
        ),
        facilities=tuple(replace(f, location=rows[f.location]) for f in problem.facilities),
        vehicles=tuple(
            replace(v, start=rows[v.start], times=matrices[id(v.times)], barred=barred(v.barred))
            for v in problem.vehicles
        ),
    )
