"""The footpaths, barriers and bus stops of a map, and the rules for walking."""

from collections.abc import Iterable

import msgspec

from abrp_geo.roads.map.extract import PATH_CLASSES, PAVEMENT_KEYS, WALKING_KEYS, is_road
from abrp_geo.roads.rules.access import Tags
from abrp_geo.roads.rules.limits import is_damaged
from abrp_geo.roads.rules.passage import is_fast_road, is_set
from abrp_geo.roads.sources.elements import Element, Wanted, located_runs

Point = tuple[float, float]
_GRANTED = ("yes", "designated", "permissive", "official")
_PRIVATE = ("private", "customers", "delivery", "permit", "residents", "employees", "staff")
_FORBIDDEN = ("no", "military", "use_sidepath")
_WALLS = ("wall", "fence", "hedge", "retaining_wall", "ditch", "debris")
_NO_PAVEMENT = ("no", "none")


class Footpath(msgspec.Struct, array_like=True, gc=False):
    """A way for walkers that is not a road."""

    points: list[Point]
    is_private: bool
    # A bridge or a tunnel, which nobody can step onto from beside it.
    is_raised: bool


class Paths(msgspec.Struct):
    """What walkers need of the map, beyond its roads."""

    paths: list[Footpath] = []
    # By way id, the roads that say something of walking, which a road map does not keep.
    road_tags: dict[int, dict[str, str]] = {}
    barriers: list[Point] = []
    bus_stops: list[tuple[str, Point]] = []


def is_walkable(tags: Tags) -> bool:
    """Tell whether people can be asked to walk on a road or a path.

    A motorway never qualifies. A trunk road, a busway or a road tunnel does only if it has a
    pavement or allows walkers by name.
    """
    foot, highway = tags.get("foot"), tags["highway"]
    if is_damaged(tags) or is_set(tags, "ford") or is_fast_road(tags) or foot in _FORBIDDEN:
        return False
    if tags.get("construction") == "yes" or tags.get("sac_scale", "hiking") != "hiking":
        return False
    if foot in _GRANTED:
        return True
    is_hostile = highway in ("trunk", "trunk_link", "busway") or (
        tags.get("tunnel") == "yes" and highway not in PATH_CLASSES
    )
    has_pavement = any(tags.get(key, "no") not in _NO_PAVEMENT for key in PAVEMENT_KEYS)
    return tags.get("access") not in _FORBIDDEN and (has_pavement or not is_hostile)


def is_private(tags: Tags) -> bool:
    """Tell whether a way is private for walkers."""
    implied = "private" if tags.get("service") == "driveway" else ""
    return tags.get("foot", tags.get("access", implied)) in _PRIVATE


def is_raised(tags: Tags) -> bool:
    """Tell whether a way is a bridge or a tunnel. A passage through a building is neither."""
    return is_set(tags, "bridge") or tags.get("tunnel", "no") not in ("no", "building_passage")


def _blocks(tags: Tags) -> bool:
    """Tell whether a node stops walkers."""
    if is_set(tags, "ford") or tags.get("highway") == "ford" or is_damaged(tags):
        return True
    if "barrier" not in tags or tags.get("foot") in _GRANTED:
        return False
    access = tags.get("foot", tags.get("access"))
    is_shut = tags.get("locked") == "yes" or access in (*_FORBIDDEN, "private")
    return is_shut or tags["barrier"] in _WALLS


def _is_wanted(kind: str, tags: dict[str, str]) -> bool:
    if kind == "n":
        return _blocks(tags) or tags.get("highway") == "bus_stop"
    if kind == "w" and is_road(tags):
        return any(key in tags for key in WALKING_KEYS)
    return kind == "w" and tags.get("highway") in PATH_CLASSES and is_walkable(tags)


WANTED = Wanted(("highway", "barrier", "ford"), _is_wanted)


def paths_of(elements: Iterable[Element]) -> Paths:
    """Collect the elements that `WANTED` chose. Their order makes no difference."""
    found = Paths()
    for element in sorted(elements, key=lambda element: element.id):
        tags = element.tags
        if element.id[0] == "n":
            for point in filter(None, element.points):
                if _blocks(tags):
                    found.barriers.append(point)
                else:
                    found.bus_stops.append((tags.get("name", ""), point))
        elif is_road(tags):
            walking_tags = {key: value for key, value in tags.items() if key in WALKING_KEYS}
            found.road_tags[int(element.id[1:])] = walking_tags
        else:
            runs = located_runs(element.points)
            found.paths += [Footpath(run, is_private(tags), is_raised(tags)) for run in runs]
    return found
