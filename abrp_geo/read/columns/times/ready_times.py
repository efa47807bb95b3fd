"""Reads when a vehicle is ready, as seconds from the start."""

from datetime import datetime, time, timedelta

from abrp_geo import messages
from abrp_geo.clock import DAY_S, LATEST_S, LONGEST_AGO_S, Clock
from abrp_geo.read.columns.times.moments import choose_pass, in_zone_of_header
from abrp_geo.read.table import Faults, ReadOptions, Row, Table
from abrp_geo.read.values.cells import is_blank
from abrp_geo.read.values.times import parse_certain_moment, unit_s_of


def read_ready_s(
    table: Table,
    row: Row,
    options: ReadOptions,
    start: datetime | None,
    now_s: int | None,
    faults: Faults,
) -> int:
    """Return when a vehicle is ready. Only a re-plan gives `now_s`."""
    cell, clock = table.cell(row, "ready"), Clock(start, options.zone)
    if is_blank(cell):
        return 0
    moment = parse_certain_moment(cell, options.date_order, options.zone)
    moment = in_zone_of_header(table, "ready", moment)
    if moment is None or (start is None and not isinstance(moment, float)):
        faults.error(row, messages.ready_time_unusable, cell)
        return 0
    if isinstance(moment, float):
        moment *= unit_s_of(table.headers[table.roles["ready"]]) or 1
    if isinstance(moment, time):
        moment = _dated(clock, moment, now_s, row, faults)
    if isinstance(moment, datetime):
        # Of two passes the later, so that no trip counts on a vehicle that has not come.
        moment = choose_pass(clock, moment, lambda _: False, row, faults)
    seconds = clock.seconds_to(moment)
    if seconds > LATEST_S:
        faults.error(row, messages.ready_time_unusable, cell)
    return max(0, seconds)


def _dated(clock: Clock, moment: time, now_s: int | None, row: Row, faults: Faults) -> datetime:
    """Choose the day of a ready time, and warn where the choice is in doubt."""
    yesterday = clock.on_day(clock.local(0).date() - timedelta(days=1), moment)
    if clock.seconds_to(yesterday) >= (now_s or 0) - LONGEST_AGO_S:
        faults.doubt(row, messages.time_on_the_day_before)
        return yesterday
    # 01:00 in a plan that starts at 22:00 is tomorrow.
    dated = clock.next_time(moment, -DAY_S // 2 if now_s is None else now_s - LONGEST_AGO_S)
    if clock.seconds_to(dated) > (now_s or 0) + DAY_S // 2:
        faults.doubt(row, messages.time_taken_as_far_ahead)
    return dated
