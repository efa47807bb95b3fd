"""Map data that only some plans need, such as addresses or footpaths, read once and cached."""

import gzip
import json
import logging
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

import msgspec

from abrp_geo.roads.geometry import Box
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.sources.download import Topic, download
from abrp_geo.roads.sources.elements import Element, Wanted, of_reply
from abrp_geo.storage import cache_key, cache_path, keep_in_cache

log = logging.getLogger(__name__)

T = TypeVar("T")


@dataclass(frozen=True)
class Extra(Generic[T]):
    """One kind of extra map data: which OSM objects it needs, and what to build from them."""

    topic: Topic
    wanted: Wanted
    build: Callable[[Iterable[Element]], T]
    kind: type[T]
    # Raise this with any change to what `build` makes.
    edition: int

    def of(self, roads: RoadSource, *, refresh: bool = False) -> T:
        """Return the data for these roads, from the file or the area that they came from.

        Raises AbrpError if the file is gone, or the download fails.
        """
        if roads.downloaded:
            return self.downloaded(roads.downloaded, refresh=refresh)
        return self._cached((roads.key, roads.box), roads.name, lambda: roads.elements(self.wanted))

    def downloaded(self, box: Box, *, refresh: bool = False) -> T:
        """Return the data for a box, from a download."""
        content = download(box, self.topic, refresh=refresh)

        def read() -> Iterable[Element]:
            return of_reply(json.loads(gzip.decompress(content)), self.wanted)

        return self._cached((box, len(content), zlib.crc32(content)), "the download", read)

    def _cached(self, key: object, name: str, read: Callable[[], Iterable[Element]]) -> T:
        """Return the data that is cached under a key, or else build it and cache it."""
        path = cache_path(self.topic.name, f"{cache_key(key, self.edition)}.gz")
        with suppress(OSError, EOFError, zlib.error, msgspec.MsgspecError):
            return msgspec.msgpack.decode(gzip.decompress(path.read_bytes()), type=self.kind)
        log.info(
            "Reading the %s of %s; later runs will find them in the cache", self.topic.name, name
        )
        found = self.build(read())
        keep_in_cache(path, gzip.compress(msgspec.msgpack.encode(found), 1, mtime=0))
        return found
