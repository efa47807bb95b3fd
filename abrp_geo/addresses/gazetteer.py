"""The gazetteer: a map's streets, houses, named places and towns, as read from OSM elements."""

import math
import re
import string
from collections.abc import Iterable, Iterator
from itertools import pairwise

import msgspec
import shapely

from abrp_geo.roads.map.extract import NAMED_PLACE_KEYS
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.sources.elements import Element, Tags, Wanted, located_runs

Point = tuple[float, float]
_STATIONS = ("station", "halt")
_SETTLEMENTS = (
    "city",
    "town",
    "village",
    "hamlet",
    "borough",
    "suburb",
    "quarter",
    "neighbourhood",
)
_NAME_KEY = re.compile(
    r"(name|(alt|official|short|loc|old)_name)(:([a-z]{2,3}([-_]\w+)?|left|right))?"
)
_NO_STREETS = ("bus_stop", "platform", "proposed", "corridor", "elevator", "services", "raceway")
_TOWN_KEYS = ("city", "town", "village", "suburb", "hamlet", "district", "municipality")
TOWN_LEVEL = 8
_MOST_INTERPOLATED = 1_000
# A building with a longer diagonal than this, about 100 m, keeps its outline.
_LARGE_DEGREES = 0.0009


class StreetLine(msgspec.Struct, array_like=True, gc=False):
    """A piece of a street. Of its names, the one in use comes first."""

    names: list[str]
    points: list[Point]
    # The extract ends here, and the street goes on.
    is_clipped: bool = False


class House(msgspec.Struct, array_like=True, gc=False):
    """A building or point with a house number, which may be a list or a range of numbers."""

    street: str
    number: str
    point: Point
    postcode: str = ""
    towns: tuple[str, ...] = ()
    is_interpolated: bool = False
    # Kept only for a building so large that it matters which side one drives to.
    outline: tuple[Point, ...] = ()
    # A Czech or Slovak house has one number in the town's register, and may have one in its street.
    register_number: str = ""
    street_number: str = ""


class NamedPlace(msgspec.Struct, array_like=True, gc=False):
    """A site that can be found by its name, such as a school or a station."""

    names: list[str]
    # OSM's values, such as "school".
    kinds: list[str]
    # Two opposite corners of the box around it.
    corners: tuple[Point, Point]


class Town(msgspec.Struct, array_like=True, gc=False):
    """A settlement or an administrative area.

    It is a point with a `kind`, or a boundary with a `level`: 2 for a country, about 8 for a town.
    A district whose boundary is incomplete has a point in the middle of what there is.
    """

    names: list[str]
    kind: str = ""
    point: Point | None = None
    level: int = 0
    # As WKB. Empty if the extract holds only some of the boundary.
    area: bytes = b""


class Gazetteer(msgspec.Struct):
    """All that a map holds for finding addresses. Points are (lon, lat)."""

    lines: list[StreetLine] = []
    houses: list[House] = []
    places: list[NamedPlace] = []
    towns: list[Town] = []
    # States and provinces, as the houses' tags name them.
    regions: set[str] = set()


def _is_wanted(kind: str, tags: Tags) -> bool:
    if kind == "r":
        return tags.get("type") in ("multipolygon", "boundary", "associatedStreet", "street")
    return True


WANTED = Wanted(
    ("name", "ref", "addr:housenumber", "addr:housename", "addr:interpolation"), _is_wanted
)


def of_roads(roadmap: RoadMap) -> Gazetteer:
    """Build a gazetteer of street names alone, which is all that a graph or a street layer has."""
    segments = roadmap.segments
    points = list(map(tuple, segments.lonlat.tolist()))
    return Gazetteer(
        lines=[
            StreetLine(_split_names([name]), points[first:end])
            for number, (first, end) in enumerate(pairwise(segments.starts.tolist()))
            if (name := roadmap.name_of(number))
        ]
    )


def of_elements(elements: Iterable[Element]) -> Gazetteer:
    """Build a gazetteer from OSM elements. Their order makes no difference."""
    found = Gazetteer()
    houses: dict[str, House] = {}
    streets: dict[str, str] = {}
    interpolations = []
    for element in elements:
        tags = element.tags
        if tags.get("type") in ("associatedStreet", "street"):
            streets |= {member.id: tags.get("name", "") for member in element.members}
        elif "addr:interpolation" in tags and element.id[0] == "w" and "building" not in tags:
            interpolations.append(element)
        elif tags.get("boundary") == "administrative":
            found.towns += _boundary(element)
        elif corners := _corners(element):
            if "addr:housenumber" in tags:
                houses[element.id] = _house(element, corners)
                found.regions.update(tags.get(f"addr:{k}", "") for k in ("state", "province"))
            _add_named(found, element, corners)
    named = {name for line in found.lines for name in line.names}
    for key, house in houses.items():
        house.street = house.street or streets.get(key, "")
        # Some mappers write the number here too.
        if house.street not in named and (bare := re.sub(r",? \d\w*$", "", house.street)) in named:
            house.street = bare
    between = [house for way in interpolations for house in _interpolated(way, houses)]
    found.houses = [house for house in (*houses.values(), *between) if house.street]
    for items in (found.lines, found.houses, found.places, found.towns):
        items.sort(key=msgspec.msgpack.encode)
    return found


def middle_of(corners: tuple[Point, Point]) -> Point:
    """Return the middle of the box with these opposite corners."""
    (west, south), (east, north) = corners
    return round((west + east) / 2, 7), round((south + north) / 2, 7)


def _add_named(found: Gazetteer, element: Element, corners: tuple[Point, Point]) -> None:
    """Add the element as a street, a settlement or a named place, if it is one."""
    tags = element.tags
    names = _names(tags)
    is_street = tags.get("highway", "bus_stop") not in _NO_STREETS and element.id[0] != "n"
    if is_street or tags.get("place") == "square":
        names += _split_names([tags.get("ref", "")])
        for points in [element.points, *(m.points for m in element.members if m.role != "inner")]:
            if names:
                found.lines += [
                    StreetLine(names, run, None in points) for run in located_runs(points)
                ]
    elif tags.get("place") in _SETTLEMENTS:
        if names:
            found.towns.append(Town(names, tags["place"], middle_of(corners)))
    else:
        kinds = [tags[key] for key in NAMED_PLACE_KEYS if key in tags]
        if tags.get("railway") in _STATIONS or tags.get("public_transport") in _STATIONS:
            kinds.append("station")
        names = [*(names if kinds else []), *_split_names([tags.get("addr:housename", "")])]
        if names:
            found.places.append(NamedPlace(names, kinds, corners))


def _names(tags: Tags) -> list[str]:
    """Return the names in all languages, the main one first."""
    keys = sorted(filter(_NAME_KEY.fullmatch, tags), key=lambda key: (key != "name", key))
    return _split_names(tags[key] for key in keys)


def _split_names(values: Iterable[str]) -> list[str]:
    """Return the distinct names. One that is written in two languages also counts as each part."""
    names = (name for value in values for name in (value, *re.split(r";| [-/] ", value)))
    return list(dict.fromkeys(filter(None, map(str.strip, names))))


def _points(element: Element) -> list[Point]:
    points = [*element.points, *(point for member in element.members for point in member.points)]
    return [point for point in points if point]


def _corners(element: Element) -> tuple[Point, Point] | None:
    """Return the south-west and north-east corners of the element, or None if it has no points."""
    if not (points := _points(element)):
        return None
    lons, lats = zip(*points, strict=True)
    return (min(lons), min(lats)), (max(lons), max(lats))


def _house(element: Element, corners: tuple[Point, Point]) -> House:
    tags = element.tags
    street, number = tags.get("addr:street") or tags.get("addr:place", ""), tags["addr:housenumber"]
    if block := tags.get("addr:block_number"):
        # Japan numbers its blocks, within districts that are numbered too.
        district = tags.get("addr:quarter", "") + tags.get("addr:neighbourhood", "")
        street, part = re.split("(?=[\\d一二三四五六七八九]+丁目$)|$", district, maxsplit=1)
        number = f"{part}{block}-{number}"
    towns = (tags.get(f"addr:{key}", "") for key in _TOWN_KEYS)
    house = House(street, number, middle_of(corners), tags.get("addr:postcode", ""))
    house.register_number = tags.get("addr:conscriptionnumber", "")
    house.street_number = tags.get("addr:streetnumber", "")
    first, _, second = number.partition("/")
    if second and (house.register_number or house.street_number):
        # Some mappers tag only one of the two.
        house.register_number = house.register_number or first
        house.street_number = house.street_number or second
    house.towns = tuple(town for town in towns if town and not town.isdecimal())
    (west, south), (east, north) = corners
    degrees = math.hypot((east - west) * math.cos(math.radians(south)), north - south)
    if degrees > _LARGE_DEGREES:
        house.outline = tuple(_points(element))
    return house


def _boundary(element: Element) -> list[Town]:
    """Return the town that an administrative boundary stands for, or an empty list."""
    level, names = element.tags.get("admin_level", ""), _names(element.tags)
    # A way that is not closed is a piece of some relation's boundary.
    is_piece = element.id[0] != "r" and element.nodes[:1] != element.nodes[-1:]
    if not (names and re.fullmatch("[0-9]{1,2}", level)) or is_piece:
        return []
    ways = [m.points for m in element.members if m.id[0] == "w"] or [element.points]
    area = b""
    if all(len(points) > 1 and None not in points for points in ways):
        filled = shapely.build_area(shapely.MultiLineString(ways))
        area = b"" if filled.is_empty else filled.wkb
    town = Town(names, level=int(level), area=area)
    if not area and town.level > TOWN_LEVEL and (corners := _corners(element)):
        town.point = middle_of(corners)
    return [town]


def _interpolated(way: Element, houses: dict[str, House]) -> Iterator[House]:
    """Yield the houses that an `addr:interpolation` way implies between its numbered nodes.

    A numbered node with no street is also given that of its neighbour, or of the way.
    """
    numbered = [
        (index, house)
        for index, node in enumerate(way.nodes)
        if (house := houses.get(f"n{node}")) and re.match("[0-9]", house.number)
    ]
    for (first, house), (last, other) in pairwise(numbered):
        house.street = house.street or other.street or way.tags.get("addr:street", "")
        other.street = other.street or house.street
        if None in (points := way.points[first : last + 1]):
            continue
        line, rule = shapely.LineString(points), way.tags["addr:interpolation"]
        for number, share in _numbers_between(house.number, other.number, rule):
            point = line.interpolate(share, normalized=True)
            yield msgspec.structs.replace(
                house, number=number, point=(point.x, point.y), is_interpolated=True
            )


def _numbers_between(first: str, last: str, rule: str) -> Iterator[tuple[str, float]]:
    """Yield each number that a rule puts between two others, and its share of the way."""
    if rule == "alphabetic":
        yield from _letters_between(first, last)
        return
    step = int(rule) if re.fullmatch("[1-9]", rule) else {"odd": 2, "even": 2, "all": 1}.get(rule)
    start, end = (int(re.findall("[0-9]{1,6}", number)[0]) for number in (first, last))
    if step and abs(end - start) <= _MOST_INTERPOLATED:
        for number in range(min(start, end) + step, max(start, end), step):
            yield str(number), (number - start) / (end - start)


def _letters_between(first: str, last: str) -> Iterator[tuple[str, float]]:
    """Yield 7b and 7c for 7a and 7d, each with its share of the way. A plain 7 comes before 7a."""
    ends = re.fullmatch(r"([0-9]+) ?([a-z]?);\1 ?([a-z]?)", f"{first};{last}".lower())
    if not ends:
        return
    letters = ["", *string.ascii_lowercase]
    start, end = letters.index(ends[2]), letters.index(ends[3])
    for index in range(min(start, end) + 1, max(start, end)):
        yield ends[1] + letters[index], (index - start) / (end - start)
