"""Snapping: where on the roads a vehicle stops for a position, or why it cannot come."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.plan import Cause, PickUpPoint
from abrp_geo.roads.geometry import Bools, Floats, Ints, bearing, turn_angle
from abrp_geo.roads.graph.network import ArcPosition, Network
from abrp_geo.roads.map.background import water_edges
from abrp_geo.roads.map.closures import ClosedMap
from abrp_geo.roads.routing.obstacles import Blockage, Obstacles
from abrp_geo.roads.rules.access import Access
from abrp_geo.roads.rules.passage import allows_stopping

# A through street is preferred to a dead end, and a dead end to a driveway, if it is at most this
# much further away than the nearest road.
_PREFER_PUBLIC_M = 25
# How much further people are asked to go when the vehicle cannot enter their own street.
_SHORT_WALK_M = 100
# Disconnected road shorter than this is a flaw in the map; anything longer is an island.
_SCRAP_M = 400
# A facility needs this much road around it that can be driven both ways.
_NETWORK_M = 4_000
_SPOTS_KEPT = 60_000


@dataclass(frozen=True)
class Spot:
    """A point on a road where a vehicle can stand.

    It has an `ArcPosition` for each direction that may be used. With two, a vehicle may arrive by
    one and leave by the other.
    """

    positions: tuple[ArcPosition, ...]
    component: int
    lat: float
    lon: float
    snap_m: float
    street: str
    private: bool
    # If it is a pick-up point.
    walk_m: int = 0
    point: PickUpPoint | None = None


@dataclass(frozen=True)
class Refusal:
    """Why a vehicle cannot come to a position."""

    cause: Cause
    reason: Message


_CUT_OFF = Refusal("cut_off", messages.cut_off_by_closure())
_DISCONNECTED = Refusal("unreachable", messages.no_road_leads_here())
_NO_WAY_BACK = Refusal("unreachable", messages.no_way_there_and_back())


class _SegmentIndex:
    """A spatial index of some of the segments."""

    def __init__(self, lines: Any, chosen: Bools) -> None:
        self.segments = np.flatnonzero(chosen)
        self.tree = shapely.STRtree(lines[self.segments])

    def nearest(self, points: Any) -> tuple[Ints, Floats]:
        """Return each point's nearest segment and its distance: −1 and infinity if none."""
        segments, metres = np.full(len(points), -1), np.full(len(points), np.inf)
        if len(self.segments):
            (asked, found), away_m = self.tree.query_nearest(points, return_distance=True)
            # Of equally near segments, the one with the lowest number is written last.
            order = np.argsort(-found, kind="stable")
            segments[asked[order]], metres[asked] = self.segments[found[order]], away_m
        return segments, metres


class Snapper:
    """A finder of the spots at which one kind of vehicle stops for positions.

    It snaps to the given components of the network, and by default to all that are large enough. No
    spot is more than `limit_m` from its position.
    """

    def __init__(
        self,
        network: Network,
        closed: ClosedMap,
        limit_m: float,
        components: Collection[int] | None = None,
    ) -> None:
        self.network, self.closed, self.limit_m = network, closed, limit_m
        self.roadmap, self.segments = network.roadmap, network.roadmap.segments
        if components is None:
            enough = max(1e-9, min(_NETWORK_M, network.component_m.max() / 4))
            components = np.flatnonzero(network.component_m >= enough).tolist()
        states = np.flatnonzero(np.isin(network.components, list(components)))[::-1]
        # By arc: the state to stop in, the plain one if it will do, or −1.
        self._states = np.full(2 * len(self.segments), -1)
        self._states[network.state_arcs[states]] = states
        self.reached: Any = (self._states >= 0).reshape(-1, 2).any(axis=1)
        self._is_road = (network.arcs.access != Access.CLOSED).reshape(-1, 2).any(axis=1)
        self._is_public: Any = network.public.reshape(-1, 2).any(axis=1)
        stoppable = self.roadmap.by_segment(allows_stopping)
        self.servable: Bools = stoppable & self.reached
        lines = self.segments.lines
        self._any = _SegmentIndex(lines, stoppable & self._is_road)
        self._servable = _SegmentIndex(lines, self.servable)
        self._public = _SegmentIndex(lines, self.servable & self._is_public)
        self._through = _SegmentIndex(
            lines, self.servable & network.drive_through.reshape(-1, 2).any(axis=1)
        )
        self._obstacles = Obstacles(network, states)
        # A re-plan asks again for most positions.
        self._known: dict[tuple[float, float, bool, bool], Spot | Refusal] = {}

    def snap(self, lonlat: Floats, *, kerb: bool, to_door: bool = False) -> list[Spot | Refusal]:
        """Return a spot, or else a refusal, for each position.

        `kerb` serves each from one direction only, which puts it on the kerb's side if possible.
        `to_door` takes the nearest road, even if a public street is only a little further.
        """
        if len(self._known) > _SPOTS_KEPT:
            self._known.clear()
        keys = [(lon, lat, kerb, to_door) for lon, lat in lonlat.tolist()]
        if new := [number for number, key in enumerate(keys) if key not in self._known]:
            found = self._snap(lonlat[new], kerb, to_door)
            self._known.update(zip((keys[number] for number in new), found, strict=True))
        return [self._known[key] for key in keys]

    def _snap(self, lonlat: Floats, kerb: bool, to_door: bool) -> list[Spot | Refusal]:
        xy = self.roadmap.local.to_metres(lonlat)
        points = shapely.points(xy)
        nearest, nearest_m = self._any.nearest(points)
        public, public_m = self._public.nearest(points)
        prefer_m = 0 if to_door else _PREFER_PUBLIC_M
        public[public_m > np.minimum(nearest_m + prefer_m, self.limit_m)] = -1
        if not to_door:
            through, through_m = self._through.nearest(points)
            public = np.where(
                through_m <= np.minimum(nearest_m + prefer_m, self.limit_m), through, public
            )
        choices = list(
            map(self._choose, points, nearest.tolist(), nearest_m.tolist(), public.tolist())
        )
        found = [index for index, choice in enumerate(choices) if isinstance(choice, int)]
        spots = self._spots(np.array([choices[i] for i in found], np.int64), xy[found], kerb)
        return [
            next(spots) if isinstance(choice, int) else self._with_swap_hint(choice, point)
            for choice, point in zip(choices, lonlat, strict=True)
        ]

    def nearest_segments(self, lonlat: Floats) -> Ints:
        """Return each position's nearest road, reachable or not, or −1 if it is too far off."""
        nearest, metres = self._any.nearest(shapely.points(self.roadmap.local.to_metres(lonlat)))
        return np.where(metres <= self.limit_m, nearest, -1)

    def _choose(self, point: Any, nearest: int, away_m: float, public: int) -> int | Refusal:
        """Choose the segment to stop on for one point, or refuse.

        `nearest` is the nearest road, reachable or not. `public` is a public street that is near
        enough to be preferred, or −1.
        """
        for name, area in self.closed.areas:
            if area.intersects(point):
                return Refusal("in_closure", messages.inside_closed_area(name))
        if nearest < 0:
            return Refusal("unreachable", messages.no_road_to_stop_on())
        if away_m > self.limit_m:
            if away_m >= 1000:
                return Refusal("off_road", messages.km_from_nearest_road(away_m / 1000))
            return Refusal("off_road", messages.metres_from_nearest_road(away_m))
        if self.reached[nearest]:
            if public not in (-1, nearest) and self._is_clear(point, public):
                return public
            if self._is_clear(point, nearest, mind_water=False):
                return nearest
            return self._other_road(point, self.limit_m, _CUT_OFF)
        if np.isinf(self.segments.slowdowns[nearest]):
            return self._other_road(point, away_m + _SHORT_WALK_M, _CUT_OFF)
        if self._obstacles.only_closures_block(nearest):
            return _CUT_OFF
        return self._beside_unreachable(point, nearest, away_m)

    def _beside_unreachable(self, point: Any, nearest: int, away_m: float) -> int | Refusal:
        """Choose a segment for a point whose nearest road is unreachable even without closures."""
        attached, is_scrap = self._patch_facts(nearest)
        if not attached:
            return (
                self._other_road(point, self.limit_m, _DISCONNECTED) if is_scrap else _DISCONNECTED
            )
        choice = self._other_road(point, away_m + _SHORT_WALK_M, _NO_WAY_BACK)
        if isinstance(choice, Refusal) and (blockage := self._obstacles.limit_before(nearest)):
            return _blocked(blockage)
        return choice

    def _other_road(self, point: Any, within_m: float, otherwise: Refusal) -> int | Refusal:
        """Return the nearest servable road with nothing in the way, or else `otherwise`."""
        roads, within_m = self._servable, min(within_m, self.limit_m)
        near = roads.segments[roads.tree.query(point, "dwithin", distance=within_m)]
        near = near[np.lexsort((near, shapely.distance(self.segments.lines[near], point)))]
        return next((s for s in near.tolist() if self._is_clear(point, s)), otherwise)

    def _is_clear(self, point: Any, segment: int, *, mind_water: bool = True) -> bool:
        """Tell whether the straight line from a point to a segment crosses no closure or water."""
        walls = [self.closed.walls, self._water] if mind_water else [self.closed.walls]
        line = self.segments.lines[segment]
        return not any(
            len(tree) and len(tree.query(shapely.shortest_line(point, line), "intersects"))
            for tree in walls
        )

    @cached_property
    def _water(self) -> Any:
        return shapely.STRtree(water_edges(self.roadmap))

    @cached_property
    def _patches(self) -> tuple[Ints, Bools, Any]:
        """The connected pieces of road that cannot be reached.

        This holds each segment's piece and then, by piece, whether it touches a reachable road and
        how long it is.
        """
        segments, apart = self.segments, self._is_road & ~self.reached
        labels = segments.pieces(apart)
        attached = np.zeros(labels.max() + 1, bool)
        attached[labels[segments.arc_tails[self.reached.repeat(2)]]] = True
        # Private roads count for little: estates are often mapped without their way in.
        metres = np.where(apart, segments.lengths, 0) * np.where(self._is_public, 1, 0.2)
        return labels[segments.tails], attached, np.bincount(labels[segments.tails], metres)

    def _patch_facts(self, segment: int) -> tuple[bool, bool]:
        """Tell whether a segment's piece touches a reachable road, and whether it is a scrap."""
        patches, attached, metres = self._patches
        return bool(attached[patches[segment]]), bool(metres[patches[segment]] < _SCRAP_M)

    def _with_swap_hint(self, refusal: Refusal, lonlat: Floats) -> Refusal:
        """Add a hint to a refusal if latitude and longitude seem to be swapped."""
        if refusal.cause == "off_road" and abs(lonlat[0]) <= 90:
            swapped = shapely.points(self.roadmap.local.to_metres(lonlat[::-1]))
            if self._any.nearest(swapped)[1][0] <= self.limit_m:
                return Refusal("off_road", messages.on_roads_if_swapped(refusal.reason))
        return refusal

    def _spots(self, chosen: Ints, xy: Floats, kerb: bool) -> Iterator[Spot]:
        """Yield the spot for each point on the segment that was chosen for it."""
        segments, lengths = self.segments, self.segments.lengths[chosen]
        # Just short of a junction, so that it is clear which road the vehicle stands on.
        margin = np.minimum(0.5, lengths / 2)
        along = segments.metres_to(chosen, shapely.points(xy)).clip(margin, lengths - margin)
        on_road = segments.point_at(chosen, along)
        to_the_right = turn_angle(segments.heading_at(chosen, along), bearing(on_road, xy)) > 0
        ahead = to_the_right == (self.network.driving.side == "right")
        lonlat = self.roadmap.local.to_degrees(on_road).round(6)
        columns = (chosen, along, lengths - along, ahead, lonlat, np.hypot(*(on_road - xy).T))
        components = self.network.components
        for segment, metres, left_m, is_ahead, (lon, lat), away_m in zip(
            *(column.tolist() for column in columns), strict=True
        ):
            forward, backward = self._states[2 * segment : 2 * segment + 2].tolist()
            both = [ArcPosition(forward, metres), ArcPosition(backward, left_m)]
            positions = [p for p in (both if is_ahead else both[::-1]) if p.state >= 0]
            component = int(components[positions[0].state])
            positions = [p for p in positions if components[p.state] == component]
            yield Spot(
                positions=tuple(positions[:1] if kerb else positions),
                component=component,
                lat=lat,
                lon=lon,
                snap_m=round(away_m, 1),
                street=self.roadmap.name_of(segment),
                private=not self._is_public[segment],
            )


def _blocked(blockage: Blockage) -> Refusal:
    """Return the refusal for a limit. Damage counts as a closure, since it stops any vehicle."""
    limit, street, lat, lon = blockage
    cause: Cause = "cut_off" if limit.is_a(messages.limit_damage) else "vehicle_limit"
    if street:
        return Refusal(cause, messages.blocked_on_street(limit, street, lat, lon))
    return Refusal(cause, messages.blocked_on_unnamed_road(limit, lat, lon))
