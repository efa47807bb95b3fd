"""Speeds, lengths and weights as OSM's mappers write them. Of several values the lowest counts."""

import math
import re
from collections.abc import Callable
from functools import lru_cache

_NUMBER = r"(\d{1,6}(?:[.,]\d{1,6})?)"
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_METRES = {"": 1.0, "m": 1.0, "meters": 1.0, "metres": 1.0, "cm": 0.01, "mm": 0.001}
_METRES |= dict.fromkeys(("in", "inches"), 0.0254)
_TONNES = {"": 1.0, "t": 1.0, "tonnes": 1.0, "kg": 0.001, "lbs": 0.00045359237, "lt": 1.016047}
_TONNES |= {"lb": _TONNES["lbs"]} | dict.fromkeys(("st", "ton", "tons"), 0.90718474)
# What a country's "XX:urban" and the like usually mean.
_ZONES = {
    "walk": 6.0,
    "living_street": 10.0,
    "bicycle_road": 30.0,
    "urban": 50.0,
    "nsl_restricted": 48.0,
    "rural": 80.0,
    "trunk": 90.0,
    "nsl_single": 96.0,
    "nsl_dual": 112.0,
    "motorway": 110.0,
    "none": math.inf,
}
_FASTEST_PLAUSIBLE_KMH = 200
_VALUES_KEPT = 4096


@lru_cache(_VALUES_KEPT)
def parse_speed(text: str) -> float | None:
    """Return a speed limit in km/h, infinite for `none`, or None if it is not understood."""
    return _lowest(text, _speed)


@lru_cache(_VALUES_KEPT)
def parse_length(text: str) -> float | None:
    """Return a length in metres, or None if it is not understood."""
    return _lowest(text, _length)


@lru_cache(_VALUES_KEPT)
def parse_weight(text: str) -> float | None:
    """Return a weight in tonnes, or None if it is not understood."""
    return _lowest(re.sub(r"(?<=\d),(?=\d{3}\b)", "", text), lambda one: _measure(one, _TONNES))


def _lowest(text: str, parse: Callable[[str], float | None]) -> float | None:
    values = (parse(part.strip()) for part in re.split(r"[;|]", text.lower()))
    return min(filter(None, values), default=None)


def _measure(text: str, units: dict[str, float]) -> float | None:
    """Parse a number and its unit, and multiply it by that unit's factor."""
    match = re.fullmatch(rf"{_NUMBER}\s*([a-z/]*)\.?", text)
    if not match or match[2] not in units:
        return None
    return float(match[1].replace(",", ".")) * units[match[2]]


def _speed(text: str) -> float | None:
    if zone := re.fullmatch(r"(?:[a-z-]+:)?(?:zone:?)?(\d{1,3})", text):
        text = zone[1]
    speed = _measure(text, _KMH)
    if speed is not None:
        return speed if 1 <= speed <= _FASTEST_PLAUSIBLE_KMH else None
    return _ZONES.get(text.rpartition(":")[2])


def _length(text: str) -> float | None:
    feet = rf"{_NUMBER}\s*(?:'|′|’|ft|feet)[\s-]*(?:{_NUMBER}\s*(?:\"|''|″|”|in|inches)?)?"
    if match := re.fullmatch(feet, text):
        whole, inches = (float((part or "0").replace(",", ".")) for part in match.groups())
        return whole * 0.3048 + inches * 0.0254
    return _measure(re.sub('["″”]$', "in", text), _METRES)
