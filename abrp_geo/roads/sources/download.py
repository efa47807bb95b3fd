"""Roads from Overpass and places from Nominatim, through OSMnx, cached for use offline.

Left to itself OSMnx retries for ever, takes a partial reply for a whole one and drops most tags.
A response hook therefore sees every reply first, and keeps it as it came.
"""

import gzip
import hashlib
import json
import logging
import math
import os
import socket
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import requests
import shapely

from abrp_geo._version import __version__
from abrp_geo.errors import AbrpError, InputError, warn
from abrp_geo.roads.geometry import Box, box_area_km2, box_parts
from abrp_geo.roads.sources.extract import ROAD_CLASSES, SITE_TAGS, WATER_LINES
from abrp_geo.storage import cache_path, keep_in_cache

log = logging.getLogger(__name__)

MAX_DOWNLOAD_KM2 = 10_000
_OVERPASS_URL = "https://overpass-api.de/api"
_NOMINATIM_URL = "https://nominatim.openstreetmap.org"
_USER_AGENT = f"abrp-geo/{__version__} (bus evacuation planning)"
_ATTEMPTS = 3
# Overpass asks for 30 s of rest after a 429.
_REST_S = {429: 30.0, 502: 2.0, 503: 2.0, 504: 5.0}
_CONNECT_S, _READ_S = 4, 200
_OFFLINE_REMEDY = "Without a connection, give a road file with --roads (an .osm.pbf extract)."
_one_download_at_a_time = threading.Lock()

T = TypeVar("T")


class _BusyError(Exception):
    """The server asks us to come back later; the argument is its HTTP status."""


def geocode(place: str) -> Any:
    """The outline of a named place. Only the name is sent."""
    cached = cache_path("places", hashlib.sha256(place.encode()).hexdigest()[:32] + ".json")
    with suppress(OSError, ValueError, shapely.errors.GEOSException):
        return shapely.from_geojson(cached.read_text())
    log.info("Looking up %s", place)
    with _osmnx([]) as ox:
        try:
            outline = _patiently(lambda: ox.geocode_to_gdf(place)).geometry.iloc[0]
        except (ValueError, TypeError) as error:
            raise InputError(
                f"Nominatim knows no area called {place!r}. Add the country, or use --bbox."
            ) from error
    keep_in_cache(cached, shapely.to_geojson(outline).encode())
    return outline


def download(box: Box) -> bytes:
    """The box's roads, restrictions, sites and water, as one gzipped Overpass reply."""
    if (area := box_area_km2(box)) > MAX_DOWNLOAD_KM2:
        raise InputError(
            f"The roads to download cover {area:,.0f} km², and the limit is {MAX_DOWNLOAD_KM2:,}. "
            "Look for a misplaced point, give a smaller --bbox, or give an extract with --roads."
        )
    path = cache_path("downloads", "_".join(f"{edge:.2f}" for edge in box) + ".json.gz")
    if content := _intact(path):
        return content
    try:
        content = gzip.compress(json.dumps(_fetch(box)).encode(), compresslevel=5, mtime=0)
    except AbrpError:
        if not (content := _earlier_download_around(box)):
            raise
        warn("The download failed, so an earlier download that covers the area is used.")
        return content
    keep_in_cache(path, content)
    return content


def _intact(path: Path) -> bytes | None:
    with suppress(OSError, EOFError, zlib.error):
        content = path.read_bytes()
        return content if gzip.decompress(content) else None
    return None


def _earlier_download_around(box: Box) -> bytes | None:
    for path in sorted(cache_path("downloads").glob("*_*_*_*.json.gz")):
        west, south, east, north = map(float, path.name.removesuffix(".json.gz").split("_"))
        earlier = shapely.union_all(box_parts((west, south, east, north)))
        if all(earlier.covers(part) for part in box_parts(box)) and (content := _intact(path)):
            return content
    return None


def _fetch(box: Box) -> dict[str, Any]:
    log.info("Downloading roads for %s", ",".join(f"{edge:g}" for edge in box))
    replies: list[dict[str, Any]] = []
    with _osmnx(replies) as ox:
        for part in box_parts(box):
            _patiently(partial(_fetch_roads, ox, part))
            _patiently(partial(_fetch_the_rest, ox.settings, part))
    elements = [element for reply in replies for element in reply["elements"]]
    if not any("highway" in element.get("tags", {}) for element in elements):
        raise InputError(f"OpenStreetMap has no roads in the box {box}. Check the coordinates.")
    return {"osm3s": replies[0].get("osm3s", {}), "elements": elements}


def _fetch_roads(ox: Any, part: Any) -> None:
    wanted = f'["highway"~"^({"|".join(ROAD_CLASSES)})$"]'
    # In cache-only mode OSMnx downloads, then raises instead of building its own graph.
    with suppress(ox._errors.CacheOnlyInterruptError):
        ox.graph_from_polygon(part, custom_filter=wanted)


def _fetch_the_rest(settings: Any, part: Any) -> None:
    """What OSMnx has no call for. Restrictions come from further out, as its roads do."""
    west, south, east, north = part.bounds
    inside = f"({south},{west},{north},{east})"
    around = f"({south - 0.01},{max(-180, west - 0.02)},{north + 0.01},{min(180, east + 0.02)})"
    sites = "".join(f'nwr["{key}"="{value}"]{inside};' for key, value in SITE_TAGS)
    query = (
        f'[out:json][timeout:180];relation["type"~"^restriction"]{around};out;'
        f'relation["natural"="water"]{inside}->.lakes;.lakes out;'
        f'({sites}way(r.lakes){inside};way["natural"~"^(water|coastline)$"]{inside};'
        f'way["waterway"~"^({"|".join(WATER_LINES)})$"]{inside};);(._;>;);out;'
    )
    requests.post(
        settings.overpass_url.rstrip("/") + "/interpreter",
        data={"data": query},
        headers={"User-Agent": _USER_AGENT},
        timeout=settings.requests_timeout,
        **settings.requests_kwargs,
    )


def _patiently(call: Callable[[], T]) -> T:
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            return call()
        except _BusyError as busy:
            status = busy.args[0]
            if attempt < _ATTEMPTS:
                log.info("The server is busy; trying again in %.0f s", _REST_S[status])
                time.sleep(_REST_S[status])
        except OSError as error:
            raise AbrpError(
                f"The download failed ({type(error).__name__}). {_OFFLINE_REMEDY}"
            ) from error
    raise AbrpError(f"The server stayed busy (HTTP {status}). Try later. {_OFFLINE_REMEDY}")


def _inspect(replies: list[dict[str, Any]], response: Any, **_: object) -> None:
    if response.is_redirect:
        return
    if response.status_code in _REST_S:
        raise _BusyError(response.status_code)
    try:
        reply = response.json() if response.ok else None
    except ValueError:
        reply = None
    is_overpass = response.request.method == "POST"
    if reply is None or (is_overpass and "elements" not in reply):
        raise AbrpError(
            f"The server's answer is unusable (HTTP {response.status_code}). {_OFFLINE_REMEDY}"
        )
    if is_overpass and "remark" in reply:
        raise AbrpError(
            f"Overpass sent only part of the roads ({reply['remark']}). "
            "Try again, give a smaller --bbox, or give an extract with --roads."
        )
    if is_overpass:
        replies.append(reply)


@contextmanager
def _osmnx(replies: list[dict[str, Any]]) -> Iterator[Any]:
    """OSMnx's settings are global and it patches `getaddrinfo`: both are put back afterwards."""
    import osmnx as ox

    ours = {
        "overpass_url": os.environ.get("ABRP_GEO_OVERPASS_URL", _OVERPASS_URL),
        "nominatim_url": os.environ.get("ABRP_GEO_NOMINATIM_URL", _NOMINATIM_URL),
        "overpass_settings": "[out:json][timeout:180]",
        "overpass_rate_limit": False,
        "max_query_area_size": math.inf,
        "doh_url_template": None,
        "use_cache": False,
        "cache_only_mode": True,
        "http_user_agent": _USER_AGENT,
        "http_referer": _USER_AGENT,
        "requests_timeout": (_CONNECT_S, _READ_S),
        "requests_kwargs": {"hooks": {"response": partial(_inspect, replies)}},
    }
    with _one_download_at_a_time:
        theirs = {name: getattr(ox.settings, name) for name in ours}
        resolver = socket.getaddrinfo
        vars(ox.settings).update(ours)
        try:
            yield ox
        finally:
            vars(ox.settings).update(theirs)
            socket.getaddrinfo = resolver
