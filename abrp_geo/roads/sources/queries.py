"""The queries to Overpass. Each takes a Shapely rectangle in degrees, and returns the reply.

The roads are fetched through OSMnx, and the rest directly. Left to itself, OSMnx retries for ever,
takes a partial reply for a whole one and drops most tags. A response hook therefore sees every
reply first, and keeps it as it came.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import requests

from abrp_geo import messages
from abrp_geo.roads.map.extract import (
    DISTRICTS,
    NAMED_PLACE_KEYS,
    PATH_CLASSES,
    ROAD_CLASSES,
    SITE_TAGS,
    WALKING_KEYS,
    WATER_LINES,
)
from abrp_geo.roads.sources.servers import TIMEOUTS_S, USER_AGENT, Server, quoted

OVERPASS = Server(
    "Overpass",
    "ABRP_GEO_OVERPASS_URL",
    "https://overpass-api.de/api",
    messages.instead_of_overpass(),
)
_SETTINGS = "[out:json][timeout:180]"
_one_at_a_time = threading.Lock()

Reply = dict[str, Any]


def roads(box: Any) -> Reply:
    """Fetch the roads."""
    replies: list[Reply] = []

    def keep(response: Any, **_: object) -> None:
        if not response.is_redirect:
            replies.append(_whole(response))

    # In cache-only mode OSMnx downloads, then raises instead of building its own graph.
    with _osmnx(keep) as ox, suppress(ox._errors.CacheOnlyInterruptError):
        ox.graph_from_polygon(box, custom_filter=f'["highway"~"^({"|".join(ROAD_CLASSES)})$"]')
    return replies[0] | {"elements": [e for reply in replies for e in reply["elements"]]}


def surroundings(box: Any) -> Reply:
    """Fetch the turn restrictions, sites, districts and water.

    Restrictions come from a little further out, as OSMnx's roads do. Of a lake's shore, only the
    ways in the box are asked for: a Great Lake's would outweigh the roads.
    """
    west, south, east, north = box.bounds
    inside = f"({south},{west},{north},{east})"
    around = f"({south - 0.01},{max(-180, west - 0.02)},{north + 0.01},{min(180, east + 0.02)})"
    sites = "".join(f'nwr["{key}"="{value}"]{inside};' for key, value in SITE_TAGS)
    sites += f'node["place"~"^({"|".join(DISTRICTS)})$"]{inside};'
    query = (
        f'{_SETTINGS};relation["type"~"^restriction"]{around};out;'
        f'(relation["natural"="water"]{inside};relation["waterway"="riverbank"]{inside};)->.lakes;'
        f'.lakes out;({sites}way(r.lakes){inside};way["natural"~"^(water|coastline)$"]{inside};'
        f'way["waterway"~"^(riverbank|{"|".join(WATER_LINES)})$"]{inside};);(._;>;);out;'
    )
    return _ask(query)


def addresses(box: Any) -> Reply:
    """Fetch the addresses, named places and town boundaries.

    It asks for all addresses in the box, so that the query gives away none. Of a boundary, it asks
    only for the ways in the box.
    """
    west, south, east, north = box.bounds
    inside, named = f"({south},{west},{north},{east})", '["name"~"."]'
    wanted = [
        *(f'nwr["addr:{key}"~"."]' for key in ("housenumber", "housename", "interpolation")),
        *(f'nwr["{key}"~"."]{named}' for key in NAMED_PLACE_KEYS),
        *(f'nwr["{key}"~"^(station|halt)$"]{named}' for key in ("railway", "public_transport")),
        *(f'way["highway"~"."]["{key}"~"."]' for key in ("name", "ref")),
        f'nwr["place"="square"]{named}',
        f'node["place"~"."]{named}',
    ]
    return _ask(
        f'{_SETTINGS};relation["type"="associatedStreet"]{inside};out;'
        f'relation["boundary"="administrative"]{inside}->.towns;.towns out;'
        f"({''.join(f'{one}{inside};' for one in wanted)}way(r.towns){inside};);(._;>;);out;"
    )


def paths(box: Any) -> Reply:
    """Fetch the footpaths, bus stops and barriers, and the roads with tags about walking."""
    west, south, east, north = box.bounds
    wanted = [
        f'way["highway"~"^({"|".join(PATH_CLASSES)})$"]',
        *(f'way["highway"~"."]["{key}"~"."]' for key in WALKING_KEYS),
        'node["highway"="bus_stop"]',
        'node["barrier"~"."]',
        'node["ford"~"."]',
        'node["highway"="ford"]',
    ]
    inside = f"({south},{west},{north},{east})"
    return _ask(f"{_SETTINGS};({''.join(f'{one}{inside};' for one in wanted)});(._;>;);out;")


def _ask(query: str) -> Reply:
    with _one_at_a_time:
        response = requests.post(
            f"{OVERPASS.url}/interpreter",
            data={"data": query},
            headers={"User-Agent": USER_AGENT},
            timeout=TIMEOUTS_S,
        )
    return _whole(response)


def _whole(response: Any) -> Reply:
    """Return a response's JSON, or raise an error if it is no complete Overpass reply."""
    reply = OVERPASS.json_of(response)
    if not isinstance(reply, dict) or not isinstance(reply.get("elements"), list):
        raise OVERPASS.unusable(reply)
    if "remark" in reply:
        raise OVERPASS.failure(messages.overpass_reply_incomplete(quoted(str(reply["remark"]))))
    return reply


@contextmanager
def _osmnx(hook: Callable[..., None]) -> Iterator[Any]:
    """Provide OSMnx with our settings and a response hook.

    Its settings are global, so they are put back afterwards.
    """
    import osmnx as ox

    ours = {
        "overpass_url": OVERPASS.url,
        "overpass_settings": _SETTINGS,
        "overpass_rate_limit": False,
        "max_query_area_size": math.inf,
        "doh_url_template": None,
        "use_cache": False,
        "cache_only_mode": True,
        "http_user_agent": USER_AGENT,
        "http_referer": USER_AGENT,
        "requests_timeout": TIMEOUTS_S,
        "requests_kwargs": {"hooks": {"response": hook}},
    }
    with _one_at_a_time:
        theirs = {name: getattr(ox.settings, name) for name in ours}
        # OSMnx would pin the server, for the whole process, to one address that may be down.
        pin, ox._http._config_dns = ox._http._config_dns, lambda url: None
        vars(ox.settings).update(ours)
        try:
            yield ox
        finally:
            vars(ox.settings).update(theirs)
            ox._http._config_dns = pin
