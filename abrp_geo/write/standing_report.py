"""A standing plan's `report.html`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.plan import Background, PlanData
from abrp_geo.model.standing import Home, StandingData
from abrp_geo.write import standing_text as text
from abrp_geo.write.charts import Axis, Series, chart, time_axis
from abrp_geo.write.flat_map import FlatMap
from abrp_geo.write.report_maps import COLOURS, ReportMap, Site
from abrp_geo.write.standing_layers import catchments
from abrp_geo.write.templates import render
from abrp_geo.write.wording import Lookup
from abrp_geo.write.zone_text import CLEARANCE_NOTE, ZONE_HEADINGS, zone_rows


def standing_html(data: StandingData, plan: PlanData, homes: Sequence[Home]) -> str:
    """Return the page."""
    flat = FlatMap(plan.background or Background(), homes[0].lon, homes[0].lat)
    lonlat = np.array([(home.lon, home.lat) for home in homes])
    points = np.reshape([(p.lon, p.lat) for p in data.points if p.people], (-1, 2))
    near = ReportMap(flat, np.vstack([lonlat, points]), plan.zones)
    shelters = [shelter for shelter in data.shelters if shelter.lat is not None]
    opened = np.array([(one.lon, one.lat) for one in shelters if one.is_open])
    roads = np.reshape([(road.lon, road.lat) for road in data.critical_roads], (-1, 2))
    whole = ReportMap(flat, np.vstack([lonlat, opened, roads]), plan.zones)
    fleets = [
        Series(label, [(fleet.vehicles, getattr(fleet, name)) for fleet in data.fleets], "marked")
        for label, name in (("last arrival", "last_arrival_s"), ("clearance", "clearance_s"))
    ]
    axes = Axis("Buses", from_zero=False), time_axis("Time from the first order")
    zones = zone_rows(Lookup(plan))
    return render(
        "standing.html",
        brief=text.standing_brief(data, plan),
        data=data,
        text=text,
        flat=flat,
        near=near,
        whole=whole,
        **_gathering(near, data, homes),
        shelters=[
            Site(whole.pixels(np.array([s.lon, s.lat])).tolist(), "S", s.name or s.id, s.is_open)
            for s in shelters
        ],
        routes=whole.lines({leg.path for trip in plan.trips for leg in trip.legs}),
        roads=[
            (
                whole.pixels((road.lon, road.lat)).tolist(),
                whole.pixels(polyline.decode(road.path)).tolist(),
            )
            for road in data.critical_roads
        ],
        fleets=chart(
            "Times against the number of buses", fleets, *axes, (data.deadline_s, "target")
        ),
        zone_rows=[ZONE_HEADINGS, *zones] if zones else [],
        clearance_note=CLEARANCE_NOTE,
    )


def _gathering(near: ReportMap, data: StandingData, homes: Sequence[Home]) -> dict[str, Any]:
    """Return the homes by the length of their walk, the catchments, and the points."""
    edges = np.linspace(0, data.walk_m, len(COLOURS) + 1)[1:]
    pixels = near.pixels([(home.lon, home.lat) for home in homes]).round().astype(int)
    walks = np.array([home.walk_m for home in homes], float)
    classes = np.where(np.isnan(walks), -1, np.searchsorted(edges, walks).clip(max=len(edges) - 1))

    def dots(chosen: Any) -> str:
        return "".join(f"M{x} {y}h0" for x, y in np.unique(pixels[chosen], axis=0).tolist())

    return {
        "walks": [
            (colour, f"up to {edge:,.0f} m", dots(classes == number))
            for number, (colour, edge) in enumerate(zip(COLOURS, edges, strict=True))
        ],
        "left_out": dots(classes < 0),
        "catchments": "".join(map(near.outline, catchments(homes).values())),
        "points": [(near.pixels((p.lon, p.lat)).tolist(), p) for p in data.points],
    }
