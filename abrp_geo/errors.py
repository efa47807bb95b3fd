"""The package's errors and its one warning."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class AbrpError(Exception):
    """Something went wrong, and the message says what to do about it."""


class InputError(AbrpError):
    """The input cannot be used. The message names the file, the rows and the remedy."""


class AbrpWarning(UserWarning):
    """The work went on, but someone should read this before trusting the result."""


_collectors: ContextVar[tuple[list[str], ...]] = ContextVar("collectors", default=())


def warn(message: str) -> None:
    """Tell the user now, and keep the message for the plan that is being made."""
    for collected in _collectors.get():
        if message not in collected:
            collected.append(message)
    warnings.warn(message, AbrpWarning, stacklevel=2)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Gather what `warn` is given inside the block, whatever the warning filters are."""
    collected: list[str] = []
    token = _collectors.set((*_collectors.get(), collected))
    try:
        yield collected
    finally:
        _collectors.reset(token)
