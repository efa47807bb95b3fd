"""What keeps a vehicle from a road that it may use: its size, or the state of the road.

Each limit is a `Message`, which goes into the reason why someone cannot be fetched.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.profile import Profile
from abrp_geo.roads.rules.access import Modes, Tags, is_singled_out
from abrp_geo.roads.rules.quantities import parse_length, parse_weight

_TagValues = dict[str, tuple[str, ...]]
_DAMAGE: _TagValues = {
    "impassable": ("yes",),
    "passable": ("no",),
    "status": ("impassable",),
    "smoothness": ("impassable",),
    "damage": ("destroyed", "collapsed"),
    "bridge": ("destroyed", "collapsed"),
    "destroyed": ("yes",),
    "collapsed": ("yes",),
}
_STATES_OF_A_WAY: tuple[tuple[Callable[[], Message], _TagValues], ...] = (
    # A road's class as the value of `construction` is a leftover from before it opened.
    (messages.limit_road_works, {"construction": ("yes",)}),
    (messages.limit_disused_road, {"disused": ("yes",), "abandoned": ("yes",)}),
    (
        messages.limit_rough_surface,
        {"smoothness": ("horrible", "very_horrible"), "4wd_only": ("yes",)},
    ),
)
# The bus's 2.6 m and 12.2 m are the US limits of 102 inches and 40 feet, rounded up.
_ROUNDING_M = 0.011
_CONDITION = re.compile(r"([^@;]+)@\s*(\([^)]*\)|[^;]*)")


class Limit(NamedTuple):
    """What keeps a vehicle from a way or a node. `message` is None if nothing does."""

    message: Message | None = None
    # The vehicle is too large, but the sign makes an exception for reaching an address.
    is_for_access_only: bool = False


class _Size(NamedTuple):
    """One of a vehicle's dimensions, with the OSM keys that limit it."""

    describe: Callable[[float, str, float], Message]
    value: float
    parse: Callable[[str], float | None]
    keys: tuple[str, ...]
    slack: float = 0


def variants(tags: Tags, key: str, modes: Modes, direction: str, ending: str = "") -> list[str]:
    """Return the values of a key that apply to this vehicle and direction, most specific first."""
    return [tags[form] for form in _forms(key, modes, direction, ending) if form in tags]


@cache
def _forms(key: str, modes: Modes, direction: str, ending: str) -> list[str]:
    """List the forms of a key, such as "maxweight:bus:forward", the most specific first."""
    names = [*(f"{key}:{mode}" for mode in modes), key]
    return [form + ending for name in names for form in (f"{name}:{direction}", name)]


def limit_of(tags: Tags, profile: Profile, modes: Modes, direction: str) -> Limit:
    """Find what keeps the vehicle from a way or a node. `direction` is empty for a node."""
    if obstacle := next(_obstacles(tags, profile, modes, direction), None):
        return Limit(obstacle)
    is_for_access_only = False
    for size in _sizes(profile):
        for key in size.keys:
            stated = variants(tags, key, modes, direction)
            if not stated or not (limit := _exceeded(size, stated[0])):
                continue
            excepted = {
                who
                for who, value in _exceptions(tags, key, modes, direction)
                if not _exceeded(size, value)
            }
            if excepted.intersection(modes):
                continue
            if "destination" not in excepted:
                return Limit(size.describe(limit, profile.name, size.value))
            is_for_access_only = True
    return Limit(None, is_for_access_only)


def is_damaged(tags: Tags) -> bool:
    """Tell whether the map shows damage that stops even walkers. Smoothness does not count."""
    return _has_any(tags, {key: values for key, values in _DAMAGE.items() if key != "smoothness"})


def _has_any(tags: Tags, wanted: _TagValues) -> bool:
    """Tell whether any of the keys has one of the values that are listed for it."""
    return any(tags[key].lower() in wanted[key] for key in tags.keys() & wanted.keys())


def _obstacles(tags: Tags, profile: Profile, modes: Modes, direction: str) -> Iterator[Message]:
    """Yield what is physically in the way, such as damage, a ford or a locked gate."""
    if _has_any(tags, _DAMAGE):
        yield messages.limit_damage()
    if direction:
        yield from (describe() for describe, wanted in _STATES_OF_A_WAY if _has_any(tags, wanted))
    if not profile.fords and (tags.get("ford", "no") != "no" or tags.get("highway") == "ford"):
        yield messages.limit_ford()
    is_barrier = not direction and "barrier" in tags
    if is_barrier and tags.get("locked") == "yes" and not is_singled_out(tags, modes):
        yield messages.limit_locked_gate()
    # On any other node, a width is that of a crossing or a door.
    if direction or is_barrier:
        widths = (
            parse_length(tags.get(k, "")) for k in ("width:carriageway", "width", "est_width")
        )
        if (width := next(filter(None, widths), profile.width_m)) < profile.width_m:
            yield messages.limit_narrow_road(width, profile.name, profile.width_m)


def _sizes(profile: Profile) -> tuple[_Size, ...]:
    height_keys, weight_keys = ("maxheight", "maxheight:physical"), ("maxweight", "maxweightrating")
    return (
        _Size(messages.limit_on_height, profile.height_m, parse_length, height_keys),
        _Size(messages.limit_on_width, profile.width_m, parse_length, ("maxwidth",), _ROUNDING_M),
        _Size(messages.limit_on_width, profile.width_m, parse_length, ("maxwidth:physical",)),
        _Size(
            messages.limit_on_length, profile.length_m, parse_length, ("maxlength",), _ROUNDING_M
        ),
        _Size(messages.limit_on_weight, profile.weight_t, parse_weight, weight_keys),
    )


def _exceeded(size: _Size, text: str) -> float | None:
    """Return the limit that a tag's value states, if the vehicle exceeds it."""
    limit = size.parse(text)
    return limit if limit and limit + size.slack < size.value else None


def _exceptions(tags: Tags, key: str, modes: Modes, direction: str) -> Iterator[tuple[str, str]]:
    """Yield who is granted another limit, and that limit.

    A condition with a time in it is yielded whole, and so matches no vehicle.
    """
    for value in variants(tags, key, modes, direction, ":destination"):
        yield "destination", value
    for text in variants(tags, key, modes, direction, ":conditional"):
        for value, condition in _CONDITION.findall(text):
            for who in re.split("[;,]", condition.strip("() ")):
                yield who.strip(), value
