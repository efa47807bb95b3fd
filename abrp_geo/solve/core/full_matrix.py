"""Fetch every travel time at once, for the searches that would ask for most of them anyway."""

from dataclasses import replace
from functools import cache

import numpy as np

from abrp_geo.solve.core.problem import Matrix, Problem


def with_known_times(problem: Problem) -> Problem:
    """The same problem on matrices of its own places. Routes for the one fit the other."""
    if all(isinstance(times, Matrix) for times in problem.profiles.values()):
        return problem
    locations = sorted(
        {pickup.location for pickup in problem.pickups}
        | {end.location for end in problem.facilities}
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
        facilities=tuple(replace(end, location=rows[end.location]) for end in problem.facilities),
        vehicles=tuple(
            replace(c, start=rows[c.start], times=matrices[id(c.times)], barred=barred(c.barred))
            for c in problem.vehicles
        ),
    )
