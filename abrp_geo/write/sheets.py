"""A printable sheet for each driver."""

import math
from functools import cache, partial
from html import escape
from itertools import accumulate
from typing import Any

import numpy as np
import shapely
from mgrs import MGRS

from abrp_geo.model import polyline
from abrp_geo.model.plan import Background, Leg, PlanData, Step, Trip
from abrp_geo.model.settings import Units
from abrp_geo.write.flat_map import FlatMap, Points, View, svg_path
from abrp_geo.write.halts import halts_of
from abrp_geo.write.riders import Riders, kinds_of
from abrp_geo.write.shapes import Shapes
from abrp_geo.write.templates import render
from abrp_geo.write.wording import (
    Lookup,
    address_check,
    distance_text,
    instruction,
    lateness,
)

_MAP_WIDTH, _MAP_HEIGHT = 700, 330
_ARROW_SPACING_PX = 70
_ARROWHEAD_PX = np.array([6, -4 + 4j, -4 - 4j])
_LABEL_RADIUS_PX = 8.5
_ROUNDING_M = 10
_ROUTE_GRAIN_PX = 0.5
# Each sheet must stand alone, so a large fleet's maps show fewer roads. These are for all sheets.
_BYTES_FOR_MAIN_ROADS, _BYTES_FOR_STREETS, _TRIPS_IN_FULL = 2_000_000, 2_500_000, 200


class SheetMaker:
    """Makes the sheets of one plan, which share a background map and a budget of bytes."""

    def __init__(self, plan: PlanData, units: Units, shapes: Shapes) -> None:
        self.plan, self.units, self.lookup, self._grid = plan, units, Lookup(plan), MGRS()
        lon, lat = polyline.decode(plan.trips[0].legs[0].path)[0] if plan.trips else (0, 0)
        self._flat = FlatMap(plan.background or Background(), lon, lat)
        self._shapes, self._line = shapes, cache(partial(_line, units))
        self._bytes_for_a_sheet = _BYTES_FOR_MAIN_ROADS / max(1, len(plan.vehicles))
        self._bytes_for_a_map = (
            _BYTES_FOR_STREETS / len(plan.trips) if len(plan.trips) > _TRIPS_IN_FULL else math.inf
        )

    def html(self, vehicle: str) -> str:
        """Return one vehicle's sheet, with a page for each trip that is not yet finished."""
        trips = [trip for trip in self.plan.trips if trip.vehicle == vehicle]
        revision, progress = self.plan.revision, self.lookup.progress
        # A finished trip needs no page, but keeps its number.
        pages: list[dict[str, Any]] = [
            {
                "trip": trip,
                "number": number,
                "map": self._map(trip),
                "made": sum(progress.is_made(trip, stop) for stop in trip.stops),
            }
            for number, trip in enumerate(trips, 1)
            if not progress.is_over(trip)
        ]
        views = [page["map"]["view"] for page in pages]
        return render(
            "sheet.html",
            vehicle=vehicle,
            plan=self.plan,
            lookup=self.lookup,
            flat=self._flat,
            under=self._flat.underlay(views, self._bytes_for_a_sheet),
            revision=revision,
            state=revision and next((s for s in revision.vehicles if s.id == vehicle), None),
            trips=pages,
            count=len(trips),
            halts_of=halts_of,
            grid=self._grid_reference,
            lateness=lateness,
            riders_at=Riders.boarding,
            kinds_of=kinds_of,
            progress=progress,
            address_check=address_check,
            lines=self._lines,
            distance=lambda metres: distance_text(metres, self.units),
        )

    def _lines(self, leg: Leg) -> str:
        """Return a leg's remaining directions as list items."""
        steps = _steps_ahead(leg) if leg.distance_m else []
        resumes = [bool(leg.resume_share), *(step.turn == "depart" for step in steps[1:])]
        return "\n".join(map(self._line, steps, [None, *(step.street for step in steps)], resumes))

    def _grid_reference(self, lat: float, lon: float) -> str:
        """Return the MGRS reference to ten metres, spaced as USNG writes it."""
        reference: str = self._grid.toMGRS(lat, lon, MGRSPrecision=4)
        return f"{reference[:-10]} {reference[-10:-8]} {reference[-8:-4]} {reference[-4:]}"

    def _map(self, trip: Trip) -> dict[str, Any]:
        """Return what the template needs to draw one trip's map."""
        legs = [self._flat.xy(self._shapes[leg.path]) for leg in trip.legs]
        view = View.around(np.vstack(legs), _MAP_WIDTH, _MAP_HEIGHT)
        route, firsts = view.pixels(np.vstack(legs)), [halt.first for halt in halts_of(trip)]
        stops = view.pixels([legs[index][-1] for index in (*firsts, -1)])
        starts_elsewhere = np.hypot(*(route[0] - route[-1])) > 2
        points = np.vstack([stops, route[:1]]) if starts_elsewhere else stops
        labels = [*map(str, range(1, len(stops))), "End", "Start"]
        return {
            "view": view,
            "streets": self._flat.lesser_streets(view, self._bytes_for_a_map),
            "route": svg_path(shapely.linestrings(route), _ROUTE_GRAIN_PX),
            "grain": _ROUTE_GRAIN_PX,
            "arrows": _arrows(route),
            "marks": list(
                zip(labels, points.round(1).tolist(), _spread(points).tolist(), strict=False)
            ),
            "scale": view.scale_bar(self.units),
        }


def _line(units: Units, step: Step, street_before: str | None, is_resumed: bool) -> str:
    """Return one line of directions as a list item.

    It is not a template: tens of thousands of these make most of a large pack's bytes, and of its
    time to write.
    """
    arrow, words, street, towards, ending = instruction(step, street_before)
    parts = [
        '<span class="flag">from where you are</span> ' if is_resumed else "",
        f'<span class="flag">{escape(words)}</span>'
        if step.turn == "turn_round"
        else escape(words),
        f" <b>{escape(street)}</b>" if street else "",
        f" towards <b>{escape(towards)}</b>" if towards else "",
        ending,
        ' <span class="flag">private road</span>' if step.private else "",
    ]
    return f"<li><i>{arrow}</i><p>{''.join(parts)}</p>{distance_text(step.distance_m, units)}</li>"


def _steps_ahead(leg: Leg) -> list[Step]:
    """Return a leg's steps, without those that lay behind when a re-plan changed it."""
    driven_m = leg.resume_share * leg.distance_m + _ROUNDING_M if leg.resume_share else 0
    ends_m = accumulate(step.distance_m for step in leg.steps)
    return [step for step, end_m in zip(leg.steps, ends_m, strict=True) if end_m >= driven_m]


def _arrows(route: Points) -> str:
    """Return an SVG path, in the route's grain, of arrowheads at even spaces along it."""
    steps = np.diff(route, axis=0)
    along = np.append(0, np.hypot(*steps.T).cumsum())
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
        overlap = np.maximum(0, 2.5 * _LABEL_RADIUS_PX - distance)
        if overlap.sum() - overlap.trace() < 0.1:
            break
        labels += (apart * (overlap / distance / 3)[..., None]).sum(axis=1)
    rounded: Points = labels.round(1)
    return rounded
