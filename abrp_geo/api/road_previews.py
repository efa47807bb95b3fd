"""What the desk shows of the roads. None of this is public."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.api.loaded_roads import Roads
from abrp_geo.errors import InputError, warn
from abrp_geo.model.inputs import Address, Closure, Facility, Request
from abrp_geo.model.plan import Background
from abrp_geo.model.settings import Settings
from abrp_geo.planning.incident import lonlat_of
from abrp_geo.planning.network.addressing import Addressable, AddressBook, with_position
from abrp_geo.planning.network.road_parts import part_around
from abrp_geo.planning.network.road_source import near_the_rest
from abrp_geo.roads.geometry import Box, Floats, box_around, widened
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map.background import background_around
from abrp_geo.roads.map.closures import ClosedStreets as ClosedStreets
from abrp_geo.roads.map.closures import closed_streets
from abrp_geo.roads.map.roadmap import Site
from abrp_geo.roads.sources.files import is_regional

Located = Sequence[Request | Facility]

# So that a call from just beyond the others can still be placed by a click.
_REACH_M = 5_000
# A larger file takes over a minute to read whole.
_SHOWN_WHOLE_MB = 60


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """What the desk's map shows around an incident."""

    background: Background
    # Where most of the roads are.
    box: Box
    # The hospitals and shelters that the map knows.
    sites: tuple[Site, ...]


def is_read_in_parts(roads: Path) -> bool:
    """Tell whether a road file is so large that only parts of it are read."""
    with suppress(InputError, OSError):
        return is_regional(roads)
    return False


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
    if (part := _shown_part(roads, things)) is None:
        return None
    if "surroundings" not in part.memo:
        roadmap, region = part.roadmap, roads._source.region
        points = roadmap.local.to_degrees(roadmap.segments.xy[::20])
        middle = np.percentile(roadmap.segments.xy, [2, 98], axis=0)
        sites = [
            site
            for site in roadmap.details.sites
            if site.name and (region is None or shapely.intersects_xy(region, site.lon, site.lat))
        ]
        part.memo["surroundings"] = Surroundings(
            background=background_around(roadmap, points, nearest_to=_without_strays(things)),
            box=box_around(roadmap.local.to_degrees(middle)),
            sites=tuple(sorted(sites, key=lambda site: site.name)),
        )
    found: Surroundings = part.memo["surroundings"]
    return found


def warn_of_calls_off_the_roads(roads: Roads, things: Located) -> None:
    """Warn of the requests that lie too far from every road to be fetched."""
    placed = [one for one in things if isinstance(one, Request) and one.lat is not None]
    if not placed or (part := _shown_part(roads, things)) is None:
        return
    roadmap, limit_m = part.roadmap, Settings().snap_limit
    points = shapely.points(roadmap.local.to_metres(lonlat_of(placed)))
    near = set(roadmap.segments.tree.query_nearest(points, limit_m)[0].tolist())
    if ids := [request.id for number, request in enumerate(placed) if number not in near]:
        name = Path(roads._source.name).name
        warn(messages.calls_off_the_roads(len(ids), len(placed), limit_m, name, ids))


def streets_closed_by(
    roads: Roads, things: Located, closures: Sequence[Closure]
) -> dict[str, ClosedStreets]:
    """Return the streets that each closure affects, by its id."""
    if not closures or (part := _shown_part(roads, things)) is None:
        return {}
    return {closure.id: closed_streets(part.roadmap, closure, closures) for closure in closures}


def _without_strays(things: Located) -> Floats:
    lonlat = lonlat_of(things)
    return lonlat[near_the_rest(lonlat, lonlat)] if len(lonlat) else lonlat


def _shown_part(roads: Roads, things: Located) -> RoadSource | None:
    """Return the part of the roads that the desk's map shows."""
    source, lonlat = roads._source, _without_strays(things)
    is_large = source.whole and sum(source.whole.survey.megabytes) > _SHOWN_WHOLE_MB
    if is_large and not len(lonlat):
        return None
    # With a memo of its own, so that this part does not drive out the one that is planned on.
    apart = source.memo.setdefault("shown", replace(source, memo={})) if source.whole else source
    return apart if "surroundings" in apart.memo else part_around(apart, lonlat, _REACH_M)
