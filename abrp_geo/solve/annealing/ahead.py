"""Compilation in a helper process, while this one loads roads and plans in request order."""

import atexit
import gc
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

from abrp_geo.solve.annealing.arrays import to_instance
from abrp_geo.solve.annealing.chains import chains_for
from abrp_geo.solve.annealing.compiling import PartCompiler, is_cached
from abrp_geo.solve.annealing.kernel import KERNELS
from abrp_geo.solve.core.cargo import SEAT
from abrp_geo.solve.core.intake import Intake
from abrp_geo.solve.core.problem import (
    Facility,
    Load,
    Matrix,
    Pickup,
    Problem,
    Route,
    Vehicle,
)

# By whether it compiles the full kernel, which has queues and curves.
_helpers: dict[bool, subprocess.Popen[bytes]] = {}


def begin_compiling(*, is_full: bool = False) -> None:
    """Start a process that compiles the search into the cache, unless it is compiled already.

    If the helper fails, the search is compiled in this process when it is first used.
    """
    kernel = KERNELS[is_full]
    if is_full in _helpers or kernel.signatures or is_cached(kernel):  # type: ignore[attr-defined]
        return
    with suppress(OSError):
        helper = subprocess.Popen(
            [sys.executable, "-m", __name__, "full" if is_full else "plain"],
            # So that it finds this very copy of the package.
            cwd=Path(__file__).parents[3],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _helpers[is_full] = helper
        atexit.register(helper.kill)


def finish_compiling(*, is_full: bool = False) -> None:
    """Have the search compiled into the cache, and wait for that."""
    begin_compiling(is_full=is_full)
    if helper := _helpers.get(is_full):
        helper.wait()


def _compile(*, is_full: bool) -> None:
    """Set up a search of a tiny problem, which compiles the kernel."""
    problem = Problem(
        pickups=(Pickup(request=0, location=1), Pickup(request=1, location=2)),
        vehicles=(Vehicle(start=0, capacity=2 * SEAT, times=Matrix(1 - np.eye(3, dtype=int))),),
        facilities=(Facility(location=0, intake=Intake(1) if is_full else None),),
    )
    start = [Route(vehicle=0, loads=(Load(0, 1), Load(1, 1)), facility=0)]
    chains_for(problem, to_instance(problem, start), start, "mean", 0)


if __name__ == "__main__":
    gc.disable()
    PartCompiler.is_hurried = True
    # CPython keeps its frames in blocks, and frees a block whenever its first call returns. That
    # takes a quarter of Numba's time. One very large frame gets a block with room for all the
    # calls that it makes.
    _compile.__code__ = _compile.__code__.replace(co_stacksize=70_000)
    _compile(is_full=sys.argv[1:] == ["full"])
