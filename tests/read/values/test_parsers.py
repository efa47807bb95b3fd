import random
from datetime import UTC, datetime, time

import pytest

from abrp_geo.read.values.cells import parse_count, parse_number, parse_yes_no
from abrp_geo.read.values.coordinates import parse_angle, parse_pair, parse_shape
from abrp_geo.read.values.times import parse_moment


@pytest.mark.parametrize(
    "text",
    [
        "-30.05, -51.25",
        "(-30.05,-51.25)",
        "−30,05; −51,25",
        "-30,05 -51,25",
        "-30,05,-51,25",
        "30°03'00\"S 51°15'00\"W",
        "51°15′W, 30°03′S",
        "S 30 03.0 W 51 15.0",
        "30.05S51.25W",
        "POINT (-51.25 -30.05)",
    ],
)
def test_one_position_in_many_spellings(text):
    assert parse_shape(text).coords[0] == pytest.approx((-51.25, -30.05))


def test_usng_of_the_washington_monument():
    assert parse_pair("18S UJ 23480 06470") == pytest.approx((38.8894, -77.0352), abs=2e-4)


@pytest.mark.parametrize(
    "text", ["", "45", "Main Street 4", "45°70'N 9°E", "45N 9N", "99X ZZ 123 456", "POINT (1"]
)
def test_what_is_no_position(text):
    assert parse_shape(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14 14:05",
        "2026/03/14 2:05 PM",
        "14.03.2026 14:05:00",
        "14/03/26 14h05",
        "Sat, March 14th, 2026 at 2:05pm",
        "14 de marzo de 2026 14:05",
        "2026年3月14日 14時05分",
        "20260314T140500",
        "202603141405",
    ],
)
def test_one_time_in_many_spellings(text):
    assert parse_moment(text, day_first=True) == datetime(2026, 3, 14, 14, 5)


@pytest.mark.parametrize(
    "text",
    ["2026-03-14T15:05+01:00", "2026-03-14 15:05 GMT+1", "2026-03-14 09:05 EST", "1773497100"],
)
def test_time_zones(text):
    assert parse_moment(text, day_first=True) == datetime(2026, 3, 14, 14, 5, tzinfo=UTC)


def test_times_of_day_and_what_is_no_time():
    assert parse_moment("2:05 pm", day_first=True) == time(14, 5)
    for text in ("soon", "March", "03/14/2026 10:00", "2026-03-14 10:00 XYZ", "25:00"):
        assert parse_moment(text, day_first=True) is None


def test_numbers_and_words():
    assert [
        parse_number(t) for t in ("1,5", "1.234.567,8", "1,234,567.8", "514 000", "nan", "1e999")
    ] == [1.5, 1234567.8, 1234567.8, 514000, None, None]
    assert [parse_count(t) for t in ("12", "12.0", "1,200", "2.000", "1.5", "-1")] == [
        12,
        12,
        1200,
        None,
        None,
        None,
    ]


def fuzzed(seed, count):
    chance = random.Random(seed)
    pieces = [
        *"0123456789.,:;/-+ °'\"NSEWTZ()e²٣\0\n",
        "2026",
        "12",
        "99999999999",
        "pm",
        "UTC",
        "Mar",
        "18SUJ",
        "POINT",
        "年",
        "nan",
    ]
    return ("".join(chance.choices(pieces, k=chance.randint(0, 12))) for _ in range(count))


@pytest.mark.slow
def test_no_text_makes_a_parser_raise():
    for text in fuzzed(0, 4000):
        for parse in (parse_angle, parse_shape, parse_count, parse_yes_no):
            parse(text)
        assert isinstance(parse_moment(text, day_first=True), datetime | time | float | None)
