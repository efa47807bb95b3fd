"""Bearings in words."""

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def compass_point(degrees: float) -> str:
    return _POINTS[round(degrees / 45) % 8]
