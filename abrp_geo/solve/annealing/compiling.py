"""The decorators that compile the search's functions with Numba."""

import sys
import zlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., object])

_SOURCES = b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))
# It is in the name of the cached file, so that `is_cached` overlooks one that is out of date.
_CHECKSUM = zlib.crc32(_SOURCES + numba.__version__.encode())
# The longest wait for another process to compile, which may have been suspended.
_MOST_WAIT_S = 180

# Nothing compiled allocates, and without reference counting it runs several times faster.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class PartCompiler(Compiler):  # type: ignore[misc]
    """The compiler of the functions that only compiled code calls.

    Numba optimises a function again, with all that it calls, at each level of calls. That takes a
    third of its time. With `is_hurried`, only the entry point does so. What is cached is as fast,
    but the compiling process itself would run the code that was not optimised.
    """

    is_hurried = False

    def compile_extra(self, function: Any) -> Any:
        """Compile a function. If Numba renames the method that is replaced, it is only slower."""
        if self.is_hurried:
            library = self.state.targetctx.codegen().create_library(function.__qualname__)
            library._optimize_final_module = lambda: None
            self.state.library = library
        return super().compile_extra(function)


_PART_OPTIONS = {"no_cpython_wrapper": True, "pipeline_class": PartCompiler, **_OPTIONS}


def entry_point(function: Function, variant: str = "") -> Function:
    """Compile a function that Python calls, and cache it on disk with all that it calls.

    Each `variant` is compiled and cached on its own.
    """
    function = cast(Function, FunctionType(function.__code__, function.__globals__))
    # Numba notices a change to a function's own file, but not to the files of those that it calls.
    function.__qualname__ += f"_{variant}{_CHECKSUM}"
    try:
        return cast(Function, _compile_once(numba.njit(cache=True, **_OPTIONS)(function)))
    except RuntimeError:
        # Numba found no folder that it may write its cache to.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def compiled(function: Function) -> Function:
    """Compile a function that only compiled code calls. Python would crash on calling it."""
    return cast(Function, _widen_integers(numba.njit(**_PART_OPTIONS)(function)))


def inlined(function: Function) -> Function:
    """Compile a function as `compiled` does, but into each of its callers.

    This is for the inner loops, where passing two dozen arrays costs more than the work.
    """
    return cast(Function, _widen_integers(numba.njit(forceinline=True, **_PART_OPTIONS)(function)))


def _compile_once(dispatcher: Any) -> Any:
    """Make processes that find the cache empty take turns, so that only the first compiles.

    The system frees the lock when its holder dies. A process that cannot get it compiles anyway.
    """
    load_or_compile = dispatcher.compile

    def in_turn(signature: Any) -> Any:
        with ExitStack() as held:
            if not is_cached(dispatcher):
                path = Path(dispatcher.stats.cache_path, f"{dispatcher.py_func.__qualname__}.lock")
                # A timeout is an OSError too. Some file systems have no locks.
                with suppress(OSError, NotImplementedError):
                    held.enter_context(FileLock(path, timeout=_MOST_WAIT_S))
            return load_or_compile(signature)

    dispatcher.compile = in_turn
    return dispatcher


def _widen_integers(dispatcher: Any) -> Any:
    """Make a compiled function take every integer as an int64.

    Otherwise Numba would compile it again for each constant and each size of integer it is given.
    """
    template_for = dispatcher.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        kinds = (numba.int64 if isinstance(a, numba.types.Integer) else a for a in arguments)
        return template_for(tuple(map(numba.types.unliteral, kinds)), keywords)

    dispatcher.get_call_template = widened
    return dispatcher


def is_cached(function: Any) -> bool:
    """Return whether an entry point is in the cache, or has no cache to be compiled into."""
    folder, python = function.stats.cache_path, "py{}{}".format(*sys.version_info)
    # Numba writes the code (.nbc) after its index, and each file appears whole.
    pattern = f"*.{function.py_func.__qualname__}-*.{python}*.nbc"
    return not folder or any(Path(folder).glob(pattern))
