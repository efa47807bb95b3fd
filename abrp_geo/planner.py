"""The pipeline: from a list of people to a routed plan."""

import logging
from typing import Any, Unpack

from abrp_geo.errors import collect_warnings
from abrp_geo.forecast.calibration import calibrate_plan
from abrp_geo.model.settings import Method
from abrp_geo.planning.assembly import assemble
from abrp_geo.planning.drawing import draw_trips, on_the_map
from abrp_geo.planning.incident import read_incident
from abrp_geo.planning.options import PlanOptions, given
from abrp_geo.planning.places import to_problem
from abrp_geo.planning.scene import Scene
from abrp_geo.planning.terrain import roads_for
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

        scene = Scene(incident, roads)
        scene.check()

        log.info("Planning with %s", method)
        solution = solve(to_problem(scene.incident, scene.places), incident.settings)
        timetable = assemble(scene.incident, scene.places, solution)

        mapped = on_the_map(timetable, scene, draw_trips(timetable, scene, solution))
        calibration = calibrate_plan(timetable, scene)
    return promote(mapped, Plan, calibration=calibration, warnings=tuple(warnings))
