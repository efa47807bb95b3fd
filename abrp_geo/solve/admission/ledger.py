"""A record of the beds that have been promised, which grants further wishes while all still fit."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.beds import BedNeed, can_house

# Bed needs, each with its count.
Needs: TypeAlias = tuple[tuple[BedNeed, int], ...]


class Wish(NamedTuple):
    """A wish to give up the needs that are `held` for the first of the `options` that fits.

    An option must ask no less than what is held. The wish is made `times` times over.
    """

    held: Needs
    options: tuple[BedNeed, ...]
    times: int = 1


class Ledger:
    """The bed needs that have been promised. There is always a way to meet them all."""

    def __init__(self, beds: Sequence[int]) -> None:
        self._beds, self._promised = beds, Counter[BedNeed]()

    def allows(self, held: Needs, option: BedNeed) -> bool:
        """Tell whether one wish could be granted now."""
        return self._fits(self._after([(held, option, 1)]))

    def grant(self, wishes: Sequence[Wish]) -> list[dict[BedNeed | None, int]]:
        """Grant the wishes in order. Return how often each got each option, or None for none.

        A long run of wishes is checked at once, and the first that fails is found by bisection.
        What has failed once will fail later too, so there are few such searches.
        """
        numbers: dict[tuple[Needs, tuple[BedNeed, ...]], int] = {}
        kind_of = np.array([numbers.setdefault(w[:2], len(numbers)) for w in wishes], np.intp)
        pending = np.repeat(np.arange(len(wishes)), [wish.times for wish in wishes])
        granted: list[dict[BedNeed | None, int]] = [{} for _ in wishes]
        failed: set[tuple[Needs, BedNeed | None]] = set()
        while len(pending):
            best = [
                (held, next((option for option in options if (held, option) not in failed), None))
                for held, options in numbers
            ]
            count = self._grant_run(best, kind_of[pending])
            wish_numbers, times = np.unique(pending[:count], return_counts=True)
            for wish, more in zip(wish_numbers.tolist(), times.tolist(), strict=True):
                option = best[kind_of[wish]][1]
                granted[wish][option] = granted[wish].get(option, 0) + more
            if len(pending := pending[count:]):
                failed.add(best[kind_of[pending[0]]])
        return granted

    def _grant_run(
        self, changes: Sequence[tuple[Needs, BedNeed | None]], run: NDArray[np.intp]
    ) -> int:
        """Make as many as fit of a run of changes, which are given by number. Return how many."""

        def after(count: int) -> Counter[BedNeed]:
            times = np.bincount(run[:count], minlength=len(changes)).tolist()
            return self._after((*change, n) for change, n in zip(changes, times, strict=True))

        count = len(run)
        if not self._fits(after(count)):
            count = bisect_left(range(1, count), True, key=lambda n: not self._fits(after(n)))
        self._promised = after(count)
        return count

    def _after(self, changes: Iterable[tuple[Needs, BedNeed | None, int]]) -> Counter[BedNeed]:
        promised = self._promised.copy()
        for held, option, times in changes:
            if option and times:
                promised[option] += times
                promised.subtract({need: count * times for need, count in held})
        return +promised

    def _fits(self, needs: Counter[BedNeed]) -> bool:
        return needs == self._promised or can_house(needs, self._beds)


@lru_cache(4096)
def tiers(
    facilities: frozenset[int], wanted: tuple[frozenset[int], ...]
) -> tuple[frozenset[int], ...]:
    """Return ever wider choices among the facilities, the last being all of them.

    `wanted` has a set of facilities for each thing that is wanted, the most important first.
    """
    misses = {f: [f not in having for having in wanted] for f in facilities}
    ranks = sorted(set(map(tuple, misses.values())))
    return tuple(frozenset(f for f in facilities if tuple(misses[f]) <= rank) for rank in ranks)
