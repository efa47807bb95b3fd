"""Recognises by their first bytes the files that are not what their names say."""

import re
from pathlib import Path

from abrp_geo import messages
from abrp_geo.errors import InputError

_SIGNATURES = (
    (rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html)", messages.file_is_web_page),
    (rb"%PDF-", messages.file_is_pdf),
    (rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*", messages.file_is_picture),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d1AY", messages.file_is_compressed),
    (rb"version https://git-lfs", messages.file_is_lfs_pointer),
)


def check_signature(path: Path) -> None:
    """Refuse a file that is empty or of a kind that we cannot read, and say what it is."""
    with path.open("rb") as file:
        beginning = file.read(512)
    if not beginning:
        raise InputError(messages.file_is_empty(path))
    for pattern, refusal in _SIGNATURES:
        if re.match(pattern, beginning):
            raise InputError(refusal(path))
    if path.suffix.lower() == ".xml":
        raise InputError(messages.file_is_plain_xml(path))
