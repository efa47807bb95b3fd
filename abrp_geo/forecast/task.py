"""One run of a study, as a worker plans it."""

from dataclasses import dataclass, replace

from abrp_geo import messages
from abrp_geo.errors import collect_warnings
from abrp_geo.forecast.sampling import as_requests
from abrp_geo.model.study import Option, Run
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.output.timetable import to_timetable
from abrp_geo.planning.problem.to_problem import to_problem
from abrp_geo.roads.geometry import Box, Floats
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map import cache
from abrp_geo.solve.methods import solve

# In a worker's process: the roads that it was last given.
_roads: dict[tuple[str, Box | None], RoadSource] = {}


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    """What a worker needs for one run, apart from the roads, which are large and sent apart."""

    key: str
    # The roads' cache key, and the box if they are part of a large file.
    roads_id: tuple[str, Box | None]
    scenario: Incident
    # Where each person waits.
    lonlat: Floats
    option: Option
    incident: int


def keep_roads(roads: RoadSource) -> RoadSource:
    """Keep these roads for this worker's later tasks, and drop any others."""
    for other in set(_roads) - {(roads.key, roads.box)}:
        _roads.pop(other, None)
    return _roads.setdefault((roads.key, roads.box), roads)


def run_task(task: Task, sent: RoadSource | None = None) -> Run | None:
    """Plan one run. Return None if the roads were not sent, and are not in the worker's cache."""
    roads = _roads.get(task.roads_id)
    if roads is None and sent is not None:
        roads = keep_roads(sent)
    if roads is None:
        key, box = task.roads_id
        if (roadmap := cache.fetch(key, box)) is None:
            return None
        loaded = RoadSource("the roads", key, None, box=box)
        loaded.roadmap = roadmap
        roads = keep_roads(loaded)
    with collect_warnings(quietly=True) as warnings:
        on_roads = OnRoads(replace(task.scenario, requests=as_requests(task.lonlat)), roads)
        solution = solve(to_problem(on_roads.incident, on_roads.locations), task.scenario.settings)
        plan = to_timetable(on_roads.incident, on_roads.locations, solution)
    if messages.search_interrupted() in warnings:
        # A search that was cut short must not be recorded as a finished run.
        raise KeyboardInterrupt
    arrivals = {stop.id: trip.arrive_s for trip in plan.trips for stop in trip.stops}
    return Run(
        option=task.option,
        vehicles=len(plan.vehicles),
        incident=task.incident,
        trips=plan.summary.trips,
        people=plan.summary.people,
        unserved_people=plan.summary.unserved_people,
        mean_arrival_s=round(plan.summary.mean_arrival_s, 1),
        last_arrival_s=plan.summary.last_arrival_s,
        drive_s=plan.summary.drive_s,
        arrivals_s=tuple(arrivals.get(request.id) for request in plan.requests),
    )
