"""Where an incident's roads come from: what the user named, or a download around it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from abrp_geo.errors import InputError, warn
from abrp_geo.planning.incident import Incident, lonlat_of
from abrp_geo.roads.geometry import Floats, LocalMap
from abrp_geo.roads.loading import RoadSource, open_roads

# A point further than this from the rest is a mistake, and must not blow up the download.
_STRAY_M = 70_000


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
            f"{(~near).sum()} points lie over {_STRAY_M // 1000} km from the rest, and no roads "
            "are downloaded for them. If they are right, give the area with --bbox or --roads."
        )
    return open_roads(around=everyone[near])
