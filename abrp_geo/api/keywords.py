"""The types of the public functions' arguments. Keywords are named as in `docs/cli.md`."""

import os
from collections.abc import Mapping, Sequence
from datetime import datetime, time
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Union
from zoneinfo import ZoneInfo

from pandas import DataFrame
from shapely import Geometry

from abrp_geo.api.loaded_roads import Roads
from abrp_geo.model.curves import CurveFunction, Line
from abrp_geo.model.settings import Objective, Side, StopSide

if TYPE_CHECKING:
    from networkx import MultiDiGraph
    from pyproj import CRS

FilePath: TypeAlias = str | os.PathLike[str]
# A GeoDataFrame is a DataFrame too.
TableInput: TypeAlias = FilePath | DataFrame
# A pair is (lat, lon). Text that names no file is a position or an address.
FacilityInput: TypeAlias = TableInput | tuple[float, float] | Geometry
# A number of identical vehicles, or a table of vehicles.
FleetInput: TypeAlias = int | TableInput
# The line's A and B, a table of points, a function of the seconds, or one for each triage class.
SatisfactionInput: TypeAlias = Line | TableInput | CurveFunction | Mapping[str, CurveFunction]
RoadsInput: TypeAlias = Union[TableInput, Roads, "MultiDiGraph"]


class TableOptions(TypedDict, total=False):
    """How to read a table."""

    columns: Mapping[str, str | Sequence[str]]
    values: Mapping[str, Mapping[Any, object]]
    where: str | Sequence[str] | Mapping[str, object]
    layer: str
    encoding: str
    date_order: Literal["dmy", "mdy"]
    timezone: str | ZoneInfo


class ReadingOptions(TableOptions, total=False):
    """How to read a table that has coordinates."""

    crs: "str | int | CRS"


class AreaOptions(TypedDict, total=False):
    """Where the roads come from."""

    roads: RoadsInput
    place: str
    bbox: tuple[float, float, float, float]
    refresh: bool


class LocateOptions(ReadingOptions, AreaOptions, total=False):
    """The keywords of `locate`."""


class RoadOptions(AreaOptions, total=False):
    """Where the roads come from, and how a vehicle may drive on them."""

    vehicle: FilePath
    stop_side: StopSide
    drive_on: Side
    snap_limit: float
    slowdown: float
    emergency: bool


class TimingOptions(TypedDict, total=False):
    """The seconds that each person takes to board and to get off."""

    load_time: int
    unload_time: int


class SearchOptions(TypedDict, total=False):
    """The seed and the limits of a search."""

    seed: int
    time_limit: float
    max_delay: int


class SolveOptions(TableOptions, TimingOptions, SearchOptions, total=False):
    """The keywords of `solve_matrix`."""

    objective: Objective
    satisfaction: SatisfactionInput
    trips: TableInput
    start: str | datetime | time
    weights: Mapping[str, float]
    seats: Mapping[str, float]
    extra_load_time: Mapping[str, int]


class MatrixOptions(ReadingOptions, RoadOptions, total=False):
    """The keywords of `travel_matrix`."""

    closures: TableInput


class PlanOptions(MatrixOptions, SolveOptions, total=False):
    """The keywords of `plan` and `compare`."""

    walk: float
    zones: TableInput


class StandingOptions(MatrixOptions, TimingOptions, total=False):
    """The keywords of `standing_plan`."""

    zones: TableInput
    walk: float
    start: str | datetime | time
    seed: int
    seats: Mapping[str, float]
    extra_load_time: Mapping[str, int]


class ReplanOptions(ReadingOptions, SearchOptions, total=False):
    """The keywords of `replan`."""

    roads: RoadsInput
    refresh: bool
    closures: TableInput


class CalibrationOptions(MatrixOptions, total=False):
    """The keywords of `calibrate`."""

    seed: int
    population: TableInput


class RegionOptions(CalibrationOptions, TimingOptions, total=False):
    """The keywords of `forecast_fleet`."""


class StudyOptions(ReadingOptions, RoadOptions, TimingOptions, SearchOptions, total=False):
    """The keywords of `study`."""

    objective: Objective
    walk: float
    zones: TableInput
    start: str | datetime | time
    population: TableInput
    closures: TableInput | Sequence[TableInput | None]
