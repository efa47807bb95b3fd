"""Any file of reports is refused in words, or else gives a revision that loses nobody."""

import pytest
from hypothesis import strategies as st

import abrp_geo
from abrp_geo.write.spreadsheets import as_csv
from tests.fuzz.damage import damaged_bytes, fuzz
from tests.invariants import check
from tests.release.test_events import PLAN, ROADS

HEADER = ("time", "event", "request", "vehicle", "facility", "people")
WHOLE = as_csv(
    [
        HEADER,
        ("09:08", "boarded", "c", "bus-4", "", "1"),
        ("09:09", "arrived", "", "bus-1", "hospital", ""),
        ("09:09", "waiting", "f", "", "", ""),
    ]
)
ODD = ("-1", "0", "1e400", "nan", "25:61", "1926-03-14 09:00", "9999-12-31 23:59", "=1+1", "\0")
ROW = st.tuples(
    st.sampled_from(["", "09:00", "09:03", "09:08", "09:09", "09:10", "540"]),
    st.sampled_from(["boarded", "arrived", "no_answer", "refused", "waiting"]),
    st.sampled_from([*"abcdefgh", ""]),
    st.sampled_from(["", "", "bus-1", "bus-2", "bus-3", "bus-4"]),
    st.sampled_from(["", "", "hospital", "school"]),
    st.sampled_from(["", "", "0", "1", "2", "5"]),
)


@st.composite
def tables(draw):
    """Draw reports about the plan's own ids. One cell may hold anything."""
    rows = [list(row) for row in draw(st.lists(ROW, min_size=1, max_size=3))]
    if draw(st.integers(0, 2)) == 2:
        rows[-1][draw(st.integers(0, 5))] = draw(st.sampled_from(ODD) | st.text(max_size=5))
    return as_csv([HEADER, *rows])


@pytest.mark.slow
def test_reports_that_are_read_can_be_used(tmp_path):
    plan, roads = abrp_geo.load_plan(PLAN), abrp_geo.load_roads(ROADS)
    path, revisions = tmp_path / "reports.csv", []

    def use(content):
        path.write_bytes(content)
        try:
            revisions.append(abrp_geo.replan(plan, "09:10", reports=path, roads=roads))
        except abrp_geo.InputError as error:
            assert "reports.csv" in str(error)  # noqa: PT017
            return
        check(revisions[-1])

    fuzz(st.one_of(tables(), damaged_bytes(WHOLE)), use, examples=600)
    assert any(len(revision.events) > len(plan.events) for revision in revisions)
