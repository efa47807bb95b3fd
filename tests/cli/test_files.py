"""Small versions of files that agencies publish, planned from the command line."""

import json
from pathlib import Path

import pytest

import abrp_geo

FILES = Path(__file__).parent.parent / "cases/files"


@pytest.fixture
def plan(cli):
    def run(arguments):
        words = [FILES / word if (FILES / word).exists() else word for word in arguments.split()]
        words += [] if "--facility" in words else ["--facility", "43.7304,7.4114"]
        roads = abrp_geo.demo_inputs()["roads"]
        status, output, messages = cli("plan", "--capacity", 20, *words, "--roads", roads)
        assert status == 0, messages
        return abrp_geo.load_plan("abrp-plan"), output

    return run


@pytest.mark.parametrize(
    ("arguments", "understood"),
    [
        ("people-column-unread-japanese.csv", "2 requests, 45 people;"),
        ("shapefile-gbk-no-cpg.zip --encoding gbk", "19 people;"),
        ("json-list-of-records.json", "2 requests"),
        ("hxl-tag-row.csv", "9 people;"),
        ("time-column-unread.csv", "read: time from dateadded"),
        ("calls.csv --vehicles fleet-seating-capacity-unread.csv", "1 vehicle, 4 seats"),
        ("calls.csv --facility beds-minus-999.csv", "120 beds and 1 with no limit"),
        ("calls.csv --facility data-row-taken-as-header.csv", "not used: PETS, GENERATOR"),
        ("wheelchair-yes-no.csv", "4 people, 1 wheelchair;"),
        ("people-hint-names-capacity.csv", "8 people;"),
        ("residents-average.csv", "13 people;"),
        ("everyday-words.csv", "1 red, 1 wheelchair, 1 stretcher;"),
        ("everyday-words.csv", "'Amber' as yellow, 'Mobile' as walking, 'Bedbound' as stretcher"),
        ("calls.csv --facility shelter-capacity-in-words.csv", "'想定収容人数' is not used"),
        ("calls.csv --where id!=a", "1 request, 4 people"),
    ],
)
def test_what_was_understood_is_said(plan, arguments, understood):
    assert understood in plan(arguments)[1]


@pytest.mark.parametrize(
    ("facilities", "name"),
    [
        ("shelter-capacity-unread.csv", "West school"),
        ("shelter-capacity-unread-japanese.csv", "西学校"),
        ("shelter-already-full.csv", "West gym"),
        ("beds-hint-names-serial-number.csv", "西區體育館"),
        ("hospital-marked-closed.csv", "West hospital"),
    ],
)
def test_nobody_goes_where_there_is_no_room(plan, facilities, name):
    found, _ = plan(f"calls.csv --facility {facilities}")
    names = {facility.id: facility.name for facility in found.facilities}
    assert {names[trip.facility] for trip in found.trips} == {name}


@pytest.mark.parametrize(
    ("closures", "roads"),
    [
        ("wzdx-all-lanes-open.geojson", 0),
        ("wzdx-detour-closed.geojson", 0),
        ("street-marked-not-flooded.geojson", 0),
        ("open511-events.json", 1),
        ("flood-pack-with-area-of-interest.zip", 3),
    ],
)
def test_only_what_is_closed_is_closed(plan, closures, roads):
    assert plan(f"calls.csv --closures {closures}")[0].roads.closed_roads == roads


def test_a_doubt_ends_the_output_and_stands_on_the_map(plan, cli):
    found, output = plan("esri-json-truncated.json")
    assert "cut this list short" in output.splitlines()[-1]
    assert "cut this list short" in Path("abrp-plan/map.html").read_text("utf-8")
    assert plan("calls.csv")[0].reading.doubts == () != found.reading.doubts
    Path("pairs.csv").write_text("from,to,cost\nf,a,5\na,f,7\n")
    _, output, messages = cli("solve", "pairs.csv", "--capacity", 1, "--json")
    assert json.loads(output)["summary"]["total_arrival_s"] == 12
    assert "taken to be in seconds" in messages.splitlines()[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--facility", FILES / "no-header-row.csv"], "no header row"),
        (["--facility", "43.7304,7.4114", "--where", "county=x"], "no file has that column"),
        (["--facility", "43.7304,7.4114", "--where", "county"], "is not COLUMN=VALUE"),
    ],
)
def test_refusals(cli, arguments, message):
    status, _, messages = cli("plan", FILES / "calls.csv", "--capacity", 9, *arguments)
    assert (status, message in messages) == (2, True)


def test_the_flags_that_an_error_shows_can_be_filled_in(plan, cli):
    arguments = ["--capacity", 9, "--facility", "43.7304,7.4114"]
    status, _, messages = cli("plan", FILES / "own-codes.csv", *arguments)
    flags = messages.split("`")[1].replace("MEANING", "{}").format("walking", "wheelchair")
    found, _ = plan(f"own-codes.csv {flags}")
    assert status == 2
    assert {r.id for r in found.requests if r.mobility == "wheelchair"} == {"A2"}


def test_a_lowest_priority_is_not_called_black_in_silence(plan):
    assert "--value priority:4=green" in plan("priority-4.csv")[1].splitlines()[-1]
    found, _ = plan("priority-4.csv --value priority:4=green")
    assert ([r.priority for r in found.requests], found.warnings) == (["green", "green"], ())


@pytest.mark.parametrize(
    ("fleet", "ids"),
    [
        ("fleet-vehicle-column.csv", ["AMB 1", "BUS 101", "BUS 102"]),
        ("fleet-type-column.csv", ["501", "502"]),
        ("fleet-name-is-depot.csv", ["AAA-0001", "AAA-0002"]),
    ],
)
def test_vehicles_keep_their_own_names(plan, fleet, ids):
    assert [vehicle.id for vehicle in plan(f"calls.csv --vehicles {fleet}")[0].vehicles] == ids


def test_a_depot_is_the_start_if_it_is_known_and_else_a_warning(plan):
    Path("fleet.csv").write_text("id,seats,Depot\na,9,West gym\nb,9,Northgarage\n")
    found, _ = plan("calls.csv --vehicles fleet.csv --facility id-taken-from-incident.csv")
    assert [vehicle.start_facility for vehicle in found.vehicles] == ["facility-2", None]
    assert any("of b is not found" in warning for warning in found.warnings)


@pytest.mark.parametrize("layer", ["streets-direction-field", "streets-rail-in-layer"])
def test_a_street_that_may_not_be_driven_is_not(layer):
    found = abrp_geo.plan(
        FILES / "street-call.csv", (43.7001, 7.3001), 9, roads=FILES / f"{layer}.geojson"
    )
    assert "Long Way" in {step.street for step in found.trips[0].legs[0].steps}


def test_a_column_called_house_gives_the_number():
    roads = abrp_geo.demo_inputs()["roads"]
    found = abrp_geo.locate(FILES / "address-house-column.csv", roads=roads)
    assert found.matched[0].startswith("Avenue Albert II 11")
