"""Decides which events of a road-event feed, WZDx or Open511, close a road now."""

import json
import math
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.read.table import Row, Table, as_text
from abrp_geo.read.values.cells import plain

# Closures hold for the whole plan, so one that begins within this time counts from the start.
_LOOK_AHEAD = timedelta(hours=12)
# How far local time may be from the solar time that the longitude gives.
_ZONE_MARGIN = timedelta(hours=3)
_PASSABLE = (
    "alllanesopen",
    "somelanesclosed",
    "alternatingoneway",
    "singlelanealternating",
    "flagging",
    "temporarytrafficsignal",
    "open",
)
_CLOSED = ("alllanesclosed", "closed")
_NOT_FOR_DRIVING = ("shoulder", "sidewalk", "bikelane", "parking", "median")

Event = dict[str, Any]
Period = tuple[datetime | None, datetime | None]


def read_feed(table: Table, now: datetime | None) -> dict[int, str]:
    """Mark the events that close no road as not in force, and return road names by row number.

    A table that is not a feed is left as it is.
    """
    names = set(map(plain, table.headers))
    is_wzdx = (
        not names.isdisjoint({"vehicleimpact", "coredetails"})
        or {"eventtype", "roadnames"} <= names
    )
    if not is_wzdx and not ("eventtype" in names and not names.isdisjoint({"roads", "headline"})):
        return {}
    table.is_feed = True
    roads, unknown, has_times = {}, [], False
    for row in table.rows:
        event = _event(table, row)
        roads[row.number] = _road_names(event)
        impacts = _impacts(event)
        try:
            periods = list(_periods(event, now))
        except (ValueError, TypeError, LookupError, AttributeError):
            warn(messages.event_times_unreadable(table.source, table.where(row)))
            periods = []
        has_times |= bool(periods) or any(
            event.get(key) for key in ("recurringschedules", "schedules")
        )
        reason = None
        if plain(as_text(event.get("eventtype"))) in ("detour", "restriction"):
            reason = messages.event_is_no_closure(event["eventtype"])
        elif impacts and all(plain(impact).startswith(_PASSABLE) for impact in impacts):
            reason = messages.cell_as_written(impacts[0])
        elif now and periods and not any(_overlaps(period, now, row) for period in periods):
            reason = messages.event_not_current()
        if reason:
            table.statuses[row.number], table.reasons[row.number] = "out", reason
        elif table.is_in_force(row) and not any(plain(impact) in _CLOSED for impact in impacts):
            unknown.append(row.number)
    if unknown:
        warn(messages.event_impact_not_known(table.source, table.row_word, unknown))
    if has_times and not now and any(map(table.is_in_force, table.rows)):
        warn(messages.event_times_not_checked(table.source))
    return roads


def _event(table: Table, row: Row) -> Event:
    """Return a row's fields by their `plain` names, with nested fields brought to the top."""
    event: Event = {}
    for header, cell in zip(table.headers, row.cells, strict=True):
        value = _parsed(cell)
        if isinstance(value, dict):
            inner = value
        elif header.startswith(("core_details", "schedule")):
            inner = {header.rpartition(".")[2]: value}
        else:
            inner = {header: value}
        event |= {plain(key): item for key, item in inner.items() if item is not None}
    return event


def _parsed(cell: Any) -> Any:
    """Return the list or object that a cell holds as JSON, or else the cell itself."""
    if isinstance(cell, str) and cell[:1] in "[{":
        try:
            return json.loads(cell)
        except ValueError:
            return cell
    return cell


def _records(value: Any) -> list[Event]:
    """Return the objects in a JSON list, or none if the value is not a list."""
    return [one for one in value if isinstance(one, dict)] if isinstance(value, list) else []


def _road_names(event: Event) -> str:
    names = (
        event.get("roadnames")
        or event.get("roadname")
        or [r.get("name") for r in _records(event.get("roads"))]
    )
    return ", ".join(
        dict.fromkeys(filter(None, map(as_text, names if isinstance(names, list) else [names])))
    )


def _impacts(event: Event) -> list[str]:
    """Return the event's effect on each road that it names, or "unknown" where it does not say."""
    if roads := _records(event.get("roads")):
        return [as_text(road.get("state") or "unknown") for road in roads]
    impact = as_text(event.get("vehicleimpact") or "unknown")
    lanes = [
        as_text(lane.get("status"))
        for lane in _records(event.get("lanes"))
        if not plain(as_text(lane.get("type"))).endswith(_NOT_FOR_DRIVING)
    ]
    if impact == "unknown" and lanes and all(lanes):
        return ["all-lanes-closed" if set(lanes) == {"closed"} else "some-lanes-closed or none"]
    return [impact]


def _periods(event: Event, now: datetime | None) -> Iterator[Period]:
    """Yield the periods in which an event is in force.

    Of a recurring schedule, only the days around `now` are given.
    """
    if event.get("startdate") or event.get("enddate"):
        yield _moment(event.get("startdate")), _moment(event.get("enddate"))
    for interval in event.get("intervals", ()):
        begin, _, end = interval.partition("/")
        yield _moment(begin), _moment(end)
    schedules = _records(event.get("recurringschedules") or event.get("schedules"))
    if schedules and now:
        # A period long past, so that a schedule with no day near now counts as not in force.
        yield datetime.min + timedelta(days=2), datetime.min + timedelta(days=2)
        exceptions = {text.split()[0]: text.split()[1:] for text in event.get("exceptions", ())}
        for day in (now.date() + timedelta(days=step) for step in (-1, 0, 1)):
            hours = [_hours(schedule) for schedule in schedules if _is_on(schedule, day)]
            for span in exceptions.get(day.isoformat(), hours):
                begins, ends = (
                    datetime.combine(day, time.fromisoformat(t)) for t in span.split("-")
                )
                yield begins, ends if ends > begins else ends + timedelta(days=1)


def _is_on(schedule: Event, day: date) -> bool:
    """Tell whether a recurring schedule applies on this day."""
    first, last = schedule.get("start_date") or "0", schedule.get("end_date") or "9"
    return bool(
        first <= day.isoformat() <= last and day.isoweekday() in (schedule.get("days") or range(8))
    )


def _hours(schedule: Event) -> str:
    """Return a schedule's daily hours, such as "08:00-17:00"."""
    return "-".join(schedule.get(key) or "00:00" for key in ("daily_start_time", "daily_end_time"))


def _moment(cell: Any) -> datetime | None:
    if isinstance(cell, datetime):
        return cell
    return datetime.fromisoformat(cell) if cell else None


def _overlaps(period: Period, now: datetime, row: Row) -> bool:
    """Tell whether a period may include `now`, or begin within `_LOOK_AHEAD` of it."""

    def ahead(moment: datetime) -> tuple[timedelta, timedelta]:
        """Return how long after now a moment is, at the least and at the most."""
        if moment.tzinfo and now.tzinfo:
            return moment - now, moment - now
        gap = moment.replace(tzinfo=None) - now.replace(tzinfo=None)
        lon = math.nan if row.geometry is None else row.geometry.bounds[0]
        if moment.utcoffset() != timedelta(0) or not abs(lon) <= 180:
            return gap, gap
        # The feed is in UTC and the start has no zone, so estimate the zone from the longitude.
        gap += timedelta(hours=lon / 15)
        return gap - _ZONE_MARGIN, gap + _ZONE_MARGIN

    begins, ends = period
    has_begun = begins is None or ahead(begins)[0] < _LOOK_AHEAD
    return has_begun and (ends is None or ahead(ends)[1] > timedelta(0))
