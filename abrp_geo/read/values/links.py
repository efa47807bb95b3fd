"""Parses positions as phones share them: map links, `geo:` URIs, and ODK's geopoints."""

import re
from urllib.parse import unquote

_NUMBER = r"([+-]?\d{1,3}(?:\.\d+)?)"
_PAIR = rf"{_NUMBER}\s*,[\s+]*{_NUMBER}(?![\d.])"
# In order of preference: a marked position, and then the middle of the view.
_IN_A_LINK = tuple(
    map(
        re.compile,
        (
            rf"!3d{_NUMBER}!4d{_NUMBER}",
            rf"[?&]mlat={_NUMBER}&mlon={_NUMBER}",
            rf"[?&](?:q|query|daddr|destination|coordinate|markers?)=(?:loc:)?{_PAIR}",
            rf"/(?:place|search)/{_PAIR}",
            rf"[?&](?:ll|center)={_PAIR}",
            rf"[?&]cp={_NUMBER}~{_NUMBER}",
            rf"/@{_PAIR}",
            rf"#map=[\d.]+/{_NUMBER}/{_NUMBER}",
            rf"(?i)^geo:{_PAIR}",
        ),
    )
)
# Latitude, longitude, altitude and accuracy.
_GEOPOINT = re.compile(r"(-?\d{1,2}\.\d+) (-?\d{1,3}\.\d+) -?\d+(?:\.\d+)?(?: \d+(?:\.\d+)?)?")
_LONGEST = 2_000
# These put the longitude first, or use a shifted datum.
_OTHER_CONVENTIONS = re.compile(r"yandex|2gis|baidu|amap\.|gaode|;crs=(?!wgs84)", re.IGNORECASE)


def parse_link(text: str) -> tuple[float, float] | None:
    """Return the (lat, lon) in the text, or None. A shortened link is never followed."""
    text = text[:_LONGEST].strip()
    found = _GEOPOINT.fullmatch(text)
    if (
        not found
        and re.search(r"(?i)^geo:|https?://|\bmaps\b", text)
        and not _OTHER_CONVENTIONS.search(text)
    ):
        text = unquote(text)
        # A route's link has several positions, and the middle of its view is none of them.
        patterns = () if "/dir/" in text and "destination=" not in text else _IN_A_LINK
        found = next(filter(None, (pattern.search(text) for pattern in patterns)), None)
    return (float(found[1]), float(found[2])) if found else None
