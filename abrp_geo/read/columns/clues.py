"""Words within a column's name, in scripts with spaces and without."""

import re
from functools import cache, lru_cache

from abrp_geo.read.values.cells import plain

# From Thai on, Unicode's scripts put no spaces between words, or join them freely.
_FIRST_UNSPACED = "\u0e00"


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    """Split at spaces, punctuation, digits and capitals in the middle of a word."""
    parts = re.split(r"[\s\d_.,;:/#+?()\[\]（）-]+|(?<=[a-z])(?=[A-Z])", name)
    return tuple(filter(None, map(plain, parts)))


@cache
def vocabulary(words: str) -> frozenset[str]:
    return frozenset(map(plain, words.split()))


def mentions(name: str, words: str) -> bool:
    """A long word may stand anywhere, one of four letters at either end, a short one only alone."""
    parts, whole = words_of(name), plain(name)
    return any(
        word in whole
        if len(word) > 4 or word[0] >= _FIRST_UNSPACED
        else word in parts
        or (len(word) == 4 and any(p.startswith(word) or p.endswith(word) for p in parts))
        for word in vocabulary(words)
    )


def has_word(name: str, words: str) -> bool:
    """As `mentions`, but where there are spaces only whole words count."""
    parts, whole = words_of(name), plain(name)
    return any(w in parts or (w[0] >= _FIRST_UNSPACED and w in whole) for w in vocabulary(words))
