"""A row of a table closes a road only if it says so, at a time that matters."""

import random
import shutil
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import pytest
from shapely import box

from abrp_geo.read.subjects.closures import read_closures
from abrp_geo.read.table import ReadOptions
from tests.support import ROOT, seeds

CASES = ROOT / "tests/cases/files"
ZONE = ZoneInfo("America/Chicago")
NOW = datetime(2026, 3, 14, 9)


def closing(cells, now=NOW, **options):
    """Return the letters of the rows that close their roads."""
    frame = pd.DataFrame(cells).assign(lat=41.9, lon=-87.6)
    frame["id"] = list("abcdefghij"[: len(frame)])
    return "".join(one.id for one in read_closures(frame, ReadOptions(zone=ZONE, **options), now))


def test_an_ended_and_a_partial_closure(heard):
    assert not read_closures(CASES / "closures-ended-or-partial.csv", ReadOptions(), NOW)
    assert "Harbour road (already over), Hill road (FULL CLOSURE is Partial)" in heard()


def test_without_a_start_only_the_effect_counts(heard):
    (closure,) = read_closures(CASES / "closures-ended-or-partial.csv", ReadOptions())
    assert closure.name == "Harbour road"
    assert "without --start" in heard()


def test_a_row_with_no_name_goes_by_its_number_and_one_that_is_over_raises_no_doubt(heard):
    cells = {"lat": 1.5, "lon": 2.5, "closure_type": ["Rolling"], "end": ["2026-01-31"]}
    assert not read_closures(pd.DataFrame(cells), ReadOptions(), NOW)
    assert heard().splitlines() == [
        "the closures table: 1 of 1 not in force, and closing no road: row 1 (already over)."
    ]


def test_a_pothole_and_a_jam(heard):
    assert not read_closures(CASES / "closures-waze-alerts.geojson", ReadOptions())
    assert "w1 (HAZARD_ON_ROAD_POT_HOLE), w2 (JAM_MODERATE_TRAFFIC)" in heard()


@pytest.mark.parametrize(
    "columns",
    [
        {"STREETCLOSURE": ["Full", "Partial", "Curblane", "Sidewalk", "None"]},
        {"partial": ["no", "yes"]},
        {"closure": ["yes", "no"]},
        {"activeincid": ["Yes", "No"]},
        {"closure_type": ["Road Closure", "Lane Closure", "Footway closure", "Two-way signals"]},
        {"ClosureType": ["Complete", "Lane", "Shoulder", "Parking only"]},
        {"type": ["Full", "Partial"]},
        {"Category": ["Road closed", "Bike lane closed", "Congestion"]},
        {"work": ["Full closure", "Partial road closure", "Sidewalk closed"]},
        {"IsFullClosure": [True, False], "EventType": ["roadwork", "closures"]},
        {"Road closure": ["Y", "N"], "Sidewalk closure": ["Y", "Y"]},
        {
            "LanesAffected": [
                "All Lanes Closed",
                "1 Left Lane(s)",
                "All lanes open",
                "2 right lanes",
            ]
        },
        {"lanes": ["2 of 2 lanes closed", "1 lane closed", "Alternating one-way traffic"]},
        {"impact": ["Closed", "Open", "Delays", "No impact"]},
        {"status": ["Closed", "Partially closed", "One lane open", "Denied"]},
        {"status": ["Active", "Active", "Completed"], "Closure": ["Full", "Partial", "Full"]},
        {"status": ["Closed", "Closed"], "closure type": ["Road", "Sidewalk"]},
        {"Sperrung": ["Vollsperrung", "halbseitige Sperrung", "Gehwegsperrung"]},
        {"規制内容": ["全面通行止め", "片側交互通行"]},
        {"type": ["ROAD_CLOSED", "ACCIDENT", "HAZARD", "POLICE", "JAM"]},
        {"alert_type": ["road_closed", "accident"], "reliability": 5, "pubMillis": 1773478800000},
    ],
)
def test_only_the_first_row_says_that_the_road_is_closed(heard, columns):
    assert closing(columns) == "a"
    (message,) = heard().splitlines()
    assert "closing no road: b" in message


@pytest.mark.parametrize(
    "columns",
    [
        {"depth_m": [0.4, 1.2]},
        {"Closure": ["Parade", "Market"]},
        {"type": ["flood", "fallen tree", "HAZARD"]},
        {"type": ["accident", "Open trench"], "status": ["closed", "closed"]},
        {"name": ["Mill Lane closed", "Lane closure"]},
        {"street_type": ["Lane", "Avenue"]},
        {"damage": ["Partial", "Total"], "extent": ["Partial", "Full"]},
        {"reason": ["Pothole", "Sidewalk works"]},
        {"notes": ["Partial collapse", "Closed at Mill Lane"]},
        {"status": ["Closed (potholes)", "Closed - sidewalk open"]},
        {"closure": ["Full", "Full"], "sidewalk closure": ["Partial", "Full"]},
        {"planned closure": ["no", "yes"]},
        {"from": ["High Street", "Quay"], "to": ["Mill Lane", "Dock"]},
        {"from_node": [1234567890, 45000], "to_node": [1234567891, 45001]},
        {"created": ["2020-01-01", "2030-01-01"], "endorsed": ["2020-01-01", "2020-01-01"]},
    ],
)
def test_other_columns_open_no_road(heard, columns):
    assert len(closing(columns)) == len(pd.DataFrame(columns))
    assert not heard()


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"closure_type": ["Rolling"]}, "not known in row 1: 'Rolling'"),
        ({"event_type": ["roadwork"], "status": ["active"]}, "not known in row 1: 'roadwork'"),
        ({"closure_type": ["Full"], "status": ["Q7"]}, "not known in row 1: 'Q7'"),
        ({"type": ["Road closure"], "impact": ["Delays"]}, "one cell says"),
        ({"status": ["Closed"], "type": ["Pothole"]}, "one cell says"),
        ({"closure_type": ["Open cut"]}, "not known in row 1"),
        ({"closure_type": ["Road and sidewalk"]}, "not known in row 1"),
        ({"closure_type": ["Northbound lanes closed"]}, "not known in row 1"),
        ({"closure_type": ["Mill Lane closed"]}, "not known in row 1"),
        ({"status": ["Partially flooded"]}, "not known in row 1"),
        ({"closure_type": [None, "Full"]}, "does not say whether traffic can pass in row 1"),
        ({"NB impact": ["Closed"], "SB impact": ["Lane closed"]}, "one cell says"),
        ({"type": ["WEATHERHAZARD"], "subtype": ["HAZARD_WEATHER_FLOOD"]}, "does not say whether"),
        ({"end": ["until further notice", "2026-04-20"]}, "times in row 1 (a) cannot be read"),
        ({"end": ["1970-01-01", "2026-04-20"]}, "times in row 1 (a) cannot be read"),
        ({"start": ["2026-03-13"], "end": ["2025-03-20"]}, "cannot be read"),
        ({"end": ["03/04/2026"]}, "--date-order"),
        ({"status": ["Closed"], "Estimated reopening": ["2026-03-14 08:00"]}, "only an estimate"),
    ],
)
def test_a_row_in_doubt_stays_closed_with_a_warning(heard, columns, warning):
    assert closing(columns).startswith("a")
    assert warning in heard()


def test_the_user_can_settle_a_doubt():
    assert not closing({"end": ["03/04/2026"]}, date_order="mdy")
    assert closing({"closure_type": ["R1", "R2"]}, values={"status": {"r2": "open"}}) == "a"
    assert not closing({"work": ["Lane closure", "R2"]}, values={"status": {"r2": "open"}})
    assert closing({"x9": ["Full", "Partial"]}, columns=(("status", "x9"),)) == "a"
    assert closing({"closure_type": ["Full", "Partial"]}, columns=(("status", ""),)) == "ab"


@pytest.mark.parametrize(
    "columns",
    [
        {"end_date": ["2026-03-14", "2026-03-13"]},
        {"end_date": [date(2026, 3, 14), date(2026, 3, 13)]},
        {"END": ["03/14/2026 12:00:00 AM", "03/13/2026 12:00:00 AM"]},
        {"END": [1773446400000, 1773360000000]},
        {"until": ["14 March 2026", "2026-03-14 00:00", "2026-03-14 08:59"]},
        {"from": ["2026-03-17 08:59", "2026-03-17 09:00"]},
        {"End time": ["10:00", "8:00 AM"], "End date": ["2026-03-14", "2026-03-14"]},
        {"Start time": ["08:00", "10:00"], "Start date": ["2026-03-17", "2026-03-17"]},
        {"start": ["03/10/2026", "01/02/2026"], "end": ["04/02/2026", "02/03/2026"]},
    ],
)
def test_only_the_first_row_applies_at_nine(heard, columns):
    assert closing(columns) == "a"
    assert len(heard().splitlines()) == 1


def test_daily_hours_begin_with_their_next_turn():
    hours = {"start time": ["06:00", "06:00", "20:00"], "end time": ["10:00", "08:00", "05:00"]}
    table = pd.DataFrame(hours).assign(lat=43.7, lon=7.4)
    closures = read_closures(table, ReadOptions(zone=ZONE), NOW)
    assert [closure.from_s for closure in closures] == [None, 21 * 3600, 11 * 3600]


NAMES = [
    ("from", "until"), ("START DATE", "END DATE"), ("starttime", "endtime"), ("Begin", "Finish"),
    ("APPLICATIONSTARTDATE", "APPLICATIONENDDATE"), ("StartDate", "PlannedEndDate"),
    ("valid_from", "valid_to"), ("date_from", "date_to"), ("FromDate", "ToDate"), ("von", "bis"),
    ("effective_date", "expiration_date"), ("Closed from", "Reopens"), ("date_debut", "date_fin"),
    ("work_start_dt", "work_end_dt"), ("fecha_inicio", "fecha_fin"), ("開始日時", "終了日時"),
]  # fmt: skip
SPELLINGS = [
    lambda at: at.isoformat(),
    lambda at: at.replace(tzinfo=None),
    lambda at: at.astimezone(UTC).strftime("%m/%d/%Y %I:%M:%S %p +0000"),
    lambda at: at.strftime("%d/%m/%Y %H:%M"),
    lambda at: at.strftime("%d.%m.%Y %H:%M"),
    lambda at: at.strftime("%b %d, %Y %I:%M %p %Z"),
    lambda at: int(at.timestamp()),
    lambda at: int(at.timestamp() * 1000),
    lambda at: f"/Date({at.timestamp() * 1000:.0f}-0500)/",
    lambda at: (at.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(days=1),
]


@pytest.mark.parametrize("seed", seeds(5, quick=1))
@pytest.mark.parametrize(("begin", "end"), NAMES)
def test_times_under_any_name_and_in_any_spelling(heard, begin, end, seed):
    chance, now = random.Random(f"{begin}{seed}"), NOW.replace(tzinfo=ZONE)
    for spell in SPELLINGS:
        hours = [sorted(chance.sample(range(-30, 100), 2)) for _ in range(10)]
        cells = [[spell(now + timedelta(hours=h, minutes=20)) for h in pair] for pair in hours]
        expected = [first < 72 and last >= 0 for first, last in hours]
        found = closing(pd.DataFrame(cells, columns=[begin, end]))
        assert [letter in found for letter in "abcdefghij"] == expected, cells


def test_layers_of_one_name_in_a_zip_all_count(town, tmp_path):
    for number, part in enumerate(["north", "south"]):
        (folder := tmp_path / "floods" / part).mkdir(parents=True)
        town.closures(box(0, 500 * number, 90, 500 * number + 90), name=[part]).to_file(
            folder / "flood.shp"
        )
    path = shutil.make_archive(tmp_path / "floods", "zip", tmp_path / "floods")
    assert {one.name for one in read_closures(path, ReadOptions(), NOW)} == {"north", "south"}


def test_a_line_separator_within_json_lines_is_text(tmp_path):
    rows = (f'{{"lat": 1.5, "lon": 2.5, "name": "Quay\u2028{n}"}}\n' for n in (1, 2))
    (path := tmp_path / "closures.jsonl").write_text("".join(rows), "utf-8")
    assert len(read_closures(path, ReadOptions(), NOW)) == 2
