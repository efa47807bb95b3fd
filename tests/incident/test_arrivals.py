"""Reports of arrivals.

With people at 2,000 and 4,000 m, one bus is due at `a` at 09:05, `b` at 09:11, and in at 09:22.
"""

import pytest

from abrp_geo.incident.projection import whereabouts


def test_a_count_that_agrees_confirms_everyone(live):
    incident = live(2000, 4000)
    incident.replan("09:30", "09:22,arrived,,bus-1,,2")
    assert incident.states("a") == incident.states("b") == {"arrived": 1}


def test_a_bus_that_arrives_with_no_count_confirms_only_its_known_boarders(live):
    incident = live(2000, 4000)
    incident.replan("09:30", "09:05,boarded,a", "09:22,arrived,,bus-1")
    assert (incident.states("a"), incident.states("b")) == ({"arrived": 1}, {"arrived?": 1})


def test_an_arrival_by_name_confirms_that_request_alone(live):
    incident = live(2000, 4000)
    incident.replan("09:30", "09:23,arrived,b")
    assert (incident.states("a"), incident.states("b")) == ({"arrived?": 1}, {"arrived": 1})


def test_a_short_count_is_shown_until_it_is_settled(live):
    incident = live(2000, 4000)
    incident.replan("09:30", "09:22,arrived,,bus-1,,1")
    incident.replan("09:40")
    assert "hospital counted 1 from bus-1, but 2 are thought to have boarded" in incident.said
    assert incident.states("a") == incident.states("b") == {"arrived?": 1}
    incident.replan("09:50", "09:11,no_answer,b")
    assert (incident.states("a"), whereabouts(incident.plan).miscounts) == ({"arrived": 1}, [])


def test_people_whom_nobody_listed_still_take_beds(live, town):
    hospital = town.table((0, 5), id="hospital", beds=3)
    incident = live(2000, 4000, facility=hospital, capacity=1)
    plan = incident.replan("09:12", "09:11,arrived,,bus-1,,3")
    assert [(entry.id, entry.cause) for entry in plan.unserved] == [("b", "no_beds")]
    assert not incident.replan("09:13", "09:11,arrived,,bus-1,,1").unserved


def test_a_late_arrival_moves_the_next_trip(live):
    incident = live(2000, 4000, capacity=1)
    incident.replan("09:25")
    incident.replan("09:26", "09:25,arrived,,bus-1")
    assert incident.states("b") == {"waiting?": 1}
    assert incident.stops("b") == [(25 * 60 + 602, "bus-1", 1)]


def test_a_bus_goes_to_another_facility(live, town):
    facilities = town.table((0, 5), (7000, 5), id=["west", "east"], beds=[9, 2])
    incident = live(1000, 3000, facility=facilities)
    assert incident.plan.trips[0].facility == "west"
    plan = incident.replan("09:25", "09:20,arrived,,bus-1,east,2")
    assert [(trip.facility, trip.arrive_s, trip.people) for trip in plan.trips] == [
        ("east", 1200, 2)
    ]
    plan = incident.replan("09:30", requests=town.table((6500, 5), id="new"))
    assert (plan.trips[-1].facility, incident.stops("new")[0][0]) == ("west", 1800 + 75)


def test_someone_who_did_not_answer_turns_up_on_the_bus(live):
    incident = live(2000, 4000)
    incident.replan("09:10", "09:05,no_answer,a")
    incident.replan("09:30", "09:22,arrived,a,bus-1")
    assert incident.states("a") == {"arrived": 1}


def test_a_count_shows_that_the_bus_did_not_unload_in_between(live):
    incident = live(2000, 3000, people=[2, 1], capacity=2)
    incident.replan("09:40", "09:05,boarded,a", "09:22,boarded,b")
    plan = incident.replan("09:41", "09:30,arrived,,bus-1,,3")
    assert (incident.states("a"), incident.states("b")) == ({"arrived": 2}, {"arrived": 1})
    assert [trip.people for trip in plan.trips] == [3]


def test_two_arrivals_are_told_apart_by_a_boarding_that_is_reported_later(live, town):
    incident = live(2000)
    incident.replan("09:40", "09:05,boarded,a", "09:11,arrived,,bus-1,,1")
    incident.replan("09:41", "09:25,arrived,,bus-1,,1")
    calls = town.table((2500, 5), id="b")
    plan = incident.replan("09:42", "09:18,boarded,b,bus-1", requests=calls)
    assert incident.states("a") == incident.states("b") == {"arrived": 1}
    assert [trip.arrive_s // 60 for trip in plan.trips] == [11, 25]


def test_a_bus_with_no_room_for_both_is_taken_to_have_unloaded_in_between(live):
    incident = live(500, 6000, 1000, people=[4, 1, 4], capacity=4, vehicles=2, load_time=10)
    incident.replan("09:12", "09:10,boarded,c,bus-2")
    plan = incident.replan("09:13", "09:02,boarded,a,bus-2")
    assert [trip.people for trip in plan.trips if trip.vehicle == "bus-2"][:2] == [4, 4]


def test_someone_who_arrived_by_name_is_later_reported_to_have_boarded_out_of_turn(live):
    incident = live(2000, 4000)
    incident.replan("09:30", "09:10,boarded,b", "09:22,arrived,a")
    incident.replan("09:31", "09:16,boarded,a")
    assert (incident.states("a"), len(incident.stops("a"))) == ({"arrived": 1}, 1)


def test_a_name_does_not_join_a_bus_that_came_in_long_before(live):
    incident = live(1000, 4000, capacity=1)
    plan = incident.replan("09:20", "09:06,arrived,,bus-1,,1", "09:15,arrived,b,bus-1")
    assert [(trip.arrive_s // 60, trip.people) for trip in plan.trips[:2]] == [(6, 1), (15, 1)]


def test_those_who_were_to_stay_aboard_get_off_after_all(live, town):
    incident = live(2000, people=3)
    incident.replan("09:09", "09:05,boarded,a", facility=town.table((0, 5), id="hospital", beds=2))
    incident.replan("09:20", "09:13,arrived,,bus-1,,3")
    assert incident.states("a") == {"arrived": 3}


def test_a_retracted_arrival_leaves_nobody_on_a_bus_that_was_not_to_fetch_them(live):
    incident = live(2000, 4000, capacity=2, people=[1, 2])
    incident.replan("09:13", "09:12,arrived,b,bus-1,,1")
    assert incident.states("b") == {"arrived": 1, "waiting?": 1}
    incident.replan("09:14", retract=[incident.id_of("arrived", "b")])
    assert incident.states("b") == {"waiting?": 2}


@pytest.mark.parametrize("people", ["", "1"])
def test_one_who_is_missing_at_the_facility_rings_from_home(live, people):
    incident = live(2000, people=4)
    incident.replan("09:20", "09:14,arrived,a,,,3")
    incident.replan("09:25", f"09:24,waiting,a,,,{people}")
    assert incident.states("a") == {"arrived": 3, "waiting": 1}
