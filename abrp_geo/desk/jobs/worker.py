"""A process that does one job at a time. It writes nothing to the folder, so it can be killed."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from abrp_geo import messages
from abrp_geo.errors import explained
from abrp_geo.messages import Message

_PROGRESS_EVERY_S = 0.1


class JobProgress(NamedTuple):
    """What a job is doing now."""

    doing: Message | None = None
    # A share, where it is known.
    done: float | None = None


class JobOutcome(NamedTuple):
    """A job's result, or else why it has none."""

    value: Any = None
    problem: Message | None = None


class Worker:
    """The desk's handle on the process."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def begin(self, work: Callable[[], object]) -> None:
        """Send the process a function to call."""
        self._pipe.send(work)

    def news(self, wait_s: float) -> JobProgress | JobOutcome | None:
        """Wait for progress or an outcome. Raise EOFError or OSError if the process has died."""
        return self._pipe.recv() if self._pipe.poll(wait_s) else None

    def kill(self) -> None:
        """End the process at once."""
        self._process.kill()
        self._process.join()
        self._pipe.close()


class _Reporter(logging.Handler):
    """Passes the package's log records on as progress."""

    def __init__(self, send: Callable[[JobProgress], None]) -> None:
        super().__init__()
        self._send, self._last_sent = send, 0.0

    def emit(self, record: logging.LogRecord) -> None:
        done = getattr(record, "done", None)
        if done is None or time.monotonic() - self._last_sent > _PROGRESS_EVERY_S:
            self._last_sent = time.monotonic()
            is_coded = isinstance(record.msg, Message)
            doing: Any = record.msg if is_coded else messages.uncoded(record.getMessage())
            self._send(JobProgress(doing, done))


def _work(pipe: Any) -> None:
    """Do the jobs that come down the pipe. This is the process's main function."""
    # Ctrl-C reaches this process too, but the desk decides what to do about it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_desk, daemon=True).start()
    # As in `cli.main`.
    gc.set_threshold(200_000, 20, 20)
    warnings.simplefilter("ignore")
    sending = threading.Lock()

    def send(message: JobProgress | JobOutcome) -> None:
        with sending:
            pipe.send(message)

    logger = logging.getLogger("abrp_geo")
    logger.addHandler(_Reporter(send))
    logger.setLevel(logging.DEBUG)
    with suppress(EOFError, OSError):
        while True:
            send(_outcome(pipe.recv()))


def _outcome(work: Callable[[], object]) -> JobOutcome:
    try:
        return JobOutcome(work())
    except Exception as error:
        problem = explained(error)
        if problem.is_a(messages.unforeseen_failure) and os.environ.get("ABRP_GEO_DEBUG"):
            logging.exception("A job failed")
        return JobOutcome(problem=problem)


def _end_with_the_desk() -> None:
    if desk := multiprocessing.parent_process():
        desk.join()
        os._exit(1)
