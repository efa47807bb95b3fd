"""Bearings in words."""

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def compass_point(degrees: float) -> str:
    """Return the nearest of the eight compass points, such as "north-east"."""
    return _POINTS[round(degrees / 45) % 8]
