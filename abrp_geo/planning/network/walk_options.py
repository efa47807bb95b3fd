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
from abrp_geo.model.plan import PickUpPoint, Step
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
    from abrp_geo.roads.walking.landmarks import Landmarks
    from abrp_geo.roads.walking.points import PickUpCandidates

# What it is worth, in seconds, to spare a vehicle a road that it must turn round in.
DEAD_END_S = 90
_SIDE_STREET_S, _MAIN_RANK = 25, 2
_ROUNDING_M = 2
# As many as a caller can keep in mind.
_MOST_TURNS = 2


def may_walk(request: Request) -> bool:
    """Tell whether a request's mobility and triage class allow a walk to a pick-up point."""
    return request.mobility == "walking" and request.priority in (None, "green")


def allowance_m(request: Request, incident: Incident) -> float:
    """Return how many metres a request's people may be asked to walk: 0 if they may not.

    A party at one door walks no further than any of them can. Where there are bays, people board
    there.
    """
    together = incident.party_at_door(request)
    if request.lat is None or not all(map(may_walk, together)) or incident.bays_at(request):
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


class Walker:
    """The walks from one home, and which of them end where people can find the vehicle.

    A goal is a point on a road, given as a segment and the metres along it.
    """

    def __init__(self, reach: "Reach", landmarks: "Landmarks") -> None:
        from abrp_geo.roads.walking.turns import WalkDirections

        self.reach, self._landmarks, self._directions = reach, landmarks, WalkDirections(reach)

    def metres_to(self, segments: Ints, along: Floats) -> Floats:
        """Return the walk to each goal: infinite if it is too far, or too hard to find."""
        metres = self.reach.metres_to(segments, along)
        near = np.flatnonzero(np.isfinite(metres))
        unmarked = near[~self._landmarks.lead_to(segments[near], along[near])]
        turns = np.array(self._directions.turn_counts(segments[unmarked], along[unmarked]))
        metres[unmarked[turns > _MOST_TURNS]] = np.inf
        return metres

    def steps(self, segment: int, along: float) -> tuple[Step, ...]:
        """Return the directions to a goal, unless its landmark says enough, or says it better."""
        goal = np.array([segment]), np.array([along])
        if self._landmarks.are_at(*goal)[0]:
            return ()
        steps = self._directions.steps(segment, along)
        return () if len(steps) > _MOST_TURNS + 1 and self._landmarks.lead_to(*goal)[0] else steps


class WalkOptions(NamedTuple):
    """The points that one request can walk to: indices in `Walking.points`, and metres to each."""

    walker: Walker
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
    def footways(self) -> "Footways":
        """The graph for walking."""
        return self._footways_and_points[0]

    @property
    def points(self) -> "PickUpCandidates":
        """Every possible pick-up point."""
        return self._footways_and_points[1]

    def options(self, request: Request, limit_m: float) -> WalkOptions | None:
        """Return the points that a request can walk to and find, or None if there are none.

        Each is on a public road that the vehicle may drive in one direction at least.
        """
        if not limit_m:
            return None
        if (key := (request.lon, request.lat, limit_m)) not in self._options:
            self._options[key] = None
            if walker := self._walker(request, limit_m):
                points = self._public_points(walker)
                metres = walker.metres_to(self.points.segments[points], self.points.along[points])
                if (is_found := np.isfinite(metres)).any():
                    self._options[key] = WalkOptions(walker, points[is_found], metres[is_found])
        return self._options[key]

    def _walker(self, request: Request, limit_m: float) -> Walker | None:
        if request.lon is None or request.lat is None:
            return None
        reach = self.footways.reach((request.lon, request.lat), limit_m)
        return Walker(reach, self.points.landmarks) if reach else None

    def _public_points(self, walker: Walker) -> Ints:
        near = self.points.near(walker.reach)
        points: Ints = near[self.network.public.reshape(-1, 2)[self.points.segments[near]].any(1)]
        return points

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
        name = self.points.landmarks.name(*self.segment_and_offset(spot))
        point = PickUpPoint(name=name.text, name_message=name, bearing=self._bearing(spot))
        return replace(spot, point=point)

    def _metres(self, spot: Spot, reach: "Reach") -> float:
        segment, along = self.segment_and_offset(spot)
        return float(reach.metres_to(np.array([segment]), np.array([along]))[0])

    def as_point(self, spot: Spot, walker: Walker, notified_s: int) -> Spot:
        """Return the spot as a pick-up point, with a walk that begins at `notified_s`."""
        (segment, along), point = self.segment_and_offset(spot), self.named(spot).point
        assert point
        reach, steps = walker.reach, walker.steps(segment, along)
        walk_m = max(1, min(round(self._metres(spot, reach)), math.floor(reach.limit_m)))
        here = self.network.roadmap.segments.point_at(segment, along)
        walk = polyline.encode(reach.path_to(segment, along))
        return replace(
            spot,
            snap_m=round(math.dist(reach.home, here), 1),
            walk_m=walk_m,
            point=replace(point, walk=walk, steps=steps, from_s=notified_s + walking_s(walk_m)),
        )

    def way_out(
        self, request: Request, limit_m: float, components: Collection[int], notified_s: int
    ) -> Spot | None:
        """Return the best pick-up point for people whose door the vehicle cannot reach, if any.

        They have no other way out, so one that is hard to find will do if need be.
        """
        if not (walker := self._walker(request, limit_m)):
            return None
        points = self._public_points(walker)
        goals = self.points.segments[points], self.points.along[points]
        efforts = walker.reach.metres_to(*goals) / PACE_M_S + self.road_prices(points)
        order = np.lexsort((efforts, np.isinf(walker.metres_to(*goals))))
        for point in points[order[np.isfinite(efforts[order])]].tolist():
            if spots := self.spots_of(point, components):
                return self.as_point(spots[0], walker, notified_s)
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
            walker = self._walker(request, limit_m + _ROUNDING_M)
            if not walker or math.isinf(metres := self._metres(spot, walker.reach)):
                return None
            if (
                metres > walk_m + _ROUNDING_M
                and (way_round := self.as_point(spot, walker, now_s)).point
            ):
                walk_m = min(way_round.walk_m, math.floor(limit_m))
                point = replace(way_round.point, name=point.name, name_message=point.name_message)
        home, here = self.network.roadmap.local.to_metres(
            np.array([(request.lon, request.lat), promised.lonlat])
        )
        return replace(spot, snap_m=round(math.dist(home, here), 1), walk_m=walk_m, point=point)
