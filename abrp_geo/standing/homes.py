"""Made-up homes: the people of each cell of a population, spread over its streets."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import MAX_PEOPLE, Population
from abrp_geo.roads.geometry import Floats, Ints, ranges
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.rules.passage import allows_stopping, is_link, road_rank

_APART_M = 80
_BESIDE_STREET_M = 10
_SERVICE_ROAD = 4
# A point with more residents than one building holds stands for an area.
_MOST_IN_A_BUILDING = 500
# Such an area reaches this share of the way to the next point: to the corners of a square cell.
_CELL_REACH, _MOST_REACH_M = 0.71, 1_000


class Homes(NamedTuple):
    """Rows of (lon, lat), and how many people who need a vehicle live at each."""

    lonlat: Floats
    people: Ints


def cells_in(population: Population, outline: Any) -> Ints:
    """Return the cells that touch an outline in degrees, or all if it is None. Raise if none do."""
    cells = np.arange(len(population.shapes))
    if outline is not None:
        shapely.prepare(outline)
        cells = cells[shapely.intersects(outline, shapely.make_valid(np.array(population.shapes)))]
    if not len(cells):
        raise InputError(messages.population_outside_region(population.source))
    return cells


def spread(population: Population, share: float, outline: Any, roadmap: RoadMap) -> Homes:
    """Place a share of those who live within an outline, evenly along their cells' streets.

    A point counts in full if it lies inside. A polygon counts by the share of its streets that do.
    A cell with no street keeps its people at one position.
    """
    cells = cells_in(population, outline)
    shapes = shapely.make_valid(np.array(population.shapes)[cells])
    expected = share * np.array(population.counts)[cells]
    if expected.sum() > MAX_PEOPLE:
        people = round(expected.sum())
        raise InputError(messages.too_many_people_in_file(population.source, people, MAX_PEOPLE))
    lonlat, metres = _street_sites(roadmap)
    is_inside = np.full(len(lonlat), True)
    if outline is not None:
        is_inside = shapely.intersects_xy(outline, lonlat)
    is_area = shapely.area(shapes) > 0
    areas, sites = shapely.STRtree(shapely.points(lonlat)).query(shapes[is_area], "contains")
    owners = np.flatnonzero(is_area)[areas]
    if not is_area.all():
        near = np.flatnonzero(is_inside)
        centres = _centres_of(population, cells, is_area, lonlat[near], roadmap)
        owners, sites = (
            np.append(owners, centres[centres >= 0]),
            np.append(sites, near[centres >= 0]),
        )
    street_m = np.bincount(owners, metres[sites], len(cells))
    shares = metres[sites] * is_inside[sites] / street_m[owners]

    bare = np.flatnonzero(street_m == 0)
    parts = shapes[bare] if outline is None else shapely.intersection(shapes[bare], outline)
    whole = shapely.area(shapes[bare])
    inside = np.divide(shapely.area(parts), whole, out=np.ones(len(bare)), where=whole > 0)
    owners, shares = np.append(owners, bare), np.append(shares, inside)
    lonlat = np.vstack([lonlat[sites], shapely.get_coordinates(shapely.point_on_surface(parts))])
    # Rounding the running total keeps each cell's total, and the whole, within one person.
    order = np.argsort(owners, kind="stable")
    totals = np.floor((expected[owners] * shares)[order].cumsum() + 0.5).astype(np.int64)
    counts = np.diff(totals, prepend=0)
    return Homes(lonlat[order][counts > 0].round(6), counts[counts > 0])


def _street_sites(roadmap: RoadMap) -> tuple[Floats, Floats]:
    """Return positions beside the streets that people may live on, and the metres of each."""
    roads = roadmap.segments
    streets = np.flatnonzero(
        roadmap.by_segment(
            lambda tags: (
                allows_stopping(tags) and not is_link(tags) and road_rank(tags) < _SERVICE_ROAD
            )
        )
    )
    counts = np.ceil(roads.lengths[streets] / _APART_M).astype(np.int64)
    segments, metres = streets.repeat(counts), (roads.lengths[streets] / counts).repeat(counts)
    along = (ranges(np.zeros_like(counts), counts) + 0.5) * metres
    sides = np.where(np.arange(len(segments)) % 2, 90, -90)
    return roadmap.local.to_degrees(roads.beside(segments, along, sides, _BESIDE_STREET_M)), metres


def _centres_of(
    population: Population, cells: Ints, is_area: Any, lonlat: Floats, roadmap: RoadMap
) -> Ints:
    """Return, for each position, the index in `cells` of the point whose area it is in, or −1.

    A point stands for an area if the points form a grid, or if it has too many residents not to.
    """
    xy = roadmap.local.to_metres(shapely.get_coordinates(shapely.centroid(population.shapes)))
    to_next_m = KDTree(xy).query(xy, [2])[0][:, 0]
    usual_m = np.median(to_next_m)
    is_grid = len(xy) >= 9 and np.isclose(to_next_m, usual_m, rtol=0.03).mean() > 0.7
    is_large = np.array(population.counts)[cells] > _MOST_IN_A_BUILDING
    centres = np.flatnonzero(~is_area & (is_grid | is_large))
    if not len(centres) or not len(lonlat):
        return np.full(len(lonlat), -1)
    away_m, nearest = KDTree(xy[cells[centres]]).query(roadmap.local.to_metres(lonlat))
    reach_m = _CELL_REACH * (usual_m if is_grid else to_next_m[cells[centres]][nearest])
    return np.where(away_m <= np.minimum(reach_m, _MOST_REACH_M), centres[nearest], -1)
