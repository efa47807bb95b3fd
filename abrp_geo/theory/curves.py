"""The paper's [P2]: the best trip sizes for any satisfaction curve that never rises.

Of two ways to bring in the same number of people, one that has taken no longer and has earned no
less can be continued at least as well. So it is enough to keep, for each number, the pairs of
elapsed time and value that no other pair beats in both.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.curves import CurveFunction, Floats, values_of

# Trying this many pairs takes some seconds.
MAX_PAIRS = 50_000_000


class _Front(NamedTuple):
    """The undominated ways to bring in some number of people, the quickest first."""

    # The sum of √n over their trips.
    elapsed: Floats
    value: Floats
    # The size of each one's last trip, and its index in the front before that trip.
    last_size: NDArray[np.intp]
    before: NDArray[np.intp]


def best_sizes(people: int, capacity: int, curve: CurveFunction, kappa: float) -> tuple[int, ...]:
    """Return the sizes that maximise Σ nᵢ·S(κ·(√n₁ + … + √nᵢ)). Of equals, the quickest wins."""
    fronts, pairs = [_Front(np.zeros(1), np.zeros(1), np.zeros(1, int), np.zeros(1, int))], 0
    for count in range(1, people + 1):
        earlier = fronts[: -min(count, capacity) - 1 : -1]
        tried = sum(len(front.value) for front in earlier)
        pairs += tried
        # Fronts seldom shrink, so it is soon clear that there will be too many.
        if pairs + tried * (people - count) > MAX_PAIRS:
            raise InputError(messages.too_many_for_a_curve(people, MAX_PAIRS))
        fronts.append(_next_front(earlier, curve, kappa))
    sizes, index = [], len(fronts[-1].value) - 1
    while people:
        sizes.append(int(fronts[people].last_size[index]))
        index, people = int(fronts[people].before[index]), people - sizes[-1]
    return tuple(reversed(sizes))


def _next_front(earlier: list[_Front], curve: CurveFunction, kappa: float) -> _Front:
    """Add a trip of 1 to the first of the earlier fronts, of 2 to the second, and so on."""
    lengths = [len(front.value) for front in earlier]
    sizes = np.repeat(np.arange(1, len(earlier) + 1), lengths)
    elapsed = np.concatenate([f.elapsed + math.sqrt(size) for size, f in enumerate(earlier, 1)])
    value = np.concatenate([f.value for f in earlier]) + sizes * values_of(curve, kappa * elapsed)
    # The same trips in another order take the same time, but for rounding.
    order = np.lexsort((-value, elapsed.round(9)))
    best_so_far = np.maximum.accumulate(value[order])
    kept = order[np.append(True, best_so_far[1:] > best_so_far[:-1])]
    before = np.concatenate([np.arange(length) for length in lengths])
    return _Front(elapsed[kept], value[kept], sizes[kept], before[kept])
