"""Terminal output. Results go to standard output, and all else to standard error."""

import io
import logging
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from abrp_geo.errors import AbrpWarning, InputDoubt
from abrp_geo.write.terminal_text import printable

_CLEAR_LINE = "\r" + " " * 60 + "\r"
# The doubts that a result has listed already, and that `reporting` therefore does not repeat.
_doubts_shown: set[str] = set()


def say(message: str) -> None:
    """Print a line to standard error."""
    _clear_progress()
    print(printable(message), file=sys.stderr, flush=True)


def _clear_progress() -> None:
    if sys.stderr.isatty():
        print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)


class _TerminalReporter(logging.Handler):
    """Prints each log line and warning once, and keeps doubts about the files for the end.

    A log record with a share `done` is progress, and is shown only now and then.
    """

    def __init__(self) -> None:
        super().__init__()
        self._printed: set[str] = set()
        self._last_shown = time.monotonic()
        self.doubts: list[str] = []

    def warn(self, message: Warning | str, *_: object, **__: object) -> None:
        """Stand in for `warnings.showwarning`."""
        if isinstance(message, InputDoubt):
            self.doubts.append(str(message))
        else:
            self.once(f"warning: {message}")

    def once(self, message: str) -> None:
        if message not in self._printed:
            self._printed.add(message)
            self._last_shown = time.monotonic()
            say(message)

    def emit(self, record: logging.LogRecord) -> None:
        done, is_terminal = getattr(record, "done", None), sys.stderr.isatty()
        if done is None:
            self.once(record.getMessage())
        elif time.monotonic() - self._last_shown > (0.3 if is_terminal else 3):
            self._last_shown = time.monotonic()
            _clear_progress()
            # On a terminal the cursor goes back, so that whatever comes next covers the line.
            end = "\r" if is_terminal else "\n"
            print(f"{record.getMessage()}: {done:.0%}", end=end, file=sys.stderr, flush=True)


def show(result: object, doubts: Iterable[str] = ()) -> None:
    """Print a result to standard output. `doubts` are those that its text lists."""
    _clear_progress()
    _doubts_shown.update(doubts)
    print(result, flush=True)


@contextmanager
def reporting() -> Iterator[None]:
    """Send the package's logs and warnings to the terminal for the length of the block."""
    for stream in (sys.stdout, sys.stderr):
        # Windows pipes default to a code page that has no β and no Japanese.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    logger, reporter = logging.getLogger("abrp_geo"), _TerminalReporter()
    level = logger.level
    logger.addHandler(reporter)
    logger.setLevel(logging.DEBUG)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", AbrpWarning)
            warnings.showwarning = reporter.warn
            yield
    finally:
        # Doubts come last, where they are not scrolled away.
        for doubt in reporter.doubts:
            if doubt not in _doubts_shown:
                reporter.once(f"warning: {doubt}")
        _doubts_shown.clear()
        logger.removeHandler(reporter)
        logger.setLevel(level)
