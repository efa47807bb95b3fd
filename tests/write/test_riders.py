"""Places, needs and hours in each output. The plan is set by hand, and its people are made up."""

import csv
import io
import re
from dataclasses import replace

import pytest

from abrp_geo.model.inputs import Layout, Request, Vehicle
from abrp_geo.model.plan import Unserved
from abrp_geo.write.anonymity import anonymised
from abrp_geo.write.pack import pack_files
from abrp_geo.write.plan_text import plan_text
from abrp_geo.write.wording import fleet_totals, people_totals
from tests.towns import Town

NEED, PARTY = "<b>secret-gas", "=Secret family"
LAYOUTS = Layout(12, 0, 0), Layout(6, 2, 0)


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """A red row of 4 walking, a wheelchair, a stretcher and 3 companions, in four parts."""
    town = Town(tmp_path_factory.mktemp("town")).grid()
    calls = town.table((300, 190), id=["home"], people=3, priority="red", deadline="09:01")
    plan = town.plan(calls, capacity=1, start="2026-03-14T09:00", load_time=60)
    kinds = {"people": 6, "mobility": "stretcher", "wheelchairs": 1, "stretchers": 1}
    asks = {"companions": 3, "needs": (NEED, "pets"), "party": PARTY, "destination": "Secret hall"}

    def trip(number, stop, **fields):
        old = plan.trips[number]
        stops = (replace(old.stops[0], **{"late_s": 0} | stop),)
        return replace(old, stops=stops, people=stop["people"], **fields)

    first = {"people": 4, "wheelchairs": 1, "companions": 1, "late_s": 300, "in_time": 1}
    trips = (
        trip(0, first, wait_s=720, arrive_s=1800),
        trip(1, {"people": 2}),
        trip(2, {"people": 1, "companions": 1}, overtime_s=1200),
    )
    left = Unserved(
        id="home", people=2, stretchers=1, companions=1, reason="No place.", cause="no_vehicle"
    )
    hospital = {"name": "General", "kind": "hospital", "beds": 5, "offers": ("oxygen",)}
    return replace(
        plan,
        requests=(replace(plan.requests[0], **kinds, **asks),),
        vehicles=(replace(plan.vehicles[0], capacity=12, layouts=LAYOUTS, until_s=3600),),
        facilities=(replace(plan.facilities[0], opens_s=1800, **hospital),),
        trips=trips,
        unserved=(left,),
        summary=replace(plan.summary, people=7, unserved_people=2, late_people=3),
    )


@pytest.fixture(scope="module")
def pack(plan):
    return pack_files(plan, units="km", geojson=False)


def columns(content, *names):
    rows = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    return [tuple(row[name] for name in names) for row in rows]


def test_companions_are_among_the_people_and_not_among_the_reds():
    red = Request(id="a", people=3, priority="red", wheelchairs=1, companions=2)
    assert people_totals([red, Request(id="b")]) == "6 people, 3 red, 1 wheelchair, 2 companions"


def test_the_totals_of_a_fleet_do_not_add_up_alternatives():
    van = Vehicle(id="van", capacity=12, layouts=(*LAYOUTS, Layout(8, 1, 1)))
    lift = Vehicle(id="lift", capacity=8, layouts=(Layout(8, 3, 0),))
    plain = Vehicle(id="plain", capacity=40)
    assert fleet_totals([plain]) == "1 vehicle, 40 seats"
    assert fleet_totals([lift, plain]) == (
        "2 vehicles, 48 seats, 3 wheelchair places, 0 stretcher places, "
        "places not given for 1 vehicle"
    )
    assert fleet_totals([van, lift]) == (
        "2 vehicles, 20 seats, 5 wheelchair places, 1 stretcher place "
        "(each at most, and not all at once)"
    )


def test_the_terminal_counts_only_the_late_and_says_who_is_left(plan):
    text = " ".join(plan_text(plan).split())
    assert "LATE: 3 people home 3 people up to 5 min late" in text
    assert "UNSERVED: 2 people home 1 stretcher, 1 companion No place." in text
    assert "People Wheelchairs Stretchers" in text
    assert "bus-1 General 1 1 4 1 0 09:00" in text


def test_a_sheet_says_who_boards_and_what_to_set_up(pack):
    html = pack["sheets/bus-1.html"].decode()
    first, second, third = (
        " ".join(re.sub("<[^>]*>", " ", page).split()) for page in html.split("<section>")[1:]
    )
    assert "4 of 9 2 walking 1 wheelchair 1 companion" in first
    assert "red needs &nbsp; &lt;b&gt;secret-gas, pets" in first
    assert f"party {PARTY}" in first
    assert "Set up 6 seats + 2 wheelchair places." in first
    assert "Wait 12 min at General, which opens at 09:30." in first
    assert "Arrive at General 09:18 ■ Unload when it opens 09:30" in first
    assert "3 of 4 up to 5 min late" in first
    assert "Set up 12 seats." in second
    assert "2 of 9" in second
    assert "shift ends 10:00" in second
    assert "OVERTIME" not in second
    assert "OVERTIME: ends 20 min after the shift." in third
    assert "home green needs" in third


def test_the_spreadsheets_give_each_part_its_own_people(pack):
    who = "people", "priority", "mobility", "wheelchairs", "stretchers", "companions"
    assert set(columns(pack["manifest.csv"], *who, "late_people", "wait_s", "overtime_s")) == {
        ("4", "red", "wheelchair", "1", "0", "1", "3", "720", "0"),
        ("2", "red", "walking", "0", "0", "0", "0", "0", "0"),
        ("1", "green", "walking", "0", "0", "1", "0", "0", "1200"),
    }
    assert set(columns(pack["manifest.csv"], "needs", "party")) == {(f"{NEED}, pets", f"'{PARTY}")}
    assert columns(pack["unserved.csv"], *who) == [("2", "red", "stretcher", "0", "1", "1")]


def test_a_caller_is_told_whom_each_vehicle_takes(pack):
    first, _, _, left = (notice for (notice,) in columns(pack["notices.csv"], "message"))
    assert "comes for 4 people" in first
    assert first.endswith("It takes 2 walking, 1 wheelchair, 1 companion.")
    assert "for these of your group: 1 stretcher, 1 companion." in left


def test_the_layers_and_the_gpx(plan, pack):
    layers = plan.layers()
    assert layers["stops"].mobility.tolist() == ["wheelchair", "walking", "walking"]
    assert layers["stops"].companions.tolist() == [1, 0, 1]
    assert layers["routes"].layout.tolist() == ["6 seats + 2 wheelchair places", *["12 seats"] * 2]
    (facility,) = layers["facilities"].itertuples()
    assert (facility.people, facility.beds_taken, facility.offers) == (7, 5, "oxygen")
    gpx = pack["gpx/bus-1.gpx"].decode()
    assert "2 walking, 1 wheelchair, 1 companion; needs &lt;b&gt;secret-gas, pets" in gpx
    assert "Wait 12 min at General" in gpx


def test_an_anonymous_pack_keeps_companions_and_no_needs_or_party(plan):
    shared = anonymised(plan)
    assert shared.requests[0].everyone == plan.requests[0].everyone
    files = pack_files(shared, units="km", geojson=True)
    assert [name for name, content in files.items() if b"secret" in content.lower()] == []


def test_the_map(plan, open_page, tmp_path):
    plan.save(tmp_path)
    page = open_page(tmp_path / "map.html")
    trips = page.locator("#trips").inner_text()
    assert "12 seats, or 6 seats + 2 wheelchair places; shift ends 10:00" in trips
    assert "Wait 12 min at General" in trips
    page.get_by_role("searchbox").fill("secret family")
    assert page.locator("#results li").count() == 4
    page.locator("#late-list button").click()
    popup = page.locator(".leaflet-popup").inner_text()
    assert "4: 2 walking, 1 wheelchair, 1 companion" in popup
    assert f"{NEED}, pets" in popup
    page.evaluate("void plan.facilities[0].marker.openPopup()")
    popup = " ".join(page.locator(".leaflet-popup").last.inner_text().split())
    assert "7 people, in 5 beds Beds 5 Offers oxygen Opens 09:30" in popup
