"""What a driver can do with only the sheet, and a facility with only the manifest."""

import math
import random
import re

import pytest
from shapely import box

import abrp_geo
from abrp_geo.roads.map import cache
from abrp_geo.write.sheets import number_to_dial
from tests.support import seeds
from tests.write.reading import cells, rows, saved, text_of

HEADINGS = {"north": 1j, "east": 1, "south": -1j, "west": -1}


def sheet(plan, folder, vehicle="bus-1"):
    return (saved(plan, folder) / f"sheets/{vehicle}.html").read_text("utf-8")


def first_drive(page):
    """The lines of the first directions on a sheet, without the one for the arrival."""
    return [text_of(line) for line in re.search("(?s)<ol>(.*?)</ol>", page)[1].split("<li>")[1:-1]]


def test_a_stop_says_whom_to_ring_and_whom_to_expect(town, tmp_path):
    calls = town.grid().table(
        (300, -8), (9000, 0), name="Ann", phone="+44 20 7946 0001", needs="oxygen", companions=1
    )
    pack = tmp_path / "pack"
    page = sheet(town.plan(calls), pack)
    assert "r1 Ann tel. +44 20 7946 0001 needs oxygen 2 1 walking 1 companion" in text_of(page)
    assert 'href="tel:+442079460001"' in page
    assert "Boarded No answer" in text_of(page)
    for name in ("manifest.csv", "notices.csv", "unserved.csv", "people.csv"):
        assert {row["phone"] for row in rows(pack / name)} == {"'+44 20 7946 0001"}
    town.plan(calls).save(tmp_path / "shared", anonymous=True, geojson=True)
    files = (path for path in (tmp_path / "shared").rglob("*") if path.is_file())
    assert not [p.name for p in files if re.search(rb"7946 ?0001|oxygen", p.read_bytes())]


@pytest.mark.parametrize("seed", seeds(8))
def test_the_side_is_the_one_on_which_a_driver_sees_them(town, tmp_path, seed):
    chance = random.Random(seed)
    # One way round a block, against the clock: what is inside it is on the left.
    town.way((0, 0), (600, 0), (600, 600), (0, 600), (0, 0), oneway="yes", name="Ring")
    insets = [chance.choice([-12, 0, 12]) for _ in range(4)]
    along = chance.uniform(100, 500)
    homes = (along, insets[0]), (600 - insets[1], along), (along, 600 - insets[2]), (insets[3], 300)
    plan = town.plan(*homes, drive_on=chance.choice(["left", "right"]), capacity=4)
    sides = re.findall(r"Pick up 1 person(?:, on the (\w+))?", text_of(sheet(plan, tmp_path / "p")))
    order = [int(stop.id[1]) - 1 for trip in plan.trips for stop in trip.stops]
    assert sides == [{12: "left", 0: "", -12: "right"}[insets[home]] for home in order]


def test_neighbours_across_a_street_are_one_stop_with_their_own_sides(town, tmp_path):
    town.way((0, 0), (600, 0), (600, 600), (0, 600), (0, 0), oneway="yes", name="Ring")
    calls = town.table((300, 9), (306, -9), (340, 9), priority="red")
    text = text_of(sheet(town.plan(calls, capacity=3), tmp_path / "pack"))
    assert "Pick up 2 people, on both sides" in text
    assert re.search("r1 red on the left 1 r2 red on the right 1 2 ", text)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_every_revision_leads_from_where_the_vehicle_is_to_its_next_stop(town, tmp_path, seed):
    chance = random.Random(seed)
    plan, at_s = town.grid(size=8).plan((1500, 1595), (110, 1395)), 0
    for number in range(4):
        at_s += chance.randint(20, 70)
        x, y = 200 * chance.randint(0, 7) + 100, 200 * chance.randint(0, 6)
        news = chance.choice(
            [{}, {"late": {"bus-1": 30}}, {"closures": town.closures(box(x, y - 5, x + 9, y + 5))}]
        )
        plan = abrp_geo.replan(plan, at_s, **news)
        ahead = [s for trip in plan.trips for s in trip.stops if s.arrive_s > at_s]
        state, page = plan.revision.vehicles[0], sheet(plan, tmp_path / str(number))
        if not ahead:
            break
        # Drive the printed lines on the grid, from where the re-plan has the vehicle.
        here, heading, lines = complex(*town.xy(state.lat, state.lon)), None, first_drive(page)
        assert page.count("from where you are") == lines[0].count("from where you are")
        if not re.search("Head", lines[0]):
            continue
        for line in lines:
            if start := re.search(r"Head (\w+)", line):
                heading = HEADINGS[start[1]]
            heading *= 1j if "left" in line else -1j if "right" in line else 1
            heading *= -1 if "TURN ROUND" in line else 1
            length, unit = line.split()[-2:]
            here += heading * float(length) * (1000 if unit == "km" else 1)
        goal = complex(*town.xy(ahead[0].road_lat, ahead[0].road_lon))
        assert abs(here - goal) < 15 + 50 * sum(" km" in line for line in lines)
        stated = re.search(r"say so\. ([\d.]+), ([\d.]+)", text_of(page)).groups()
        assert math.dist(town.xy(*map(float, stated)), town.xy(state.lat, state.lon)) < 4
        assert page.count(">You</text>") == 1


def test_a_revised_sheet_has_no_road_that_closed_behind_the_vehicle(town, tmp_path):
    town.way((0, 0), (500, 0), name="Ford Lane")
    town.way((500, 0), (500, 3000), (0, 3000), name="Hill Road")
    town.way((0, 3000), (0, 0), name="Long Way", maxspeed="10")
    first = town.plan((508, 2900))
    assert "Ford Lane" in " ".join(first_drive(sheet(first, tmp_path / "first")))
    plan = abrp_geo.replan(first, 200, closures=town.closures(box(200, -9, 220, 9)))
    (line,) = first_drive(sheet(plan, tmp_path / "pack"))
    assert line.startswith("• from where you are Head north on Hill Road")


def test_a_vehicle_that_must_turn_round_is_told_so_only_until_it_has(town, tmp_path):
    first = town.grid().plan((810, 700))
    turned = abrp_geo.replan(first, 40, closures=town.closures(box(370, -5, 380, 5)))
    later = abrp_geo.replan(turned, 200)
    now, then = (first_drive(sheet(p, tmp_path / n)) for p, n in ((turned, "a"), (later, "b")))
    assert "TURN ROUND" in " ".join(now)
    assert "TURN ROUND" not in " ".join(then)


def test_the_facility_has_its_street_and_the_map_its_names(town, tmp_path):
    town.grid().way((200, 0), (200, -80), highway="service")
    town.node((500, 500), place="suburb", name="Upper <End>")
    town.node((300, 300), place="farm", name="No district")
    plan = town.plan((700, 795), facility=(205, -70))
    page, lat = sheet(plan, tmp_path / "pack"), town.latlon(200, -70)[0]
    assert f"Arrive at facility · near Row 0 · {lat:.5f}, " in text_of(page).replace(
        "Column 200", "Row 0"
    )
    names = re.findall("<text[^>]*>([^<]*)</text>", page)
    assert "UPPER &lt;END&gt;" in names
    driven = {step.street for leg in plan.trips[0].legs for step in leg.steps}
    assert len(driven & set(names)) >= 2
    assert "NO DISTRICT" not in names


def test_roads_that_were_cached_without_districts_gain_them_or_still_serve(town):
    town.grid().node((500, 500), place="suburb", name="Upper End")
    plan = town.plan((700, 795))

    def as_release_2_cached_it():
        roadmap = cache.fetch(plan.roads.key)
        object.__setattr__(roadmap.details, "districts", None)
        cache.store(plan.roads.key, None, roadmap)

    as_release_2_cached_it()
    assert town.plan((700, 795)).background.districts[0].name == "Upper End"
    as_release_2_cached_it()
    town.path.unlink()
    assert abrp_geo.replan(plan, 10).summary.people == 1


def test_the_manifest_tells_arrived_from_expected(town, tmp_path):
    calls = town.grid().table((300, 190), (700, 610), (100, 790), id=list("abc"))
    facility = town.table((50, -5), id="h", name="General")
    first = town.plan(calls, facility=facility, capacity=1, start="2026-03-14T09:00")
    reports = town.table((0, 0), event="arrived", request="a").drop(columns=["lat", "lon"])
    plan = abrp_geo.replan(first, at_s := first.trips[1].arrive_s + 1, reports=reports)
    path = saved(plan, tmp_path / "pack") / "manifest.csv"
    assert cells(path, "id", "arrival") == [
        *(("a", "arrived"), ("b", "arrived (assumed)"), ("c", "expected"))
    ]
    time = f"2026-03-14 09:{at_s // 60:02d}:{at_s % 60:02d}"
    assert set(cells(path, "facility_name", "revision", "revision_time")) == {
        ("General", "1", time)
    }


def test_a_time_after_midnight_has_its_day(town, tmp_path):
    plan = town.grid().plan((700, 795), start="2026-03-14T23:59")
    pack = saved(plan, tmp_path / "pack")
    assert re.search(r"at about 00:0\d on Sun 15 Mar\.", rows(pack / "notices.csv")[0]["message"])
    assert "First plan, from 23:59 on Sat 14 Mar" in text_of(pack / "sheets/bus-1.html")


@pytest.mark.parametrize(
    ("cell", "dialled"),
    [
        ("(020) 555-0100", "0205550100"),
        ("555-0100 ext 12", "5550100"),
        ("555 0100 / 555 0101", "5550100"),
        ("０９０-１２３４", "0901234"),
    ],
)
def test_a_tap_rings_the_first_number_alone(cell, dialled):
    assert number_to_dial(cell) == dialled
