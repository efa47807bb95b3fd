"""From the user's --objective to the terms of the score that a problem minds."""

from collections.abc import Sequence
from dataclasses import replace

from abrp_geo.model.inputs import PRIORITIES
from abrp_geo.model.settings import Settings
from abrp_geo.solve.core.losses import Losses
from abrp_geo.solve.core.problem import Problem, Route
from abrp_geo.solve.core.score import score_of


def with_aim(problem: Problem, settings: Settings, routes: Sequence[Route]) -> Problem:
    """Return the problem with the settings' objective. `routes` tell about how long a plan is."""
    if settings.objective != "satisfaction":
        return replace(problem, minds_last=settings.objective == "last")
    last_s = score_of(replace(problem, minds_last=True), routes).last_s
    # A plan may give up on a few people, and bring them in much later.
    horizon_s = 3 * max(last_s, *(vehicle.ready_s for vehicle in problem.vehicles))
    return replace(problem, losses=Losses(list(map(settings.curve_of, PRIORITIES)), horizon_s))
