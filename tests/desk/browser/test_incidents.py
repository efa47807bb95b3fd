"""Whole incidents by mouse and keyboard. What the page says is checked against the saved packs."""

import openpyxl
import pytest
import shapely

import abrp_geo
from abrp_geo.model import polyline
from abrp_geo.model.people import People
from tests.desk.served import stops_of
from tests.desk.test_needs import by_id
from tests.invariants import check
from tests.write.conftest import AWKWARD

# Made-up people.
MESSY = [
    ["Appels du 14 mars"],
    [],
    ["Réf.", "Où", "Foyer", "Triage", "Nom", "Tél."],
    ["a1", "6 av. des Papalins", 2, "Green", "Famille A", "0600"],
    ["a2", "10 Avenue Princesse Grace, Monaco", "1", "RED ", "Famille B", None],
    [],
    ["a3", "Rue Grimaldi / Rue Suffren Reymond", 3, None, "Famille C", None],
    ["a4", "Lycée Albert 1er", 12, "green", "École", None],
    ["a5", "40 boulevard des Moulins", 1, "yellow", "Famille D", None],
    ["a6", "BP 113", 4, "green", "Famille E", None],
]
HOSPITAL, MOULINS, HARBOUR = (43.7304, 7.4114), (43.7432, 7.4275), (43.7372, 7.4212)


def lines_after(plan, at_s):
    legs = [leg for trip in plan.trips for leg in trip.legs if leg.depart_s >= at_s]
    return [shapely.LineString(polyline.decode(leg.path)) for leg in legs if leg.drive_s]


def test_a_whole_incident_with_no_network(serve, visit, tmp_path):
    book = openpyxl.Workbook()
    for row in MESSY:
        book.active.append(row)
    book.save(calls := tmp_path / "appels (2).xlsx")
    desk = serve()
    tab = visit(desk)
    tab.press("New incident")
    with tab.page.expect_file_chooser() as chooser:
        tab.press("Choose a road file")
    chooser.value.set_files(abrp_geo.demo_inputs()["roads"])
    tab.sees("monaco.osm.pbf", "#roads")

    tab.drop(calls, on="requests")
    tab.sees("no column gives the position", "#requests-file")
    tab.page.get_by_label("What the column Où holds").select_option(label="Address")
    tab.sees("6 calls", "#requests-file")
    tab.page.get_by_label("What the column Foyer holds").select_option(label="Number of people")
    tab.sees("6 calls, 23 people, 1 red", "#requests-file")
    tab.press("40 boulevard des Moulins", "#doubtful")
    for address, at in (("Moulins", MOULINS), ("BP 113", HARBOUR)):
        tab.sees(address, "#form")
        tab.click_at(at)
        tab.press("It is here")

    tab.press("Add a facility")
    tab.fill("Name", "Princess Grace")
    tab.click_at(HOSPITAL)
    tab.press("Add", "#form")
    tab.sees("Princess Grace", "#typed-places")
    tab.fill("Buses", 2)
    tab.fill("Seats in a bus", 12)
    tab.fill("Seconds for one person to board", 45)
    tab.fill("When vehicles can leave", "2026-03-14T09:00")
    tab.press("Make plans")
    tab.page.get_by_role("radio", name="First come").check()
    tab.press("Start with this plan")
    tab.sees("First plan, saved", "#saved")
    check(first := desk.saved())
    assert (first.method, first.summary.people, first.settings.load_time) == ("gr", 23, 45)
    placed = next(request for request in first.requests if request.id == "a6")
    assert (placed.lat, placed.lon) == pytest.approx(HARBOUR, abs=1e-4)
    assert tab.page.locator("#timeline .track > button").count() == len(first.trips)

    # The middle of the longest drive is flooded.
    longest = max(lines_after(first, 120), key=lambda line: line.length)
    middle = longest.interpolate(0.5, normalized=True)
    flood = shapely.box(*middle.buffer(2e-4).bounds)
    tab.press("Move the clock on by 1 minute")
    tab.sees("09:01", "#now")
    tab.press("Close a road")
    tab.click_at(*((lat, lon) for lon, lat in flood.exterior.coords[:4]))
    tab.press("Show the effect")
    tab.sees("Sheets to reprint", "#effect")
    assert desk.saved() == first
    tab.accept(revision=1)
    check(closed := desk.saved())
    assert not any(line.intersects(middle.buffer(1e-4)) for line in lines_after(closed, 60))

    tab.press("Late or broken down")
    tab.press("bus-1", "#form")
    tab.press("It has broken down")
    tab.sees("Accept this change?", "#effect")
    to_radio = tab.page.locator("#effect .told").first.inner_text()
    tab.accept(revision=2)

    desk.kill()
    tab.sees("The desk is not answering", "#banner")
    desk.start()
    tab = visit(desk)
    tab.sees("Revision 2, saved", "#saved")
    tab.sees("09:01", "#now")
    tab.sees("bus-1 broken down", "#timeline")
    check(last := desk.saved())
    assert {trip.vehicle for trip in last.trips} == {"bus-2"}
    assert (last.summary.people, len(last.closures)) == (23, 1)
    assert all(state.instruction in to_radio for state in last.revision.vehicles)

    sheet = tab.printed("Print the sheet of bus-2")
    text = sheet.locator("body").inner_text()
    assert all(row[1] in text and row[4] in text for row in MESSY[3:] if row)
    assert "revision 2" in text.lower()
    assert sheet.pdf().startswith(b"%PDF")
    sheet.close()

    tab.page.locator("#menu summary").click()
    tab.press("Plan the rest afresh")
    tab.page.locator("#form").get_by_label("Method").select_option(label="Neighbours together")
    tab.press("Show the effect")
    tab.accept(revision=3)
    last = desk.saved()
    assert last.method == "regroup"

    desk.do("clock", held_s=last.summary.last_arrival_s)
    tab.sees("0 confirmed, 23 assumed", "#counts")

    tab.page.locator("#search").fill(last.requests[0].id)
    tab.page.keyboard.press("Enter")
    tab.sees("nobody has confirmed that they boarded", "#form")
    assert "Nothing is changed" not in tab.page.locator("#form").inner_text()
    tab.press("They need no vehicle: cancel the call")
    tab.sees("Ask the driver whether they boarded", "#effect")


def test_with_no_list_and_no_mouse(serve, visit, town, tmp_path):
    (folder := tmp_path / "desk").mkdir()
    town.grid().save().rename(folder / "town.osm")
    desk = serve(folder)
    tab = visit(desk)
    keys = tab.page.keyboard

    def reach(words):
        """By Tab alone."""
        tab.sees(words)
        for _ in range(120):
            focused = "(document.activeElement.labels?.[0] ?? document.activeElement).innerText"
            if (tab.page.evaluate(focused) or "").partition("\n")[0] == words:
                return
            keys.press("Tab")
        raise AssertionError(f"Tab does not reach {words}")

    def choose(words):
        reach(words)
        keys.press("Enter")

    def enter(label, text):
        reach(label)
        keys.press("Control+A")
        keys.type(text)

    choose("New incident")
    choose("Use town.osm")
    tab.page.locator("#street").wait_for()
    choose("Add a facility")
    keys.type("School")
    choose("Use keys")
    keys.press("Enter")
    choose("Add")
    tab.sees("School", "#typed-places")
    choose("Add a call")
    keys.type("Row 200 & Column 600\n")
    tab.sees("call-1", "#typed-calls")
    enter("Buses", "1")
    enter("Seats in a bus", "8")
    choose("Make plans")
    tab.sees("than in order of calling")
    choose("Start with this plan")
    tab.sees("First plan, saved", "#saved")

    keys.press("n")
    keys.type("Row 800 / Column 0")
    enter("People", "3\n")
    choose("Accept")
    tab.sees("Revision 1, saved", "#saved")
    plan = desk.saved()
    assert town.xy(plan.facilities[0].lat, plan.facilities[0].lon) == pytest.approx(
        (400, 400), abs=10
    )
    assert {(r.id, town.xy(r.lat, r.lon), r.people) for r in plan.requests} == {
        ("call-1", (600, 200), 1),
        ("call-2", (0, 800), 3),
    }
    choose("Undo")
    choose("Accept")
    tab.sees("Revision 2, saved", "#saved")
    assert list(stops_of(desk.saved())) == ["call-1"]


def test_the_map_goes_to_a_typed_address_and_the_form_says_what_is_wrong(serve, visit, town):
    tab = visit(serve().set_up(town))
    tab.page.locator("#street").wait_for()
    tab.sees("8 calls", "#requests-file")
    tab.page.evaluate("void map.setView([0, 0], 17, { animate: false })")
    for address in ("Row 800 & Column 800", "9 Row 600"):
        tab.press("Add a call")
        tab.fill("Where", address)
        tab.press("Add", "#form")
        tab.sees(address, "#typed-calls")
        tab.page.wait_for_function(
            "(at) => map.getBounds().contains(at)", arg=town.latlon(800, 800)
        )
    tab.press("9 Row 600", "#doubtful")
    tab.sees("address not found", "#form")
    colours = tab.page.evaluate("Object.values(map._layers).map((layer) => layer.options.color)")
    assert colours.count("#00c2ff") == 1


def test_a_tab_that_has_fallen_behind_cannot_undo_what_it_has_not_seen(serve, visit, town):
    desk = serve().set_up(town)
    desk.put_in_force()
    seen = desk.preview(cancel=["h"])
    tab = visit(desk)
    tab.sees("Accept this change?", "#effect")
    # As in a tab that the browser has put to sleep.
    asleep = desk.state()
    tab.page.route("**/state*", lambda route: route.fulfill(json=asleep))
    desk.do("discard")
    assert desk.change(cancel=["g"])["plan"] != seen["plan"]
    tab.press("Accept", "#effect")
    tab.sees("changed in another tab", "#banner")
    tab.page.unroute("**/state*")
    tab.sees("Revision 1, saved", "#saved")
    assert set("abcdefgh") - set(stops_of(desk.saved())) == {"g"}


def test_users_text_stays_text_on_every_page(serve, visit, town, tmp_path):
    markup = "<img src=x><b class=made>"
    for _, tags in town.grid().ways:
        tags["name"] += markup
    people = [(100 + 80 * step, 190 + 50 * step) for step in range(8)]
    table = town.table(*people, id=AWKWARD, name=markup, notes=markup, **{markup: markup})
    table.loc[0, ["lat", "lon"]], table["address"] = None, markup
    table.to_csv(calls := tmp_path / "<img src=x>.csv", index=False)
    desk = serve()
    desk.do("begin", origin="new")
    fleet = town.table((50, -5), id=[markup], capacity=20).to_csv(index=False)
    fields = {
        "roads": desk.upload("town.osm", town.save().read_bytes()),
        "vehicles": desk.upload("fleet.csv", fleet),
        "places": [{"id": markup, "at": town.latlon(50, -5)}],
        "drawn": [{"id": "x", "name": markup, "points": [town.latlon(700, 800)]}],
    }
    desk.do("set", fields=fields)
    tab = visit(desk)

    def is_text(within, page=tab.page):
        if page is tab.page:
            tab.sees(markup, within)
        return markup in page.inner_text(within) and not page.locator(".made, img").count()

    tab.sees("Make plans")
    tab.drop(calls, on="requests")
    assert is_text("#requests-file")
    assert is_text("#doubtful")
    tab.page.get_by_label("Find a street").fill("Row 2")
    assert is_text("#street-names")
    tab.press("Make plans")
    assert is_text("#timeline")
    tab.press("Start with this plan")
    assert is_text("#running")
    assert is_text("#alarms")
    for own, person in zip(AWKWARD[1:], people[1:], strict=True):
        tab.page.locator("#search").fill(own)
        tab.page.keyboard.press("Enter")
        tab.sees(own, "#form h2")
        tab.press("Close", "#form")
        tab.sees_no(".leaflet-popup")
        tab.click_at(town.latlon(*person))
        tab.sees(own, ".leaflet-popup h2")
        assert is_text(".leaflet-popup")
    tab.press("New call")
    tab.fill("Where", markup)
    tab.fill("Name", markup)
    tab.press("Show the effect")
    assert is_text("#effect")
    tab.accept(revision=1)
    assert is_text("body", tab.printed("Print all sheets"))


def test_the_forms_for_needs_and_places(serve, visit, town):
    desk = serve().set_up(town)
    desk.put_in_force()
    tab = visit(desk)
    tab.sees("Everyone has a vehicle, and by the plan nobody is late.", "#alarms")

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

    tab.fill("Find a person", "call-1")
    tab.page.locator("#results button").first.click()
    tab.fill("Companions", "")
    tab.fill("Needs", "")
    tab.press("Show the effect")
    tab.accept(revision=5)
    call = by_id(desk.saved().requests)["call-1"]
    assert (call.everyone, call.needs) == (People(1, 2, 0, 0), ())
