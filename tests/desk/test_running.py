"""An incident by way of the page's own requests. What is saved is checked with the library."""

import json
from datetime import datetime, timedelta

import pandas as pd
import pytest

import abrp_geo
from tests.desk.served import stops_of
from tests.invariants import check
from tests.standing.city import City


@pytest.fixture
def desk(open_desk, town):
    desk = open_desk().set_up(town)
    desk.put_in_force()
    return desk


@pytest.mark.slow
def test_every_kind_of_change_makes_a_revision_that_the_command_line_can_take_up(desk, town, cli):
    first = desk.saved()
    (calls,) = desk.folder.glob("desk-files/*/calls.csv")
    options = {"start": first.settings.start, "load_time": 30, "drive_on": "right"}
    school = town.table((50, -5), id=["School"])
    assert (
        first.trips == abrp_geo.plan(calls, school, 2, vehicles=2, roads=town.path, **options).trips
    )

    def after(**change):
        desk.change(**change)
        check(plan := desk.saved())
        return plan

    desk.do("clock", held_s=30)
    call = {"id": "call-1", "address": "Row 600 & Column 800", "people": 2, "priority": "red"}
    plan = after(calls=[call])
    stop = stops_of(plan)["call-1"][1]
    assert (plan.revision.at_s, town.xy(stop.lat, stop.lon)) == (30, (800, 600))
    (changed,) = (r for r in after(calls=[{"id": "h", "people": 2}]).requests if r.id == "h")
    assert (changed.people, changed.name) == (2, "Name 7")
    assert "g" not in stops_of(after(cancel=["g"]))
    assert "g" in stops_of(after(calls=[{"id": "g", "status": "open"}]))

    corners = [town.latlon(*xy) for xy in ((700, 350), (760, 350), (760, 450), (700, 450))]
    plan = after(drawn=[{"id": "flood", "points": corners}])
    assert [(entry.id, entry.cause) for entry in plan.unserved] == [("h", "in_closure")]
    plan = after(reopen=["flood"])
    assert not plan.unserved

    assert after(late={"bus-1": 120}).summary.mean_arrival_s > plan.summary.mean_arrival_s
    van = {"id": "van", "capacity": 8, "profile": "bus", "ready": "90", "at": town.latlon(700, 595)}
    assert min(t.depart_s for t in after(carriers=[van]).trips if t.vehicle == "van") >= 90
    plan = after(broken_down=["bus-2"])
    assert "bus-2" not in {trip.vehicle for trip in plan.trips}
    assert after(carriers=[{"id": "bus-2", "status": "in service"}]).revision.broken_down == ()

    desk.do("clock", held_s=(first_in := min(t.arrive_s for t in desk.saved().trips)))
    arrived = sum(trip.people for trip in desk.saved().trips if trip.arrive_s <= first_in)
    plan = after(places=[{"id": "School", "free_beds": 6}])
    assert (plan.facilities[0].beds, plan.summary.people) == (arrived + 6, arrived + 6)
    assert not after(places=[{"id": "Hall", "at": town.latlon(750, 805)}]).unserved

    newer = town.table((300, 795), id=["z"]).to_csv(index=False)
    plan = after(requests=desk.upload("newer.csv", newer))
    assert (plan.summary.people, plan.revision.number) == (12, 13)
    pack = desk.folder / desk.state()["plan"]
    assert cli("replan", pack, "--at", first_in, "--out", "next")[0] == 0
    assert abrp_geo.load_plan("next").revision.number == 14


@pytest.mark.slow
def test_nothing_changes_until_it_is_accepted_and_undoing_goes_back_step_by_step(desk, town):
    first = desk.saved()
    assert desk.attempt("enter", change={"undo": True})[0] == 400
    assert "nobody" in desk.preview(cancel=["nobody"])["problem"]
    desk.do("discard")
    shown = desk.document(desk.preview(cancel=["h"])["plan"])
    assert [(move["id"], move["now"]) for move in shown["moves"]][:1] == [("h", "")]
    assert desk.saved() == first
    desk.do("discard")

    desk.change(cancel=["h"])
    desk.change(calls=[{"id": "call-1", "at": town.latlon(300, 795)}])
    desk.change(undo=True)
    assert set(stops_of(desk.saved())) == set("abcdefg")
    state = desk.change(undo=True)
    assert set(stops_of(desk.saved())) == set("abcdefgh")
    assert (desk.saved().revision.number, state["canUndo"], state["lastCall"]) == (4, False, 1)

    desk.do("withdraw")
    assert desk.state()["setup"]["buses"] == 2
    in_force = desk.put_in_force()["plan"]
    assert (in_force, desk.do("close")["stage"]) == ("006-revision-0", "welcome")
    assert desk.do("reopen")["plan"] == in_force


@pytest.mark.slow
def test_a_stale_tab_and_a_stale_effect_are_refused(desk):
    seen = desk.preview(cancel=["h"])
    stale = json.dumps({"do": "accept", "version": desk.state()["version"], "plan": seen["plan"]})
    desk.do("discard")
    desk.change(cancel=["g"])
    assert desk.ask("commands", "POST", stale)[0] == 409
    assert desk.attempt("accept", plan=seen["plan"])[0] == 409
    assert set("abcdefgh") - set(stops_of(desk.saved())) == {"g"}

    waiting = desk.preview(cancel=["h"])
    assert desk.attempt("enter", change={"cancel": ["f"]})[0] == 400
    assert desk.do("clock", held_s=301)["isOutdated"]
    assert "Time has moved on" in desk.attempt("accept", plan=waiting["plan"])[1]["problem"]


@pytest.mark.slow
def test_an_incident_of_today_follows_the_machines_clock(open_desk, town):
    began = datetime.now().replace(microsecond=0) - timedelta(minutes=2)
    desk = open_desk().set_up(town, start=began.isoformat())
    assert not desk.put_in_force()["isHeld"]
    desk.change(calls=[{"id": "call-1", "at": town.latlon(300, 795)}])
    assert 120 <= desk.saved().revision.at_s <= (datetime.now() - began).total_seconds()


def test_a_pack_from_the_command_line_is_carried_on_and_left_as_it_is(open_desk, town, tmp_path):
    calls = town.grid().table((100, 195), (700, 595), id=["a", "b"])
    town.plan(calls, capacity=1).save(tmp_path / "pack")
    saved = (tmp_path / "pack/plan.json").read_bytes()
    desk = open_desk(tmp_path / "pack")
    assert desk.state()["holdsPlan"]
    desk.do("begin", origin="pack")
    desk.change(calls=[{"id": "call-1", "address": "Row 600 / Column 800", "deadline": None}])
    assert list(pd.read_csv(desk.folder / "002-revision-1/notices.csv").iloc[:, 0]) == [
        *"ab",
        "call-1",
    ]
    assert (tmp_path / "pack/plan.json").read_bytes() == saved


@pytest.mark.slow
def test_a_standing_plan_is_taken_up_and_a_points_people_corrected(open_desk, tmp_path):
    City(tmp_path).ask(share=0.02, walk=2000).save(tmp_path / "pack")
    desk = open_desk(tmp_path / "pack")
    desk.do("begin", origin="pack")
    revised = abrp_geo.load_plan(
        desk.folder / desk.change(calls=[{"id": "P1", "people": 30}])["plan"]
    )
    assert revised.summary.by_zone["low"].people == 30


@pytest.mark.slow
def test_a_feed_without_an_ending_closes_the_road_between_its_two_ends(desk, town):
    ends = [town.latlon(x, 800)[::-1] for x in (100, 700)]
    event = {
        "type": "Feature",
        "properties": {"road_names": ["Row 800"], "vehicle_impact": "all-lanes-closed"},
        "geometry": {"type": "MultiPoint", "coordinates": ends},
    }
    feed = json.dumps({"type": "FeatureCollection", "features": [event]})
    desk.change(closures=desk.upload("workzones", feed))
    assert desk.saved().roads.closed_roads == 4
    desk.change(late={"bus-1": 60})
    assert desk.saved().roads.closed_roads == 4
