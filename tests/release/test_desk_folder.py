"""A desk's folder as released, with every kind of line in its log. Its packs keep only the plan."""

import shutil
from pathlib import Path

from tests.desk.served import Served
from tests.invariants import check

SAVED = Path(__file__).with_name("desk-format-1")


def test_a_released_folder_comes_back_with_its_waiting_change_and_can_be_undone(tmp_path):
    desk = Served(shutil.copytree(SAVED, tmp_path / "desk"))
    try:
        state = desk.settled(lambda state: state["entered"]["plan"] or state["entered"]["problem"])
        assert (state["plan"], state["nowS"], len(state["history"])) == ("003-revision-1", 30, 3)
        desk.do("accept", plan=state["entered"]["plan"])
        people = [desk.saved().summary.people]
        for _ in range(2):
            desk.change(undo=True)
            check(plan := desk.saved())
            people.append(plan.summary.people)
        assert people == [4, 5, 3]
        desk.do("withdraw")
        assert desk.survey()["files"]["requests"]["total"] == "2 calls, 3 people"
    finally:
        desk.end()
    log = (desk.folder / "desk-log.jsonl").read_bytes()
    assert log.startswith((SAVED / "desk-log.jsonl").read_bytes())
