"""Gives each role to the column that scores best for it, and reports what stays in doubt."""

from collections.abc import Iterator

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.columns.advice import doubt_about
from abrp_geo.read.columns.fields import Field, Fields
from abrp_geo.read.columns.hxl import tagged_roles
from abrp_geo.read.columns.parsers.base import Column
from abrp_geo.read.columns.scoring import Match, Verdict, weigh
from abrp_geo.read.columns.selection import columns_named
from abrp_geo.read.table import (
    POSITION_FORMS,
    POSITION_ROLES,
    ReadOptions,
    Table,
)


def assign_roles(table: Table, fields: Fields, options: ReadOptions) -> None:
    """Fill `table.roles`: by the user's own choices, then by HXL tags, and then by the scores.

    The order of the columns matters only where two are as good, and the order of the fields never.
    """
    open_fields = _take_choices(table, fields, options)
    # Where the user has said which values to keep, those rows are in force.
    kept_by = (condition.column for condition in options.where if not condition.is_negated)
    selecting = {number for name in kept_by for number in columns_named(table.headers, name)}
    matches = [
        match
        for field in open_fields
        for match in _matches_for(field, table)
        if field.role != "status" or match.number not in selecting
    ]
    for tied in _assign_best(table, matches):
        _refuse_tie(table, tied)
    for field in fields.values():
        if field.role not in table.chosen and not field.applies(table):
            table.roles.pop(field.role, None)
    for field in open_fields:
        if field.default and field.applies(table) and not table.has_cells(field.role):
            own = [match for match in matches if match.field is field]
            if doubt := doubt_about(table, own):
                options.doubt(doubt)


def _take_choices(table: Table, fields: Fields, options: ReadOptions) -> list[Field]:
    """Give out the roles that `--column` or a tag settles, and return the fields that are left."""
    # An empty name switches a role off.
    wanted = [role for role in fields if (role, "") not in options.columns]
    for role, name in options.columns:
        numbers = columns_named(table.headers, name) if name else []
        if role in wanted and numbers and role not in table.roles:
            table.roles[role] = numbers[0]
            options.notes.columns_met.add((role, name))
    table.chosen = dict(table.roles)
    # A position that the user names is not overruled by one that is merely recognised.
    if form := next((form for form in POSITION_FORMS if table.chosen.keys() & form), None):
        wanted = [role for role in wanted if role in form or role not in POSITION_ROLES]
    for role, number in tagged_roles(table, wanted).items():
        if number not in table.used:
            table.roles.setdefault(role, number)
    table.sure = set(table.roles)
    if "status" in table.roles and fields["status"].is_repeatable:
        table.status_columns.add(table.roles.pop("status"))
    return [fields[role] for role in wanted if role not in table.roles]


def _matches_for(field: Field, table: Table) -> Iterator[Match]:
    """Yield the free columns that something speaks for. A part does only if it has no rival."""
    free = (n for n, header in enumerate(table.headers) if header and n not in table.used)
    matches = [match for n in free if (match := weigh(field, Column(table, n, field.role)))]
    has_rivals = sum(m.score.name_points > 0 and m.verdict > Verdict.WARN for m in matches) > 1
    for match in matches:
        is_held_back = has_rivals and not match.score.is_whole
        yield match._replace(verdict=min(match.verdict, Verdict.SUGGEST)) if is_held_back else match


def _assign_best(table: Table, matches: list[Match]) -> list[list[Match]]:
    """Assign the usable matches, the best first. Return those that tie, for each such role."""
    usable = [match for match in matches if match.verdict is Verdict.USE]
    # Whatever its name, a column goes to a role that its cells fit: "available" may be yes or no.
    fitting = {match.number for match in usable if match.score.fits}
    usable = [match for match in usable if match.parser.fit or match.number not in fitting]
    usable.sort(key=lambda match: (match.score, match.field.role), reverse=True)
    ties: dict[str, list[Match]] = {}
    for match in usable:
        field, taken = match.field, table.used
        if match.number in taken or field.role in table.roles or field.role in ties:
            continue
        if field.is_repeatable:
            table.status_columns.add(match.number)
            continue
        tied = [m for m in usable if m.field is field and m.score == match.score]
        tied = [m for m in tied if m.number not in taken]
        # For a role such as the name the first will do, as it will of an address's own lines.
        are_lines = field.role == "address" and match.score.is_sure
        if len(tied) > 1 and (field.default or field.is_required) and not are_lines:
            ties[field.role] = tied
            continue
        table.roles[field.role] = match.number
        if match.score.is_sure:
            table.sure.add(field.role)
    return list(ties.values())


def _refuse_tie(table: Table, tied: list[Match]) -> None:
    """Ask the user to choose between equal columns, unless a default or a position will do."""
    field = tied[0].field
    if field.role in (*POSITION_ROLES, "address") and table.has_coordinates:
        return
    if field.applies(table) and (field.is_required or tied[0].score.is_sure):
        names = [table.headers[match.number] for match in tied]
        raise InputError(messages.several_columns_for_role(table.source, names, field.role))
