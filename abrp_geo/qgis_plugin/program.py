"""Find `abrp-geo` and run it, passing on its progress and QGIS's cancel button."""

from __future__ import annotations

import os
import queue
import re
import shlex
import shutil
import subprocess
import threading
from collections.abc import Iterable
from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException

SETTING = "ABRP_GEO_PROGRAM"
# QGIS points these at its own Python and libraries, which would break ours.
_OWN_TO_QGIS = ("PYTHON", "PROJ_", "GDAL_", "QT_")
_PLAN_WRITTEN = (0, 3)


def find_program() -> str:
    """Return the path of `abrp-geo`, from the plugin's setting or from PATH."""
    named = ProcessingConfig.getSetting(SETTING) or "abrp-geo"
    found = shutil.which(named)
    if not found:
        raise QgsProcessingException(
            f"The program {named} was not found. Install abrp-geo with Python 3.11 or later, "
            "as its "
            "README says. Then put it on PATH, or choose it under Settings > Options > "
            "Processing > "
            "Providers > abrp-geo."
        )
    return found


def split_options(text: str) -> list[str]:
    """Split typed options into arguments, as a shell would."""
    # A backslash is part of a Windows path, not an escape.
    return shlex.split(text.replace("\\", "\\\\"))


def run(command: list[str], feedback: Any) -> bool:
    """Run the program, and show its output as it comes. Return False if the user cancelled."""
    lines: queue.Queue[str | None] = queue.Queue()
    said: list[str] = []
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        env={key: value for key, value in os.environ.items() if not key.startswith(_OWN_TO_QGIS)},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        threading.Thread(target=_forward, args=(process.stdout, lines), daemon=True).start()
        while True:
            if feedback.isCanceled():
                process.terminate()
            try:
                line = lines.get(timeout=0.2)
            except queue.Empty:
                continue
            if line is None:
                break
            said.append(line)
            _report(line, feedback)
    if feedback.isCanceled():
        return False
    if process.returncode not in _PLAN_WRITTEN:
        first = next((i for i, line in enumerate(said) if "error: " in line), -1)
        raise QgsProcessingException("\n".join(said[first:]))
    return True


def _forward(stream: Iterable[str], lines: queue.Queue[str | None]) -> None:
    """Put each line of output on the queue, and then None."""
    for line in stream:
        lines.put(line.rstrip())
    lines.put(None)


def _report(line: str, feedback: Any) -> None:
    """Show a line of output in QGIS as progress, a warning or plain text."""
    progress = re.fullmatch(r"(.*): (\d+)%", line)
    if progress:
        feedback.setProgressText(progress[1])
        feedback.setProgress(int(progress[2]))
    elif line.startswith(("warning: ", "UNSERVED", "FOLLOW UP", "COUNT DIFFERS", "NOT FOUND")):
        feedback.pushWarning(line)
    else:
        feedback.pushConsoleInfo(line)
