"""The time in an incident. A drill's clock is held, and moved by hand."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LATEST_S, Clock, with_fixed_offset
from abrp_geo.desk.store.forms import Setup
from abrp_geo.model.plan import PlanData
from abrp_geo.zones import zone_of

# To print the sheets and hand them out.
_LEAD = timedelta(minutes=5)
# After this, the vehicles are no longer where a plan that waits to be accepted has them.
FRESH_S = 300


def now() -> datetime:
    """Return the machine's time, with its zone."""
    return datetime.now().astimezone().replace(microsecond=0)


def zone_for(name: str | None, start: datetime | None) -> ZoneInfo:
    """Return the zone of a set-up or a plan. One from before there were zones has no name."""
    return ZoneInfo(name) if name else zone_of(start)


def running_clock(plan: PlanData) -> Clock:
    """Return the clock on which a plan's next revision will be made."""
    start = plan.settings.start
    return Clock(start, zone_for(plan.settings.timezone, start))


def start_of(setup: Setup) -> datetime:
    """Return the start for a set-up's plans, with its offset.

    By default it is a whole minute, far enough ahead to hand out sheets. A time that the clocks
    show twice is the pass that is nearer to that or, in a drill, the first.
    """
    clock = Clock(None, zone_for(setup.timezone, None))
    start = soon = (now() + _LEAD + timedelta(seconds=59)).replace(second=0)
    if setup.start:
        passes = clock.passes(setup.start)
        start = min(passes, key=lambda one: min(DAY_S, abs(clock.unix_s(one) - soon.timestamp())))
    return with_fixed_offset(clock.in_zone(start))


def since_start_s(plan: PlanData) -> int | None:
    """Return the seconds since the plan's start: negative before it, and None if it has none."""
    return running_clock(plan).seconds_to(now()) if plan.settings.start else None


def is_drill(plan: PlanData) -> bool:
    """Tell whether the plan is for another day than today."""
    since_s = since_start_s(plan)
    return since_s is None or abs(since_s - revised_s(plan)) > DAY_S


def revised_s(plan: PlanData) -> int:
    """Return the second at which the plan was last revised, or 0."""
    return plan.revision.at_s if plan.revision else 0


def now_text(plan: PlanData, held_s: int | None) -> str:
    """Return the text of the page's clock."""
    clock, since_s = plan.settings.clock, since_start_s(plan)
    if held_s is not None or since_s is None:
        return messages.moment(clock, now_s(plan, held_s)).text
    local = clock.local(since_s)
    time = f"{local:%H:%M %Z}" if clock.is_repeated(since_s) else f"{local:%H:%M}"
    return f"{time}, start at {messages.moment(clock, 0)}" if since_s < 0 else time


def logged_text(plan: PlanData, at: datetime) -> str:
    """Return the time of a line of the log: in the plan's zone if it has one, else as logged."""
    return f"{plan.settings.clock.in_zone(at) if plan.settings.timezone else at:%H:%M}"


def now_s(plan: PlanData, held_s: int | None) -> int:
    """Return the incident's present second, which is never before the last revision."""
    second = (since_start_s(plan) or 0) if held_s is None else held_s
    return min(max(second, revised_s(plan)), LATEST_S)
