"""The to-do list, undoing, newer lists, proposals, and closing."""

import shutil
from datetime import timedelta

import pytest

from abrp_geo.desk import clock
from abrp_geo.incident.projection import whereabouts
from tests.desk.served import stops_of
from tests.desk.test_needs import by_id
from tests.invariants import check


@pytest.fixture
def desk(open_desk, town):
    desk = open_desk().set_up(town)
    desk.put_in_force()
    return desk


def to_do(desk, kind):
    return [task for task in desk.state()["todo"] if task["kind"] == kind and not task["isDone"]]


def tick(desk, tasks, **more):
    desk.do("tick", tasks=[task["id"] for task in tasks], **more)


@pytest.mark.slow
def test_an_order_stays_through_later_changes_and_a_restart_until_it_is_ticked(
    desk, town, open_desk
):
    assert [task["subject"] for task in to_do(desk, "sheet")] == ["bus-1", "bus-2"]
    tick(desk, to_do(desk, "sheet"))
    desk.do("clock", held_s=10)
    desk.change(calls=[{"id": "red", "at": town.latlon(700, 795), "priority": "red"}])
    (order,) = (task for task in to_do(desk, "order") if "red (red)" in task["text"])
    desk.change(cancel=["h"])
    desk.change(calls=[{"id": "g", "notes": "Ring twice"}])
    desk.end()
    desk = open_desk()
    assert order in to_do(desk, "order")
    sheets = [task["subject"] for task in to_do(desk, "sheet")]
    assert sorted(sheets) == sorted(set(sheets))

    tick(desk, [order])
    assert order not in to_do(desk, "order")
    tick(desk, [order], is_done=False)
    assert order in to_do(desk, "order")
    desk.change(broken_down=[order["subject"]])
    (last,) = (task for task in to_do(desk, "order") if task["subject"] == order["subject"])
    assert last["text"].startswith("Broken down")
    assert order["subject"] not in [task["subject"] for task in to_do(desk, "sheet")]


@pytest.mark.slow
def test_a_broken_down_bus_hears_again_only_when_its_order_changes(desk):
    trip, stop = stops_of(desk.saved())["a"]
    desk.do("clock", held_s=stop.depart_s + 1)
    desk.change(broken_down=[trip.vehicle])
    tick(desk, to_do(desk, "order"))
    desk.change()
    assert not to_do(desk, "order")
    desk.change(places=[{"id": "School", "status": "closed"}])
    orders = {task["subject"]: task["text"] for task in to_do(desk, "order")}
    assert "No vehicle can take" in orders[trip.vehicle]


@pytest.mark.slow
def test_a_call_back_keeps_what_the_caller_heard_until_they_have_boarded(desk):
    desk.change(late={"bus-1": 3000, "bus-2": 3000})
    calls = to_do(desk, "call")
    assert {task["subject"] for task in calls} == set("abcdefgh")
    desk.change(late={"bus-1": 3000, "bus-2": 3000})
    assert to_do(desk, "call") == calls
    trip, stop = stops_of(desk.saved())["a"]
    desk.do("clock", held_s=stop.arrive_s)
    assert to_do(desk, "call") == calls
    desk.report("boarded", "a", trip.vehicle)
    assert {task["subject"] for task in to_do(desk, "call")} == set("bcdefgh")


@pytest.mark.slow
def test_those_whose_stop_has_passed_are_waiting_after_an_undo_and_reports_stay(desk):
    first = desk.saved()
    (trip, stop), (other_trip, other) = (stops_of(first)[name] for name in "ac")
    assert desk.change(cancel=["a"])["undoes"] == "Cancelled: a (Name 0)."
    desk.do("clock", held_s=max(stop.arrive_s, other.arrive_s) + 30)
    desk.report("boarded", "c", other_trip.vehicle)
    state = desk.change(undo=True)
    check(plan := desk.saved())
    parts = {part.id: part for part in whereabouts(plan).parts}
    assert (parts["a"].state, parts["c"].is_confirmed) == ("waiting", True)
    assert stops_of(plan)["a"][1].arrive_s >= state["nowS"]
    assert state["history"][-1]["what"] == "Undone: Cancelled: a (Name 0)."
    assert len({event.id for event in plan.events}) == len(plan.events)
    assert trip.vehicle in [task["subject"] for task in to_do(desk, "order")]


@pytest.mark.slow
def test_undoing_keeps_the_reports_that_came_in_with_the_change(desk):
    trip, stop = stops_of(desk.saved())["a"]
    desk.do("clock", held_s=stop.arrive_s)
    desk.report("refused", "a", trip.vehicle)
    desk.change(cancel=["h"])
    desk.change(cancel=["g"])
    for _ in range(2):
        desk.change(undo=True)
    assert set(stops_of(desk.saved())) == set("bcdefgh")
    assert desk.sentence("a").startswith("Refused to leave")


def conflicts_of(desk, **change):
    shown = desk.document(desk.preview(**change)["plan"])
    return {tuple(conflict["fact"]): conflict["text"] for conflict in shown["conflicts"]}


def accept(desk):
    desk.do("accept", plan=desk.state()["entered"]["plan"])
    check(plan := desk.saved())
    return plan


@pytest.mark.slow
def test_a_newer_list_of_calls_leaves_what_was_phoned_in_unless_told_to(desk):
    desk.change(calls=[{"id": "g", "priority": "red"}, {"id": "f", "people": 2}], cancel=["h"])
    rows = "id,priority,people,status\ng,green,2,open\nf,yellow,1,open\nh,green,1,open\n"
    newer = desk.upload("newer.csv", rows)
    conflicts = conflicts_of(desk, requests=newer)
    assert set(conflicts) == {
        ("request", *one) for one in (("g", "priority"), ("f", "people"), ("h", "status"))
    }
    assert conflicts["request", "g", "priority"].endswith("here: red. The list has: green.")
    assert len(conflicts_of(desk, requests=newer, overruled=[["request", "f", "people"]])) == 2
    plan = accept(desk)
    requests = by_id(plan.requests)
    assert [(requests[n].priority, requests[n].people) for n in "gf"] == [("red", 2), ("yellow", 1)]
    assert plan.revision.cancelled == ("h",)
    assert not conflicts_of(desk, requests=desk.upload("last.csv", "id,people\nf,2\n"))


@pytest.mark.slow
def test_newer_lists_do_not_refill_a_hospital_mend_a_bus_or_close_a_road_again(desk, town):
    lat, lon = town.latlon(700, 800)
    closures = desk.upload("closures.csv", f"id,lat,lon\nhole,{lat},{lon}\n")
    desk.change(closures=closures)
    desk.change(places=[{"id": "School", "free_beds": 3}], broken_down=["bus-2"], reopen=["hole"])
    conflicts = conflicts_of(
        desk,
        facilities=desk.upload("beds.csv", "id,beds\nSchool,50\n"),
        vehicles=desk.upload("fleet.csv", "id,capacity\nbus-1,3\nbus-2,2\n"),
        closures=closures,
    )
    assert set(conflicts) == {
        ("facility", "School", "beds"),
        ("vehicle", "bus-2", "status"),
        ("closure", "hole", "status"),
    }
    plan = accept(desk)
    assert (plan.facilities[0].beds, plan.revision.broken_down, plan.closures) == (
        3,
        ("bus-2",),
        (),
    )
    assert by_id(plan.vehicles)["bus-1"].capacity == 3


@pytest.mark.slow
def test_what_was_undone_is_no_longer_guarded(desk):
    desk.change(calls=[{"id": "g", "priority": "red"}])
    desk.change(undo=True)
    assert not conflicts_of(desk, requests=desk.upload("newer.csv", "id,priority\ng,yellow\n"))


def test_a_proposal_is_outdated_once_a_vehicle_has_left_its_new_route(open_desk, town):
    """The bus drives east along Row 200, and would have to turn off for the red."""
    desk = open_desk().set_up(town)
    calls = town.table((790, 195), id=["far"]).to_csv(index=False)
    places = [{"id": "School", "at": town.latlon(10, 195)}]
    desk.do("set", fields={"requests": desk.upload("far.csv", calls), "buses": 1, "places": places})
    desk.put_in_force()
    due_s = stops_of(desk.saved())["far"][1].arrive_s
    desk.do("clock", held_s=1)
    red = {"id": "red", "at": town.latlon(205, 700), "priority": "red", "name": "Ada"}
    entered = desk.preview(calls=[red])
    assert desk.document(entered["plan"])["callers"] == ["red Ada · 1 person · red"]
    # It passes Column 200 after about a quarter of its drive.
    assert not desk.do("clock", held_s=due_s // 6)["isOutdated"]
    state = desk.do("clock", held_s=due_s // 2)
    assert (state["isOutdated"], state["entered"]["passedFork"]) == (True, "bus-1")
    assert desk.attempt("accept", plan=entered["plan"])[0] == 400
    desk.do("refresh")
    assert accept(desk).revision.at_s == due_s // 2


@pytest.mark.slow
def test_a_slow_proposal_can_be_accepted_in_the_end_on_a_running_clock(
    open_desk, town, monkeypatch
):
    now = clock.now()
    monkeypatch.setattr(clock, "now", lambda: now)
    desk = open_desk().set_up(town, start=now.replace(tzinfo=None).isoformat())
    desk.put_in_force()
    desk.preview(calls=[{"id": "red", "at": town.latlon(5, 700), "priority": "red"}])
    outdated = []
    for _ in range(3):
        # It takes so long that every vehicle has passed its turn.
        now += timedelta(seconds=200)
        outdated.append(desk.state()["isOutdated"])
        desk.do("refresh")
    assert outdated == [True, True, False]
    assert desk.state()["entered"]["passedFork"] in ("bus-1", "bus-2")
    assert "red" in stops_of(accept(desk))


@pytest.mark.parametrize(
    ("tags", "is_reversed", "is_asked"),
    [
        ({"oneway": "yes"}, True, True),
        ({"bridge": "yes"}, False, True),
        ({"oneway": "yes"}, False, False),
        ({}, True, False),
    ],
)
def test_a_closure_names_its_road_and_asks_about_its_twin(
    open_desk, town, tags, is_reversed, is_asked
):
    twin = [(800, 440), (1200, 440)]
    town.way((800, 400), (1200, 400), name="Lower Bridge", **tags)
    town.way(*(twin[::-1] if is_reversed else twin), name="Upper Bridge", **tags)
    town.way((1200, 400), (1200, 440))
    desk = open_desk().set_up(town)
    desk.put_in_force()
    drawn = [{"id": "one", "points": [town.latlon(1000, 401)]}]
    streets = desk.document(desk.preview(drawn=drawn)["plan"])["closedStreets"]["one"]
    assert (streets["text"], bool(streets["neighbour"])) == ("Lower Bridge", is_asked)
    if is_asked:
        drawn.append({"id": "two", "points": [streets["neighbour"]["at"]]})
        both = desk.document(desk.preview(drawn=drawn)["plan"])["closedStreets"]
        assert both["two"] == {"text": "Upper Bridge", "neighbour": None}
        assert both["one"]["neighbour"] is None


def test_every_incident_is_reopened_as_it_was(desk, town, open_desk):
    trip, stop = stops_of(desk.saved())["a"]
    desk.do("clock", held_s=stop.arrive_s)
    desk.report("boarded", "a", trip.vehicle)
    running = desk.state()
    desk.do("close")
    desk.do("begin", origin="new")
    desk.do("set", fields={"buses": 7})
    desk.do("close")
    desk.do("begin", origin="new")
    desk.do("close")
    desk.end()
    desk = open_desk()
    abouts = [one["about"] for one in desk.state()["closed"]]
    assert abouts == ["Closed with its first plan.", "Closed during its set-up."]
    again = desk.do("reopen", incident=0)
    assert (again["live"], again["todo"]) == (running["live"], running["todo"])
    desk.do("close")
    assert desk.do("reopen", incident=0)["setup"]["buses"] == 7


def test_a_pack_of_the_command_line_goes_on_where_it_was_closed(open_desk, town, tmp_path):
    town.grid().plan((100, 195), (700, 595), capacity=1).save(tmp_path / "pack")
    desk = open_desk(tmp_path / "pack")
    desk.do("begin", origin="pack")
    latest = desk.change(cancel=["r2"])["plan"]
    desk.do("close")
    state = desk.do("begin", origin="pack")
    assert (state["plan"], state["laterPacks"]) == (latest, "")


@pytest.mark.slow
def test_later_packs_than_the_log_knows_are_named(desk, open_desk, tmp_path, cli):
    log = desk.folder / "desk-log.jsonl"
    shutil.copy(log, backup := tmp_path / "backup")
    lost = desk.change(cancel=["h"])["plan"]
    desk.end()
    assert cli("replan", desk.folder / lost, "--at", 60, "--cancel", "g")[0] == 0
    desk = open_desk()
    assert f"knows of: {lost}-replan-1." in desk.state()["laterPacks"]
    desk.end()
    shutil.copy(backup, log)
    assert f"knows of: {lost}." in open_desk().state()["laterPacks"]


def test_facilities_and_methods_go_by_their_names(desk, town):
    lat, lon = town.latlon(750, 805)
    newer = desk.upload("hall.csv", f"id,name,lat,lon\nf7,Town Hall,{lat},{lon}\n")
    shown = desk.document(desk.preview(facilities=newer, method="regroup")["plan"])
    news = " ".join(shown["news"])
    assert "Town Hall" in news
    assert "f7" not in news
    assert "regroup" not in news
