"""`map.html`: a Folium page that needs no network."""

import re
from pathlib import Path
from typing import Any

import folium
import msgspec
from xstatic.pkg import leaflet

from abrp_geo.model.plan import PlanData
from abrp_geo.model.settings import Units
from abrp_geo.write.map_data import map_data
from abrp_geo.write.templates import asset, render
from abrp_geo.write.wording import (
    WEIGHTS_NOTE,
    Lookup,
    address_check,
    is_follow_up,
    method_text,
    understood_text,
)
from abrp_geo.write.zone_text import CLEARANCE_NOTE, later_closure_lines, zone_rows

# The desk loads these too.
MAP_SCRIPTS = (
    *("geometry.js", "background.js", "symbols.js", "folding.js"),
    *("zones.js", "map.js", "people.js"),
)
_HEAD = "<!-- abrp-geo head -->"


def map_html(plan: PlanData, units: Units) -> str:
    """Return `map.html`.

    Folium runs whatever it is given as a template, so our part goes in after it has finished.
    """
    frame = folium.Map(tiles=None, max_zoom=19, prefer_canvas=True, zoom_snap=0.25)
    frame.default_js, frame.default_css = [], []
    frame.glyphicons_css = ""
    frame._id = "plan"
    root: Any = frame.get_root()
    root.header.add_child(folium.Element(_HEAD))
    page: str = root.render()

    lookup = Lookup(plan)
    head = render("map_head.html", leaflet_js=leaflet_script(), leaflet_css=leaflet_style())
    # With "<" escaped, no text can end the script element or open a comment in it.
    data = msgspec.json.encode(map_data(lookup, units)).decode().replace("<", "\\u003c")
    on_trips = {stop.id for trip in plan.trips for stop in trip.stops}
    body = render(
        "map_body.html",
        plan=plan,
        lookup=lookup,
        unserved=[entry for entry in plan.unserved if not is_follow_up(entry)],
        follow_ups=list(filter(is_follow_up, plan.unserved)),
        method=method_text(plan),
        understood=understood_text(plan),
        doubts=plan.reading.doubts if plan.reading else (),
        inexact=sum(bool(address_check(r)) for r in plan.requests if r.id in on_trips),
        weights_note=WEIGHTS_NOTE,
        zones=zone_rows(lookup),
        clearance_note=CLEARANCE_NOTE,
        later_closures=later_closure_lines(lookup),
        data=data,
        script="\n".join(map(asset, (*MAP_SCRIPTS, "search.js", "panel.js"))),
    )
    before, after = re.sub(r"<html>", '<html lang="en">', page).split(_HEAD)
    # Folium forbids zooming the page, which people with poor sight need.
    after = re.sub(r'<meta name="viewport".*?>', "", after, flags=re.DOTALL)
    return before + head + after.replace("</html>", "") + body + "</html>\n"


def leaflet_script() -> str:
    """Return Leaflet's script, without the link to its source map."""
    script = Path(leaflet.BASE_DIR, "leaflet.js").read_text("utf-8")
    return re.sub(r"//# sourceMappingURL=.*", "", script)


def leaflet_style() -> str:
    """Return Leaflet's style sheet, without its pictures, which are separate files."""
    style = Path(leaflet.BASE_DIR, "leaflet.css").read_text("utf-8")
    return re.sub(r"[\w-]+: url\(.*?\);", "", style)
