"""Rows that were typed into a form, whose roles are known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from abrp_geo.read.table import Row, Table, tidy


@dataclass(frozen=True)
class TypedRows:
    """Rows of values by role. They all have the same roles, and no column has to be recognised."""

    rows: Sequence[Mapping[str, Any]]

    def as_table(self, contents: str) -> Table:
        """Return a table with a column for each role."""
        headers = list(self.rows[0])
        roles = {role: number for number, role in enumerate(headers)}
        statuses = {roles.pop("status")} if "status" in roles else set()
        return Table(
            source=f"the {contents} table",
            headers=headers,
            rows=[Row(n, [tidy(row[h]) for h in headers]) for n, row in enumerate(self.rows, 1)],
            row_word="row",
            roles=roles,
            chosen={role: number for number, role in enumerate(headers)},
            sure=set(headers),
            status_columns=statuses,
        )
