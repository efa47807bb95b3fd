"""The map's streets, each with its lines and houses, and their index by name."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from abrp_geo.addresses.gazetteer import Gazetteer, House
from abrp_geo.addresses.names import Name, NameIndex, Texts, parts_of
from abrp_geo.addresses.numbers import HouseNumber, mapped_numbers, register_key
from abrp_geo.addresses.towns import Fit, Locality, TownIndex
from abrp_geo.addresses.words import key_of, texts_of
from abrp_geo.roads.geometry import Floats, LocalMap

# A house this far from a street may still have its address there.
BESIDE_M = 150
_POINTS_SAMPLED = 6
_GAP_M = 30
_LOW_NUMBERS = 100
_SET_BACK_M = 60
# With a mapped number this often, one that is missing probably does not exist.
_WELL_NUMBERED_M = 60


@dataclass(eq=False)
class MappedStreet:
    """All the lines and houses that bear one street name in one town, in local metres."""

    name: str
    town: str
    lines: list[Any]
    houses: list[House]
    house_xy: Floats
    # The width of each house; 0 unless it is large enough to have an outline.
    widths_m: list[float]
    is_clipped: bool

    @property
    def label(self) -> str:
        """Its name, with its town."""
        return f"{self.name}, {self.town}" if self.town else self.name

    @cached_property
    def shape(self) -> Any:
        """Its lines as one geometry. Empty for a hamlet whose houses have no street."""
        return shapely.MultiLineString(self.lines)

    @cached_property
    def points(self) -> Floats:
        """The points of its lines and of its houses."""
        return np.vstack([shapely.get_coordinates(self.shape), self.house_xy])

    @cached_property
    def width_m(self) -> float:
        """The diameter of the smallest circle around it, which serves as its length."""
        shape = self.shape if self.lines else shapely.multipoints(self.house_xy)
        return 2 * float(shapely.minimum_bounding_radius(shape))

    @cached_property
    def by_value(self) -> dict[int, list[int]]:
        """The indexes of the houses that have each plain number."""
        found = defaultdict(list)
        for index, house in enumerate(self.houses):
            numbers = mapped_numbers(house.street_number or house.number)
            for value in {value for number in numbers for value in number.values}:
                found[value].append(index)
        return dict(found)

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        """The indexes of the houses that have each whole number, such as "12a"."""
        found = defaultdict(list)
        for index, house in enumerate(self.houses):
            in_register, in_street = _two_numbers(house)
            keys = {number.key for number in mapped_numbers(f"{house.number};{in_street}")}
            if in_register:
                keys.add(register_key(in_register))
            for key in keys:
                found[key].append(index)
        return dict(found)

    def has(self, number: HouseNumber) -> bool:
        """Tell whether some house has this very number."""
        return number.key in self._by_key

    def houses_at(self, number: HouseNumber) -> tuple[list[int], bool]:
        """Return the indexes of the houses with this number, and whether they match exactly.

        If there is none, take those with the same digits. A number within a mapped range is exact.
        """
        if self.has(number):
            return self._by_key[number.key], True
        if other_building := self._by_key.get(number.text):
            return other_building, False
        indexes = next(filter(None, map(self.by_value.get, number.values)), [])
        plain = [i for i in indexes if self.houses[i].number.isdecimal()]
        is_in_range = any("-" in self.houses[i].number for i in indexes) and number.key.isdecimal()
        first, _, second = number.text.partition("/")
        in_register = self._by_key.get(register_key(first), [])
        # A Czech house's two numbers may be typed the other way round, or one of them wrongly.
        swapped = [i for i in indexes if second and self.houses[i].register_number == second]
        if second and (swapped or in_register):
            return swapped or in_register, False
        return plain or indexes or in_register, is_in_range

    @property
    def is_well_numbered(self) -> bool:
        """Whether so many of its numbers are mapped that a missing one probably does not exist."""
        return len(self.by_value) >= max(3, self.width_m / _WELL_NUMBERED_M)

    def runs_on_as(self, other: "MappedStreet") -> bool:
        """Tell whether one of the two streets begins where the other ends."""
        return bool(self.lines and other.lines) and bool(
            shapely.dwithin(self.shape.boundary, other.shape.boundary, _GAP_M)
        )

    def is_part_of(self, other: "MappedStreet") -> bool:
        """Tell whether it continues the other street, and is of the same type."""
        types = (parts_of(texts_of(street.name)).types for street in (self, other))
        return len(set(types)) == 1 and self.runs_on_as(other)

    def is_beside(self, xy: Floats, within_m: float = BESIDE_M) -> bool:
        """Tell whether a point is near the street or, if it has no lines, near its houses."""
        shape = self.shape if self.lines else shapely.multipoints(self.house_xy)
        return bool(shapely.dwithin(shape, shapely.points(xy), within_m))


def _two_numbers(house: House) -> tuple[str, str]:
    """Return a Czech or Slovak house's numbers in the register and in its street, or blanks."""
    if house.register_number or house.street_number:
        return house.register_number, house.street_number
    first, _, second = house.number.partition("/")
    # With no tags, only the sizes tell "704/36" from a house and its flat.
    is_pair = first.isdecimal() and second.isdecimal() and int(first) > 5 * int(second) + 100
    return (first, second) if is_pair else ("", "")


class StreetIndex:
    """The map's streets by name. Each is put together when it is first asked for."""

    def __init__(self, gazetteer: Gazetteer, local: LocalMap) -> None:
        self._gazetteer, self.local = gazetteer, local
        self._house_xy = local.to_metres([house.point for house in gazetteer.houses])
        self.towns = TownIndex(gazetteer, local, self._house_xy)
        written = {name for line in gazetteer.lines for name in line.names}
        self.names = NameIndex(sorted(written | {house.street for house in gazetteer.houses}))
        self._lines: dict[Name | None, list[int]] = defaultdict(list)
        self._houses: dict[Name | None, list[int]] = defaultdict(list)
        for index, line in enumerate(gazetteer.lines):
            for name in set(map(self.names.name_of.get, line.names)):
                self._lines[name].append(index)
        for index, house in enumerate(gazetteer.houses):
            self._houses[self.names.name_of.get(house.street)].append(index)
        self._streets: dict[Name, list[MappedStreet]] = {}
        self._same: dict[tuple[tuple[int, ...], ...], MappedStreet] = {}
        self._fits: dict[tuple[MappedStreet, Locality], tuple[Fit, Fit]] = {}

    def with_name(self, name: Name) -> list[MappedStreet]:
        """Return the streets of this name: one for each town that has it."""
        if name not in self._streets:
            self._streets[name] = self._gather(name)
        return self._streets[name]

    def matching(self, costs: dict[Name, int]) -> list[tuple[MappedStreet, int]]:
        """Return each street with one of the names once, at its least cost, the cheapest first."""
        least: dict[MappedStreet, int] = {}
        for name, cost in costs.items():
            for street in self.with_name(name):
                least[street] = min(cost, least.get(street, cost))
        return sorted(least.items(), key=lambda pair: (pair[1], pair[0].label))

    def fit(self, street: MappedStreet, typed: Locality) -> tuple[Fit, Fit]:
        """Return how well the typed town and postcode fit, at best, anywhere along the street."""
        if (street, typed) not in self._fits:
            points = street.points[:: 1 + len(street.points) // _POINTS_SAMPLED]
            towns, postcodes = zip(*(self.towns.fit(typed, xy) for xy in points), strict=True)
            self._fits[street, typed] = max(towns), max(postcodes)
        return self._fits[street, typed]

    def is_too_high(self, number: HouseNumber, street: MappedStreet) -> bool:
        """Tell whether the number is too high for so short a street, so the map lacks the rest.

        This holds only where each street is numbered from 1.
        """
        value = min(number.values, default=0)
        return (
            value > max(street.width_m / 2, 2 * max(street.by_value, default=0))
            and self._numbers_start_at_one
        )

    @cached_property
    def _numbers_start_at_one(self) -> bool:
        numbers = (mapped_numbers(house.number) for house in self._gazetteer.houses)
        values = [mapped[0].values[0] for mapped in numbers if mapped and mapped[0].values]
        return bool(values) and float(np.median(values)) < _LOW_NUMBERS

    def resembling(self, texts: Texts) -> list[MappedStreet]:
        """Return streets whose names look like the words, too loosely to send a vehicle to."""
        return [street for name in self.names.resembling(texts) for street in self.with_name(name)]

    def _gather(self, name: Name) -> list[MappedStreet]:
        """Collect the lines and houses of a name, and make a street of those in each town."""
        gazetteer, xy = self._gazetteer, self._house_xy
        shapes = {
            index: shapely.linestrings(self.local.to_metres(gazetteer.lines[index].points))
            for index in self._lines.get(name, ())
        }
        houses = list(self._houses.get(name, ()))
        # Its houses may use one of its other names.
        others = {self.names.name_of.get(text) for i in shapes for text in gazetteer.lines[i].names}
        if far_or_near := [i for other in others - {name} for i in self._houses.get(other, ())]:
            whole = shapely.MultiLineString(list(shapes.values()))
            is_near = shapely.dwithin(whole, shapely.points(xy[far_or_near]), BESIDE_M)
            houses += np.compress(is_near, far_or_near).tolist()
        by_town: dict[str, tuple[str, list[int], list[int]]] = {}
        for index, shape in shapes.items():
            town = self.towns.name_at(shapely.get_coordinates(shape).mean(axis=0))
            by_town.setdefault(key_of(town), (town, [], []))[1].append(index)
        for index in sorted(houses):
            town = self.towns.name_at(xy[index])
            by_town.setdefault(key_of(town), (town, [], []))[2].append(index)
        streets = []
        for town, lines, town_houses in by_town.values():
            if (key := (tuple(lines), tuple(town_houses))) not in self._same:
                self._same[key] = self._street(town, {i: shapes[i] for i in lines}, town_houses)
            streets.append(self._same[key])
        return streets

    def _street(self, town: str, shapes: dict[int, Any], houses: list[int]) -> MappedStreet:
        lines = [self._gazetteer.lines[index] for index in shapes]
        street_houses = [self._gazetteer.houses[index] for index in houses]
        xy = self._house_xy[houses]
        if shapes:
            self._move_to_the_front(
                street_houses, xy, shapely.MultiLineString(list(shapes.values()))
            )
        return MappedStreet(
            name=lines[0].names[0] if lines else street_houses[0].street,
            town=town,
            lines=list(shapes.values()),
            houses=street_houses,
            house_xy=xy,
            widths_m=[self._width_m(house) for house in street_houses],
            is_clipped=any(line.is_clipped for line in lines),
        )

    def _width_m(self, house: House) -> float:
        if not house.outline:
            return 0
        corners = shapely.multipoints(self.local.to_metres(house.outline))
        return 2 * float(shapely.minimum_bounding_radius(corners))

    def _move_to_the_front(self, houses: list[House], xy: Floats, street: Any) -> None:
        """Move each large building's point in `xy` to the side that faces the street.

        Its door faces its own street, though another may be nearer.
        """
        for index, house in enumerate(houses):
            if house.outline and not shapely.dwithin(
                street, shapely.points(xy[index]), _SET_BACK_M
            ):
                hull = shapely.multipoints(self.local.to_metres(house.outline)).convex_hull
                inside = shapely.intersects_xy(hull, *xy.T)
                inside &= [other.number == house.number for other in houses]
                xy[[index, *np.flatnonzero(inside)]] = nearest_on(
                    hull, nearest_on(street, xy[index])
                )


def nearest_on(shape: Any, xy: Floats) -> Floats:
    """Return the point of the shape that is nearest to `xy`."""
    point: Floats = shapely.get_coordinates(shapely.shortest_line(shape, shapely.points(xy)))[0]
    return point
