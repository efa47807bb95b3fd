"""Travel times and paths between spots on the roads."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from abrp_geo.roads.geometry import Floats, Ints
from abrp_geo.roads.graph.network import ArcPosition, Network
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.roads.shortest_paths import Start

_ROWS_AT_ONCE = 256
_PATHS_KEPT = 60_000
# A table of fewer locations is quick to make again, and one of more takes too much memory.
_TABLES_KEPT = range(200, 2_500)


@dataclass(frozen=True)
class Path:
    """A drive along arcs, from `begin_m` along the first to `end_m` along the last."""

    arcs: Ints
    begin_m: float
    end_m: float
    seconds: int


# Where a location lets a vehicle stand. Unlike its number, that lasts from one re-plan to the next.
_Place = tuple[ArcPosition, ...]


@dataclass
class _Found:
    """What has been found on one network. A re-plan asks for most of it again."""

    paths: dict[tuple[_Place, _Place], Path] = field(default_factory=dict)
    # The last large table between all locations, and the row of each place in it.
    table: Ints = field(default_factory=lambda: np.zeros((0, 0), np.int64))
    rows: dict[_Place, int] = field(default_factory=dict)


_FOUND: WeakKeyDictionary[Network, _Found] = WeakKeyDictionary()


class RoadTimes:
    """The travel times between locations, computed when they are asked for.

    A location is an index into `spots`. One whose spot is None cannot be reached. Where there is no
    path, `between` gives `unreachable` seconds.
    """

    def __init__(self, network: Network, spots: Sequence[Spot | None], unreachable: int) -> None:
        self.network, self._unreachable = network, unreachable
        self.spots: list[Spot | None] = []
        # Two columns for each location; one with a single position repeats it.
        self._states = np.zeros((0, 2), np.int64)
        self._offsets, self._metres = np.zeros((0, 2)), np.zeros((0, 2))
        self.add(spots)
        self._start = cache(self._setting_off)
        self._found = _FOUND.setdefault(network, _Found())
        # By source, the one target whose time is overruled, and that time.
        self._fixed_legs: dict[int, tuple[int, int]] = {}

    def add(self, spots: Sequence[Spot | None]) -> range:
        """Add more spots, and return their locations."""
        states, metres = np.zeros((len(spots), 2), np.int64), np.zeros((len(spots), 2))
        offsets = np.full((len(spots), 2), np.nan)
        for row, spot in enumerate(spots):
            if spot:
                states[row], metres[row] = zip(*spot.positions, strict=True)
                offsets[row] = [self.network.offset_ms(p) for p in spot.positions]
        self._states = np.vstack([self._states, states])
        self._metres = np.vstack([self._metres, metres])
        self._offsets = np.vstack([self._offsets, offsets])
        self.spots += spots
        return range(len(self.spots) - len(spots), len(self.spots))

    def set_leg(self, source: int, target: int, seconds: int) -> None:
        """Overrule the time from a source to a target. Each source can have one such leg."""
        self._fixed_legs[source] = target, seconds

    def path(self, source: int, target: int) -> Path:
        """Return the fastest path between two locations. There must be one."""
        ends, fixed = (
            (self._positions(source), self._positions(target)),
            self._fixed_legs.get(source),
        )
        if (path := self._found.paths.get(ends)) is None:
            if len(self._found.paths) >= _PATHS_KEPT:
                self._found.paths.clear()
            path = self._found.paths[ends] = self._find_path(source, target)
        return replace(path, seconds=fixed[1]) if fixed and fixed[0] == target else path

    def _positions(self, location: int) -> tuple[ArcPosition, ...]:
        spot = self.spots[location]
        return spot.positions if spot else ()

    def _setting_off(self, location: int) -> Start:
        return self.network.setting_off(self._positions(location))

    def between(self, sources: ArrayLike, targets: ArrayLike) -> Ints:
        """Return a table of whole seconds from each source to each target."""
        rows, columns = np.asarray(sources, np.int64), np.asarray(targets, np.int64)
        is_kept = len(rows) in _TABLES_KEPT and np.array_equal(rows, columns)
        seconds = self._square(rows) if is_kept else self._seconds(rows, columns)
        for row, source in enumerate(rows.tolist() if self._fixed_legs else ()):
            if fixed := self._fixed_legs.get(source):
                seconds[row, columns == fixed[0]] = fixed[1]
        return seconds

    def _seconds(self, rows: Ints, columns: Ints) -> Ints:
        seconds = np.empty((len(rows), len(columns)), np.int64)
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            ms = self.milliseconds(rows[first : first + _ROWS_AT_ONCE], columns)
            rounded = np.floor(ms / 1000 + 0.5)
            seconds[first : first + _ROWS_AT_ONCE] = np.fmin(rounded, self._unreachable)
        return seconds

    def _square(self, locations: Ints) -> Ints:
        """Return the table between these locations, with as much as it can from the last one."""
        found, places = self._found, list(map(self._positions, locations.tolist()))
        before = np.array([found.rows.get(place, -1) for place in places])
        old, new = np.flatnonzero(before >= 0), np.flatnonzero(before < 0)
        table = np.empty((len(places), len(places)), np.int64)
        table[np.ix_(old, old)] = found.table[np.ix_(before[old], before[old])]
        if len(new):
            table[new] = self._seconds(locations[new], locations)
            table[np.ix_(old, new)] = self._seconds(locations[old], locations[new])
        found.table, found.rows = table, {place: row for row, place in enumerate(places)}
        return table.copy()

    def starts(self, locations: Ints) -> list[Start]:
        """Return the engine's start for each location."""
        return [self._start(location) for location in locations.tolist()]

    def arrivals_ms(self, starts: Sequence[Start], columns: Ints) -> Floats:
        """Return a table of milliseconds from each of the engine's starts to each location."""
        states, offsets = self._states[columns], self._offsets[columns]
        vertices, index = np.unique(self.network.inward[states].clip(0), return_inverse=True)
        table, index = self.network.engine.table(starts, vertices), index.reshape(-1, 2)
        ms: Floats = np.minimum(
            table[:, index[:, 0]] + offsets[:, 0], table[:, index[:, 1]] + offsets[:, 1]
        )
        return ms

    def milliseconds(self, rows: Ints, columns: Ints) -> Floats:
        """Return a table of milliseconds between locations, ignoring any `set_leg`."""
        ms, states = self.arrivals_ms(self.starts(rows), columns), self._states[columns]
        # A target further along the same arc is reached without passing any vertex.
        arcs = self.network.state_arcs
        row, column = np.nonzero(arcs[self._states[rows, :1]] // 2 == arcs[states[:, 0]] // 2)
        for side in range(2):
            here, there = (rows[row], side), columns[column]
            ahead = self._states[there] == self._states[here][:, None]
            ahead &= self._metres[there] >= self._metres[here][:, None]
            direct = np.where(ahead, self._offsets[there] - self._offsets[here][:, None], np.inf)
            ms[row, column] = np.minimum(ms[row, column], direct.min(axis=1))
        return ms

    def leg(self, source: int, target: int) -> int:
        """Return the seconds from one location to another. There must be a path."""
        return self.path(source, target).seconds

    def _find_path(self, source: int, target: int) -> Path:
        """Find the path whose time `between` gives."""
        network = self.network
        leaving, arriving = self._positions(source), self._positions(target)
        finish = [(int(network.inward[p.state]), network.offset_ms(p)) for p in arriving]
        ms, vertices = network.engine.path(self._start(source), finish)
        options: list[tuple[int, ArcPosition, ArcPosition, list[int]]] = [
            (network.offset_ms(end) - network.offset_ms(begin), begin, end, [])
            for begin in leaving
            for end in arriving
            if begin.state == end.state and begin.metres <= end.metres
        ]
        if vertices:
            first = (vertices[0], dict(self._start(source))[vertices[0]])
            begin = next(p for p in leaving if first in network.setting_off((p,)))
            end = next(p for p in arriving if network.inward[p.state] == vertices[-1])
            options.append((int(ms), begin, end, vertices))
        ms, begin, end, vertices = min(options, key=lambda option: option[0])
        arcs = np.append(network.state_arcs[begin.state], network.vertex_arcs[vertices])
        return Path(arcs, begin.metres, end.metres, (ms + 500) // 1000)

    def metres(self, path: Path) -> Floats:
        """Return how far the path runs on each of its arcs."""
        metres = self.network.roadmap.segments.lengths[path.arcs // 2]
        metres[-1] = path.end_m
        metres[0] -= path.begin_m
        return metres
