"""Where people gather: pick-up points that are chosen, or the city's own, and who walks to each."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Request
from abrp_geo.planning.network.on_roads import SnappedLocations, snap
from abrp_geo.planning.network.walk_options import Walking
from abrp_geo.roads.geometry import Floats, Ints
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.solve.siting.cover import fewest_covering, most_covering
from abrp_geo.solve.siting.programs import Choice
from abrp_geo.solve.siting.short_walks import nearest_points, with_short_walks
from abrp_geo.standing.homes import Homes

log = logging.getLogger(__name__)

# People wait this far from the middle of the road, on the side that the vehicle passes.
_KERB_M = 3
# A point at a bus stop or a corner is worth this much more walking than one along the street.
_LANDMARK_M = 30


class Site(NamedTuple):
    """A pick-up point. A chosen one has no id yet."""

    id: str
    name: str
    lon: float
    lat: float
    problem: Message | None = None


@dataclass(frozen=True)
class Sites:
    """The pick-up points and, for each home, the index of its own or −1, and the walk to it."""

    sites: list[Site]
    nearest: Ints
    walk_m: Floats
    # None for the city's own points.
    choice: Choice | None = None


def choose_sites(
    snapped: SnappedLocations,
    components: Collection[int],
    homes: Homes,
    limit_m: float,
    count: int | None,
) -> Sites:
    """Choose the fewest points that cover all who can be covered, or the `count` that cover most.

    Each has a name, and lies on a loop of public roads within the `components`.
    """
    walking, network = snapped.walking, snapped.usable.network
    points, roadmap = walking.points, network.roadmap
    is_served = np.isin(network.components[: len(network.public)], list(components))
    is_through = (network.drive_through & is_served).reshape(-1, 2)
    fit = np.asarray(is_through.any(axis=1))[points.segments]
    fit[fit] = points.landmarks.lead_to(points.segments[fit], points.along[fit])
    segments, along = points.segments[fit], points.along[fit]
    metres = _walks(walking, homes, segments, along, limit_m)

    log.info("Choosing the pick-up points")
    covers = metres.astype(bool)
    choice = (
        fewest_covering(covers) if count is None else most_covering(covers, homes.people, count)
    )
    efforts = metres.copy()
    efforts.data += np.where(points.landmarks.are_at(segments, along), 0, _LANDMARK_M)[
        metres.indices
    ]
    chosen = with_short_walks(efforts, homes.people, choice.chosen, count or 0)
    nearest, _ = nearest_points(metres, chosen)
    chosen = chosen[np.unique(nearest[nearest >= 0])]
    # They are numbered from north to south.
    chosen = chosen[np.argsort(-points.xy[fit][chosen, 1], kind="stable")]

    is_on_the_right = is_through[segments[chosen], 0] == (network.driving.side == "right")
    turns = np.where(is_on_the_right, 90, -90)
    xy = roadmap.segments.beside(segments[chosen], along[chosen], turns, _KERB_M)
    lonlat = roadmap.local.to_degrees(xy).round(6)
    names = map(points.landmarks.name, segments[chosen].tolist(), along[chosen].tolist())
    sites = [Site("", name.text, *at) for name, at in zip(names, lonlat.tolist(), strict=True)]
    return Sites(sites, *nearest_points(metres, chosen), choice)


def judge_sites(
    snapped: SnappedLocations, own: Sequence[Request], homes: Homes, limit_m: float
) -> Sites:
    """Send each home to the nearest of the city's own points that a vehicle can reach."""
    walking, network = snapped.walking, snapped.usable.network
    sites, usable, goals = [], [], []
    for index, (point, spot) in enumerate(
        zip(own, snap(snapped.snapper, own, kerb=True), strict=True)
    ):
        name, problem = point.name, None
        if isinstance(spot, Spot):
            segment, along = walking.segment_and_offset(spot)
            usable.append(index)
            goals.append((segment, along))
            name = name or walking.points.landmarks.name(segment, along).text
            if not walking.footways.walkable[segment]:
                problem = messages.point_cannot_be_walked_to()
            elif not network.drive_through[2 * segment : 2 * segment + 2].any():
                problem = messages.point_in_dead_end()
        else:
            problem = messages.point_out_of_reach(spot.reason)
        sites.append(Site(point.id, name or point.id, point.lon or 0, point.lat or 0, problem))
    faults = [messages.id_with_reason(site.id, site.problem) for site in sites if site.problem]
    if not usable:
        raise InputError(messages.no_point_is_usable(faults))
    if faults:
        warn(messages.points_have_problems(faults))
    segments, offsets = map(np.array, zip(*goals, strict=True))
    metres = _walks(walking, homes, segments, offsets, limit_m)
    nearest, walk_m = nearest_points(metres, np.arange(len(usable)))
    return Sites(sites, np.where(nearest < 0, -1, np.array(usable)[nearest]), walk_m)


def _walks(walking: Walking, homes: Homes, segments: Ints, along: Floats, limit_m: float) -> Any:
    """Return a sparse matrix of the metres from each home to each point that it can walk to."""
    tree = KDTree(walking.network.roadmap.segments.point_at(segments, along))
    columns, metres = [], []
    for number, (lon, lat) in enumerate(homes.lonlat.tolist()):
        log.debug("Measuring the walks", extra={"done": number / len(homes.people)})
        near, walks = np.empty(0, np.int64), np.empty(0)
        if reach := walking.footways.reach((lon, lat), limit_m):
            near = np.array(
                tree.query_ball_point(reach.home, limit_m, return_sorted=True), np.int64
            )
            walks = reach.metres_to(segments[near], along[near])
        columns.append(near[np.isfinite(walks)])
        # An entry of 0 would count as none.
        metres.append(walks[np.isfinite(walks)].clip(min=1))
    starts = np.cumsum([0, *map(len, columns)])
    arrays = np.concatenate(metres), np.concatenate(columns), starts
    return csr_array(arrays, shape=(len(columns), len(segments)))
