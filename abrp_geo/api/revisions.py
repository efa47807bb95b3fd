"""What the desk needs of a plan besides `replan`. None of this is public."""

from abrp_geo.api.loaded_roads import Roads
from abrp_geo.api.successors import as_successor
from abrp_geo.errors import collect_warnings
from abrp_geo.model.stored_messages import with_warnings
from abrp_geo.planning.comparison import delays_against
from abrp_geo.planning.network.road_source import Area, roads_of
from abrp_geo.planning.output.advice import advise
from abrp_geo.planning.replan.call_backs import moves_worth_a_call
from abrp_geo.planning.replan.news import News
from abrp_geo.planning.replan.revise import revise
from abrp_geo.planning.replan.undoing import as_undoing
from abrp_geo.read.table import ReadOptions
from abrp_geo.results import Plan, promote

__all__ = ["delays_against", "moves_worth_a_call", "roads_of_plan", "undo"]


def roads_of_plan(plan: Plan) -> Roads:
    """Open the roads that a plan was made on."""
    assert plan.roads
    return Roads(roads_of(plan.roads, _area(None)))


def undo(mistaken: Plan, earlier: Plan, at_s: int, roads: Roads) -> Plan:
    """Make the revision after `mistaken`, as if the news since `earlier` had never come."""
    assert earlier.roads
    news = News(at_s=at_s, settings=earlier.settings, keeps_trips=True)
    with collect_warnings() as warnings:
        restored = revise(earlier, news, roads_of(earlier.roads, _area(roads)))
        advise(restored)
    undoing = as_undoing(mistaken, with_warnings(restored, warnings))
    return promote(as_successor(undoing, mistaken), Plan)


def _area(roads: Roads | None) -> Area:
    return Area(roads, None, None, False, ReadOptions())
