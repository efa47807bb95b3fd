"""The cache folder, and writing a file so that it is either whole or not there."""

import hashlib
import os
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from abrp_geo import messages
from abrp_geo._version import __version__
from abrp_geo.errors import warn

# Windows refuses to move a file that is open, and virus scanners open each new file for a moment.
# These are the waits after each try, 2.5 s in all. The 0 marks the last try.
_WAITS_S = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1.0, 0)


def cache_path(*parts: str) -> Path:
    """Return a path within the cache folder, which ABRP_GEO_CACHE can move."""
    folder = os.environ.get("ABRP_GEO_CACHE") or platformdirs.user_cache_dir("abrp-geo", False)
    return Path(folder, *parts)


def cache_key(*parts: object) -> str:
    """Return a name that changes with the `repr` of any part, and with the package's version."""
    return hashlib.sha256(repr((__version__, *parts)).encode()).hexdigest()[:32]


def rename(source: Path, target: Path) -> None:
    """Move a file or a folder over `target`, and wait a little if either is in use."""
    _when_free(lambda: source.replace(target), target)


def remove(path: Path) -> None:
    """Delete a file if it exists, and wait a little if it is in use."""
    _when_free(lambda: path.unlink(missing_ok=True), path)


def _when_free(change: Callable[[], object], path: Path) -> None:
    """Try a change until the system allows it. An error names `path`, and no temporary file."""
    for wait_s in _WAITS_S:
        try:
            change()
            return
        except OSError as error:
            if not (wait_s and isinstance(error, PermissionError)):
                raise OSError(error.errno, error.strerror, str(path)) from error
        time.sleep(wait_s)


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write, and rename it to `path` if the block ends without error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        yield draft
        rename(draft, path)
    finally:
        with suppress(OSError):
            remove(draft)


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file under a temporary name and then rename it, so that it is never half written."""
    with draft_of(path) as draft, draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def keep_in_cache(path: Path, content: bytes) -> None:
    """Write a cache file, and only warn if that fails: it costs time later, but stops no plan."""
    try:
        write_atomically(path, content)
    except OSError as error:
        warn(messages.cache_not_writable(error.strerror))
