"""Any kind of OSM object with its shape, from a file or an Overpass reply.

The roads have a leaner reader of their own. This one serves what only some plans need.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

Tags = dict[str, str]
# (lon, lat), or None for a node that the extract has clipped away.
Points = list[tuple[float, float] | None]


class Member(NamedTuple):
    """A member of a relation."""

    role: str
    id: str
    # Only a way has any.
    points: Points


class Element(NamedTuple):
    """An OSM node, way or relation, with its positions."""

    # Such as "w42".
    id: str
    tags: Tags
    nodes: list[int]
    points: Points
    members: Sequence[Member] = ()


class Wanted(NamedTuple):
    """A choice of OSM objects: those that have one of the keys, and pass the test.

    The test is given the kind of object ("n", "w" or "r") and its tags.
    """

    keys: Sequence[str]
    test: Callable[[str, Tags], bool]


def located_runs(points: Points) -> Iterator[list[tuple[float, float]]]:
    """Yield the runs of points that have positions. A lone point is doubled, to make a line."""
    for _, run in groupby(points, lambda point: point is None):
        if located := [point for point in run if point]:
            yield located * 2 if len(located) == 1 else located


def of_reply(reply: dict[str, Any], wanted: Wanted) -> Iterator[Element]:
    """Yield the wanted elements of an Overpass reply."""
    # A reply may repeat an element, once with its tags and once without.
    merged: dict[str, dict[str, Any]] = {}
    for element in reply["elements"]:
        merged.setdefault(f"{element['type'][0]}{element['id']}", {}).update(element)

    def points(element: dict[str, Any]) -> Points:
        nodes = [merged.get(f"n{node}") for node in element.get("nodes", ())]
        if not any(nodes):
            nodes = element.get("geometry") or [element.get("center", element)]
        return [(n["lon"], n["lat"]) if n and "lon" in n else None for n in nodes]

    def member(entry: dict[str, Any]) -> Member:
        key = f"{entry['type'][0]}{entry['ref']}"
        return Member(entry["role"], key, points(merged.get(key, entry)) if key[0] == "w" else [])

    for key, element in merged.items():
        tags = element.get("tags", {})
        if not tags.keys().isdisjoint(wanted.keys) and wanted.test(key[0], tags):
            nodes = [element["id"]] if key[0] == "n" else element.get("nodes", [])
            members = [member(entry) for entry in element.get("members", ())]
            yield Element(key, tags, nodes, points(element), members)


def of_osm(
    path: Path, file_format: str, deleted: Container[tuple[str, int]], wanted: Wanted
) -> Iterator[Element]:
    """Yield the wanted elements of an OSM file, leaving out the `deleted` ones."""
    import osmium

    from abrp_geo.roads.sources.osm_file import kept_objects, processor_for

    def objects(kind: Any, *filters: Any) -> Iterator[Any]:
        return kept_objects(processor_for(path, file_format, kind, *filters), deleted)

    def chosen(kind: Any, *before: Any) -> Iterator[tuple[Any, Tags]]:
        after = [locations] if kind == osmium.osm.WAY else []
        for item in objects(kind, *before, osmium.filter.KeyFilter(*wanted.keys), *after):
            if wanted.test(item.type_str(), tags := dict(item.tags)):
                yield item, tags

    @cache
    def new_nodes() -> dict[int, tuple[float, float]]:
        """Return the positions of an editor's new nodes.

        They have negative ids, which pyosmium's index cannot hold.
        """
        nodes = objects(osmium.osm.NODE)
        return {n.id: (n.lon, n.lat) for n in nodes if n.id < 0 and n.location.valid()}

    def shape(way: Any) -> tuple[list[int], Points]:
        nodes: list[int] = []
        points: Points = []
        for node in way.nodes:
            nodes.append(node.ref)
            if (location := node.location).valid():
                points.append((location.lon, location.lat))
            else:
                points.append(new_nodes().get(node.ref) if node.ref < 0 else None)
        return nodes, points

    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    for node, tags in chosen(osmium.osm.NODE, locations):
        if node.location.valid():
            yield Element(f"n{node.id}", tags, [node.id], [(node.lon, node.lat)])
    for way, tags in chosen(osmium.osm.WAY):
        yield Element(f"w{way.id}", tags, *shape(way))
    relations = [
        (relation.id, tags, [(m.role, m.type, m.ref) for m in relation.members])
        for relation, tags in chosen(osmium.osm.RELATION)
    ]
    ways = {ref for *_, members in relations for _, kind, ref in members if kind == "w" and ref > 0}
    lines = {}
    if ways:
        found = objects(osmium.osm.WAY, osmium.filter.IdFilter(ways), locations)
        lines = {f"w{way.id}": shape(way)[1] for way in found}
    for number, tags, members in relations:
        parts = [Member(role, f"{k}{ref}", lines.get(f"{k}{ref}", [])) for role, k, ref in members]
        yield Element(f"r{number}", tags, [], [], parts)
