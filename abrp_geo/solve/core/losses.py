"""Satisfaction curves as the solvers count them: what each person has lost by a given second."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abrp_geo.model.curves import Curve

# What the curve that falls most has lost at the horizon. Losses are whole numbers, so that equal
# plans tie exactly.
FULL_LOSS = 10**9
# Sums of this over a million people stay inside 64 bits.
_MOST_LOSS = 10**12
_LONGEST_TABLE_S = 1 << 20


class Losses:
    """The losses of each triage class. `table` has them by class and second, up to a horizon."""

    def __init__(self, curves: Sequence[Curve], horizon_s: int) -> None:
        self._curves = curves
        falls = (max(float(c(0) - c(second)) for c in curves) for second in (horizon_s, np.inf))
        self._scale = FULL_LOSS / next(filter(None, falls), 1.0)
        seconds = np.arange(min(horizon_s, _LONGEST_TABLE_S) + 1)
        self.table = np.array([self._lost(curve, seconds) for curve in curves])

    def at(self, rank: int, second: int) -> int:
        """Return what one person of the class loses by arriving then."""
        if second < self.table.shape[1]:
            return int(self.table.item(rank, second))
        return int(self._lost(self._curves[rank], second))

    def of(self, classes: Sequence[int], second: int) -> int:
        """Return what so many people of each class lose by arriving then."""
        return sum(count * self.at(rank, second) for rank, count in enumerate(classes) if count)

    def _lost(self, curve: Curve, seconds: ArrayLike) -> NDArray[np.int64]:
        lost = np.minimum((curve(0) - curve(seconds)) * self._scale, _MOST_LOSS)
        return np.asarray(lost.round(), np.int64)


def price_of_loss(objective: int, loss: int) -> float:
    """Return a price at which a plan's loss costs as much as its objective.

    It lets a search weigh one against the other.
    """
    return max(1, objective) / max(loss, FULL_LOSS // 100)
