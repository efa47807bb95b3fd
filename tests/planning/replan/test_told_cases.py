"""Incidents on the roads of Monaco, in which changes must count from what people were told."""

import csv
import io
from pathlib import Path

import pandas as pd
import pytest

import abrp_geo
from abrp_geo import messages
from abrp_geo.incident.told import last_told
from abrp_geo.write.notices import notices_csv
from abrp_geo.write.spreadsheets import changes_csv
from abrp_geo.write.wording import Lookup
from tests.invariants import check

CASES = Path(__file__).parents[2] / "cases/live"


@pytest.fixture
def plan(demo):
    def run(name, capacity, **options):
        options |= {"roads": demo["roads"], "start": "09:00"}
        return abrp_geo.plan(CASES / name, (43.7304, 7.4114), capacity, **options)

    return run


@pytest.fixture
def replan(demo):
    def run(old, at, **news):
        new = abrp_geo.replan(old, at, roads=demo["roads"], **news)
        check(new)
        return new

    return run


def rows(content):
    return {row["id"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}


def pickup_s(plan, request):
    return next(s.arrive_s for t in plan.trips for s in t.stops if s.id == request and s.people)


def test_a_walk_counts_from_when_the_walker_can_be_told(plan, replan):
    new = replan(plan("walker.csv", 4, walk=400), "09:10", vehicles=CASES / "bus2.csv")
    row = rows(notices_csv(Lookup(new), "km"))["walker"]
    assert row["vehicle"] == "bus-2"
    assert int(row["pickup_s"]) >= 600 + int(row["walk_m"]) / 0.8
    assert "allow 7 min). Be there by 09:16." in row["message"]


def test_a_walker_who_has_set_off_does_not_begin_again(plan, replan):
    old = plan("walker.csv", 4, walk=400)
    told = rows(notices_csv(Lookup(old), "km"))["walker"]
    assert rows(notices_csv(Lookup(replan(old, "09:33")), "km"))["walker"] == told


def test_small_slips_add_up_to_a_reprint_and_to_a_call(plan, replan):
    revised, notes, rung = plan("three.csv", 1), [], []
    for at in ("09:10", "09:20", "09:30", "09:40", "09:50"):
        revised = replan(revised, at, late={"bus-1": 540})
        notes.append(revised.revision.vehicles[0].sheet_note)
        rung.append("Callers to ring again: a, b, c." in revised.revision.changes)
    assert notes == ["No reprint, 9 min later.", *["Reprint the sheet."] * 4]
    assert rung == [False, True, False, True, False]
    assert replan(revised, "09:51").revision.vehicles[0].sheet_note == "No reprint."
    last = replan(revised, "09:52", late={"bus-1": 420})
    row = rows(changes_csv(last, last.revision))["a"]
    assert (row["ring"], int(row["new_pickup_s"]) - int(row["told_pickup_s"])) == ("yes", 960)


def test_each_slip_of_the_first_caller_is_reported(plan, replan):
    revised = plan("far-yellow.csv", 16, load_time=30, method="regroup")
    calls, told_s = pd.read_csv(CASES / "far-yellow-calls.csv"), pickup_s(revised, "far")
    for number in range(4):
        before_s, at_s = pickup_s(revised, "far"), 60 + 720 * number
        revised = replan(revised, at_s, requests=calls[number : number + 1])
        now_s, lines = pickup_s(revised, "far"), revised.revision.changes
        if now_s - told_s > 900:
            assert any(line.startswith("Callers to ring again") and "far" in line for line in lines)
            told_s = now_s
        elif now_s - before_s >= 60:
            assert any("later than they were told" in line and "far" in line for line in lines)
    assert last_told(revised)["far"][0].pickup_s == told_s


def test_a_late_driver_is_told_to_fetch_those_whom_the_last_revision_ticked_off(plan, replan):
    revised = replan(replan(plan("two.csv", 20), "09:10"), "09:11", late={"bus-1": 600})
    (state,) = revised.revision.vehicles
    assert state.instruction.startswith("CHANGE: go to b")
    assert state.instruction.endswith("Still to fetch, unless they are aboard: b, a.")
    assert state.sheet_note == "Reprint the sheet."


def test_a_late_driver_hears_of_the_stops_that_are_overdue(plan, replan):
    (state,) = replan(plan("two.csv", 20), "09:11", late={"bus-1": 600}).revision.vehicles
    assert state.instruction.startswith("Carry on to b")
    assert state.instruction.endswith("Still to fetch, unless they are aboard: b, a.")


def test_a_driver_goes_back_for_someone_who_did_not_answer_and_now_waits(plan, replan):
    missed = replan(plan("two.csv", 20), "09:10", reports=CASES / "no-answer.csv")
    assert messages.is_routine(missed.revision.vehicles[0].instruction_message)
    assert missed.revision.call_backs == ()
    report = pd.DataFrame({"time": ["09:12"], "event": "waiting", "request": "a"})
    revision = replan(missed, "09:12", reports=report).revision
    assert "go back for a: still waiting." in revision.vehicles[0].instruction.lower()
    assert "Callers to ring again: a." in revision.changes
