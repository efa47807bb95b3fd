"""Checks a public function's keywords once, and passes them on as typed objects."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime, time, tzinfo
from difflib import get_close_matches
from numbers import Real
from typing import Any, get_args
from zoneinfo import ZoneInfo

from abrp_geo import messages
from abrp_geo.api.keywords import FilePath, TableInput
from abrp_geo.clock import LATEST_S
from abrp_geo.errors import InputError
from abrp_geo.model.curves import Line, is_line
from abrp_geo.model.inputs import MAX_WALK_M
from abrp_geo.model.settings import Method, Objective, Settings, Side, StopSide
from abrp_geo.planning.network.road_source import Area
from abrp_geo.read.columns.fields import ROLES
from abrp_geo.read.columns.meanings import checked_meanings
from abrp_geo.read.columns.selection import parse_condition
from abrp_geo.read.subjects.curves import read_curves
from abrp_geo.read.table import Condition, ReadOptions, as_text
from abrp_geo.read.values.times import parse_certain_moment
from abrp_geo.zones import machine_zone, named_zone, zone_names, zone_of

_RANGES = {
    "seed": (0, 2**63 - 1),
    "time_limit": (0, LATEST_S),
    "max_delay": (0, LATEST_S),
    "load_time": (0, 86_400),
    "unload_time": (0, 86_400),
    "snap_limit": (1, 20_000),
    "walk": (0, MAX_WALK_M),
    "slowdown": (1, 20),
    "weights": (0.01, 1_000),
    "seats": (0.01, 100),
    "extra_load_time": (0, 86_400),
}
_WHOLE = ("seed", "max_delay", "load_time", "unload_time", "extra_load_time")
_CHOICES = {
    "method": get_args(Method),
    "objective": get_args(Objective),
    "stop_side": get_args(StopSide),
    "drive_on": get_args(Side),
    "date_order": ("dmy", "mdy"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The checked keywords of one call, with their defaults filled in."""

    # `start` is kept out of `settings` for now: it may have to take its date from the requests.
    settings: Settings
    start: datetime | time | None
    reading: ReadOptions
    area: Area
    vehicle: FilePath
    closures: TableInput | None
    zones: TableInput | None
    population: TableInput | None
    trips: TableInput | None


def checked(
    keywords: Mapping[str, Any],
    allowed: Any,
    *,
    method: str | None = None,
    base: Settings | None = None,
) -> Options:
    """Check the keywords against `allowed`, a TypedDict of `api.keywords`, and return `Options`.

    A setting that is not given, or is None, keeps its value from `base`.
    """
    if unknown := sorted(set(keywords) - allowed.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = {k: v for k, v in {**keywords, "method": method}.items() if v is not None}
    base = base or Settings()
    start, zone = _start_and_zone(given.get("start"), given.get("timezone", base.timezone))
    reading = _read_options(given, zone)
    return Options(
        reading=reading,
        start=start,
        settings=replace(_settings(given, base, reading), timezone=zone.key),
        area=Area(
            given.get("roads"),
            given.get("place"),
            given.get("bbox"),
            bool(given.get("refresh")),
            reading,
        ),
        vehicle=given.get("vehicle", "bus"),
        closures=given.get("closures"),
        zones=given.get("zones"),
        population=given.get("population"),
        trips=given.get("trips"),
    )


def number(name: str, value: Any, low: float, high: float, *, whole: bool = False) -> Any:
    """Return an option's value as an int if `whole`, else a float. Refuse it if out of range."""
    if not isinstance(value, Real) or not low <= float(value) <= high or (whole and value % 1):
        if whole:
            raise InputError(
                messages.option_not_a_whole_number_in_range(name, int(low), int(high), value)
            )
        raise InputError(messages.option_not_a_number_in_range(name, low, high, value))
    return int(value) if whole else float(value)  # type: ignore[call-overload]


def _settings(options: Mapping[str, Any], base: Settings, reading: ReadOptions) -> Settings:
    """Check the options that are fields of `Settings`, and apply them to `base`."""
    changes = {}
    for name in {field.name for field in fields(Settings)} & options.keys() - {"start", "timezone"}:
        value, default = options[name], getattr(base, name)
        if name in _CHOICES:
            changes[name] = _choice(name, value)
        elif isinstance(default, dict):
            changes[name] = default | {
                _choice(name, key, list(default)): _in_range(name, amount)
                for key, amount in value.items()
            }
        elif name in _RANGES:
            changes[name] = _in_range(name, value)
        elif name == "satisfaction" and is_line(value):
            changes[name] = _line(value)
        elif name == "satisfaction":
            changes["curves"] = read_curves(value, reading)
        else:
            changes[name] = bool(value)
    return replace(base, **changes)


def _in_range(name: str, value: Any) -> Any:
    return number(name, value, *_RANGES[name], whole=name in _WHOLE)


def _read_options(options: Mapping[str, Any], zone: ZoneInfo) -> ReadOptions:
    columns = tuple(
        (_choice("column", role, ROLES), name)
        for role, names in options.get("columns", {}).items()
        for name in ([names] if isinstance(names, str) else names)
    )
    if "date_order" in options:
        _choice("date_order", options["date_order"])
    rest: dict[str, Any] = {
        name: options.get(name) for name in ("crs", "layer", "encoding", "date_order")
    }
    rest["values"] = {
        _choice("value", role, ROLES): checked_meanings(role, meanings)
        for role, meanings in options.get("values", {}).items()
    }
    rest["zone"] = zone
    return ReadOptions(columns=columns, where=_conditions(options.get("where", ())), **rest)


def _conditions(where: Any) -> tuple[Condition, ...]:
    """Parse `where`: text as the flag takes it, or a mapping of columns to allowed values."""
    if not isinstance(where, Mapping):
        return tuple(map(parse_condition, [where] if isinstance(where, str) else where))
    lists = {k: v if isinstance(v, list | tuple | set) else [v] for k, v in where.items()}
    return tuple(
        Condition(name, tuple(map(as_text, cells)), False) for name, cells in lists.items()
    )


def checked_zone(name: str | ZoneInfo | None) -> ZoneInfo:
    """Return the time zone that the user named, or else the machine's. Refuse an unknown name."""
    if name is None:
        return machine_zone()
    if zone := named_zone(str(name)):
        return zone
    by_town = {known.rpartition("/")[2].lower(): known for known in zone_names() if "/" in known}
    # Not UTC+2, whose likeness is Etc/GMT+2: that zone is two hours behind UTC.
    towns = [town for town, known in by_town.items() if not known.startswith("Etc/")]
    if alike := get_close_matches(str(name).rpartition("/")[2].lower(), towns, 1, 0.8):
        raise InputError(messages.timezone_misspelled(str(name), by_town[alike[0]]))
    raise InputError(messages.timezone_not_known(str(name)))


def parse_clock(name: str, value: Any, zone: tzinfo) -> datetime | time | float:
    """Parse an option that is a time or seconds. A date must leave no doubt about day and month."""
    moment = parse_certain_moment(value, zone=zone)
    if moment is None:
        raise InputError(messages.option_not_a_time(name, value))
    return moment


def _start_and_zone(
    value: Any, zone_name: str | ZoneInfo | None
) -> tuple[datetime | time | None, ZoneInfo]:
    """Check the start and the time zone.

    If no zone is named, a start such as 09:30+01:00 says what the incident's clocks show. One in
    UTC does not.
    """
    zone = checked_zone(zone_name)
    if value is None:
        return None, zone
    start = parse_clock("start", value, zone)
    if isinstance(start, float):
        raise InputError(messages.option_not_a_time("start", value))
    dated = start if isinstance(start, datetime) else datetime.combine(datetime.now(zone), start)
    if zone_name is None and dated.utcoffset():
        zone = zone_of(dated)
    return start, zone


def _choice(name: str, value: Any, choices: Sequence[str] | None = None) -> Any:
    """Return an option's value if it is one of the choices, and refuse it otherwise."""
    choices = choices or _CHOICES[name]
    if value not in choices:
        raise InputError(messages.option_not_a_choice(name, choices, repr(value)))
    return value


def _line(value: Line) -> Line:
    if not all(map(math.isfinite, value)) or value[1] < 0:
        raise InputError(messages.satisfaction_not_valid())
    return float(value[0]), float(value[1])
