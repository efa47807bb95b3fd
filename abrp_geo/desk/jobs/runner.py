"""Run the wanted jobs one by one, and keep each outcome while its job is wanted."""

import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from abrp_geo import messages
from abrp_geo.desk.jobs.worker import JobOutcome, JobProgress, Worker

# A job that is no longer wanted gets this long to end, since a kill unloads the roads.
_GRACE_S = 2.0


class Job(NamedTuple):
    """A piece of slow work for the worker's process."""

    # Equal keys mean equal results.
    key: str
    # What the page says meanwhile.
    label: str
    work: Callable[[], object]
    # A key for the roads that it loads. It runs to its end while any wanted job needs the same.
    loads: str = ""
    # It only warms the process, so a new process needs it again.
    is_rehearsal: bool = False


class JobRunner:
    """A thread that feeds jobs to a worker, and replaces the worker when it is killed."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._wanted: dict[str, Job] = {}
        self._outcomes: dict[str, JobOutcome] = {}
        self._progress: tuple[str, JobProgress] | None = None
        self._worker: Worker | None = None
        self._must_stop = self._is_closed = False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def want(self, jobs: Sequence[Job]) -> None:
        """Replace the list of wanted jobs. Those that are done already keep their outcomes."""
        with self._changed:
            self._wanted = {job.key: job for job in jobs}
            self._outcomes = {k: one for k, one in self._outcomes.items() if k in self._wanted}
            self._changed.notify_all()

    def outcomes(self) -> dict[str, JobOutcome]:
        """Return the outcomes of the finished jobs, by key."""
        with self._changed:
            return dict(self._outcomes)

    def doing(self) -> tuple[Job, JobProgress] | None:
        """Return the job in hand and its progress, or None if all are done."""
        with self._changed:
            if (job := self._first_undone()) is None:
                return None
            key, progress = self._progress or ("", JobProgress())
            return job, progress if key == job.key else JobProgress()

    def wait(self, most_s: float) -> None:
        """Wait until the job in hand is done, but no longer than this."""
        with self._changed:
            if job := self._first_undone():
                self._changed.wait_for(lambda: self._first_undone() is not job, most_s)

    def stop(self) -> None:
        """Give up every unfinished job, and kill the one that is running."""
        with self._changed:
            for key in self._wanted:
                self._outcomes.setdefault(key, JobOutcome(problem=messages.job_stopped()))
            self._must_stop = True

    def try_again(self) -> None:
        """Run the jobs again that failed or were stopped."""
        with self._changed:
            self._outcomes = {k: one for k, one in self._outcomes.items() if not one.problem}
            self._changed.notify_all()

    def close(self) -> None:
        """End the thread and the worker."""
        with self._changed:
            self._must_stop = self._is_closed = True
            self._changed.notify_all()
        self._thread.join()

    def _first_undone(self) -> Job | None:
        return next((job for key, job in self._wanted.items() if key not in self._outcomes), None)

    def _run(self) -> None:
        # It loads its libraries while the user looks at the page.
        self._worker = Worker()
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._is_closed or self._first_undone())
                if self._is_closed or (job := self._first_undone()) is None:
                    break
                self._must_stop = False
            outcome = self._do(job)
            with self._changed:
                if outcome and job.key in self._wanted:
                    self._outcomes[job.key] = outcome
                    self._changed.notify_all()
        self._end_worker()

    def _do(self, job: Job) -> JobOutcome | None:
        """Run one job in the worker. Return None if it was given up."""
        wanted_at = time.monotonic()
        try:
            self._worker = self._worker or Worker()
            self._worker.begin(job.work)
            while not self._must_stop and time.monotonic() - wanted_at < _GRACE_S:
                if isinstance(news := self._worker.news(0.05), JobOutcome):
                    return news
                if news:
                    self._progress = job.key, news
                if self._is_of_use(job):
                    wanted_at = time.monotonic()
        except (EOFError, OSError):
            self._end_worker()
            return JobOutcome(problem=messages.job_died())
        self._end_worker()
        return None

    def _is_of_use(self, job: Job) -> bool:
        with self._changed:
            loads = {other.loads for other in self._wanted.values()} - {""}
            return job.key in self._wanted or job.loads in loads

    def _end_worker(self) -> None:
        if self._worker:
            self._worker.kill()
        self._worker = None
        with self._changed:
            for key, job in self._wanted.items():
                if job.is_rehearsal and self._outcomes.get(key) == JobOutcome():
                    del self._outcomes[key]
