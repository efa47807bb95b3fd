"""Where an incident's roads come from: what the user named, or a download around it."""

import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages.stored import restored_lines
from abrp_geo.model.inputs import Streets
from abrp_geo.model.plan import RoadInfo
from abrp_geo.model.stored_messages import doubt_of
from abrp_geo.planning.incident import Incident, lonlat_of
from abrp_geo.read.subjects.streets import is_street_layer, read_streets
from abrp_geo.read.table import ReadOptions
from abrp_geo.roads.geometry import Bools, Box, Floats, LocalMap
from abrp_geo.roads.loading import RoadSource, open_roads, reopen_roads
from abrp_geo.roads.map import cache

log = logging.getLogger(__name__)

# A point further than this from the rest is a mistake, and must not blow up the download.
_STRAY_M = 70_000


@dataclass(frozen=True)
class Area:
    """The options that say which roads to use.

    `roads` is a file, a graph, a table of lines, or roads that are loaded already.
    """

    roads: object
    place: str | None
    bbox: Box | None
    refresh: bool
    reading: ReadOptions

    @property
    def is_named(self) -> bool:
        """Whether the user has given roads, a place or a box."""
        return any(part is not None for part in (self.roads, self.place, self.bbox))

    @cached_property
    def streets(self) -> Streets | None:
        """The user's layer of street lines, if `roads` is one."""
        return read_streets(self.roads, self.reading) if is_street_layer(self.roads) else None

    def open(self) -> RoadSource:
        """Open the roads that the user has named. Later calls return the same ones."""
        return self._opened

    @cached_property
    def _opened(self) -> RoadSource:
        roads = self.streets or self.roads
        return open_roads(roads, place=self.place, bbox=self.bbox, refresh=self.refresh)


def roads_of(info: RoadInfo, area: Area) -> RoadSource:
    """Open the roads for a re-plan: those that the user names now, or else the saved plan's."""
    if area.is_named:
        return area.open()
    if info.path and is_street_layer(info.path) and cache.fetch(info.key) is None:
        with suppress(InputError):
            if (again := replace(area, roads=info.path).open()).key == info.key:
                return again
    return reopen_roads(info, refresh=area.refresh)


def warn_of_road_gaps(roads: RoadSource) -> None:
    """Warn of what the road data lacks: a street layer's gaps, or else turn restrictions."""
    details = roads.roadmap.details
    if details.cautions:
        from abrp_geo.roads.sources.lines import describe_pieces

        count, pieces = describe_pieces(roads.roadmap)
        remark = messages.remark_on_roads(roads.name, pieces)
        if count > 1:
            warn(remark)
        else:
            log.info(remark)
        for caution in restored_lines(details.cautions, details.caution_messages):
            warn(messages.remark_on_roads(roads.name, caution))
    elif not details.restrictions:
        warn(messages.roads_lack_turn_restrictions(roads.name))


def near_the_rest(lonlat: Floats, rest: Floats) -> Bools:
    """Tell which points lie within `_STRAY_M` of the point of `rest` with the median latitude."""
    local = LocalMap(rest[np.argsort(rest[:, 1])[[len(rest) // 2]]])
    return np.asarray(np.hypot(*local.to_metres(lonlat).T) <= _STRAY_M)


def roads_for(incident: Incident, area: Area, people: Floats | None = None) -> RoadSource:
    """Open the roads that the user named, or else download those around the incident.

    `people` are positions to use in place of the requests'.
    """
    if area.is_named:
        return area.open()
    address = incident.facilities[0].address
    if not len(lonlat_of(incident.facilities)) and (doubt := doubt_of(address)):
        raise InputError(messages.no_facility_is_found(address, doubt))
    people = lonlat_of(incident.requests) if people is None else people
    facilities = lonlat_of(incident.facilities)
    if not len(people):
        return open_roads(around=facilities, refresh=area.refresh)
    everyone = np.vstack([facilities, people, lonlat_of(incident.vehicles)])
    near = near_the_rest(everyone, people)
    if not near[: len(facilities)].any():
        raise InputError(messages.no_facility_near_the_people(incident.source, _STRAY_M // 1000))
    if not near.all():
        warn(messages.stray_points_get_no_roads(int((~near).sum()), _STRAY_M // 1000))
    return open_roads(around=everyone[near], refresh=area.refresh)
