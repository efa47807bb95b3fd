"""Where an incident's roads come from: what the user named, or a download around it."""

from typing import NamedTuple

import numpy as np

from abrp_geo.errors import InputError, warn
from abrp_geo.planning.incident import Incident, lonlat_of
from abrp_geo.roads.geometry import Box, Floats, LocalMap
from abrp_geo.roads.loading import RoadSource, open_roads

# A point further than this from the rest is a mistake, and must not blow up the download.
_STRAY_M = 70_000


class Area(NamedTuple):
    """`roads` is a file, a graph or roads that are loaded already."""

    roads: object
    place: str | None
    bbox: Box | None
    refresh: bool = False

    @property
    def is_named(self) -> bool:
        return any(part is not None for part in (self.roads, self.place, self.bbox))

    def open(self) -> RoadSource:
        return open_roads(self.roads, place=self.place, bbox=self.bbox, refresh=self.refresh)


def roads_for(incident: Incident, area: Area, people: Floats | None = None) -> RoadSource:
    """The roads that the user named, or else a download around the incident."""
    if area.is_named:
        return area.open()
    people = lonlat_of(incident.requests) if people is None else people
    facilities = lonlat_of(incident.facilities)
    if not len(people):
        return open_roads(around=facilities, refresh=area.refresh)
    local = LocalMap(people[np.argsort(people[:, 1])[[len(people) // 2]]])
    everyone = np.vstack([facilities, people, lonlat_of(incident.vehicles)])
    near = np.hypot(*local.to_metres(everyone).T) <= _STRAY_M
    if not near[: len(facilities)].any():
        raise InputError(
            f"{incident.source}: no facility lies within {_STRAY_M // 1000} km of the people. Are "
            "latitude and longitude swapped? If not, give the area with --bbox or --roads."
        )
    if not near.all():
        warn(
            f"{(~near).sum()} points lie over {_STRAY_M // 1000} km from the rest, and no roads "
            "are downloaded for them. If they are right, give the area with --bbox or --roads."
        )
    return open_roads(around=everyone[near], refresh=area.refresh)
