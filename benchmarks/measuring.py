"""Wall time and peak memory of a whole process."""

import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def run(*command: object) -> Cost:
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    # Status 3 is a plan in which someone is unserved.
    if process.returncode not in (0, 3):
        raise SystemExit(f"This failed with status {process.returncode}: {command}")
    return Cost(time.perf_counter() - began, peak / 1e6)


def medians_in_turns(repeats: int, *commands: Sequence[object]) -> list[Cost]:
    """In turns, so that all meet the same load."""
    rounds = [[run(*command) for command in commands] for _ in range(repeats)]
    return [
        sorted(own, key=lambda cost: cost.seconds)[repeats // 2]
        for own in zip(*rounds, strict=True)
    ]


def median_of(repeats: int, *command: object) -> Cost:
    return medians_in_turns(repeats, command)[0]
