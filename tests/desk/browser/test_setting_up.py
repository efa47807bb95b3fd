"""The set-up and the choice of a plan in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.desk.test_files import street_layer


def test_the_cards_on_a_tablet_through_a_reload_and_a_detour(serve, visit):
    desk = serve()
    tab = visit(desk, viewport={"width": 768, "height": 1024}, has_touch=True)
    tab.press("Try the flood example")
    tab.sees("31 calls")
    tab.press("Make plans")
    tab.sees("Keeping to the order of calling costs", "#cards")
    expect(tab.page.get_by_role("radio", name="Recommended")).to_be_checked()
    assert not {"gr", "ordered", "regroup", "cardio"} & set(tab.page.inner_text("body").split())
    for name in ("Start with this plan", "Back"):
        expect(tab.page.get_by_role("button", name=name)).to_be_in_viewport(ratio=1)

    in_order = tab.page.get_by_role("radio", name="First come")
    in_order.check()
    tab.page.reload()
    expect(in_order).to_be_checked()
    expect(in_order).to_be_focused()

    # Enough other documents come and go that the page forgets the plans.
    tab.press("Back")
    tab.sees("Make plans")
    for number in range(6):
        desk.do("set", fields={"calls": [{"id": f"new-{number}", "at": [43.735, 7.418]}]})
        tab.page.wait_for_function("(id) => survey?.calls.at(-1).id === id", arg=f"new-{number}")
        desk.do("set", fields={"calls": []})
        tab.page.wait_for_function("() => survey.calls.length === 31")
    tab.press("Make plans")
    tab.press("Start with this plan")
    tab.sees("First plan, saved", "#saved")
    assert desk.saved().method == "regroup"
    expect(tab.page.locator("#report-0").get_by_role("button", name="Boarded")).to_be_in_viewport()


def test_stop_leaves_a_way_to_try_again_and_keeps_the_choice(serve, visit, town):
    desk = serve().set_up(town)
    desk.kill()
    desk.start()
    # The worker is still loading its libraries.
    desk.ask("stop", "POST")
    tab = visit(desk)
    tab.sees("Not read yet", "#requests-file")
    tab.press("Try again", "#setup-problem")
    tab.sees("8 calls", "#requests-file")

    calls = town.table(*((x, y) for x in range(5, 800, 20) for y in range(5, 800, 200)))
    desk.do("set", fields={"requests": desk.upload("many.csv", calls.to_csv(index=False))})
    tab.sees("160 calls", "#requests-file")
    tab.press("Make plans")
    (in_order := tab.page.get_by_role("radio", name="First come")).check()
    tab.press("Stop", "#work")
    tab.sees("Try again", "#methods")
    expect(in_order).to_be_checked()
    expect(in_order).to_be_focused()


def test_the_menus_for_columns_values_and_rows(serve, visit, town, tmp_path):
    desk = serve().set_up(town)
    tab = visit(desk)
    tab.sees("8 calls", "#requests-file")
    rows = ["No.,p,q,No.,mobility", "101,1.001,10.001,2,W3", "175,1.002,10.001,14,", "9,1.3,10,1,"]
    (calls := tmp_path / "calls.csv").write_text("\n".join(rows))
    tab.drop(calls, on="requests")

    def choose(label, option):
        menu = tab.page.get_by_label(label)
        menu.select_option(label=option)
        tab.settle(desk)
        expect(menu.locator(":checked")).to_have_text(option)

    choose("What the column p holds", "Latitude")
    choose("What the column q holds", "Longitude")
    choose("What the column No. (2) holds", "Number of people")
    choose("What W3 means", "wheelchair")
    tab.sees("3 calls, 17 people, 2 wheelchairs", "#requests-file")
    tab.sees("1 of the 3 calls with a position are over 350 m from any road", "#roads")

    tab.press("Rows…", "#requests-file")
    tab.press("Row 4", "#form")
    tab.press("Remove this row")
    tab.sees("2 calls, 16 people", "#requests-file")
    tab.press("Rows…", "#requests-file")
    tab.fill("Find a row", "175")
    tab.press("Row", "#form")
    tab.fill("No. (2)", 4)
    tab.press("Save", "#form")
    tab.sees("2 calls, 6 people", "#requests-file")

    tab.press("Change", "#roads")
    (streets := tmp_path / "streets.geojson").write_text(street_layer(town))
    tab.drop(streets, on="roads")
    choose("What the column flw holds", "One-way")
    choose("What k1 means", "both ways")
    assert desk.state()["setup"]["roads"]["values"] == {"oneway": {"k1": "no"}}


def test_placing_by_a_double_click_or_an_address_outlasts_a_corrected_file(
    serve, visit, town, tmp_path
):
    desk = serve().set_up(town)
    tab = visit(desk)
    tab.sees("8 calls", "#requests-file")
    rows = ["a,Nowhere 1", "b,3 Row 600", "c,Nowhere 3"]
    (calls := tmp_path / "calls.csv").write_text("\n".join(["id,address", *rows]))
    tab.drop(calls, on="requests")
    tab.press("Nowhere 1", "#doubtful")
    tab.click_at(town.latlon(300, 195))
    # The second click comes when the next form is there, with a position of its own.
    tab.page.get_by_role("button", name="It is here").hover()
    tab.page.mouse.down()
    tab.page.mouse.up()
    tab.sees("Where is b?", "#form")
    tab.fill("Another address", "{}, {}".format(*town.latlon(5, 5)))
    tab.page.get_by_role("button", name="It is here").hover()
    tab.page.mouse.down(click_count=2)
    tab.page.mouse.up(click_count=2)
    tab.settle(desk)
    assert len(desk.state()["setup"]["requests"]["placed"]) == 1

    tab.fill("Another address", "Row 600 & Column 800")
    tab.press("It is here")
    tab.sees("If the blue dot is right", "#form")
    tab.press("It is here")
    tab.sees("Where is c?", "#form")
    tab.press("Close", "#form")
    tab.settle(desk)

    desk.do("set", fields={"requests": desk.state()["setup"]["requests"] | {"where": "id!=y"}})
    tab.settle(desk)
    calls.write_text("\n".join(["id,address", "z,Row 0 & Column 0", "y,Row 0", *rows[::-1]]))
    tab.drop(calls, on="requests")
    tab.sees("4 calls", "#requests-file")
    found = {one["id"]: one["at"] and town.xy(*one["at"]) for one in desk.survey()["calls"]}
    assert (found["b"], found["c"]) == ((800, 600), None)
    assert found["a"] == pytest.approx((300, 195), abs=10)


def test_a_value_out_of_range_stays_with_a_plain_message(serve, visit, town):
    desk = serve().set_up(town)
    tab = visit(desk)
    tab.fill("Metres that people may be asked to walk", 5000)
    tab.fill("Time zone", "Mars/Olympus")
    tab.sees("Give a whole number from 0 to 2000.", "#setup")
    tab.sees("Mars/Olympus", "label:has([name=timezone]) .problem")
    tab.press("Make plans")
    tab.settle(desk)
    expect(tab.page.get_by_label("Metres that")).to_have_value("5000")
    assert desk.state()["methods"] is None

    tab.press("Add a call")
    tab.fill("Where", "95.5, 7.4")
    tab.press("Add", "#form")
    tab.sees("A latitude must lie between -90 and 90", "#form")
    assert tab.page.locator("#banner").is_hidden()
