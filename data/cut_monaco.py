"""Cut the demo's roads out of a full extract, and make up its casualties.

python data/cut_monaco.py FULL.osm.pbf
"""

import csv
import random
import sys
from datetime import datetime, timedelta
from pathlib import Path

import osmium

from abrp_geo.roads.map.extract import is_restriction, is_shape, site_kind

HERE = Path(__file__).parent
CASUALTIES = 60
# Monaco, Cap-d'Ail and Beausoleil.
WEST, SOUTH, EAST, NORTH = 7.395, 43.718, 7.445, 43.755


def is_address(tags: dict[str, str]) -> bool:
    kinds = ("school", "place_of_worship", "nursing_home", "hotel", "station", "sports_centre")
    is_place = "name" in tags and any(value in kinds for value in tags.values())
    return is_place or "addr:housenumber" in tags


def is_landmark(tags: dict[str, str]) -> bool:
    return is_address(tags) or "place" in tags or tags.get("highway") == "bus_stop"


def cut_roads(source: str) -> None:
    header = osmium.io.Header()
    stamp = osmium.FileProcessor(source).header.get("osmosis_replication_timestamp")
    header.set("osmosis_replication_timestamp", stamp)
    wanted, nodes = set(), set()
    for item in osmium.FileProcessor(source):
        tags = dict(item.tags)
        if item.is_way() and ("highway" in tags or is_shape(tags) or is_address(tags)):
            nodes.update(node.ref for node in item.nodes)
            wanted.add(("w", item.id))
        elif site_kind(tags) or is_restriction(tags) or (item.is_node() and is_landmark(tags)):
            wanted.add((item.type_str(), item.id))
    # Without metadata the file names no mapper.
    target = osmium.io.File(str(HERE / "monaco.osm.pbf"), "pbf,add_metadata=false")
    with osmium.SimpleWriter(target, header=header, overwrite=True) as writer:
        for item in osmium.FileProcessor(source):
            if (item.type_str(), item.id) in wanted or (item.is_node() and item.id in nodes):
                writer.add(item)


def make_up_casualties(source: str) -> None:
    buildings = []
    for way in osmium.FileProcessor(source).with_locations():
        if way.is_way() and "building" in way.tags and all(n.location.valid() for n in way.nodes):
            corners = [(node.lat, node.lon) for node in way.nodes]
            lat, lon = (sum(values) / len(corners) for values in zip(*corners, strict=True))
            if WEST < lon < EAST and SOUTH < lat < NORTH:
                buildings.append((f"{lat:.6f}", f"{lon:.6f}"))
    chance, called = random.Random(1), datetime(2026, 3, 14, 8)
    with (HERE / "monaco-requests.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["id", "lat", "lon", "time"])
        for number, position in enumerate(chance.sample(buildings, CASUALTIES), 1):
            called += timedelta(seconds=chance.randrange(10, 100))
            writer.writerow([f"r{number}", *position, called.isoformat(" ")])


if __name__ == "__main__":
    cut_roads(sys.argv[1])
    make_up_casualties(sys.argv[1])
