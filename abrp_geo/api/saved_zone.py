"""The time zone of a saved plan: giving one to a plan that has none, or replacing a wrong one."""

from dataclasses import replace
from zoneinfo import ZoneInfo

from abrp_geo import messages
from abrp_geo.api.options import checked_zone
from abrp_geo.clock import Clock
from abrp_geo.errors import InputError, warn
from abrp_geo.model.plan import Trip
from abrp_geo.results import Plan
from abrp_geo.zones import zone_of


def in_zone(plan: Plan, name: str | ZoneInfo | None) -> Plan:
    """Return the plan in the named zone. Refuse if that would move the start on the sheets.

    With no name a plan keeps its zone. One from before there were zones gets the machine's, or
    else one that has the offset of its start.
    """
    start, old_name = plan.settings.start, plan.settings.timezone
    if name is None and old_name:
        return plan
    zone = zone_of(start) if name is None else checked_zone(name)
    if zone.key == old_name:
        return plan
    settings = replace(plan.settings, timezone=zone.key)
    if start is None:
        return replace(plan, settings=settings)
    moved = settings.clock.local(0)
    if start.tzinfo and moved.utcoffset() != start.utcoffset():
        raise InputError(messages.timezone_would_move_the_plan(zone.key, moved, start))
    if old_name:
        warn(messages.timezone_replaced(old_name, zone.key, start))
    trips = tuple(_on_clock(trip, settings.clock) for trip in plan.trips)
    return replace(plan, settings=settings, trips=trips)


def _on_clock(trip: Trip, clock: Clock) -> Trip:
    """Work a trip's clock times out again. They differ only if the clocks change on the way."""
    return replace(
        trip,
        depart_time=clock.time_at(trip.depart_s),
        arrive_time=clock.time_at(trip.arrive_s),
        stops=tuple(replace(stop, arrive_time=clock.time_at(stop.arrive_s)) for stop in trip.stops),
    )
