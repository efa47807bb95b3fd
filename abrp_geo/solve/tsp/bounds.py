"""Lower bounds on many tours at once: the Held–Karp bound, by subgradient steps on arrays."""

import numpy as np
from numpy.typing import NDArray

_CELLS_AT_ONCE = 150_000
_FIRST_STEP, _LAST_STEP = 0.3, 0.004


def tour_bounds(costs: NDArray[np.int64], steps: int) -> NDArray[np.int64]:
    """Return, for each matrix in the stack, a length that no tour from node 0 can beat.

    A tour is a spanning tree of the stops, an arc out of node 0 and an arc back, in which every
    stop is entered once and left once. That last rule is replaced by prices for entering and
    leaving each stop. Any prices give a true bound, with or without the triangle inequality; more
    steps give better prices.
    """
    batch = max(1, _CELLS_AT_ONCE // costs[0].size)
    bounds = [_ascend(costs[i : i + batch], steps) for i in range(0, len(costs), batch)]
    return np.ceil(np.concatenate(bounds) - 1e-4).astype(np.int64)


def _ascend(costs: NDArray[np.int64], steps: int) -> NDArray[np.float64]:
    """Adjust the prices step by step, and return the best bound seen for each matrix."""
    tours, stops = len(costs), costs.shape[1] - 1
    inner = costs[:, 1:, 1:].astype(np.float64)
    outward, homeward = costs[:, 0, 1:], costs[:, 1:, 0]
    # Start from prices that even out the two directions of each pair.
    asymmetry = (inner - inner.transpose(0, 2, 1)).mean(axis=2) / 2
    prices = np.stack([-asymmetry, asymmetry])
    best, momentum = np.zeros(tours), np.zeros_like(prices)
    for step in np.geomspace(_FIRST_STEP, _LAST_STEP, steps):
        leaving, entering = prices
        length, degrees = _spanning_tree(inner + leaving[:, :, None] + entering[:, None, :])
        for side, arcs in enumerate((homeward + leaving, outward + entering)):
            length += arcs.min(axis=1)
            degrees[side, np.arange(tours), arcs.argmin(axis=1)] += 1
        best = np.maximum(best, length - prices.sum(axis=(0, 2)))
        momentum = 0.5 * momentum + 0.5 * (degrees - 1)
        prices += step * best[:, None] / (stops + 1) * momentum
    return best


def _spanning_tree(arcs: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Return the length, and the out- and in-degrees, of each matrix's minimum spanning tree.

    This is Prim's algorithm, on the cheaper direction of each pair.
    """
    tours, stops = arcs.shape[:2]
    rows = np.minimum(arcs, arcs.transpose(0, 2, 1)).reshape(-1, stops)
    base = np.arange(tours) * stops
    joined = np.zeros((tours, stops))
    nearest = np.full((tours, stops), np.inf)
    parent = np.zeros((tours, stops), np.intp)
    newest = base
    for _ in range(stops - 1):
        joined.ravel()[newest] = nearest.ravel()[newest] = np.inf
        offered = rows[newest] + joined
        np.copyto(parent, newest[:, None], where=offered < nearest)
        np.minimum(nearest, offered, out=nearest)
        newest = base + nearest.argmin(axis=1)

    parents, children = parent[:, 1:], base[:, None] + np.arange(1, stops)
    flat = arcs.reshape(-1, stops)
    down, up = flat[parents, children % stops], flat[children, parents % stops]
    tails, heads = np.where(down <= up, (parents, children), (children, parents))
    degrees = [np.bincount(nodes.ravel(), minlength=tours * stops) for nodes in (tails, heads)]
    return np.minimum(down, up).sum(axis=1), np.stack(degrees).reshape(2, tours, stops)
