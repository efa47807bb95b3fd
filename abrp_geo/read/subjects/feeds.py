"""Reads the events of a road-event feed (WZDx, Open511 or Waze) by their specifications."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import shapely

from abrp_geo import messages
from abrp_geo.read.subjects.periods import Period, Times, days_around, hours_on, with_zone
from abrp_geo.read.table import Row, Table, as_text
from abrp_geo.read.values.cells import parse_yes_no
from abrp_geo.read.vocabulary.terms import plain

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
# How Waze's types and subtypes begin, and fields that tell its alerts from another list of hazards.
_WAZE_TYPES = (
    *("roadclosed", "jam", "weatherhazard", "hazard", "accident"),
    *("construction", "police", "misc", "chitchat"),
)
_WAZE_FIELDS = {"subtype", "reliability", "reportrating", "pubmillis", "magvar", "nthumbsup"}
_EFFECT_FIELDS = ("eventtype", "vehicleimpact", "lanes", "restrictions", "roads")
_TIME_FIELDS = ("startdate", "enddate", "intervals", "recurringschedules", "schedules")

Event = dict[str, Any]


@dataclass
class Feed:
    """What a feed says of its events, by row number. It is empty for a table that is no feed."""

    is_wzdx: bool = False
    # The columns whose words the feed defines, so that they are not to be read as everyday words.
    columns: list[int] = field(default_factory=list)
    roads: dict[int, tuple[str, ...]] = field(default_factory=dict)
    times: dict[int, Times] = field(default_factory=dict)
    # The events that do not say whether traffic can pass.
    silent: set[int] = field(default_factory=set)

    def ends_of(self, row: Row, shape: Any) -> tuple[str, ...] | None:
        """Return the road's names if the shape gives only the ends of the event, or else None.

        WZDx asks for a MultiPoint then, but many feeds draw a straight line.
        """
        if not self.is_wzdx or shape is None:
            return None
        is_straight = shape.geom_type == "LineString" and shapely.get_num_points(shape) == 2
        return self.roads[row.number] if is_straight or shape.geom_type == "MultiPoint" else None


def read_feed(table: Table, now: datetime | None, zone: tzinfo) -> Feed:
    """Read a feed's events, and mark those that let traffic pass as not in force.

    `zone` is for events that name none.
    """
    names = set(map(plain, table.headers))
    is_wzdx = (
        not names.isdisjoint({"vehicleimpact", "coredetails"})
        or {"eventtype", "roadnames"} <= names
    )
    if not is_wzdx and not ("eventtype" in names and not names.isdisjoint({"roads", "headline"})):
        return _read_waze(table)
    table.is_feed = True
    feed = Feed(is_wzdx, [n for n, h in enumerate(table.headers) if plain(h) in _EFFECT_FIELDS])
    for row in table.rows:
        event = _event(table, row)
        feed.roads[row.number] = _road_names(event)
        if any(map(event.get, _TIME_FIELDS)):
            feed.times[row.number] = _times(event, now, zone)
        impacts, reason = _impacts(event), None
        if plain(as_text(event.get("eventtype"))) in ("detour", "restriction"):
            reason = messages.event_is_no_closure(event["eventtype"])
        elif all(plain(impact).startswith(_PASSABLE) for impact in impacts):
            reason = messages.cell_as_written(impacts[0])
        if reason:
            table.statuses[row.number], table.reasons[row.number] = "out", reason
        elif not any(plain(impact) in _CLOSED for impact in impacts):
            feed.silent.add(row.number)
    return feed


def _read_waze(table: Table) -> Feed:
    """Read Waze's alerts, of which only ROAD_CLOSED closes a road, if the table holds them.

    An alert of a flood, or of a type that is not known, does not say whether traffic can pass.
    """
    columns = [n for n, header in enumerate(table.headers) if plain(header).endswith("type")]
    codes = [[as_text(row.cells[n]) for n in columns] for row in table.rows]
    has_sign = len(_WAZE_FIELDS.intersection(map(plain, table.headers))) > 1 or any(
        code.startswith(("ROAD_CLOSED", "JAM", "WEATHERHAZARD", "HAZARD_ON_"))
        for own in codes
        for code in own
    )
    known = [[code for code in own if plain(code).startswith(_WAZE_TYPES)] for own in codes]
    if not has_sign or 2 * sum(map(bool, known)) <= len(known):
        return Feed()
    feed = Feed(columns=columns)
    table.status_columns.update(columns)
    for row, own in zip(table.rows, known, strict=True):
        if any(plain(code).startswith("roadclosed") for code in own):
            continue
        if not own or any("flood" in plain(code) for code in own):
            feed.silent.add(row.number)
        else:
            table.statuses[row.number] = "out"
            table.reasons[row.number] = messages.cell_as_written(own[-1])
    return feed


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


def _road_names(event: Event) -> tuple[str, ...]:
    names = (
        event.get("roadnames")
        or event.get("roadname")
        or [r.get("name") for r in _records(event.get("roads"))]
    )
    return tuple(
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


def _times(event: Event, now: datetime | None, zone: tzinfo) -> Times:
    """Return when an event applies. One whose times cannot be read may apply at any time."""
    try:
        if event.get("timezone"):
            zone = ZoneInfo(event["timezone"])
        periods = list(_periods(event, now, zone))
    except (ValueError, TypeError, LookupError, AttributeError, OSError):
        return Times([], [Period()])
    return Times(periods).with_open_end() if _may_overrun(event) else Times(periods)


def _may_overrun(event: Event) -> bool:
    """Tell whether a WZDx event is active, and its end only an estimate.

    The status is optional, and the feed of an event that has none still lists it.
    """
    is_estimate = (
        parse_yes_no(event.get("isenddateverified")) is False
        or plain(as_text(event.get("enddateaccuracy"))) == "estimated"
    )
    return is_estimate and plain(as_text(event.get("eventstatus"))) in ("active", "")


def _periods(event: Event, now: datetime | None, zone: tzinfo) -> Iterator[Period]:
    """Yield the periods in which an event is in force.

    Of a recurring schedule, only the days around `now` are given.
    """
    if event.get("startdate") or event.get("enddate"):
        yield _period(event.get("startdate"), event.get("enddate"), zone)
    for interval in event.get("intervals", ()):
        begin, _, end = interval.partition("/")
        yield _period(begin, end, zone)
    schedules = _records(event.get("recurringschedules") or event.get("schedules"))
    if schedules and now:
        exceptions = {text.split()[0]: text.split()[1:] for text in event.get("exceptions", ())}
        for day in days_around(now, zone):
            hours = [_hours(schedule) for schedule in schedules if _is_on(schedule, day)]
            for span in exceptions.get(day.isoformat(), hours):
                begins, ends = map(time.fromisoformat, span.replace("24:00", "00:00").split("-"))
                yield from hours_on(day, begins, ends, zone, now)


def _is_on(schedule: Event, day: date) -> bool:
    """Tell whether a recurring schedule applies on this day."""
    first, last = schedule.get("start_date") or "0", schedule.get("end_date") or "9"
    return bool(
        first <= day.isoformat() <= last and day.isoweekday() in (schedule.get("days") or range(8))
    )


def _hours(schedule: Event) -> str:
    """Return a schedule's daily hours, such as "08:00-17:00"."""
    return "-".join(schedule.get(key) or "00:00" for key in ("daily_start_time", "daily_end_time"))


def _period(begin: Any, end: Any, zone: tzinfo) -> Period:
    """Return the period between two ISO 8601 times. An end with no time of day includes its day."""
    if len(as_text(end)) == len("2026-03-14"):
        end = f"{end}T23:59:59"
    return Period(
        *(with_zone(datetime.fromisoformat(str(at)), zone) if at else None for at in (begin, end))
    )
