"""Files that make GDAL open another file or an address. It goes by content, not by name."""

import json
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO

from abrp_geo import messages
from abrp_geo.errors import InputError

LAYERS_IN_A_ZIP = (".shp", ".kml", ".gpkg", ".geojson")
_HEAD_BYTES = 65_536
_POINTER = re.compile(
    rb"(?i)OGRVRTDataSource|OGRWFSDataSource|<(\w+:)?WFS_Capabilities|gdal_streamed_alg"
)
_SCHEMA_ON_A_SERVER = re.compile(rb"(?i)schemaLocation[^>]*DescribeFeatureType")
_ESCAPED_LETTER = re.compile(rb"\\u00([46][1-9a-fA-F]|[57][0-9aA])")
_CRS = re.compile(rb"""(?i)["']crs["']\s*:\s*(?=[{/])""")


def is_pointer(file: IO[bytes]) -> bool:
    return bool(_POINTER.search(file.read(_HEAD_BYTES)))


def check_self_contained(path: Path, name: str, most_bytes: int) -> None:
    """Stricter than the readers, for a file that came through a browser under that `name`."""
    is_zip = name.lower().endswith((".zip", ".kmz")) and zipfile.is_zipfile(path)
    for content in _layers_in(path, name, most_bytes) if is_zip else [path.read_bytes()]:
        head = content[:_HEAD_BYTES]
        if _POINTER.search(head) or _SCHEMA_ON_A_SERVER.search(head) or _links_its_crs(content):
            raise InputError(messages.upload_points_elsewhere(name))


def _layers_in(path: Path, name: str, most_bytes: int) -> list[bytes]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > most_bytes:
                raise InputError(messages.zip_too_large(name, most_bytes / 1e6))
            layers = [one for one in archive.namelist() if one.lower().endswith(LAYERS_IN_A_ZIP)]
            return list(map(archive.read, layers))
    except (zipfile.BadZipFile, RuntimeError, EOFError, zlib.error) as error:
        raise InputError(messages.zip_damaged(name, error)) from error


def _links_its_crs(content: bytes) -> bool:
    """GeoJSON of 2008 could give its coordinate system as a link."""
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
