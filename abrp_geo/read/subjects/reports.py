"""Reads the reports: what drivers, facilities and callers say has happened."""

from datetime import datetime
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.events import Report
from abrp_geo.model.inputs import Listing
from abrp_geo.read.columns.fields import REPORTS
from abrp_geo.read.columns.records import read_records
from abrp_geo.read.columns.times.report_times import read_report_times
from abrp_geo.read.files import read_table, report_columns
from abrp_geo.read.subjects.listings import make_entry
from abrp_geo.read.table import Faults, ReadOptions
from abrp_geo.read.values.cells import is_blank

MAX_REPORTS = 200_000


def list_reports(
    source: Any, reading: ReadOptions, *, start: datetime | None, now_s: int
) -> Listing[Report]:
    """Read a file or data frame of reports, in its own order. Ids are not checked against a plan.

    A report with no time is dated `now_s`, the time of the re-plan.
    """
    table = read_table(source, "reports", REPORTS, reading, most_rows=MAX_REPORTS)
    if "event" not in table.roles and table.rows:
        raise InputError(messages.no_event_column(table.source, table.headers))
    if table.headers:
        report_columns(table, REPORTS, reading)
    # No default can stand in for a report, so a bad cell stops the run even in a guessed column.
    table.sure |= table.roles.keys()
    faults = Faults(table)
    times = read_report_times(table, reading, start, now_s, faults)
    records = read_records(table, REPORTS, reading, faults)
    for row in table.rows:
        if is_blank(table.cell(row, "event")):
            faults.error(row, messages.report_without_event)
    faults.settle()
    entries = []
    for row, at_s, record in zip(table.rows, times, records, strict=True):
        report = Report(
            kind=record.pop("event"),
            at_s=now_s if at_s is None else at_s,
            is_timed=at_s is not None,
            **record,
        )
        entries.append(make_entry(report, table, row, record))
    return Listing(table.source, tuple(entries))
