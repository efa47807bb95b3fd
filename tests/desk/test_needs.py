"""Places, needs and hours at the desk. The people are made up."""

import pytest

from abrp_geo.model.inputs import Layout


def by_id(things):
    return {thing.id: thing for thing in things}


def test_the_free_beds_of_a_hospital_leave_out_companions_who_have_arrived(open_desk, town):
    desk = open_desk().set_up(town)
    call = {"id": "a", "at": town.latlon(300, 190), "people": 1, "companions": 1}
    hospital = {"id": "General", "at": town.latlon(50, -5), "kind": "hospital", "free_beds": 1}
    desk.do("set", fields={"requests": None, "calls": [call], "places": [hospital]})
    desk.put_in_force()
    (trip,) = desk.saved().trips
    (place,) = desk.document(desk.state()["plan"])["places"]
    assert place["arrivals"] == [[trip.arrive_s, 2, 1]]
    desk.do("clock", held_s=trip.arrive_s + 60)
    desk.change(places=[{"id": "General", "free_beds": 3}])
    assert desk.saved().facilities[0].beds == 4


@pytest.mark.slow
def test_typed_places_reach_the_plan(open_desk, town):
    desk = open_desk().set_up(town)
    places = {"bus_wheelchairs": 0, "ambulance_stretchers": 2}
    desk.do("set", fields={"buses": 1, "ambulances": 1, "ambulance_seats": 0} | places)
    desk.put_in_force()
    assert [v.layouts for v in desk.saved().vehicles] == [(Layout(2, 0, 0),), (Layout(0, 0, 2),)]


def test_a_stretcher_that_goes_to_a_shelter_is_among_the_alarms(open_desk, town):
    desk = open_desk().set_up(town)
    call = {"id": "a", "at": town.latlon(300, 190), "mobility": "stretcher"}
    places = [
        {"id": "General", "at": town.latlon(50, -5), "kind": "hospital", "free_beds": 0},
        {"id": "Gym", "at": town.latlon(610, 400), "kind": "shelter"},
    ]
    desk.do(
        "set", fields={"requests": None, "calls": [call], "places": places, "bus_stretchers": 1}
    )
    desk.put_in_force()
    (warning,) = desk.document(desk.state()["plan"])["warningsOnNeeds"]
    assert "a to Gym" in warning
