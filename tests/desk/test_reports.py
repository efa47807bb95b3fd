"""Reports at the desk, and the counts and answers that follow. Packs are checked by the library."""

import io
import json
import random
import zipfile
from collections import Counter
from urllib.parse import quote

import pandas as pd
import pytest

import abrp_geo
from abrp_geo.incident.projection import whereabouts
from tests.desk.served import stops_of
from tests.invariants import check


@pytest.fixture
def desk(open_desk, town):
    desk = open_desk().set_up(town)
    desk.put_in_force()
    return desk


def next_of(desk, vehicle="bus-1"):
    return next(one for one in desk.state()["live"]["vehicles"] if one["id"] == vehicle)


def at_next_stop(desk, kind, late_s=0, **more):
    """Move the clock to bus-1's next stop, report on it, and return its request."""
    stop = next_of(desk)["next"]
    desk.do("clock", held_s=max(desk.state()["nowS"], stop["dueS"] + late_s))
    desk.report(kind, stop["request"], "bus-1", **more)
    return stop["request"]


def confirm_all(desk):
    for vehicle in ("bus-1", "bus-2"):
        visits = [one for one in desk.ask(f"stops?of={vehicle}")[1] if one["isDue"]]
        reports = [
            {
                "kind": "boarded" if one["request"] else "arrived",
                "request": one["request"],
                "vehicle": vehicle,
                "due_s": one["dueS"],
            }
            for one in visits
        ]
        if reports:
            desk.do("report", reports=reports)


def states_in(plan):
    counts = Counter()
    for part in whereabouts(plan).parts:
        counts[part.state, part.is_confirmed] += part.people.total
    return counts


def test_a_report_holds_at_once_with_no_new_pack_and_outlasts_a_restart(desk, open_desk):
    before = desk.state()
    request = at_next_stop(desk, "boarded")
    state = desk.state()
    assert (state["plan"], state["mustChange"]) == (before["plan"], False)
    assert state["live"]["counts"]["aboard"][0] == 1
    assert next_of(desk)["next"]["request"] != request
    assert len(list(desk.folder.glob("*-revision-*"))) == 1
    desk.end()
    assert open_desk().state()["live"] == state["live"]


@pytest.mark.slow
def test_a_stale_tab_can_report_while_a_change_waits_and_the_change_takes_it_in(desk):
    stop = next_of(desk)["next"]
    desk.do("clock", held_s=stop["dueS"])
    first = desk.preview(cancel=["h"])
    report = {"kind": "no_answer", "request": stop["request"], "vehicle": "bus-1"}
    command = {"do": "report", "version": 0, "reports": [report]}
    assert desk.ask("commands", "POST", json.dumps(command))[0] == 200
    assert desk.attempt("accept", plan=first["plan"])[0] == 409
    state = desk.do("accept", plan=desk.state()["entered"]["plan"])
    check(plan := desk.saved())
    assert (states_in(plan)["no_answer", True], state["pending"]) == (1, 0)
    assert plan.revision.cancelled == ("h",)


def test_all_as_planned_confirms_every_stop_and_gives_no_reported_time(desk):
    desk.do("clock", held_s=desk.saved().summary.last_arrival_s + 700)
    assert desk.state()["live"]["counts"]["arrived"] == [0, 8]
    assert next_of(desk)["next"]["overdueMin"] > 11
    confirm_all(desk)
    state = desk.state()
    assert (state["live"]["counts"]["arrived"], state["mustChange"]) == ([8, 0], False)
    assert next_of(desk)["next"] is None
    assert desk.sentence("a").startswith("Arrived at School at about ")


@pytest.mark.slow
def test_a_group_on_several_trips_is_confirmed_trip_by_trip(desk):
    desk.change(calls=[{"id": "a", "people": 9}])
    desk.do("clock", held_s=desk.saved().summary.last_arrival_s)
    assert desk.sentence("a") == "Of 9 people: 9 arrived (9 assumed)."
    confirm_all(desk)
    assert desk.state()["live"]["counts"]["arrived"] == [16, 0]


@pytest.mark.parametrize(
    ("kind", "details", "must_change"),
    [
        ("boarded", {"late_s": 120}, False),
        ("no_answer", {}, False),
        ("boarded", {"late_s": 1200}, True),
        ("boarded", {"people": 0}, True),
    ],
)
def test_the_desk_says_when_the_reports_call_for_another_plan(desk, kind, details, must_change):
    first = desk.saved()
    at_next_stop(desk, kind, **details)
    assert desk.state()["mustChange"] is must_change
    if must_change:
        assert desk.change()["canUndo"] is False
        check(plan := desk.saved())
        assert (plan.summary.people, plan.revision.number) == (8, 1)
        assert plan.summary.last_arrival_s > first.summary.last_arrival_s


def test_a_report_that_cannot_be_true_or_is_known_is_refused_and_a_slip_is_taken_back(desk):
    before = desk.state()["live"]
    request = at_next_stop(desk, "boarded", late_s=900)
    for kind, words in (("boarded", "known already"), ("no_answer", "has left on bus-1")):
        report = {"kind": kind, "request": request, "vehicle": "bus-1"}
        assert words in desk.attempt("report", reports=[report])[1]["problem"]
    assert desk.attempt("clock", held_s=0)[0] == 400
    desk.do("unreport", number=desk.state()["reports"][0]["number"])
    assert desk.do("clock", held_s=0)["live"] == before


@pytest.mark.slow
def test_a_report_that_a_revision_has_is_taken_back_by_another(desk):
    request = at_next_stop(desk, "refused")
    (listed,) = desk.change(cancel=["h"])["reports"]
    assert desk.attempt("unreport", number=1)[0] == 400
    desk.change(retract=[listed["id"]])
    assert desk.sentence(request).startswith("Waiting for bus-")


def test_with_no_bed_those_at_home_and_those_aboard_are_still_counted(desk):
    desk.do("clock", held_s=next_of(desk)["next"]["dueS"] + 1)
    before = desk.state()["live"]["counts"]
    live = desk.change(places=[{"id": "School", "free_beds": 0}])["live"]
    assert live["counts"] == before
    assert sum(before["aboard"]) > 0
    assert sum(entry["people"] for entry in live["unserved"]) == 8


def test_free_beds_count_from_who_has_really_arrived(desk):
    first_in = min(trip.arrive_s for trip in desk.saved().trips if trip.vehicle == "bus-1")
    at_next_stop(desk, "no_answer")
    arrived = sum(desk.do("clock", held_s=first_in + 1)["live"]["counts"]["arrived"])
    assert arrived < sum(t.people for t in desk.saved().trips if t.arrive_s <= first_in)
    desk.change(places=[{"id": "School", "free_beds": 10}])
    assert desk.saved().facilities[0].beds == arrived + 10


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_counts_always_total_everyone_and_agree_with_the_next_pack(desk, seed):
    chance = random.Random(seed)
    for _ in range(10):
        desk.do("clock", held_s=desk.state()["nowS"] + chance.choice([20, 60, 200]))
        vehicle = chance.choice(desk.state()["live"]["vehicles"])
        request = vehicle["next"]["request"] if vehicle["next"] else ""
        kind = (
            chance.choice(["boarded", "boarded", "no_answer", "waiting"]) if request else "arrived"
        )
        desk.attempt(
            "report", reports=[{"kind": kind, "request": request, "vehicle": vehicle["id"]}]
        )
        counts = desk.state()["live"]["counts"]
        assert sum(map(sum, counts.values())) == 8
        if chance.random() < 0.4:
            desk.change()
            check(plan := desk.saved())
            saved = states_in(plan)
            assert counts["arrived"][0] == saved["arrived", True]
            assert counts["aboard"][0] == saved["aboard", True]
            assert counts["followUp"][0] == saved["no_answer", True]


@pytest.mark.slow
def test_a_person_is_found_by_any_part_of_their_name_their_phone_or_their_address(desk):
    call = {"id": "call-1", "name": "Ħelena d'Souza-Müller", "phone": "+377 93 25 41 07"}
    desk.change(calls=[call | {"address": "Row 600 & Column 800"}])
    desk.change(cancel=["call-1"])
    for text in (
        "muller hel",
        "DSOUZA, Helena",
        "93254107",
        "0 93 25 41 07",
        "41 07",
        "column 800",
    ):
        (found,) = desk.ask(f"people?q={quote(text)}")[1]["people"]
        assert (found["id"], found["sentence"]) == ("call-1", "Cancelled: no vehicle comes.")
    assert desk.ask("people?q=helena%20smith")[1] == {"people": [], "total": 0}


def test_the_answer_tells_what_is_confirmed_from_what_is_assumed(desk):
    request = next_of(desk)["next"]["request"]
    trip, stop = stops_of(desk.saved())[request]
    assert desk.sentence(request).startswith("Waiting for bus-1, which is due at 09:0")
    desk.do("clock", held_s=stop.arrive_s)
    assert desk.sentence(request).startswith("Assumed to have boarded bus-1 at about 09:0")
    desk.report("boarded", request, "bus-1")
    assert ", confirmed, and due at School" in desk.sentence(request)
    now = desk.do("clock", held_s=trip.arrive_s)["now"]
    assert desk.sentence(request).endswith("but nobody has confirmed the arrival.")
    desk.report("arrived", "", "bus-1")
    assert desk.sentence(request) == f"Arrived at School at {now} on bus-1, confirmed."


def test_a_second_call_with_the_same_name_and_place_is_warned_of(desk, town):
    near, far = town.latlon(130, 195), town.latlon(700, 795)
    calls = [("twin", "0 name", near), ("elsewhere", "Name 0", far), ("neighbour", "Name 9", near)]
    entered = desk.preview(calls=[dict(zip(("id", "name", "at"), c, strict=True)) for c in calls])
    (warning,) = desk.document(entered["plan"])["secondCalls"]
    assert warning.startswith(
        "Is twin a second call? a Name 0 has the same name and place. Waiting"
    )


def test_the_download_has_the_reports_that_no_revision_has(desk, tmp_path):
    missed = at_next_stop(desk, "no_answer")
    now_s = desk.do("clock", held_s=desk.saved().summary.last_arrival_s)["nowS"]
    confirm_all(desk)
    zipfile.ZipFile(io.BytesIO(desk.raw("GET", desk.path + "pack.zip?now")[1])).extractall(tmp_path)
    pack = tmp_path / desk.state()["plan"]
    people = pd.read_csv(pack / "now/people.csv").set_index("id")
    assert Counter(zip(people.state, people.confirmed, strict=True)) == {
        ("arrived", "yes"): 7,
        ("no_answer", "yes"): 1,
    }
    assert people.state[missed] == "no_answer"
    again = abrp_geo.replan(pack, now_s + 1, reports=pack / "now/reports.csv")
    assert states_in(again) == {("arrived", True): 7, ("no_answer", True): 1}
    page = desk.raw("GET", desk.path + "situation")[1].decode()
    assert "Follow up: 1 person" in page
    assert (pack / "now/situation.html").read_text("utf-8").startswith(page.split("<script")[0])
