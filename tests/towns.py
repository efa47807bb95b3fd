"""Tiny made-up towns, laid out in metres, that a person can check by hand."""

from itertools import pairwise
from xml.sax.saxutils import quoteattr

import geopandas as gpd
import pandas as pd
import shapely

import abrp_geo

_DEGREES_PER_METRE = 1 / 111_000


class Town:
    """Ways that pass through the same (x, y) share a node there."""

    def __init__(self, folder, lon=10.0):
        self.path, self.lon = folder / "town.osm", lon
        self.nodes, self.node_tags, self.ways, self.relations = {}, {}, [], []

    def latlon(self, x, y):
        lon = (self.lon + x * _DEGREES_PER_METRE + 180) % 360 - 180
        return round(1 + y * _DEGREES_PER_METRE, 7), round(lon, 7)

    def node(self, point, **tags):
        number = self.nodes.setdefault(point, len(self.nodes) + 1)
        self.node_tags.setdefault(number, {}).update(tags)
        return number

    def way(self, *points, **tags):
        self.ways.append(
            ([self.node(point) for point in points], {"highway": "residential"} | tags)
        )
        return len(self.ways)

    def outline(self, *points, **tags):
        """A way that is no road."""
        self.ways.append(([self.node(point) for point in points], tags))
        return len(self.ways)

    def house(self, point, street, number, **parts):
        parts = {"street": street, "housenumber": str(number)} | parts
        self.node(point, **{f"addr:{key}": value for key, value in parts.items() if value})

    def locate(self, *addresses, **columns):
        """Each as (match, x, y), or else as the problem."""
        found = abrp_geo.locate(pd.DataFrame({"address": addresses} | columns), roads=self.save())
        return [
            row.problem or (row.match, *self.xy(row.lat, row.lon)) for row in found.itertuples()
        ]

    def matches(self, *addresses, **columns):
        """By address, what the map calls it and "exact" or "marked", or None if it is refused."""
        found = abrp_geo.locate(pd.DataFrame({"address": addresses} | columns), roads=self.save())
        parts = (text.partition(" (check: ") for text in found.matched)
        return {
            address: (label, "marked" if mark else "exact") if label else None
            for address, (label, mark, _) in zip(addresses, parts, strict=True)
        }

    def xy(self, lat, lon):
        return round((lon - self.lon) / _DEGREES_PER_METRE), round((lat - 1) / _DEGREES_PER_METRE)

    def restrict(self, source, via, target, **tags):
        via = [("way", way) for way in via] if isinstance(via, list) else [("node", self.node(via))]
        members = [("way", source, "from"), *((*one, "via") for one in via), ("way", target, "to")]
        self.relations.append((members, {"type": "restriction"} | tags))

    def save(self):
        def tags(pairs):
            return "".join(
                f"<tag k={quoteattr(k.replace('__', ':'))} v={quoteattr(v)}/>"
                for k, v in pairs.items()
            )

        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for point, number in self.nodes.items():
            lat, lon = self.latlon(*point)
            lines.append(
                f'<node id="{number}" lat="{lat}" lon="{lon}">{tags(self.node_tags[number])}</node>'
            )
        for number, (nodes, pairs) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            lines.append(f'<way id="{number}">{refs}{tags(pairs)}</way>')
        for number, (members, pairs) in enumerate(self.relations, 1):
            parts = "".join(
                f'<member type="{t}" ref="{ref}" role="{role}"/>' for t, ref, role in members
            )
            lines.append(f'<relation id="{number}">{parts}{tags(pairs)}</relation>')
        self.path.write_text("\n".join([*lines, "</osm>"]), "utf-8")
        return self.path

    def table(self, *points, **columns):
        return pd.DataFrame(
            [self.latlon(*point) for point in points], columns=["lat", "lon"]
        ).assign(**columns)

    def closures(self, *shapes, **columns):
        def to_degrees(xy):
            return pd.DataFrame([self.latlon(*point)[::-1] for point in xy]).to_numpy()

        return gpd.GeoDataFrame(
            columns, geometry=list(shapely.transform(shapes, to_degrees)), crs=4326
        )

    def plan(self, *people, facility=(50, -5), capacity=20, **options):
        requests = people[0] if isinstance(people[0], pd.DataFrame) else self.table(*people)
        facility = self.latlon(*facility) if isinstance(facility, tuple) else facility
        return abrp_geo.plan(
            requests, facility, capacity, **({"roads": self.save(), "drive_on": "right"} | options)
        )

    def route(self, plan, trip=0):
        points = {number: point for point, number in self.nodes.items()}
        return [points[node] for node in plan.trips[trip].osm_nodes]

    def drives(self, plan, *points):
        """Whether the first trip passes these points one straight after another."""
        route = self.route(plan)
        return any(tuple(route[i : i + len(points)]) == points for i in range(len(route)))

    def grid(self, size=4, block=200):
        steps = [block * step for step in range(size + 1)]
        for at in steps:
            for a, b in pairwise(steps):
                self.way((a, at), (b, at), name=f"Row {at}")
                self.way((at, a), (at, b), name=f"Column {at}")
        return self
