"""A pack says where everyone is, and calls nothing a fact that nobody has reported."""

import json
import re
from collections import Counter
from pathlib import Path

import pytest

import abrp_geo
from tests.write.conftest import AWKWARD
from tests.write.reading import cells, rows, saved, table

TESTS = Path(__file__).parent.parent


def test_in_a_first_plan_everyone_waits(two_trips, tmp_path):
    pack = saved(two_trips, tmp_path / "pack")
    assert set(cells(pack / "people.csv", "state", "confirmed")) == {("waiting", "no")}
    assert table(pack, "totals")[-1] == ["All", "8", "0", "0", "0", "0", "0", "8"]
    assert "assumed" not in str(two_trips)
    assert not (pack / "events.csv").exists()


def test_with_no_report_every_file_says_assumed(two_trips, tmp_path):
    aboard, waiting = two_trips.trips[1].stops
    plan = abrp_geo.replan(two_trips, aboard.depart_s + 5)
    pack = saved(plan, tmp_path / "pack")
    states = {"a": "arrived", "b": "arrived", aboard.id: "aboard", waiting.id: "waiting"}
    for name in ("people.csv", "manifest.csv"):
        assert set(cells(pack / name, "id", "state", "confirmed")) == {
            (request, state, "no") for request, state in states.items()
        }
    assert "of 8 people: 2 waiting; 2 aboard (2 assumed); 4 arrived (4 assumed)." in str(plan)
    assert table(pack, "totals")[0] == ["Confirmed", *"0000000"]
    assert table(pack, "facilities")[0][1:4] == ["0", "4", "4"]
    assert Counter(row["status"] for row in rows(pack / "notices.csv")) == {
        "picked up (assumed)": 3,
        "waiting": 1,
    }
    stops = plan.layers()["stops"].set_index("id").whereabouts
    assert (stops["a"], stops[aboard.id]) == ("arrived (assumed)", "aboard (assumed)")
    assert plan.layers()["routes"].arrived[0] == "4 assumed"
    assert (pack / "gpx/bus-1.gpx").read_text("utf-8").count("(assumed)") == 3
    sheet = (pack / "sheets/bus-1.html").read_text("utf-8")
    assert (sheet.count("✔"), sheet.count("<small>assumed</small>")) == (0, 1)


def test_the_situation_has_only_the_start_of_a_long_order(two_trips, tmp_path):
    plan = abrp_geo.replan(two_trips, 10, cancel=["c"])
    (order,) = cells(saved(plan, tmp_path / "pack") / "radio.csv", "instruction")[0]
    start, _, rest = order.partition(". ")
    assert rest
    assert table(tmp_path / "pack", "vehicles")[0][-1] == f"{start}. …"


@pytest.mark.parametrize(
    "path",
    [
        "release/format-1/plan.json",
        "release/desk-format-1/001-revision-0/plan.json",
        "release/desk-format-1/003-revision-1/plan.json",
        "cases/release-1/trapped.json",
        "cases/release-1/waiting.json",
    ],
)
def test_a_released_plan_lists_everyone_once_and_nobody_as_safe(path, tmp_path):
    requests = json.loads((TESTS / path).read_bytes())["requests"]
    listed = Counter()
    for row in rows(saved(abrp_geo.load_plan(TESTS / path), tmp_path) / "people.csv"):
        listed[row["id"]] += int(row["people"])
        assert (row["confirmed"] == "yes") == (row["state"] == "cancelled")
    assert listed == {request["id"]: request["people"] for request in requests}
    assert table(tmp_path, "totals")[-1][-1] == str(listed.total())


def test_users_text_stays_text(awkward_pack, open_page):
    page = open_page(awkward_pack / "situation.html", width=360)
    assert AWKWARD[-1] in page.locator("#unserved").inner_text()
    assert "../</script>" in page.locator("#vehicles").inner_text()
    assert "</script>${h}" in page.locator("#facilities").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert "'=1+1" in [row["id"] for row in rows(awkward_pack / "people.csv")]


def test_a_crowded_situation_prints_on_one_page_and_loses_nobody(town, open_page, tmp_path):
    homes = [(110 + 9 * step, 190) for step in range(60)]
    calls = town.grid().table(*homes, name="A household with a very long name, " * 3)
    shelter = town.table((50, -5), id="hall", beds=20)
    plan = town.plan(calls, facility=shelter, capacity=1, vehicles=20)
    page = open_page(saved(abrp_geo.replan(plan, 30), tmp_path / "pack") / "situation.html")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1
    printed = page.locator("#unserved tbody tr").count()
    more = page.locator("#unserved + details")
    more.get_by_text(f"And {40 - printed} more: see unserved.csv.").click()
    assert more.locator("tbody tr:visible").count() == 40 - printed
