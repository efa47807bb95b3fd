"""The part of OpenStreetMap that a plan needs, before any rule is applied."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from abrp_geo.messages import Message
from abrp_geo.model.profile import BUS

ROAD_CLASSES = tuple(BUS.speeds_kmh)
PATH_CLASSES = ("footway", "path", "steps", "pedestrian", "track", "cycleway", "bridleway")
PAVEMENT_KEYS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")
# What a road's tags may say about walking on it.
WALKING_KEYS = ("foot", *PAVEMENT_KEYS)
TURNING_PLACES = ("turning_circle", "turning_loop")
WATER_LINES = ("river", "canal")
SITE_TAGS = (
    ("amenity", "hospital"),
    ("healthcare", "hospital"),
    ("social_facility", "shelter"),
    ("emergency", "assembly_point"),
    ("emergency", "shelter"),
    ("emergency:social_facility", "shelter"),
    ("evacuation_center", "yes"),
)
# The values of `place` that a map names, the largest first.
DISTRICTS = ("city", "town", "village", "suburb", "quarter", "neighbourhood", "hamlet")
# With a name, these can serve as an address.
NAMED_PLACE_KEYS = (
    *("amenity", "healthcare", "social_facility", "building", "tourism", "leisure", "historic"),
    *("shop", "office", "aeroway"),
)
SITE_DETAILS = ("name", "beds", "capacity:beds", "capacity:persons", "capacity")
_MODES = ("motorcar", "motor_vehicle", "vehicle", "bus", "psv", "emergency")
_ACCESS_KEYS = ("access", *_MODES)
_STATE_KEYS = (
    *("impassable", "passable", "status", "damage", "destroyed", "collapsed", "ford", "smoothness"),
    *("construction", "disused", "abandoned", "4wd_only"),
)
_SIZE_KEYS = ("maxheight", "maxwidth", "maxlength", "maxweight", "maxweightrating")
# With any of these, a node may stop a vehicle.
OBSTACLE_KEYS = (
    *("barrier", "maxheight:physical", "maxwidth:physical"),
    *(*_ACCESS_KEYS, *_STATE_KEYS, *_SIZE_KEYS),
    *(f"{size}:{mode}" for size in _SIZE_KEYS for mode in _MODES),
)
_RULE_KEY = re.compile(
    r"(highway|junction|bridge|tunnel|layer|surface|motorroad|barrier|kerb|locked|driving_side"
    rf"|oneway|busway|lanes:(bus|psv)|maxspeed|{'|'.join(_ACCESS_KEYS + _SIZE_KEYS)})(:.*)?"
    rf"|service|width|width:carriageway|est_width|{'|'.join(_STATE_KEYS)}"
)
_NAME_KEYS = ("name", "ref", "official_name", "name:en", "int_ref", "bridge:name", "tunnel:name")
_SIGN_KEYS = {"junction:ref"} | {
    f"destination{kind}{ending}"
    for kind in ("", ":ref", ":street")
    for ending in ("", ":forward", ":backward")
}
_NODE_KINDS = ("traffic_signals", "ford")
_GRANT_KEYS = tuple(mode + ending for mode in _MODES for ending in ("", ":forward", ":backward"))


class Way(NamedTuple):
    """An OSM way that is a road, with only the tags that the rules read."""

    id: int
    nodes: list[int]
    tags: dict[str, str]
    name: str


class Restriction(NamedTuple):
    """An OSM turn restriction, with the ids of its members by role."""

    tags: dict[str, str]
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]


class Shape(NamedTuple):
    """Water or a site: a node, a way, or the ways of a multipolygon, as lists of node ids."""

    id: str
    tags: dict[str, str]
    lines: list[list[int]]
    # The shores of its islands.
    holes: list[list[int]]


@dataclass
class Extract:
    """The roads, restrictions, water and sites that have been read from one source.

    The key of a NetworkX graph is a hash of this object's `repr`, and saved plans hold that key. So
    keep the names and the fields of this class and of those that it contains.
    """

    ways: list[Way] = field(default_factory=list)
    # (lon, lat) by node id. A way that was clipped has nodes that are missing here.
    locations: dict[int, tuple[float, float]] = field(default_factory=dict)
    node_tags: dict[int, dict[str, str]] = field(default_factory=dict)
    way_signs: dict[int, dict[str, str]] = field(default_factory=dict)
    node_signs: dict[int, dict[str, str]] = field(default_factory=dict)
    restrictions: list[Restriction] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    date: str | None = None
    has_osm_nodes: bool = True
    # Only a layer of lines has any.
    cautions: list[Message] = field(default_factory=list)
    is_osm: bool = True
    # By node id, a rank in `DISTRICTS` and a name.
    districts: dict[int, tuple[int, str]] = field(default_factory=dict, repr=False)

    def add_node(self, node: int, tags: dict[str, str]) -> None:
        """Keep what matters of a node's tags: a site, district, obstacle, signal or sign."""
        if tags.get("place") in DISTRICTS and tags.get("name"):
            self.districts[node] = DISTRICTS.index(tags["place"]), tags["name"]
        if site_kind(tags):
            self.shapes.append(Shape(f"n{node}", tags, [[node]], []))
        if (kept := _on_the_road(tags)) and (is_obstacle(kept) or "highway" in kept):
            self.node_tags[node] = kept
        if tags.get("highway") in ("motorway_junction", "mini_roundabout", *TURNING_PLACES):
            self.node_signs[node] = {k: tags[k] for k in ("highway", "ref", "exit_to") if k in tags}

    def add_way(self, way: int, nodes: list[int], tags: dict[str, str]) -> None:
        """Keep a way if it is a road, water or a site."""
        if is_road(tags):
            name = next(filter(None, map(tags.get, _NAME_KEYS)), "")
            self.ways.append(Way(way, nodes, _rule_tags(tags), name))
            if signed := tags.keys() & _SIGN_KEYS:
                self.way_signs[way] = {key: tags[key] for key in sorted(signed)}
        elif is_shape(tags):
            self.shapes.append(Shape(f"w{way}", tags, [nodes], []))

    def add_restriction(
        self, tags: dict[str, str], members: Iterable[tuple[str, int, str]]
    ) -> None:
        """Keep a turn restriction. Each member is (its type's first letter, its id, its role)."""
        members = list(members)
        roles = (("w", "from"), ("n", "via"), ("w", "via"), ("w", "to"))
        ids = ([ref for kind, ref, role in members if (kind, role) == wanted] for wanted in roles)
        self.restrictions.append(Restriction(tags, *ids))


def is_road(tags: dict[str, str]) -> bool:
    """Tell whether a way is a road that some vehicle might drive on."""
    highway = tags.get("highway")
    if highway in ("pedestrian", "track") and all(tags.get(k, "no") == "no" for k in _GRANT_KEYS):
        return False
    return highway in ROAD_CLASSES and tags.get("area") != "yes"


def is_obstacle(tags: dict[str, str]) -> bool:
    """Tell whether a node has tags that might stop a vehicle."""
    return tags.get("highway") == "ford" or any(key.startswith(OBSTACLE_KEYS) for key in tags)


def turning_places(node_signs: dict[int, dict[str, str]]) -> list[int]:
    """List the nodes that are turning circles or turning loops."""
    return [node for node, tags in node_signs.items() if tags["highway"] in TURNING_PLACES]


def is_restriction(tags: dict[str, str]) -> bool:
    """Tell whether a relation is a turn restriction."""
    return tags.get("type", "").startswith("restriction")


def is_water_area(tags: dict[str, str]) -> bool:
    """Tell whether an object is an area of water, as opposed to a line."""
    return tags.get("natural") == "water" or tags.get("waterway") == "riverbank"


def is_shape(tags: dict[str, str]) -> bool:
    """Tell whether an object is kept as a `Shape`: water, a coast or a site."""
    stream = tags.get("waterway") in WATER_LINES and tags.get("tunnel", "no") == "no"
    return (
        is_water_area(tags) or stream or tags.get("natural") == "coastline" or bool(site_kind(tags))
    )


def site_kind(tags: dict[str, str]) -> str:
    """Return "hospital", "shelter" or "assembly_point", or "" for anything else."""
    kinds = (value for key, value in SITE_TAGS if tags.get(key) == value)
    return next(kinds, "").replace("yes", "shelter")


@lru_cache(maxsize=4096)
def _is_rule_key(key: str) -> bool:
    return _RULE_KEY.fullmatch(key) is not None


def _on_the_road(tags: dict[str, str]) -> dict[str, str]:
    """Return a node's rule tags, without those that describe a bus stop, crossing or shop there."""
    is_something_else = (
        tags.get("highway") in ("bus_stop", "crossing")
        or tags.get("amenity", "parking_entrance") != "parking_entrance"
        or not tags.keys().isdisjoint(("public_transport", "railway", "shop"))
    )
    kept = _rule_tags(tags)
    if is_something_else and "barrier" not in tags:
        physical = ("highway", "ford", "impassable", *_SIZE_KEYS)
        kept = {key: value for key, value in kept.items() if key.startswith(physical)}
    if kept.get("highway") not in _NODE_KINDS:
        kept.pop("highway", None)
    return kept


def _rule_tags(tags: dict[str, str]) -> dict[str, str]:
    return {key: value for key, value in tags.items() if _is_rule_key(key)}
