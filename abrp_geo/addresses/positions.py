"""Positions on streets: a house, a gap between two, a junction, or the middle of a short street."""

import math
from bisect import bisect
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.addresses.gazetteer import House
from abrp_geo.addresses.numbers import HouseNumber
from abrp_geo.addresses.streets import MappedStreet, nearest_on
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Match
from abrp_geo.roads.geometry import Floats

# Points this near to one another count as one: a large building, or a divided road's junction.
SAME_POSITION_M = 150
# From the middle of such a street, a crew can see or call to either end.
SHORT_STREET_M = 200
# A house that lies anywhere between its neighbours is at most this far from the estimate.
_WORST_ESTIMATE_M = 200
# Neighbours that are farther apart than this do not say where the next house is.
_NEXT_DOOR_M = 100
# Streets may end at a roundabout or a square that has another name.
_NEARLY_MEET_M = 45
# If one position has a number on this many times as many objects, another is a mapper's slip.
_OUTVOTED = 3
# A street whose lowest mapped number is no higher than this is taken to start from 1.
_FIRST_NUMBERS = 6
# From the middle of a wider site, its door may be over 250 m away.
TOO_LARGE_M = 500


class Candidate(NamedTuple):
    """A position that an address may mean, in metres on the local map."""

    xy: Floats
    match: Match
    # What the map calls it, without the town.
    label: str
    doubts: tuple[Message, ...] = ()
    house: House | None = None


class NoPositionError(Exception):
    """The address is refused: it fits no position, or several, or too large a site."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


def clusters(xy: Floats, within_m: float = SAME_POSITION_M) -> list[list[int]]:
    """Group the points that lie together, and return each group's indexes.

    The densest group comes first, and in each group the most central point.
    """
    groups, remaining = [], np.arange(len(xy))
    while len(remaining):
        sample = remaining[:: 1 + len(remaining) // 200]
        apart = np.hypot(*(xy[sample, None] - xy[remaining]).transpose(2, 0, 1))
        best = np.minimum(apart, 2 * within_m).sum(axis=1).round(2).argmin()
        near = apart[best] <= within_m
        groups.append(remaining[near][np.argsort(apart[best][near], kind="stable")].tolist())
        remaining = remaining[~near]
    return groups


def _distinct_houses(street: MappedStreet, houses: list[int]) -> list[int]:
    """Of some houses with one number, return one for each distinct position."""
    houses = [i for i in houses if not street.houses[i].is_interpolated] or houses
    if len(houses) <= 1:
        return houses
    groups = clusters(street.house_xy[houses])
    return [houses[group[0]] for group in groups if _OUTVOTED * len(group) > len(groups[0])]


def at_number(street: MappedStreet, number: HouseNumber) -> list[Candidate]:
    """Return a candidate for each position on the street that has the number.

    Raise `NoPositionError` for a very large building whose middle is far from the street.
    """
    houses, is_same = street.houses_at(number)
    found = []
    for index in _distinct_houses(street, houses):
        house = street.houses[index]
        doubts = () if is_same else (messages.house_number_differs(number.label),)
        match: Match = "number"
        if house.is_interpolated:
            match, doubts = "interpolated", (messages.estimated_from_number_range(),)
        label = f"{street.name} {house.number}"
        if not street.is_beside(xy := street.house_xy[index]):
            doubts = doubts or (messages.house_far_from_street(),)
            if any(street.widths_m[i] > TOO_LARGE_M for i in houses):
                raise NoPositionError(messages.site_too_large(label))
        found.append(Candidate(xy, match, label, doubts, house))
    return found


def between_neighbours(street: MappedStreet, number: HouseNumber) -> list[Candidate]:
    """Estimate where an unmapped number lies, from the nearest numbers on its side."""
    if not number.values:
        return []
    value = number.values[0]
    same_side = sorted(mapped for mapped in street.by_value if (mapped - value) % 2 == 0)
    if (index := bisect(same_side, value)) == len(same_side):
        return []
    if not index:
        return _before_the_first(street, number, same_side)
    low, high = same_side[index - 1 : index + 1]
    share, found = (value - low) / (high - low), []
    for one in _distinct_houses(street, street.by_value[low]):
        for other in _distinct_houses(street, street.by_value[high]):
            neighbours = street.house_xy[[one, other]]
            worst_m = math.dist(*neighbours) * max(share, 1 - share)
            if worst_m <= _WORST_ESTIMATE_M and not _face_each_other(street, neighbours):
                xy = _along(street, neighbours, share)
                doubt = messages.estimated_between_numbers(low, high)
                label = f"{street.name} {number.text}"
                found.append(Candidate(xy, "interpolated", label, (doubt,), street.houses[one]))
    return found


def _before_the_first(
    street: MappedStreet, number: HouseNumber, same_side: list[int]
) -> list[Candidate]:
    """Estimate where a number lies that is lower than all those mapped on its side.

    Where numbers start from 1, the street's beginning serves as the lower neighbour.
    """
    first, last = (_distinct_houses(street, street.by_value[same_side[i]]) for i in (0, -1))
    vertices = shapely.get_coordinates(street.shape)
    if same_side[0] > _FIRST_NUMBERS or street.is_clipped or not len(vertices) or first == last:
        return []
    house, far = street.house_xy[[first[0], last[0]]]
    beginning = vertices[np.hypot(*(vertices - far).T).argmax()]
    away_m, share = math.dist(beginning, house), 1 - number.values[0] / same_side[0]
    if len(first) > 1 or away_m * max(share, 1 - share) > _WORST_ESTIMATE_M:
        return []
    xy = house + share * (beginning - nearest_on(street.shape, house))
    doubt = messages.estimated_before_first_number(same_side[0])
    label = f"{street.name} {number.text}"
    return [Candidate(xy, "interpolated", label, (doubt,), street.houses[first[0]])]


def next_door(street: MappedStreet, number: HouseNumber) -> list[Candidate]:
    """Estimate where a number lies that comes next in a row of two mapped neighbours."""
    found = []
    for value, step in product(number.values[:1], (-2, 2)):
        near, far = (street.by_value.get(value + steps * step, []) for steps in (1, 2))
        for one, other in product(_distinct_houses(street, near), _distinct_houses(street, far)):
            row = street.house_xy[[one, other]]
            if math.dist(*row) <= _NEXT_DOOR_M and not _face_each_other(street, row):
                doubt = messages.estimated_next_to_number(value + step)
                label = f"{street.name} {number.text}"
                xy = _along(street, row, -1)
                found.append(Candidate(xy, "interpolated", label, (doubt,), street.houses[one]))
    return found


def _face_each_other(street: MappedStreet, neighbours: Floats) -> bool:
    """Tell whether two houses are on opposite sides of the street."""
    crossings = shapely.get_parts(
        shapely.intersection(street.shape, shapely.linestrings(neighbours))
    )
    return sum(not crossing.is_empty for crossing in crossings) == 1


def _along(street: MappedStreet, neighbours: Floats, share: float) -> Floats:
    """Return the point that is a share of the way from one house to the other.

    On a bend the straight line leaves the street, so the point is pulled back to the row of houses.
    """
    xy: Floats = neighbours[0] + share * (neighbours[1] - neighbours[0])
    if not street.lines:
        return xy
    on_street = nearest_on(street.shape, xy)
    row_m = shapely.distance(street.shape, shapely.points(neighbours)).max()
    return on_street + (xy - on_street) * min(1.0, float(row_m) / max(math.dist(xy, on_street), 1))


def anywhere_on(street: MappedStreet) -> list[Candidate]:
    """Return the middle of the street as a candidate, or nothing if the street is too long."""
    if not street.lines or street.is_clipped or street.width_m > SHORT_STREET_M:
        return []
    middle = shapely.get_coordinates(
        shapely.minimum_bounding_circle(street.shape).envelope.centroid
    )
    xy = nearest_on(street.shape, middle[0] if len(middle) else street.points[0])
    if np.hypot(*(street.points - xy).T).max() > SHORT_STREET_M:
        return []
    doubt = messages.somewhere_on_street(max(10, round(street.width_m, -1)))
    return [Candidate(xy, "street", street.name, (doubt,))]


def where_they_meet(one: MappedStreet, other: MappedStreet) -> list[Candidate]:
    """Return a candidate for each junction of two streets, or else for where they nearly meet.

    A bridge shares no point with the street below it, and so makes no junction.
    """
    lines = [line for line in one.lines if line not in other.lines]
    others = [line for line in other.lines if line not in one.lines]
    if one.name == other.name or not (
        lines and others and shapely.dwithin(one.shape, other.shape, _NEARLY_MEET_M)
    ):
        return []
    label = f"{one.name} & {other.name}"
    # As complex numbers, points can be compared whole.
    shared = np.intersect1d(*(shapely.get_coordinates(part) @ [1, 1j] for part in (lines, others)))
    xy = np.column_stack([shared.real, shared.imag])
    doubts: tuple[Message, ...] = ()
    if not len(xy):
        doubts = (messages.streets_only_come_close(),)
        xy = np.vstack([_ends_near(lines, other.shape), _ends_near(others, one.shape)])
    return [Candidate(xy[group[0]], "junction", label, doubts) for group in clusters(xy)]


def _ends_near(lines: list[Any], shape: Any) -> Floats:
    """Return the ends of the lines that nearly meet the shape."""
    ends = shapely.get_parts(shapely.MultiLineString(lines).boundary)
    near: Floats = shapely.get_coordinates(ends[shapely.dwithin(ends, shape, _NEARLY_MEET_M)])
    return near
