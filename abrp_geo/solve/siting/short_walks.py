"""Moves chosen points to where people walk least, and uncovers nobody."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array

from abrp_geo.solve.siting.programs import Floats, Ints

# The walk of a home with no point. It is so long that no gain in metres makes up for one.
_UNCOVERED_M = 1e10
_ROUNDS = 3


def nearest_points(metres: Any, chosen: Ints) -> tuple[Ints, Floats]:
    """Return each home's nearest point as an index into `chosen`, or −1, and the walk to it.

    `metres` is a sparse matrix of homes by points, with no entry where the walk is too long.
    """
    walks = csc_array(metres)[:, chosen].tocoo()
    nearest, walk_m = np.full(metres.shape[0], -1), np.full(metres.shape[0], _UNCOVERED_M)
    # The shortest is written last.
    order = np.argsort(-walks.data, kind="stable")
    nearest[walks.row[order]], walk_m[walks.row[order]] = walks.col[order], walks.data[order]
    return nearest, walk_m


def with_short_walks(metres: Any, people: Ints, chosen: Ints, count: int) -> Ints:
    """Add points up to `count` where they shorten walks, and move each point to its best place."""
    by_point, by_home, points = csc_array(metres), csr_array(metres), chosen.tolist()

    def best(candidates: Ints, others: list[int]) -> tuple[int, float]:
        """Return the candidate that saves most walking beside the others, and how much."""
        walks = by_point[:, candidates].tocoo()
        before_m = nearest_points(by_point, np.array(others, np.int64))[1][walks.row]
        saved = people[walks.row] * (before_m - walks.data).clip(min=0)
        totals = np.bincount(walks.col, saved, len(candidates))
        return int(candidates[totals.argmax()]), float(totals.max())

    while len(points) < count and by_point.nnz:
        point, saved_m = best(np.arange(metres.shape[1]), points)
        if not saved_m:
            break
        points.append(point)
    for _ in range(_ROUNDS):
        for index, point in enumerate(points):
            homes = by_point.indices[by_point.indptr[point] : by_point.indptr[point + 1]]
            # A point that is worth moving to is near this one's nearest home.
            home = homes[
                by_point.data[by_point.indptr[point] : by_point.indptr[point + 1]].argmin()
            ]
            near = by_home.indices[by_home.indptr[home] : by_home.indptr[home + 1]]
            points[index], _ = best(np.append(point, near), points[:index] + points[index + 1 :])
    return np.array(points, np.int64)
