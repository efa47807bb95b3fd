"""Places, needs and hours at the desk. The people are made up."""

from abrp_geo.model.inputs import Layout
from abrp_geo.model.people import People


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


def test_the_forms_for_needs_and_places(serve, visit, town):
    desk = serve().set_up(town)
    desk.put_in_force()
    tab = visit(desk)
    tab.sees("Everyone has a vehicle, and nobody is late.", "#alarms")

    tab.press("New call")
    assert not tab.page.get_by_label("Companions").is_visible()
    tab.fill("Where", "{}, {}".format(*town.latlon(700, 795)))
    tab.page.get_by_text("Mixed group, companions and needs").click()
    for label, text in {"in wheelchairs": 2, "Companions": 1, "Needs": "Oxygen"}.items():
        tab.fill(label, text)
    tab.page.get_by_label("Take them to").select_option("School")
    tab.press("Show the effect")
    tab.sees("under People too", "#form")
    tab.fill("People", 3)
    tab.press("Show the effect")
    tab.accept(revision=1)
    call = by_id(desk.saved().requests)["call-1"]
    assert (call.everyone, call.needs) == (People(1, 2, 0, 1), ("oxygen",))
    assert call.destination == "School"
    tab.sees("to check", "#alarms")
    assert "✓" not in tab.page.locator("#alarms").inner_text()

    tab.press("Add a vehicle")
    tab.page.get_by_text("Wheelchairs, stretchers, equipment and shift").click()
    tab.fill("Or its layouts", "12+0+0; 6+2+0")
    tab.fill("Shift ends at", "11:00")
    tab.press("Show the effect")
    tab.accept(revision=2)
    tab.press("bus-3", "#timeline")
    tab.sees("12 seats, or 6 seats + 2 wheelchair places; shift ends 11:00", "#form")
    tab.press("Change its places or shift")
    tab.fill("Offers", "oxygen")
    tab.fill("Shift ends at", "")
    tab.press("Show the effect")
    tab.accept(revision=3)
    van = by_id(desk.saved().vehicles)["bus-3"]
    assert (len(van.layouts), van.offers, van.until_s) == (2, ("oxygen",), None)

    tab.press("School", "#lists")
    tab.page.get_by_text("What it offers, and when it opens").click()
    tab.fill("Opens at", "09:30")
    tab.press("Show the effect")
    tab.accept(revision=4)
    assert desk.saved().facilities[0].opens_s == 1800

    tab.fill("Find a call", "call-1")
    tab.page.locator("#results button").first.click()
    tab.fill("Companions", "")
    tab.fill("Needs", "")
    tab.press("Show the effect")
    tab.accept(revision=5)
    call = by_id(desk.saved().requests)["call-1"]
    assert (call.everyone, call.needs) == (People(1, 2, 0, 0), ())
