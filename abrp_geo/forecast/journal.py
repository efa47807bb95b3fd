"""A study's finished runs, one line each, so that a killed study goes on where it stopped."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import msgspec
from filelock import FileLock, Timeout

from abrp_geo import messages
from abrp_geo.errors import AbrpError
from abrp_geo.model.study import Run


class RunJournal:
    """The finished runs by key, which are appended to a file if there is one.

    A key covers all of a run's inputs, so a changed study reuses only the runs that still hold.
    """

    def __init__(self, file: BinaryIO | None) -> None:
        self._file = file
        self.runs: dict[str, Run] = {}
        line = b"\n"
        for line in file or ():
            # A kill can leave the last line cut short.
            with suppress(msgspec.MsgspecError):
                self.runs.update(msgspec.json.decode(line, type=dict[str, Run]))
        if file and not line.endswith(b"\n"):
            file.write(b"\n")

    def record(self, key: str, run: Run) -> None:
        """Keep a finished run, and make sure that it has reached the disk."""
        self.runs[key] = run
        if self._file:
            self._file.write(msgspec.json.encode({key: run}) + b"\n")
            self._file.flush()
            os.fsync(self._file.fileno())


@contextmanager
def open_journal(folder: Path | None) -> Iterator[RunJournal]:
    """Lock a study's folder and open its journal. With no folder, runs are kept only in memory."""
    if folder is None:
        yield RunJournal(None)
        return
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with (
            FileLock(folder / ".abrp-geo-study.lock", timeout=0),
            (folder / ".abrp-geo-runs.jsonl").open("a+b") as file,
        ):
            file.seek(0)
            yield RunJournal(file)
    except Timeout as error:
        raise AbrpError(messages.study_already_running(folder)) from error
