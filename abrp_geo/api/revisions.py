"""What the desk needs of a plan besides `replan`. None of this is public."""

from collections.abc import Sequence

from abrp_geo.api.loaded_roads import Roads
from abrp_geo.api.replanning import FromTheDesk
from abrp_geo.api.successors import as_successor, successors_of
from abrp_geo.errors import collect_warnings
from abrp_geo.model.events import Report
from abrp_geo.model.plan import FOLLOW_UP_CAUSES, PlanData
from abrp_geo.model.stored_messages import with_warnings
from abrp_geo.planning.comparison import delays_against
from abrp_geo.planning.network.road_source import Area, roads_of
from abrp_geo.planning.output.advice import advise
from abrp_geo.planning.replan.call_backs import moves_worth_a_call
from abrp_geo.planning.replan.forks import Fork, first_fork
from abrp_geo.planning.replan.news import News
from abrp_geo.planning.replan.revise import revise
from abrp_geo.planning.replan.typed_fields import Owner, TypedFields, fact_of
from abrp_geo.planning.replan.undoing import as_undoing, passed_by, with_all_that_was_told
from abrp_geo.read.table import ReadOptions
from abrp_geo.results import Plan, promote

__all__ = [
    "Fork",
    "FromTheDesk",
    "Owner",
    "TypedFields",
    "changes_anything",
    "delays_against",
    "fact_of",
    "first_fork",
    "moves_worth_a_call",
    "roads_of_plan",
    "successors_of",
    "undo",
]


def roads_of_plan(plan: Plan) -> Roads:
    """Open the roads that a plan was made on."""
    assert plan.roads
    return Roads(roads_of(plan.roads, _area(None)))


def undo(
    mistaken: Plan,
    earlier: Plan,
    at_s: int,
    roads: Roads,
    reports: Sequence[tuple[int, Report]] = (),
    driven: PlanData | None = None,
) -> Plan:
    """Make the revision after `mistaken`, as if no news but `reports` had come since `earlier`.

    `driven` is the mistaken plan as any later reports have left it.
    """
    assert earlier.roads
    passed = passed_by(driven or mistaken, earlier, at_s)
    news = News(
        at_s=at_s,
        settings=earlier.settings,
        keeps_trips=True,
        logged=tuple(reports),
        passed_by=passed,
    )
    old = with_all_that_was_told(earlier, mistaken)
    with collect_warnings() as warnings:
        restored = revise(old, news, roads_of(earlier.roads, _area(roads)))
        advise(restored)
    undoing = as_undoing(mistaken, with_warnings(restored, warnings), passed)
    return promote(as_successor(undoing, mistaken), Plan)


def changes_anything(old: PlanData, new: PlanData) -> bool:
    """Tell whether a revision has a new sheet, a caller to ring, or other unserved people."""
    assert new.revision
    before, after = (
        {(entry.id, entry.people) for entry in plan.unserved if entry.cause not in FOLLOW_UP_CAUSES}
        for plan in (old, new)
    )
    has_sheets = any(own.sheet_revision == new.revision.number for own in new.revision.vehicles)
    return has_sheets or bool(new.revision.call_backs or after - before)


def _area(roads: Roads | None) -> Area:
    return Area(roads, None, None, False, ReadOptions())
