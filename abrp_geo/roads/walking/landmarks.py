"""What people can find a pick-up point by, and so what it is called."""

import math

import numpy as np
from scipy.spatial import KDTree

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.places import compass_point, position_text, road_called
from abrp_geo.roads.geometry import Bools, Floats, Ints, bearing
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.walking.paths import Paths

# Someone who stands at a landmark can see a vehicle that stops this far from it.
_AT_M = 40
# Beyond this, a corner is no help in finding the place.
_FROM_CORNER_M = 150
_ARMS_TRIED = 24


class Landmarks:
    """A map's named bus stops, and its `corners`: the junctions where streets of two names meet.

    A point on a road is given as a segment and the metres along it.
    """

    def __init__(self, roadmap: RoadMap, paths: Paths) -> None:
        self._roadmap, roads = roadmap, roadmap.segments
        stops = [(name, point) for name, point in paths.bus_stops if name]
        self._stop_names = [name for name, _ in stops]
        self._stops = KDTree(roadmap.local.to_metres([point for _, point in stops]))
        names, size = roads.names.repeat(2), len(roadmap.details.names)
        pairs = np.unique((roads.arc_tails * size + names)[names > 0])
        junctions, counts = np.unique(pairs // size, return_counts=True)
        self.corners: Ints = junctions[counts > 1]
        # The named arcs that leave a corner, each at its beginning.
        arms = self._arms = np.flatnonzero(np.isin(roads.arc_tails, self.corners) & (names > 0))
        xy = roads.point_at(arms // 2, np.where(arms % 2, roads.lengths[arms // 2], 0))
        self._arm_tree = KDTree(xy, balanced_tree=False)

    def are_at(self, segments: Ints, along: Floats) -> Bools:
        """Tell for each point whether it is in sight of a landmark."""
        xy = self._roadmap.segments.point_at(segments, along)
        at_stop = np.isfinite(self._stops.query(xy, distance_upper_bound=_AT_M)[0])
        marked: Bools = at_stop | (self._corner_of(segments, xy, _AT_M) >= 0)
        return marked

    def lead_to(self, segments: Ints, along: Floats) -> Bools:
        """Tell for each point whether it is at a landmark, or just along a street from a corner."""
        roads, found = self._roadmap.segments, self.are_at(segments, along)
        rest = np.flatnonzero(~found & (roads.names[segments] > 0))
        xy = roads.point_at(segments[rest], along[rest])
        found[rest] = self._corner_of(segments[rest], xy, _FROM_CORNER_M) >= 0
        return found

    def name(self, segment: int, along: float) -> Message:
        """Name a point by a bus stop or a corner, or else by its position.

        For example "Landstrasse at Dorfstrasse", or "Landstrasse, 120 m north of Dorfstrasse".
        """
        roads, name = self._roadmap.segments, self._roadmap.name_of(segment)
        here, street = roads.point_at(segment, along), road_called(name)
        away_m, stop = self._stops.query(here, distance_upper_bound=_AT_M)
        if math.isfinite(away_m):
            if name.casefold() not in self._stop_names[stop].casefold():
                return messages.point_at_bus_stop_in_street(self._stop_names[stop], street)
            return messages.point_at_bus_stop(self._stop_names[stop])
        (arm,) = self._corner_of(np.array([segment]), here[None], _FROM_CORNER_M if name else _AT_M)
        if arm < 0:
            lon, lat = self._roadmap.local.to_degrees(here)[0]
            road = street if name else messages.point_roadside()
            return messages.point_at_position(road, position_text(lat, lon))
        corner = self._arm_tree.data[arm]
        meeting = self._arms[self._arm_tree.query_ball_point(corner, 0.1)] // 2
        others = list(map(road_called, sorted(set(map(self._roadmap.name_of, meeting)) - {name})))
        if not name:
            return messages.point_by_corner(*others[:2])
        if (metres := math.dist(here, corner)) <= _AT_M:
            return messages.point_at_corner(street, others[0])
        way = compass_point(float(bearing(corner, here)))
        return messages.point_from_corner(street, int(round(metres, -1)), way, others[0])

    def _corner_of(self, segments: Ints, xy: Floats, within_m: float) -> Ints:
        """Return an arm of the nearest corner on each point's own road, or −1 if none is near."""
        if not len(self._arms):
            return np.full(len(segments), -1)
        roads, own = self._roadmap.segments, segments[:, None]
        metres, near = self._arm_tree.query(xy, _ARMS_TRIED, distance_upper_bound=within_m)
        arms = self._arms[near.clip(max=len(self._arms) - 1)]
        junctions = roads.arc_tails[arms]
        is_at_an_end = (junctions == roads.tails[own]) | (junctions == roads.heads[own])
        fits = np.isfinite(metres) & (is_at_an_end | (roads.names[arms // 2] == roads.names[own]))
        return np.where(fits.any(axis=1), near[np.arange(len(near)), fits.argmax(axis=1)], -1)
