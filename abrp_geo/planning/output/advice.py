"""What the user could choose differently, told once a plan is made."""

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.plan import PlanData


def advise(plan: PlanData) -> None:
    if plan.method == "gr" and plan.settings.objective == "last":
        warn(messages.gr_is_for_the_mean())
    if late := plan.summary.late_people:
        remedy = (
            "Add vehicles, or send other help."
            if plan.method == "regroup"
            else f"{plan.method} does not look at deadlines; --method regroup may make nobody late."
        )
        who = "1 person is" if late == 1 else f"{late:,} people are"
        warn(f"{who} picked up after the deadline. {remedy}")
