"""What every map of a report shows under its own subject: streets, water, zones and names."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from abrp_geo.model import polyline
from abrp_geo.model.inputs import Zone
from abrp_geo.model.places import road_called
from abrp_geo.write.flat_map import FlatMap, View, svg_path
from abrp_geo.write.map_labels import Labeller

# Darker is more, in grey as in colour.
COLOURS = ("#fef0d9", "#fdcc8a", "#fc8d59", "#d7301f", "#7f0000")
_WIDTH, _MOST_HEIGHT, _LEAST_HEIGHT = 720, 760, 420
_BYTES_FOR_STREETS = 400_000


class Site(NamedTuple):
    """A facility on a map: its pixel, the letter of its kind, and its name."""

    at: list[float]
    letter: str
    name: str
    is_open: bool = True

    @property
    def covered(self) -> list[list[float]]:
        """Pixels under its mark and its name, which other names keep clear of."""
        x, y = self.at
        return [self.at, *([x + across, y - 18] for across in (-24, 0, 24))]


class ReportMap:
    """A view around some (lon, lat) points, with what `report_map.html` draws of its background."""

    def __init__(self, flat: FlatMap, lonlat: ArrayLike, zones: Sequence[Zone]) -> None:
        xy = flat.xy(lonlat)
        across, down = np.ptp(xy, axis=0) + 1
        height = int(np.clip(_WIDTH * down / across, _LEAST_HEIGHT, _MOST_HEIGHT))
        self.flat, self.view = flat, View.around(xy, _WIDTH, height, margin=34)
        self.streets = flat.lesser_streets(self.view, _BYTES_FOR_STREETS)
        self.zones = "".join(self.outline(shapely.geometry.shape(z.geometry)) for z in zones)
        self.scale = self.view.scale_bar("km")

    def pixels(self, lonlat: ArrayLike) -> Any:
        """Convert (lon, lat) rows to pixels."""
        return self.view.pixels(self.flat.xy(lonlat)).round(1)

    def outline(self, area: Any) -> str:
        """Draw the rings of an area in degrees as an SVG path."""
        rings = shapely.get_rings(shapely.get_parts(area))
        return svg_path(shapely.transform(rings, self.pixels), 1)

    def lines(self, encoded: Iterable[str]) -> str:
        """Draw encoded polylines as an SVG path."""
        shapes = (shape for shape in polyline.decode_many(sorted(encoded)) if len(shape) > 1)
        return svg_path(np.array([shapely.LineString(self.pixels(s)) for s in shapes], object), 1)

    def names(self, marks: ArrayLike) -> list[Any]:
        """Return the labels of the main streets and the districts, clear of marks in pixels."""
        labeller = Labeller(self.flat, lambda name: road_called(name).text)
        corner = np.array([[0.0, 0.0], [1.0, 1.0]])
        streets, districts = labeller.labels(self.view, corner, np.reshape(marks, (-1, 2)), ())
        return [*streets, *districts]


def letter_of(kind: str | None) -> str:
    """Return the letter that marks a facility: H for a hospital, S for a shelter, else F."""
    return {"hospital": "H", "shelter": "S"}.get(kind or "", "F")
