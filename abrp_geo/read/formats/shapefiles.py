"""Checks that a Shapefile is complete, and finds the encoding of its table."""

import codecs
import zipfile
from collections.abc import Iterable
from pathlib import Path

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.read.formats.delimited import guess_code_page

# Code page marks in a table's header that say nothing: none, and one that is written by default.
_UNRELIABLE_MARKS = (0x00, 0x57)
_BYTES_LOOKED_AT = 2_000_000


def check_parts(path: Path, shp_name: str, names: Iterable[str]) -> None:
    """Refuse a Shapefile whose .shx or .dbf is not among the `names` of the files beside it.

    Without its table it would still open, and every column would be lost.
    """
    present = {name.casefold() for name in names}
    needed = [shp_name[:-4] + suffix for suffix in (".shx", ".dbf")]
    if lacking := [part for part in needed if part.casefold() not in present]:
        raise InputError(messages.shapefile_incomplete(path, lacking))


def other_parts(path: Path) -> list[Path]:
    """Return the files beside a Shapefile that belong to it."""
    names = [(path.stem + suffix).casefold() for suffix in (".shx", ".dbf", ".prj", ".cpg")]
    return [other for other in path.parent.iterdir() if other.name.casefold() in names]


def table_encoding(path: Path, dataset: str, chosen: str | None) -> str | None:
    """Return the encoding of a Shapefile's table, or None to trust what the file declares.

    `chosen` is the user's encoding, which applies unless the table is ASCII or UTF-8.
    """
    table = _read_part(path, dataset, ".dbf")
    header_size = int.from_bytes(table[8:10], "little")
    names = (table[at : at + 11].partition(b"\0")[0] for at in range(32, header_size - 1, 32))
    text = b"\n".join([*names, *table[header_size:].split()])
    if text.isascii():
        return None
    # A name that is cut to ten bytes may end in half a letter.
    decoded = text.decode("utf-8", "replace")
    if decoded.count("\ufffd") <= sum(letter > "\x7f" for letter in decoded) / 10:
        return "utf-8"
    if chosen:
        try:
            return codecs.lookup(chosen).name
        except LookupError as error:
            raise InputError(messages.unknown_encoding(chosen)) from error
    if _read_part(path, dataset, ".cpg") or table[29] not in _UNRELIABLE_MARKS:
        return None
    guess = guess_code_page(text)
    warn(messages.shapefile_encoding_guessed(path, guess))
    return guess


def _read_part(path: Path, dataset: str, suffix: str) -> bytes:
    """Return the beginning of the Shapefile's part with this suffix, or nothing if it is absent."""
    if not dataset.startswith("/vsizip/"):
        for other in other_parts(path):
            if other.suffix.lower() == suffix:
                with other.open("rb") as file:
                    return file.read(_BYTES_LOOKED_AT)
        return b""
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if (dataset[:-4] + suffix).casefold().endswith("}/" + name.casefold()):
                with archive.open(name) as member:
                    return member.read(_BYTES_LOOKED_AT)
    return b""
