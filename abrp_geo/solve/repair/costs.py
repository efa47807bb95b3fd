"""What waiting and broken promises cost."""

from typing import NamedTuple

from abrp_geo.solve.core.cargo import UNIT_WEIGHT
from abrp_geo.solve.core.problem import NEVER
from abrp_geo.solve.repair.promises import NOTICEABLE_S, Promise

# After waiting this long, a minute counts as two. After twice as long, it counts as three.
_PATIENCE_S = 6 * 3600
# Giving a caller or a driver new orders counts as this much waiting.
CHANGE_S = 300


def growth(waited_s: float) -> float:
    """Return what a further second counts for, after this long a wait."""
    return 1 + waited_s / _PATIENCE_S


class Caller(NamedTuple):
    """What the score needs to know of one pickup."""

    # Their place in the queue, the time of their call, and the weight of each of them.
    place: int
    called_s: int
    weight: float
    last: Promise | None
    first: Promise | None
    # Under --max-delay, the latest that they may board and arrive.
    board_by_s: int = NEVER
    arrive_by_s: int = NEVER

    def costs(self, offer: Promise) -> tuple[float, float, float]:
        """Return what one of them costs: in waiting, in broken promises, and per second more."""
        waited_s = max(0, offer.arrive_s - self.called_s)
        rate = self.weight * growth(waited_s)
        broken_s = steepness = 0.0
        if (first := self.first) and (slip_s := offer.arrive_s - first.arrive_s) > 0:
            # A slip costs its cube. It counts double once it is as long as the wait that was first
            # promised, and sooner for those who weigh more.
            promised_s = max(NOTICEABLE_S, first.arrive_s - self.called_s)
            steepness = (slip_s / promised_s * max(1, self.weight / UNIT_WEIGHT)) ** 2
            broken_s = steepness * slip_s
        if last := self.last:
            is_retimed = abs(offer.board_s - last.board_s) > NOTICEABLE_S
            if is_retimed or offer.vehicle != last.vehicle or offer.facility != last.facility:
                broken_s += CHANGE_S
        return waited_s * (self.weight + rate) / 2, broken_s * rate, rate * (1 + 3 * steepness)
