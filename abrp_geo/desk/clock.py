"""What time it is in an incident. A drill's clock is held, and moved by hand."""

from datetime import datetime, timedelta

from abrp_geo.clock import DAY_S, LATEST_S, clock_time, moment_text, seconds_from
from abrp_geo.model.plan import PlanData

# To print the sheets and hand them out.
_LEAD = timedelta(minutes=5)
# After this, the vehicles are no longer where a plan that waits to be accepted has them.
FRESH_S = 300


def now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


def soon() -> datetime:
    return (now() + _LEAD + timedelta(seconds=59)).replace(second=0)


def since_start_s(plan: PlanData) -> int | None:
    """Negative before it. None if the plan has no start."""
    return seconds_from(plan.settings.start, now())


def is_drill(plan: PlanData) -> bool:
    """Whether it is for another day than today."""
    since_s = since_start_s(plan)
    return since_s is None or abs(since_s - revised_s(plan)) > DAY_S


def revised_s(plan: PlanData) -> int:
    return plan.revision.at_s if plan.revision else 0


def now_text(plan: PlanData, held_s: int | None) -> str:
    start, since_s = plan.settings.start, since_start_s(plan)
    if held_s is not None or since_s is None:
        return moment_text(start, now_s(plan, held_s))
    ahead = f", start at {moment_text(start, 0)}" * (since_s < 0)
    return f"{clock_time(start, since_s):%H:%M}{ahead}"


def now_s(plan: PlanData, held_s: int | None) -> int:
    """Never before the plan's own beginning."""
    second = (since_start_s(plan) or 0) if held_s is None else held_s
    return min(max(second, revised_s(plan)), LATEST_S)
