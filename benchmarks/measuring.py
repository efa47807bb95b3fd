"""Wall time and peak memory of a whole process."""

import statistics
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import psutil


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float


Measure = TypeVar("Measure", float, Cost)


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


def medians_in_turns(
    repeats: int, *works: Callable[[], Measure], warm_ups: int = 0
) -> list[Measure]:
    """In turns, so that all meet the same load. Rounds that warm up are not counted."""
    rounds = [[work() for work in works] for _ in range(warm_ups + repeats)]
    return [statistics.median_high(own) for own in zip(*rounds[warm_ups:], strict=True)]


def median_of(repeats: int, *command: object) -> Cost:
    return medians_in_turns(repeats, lambda: run(*command))[0]
