"""A gazetteer for some roads or for a box: from the cache, the road file or a download."""

import gzip
import json
import logging
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress

import msgspec

from abrp_geo.addresses.gazetteer import WANTED, Gazetteer, of_elements, of_roads
from abrp_geo.errors import AbrpError, warn
from abrp_geo.roads.geometry import Box
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.sources.download import ADDRESSES, download
from abrp_geo.roads.sources.elements import Element, of_reply
from abrp_geo.storage import cache_key, cache_path, keep_in_cache

log = logging.getLogger(__name__)

# Raise this with any change to what a gazetteer holds.
_EDITION = 1


def gazetteer_of(roads: RoadSource, *, refresh: bool = False) -> Gazetteer:
    """If no more can be had, the roads' own names still give junctions and short streets."""
    try:
        if roads.downloaded:
            return downloaded(roads.downloaded, refresh=refresh)
        found = _cached((roads.key, roads.box), roads.name, lambda: roads.elements(WANTED))
        if found.lines or found.houses:
            return found
    except AbrpError as error:
        say_only_streets(error)
    return of_roads(roads.roadmap)


def say_only_streets(error: AbrpError) -> None:
    warn(f"House numbers and named places cannot be looked up, but only streets. {error}")


def downloaded(box: Box, *, refresh: bool = False) -> Gazetteer:
    content = download(box, ADDRESSES, refresh=refresh)

    def read() -> Iterable[Element]:
        return of_reply(json.loads(gzip.decompress(content)), WANTED)

    return _cached((box, len(content), zlib.crc32(content)), "the download", read)


def _cached(key: object, name: str, read: Callable[[], Iterable[Element]]) -> Gazetteer:
    path = cache_path("addresses", f"{cache_key(key, _EDITION)}.gz")
    with suppress(OSError, EOFError, zlib.error, msgspec.MsgspecError):
        return msgspec.msgpack.decode(gzip.decompress(path.read_bytes()), type=Gazetteer)
    log.info("Reading the addresses of %s; later runs will find them in the cache", name)
    found = of_elements(read())
    keep_in_cache(path, gzip.compress(msgspec.msgpack.encode(found), 1, mtime=0))
    return found
