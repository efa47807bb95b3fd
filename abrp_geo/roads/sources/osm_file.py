"""The reader of `.osm.pbf` and `.osm` files (plain, gz or bz2), which uses pyosmium."""

import locale
import sys
from collections.abc import Container, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import KeyFilter

from abrp_geo.roads.map.extract import (
    OBSTACLE_KEYS,
    SITE_TAGS,
    Extract,
    Shape,
    is_restriction,
    is_road,
    is_shape,
)

_SITE_KEYS = sorted({key for key, _ in SITE_TAGS})
_NODE_KEYS = ["highway", "place", *OBSTACLE_KEYS, *_SITE_KEYS]
_Lines = list[list[int]]
_WAY_KEYS = ["highway", "natural", "waterway", *_SITE_KEYS]


def osmium_file(path: Path, file_format: str) -> Any:
    """Return pyosmium's handle for a file, whatever letters its path has."""
    if sys.platform == "win32" and not str(path).isascii():
        # libosmium passes the path on as UTF-8, which the C library takes for the local code page.
        locale.setlocale(locale.LC_CTYPE, ".UTF-8")
    return osmium.io.File(str(path), file_format)


def processor_for(path: Path, file_format: str, kind: Any, *filters: Any) -> Any:
    """Return a pyosmium processor for one kind of object in a file, with these filters."""
    processor = osmium.FileProcessor(osmium_file(path, file_format), kind)
    for step in filters:
        processor.with_filter(step)
    return processor


def kept_objects(processor: Any, deleted: Container[tuple[str, int]]) -> Iterator[Any]:
    """Yield a processor's objects, without those that are invisible or deleted."""
    for item in processor:
        if item.visible and not (deleted and (item.type_str(), item.id) in deleted):
            yield item


def read_osm(path: Path, file_format: str, deleted: Container[tuple[str, int]] = ()) -> Extract:
    """Read the roads of an OSM file.

    Each kind of object gets a pass of its own, so their order in the file does not matter.
    `deleted` holds the first letter of the kind, and the id, of objects to leave out.
    """

    kept = partial(kept_objects, deleted=deleted)
    objects = partial(processor_for, path, file_format)
    extract = Extract()
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    nodes = objects(osmium.osm.NODE, locations, KeyFilter(*_NODE_KEYS))
    stated_date = nodes.header.get("osmosis_replication_timestamp")[:10]
    _add_nodes(kept(nodes), extract)
    outlines = _add_relations(kept(objects(osmium.osm.RELATION, KeyFilter("type"))), extract)
    ways = objects(osmium.osm.WAY, KeyFilter(*_WAY_KEYS), locations)
    newest_edit = _add_ways(kept(ways), extract)
    if outlines:
        for way in objects(osmium.osm.WAY, osmium.filter.IdFilter(outlines), locations):
            for lines in outlines.get(way.id, []):
                lines.append(_nodes_of(way, extract))
    # An editor gives new nodes negative ids, which pyosmium's index cannot hold.
    if any(min(way.nodes, default=0) < 0 for way in extract.ways):
        for node in objects(osmium.osm.NODE):
            if node.id < 0 and node.location.valid():
                extract.locations[node.id] = (node.lon, node.lat)
    # A file without timestamps gives 1970.
    extract.date = stated_date or (newest_edit if newest_edit > "2004" else None)
    return extract


def _add_nodes(nodes: Any, extract: Extract) -> None:
    for node in nodes:
        if node.location.valid():
            extract.locations[node.id] = (node.lon, node.lat)
            extract.add_node(node.id, dict(node.tags))


def _add_relations(relations: Any, extract: Extract) -> dict[int, list[_Lines]]:
    """Add the turn restrictions, and an empty shape for each multipolygon that is wanted.

    Returns, by way id, the lists in those shapes to which the way's nodes must be added.
    """
    outlines: dict[int, list[_Lines]] = {}
    for relation in relations:
        tags = dict(relation.tags)
        if is_restriction(tags):
            extract.add_restriction(tags, ((m.type, m.ref, m.role) for m in relation.members))
        elif is_shape(tags) and tags["type"] == "multipolygon":
            extract.shapes.append(shape := Shape(f"r{relation.id}", tags, [], []))
            for member in relation.members:
                if member.type == "w" and member.ref > 0:
                    lines = shape.holes if member.role == "inner" else shape.lines
                    outlines.setdefault(member.ref, []).append(lines)
    return outlines


def _add_ways(ways: Any, extract: Extract) -> str:
    """Add the newest version of each wanted way, and return the date of the newest edit."""
    newest, versions, current_from = "", dict[int, int](), dict[int, int]()
    for way in ways:
        # Extracts of different dates, once merged, hold a way in each of its versions.
        known = versions.setdefault(way.id, way.version)
        if way.version < known:
            continue
        if way.version > known:
            versions[way.id] = way.version
            current_from[way.id] = len(extract.ways)
        tags = dict(way.tags)
        if is_road(tags) or is_shape(tags):
            extract.add_way(way.id, _nodes_of(way, extract), tags)
            newest = max(newest, way.timestamp.date().isoformat())
    extract.ways = [way for at, way in enumerate(extract.ways) if at >= current_from.get(way.id, 0)]
    return newest


def _nodes_of(way: Any, extract: Extract) -> list[int]:
    """Return a way's node ids, and record their positions in the extract."""
    nodes = []
    for node in way.nodes:
        nodes.append(node.ref)
        if (location := node.location).valid():
            extract.locations[node.ref] = (location.lon, location.lat)
    return nodes
