"""Downloads from Overpass, kept for use offline. Each is one gzipped reply, named for its box."""

import gzip
import hashlib
import json
import logging
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from abrp_geo import messages
from abrp_geo.errors import AbrpError, InputError, warn
from abrp_geo.messages import Message
from abrp_geo.roads.geometry import Box, box_area_km2, box_parts, covers, in_box
from abrp_geo.storage import cache_path, keep_in_cache, rename

log = logging.getLogger(__name__)

MAX_DOWNLOAD_KM2 = 10_000
_HOUR_S, _DAY_S = 3_600, 86_400
# Mappers mark damage within hours, so an old download is worth a warning.
_OLD_S = 30 * _DAY_S
# The parts of one download should show the same day's map.
_PARTS_KEEP_S = _DAY_S


class Topic(NamedTuple):
    """One kind of download: its queries, where it is kept, and its largest area."""

    name: str
    # Within the cache.
    folder: str
    # Functions of `queries`, which is slow to import.
    queries: tuple[str, ...]
    most_km2: int


ROADS = Topic("roads", "downloads", ("roads", "surroundings"), MAX_DOWNLOAD_KM2)
ADDRESSES = Topic("addresses", "downloads/addresses", ("addresses",), 2_500)
PATHS = Topic("paths", "downloads/paths", ("paths",), MAX_DOWNLOAD_KM2)


def download(box: Box, topic: Topic = ROADS, *, refresh: bool = False) -> bytes:
    """Return the gzipped reply for a box: from the cache, unless it is missing or `refresh` is set.

    If the server fails, an earlier download of the area is used, with a warning.
    """
    if (area := box_area_km2(box)) > topic.most_km2:
        raise InputError(messages.download_too_large(topic.name, area, topic.most_km2))
    path = cache_path(topic.folder, f"{_name(box)}.json.gz")
    kept = _read_if_intact(path)
    if kept and not refresh:
        report_age(path, topic)
        return kept
    earlier = _newest_around(box, topic)
    try:
        content = _fetch(box, topic, patiently=refresh or not earlier)
    except AbrpError as error:
        if not earlier:
            raise
        path, content = earlier
        warn(messages.earlier_download_used(_age(path), error.message))
        return content
    if kept and kept != content and topic is ROADS:
        # A plan that was made on it must still find it.
        superseded = path.with_name(f"{_name(box)}~{hashlib.sha256(kept).hexdigest()[:12]}.json.gz")
        with suppress(OSError):
            rename(path, superseded)
    keep_in_cache(path, content)
    for part in cache_path(topic.folder).glob(f"{_name(box)}.*.part"):
        with suppress(OSError):
            part.unlink()
    return content


def downloads(topic: Topic = ROADS) -> Iterator[tuple[Path, Box]]:
    """Yield the path and the box of each download in the cache."""
    for path in sorted(cache_path(topic.folder).glob("*_*_*_*.json.gz")):
        with suppress(ValueError):
            edges = path.name.removesuffix(".json.gz").partition("~")[0]
            west, south, east, north = map(float, edges.split("_"))
            yield path, (west, south, east, north)


def report_age(path: Path, topic: Topic = ROADS) -> None:
    """Say how old a download is: as a warning if it is old, and otherwise in the log."""
    message = messages.download_age(topic.name, _age(path))
    if _age_s(path) > _OLD_S:
        warn(message)
    else:
        log.info(message)


def _name(box: Box) -> str:
    return "_".join(f"{edge:.2f}" for edge in box)


def _age_s(path: Path) -> float:
    return max(0, time.time() - path.stat().st_mtime)


def _age(path: Path) -> Message:
    seconds = int(_age_s(path))
    if seconds >= _DAY_S:
        return messages.age_in_days(seconds // _DAY_S)
    if seconds >= _HOUR_S:
        return messages.age_in_hours(seconds // _HOUR_S)
    return messages.age_in_minutes(max(1, seconds // 60))


def _read_if_intact(path: Path) -> bytes | None:
    with suppress(OSError, EOFError, zlib.error):
        content = path.read_bytes()
        return content if gzip.decompress(content) else None
    return None


def _newest_around(box: Box, topic: Topic) -> tuple[Path, bytes] | None:
    """Return the path and content of the newest download that can stand in for a box."""
    # Roads must cover the whole box. For other topics its middle is enough: most beats none.
    middle = shapely.get_coordinates(box_parts(box)[0].centroid)
    covering = [
        path
        for path, other in downloads(topic)
        if (covers(other, box) if topic is ROADS else in_box(middle, other)[0])
    ]
    for path in sorted(covering, key=_age_s):
        if content := _read_if_intact(path):
            return path, content
    return None


def _packed(reply: dict[str, Any]) -> bytes:
    return gzip.compress(json.dumps(reply).encode(), compresslevel=5, mtime=0)


def _fetch(box: Box, topic: Topic, *, patiently: bool) -> bytes:
    """Run a topic's queries, and return their replies as one.

    Each reply is kept as it arrives, so that a later try asks only for the rest.
    """
    from abrp_geo.roads.sources import queries

    log.info("Downloading %s for %s", topic.name, ",".join(f"{edge:g}" for edge in box))
    replies = []
    for query in (getattr(queries, name) for name in topic.queries):
        for number, part in enumerate(box_parts(box)):
            path = cache_path(topic.folder, f"{_name(box)}.{query.__name__}-{number}.part")
            if (kept := _read_if_intact(path)) and _age_s(path) < _PARTS_KEEP_S:
                log.info("The %s arrived %s ago, and are kept", query.__name__, _age(path))
                replies.append(json.loads(gzip.decompress(kept)))
                continue
            replies.append(queries.OVERPASS.ask(partial(query, part), patiently=patiently))
            if replies[-1]["elements"]:
                keep_in_cache(path, _packed(replies[-1]))
        elements = [element for reply in replies for element in reply["elements"]]
        if topic is ROADS and not any("highway" in element.get("tags", {}) for element in elements):
            raise InputError(messages.no_roads_to_download(box))
    return _packed({"osm3s": replies[0].get("osm3s", {}), "elements": elements})
