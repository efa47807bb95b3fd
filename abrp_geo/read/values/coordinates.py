"""Parses one position or shape, however it is written. Each parser returns None if it cannot."""

import re
import warnings
from typing import Any

import shapely

from abrp_geo.read.table import as_text
from abrp_geo.read.values.cells import cleaned, parse_number
from abrp_geo.read.values.links import parse_link

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW])? ?([+-])? ?{_PART}"
    rf"(?:(?: ?[°:D] ?| ){_PART}(?:(?: ?[':M] ?| ){_PART} ?\"?| ?')?| ?°)?"
    r" ?([NSEW])?"
)
_MARKS = str.maketrans("º˚′’‘´″”“", "°°''''\"\"\"")
_MGRS = re.compile(r"(\d{1,2})([C-HJ-NP-X][A-HJ-NP-Z][A-HJ-NP-V])((?:\d\d){3,5})")
_LONGEST_PAIR = 100
_AXES = {"N": "lat", "S": "lat", "E": "lon", "W": "lon"}


def parse_angle(cell: Any) -> tuple[float, str] | None:
    """Parse a coordinate, as a plain number or as degrees, minutes and seconds.

    Return the number and its axis: "lat" or "lon" if a hemisphere says which, and otherwise "".
    """
    text = cleaned(as_text(cell).translate(_MARKS)).upper().replace("''", '"')
    match = _ANGLE.fullmatch(" ".join(text.split()))
    if not match:
        number = parse_number(cell)
        return None if number is None else (number, "")
    before, sign, *texts, after = match.groups()
    parts = [float(part.replace(",", ".")) for part in texts if part]
    if (before and after) or any(p >= 60 for p in parts[1:]) or any(p % 1 for p in parts[:-1]):
        number = parse_number(cell)
        return None if number is None else (number, "")
    hemisphere = before or after or ""
    if sign == "-" and hemisphere in ("N", "E"):
        return None
    degrees = sum(part / 60**power for power, part in enumerate(parts))
    is_negative = sign == "-" or hemisphere in ("S", "W")
    return (-degrees if is_negative else degrees), _AXES.get(hemisphere, "")


def parse_pair(text: str) -> tuple[float, float] | None:
    """Parse (lat, lon) from a pair of coordinates, an MGRS reference or a map link.

    The latitude is taken to come first, unless hemispheres say otherwise.
    """
    if linked := parse_link(text):
        return linked
    if len(text) > _LONGEST_PAIR:
        return None
    text = cleaned(text.translate(_MARKS)).strip("()[] ")
    if grid := _MGRS.fullmatch("".join(text.upper().split())):
        return _from_mgrs(f"{int(grid[1]):02d}{grid[2]}{grid[3]}")
    for separator in (r"[;/]", r", ", ",", " ", r"(?<=[NSEW])"):
        halves = (
            (parse_angle(text[: cut.start()]), parse_angle(text[cut.end() :]))
            for cut in re.finditer(separator, text)
        )
        readings = {_lat_first(first, second) for first, second in halves if first and second}
        readings.discard(None)
        if len(readings) == 1:
            return readings.pop()
        if separator == "," and text.count(",") == 3:
            a, b, c, d = text.split(",")
            return parse_pair(f"{a}.{b};{c}.{d}")
    return None


def _lat_first(first: tuple[float, str], second: tuple[float, str]) -> tuple[float, float] | None:
    """Order two angles as (lat, lon). Return None if only one has an axis, or both the same."""
    if bool(first[1]) != bool(second[1]) or (first[1] and first[1] == second[1]):
        return None
    return (second[0], first[0]) if first[1] == "lon" else (first[0], second[0])


def _from_mgrs(reference: str) -> tuple[float, float] | None:
    from mgrs import MGRS
    from mgrs.core import MGRSError

    try:
        with warnings.catch_warnings():
            # It only warns of a square that lies outside its latitude band, which is a typing slip.
            warnings.simplefilter("error", RuntimeWarning)
            lat, lon = MGRS().toLatLon(reference)
    except (MGRSError, RuntimeWarning):
        return None
    return float(lat), float(lon)


def parse_shape(cell: Any) -> Any:
    """Parse a Shapely geometry from WKT, or a point from anything that `parse_pair` reads."""
    if isinstance(cell, shapely.Geometry):
        return cell
    text = as_text(cell)
    if re.match(r"(SRID=4326;)?\s*(MULTI|POINT|LINE|POLY|GEOM)", text, re.IGNORECASE):
        try:
            return shapely.force_2d(shapely.from_wkt(text.rpartition(";")[2], on_invalid="ignore"))
        except (NotImplementedError, UnicodeError):
            return None
    pair = parse_pair(text)
    return None if pair is None else shapely.Point(pair[::-1])


def looks_like_position(cell: Any) -> bool:
    """Tell whether the cell is a link, a grid reference, or two numbers that each have decimals."""
    is_telling = re.search(r"\d[.,]\d{3}.*\d[.,]\d{3}|[A-Z]{2} ?\d{3}", as_text(cell))
    return bool(is_telling) and parse_shape(cell) is not None
