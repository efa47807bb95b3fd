"""How the search's functions are compiled."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])

_SOURCES = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))

# Nothing compiled allocates, and without reference counting it runs several times faster.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry_point(function: Function) -> Function:
    """For what Python calls. It is cached on disk, with all that it calls in turn."""
    # Numba notices a change to a function's own file, but not to the files of those that it calls.
    function.__qualname__ += f"_{_SOURCES}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # Numba found no folder that it may write its cache to.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def compiled(function: Function) -> Function:
    """For compiled callers alone: Python would crash on calling it."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """The same for the inner loops, where passing two dozen arrays costs more than the work."""
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )
