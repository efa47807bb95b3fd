"""Set the annealing up from a problem, and cool it on a schedule."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from abrp_geo.solve.annealing.arrays import to_instance, to_routes, to_state, typical_hop_s
from abrp_geo.solve.annealing.kernel import anneal
from abrp_geo.solve.annealing.ruin import MOST_REMOVED
from abrp_geo.solve.annealing.state import PEOPLE, WEIGHT, Instance
from abrp_geo.solve.budget import Budget
from abrp_geo.solve.parts import count_smallest
from abrp_geo.solve.problem import NEVER, RED, Problem, Route

log = logging.getLogger(__name__)

_STAGES = 400
# For each pair of pickups.
_STEPS_TO_SETTLE = 25
_LEAST_SIZE_WITH_GROUPS = 25


class _Style(NamedTuple):
    """How a chain cools, and how it prices a broken limit."""

    # The first and last temperature, as shares of the cost of one typical hop.
    hot: float
    cold: float
    # How far the temperature follows the weight that waits on the changed trip.
    tilt: float
    # It gets cheaper while more than this share of the steps break none.
    sound: float = 0.3
    cheaper: float = 0.85
    dearer: float = 1.2


# The first does best on a few trips and the second on many. The third climbs over deadlines.
_EVEN, _TILTED = _Style(0.5, 0.005, 0.0), _Style(1.5, 0.03, 0.6)
_DARING = _Style(3.0, 0.01, 0.6, sound=0.0, cheaper=0.3, dearer=1.05)


def search(problem: Problem, start: Sequence[Route], seed: int, budget: Budget) -> list[Route]:
    """Improve on `start`, which breaks no limit, and keep that so.

    A vehicle must unload everyone who begins aboard at the end of its first trip.
    """
    data = to_instance(problem, start)
    # Two chains, however many cores there are, so that every machine finds the same plan.
    is_tight = any(p.due_s < NEVER and p.rank != RED for p in problem.pickups)
    styles = (_TILTED, _DARING if is_tight else _EVEN)
    seeds = np.random.default_rng(seed).integers(2**62, size=len(styles)).tolist()
    chains = [_Chain(problem, data, start, *pair) for pair in zip(seeds, styles, strict=True)]
    with budget.paused():
        log.info("Loading the search; its first use compiles it, in about 15 s")
        chains[0].run(0, 1.0, 0.0)

    # A few large groups leave much to decide, too.
    pickups = max(len(data.draws), min(count_smallest(problem), _LEAST_SIZE_WITH_GROUPS))
    trips_per_vehicle, hop_s = len(start) / len(problem.carriers), typical_hop_s(data)
    all_steps = _default_steps(pickups, trips_per_vehicle, data)
    # A small problem gains more from cooling several times than from cooling slowly.
    coolings = max(1, all_steps // (_STEPS_TO_SETTLE * pickups**2))
    stage_steps = max(10, all_steps // _STAGES)
    allowed_s, stage, done = budget.left_s, 0, 0.0
    with ThreadPoolExecutor(len(chains)) as pool:
        while done < 1 and not budget.spent:
            log.debug("Regrouping", extra={"done": done})
            steps = min(stage_steps, 1_000) if budget.limited else stage_steps
            for running in [
                pool.submit(chain.run, steps, hop_s, done * coolings % 1) for chain in chains
            ]:
                running.result()
            stage += 1
            done = 1 - budget.left_s / allowed_s if budget.limited else stage / _STAGES
    return to_routes(min((chain.best for chain in chains), key=lambda best: int(best.cost[0])))


def _default_steps(pickups: int, trips_per_vehicle: float, data: Instance) -> int:
    """Steps grow with the problem, and shrink where long series or long trips make each dear."""
    stops_per_trip = pickups / (trips_per_vehicle * len(data.vehicles))
    dearness = (40 + trips_per_vehicle + stops_per_trip + 2 * len(data.vehicles)) / 110
    return int(min(250 * pickups**2, max(400_000, 4_000 * pickups), 700_000 / max(1.0, dearness)))


class _Chain:
    """One independent run of the annealing."""

    def __init__(
        self, problem: Problem, data: Instance, start: Sequence[Route], seed: int, style: _Style
    ) -> None:
        self.data, self.style = data, style
        self.work, self.kept, self.best = (to_state(problem, start) for _ in range(3))
        self.best.cost[0] = NEVER << 20
        self.seed = np.array([seed], np.int64)
        self.removed = np.zeros((MOST_REMOVED, 3), np.int64)
        self.lightest = float(data.pickups[:, WEIGHT].min())
        self.weight = self.penalty = float(data.pickups[:, WEIGHT] @ data.pickups[:, PEOPLE])

    def run(self, steps: int, hop_s: float, done: float) -> None:
        hot, cold, tilt = self.style[:3]
        # The weight that waits on a trip in the middle of a vehicle's series.
        typical = self.weight / len(self.data.vehicles) / 2
        temperature = float(hop_s * typical ** (1 - tilt) * hot * (cold / hot) ** done)
        states = (self.work, self.kept, self.best, self.removed, self.seed)
        sound = anneal(self.data, *states, steps, temperature, self.penalty, tilt)
        too_dear = sound > self.style.sound * steps
        self.penalty *= self.style.cheaper if too_dear else self.style.dearer
        self.penalty = min(max(self.penalty, self.lightest), 1e12)
