"""The pipeline: from an incident to a routed plan.

`api` checks a user's arguments and reads their files, and then comes here. The steps themselves
are in `planning`.
"""

import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from abrp_geo import messages
from abrp_geo.forecast.calibration import calibrate_plan
from abrp_geo.model.plan import PlanData
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.network.road_parts import positions_of, snap_to_enough_roads
from abrp_geo.planning.network.road_source import Area, roads_for
from abrp_geo.planning.output.drawing import draw_trips, on_the_map
from abrp_geo.planning.output.timetable import to_timetable
from abrp_geo.planning.problem.to_problem import LocationIndex
from abrp_geo.planning.solving import solve_on_matrix, solve_on_roads

log = logging.getLogger(__name__)


def plan_on_roads(incident: Incident, area: Area) -> PlanData:
    """Plan the incident on the area's roads, with drawn routes and a calibration."""
    on_roads = snap_to_roads(incident, area)

    log.info(
        messages.planning_with(incident.method) if incident.trips is None else "Timing your trips"
    )
    (solution,) = solve_on_roads(on_roads, [incident.method])
    timetable = to_timetable(on_roads.incident, on_roads.locations, solution)

    # Calibrating is mostly CP-SAT, which needs no GIL.
    with ThreadPoolExecutor(1) as pool:
        calibration = pool.submit(calibrate_plan, timetable, on_roads)
        mapped = on_the_map(timetable, on_roads, draw_trips(timetable, on_roads, solution))
        fitted = calibration.result()
    if fitted and any(stop.walk_m for trip in mapped.trips for stop in trip.stops):
        # The tour constant is for tours from door to door.
        fitted = replace(fitted, predicted_mean_arrival_s=None, predicted_arrivals_s=())
    return replace(mapped, calibration=fitted)


def plan_on_matrix(incident: Incident, locations: LocationIndex) -> PlanData:
    """Plan the incident on a matrix of travel times. The plan has times, but no geography."""
    (solution,) = solve_on_matrix(incident, locations, [incident.method])
    return to_timetable(incident, locations, solution)


def snap_to_roads(incident: Incident, area: Area) -> OnRoads:
    """Load enough roads, snap the incident to them, and check the result."""
    roads = roads_for(incident, area)
    snap_to = partial(OnRoads, incident)
    on_roads = snap_to_enough_roads(roads, positions_of(incident), incident.settings, snap_to)
    on_roads.check()
    return on_roads
