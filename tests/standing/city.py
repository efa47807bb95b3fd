"""A small made-up city, and the question that its council asks."""

from itertools import pairwise

import networkx as nx
import shapely

import abrp_geo
from tests.towns import Town

ZONE = shapely.box(-30, -30, 830, 830)


class City(Town):
    """A grid of 800 m, with a road north to three shelters."""

    def __init__(self, folder):
        super().__init__(folder)
        self.grid()
        self.way((0, 800), (0, 1200), (400, 1200), (800, 1200), (800, 800), name="Ring")
        self.way((400, 1200), (400, 2000), (800, 2000), (800, 1200), name="Hill")

    def ask(self, **options):
        cells = self.closures(shapely.box(-30, -30, 380, 830), shapely.box(380, -30, 830, 830))
        question = {
            "population": cells.assign(population=[400, 200]),
            "facility": self.table(
                (200, 1205), (600, 1205), (600, 2005), id=list("ABC"), beds=[30, 50, 100]
            ),
            "capacity": 20,
            "zones": self.closures(ZONE, name=["low"]),
            "roads": self.save(),
            "drive_on": "right",
        }
        numbers = {"share": 0.1, "walk": 300, "load_time": 10, "deadline": 1800}
        return abrp_geo.standing_plan(**question | numbers | options)

    def walk_m(self, home, point):
        """By NetworkX on the town's own ways."""
        graph, at = nx.Graph(), {number: xy for xy, number in self.nodes.items()}
        ends = [shapely.Point(self.xy(one.lat, one.lon)) for one in (home, point)]
        edges = [
            shapely.LineString([at[a], at[b]]) for nodes, _ in self.ways for a, b in pairwise(nodes)
        ]
        for line in edges:
            graph.add_edge(*line.coords, weight=line.length)
        own = [min(edges, key=end.distance) for end in ends]
        for name, line, end in zip("hp", own, ends, strict=True):
            along = line.project(end)
            graph.add_edge(name, line.coords[0], weight=along)
            graph.add_edge(name, line.coords[1], weight=line.length - along)
        if own[0] == own[1]:
            graph.add_edge("h", "p", weight=abs(own[0].project(ends[0]) - own[0].project(ends[1])))
        return own[0].distance(ends[0]) + nx.path_weight(
            graph, nx.shortest_path(graph, "h", "p", "weight"), "weight"
        )
