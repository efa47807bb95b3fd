"""The people at the pick-up points, and those who are left out, as the requests of a plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count

import numpy as np

from abrp_geo.model.inputs import Imposed, Request, Zone
from abrp_geo.model.standing import Home, Point
from abrp_geo.planning.network.walk_options import walking_s
from abrp_geo.planning.zoning import areas_at
from abrp_geo.standing.homes import Homes
from abrp_geo.standing.sites import Sites


@dataclass(frozen=True)
class Gathering:
    """The points and the homes as they are reported, and the requests that stand for them."""

    points: tuple[Point, ...]
    homes: tuple[Home, ...]
    requests: tuple[Request, ...]


def gather(homes: Homes, found: Sites, zones: Sequence[Zone], used_ids: set[str]) -> Gathering:
    """Make a request for each point, and one for each home that has no point.

    A point that serves several zones has a request for each, since their orders may differ. The
    ids that are given out are added to `used_ids`.
    """

    def free_id(name: str) -> str:
        own = next(n for n in chain([name], (f"{name}-{n}" for n in count(2))) if n not in used_ids)
        used_ids.add(own)
        return own

    ids = [site.id or f"P{number}" for number, site in enumerate(found.sites, 1)]
    listed = tuple(_homes(homes, found, ids))
    doors = [Request(id="", lat=home.lat, lon=home.lon, people=home.people) for home in listed]
    walkers: dict[str, dict[tuple[str, ...], list[Home]]] = defaultdict(lambda: defaultdict(list))
    for home, inside in zip(listed, areas_at(doors, zones), strict=True):
        walkers[home.point][tuple(dict.fromkeys(zones[n].name for n in inside))].append(home)

    points, requests = [], []
    for own_id, site in zip(ids, found.sites, strict=True):
        walks = [home.walk_m or 0 for own in walkers[own_id].values() for home in own]
        people = [home.people for own in walkers[own_id].values() for home in own]
        points.append(
            Point(
                id=own_id,
                name=site.name,
                lat=site.lat,
                lon=site.lon,
                people=sum(people),
                mean_walk_m=round(np.average(walks, weights=people)) if walks else 0,
                longest_walk_m=max(walks, default=0),
                problem=site.problem.text if site.problem else "",
            )
        )
        requests += [
            Request(
                id=free_id(own_id),
                lat=site.lat,
                lon=site.lon,
                people=sum(home.people for home in own),
                together=False,
                walk=0.0,
                gather_s=walking_s(max(home.walk_m or 1 for home in own)),
                imposed=Imposed(zones=names) if names else None,
                name=site.name,
            )
            for names, own in walkers[own_id].items()
        ]
    left_out = (door for door, home in zip(doors, listed, strict=True) if not home.point)
    requests += [
        replace(door, id=free_id(f"D{number}"), together=False, walk=0.0, notes="made-up home")
        for number, door in enumerate(left_out, 1)
    ]
    return Gathering(tuple(points), listed, tuple(requests))


def _homes(homes: Homes, found: Sites, ids: Sequence[str]) -> Iterator[Home]:
    columns = (homes.lonlat, homes.people, found.nearest, found.walk_m)
    for (lon, lat), people, point, walk_m in zip(*(c.tolist() for c in columns), strict=True):
        if point < 0:
            yield Home(lat=lat, lon=lon, people=people, point="", walk_m=None)
        else:
            yield Home(lat=lat, lon=lon, people=people, point=ids[point], walk_m=int(walk_m))
