"""The time that a search may take: it stops at the user's time limit, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Budget:
    """The time that is left for a search.

    Without a time limit the clock has no effect on the search, so results repeat.
    """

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
        """Whether the user has pressed Ctrl-C."""
        return self._interrupt.is_set()

    @property
    def left_s(self) -> float:
        """The seconds that are left: infinite without a limit, and 0 after Ctrl-C."""
        return 0.0 if self.interrupted else max(0.0, self._ends_at - time.monotonic())

    @property
    def spent(self) -> bool:
        """Whether no time is left. If so, asking sets `ran_out` here and in every parent."""
        budget: Budget | None = self
        while budget and self.left_s == 0:
            budget.ran_out = True
            budget = budget._parent
        return self.left_s == 0

    @property
    def overrun_s(self) -> float:
        """The seconds by which the limit has been passed, including the time spent paused."""
        return time.monotonic() - self._ends_at + self.paused_s

    def share(self, fraction: float) -> "Budget":
        """Return a budget for one stage, with a fraction of the time left. Ctrl-C ends it too."""
        return self._child(self.left_s * fraction)

    def at_least(self, seconds: float) -> "Budget":
        """Return a budget with all the time that is left, or with `seconds` if that is more."""
        return self._child(max(self.left_s, seconds))

    def _child(self, seconds: float) -> "Budget":
        child = Budget(seconds if self.limited else None, self.effort)
        child._interrupt, child._parent = self._interrupt, self
        return child

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock while loading code or travel times, which is no part of the search."""
        began = time.monotonic()
        yield
        budget: Budget | None = self
        while budget:
            budget._ends_at += time.monotonic() - began
            budget.paused_s += time.monotonic() - began
            budget = budget._parent

    @contextmanager
    def ended_by_ctrl_c(self) -> Iterator[None]:
        """Make the first Ctrl-C in the block spend the budget. A second interrupts as usual."""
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
