"""Warnings about a finished plan that say what the user could choose differently."""

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.plan import PlanData


def advise(plan: PlanData) -> None:
    """Warn if the method ignores the objective, or if anyone is picked up after their deadline."""
    if plan.method == "given":
        return
    if plan.method == "gr" and plan.settings.objective != "mean":
        warn(messages.gr_is_for_the_mean())
    elif plan.settings.objective == "satisfaction" and not plan.settings.curves:
        warn(messages.satisfaction_is_a_line())
    if late := plan.summary.late_people:
        if plan.method == "regroup":
            warn(messages.people_are_late(late))
        else:
            warn(messages.people_are_late_in_request_order(late, plan.method))
