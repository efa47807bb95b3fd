"""Tell a road file's format from its first bytes, and read it."""

import bz2
import gzip
import json
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from abrp_geo.errors import InputError
from abrp_geo.roads.sources.extract import Extract

MAX_ROAD_FILE_MB = 500
_COMPRESSION: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b": (".gz", gzip.open),
    b"BZ": (".bz2", bz2.open),
}
_DELETED = re.compile(rb"""<([nwr])(?=[^>]*\saction=["']delete["'])[^>]*\sid=["'](-?\d+)""")


def check_road_file(path: Path) -> None:
    if not path.is_file():
        raise InputError(f"{path}: there is no such road file. Check the path given to --roads.")
    if path.stat().st_size > MAX_ROAD_FILE_MB * 1e6:
        raise InputError(
            f"{path}: the limit for a road file is {MAX_ROAD_FILE_MB} MB. "
            "Cut out your region first, for example with `osmium extract`."
        )


def read_road_file(path: Path) -> Extract:
    try:
        return _read(path)
    # The parsers of four formats fail in many ways, and to the user they all mean the same.
    except (
        *(RuntimeError, ValueError, KeyError, TypeError, AttributeError),
        *(OSError, EOFError, SyntaxError, zlib.error),
    ) as error:
        raise InputError(
            f"{path}: this is not a whole road file ({error}). Fetch it again. --roads takes "
            ".osm.pbf, .osm (plain, gz or bz2), an Overpass reply in JSON, or OSMnx GraphML."
        ) from error


def _read(path: Path) -> Extract:
    with path.open("rb") as file:
        suffix, opener = _COMPRESSION.get(file.read(2), ("", open))
    with opener(path, "rb") as file:
        head = file.read(2048)
        if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
            from abrp_geo.roads.sources.overpass import read_overpass

            return read_overpass(json.loads(head + file.read()))
        deleted = _scan_xml(head, file) if b"<osm" in head else set()
    if b"<graphml" in head:
        from abrp_geo.roads.sources.graph import read_graphml

        return read_graphml(path)
    from abrp_geo.roads.sources.osm_file import read_osm

    return read_osm(path, "pbf" if b"OSMHeader" in head[:32] else f"osm{suffix}", deleted)


def _scan_xml(head: bytes, file: Any) -> set[tuple[str, int]]:
    """For what pyosmium overlooks: refuses a partial reply, and finds what an editor deleted."""
    deleted: set[tuple[str, int]] = set()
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
