"""The roads as one kind of vehicle finds them in one incident. Kept for the next plan."""

import logging
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from abrp_geo.errors import InputError, warn
from abrp_geo.model.inputs import Facility, Request, Vehicle
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import Side
from abrp_geo.planning.incident import Incident
from abrp_geo.roads.closures import ClosedMap, apply_closures
from abrp_geo.roads.directions import Directions
from abrp_geo.roads.driving_side import detect_side
from abrp_geo.roads.geometry import Floats, LocalMap
from abrp_geo.roads.loading import RoadSource, open_roads
from abrp_geo.roads.network import Driving, Network
from abrp_geo.roads.rules import Rules
from abrp_geo.roads.snapping import Snapper
from abrp_geo.storage import cache_key

log = logging.getLogger(__name__)

_TERRAINS_KEPT = 8
# A point further than this from the rest is a mistake, and must not blow up the download.
_STRAY_M = 70_000
_laying_out = threading.Lock()


def lonlat_of(things: Sequence[Request | Facility | Vehicle]) -> Floats:
    """The positions of those that have one."""
    return np.reshape([(t.lon, t.lat) for t in things if t.lat is not None], (-1, 2))


def roads_for(
    incident: Incident, options: Mapping[str, Any], people: Floats | None = None
) -> RoadSource:
    """The roads that the options name, or else a download around the incident."""
    people = lonlat_of(incident.requests) if people is None else people
    named = {name: options[name] for name in ("roads", "place", "bbox") if name in options}
    if named:
        return open_roads(**named)
    facilities = lonlat_of(incident.facilities)
    if not len(people):
        return open_roads(around=facilities)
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
            f"{(~near).sum()} points lie over {_STRAY_M // 1000} km from the rest, and no "
            "roads are "
            "downloaded for them. If they are right, give the area with --bbox or --roads."
        )
    return open_roads(around=everyone[near])


def with_driving_side(incident: Incident, roads: RoadSource) -> Incident:
    if incident.settings.drive_on:
        log.info("Driving on the %s, as asked", incident.settings.drive_on)
        return incident
    if "side" not in roads.memo:
        roads.memo["side"] = detect_side(roads.roadmap)
    found: tuple[Side, str] = roads.memo["side"] or ("right", "")
    side, evidence = found
    if evidence:
        log.info("Driving on the %s, as the map's %s show", side, evidence)
    else:
        warn("The map does not show the driving side, so right is assumed. Set it with --drive-on.")
    return replace(incident, settings=replace(incident.settings, drive_on=side))


class Terrain:
    def __init__(self, closed: ClosedMap, driving: Driving) -> None:
        self.closed, self.network = closed, Network(closed.roadmap, driving)
        self._snappers: dict[tuple[Any, ...], Snapper] = {}

    def snapper(self, limit_m: float, components: frozenset[int] | None = None) -> Snapper:
        if (key := (limit_m, components)) not in self._snappers:
            self._snappers[key] = Snapper(self.network, self.closed, limit_m, components)
        return self._snappers[key]

    @cached_property
    def directions(self) -> Directions:
        return Directions(self.network)


def terrain_for(roads: RoadSource, incident: Incident, profile: Profile) -> Terrain:
    settings = incident.settings
    driving = Driving(
        Rules(profile, settings.emergency), settings.drive_on or "right", settings.slowdown
    )
    kept: dict[tuple[str, str], Terrain] = roads.memo.setdefault("terrains", {})
    closures = cache_key(incident.closures)
    with _laying_out:
        if (key := (closures, repr(driving))) not in kept:
            same = (terrain.closed for (other, _), terrain in kept.items() if other == closures)
            closed = next(same, None) or apply_closures(roads.roadmap, incident.closures)
            kept[key] = Terrain(closed, driving)
            if len(kept) > _TERRAINS_KEPT:
                del kept[next(iter(kept))]
        return kept[key]
