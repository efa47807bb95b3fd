"""Streets and water as SVG paths, for the maps that are printed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abrp_geo.model import polyline
from abrp_geo.model.plan import Background
from abrp_geo.model.settings import Units
from abrp_geo.write.wording import METRES_PER_MILE, distance_text

Points = NDArray[np.float64]

_METRES_PER_DEGREE = 111_195
_COARSEST_WITH_STREETS = 16


@dataclass(frozen=True)
class View:
    """A window on the flat map, `width` by `height` pixels."""

    left: float
    top: float
    metres_per_pixel: float
    width: int
    height: int

    @classmethod
    def around(cls, xy: Points, width: int, height: int, margin: int = 22) -> "View":
        low, high = xy.min(axis=0), xy.max(axis=0)
        size = np.array([width, height])
        scale = max(0.6, float(((high - low) / (size - 2 * margin)).max()))
        left, top = ((low + high - size * scale) / 2).tolist()
        return cls(left, top, scale, width, height)

    def pixels(self, xy: ArrayLike) -> Points:
        pixels: Points = (np.asarray(xy) - (self.left, self.top)) / self.metres_per_pixel
        return pixels

    @property
    def transform(self) -> str:
        return f"scale({1 / self.metres_per_pixel:.6f}) translate({-self.left:.1f} {-self.top:.1f})"

    def scale_bar(self, units: Units) -> tuple[float, str]:
        """Its length in pixels, and its label."""
        unit = METRES_PER_MILE if units == "miles" else 1000
        lengths = (unit * step for step in (100, 50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1))
        metres = next((m for m in lengths if m / self.metres_per_pixel < 150), unit / 10)
        return round(metres / self.metres_per_pixel, 1), distance_text(metres, units)


class FlatMap:
    """Metres east and south of a point, which is exact enough at the size of a city."""

    def __init__(self, background: Background, lon: float, lat: float) -> None:
        self._origin = np.array([lon, lat])
        self._scale = _METRES_PER_DEGREE * np.array([math.cos(math.radians(lat)), -1])
        self.water = svg_path(
            self.lines([ring for area in background.water_areas for ring in area])
        )
        self.closed = svg_path(self.lines(background.closed))
        self.main_roads = svg_path(
            self.lines([p for s in background.streets if s.rank <= 2 for p in s.paths])
        )
        self._background = background
        self.credit = "© OpenStreetMap contributors" * background.is_osm

    @cached_property
    def _lesser(self) -> tuple[list[Points], Points]:
        """The local streets, and the two ends of each."""
        lines = self.lines([p for s in self._background.streets if s.rank == 3 for p in s.paths])
        return lines, np.reshape([line[[0, -1]] for line in lines], (-1, 2, 2))

    def xy(self, lonlat: ArrayLike) -> Points:
        xy: Points = ((np.asarray(lonlat) - self._origin + 180) % 360 - 180) * self._scale
        return xy

    def lines(
        self, encoded: Sequence[str], decimals: int = polyline.BACKGROUND_DECIMALS
    ) -> list[Points]:
        lines = polyline.decode_many(encoded, decimals)
        return (
            np.split(self.xy(np.concatenate(lines)), np.cumsum(list(map(len, lines)))[:-1])
            if lines
            else []
        )

    def lesser_streets(self, view: View) -> str:
        """None at a scale where they would only grey the page."""
        if view.metres_per_pixel > _COARSEST_WITH_STREETS:
            return ""
        lines, ends = self._lesser
        ends, margin = view.pixels(ends), 200 / view.metres_per_pixel
        seen = (ends.max(axis=1) > -margin) & (
            ends.min(axis=1) - margin < (view.width, view.height)
        )
        return svg_path([view.pixels(lines[i]) for i in np.flatnonzero(seen.all(axis=1))])


def svg_path(lines: Sequence[Points], decimals: int = 0) -> str:
    if not lines:
        return ""
    points = np.concatenate(lines).round(decimals)
    begins = np.zeros(len(points), bool)
    begins[np.cumsum([0, *map(len, lines[:-1])])] = True
    kept = begins | np.append(True, (points[1:] != points[:-1]).any(axis=1))
    pair = f"%.{decimals}f %.{decimals}f"
    template = "".join(np.where(begins[kept], f"M{pair}", f" {pair}").tolist())
    return template % tuple(points[kept].ravel().tolist())
