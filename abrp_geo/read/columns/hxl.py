"""Reads HXL, the row of hashtags that humanitarian spreadsheets carry under their header."""

import re
from collections.abc import Sequence
from typing import Any

from abrp_geo.read.table import Table, as_text
from abrp_geo.read.vocabulary.loading import vocabulary

_TAG = re.compile(r"#[A-Za-z]\w*(\s*\+\s*\w+)*")
# Any other attribute, such as +f or +hh, makes a column a part or something else.
_NEUTRAL = {"ind", "total", "all", "num", "idps", "displaced", "evacuated", "beds", "seats"}


def is_tag_row(cells: Sequence[Any]) -> bool:
    """Tell whether a row holds only hashtags."""
    texts = [as_text(cell) for cell in cells if cell is not None]
    return len(texts) > 1 and all(_TAG.fullmatch(text) for text in texts)


def tagged_roles(table: Table, wanted: Sequence[str]) -> dict[str, int]:
    """Return the column of each role that one tag gives, or of several the one with +total."""
    parts = [set(re.split(r"\s*\+\s*", tag.casefold())) - _NEUTRAL for tag in table.tags]
    roles = {}
    for role in wanted:
        for tag in vocabulary(table.contents, role).tags.terms:
            columns = [i for i, own in enumerate(parts) if own == set(tag.split("+"))]
            totals = [column for column in columns if "+total" in table.tags[column]]
            if len(columns := totals or columns) == 1:
                roles[role] = columns[0]
                break
    return roles
