"""Tells a file's format by its first bytes, since its name may have no ending, or a wrong one."""

import codecs
import re
import zipfile
from pathlib import Path

from abrp_geo import messages
from abrp_geo.errors import InputError

_HEAD_BYTES = 4_096
_REFUSED = (
    (rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html)", messages.file_is_web_page),
    (rb"%PDF-", messages.file_is_pdf),
    (rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*", messages.file_is_picture),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d1AY", messages.file_is_compressed),
    (rb"version https://git-lfs", messages.file_is_lfs_pointer),
)
_BINARY = {
    b"PAR1\x15": ".parquet",
    b"SQLite format 3\0": ".gpkg",
    b"fgb\x03fgb": ".fgb",
    b"\0\0\x27\x0a\0\0\0\0": ".shp",
    b"\xd0\xcf\x11\xe0": ".xls",
}
_BEFORE_THE_ROOT = r"(?s)(<\?.*?\?>\s*|<!--.*?-->\s*)*+"
# The first pattern that matches counts.
_TEXT = {
    r'(\[\s*)*(\{\s*["}]|\]\s*$)': ".json",
    _BEFORE_THE_ROOT + r"<(\w+:)?kml\b": ".kml",
    _BEFORE_THE_ROOT + r"<gpx\b": ".gpx",
    # Several lines with a separator. GDAL forgives a comment or a call around GeoJSON.
    r"(?![<{\[/]|[^\n]*\{\s*\")[^\t;,|]*[\t;,|].*[\r\n]": ".csv",
}
_MEMBERS = {"xl/workbook.xml": ".xlsx", "xl/workbook.bin": ".xlsb", "mimetype": ".ods"}


def readable_format(path: Path) -> str:
    """Return what `format_of` does, but refuse a file that is empty or of a kind we cannot read."""
    head = _head(path)
    if not head:
        raise InputError(messages.file_is_empty(path))
    for pattern, refusal in _REFUSED:
        if re.match(pattern, head):
            raise InputError(refusal(path))
    if (ending := format_of(path)) == ".xml":
        raise InputError(messages.file_is_plain_xml(path))
    return ending


def format_of(path: Path, name: str | None = None) -> str:
    """Return the ending that the file's name should have, such as ".gpkg".

    Where the content does not tell, as in a damaged file, return the ending that it has. `name`
    stands in for the file's own.
    """
    head, named = _head(path), Path(name or path).suffix.lower()
    if head.startswith(b"PK") and zipfile.is_zipfile(path):
        return _format_of_zip(path, named)
    for signature, ending in _BINARY.items():
        # A Shapefile's index begins as the Shapefile does.
        if head.startswith(signature) and named != ".shx":
            return ending
    text = _as_text(head).lstrip()
    for pattern, ending in _TEXT.items():
        if re.match(pattern, text):
            return named if (ending, named) == (".json", ".geojson") else ending
    return ".xml" if text.startswith("<?xml") and named not in (".kml", ".gpx") else named


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def _as_text(head: bytes) -> str:
    """Decode a file's beginning well enough to see its punctuation. Binary data gives no text."""
    is_utf16 = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = head.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")
    return "" if re.search("[\0-\x08]", text) else text


def _format_of_zip(path: Path, named: str) -> str:
    """Tell a workbook, KMZ and a zip of GIS files apart by their members."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
    except zipfile.BadZipFile:
        return named
    for member, ending in _MEMBERS.items():
        if member in members:
            return ending
    endings = {Path(member).suffix.lower() for member in members}
    if ".kml" in endings and ".shp" not in endings and named != ".zip":
        return ".kmz"
    # A workbook's parts may have other names than the usual ones.
    return ".xlsx" if "[Content_Types].xml" in members and named.startswith(".xls") else ".zip"
