"""Who may walk, and where they can meet one kind of vehicle."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import AbrpError, warn
from abrp_geo.model import polyline
from abrp_geo.model.inputs import Request
from abrp_geo.model.plan import PickUpPoint
from abrp_geo.model.settings import PACE_M_S
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.network.usable_roads import UsableRoads
from abrp_geo.roads.geometry import Floats, Ints, turn_angle
from abrp_geo.roads.graph.network import ArcPosition
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.roads.routing.vehicle_positions import Fix
from abrp_geo.roads.rules.passage import road_rank

if TYPE_CHECKING:
    from abrp_geo.roads.walking.footways import Footways, Reach
    from abrp_geo.roads.walking.points import PickUpCandidates

# What it is worth, in seconds, to spare a vehicle a road that it must turn round in.
DEAD_END_S = 90
_SIDE_STREET_S, _MAIN_RANK = 25, 2
_ROUNDING_M = 2


def may_walk(request: Request) -> bool:
    """Tell whether a request's mobility and triage class allow a walk to a pick-up point."""
    return request.mobility == "walking" and request.priority in (None, "green")


def allowance_m(request: Request, incident: Incident) -> float:
    """Return how many metres a request's people may be asked to walk: 0 if they may not.

    A party at one door walks no further than any of them can.
    """
    together = incident.party_at_door(request)
    if request.lat is None or not all(map(may_walk, together)):
        return 0
    return min(incident.settings.walk if one.walk is None else one.walk for one in together)


def walking_s(metres: float) -> int:
    """Return the whole seconds that a walk takes."""
    return math.ceil(metres / PACE_M_S)


class PromisedPoint(NamedTuple):
    """A pick-up point that an earlier plan has told people to go to."""

    lonlat: tuple[float, float]
    walk_m: int
    point: PickUpPoint
    # The closures have changed, and they may not have set off yet.
    may_be_blocked: bool


class WalkOptions(NamedTuple):
    """The points that one request can walk to: indices in `Walking.points`, and metres to each."""

    reach: "Reach"
    points: Ints
    metres: Floats


class Walking:
    """The walks to pick-up points on one vehicle profile's roads.

    The footways are loaded only when someone needs them.
    """

    def __init__(self, usable: UsableRoads, roads: RoadSource) -> None:
        self.usable, self._roads, self.network = usable, roads, usable.network
        self._options: dict[tuple[object, ...], WalkOptions | None] = {}

    @cached_property
    def _footways_and_points(self) -> tuple["Footways", "PickUpCandidates"]:
        from abrp_geo.roads.extras import Extra
        from abrp_geo.roads.sources.download import PATHS
        from abrp_geo.roads.walking.footways import Footways
        from abrp_geo.roads.walking.paths import WANTED, Paths, paths_of
        from abrp_geo.roads.walking.points import PickUpCandidates

        memo, closed = self._roads.memo, self.usable.closed
        if (kept := memo.get("footways")) and kept[0] is closed:
            return kept[1], kept[2]
        try:
            if not memo.get("paths"):
                memo["paths"] = Extra(PATHS, WANTED, paths_of, Paths, 2).of(self._roads)
            paths = memo["paths"]
        except AbrpError as error:
            warn(messages.walks_keep_to_streets(error.message))
            paths = Paths()
        footways = Footways(closed, paths)
        memo["footways"] = closed, footways, (points := PickUpCandidates(footways, paths))
        return footways, points

    @property
    def points(self) -> "PickUpCandidates":
        """Every possible pick-up point."""
        return self._footways_and_points[1]

    def options(self, request: Request, limit_m: float) -> WalkOptions | None:
        """Return the points within `limit_m` of a request on foot, or None if there are none.

        Each is on a public road that the vehicle may drive in one direction at least.
        """
        if not limit_m or request.lon is None or request.lat is None:
            return None
        if (key := (request.lon, request.lat, limit_m)) not in self._options:
            self._options[key] = None
            if reach := self._footways_and_points[0].reach((request.lon, request.lat), limit_m):
                points, metres = self.points.within(reach)
                public_directions = self.network.public.reshape(-1, 2)
                is_public = public_directions[self.points.segments[points]].any(axis=1)
                if is_public.any():
                    self._options[key] = WalkOptions(reach, points[is_public], metres[is_public])
        return self._options[key]

    @cached_property
    def _road_prices(self) -> Floats:
        is_through = self.network.drive_through.reshape(-1, 2).any(axis=1)
        is_lesser = self.network.roadmap.by_segment(road_rank) > _MAIN_RANK
        dead_ends = np.where(is_through, 0.0, 2.0 * DEAD_END_S)
        prices: Floats = dead_ends + np.where(is_lesser, _SIDE_STREET_S, 0)
        return prices

    def road_prices(self, points: Ints) -> Floats:
        """Estimate the seconds that a vehicle loses at each point, compared with a main road."""
        return self._road_prices[self.points.segments[points]]

    def spots_of(self, point: int, components: Collection[int]) -> list[Spot]:
        """Return a point's spots, as `spots_at` does."""
        points = self.points
        return self.spots_at(int(points.segments[point]), float(points.along[point]), components)

    def spots_at(self, segment: int, along: float, components: Collection[int]) -> list[Spot]:
        """Return a spot for each direction of a segment that is public and in the components."""
        network, roadmap = self.network, self.network.roadmap
        ways = ((2 * segment, along), (2 * segment + 1, roadmap.segments.lengths[segment] - along))
        lon, lat = (
            roadmap.local.to_degrees(roadmap.segments.point_at(segment, along))[0].round(6).tolist()
        )
        return [
            Spot(
                (ArcPosition(arc, float(metres)),),
                component,
                lat,
                lon,
                0.0,
                roadmap.name_of(segment),
                False,
            )
            for arc, metres in ways
            if network.public[arc] and (component := int(network.components[arc])) in components
        ]

    def segment_and_offset(self, spot: Spot) -> tuple[int, float]:
        """Return a spot's road segment, and the metres from that segment's start."""
        state, metres = spot.positions[0]
        segment, is_backward = divmod(int(self.network.state_arcs[state]), 2)
        length_m = self.network.roadmap.segments.lengths[segment]
        return segment, (length_m - metres if is_backward else metres)

    def _bearing(self, spot: Spot) -> int:
        is_backward = self.network.state_arcs[spot.positions[0].state] % 2
        ahead = self.network.roadmap.segments.compass_at(*self.segment_and_offset(spot))
        return round(ahead + 180 if is_backward else ahead) % 360

    def named(self, spot: Spot) -> Spot:
        """Return the spot as a named pick-up point, with no walk."""
        name = self.points.name(*self.segment_and_offset(spot))
        return replace(spot, point=PickUpPoint(name=name, bearing=self._bearing(spot)))

    def _metres(self, spot: Spot, reach: "Reach") -> float:
        segment, along = self.segment_and_offset(spot)
        return float(reach.metres_to(np.array([segment]), np.array([along]))[0])

    def as_point(self, spot: Spot, reach: "Reach", notified_s: int) -> Spot:
        """Return the spot as a pick-up point, with a walk that begins at `notified_s`."""
        (segment, along), point = self.segment_and_offset(spot), self.named(spot).point
        assert point
        walk_m = max(1, min(round(self._metres(spot, reach)), math.floor(reach.limit_m)))
        here = self.network.roadmap.segments.point_at(segment, along)
        walk = polyline.encode(reach.path_to(segment, along))
        return replace(
            spot,
            snap_m=round(math.dist(reach.home, here), 1),
            walk_m=walk_m,
            point=replace(point, walk=walk, from_s=notified_s + walking_s(walk_m)),
        )

    def way_out(
        self, request: Request, limit_m: float, components: Collection[int], notified_s: int
    ) -> Spot | None:
        """Return the best pick-up point for people whose door the vehicle cannot reach, if any."""
        if not (options := self.options(request, limit_m)):
            return None
        efforts = options.metres / PACE_M_S + self.road_prices(options.points)
        for point in options.points[np.argsort(efforts, kind="stable")].tolist():
            if spots := self.spots_of(point, components):
                return self.as_point(spots[0], options.reach, notified_s)
        return None

    def as_promised(
        self,
        promised: PromisedPoint,
        request: Request,
        limit_m: float,
        components: Collection[int],
        now_s: int,
    ) -> Spot | None:
        """Return the spot of a promised point, with a longer walk if a new closure forces one.

        The result is None if the point is cut off, from the vehicles or from the people.
        """
        spots = [
            s
            for s in self.usable.locator.spots(Fix(promised.lonlat)) or ()
            if s.component in components
        ]
        if not spots:
            return None
        spot = min(spots, key=lambda s: abs(turn_angle(self._bearing(s), promised.point.bearing)))
        walk_m, point = promised.walk_m, replace(promised.point, bearing=self._bearing(spot))
        if promised.may_be_blocked:
            options = self.options(request, limit_m + _ROUNDING_M)
            if not options or math.isinf(metres := self._metres(spot, options.reach)):
                return None
            if (
                metres > walk_m + _ROUNDING_M
                and (way_round := self.as_point(spot, options.reach, now_s)).point
            ):
                walk_m = min(way_round.walk_m, math.floor(limit_m))
                point = replace(way_round.point, name=point.name)
        home, here = self.network.roadmap.local.to_metres(
            np.array([(request.lon, request.lat), promised.lonlat])
        )
        return replace(spot, snap_m=round(math.dist(home, here), 1), walk_m=walk_m, point=point)
