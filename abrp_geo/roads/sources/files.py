"""Road files: their checks, their keys, and the choice of a reader by their first bytes."""

import bz2
import gzip
import hashlib
import json
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.roads.map.extract import Extract
from abrp_geo.roads.sources.elements import Element, Wanted, of_osm, of_reply
from abrp_geo.storage import cache_key, cache_path, draft_of, keep_in_cache

MAX_OSM_FILE_MB, MAX_WHOLE_MB = 5_000, 500
# A packed file up to this size is read whole, which serves every later incident in it.
_CITY_MB = 5
_HEAD = 2048
Deleted = set[tuple[str, int]]
_COMPRESSION: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b": (".gz", gzip.open),
    b"BZ": (".bz2", bz2.open),
}
_DELETED = re.compile(rb"""<([nwr])(?=[^>]*\saction=["']delete["'])[^>]*\sid=["'](-?\d+)""")


def check_road_file(path: Path) -> None:
    """Refuse a road file that is missing or too large."""
    if not path.is_file():
        raise InputError(messages.road_file_missing(path))
    limit = MAX_OSM_FILE_MB if is_regional(path) else MAX_WHOLE_MB
    if megabytes(path) > limit:
        raise InputError(messages.road_file_too_large(path, MAX_OSM_FILE_MB // 1000, MAX_WHOLE_MB))


def megabytes(path: Path) -> float:
    """Return the size of a file."""
    return path.stat().st_size / 1e6


def is_regional(path: Path) -> bool:
    """Tell whether a file is an OSM file so large that it is worth reading only a part."""
    with naming_the_file(path):
        form = _format(path)
    # Plain XML takes about ten times as many bytes as a packed file.
    city_mb = 10 * _CITY_MB if form == "osm" else _CITY_MB
    return form.startswith(("pbf", "osm")) and megabytes(path) > city_mb


def content_key(path: Path) -> str:
    """Return the hash of a file's content. A large file's is cached until the file changes."""
    with naming_the_file(path):
        facts = path.stat()
        stamp = cache_key(path.resolve(), facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
        memo, is_large = cache_path("regions", f"{stamp}.key"), megabytes(path) > _CITY_MB
        with suppress(OSError, ValueError):
            if is_large and re.fullmatch("[0-9a-f]{64}", known := memo.read_text("ascii")):
                return known
        with path.open("rb") as file:
            key = hashlib.file_digest(file, "sha256").hexdigest()
    if is_large:
        keep_in_cache(memo, key.encode())
    return key


@contextmanager
def naming_the_file(path: Path) -> Iterator[None]:
    """Turn a failure to read a road file into an `InputError` that names the file."""
    try:
        yield
    except PermissionError as error:
        raise InputError(messages.road_file_not_permitted(path, error.strerror)) from error
    # The parsers of four formats fail in many ways, and to the user they all mean the same.
    except (
        *(RuntimeError, ValueError, LookupError, TypeError, AttributeError),
        *(OSError, EOFError, SyntaxError, zlib.error),
    ) as error:
        raise InputError(messages.road_file_damaged(path, error)) from error


def read_road_file(path: Path, deleted: Deleted | None = None) -> Extract:
    """Read the roads of a file in any format. `deleted` saves a call of `deleted_in`."""
    with naming_the_file(path):
        if (form := _format(path)) == "json":
            from abrp_geo.roads.sources.overpass import read_overpass

            with _opened(path) as file:
                return read_overpass(json.loads(file.read()))
        if form == "graphml":
            from abrp_geo.roads.sources.graph import read_graphml

            with _opened(path) as file:
                return read_graphml(file)
        from abrp_geo.roads.sources.osm_file import read_osm

        return read_osm(path, form, deleted_in(path) if deleted is None else deleted)


def read_elements(path: Path, wanted: Wanted, deleted: Deleted | None = None) -> Iterator[Element]:
    """Yield the wanted OSM objects of a road file. GraphML has none."""
    with naming_the_file(path):
        if (form := _format(path)) == "json":
            with _opened(path) as file:
                yield from of_reply(json.loads(file.read()), wanted)
        elif form != "graphml":
            yield from of_osm(path, form, deleted_in(path) if deleted is None else deleted, wanted)


def as_plain_pbf(path: Path, target: Path) -> None:
    """Convert an OSM file to the usual form of PBF, which is the one that `regions` can cut."""
    import osmium

    from abrp_geo.roads.sources.osm_file import osmium_file

    with osmium.io.Reader(osmium_file(path, _format(path))) as reader, draft_of(target) as draft:
        # pyosmium would raise the same error for a folder that is read-only as for a damaged file.
        draft.touch()
        file = osmium_file(draft, "pbf")
        with osmium.SimpleWriter(file, header=reader.header(), overwrite=True) as writer:
            osmium.apply(reader, writer)


def deleted_in(path: Path) -> Deleted:
    """Return the kind and id of each object that an editor has marked as deleted in a file."""
    if _format(path) == "pbf":
        return set()
    with _opened(path) as file:
        return _scan_xml(file.read(_HEAD), file)


def _compression(path: Path) -> tuple[str, Callable[..., Any]]:
    """Return the suffix for a file's compression, and the function that opens it."""
    with path.open("rb") as file:
        return _COMPRESSION.get(file.read(2), ("", open))


def _opened(path: Path) -> Any:
    return _compression(path)[1](path, "rb")


def _format(path: Path) -> str:
    """Return a file's format: "json", "graphml", or pyosmium's name for it."""
    with _opened(path) as file:
        head = file.read(_HEAD)
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return "json"
    if b"<graphml" in head:
        return "graphml"
    return "pbf" if b"OSMHeader" in head[:32] else f"osm{_compression(path)[0]}"


def _scan_xml(head: bytes, file: Any) -> Deleted:
    """Find the objects that an editor deleted, and refuse an incomplete Overpass reply.

    pyosmium overlooks both.
    """
    deleted: Deleted = set()
    text = head
    while text:
        more = file.read(1 << 22)
        # An element that the block cuts in two is left for the next.
        end = max(text.rfind(b"<"), 0) if more else len(text)
        if b"Overpass API" in head and b"<remark>" in text:
            raise ValueError("the Overpass reply is incomplete")
        if b"action=" in text:
            found = _DELETED.findall(text, 0, end)
            deleted.update((kind.decode(), int(number)) for kind, number in found)
        text = text[end:] + more
    return deleted
