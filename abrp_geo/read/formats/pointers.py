"""Detects files that would make GDAL open another file or a web address.

GDAL chooses its driver by a file's content, so a harmless name proves nothing.
"""

import json
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.formats.signatures import format_of

LAYERS_IN_A_ZIP = (".shp", ".kml", ".gpkg", ".geojson")
_HEAD_BYTES = 65_536
_POINTER = re.compile(
    rb"(?i)OGRVRTDataSource|OGRWFSDataSource|<(\w+:)?WFS_Capabilities|gdal_streamed_alg"
)
_SCHEMA_ON_A_SERVER = re.compile(rb"(?i)schemaLocation[^>]*DescribeFeatureType")
_ESCAPED_LETTER = re.compile(rb"\\u00([46][1-9a-fA-F]|[57][0-9aA])")
_CRS = re.compile(rb"""(?i)["']crs["']\s*:\s*(?=[{/])""")


def is_pointer(file: IO[bytes]) -> bool:
    """Tell whether the file begins like a GDAL virtual dataset, pipeline or web service."""
    return bool(_POINTER.search(file.read(_HEAD_BYTES)))


def check_self_contained(path: Path, name: str, most_bytes: int) -> None:
    """Refuse an uploaded file that points elsewhere, or unpacks to over `most_bytes`.

    This is stricter than the readers are, since the file came through a browser. `name` is what it
    was called there.
    """
    if format_of(path, name) in (".zip", ".kmz") and zipfile.is_zipfile(path):
        contents = _layers_in(path, name, most_bytes)
    else:
        # No reader opens more than this as a layer, and a file of roads may be far larger.
        with path.open("rb") as file:
            contents = [file.read(most_bytes)]
    for content in contents:
        head = content[:_HEAD_BYTES]
        if _POINTER.search(head) or _SCHEMA_ON_A_SERVER.search(head) or _links_its_crs(content):
            raise InputError(messages.upload_points_elsewhere(name))


def _layers_in(path: Path, name: str, most_bytes: int) -> list[bytes]:
    """Return the content of each GIS file in a zip."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > most_bytes:
                raise InputError(messages.zip_too_large(name, most_bytes / 1e6))
            layers = [one for one in archive.namelist() if one.lower().endswith(LAYERS_IN_A_ZIP)]
            return list(map(archive.read, layers))
    except (zipfile.BadZipFile, RuntimeError, EOFError, zlib.error) as error:
        raise InputError(messages.zip_damaged(name, error)) from error


def _links_its_crs(content: bytes) -> bool:
    """Tell whether GeoJSON gives its coordinate system as a link, as that of 2008 could.

    A `crs` that cannot be parsed counts as one.
    """
    content = _ESCAPED_LETTER.sub(lambda letter: bytes.fromhex(letter[1].decode()), content)
    for found in _CRS.finditer(content):
        text = content[found.end() : found.end() + 4_096].decode(errors="replace")
        try:
            crs = json.JSONDecoder().raw_decode(text)[0]
        except (ValueError, RecursionError):
            return True
        if re.search(r'(?i)"(href|url)":', json.dumps(crs)):
            return True
    return False
