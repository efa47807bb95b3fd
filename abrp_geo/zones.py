"""Finds a time zone: by its name, or the one that this machine keeps."""

import os
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import tzlocal


@cache
def zone_names() -> tuple[str, ...]:
    """Return the IANA names. UTC and the fixed offsets come first, since they claim no place."""
    # Some systems keep these two files among the zones.
    names = available_timezones() - {"localtime", "Factory"}
    return tuple(sorted(names, key=lambda name: (name != "UTC", "Etc/" not in name, name)))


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
    names = zone_names()
    with suppress(LookupError, OSError, ValueError):
        if configured := named_zone(tzlocal.get_localzone_name() or ""):
            names = (configured.key, *names)
    now = datetime.now(UTC)
    year = [(now + timedelta(weeks=week)).astimezone() for week in range(53)]
    for zone in map(ZoneInfo, names):
        if all(moment.astimezone(zone).utcoffset() == moment.utcoffset() for moment in year):
            return zone
    return ZoneInfo("UTC")
