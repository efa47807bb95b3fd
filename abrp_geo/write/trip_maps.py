"""The map of one trip on a driver's sheet."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from abrp_geo.model.places import road_called
from abrp_geo.model.plan import PlanData
from abrp_geo.model.settings import Units
from abrp_geo.write.flat_map import FlatMap, Points, Underlay, View, distances_along, svg_path
from abrp_geo.write.language import Language
from abrp_geo.write.map_labels import Label, Labeller

_WIDTH, _HEIGHT = 700, 330
_ARROW_SPACING_PX = 70
_ARROWHEAD_PX = np.array([6, -4 + 4j, -4 - 4j])
_MARK_RADIUS_PX = 8.5
# The route and its arrows are in steps of this size, which `sheet.css` knows too.
_ROUTE_GRAIN_PX = 0.5
# Each sheet must stand alone, so a large fleet's maps show fewer roads. These are for all sheets.
_BYTES_FOR_MAIN_ROADS, _BYTES_FOR_STREETS, _TRIPS_IN_FULL = 2_000_000, 2_500_000, 200


class Mark(NamedTuple):
    """A stop's number, or a word for the start or the end, with a line to what it marks."""

    text: str
    at: tuple[int, int]
    label_at: tuple[int, int]


class TripMap(NamedTuple):
    """What the template needs to draw one map. The texts are SVG paths."""

    view: View
    streets: str
    route: str
    arrows: str
    marks: list[Mark]
    street_names: list[Label]
    district_names: list[Label]
    scale: tuple[float, str]


class TripMaps:
    """Draws the trips of one plan, which share a background and a budget of bytes."""

    def __init__(self, plan: PlanData, flat: FlatMap, units: Units, language: Language) -> None:
        self._flat, self._units, self._language = flat, units, language
        self._labeller = Labeller(flat, lambda name: language.render(road_called(name)))
        self._bytes_for_a_sheet = _BYTES_FOR_MAIN_ROADS / max(1, len(plan.vehicles))
        self._bytes_for_a_map = (
            _BYTES_FOR_STREETS / len(plan.trips) if len(plan.trips) > _TRIPS_IN_FULL else math.inf
        )
        # A shuttle drives the same trip again and again.
        self._drawn: dict[object, TripMap] = {}

    def underlay(self, maps: Sequence[TripMap]) -> Underlay:
        """Draw what the maps of one sheet share."""
        return self._flat.underlay([one.view for one in maps], self._bytes_for_a_sheet)

    def draw(
        self, route: Points, marked: Sequence[tuple[str, Points]], streets: Collection[str]
    ) -> TripMap:
        """Draw a route along these streets, with texts at some points. All are in (lon, lat)."""
        texts, points = zip(*marked, strict=True)
        if (key := (route.tobytes(), texts, np.array(points).tobytes())) not in self._drawn:
            xy = self._flat.xy(route)
            view = View.around(xy, _WIDTH, _HEIGHT)
            line, at = view.pixels(xy), view.pixels(self._flat.xy(points))
            label_at = _spread(at)
            marks = zip(
                texts, *(own.round().astype(int).tolist() for own in (at, label_at)), strict=True
            )
            self._drawn[key] = TripMap(
                view,
                self._flat.lesser_streets(view, self._bytes_for_a_map),
                svg_path(shapely.linestrings(line), _ROUTE_GRAIN_PX),
                _arrows(line),
                [Mark(*mark) for mark in marks],
                *self._labeller.labels(view, line, label_at, streets),
                view.scale_bar(self._units, self._language),
            )
        return self._drawn[key]


def _arrows(route: Points) -> str:
    """Return an SVG path, in the route's grain, of arrowheads at even spaces along it."""
    along = distances_along(route)
    at = np.arange(_ARROW_SPACING_PX / 2, along[-1], _ARROW_SPACING_PX)
    # As complex numbers, which turn by multiplying.
    behind, ahead = np.interp([at - 2, at + 2], along, route[:, 0] + 1j * route[:, 1])
    headings = np.exp(1j * np.angle(ahead - behind))
    corners = ((behind + ahead) / 2)[:, None] + headings[:, None] * _ARROWHEAD_PX
    moves = np.diff((corners / _ROUTE_GRAIN_PX).round(), axis=1, prepend=0)
    numbers = np.stack([moves.real, moves.imag], axis=-1).astype(int).ravel().tolist()
    return ("M%d %dl%d %d %d %dz" * len(at) % tuple(numbers)).replace(" -", "-")


def _spread(points: Points) -> Points:
    """Return positions for the points' labels, pushed apart so that none hides another."""
    turns = np.arange(len(points)) * 2.4
    labels = points + 0.1 * np.column_stack([np.cos(turns), np.sin(turns)])
    for _ in range(30 if len(points) < 200 else 0):
        apart = labels[:, None] - labels
        distance = np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-6)
        overlap = np.maximum(0, 2.5 * _MARK_RADIUS_PX - distance)
        if overlap.sum() - overlap.trace() < 0.1:
            break
        labels += (apart * (overlap / distance / 3)[..., None]).sum(axis=1)
    return np.asarray(labels)
