"""A bus breaks down with people aboard, and may be repaired."""

import pandas as pd
import pytest

import abrp_geo

REPAIRED = pd.DataFrame({"id": ["bus-1"]})


@pytest.mark.parametrize("vehicles", [1, 2])
def test_a_repaired_bus_drives_on_with_its_own_passengers(live, vehicles):
    incident = live(4000, people=3, vehicles=vehicles)
    incident.replan("09:15", broken_down="bus-1")
    assert incident.states("a") == {"waiting?": 3}
    plan = incident.replan("09:17", vehicles=REPAIRED)
    assert (incident.states("a"), incident.stops("a")) == ({"aboard?": 3}, [(602, "bus-1", 3)])
    assert (plan.unserved, plan.revision.halted) == ((), ())
    assert "broken-down" not in incident.said


def test_those_whom_a_relief_bus_has_taken_stay_on_it(live):
    incident = live(4000, people=3, vehicles=2)
    incident.replan("09:15", broken_down="bus-1")
    incident.replan("09:30", "09:24,boarded,a,bus-2", vehicles=REPAIRED)
    assert [stop[1:] for stop in incident.stops("a")] == [("bus-2", 3)]
    assert incident.states("a") == {"aboard": 3}


def test_nobody_is_fetched_from_a_breakdown_who_had_not_boarded(live):
    incident = live(4000, people=3, vehicles=2)
    incident.replan("09:15", broken_down="bus-1")
    plan = incident.replan("09:16", "09:10,refused,a,bus-1")
    assert (incident.states("a"), plan.summary.people) == ({"refused": 3}, 0)


def test_a_broken_down_bus_picks_nobody_up(live):
    incident = live(2000, 4000)
    incident.replan("09:07", broken_down="bus-1")
    with pytest.raises(abrp_geo.InputError, match="bus-1 has been broken down since 09:07"):
        incident.replan("09:20", "09:15,boarded,b,bus-1")


def test_someone_who_boarded_before_a_breakdown_has_not_arrived(live):
    incident = live(4000, 1000, capacity=1, vehicles=1)
    incident.replan("09:07", broken_down="bus-1")
    plan = incident.replan("09:10", "09:03,boarded,b,bus-1")
    assert incident.states("b") == {"waiting": 1}
    assert ("b", "bus-1") in [(entry.id, entry.vehicle) for entry in plan.unserved]


@pytest.mark.parametrize("vehicle", ["", "bus-1"])
def test_people_ring_from_beside_a_bus_that_the_plan_had_brought_in(live, vehicle):
    incident = live(2000, people=3, vehicles=2)
    incident.replan("09:20", "09:05,boarded,a", broken_down="bus-1")
    assert incident.states("a") == {"arrived?": 3}
    plan = incident.replan("09:25", f"09:24,waiting,a,{vehicle}")
    assert incident.states("a") == {"waiting": 3}
    (relief,) = plan.trips
    assert [(stop.transfer_from, stop.people) for stop in relief.stops] == [("bus-1", 3)]


def test_those_on_a_relief_bus_cannot_arrive_on_the_repaired_one(live):
    incident = live(4000, people=3, vehicles=2)
    incident.replan("09:15", broken_down="bus-1")
    incident.replan("09:30", "09:24,boarded,a,bus-2", vehicles=REPAIRED)
    with pytest.raises(abrp_geo.InputError, match="Everyone of a has left on bus-2"):
        incident.replan("09:45", "09:40,arrived,a,bus-1")
