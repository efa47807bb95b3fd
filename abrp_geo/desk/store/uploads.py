"""Files that are dropped on the page, and the only way from a name in a request to a path."""

import os
import re
import secrets
import shutil
import unicodedata
from collections.abc import AsyncIterable
from pathlib import Path

from starlette.concurrency import run_in_threadpool

from abrp_geo import messages
from abrp_geo.api.previews import check_upload
from abrp_geo.errors import InputError
from abrp_geo.storage import draft_of

FOLDER = "desk-files"
MAX_LIST_MB, MAX_ROADS_MB = 200, 5_000
_ROADS = (".pbf", ".osm", ".bz2", ".gz", ".xml", ".graphml")
_LISTS = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".geoparquet"),
    *(".json", ".geojson", ".jsonl", ".ndjson", ".gpkg", ".zip", ".kml", ".kmz", ".gpx", ".fgb"),
    ".shp",
)
# They come along with another file: a Shapefile's other parts, and vehicle profiles.
_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg", ".toml")
# What must stay free for the log and the packs.
_RESERVE_MB = 200
_BATCH = r"[0-9a-f]{8}"
_FORBIDDEN = r'\x00-\x1f/\\:*?"<>|{}'
_STORED = re.compile(rf"({FOLDER}/{_BATCH}/)?[^{_FORBIDDEN}.][^{_FORBIDDEN}]*")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *\.", re.IGNORECASE)


def path_of(folder: Path, name: str) -> Path:
    """Return the path of an upload, or of a file in the folder itself. Refuse any other name."""
    if _STORED.fullmatch(name) and name.lower().endswith((*_ROADS, *_LISTS)):
        path = folder / name
        if os.path.isfile(path) and path.resolve().is_relative_to(folder):  # noqa: PTH113
            return path
    raise InputError(messages.upload_not_found(name[-80:]))


def road_files(folder: Path) -> list[str]:
    """List the road files in the folder, from an earlier incident or copied in beforehand."""
    paths = [*folder.iterdir(), *folder.glob(f"{FOLDER}/*/*")]
    names = [path.relative_to(folder).as_posix() for path in paths if not path.is_symlink()]
    return sorted(n for n in names if n.lower().endswith(_ROADS) and _STORED.fullmatch(n))


def copy_in(folder: Path, source: Path) -> str:
    """Store a local file as an upload, and return its name for `path_of`."""
    name = f"{FOLDER}/{secrets.token_hex(4)}/{source.name}"
    (folder / name).parent.mkdir(parents=True)
    shutil.copyfile(source, folder / name)
    return name


async def receive(
    folder: Path, batch: str, file_name: str, size: int, chunks: AsyncIterable[bytes]
) -> str:
    """Store an upload, and return its name for `path_of`. Files dropped together share a batch."""
    if not re.fullmatch(_BATCH, batch):
        raise InputError(messages.upload_address_invalid())
    name = f"{FOLDER}/{batch}/{_harmless(file_name)}"
    path = folder / name
    _check(path, size, shutil.disk_usage(folder).free)
    with draft_of(path) as draft:
        with draft.open("wb") as file:
            async for chunk in chunks:
                file.write(chunk)
                if file.tell() > size:
                    break
            if file.tell() != size:
                raise InputError(messages.upload_incomplete(path.name))
            file.flush()
            await run_in_threadpool(os.fsync, file.fileno())
        # The readers go by the content, so a file that is named as roads may be opened as a layer.
        if path.suffix.lower() not in _COMPANIONS:
            await run_in_threadpool(check_upload, draft, path.name)
    return name


def _harmless(file_name: str) -> str:
    """Make a file name safe on every system."""
    name = re.sub(f"[{_FORBIDDEN}]", "_", unicodedata.normalize("NFC", file_name))
    name = name.encode(errors="replace")[-200:].decode(errors="ignore").strip(". ")
    # The readers tell the format by the content, but the desk stores only endings that it knows.
    name = name if "." in name or not name else f"{name}.txt"
    return f"_{name}" if _RESERVED_ON_WINDOWS.match(name) else name


def _check(path: Path, size: int, free: int) -> None:
    suffix = path.suffix.lower()
    if suffix not in (*_ROADS, *_LISTS, *_COMPANIONS):
        raise InputError(messages.upload_of_unknown_kind(path.name))
    if size > 1e6 * (limit := MAX_ROADS_MB if suffix in _ROADS else MAX_LIST_MB):
        raise InputError(messages.upload_too_large(path.name, size / 1e6, limit))
    if size + _RESERVE_MB * 1e6 > free:
        raise InputError(messages.upload_fills_disk(path.name))
    if path.exists():
        raise InputError(messages.upload_repeated(path.name))
