"""Columns whose names the reader does not know."""

import random

import pytest

from abrp_geo.model.profile import BUS
from abrp_geo.read.subjects.facilities import read_facilities
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.subjects.vehicles import read_fleet

COUNTS = [4, 12, 7]
TIMES = ["2026-03-14 09:40", "2026-03-14 08:05", "2026-03-14 09:00"]


@pytest.mark.parametrize(
    "name",
    [
        "NumEvacuees", "total_occupants", "Household size", "No. of Residents", "totalpersons",
        "受灾人数", "대피인원", "Personenzahl", "Количество людей", "عدد الأفراد", "jumlah_jiwa",
    ],
)  # fmt: skip
def test_a_clear_head_count_is_used(read_with, heard, name):
    rows = read_with(
        read_requests, {name: COUNTS, "households": [1, 3, 2], "age": [70, 8, 33]}
    ).rows
    assert ([row.people for row in rows], heard()) == (COUNTS, "")
    assert rows[0].extra[name] == 4


@pytest.mark.parametrize(
    "name",
    [
        "EVAC_CAPAC",
        "MaxCapacity",
        "Bettenzahl",
        "totalbeds",
        "想定収容人数",
        "可容纳人数",
        "수용인원",
    ],
)
def test_clear_beds_are_used(read_with, heard, name):
    assert [f.beds for f in read_with(read_facilities, {name: ["4", "12 beds", "約7人"]})] == COUNTS
    assert heard() == ""


def test_of_several_capacities_that_for_an_evacuation_wins(read_with):
    columns = {"POST_IMPACT_CAPACITY": 1, "EVACUATION_CAPACITY": COUNTS, "PET_CAPACITY": 2}
    assert [f.beds for f in read_with(read_facilities, columns)] == COUNTS


def test_a_part_gives_way_to_the_whole(read_with):
    columns = {"ICU beds": 2, "Total capacity": COUNTS}
    assert [f.beds for f in read_with(read_facilities, columns)] == COUNTS


def test_seats_are_not_standing_room(read_with):
    def fleet(frame, options):
        return read_fleet(frame, 50, BUS, options, None)[0]

    assert [
        v.capacity for v in read_with(fleet, {"Standing Capacity": 30, "SeatCount": COUNTS})
    ] == COUNTS


def test_classes_mobility_and_times_are_known_by_their_values(read_with):
    columns = {"tag": ["Green", "rot", "delayed"], "needs": ["walking", "stretcher", "walking"]}
    rows = read_with(read_requests, columns | {"submittedOn": TIMES, "updated": TIMES[::-1]}).rows
    assert [(r.priority, r.mobility, r.time.hour) for r in rows] == [
        ("green", "walking", 9),
        ("red", "stretcher", 8),
        ("yellow", "walking", 9),
    ]


@pytest.mark.parametrize(
    ("reader", "columns", "flag", "assumed"),
    [
        (read_requests, {"qty": COUNTS}, "people=qty", "one person"),
        (read_requests, {"severity": [1, 5, 2]}, "priority=severity", "Green"),
        (read_requests, {"need": ["High", "low", "low"]}, "priority=need", "Green"),
        (read_requests, {"tag": ["yellow", "gren", "green"]}, "priority=tag", "Green"),
        (read_requests, {"when": TIMES}, "time=when", "order of the rows"),
        (read_requests, {"road": ["closed", "open", "open"]}, "status=road", "All are taken"),
        (read_facilities, {"size": [100, 250, 80]}, "beds=size", "No limit"),
        (read_facilities, {"capacity_a": COUNTS, "capacity_b": 9}, "beds=capacity_a", "No limit"),
    ],
)
def test_a_doubtful_column_is_named_with_the_assumption_and_the_flag(
    read_with, heard, reader, columns, flag, assumed
):
    read_with(reader, columns)
    (message,) = heard().splitlines()
    assert all(part in message for part in (repr(next(iter(columns))), assumed, f"--column {flag}"))


def test_the_flag_uses_the_column_or_ends_the_warning(read_with, heard):
    used = read_with(read_requests, {"qty": COUNTS}, columns=(("people", "qty"),))
    unused = read_with(read_requests, {"pax_n": COUNTS}, columns=(("people", ""),))
    assert ([r.people for r in (*used.rows, *unused.rows)], heard()) == ([*COUNTS, 1, 1, 1], "")


@pytest.mark.parametrize("reader", [read_requests, read_facilities])
@pytest.mark.parametrize("seed", range(5))
def test_what_is_plainly_something_else_gets_no_warning(read_with, heard, reader, seed):
    chance = random.Random(seed)

    def numbers(low, high, form="{}"):
        return [form.format(chance.randint(low, high)) for _ in range(3)]

    columns = {
        "ZIP": numbers(1000, 9999), "k1": numbers(10_000, 99_999), "k2": numbers(100, 999, "0{}"),
        "k3": numbers(10**9, 4 * 10**9), "k4": numbers(10**7, 10**8, "+39 {}"),
        "Age": numbers(1, 90),
        "house_number": numbers(1, 200), "Floor": numbers(1, 9), "OBJECTID": numbers(1, 900),
        "k5": [2, 3, 1], "built": numbers(1950, 2020), "date_of_birth": ["1950-03-14"] * 3,
        "contact person": ["A", "B", "C"], "State": ["TX", "LA", "TX"], "open_24_hours": "no",
        "電話番号": numbers(100, 999), "ground": [3.5, 2.25, 8.1], "pets": ["yes", "no", "no"],
    }  # fmt: skip
    read = read_with(reader, columns)
    assert (len(getattr(read, "rows", read)), heard()) == (3, "")


@pytest.mark.parametrize("code", ["-999", -9999, -1, "NOT AVAILABLE", "不明"])
def test_a_code_for_not_known_is_a_blank_with_a_warning(read_with, heard, code):
    assert [f.beds for f in read_with(read_facilities, {"beds": [code, 5, 0]})] == [None, 5, 0]
    assert "a code for not known in row 1" in heard()


def test_times_that_a_spreadsheet_keeps_as_days(read_with):
    rows = read_with(read_requests, {"dateadded": [46095.375, 46095.5, 46095.25]}).rows
    assert [f"{row.time:%m-%d %H}" for row in rows] == ["03-14 09", "03-14 12", "03-14 06"]


def test_the_users_choice_stands_however_it_is_spelt(read_with):
    cells = {"ICU_beds": COUNTS, "Total capacity": 99}
    chosen = read_with(read_facilities, cells, columns=(("beds", "icu beds"),))
    assert [facility.beds for facility in chosen] == COUNTS
