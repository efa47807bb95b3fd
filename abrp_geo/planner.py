"""The pipeline: from a list of people to a routed plan."""

import logging
from typing import Any, Unpack

from abrp_geo.errors import collect_warnings
from abrp_geo.forecast.calibration import calibrate_plan
from abrp_geo.model.settings import Method
from abrp_geo.planning.drawing import draw_trips, on_the_map
from abrp_geo.planning.incident import read_incident
from abrp_geo.planning.on_roads import OnRoads
from abrp_geo.planning.options import PlanOptions, given
from abrp_geo.planning.road_source import roads_for
from abrp_geo.planning.timetable import to_timetable
from abrp_geo.planning.to_problem import to_problem
from abrp_geo.results import Plan, promote
from abrp_geo.solve.methods import solve

log = logging.getLogger(__name__)


def plan(
    requests: Any,
    facility: Any,
    capacity: float | None = None,
    *,
    method: Method = "gr",
    vehicles: Any = 1,
    **options: Unpack[PlanOptions],
) -> Plan:
    """Plan the trips that bring everyone to a facility soonest.

    `requests` is a path or a (Geo)DataFrame. `facility` is (lat, lon), a path or a frame, and
    `vehicles` a number, a path or a frame. `capacity` is in seats; `math.inf` means no limit.
    The options are those of `abrp-geo plan`. Raises `InputError` if the input cannot be used.
    """
    chosen = given(options, PlanOptions) | {"method": method}
    with collect_warnings() as warnings:
        incident = read_incident(requests, facility, capacity, vehicles, chosen)
        roads = roads_for(incident, chosen)

        on_roads = OnRoads(incident, roads)
        on_roads.check()

        log.info("Planning with %s", method)
        solution = solve(to_problem(on_roads.incident, on_roads.places), incident.settings)
        timetable = to_timetable(on_roads.incident, on_roads.places, solution)

        mapped = on_the_map(timetable, on_roads, draw_trips(timetable, on_roads, solution))
        calibration = calibrate_plan(timetable, on_roads)
    return promote(mapped, Plan, calibration=calibration, warnings=tuple(warnings))
