"""An incident's locations in a matrix of travel times, with no roads."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.planning.incident import Incident, left_unserved
from abrp_geo.planning.problem.to_problem import LocationIndex
from abrp_geo.solve.core.problem import UNREACHABLE, Matrix


def on_matrix(
    incident: Incident, ids: Sequence[str], seconds: NDArray[np.float64]
) -> LocationIndex:
    """Find each facility, vehicle start and request in a matrix whose rows are named by `ids`."""
    fleet, rows = incident.vehicles, {name: row for row, name in enumerate(ids)}
    if unknown_start := [
        v.id for v in fleet if v.lat is not None or v.start_facility not in (None, *ids)
    ]:
        raise InputError(messages.start_not_in_matrix(unknown_start))
    seconds = _without_gaps(seconds)
    facilities = [rows[facility.id] for facility in incident.facilities]
    requests = [rows[request.id] for request in incident.requests]

    # Locations that can all reach one another share a district, named by the first of them.
    joined = np.isfinite(seconds)
    districts = (joined & joined.T).argmax(axis=1)
    sizes = Counter(districts[requests].tolist())
    by_size = sorted(facilities, key=lambda location: -sizes[districts[location]])

    @cache
    def outside(district: int | None) -> frozenset[int]:
        return frozenset(np.flatnonzero(districts != district).tolist())

    starts = [rows[v.start_facility] if v.start_facility else by_size[0] for v in fleet]
    # Nothing need lead back to a start. A vehicle works in the largest district within reach.
    vehicle_districts = [
        next((int(districts[f]) for f in by_size if joined[s, f]), None) for s in starts
    ]
    if idle := [
        vehicle.id
        for vehicle, district in zip(fleet, vehicle_districts, strict=True)
        if district is None
    ]:
        warn(messages.no_matrix_route_from_start(idle))
    if len(facilities) > 1 and (unused := [ids[f] for f in facilities if not sizes[districts[f]]]):
        warn(messages.no_matrix_route_to_facilities(len(unused), unused))
    served = set(districts[facilities].tolist())
    is_same_place = (seconds == 0) & (seconds.T == 0) | np.eye(len(seconds), dtype=bool)
    return LocationIndex(
        facilities=facilities,
        starts=starts,
        requests=requests,
        doors=is_same_place.argmax(axis=1)[requests].tolist(),
        times=[Matrix(np.minimum(seconds, UNREACHABLE).astype(np.int64))] * len(fleet),
        barred=[outside(district) for district in vehicle_districts],
        unserved={
            number: left_unserved(r, r.everyone, "unreachable", messages.no_matrix_route())
            for number, r in enumerate(incident.requests)
            if districts[requests[number]] not in served
        },
    )


def _without_gaps(seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    """Fill each blank (infinite) cell with the shortest time by way of other rows, if any."""
    if np.isfinite(seconds).all():
        return seconds
    through = shortest_path(csgraph_from_dense(seconds, null_value=np.inf))
    if (np.isinf(seconds) & np.isfinite(through)).any():
        warn(messages.matrix_gaps_filled())
    return np.where(np.isinf(seconds), through, seconds)
