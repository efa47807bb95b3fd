"""The outline of a named place, from Nominatim, cached for use offline. Only the name is sent.

OSMnx's geocoder is not used: it takes the first polygon, which for a town that is mapped only as a
point is its station.
"""

import hashlib
import json
import logging
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import requests
import shapely

from abrp_geo import messages
from abrp_geo.errors import AbrpError, InputError, warn
from abrp_geo.roads.geometry import LocalMap
from abrp_geo.roads.sources.servers import TIMEOUTS_S, USER_AGENT, Server, quoted
from abrp_geo.storage import cache_path, keep_in_cache

log = logging.getLogger(__name__)

NOMINATIM = Server(
    "Nominatim",
    "ABRP_GEO_NOMINATIM_URL",
    "https://nominatim.openstreetmap.org",
    messages.instead_of_nominatim(),
)
# How far a settlement that is only a point is taken to reach.
_RADII_KM = {"city": 8.0, "municipality": 5.0, "town": 4.0, "borough": 3.0}
_RADII_KM |= dict.fromkeys(("village", "suburb"), 2.0)
_RADII_KM |= dict.fromkeys(("quarter", "neighbourhood", "hamlet", "locality"), 1.0)
# A park or a campus may serve as a region, if no settlement has its name and it is this large.
_SMALLEST_GROUNDS_KM2 = 0.5
_NEVER_A_REGION = ("building", "shop", "office", "railway", "highway", "public_transport")
# Below this, Nominatim's rank is that of a county or more.
_RANK_OF_A_TOWN = 13
_NAMESAKES_LISTED = 3


class _Hit(NamedTuple):
    """One result of a search."""

    name: str
    category: str
    kind: str
    rank: int
    shape: Any

    @property
    def is_settlement(self) -> bool:
        """Whether it is a town, a district or the like, and not a building or a park."""
        if self.shape.area:
            is_place = self.category == "place" and self.kind not in ("house", "farm", "square")
            return is_place or self.category == "boundary"
        return self.category == "place" and self.kind in _RADII_KM


def geocode(place: str, *, refresh: bool = False) -> Any:
    """Return the outline of a named place, in degrees."""
    path = cache_path("places", hashlib.sha256(place.encode()).hexdigest()[:32] + ".json")
    known = _cached(path)
    # An entry without properties may be a building, so it serves only offline.
    if known and "properties" in known and not refresh:
        feature = known
    else:
        try:
            feature = _look_up(place, patiently=not known)
            keep_in_cache(path, json.dumps(feature).encode())
        except AbrpError as error:
            if not known or isinstance(error, InputError):
                raise
            feature = known
    outline, facts = shapely.from_geojson(json.dumps(feature)), feature.get("properties", {})
    area_km2 = _km2(outline)
    if radius_km := facts.get("radius_km"):
        warn(messages.place_is_only_a_point(place, facts["name"], area_km2, radius_km))
    else:
        log.info(
            "%s is %s, %s km²", place, facts.get("name", "as looked up before"), f"{area_km2:,.1f}"
        )
    if namesakes := facts.get("namesakes"):
        log.info("Not %s. Add the region or the country if you meant that", "; ".join(namesakes))
    return outline


def _cached(path: Path) -> dict[str, Any] | None:
    with suppress(OSError, ValueError, shapely.errors.GEOSException):
        text = path.read_text("utf-8")
        return dict(json.loads(text)) if shapely.from_geojson(text).area else None
    return None


def _look_up(place: str, *, patiently: bool) -> dict[str, Any]:
    """Choose the best result for a name, and return it as a GeoJSON feature with an area."""
    log.info("Looking up %s", place)
    hits = _search(place, patiently=patiently)
    settlements = [hit for hit in hits if hit.is_settlement]
    grounds = (
        hit
        for hit in hits
        if hit.category not in _NEVER_A_REGION and _km2(hit.shape) >= _SMALLEST_GROUNDS_KM2
    )
    if not (best := next(iter(settlements or grounds), None)):
        if hits:
            raise InputError(messages.place_is_no_area(place, hits[0].name, hits[0].kind))
        raise InputError(messages.place_not_known(place))
    if not best.shape.area:
        around = (h for h in settlements if h.rank >= _RANK_OF_A_TOWN and h.shape.area)
        best = next((hit for hit in around if hit.shape.covers(best.shape)), best)
    others = [hit.name for hit in settlements if not hit.shape.intersects(best.shape)]
    radius_km = 0 if best.shape.area else _RADII_KM[best.kind]
    outline = _circle(best.shape, radius_km) if radius_km else best.shape
    facts = {"name": best.name, "radius_km": radius_km, "namesakes": others[:_NAMESAKES_LISTED]}
    return {"type": "Feature", "properties": facts, "geometry": outline.__geo_interface__}


def _search(place: str, *, patiently: bool) -> list[_Hit]:
    """Ask Nominatim for a name, and return its results, the most important first."""

    def request() -> Any:
        response = requests.get(
            f"{NOMINATIM.url}/search",
            params={"q": place, "format": "json", "polygon_geojson": 1, "dedupe": 0, "limit": 20},
            headers={"User-Agent": USER_AGENT, "Accept-Language": "en"},
            timeout=TIMEOUTS_S,
        )
        return NOMINATIM.json_of(response)

    reply = NOMINATIM.ask(request, patiently=patiently)
    try:
        return [_hit(one) for one in sorted(reply, key=lambda one: -(one.get("importance") or 0))]
    except (AttributeError, KeyError, TypeError, ValueError, shapely.errors.ShapelyError) as error:
        raise NOMINATIM.unusable(reply) from error


def _hit(found: dict[str, Any]) -> _Hit:
    geometry = found.get("geojson") or {
        "type": "Point",
        "coordinates": (float(found["lon"]), float(found["lat"])),
    }
    return _Hit(
        quoted(found["display_name"]),
        found.get("class") or found.get("category", ""),
        quoted(found.get("type", "")),
        found.get("place_rank", _RANK_OF_A_TOWN),
        shapely.geometry.shape(geometry),
    )


def _km2(shape: Any) -> float:
    return float(LocalMap(shapely.get_coordinates(shape)).project(shape).area / 1e6)


def _circle(point: Any, radius_km: float) -> Any:
    lonlat = shapely.get_coordinates(point)
    ring = LocalMap(lonlat).to_degrees(shapely.Point(0, 0).buffer(radius_km * 1e3).exterior.coords)
    # Beside the 180th meridian, the far side is left to the download's margin.
    ring[:, 0] = np.clip(lonlat[0, 0] + (ring[:, 0] - lonlat[0, 0] + 180) % 360 - 180, -180, 180)
    return shapely.Polygon(ring.round(6)).convex_hull
