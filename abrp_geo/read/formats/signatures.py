"""Files that are not what their names say, and are refused for what they are."""

import re
from pathlib import Path

from abrp_geo.errors import InputError

_WEB_PAGE = "a web page, such as a server's error or a login. Download the data itself"
_SIGNATURES = (
    (rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html)", _WEB_PAGE),
    (rb"%PDF-", "a PDF. Ask for the table as a spreadsheet, or copy it into one"),
    (
        rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*",
        "a picture or a raster. Give a table or a vector layer",
    ),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d1AY", "compressed. Unpack it first"),
    (rb"version https://git-lfs", "a Git LFS pointer. Download the file that it stands for"),
)


def check_signature(path: Path) -> None:
    with path.open("rb") as file:
        beginning = file.read(512)
    if not beginning:
        raise InputError(f"{path}: it is empty. Check the file.")
    for pattern, what in _SIGNATURES:
        if re.match(pattern, beginning):
            raise InputError(f"{path}: it is {what}.")
    if path.suffix.lower() == ".xml":
        raise InputError(f"{path}: plain XML is not read. Give it as JSON, CSV or a GIS layer.")
