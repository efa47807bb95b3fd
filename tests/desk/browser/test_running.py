"""A running incident in Chromium: reports, counts, the to-do list, proposals and closing."""

import pytest

from tests.desk.served import stops_of
from tests.desk.test_needs import by_id


@pytest.fixture
def desk(serve, town):
    desk = serve().set_up(town)
    desk.put_in_force()
    return desk


def stops_by(desk, vehicle):
    return [stop for trip in desk.saved().trips if trip.vehicle == vehicle for stop in trip.stops]


def test_reports_by_mouse_and_keys_from_two_tabs_while_a_change_waits(desk, visit):
    (first, second, *_), other = stops_by(desk, "bus-1"), stops_by(desk, "bus-2")[0]
    desk.do("clock", held_s=max(first.arrive_s, other.arrive_s))
    desk.preview(cancel=["h"])
    one, two = visit(desk), visit(desk)
    one.sees("h Name 7 · 1 person", "#effect")

    one.page.locator("#report-0").get_by_role("button", name="Boarded").dblclick()
    two.sees(f"Last: {first.id} boarded", "#report-0")
    two.sees(f"{second.id} Name", "#report-0")
    two.page.keyboard.type("12 boar")
    two.page.keyboard.type("2o")
    one.sees("1 person to FOLLOW UP", "#alarms")
    one.sees("1 to follow up", "#counts")
    one.sees("1 confirmed, 0 assumed", "#counts")
    one.sees("8 in all", "#counts")
    assert (desk.state()["pending"], desk.saved().revision) == (2, None)
    one.settle(desk)
    one.accept(revision=1)
    assert [(entry.id, entry.cause) for entry in desk.saved().unserved] == [(other.id, "no_answer")]

    one.page.locator("#follow-ups summary").click()
    one.press(other.id, "#follow-ups")
    one.press("They are still waiting")
    one.press("See how", "#alarms")
    one.accept(revision=2)
    assert other.id in stops_of(desk.saved())


def test_a_silent_vehicle_is_overdue_until_its_stops_are_confirmed(desk, visit):
    desk.do("clock", held_s=desk.saved().summary.last_arrival_s + 600)
    tab = visit(desk)
    tab.sees("min overdue", "#report-1")
    tab.sees("0 confirmed, 8 assumed", "#counts")
    tab.press("Boarded", "#report-0")
    tab.press("As planned, at 09:0", "#stops")
    tab.sees("boarded (1 person), as planned", "#lists")
    for index in (0, 1):
        tab.press("All stops", f"#report-{index}")
        tab.page.get_by_role("button", name="All as planned up to here").last.click()
        tab.sees("No stop ahead", f"#report-{index}")
    tab.sees("8 confirmed, 0 assumed", "#counts")
    tab.fill("Find a person", "3 name")
    tab.sees("Arrived at School at about 09:", "#results")

    tab.press("Take back", "#lists")
    tab.sees("min overdue", "#report-1")
    tab.sees("4 confirmed, 4 assumed", "#counts")


def test_a_report_with_its_own_count_or_one_that_cannot_be_true(desk, visit):
    stop = stops_by(desk, "bus-1")[0]
    desk.do("clock", held_s=stop.arrive_s + 60)
    tab = visit(desk)
    tab.press("All stops", "#report-0")
    tab.press("Report…", "#stops")
    tab.fill("People", 30, "#stops")
    tab.press("Save the report")
    tab.sees("30", "#stops .problem")
    tab.fill("People", 2, "#stops")
    tab.fill("Minutes ago", 1, "#stops")
    tab.press("Save the report")
    tab.sees("9 in all", "#counts")
    tab.sees(f"{stop.id} boarded (2 people)", "#lists")


def test_the_to_do_list_a_second_call_and_undoing(desk, visit, town):
    tab = visit(desk)
    tab.press("Done", "#todo")
    tab.sees("Nothing to pass on", "#todo")
    tab.press("New call")
    tab.fill("Where", "{}, {}".format(*town.latlon(730, 395)))
    tab.fill("Name", "7 NAME")
    tab.fill("Phone", "555 0100")
    tab.page.get_by_label("Triage").select_option("red")
    tab.press("Show the effect")
    tab.sees("call-1 7 NAME · 555 0100 · 1 person · red", "#effect")
    tab.sees("Is call-1 a second call? h Name 7", "#effect")
    tab.accept(revision=1)
    desk.change(cancel=["g"])
    tab.sees("Revision 2, saved", "#saved")
    tab.sees("call-1 (red)", "#todo")
    tab.fill("Find a person", "5550100")
    tab.sees("Waiting for bus-", "#results")
    tab.fill("Find a person", "name 6")
    tab.sees("Cancelled", "#results")
    tab.press("Undo", "#bar")
    tab.sees("It takes back: Cancelled: g (Name 6).", "#effect")


def test_a_newer_list_shows_its_conflicts_and_the_desks_entry_stands(desk, visit, tmp_path):
    desk.change(calls=[{"id": "g", "priority": "red"}, {"id": "h", "priority": "red"}])
    (newer := tmp_path / "newer.csv").write_text("id,priority\ng,green\nh,yellow\n")
    tab = visit(desk)
    tab.page.get_by_text("Newer lists").click()
    with tab.page.expect_file_chooser() as chooser:
        tab.press("Calls", "#lists")
    chooser.value.set_files(newer)
    tab.sees("g (Name 6) stays as it was entered here: red. The list has: green.", "#effect")
    tab.page.get_by_role("button", name="Take the list's").last.click()
    tab.sees("red → yellow", "#effect")
    tab.accept(revision=2)
    assert [by_id(desk.saved().requests)[name].priority for name in "gh"] == ["red", "yellow"]


def test_a_closure_asks_about_the_other_bridge_and_an_old_proposal_is_worked_out_again(
    serve, visit, town
):
    town.way((800, 400), (1200, 400), name="Lower Bridge", bridge="yes")
    town.way((800, 440), (1200, 440), name="Upper Bridge", bridge="yes")
    town.way((1200, 400), (1200, 440))
    desk = serve().set_up(town)
    desk.put_in_force()
    tab = visit(desk)
    tab.press("Close a road")
    tab.click_at(town.latlon(1000, 400))
    tab.press("Show the effect")
    tab.sees("Closes: Lower Bridge", "#effect")
    tab.press("Close both")
    tab.sees("Closes: Upper Bridge", "#effect")
    tab.press("Move the clock on by 10 minutes")
    tab.sees("Worked out again at 09:10", "#effect")
    tab.accept(revision=1)
    assert (len(desk.saved().closures), desk.saved().revision.at_s) == (2, 600)


def test_a_half_typed_call_outlasts_another_tabs_change_and_stays_where_it_was_clicked(
    desk, visit, town
):
    tab = visit(desk)
    tab.press("New call")
    tab.fill("Name", "Half typed")
    desk.preview(cancel=["h"])
    tab.press("Look at it")
    tab.accept(revision=1)
    assert tab.page.locator("#form").get_by_label("Name").input_value() == "Half typed"
    # The second of these is far from the map's centre.
    tab.click_at(town.latlon(100, 5), town.latlon(700, 795))
    tab.page.keyboard.press("Enter")
    tab.accept(revision=2)
    call = by_id(desk.saved().requests)["call-1"]
    assert call.name == "Half typed"
    assert town.xy(call.lat, call.lon) == pytest.approx((700, 795), abs=10)


def test_closing_warns_offers_the_pack_and_can_be_cancelled_or_undone(desk, visit, town):
    desk.change(places=[{"id": "Hall", "kind": "shelter", "at": town.latlon(750, 805)}])
    desk.do("clock", held_s=desk.saved().summary.last_arrival_s)
    tab = visit(desk)
    tab.sees("S", ".facility.shelter")

    def ask_to_close():
        tab.page.locator("#menu summary").click()
        tab.press("Close this incident")

    ask_to_close()
    tab.sees("8 people are not accounted for: 8 only assumed to have arrived.", "#form")
    with tab.page.context.expect_page() as opened:
        tab.page.locator("#form").get_by_role("link", name="Situation report").click()
    assert "no pick-up or arrival is confirmed" in opened.value.inner_text("body")
    with tab.page.expect_download() as download:
        tab.page.locator("#form").get_by_role("link", name="Download the pack").click()
    assert download.value.suggested_filename == "002-revision-1.zip"
    tab.press("Cancel", "#form")
    ask_to_close()
    tab.press("Close the incident")
    tab.press("Closed at revision 1.")
    tab.sees("Revision 1, saved", "#saved")


def test_changing_a_call_leaves_its_lines_of_notes_alone(desk, visit):
    desk.change(calls=[{"id": "h", "notes": "Ring twice\nDog"}])
    tab = visit(desk)
    tab.settle(desk)
    tab.page.evaluate("changeCall('h')")
    tab.fill("Phone", "555 0100", "#form")
    tab.press("Show the effect", "#form")
    entered = desk.settled(lambda state: state["entered"])["entered"]
    assert entered["change"] == {"calls": [{"id": "h", "phone": "555 0100"}]}
