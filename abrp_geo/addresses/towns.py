"""Tells which town a point is in, and how well it fits a typed town and postcode."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from abrp_geo.addresses.gazetteer import TOWN_LEVEL, Gazetteer, House
from abrp_geo.addresses.spelling import Speller
from abrp_geo.addresses.vocabulary import COUNTRIES
from abrp_geo.addresses.words import key_of
from abrp_geo.roads.geometry import Floats, LocalMap

# How far a settlement may reach from its point.
_REACH_M = {"city": 12_000, "town": 4_000, "village": 2_000, "borough": 4_000, "suburb": 2_500}
_LEAST_REACH_M = 1_500
_FULL_TOWN_KINDS = ("city", "town", "village")
_STATE_LEVEL, _COUNTY_LEVEL = 4, 6
# A house this near speaks for a point, and one this far still for its district.
_NEIGHBOUR_M, _DISTRICT_M = 300, 2_000
# Postcodes that begin alike for this long lie near one another, in most countries.
_POSTCODE_AREA = 3
_VOTERS = 5


class Fit(IntEnum):
    """How well a point agrees with a typed town or postcode. More is better."""

    WRONG = 0
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3


class Locality(NamedTuple):
    """A town and a postcode as they were typed. Either may be empty."""

    town: str = ""
    postcode: str = ""


def postcode_key(text: str) -> str:
    """Return a postcode in its comparable form.

    That is without a country's letters before it, or the four digits after a ZIP code.
    """
    text = re.sub(r"^[A-Z]{1,2}-|(?<=^\d{5})-\d{4}$", "", text.strip().upper())
    # A spreadsheet drops leading zeros.
    return re.sub(r"\W", "", text).lstrip("0")


class _TaggedHouses:
    """The houses that have some tag, such as a town or a postcode, for look-up by position."""

    def __init__(self, values: Iterable[Iterable[str]], xy: Floats) -> None:
        tagged = [(index, value) for index, each in enumerate(values) for value in each if value]
        self._values, self._xy = (
            np.array([value for _, value in tagged]),
            xy[[i for i, _ in tagged]],
        )
        self.known = set(self._values.tolist())
        self._trees: dict[str, Any] = {"": KDTree(self._xy)}

    def nearest(self, xy: Floats) -> tuple[str, float]:
        """Return the nearest house's value, and the distance to it."""
        away, index = self._trees[""].query(xy)
        return (str(self._values[index]), away) if self.known else ("", math.inf)

    def usual(self, xy: Floats, within_m: float) -> str:
        """Return the commonest value among the nearest houses, which outvotes a mapper's slip."""
        if not self.known:
            return ""
        away, indexes = self._trees[""].query(xy, _VOTERS, distance_upper_bound=within_m)
        votes = Counter(self._values[indexes[np.isfinite(away)]].tolist())
        return max(votes, key=votes.__getitem__, default="")

    def metres_to(self, value: str, xy: Floats) -> float:
        """Return the distance to the nearest house with this value."""
        if value not in self.known:
            return math.inf
        if value not in self._trees:
            self._trees[value] = KDTree(self._xy[self._values == value])
        return float(self._trees[value].query(xy)[0])


class TownIndex:
    """The map's towns and postcodes, from its boundaries, settlements and houses' tags."""

    def __init__(self, gazetteer: Gazetteer, local: LocalMap, house_xy: Floats) -> None:
        houses = gazetteer.houses
        self._cities = _TaggedHouses((map(key_of, house.towns) for house in houses), house_xy)
        self._main_cities = _TaggedHouses(
            (map(key_of, house.towns[:1]) for house in houses), house_xy
        )
        self._postcodes = _TaggedHouses(
            ([postcode_key(house.postcode)] for house in houses), house_xy
        )
        self._written_postcode = {postcode_key(h.postcode): h.postcode for h in houses}
        self._written = {key_of(town): town for house in houses for town in house.towns}
        self._written.pop("", None)
        self._regions = COUNTRIES | set(map(key_of, gazetteer.regions))
        self._same: dict[str, set[str]] = defaultdict(set, {k: {k} for k in self._cities.known})
        self._areas: dict[str, list[Any]] = defaultdict(list)
        self._points: dict[str, list[tuple[Floats, int]]] = defaultdict(list)
        boundaries, centres = [], []
        for town in gazetteer.towns:
            keys = set(filter(None, map(key_of, town.names)))
            if 0 < town.level <= _STATE_LEVEL:
                self._regions |= keys
                continue
            for key in keys:
                self._same[key] |= keys
            if town.area:
                shapely.prepare(area := local.project(shapely.from_wkb(town.area)))
                self._areas[key_of(town.names[0])].append((town.level, area))
                if town.level <= TOWN_LEVEL:
                    boundaries.append((town.level, town.names[0], area))
            elif town.point:
                point = local.to_metres(town.point)[0], _REACH_M.get(town.kind, _LEAST_REACH_M)
                self._points[key_of(town.names[0])].append(point)
                if town.kind in _FULL_TOWN_KINDS:
                    centres.append((town.names[0], *point))
        self._boundaries = sorted(boundaries, key=lambda one: one[0])
        self._boundary_tree = shapely.STRtree([area for *_, area in self._boundaries])
        self._centres = [name for name, *_ in centres]
        self._centre_xy = np.reshape([xy for _, xy, _ in centres], (-1, 2))
        self._centre_reach = np.array([reach for *_, reach in centres])

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self._same)

    def is_town(self, key: str) -> bool:
        """Tell whether the map has a town whose name has this key."""
        return key in self._same

    def is_region(self, key: str) -> bool:
        """Tell whether this is the key of a state's or a country's name."""
        return key in self._regions

    def is_postcode(self, text: str) -> bool:
        """Tell whether some house on the map has this postcode."""
        return postcode_key(text) in self._postcodes.known

    def is_near_postcode(self, postcode: str, xy: Floats) -> bool:
        """Tell whether some house in the point's district has this postcode."""
        return self._postcodes.metres_to(postcode_key(postcode), xy) <= _DISTRICT_M

    def keys_for(self, town: str) -> set[str]:
        """Return the keys of the town's name in every language, or none if the map lacks it."""
        key = key_of(town)
        spellings = [key] if key in self._same else self._speller.near(key)
        return {same for spelling in spellings for same in self._same[spelling]}

    def name_at(self, xy: Floats) -> str:
        """Return the name of the town at a point, or "".

        Go by a town's boundary, else by the nearest houses' addresses, else by the nearest
        settlement. The last resorts are houses farther off, and then a county's boundary.
        """
        inside = self._boundary_tree.query(shapely.points(xy), "intersects")
        level, name, _ = self._boundaries[inside.max()] if len(inside) else (0, "", None)
        if level > _COUNTY_LEVEL:
            return name
        return (
            self._written.get(self._main_cities.usual(xy, _NEIGHBOUR_M))
            or self._nearest_centre(xy)
            or self._written.get(self._main_cities.usual(xy, _DISTRICT_M))
            or name
        )

    def _nearest_centre(self, xy: Floats) -> str:
        if not self._centres:
            return ""
        shares = np.hypot(*(self._centre_xy - xy).T) / self._centre_reach
        return self._centres[shares.argmin()] if shares.min() < 2 else ""

    def fit(self, typed: Locality, xy: Floats, house: House | None = None) -> tuple[Fit, Fit]:
        """Return how well a point fits the typed town, and the postcode. A blank one fits."""
        town = self._town_fit(typed.town, xy, house) if typed.town else Fit.SURE
        postcode = self._postcode_fit(typed.postcode, xy, house) if typed.postcode else Fit.SURE
        if town == Fit.WRONG and self.is_region(key_of(typed.town)):
            # Monaco is a country, and one of its own districts.
            town = Fit.POSSIBLE
        # People are surer of their town than of their postcode.
        is_forgiven = bool(typed.town) and town == Fit.SURE
        return town, max(postcode, Fit.POSSIBLE) if is_forgiven else postcode

    def _town_fit(self, town: str, xy: Floats, house: House | None) -> Fit:
        keys = self.keys_for(town)
        house_towns = set(map(key_of, house.towns)) if house else set()
        if not keys:
            if self.is_region(key_of(town)):
                return Fit.LIKELY
            return Fit.WRONG if self.name_at(xy) else Fit.POSSIBLE
        # A province often has its capital's name.
        areas = [one for key in keys for one in self._areas.get(key, ())]
        areas = [one for one in areas if one[0] > _COUNTY_LEVEL] or areas
        if house_towns & keys or any(shapely.intersects_xy(area, *xy) for _, area in areas):
            return Fit.SURE
        if house_towns and keys & self._cities.known:
            return Fit.WRONG
        if self._main_cities.usual(xy, _NEIGHBOUR_M) in keys:
            return Fit.LIKELY
        if areas:
            return Fit.WRONG
        if key_of(self.name_at(xy)) in keys:
            return Fit.LIKELY
        points = (point for key in keys for point in self._points.get(key, ()))
        is_in_reach = any(math.dist(xy, centre) <= reach for centre, reach in points)
        is_near_houses = any(self._cities.metres_to(key, xy) <= _DISTRICT_M for key in keys)
        is_nowhere = not self.name_at(xy) and not keys & (self._points.keys() | self._cities.known)
        return Fit.POSSIBLE if is_in_reach or is_near_houses or is_nowhere else Fit.WRONG

    def _postcode_fit(self, postcode: str, xy: Floats, house: House | None) -> Fit:
        key = postcode_key(postcode)
        house_key = postcode_key(house.postcode) if house else ""
        if house_key == key:
            return Fit.SURE
        nearest, away = (house_key, 0.0) if house_key else self._postcodes.nearest(xy)
        to_typed = self._postcodes.metres_to(key, xy)
        if not house_key and to_typed <= min(away + _NEIGHBOUR_M / 2, _DISTRICT_M / 2):
            return Fit.LIKELY
        if away > _DISTRICT_M or to_typed <= _DISTRICT_M:
            return Fit.POSSIBLE
        if key in self._postcodes.known and away <= _NEIGHBOUR_M:
            return Fit.WRONG
        written = re.sub(r"\W", "", self._written_postcode[nearest])
        zeros = len(written) - len(written.lstrip("0"))
        padded = [code.zfill(len(nearest) + zeros)[:_POSTCODE_AREA] for code in (key, nearest)]
        return Fit.POSSIBLE if padded[0] == padded[1] else Fit.WRONG
