"""The reader of a NetworkX graph in OSMnx's form, or of the GraphML that OSMnx saves."""

import ast
import math
from typing import Any, BinaryIO

import networkx as nx
import numpy as np
import shapely
from pyproj import Transformer

from abrp_geo.roads.map.extract import ROAD_CLASSES, Extract

# Ids for the points between junctions, which a simplified graph has kept only as shapes.
_FIRST_SHAPE_NODE = -(1 << 50)


def read_graphml(file: BinaryIO) -> Extract:
    """Read the roads of a GraphML file."""
    return read_graph(nx.read_graphml(file, force_multigraph=True))


def read_graph(graph: Any) -> Extract:
    """Read the roads of a graph.

    An edge and its reverse become one two-way road. Any other edge is one-way.
    """
    extract = Extract(date=str(graph.graph.get("created_date", ""))[:10] or None)
    extract.has_osm_nodes = all(str(node).isdecimal() for node in graph)
    ids = {node: int(node) if extract.has_osm_nodes else i for i, node in enumerate(graph, 1)}
    for node, data in graph.nodes(data=True):
        if "x" not in data or "y" not in data:
            raise ValueError(f"node {node} has no x and y")
        extract.locations[ids[node]] = (float(data["x"]), float(data["y"]))
        extract.add_node(ids[node], _tags(data))

    edges: dict[tuple[Any, ...], dict[str, Any]] = {}
    for tail, head, data in graph.to_directed(as_view=True).edges(data=True):
        edges[ids[tail], *_inner_points(data, extract.locations[ids[tail]]), ids[head]] = data
    done = set()
    # OSMnx marks the copy that runs against the way. Taking the other keeps implied one-ways right.
    for line, data in sorted(
        edges.items(), key=lambda edge: str(edge[1].get("reversed")) == "True"
    ):
        if line[::-1] in done:
            continue
        done.add(line)
        tags = {"highway": "road"} | _tags(data)
        if line[::-1] not in edges:
            tags["oneway"] = "yes"
        elif "reversed" in data:
            tags.pop("oneway", None)
        else:
            tags["oneway"] = "no"
        first = _FIRST_SHAPE_NODE - len(extract.locations)
        inner = range(first, first - len(line) + 2, -1)
        extract.locations.update(zip(inner, line[1:-1], strict=True))
        extract.add_way(len(done), [line[0], *inner, line[-1]], tags)
        extract.has_osm_nodes &= not inner
    extract.has_osm_nodes &= str(graph.graph.get("simplified")) != "True"

    to_degrees = Transformer.from_crs(graph.graph.get("crs", 4326), 4326, always_xy=True)
    lon, lat = to_degrees.transform(*np.reshape(list(extract.locations.values()), (-1, 2)).T)
    if not (np.abs(lat) <= 90).all():
        raise ValueError("its coordinates are not degrees, and it has no `crs` attribute")
    points = zip(lon.tolist(), lat.tolist(), strict=True)
    extract.locations = dict(zip(extract.locations, points, strict=True))
    return extract


def _inner_points(data: dict[str, Any], tail: tuple[float, float]) -> list[tuple[float, ...]]:
    """Return the points of an edge's shape between its two nodes, in order from its tail."""
    geometry = data.get("geometry")
    if geometry is None:
        return []
    points = list((shapely.from_wkt(geometry) if isinstance(geometry, str) else geometry).coords)
    if math.dist(points[-1][:2], tail) < math.dist(points[0][:2], tail):
        points.reverse()
    return [point[:2] for point in points[1:-1]]


def _tags(data: dict[str, Any]) -> dict[str, str]:
    """Turn the attributes of a node or an edge into OSM tags.

    A merged edge has lists of values. Each is settled in the same, cautious way on every run.
    """
    tags = {}
    for key, value in data.items():
        if isinstance(value, str) and value.startswith("['"):
            value = ast.literal_eval(value)
        values = sorted(map(str, value)) if isinstance(value, list) else [str(value)]
        if key == "geometry" or value is None or values in ([], ["nan"]):
            continue
        if key == "highway":
            order = {name: index for index, name in enumerate(ROAD_CLASSES)}
            tags[key] = max(values, key=lambda name: order.get(name, len(order)))
        elif key in ("bridge", "tunnel"):
            tags[key] = values[-1]
        elif key.startswith("max") or key.endswith("width"):
            tags[key] = ";".join(values)
        elif key in ("name", "ref"):
            tags[key] = " / ".join(values)
        else:
            tags[key] = min(values, key=lambda one: (one != "no", one != "private"))
    return tags
