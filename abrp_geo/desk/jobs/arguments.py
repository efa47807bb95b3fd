"""Turn the desk's forms into the keywords of `plan` and `replan`."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import shapely
from msgspec.structs import asdict

from abrp_geo.api.previews import together, typed, uploaded
from abrp_geo.desk.clock import running_clock, zone_for
from abrp_geo.desk.store.forms import (
    CallForm,
    Change,
    ClosureForm,
    FacilityForm,
    File,
    Kind,
    Reading,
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
_NEWS = ("cancel", "reopen", "late", "broken_down", "out_of_service", "retract", "afresh", "method")


def for_plan(folder: Path, setup: Setup, start: datetime, method: str) -> dict[str, Any]:
    """Return the keywords of `plan` for a set-up, but for the roads."""
    return (
        _tables(folder, setup, typed_rows(setup))
        | {name: getattr(setup, name) for name in _SETTINGS}
        | {"capacity": setup.seats, "start": start, "method": method}
        | {"timezone": zone_for(setup.timezone, start)}
        | {"max_delay": setup.max_delay if method == "regroup" else None}
    )


def for_replan(
    folder: Path, change: Change, plan: PlanData, at_s: int, beds_taken: Counter[str]
) -> dict[str, Any]:
    """Return the keywords of `replan` for a change, but for the roads and the reports."""
    known, clock = {request.id for request in plan.requests}, running_clock(plan)
    now = clock.time_at(at_s)
    if now and clock.is_repeated(at_s):
        # With its offset, so that the reader need not guess which pass it is.
        now = clock.local(at_s)
    rows: dict[Kind, Rows] = {
        "requests": [_row(call, time=None if call.id in known else now) for call in change.calls],
        "facilities": _facility_rows(change.places, beds_taken),
        "vehicles": list(map(_row, change.carriers)),
        "closures": list(map(_shape, change.drawn)),
    }
    return _tables(folder, change, rows) | {name: getattr(change, name) for name in _NEWS}


def typed_rows(setup: Setup) -> dict[Kind, Rows]:
    """Return what was typed into the set-up, as rows for each kind of list."""
    fleet = [
        {"id": f"{profile}-{number}", "profile": profile, "capacity": seats} | places
        for profile, count, seats, places in (
            ("bus", setup.buses, setup.seats, _places(setup.bus_wheelchairs, setup.bus_stretchers)),
            (
                "ambulance",
                setup.ambulances,
                setup.ambulance_seats,
                _places(setup.ambulance_wheelchairs, setup.ambulance_stretchers),
            ),
        )
        for number in range(1, count + 1)
    ]
    return {
        "requests": list(map(_row, setup.calls)),
        "facilities": _facility_rows(setup.places, Counter()),
        "vehicles": [] if setup.vehicles else fleet,
        "closures": list(map(_shape, setup.drawn)),
    }


def _places(wheelchairs: int | None, stretchers: int | None) -> dict[str, int]:
    """Return a vehicle's cells for the places that were given."""
    cells = {"wheelchairs": wheelchairs, "stretchers": stretchers}
    return {role: count for role, count in cells.items() if count is not None}


def reading_keywords(file: Reading) -> dict[str, Any]:
    """Return the keywords that say how to read a file."""
    return {name: getattr(file, name) for name in Reading.__struct_fields__}


def file_part(folder: Path, file: File) -> Any:
    """Return an uploaded list, with its options, as one part of a table."""
    edits = {key: None if edit.is_removed else edit.cells for key, edit in file.edits.items()}
    own = {"placed": file.placed, "placed_before": file.placed_before, "edits": edits}
    return uploaded(path_of(folder, file.path), own, **reading_keywords(file))


def typed_parts(rows: Rows) -> list[Any]:
    """Return typed rows as parts of a table.

    Only rows that fill the same fields share a part, so that no blank cell raises a doubt.
    """
    runs: list[Rows] = []
    for row in rows:
        if not runs or runs[-1][0].keys() != row.keys():
            runs.append([])
        runs[-1].append(row)
    return list(map(typed, runs))


def _tables(folder: Path, files: Setup | Change, rows: Mapping[Kind, Rows]) -> dict[str, Any]:
    """Join each uploaded list to its typed rows, by keyword."""
    tables = {}
    for kind, keyword in _KEYWORDS.items():
        file = getattr(files, kind)
        tables[keyword] = together(
            [*([file_part(folder, file)] if file else []), *typed_parts(rows[kind])]
        )
    return tables


def _row(entry: CallForm | FacilityForm | VehicleForm, **more: Any) -> dict[str, Any]:
    row = asdict(entry) | more
    row["lat"], row["lon"] = row.pop("at") or (None, None)
    return {name: value for name, value in row.items() if value not in (None, "")}


def _facility_rows(forms: Iterable[FacilityForm], taken: Counter[str]) -> Rows:
    """Turn facilities' forms into rows. A form gives the free beds, and a row the total."""
    return [
        _row(
            form,
            free_beds=None,
            beds=None if form.free_beds is None else form.free_beds + taken[form.id],
        )
        for form in forms
    ]


def _shape(drawn: ClosureForm) -> dict[str, Any]:
    lonlat = [point[::-1] for point in drawn.points]
    kind = (shapely.Point, shapely.LineString, shapely.Polygon)[min(len(lonlat), 3) - 1]
    shape = shapely.make_valid(kind(lonlat))
    return {"id": drawn.id, "name": drawn.name, "slowdown": drawn.slowdown, "position": shape.wkt}
