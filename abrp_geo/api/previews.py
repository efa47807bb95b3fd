"""What the desk shows before there is a plan: how files were read, and where things are.

None of this is public.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np
import shapely

from abrp_geo.api.keywords import ReadingOptions
from abrp_geo.api.loaded_roads import Roads
from abrp_geo.api.options import checked
from abrp_geo.errors import InputError, collect_warnings
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Address, Facility, Listing, Request
from abrp_geo.model.plan import Background
from abrp_geo.model.profile import BUS
from abrp_geo.planning.incident import lonlat_of
from abrp_geo.planning.network.addressing import Addressable, AddressBook, with_position
from abrp_geo.planning.network.road_parts import part_around
from abrp_geo.planning.network.road_source import near_the_rest
from abrp_geo.read.formats.pointers import check_self_contained
from abrp_geo.read.formats.typed import TypedRows
from abrp_geo.read.subjects.closures import list_closures
from abrp_geo.read.subjects.facilities import list_facilities
from abrp_geo.read.subjects.listings import in_force
from abrp_geo.read.subjects.parts import TablePart, TableParts
from abrp_geo.read.subjects.requests import list_requests
from abrp_geo.read.subjects.vehicles import list_fleet
from abrp_geo.read.table import MAX_FILE_MB, ReadOptions, Table, as_text
from abrp_geo.roads.geometry import Box, box_around, widened
from abrp_geo.roads.map.background import background_around
from abrp_geo.roads.map.roadmap import Site
from abrp_geo.roads.sources.files import is_regional

Kind = Literal["requests", "facilities", "vehicles", "closures"]
Located = Sequence[Request | Facility]

_SAMPLES = 3
# So that a call from just beyond the others can still be placed by a click.
_REACH_M = 5_000
# A larger file takes over a minute to read whole.
_SHOWN_WHOLE_MB = 60


@dataclass(frozen=True, kw_only=True)
class Column:
    """A column of a list, and the role that it was given."""

    header: str
    samples: tuple[str, ...]
    # Empty if it is not used.
    role: str
    is_guess: bool


@dataclass(frozen=True, kw_only=True)
class Understood:
    """What a reader made of one file or frame. After a `problem`, the columns may be unsettled."""

    columns: tuple[Column, ...]
    roles: tuple[str, ...]
    has_geometry: bool
    # The requests, facilities, vehicles or closures that are in force, each with its row number.
    rows: tuple[tuple[int, Any], ...]
    problem: Message | None
    warnings: tuple[Message, ...]


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """What the desk's map shows around an incident."""

    background: Background
    # Where most of the roads are.
    box: Box
    # The hospitals and shelters that the map knows.
    sites: tuple[Site, ...]


def uploaded(
    source: Path | TypedRows,
    placed: Mapping[int, tuple[float, float]] | None = None,
    **reading: Any,
) -> TablePart:
    """Wrap a file that came through a browser. `reading` are keywords of `plan`."""
    options = checked(reading, ReadingOptions).reading
    return TablePart(source, replace(options, placed=placed or {}, is_upload=True))


def typed(rows: Sequence[Mapping[str, Any]]) -> TablePart:
    """Wrap rows from the desk's forms. Each has its values by role, and all have the same roles."""
    return uploaded(TypedRows(rows))


def check_upload(path: Path, name: str) -> None:
    """Refuse an upload that points to other files, or that unpacks to too much."""
    check_self_contained(path, name, MAX_FILE_MB * 10**6)


def is_read_in_parts(roads: Path) -> bool:
    """Tell whether a road file is so large that only parts of it are read."""
    with suppress(InputError, OSError):
        return is_regional(roads)
    return False


def together(parts: Sequence[TablePart]) -> TableParts | None:
    """Join parts into what `plan` and `replan` take as one table."""
    return TableParts(parts) if parts else None


def understand(
    kind: Kind, part: TablePart, start: datetime, zone: ZoneInfo, capacity: int | None
) -> Understood:
    """Read one list, and return its columns and rows, or its problem."""
    seen: list[tuple[Table, Sequence[str]]] = []
    options = replace(part.options, zone=zone, watcher=lambda *opened: seen.append(opened))
    rows: tuple[tuple[int, Any], ...] = ()
    problem = None
    with collect_warnings(quietly=True) as warnings:
        try:
            listing = _listed(kind, part.source, options, start, capacity)
            kept = set(map(id, in_force(listing, kind, options)))
            rows = tuple(
                (entry.number, entry.thing) for entry in listing.entries if id(entry.thing) in kept
            )
        except InputError as error:
            problem = error.message
    table, roles = seen[0] if seen else (None, ())
    return Understood(
        columns=_columns(table) if table else (),
        roles=tuple(roles),
        has_geometry=bool(table and table.has_geometry),
        rows=rows,
        problem=problem,
        warnings=tuple(warnings),
    )


def _listed(
    kind: Kind, source: Any, options: ReadOptions, start: datetime, capacity: int | None
) -> Listing[Any]:
    if kind == "requests":
        return list_requests(source, options, start=start)[0]
    if kind == "vehicles":
        return list_fleet(source, capacity, [BUS], options, start)[0]
    if kind == "closures":
        return list_closures(source, options, start)
    return list_facilities(source, options, start=start)


def _columns(table: Table) -> tuple[Column, ...]:
    roles = {column: role for role, column in reversed(table.roles.items())}
    roles |= dict.fromkeys(table.status_columns, "status")
    columns = []
    for index, header in enumerate(table.headers):
        cells = dict.fromkeys(as_text(row.cells[index])[:40] for row in table.rows[:200])
        samples = tuple(filter(None, cells))[:_SAMPLES]
        role = roles.get(index, "")
        if header and (samples or role):
            columns.append(
                Column(
                    header=header,
                    samples=samples,
                    role=role,
                    is_guess=role in table.guessed - {"id"},
                )
            )
    return tuple(columns)


def box_of(things: Located) -> Box | None:
    """Return the box around the things that have a position, leaving out strays."""
    lonlat = lonlat_of(things)
    return widened(box_around(lonlat[near_the_rest(lonlat, lonlat)]), 1) if len(lonlat) else None


class Addresses:
    """Looks up addresses as `plan` would. The positions of `among` say which area to search."""

    def __init__(self, roads: Roads, among: Located) -> None:
        self._book = AddressBook(lambda: roads._source, lonlat_of(among), refresh=False)

    def with_position(self, thing: Addressable) -> Addressable:
        """Return the request or facility with the position of its address."""
        return with_position(thing, self._book)

    def load(self) -> None:
        """Load the map's addresses now, by looking one up."""
        self._book.find(Address(line="1 Main Street"))


def surroundings(roads: Roads, things: Located) -> Surroundings | None:
    """Return the streets and sites around some things.

    For a region's file it is None, until a position says which part is meant.
    """
    source, lonlat = roads._source, lonlat_of(things)
    lonlat = lonlat[near_the_rest(lonlat, lonlat)] if len(lonlat) else lonlat
    is_large = source.whole and sum(source.whole.survey.megabytes) > _SHOWN_WHOLE_MB
    if is_large and not len(lonlat):
        return None
    # With a memo of its own, so that this part does not drive out the one that is planned on.
    apart = source.memo.setdefault("shown", replace(source, memo={})) if source.whole else source
    part = apart if "surroundings" in apart.memo else part_around(apart, lonlat, _REACH_M)
    if "surroundings" not in part.memo:
        roadmap = part.roadmap
        points = roadmap.local.to_degrees(roadmap.segments.xy[::20])
        middle = np.percentile(roadmap.segments.xy, [2, 98], axis=0)
        sites = [
            site
            for site in roadmap.details.sites
            if site.name
            and (source.region is None or shapely.intersects_xy(source.region, site.lon, site.lat))
        ]
        part.memo["surroundings"] = Surroundings(
            background=background_around(roadmap, points, nearest_to=lonlat),
            box=box_around(roadmap.local.to_degrees(middle)),
            sites=tuple(sorted(sites, key=lambda site: site.name)),
        )
    found: Surroundings = part.memo["surroundings"]
    return found
