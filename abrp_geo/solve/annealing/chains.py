"""Independent runs of the annealing, with the prices and temperatures that suit their aim."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from abrp_geo.solve.annealing.arrays import needs_full_kernel, to_state
from abrp_geo.solve.annealing.kernel import KERNELS
from abrp_geo.solve.annealing.records import RemovalRecord, new_records
from abrp_geo.solve.annealing.ruin import MOST_REMOVED
from abrp_geo.solve.annealing.state import Instance
from abrp_geo.solve.core.cargo import RED, UNIT_WEIGHT
from abrp_geo.solve.core.losses import price_of_loss
from abrp_geo.solve.core.problem import NEVER, Aim, Problem, Route
from abrp_geo.solve.core.score import Score, score_of


class ChainStyle(NamedTuple):
    """How a chain cools, and how it prices a broken limit."""

    # The first and last temperature, as shares of the cost of one typical hop.
    hot: float
    cold: float
    # How far the temperature follows the weight that waits on the changed trip.
    tilt: float = 0.0
    # The penalty for a broken limit is multiplied by `cheaper` after a stage in which more than
    # this share of the steps broke none, and by `dearer` after any other.
    sound_share: float = 0.3
    cheaper: float = 0.85
    dearer: float = 1.2
    # For the last arrival, the price of a second beyond the horizon, in seconds of work. For
    # deadlines and shifts, the price of a typical late stop, in hops. For satisfaction, how many
    # times as much as the arrivals it counts at first.
    price: float = 0.0
    # How far before the best last arrival the horizon lies at first, as a share of it.
    reach: float = 0.0


# _EVEN does best on a few trips, and _TILTED on many. _DARING gets past tight limits, because it
# runs hot and breaks them cheaply.
_EVEN, _TILTED = ChainStyle(0.5, 0.005), ChainStyle(1.5, 0.03, 0.6)
_DARING = ChainStyle(3.0, 0.01, 0.6, sound_share=0.0, cheaper=0.3, dearer=1.05)
_FOR_LAST = ChainStyle(1.5, 0.02, price=3, reach=0.05), ChainStyle(3.0, 0.1, price=10, reach=0.01)
_FOR_LATE = ChainStyle(10.0, 0.1, price=40), ChainStyle(30.0, 1.5, price=100)
_FOR_LOSS = ChainStyle(1.5, 0.01, 0.6, price=2), ChainStyle(3.0, 0.02, price=30)
# The share of steps that move whole trips, where trips are long and where each has one stop.
_FEW_TRIP_MOVES, _MANY_TRIP_MOVES = 0.15, 0.7


def chains_for(
    problem: Problem, data: Instance, start: Sequence[Route], aim: Aim, seed: int
) -> list["Chain"]:
    """Return the chains that search for `aim`, each beginning at `start`.

    There are two, however many cores there are, so that every machine finds the same plan.
    """
    pickups = data.pickups.copy()
    if aim == "mean":
        has_due_times = any(p.due_s < NEVER and p.rank != RED for p in problem.pickups)
        has_rules = problem.minds_deadlines or problem.has_shifts or problem.claims.count > 0
        is_tight = problem.aim != "mean" or has_rules or has_due_times
        kind, styles = Chain, (_TILTED, _DARING if is_tight else _EVEN)
        if problem.minds_last:
            pickups["due_s"] = np.minimum(pickups["due_s"], score_of(problem, start).last_s)
        data = data._replace(loss_is_a_limit=True)
    elif aim == "loss":
        kind, styles = _LossChain, _FOR_LOSS
    else:
        # Arrivals count for nothing yet. What keeps the trips short is a price on work.
        pickups["weight"] = 0
        if problem.has_intake:
            data = data._replace(class_weights=np.zeros_like(data.class_weights))
        data = data._replace(work_price=UNIT_WEIGHT, minds_last=aim == "last")
        kind = {"overtime": _OvertimeChain, "late": _LateChain, "last": _LastChain}[aim]
        styles = _FOR_LAST if aim == "last" else _FOR_LATE
    data = data._replace(pickups=pickups)
    seeds = np.random.default_rng(seed).integers(2**62, size=len(styles)).tolist()
    return [kind(problem, data, start, *pair) for pair in zip(seeds, styles, strict=True)]


class Chain:
    """One run of the annealing, which lowers the weighted sum of arrivals."""

    def __init__(
        self, problem: Problem, data: Instance, start: Sequence[Route], seed: int, style: ChainStyle
    ) -> None:
        self.data, self.style, self._kernel = data, style, KERNELS[needs_full_kernel(problem)]
        self.work, self.kept, self.best = (to_state(problem, start) for _ in range(3))
        # Worse than any plan, so that the first call of the kernel records `start` as the best.
        self.best.totals[0] = NEVER << 20
        self.seed = np.array([seed], np.int64)
        self.removed = new_records(RemovalRecord, MOST_REMOVED)
        weights, groups = data.pickups["weight"], data.pickups["groups"]
        self.lightest = float((weights // data.pickups["size"]).min() + data.work_price)
        self.penalty = float(weights @ groups + data.work_price)
        # The weight that waits on a trip in the middle of a vehicle's series.
        self.typical = float(weights @ groups) / len(data.vehicles) / 2 + data.work_price
        self.stop_urgency = float(data.pickups["urgency"] @ groups) / len(data.draws)
        self.trip_moves = max(_FEW_TRIP_MOVES, _MANY_TRIP_MOVES * len(start) / len(data.draws))
        self._anneal(data, 0, 1.0)
        # At this price the plan's loss costs as much as its arrivals.
        own = self.best.totals[0]
        self.loss_price = price_of_loss(int(own.cost), int(own.loss)) if problem.losses else 0.0

    @property
    def best_score(self) -> Score:
        """The best plan's score, with the search's own cost in place of the objective."""
        own = self.best.totals[0]
        faults = (own.broken_s, own.misuse_s, own.overtime, own.late)
        return Score(0, *faults, own.finish_s, own.loss, own.cost)

    @property
    def is_done(self) -> bool:
        """Whether the aim is met, so that further steps would gain nothing."""
        return False

    def run(self, steps: int, done: float) -> None:
        """Take some steps, then adjust the penalty. `done` is how far it has cooled, 0 to 1."""
        hot, cold, tilt = self.style.hot, self.style.cold, self.style.tilt
        temperature = self.data.hop_s * self.typical ** (1 - tilt) * hot * (cold / hot) ** done
        sound_steps = self._anneal(self._priced(done), steps, temperature * self._scale(done))
        is_too_dear = sound_steps > self.style.sound_share * steps
        self.penalty *= self.style.cheaper if is_too_dear else self.style.dearer
        self.penalty = min(max(self.penalty, self.lightest), 1e12)

    def _priced(self, done: float) -> Instance:
        """Return the instance with the prices for this point of the cooling.

        One more stop that is late, or in overtime, is as bad as a limit broken by a few hops.
        """
        price = 4 * self.penalty * self.data.hop_s / self.stop_urgency
        loss_price = self.loss_price * self.penalty / UNIT_WEIGHT
        return self.data._replace(late_price=price, overtime_price=price, loss_price=loss_price)

    def _scale(self, done: float) -> float:
        """Return how many times the cost of the arrivals the whole priced cost is."""
        return 1.0

    def _anneal(self, data: Instance, steps: int, temperature: float) -> int:
        states = (self.work, self.kept, self.best, self.removed, self.seed)
        settings = (temperature, self.penalty, self.style.tilt, self.trip_moves)
        return self._kernel(data, *states, steps, *settings)


class _LastChain(Chain):
    """A chain that brings the last arrival forward, by charging for work beyond a horizon.

    The horizon lies a little before the best last arrival so far, and in the end just before it.
    """

    def _priced(self, done: float) -> Instance:
        last_s = int(self.best.totals[0].finish_s)
        horizon_s = int((last_s - 1) * (1 - self.style.reach * (1 - done)))
        horizon_price = int(self.style.price * self.data.work_price)
        return super()._priced(done)._replace(horizon_s=horizon_s, horizon_price=horizon_price)


class _LossChain(Chain):
    """A chain that lowers the loss of satisfaction.

    Where a curve is level, only the arrivals can guide it. They count for less and less.
    """

    @property
    def is_done(self) -> bool:
        return not self.best.totals[0].loss

    def _priced(self, done: float) -> Instance:
        return super()._priced(done)._replace(loss_price=self.loss_price * self._scale(done))

    def _scale(self, done: float) -> float:
        return float(self.style.price * 100**done)


class _LateChain(Chain):
    """A chain that lowers the weight of those who miss their deadline."""

    @property
    def is_done(self) -> bool:
        return not self.best.totals[0].late

    def _priced(self, done: float) -> Instance:
        """Raise the price of lateness, until even the lightest person is worth any drive."""
        hops = self.style.price * 100**done
        late_price = hops * self.data.hop_s * self.data.work_price / self.stop_urgency
        # Overtime comes before lateness in the score.
        return self.data._replace(late_price=late_price, overtime_price=2 * late_price)


class _OvertimeChain(_LateChain):
    """A chain that lowers the weight of those whose trip ends after its vehicle's shift."""

    @property
    def is_done(self) -> bool:
        return not self.best.totals[0].overtime

    def _priced(self, done: float) -> Instance:
        return self.data._replace(overtime_price=super()._priced(done).late_price)
