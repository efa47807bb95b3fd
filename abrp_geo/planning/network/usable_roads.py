"""The roads that one kind of vehicle may use, given the closures. Kept for the next plan."""

import logging
import threading
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import Side
from abrp_geo.planning.incident import Incident
from abrp_geo.roads.graph.network import Driving, Network
from abrp_geo.roads.guidance.directions import Directions
from abrp_geo.roads.guidance.legs import Legs
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map.closures import ClosedMap, apply_closures
from abrp_geo.roads.map.driving_side import detect_side
from abrp_geo.roads.routing.snapping import Snapper
from abrp_geo.roads.routing.vehicle_positions import Locator
from abrp_geo.roads.rules.passage import Rules
from abrp_geo.storage import cache_key

log = logging.getLogger(__name__)

_NETWORKS_KEPT = 8
_building = threading.Lock()


def shown_side(roads: RoadSource) -> tuple[Side, str] | None:
    """Return the driving side that the map shows and the evidence, or None if it shows none."""
    if "side" not in roads.memo:
        roads.memo["side"] = detect_side(roads.roadmap)
    found: tuple[Side, str] | None = roads.memo["side"]
    return found


def with_driving_side(incident: Incident, roads: RoadSource) -> Incident:
    """Return the incident with a driving side: as asked, else as the map shows, else right."""
    if incident.settings.drive_on:
        return incident
    side, evidence = shown_side(roads) or ("right", "")
    if evidence:
        log.info("Driving on the %s, as the map's %s show", side, evidence)
    else:
        warn(messages.driving_side_assumed())
    return replace(incident, settings=replace(incident.settings, drive_on=side))


class UsableRoads:
    """The network of one vehicle profile under one set of closures, and the tools built on it."""

    def __init__(self, closed: ClosedMap, driving: Driving) -> None:
        self.closed, self.network = closed, Network(closed.roadmap, driving)
        self._snappers: dict[tuple[Any, ...], Snapper] = {}

    def snapper(self, limit_m: float, components: frozenset[int] | None = None) -> Snapper:
        """Return a snapper that looks up to `limit_m` away, within any given components."""
        if (key := (limit_m, components)) not in self._snappers:
            self._snappers[key] = Snapper(self.network, self.closed, limit_m, components)
        return self._snappers[key]

    @cached_property
    def locator(self) -> Locator:
        """The finder of the road that a vehicle under way is on."""
        return Locator(self.network)

    @cached_property
    def legs(self) -> Legs:
        """The maker of legs, with their shapes and directions."""
        return Legs(Directions(self.network))


def usable_roads(
    roads: RoadSource, incident: Incident, profile: Profile, at_s: float
) -> UsableRoads:
    """Return a profile's usable roads at a second of the incident, reusing a recent plan's."""
    settings = incident.settings
    driving = Driving(
        Rules(profile, settings.emergency), settings.drive_on or "right", settings.slowdown
    )
    kept: dict[tuple[str, str], UsableRoads] = roads.memo.setdefault("usable", {})
    closures = cache_key([(c, c.ends_of, c.from_s, c.holds_at(at_s)) for c in incident.closures])
    with _building:
        if (key := (closures, repr(asdict(driving)))) not in kept:
            same = (usable.closed for (other, _), usable in kept.items() if other == closures)
            closed = next(same, None) or apply_closures(roads.roadmap, incident.closures, at_s)
            kept[key] = UsableRoads(closed, driving)
            if len(kept) > _NETWORKS_KEPT:
                del kept[next(iter(kept))]
        return kept[key]
