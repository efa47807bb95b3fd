"""The cache folder, and writing a file so that it is either whole or not there."""

import hashlib
import os
import uuid
from pathlib import Path

import platformdirs

from abrp_geo import messages
from abrp_geo._version import __version__
from abrp_geo.errors import warn


def cache_path(*parts: str) -> Path:
    """Return a path within the cache folder, which ABRP_GEO_CACHE can move."""
    folder = os.environ.get("ABRP_GEO_CACHE") or platformdirs.user_cache_dir("abrp-geo", False)
    return Path(folder, *parts)


def cache_key(*parts: object) -> str:
    """Return a name that changes with the `repr` of any part, and with the package's version."""
    return hashlib.sha256(repr((__version__, *parts)).encode()).hexdigest()[:32]


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file under a temporary name and then rename it, so that it is never half written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def keep_in_cache(path: Path, content: bytes) -> None:
    """Write a cache file, and only warn if that fails: it costs time later, but stops no plan."""
    try:
        write_atomically(path, content)
    except OSError as error:
        warn(messages.cache_not_writable(error.strerror))
