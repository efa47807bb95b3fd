"""Finds a time zone: by its name, from this machine, or from the offset of a start."""

import os
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import tzlocal


@cache
def zone_names() -> tuple[str, ...]:
    """Return the IANA names. UTC, the fixed offsets and names like CET come before towns."""
    # Some systems keep these two files among the zones.
    names = available_timezones() - {"localtime", "Factory"}
    return tuple(sorted(names, key=lambda n: (n != "UTC", "Etc/" not in n, not n.isupper(), n)))


def named_zone(name: str) -> ZoneInfo | None:
    """Return the zone with an IANA name, in any letter case, or None if there is none."""
    wanted = name.strip().replace(" ", "_").casefold()
    return next((ZoneInfo(known) for known in zone_names() if known.casefold() == wanted), None)


def machine_zone() -> ZoneInfo:
    """Return the zone of this machine's clock.

    If the machine gives it no name, as in many containers, return one that shows the same times.
    """
    if zone := named_zone(os.environ.get("TZ", "").removeprefix(":")):
        return zone
    configured = None
    with suppress(LookupError, OSError, ValueError):
        configured = named_zone(tzlocal.get_localzone_name() or "")
    year = [moment.astimezone() for moment in _year_from(datetime.now(UTC))]
    if configured and _shows(configured, year):
        return configured
    return _zone_that_shows(year)


def zone_of(start: datetime | None) -> ZoneInfo:
    """Return a zone whose clocks show a start as it is written: the machine's, if that does."""
    machine = machine_zone()
    if start is None or start.tzinfo is None:
        return machine
    if isinstance(start.tzinfo, ZoneInfo) and (own := named_zone(start.tzinfo.key or "")):
        return own
    return machine if _shows(machine, [start]) else _zone_that_shows(_year_from(start))


def _year_from(first: datetime) -> list[datetime]:
    return [first + timedelta(weeks=week) for week in range(53)]


def _shows(zone: ZoneInfo, moments: list[datetime]) -> bool:
    """Tell whether the zone's clocks show each of these times as it is written."""
    return all(moment.astimezone(zone).utcoffset() == moment.utcoffset() for moment in moments)


def _zone_that_shows(moments: list[datetime]) -> ZoneInfo:
    """Return a zone that shows all these times or, failing that, the first. Else return UTC."""
    for wanted in (moments, moments[:1]):
        for zone in map(ZoneInfo, zone_names()):
            if _shows(zone, wanted):
                return zone
    return ZoneInfo("UTC")
