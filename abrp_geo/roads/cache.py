"""Road maps on disk: plain arrays and JSON in a checksummed archive, and no pickles.

Vehicle profiles and closures are applied after loading, so one entry serves them all.
"""

import io
import zipfile
import zlib

import msgspec
import numpy as np

from abrp_geo.roads.engines import HAS_HIERARCHIES
from abrp_geo.roads.roadmap import Details, RoadMap, Segments
from abrp_geo.storage import cache_key, cache_path, keep_in_cache

# Raise this with any change to how a road map is built, or to the rules of the road.
EDITION = 3


def _file_name(content_hash: str) -> str:
    return f"{cache_key(content_hash, EDITION, HAS_HIERARCHIES)}.npz"


def store(content_hash: str, roadmap: RoadMap) -> None:
    archive = io.BytesIO()
    details = np.frombuffer(msgspec.json.encode(roadmap.details), np.uint8)
    np.savez(archive, details=details, **roadmap.segments.arrays())
    keep_in_cache(cache_path("roads", _file_name(content_hash)), archive.getvalue())


def fetch(content_hash: str) -> RoadMap | None:
    """None if it is missing or damaged."""
    path = cache_path("roads", _file_name(content_hash))
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            if archive.zip.testzip():
                return None
            arrays = dict(archive)
        details = msgspec.json.decode(arrays.pop("details").tobytes(), type=Details)
        return RoadMap(Segments(**arrays), details)
    except (
        *(OSError, EOFError, ValueError, KeyError, TypeError, RuntimeError),
        *(zipfile.BadZipFile, zlib.error, msgspec.MsgspecError),
    ):
        return None
