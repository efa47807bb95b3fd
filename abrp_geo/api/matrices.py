"""Travel-time matrices: planning on one with no roads, and making one from the roads."""

import math
from typing import Unpack

import numpy as np
import pandas as pd

from abrp_geo import messages
from abrp_geo.api.keywords import FacilityInput, FleetInput, MatrixOptions, SolveOptions, TableInput
from abrp_geo.api.options import checked
from abrp_geo.api.reading import for_roads_alone, read_incident, read_matrix_incident
from abrp_geo.errors import InputError, collect_warnings, warn
from abrp_geo.model.settings import Method
from abrp_geo.model.stored_messages import reason_of, with_warnings
from abrp_geo.planner import plan_on_matrix, snap_to_roads
from abrp_geo.planning.output.advice import advise
from abrp_geo.results import Plan, promote
from abrp_geo.solve.core.problem import UNREACHABLE

MAX_MATRIX_REQUESTS = 5_000


def solve_matrix(
    matrix: TableInput,
    capacity: float | None = None,
    *,
    method: Method = "gr",
    requests: TableInput | None = None,
    facility: TableInput | None = None,
    vehicles: FleetInput = 1,
    **options: Unpack[SolveOptions],
) -> Plan:
    """Plan on a path or a DataFrame of seconds from row to column.

    The ids in `requests` and `facility`, and the vehicles' starts, name its rows. By default the
    first row is the facility, and one person waits at each other row.
    """
    chosen = checked(options, SolveOptions, method=method)
    with collect_warnings() as warnings:
        incident, locations = read_matrix_incident(
            matrix, requests, facility, capacity, vehicles, chosen
        )
        timetable = plan_on_matrix(incident, locations)
        advise(timetable)
    return promote(with_warnings(timetable, warnings), Plan, reading=chosen.reading.notes.summary())


def travel_matrix(
    requests: TableInput, facility: FacilityInput, **options: Unpack[MatrixOptions]
) -> pd.DataFrame:
    """Return a DataFrame of the seconds from each row to each column.

    The facility comes first, then the requests in queue order. The row and the column of a request
    that cannot be served are blank.
    """
    chosen = checked(options, MatrixOptions)
    incident = read_incident(requests, facility, math.inf, 1, for_roads_alone(chosen))
    ids = [incident.facilities[0].id, *(request.id for request in incident.requests)]
    if len(incident.facilities) > 1 or ids[0] in ids[1:]:
        raise InputError(messages.matrix_needs_one_facility())
    if len(ids) > MAX_MATRIX_REQUESTS + 1:
        raise InputError(
            messages.too_many_requests_for_matrix(incident.source, MAX_MATRIX_REQUESTS)
        )
    on_roads = snap_to_roads(incident, chosen.area)
    if unserved := [
        messages.id_with_reason(entry.id, reason_of(entry))
        for entry in on_roads.locations.unserved.values()
    ]:
        warn(messages.matrix_times_left_blank(unserved))
    locations = [0, *on_roads.locations.requests]
    seconds = on_roads.main.times.between(locations, locations)
    times = np.where(seconds < UNREACHABLE, seconds, np.nan)
    return pd.DataFrame(times, index=pd.Index(ids, name="id"), columns=ids)
