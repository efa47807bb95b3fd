"""Parses numbers, and yes and no, as people type them. Each parser returns None if it cannot."""

import math
import re
import unicodedata
from typing import Any

from abrp_geo.read.table import as_text
from abrp_geo.read.vocabulary.loading import word_list
from abrp_geo.read.vocabulary.terms import plain

_BLANKS = {"", "na", "nan", "none", "null", "nil", "unknown"}
_TICKS = {*"✓✔☑✅√○◯〇●", "✔\ufe0f", "☑\ufe0f"}
_COUNT_UNIT = re.compile(
    r"(?i)^(?:約|约|~|ca\.|approx\.?) ?"
    r"|(?<=\d) ?(?:[人名床席位명]|persons?|people|pax|ppl|beds?|seats?"
    r"|personas|pessoas|personnes|personen|persone|camas|betten|plazas|чел\.?)$"
)
_DASHES = str.maketrans("−–—‐‑٫", "-----.")


def is_blank(cell: Any) -> bool:
    """Tell whether the cell is empty, or one of the usual ways to write that nothing is known."""
    return cell is None or (isinstance(cell, str) and plain(cell) in _BLANKS and cell not in _TICKS)


def says_none(cell: Any) -> bool:
    """Tell whether the cell says that there is nothing, which a blank does not."""
    text = as_text(cell)
    # A single letter, such as F, may be a name.
    is_no = (len(text) > 1 or not text.isascii()) and parse_yes_no(text) is False
    return is_no or text in word_list("none")


def cleaned(text: str) -> str:
    """Return the text with ordinary digits, minus signs and spaces.

    The guards that make a spreadsheet treat a cell as text, ' and ="…", are taken off.
    """
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    text = "".join(c for c in text if unicodedata.category(c) != "Cf").strip()
    return re.sub(r'^="(.*)"$', r"\1", text).removeprefix("'")


def parse_number(cell: Any) -> float | None:
    """Parse a number. A single comma or point is the decimal mark; others must group thousands."""
    if isinstance(cell, bool):
        return None
    text = cleaned(as_text(cell))
    grouped = re.fullmatch(r"[+-]?\d{1,3}([ ,.'’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", text)
    if grouped and (grouped[1] not in ".," or len(re.findall("[.,]", text)) > 1):
        text = text.replace(grouped[1], "")
    if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", text[:400]):
        return None
    number = float(text[:400].replace(",", "."))
    return number if math.isfinite(number) and len(text) < 400 else None


def could_be_thousands(cell: Any) -> bool:
    """Tell whether the cell is like 1,200 or 1.200, whose mark may be decimal or for thousands."""
    return isinstance(cell, str) and bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cleaned(cell)))


def parse_count(cell: Any) -> int | None:
    """Parse a whole number of 0 or more, with or without its unit."""
    if isinstance(cell, str) and not cell.isdecimal():
        cell = _COUNT_UNIT.sub("", cleaned(cell))
    if could_be_thousands(cell):
        digits = re.sub("[.,]", "", cleaned(cell))
        return None if digits.endswith("000") else int(digits)
    number = parse_number(cell)
    return int(number) if number is not None and 0 <= number < 1e9 and number % 1 == 0 else None


def is_unknown_count(cell: Any) -> bool:
    """Tell whether the cell stands for a missing number, as -1, -999 and "tbd" do in registers."""
    text = cleaned(as_text(cell))
    is_code = re.fullmatch(r"-(1|9+|8{2,}|7{2,})(\.0+)?", text)
    return bool(is_code) or text in word_list("not_known")


def parse_yes_no(cell: Any) -> bool | None:
    """Parse a word or mark for yes or no."""
    text = as_text(cell)
    if text in _TICKS or text in word_list("yes"):
        return True
    return False if text in word_list("no") else None
