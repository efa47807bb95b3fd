"""What keeps a vehicle from a road that it may use: its size, or the state of the road.

Each is put in words, which go into the reason why someone cannot be fetched.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from abrp_geo.model.profile import Profile
from abrp_geo.roads.rules.access import Modes, Tags, is_singled_out
from abrp_geo.roads.rules.quantities import parse_length, parse_weight

IMPASSABLE = "damage that the map shows"
_Signs = dict[str, tuple[str, ...]]
_DAMAGE: _Signs = {
    "impassable": ("yes",),
    "passable": ("no",),
    "status": ("impassable",),
    "smoothness": ("impassable",),
    "damage": ("destroyed", "collapsed"),
    "bridge": ("destroyed", "collapsed"),
    "destroyed": ("yes",),
    "collapsed": ("yes",),
}
_STATES_OF_A_WAY: dict[str, _Signs] = {
    # A road's class as the value of `construction` is a leftover from before it opened.
    "road works": {"construction": ("yes",)},
    "a road that is out of use": {"disused": ("yes",), "abandoned": ("yes",)},
    "a surface for tractors or four-wheel drives": {
        "smoothness": ("horrible", "very_horrible"),
        "4wd_only": ("yes",),
    },
}
# The bus's 2.6 m and 12.2 m are the US limits of 102 inches and 40 feet, rounded up.
_ROUNDING_M = 0.011
_CONDITION = re.compile(r"([^@;]+)@\s*(\([^)]*\)|[^;]*)")


class Limit(NamedTuple):
    words: str = ""
    # A sign that would keep the vehicle out lets it in to call at an address.
    is_for_access_only: bool = False


class _Size(NamedTuple):
    word: str
    value: float
    unit: str
    parse: Callable[[str], float | None]
    keys: tuple[str, ...]
    slack: float = 0


def variants(tags: Tags, key: str, modes: Modes, direction: str, ending: str = "") -> list[str]:
    """The values of a key that apply here, the most specific first."""
    return [tags[form] for form in _forms(key, modes, direction, ending) if form in tags]


@cache
def _forms(key: str, modes: Modes, direction: str, ending: str) -> list[str]:
    names = [*(f"{key}:{mode}" for mode in modes), key]
    return [form + ending for name in names for form in (f"{name}:{direction}", name)]


def limit_of(tags: Tags, profile: Profile, modes: Modes, direction: str) -> Limit:
    """`direction` is empty for a node."""
    if words := next(_obstacles(tags, profile, modes, direction), ""):
        return Limit(words)
    is_for_access_only = False
    for size in _sizes(profile):
        for key in size.keys:
            stated = variants(tags, key, modes, direction)
            if not stated or _fits(size, stated[0]):
                continue
            excepted = {
                who for who, value in _exceptions(tags, key, modes, direction) if _fits(size, value)
            }
            if excepted.intersection(modes):
                continue
            if "destination" not in excepted:
                return Limit(
                    f"a {size.word} limit of {size.parse(stated[0]):.3g} {size.unit} "
                    f"(the {profile.name}: {size.value:g} {size.unit})"
                )
            is_for_access_only = True
    return Limit("", is_for_access_only)


def is_damaged(tags: Tags) -> bool:
    """Even for those on foot, to whom a road's smoothness is nothing."""
    return _shows(tags, {key: values for key, values in _DAMAGE.items() if key != "smoothness"})


def _shows(tags: Tags, signs: _Signs) -> bool:
    return any(tags[key].lower() in signs[key] for key in tags.keys() & signs.keys())


def _obstacles(tags: Tags, profile: Profile, modes: Modes, direction: str) -> Iterator[str]:
    for words, signs in ({IMPASSABLE: _DAMAGE} | (_STATES_OF_A_WAY if direction else {})).items():
        if _shows(tags, signs):
            yield words
    if not profile.fords and (tags.get("ford", "no") != "no" or tags.get("highway") == "ford"):
        yield "a ford"
    is_barrier = not direction and "barrier" in tags
    if is_barrier and tags.get("locked") == "yes" and not is_singled_out(tags, modes):
        yield "a locked gate"
    # On any other node, a width is that of a crossing or a door.
    if direction or is_barrier:
        widths = (
            parse_length(tags.get(k, "")) for k in ("width:carriageway", "width", "est_width")
        )
        if (width := next(filter(None, widths), profile.width_m)) < profile.width_m:
            yield f"a width of {width:.3g} m (the {profile.name}: {profile.width_m:g} m)"


def _sizes(profile: Profile) -> tuple[_Size, ...]:
    return (
        _Size("height", profile.height_m, "m", parse_length, ("maxheight", "maxheight:physical")),
        _Size("width", profile.width_m, "m", parse_length, ("maxwidth",), _ROUNDING_M),
        _Size("width", profile.width_m, "m", parse_length, ("maxwidth:physical",)),
        _Size("length", profile.length_m, "m", parse_length, ("maxlength",), _ROUNDING_M),
        _Size("weight", profile.weight_t, "t", parse_weight, ("maxweight", "maxweightrating")),
    )


def _fits(size: _Size, text: str) -> bool:
    limit = size.parse(text)
    return not limit or limit + size.slack >= size.value


def _exceptions(tags: Tags, key: str, modes: Modes, direction: str) -> Iterator[tuple[str, str]]:
    """Who has another limit, and which. A condition with a time in it matches nobody."""
    for value in variants(tags, key, modes, direction, ":destination"):
        yield "destination", value
    for text in variants(tags, key, modes, direction, ":conditional"):
        for value, condition in _CONDITION.findall(text):
            for who in re.split("[;,]", condition.strip("() ")):
                yield who.strip(), value
