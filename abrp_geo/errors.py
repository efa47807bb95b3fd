"""The package's errors and its one warning."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar


class AbrpError(Exception):
    """Something went wrong, and the message says what to do about it."""


class InputError(AbrpError):
    """The input cannot be used. The message names the file, the rows and the remedy."""


class AbrpWarning(UserWarning):
    """The work went on, but someone should read this before trusting the result."""


class InputDoubt(AbrpWarning):
    """A file may have said something that the plan does not use."""


_NAMES_LISTED = 8
_collectors: ContextVar[tuple[list[str], ...]] = ContextVar("collectors", default=())
_quiet: ContextVar[bool] = ContextVar("quiet", default=False)


def warn(message: str, kind: type[AbrpWarning] = AbrpWarning) -> None:
    """Tell the user now, and keep the message for the plan that is being made."""
    for collected in _collectors.get():
        if message not in collected:
            collected.append(message)
    if not _quiet.get():
        warnings.warn(message, kind, stacklevel=2)


@contextmanager
def collect_warnings(*, quietly: bool = False) -> Iterator[list[str]]:
    """Gather what `warn` is given inside the block, whatever the warning filters are."""
    collected: list[str] = []
    token = _collectors.set((*_collectors.get(), collected))
    quiet_token = _quiet.set(quietly or _quiet.get())
    try:
        yield collected
    finally:
        _quiet.reset(quiet_token)
        _collectors.reset(token)


def some_of(names: Sequence[str]) -> str:
    """The first few, for a message."""
    more = len(names) - _NAMES_LISTED
    return ", ".join(names[:_NAMES_LISTED]) + (f" and {more} more" if more > 0 else "")
