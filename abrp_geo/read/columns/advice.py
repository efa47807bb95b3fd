"""Words the warning that a role has no column, though one of the table's might give it."""

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.read.columns.parsers.base import quoted
from abrp_geo.read.columns.scoring import Match, Verdict
from abrp_geo.read.table import Table


def doubt_about(table: Table, matches: list[Match]) -> Message | None:
    """Return the warning for one role's matches, or None if no unused column could give it.

    A flag is shown only for a column whose name or values speak for the role.
    """
    unused = [match for match in matches if _is_unused(table, match.number)]
    if not unused:
        return None
    top, points = max((match.verdict, match.score.name_points) for match in unused)
    best = [match for match in unused if (match.verdict, match.score.name_points) == (top, points)]
    best.sort(key=lambda match: match.score, reverse=True)
    field, names = best[0].field, [table.headers[match.number] for match in best]
    assert field.default
    meaning = field.meaning or messages.meaning_of_role(field.role)
    if top is Verdict.WARN:
        return messages.role_without_column(table.source, field.role, meaning, field.default)
    parts = [m for m in matches if m.score.name_points > 0 and not m.score.is_whole]
    if not best[0].score.is_whole and len(parts) > 1:
        advice = messages.add_a_column_with_the_total(field.role)
    elif top is Verdict.MENTION:
        advice = messages.name_the_column(field.role)
    else:
        advice = _how_to_use(best[0], is_alone=len(best) == 1)
    return messages.unused_column_may_give_role(
        table.source, len(names), names, field.role, meaning, field.default, advice
    )


def _how_to_use(match: Match, *, is_alone: bool) -> Message:
    """Show the flag for a column, and how to mend those of its cells that could not be used."""
    parser, steps = match.parser, []
    if not match.lacks_only_fit:
        use = messages.use_the_column if is_alone else messages.use_one_of_the_columns
        steps.append(use(quoted(f"{match.field.role}={parser.column.header}")))
    if unclear := parser.unclear():
        steps += [messages.column_holds(unclear[0][:40]), parser.remedy(unclear)]
    return messages.sentences(steps)


def _is_unused(table: Table, number: int) -> bool:
    """Tell whether a column has no role, and does not just repeat one that has."""
    rows = table.rows[:200]
    return all(any(row.cells[number] != row.cells[used] for row in rows) for used in table.used)
