"""Reports of what happened at a door.

With people at 2,000 and 4,000 m, one bus is due at `a` at 09:05, `b` at 09:11, and in at 09:22.
"""

import pytest

import abrp_geo
from abrp_geo.incident.folding import fold
from abrp_geo.incident.snapshot import snapshot
from abrp_geo.incident.state import state_of
from abrp_geo.model.events import Report


def test_with_no_reports_everything_is_assumed(live):
    incident = live(2000, 4000)
    first = incident.plan
    incident.replan("09:08")
    assert (incident.states("a"), incident.states("b")) == ({"aboard?": 1}, {"waiting?": 1})
    assert incident.replan("10:00").trips == first.trips
    assert incident.states("a") == incident.states("b") == {"arrived?": 1}


def test_a_report_on_time_confirms_and_changes_nothing_else(live):
    incident = live(2000, 4000)
    first = incident.plan
    assert incident.replan("09:12", "09:05,boarded,a").trips == first.trips
    assert (incident.states("a"), incident.states("b")) == ({"aboard": 1}, {"aboard?": 1})
    incident.replan("09:30")
    assert incident.states("a") == {"arrived?": 1}


@pytest.mark.parametrize("kind", ["no_answer", "refused"])
@pytest.mark.parametrize("revisions", [0, 3])
def test_those_who_did_not_come_are_followed_up_however_late_it_is_said(live, kind, revisions):
    incident = live(2000, 4000)
    for number in range(revisions):
        incident.replan(f"09:{number + 1}5")
    plan = incident.replan("09:40", f"09:05,{kind},a")
    assert (incident.states("a"), incident.stops("a")) == ({kind: 1}, [])
    assert [(entry.id, entry.cause) for entry in plan.unserved] == [("a", kind)]
    assert incident.replan("10:30").summary.people == 1
    assert incident.states("a") == {kind: 1}


def test_no_answer_frees_the_seat_and_the_bed(live, town):
    hospital = town.table((0, 5), id="hospital", beds=2)
    incident = live(2000, 4000, 5000, facility=hospital, capacity=2)
    assert [entry.id for entry in incident.plan.unserved] == ["c"]
    incident.replan("09:07", "09:05,no_answer,a")
    assert [trip.people for trip in incident.plan.trips] == [2]
    assert incident.stops("c")


def test_those_who_wait_after_all_are_fetched_before_later_callers(live):
    incident = live(2000, 4000, 3000, 1000, capacity=1)
    incident.replan("09:06", "09:05,no_answer,a")
    incident.replan("09:20", "09:19,waiting,a")
    assert incident.states("a") == {"waiting": 1}
    assert "had them picked up" not in incident.said
    assert incident.stops("a") < incident.stops("c") < incident.stops("d")


def test_someone_assumed_to_be_in_who_rings_again_is_fetched(live):
    incident = live(2000, 4000)
    incident.replan("09:30")
    incident.replan("09:40", "09:39,waiting,a")
    assert incident.stops("a") == [(40 * 60 + 301, "bus-1", 1)]
    assert "Still waiting, though the plan had them picked up by now: a." in incident.said


def test_more_board_than_had_called(live):
    incident = live(2000, 4000)
    plan = incident.replan("09:08", "09:05,boarded,a,,,3")
    assert ([trip.people for trip in plan.trips], incident.states("a")) == ([4], {"aboard": 3})


def test_those_who_board_beyond_the_list_take_others_seats(live):
    incident = live(2000, 4000, capacity=3)
    plan = incident.replan("09:15", "09:05,boarded,a,,,3")
    assert incident.states("b") == {"waiting?": 1}
    assert [trip.people for trip in plan.trips] == [3, 1]


def test_when_fewer_board_the_rest_are_not_forgotten(live):
    incident = live(2000, 4000, people=[3, 1])
    incident.replan("09:09", "09:05,boarded,a,,,1")
    assert incident.states("a") == {"aboard": 1, "waiting?": 2}
    incident.replan("09:10", "09:05,refused,a")
    assert incident.states("a") == {"aboard": 1, "refused": 2}


def test_an_overloaded_bus_takes_nobody_else_and_brings_all_in(live):
    incident = live(2000, 4000, people=[3, 1], capacity=4)
    plan = incident.replan("09:09", "09:05,boarded,a,,,5")
    assert "bus-1 is overloaded, with 5 aboard" in incident.said
    assert ([trip.people for trip in plan.trips], plan.unserved) == ([5, 1], ())


def test_a_late_report_opens_the_stops_that_were_only_assumed(live):
    incident = live(2000, 4000)
    incident.replan("09:25")
    incident.replan("09:26", "09:25,boarded,a")
    assert (incident.states("a"), incident.states("b")) == ({"aboard": 1}, {"waiting?": 1})
    assert incident.stops("b")[0][0] == pytest.approx(25 * 60 + 301, abs=60)
    assert "bus-1 was 19 min behind the plan at 09:25" in incident.said


@pytest.mark.parametrize("before_s", [0, 30])
def test_so_does_being_late(live, before_s):
    incident = live(2000, 4000)
    incident.replan("09:12", late={"bus-1": before_s})
    incident.replan("09:13", late={"bus-1": 720})
    assert incident.states("a") == incident.states("b") == {"waiting?": 1}
    assert incident.stops("a")[0][0] == pytest.approx(301 + before_s + 720, abs=2)


def test_being_late_does_not_undo_a_report(live):
    incident = live(2000, 4000)
    incident.replan("09:12", "09:05,boarded,a")
    incident.replan("09:13", late={"bus-1": 720})
    assert (incident.states("a"), incident.states("b")) == ({"aboard": 1}, {"waiting?": 1})


def test_reports_may_come_twice_and_in_any_order(live):
    rows = ["09:07,boarded,a", "09:14,no_answer,b", "09:26,arrived,,bus-1,,1"]
    outcomes = []
    for batches in ([rows], [rows[::-1] * 2], [rows[2:], rows[1:2], rows[:1], rows]):
        incident = live(2000, 4000)
        for minute, batch in enumerate(batches):
            incident.replan(f"09:3{minute}", *batch)
        reports = [event for event in incident.plan.events if hasattr(event, "kind")]
        outcomes.append((incident.states("a"), incident.states("b"), len(reports)))
    assert outcomes == [({"arrived": 1}, {"no_answer": 1}, 3)] * 3


def test_another_bus_than_planned_takes_them(live):
    incident = live(2000, 4000, 6000, people=2, capacity=4, vehicles=2)
    incident.replan("09:08", "09:06,boarded,a,bus-2")
    assert [stop[1:] for stop in incident.stops("a")] == [("bus-2", 2)]
    assert incident.states("a") == {"aboard": 2}


def test_a_stop_made_out_of_turn_does_not_tick_off_those_before_it(live):
    incident = live(3000, -2000)
    first, second = (stop.id for stop in incident.plan.trips[0].stops)
    incident.replan("09:09", f"09:07,boarded,{second}")
    assert (incident.states(first), incident.states(second)) == ({"waiting?": 1}, {"aboard": 1})


def test_a_wrong_report_is_retracted(live):
    incident = live(2000, 4000)
    incident.replan("09:07", "09:05,boarded,a")
    with pytest.raises(abrp_geo.InputError, match=r"has left on bus-1.*--retract"):
        incident.replan("09:08", "09:07,waiting,a")
    incident.replan("09:08", "09:07,waiting,a", retract=[incident.id_of("boarded", "a")])
    assert incident.states("a") == {"waiting": 1}
    incident.replan("09:09", "09:05,boarded,a")
    assert incident.states("a") == {"waiting": 1}
    assert "which has been retracted" in incident.said


def test_a_count_is_corrected_by_another(live):
    incident = live(2000, 4000)
    incident.replan("09:07", "09:05,boarded,a,,,3")
    incident.replan("09:08", "09:05,boarded,a,,,2")
    assert incident.states("a") == {"aboard": 2}


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (["09:45,boarded,a"], "09:45 is not between the start"),
        (["09:05,boarded,z"], "has no request z"),
        (["09:05,boarded,a,tram"], "has no vehicle tram"),
        (["09:05,boarded"], "none is named"),
        (["09:05,boarded,a,,,40"], "40 people on bus-1, which has places for 20"),
        (["09:05,boarded,a", "09:20,refused,a"], "Everyone of a has left on bus-1"),
        (["09:05,boarded,a", "09:05,boarded,b"], r"4\.0 km away"),
        (["09:15,boarded,a", "09:10,arrived,a,bus-1"], "has left on bus-1"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused_with_its_row(live, rows, reason):
    with pytest.raises(abrp_geo.InputError, match=rf"row \d.*{reason}"):
        live(2000, 6000).replan("09:30", *rows)


def test_cancelling_overrules_an_assumption_but_not_a_report(live):
    incident = live(2000, 4000)
    incident.replan("09:15", "09:11,boarded,b", cancel=["a", "b"])
    assert (incident.states("a"), incident.states("b")) == ({"cancelled": 1}, {"aboard": 1})
    assert "the plan had them aboard or brought in: a." in incident.said
    assert "reported as picked up: b." in incident.said


def test_two_drivers_find_the_same_people_not_answering(live):
    incident = live(2000, people=5, capacity=3, vehicles=2)
    incident.replan("09:10", "09:05,no_answer,a,bus-1,,5", "09:05,no_answer,a,bus-2,,5")
    incident.replan("09:12", "09:11,waiting,a,,,5")
    assert incident.states("a") == {"waiting": 5}


def test_rows_with_no_time_may_be_given_again(live):
    incident = live(2000, 4000, people=[1, 4], capacity=3)
    rows = [",refused,a", ",boarded,b"]
    incident.replan("09:15", *rows)
    incident.replan("09:16", "09:16,waiting,a")
    before = incident.states("a"), incident.states("b")
    incident.replan("09:16", *rows)
    assert (incident.states("a"), incident.states("b")) == before
    assert before[0] == {"waiting": 1}


def test_an_earlier_trips_boarding_is_no_correction_of_a_later_ones(live):
    incident = live(2000, people=5, capacity=3)
    incident.replan("09:30", "09:25,boarded,a,,,2", "09:29,waiting,a,,,1")
    incident.replan("09:31", "09:05,boarded,a,,,2")
    assert [stop[2] for stop in incident.stops("a")] == [2, 2, 1]


def test_a_call_from_before_a_cancellation_does_not_end_it(live):
    incident = live(2000, 4000)
    incident.replan("09:04", cancel="b")
    incident.replan("09:06", "09:02,waiting,b")
    assert incident.states("b") == {"cancelled": 1}


def test_people_ring_again_just_before_they_board(live):
    incident = live(2000, people=3)
    incident.replan("09:09", "09:08,boarded,a")
    incident.replan("09:10", "09:06,waiting,a", "09:08,waiting,a")
    assert incident.states("a") == {"aboard": 3}


@pytest.mark.parametrize("lat", [1.00005, None])
def test_the_pack_has_a_stop_that_the_plan_never_had(live, town, tmp_path, lat):
    incident = live(2000)
    call = town.table((1000, 5), id="new", address="Nowhere Lane 1")
    call = call.assign(lat=lat, lon=lat and call.lon)
    plan = incident.replan("09:09", "09:03,boarded,new,bus-1", requests=call)
    plan.save(tmp_path / "pack")
    assert incident.states("new") == {"aboard": 1}
    assert ">new<" in (tmp_path / "pack/sheets/bus-1.html").read_text("utf-8")


def test_a_delay_that_two_reports_already_show_is_not_counted_again(live):
    reports = ("09:15,boarded,a", "09:26,boarded,b")
    plans = [live(2000, 4000).replan("09:27", *reports, late=late) for late in ({}, {"bus-1": 840})]
    assert abs(plans[0].summary.last_arrival_s - plans[1].summary.last_arrival_s) < 60
    assert "bus-1 was 14 min behind" in " ".join(plans[0].revision.changes)


def test_a_snapshot_counts_the_wheelchairs_of_those_who_are_left(town):
    calls = town.grid().table((100, 195), (5000, 5000), id=["a", "b"], people=2, wheelchairs=[0, 2])
    boarded = Report(at_s=30, kind="boarded", request="b", vehicle="bus-1", people=1)
    state = fold(state_of(town.plan(calls)), [boarded], 30)
    (left,) = snapshot(state, 30).unserved
    assert (left.id, left.people, left.wheelchairs) == ("b", 1, 1)
