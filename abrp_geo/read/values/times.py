"""Parses one date or time, however it is written."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, lru_cache, partial
from typing import Any, ClassVar

from dateutil import parser

from abrp_geo.read.table import as_text
from abrp_geo.read.values.cells import cleaned, parse_number

# A date and time, a time of day, or seconds.
Moment = datetime | time | float

# The words by which a header names a unit of time, by the seconds in that unit.
TIME_UNITS = {
    1: "s sec secs seconds",
    60: "min mins minutes minuten minuti minutos",
    3600: "h hr hrs hours stunden heures horas ore",
}
_MONTHS = (
    "jan january enero ene janeiro janvier janv januar gennaio gen",
    "feb february febrero fevereiro fev février févr februar febbraio",
    "mar march marzo março mars märz mär mrz",
    "apr april abril abr avril avr aprile",
    "may mayo maio mai maggio mag",
    "jun june junio junho juin juni giugno giu",
    "jul july julio julho juillet juil juli luglio lug",
    "aug august agosto ago août",
    "sep sept september septiembre setembro set septembre settembre",
    "oct october octubre outubro out octobre oktober okt ottobre ott",
    "nov november noviembre novembro novembre",
    "dec december diciembre dic dezembro dez décembre déc dezember dicembre",
)
_HOURS_FROM_UTC = {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8}
_HOURS_FROM_UTC |= {"PDT": -7, "CET": 1, "CEST": 2, "BST": 1, "JST": 9, "UTC": 0, "GMT": 0, "Z": 0}
_REWRITES = (
    (r"(\d+) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日일]", r"\1-\2-\3 "),
    (r"(\d+) ?[時时시] ?(\d+) ?[分분] ?(?:(\d+) ?[秒초])?", r"\1:\2:0\3"),
    (r":0(\d\d)", r":\1"),
    (r"(?i)\b(\d{1,2}) ?h ?(\d\d)\b", r"\1:\2"),
    (r"(\d{4} )(\d{1,2})\.(\d\d)\.(\d\d)$", r"\1\2:\3:\4"),
    (r"(\d{4} )(\d{1,2})\.(\d\d)$", r"\1\2:\3"),
    # dateutil reads GMT+1 as POSIX does, with the opposite sign.
    (r"(?:UTC|GMT) ?(?=[+-]\d)", ""),
    (r" \([A-Za-z ]+\)$", ""),
)
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)
_LONGEST = 80


class _DateWords(parser.parserinfo):  # type: ignore[misc]
    """The names of months and the filler words of several languages, for dateutil."""

    MONTHS: ClassVar = [tuple(names.split()) for names in _MONTHS]
    JUMP: ClassVar = [*parser.parserinfo.JUMP, "de", "uhr", "um", "à", "às", "alle", "hrs"]


_PARSER = parser.parser(_DateWords())


def parse_moment(cell: Any, *, day_first: bool, zone: tzinfo = UTC) -> Moment | None:
    """Parse a date and time, a time of day, or a number.

    Return None if it cannot be read, or if only the other order of day and month makes sense.
    The short names of `zone`, such as AEDT, may follow the time.
    """
    if isinstance(cell, datetime | time):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    text = cleaned(as_text(cell))
    # .NET writes /Date(1773478800000-0700)/, where the number is in UTC.
    if wrapped := re.match(r"/Date\((\d+)", text):
        cell = text = wrapped[1]
    if (
        not re.fullmatch(r"20\d{6}(\d{4}|\d{6})?", text)
        and (number := parse_number(cell)) is not None
    ):
        # Seconds or milliseconds since 1970.
        unix_s = number / 1000 if number >= 1e12 else number
        return datetime.fromtimestamp(unix_s, UTC) if 1e9 <= unix_s < 4e9 else number
    return _parse_text(text, day_first, zone) if len(text) <= _LONGEST else None


def day_orders(date_order: str | None) -> list[bool]:
    """Return the values of `day_first` to try: the user's order if given, and otherwise both."""
    return [date_order == "dmy"] if date_order else [True, False]


def parse_certain_moment(
    cell: Any, date_order: str | None = None, zone: tzinfo = UTC
) -> Moment | None:
    """Parse as `parse_moment` does, but return None if day and month could be swapped."""
    orders = day_orders(date_order)
    readings = {parse_moment(cell, day_first=order, zone=zone) for order in orders} - {None}
    return readings.pop() if len(readings) == 1 else None


def with_midnight_as_zero(cell: Any) -> Any:
    """Return the time of day 00:00 for "24:00", and any other cell as it is."""
    return time() if re.fullmatch(r"24[:h]00(:00)?", as_text(cell)) else cell


def unit_s_of(header: str) -> int | None:
    """Return the seconds in the unit that a header names, as "Deadline (min)" does."""
    # The "s" of "patient's" is no unit.
    words = set(re.split(r"['’]s\b|[\W_]", header.casefold()))
    return next((unit for unit, names in TIME_UNITS.items() if words & set(names.split())), None)


def is_excel_day(number: float) -> bool:
    """Tell whether the number could be an Excel date between the years 2000 and 2100."""
    return 36_526 < number < 73_051


def from_excel_days(days: float) -> datetime:
    """Convert an Excel date, which counts days, to the nearest second."""
    return _EXCEL_DAY_ZERO + timedelta(seconds=round(days * 86_400))


@lru_cache(maxsize=4096)
def _parse_text(text: str, day_first: bool, zone: tzinfo) -> datetime | time | None:
    """Parse a whole date or a time of day.

    It is parsed with two different default dates, which shows the parts that the text left out.
    """
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    # Nobody writes the month first with points, and the year first is followed by the month.
    numeric = re.search(r"(?<![\d:./-])(\d{1,2})([/.-]) ?(\d{1,2})\2 ?\d{2,4}(?![\d:])", text)
    day_first = numeric is not None and (day_first or numeric[2] == ".")
    try:
        first, second = (
            _PARSER.parse(text, default=default, dayfirst=day_first, tzinfos=partial(_offset, zone))
            for default in (datetime(2004, 1, 1), datetime(2008, 3, 2))
        )
        first.utcoffset()
    except (ValueError, ArithmeticError, KeyError):
        return None
    if numeric and first.day != int(numeric[1 if day_first else 3]):
        return None
    if first == second:
        return first if 1900 < first.year < 2200 else None
    only_time = (first.year, first.month, first.day, second.month, second.day) == (2004, 1, 1, 3, 2)
    return first.timetz() if only_time and re.search(r"(?i):|[ap]\.?m", text) else None


def _offset(zone: tzinfo, name: str | None, seconds: int | None) -> int | None:
    """Return a time zone's seconds from UTC, for dateutil. An unknown name raises KeyError."""
    return seconds if seconds is not None or name is None else _offsets_by_name(zone)[name]


@cache
def _offsets_by_name(zone: tzinfo) -> dict[str, int]:
    """Return seconds from UTC by short name. The zone's own win: CST is also China's."""
    offsets = {name: 3600 * hours for name, hours in _HOURS_FROM_UTC.items()}
    for month in (1, 7):
        season = datetime(date.today().year, month, 15, tzinfo=zone)
        offsets[season.tzname() or ""] = int((season.utcoffset() or timedelta()).total_seconds())
    return offsets
