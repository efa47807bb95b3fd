"""Zones and later closures in words, for the terminal, the map and the situation report."""

from typing import NamedTuple

from abrp_geo.clock import duration_text
from abrp_geo.model.plan import ZoneSummary
from abrp_geo.write.terminal_text import table
from abrp_geo.write.wording import Lookup

CLEARANCE_NOTE = "Clearance is when the zone's last person has boarded. These are planned times."


class ZoneRow(NamedTuple):
    """One zone's line in a table. The names of the fields are the headings."""

    zone: str
    people: str
    order: str
    deadline: str
    clearance: str
    mean_wait: str
    last_arrival: str


ZONE_HEADINGS = tuple(name.replace("_", " ").capitalize() for name in ZoneRow._fields)


def zone_rows(lookup: Lookup) -> list[ZoneRow]:
    """Return a row for each zone, the first to be ordered out first."""

    def when(seconds: int | None) -> str:
        return "-" if seconds is None else lookup.when(seconds)

    zones = sorted(lookup.plan.summary.by_zone.items(), key=lambda pair: pair[1].order_s)
    return [
        ZoneRow(
            zone=name,
            people=f"{zone.people + zone.unserved_people:,}",
            order=when(zone.order_s),
            deadline=when(zone.deadline_s),
            clearance=_clearance(zone, when(zone.clearance_s)),
            mean_wait="-" if zone.mean_wait_s is None else duration_text(zone.mean_wait_s),
            last_arrival=when(zone.last_arrival_s),
        )
        for name, zone in zones
    ]


def zones_text(lookup: Lookup) -> str:
    """Return the table of zones for a terminal, or nothing if the plan has none."""
    rows = zone_rows(lookup)
    return f"{table([ZONE_HEADINGS, *rows])}\n{CLEARANCE_NOTE}" if rows else ""


def _clearance(zone: ZoneSummary, time: str) -> str:
    """Give the time at which a zone is cleared, unless somebody is left in it."""
    if zone.unserved_people:
        rest = f"; the rest {time}" if zone.people else ""
        return f"NO: {zone.unserved_people:,} left{rest}"
    return f"{time}, {zone.late_people:,} LATE" if zone.late_people else time


def later_closure_lines(lookup: Lookup) -> list[str]:
    """Return a sentence for each time at which closures are still to begin."""
    plan = lookup.plan
    now_s = plan.revision.at_s if plan.revision else 0
    later = [closure for closure in plan.closures if not closure.holds_at(now_s)]
    lines = []
    for from_s in sorted({closure.from_s or 0 for closure in later}):
        names = dict.fromkeys(one.name or one.id for one in later if one.from_s == from_s)
        lines.append(f"From {lookup.when(from_s)}, and open until then: {', '.join(names)}.")
    return lines
