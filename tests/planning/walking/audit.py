"""Walks against the raw file, with NetworkX. Shares no code with the planner."""

import re
from itertools import groupby, pairwise

import networkx as nx
import numpy as np
import osmium
import shapely
from pyproj import Proj

from abrp_geo.model.polyline import decode

_NOT_ON_FOOT = ("motorway", "motorway_link", "construction", "proposed")
_SLOWEST_M_S = 0.8


def _says(tags, *values):
    """Whether the most specific of the tags for walkers has one of these values."""
    return tags.get("foot", tags.get("access")) in values


class WalkAudit:
    def __init__(self, path, lat, lon):
        self.project = Proj(proj="aeqd", lat_0=lat, lon_0=lon)
        self.graph, self.xy = nx.Graph(), {}
        ways = (
            osmium.FileProcessor(path)
            .with_locations()
            .with_filter(osmium.filter.KeyFilter("highway"))
        )
        for way in (item for item in ways if item.is_way()):
            is_forbidden = _says(way.tags, "no", "use_sidepath", "military")
            if way.tags["highway"] not in _NOT_ON_FOOT and not is_forbidden:
                nodes = [node for node in way.nodes if node.location.valid()]
                self.xy |= {node.ref: self.project(node.lon, node.lat) for node in nodes}
                for a, b in pairwise(node.ref for node in nodes):
                    self.graph.add_edge(a, b, weight=np.hypot(*np.subtract(self.xy[a], self.xy[b])))
        barriers = osmium.FileProcessor(path, osmium.osm.NODE).with_filter(
            osmium.filter.KeyFilter("barrier")
        )
        self.shut = {node.id for node in barriers if _says(node.tags, "no", "private", "military")}
        self.edges = list(self.graph.edges)
        self.tree = shapely.STRtree(
            shapely.linestrings([[self.xy[a], self.xy[b]] for a, b in self.edges])
        )

    def faults(self, stop):
        line = np.column_stack(self.project(*decode(stop.point.walk).T))
        ends = np.column_stack(self.project([stop.lon, stop.road_lon], [stop.lat, stop.road_lat]))
        way = shapely.LineString([*line[1:], line[-1]])
        on_ways = shapely.line_interpolate_point(way, np.arange(0, way.length + 5, 5))
        checks = {
            "it does not join the door to the point": np.abs(line[[0, -1]] - ends).max() < 0.5,
            "its length is not as stated": abs(shapely.LineString(line).length - stop.walk_m) < 2,
            "it leaves the streets and paths": self.tree.query_nearest(
                on_ways, return_distance=True
            )[1].max()
            < 0.5,
            "the raw map has no such way": self._metres(line[1], line[-1]) <= stop.walk_m + 1,
        }
        return [f"{stop.id}: {fault}" for fault, is_sound in checks.items() if not is_sound]

    def _metres(self, start, end):
        """Between two points that lie on edges."""
        firsts, lasts = (
            [self.edges[i] for i in self.tree.query(shapely.Point(p), "dwithin", distance=0.3)]
            for p in (start, end)
        )
        if set(firsts) & set(lasts):
            return np.hypot(*(end - start))
        passable = nx.restricted_view(self.graph, self.shut, [])
        lengths = (
            np.hypot(*(start - self.xy[a])) + metres[b] + np.hypot(*(end - self.xy[b]))
            for a in {node for edge in firsts for node in edge} - self.shut
            for metres in [nx.single_source_dijkstra_path_length(passable, a, 2_000)]
            for b in {node for edge in lasts for node in edge} & metres.keys()
        )
        return min(lengths, default=np.inf)


def check_walks(plan):
    """What must hold of any plan's walks."""
    requests = {request.id: request for request in plan.requests}
    for trip in plan.trips:
        for stop in (stop for stop in trip.stops if stop.walk_m and stop.people):
            request = requests[stop.id]
            assert stop.arrive_s >= stop.walk_m / _SLOWEST_M_S
            if not plan.revision:
                assert (request.mobility, request.priority or "green") == ("walking", "green")
                assert stop.walk_m <= (plan.settings.walk if request.walk is None else request.walk)
        halts = [
            key for key, _ in groupby((s.road_lat, s.road_lon) for s in trip.stops if s.walk_m)
        ]
        assert plan.revision or len(halts) == len(set(halts))
    return plan


_COMPASS = [
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
]
_CLAUSE = re.compile(r"(turn|keep) (left|right) and go (\d+) m|([a-z-]+)\)? for (\d+) m")
_TURN_ANGLES = {"turn": 90, "keep": 25}


def follow(audit, stop, message):
    """Walk the raw map as a notice's words say, and return how far from the vehicle that ends.

    The walker goes straight on at junctions, and turns where that is possible nearest to the
    distance that was named.
    """
    home, vehicle = (np.array(audit.project(*at)) for at in ((stop.lon, stop.lat), _road(stop)))
    first, *turns = _CLAUSE.findall(message.partition("From your door")[2])
    a, b = audit.edges[audit.tree.nearest(shapely.Point(home))]
    edge = shapely.LineString([audit.xy[a], audit.xy[b]])
    here = np.array(edge.interpolate(edge.project(shapely.Point(home))).coords[0])
    if not turns and abs(np.hypot(*(here - home)) - int(first[4])) < 10 > np.hypot(
        *(here - vehicle)
    ):
        # The vehicle stops where they come to the road.
        bearing = np.radians(45 * _COMPASS.index(first[3]))
        return np.hypot(
            *(home + int(first[4]) * np.array([np.sin(bearing), np.cos(bearing)]) - vehicle)
        )

    def bend(heading, one, other):
        east, north = np.subtract(audit.xy[other], audit.xy[one])
        return (np.degrees(np.arctan2(east, north)) - heading + 180) % 360 - 180

    def exits(before, node):
        heading = bend(0, before, node)
        return {on: bend(heading, node, on) for on in audit.graph[node] if on != before}

    def ahead(before, node, start, metres):
        """Each node that is passed, with the one before it and the metres to it."""
        walked = np.hypot(*(audit.xy[node] - start))
        yield before, node, walked
        while walked < metres + 20 and (ways := exits(before, node)):
            before, node = node, min(ways, key=lambda on: abs(ways[on]))
            walked += audit.graph[before][node]["weight"]
            yield before, node, walked

    at_nodes = [n for n in (a, b) if np.hypot(*(audit.xy[n] - here)) < 5]
    starts = [(a, b), (b, a), *((n, on) for n in at_nodes for on in audit.graph[n])]
    starts = [way for way in starts if way[1] not in at_nodes] or starts
    way = min(starts, key=lambda way: abs(bend(45 * _COMPASS.index(first[3]), *way)))
    metres = int(first[4])
    for kind, side, further, _, _ in turns:
        angle = _TURN_ANGLES[kind] * (1 if side == "right" else -1)
        choices = [
            (abs(walked - metres) + abs(own - angle) / 5, node, on)
            for before, node, walked in ahead(*way, here, metres)
            for on, own in exits(before, node).items()
            if len(audit.graph[node]) > 2 and abs(own - angle) < 90
        ]
        if not choices:
            return np.inf
        _, *way = min(choices)
        here, metres = np.array(audit.xy[way[0]]), int(further)
    nodes = [audit.xy[node] for _, node, _ in ahead(*way, here, metres)]
    return shapely.LineString([here, *nodes]).interpolate(metres).distance(shapely.Point(vehicle))


def _road(stop):
    return stop.road_lon, stop.road_lat
