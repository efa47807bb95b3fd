"""The building of a road map from an extract."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np
import shapely

from abrp_geo.messages.stored import texts
from abrp_geo.model import polyline
from abrp_geo.model.plan import District
from abrp_geo.roads.geometry import LocalMap, ranges
from abrp_geo.roads.map.extract import (
    SITE_DETAILS,
    Extract,
    Shape,
    Way,
    is_obstacle,
    is_water_area,
    site_kind,
    turning_places,
)
from abrp_geo.roads.map.mending import located_stretches, sound_restrictions, whole_ways
from abrp_geo.roads.map.roadmap import Details, RoadMap, Segments, Site, consecutive_arcs
from abrp_geo.roads.shortest_paths import dissection_ranks

_WATER_TOLERANCE_DEGREES = 2e-5


def build_roadmap(extract: Extract) -> RoadMap | None:
    """Build the road map, or return None if the extract has no road.

    The order of the extract's elements makes no difference.
    """
    ways = whole_ways(extract)
    if not ways:
        return None
    tag_sets: dict[tuple[tuple[str, str], ...], int] = {}
    names: dict[str, int] = {"": 0}
    labels = [
        (
            way.id,
            tag_sets.setdefault(tuple(sorted(way.tags.items())), len(tag_sets)),
            names.setdefault(way.name, len(names)),
        )
        for way in ways
    ]
    on_roads = set(chain.from_iterable(way.nodes for way in ways))
    obstacles = {
        node: tags
        for node, tags in sorted(extract.node_tags.items())
        if node in on_roads and is_obstacle(tags)
    }
    centre = [extract.locations[way.nodes[0]] for way in ways[:: 1 + len(ways) // 50]]
    cuts = [*obstacles, *turning_places(extract.node_signs)]
    segments = _cut(extract, ways, labels, cuts, LocalMap(np.array(centre)))
    shapes = sorted(extract.shapes, key=lambda shape: shape.id)
    coasts = [shape for shape in shapes if shape.tags.get("natural") == "coastline"]
    inland = [s for s in shapes if not site_kind(s.tags) and s.tags.get("natural") != "coastline"]
    areas, lines = _water(inland, extract)
    details = Details(
        tag_sets=[dict(tags) for tags in tag_sets],
        names=list(names),
        node_tags=obstacles,
        way_signs=dict(sorted(extract.way_signs.items())),
        node_signs=dict(sorted(extract.node_signs.items())),
        restrictions=sound_restrictions(extract),
        sites=list(_sites(shapes, extract)),
        water_areas=areas,
        water_lines=lines,
        coasts=_water(coasts, extract)[1],
        date=extract.date,
        has_osm_nodes=extract.has_osm_nodes,
        cautions=list(texts(extract.cautions)),
        caution_messages=tuple(extract.cautions),
        is_osm=extract.is_osm,
        centre=centre,
        districts=list(_districts(extract)),
    )
    return RoadMap(segments, details)


def _cut(
    extract: Extract,
    ways: list[Way],
    labels: list[tuple[int, int, int]],
    also_at: list[int],
    local: LocalMap,
) -> Segments:
    """Cut the ways into segments at their ends, at shared nodes, and at the nodes in `also_at`."""
    nodes = np.fromiter(chain.from_iterable(way.nodes for way in ways), np.int64)
    way_sizes = np.array([len(way.nodes) for way in ways])
    way_ends = way_sizes.cumsum() - 1
    distinct, index, uses = np.unique(nodes, return_inverse=True, return_counts=True)
    cut = (uses[index] > 1) | np.isin(nodes, also_at)
    cut[way_ends] = cut[way_ends - way_sizes + 1] = True
    cuts = np.flatnonzero(cut)
    opens = ~np.isin(cuts[:-1], way_ends)
    firsts, lasts = cuts[:-1][opens], cuts[1:][opens]
    points = index[ranges(firsts, lasts - firsts + 1)]

    lonlat = np.array([extract.locations[node] for node in distinct.tolist()]).round(7)
    signals = [
        n for n, tags in extract.node_tags.items() if tags.get("highway") == "traffic_signals"
    ]
    _, junctions = np.unique(index[np.concatenate([firsts, lasts])], return_inverse=True)
    way_ids, tag_sets, names = np.array(labels, np.int64)[np.searchsorted(way_ends, firsts)].T
    segments = Segments(
        nodes=distinct[points],
        lonlat=lonlat[points],
        xy=local.to_metres(lonlat)[points],
        signals=np.isin(distinct, signals)[points],
        sizes=lasts - firsts + 1,
        tails=junctions[: len(firsts)],
        heads=junctions[len(firsts) :],
        ways=way_ids,
        tag_sets=tag_sets,
        names=names,
        ranks=np.arange(len(firsts)),
        slowdowns=np.ones(len(firsts)),
    )
    before, after = consecutive_arcs(segments, np.arange(2 * len(segments)))
    meets = before // 2 < after // 2
    middles = segments.point_at(segments.ranks, segments.lengths / 2)
    return replace(segments, ranks=dissection_ranks(before[meets] // 2, after[meets] // 2, middles))


def _water(shapes: list[Shape], extract: Extract) -> tuple[list[tuple[str, ...]], list[str]]:
    """Return the shapes as encoded areas, and as encoded lines where they cannot be filled."""

    def encoded(line: shapely.LineString) -> str:
        return polyline.encode(shapely.get_coordinates(line), polyline.BACKGROUND_DECIMALS)

    def outline(lines: list[list[int]]) -> shapely.MultiLineString:
        stretches = (
            stretch for line in sorted(lines) for stretch in located_stretches(line, extract)
        )
        return shapely.MultiLineString(
            [[extract.locations[node] for node in one] for one in stretches if len(one) > 1]
        )

    areas, lines = [], []
    for shape in shapes:
        shores, islands = outline(shape.lines), outline(shape.holes)
        every = [*shores.geoms, *islands.geoms]
        filled = shapely.build_area(shores) if is_water_area(shape.tags) else shapely.Polygon()
        if not filled.is_empty:
            inside = [line for line in islands.geoms if filled.intersects(line)]
            filled = shapely.build_area(shapely.MultiLineString([*shores.geoms, *inside]))
        # A lake that the extract has clipped cannot be filled, but its shore is still in the way.
        edge = shapely.MultiLineString(shapely.get_rings(shapely.get_parts(filled)).tolist())
        shapely.prepare(edge)
        loose = [shore for shore in every if not edge.covers(shore)]
        for part in shapely.get_parts(shapely.simplify([filled, *loose], _WATER_TOLERANCE_DEGREES)):
            if part.is_empty:
                continue
            if part.geom_type == "Polygon":
                areas.append(tuple(map(encoded, shapely.get_rings(part))))
            else:
                lines.append(encoded(part))
    return areas, lines


def _sites(shapes: list[Shape], extract: Extract) -> Iterator[Site]:
    """Yield the hospitals, shelters and assembly points among the shapes."""
    for shape in shapes:
        points = [extract.locations[n] for n in chain(*shape.lines) if n in extract.locations]
        if points and (kind := site_kind(shape.tags)):
            middle = shapely.MultiPoint(points).convex_hull.centroid
            counts = (shape.tags.get(key, "") for key in SITE_DETAILS[1:])
            beds = next((int(text) for text in counts if re.fullmatch("[0-9]{1,6}", text)), None)
            name = shape.tags.get("name", "")
            yield Site(shape.id, kind, name, round(middle.y, 6), round(middle.x, 6), beds)


def _districts(extract: Extract) -> Iterator[District]:
    """Yield the districts, the largest kinds first."""
    for node, (rank, name) in sorted(extract.districts.items(), key=lambda pair: pair[::-1]):
        lon, lat = extract.locations[node]
        yield District(name=name, rank=rank, lat=round(lat, 5), lon=round(lon, 5))
