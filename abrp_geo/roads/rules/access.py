"""Who may use a road or pass a node, and in which direction.

`modes` are the OSM keys that apply to the vehicle, the most specific first.
"""

from collections.abc import Mapping
from enum import IntEnum

Tags = Mapping[str, str]
Modes = tuple[str, ...]


class Access(IntEnum):
    """How freely a vehicle may use a road. `LAST_STRETCH` is only to reach or leave a stop."""

    CLOSED = 0
    LAST_STRETCH = 1
    OPEN = 2


# These single a vehicle out from the general traffic.
_SPECIAL_MODES = ("emergency", "bus", "psv")
_OTHER_TRAFFIC = (
    *("agricultural", "forestry", "military", "foot", "bicycle", "horse", "moped", "motorcycle"),
    *("taxi", "share_taxi", "minibus", "tram", "goods", "hgv", *_SPECIAL_MODES),
)
_FOR_ACCESS_ONLY = (
    *("private", "destination", "delivery", "customers", "permit", "residents", "discouraged"),
    *("employees", "staff", "visitors", "service"),
)
_MEANINGS = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "public"), Access.OPEN),
    **dict.fromkeys(_FOR_ACCESS_ONLY, Access.LAST_STRETCH),
    **dict.fromkeys(("no", "restricted", *_OTHER_TRAFFIC), Access.CLOSED),
}
_SPELLINGS = {
    **dict.fromkeys(("emergency_vehicle", "emergency_access"), "emergency"),
    **dict.fromkeys(("pedestrian", "pedestrians"), "foot"),
    **dict.fromkeys(("true", "1"), "yes"),
    **dict.fromkeys(("false", "0"), "no"),
    "reverse": "-1",
}
_BUS_TRAPS = ("bus_trap", "sump_buster")
# Any other barrier, such as a bollard, stops a vehicle unless its tags let that vehicle through.
_PASSABLE_BARRIERS = {
    *("no", "entrance", "toll_booth", "border_control", "cattle_grid", "height_restrictor"),
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "sally_port", "arch"),
}
_BANNED_DIRECTIONS = {
    "no": (),
    "yes": ("backward",),
    "-1": ("forward",),
    "reversible": ("forward", "backward"),
}


def is_roundabout(tags: Tags) -> bool:
    """Tell whether a way is part of a roundabout."""
    return tags.get("junction") in ("roundabout", "circular")


def way_access(tags: Tags, modes: Modes, direction: str) -> Access:
    """Return the access to a way in one direction, which is "forward" or "backward"."""
    if not _allows_direction(tags, modes, direction):
        return Access.CLOSED
    access, key = _stated(_with_implied(tags), modes, direction)
    if tags["highway"] in ("pedestrian", "track") and key in ("", "access"):
        return Access.CLOSED
    if tags["highway"] in ("service", "pedestrian", "track") and key not in _SPECIAL_MODES:
        return min(access, Access.LAST_STRETCH)
    return access


def node_access(tags: Tags, modes: Modes) -> Access:
    """Return the access through a node, such as a gate or a bollard."""
    access, key = _stated(_with_implied(tags), modes, "")
    barrier = tags.get("barrier", "no")
    is_low_kerb = barrier == "kerb" and tags.get("kerb") != "raised"
    # A bollard tagged access=yes is still in the way; one that names vehicles can be lowered.
    if barrier in _PASSABLE_BARRIERS or is_low_kerb or key not in ("", "access"):
        return access
    return Access.CLOSED


def is_singled_out(tags: Tags, modes: Modes) -> bool:
    """Tell whether a node's tags name this kind of vehicle as one that may pass."""
    access, key = _stated(tags, modes, "")
    return access == Access.OPEN and key in _SPECIAL_MODES


def _with_implied(tags: Tags) -> Tags:
    """Add the access tags that a busway, a bus trap or an emergency road implies.

    A road or a barrier that is built for one kind of traffic often does not say so again.
    """
    if tags.get("highway") == "busway" or tags.get("barrier") in _BUS_TRAPS:
        buses = "private" if tags.get("access") == "private" else "yes"
        return {"bus": tags.get("psv", buses), **tags, "access": "no"}
    if tags.get("service") in ("emergency_access", "emergency"):
        return {"emergency": "yes", **tags, "motorcar": "no"}
    return tags


def _stated(tags: Tags, modes: Modes, direction: str) -> tuple[Access, str]:
    """Return the access that the most specific tag gives, and that tag's key or ""."""
    meanings = ((_meaning(tags, key, modes, direction), key) for key in (*modes, "access"))
    access, key = next(((a, key) for a, key in meanings if a is not None), (Access.OPEN, ""))
    cars = _meaning(tags, "motorcar", modes, direction)
    # What holds a car back holds back anything larger that is not named.
    return access if cars is None or key in _SPECIAL_MODES else min(access, cars), key


def _meaning(tags: Tags, key: str, modes: Modes, direction: str) -> Access | None:
    """Return the access that one key gives, or None if it is missing or not understood."""
    text = tags.get(f"{key}:{direction}") or tags.get(key) or tags.get(f"access:{key}", "")
    if not text:
        return None
    # Where buses need a permit, ours is taken to have it.
    granted = (*modes, "permit") if key in _SPECIAL_MODES else modes
    meanings = (Access.OPEN if word in granted else _MEANINGS.get(word) for word in _words(text))
    return max((meaning for meaning in meanings if meaning is not None), default=None)


def _words(text: str) -> list[str]:
    """Split a tag's value into its parts, each in its standard spelling."""
    return [_SPELLINGS.get(word := part.strip(), word) for part in text.lower().split(";")]


def _allows_direction(tags: Tags, modes: Modes, direction: str) -> bool:
    """Tell whether the one-way rules let the vehicle drive in this direction.

    A value that gives no direction, such as `alternating`, changes nothing.
    """
    for key in (*(f"oneway:{mode}" for mode in modes), "oneway"):
        words = [word for word in _words(tags.get(key, "")) if word in _BANNED_DIRECTIONS]
        if words:
            is_banned = any(direction in _BANNED_DIRECTIONS[word] for word in words)
            if key != "oneway" or "reversible" in words:
                return not is_banned
            return not is_banned or _has_contraflow(tags, modes, direction)
    is_implied = is_roundabout(tags) or tags["highway"] in ("motorway", "motorway_link")
    return not is_implied or direction == "forward" or _has_contraflow(tags, modes, direction)


def _has_contraflow(tags: Tags, modes: Modes, direction: str) -> bool:
    """Tell whether a one-way street has a lane for this vehicle against the traffic."""
    special = [mode for mode in modes if mode in _SPECIAL_MODES]
    lanes = ("busway", "busway:left", "busway:right", "bus", "psv") if "bus" in special else ()
    return any(tags.get(key, "").startswith("opposite") for key in lanes) or any(
        tags.get(key) in ("yes", "designated", "opposite_lane", "1", "2")
        for mode in special
        for key in (f"{mode}:{direction}", f"lanes:{mode}:{direction}")
    )
