"""Shortest paths: contraction hierarchies where `routingkit-cch` is installed, else SciPy.

Both give the same times. A start is a list of (vertex, time already spent).
"""

import os
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from importlib.util import find_spec
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from abrp_geo.roads.geometry import Floats, Ints

HAS_HIERARCHIES = find_spec("routingkit_cch") is not None

Start = Sequence[tuple[int, int]]
MOST_STARTS = 64


class Engine(Protocol):
    """A way to find shortest paths in one graph."""

    def table(self, starts: Sequence[Start], targets: Ints) -> Floats:
        """Return the time from each start to each target vertex, infinite if there is no path."""

    def path(self, start: Start, finish: Start) -> tuple[float, list[int]]:
        """Return the fastest path's time and vertices: infinite and empty if there is none."""


def dissection_ranks(tails: Ints, heads: Ints, xy: Floats) -> Ints:
    """Rank the vertices so that those which divide the graph come last."""
    if not HAS_HIERARCHIES or not len(tails):
        return np.arange(len(xy))
    from routingkit_cch import compute_order_inertial

    x, y = (xy / 1e5).T.tolist()
    return np.argsort(compute_order_inertial(len(xy), tails.tolist(), heads.tolist(), y, x))


def make_engine(graph: csr_array, ranks: Ints) -> Engine:
    """Return the fastest engine that is installed. `ranks` come from `dissection_ranks`."""
    return Hierarchies(graph, ranks) if HAS_HIERARCHIES and graph.nnz else Dijkstra(graph)


class Hierarchies:
    """The `Engine` that uses contraction hierarchies.

    A query object is tied to its thread and is cheap to make, so each call makes its own.
    """

    _LEAST_CELLS_TO_SHARE = 20_000

    def __init__(self, graph: csr_array, ranks: Ints) -> None:
        import routingkit_cch as cch

        arcs = graph.tocoo()
        order = np.argsort(ranks, kind="stable").tolist()
        self._library = cch
        self._hierarchy = cch.CCH(order, arcs.row.tolist(), arcs.col.tolist(), True)
        self._metric = cch.CCHMetric(self._hierarchy, arcs.data.tolist())

    def table(self, starts: Sequence[Start], targets: Ints) -> Floats:
        table = np.full((len(starts), len(targets)), np.inf)

        def fill(rows: range) -> None:
            query = self._library.CCHOneToMany(self._metric, targets.tolist())
            for row in rows:
                if starts[row]:
                    # None, for no path, becomes NaN.
                    table[row] = query.distances_from_multi(starts[row])

        if table.size >= self._LEAST_CELLS_TO_SHARE:
            # The library releases the GIL while it searches.
            threads = min(8, os.cpu_count() or 1)
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(fill, (range(i, len(starts), threads) for i in range(threads))))
        elif table.size:
            fill(range(len(starts)))
        table[np.isnan(table)] = np.inf
        return table

    def path(self, start: Start, finish: Start) -> tuple[float, list[int]]:
        if not start or not finish:
            return np.inf, []
        found = self._library.CCHQuery(self._metric).run_multi(start, finish)
        return (np.inf, []) if found.distance is None else (found.distance, found.node_path)


class Dijkstra:
    """The `Engine` that uses SciPy.

    One extra vertex stands for the start. Each search writes that vertex's edges into spare slots
    at the end of the graph's arrays.
    """

    _CACHED_CELLS = 20_000_000

    def __init__(self, graph: csr_array) -> None:
        self._source = size = graph.shape[0]
        spare = np.full(MOST_STARTS, size, graph.indices.dtype)
        arrays = (
            np.append(graph.data.astype(np.float64), np.ones(len(spare))),
            np.append(graph.indices, spare),
            np.append(graph.indptr, graph.nnz + len(spare)).astype(graph.indices.dtype),
        )
        self._graph = csr_array(arrays, shape=(size + 1, size + 1))
        self._lock = threading.Lock()
        self._tree = lru_cache(max(1, self._CACHED_CELLS // size))(self._search)

    def _search(self, start: Start) -> tuple[Floats, Ints]:
        """Return the time from a start to every vertex, and each vertex's predecessor."""
        indices, weights = (a[-MOST_STARTS:] for a in (self._graph.indices, self._graph.data))
        with self._lock:
            indices[:], weights[:] = self._source, 1
            for slot, (vertex, spent) in enumerate(start):
                indices[slot], weights[slot] = vertex, spent + 1
            times, parents = dijkstra(self._graph, indices=self._source, return_predecessors=True)
        return times - 1, parents

    def table(self, starts: Sequence[Start], targets: Ints) -> Floats:
        rows = [self._tree(tuple(start))[0][targets] for start in starts]
        return np.reshape(rows, (len(starts), len(targets)))

    def path(self, start: Start, finish: Start) -> tuple[float, list[int]]:
        times, parents = self._tree(tuple(start))
        time, vertex = min(((times[v] + extra, v) for v, extra in finish), default=(np.inf, 0))
        vertices = []
        while time < np.inf and vertex != self._source:
            vertices.append(vertex)
            vertex = int(parents[vertex])
        return time, vertices[::-1]
