"""The keyword options of the public functions, and their checks.

Each has the name of its command-line flag; `docs/cli.md` describes them.
"""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from datetime import date, datetime, time, timedelta
from numbers import Real
from typing import Any, Literal, TypedDict, get_args

from abrp_geo.errors import InputError
from abrp_geo.model.clock import LATEST_S, seconds_from
from abrp_geo.model.settings import Method, Settings, Side, StopSide
from abrp_geo.read.call_times import with_fixed_offset
from abrp_geo.read.headers import ROLES
from abrp_geo.read.moments import parse_certain_moment
from abrp_geo.read.table import ReadOptions

FilePath = str | os.PathLike[str]


class ReadingOptions(TypedDict, total=False):
    crs: Any
    columns: Mapping[str, str | Sequence[str]]
    layer: str
    encoding: str
    date_order: Literal["dmy", "mdy"]


class AreaOptions(TypedDict, total=False):
    roads: Any
    place: str
    bbox: tuple[float, float, float, float]


class RoadOptions(AreaOptions, total=False):
    vehicle: FilePath
    closures: Any
    stop_side: StopSide
    drive_on: Side
    snap_limit: float
    slowdown: float
    emergency: bool


class TimingOptions(TypedDict, total=False):
    load_time: int
    unload_time: int


class SearchOptions(TypedDict, total=False):
    seed: int
    time_limit: float
    max_delay: int


class SolveOptions(TimingOptions, SearchOptions, total=False):
    satisfaction: tuple[float, float]
    start: str | datetime | time
    encoding: str


class MatrixOptions(ReadingOptions, RoadOptions, total=False):
    pass


class PlanOptions(MatrixOptions, SolveOptions, total=False):
    weights: Mapping[str, float]
    seats: Mapping[str, float]
    extra_load_time: Mapping[str, int]


class ReplanOptions(ReadingOptions, SearchOptions, total=False):
    roads: Any
    closures: Any


class CalibrationOptions(MatrixOptions, total=False):
    seed: int


class RegionOptions(CalibrationOptions, TimingOptions, total=False):
    population: Any


class StudyOptions(RegionOptions, SearchOptions, total=False):
    pass


_RANGES = {
    "seed": (0, 2**63 - 1),
    "time_limit": (0, LATEST_S),
    "max_delay": (0, LATEST_S),
    "load_time": (0, 86_400),
    "unload_time": (0, 86_400),
    "snap_limit": (1, 20_000),
    "slowdown": (1, 20),
    "weights": (0.01, 1_000),
    "seats": (0.01, 100),
    "extra_load_time": (0, 86_400),
}
_WHOLE = ("seed", "max_delay", "load_time", "unload_time", "extra_load_time")
_CHOICES = {
    "method": get_args(Method),
    "stop_side": get_args(StopSide),
    "drive_on": get_args(Side),
    "date_order": ("dmy", "mdy"),
}


def given(options: Mapping[str, Any], allowed: Any) -> dict[str, Any]:
    """The options that are set. `allowed` is one of the TypedDicts above."""
    if unknown := sorted(set(options) - allowed.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    return {name: value for name, value in options.items() if value is not None}


def number(name: str, value: Any, low: float, high: float, *, whole: bool = False) -> Any:
    if not isinstance(value, Real) or not low <= float(value) <= high or (whole and value % 1):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{_flag(name)} must be {kind} from {low:,} to {high:,}, not {value}.")
    return int(value) if whole else float(value)  # type: ignore[call-overload]


def make_settings(options: Mapping[str, Any], base: Settings | None = None) -> Settings:
    """The start is left for `parse_start`, because it may borrow its date from the requests."""
    base, changes = base or Settings(), {}
    for name in {field.name for field in fields(Settings)} & options.keys() - {"start"}:
        value, default = options[name], getattr(base, name)
        if name in _CHOICES:
            changes[name] = _choice(name, value)
        elif isinstance(default, dict):
            changes[name] = default | {
                _choice(name, key, list(default)): number(
                    name, v, *_RANGES[name], whole=name in _WHOLE
                )
                for key, v in value.items()
            }
        elif name in _RANGES:
            changes[name] = number(name, value, *_RANGES[name], whole=name in _WHOLE)
        else:
            changes[name] = _satisfaction(value) if name == "satisfaction" else bool(value)
    return replace(base, **changes)


def make_read_options(options: Mapping[str, Any]) -> ReadOptions:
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
    return ReadOptions(columns=columns, **rest)


def check_columns_were_found(reading: ReadOptions) -> None:
    for role, name in reading.columns:
        if name and (role, name) not in reading.matched:
            raise InputError(
                f"--column {role}={name}: no file has that column. Check its spelling."
            )


def parse_clock(name: str, value: Any) -> datetime | time | float:
    """A time given as an option. A date must leave no doubt about day and month."""
    moment = parse_certain_moment(value)
    if moment is None:
        raise InputError(f"{_flag(name)} {value} is not a time such as 14:30 or 2026-03-14T14:30.")
    return moment


def parse_start(value: Any, calls: Sequence[Any] = ()) -> datetime | None:
    """A time of day falls on the day that is nearest to the calls. It takes their time zone."""
    if value is None:
        return None
    start = parse_clock("start", value)
    if isinstance(start, float):
        raise InputError(f"--start {value} is not a time such as 14:30 or 2026-03-14T14:30.")
    dated = sorted(call for call in calls if isinstance(call, datetime))
    start = start.replace(tzinfo=start.tzinfo or (dated[-1].tzinfo if dated else None))
    if isinstance(start, time):
        start = _near_calls(start, dated) if dated else datetime.combine(date.today(), start)
    return with_fixed_offset(start)


def _near_calls(start: time, calls: Sequence[datetime]) -> datetime:
    def seconds_outside(moment: datetime) -> int:
        first_s, last_s = (seconds_from(moment, call) or 0 for call in (calls[0], calls[-1]))
        return max(0, first_s, -last_s)

    days = (calls[-1].date() + timedelta(days=step) for step in (1, 0, -1))
    return min((datetime.combine(day, start) for day in days), key=seconds_outside)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _choice(name: str, value: Any, choices: Sequence[str] | None = None) -> Any:
    choices = choices or _CHOICES[name]
    if value not in choices:
        raise InputError(f"{_flag(name)} takes {', '.join(choices)}; not {value!r}.")
    return value


def _satisfaction(value: Any) -> tuple[float, float]:
    if len(value) != 2 or not all(map(math.isfinite, value)) or value[1] < 0:
        raise InputError("--satisfaction must be A,B with B of 0 or more, such as 1,0.00001.")
    return float(value[0]), float(value[1])
