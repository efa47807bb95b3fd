"""Reads a centre-line layer's names, classes and directions, in OSM's words."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from abrp_geo.model.profile import BUS
from abrp_geo.read.columns.parsers.base import Parser, Weight
from abrp_geo.read.columns.parsers.words import Words
from abrp_geo.read.table import as_text
from abrp_geo.read.values.cells import parse_yes_no
from abrp_geo.read.vocabulary.loading import vocabulary, word_list
from abrp_geo.read.vocabulary.terms import plain

NO_ROAD = "none"
_OSM_CLASSES = {plain(name): name for name in BUS.speeds_kmh}
_COMPASS = {"n": 0.0, "e": 90.0, "s": 180.0, "w": 270.0}
_COMPASS |= {
    word + ending: _COMPASS[word[0]]
    for word in ("north", "east", "south", "west")
    for ending in ("", "bound")
} | {letter + "b": bearing for letter, bearing in _COMPASS.items()}


class StreetName(Parser):
    """A street's whole name. "Alder" does not fit beside a column that says "Alder St"."""

    @cached_property
    def fit(self) -> float:
        table, own = self.column.table, self.column.number
        names = [row for row in table.rows[:200] if row.cells[own] is not None]
        others = (n for n, header in enumerate(table.headers) if header in self.column.words.names)
        for other in others:
            pairs = [(as_text(row.cells[own]), as_text(row.cells[other])) for row in names]
            if sum(f"{name} " in longer for name, longer in pairs) > len(pairs) / 2:
                return 0.0
        return 1.0


class RoadClass(Words):
    """A value of OSM's `highway`, or `NO_ROAD`."""

    choices = ("primary", "residential", "service", "path")

    def read(self, cell: Any) -> str | None:
        return class_of(as_text(cell))

    def weight(self) -> Weight:
        signs = word_list("class_signs", "roads")
        # By values and not by rows, so that names such as "Railway Street" are outnumbered.
        are_classes = 2 * sum(map(signs.is_in, self.column.texts)) > len(self.column.texts)
        return Weight.CLEAR if are_classes else Weight.RULES_OUT


class Direction(Words):
    """The way in which a line may be driven."""

    choices = ("yes", "-1", "no")

    @cached_property
    def fit(self) -> float:
        # With one value that is not known, the others may belong to another scheme.
        return 0.0 if self.unclear() else 1.0

    def read(self, cell: Any) -> object:
        return directions_of({*self.column.texts, as_text(cell)})[as_text(cell)]

    def weight(self) -> Weight:
        column = self.column
        has_compass = any(isinstance(self.read(text), float) for text in column.texts)
        # Under a name such as "direction", N and S are as a rule a part of the street's name.
        is_prefix = has_compass or set(map(plain, column.texts)) == {"n"}
        if is_prefix and not column.words.words.is_in(column.header):
            return Weight.RULES_OUT
        return Weight.NEUTRAL


def class_of(text: str) -> str | None:
    """Return a value of `highway`, or `NO_ROAD`, or None if the text is not known."""
    if (key := plain(text)).startswith("trackgrade"):
        return "track"
    classes, _ = vocabulary("roads", "class").values.find(text)
    return _OSM_CLASSES.get(key) or next(iter(classes), None)


def class_for_speed(kmh: float | None) -> str:
    """Return the class of a road that has only a speed limit, or not even that."""
    least = (("trunk", 90), ("primary", 70), ("tertiary", 55))
    return next((name for name, limit in least if kmh and kmh >= limit), "residential")


def directions_of(values: Collection[str]) -> dict[str, str | float | None]:
    """Return for each of a column's values one of `oneway`, or a compass bearing, or None.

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
        said = {True: "yes", False: "no", None: None}[parse_yes_no(value)]
        meanings[value] = own.get(key, vocabulary("roads", "oneway").values.of_whole(key) or said)
    return meanings
