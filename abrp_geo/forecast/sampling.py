"""Made-up people, drawn from where real people are likely to be."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import Population, Request
from abrp_geo.roads.geometry import Bools, Floats
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.rules.passage import allows_stopping

# Draws the given number of people, as (lon, lat) rows.
Sampler = Callable[[np.random.Generator, int], Floats]

_BESIDE_STREET_M = 12


def along_streets(roadmap: RoadMap, area: Any, allowed: Bools | None = None) -> Sampler:
    """Make a sampler that draws evenly along the residential streets of an area in metres.

    If the area has none, it uses any street. `allowed` marks the segments that may be used.
    """
    segments = roadmap.segments
    inside = roadmap.by_segment(allows_stopping) if allowed is None else allowed
    shapely.prepare(area)
    inside = inside & shapely.intersects(area, segments.lines)
    homes = inside & roadmap.by_segment(lambda t: t["highway"] in ("residential", "living_street"))
    streets = np.flatnonzero(homes if homes.any() else inside)
    if not len(streets):
        raise InputError(messages.no_street_to_sample())
    chances = segments.lengths[streets] / segments.lengths[streets].sum()

    def draw(random: np.random.Generator, count: int) -> Floats:
        chosen = random.choice(streets, 2 * count + 20, p=chances)
        metres = random.random(len(chosen)) * segments.lengths[chosen]
        xy = segments.beside(
            chosen, metres, random.choice([-90, 90], len(chosen)), _BESIDE_STREET_M
        )
        # A street may run out of the area: draws that stay inside it come first.
        order = np.argsort(~shapely.intersects_xy(area, xy), kind="stable")
        return roadmap.local.to_degrees(xy[order[:count]]).round(6)

    return draw


def where_they_live(population: Population, region: Any, clips: bool = False) -> Sampler:
    """Make a sampler that draws in proportion to the counts, and evenly within each polygon.

    `region` is in degrees, or None for everywhere. A cell counts in full if its middle lies
    inside or, if the region `clips`, by the share of its area that does.
    """
    shapes, counts = shapely.make_valid(np.array(population.shapes)), np.array(population.counts)
    if clips:
        parts, areas = shapely.intersection(shapes, region), shapely.area(shapes)
        shares = np.divide(shapely.area(parts), areas, out=np.ones(len(areas)), where=areas > 0)
        shapes, counts = parts, counts * shares * ~shapely.is_empty(parts)
    elif region is not None:
        counts = counts * shapely.intersects(region, shapely.point_on_surface(shapes))
    if not counts.any():
        raise InputError(messages.population_outside_region(population.source))

    def draw(random: np.random.Generator, count: int) -> Floats:
        chosen = shapes[random.choice(len(shapes), count, p=counts / counts.sum())]
        lonlat: Floats = shapely.get_coordinates(shapely.point_on_surface(chosen))
        bounds, pending = shapely.bounds(chosen), np.flatnonzero(shapely.area(chosen) > 0)
        for _ in range(50):
            tried = random.uniform(bounds[pending, :2], bounds[pending, 2:])
            hit = shapely.intersects_xy(chosen[pending], tried)
            lonlat[pending[hit]], pending = tried[hit], pending[~hit]
        return lonlat.round(6)

    return draw


def as_requests(lonlat: Floats) -> tuple[Request, ...]:
    """Make a request for one person at each (lon, lat) row."""
    return tuple(
        Request(id=str(i), lat=lat, lon=lon) for i, (lon, lat) in enumerate(lonlat.tolist())
    )
