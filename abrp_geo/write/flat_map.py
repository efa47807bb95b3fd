"""Streets and water as SVG paths, for the maps that are printed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from abrp_geo.model import polyline
from abrp_geo.model.plan import Background
from abrp_geo.model.settings import Units
from abrp_geo.write.language import ENGLISH, Language
from abrp_geo.write.wording import METRES_PER_MILE, distance_text

Points = NDArray[np.float64]

METRES_PER_DEGREE = 111_195
_COARSEST_WITH_STREETS = 16
_LOCAL_RANK = 3
# As fine as a printed page shows.
_GRAIN_PX = 0.5
_LEAST_BYTES_FOR_A_LINE = 8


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
        """Return the view that fits these points, with a margin in pixels."""
        low, high = xy.min(axis=0), xy.max(axis=0)
        size = np.array([width, height])
        scale = max(0.6, float(((high - low) / (size - 2 * margin)).max()))
        left, top = ((low + high - size * scale) / 2).tolist()
        return cls(left, top, scale, width, height)

    def pixels(self, xy: ArrayLike) -> Points:
        """Convert the flat map's metres to pixels."""
        pixels: Points = (np.asarray(xy) - (self.left, self.top)) / self.metres_per_pixel
        return pixels

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The left, top, right and bottom edges, in metres."""
        across, down = self.width * self.metres_per_pixel, self.height * self.metres_per_pixel
        return self.left, self.top, self.left + across, self.top + down

    @property
    def transform(self) -> str:
        """The SVG transform from metres to pixels."""
        return f"scale({1 / self.metres_per_pixel:.6f}) translate({-self.left:.1f} {-self.top:.1f})"

    def scale_bar(self, units: Units, language: Language = ENGLISH) -> tuple[float, str]:
        """Return the length in pixels of a scale bar, and its label."""
        unit = METRES_PER_MILE if units == "miles" else 1000
        lengths = (unit * step for step in (100, 50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1))
        metres = next((m for m in lengths if m / self.metres_per_pixel < 150), unit / 10)
        return round(metres / self.metres_per_pixel, 1), distance_text(metres, units, language)


class Underlay(NamedTuple):
    """SVG paths that the maps of one page share, in steps of `unit` metres."""

    unit: float
    water: str
    main_roads: str
    closed: str


class FlatMap:
    """A plan's background in metres east and south of a point, which is exact enough for a city."""

    def __init__(self, background: Background, lon: float, lat: float) -> None:
        self._origin, self.background = np.array([lon, lat]), background
        self._scale = METRES_PER_DEGREE * np.array([math.cos(math.radians(lat)), -1])
        self._water = self._lines([ring for area in background.water_areas for ring in area])
        self._closed = self._lines(background.closed)
        self._streets = cache(self._streets_of)
        self.credit = "© OpenStreetMap contributors" if background.is_osm else ""

    def xy(self, lonlat: ArrayLike) -> Points:
        """Convert (lon, lat) rows to metres."""
        xy: Points = ((np.asarray(lonlat) - self._origin + 180) % 360 - 180) * self._scale
        return xy

    def underlay(self, views: Sequence[View], most_bytes: float = math.inf) -> Underlay:
        """Draw the water, the main roads and the closed roads that these views show.

        The lowest ranks of main road are left out if they would take more than `most_bytes`.
        """
        if not views:
            return Underlay(1, "", "", "")
        corners = np.reshape([view.bounds for view in views], (-1, 2))
        frame = (*corners.min(axis=0), *corners.max(axis=0))
        unit = round(min(view.metres_per_pixel for view in views) * _GRAIN_PX, 1)
        shores = self._water[shapely.intersects(shapely.box(*frame), shapely.envelope(self._water))]
        roads = ""
        for rank in range(_LOCAL_RANK):
            more = svg_path(shapely.clip_by_rect(self._streets(rank), *frame), unit)
            if roads and len(roads) + len(more) > most_bytes:
                break
            roads += more
        closed = svg_path(shapely.clip_by_rect(self._closed, *frame), unit)
        return Underlay(unit, svg_path(shores, unit), roads, closed)

    def lesser_streets(self, view: View, most_bytes: float) -> str:
        """Draw a view's local streets as an SVG path in pixels.

        It is empty at a scale where they would only grey the page, or if it would take more than
        `most_bytes`.
        """
        if view.metres_per_pixel > _COARSEST_WITH_STREETS:
            return ""
        seen = shapely.clip_by_rect(self._streets(_LOCAL_RANK), *view.bounds)
        if shapely.get_num_geometries(seen).sum() * _LEAST_BYTES_FOR_A_LINE > most_bytes:
            return ""
        path = svg_path(shapely.transform(seen, view.pixels), 1)
        return path if len(path) <= most_bytes else ""

    def _streets_of(self, rank: int) -> Any:
        lines, owners = self.street_lines
        ranks = np.array([street.rank for street in self.background.streets], int)
        lines = lines[ranks[owners] == rank]
        return shapely.line_merge(shapely.multilinestrings(lines)) if len(lines) else lines

    @cached_property
    def street_lines(self) -> tuple[Any, NDArray[np.int64]]:
        """Every street's lines in metres, and the index in `background.streets` of each line."""
        streets = self.background.streets
        lines = self._lines([path for street in streets for path in street.paths])
        return lines, np.repeat(np.arange(len(streets)), [len(street.paths) for street in streets])

    @cached_property
    def _named_lines(self) -> tuple[Any, list[str]]:
        lines, owners = self.street_lines
        names = [self.background.streets[owner].name for owner in owners.tolist()]
        return shapely.STRtree(lines[np.flatnonzero(list(map(bool, names)))]), list(
            filter(None, names)
        )

    def nearest_street(self, lonlat: ArrayLike) -> tuple[str, float]:
        """Return the name of the nearest street that has one, and the metres to it."""
        (tree, names), point = self._named_lines, shapely.points(self.xy(lonlat))
        if (nearest := tree.nearest(point)) is None:
            return "", math.inf
        return names[nearest], float(tree.geometries[nearest].distance(point))

    def _lines(self, encoded: Sequence[str]) -> Any:
        """Decode polylines to Shapely lines in metres."""
        lines = polyline.decode_many(encoded, polyline.BACKGROUND_DECIMALS)
        if not lines:
            return np.array([], object)
        lines = [line if len(line) > 1 else line.repeat(2, axis=0) for line in lines]
        owners = np.repeat(np.arange(len(lines)), list(map(len, lines)))
        return shapely.linestrings(self.xy(np.concatenate(lines)), indices=owners)


def distances_along(line: Points) -> Points:
    """Return how far each point of a flat line is from its beginning."""
    return np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())


def svg_path(lines: Any, unit: float) -> str:
    """Draw Shapely lines as an SVG path in whole steps of `unit`, without any smaller bends."""
    parts = shapely.simplify(shapely.get_parts(lines), unit / 2, preserve_topology=False)
    xy, owners = shapely.get_coordinates(parts, return_index=True)
    points = np.rint(xy / unit).astype(np.int64)
    begins, steps = np.diff(owners, prepend=-1) > 0, np.diff(points, axis=0, prepend=[[0, 0]])
    moves = steps.any(axis=1) & ~begins
    is_drawn = np.bincount(owners, moves)[owners] > 0
    kept = is_drawn & (begins | moves)
    points, begins = points[kept], begins[kept]
    # After a relative "m", further pairs are lines.
    template = "".join(np.where(begins, "m%d %d", " %d %d").tolist())
    numbers = np.diff(points, axis=0, prepend=[[0, 0]]).ravel().tolist()
    return ("M0 0" + template % tuple(numbers)).replace(" -", "-") if numbers else ""
