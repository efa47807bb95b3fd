"""The `--where` option, which keeps only some of a file's rows."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.table import Condition, ReadOptions, Row, Table, as_text, cell_key
from abrp_geo.read.values.cells import parse_number, parse_yes_no
from abrp_geo.read.vocabulary.terms import plain

log = logging.getLogger(__name__)


def columns_named(headers: Sequence[str], name: str) -> list[int]:
    """Return the columns of this name, by number. Case and punctuation count only if they must."""
    exact = [i for i, own in enumerate(column_names(headers)) if name in (own, headers[i])]
    return exact or [i for i, header in enumerate(headers) if plain(header) == plain(name)]


def column_names(headers: Sequence[str]) -> list[str]:
    """Return a name for each column. The second that is headed "No." is "No. (2)"."""
    seen, names = Counter[str](), []
    for header in headers:
        seen[header] += 1
        names.append(f"{header} ({seen[header]})" if seen[header] > 1 else header)
    return names


def parse_condition(text: str) -> Condition:
    """Parse COLUMN=VALUE or COLUMN!=VALUE. A value with commas also stands for each part."""
    column, equals, value = text.partition("=")
    if not equals or not column.removesuffix("!").strip():
        raise InputError(messages.where_malformed(text))
    values = (value, *value.split(","))
    return Condition(column.removesuffix("!").strip(), values, column.endswith("!"))


def selected(table: Table, rows: Iterable[Row], options: ReadOptions) -> Iterator[Row]:
    """Yield the rows that meet every condition whose column the table has."""
    tests = [
        (columns[0], condition, set(map(_comparable, condition.values)))
        for condition in options.where
        if (columns := columns_named(table.headers, condition.column))
    ]
    if not tests:
        yield from rows
        return
    options.notes.conditions_met.update(condition for _, condition, _ in tests)
    kept, seen = 0, Counter[str]()
    for row in rows:
        cells = (row.cells[column] if column < len(row.cells) else None for column, _, _ in tests)
        texts = list(map(as_text, cells))
        seen[texts[0]] += 1
        if all(
            (_comparable(text) in keys) != condition.is_negated
            for text, (_, condition, keys) in zip(texts, tests, strict=True)
        ):
            kept += 1
            yield row
    log.info(messages.where_keeps_rows(table.source, kept, seen.total()))
    options.notes.left_out["rows by --where"] += seen.total() - kept
    if seen and not kept:
        values = [text[:40] for text, _ in seen.most_common()]
        raise InputError(messages.where_leaves_no_row(table.source, tests[0][1].column, values))


def _comparable(text: str) -> object:
    """Return a cell in a form in which case and spacing do not count, 7 is 007, and yes is true."""
    text = cell_key(text)
    if text[:1].isdigit() or text[:1] == "-":
        return text if (number := parse_number(text)) is None else number
    answer = parse_yes_no(text) if text in ("yes", "no", "true", "false") else None
    return text if answer is None else answer
