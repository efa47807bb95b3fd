"""The flags, in the groups that `--help` shows. Most are keywords of the same name."""

import argparse
import math
from collections.abc import Callable, Collection
from typing import Any

METHODS = ("gr", "ordered", "regroup")


def _argument_type(expected: str, convert: Callable[[str], Any]) -> Callable[[str], Any]:
    """Make an argparse `type` that says what was expected when `convert` fails."""

    def converted(text: str) -> Any:
        try:
            return convert(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}") from None

    return converted


def _floats(count: int, text: str) -> tuple[float, ...]:
    if text.count(",") != count - 1:
        raise ValueError(text)
    return tuple(map(float, text.split(",")))


def _line_or_file(text: str) -> tuple[float, ...] | str:
    """Parse "1,0.01". Anything that is not a list of numbers is a file's name."""
    try:
        _floats(text.count(",") + 1, text)
    except ValueError:
        return text
    return _floats(2, text)


def _whole_numbers(text: str) -> list[int]:
    """Parse numbers and ranges, such as "2,4-6"."""
    spans = [[int(end) for end in part.split("-", 1)] for part in text.split(",")]
    if not all(span[0] <= span[-1] <= 100_000 for span in spans):
        raise ValueError(text)
    return [value for span in spans for value in range(span[0], span[-1] + 1)]


def _pair(text: str) -> tuple[str, str]:
    """Parse "KEY=value", with the key in lower case."""
    key, value = text.split("=", 1)
    return key.strip().lower(), value.strip()


def _meaning(text: str) -> tuple[str, str, str]:
    """Parse "ROLE:TEXT=MEANING". The text may hold both marks."""
    role, rest = text.split(":", 1)
    cell, meaning = rest.rsplit("=", 1)
    return role.strip().lower(), cell, meaning.strip()


def _lateness(text: str) -> tuple[str, int]:
    """Parse "bus-2=600"."""
    vehicle, seconds = text.rsplit("=", 1)
    return vehicle, int(seconds)


def _by_name(example: str) -> dict[str, Any]:
    """Define a flag that takes a number for each of several names, as in the example."""

    def convert(text: str) -> dict[str, float]:
        return {key: float(value) for key, value in map(_pair, text.split(","))}

    return {"type": _argument_type(f"a list such as {example}", convert), "metavar": example}


CAPACITY = _argument_type(
    "a whole number or `unlimited`", lambda t: math.inf if t == "unlimited" else int(t)
)
LATE = _argument_type("a vehicle and seconds, such as bus-2=600", _lateness)
NUMBER_OR_FILE = _argument_type(
    "a number or a file", lambda text: int(text) if text.lstrip("-").isdecimal() else text
)
NUMBERS = _argument_type("numbers such as 4,6 or 4-8", _whole_numbers)
SATISFACTION = _argument_type("two numbers A,B, or a file", _line_or_file)
_SECONDS: dict[str, Any] = {"type": int, "metavar": "S"}
_SWITCH: dict[str, Any] = {"action": "store_true"}

GROUPS: dict[str, dict[str, dict[str, Any]]] = {
    "fleet": {
        "capacity": {
            "type": CAPACITY,
            "metavar": "C",
            "help": "seats in a vehicle, or `unlimited`",
        },
        "vehicles": {
            "type": NUMBER_OR_FILE,
            "metavar": "N|FILE",
            "help": "how many (default 1), or a file with id, capacity, start, ready, profile",
        },
    },
    "roads (default: download around the points)": {
        "roads": {
            "metavar": "FILE",
            "help": ".osm.pbf, .osm, Overpass JSON, GraphML, or a layer of lines",
        },
        "place": {"metavar": "NAME", "help": "the region by name; only the name is sent"},
        "bbox": {
            "type": _argument_type("west,south,east,north", lambda text: _floats(4, text)),
            "metavar": "W,S,E,N",
            "help": "the region as a box, in degrees",
        },
        "refresh": _SWITCH | {"help": "download again, though the cache has these roads"},
    },
    "driving": {
        "vehicle": {"metavar": "PROFILE", "help": "bus (default), ambulance, or a TOML file"},
        "closures": {
            "metavar": "FILE",
            "help": "polygons, lines or points that close or slow roads",
        },
        "stop-side": {
            "choices": ("kerb", "any"),
            "help": "kerb (default), or any: may turn at stops",
        },
        "walk": {
            "type": float,
            "metavar": "M",
            "help": "those who can may walk this far to a pick-up point (default 0)",
        },
        "drive-on": {"choices": ("left", "right"), "help": "default: as the map shows"},
        "snap-limit": {
            "type": float,
            "metavar": "M",
            "help": "furthest from a road (default 350 m)",
        },
        "slowdown": {"type": float, "metavar": "X", "help": "every drive takes X times as long"},
        "emergency": _SWITCH | {"help": "use what OSM opens to emergency vehicles"},
    },
    "method": {
        "method": {
            "choices": METHODS,
            "help": "gr (default): the paper's rule; ordered: best in request order; "
            "regroup: by place",
        },
        "trips": {
            "metavar": "FILE",
            "help": "your own plan: a row for each stop in driving order, with vehicle, trip, id "
            "and optionally facility and people",
        },
        "objective": {
            "choices": ("mean", "last", "satisfaction"),
            "help": "the earliest mean arrival (default), the earliest last arrival, or the most "
            "satisfaction",
        },
        "max-delay": _SECONDS | {"help": "regroup: nobody is later than under ordered by more"},
        "time-limit": {
            "type": float,
            "metavar": "S",
            "help": "search this long; plans may then vary",
        },
        "seed": {"type": int, "metavar": "N", "help": "default 0"},
    },
    "times": {
        "load-time": _SECONDS | {"help": "for each person to board (default 0)"},
        "unload-time": _SECONDS | {"help": "for each person to leave (default 0)"},
        "start": {
            "metavar": "TIME",
            "help": "the clock time at second 0, such as 2026-03-14T09:30",
        },
        "zones": {
            "metavar": "FILE",
            "help": "polygons with a name, and any time of their order and deadline",
        },
        "timezone": {
            "metavar": "NAME",
            "help": "the incident's, such as Europe/Paris; default: the plan's, or this machine's",
        },
        "satisfaction": {
            "type": SATISFACTION,
            "metavar": "A,B|FILE",
            "help": "what an arrival is worth: A - B*seconds (default 1,0.00001), or a curve with "
            "the columns seconds, and satisfaction or one for each triage class",
        },
    },
    "triage and mobility (planning assumptions, not medical advice)": {
        "weights": _by_name("red=10,yellow=3,green=1,black=0.1")
        | {"help": "what a second counts for"},
        "seats": _by_name("wheelchair=2,stretcher=1.2") | {"help": "the floor that each takes"},
        "extra-load-time": _by_name("wheelchair=120,stretcher=180")
        | {"help": "on top of --load-time"},
    },
    "reading files": {
        "column": {
            "type": _argument_type("ROLE=NAME", _pair),
            "action": "append",
            "metavar": "ROLE=NAME",
            "help": "which column plays a role, such as lat, lon, address, id, time, people, "
            "priority, mobility, wheelchairs, companions, party, needs, beds, offers or capacity; "
            "may be repeated",
        },
        "value": {
            "type": _argument_type("ROLE:TEXT=MEANING", _meaning),
            "action": "append",
            "metavar": "ROLE:TEXT=MEANING",
            "help": "what a cell means, such as mobility:W3=wheelchair; may be repeated",
        },
        "crs": {"help": "the system of projected coordinates, such as EPSG:32632"},
        "layer": {
            "metavar": "NAME",
            "help": 'of the requests; for any file: "FILE|layername=NAME"',
        },
        "where": {
            "action": "append",
            "metavar": "COLUMN=VALUE",
            "help": "keep only these rows; also != and A,B",
        },
        "encoding": {"metavar": "NAME", "help": "of text that is not UTF-8, such as cp1250"},
        "date-order": {"choices": ("dmy", "mdy"), "help": "whether 03/04 is 3 April or March 4"},
    },
    "output": {
        "units": {"choices": ("km", "miles"), "help": "on the map and the sheets (default km)"},
        "language": {
            "metavar": "CODE|FILE",
            "help": "of sheets, radio orders and notices: en, es, fr, pt, ja, or a .po file",
        },
        "geojson": _SWITCH | {"help": "also write the layers as GeoJSON"},
        "anonymous": _SWITCH | {"help": "leave out names, addresses, notes and your own columns"},
        "json": _SWITCH | {"help": "print JSON and nothing else"},
    },
}


def add_flags(parser: argparse.ArgumentParser, names: Collection[str]) -> None:
    """Add the named flags to a command, each under the title of its group."""
    for title, flags in GROUPS.items():
        if wanted := [name for name in flags if name in names]:
            group = parser.add_argument_group(title)
            for name in wanted:
                group.add_argument(f"--{name}", **flags[name])
