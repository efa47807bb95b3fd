"""Google's encoded polyline format, on arrays: a city's streets take milliseconds."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

LEG_DECIMALS = 6
BACKGROUND_DECIMALS = 5
# Pairs of numbers. Each ends in a letter of the lower half, and none has more than 35 bits.
_WHOLE = re.compile(r"(?:[_-~]{0,6}[?-^][_-~]{0,6}[?-^])*+")


def encode_many(lonlat: NDArray[np.float64], starts: NDArray[np.int64], decimals: int) -> list[str]:
    """Encode each line `lonlat[starts[i]:starts[i + 1]]`; `starts` ends with the point count."""
    scaled = np.rint(lonlat[:, ::-1] * 10**decimals).astype(np.int64)
    deltas = np.diff(scaled, axis=0, prepend=np.zeros((1, 2), np.int64))
    deltas[starts[:-1]] = scaled[starts[:-1]]
    zigzag = ((deltas << 1) ^ (deltas >> 63)).reshape(-1, 1)
    chunks = max(1, -(-int(zigzag.max(initial=0)).bit_length() // 5))
    rest = zigzag.astype(np.uint32) >> (5 * np.arange(chunks, dtype=np.uint32))
    used = rest > 0
    used[:, 0] = True
    letters = rest[used]
    # The bit of 32 says that the number goes on in the next letter.
    letters = np.where(letters > 31, (letters & 31) | 32, letters)
    text = (letters + 63).astype(np.uint8).tobytes().decode("ascii")
    cuts = np.concatenate([[0], np.cumsum(used.sum(axis=1))])[2 * starts].tolist()
    return [text[cuts[i] : cuts[i + 1]] for i in range(len(cuts) - 1)]


def encode(lonlat: NDArray[np.float64], decimals: int = LEG_DECIMALS) -> str:
    """Encode one line of (lon, lat) rows."""
    return encode_many(lonlat, np.array([0, len(lonlat)]), decimals)[0]


def is_whole(text: str) -> bool:
    """Tell whether a text can be decoded."""
    return bool(_WHOLE.fullmatch(text))


def decode_many(texts: Sequence[str], decimals: int = LEG_DECIMALS) -> list[NDArray[np.float64]]:
    """Decode each line to (lon, lat) rows."""
    letters = np.frombuffer("".join(texts).encode("ascii"), np.uint8).astype(np.int64) - 63
    if not len(letters):
        return [np.empty((0, 2)) for _ in texts]
    ends = np.flatnonzero(letters < 32)
    firsts = np.concatenate([[0], ends[:-1] + 1])
    position = np.arange(len(letters)) - np.repeat(firsts, ends - firsts + 1)
    zigzag = np.add.reduceat((letters & 31) << (5 * position), firsts)
    totals = np.append([0, 0], (zigzag >> 1) ^ -(zigzag & 1)).reshape(-1, 2).cumsum(axis=0)
    starts = np.searchsorted(ends, np.cumsum([0, *map(len, texts)])) // 2
    # The running total goes on from line to line, so each line's own beginning is taken off.
    lonlat = (totals[1:] - totals[starts[:-1]].repeat(np.diff(starts), axis=0))[
        :, ::-1
    ] / 10**decimals
    return [lonlat[first:end] for first, end in pairwise(starts.tolist())]


def decode(text: str, decimals: int = LEG_DECIMALS) -> NDArray[np.float64]:
    """Decode one line to (lon, lat) rows."""
    return decode_many([text], decimals)[0]
