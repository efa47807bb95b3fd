"""What the user could choose differently, told once a plan is made."""

from abrp_geo.errors import warn
from abrp_geo.model.plan import PlanData

GR_IS_FOR_THE_MEAN = (
    "The rule of gr is for the mean arrival, and --objective last does not change it. "
    "Use --method regroup, or ordered."
)


def advise(plan: PlanData) -> None:
    if plan.method == "gr" and plan.settings.objective == "last":
        warn(GR_IS_FOR_THE_MEAN)
    if late := plan.summary.late_people:
        remedy = (
            "Add vehicles, or send other help."
            if plan.method == "regroup"
            else f"{plan.method} does not look at deadlines; --method regroup may make nobody late."
        )
        who = "1 person is" if late == 1 else f"{late:,} people are"
        warn(f"{who} picked up after the deadline. {remedy}")
