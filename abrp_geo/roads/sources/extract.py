"""The part of OpenStreetMap that a plan needs, before any rule is applied."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from abrp_geo.model.profile import BUS

ROAD_CLASSES = tuple(BUS.speeds_kmh)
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
SITE_DETAILS = ("name", "beds", "capacity:beds", "capacity:persons", "capacity")
_MODES = ("motorcar", "motor_vehicle", "vehicle", "bus", "psv", "emergency")
_RULE_KEY = re.compile(
    rf"(highway|junction|bridge|tunnel|layer|surface|smoothness|motorroad|barrier|kerb|locked"
    rf"|driving_side|access|oneway|busway|lanes:(bus|psv)|{'|'.join(_MODES)}"
    r"|max(speed|height|width|length|weight|weightrating))(:.*)?"
)


class Way(NamedTuple):
    id: int
    nodes: list[int]
    tags: dict[str, str]
    name: str


class Restriction(NamedTuple):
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


@dataclass
class Extract:
    ways: list[Way] = field(default_factory=list)
    # (lon, lat) by node id. A way that was clipped has nodes that are missing here.
    locations: dict[int, tuple[float, float]] = field(default_factory=dict)
    node_tags: dict[int, dict[str, str]] = field(default_factory=dict)
    restrictions: list[Restriction] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    date: str | None = None
    has_osm_nodes: bool = True

    def add_node(self, node: int, tags: dict[str, str]) -> None:
        if site_kind(tags):
            self.shapes.append(Shape(f"n{node}", tags, [[node]]))
        kept = _rule_tags(tags)
        if kept.keys() - {"highway", "surface", "kerb"} or "traffic_signals" in kept.values():
            self.node_tags[node] = kept

    def add_way(self, way: int, nodes: list[int], tags: dict[str, str]) -> None:
        if is_road(tags):
            name = tags.get("name") or tags.get("ref", "")
            self.ways.append(Way(way, nodes, _rule_tags(tags), name))
        elif is_shape(tags):
            self.shapes.append(Shape(f"w{way}", tags, [nodes]))

    def add_restriction(
        self, tags: dict[str, str], members: Iterable[tuple[str, int, str]]
    ) -> None:
        """Each member is (the first letter of its type, its id, its role)."""
        members = list(members)
        roles = (("w", "from"), ("n", "via"), ("w", "via"), ("w", "to"))
        ids = ([ref for kind, ref, role in members if (kind, role) == wanted] for wanted in roles)
        self.restrictions.append(Restriction(tags, *ids))


def is_road(tags: dict[str, str]) -> bool:
    highway = tags.get("highway")
    if highway in ("pedestrian", "track") and all(tags.get(m, "no") == "no" for m in _MODES):
        return False
    return highway in ROAD_CLASSES and tags.get("area") != "yes"


def is_restriction(tags: dict[str, str]) -> bool:
    return tags.get("type", "").startswith("restriction")


def is_water_area(tags: dict[str, str]) -> bool:
    return tags.get("natural") == "water" or tags.get("waterway") == "riverbank"


def is_shape(tags: dict[str, str]) -> bool:
    stream = tags.get("waterway") in WATER_LINES and tags.get("tunnel", "no") == "no"
    return (
        is_water_area(tags) or stream or tags.get("natural") == "coastline" or bool(site_kind(tags))
    )


def site_kind(tags: dict[str, str]) -> str:
    """ "hospital", "shelter", "assembly_point", or "" for anything else."""
    kinds = (value for key, value in SITE_TAGS if tags.get(key) == value)
    return next(kinds, "").replace("yes", "shelter")


@lru_cache(maxsize=4096)
def _is_rule_key(key: str) -> bool:
    return _RULE_KEY.fullmatch(key) is not None


def _rule_tags(tags: dict[str, str]) -> dict[str, str]:
    return {key: value for key, value in tags.items() if _is_rule_key(key)}
