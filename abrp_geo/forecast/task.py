"""One run of a study, as a worker plans it."""

from dataclasses import dataclass, replace

from abrp_geo import messages
from abrp_geo.errors import collect_warnings
from abrp_geo.forecast.sampling import as_requests
from abrp_geo.model.plan import NO_BED_CAUSES, RESCUE_CAUSES
from abrp_geo.model.study import Option, Run
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.output.timetable import to_timetable
from abrp_geo.planning.solving import solve_on_roads
from abrp_geo.planning.zoning import with_imposed_times
from abrp_geo.roads.geometry import Box, Floats
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map import cache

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
    """Keep these roads and their footpaths for this worker's later tasks, and drop any others."""
    for other in set(_roads) - {(roads.key, roads.box)}:
        _roads.pop(other, None)
    kept = _roads.setdefault((roads.key, roads.box), roads)
    if "paths" in roads.memo:
        kept.memo.setdefault("paths", roads.memo["paths"])
    return kept


def run_task(task: Task, sent: RoadSource | None = None) -> Run | None:
    """Plan one run. Return None if the roads were not sent, and are not in the worker's cache."""
    roads = _roads.get(task.roads_id) if sent is None else keep_roads(sent)
    # A worker cannot read the footpaths for itself.
    if task.scenario.settings.walk and not sent and not (roads and "paths" in roads.memo):
        return None
    if roads is None:
        key, box = task.roads_id
        if (roadmap := cache.fetch(key, box)) is None:
            return None
        loaded = RoadSource("the roads", key, None, box=box)
        loaded.roadmap = roadmap
        roads = keep_roads(loaded)
    with collect_warnings(quietly=True) as warnings:
        requests = as_requests(task.lonlat)
        on_roads = OnRoads(with_imposed_times(replace(task.scenario, requests=requests)), roads)
        (solution,) = solve_on_roads(on_roads, [task.scenario.settings.method])
        plan = to_timetable(on_roads.incident, on_roads.locations, solution)
    if messages.search_interrupted() in warnings:
        # A search that was cut short must not be recorded as a finished run.
        raise KeyboardInterrupt
    arrivals = {stop.id: trip.arrive_s for trip in plan.trips for stop in trip.stops}
    out_of_time = (one for one in solution.turned_away if one.cause in RESCUE_CAUSES)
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
        arrivals_s=tuple(arrivals.get(request.id) for request in requests),
        people_without_a_bed=sum(e.people for e in plan.unserved if e.cause in NO_BED_CAUSES),
        late_people=plan.summary.late_people + sum(one.cargo.people for one in out_of_time),
    )
