"""Each sentence of a revision has its message beside it, and the codes say what the words do."""

import pandas as pd
from shapely import box

import abrp_geo
from abrp_geo import messages
from abrp_geo.api.revisions import undo

HOMES = [(100 + 90 * step, 195 + 200 * (step % 3)) for step in range(8)]


def assert_words_and_codes_agree(plan):
    revision = plan.revision
    assert tuple(message.text for message in revision.change_messages) == revision.changes
    for state in revision.vehicles:
        assert state.instruction_message.text == state.instruction
        assert state.sheet_note_message.text == state.sheet_note
        assert messages.is_routine(state.instruction_message) == state.instruction.startswith(
            "Carry on"
        )
    for entry in (*plan.unserved, *revision.stranded):
        assert entry.reason_message.text == entry.reason
    news = [message.text for message in revision.change_messages if messages.is_news(message)]
    assert tuple(news) == revision.changes[1 : -min(len(revision.vehicles), 13)]


def test_a_revision_and_its_undoing(town):
    roads = abrp_geo.load_roads(town.grid().save())
    first = town.plan(*HOMES, capacity=2, vehicles=2, load_time=30, roads=roads)
    broken = abrp_geo.replan(first, 60, roads=roads, broken_down=["bus-1"])
    flooded = abrp_geo.replan(first, 60, roads=roads, closures=town.closures(box(0, 100, 400, 700)))
    undone = undo(broken, first, 70, roads)
    quiet = abrp_geo.replan(broken, 61, roads=roads)
    for plan in (quiet, broken, flooded, undone):
        assert_words_and_codes_agree(plan)
    assert flooded.unserved
    assert quiet.revision.vehicles[1].instruction.startswith("Carry on to ")
    assert undone.revision.vehicles[0].instruction.startswith("Disregard the last change. Go to ")


def test_the_count_of_further_vehicles_is_not_news(town):
    plan = abrp_geo.replan(town.grid().plan(*HOMES, capacity=1, vehicles=15), 30)
    assert "more vehicles are in radio.csv" in plan.revision.changes[-1]
    assert_words_and_codes_agree(plan)


def test_a_position_that_is_given_at_last_clears_the_problem_and_its_message(town):
    rows = pd.concat([town.grid().table(*HOMES[:2], id=["a", "b"]), pd.DataFrame({"id": ["c"]})])
    old = town.plan(rows)
    assert old.requests[-1].position_problem
    new = abrp_geo.replan(old, 5, requests=town.table(HOMES[2], id="c"))
    request = new.requests[-1]
    assert (request.position_problem, request.position_problem_message) == ("", None)
    assert "Updated: c (position)." in new.revision.changes
