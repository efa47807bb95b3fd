"""Run a study's plans on any executor, sending each worker the roads once at most."""

import logging
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import AbrpError, InputError
from abrp_geo.forecast.task import Task, run_task
from abrp_geo.model.study import Run
from abrp_geo.roads.loading import RoadSource

log = logging.getLogger(__name__)

_CONNECT_S = 10
# Enough to keep a large cluster busy, without queueing a whole study at once.
_MOST_IN_FLIGHT = 512


def run_all(
    tasks: Sequence[Task],
    roads: RoadSource,
    executor: Executor,
    record: Callable[[Task, Run], None],
) -> None:
    """Run the tasks, and record each as it finishes.

    A task goes out without the roads, and again with them if its worker turns out to lack them.
    """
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
        raise AbrpError(messages.study_worker_died()) from error
    finally:
        for future in running:
            future.cancel()


@contextmanager
def executor_for(
    executor: Executor | None, scheduler: str | None, roads: RoadSource
) -> Iterator[Executor]:
    """Yield the caller's executor, a Dask cluster's, or else a pool on all the local cores."""
    if executor and scheduler:
        raise InputError(messages.executor_and_scheduler())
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
    """Make a worker ignore Ctrl-C, since the study's own process stops it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _dask_client(address: str, roads: RoadSource) -> Iterator[Any]:
    try:
        from abrp_geo.forecast.cluster import connected
    except ImportError as error:
        raise InputError(messages.dask_not_installed()) from error
    with connected(address, roads, _CONNECT_S) as client:
        yield client
