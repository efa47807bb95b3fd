"""Road maps on disk: plain arrays and JSON in a checksummed archive, and no pickles.

Vehicle profiles and closures are applied after loading, so one entry serves them all.
"""

import io
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import msgspec
import numpy as np

from abrp_geo.roads.geometry import Box
from abrp_geo.roads.map.roadmap import Details, RoadMap, Segments
from abrp_geo.roads.shortest_paths import HAS_HIERARCHIES
from abrp_geo.storage import cache_key, cache_path, keep_in_cache

# Raising this drops every cached map, and so strands any saved plan whose roads are only there.
# After a change to how maps are built, prefer to have `loading` rebuild those that have a source.
EDITION = 5


def file_stem(content_hash: str) -> str:
    """Return how the names of the cache files for these roads begin."""
    return cache_key(content_hash, EDITION, HAS_HIERARCHIES)


def _path(content_hash: str, part: Box | None) -> Path:
    edges = "".join(f"_{edge:.2f}" for edge in part or ())
    return cache_path("roads", f"{file_stem(content_hash)}{edges}.npz")


def parts(content_hash: str) -> list[Box]:
    """List the boxes of a region's file that are in the cache."""
    names = sorted(cache_path("roads").glob(f"{file_stem(content_hash)}_*_*_*_*.npz"))
    edges = (map(float, path.stem.split("_")[1:]) for path in names)
    return [(west, south, east, north) for west, south, east, north in edges]


def forget(content_hash: str, part: Box) -> None:
    """Delete one part of a region's file from the cache."""
    with suppress(OSError):
        _path(content_hash, part).unlink()


def store(content_hash: str, part: Box | None, roadmap: RoadMap) -> None:
    """Save a road map in the cache. `part` is None for a whole file."""
    archive = io.BytesIO()
    details = np.frombuffer(msgspec.json.encode(roadmap.details), np.uint8)
    np.savez(archive, details=details, **roadmap.segments.arrays())
    keep_in_cache(_path(content_hash, part), archive.getvalue())


def fetch(content_hash: str, part: Box | None = None) -> RoadMap | None:
    """Load a road map from the cache, or return None if it is missing or damaged."""
    path = _path(content_hash, part)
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
