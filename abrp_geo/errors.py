"""The package's errors and warnings. Each carries a `Message`."""

import errno
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from abrp_geo import messages
from abrp_geo.messages import Message

_DLL_FAILURE = "DLL load failed|Could not find module"


class AbrpError(Exception):
    """Something went wrong, and the message says what to do about it."""

    def __init__(self, *args: object) -> None:
        # Users' programs raise these too, with whatever arguments an exception takes.
        coded = args[0] if args and isinstance(args[0], Message) else None
        super().__init__(*((coded.text,) if coded else args))
        self.message = coded or messages.uncoded(self)


class InputError(AbrpError):
    """The input cannot be used. The message names the file, the rows and the remedy."""


class AbrpWarning(UserWarning):
    """The work went on, but someone should read this before trusting the result."""


class InputDoubt(AbrpWarning):
    """A file may have said something that the plan does not use."""


def explained(error: Exception) -> Message:
    """Return what any error means for the user, with its remedy."""
    if failure := _dll_failure(error):
        return messages.runtime_missing(str(failure).strip().partition("\n")[0].rstrip("."))
    if isinstance(error, AbrpError):
        return error.message
    if isinstance(error, PermissionError) and error.filename:
        return messages.file_refused(error.filename, error.strerror)
    if isinstance(error, OSError) and error.filename:
        return messages.file_failed(error.filename, error.strerror)
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return messages.disk_full()
    return messages.unforeseen_failure(repr(error))


def _dll_failure(error: BaseException | None) -> BaseException | None:
    """Return Windows' failure to load a DLL, if that is this error or one behind it."""
    while error:
        # Python has no class for it, only its words: for a module, and for `ctypes`.
        if isinstance(error, ImportError | OSError) and re.match(_DLL_FAILURE, str(error)):
            return error
        error = error.__cause__ or error.__context__
    return None


_collectors: ContextVar[tuple[list[Message], ...]] = ContextVar("collectors", default=())
_quiet: ContextVar[bool] = ContextVar("quiet", default=False)


def warn(message: Message, kind: type[AbrpWarning] = AbrpWarning) -> None:
    """Tell the user now, and keep the message for the plan that is being made."""
    for collected in _collectors.get():
        if message not in collected:
            collected.append(message)
    if not _quiet.get():
        warnings.warn(message.text, kind, stacklevel=2)


@contextmanager
def collect_warnings(*, quietly: bool = False, apart: bool = False) -> Iterator[list[Message]]:
    """Gather what `warn` is given inside the block, whatever the warning filters are.

    If `apart`, the blocks around this one do not get it too.
    """
    collected: list[Message] = []
    token = _collectors.set((collected,) if apart else (*_collectors.get(), collected))
    quiet_token = _quiet.set(quietly or _quiet.get())
    try:
        yield collected
    finally:
        _quiet.reset(quiet_token)
        _collectors.reset(token)
