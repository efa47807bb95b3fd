"""Reads CSV and its relatives, in whatever encoding and with whatever separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.read.table import Row

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = "cp1251 cp1253 cp1255 cp1256 cp874 cp932 gb18030 big5 cp949 koi8_r cp866 cp1252"
_SEPARATORS = "\t;,|"
_LINES_SNIFFED = 60


def decode(content: bytes, source: str, encoding: str | None) -> str:
    """Return a file's text. `source` names the file in messages.

    A byte order mark, or the zero bytes of UTF-16, settle the encoding. Otherwise try UTF-8, and
    then `encoding` or, without one, a guess.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    if not marked and content[:400].count(0) > len(content[:400]) / 5:
        marked = (
            "utf-16-le" if content[1:400:2].count(0) > content[:400:2].count(0) else "utf-16-be"
        )
    for name in [marked] if marked else ["utf-8", encoding]:
        try:
            text = content.decode(name) if name else _decode_by_guess(content, source)
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text.rstrip("\0"):
            return text.rstrip("\0\x1a").replace("\ufeff", "")
    if named := marked or encoding:
        raise InputError(messages.not_text_in_encoding(source, named))
    raise InputError(messages.not_text_in_any_encoding(source))


def _decode_by_guess(content: bytes, source: str) -> str:
    text = content.decode("utf-8", "replace")
    if text.count("\ufffd") < len(re.findall("[^\0-\x7f\ufffd]", text)) / 2:
        warn(messages.damaged_letters(source))
        return text
    guess = guess_code_page(content)
    warn(messages.encoding_guessed(source, guess))
    return content.decode(guess)


def guess_code_page(content: bytes) -> str:
    """Return the likeliest encoding of text that is not UTF-8.

    Accented Latin letters come one or two at a time, and other scripts come in runs.
    """
    runs = re.findall(rb"(?:[\x81-\x90][\x40-\x7e]|[\x80-\xff])+", content[:200_000])
    if sum(len(run) > 2 for run in runs) > len(runs) / 4:
        from charset_normalizer import from_bytes

        lines = [line for line in content[:200_000].splitlines() if not line.isascii()]
        # A text that is too short for statistics can be told by its lead bytes: those of the
        # common Chinese characters run from B0 to D7, and those of Korean only up to C8.
        leads = [lead for run in runs for lead in run[::2]]
        is_paired = all(len(run) % 2 == 0 for run in runs) and len(leads) > 3
        if is_paired and min(leads) >= 0xB0 and 0xC8 < max(leads) <= 0xD7:
            return "gb18030"
        if best := from_bytes(b"\n".join(lines), cp_isolation=_CODE_PAGES.split()).best():
            return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"


def split_rows(text: str, source: str) -> Iterator[Row]:
    """Yield each row that is not blank, with the number of the line on which it begins."""
    # Excel reads, and some programs write, a first line that names the separator.
    stated = re.match(r'"?sep=(.)"?[^\r\n]*', text)
    text = text[stated.end() :] if stated else text
    separator = stated[1] if stated else max(_SEPARATORS, key=lambda s: _count_even_rows(text, s))
    reader, line = _reader(text, separator), 1
    for cells in _unwrapped(reader, separator):
        if reader.line_num > line and _swallows_rows(cells, separator):
            raise InputError(messages.unclosed_quotation_mark(source, line))
        if any(cell.strip() for cell in cells):
            yield Row(line, [cell.strip() or None for cell in cells])
        line = reader.line_num + 1


def _reader(text: str, separator: str) -> Any:
    # A flood's outline in WKT is far longer than the default limit on a cell.
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 28))
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _unwrapped(rows: Iterable[list[str]], separator: str) -> Iterator[list[str]]:
    """Yield the rows, splitting again each that is wrapped whole in quotation marks.

    A spreadsheet saves them so if it has opened the file with the wrong separator. It may wrap only
    the lines that had quotation marks. In a lone address or title, a space follows each comma.
    """
    width = 0
    for cells in rows:
        inner = cells
        if len(cells) == 1 and re.search(rf"{re.escape(separator)}(?! )", cells[0]):
            inner = [cell for part in _reader(cells[0], separator) for cell in part]
        if not width and any(cells):
            width = len(inner)
        # Under a header of one column, "43.7,7.4" is one cell.
        yield inner if width > 1 else cells


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Tell whether a cell of several lines holds later rows, because a quote is not closed.

    A note may run over several lines too, but those do not look like rows of numbers.
    """
    later_lines = (line for cell in cells if "((" not in cell for line in cell.splitlines()[1:])
    return any(
        separator in line and len(re.findall(r"\d[.,°]\d", line)) > 1 for line in later_lines
    )


def _count_even_rows(text: str, separator: str) -> int:
    """Count the first rows that the separator splits into the commonest number of cells.

    The true separator scores highest, since it splits the header and the rows alike.
    """
    rows = islice(_unwrapped(_reader(text[:300_000], separator), separator), _LINES_SNIFFED)
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    return max(widths.values(), default=0)
