"""Lost satisfaction for the beam search: on the next trip, and by those who wait behind it."""

from abrp_geo.solve.core.cargo import RANKS
from abrp_geo.solve.core.problem import Load
from abrp_geo.solve.dispatch.departure import Departure

# Those of a class who still wait are taken to come in at so many times, evenly spread.
_SAMPLES = 8


class LossEstimates:
    """The losses after each trip that a departure could make.

    `pace_s` is about how long the fleet takes for each person.
    """

    def __init__(self, departure: Departure, pace_s: float) -> None:
        queue, self._candidates = departure.queue, departure.candidates
        assert queue.problem.losses
        self._problem, self._losses, self._pace_s = queue.problem, queue.problem.losses, pace_s
        self._waiting = [0] * RANKS
        for subqueue, sent in zip(queue.subqueues, departure.state.sent, strict=True):
            self._waiting[subqueue.rank] += subqueue.people - sent
        # The people of each class in each prefix of the candidates.
        self._prefixes = [[0] * RANKS]
        for load in self._candidates:
            self._prefixes.append(self._with(len(self._prefixes) - 1, load.people))

    def after(self, whole: int, taken: int, arrive_s: int, delay_s: float) -> tuple[int, float]:
        """Return the loss of a trip's people, and about that of the rest.

        The trip takes the first `whole` candidates, and `taken` of the next. The rest come in by
        class, from `delay_s` on.
        """
        classes, rest = self._with(whole, taken), 0.0
        for rank, (waiting, gone) in enumerate(zip(self._waiting, classes, strict=True)):
            if (left := waiting - gone) > 0:
                step_s = left * self._pace_s / _SAMPLES
                seconds = (int(delay_s + (n + 0.5) * step_s) for n in range(_SAMPLES))
                rest += left * sum(self._losses.at(rank, second) for second in seconds) / _SAMPLES
                delay_s += left * self._pace_s
        return self._losses.of(classes, arrive_s), rest

    def _with(self, whole: int, taken: int) -> list[int]:
        own = self._problem.classes([Load(self._candidates[whole].pickup, taken)])
        return [before + more for before, more in zip(self._prefixes[whole], own, strict=True)]
