"""Reports of arrivals.

With people at 2,000 and 4,000 m, one bus is due at `a` at 09:05, `b` at 09:11, and in at 09:22.
"""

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
