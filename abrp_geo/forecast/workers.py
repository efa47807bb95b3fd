"""Run a study's plans on any executor, sending each worker the roads once at most."""

import logging
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from abrp_geo.errors import AbrpError, InputError, collect_warnings
from abrp_geo.forecast.sampling import as_requests
from abrp_geo.model.study import Option, Run
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.on_roads import OnRoads
from abrp_geo.planning.timetable import to_timetable
from abrp_geo.planning.to_problem import to_problem
from abrp_geo.roads import cache
from abrp_geo.roads.geometry import Floats
from abrp_geo.roads.loading import RoadSource
from abrp_geo.solve.methods import INTERRUPTED, solve

log = logging.getLogger(__name__)

_CONNECT_S = 10
# Enough to keep a large cluster busy, without queueing a whole study at once.
_MOST_IN_FLIGHT = 512
# In a worker's process: the roads that it was last given.
_roads: dict[str, RoadSource] = {}


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    key: str
    roads_key: str
    stage: Incident
    people: Floats
    option: Option
    incident: int


def keep_roads(roads: RoadSource) -> RoadSource:
    for other in set(_roads) - {roads.key}:
        _roads.pop(other, None)
    return _roads.setdefault(roads.key, roads)


def run_task(task: Task, sent: RoadSource | None = None) -> Run | None:
    """None if this worker has neither been sent the roads nor has them in its cache."""
    roads = _roads.get(task.roads_key) or (sent and keep_roads(sent))
    if roads is None:
        if (roadmap := cache.fetch(task.roads_key)) is None:
            return None
        loaded = RoadSource("the roads", task.roads_key, None)
        loaded.roadmap = roadmap
        roads = keep_roads(loaded)
    with collect_warnings(quietly=True) as warnings:
        on_roads = OnRoads(replace(task.stage, requests=as_requests(task.people)), roads)
        solution = solve(to_problem(on_roads.incident, on_roads.places), task.stage.settings)
        plan = to_timetable(on_roads.incident, on_roads.places, solution)
    if INTERRUPTED in warnings:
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


def run_all(
    tasks: Sequence[Task],
    roads: RoadSource,
    executor: Executor,
    record: Callable[[Task, Run], None],
) -> None:
    queue, done = deque(tasks), 0
    running: dict[Future[Run | None], Task] = {}
    try:
        while queue or running:
            while queue and len(running) < _MOST_IN_FLIGHT:
                running[executor.submit(run_task, queue[0])] = queue[0]
                queue.popleft()
            finished = wait(running, return_when=FIRST_COMPLETED).done
            # Failures come last, so that what has finished beside them is recorded first.
            for future in sorted(finished, key=lambda future: future.exception() is not None):
                task = running.pop(future)
                if (run := future.result()) is None:
                    running[executor.submit(run_task, task, roads)] = task
                    continue
                record(task, run)
                done += 1
                log.debug("Planning %d runs", len(tasks), extra={"done": done / len(tasks)})
    except BrokenExecutor as error:
        raise AbrpError(
            "A worker died. Run the study again: it goes on where it stopped."
        ) from error
    finally:
        for future in running:
            future.cancel()


@contextmanager
def executor_for(
    executor: Executor | None, scheduler: str | None, roads: RoadSource
) -> Iterator[Executor]:
    if executor and scheduler:
        raise InputError("Give an executor or a scheduler, not both.")
    if executor:
        yield executor
    elif scheduler:
        with _dask_client(scheduler, roads) as client:
            yield client.get_executor()
    else:
        # Unlike the standard pool, loky needs no `__main__` guard, and its orphans time out.
        import loky

        pool = loky.ProcessPoolExecutor(loky.cpu_count(), timeout=5, initializer=_ignore_ctrl_c)
        try:
            yield pool
        finally:
            pool.shutdown(kill_workers=True)


def _ignore_ctrl_c() -> None:
    """The study's own process stops its workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _dask_client(address: str, roads: RoadSource) -> Iterator[Any]:
    try:
        from abrp_geo.forecast.cluster import connected
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask. Install the package with its "dask" extra.'
        ) from error
    with connected(address, roads, _CONNECT_S) as client:
        yield client
