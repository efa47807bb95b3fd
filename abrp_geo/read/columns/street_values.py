"""A centre-line layer's classes, directions and speeds, in OSM's words."""

from collections.abc import Collection

from abrp_geo.model.profile import BUS
from abrp_geo.read.columns.clues import has_word, vocabulary
from abrp_geo.read.values.cells import parse_yes_no, plain

NO_ROAD = "none"
# The first that fits counts. The codes are those of the US Census Bureau's TIGER files.
_CLASS_WORDS = {
    NO_ROAD: """footway footpath path trail cycleway bikeway bike bridleway steps stairs stairway
        sidewalk walkway pedestrian corridor platform rail railroad railway tram ferry river stream
        raceway runway proposed planned paper unbuilt unimproved vacated abandoned construction
        fußweg radweg sendero sentier sentiero""",
    "trunk_link": "ramp slip onramp offramp interchange",
    "motorway": "motorway freeway interstate autobahn autopista autoroute autostrada",
    "trunk": "trunk expressway schnellstraße autovía",
    "service": "service alley driveway parking private",
    "tertiary": "tertiary collector distributor kreisstraße sammelstraße colectora",
    "secondary": "secondary minor_arterial landesstraße secundaria secondaire secondaria",
    "residential": """residential local street neighborhood neighbourhood lane wohnstraße
        gemeindestraße locale residencial""",
    "primary": "primary arterial principal major main highway bundesstraße hauptstraße primaria",
}
_CODES = {
    **dict.fromkeys(("s1500", "s1710", "s1720", "s1820", "s1830"), NO_ROAD),
    **dict.fromkeys(("s1640", "s1730", "s1740", "s1750", "s1780"), "service"),
    **dict.fromkeys(("minorarterial", "arterialminor"), "secondary"),
    **dict.fromkeys(("s1100",), "motorway"),
    **dict.fromkeys(("s1200",), "primary"),
    **dict.fromkeys(("s1400",), "residential"),
    **dict.fromkeys(("s1630",), "trunk_link"),
} | {plain(name): name for name in BUS.speeds_kmh}
_OUT_OF_USE = """proposed planned paper unbuilt platted future vacated retired abandoned removed
    closed inactive demolished construction impassable"""

_WAYS = {
    "yes": "ft forward with increasing positive one_way",
    "-1": "tf backward reverse against decreasing negative",
    "no": "b bd both two_way bidirectional none alternating",
    "reversible": "reversible closed",
}
_COMPASS = {"n": 0.0, "e": 90.0, "s": 180.0, "w": 270.0}
_COMPASS |= {
    word + ending: _COMPASS[word[0]]
    for word in ("north", "east", "south", "west")
    for ending in ("", "bound")
} | {letter + "b": bearing for letter, bearing in _COMPASS.items()}


def class_of(text: str) -> str | None:
    """A value of `highway`, or `NO_ROAD`; None if it is not known."""
    if (key := plain(text)).startswith("trackgrade"):
        return "track"
    known = (name for name, words in _CLASS_WORDS.items() if has_word(text, words))
    return _CODES.get(key) or next(known, None)


def class_for_speed(kmh: float | None) -> str:
    least = (("trunk", 90), ("primary", 70), ("tertiary", 55))
    return next((name for name, limit in least if kmh and kmh >= limit), "residential")


def is_out_of_use(status: str) -> bool:
    return has_word(status, _OUT_OF_USE)


def directions_of(values: Collection[str]) -> dict[str, str | float | None]:
    """For each of a column's values: one of `oneway`, or a compass bearing; None if not known.

    A letter means different things in different schemes, so the other values tell which it is.
    """
    keys = {value: "-1" if value == "-1" else plain(value) for value in values}
    used = set(keys.values())
    own: dict[str, str | float] = {"-1": "-1"}
    if used & {"ft", "tf"} and not used & {"y", "yes"}:
        # Esri's N closes both directions.
        own["n"] = "reversible" if "" in used or "b" in used else "no"
    elif {"w", "a"} <= used:
        own |= {"w": "yes", "a": "-1", "t": "no", "p": "reversible"}
    elif "b" in used:
        own |= {"f": "yes", "t": "-1"}
    elif used & _COMPASS.keys() - {"n"}:
        own |= _COMPASS
    meanings: dict[str, str | float | None] = {}
    for value, key in keys.items():
        said = parse_yes_no(value) if key else None
        worded = next((way for way, words in _WAYS.items() if key in vocabulary(words)), None)
        meanings[value] = own.get(key, worded or {True: "yes", False: "no", None: None}[said])
    return meanings
