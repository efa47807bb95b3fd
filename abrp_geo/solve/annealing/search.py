"""The entry to the annealing: it sets chains up for one aim, and cools them in stages."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from abrp_geo.solve.annealing.ahead import finish_compiling
from abrp_geo.solve.annealing.arrays import needs_full_kernel, to_instance, to_routes
from abrp_geo.solve.annealing.chains import chains_for
from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import Aim, Problem, Route
from abrp_geo.solve.core.split_problem import count_smallest

log = logging.getLogger(__name__)

_STAGES = 400
# The steps that one cooling needs, for each pair of pickups.
_STEPS_TO_SETTLE = 25
_LEAST_SIZE_WITH_GROUPS = 25
_PROGRESS_LABELS = {
    "overtime": "Keeping to the shifts",
    "late": "Meeting deadlines",
    "last": "Shortening the clearance",
    "loss": "Raising the satisfaction",
    "mean": "Regrouping",
}


def search(
    problem: Problem, start: Sequence[Route], aim: Aim, seed: int, budget: Budget
) -> list[Route]:
    """Return routes that improve on `start` for `aim`. No earlier term of the score gets worse.

    In `start`, a vehicle must unload everyone who begins aboard at the end of its first trip.
    """
    data = to_instance(problem, start)
    with budget.paused():
        log.info("Loading the search; its first use compiles it, in about half a minute")
        finish_compiling(is_full=needs_full_kernel(problem))
        chains = chains_for(problem, data, start, aim, seed)

    # A few large pickups can be split in many ways, so they count as more.
    pickups = max(len(data.draws), min(count_smallest(problem), _LEAST_SIZE_WITH_GROUPS))
    all_steps = _default_steps(pickups, len(start) / len(problem.vehicles), problem)
    all_steps = int(all_steps * budget.effort)
    if problem.aim != "mean":
        # Two searches are made, and the second has little room to move.
        all_steps = all_steps * (3 if aim == problem.aim else 2) // 4
    # A small problem gains more from cooling several times than from cooling slowly.
    coolings = max(1, all_steps // (_STEPS_TO_SETTLE * pickups**2))
    stage_steps = max(10, all_steps // _STAGES)
    allowed_s, stage, done = budget.left_s, 0, 0.0
    with ThreadPoolExecutor(len(chains)) as pool:
        while done < 1 and not any(chain.is_done for chain in chains) and not budget.spent:
            log.debug(_PROGRESS_LABELS[aim], extra={"done": done})
            steps = min(stage_steps, 1_000) if budget.limited else stage_steps
            for running in [pool.submit(chain.run, steps, done * coolings % 1) for chain in chains]:
                running.result()
            stage += 1
            done = 1 - budget.left_s / allowed_s if budget.limited else stage / _STAGES
    return to_routes(problem, min(chains, key=lambda chain: chain.best_score).best)


def _default_steps(pickups: int, trips_per_vehicle: float, problem: Problem) -> int:
    """Return how many steps a chain takes when there is no time limit.

    They grow with the problem, and shrink where long series or long trips make each step slow.
    """
    stops_per_trip = pickups / (trips_per_vehicle * len(problem.vehicles))
    step_cost = (40 + trips_per_vehicle + stops_per_trip + 2 * len(problem.vehicles)) / 110
    if problem.has_queues:
        # The queues are worked out for the whole fleet at every step.
        step_cost += (pickups + trips_per_vehicle * len(problem.vehicles) ** 2) / 1_500
    return int(min(250 * pickups**2, max(400_000, 4_000 * pickups), 700_000 / max(1.0, step_cost)))
