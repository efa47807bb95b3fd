"""What the public functions take. Each keyword is named as its flag is; see `docs/cli.md`."""

import os
from collections.abc import Mapping, Sequence
from datetime import datetime, time
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, Union

from pandas import DataFrame
from shapely import Geometry

from abrp_geo.api.loaded_roads import Roads
from abrp_geo.model.settings import Objective, Side, StopSide

if TYPE_CHECKING:
    from networkx import MultiDiGraph
    from pyproj import CRS

FilePath: TypeAlias = str | os.PathLike[str]
# A GeoDataFrame is a DataFrame too.
TableInput: TypeAlias = FilePath | DataFrame
# A pair is (lat, lon). Text that names no file is a position or an address.
FacilityInput: TypeAlias = TableInput | tuple[float, float] | Geometry
# A count of like vehicles, or a table of them.
FleetInput: TypeAlias = int | TableInput
RoadsInput: TypeAlias = Union[TableInput, Roads, "MultiDiGraph"]


class TableOptions(TypedDict, total=False):
    columns: Mapping[str, str | Sequence[str]]
    where: str | Sequence[str] | Mapping[str, object]
    layer: str
    encoding: str
    date_order: Literal["dmy", "mdy"]


class ReadingOptions(TableOptions, total=False):
    crs: "str | int | CRS"


class AreaOptions(TypedDict, total=False):
    roads: RoadsInput
    place: str
    bbox: tuple[float, float, float, float]
    refresh: bool


class LocateOptions(ReadingOptions, AreaOptions, total=False):
    pass


class RoadOptions(AreaOptions, total=False):
    vehicle: FilePath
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


class SolveOptions(TableOptions, TimingOptions, SearchOptions, total=False):
    objective: Objective
    satisfaction: tuple[float, float]
    start: str | datetime | time
    weights: Mapping[str, float]
    seats: Mapping[str, float]
    extra_load_time: Mapping[str, int]


class MatrixOptions(ReadingOptions, RoadOptions, total=False):
    closures: TableInput


class PlanOptions(MatrixOptions, SolveOptions, total=False):
    walk: float


class ReplanOptions(ReadingOptions, SearchOptions, total=False):
    roads: RoadsInput
    refresh: bool
    closures: TableInput


class CalibrationOptions(MatrixOptions, total=False):
    seed: int


class RegionOptions(CalibrationOptions, TimingOptions, total=False):
    population: TableInput


class StudyOptions(ReadingOptions, RoadOptions, TimingOptions, SearchOptions, total=False):
    objective: Objective
    population: TableInput
    closures: TableInput | Sequence[TableInput | None]
