"""Bearings, roads and positions in words."""

from abrp_geo import messages
from abrp_geo.messages import Message

_COMPASS = (
    *(messages.compass_north, messages.compass_north_east),
    *(messages.compass_east, messages.compass_south_east),
    *(messages.compass_south, messages.compass_south_west),
    *(messages.compass_west, messages.compass_north_west),
)


def compass_point(degrees: float) -> Message:
    """Return the nearest of the eight compass points, such as "north-east"."""
    return _COMPASS[round(degrees / 45) % 8]()


def road_called(name: str) -> Message:
    """Name a road. One that the map knows only by a number, such as "1", becomes "road 1"."""
    if not name:
        return messages.road_without_name()
    # OSM parts the numbers of a road that has several by semicolons.
    name = name.replace(";", "/")
    return messages.by_name(name) if any(map(str.isalpha, name)) else messages.road_number(name)


def position_text(lat: float, lon: float) -> str:
    """Return a position to about a metre. In every language it has the form that map apps take."""
    return f"{lat:.5f}, {lon:.5f}"
