"""Columns whose names the reader does not know."""

import random
import re

import pandas as pd
import pytest

from abrp_geo import InputError
from abrp_geo.model.profile import BUS
from abrp_geo.read.columns.selection import parse_condition
from abrp_geo.read.subjects.facilities import read_facilities
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.subjects.vehicles import read_fleet
from abrp_geo.read.table import ReadOptions

COUNTS = [4, 12, 7]
TIMES = ["2026-03-14 09:40", "2026-03-14 08:05", "2026-03-14 09:00"]


def fleet(frame, options):
    return read_fleet(frame, 50, BUS, options, None)[0]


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
    in_brackets = {"Capacity (total)": 70, "Capacity (seated)": COUNTS}
    assert [v.capacity for v in read_with(fleet, in_brackets)] == COUNTS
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


@pytest.mark.parametrize("reader", [read_requests, read_facilities, fleet])
@pytest.mark.parametrize(
    "columns",
    [
        {"序號": [7, 12, 15]},
        {"Sıra": [7, 12, 15]},
        {"district_code": [7, 12, 15]},
        {"opened": [20240301, 20250612, 20231130]},
        {"Number of alarms": [2, 5, 3]},
        {"Patient no": [7, 12, 15]},
        {"Occupancy rate": [70, 12, 15]},
        {"adults": COUNTS, "children": [0, 2, 1]},
    ],
)
def test_no_flag_is_shown_for_a_column_that_would_give_a_wrong_plan(
    read_with, heard, reader, columns
):
    read = read_with(reader, columns)
    assert not re.search(r'--column "?(people|beds|capacity)=(?!NAME|`)', heard())
    things = getattr(read, "rows", read)
    counts = {getattr(one, name, None) for one in things for name in ("people", "beds", "capacity")}
    assert counts <= {None, 1, 50}


@pytest.mark.parametrize(
    ("reader", "header", "role"),
    [
        (read_requests, "Licensed beds", "people"),
        (read_requests, "収容人数", "people"),
        (read_facilities, "Occupied beds", "beds"),
    ],
)
def test_a_count_of_something_else_is_not_named_but_the_lack_is(
    read_with, heard, reader, header, role
):
    read_with(reader, {header: COUNTS})
    assert (f"--column {role}=NAME" in heard(), header in heard()) == (True, False)


def test_numbers_under_an_unknown_name_are_mentioned_with_no_flag_for_them(read_with, heard):
    read_with(read_requests, {"Létszám": COUNTS})
    assert "'Létszám' is not used" in heard()
    assert "--column people=NAME" in heard()


def test_counts_in_words_are_named(read_with, heard):
    read_with(read_requests, {"Who (evacuees)": ["2 adults", "1", "5 or 6"]})
    assert "'Who (evacuees)' is not used" in heard()
    assert "Write plain digits" in heard()


@pytest.mark.parametrize(
    ("columns", "free"),
    [
        ({"capacity": 10, "occupied": [4, 12, None]}, [6, 0, 10]),
        ({"EVACUATION_CAPACITY": 10, "TOTAL_POPULATION": COUNTS, "PET_POPULATION": 2}, [6, 0, 3]),
        ({"Total beds": 10, "Beds in use": COUNTS}, [6, 0, 3]),
        ({"Max occupancy": 10, "Current occupancy": COUNTS}, [6, 0, 3]),
        ({"収容人数": 10, "避難者数": COUNTS}, [6, 0, 3]),
        ({"Capacity": 20, "Occupied": 3, "Spaces available": COUNTS}, COUNTS),
        ({"beds": 20, "free_beds": COUNTS, "occupied": 3}, COUNTS),
        ({"capacity": 20, "Available": COUNTS}, COUNTS),
        ({"BEDS": COUNTS, "POPULATION": COUNTS}, COUNTS),
        ({"capacity": COUNTS, "Occupancy %": [50, 60, 90], "Generator available": 1}, COUNTS),
    ],
)
def test_only_free_beds_count(read_with, heard, columns, free):
    assert ([f.beds for f in read_with(read_facilities, columns)], heard()) == (free, "")


def test_a_population_that_may_be_the_districts_is_not_subtracted_unasked(read_with, heard):
    assert [f.beds for f in read_with(read_facilities, {"beds": 9, "Population": COUNTS})] == [
        9
    ] * 3
    assert "--column occupied=Population" in heard()


def test_an_average_is_rounded_to_the_safe_side(read_with, heard):
    cells = [12.4, 3, "0,5"]
    assert [r.people for r in read_with(read_requests, {"Avg residents": cells}).rows] == [13, 3, 1]
    assert [f.beds for f in read_with(read_facilities, {"Capacity (m2/2)": cells})] == [12, 3, 0]
    assert ["rounded up" in heard(), "rounded down" in heard()] == [True, True]


@pytest.mark.parametrize(
    ("reader", "header", "cells"),
    [
        (read_requests, "Ref", ["H1", "H1", "H2"]),
        (read_requests, "Number of people in flat", [2, "lots", 4]),
        (read_requests, "Triage tag", ["red", "gren", "green"]),
        (read_requests, "Mobility code", ["W1", "W2", "W1"]),
        (read_requests, "Time of call", [TIMES[0], "just now", TIMES[1]]),
        (read_requests, "Date logged", ["03/04/2026", "04/03/2026", "05/03/2026"]),
        (read_facilities, "INCIDENT_ID", [77, 77, 77]),
        (fleet, "Name", ["North", "North", "South"]),
        (fleet, "Type", ["A", "B", "C"]),
        (fleet, "Available", ["09:30", "10:00", "weekends"]),
    ],
)
def test_a_guess_that_does_not_fit_is_a_warning(read_with, heard, reader, header, cells):
    read = read_with(reader, {header: cells})
    assert len({thing.id for thing in getattr(read, "rows", read)}) == 3
    assert header in heard() or repr(cells[1]) in heard()


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Vehicle": ["AMB 1", "B 2", "B 3"], "Type": ["Ambulance", "Coach", "Van"]}, "AMB 1"),
        ({"Reg": ["X1", "X2", "X3"], "Body type": ["RTW", "ambulance bus", "Mini"]}, "X1"),
        ({"Vehicle": ["ambulance", "bus", "bus"]}, "bus-1"),
        ({"nome": "Garagem", "placa": list("abc"), "modelo": ["Ambulância", "Van", "Van"]}, "a"),
    ],
)
def test_a_fleet_keeps_its_own_names_and_types(read_with, heard, columns, expected):
    vehicles = read_with(fleet, columns)
    assert [vehicle.profile for vehicle in vehicles] == ["ambulance", "bus", "bus"]
    assert (vehicles[0].id, heard()) == (expected, "")


def test_available_is_a_status_if_it_holds_only_0_and_1(read_with):
    assert [v.id for v in read_with(fleet, {"available": [1, 0, 1]})] == ["bus-1", "bus-3"]


def test_a_file_in_which_nothing_is_understood_is_refused():
    with pytest.raises(InputError, match=r"none of its columns is understood.*'Colour'.*capacity"):
        fleet(pd.DataFrame({"Colour": ["blue"], "Driver": ["Jo"]}), ReadOptions())


def test_a_bare_date_is_a_calls_time_only_if_its_name_says_so(read_with, heard):
    days = ["2026-03-14", "2026-03-12", "2026-03-13"]
    rows = read_with(read_requests, {"SOURCEDATE": days[::-1], "Date reported": days}).rows
    assert [row.time.day for row in rows] == [14, 12, 13]
    assert read_with(read_requests, {"VAL_DATE": days}).rows[0].time is None
    assert heard() == ""


def test_a_row_of_data_with_familiar_words_is_not_the_header(tmp_path):
    text = "Our shelters\nlat,lon,a,b,c,d,e\n43.731,7.421,School,No,Free,X12,Y7\n"
    (tmp_path / "list.csv").write_text(text)
    assert [f.lat for f in read_facilities(tmp_path / "list.csv", ReadOptions())] == [43.731]


def test_a_column_that_selects_rows_keeps_its_role(read_with):
    cells = {"ref": list("abc"), "Triage tag": ["red", "green", "red"]}
    conditions = tuple(map(parse_condition, ["Triage tag=red", "ref=a,b"]))
    rows = read_with(read_requests, cells, where=conditions).rows
    assert [(row.id, row.priority) for row in rows] == [("a", "red")]


def test_a_chosen_status_does_not_hide_another(read_with):
    cells = {"ok": ["yes", "no", "yes"], "cancelled": ["no", "no", "yes"], "pets": "no"}
    assert [r.id for r in read_with(read_requests, cells, columns=(("status", "ok"),)).rows] == [
        "r1"
    ]


@pytest.mark.parametrize(
    ("header", "cells", "people"),
    [
        ("Patient", [1, 2, 3, 4, 5], [1] * 5),
        ("Number of evacuees", [1, 2, 3, 4, 5], [1, 2, 3, 4, 5]),
        ("Total population", [12345, 23456], [12345, 23456]),
        ("Patient record", [12345, 23456], [1, 1]),
    ],
)
def test_numbers_that_look_like_codes_need_a_strong_name(heard, header, cells, people):
    frame = pd.DataFrame({"lat": 1.5, "lon": 2.5, header: cells})
    assert ([r.people for r in read_requests(frame, ReadOptions()).rows], heard()) == (people, "")


def test_a_well_named_column_is_never_passed_over_in_silence(read_with, heard):
    read_with(read_requests, {"Total people": ["two", "three", "one"]})
    read_with(read_facilities, {"capacity": 50, "Places free": [4, None, 7]})
    people, beds = heard().splitlines()
    assert ("'Total people' is not used" in people, "missing in row 2" in beds) == (True, True)


def test_two_lines_of_an_address_are_no_tie():
    frame = pd.DataFrame({"Address (line 1)": ["1 High St"], "Address (line 2)": ["Flat 2"]})
    assert str(read_requests(frame, ReadOptions()).rows[0].address) == "1 High St, Flat 2"
