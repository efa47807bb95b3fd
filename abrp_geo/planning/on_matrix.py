"""Planning on a matrix of travel times, with no roads."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from abrp_geo.errors import InputError, warn
from abrp_geo.model.inputs import Facility, Request
from abrp_geo.model.plan import Unserved
from abrp_geo.model.profile import BUS
from abrp_geo.planning.incident import Incident, check_incident
from abrp_geo.planning.options import make_read_options, make_settings, parse_start
from abrp_geo.planning.to_problem import PlaceIndex
from abrp_geo.read.matrix import read_matrix
from abrp_geo.read.vehicles import read_fleet
from abrp_geo.solve.problem import UNREACHABLE, Matrix


def read_matrix_incident(
    matrix: Any, capacity: Any, vehicles: Any, options: Mapping[str, Any]
) -> tuple[Incident, PlaceIndex]:
    """One person waits at every row but the first, in request order."""
    settings = replace(make_settings(options), start=parse_start(options.get("start")))
    fleet, _ = read_fleet(vehicles, capacity, BUS, make_read_options(options), settings.start)
    ids, seconds = read_matrix(matrix, options.get("encoding"))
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
    incident = Incident(
        requests=tuple(Request(id=name) for name in ids[1:]),
        facilities=(Facility(id=ids[0]),),
        vehicles=fleet,
        profiles=(),
        settings=settings,
    )
    check_incident(incident)
    return incident, PlaceIndex(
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
