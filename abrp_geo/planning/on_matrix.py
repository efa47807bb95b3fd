"""An incident laid on a matrix of travel times, with no roads."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from abrp_geo.errors import InputError, warn
from abrp_geo.model.plan import Unserved
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.to_problem import PlaceIndex
from abrp_geo.solve.problem import UNREACHABLE, Matrix


def on_matrix(incident: Incident, ids: Sequence[str], seconds: NDArray[np.float64]) -> PlaceIndex:
    """The first row is the facility, and the others are the requests."""
    fleet = incident.vehicles
    if lost := [v.id for v in fleet if v.lat is not None or v.start_facility not in (None, *ids)]:
        raise InputError(
            f"{', '.join(lost)}: with a matrix, a vehicle's start must be one of its ids."
        )
    if not np.isfinite(seconds).all():
        through = shortest_path(csgraph_from_dense(seconds, null_value=np.inf))
        if (np.isinf(seconds) & np.isfinite(through)).any():
            warn("The matrix has blank cells. Those journeys go by way of its other places.")
        seconds = np.where(np.isinf(seconds), through, seconds)
    stranded = np.flatnonzero(np.isinf(seconds[0] + seconds[:, 0])).tolist()
    starts = [ids.index(vehicle.start_facility or ids[0]) for vehicle in fleet]
    reason = "the matrix has no route both there and back"
    return PlaceIndex(
        facilities=[0],
        starts=starts,
        requests=range(1, len(ids)),
        times=[Matrix(np.minimum(seconds, UNREACHABLE).astype(np.int64))] * len(fleet),
        barred=[
            frozenset(range(len(ids)) if np.isinf(seconds[start, 0]) else ()) for start in starts
        ],
        unserved={
            place - 1: Unserved(id=ids[place], people=1, reason=reason, cause="unreachable")
            for place in stranded
        },
    )
