import re
from itertools import pairwise

import pandas as pd
import pytest

import abrp_geo
from abrp_geo.clock import duration_text
from tests.write.conftest import AWKWARD


@pytest.fixture(scope="module")
def demo_pack(demo_plan, tmp_path_factory):
    demo_plan.save(folder := tmp_path_factory.mktemp("demo"))
    return folder


@pytest.mark.parametrize("size", [(1280, 800), (375, 667)])
def test_choosing_a_trip_by_keyboard(open_page, demo_pack, demo_plan, size):
    page = open_page(demo_pack / "map.html", *size)
    assert page.evaluate(
        "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    ) == list(size)
    zoom = page.evaluate("map.getZoom()")
    page.get_by_role("button", name="Trip 4").press("Enter")
    assert page.locator(".stops b").all_inner_texts() == [
        stop.id for stop in demo_plan.trips[3].stops
    ]
    assert page.evaluate("map.getZoom()") > zoom
    opacities = page.evaluate("plan.trips.map(trip => trip.line.options.opacity)")
    assert max(opacities[:3]) < opacities[3] / 2
    page.keyboard.press("Escape")
    assert page.locator(".stops li").count() == 0


def test_the_slider_moves_the_bus_and_counts_who_waits(open_page, demo_pack, demo_plan):
    page, trip = open_page(demo_pack / "map.html"), demo_plan.trips[1]
    second = -(-trip.stops[4].arrive_s // 30) * 30
    page.get_by_role("slider").fill(str(second))
    assert "35 waiting, 5 aboard, 20 arrived" in page.locator("#moment").inner_text()
    position = page.evaluate("vehicles.get('bus-1').marker.getLatLng()")
    assert (position["lat"], position["lng"]) == pytest.approx(
        (trip.stops[4].road_lat, trip.stops[4].road_lon), abs=1e-5
    )


@pytest.mark.parametrize(("buses", "last"), [(2, "bus-2"), (5, "bus-5"), (8, "4 more")])
def test_vehicles_at_one_place_do_not_hide_each_other(town, open_page, tmp_path, buses, last):
    crowd = town.table((700, 795), people=10 * buses)
    roads = town.grid().save()
    plan = abrp_geo.plan(crowd, town.latlon(50, -5), 10, vehicles=buses, roads=roads)
    plan.save(tmp_path / "pack")
    page = open_page(tmp_path / "pack/map.html")
    page.get_by_role("slider").fill("30")
    labels = page.locator(".vehicle:visible")
    assert labels.all_inner_texts() == [*(f"bus-{n}" for n in range(1, min(buses, 5))), last]
    for upper, lower in pairwise(label.bounding_box() for label in labels.all()):
        assert upper["y"] + upper["height"] <= lower["y"] + 2


def test_the_background_is_drawn_from_our_own_roads(open_page, demo_pack):
    page = open_page(demo_pack / "map.html")
    painted = "tile => tile.getContext('2d').getImageData(0, 0, 256, 256).data.some(Boolean)"
    assert (
        page.evaluate(
            f"[...document.querySelectorAll('canvas.leaflet-tile')].filter({painted}).length"
        )
        > 4
    )
    assert "OpenStreetMap" in page.locator(".leaflet-control-attribution").inner_text()


def test_search_finds_everyone_and_text_stays_text(open_page, awkward_pack):
    page = open_page(awkward_pack / "map.html")
    for text in AWKWARD:
        page.get_by_role("searchbox").fill(f"name {text}")
        page.keyboard.press("Enter")
        popup = page.locator(".leaflet-popup-content").last.inner_text()
        assert popup.startswith(text)
        assert page.locator(".leaflet-popup-content").last.bounding_box()["width"] > 200
        assert f"{text} note" in popup
    assert "boat or air" in page.locator("#unserved").inner_text()
    assert "{{7*7}}</script>" in page.locator("#unserved").inner_text()
    assert page.locator("img").count() == 0


def test_sheets_show_text_as_typed_and_print(open_page, awkward_pack):
    pages = [open_page(path) for path in sorted((awkward_pack / "sheets").iterdir())]
    text = "".join(page.inner_text("body") for page in pages)
    assert all(f"{one} note" in text for one in AWKWARD[:-1])
    assert " ".join(AWKWARD) in text
    assert re.search(r"32N PG \d{4} \d{4}", text)
    for paper in ("A4", "Letter"):
        printed = len(re.findall(rb"/Type /Page\b", pages[1].pdf(format=paper)))
        assert 0 < (trips := pages[1].locator("section").count()) <= printed <= 2 * trips
    # The narrower paper, less its margins.
    pages[1].set_viewport_size({"width": 703, "height": 1000})
    pages[1].emulate_media(media="print")
    assert pages[1].evaluate("document.documentElement.scrollWidth") == 703


def test_reports_and_the_notebook_view_work_offline(open_page, town, awkward_plan, tmp_path):
    inputs = {
        "facility": town.grid().table((50, -5), id="{{7*7}}</script>"),
        "capacity": 3,
        "roads": town.save(),
    }
    abrp_geo.compare(town.table((300, 190), (700, 610)), **inputs).save(tmp_path)
    abrp_geo.study(10, **inputs, vehicles=[1, 2], incidents=2, deadline=900, out=tmp_path)
    assert open_page(tmp_path / "compare.html").locator("polyline").count() == 4
    assert "{{7*7}}</script>" in open_page(tmp_path / "report.html").inner_text("table")
    (tmp_path / "cell.html").write_text(
        f"<meta charset=utf-8>{awkward_plan._repr_html_()}", "utf-8"
    )
    assert (
        open_page(tmp_path / "cell.html")
        .frame_locator("iframe")
        .locator("#trips button")
        .first.inner_text()
        .startswith("Trip 1")
    )


def test_the_late_are_named_on_the_map_on_the_sheets_and_in_the_layers(
    open_page, awkward_pack, awkward_plan
):
    stops = awkward_plan.layers()["stops"].set_index("id")
    late = stops[stops.late_s > 0]
    assert sorted(late.index) == sorted(AWKWARD[:3])
    assert list(late.late_s) == list(late.arrive_s)
    listed = open_page(awkward_pack / "map.html").locator("#late li").all_inner_texts()
    rows = [
        row
        for sheet in (awkward_pack / "sheets").iterdir()
        for row in open_page(sheet).locator("tr").all_text_contents()
    ]
    for own_id, late_s in late.late_s.items():
        words = own_id, f"{duration_text(late_s)} late", "deadline 09:00"
        assert any(all(word in text for word in words) for text in listed)
        assert any(all(word in text for word in words) for text in rows)
    assert len(listed) == sum(" late" in row for row in rows) == 3


def test_the_map_shows_points_walks_and_addresses_to_check(town, open_page, tmp_path):
    town.grid().way((400, 0), (400, -900), name="Long Lane")
    for y, number in ((-100, 2), (-200, 6)):
        town.house((408, y), "Long Lane", number)
    calls = pd.DataFrame({"address": ["2 Long Lane", "4 Long Lane"]})
    town.plan(calls, walk=300).save(tmp_path / "pack")
    page = open_page(tmp_path / "pack/map.html")
    assert page.evaluate("plan.trips.map((trip) => trip.points.length)") == [1]
    page.click("#inexact summary")
    page.click("#inexact-list button")
    assert "estimated between numbers 2 and 6" in page.inner_text(".leaflet-popup")
    assert re.search(r"Walks\s+\d+ m to", page.inner_text(".leaflet-popup"))


@pytest.mark.parametrize(
    ("start", "times"),
    [
        ("2026-03-29T01:58", ["01:59", "03:00", "03:01"]),
        ("2026-10-25T02:58", ["02:59 CEST", "02:00 CET", "02:01 CET"]),
    ],
)
def test_the_slider_follows_a_change_of_the_clocks(town, open_page, tmp_path, start, times):
    plan = town.grid().plan((700, 795), start=start, timezone="Europe/Monaco", load_time=120)
    plan.save(tmp_path / "pack")
    page = open_page(tmp_path / "pack/map.html")
    for second, time in zip((60, 120, 180), times, strict=True):
        page.get_by_role("slider").fill(str(second))
        assert time in page.locator("#moment").inner_text()


def test_a_revision_opens_at_its_time_with_each_vehicle_where_it_is(town, open_page, tmp_path):
    calls = town.grid().table((700, 795), (795, 700), (100, 795), people=2)
    first = town.plan(calls, capacity=2, vehicles=3, start="2026-03-14T23:57", load_time=60)
    late = abrp_geo.replan(first, 100, late={"bus-2": 600})
    plan = abrp_geo.replan(late, 205, broken_down=["bus-1"], late={"bus-3": 60})
    plan.save(tmp_path / "pack")
    page = open_page(tmp_path / "pack/map.html")

    def where(vehicle):
        at = page.evaluate(f"vehicles.get('{vehicle}').marker.getLatLng()")
        return town.xy(at["lat"], at["lng"])

    assert page.locator("#moment").inner_text().startswith("00:00 on Sun 15 Mar")
    assert page.locator(".vehicle.stopped").all_inner_texts() == ["bus-1, broken down"]
    stands = {state.id: town.xy(state.lat, state.lon) for state in plan.revision.vehicles}
    for vehicle, at in stands.items():
        assert where(vehicle) == pytest.approx(at, abs=5)
    page.get_by_role("slider").fill(page.get_by_role("slider").get_attribute("max"))
    assert where("bus-1") == stands["bus-1"] != where("bus-2")
    page.get_by_role("slider").fill("30")
    assert where("bus-1") != stands["bus-1"]
    assert page.locator(".vehicle.stopped").count() == 0


def test_search_ignores_how_a_name_is_written(town, open_page, tmp_path):
    names = ["Ħelena Borg", "Seán O’Brien", "Ana de la Cruz", "Işıl Søn", "Иван", "Helen Weiss"]
    homes = [(100 + 100 * number, 195) for number in range(len(names))]
    calls = town.grid().table(*homes, name=names, phone=[f"555 010{n}" for n in range(6)])
    abrp_geo.replan(town.plan(calls), 1, cancel=["r3"]).save(tmp_path / "pack")
    page = open_page(tmp_path / "pack/map.html")

    def found(text):
        page.get_by_role("searchbox").fill(text)
        return page.locator("#results li").all_inner_texts()

    typed = {
        "Helena": 0, "borg, HELENA": 0, "obrien sean": 1, "O'Brien": 1, "o brien": 1,
        "delacruz": 2, "Cruz-Ana": 2, "isil son": 3, "ivan": 4, "иван": 4, "Ħelen weiß": 5,
        "5550101": 1,
    }  # fmt: skip
    for text, number in typed.items():
        (row,) = found(text)
        assert names[number] in row
        assert ("CANCELLED" if number == 2 else "bus-1, trip ") in row
    assert found("Helena Cruz") == ["No request matches."]
