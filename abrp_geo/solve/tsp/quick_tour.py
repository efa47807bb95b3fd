"""Good tours in microseconds, for estimates and for when time has run out."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

# Each round of improvement looks at every pair of stops.
_MOST_STOPS_TO_IMPROVE = 150


def cycle_length(costs: NDArray[np.int64], cycle: Sequence[int]) -> int:
    """Return the length of the cycle, including the arc back to its first node."""
    return int(costs[cycle, [*cycle[1:], cycle[0]]].sum())


def quick_cycle(costs: NDArray[np.int64]) -> list[int]:
    """Return a short cycle through every node, beginning with node 0."""
    return grow_cycle(costs, [0], range(1, len(costs)))


def grow_cycle(costs: NDArray[np.int64], cycle: Sequence[int], nodes: Iterable[int]) -> list[int]:
    """Insert each node where it costs least, then improve the cycle. Its first node stays first."""
    grown = list(cycle)
    for node in nodes:
        closed = np.array([*grown, grown[0]])
        here, following = closed[:-1], closed[1:]
        detours = costs[here, node] + costs[node, following] - costs[here, following]
        grown.insert(int(detours.argmin()) + 1, node)
    while 3 <= len(grown) <= _MOST_STOPS_TO_IMPROVE and _improve(costs, grown):
        pass
    return grown


def _improve(costs: NDArray[np.int64], cycle: list[int]) -> bool:
    """Make the best move of one stop, or reversal of a stretch. Return False if none helps."""
    size = len(cycle)
    closed = np.array([*cycle, cycle[0]])
    along = costs[closed[:, None], closed]
    arcs = along.diagonal(1)
    later = np.arange(size)[:, None] < np.arange(size)

    # Entry (i, j) reverses the stops after arc i up to the tail of arc j.
    backwards = np.concatenate([[0], (along.diagonal(-1) - arcs).cumsum()])
    reversals = along[:-1, :-1] + along[1:, 1:] - arcs[:, None] - arcs
    reversals = np.where(later, reversals + backwards[:-1] - backwards[1:, None], 0)

    # Entry (i, j) moves stop i + 1 into arc j.
    saved = arcs[:-1] + arcs[1:] - along.diagonal(2)
    moves = along[:-1, 1:-1].T + along[1:-1, 1:] - arcs - saved[:, None]
    np.fill_diagonal(moves, 0)
    np.fill_diagonal(moves[:, 1:], 0)

    if min(reversals.min(), moves.min()) >= 0:
        return False
    if reversals.min() < moves.min():
        i, j = divmod(int(reversals.argmin()), size)
        cycle[i + 1 : j + 1] = cycle[j:i:-1]
    else:
        i, j = divmod(int(moves.argmin()), size)
        cycle.insert(j + 1 if j < i else j, cycle.pop(i + 1))
    return True
