"""A plan and a desk's folder as released, with every kind of event. Their people are made up."""

import json
import shutil
from pathlib import Path
from typing import get_args

import pytest

import abrp_geo
from abrp_geo.model.events import Event
from tests.desk.in_process import InProcess
from tests.invariants import check
from tests.release.test_promises import holds

HERE = Path(__file__).parent
PLAN, DESK = HERE / "format-1-events/plan.json", HERE / "desk-format-1-reports"
ROADS = HERE / "format-1/town.osm"


@pytest.mark.slow
def test_a_plan_with_events_opens_whole_renders_and_plans_again(tmp_path):
    plan = abrp_geo.load_plan(PLAN)
    assert holds(json.loads(plan.to_json()), json.loads(PLAN.read_bytes()))
    assert len({type(event) for event in plan.events}) == 11 <= len(get_args(Event))
    plan.save(tmp_path)
    assert "f,1,no_answer,yes" in (tmp_path / "people.csv").read_text("utf-8-sig")
    assert 'lang="fr' in (tmp_path / "sheets/bus-1.html").read_text("utf-8")

    again = abrp_geo.replan(plan, "09:07", roads=ROADS, retract=["e7"])
    check(again)
    assert again.summary.people == plan.summary.people + 1
    assert (again.zones, again.settings.curves) == (plan.zones, plan.settings.curves)


def test_a_folder_with_reports_and_ticks_comes_back_where_it_was(tmp_path):
    desk = InProcess(shutil.copytree(DESK, tmp_path / "desk"))
    try:
        state = desk.settled()
        assert (state["plan"], state["now"], state["pending"]) == ("002-revision-1", "09:05", 1)
        assert [task["isDone"] for task in state["todo"]] == [True, False, False]
        assert "confirmed" in desk.sentence("Made up a")
        desk.do("accept", plan=state["entered"]["plan"])
        check(plan := desk.saved())
        assert (plan.summary.people, plan.settings.timezone) == (8, "Europe/Paris")
        desk.do("close")
        desk.do("reopen", incident=0)
        assert desk.state()["setup"]["buses"] == 1
    finally:
        assert not desk.end()
    log = (desk.folder / "desk-log.jsonl").read_bytes()
    assert log.startswith((DESK / "desk-log.jsonl").read_bytes())
