"""Chooses which layers of a GIS file close roads.

A published flood map also has layers for its frame (the area that was surveyed) and its base map.
"""

import re
from itertools import takewhile
from pathlib import Path

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.read.vocabulary.loading import word_list


def closure_layers(path: Path, names: list[str]) -> list[str]:
    """Return the layers that close roads: all of them, unless some plainly close nothing."""
    # The layers of one product share a prefix, which may well have "flood" or "AOI01" in it.
    prefix = _shared_prefix(names)
    short = {name: name.removeprefix(prefix) for name in names}
    frames = [name for name in names if _is_frame(short[name])]
    hazards = [n for n in names if n not in frames and _has(short[n], "hazard_layers")]
    base = [n for n in names if n not in hazards and _has(short[n], "base_layers")]
    if not frames and (not base or len(names) == 1):
        return names
    rest = [name for name in names if name not in frames and name not in base]
    if not hazards and len(rest) == 1 and _has(prefix, "hazard_layers"):
        hazards = rest
    if not hazards:
        raise InputError(messages.closure_layer_needed(path, names, path.name))
    others = [name for name in names if name not in hazards]
    warn(messages.closure_layers_chosen(path, hazards, others, path.name))
    return hazards


def _is_frame(name: str) -> bool:
    """Tell whether the layer is the surveyed area. A name such as AOI01 only numbers a product."""
    return _has(re.sub(r"(?i)aoi_?\d+", "", name), "frame_layers")


def _has(name: str, words: str) -> bool:
    return word_list(words, "closures").is_in(name)


def _shared_prefix(names: list[str]) -> str:
    """Return the whole words, each with its underscore, with which all of several names begin."""
    columns = zip(*(name.split("_")[:-1] for name in names), strict=False)
    shared = takewhile(lambda words: len(words) > 1 and len(set(words)) == 1, columns)
    return "".join(f"{words[0]}_" for words in shared)
