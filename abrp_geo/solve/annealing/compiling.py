"""How the search's functions are compiled."""

import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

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
    return cast(
        Function, _widen_integers(numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))
    )


def inlined(function: Function) -> Function:
    """The same for the inner loops, where passing two dozen arrays costs more than the work."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, _widen_integers(numba.njit(**options)(function)))


def _widen_integers(dispatcher: Any) -> Any:
    """Numba would compile it again for each constant and each size of integer that it is given."""
    template_for = dispatcher.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        kinds = (numba.int64 if isinstance(a, numba.types.Integer) else a for a in arguments)
        return template_for(tuple(map(numba.types.unliteral, kinds)), keywords)

    dispatcher.get_call_template = widened
    return dispatcher


def is_cached(function: Any) -> bool:
    """Also true where there is no cache to compile it into."""
    folder, python = function.stats.cache_path, "py{}{}".format(*sys.version_info)
    return not folder or any(Path(folder).glob(f"*_{_SOURCES}-*.{python}*.nbi"))
