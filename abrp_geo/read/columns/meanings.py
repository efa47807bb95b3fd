"""The `--value` option, which says what a cell means."""

from collections.abc import Mapping

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.columns.fields import BY_CONTENTS
from abrp_geo.read.columns.parsers.base import Column
from abrp_geo.read.table import Table, as_text, cell_key
from abrp_geo.read.values.cells import is_blank


def checked_meanings(role: str, meanings: Mapping[object, object]) -> dict[str, str]:
    """Return a role's meanings by `cell_key`. Refuse one that could not stand in a cell itself."""
    if not isinstance(meanings, Mapping):
        raise InputError(messages.meanings_not_a_mapping(role))
    parsers = []
    for contents, fields in BY_CONTENTS.items():
        if role in fields:
            table = Table(source="", headers=[role], rows=[], row_word="row", contents=contents)
            parsers.append(fields[role].parser(Column(table, 0, role)))
    for cell, meaning in meanings.items():
        if not is_blank(meaning) and all(parser.read(meaning) is None for parser in parsers):
            raise InputError(messages.meaning_not_known(role, cell, meaning, parsers[0].remedy([])))
    return {cell_key(cell): as_text(meaning) for cell, meaning in meanings.items()}
