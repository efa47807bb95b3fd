"""The time in an incident. A drill's clock is held, and moved by hand."""

from datetime import datetime, timedelta

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LATEST_S, clock_time, seconds_from
from abrp_geo.model.plan import PlanData

# To print the sheets and hand them out.
_LEAD = timedelta(minutes=5)
# After this, the vehicles are no longer where a plan that waits to be accepted has them.
FRESH_S = 300


def now() -> datetime:
    """Return the machine's time, with its zone."""
    return datetime.now().astimezone().replace(microsecond=0)


def soon() -> datetime:
    """Return the default start of a plan: a whole minute, far enough ahead to hand out sheets."""
    return (now() + _LEAD + timedelta(seconds=59)).replace(second=0)


def since_start_s(plan: PlanData) -> int | None:
    """Return the seconds since the plan's start: negative before it, and None if it has none."""
    return seconds_from(plan.settings.start, now())


def is_drill(plan: PlanData) -> bool:
    """Tell whether the plan is for another day than today."""
    since_s = since_start_s(plan)
    return since_s is None or abs(since_s - revised_s(plan)) > DAY_S


def revised_s(plan: PlanData) -> int:
    """Return the second at which the plan was last revised, or 0."""
    return plan.revision.at_s if plan.revision else 0


def now_text(plan: PlanData, held_s: int | None) -> str:
    """Return the text of the page's clock."""
    start, since_s = plan.settings.start, since_start_s(plan)
    if held_s is not None or since_s is None:
        return messages.moment(start, now_s(plan, held_s)).text
    time = f"{clock_time(start, since_s):%H:%M}"
    return f"{time}, start at {messages.moment(start, 0)}" if since_s < 0 else time


def now_s(plan: PlanData, held_s: int | None) -> int:
    """Return the incident's present second, which is never before the last revision."""
    second = (since_start_s(plan) or 0) if held_s is None else held_s
    return min(max(second, revised_s(plan)), LATEST_S)
