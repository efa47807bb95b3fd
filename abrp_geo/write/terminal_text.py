"""Tables in plain text, and text that is safe to print."""

import re
from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """Replace control characters by "?", so that users' text cannot steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


def table(rows: Iterable[Sequence[object]], left: int = 1) -> str:
    """Align rows in columns: the first `left` to the left, and the rest to the right."""
    cells = [[" ".join(str(cell).split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column < left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )
