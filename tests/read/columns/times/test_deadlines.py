from datetime import datetime, time
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

from abrp_geo import AbrpWarning, InputError
from abrp_geo.read.subjects.requests import list_requests
from abrp_geo.read.table import ReadOptions

NINE = datetime(2026, 3, 14, 9)


def deadlines(*cells, start=NINE, header="deadline", now_s=0, options=None, **columns):
    frame = pd.DataFrame({"lat": 1.5, "lon": 2.5, header: cells, **columns})
    listing, _ = list_requests(frame, options or ReadOptions(), start=start, now_s=now_s)
    return [entry.thing.deadline_s for entry in listing.entries]


@pytest.mark.parametrize(
    "cell",
    [
        "10:30",
        "10:30 AM",
        "10h30",
        "2026-03-14 10:30",
        "2026-03-14T10:30:00",
        "14/03/2026 10:30",
        "3/14/2026 10:30",
        "14 März 2026 10:30",
        "2026年3月14日 10時30分",
        46095.4375,
        time(10, 30),
        datetime(2026, 3, 14, 10, 30),
    ],
)
def test_any_spelling_of_a_time(cell):
    assert deadlines(cell, None) == [5400, None]


def test_time_zones_and_unix_times():
    start = datetime.fromisoformat("2026-03-14T09:00+01:00")
    cells = "2026-03-14T09:30Z", str(int(start.timestamp()) + 5400), "10:30"
    options = ReadOptions(zone=ZoneInfo("Europe/Monaco"))
    assert deadlines(*cells, start=start, options=options) == [5400] * 3


@pytest.mark.parametrize(
    ("header", "seconds"),
    [("deadline", 90), ("deadline_s", 90), ("Deadline (min)", 5400), ("deadline_hours", 324_000)],
)
def test_numbers_count_from_the_start_in_the_headers_unit(header, seconds):
    assert deadlines("90", header=header, start=None) == [seconds]


def test_a_number_on_the_clock_is_not_taken_for_seconds_in_silence():
    with pytest.warns(AbrpWarning, match="taken as seconds"):
        assert deadlines("1030") == [1030]


@pytest.mark.parametrize("header", ["Deadline time", "Pick up by", "Frist", "hora límite"])
def test_the_column_is_not_mistaken_for_the_time_of_the_call(header):
    assert deadlines("10:30", header=header) == [5400]


def test_a_time_of_day_is_the_next_one():
    with pytest.warns(AbrpWarning, match="after midnight"):
        assert deadlines("23:00", "01:00", start=NINE.replace(hour=22)) == [3600, 10_800]
    assert deadlines("08:00", time=["2026-03-15 07:00"]) == [23 * 3600]
    assert deadlines("08:00", now_s=22 * 3600) == [23 * 3600]


def test_a_deadline_that_has_passed_stays_passed():
    with pytest.warns(AbrpWarning, match="before the start"):
        assert deadlines("08:30") == [-1800]
    with pytest.warns(AbrpWarning, match="before the start"):
        assert deadlines("23:30", start=time(1), time=["2026-03-13 22:00"]) == [-5400]


def test_the_calls_or_the_option_settle_day_and_month():
    start = datetime(2026, 4, 1)
    with pytest.raises(InputError, match="--date-order"):
        deadlines("01/04/2026 01:00", start=start)
    assert deadlines("01/04/2026 01:00", start=start, time=["31/03/2026 23:00"]) == [3600]
    options = ReadOptions(date_order="mdy")
    assert deadlines("04/01/2026 01:00", start=start, options=options) == [3600]


@pytest.mark.parametrize(
    ("cell", "start", "message"),
    [
        ("soon", NINE, r"cannot be read in row 2 \('soon'\)"),
        ("2027-03-14 10:00", NINE, "over 30 days"),
        ("10:30", None, "Give --start"),
    ],
)
def test_what_cannot_be_used_is_refused(cell, start, message):
    with pytest.raises(InputError, match=message):
        deadlines("10:00", cell, start=start)


def test_a_column_about_something_else_is_left_with_a_warning():
    with pytest.warns(AbrpWarning, match="'deadline' is not used"):
        assert deadlines("urgent", "no") == [None, None]
