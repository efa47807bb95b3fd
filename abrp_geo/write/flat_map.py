"""Streets and water as SVG paths, for the maps that are printed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abrp_geo.model import polyline
from abrp_geo.model.plan import Background
from abrp_geo.model.settings import Units
from abrp_geo.write.wording import distance_text

Points = NDArray[np.float64]

_METRES_PER_DEGREE = 111_195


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
        unit = 1609.344 if units == "miles" else 1000
        lengths = (unit * step for step in (100, 50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1))
        metres = next((m for m in lengths if m / self.metres_per_pixel < 150), unit / 10)
        return round(metres / self.metres_per_pixel, 1), distance_text(metres, units)


class FlatMap:
    """Metres east and south of a point, which is exact enough at the size of a city."""

    def __init__(self, background: Background, lon: float, lat: float) -> None:
        self._origin = np.array([lon, lat])
        self._scale = _METRES_PER_DEGREE * np.array([math.cos(math.radians(lat)), -1])
        self.water = "".join(
            self._paths((ring for area in background.water_areas for ring in area), "Z")
        )
        self.closed = "".join(self._paths(background.closed))
        self.main_roads = "".join(
            self._paths(p for s in background.streets if s.rank <= 2 for p in s.paths)
        )
        self._lesser = [
            path for street in background.streets if street.rank == 3 for path in street.paths
        ]
        self._lesser_lines: list[Points] = []
        self._lesser_boxes = np.empty((0, 4))

    def xy(self, lonlat: ArrayLike) -> Points:
        xy: Points = ((np.asarray(lonlat) - self._origin + 180) % 360 - 180) * self._scale
        return xy

    def lesser_streets(self, view: View) -> str:
        """None at a scale where they would only grey the page."""
        if view.metres_per_pixel > 25 or not self._lesser:
            return ""
        if not self._lesser_lines:
            self._lesser_lines = list(map(self._line, self._lesser))
            self._lesser_boxes = np.array(
                [(*xy.min(axis=0), *xy.max(axis=0)) for xy in self._lesser_lines]
            )
        low, high = view.pixels(self._lesser_boxes[:, :2]), view.pixels(self._lesser_boxes[:, 2:])
        seen = ((high > 0) & (low < (view.width, view.height))).all(axis=1)
        return "".join(svg_path(view.pixels(self._lesser_lines[i])) for i in np.flatnonzero(seen))

    def _line(self, encoded: str) -> Points:
        return self.xy(polyline.decode(encoded, polyline.BACKGROUND_DECIMALS))

    def _paths(self, lines: Iterable[str], ending: str = "") -> list[str]:
        return [svg_path(self._line(line)) + ending for line in lines]


def svg_path(points: Points, decimals: int = 0) -> str:
    rounded = points.round(decimals)
    moves = np.append(True, (rounded[1:] != rounded[:-1]).any(axis=1))
    return "M" + " ".join(f"{value:.{decimals}f}" for value in rounded[moves].ravel().tolist())
