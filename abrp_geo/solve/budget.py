"""When a search has to stop: at the user's time limit, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Budget:
    """Without a time limit it never looks at the clock, so results repeat."""

    def __init__(self, seconds: float | None = None) -> None:
        self.limited = seconds is not None and math.isfinite(seconds)
        self._ends = math.inf if seconds is None else time.monotonic() + seconds
        self._interrupt = threading.Event()

    @property
    def interrupted(self) -> bool:
        return self._interrupt.is_set()

    @property
    def left_s(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self._ends - time.monotonic())

    @property
    def spent(self) -> bool:
        return self.left_s == 0

    def share(self, fraction: float, *, timed: bool = True) -> "Budget":
        """A budget for one stage, which Ctrl-C ends too."""
        part = Budget(self.left_s * fraction if self.limited and timed else None)
        part._interrupt = self._interrupt
        return part

    @contextmanager
    def paused(self) -> Iterator[None]:
        began = time.monotonic()
        yield
        self._ends += time.monotonic() - began

    @contextmanager
    def ended_by_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C spends the budget; a second one interrupts as usual."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return

        def spend(*_: object) -> None:
            self._interrupt.set()
            signal.signal(signal.SIGINT, previous)

        previous = signal.signal(signal.SIGINT, spend) or signal.SIG_DFL
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
