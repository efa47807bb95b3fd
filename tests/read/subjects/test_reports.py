"""The reader of reports."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

from abrp_geo import InputError
from abrp_geo.model.events import Report
from abrp_geo.read.subjects.reports import list_reports
from abrp_geo.read.table import ReadOptions

NINE = datetime(2026, 3, 4, 9)
HOUR = 3600


@pytest.fixture
def read(tmp_path):
    def run(source, start=NINE, now_s=HOUR, **options):
        if isinstance(source, str):
            (tmp_path / "reports.csv").write_text(source, encoding="utf-8")
            source = tmp_path / "reports.csv"
        reading = ReadOptions(zone=ZoneInfo("Europe/Monaco"), **options)
        return list_reports(source, reading, start=start, now_s=now_s).entries

    return run


def test_each_row_is_a_report_and_blanks_stay_blank(read):
    entries = read(
        "time,event,request,vehicle,facility,people\n"
        "09:09,boarded,007,bus-1,,3\n,no_answer,b,-,,\n09:30,arrived,,bus-1,h,0\n"
    )
    assert [entry.thing for entry in entries] == [
        Report(at_s=540, kind="boarded", request="007", vehicle="bus-1", people=3),
        Report(at_s=HOUR, kind="no_answer", request="b", is_timed=False),
        Report(at_s=1800, kind="arrived", vehicle="bus-1", facility="h", people=0),
    ]
    assert [entry.where.text for entry in entries] == ["line 2", "line 3", "line 4"]


def test_a_data_frame_keeps_whole_numbers_as_ids(read):
    frame = pd.DataFrame({"id": [7, None], "event": ["refused", "arrived"], "bus": [None, 12]})
    assert [(e.thing.request, e.thing.vehicle) for e in read(frame)] == [("7", ""), ("", "12")]


def test_a_log_with_its_own_ids_and_everyday_words(read):
    said = {
        "Picked up": "boarded",
        "No answer": "no_answer",
        "nobody home": "no_answer",
        "DECLINED": "refused",
        "still there": "waiting",
        "dropped off safely": "arrived",
    }
    rows = "".join(f"{n},r{n},{words},09:0{n}\n" for n, words in enumerate(said))
    entries = read("ID,Request ID,Status,Time logged\n" + rows)
    assert [(e.thing.request, e.thing.kind, e.thing.at_s) for e in entries] == [
        (f"r{n}", kind, 60 * n) for n, kind in enumerate(said.values())
    ]


def test_the_user_can_explain_columns_and_cells(read):
    columns = (("event", "code"), ("request", "wer"))
    (entry,) = read("wer,code\na,K2\n", columns=columns, values={"event": {"k2": "refused"}})
    assert (entry.thing.request, entry.thing.kind) == ("a", "refused")


@pytest.mark.parametrize(
    "words", ["not boarded", "not picked up", "never arrived", "boarded?", "boarded, refused"]
)
@pytest.mark.parametrize("header", ["event", "status"])
def test_doubtful_words_confirm_nobody(read, header, words):
    with pytest.raises(InputError, match="event is not known in line 3"):
        read(f'request,{header}\na,boarded\nb,"{words}"\n')


@pytest.mark.parametrize(
    ("cell", "start", "now_s", "at_s"),
    [
        ("540", None, HOUR, 540),
        ("10:00", NINE, HOUR, HOUR),
        ("10:01", NINE, HOUR, HOUR + 60),
        ("08:50", NINE, HOUR, 24 * HOUR - 600),
        ("23:50", NINE, 16 * HOUR, 15 * HOUR - 600),
        ("09:30", NINE, 25 * HOUR, 24 * HOUR + 1800),
        ("2026-03-04 08:00", NINE, HOUR, -HOUR),
        ("2026-03-04T08:30Z", NINE, HOUR, 1800),
        # Only one order of day and month falls within the incident.
        ("04/03/2026 09:30", NINE, HOUR, 1800),
        ("03/04/2026 09:30", NINE, HOUR, 1800),
        # The clocks go forward at 02:00 in March, and back at 03:00 in October.
        ("03:05", datetime(2026, 3, 29, 1, 50), HOUR, 900),
        ("02:30", datetime(2026, 10, 25, 1), 2 * HOUR, 5400),
        ("02:30", datetime(2026, 10, 25, 1), 3 * HOUR, 9000),
    ],
)
def test_times(read, cell, start, now_s, at_s):
    (entry,) = read(f"time,event,id\n{cell},boarded,a\n", start, now_s)
    assert (entry.thing.at_s, entry.thing.is_timed) == (at_s, True)


def test_a_date_in_a_column_of_its_own(read):
    (entry,) = read("date,time,event,id\n2026-03-04,09:30,boarded,a\n", now_s=30 * HOUR)
    assert entry.thing.at_s == 1800


@pytest.mark.parametrize(("cell", "start"), [("09:30", None), ("0930", NINE), ("9.30", NINE)])
def test_a_time_of_day_is_never_taken_for_seconds(read, cell, start):
    with pytest.raises(InputError, match="the time cannot be read in line 2"):
        read(f"time,event,id\n{cell},boarded,a\n", start)


def test_a_header_alone_is_no_report(read):
    assert read("time,event,request\n") == read(pd.DataFrame()) == ()


def test_all_bad_rows_are_named_at_once(read):
    with pytest.raises(InputError) as error:
        read("time,event,id,people\nsoon,boarded,a,\n,,b,\n,flew,c,\n,boarded,d,-2\n")
    assert all(f"line {number}" in str(error.value) for number in (2, 3, 4, 5))
    with pytest.raises(InputError, match="no column says what happened"):
        read("id,people\na,2\n")
