"""The names of streets and districts on a printed map, placed so that they hide nothing."""

import math
import unicodedata
from collections.abc import Callable, Collection, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from abrp_geo.write.flat_map import FlatMap, Points, View, distances_along

# The sizes of type, as in `sheet.css`.
_STREET_PX, _DISTRICT_PX = 9, 11
_MOST_STREETS, _MOST_DISTRICTS, _STRETCHES_TRIED = 14, 6, 80
# Besides those of the route, streets up to this rank are named.
_MAIN_RANK = 2
_CELL_PX = 4


class Label(NamedTuple):
    """A text, with the pixel at the middle of its baseline, and the degrees by which it slopes."""

    text: str
    x: int
    y: int
    degrees: int


class _Stretches(NamedTuple):
    """The parts of named streets that look straight at some scale."""

    starts: Points
    ends: Points
    # Indexes in the background's streets.
    owners: NDArray[np.int64]


class Labeller:
    """Names the streets and districts of one background. `wording` gives a street's label."""

    def __init__(self, flat: FlatMap, wording: Callable[[str], str]) -> None:
        self._flat, self._wording = flat, cache(wording)
        self._streets, self._districts = flat.background.streets, flat.background.districts
        self._names = np.array([street.name for street in self._streets], object)
        self._ranks = np.array([street.rank for street in self._streets], int)
        self._widths = np.array([_ems(street.name) for street in self._streets]) * _STREET_PX
        self._middles = flat.xy(
            np.reshape([(one.lon, one.lat) for one in self._districts], (-1, 2))
        )
        self._stretches = cache(self._stretches_within)

    def labels(
        self, view: View, route: Points, marks: Points, driven: Collection[str]
    ) -> tuple[list[Label], list[Label]]:
        """Return the labels of streets and of districts for a view.

        They keep clear of the `route` and the `marks`, which are in pixels. The `driven` streets
        are named first.
        """
        space = _Space(view)
        space.take(_every_few_pixels(route), 0)
        space.take(marks, 3)
        fitting = self._first_that_fit(self._by_districts(view), space, _DISTRICT_PX)
        districts = list(islice(fitting, _MOST_DISTRICTS))
        fitting = self._first_that_fit(self._along_streets(view, route, driven), space, _STREET_PX)
        return list(islice(fitting, _MOST_STREETS)), districts

    def _first_that_fit(self, tries: Iterator[Label], space: "_Space", px: int) -> Iterator[Label]:
        placed = set()
        for label in tries:
            if label.text not in placed and space.take_if_free(label, px):
                placed.add(label.text)
                yield label

    def _by_districts(self, view: View) -> Iterator[Label]:
        """Yield some places for each district in view, the largest kinds first."""
        pixels = view.pixels(self._middles)
        for number in np.flatnonzero(_is_within(pixels, view)).tolist():
            x, y = pixels[number].round().astype(int).tolist()
            for right, down in ((0, 4), (0, -12), (0, 20), (40, 4), (-40, 4)):
                yield Label(self._districts[number].name.upper(), x + right, y + down, 0)

    def _along_streets(self, view: View, route: Points, driven: Collection[str]) -> Iterator[Label]:
        """Yield a place on each side of the stretches that are long enough, the best first."""
        starts, ends, owners = self._stretches(round(math.log2(view.metres_per_pixel)))
        middles, steps = view.pixels((starts + ends) / 2), (ends - starts) / view.metres_per_pixel
        lengths = np.hypot(*steps.T)
        fit = np.flatnonzero(_is_within(middles, view) & (lengths > 0.4 * self._widths[owners]))
        is_driven = np.array([name in driven for name in self._names[owners[fit]]], bool)
        points = shapely.points(middles[fit[is_driven]])
        is_driven[is_driven] = shapely.dwithin(points, shapely.linestrings(route), 3)
        ranks = np.where(is_driven, -1, self._ranks[owners[fit]])
        order = np.lexsort((-lengths[fit], ranks))
        for number in fit[order[ranks[order] <= _MAIN_RANK]][:_STRETCHES_TRIED].tolist():
            (x, y), (across, down) = middles[number], steps[number]
            angle = (math.atan2(down, across) + math.pi / 2) % math.pi - math.pi / 2
            text = self._wording(self._names[owners[number]])
            for above_px in (6, -13):
                at = x + above_px * math.sin(angle), y - above_px * math.cos(angle)
                yield Label(text, round(at[0]), round(at[1]), round(math.degrees(angle)))

    def _stretches_within(self, scale: int) -> _Stretches:
        """Cut the named streets into stretches, for 2 to the power of `scale` metres to a pixel."""
        lines, owners = self._flat.street_lines
        named = np.flatnonzero(self._widths[owners])
        straightened = shapely.simplify(lines[named], 3 * 2.0**scale, preserve_topology=False)
        is_line = shapely.length(straightened) > 0
        named, straightened = named[is_line], straightened[is_line]
        # A long street must have a stretch whose middle is in view.
        pieces = shapely.segmentize(straightened, 130 * 2.0**scale)
        xy, line = shapely.get_coordinates(pieces, return_index=True)
        joined = np.flatnonzero(line[1:] == line[:-1])
        return _Stretches(xy[joined], xy[joined + 1], owners[named[line[joined]]])


class _Space:
    """The cells of a view that are taken. The scale, the arrow and the credit have the edges."""

    def __init__(self, view: View) -> None:
        self._taken = np.ones((view.width // _CELL_PX, view.height // _CELL_PX), bool)
        self._taken[1:-1, 1:-4] = False
        self._taken[:42, -7:] = self._taken[:12, :6] = True

    def take(self, pixels: Points, cells_around: int) -> None:
        """Mark the cells of some points, and so many around each."""
        steps = np.arange(-cells_around, cells_around + 1)
        x, y = self._cells(pixels)
        columns = (x[:, None, None] + steps[:, None]).clip(0, self._taken.shape[0] - 1)
        self._taken[columns, (y[:, None, None] + steps).clip(0, self._taken.shape[1] - 1)] = True

    def take_if_free(self, label: Label, px: int) -> bool:
        """Mark the cells of a label in type of this size, unless one of them is taken."""
        half = _ems(label.text) * px / 2
        # As complex numbers, which turn by multiplying.
        letters = np.arange(-half, half + 3, 3)[:, None] - 1j * px * np.array([0.1, 0.7])
        turned = letters.ravel() * np.exp(1j * math.radians(label.degrees))
        pixels = np.column_stack([turned.real + label.x, turned.imag + label.y])
        if self._taken[self._cells(pixels)].any():
            return False
        self.take(pixels, 1)
        return True

    def _cells(self, pixels: Points) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        x, y = (pixels // _CELL_PX).clip(0, np.array(self._taken.shape) - 1).astype(np.int64).T
        return x, y


def _every_few_pixels(line: Points) -> Points:
    along = distances_along(line)
    at = np.arange(0, along[-1], _CELL_PX - 1)
    return np.column_stack([np.interp(at, along, axis) for axis in line.T])


def _is_within(pixels: Points, view: View) -> NDArray[np.bool_]:
    return np.asarray(((pixels > 0) & (pixels < (view.width, view.height))).all(axis=1))


@cache
def _ems(text: str) -> float:
    """Estimate the width of a text, as a multiple of the size of its type."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return wide + (0.8 if text.isupper() else 0.58) * (len(text) - wide)
