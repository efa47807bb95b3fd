"""Conversion of a network to the kind of NetworkX graph that OSMnx works with."""

from typing import Any

import networkx as nx
import numpy as np
import shapely

from abrp_geo.roads.graph.network import Network


def to_graph(network: Network) -> Any:
    """Return a graph of the arcs that the vehicle may drive.

    Such a graph cannot hold turn restrictions or the time that turns take.
    """
    roadmap, segments = network.roadmap, network.roadmap.segments
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    nodes, streets = segments.junction_nodes.tolist(), np.bincount(segments.arc_tails).tolist()
    for arc in np.flatnonzero(network.usable).tolist():
        segment, backward = divmod(arc, 2)
        points = segments.lonlat[segments.starts[segment] : segments.starts[segment + 1]]
        points = points[::-1] if backward else points
        tail, head = int(segments.arc_tails[arc]), int(segments.arc_heads[arc])
        for junction, (lon, lat) in zip((tail, head), points[[0, -1]].tolist(), strict=True):
            barrier = roadmap.details.node_tags.get(nodes[junction], {})
            graph.add_node(nodes[junction], **barrier, x=lon, y=lat, street_count=streets[junction])
        metres, seconds = float(segments.lengths[segment]), int(network.arc_ms[arc]) / 1000
        tags = roadmap.details.tag_sets[segments.tag_sets[segment]]
        attributes: dict[str, Any] = {k: v for k, v in tags.items() if not k.startswith("oneway")}
        if name := roadmap.name_of(segment):
            attributes["name"] = name
        graph.add_edge(
            nodes[tail],
            nodes[head],
            **attributes,
            osmid=int(segments.ways[segment]),
            oneway=not network.usable[arc ^ 1],
            reversed=bool(backward),
            length=metres,
            travel_time=seconds,
            speed_kph=3.6 * metres / seconds,
            geometry=shapely.LineString(points),
        )
    return graph
