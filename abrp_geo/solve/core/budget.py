"""When a search has to stop: at the user's time limit, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Budget:
    """Without a time limit it never looks at the clock, so results repeat."""

    def __init__(self, seconds: float | None = None, effort: float = 1.0) -> None:
        # With no time limit, the share of its usual steps that a search takes.
        self.effort = effort
        self.limited = seconds is not None and math.isfinite(seconds)
        self._ends_at = math.inf if seconds is None else time.monotonic() + seconds
        self._interrupt = threading.Event()
        self._parent: Budget | None = None
        self.paused_s = 0.0
        # Whether anything stopped early because this budget, or a share of it, was spent.
        self.ran_out = False

    @property
    def interrupted(self) -> bool:
        return self._interrupt.is_set()

    @property
    def left_s(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self._ends_at - time.monotonic())

    @property
    def spent(self) -> bool:
        budget: Budget | None = self
        while budget and self.left_s == 0:
            budget.ran_out = True
            budget = budget._parent
        return self.left_s == 0

    @property
    def overrun_s(self) -> float:
        return time.monotonic() - self._ends_at + self.paused_s

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage, which Ctrl-C ends too."""
        return self._child(self.left_s * fraction)

    def at_least(self, seconds: float) -> "Budget":
        return self._child(max(self.left_s, seconds))

    def _child(self, seconds: float) -> "Budget":
        child = Budget(seconds if self.limited else None, self.effort)
        child._interrupt, child._parent = self._interrupt, self
        return child

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For loading code, which is no part of the search."""
        began = time.monotonic()
        yield
        budget: Budget | None = self
        while budget:
            budget._ends_at += time.monotonic() - began
            budget.paused_s += time.monotonic() - began
            budget = budget._parent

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
