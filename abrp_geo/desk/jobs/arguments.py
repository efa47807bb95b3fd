"""From what was entered to the keywords of `plan` and `replan`."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import shapely
from msgspec.structs import asdict

from abrp_geo.api.previews import together, uploaded
from abrp_geo.clock import clock_time
from abrp_geo.desk.store.forms import (
    CallForm,
    Change,
    ClosureForm,
    FacilityForm,
    File,
    Kind,
    Setup,
    VehicleForm,
)
from abrp_geo.desk.store.uploads import path_of
from abrp_geo.model.plan import PlanData

Rows = list[dict[str, Any]]

_KEYWORDS: dict[Kind, str] = {
    "requests": "requests",
    "facilities": "facility",
    "vehicles": "vehicles",
    "closures": "closures",
}
_SETTINGS = (
    *("load_time", "unload_time", "walk", "objective"),
    *("slowdown", "stop_side", "drive_on", "emergency"),
)
_NEWS = ("cancel", "reopen", "late", "broken_down", "out_of_service", "afresh", "method")


def for_plan(folder: Path, setup: Setup, start: datetime, method: str) -> dict[str, Any]:
    return (
        _tables(folder, setup, typed_rows(setup))
        | {name: getattr(setup, name) for name in _SETTINGS}
        | {"capacity": setup.seats, "start": start, "method": method}
        | {"max_delay": setup.max_delay if method == "regroup" else None}
    )


def for_replan(folder: Path, change: Change, plan: PlanData, at_s: int) -> dict[str, Any]:
    known, now = {request.id for request in plan.requests}, clock_time(plan.settings.start, at_s)
    rows: dict[Kind, Rows] = {
        "requests": [_row(call, time=None if call.id in known else now) for call in change.calls],
        "facilities": _places(change.places, arrived_at(plan, at_s)),
        "vehicles": list(map(_row, change.carriers)),
        "closures": list(map(_shape, change.drawn)),
    }
    return _tables(folder, change, rows) | {name: getattr(change, name) for name in _NEWS}


def arrived_at(plan: PlanData, at_s: int) -> Counter[str]:
    """By facility."""
    arrived: Counter[str] = Counter()
    for trip in plan.trips:
        arrived[trip.facility] += trip.people * (trip.arrive_s <= at_s)
    return arrived


def typed_rows(setup: Setup) -> dict[Kind, Rows]:
    fleet = [
        {"id": f"{profile}-{number}", "profile": profile, "capacity": seats}
        for profile, count, seats in (
            ("bus", setup.buses, setup.seats),
            ("ambulance", setup.ambulances, setup.ambulance_seats),
        )
        for number in range(1, count + 1)
    ]
    return {
        "requests": list(map(_row, setup.calls)),
        "facilities": _places(setup.places, Counter()),
        "vehicles": [] if setup.vehicles else fleet,
        "closures": list(map(_shape, setup.drawn)),
    }


def file_part(folder: Path, file: File) -> Any:
    reading = asdict(file)
    return uploaded(path_of(folder, reading.pop("path")), **reading)


def typed_parts(rows: Rows) -> list[Any]:
    """Rows that fill the same fields share a frame, so that no blank cell raises a doubt."""
    runs: list[Rows] = []
    for row in rows:
        if not runs or runs[-1][0].keys() != row.keys():
            runs.append([])
        runs[-1].append(row)
    return [uploaded(pd.DataFrame(run, dtype=object)) for run in runs]


def _tables(folder: Path, files: Setup | Change, typed: Mapping[Kind, Rows]) -> dict[str, Any]:
    tables = {}
    for kind, keyword in _KEYWORDS.items():
        file = getattr(files, kind)
        tables[keyword] = together(
            [*([file_part(folder, file)] if file else []), *typed_parts(typed[kind])]
        )
    return tables


def _row(entry: CallForm | FacilityForm | VehicleForm, **more: Any) -> dict[str, Any]:
    row = asdict(entry) | more
    row["lat"], row["lon"] = row.pop("at") or (None, None)
    return {name: value for name, value in row.items() if value not in (None, "")}


def _places(places: Iterable[FacilityForm], arrived: Counter[str]) -> Rows:
    return [
        _row(
            place,
            free_beds=None,
            beds=None if place.free_beds is None else place.free_beds + arrived[place.id],
        )
        for place in places
    ]


def _shape(drawn: ClosureForm) -> dict[str, Any]:
    lonlat = [point[::-1] for point in drawn.points]
    kind = (shapely.Point, shapely.LineString, shapely.Polygon)[min(len(lonlat), 3) - 1]
    shape = shapely.make_valid(kind(lonlat))
    return {"id": drawn.id, "name": drawn.name, "slowdown": drawn.slowdown, "wkt": shape.wkt}
